"""How near places are to service, in a straight line."""

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from solver_core.arrays import Flags, Floats, Integers
from solver_core.errors import check_known
from solver_core.scenario.scenario import Scenario

NEAR = 400.0  # metres
FREQUENT = 4.0  # departures an hour of one route in one direction
ROUNDING = 1e-6


def departures(scenario: Scenario) -> pd.DataFrame:
    """A row for each `stop` (its number), `route` and `direction` that riders can leave by, with its `frequency`."""
    network = scenario.network
    calls = network.segment_calls[network.board[network.segment_calls]]
    leaving = pd.DataFrame({"stop": network.call_stop[calls], "line": network.call_line[calls]}).drop_duplicates()
    leaving = leaving.assign(
        route=network.routes[leaving.line],
        direction=network.directions[leaving.line],
        frequency=scenario.frequency[leaving.line],
    )
    running = leaving[leaving.frequency > 0]
    return running.groupby(["stop", "route", "direction"], as_index=False).frequency.sum()


def served_stops(scenario: Scenario, *, frequent: bool = False) -> Integers:
    """The numbers of the stops that a vehicle leaves; or if `frequent`, that one route leaves four times an hour."""
    leaving = departures(scenario)
    if frequent:
        leaving = leaving[leaving.frequency >= FREQUENT - ROUNDING]
    return np.unique(leaving.stop)


def metres_to_nearest(stops: Floats, points: Floats) -> Floats:
    """From each of `points` to the nearest of `stops`, both in metres. It is infinite if no stop has coordinates."""
    located = stops[~np.isnan(stops[:, 0])]
    if not len(located):
        return np.full(len(points), np.inf)
    metres, _ = KDTree(located).query(points)
    return np.asarray(metres)


def metres_to_service(scenario: Scenario, points: Floats, *, frequent: bool = False) -> Floats:
    """From each point to the nearest of `served_stops`."""
    return metres_to_nearest(scenario.network.points[served_stops(scenario, frequent=frequent)], points)


def near_route(scenario: Scenario, route: str) -> Flags:
    """Which of the scenario's places are near a stop of a route: of its running lines, or of all if none runs.

    Raises:
        InputError: If there is no such route.
    """
    network = scenario.network
    check_known("route", [route], network.route_lines)
    lines = network.route_lines[route]
    running = lines[scenario.frequency[lines] > 0]
    stops = network.call_stop[np.isin(network.call_line, running if len(running) else lines)]
    return metres_to_nearest(network.points[stops], scenario.places.points) <= NEAR
