"""Reach and coverage for the pages, kept in the shared cache. The demand plays no part in them."""

import hashlib
from collections.abc import Hashable
from dataclasses import replace

from explorer.state import results
from solver_core import Progress, Scenario
from solver_core.analysis.people.access import Access, access, checked_places

BYTES_A_PLACE = 200


def remembered_access(
    scenario: Scenario, count: str = "jobs", minutes: float = 45, *, progress: Progress | None = None
) -> Access:
    """As `access`, but worked out only if it is not in the cache. Pass it as the `find` of `fairness`."""
    found = results.remember(
        ("access", key_of(scenario), checked_places(scenario).amounts(count).tobytes(), count, float(minutes)),
        lambda: access(scenario, count, minutes, progress=progress),
        lambda found: BYTES_A_PLACE * len(found.places),
    )
    # The cached one may belong to a scenario whose places have other residents or groups.
    return replace(found, scenario=scenario)


def key_of(scenario: Scenario) -> Hashable:
    """Equal for scenarios with the same minutes between their places."""
    digest = hashlib.sha256(scenario.frequency.data)
    digest.update(checked_places(scenario).points.data)
    return scenario.network, scenario.parameters.wait_factor, digest.digest()
