"""The choice of whether a plan may change routes whose riders are a guess."""

from explorer.common.controls import linked
from explorer.common.words import GUESSED, plain
from solver_core import Scenario, listing


def included(scenario: Scenario) -> bool:
    """Draw the tick box, if the scenario has such routes, and say whether it is ticked."""
    routes = scenario.guessed_routes
    if not routes:
        return False
    label = f"Also change the routes that were not counted: {listing(routes, 5)}"
    meaning = f"{GUESSED} That is only a guess, so it keeps today's service unless you tick this."
    return linked.flag(plain(label), "plan.guessed", help=meaning)
