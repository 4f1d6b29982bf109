"""How long a new stretch would take, from the service that there is."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, Integers
from solver_core.errors import InputError
from solver_core.scenario.geometry import DETOUR
from solver_core.scenario.network import Network
from solver_core.scenario.roads import is_ring
from solver_core.scenario.scenario import Scenario

USUAL_METRES_A_MINUTE = 20_000 / 60
NEARBY_SEGMENTS = 30
SECONDS_A_STOP = 20.0  # of braking, standing and pulling away, which a timetable's hops include
MOST_SAVED = 0.3  # of a ride, by passing its stops
ROUNDABOUT = 2.5  # a ride so many times as long as the straight line is no guide to a hop


class Hop(NamedTuple):
    """The way from one stop to the next, without stopping.

    Attributes:
        from_stop: The id of the first stop.
        to_stop: The id of the second.
        minutes: How long it would take.
        source: Where that time comes from, in words.
    """

    from_stop: str
    to_stop: str
    minutes: float
    source: str


class Estimate(NamedTuple):
    """A hop's time, and where it comes from, in words."""

    minutes: float
    source: str


class _Ride(NamedTuple):
    """A ride that some line offers between the two stops of a hop. Rides sort with the best guide first."""

    on_another_route: bool
    minutes: float  # without its stops
    route: str
    stops_passed: int


def hop_times(scenario: Scenario, stops: Sequence[str], route: str | None = None) -> list[Hop]:
    """Estimate the time from each of some stops to the next, for a route that is new or changed.

    A hop takes as long as on the quickest line that runs it, or else runs it the other way, less 20 seconds for each
    stop that is passed, up to 30%. Where no line runs it, or only the long way round, it follows the pace of nearby
    service.

    Args:
        scenario: The network as it stands.
        stops: The stops' ids, in order.
        route: A route whose own times come before those of any other.

    Returns:
        One hop fewer than there are stops.

    Raises:
        InputError: If a stop follows itself, or no line runs a hop and one of its stops has no coordinates.
    """
    network = scenario.network
    hops = []
    for one, other in pairwise(network.own_id(stop) for stop in stops):
        if one == other:
            raise InputError(f"The stop '{one}' comes twice in a row. Remove one of the two.")
        estimate = _estimate(network, one, other, route)
        if estimate is None:
            raise InputError(
                f"No line runs from '{one}' to '{other}', and they do not both have coordinates. Give the minutes "
                "between stops."
            )
        hops.append(Hop(one, other, round(estimate.minutes, 2), estimate.source))
    return hops


def hop_minutes(scenario: Scenario, stops: Sequence[str], route: str | None = None) -> list[float]:
    """The minutes of `hop_times`."""
    return [hop.minutes for hop in hop_times(scenario, stops, route)]


def non_stop_minutes(moving: float, standing: float, passed: int) -> float:
    """The minutes of a ride without its `passed` stops, given those of its hops and of its dwell at those stops.

    The dwell goes whole. Whatever it falls short of 20 seconds a stop is taken to be hidden in the hops.
    """
    hidden = passed * SECONDS_A_STOP / 60 - standing
    return float(moving - np.clip(hidden, 0, MOST_SAVED * moving))


def _estimate(network: Network, from_stop: str, to_stop: str, route: str | None) -> Estimate | None:
    """A hop's time as some line runs it, in either direction, or else at the nearby pace. None if neither is known."""
    if from_stop not in network.stop_numbers or to_stop not in network.stop_numbers:
        return None
    one = network.stop_numbers[from_stop]
    other = network.stop_numbers[to_stop]
    as_run = _as_run(network, one, other, route) or _as_run(network, other, one, route)
    return as_run or _at_nearby_pace(network, one, other)


def _as_run(network: Network, one: int, other: int, route: str | None) -> Estimate | None:
    """The quickest ride from one stop to the other without its stops, on `route` if that has one."""
    rides = []
    for calls in _rides(network, one, other):
        if _roundabout(network.points[network.call_stop[calls]]):
            continue
        passed = calls[1:-1]
        standing = (network.call_dwell[passed] - network.call_layover[passed]).sum()
        stops_passed = np.count_nonzero(np.diff(calls)[1:] == 1)  # a ring's terminus is one stop, with two calls
        minutes = non_stop_minutes(network.call_minutes[calls[1:]].sum(), standing, int(stops_passed))
        name = network.routes[network.call_line[calls[0]]]
        rides.append(_Ride(name != route, minutes, name, int(stops_passed)))
    if not rides:
        return None

    best = min(rides)
    source = f"as {best.route} runs it"
    if best.stops_passed == 1:
        source += ", passing 1 stop"
    elif best.stops_passed:
        source += f", passing {best.stops_passed} stops"
    return Estimate(best.minutes, source)


def _rides(network: Network, one: int, other: int) -> Iterator[Integers]:
    """The calls of each ride from one stop to the other, through a ring's terminus too if that is the short way."""
    start, by_stop = network.calls_by_stop
    boardings = by_stop[start[one] : start[one + 1]]
    alightings = by_stop[start[other] : start[other + 1]]
    for board, alight in product(boardings, alightings):
        line = network.call_line[board]
        if line != network.call_line[alight]:
            continue
        first_call = network.line_start[line]
        last_call = network.line_start[line + 1] - 1
        if board < alight:
            yield np.arange(board, alight + 1)
        elif first_call < alight and board < last_call:
            around = np.concatenate([np.arange(board, last_call + 1), np.arange(first_call, alight + 1)])
            hops_around = len(around) - 2  # the terminus has two calls, with no hop between them
            if hops_around <= board - alight and is_ring(network.course(line)):
                yield around


def _roundabout(points: Floats) -> bool:
    """Whether a way through these points is far longer than the straight line between its ends."""
    ridden = np.linalg.norm(np.diff(points, axis=0), axis=1).sum()
    return bool(ridden > ROUNDABOUT * np.linalg.norm(points[-1] - points[0]))


def _at_nearby_pace(network: Network, one: int, other: int) -> Estimate | None:
    """The straight line, at the pace of the segments whose middles are nearest to its own."""
    points = network.points
    metres = float(np.linalg.norm(points[one] - points[other]))
    if np.isnan(metres):
        return None

    calls = network.segment_calls
    starts = points[network.call_stop[calls]]
    ends = points[network.call_stop[calls + 1]]
    lengths = np.linalg.norm(ends - starts, axis=1)
    between_middles = np.linalg.norm((starts + ends - points[one] - points[other]) / 2, axis=1)
    measured = np.flatnonzero(lengths > 0)
    nearest = measured[np.argsort(between_middles[measured], kind="stable")[:NEARBY_SEGMENTS]]

    minutes = float(network.call_minutes[calls[nearest] + 1].sum())
    if not minutes:
        return Estimate(metres * DETOUR / USUAL_METRES_A_MINUTE, "at 20 km/h")
    pace = minutes / float(lengths[nearest].sum())  # minutes a metre
    kilometres_an_hour = 60 / pace / 1000
    return Estimate(metres * pace, f"at the pace of nearby service, {kilometres_an_hour:.0f} km/h as the crow flies")
