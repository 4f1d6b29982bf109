"""Short texts that tell whether a result which was put aside still belongs to the scenario in hand."""

import hashlib
import json
from dataclasses import asdict

from explorer.state.frequencies import SERVICE_LEVELS, demand_factor
from explorer.state.packing import tables_digest
from solver_core import BASELINE, Project, ScaleDemand

DIGITS = 8  # a link rounds frequencies, so the last digits may differ after a reload


def fingerprint_of(project: Project, name: str) -> str:
    """The same, in any process, for the same tables, parameters and service. Names and costs play no part.

    Levels of service count by where they end up, since a link may reach the same ones by other changes.
    """
    scenario = project.scenario(name)
    changes = () if name == BASELINE else project.alternative(name).changes
    other_changes = [change.saved() for change in changes if not isinstance(change, (*SERVICE_LEVELS, ScaleDemand))]
    levels = [demand_factor(changes), *scenario.frequency, *scenario.network.vehicle_capacity]
    facts = [
        tables_digest(project.baseline),
        asdict(scenario.parameters),
        scenario.service.settings,
        scenario.guessed_routes,
        other_changes,
        [f"{level:.{DIGITS}g}" for level in levels],
    ]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:32]
