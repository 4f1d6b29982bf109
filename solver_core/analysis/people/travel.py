"""Clock minutes from a point to every place, on foot and by the network.

A trip is the quicker of walking all the way, and of walking to a stop within 800 m, taking sections, and walking on
from a stop within 800 m. Sections have their wait and ride, with no weights, no boarding penalty and no crowding.

Each origin gets one search by Dijkstra's method, which ends at the longest trip that is asked about. Its minutes are
added up at once, so no matrix of places by places is ever held.
"""

import heapq
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from solver_core import threads
from solver_core.arrays import Floats, Integers, kernel, starts
from solver_core.assignment.costs.sections import build_sections
from solver_core.progress import Progress
from solver_core.scenario.geometry import DETOUR, WALKING_METRES_A_MINUTE
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario

FURTHEST_STOP = 800.0  # metres, in a straight line
MINUTES_A_METRE = DETOUR / WALKING_METRES_A_MINUTE  # of the straight line
ORIGINS_A_BATCH = 64
BATCHES_A_REPORT = 16


class Links(NamedTuple):
    """Links sorted by where they start: those of number i are from ``start[i]`` up to ``start[i + 1]``."""

    start: Integers
    to: Integers
    minutes: Floats


class Ways(NamedTuple):
    """All that a search needs to get from the stops to the places."""

    sections: Links  # from stop to stop, each stop's quickest first
    walks_out: Links  # from stop to place
    places: Floats  # their points


def ways_of(scenario: Scenario, places: Floats) -> Ways:
    """The ways to some places, whose points are in metres."""
    stop, place, minutes = _walks(scenario.network, places)
    return Ways(_sections(scenario), _links(stop, place, minutes, len(scenario.network.stop_ids)), places)


def within_reach(
    scenario: Scenario, places: Floats, amounts: Floats, limits: Sequence[float], progress: Progress | None = None
) -> Floats:
    """For each place and each of `limits` in minutes, the sum of `amounts` over the places within that of it."""
    ways = ways_of(scenario, places)
    walks_in = _walks_in(scenario.network, places)
    longest = np.array(limits, dtype=float)
    amounts = np.array(amounts, dtype=float)

    def sums_from(first: int) -> Floats:
        last = min(first + ORIGINS_A_BATCH, len(places))
        return _sums_within(ways, walks_in, first, last, amounts, longest)

    firsts = range(0, len(places), ORIGINS_A_BATCH)
    sums = [np.empty((0, len(limits)))]
    for done in range(0, len(firsts), BATCHES_A_REPORT):
        if progress:
            progress(done / len(firsts))
        sums += threads.share_out(sums_from, firsts[done : done + BATCHES_A_REPORT], threads.AVAILABLE)
    return np.concatenate(sums)


def minutes_from(scenario: Scenario, origin: Floats, places: Floats, longest: float) -> Floats:
    """The minutes from one point to each of `places`, all in metres. Any that is over `longest` is infinite."""
    ways = ways_of(scenario, places)
    origins = np.array([origin], dtype=float)
    minutes = _to_places(ways, _walks_in(scenario.network, origins), 0, origins[0], float(longest))
    return np.where(minutes <= longest, minutes, np.inf)


def _sections(scenario: Scenario) -> Links:
    """The sections in clock minutes, without those that lead to a zone or to a stop where trips only end."""
    by_the_clock = scenario.with_parameters(wait_weight=1, walk_weight=1, boarding_penalty=0)
    sections = build_sections(by_the_clock)
    kept = ~scenario.network.ends_only[sections.head]
    return _links(sections.tail[kept], sections.head[kept], sections.free_minutes[kept], len(sections.start) - 1)


def _walks_in(network: Network, origins: Floats) -> Links:
    stop, origin, minutes = _walks(network, origins)
    return _links(origin, stop, minutes, len(origins))


def _walks(network: Network, places: Floats) -> tuple[Integers, Integers, Floats]:
    """The number of the stop and of the place, and the minutes between them, for each pair within FURTHEST_STOP."""
    stops = np.flatnonzero(~network.ends_only & ~np.isnan(network.coordinates[:, 0]))
    pairs = KDTree(network.points[stops]).sparse_distance_matrix(KDTree(places), FURTHEST_STOP, output_type="ndarray")
    return stops[pairs["i"]], pairs["j"], pairs["v"] * MINUTES_A_METRE


def _links(tail: Integers, head: Integers, minutes: Floats, count: int) -> Links:
    """Links from each of `count` numbers, the quickest first."""
    order = np.lexsort((minutes, tail))
    return Links(starts(tail, count).astype(np.int64), head[order].astype(np.uint32), minutes[order])


@kernel
def _sums_within(ways: Ways, walks_in: Links, first: int, last: int, amounts: Floats, limits: Floats) -> Floats:
    """The rows of `within_reach` for the places from `first` up to `last`."""
    sums = np.zeros((last - first, len(limits)))
    for origin in range(first, last):
        minutes = _to_places(ways, walks_in, origin, ways.places[origin], limits.max())
        for column in range(len(limits)):
            total = 0.0
            for place in range(len(minutes)):
                if minutes[place] <= limits[column]:
                    total += amounts[place]
            sums[origin - first, column] = total
    return sums


@kernel
def _to_places(ways: Ways, walks_in: Links, origin: int, point: Floats, longest: float) -> Floats:
    """The minutes to each place. Only those up to `longest` are sure to be the least."""
    minutes = np.empty(len(ways.places))
    for place in range(len(minutes)):
        squares = 0.0
        for axis in range(len(point)):
            squares += (ways.places[place, axis] - point[axis]) ** 2
        minutes[place] = np.sqrt(squares) * MINUTES_A_METRE

    at_stops = _to_stops(ways.sections, walks_in, origin, longest)
    start, to, walk = ways.walks_out
    for stop in range(len(at_stops)):
        if at_stops[stop] <= longest:
            for link in range(start[stop], start[stop + 1]):
                minutes[to[link]] = min(minutes[to[link]], at_stops[stop] + walk[link])
    return minutes


@kernel
def _to_stops(sections: Links, walks_in: Links, origin: int, longest: float) -> Floats:
    """The least minutes to each stop, or infinity if that is over `longest`: Dijkstra's method."""
    start, to, minutes = sections
    least = np.full(len(start) - 1, np.inf)
    waiting = [(0.0, np.uint32(0)) for _ in range(0)]  # an empty list whose type the compiler can tell
    for link in range(walks_in.start[origin], walks_in.start[origin + 1]):
        least[walks_in.to[link]] = walks_in.minutes[link]
        heapq.heappush(waiting, (walks_in.minutes[link], walks_in.to[link]))

    while waiting:
        so_far, stop = heapq.heappop(waiting)
        if so_far > least[stop]:  # a quicker way there was found since
            continue
        for link in range(start[stop], start[stop + 1]):
            arrival = so_far + minutes[link]
            if arrival > longest:
                break
            if arrival < least[to[link]]:
                least[to[link]] = arrival
                heapq.heappush(waiting, (arrival, to[link]))
    return least
