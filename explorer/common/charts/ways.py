"""The way that each segment is drawn: along the streets, straight, or bowed clear of others in a small network."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from explorer.common.charts.layout import positions, projection
from solver_core import Floats, Integers, Network
from solver_core.scenario.shapes.lines import segment_polylines

SAME_STREET = 0.06  # kilometres between the middles of two segments that are drawn as one link
MOST_BOWED_SEGMENTS = 150
BOW = 0.1  # of a link's length, between two routes on it
BOW_POINTS = 13
CLEARANCE = 0.04  # of a link's length: a stop so near it would seem to be on it

_made: WeakKeyDictionary[Network, "Ways"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Ways:
    """A polyline on the page for each segment, in the order of `network.segment_calls`, end to end in one array."""

    points: Floats
    start: Integers  # (segments + 1,), where each segment's points begin
    stops: Integers  # (segments, 2), its two stops, the lower number first
    same_way: float  # the furthest apart that the middles of two segments on one link are

    @cached_property
    def link(self) -> Integers:
        """For each segment, the first that joins the same two stops by the same way, in either direction.

        Such segments make one *link*, which is drawn once. The two sides of a one-way pair of streets are two links.
        """
        segments = np.arange(len(self.stops))
        middles = self.at(segments, 0.5)
        link = segments.copy()
        waiting = segments
        while len(waiting):
            first = pd.Series(waiting).groupby(list(self.stops[waiting].T)).transform("first").to_numpy()
            beside = np.linalg.norm(middles[waiting] - middles[first], axis=1) <= self.same_way
            link[waiting[beside]] = first[beside]
            waiting = waiting[~beside]
        return link

    def lengths(self, segments: Integers) -> Floats:
        return self._along[self.start[segments + 1] - 1] - self._along[self.start[segments]]

    def at(self, segments: Integers, share: Floats | float) -> Floats:
        """The point so far along each of these segments, as a share of its length."""
        along = self._along[self.start[segments]] + share * self.lengths(segments)
        return np.column_stack([np.interp(along, self._along, axis) for axis in self.points.T])

    def track(self, segments: Integers) -> Floats:
        """The points of these segments, with a row of NaN after each, at which Plotly lifts its pen."""
        counts = np.diff(self.start)[segments]
        rows = _ranges(self.start[segments], counts)
        return np.insert(self.points[rows], counts.cumsum(), np.nan, axis=0)

    @cached_property
    def _along(self) -> Floats:
        """The distance to each point, by way of all those before it in the array."""
        steps = np.linalg.norm(np.diff(self.points, axis=0), axis=1)
        return np.concatenate([[0.0], steps.cumsum()])


def ways_of(network: Network) -> Ways:
    """How a network's segments are drawn. It is worked out once for each network."""
    if network not in _made:
        _made[network] = _ways(network)
    return _made[network]


def _ways(network: Network) -> Ways:
    calls = network.segment_calls
    tail = network.call_stop[calls]
    head = network.call_stop[calls + 1]
    stops = np.sort(np.column_stack([tail, head]), axis=1)
    stop_points = positions(network)

    to_scale = projection(network)
    polylines = {}  # by segment, for those that are not straight
    same_way = 1e-6 * float(np.ptp(stop_points, axis=0).max())
    if to_scale and network.geographic and network.given_shapes:
        by_call = segment_polylines(network, for_drawing=True)
        polylines = dict(zip(np.searchsorted(calls, list(by_call)).tolist(), by_call.values(), strict=True))
        same_way = SAME_STREET
    elif len(calls) <= MOST_BOWED_SEGMENTS:
        polylines = _bows(stops, network.routes[network.call_line[calls]].tolist(), stop_points)
        to_scale = None  # these are on the page already

    bent = np.array(list(polylines), dtype=int)
    counts = np.full(len(calls), 2)
    counts[bent] = [len(polyline) for polyline in polylines.values()]
    start = np.concatenate([[0], counts.cumsum()])

    points = np.empty((start[-1], 2))
    points[start[:-1]] = stop_points[tail]
    points[start[1:] - 1] = stop_points[head]
    if polylines:
        bent_points = np.concatenate(list(polylines.values()))
        points[_ranges(start[bent], counts[bent])] = to_scale.to_page(bent_points) if to_scale else bent_points
    return Ways(points, start, stops, same_way)


def _bows(stops: Integers, routes: list[str], stop_points: Floats) -> dict[int, Floats]:
    """An arc for each segment that would otherwise hide another route, or run over a stop that it passes by."""
    pairs = [(low, high) for low, high in stops.tolist()]
    sharing: dict[tuple[int, int], list[str]] = {pair: [] for pair in pairs}
    for pair, route in dict.fromkeys(zip(pairs, routes, strict=True)):
        sharing[pair].append(route)

    share = np.linspace(0, 1, BOW_POINTS)[:, None]
    bows = {}
    for segment, (pair, route) in enumerate(zip(pairs, routes, strict=True)):
        start, end = stop_points[list(pair)]
        lane = float(sharing[pair].index(route))
        if _runs_over_a_stop(start, end, stop_points):
            lane += 2
        else:
            lane -= (len(sharing[pair]) - 1) / 2
        if lane:
            chord = end - start
            sideways = BOW * lane * np.array([-chord[1], chord[0]])
            bows[segment] = start + share * chord + 4 * share * (1 - share) * sideways
    return bows


def _runs_over_a_stop(start: Floats, end: Floats, stop_points: Floats) -> bool:
    """Whether the straight line between two stops comes close to a third."""
    chord = complex(*(end - start))
    if not chord:
        return False
    offsets = stop_points - start
    relative = (offsets[:, 0] + 1j * offsets[:, 1]) / chord  # along the line from 0 to 1, and across it
    between = (relative.real > CLEARANCE) & (relative.real < 1 - CLEARANCE)
    return bool((between & (np.abs(relative.imag) < CLEARANCE)).any())


def _ranges(starts: Integers, counts: Integers) -> Integers:
    """The numbers of several ranges, end to end: starts of 5 and 9 with counts of 2 and 3 give 5, 6, 9, 10, 11."""
    before = counts.cumsum() - counts
    return np.asarray(np.arange(counts.sum()) + np.repeat(starts - before, counts))
