"""Geometry of a polyline: an array (points, 2) of longitude and latitude, joined by straight *edges*.

Distances are measured on a flat map around the polyline, whose points are complex numbers: east + i·north, in metres.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver_core.arrays import Floats, Integers
from solver_core.scenario.geometry import EARTH_METRES

METRES_A_DEGREE = math.radians(EARTH_METRES)
MOST_COMPARISONS = 4_000_000  # of a stop with an edge; a longer polyline is thinned to keep within it
SAME_POINT = 0.5  # metres

Flat = NDArray[np.complex128]


class Placing(NamedTuple):
    """Where a polyline passes each of some stops. Both are NaN for a stop with no coordinates."""

    along: Floats  # metres from its start, which never fall from one stop to the next
    off: Floats  # metres from there to the stop


def metres_along(points: Floats) -> Floats:
    """The distance of each point from the first, by way of those between."""
    edges = np.diff(_flat(points, points))
    return np.concatenate([[0.0], np.cumsum(np.abs(edges))])


def place_stops(points: Floats, stops: Floats) -> Placing:
    """Where a polyline passes `stops`, in their order.

    The nearest point will not do, since a loop or a spur passes some stops twice. This is map matching by dynamic
    programming (Viterbi's method): of all the placings that keep the stops in order, it finds the one with the least
    sum of distances from the stops.
    """
    placing = Placing(np.full(len(stops), np.nan), np.full(len(stops), np.nan))
    known = np.flatnonzero(~np.isnan(stops[:, 0]))
    if not len(known):
        return placing

    step = math.ceil(len(known) * len(points) / MOST_COMPARISONS)
    used = np.append(np.arange(0, len(points) - 1, step), len(points) - 1)
    corners = _flat(points[used], points)
    corner_along = metres_along(points)[used]

    # A row for each stop, and a column for each edge.
    share, off = _nearest_on_edges(_flat(stops[known], points)[:, None], corners[:-1], corners[1:])
    along = corner_along[:-1] + share * np.diff(corner_along)

    chosen = (np.arange(len(known)), _cheapest_edges_in_order(along, off))
    placing.along[known] = np.maximum.accumulate(along[chosen])
    placing.off[known] = off[chosen]
    return placing


def cut_at(points: Floats, cuts: Floats) -> list[Floats]:
    """The parts of a polyline from each of `cuts` to the next. Cuts are metres along it, in rising order."""
    along = metres_along(points)
    longitude = np.interp(cuts, along, np.unwrap(points[:, 0], period=360))
    latitude = np.interp(cuts, along, points[:, 1])
    ends = np.column_stack([_within_half_a_turn(longitude), latitude]).round(7)

    first_inside = np.searchsorted(along, cuts[:-1] + SAME_POINT)
    first_beyond = np.searchsorted(along, cuts[1:] - SAME_POINT)
    parts = []
    for place, (first, beyond) in enumerate(zip(first_inside, first_beyond, strict=True)):
        parts.append(np.concatenate([ends[place : place + 1], points[first:beyond], ends[place + 1 : place + 2]]))
    return parts


def simplified(polylines: list[Floats], metres: float) -> list[Floats]:
    """Each polyline with only the points that it needs to stay within `metres` of itself.

    This is the Douglas–Peucker method, on all the polylines at once. It starts from their ends. In each round, every
    span between two points that are kept gains the point that lies furthest from it, if that is too far.
    """
    if not polylines:
        return []
    points = np.concatenate(polylines)
    flat = _flat(points, points)
    ends = np.cumsum([len(polyline) for polyline in polylines])
    kept = np.zeros(len(points), dtype=bool)
    kept[ends - 1] = True
    kept[ends[:-1]] = True
    kept[0] = True

    while True:
        corners = np.flatnonzero(kept)
        span = np.cumsum(kept) - 1
        following = np.minimum(span + 1, len(corners) - 1)
        _, off = _nearest_on_edges(flat, flat[corners[span]], flat[corners[following]])
        furthest = np.maximum.reduceat(off, corners)
        needed = (off > metres) & (off == furthest[span])
        if not needed.any():
            return np.split(points[kept], np.cumsum(kept)[ends[:-1] - 1])
        kept |= needed


def _flat(points: Floats, around: Floats) -> Flat:
    """Points on the flat map that is drawn around another polyline."""
    east = _within_half_a_turn(points[:, 0] - around[0, 0]) * math.cos(math.radians(around[:, 1].mean()))
    north = points[:, 1] - around[0, 1]
    return np.asarray(METRES_A_DEGREE * (east + 1j * north))


def _within_half_a_turn(degrees: Floats) -> Floats:
    return np.where(np.abs(degrees) > 180, (degrees + 180) % 360 - 180, degrees)


def _nearest_on_edges(points: Flat, starts: Flat, ends: Flat) -> tuple[Floats, Floats]:
    """How far along an edge it comes nearest to a point, as a share of its length, and the metres between them."""
    edges = ends - starts
    offsets = points - starts
    squares = np.maximum(np.abs(edges) ** 2, 1e-9)
    share = np.clip((offsets * edges.conj()).real / squares, 0, 1)
    return share, np.abs(offsets - share * edges)


def _cheapest_edges_in_order(along: Floats, off: Floats) -> Integers:
    """An edge for each stop, none before that of the stop before, with the least sum of `off`.

    Two stops may share an edge. If the second comes first on it, the metres backwards count as a distance too.
    """
    backwards = np.maximum(along[:-1] - along[1:], 0)
    total = off.copy()  # the least sum for the stops so far, if the last of them is on this edge
    for stop in range(1, len(off)):
        best_before = total[stop - 1] + backwards[stop - 1]
        on_earlier_edge = np.minimum.accumulate(total[stop - 1, :-1])
        best_before[1:] = np.minimum(best_before[1:], on_earlier_edge)
        total[stop] += best_before

    edges = [int(total[-1].argmin())]
    for stop in reversed(range(len(off) - 1)):
        next_edge = edges[-1]
        choices = total[stop, : next_edge + 1].copy()
        choices[next_edge] += backwards[stop, next_edge]
        edges.append(int(choices.argmin()))
    return np.array(edges[::-1])
