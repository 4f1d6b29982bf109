"""What a planner may not have meant by a change. A preview and the report both take their warnings from here."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from explorer.common import numbers
from solver_core import Notice, Scenario, listing


def of_change(before: Scenario, after: Scenario, routes: Sequence[str]) -> list[Notice]:
    """The warnings about a change to these routes, in one period. Those of through service are `through_losses`."""
    return [
        *(notice for route in routes for notice in _lost_directions(before, after, route)),
        *_stops_left_unserved(before, after),
        *_stops_out_of_reach(before, after),
        *(notice for route in routes for notice in _one_way_only(before, after, route)),
        *_stops_without_riders(before, after),
    ]


def run_minutes(scenario: Scenario, route: str) -> dict[str, float]:
    """By direction, those of the line with the most vehicle-hours."""
    minutes = scenario.network.run_minutes

    def weight(line: int) -> tuple[float, float]:
        return scenario.frequency[line] * minutes[line], minutes[line]

    return {
        direction: float(minutes[max(lines, key=weight)])
        for (name, direction), lines in scenario.network.direction_lines.items()
        if name == route
    }


def _lost_directions(before: Scenario, after: Scenario, route: str) -> list[Notice]:
    kept = run_minutes(after, route)
    notices = []
    for direction in run_minutes(before, route):
        if direction not in kept:
            towards = before.towards(route, direction)
            text = f"It would no longer run towards {towards}."
            notices.append(Notice(text, "direction_lost", route=route, direction=direction, towards=towards))
    return notices


def _stops_left_unserved(before: Scenario, after: Scenario) -> list[Notice]:
    served = _served(after)
    left = {stop: name for stop, name in _served(before).items() if stop not in served}
    if not left:
        return []
    names = listing(dict.fromkeys(left.values()), 3)
    text = f"No route would call at {numbers.counted(len(left), 'stop')}: {names}."
    return [Notice(text, "stops_unserved", stops=list(left))]


def _stops_out_of_reach(before: Scenario, after: Scenario) -> list[Notice]:
    """The demand names no new stop, so one that no walk leads to has no riders."""
    network = after.network
    if network is before.network:
        return []
    reached = set(network.stop_ids[network.walk_to])
    alone = [stop for stop in network.stop_ids if stop not in before.network.stop_numbers and stop not in reached]
    if not alone:
        return []
    text = f"Nobody would board at {listing(alone, 3)}: no stop or zone with riders is within a walk."
    return [Notice(text, "stops_out_of_reach", stops=alone)]


def _one_way_only(before: Scenario, after: Scenario, route: str) -> list[Notice]:
    """New service takes the proportions of the nearest period, in which a commuter route may run only one way."""
    if before.route_frequencies.get(route):
        return []
    ways = {way: frequency for way, frequency in after.direction_frequencies.items() if way[0] == route}
    running = [way for way, frequency in ways.items() if frequency]
    if len(running) != 1 or len(ways) == 1:
        return []
    text = f"It would run only towards {after.towards(*running[0])}. Add the way back with a headway by direction."
    return [Notice(text, "one_way_only", route=route)]


def _stops_without_riders(before: Scenario, after: Scenario) -> list[Notice]:
    """A period's demand seldom names the stops that have no service then, so service added there seems to be unused."""
    network = after.network
    served = _served(before)
    gaining = [stop for stop in _served(after) if stop not in served and stop in before.network.stop_numbers]
    if not gaining:
        return []
    demand = after.demand
    ends = np.union1d(demand.origin[demand.trips > 0], demand.destination[demand.trips > 0])
    with_riders = set(network.stop_ids[ends[ends >= 0]])
    without = [stop for stop in gaining if stop not in with_riders]
    if not without:
        return []
    stops = numbers.counted(len(without), "stop")
    text = f"The demand has nobody at {stops} that would gain service, so riders will be understated."
    return [Notice(text, "stops_without_riders", stops=without)]


def _served(scenario: Scenario) -> dict[str, str]:
    """The names, by id, of the stops at which some vehicle calls."""
    network = scenario.network
    stops = pd.unique(network.call_stop[scenario.frequency[network.call_line] > 0])
    return dict(zip(network.stop_ids[stops].tolist(), network.stop_names[stops].tolist(), strict=True))
