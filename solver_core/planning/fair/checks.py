"""Whether a plan keeps its limits for residents, by a real computation of reach and coverage."""

from collections.abc import Iterable, Mapping

import numpy as np

from solver_core.analysis.people.access import access, checked_places
from solver_core.analysis.people.coverage import NEAR, metres_to_service
from solver_core.arrays import Floats
from solver_core.errors import listing
from solver_core.notices import Notice
from solver_core.planning.allowances import RunnableLimits
from solver_core.scenario.places import POPULATION, Places
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.scenario import Scenario

ROUNDING = 1e-9
Periods = Mapping[str, Scenario]


def checks_of(
    before: Periods, after: Periods, limits: RunnableLimits, policy: Policy, period: str
) -> tuple[Notice, ...]:
    """A sentence for each limit for residents that is in force. In its data, `met` says whether the plan keeps it.

    Args:
        before: By period, the service that was planned from.
        after: The plan's.
        limits: What the plan had to keep to.
        policy: What reach counts, and within how long.
        period: The one in which the limit on reach holds.

    Returns:
        Notices of the kinds "near_service", "near_frequent_service" and "group_reach".
    """
    checks = []
    if limits.keep_near:
        checks.append(_coverage(before, after, frequent=False))
    if limits.keep_near == "frequent":
        checks.append(_coverage(before, after, frequent=True))
    if limits.fair_to:
        places = checked_places(before[period])
        changed = [name for name in before if name == period or after[name] is not before[name]]
        reaches = {name: (reach_of(before[name], policy), reach_of(after[name], policy)) for name in changed}
        for group in limits.fair_to:
            changes = {name: reach_changes(places, group, *both) for name, both in reaches.items()}
            checks.append(_group_reach(group, changes, period))
    return tuple(checks)


def unmet(checks: Iterable[Notice]) -> list[Notice]:
    """The checks that a plan fails."""
    return [check for check in checks if not check.data["met"]]


def reach_of(scenario: Scenario, policy: Policy) -> Floats:
    """Each place's reach as the policy measures it: in residents, if the places lack its column."""
    count = policy.count if policy.count in checked_places(scenario).numbers else POPULATION
    return access(scenario, count, policy.minutes, also_within=()).reach


def reach_changes(places: Places, group: str, before: Floats, after: Floats) -> Floats:
    """The shares by which the mean reach of a group moves, and that of everyone else. With none before, it is 0."""
    members = places.amounts(group)
    weights = np.array([members, np.maximum(places.population - members, 0.0)])
    had = weights @ before
    return np.asarray(np.divide(weights @ (after - before), had, out=np.zeros(2), where=had > 0))


def is_fair(changes: Floats) -> bool:
    """Whether, by its `reach_changes`, a group loses nothing or no larger a share than everyone else."""
    own, others = changes
    return bool(own >= min(others, 0.0) - ROUNDING)


def _coverage(before: Periods, after: Periods, *, frequent: bool) -> Notice:
    places = checked_places(next(iter(before.values())))
    left_in = {}
    for period in before:
        was_near = metres_to_service(before[period], places.points, frequent=frequent) <= NEAR
        is_near = metres_to_service(after[period], places.points, frequent=frequent) <= NEAR
        left_in[period] = was_near & ~is_near & (places.population > 0)
    periods = [period for period, left in left_in.items() if left.any()]
    residents = float(places.population[np.any(list(left_in.values()), axis=0)].sum())

    service = "frequent service" if frequent else "service"
    if periods:
        when = f" ({listing(periods, 4)})" if len(before) > 1 else ""
        text = f"No plan was found that keeps everybody near {service}. In this one {residents:,.0f} lose it{when}."
    else:
        text = f"Everybody who is near {service} stays so{', in every period' if len(before) > 1 else ''}."
    kind = "near_frequent_service" if frequent else "near_service"
    return Notice(text, kind, met=not periods, residents=residents, periods=periods)


def _group_reach(group: str, changes: Mapping[str, Floats], period: str) -> Notice:
    """The limit holds in one period. So that no loss hides in the others, those where it would fail are named."""
    own, others = map(float, changes[period])
    met = is_fair(changes[period])
    figures = f"{_signed(own)} against {_signed(others)}{f' ({period})' if period else ''}"
    if met:
        text = f"'{group}' loses no more of its reach than everyone else: {figures}."
    else:
        text = f"No plan was found in which '{group}' loses no more of its reach than everyone else. Here: {figures}."

    elsewhere = [name for name, its in changes.items() if name != period and not is_fair(its)]
    if elsewhere:
        text += f" It loses more than they do in periods that the limit does not cover: {listing(elsewhere, 4)}."
    data = {"group": group, "reach_change": own, "others_reach_change": others, "worse_in": elsewhere}
    return Notice(text, "group_reach", met=met, period=period, **data)


def _signed(share: float) -> str:
    return f"{share:+.2%}".replace("-", "−") if share else "0%"
