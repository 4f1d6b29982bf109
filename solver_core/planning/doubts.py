"""Changes in a plan that the model may misjudge, and that a planner should therefore look at.

There are three kinds:

- A route that runs one way only is often a school or commuter run. The model spreads departures evenly, so it cannot
  see that three school buses leave together, and it takes a new headway for a real change in waiting.
- A plan counts all vehicles alike, so it will trade an hour of a train for an hour of a bus.
- A feed may hold another operator's service, such as a ferry. It is often of another mode than the rest.
"""

from collections.abc import Mapping, Sequence

import pandas as pd

from solver_core.errors import listing
from solver_core.notices import Notice
from solver_core.planning.allowances import SLACK, one_way_routes
from solver_core.planning.operations import route_modes
from solver_core.scenario.scenario import Scenario

ANOTHER_SIZE = 2.0  # times larger or smaller than the usual vehicle
DEEP_CUT = 3  # times the headway of today


def doubts_about(scenario: Scenario, changed: Sequence[str], by_mode: bool = False) -> dict[Notice, list[str]]:
    """The cautions that apply to a plan, each with all the routes that would have to be locked to avoid it.

    Args:
        scenario: The network before the plan.
        changed: The routes that the plan changes.
        by_mode: Whether routes of the less common modes get a caution of their own.
    """
    other_modes = _routes_of_other_modes(scenario) if by_mode else []
    cautions = (
        (
            "one_way_routes",
            "These run one way only, as school buses do, and may have no even headway",
            _exceptionally_one_way(scenario),
        ),
        (
            "odd_sized_vehicles",
            "The plan counts all vehicles alike, but these have much larger or smaller ones than most",
            [route for route in _odd_sized_routes(scenario) if route not in other_modes],
        ),
        ("other_modes", "These are of another mode than most routes, and may not be yours to change", other_modes),
    )

    doubts = {}
    for kind, words, all_routes in cautions:
        affected = [route for route in changed if route in all_routes]
        if affected:
            named = listing([scenario.network.route_label(route) for route in affected], 8)
            notice = Notice(f"{words}: {named}.", kind, routes=affected, all_routes=all_routes)
            doubts[notice] = all_routes
    return doubts


def doubts_over_week(
    before: Mapping[str, Scenario], after: Mapping[str, Scenario], busiest: str, changed: Sequence[str]
) -> dict[Notice, list[str]]:
    """As `doubts_about` in the `busiest` of some periods, by mode, and with the kind "deep_cuts" for all of them."""
    doubts = doubts_about(before[busiest], changed, by_mode=True)
    deep = []
    for period, scenario in after.items():
        today = before[period].route_frequencies
        for route, frequency in scenario.route_frequencies.items():
            if 0 < DEEP_CUT * frequency < today.get(route, 0.0) - SLACK:
                deep.append(route)

    routes = list(dict.fromkeys(deep))
    if routes:
        named = listing([before[busiest].network.route_label(route) for route in routes], 8)
        text = f"These keep under a third of their service in some period. Check their riders: {named}."
        doubts[Notice(text, "deep_cuts", routes=routes, all_routes=routes)] = routes
    return doubts


def _exceptionally_one_way(scenario: Scenario) -> list[str]:
    """The routes that run one way in a network where others come back.

    If nothing comes back, as in the paper's samples, the network is a model of one direction of travel, and running
    one way says nothing about a route.
    """
    one_way = one_way_routes(scenario)
    running = [route for route, frequency in scenario.route_frequencies.items() if frequency]
    if len(one_way) < len(running):
        return one_way

    # No route comes back by itself, but each direction may have been written as a route of its own.
    ends = {route: _ends(scenario, route) for route in one_way}
    ways_back = {(last, first) for of_route in ends.values() for first, last in of_route}
    unpaired = [route for route in one_way if ends[route].isdisjoint(ways_back)]
    nothing_comes_back = len(unpaired) == len(one_way)
    return [] if nothing_comes_back else unpaired


def _ends(scenario: Scenario, route: str) -> set[tuple[int, int]]:
    """The numbers of the first and the last stop of each of a route's running lines."""
    network = scenario.network
    ends = set()
    for line in network.route_lines[route]:
        if scenario.frequency[line] > 0:
            stops = network.course(line).stops
            ends.add((int(stops[0]), int(stops[-1])))
    return ends


def _routes_of_other_modes(scenario: Scenario) -> list[str]:
    """The routes that are not of the commonest mode."""
    modes = route_modes(scenario)
    return list(modes.index[modes != modes.mode()[0]])


def _odd_sized_routes(scenario: Scenario) -> list[str]:
    """The routes whose vehicles are far from the median route's size, such as trains among buses."""
    network = scenario.network
    places = pd.Series({route: network.vehicle_capacity[lines].max() for route, lines in network.route_lines.items()})
    usual_places = places.quantile(0.5, interpolation="lower")
    ratio = places / usual_places
    odd = (ratio >= ANOTHER_SIZE) | (ratio <= 1 / ANOTHER_SIZE)
    return list(places.index[odd])
