"""Longitude and latitude for every stop, which GeoJSON and GTFS both need."""

import heapq
import math
from collections import defaultdict, deque

import numpy as np
from scipy.spatial.distance import cdist

from solver_core.arrays import Floats
from solver_core.notices import Notice
from solver_core.scenario.geometry import DETOUR, EARTH_METRES, WALKING_METRES_A_MINUTE, on_the_globe
from solver_core.scenario.network import Network

NOWHERE = 1.0  # degrees east and north: open sea, and clear of the 0, 0 that stands for a missing place
GRID_DEGREES = 0.01
RIDING_METRES_A_MINUTE = 250.0  # in a straight line: 15 km/h, which any mode can keep up
SHORTEST_STEP = 10.0  # metres between two stops that a hop or a walk joins
LONGEST_STEP = 20_000.0
ROOM_BETWEEN = 200.0  # metres; a stop put between two nearer ones would be taken for one of them
HEADINGS = np.linspace(0, 2 * np.pi, 16, endpoint=False)  # in which a stop may be put, out from its neighbour

Reach = dict[int, dict[int, float]]
"""For each stop, the metres that it may lie from each stop that is a hop or a walk away."""


def degrees(network: Network) -> Floats:
    """Each stop's longitude and latitude.

    Stops with x and y keep their distances. One with no coordinates goes within reach of the stops that it is joined
    to, and if none of those has a place either, on a grid.
    """
    known = ~np.isnan(network.coordinates[:, 0])
    places = np.array(network.coordinates)
    if not network.geographic and known.any():
        metres_from_corner = network.points - network.points[known].min(axis=0)
        places = NOWHERE + np.degrees(metres_from_corner / EARTH_METRES)
    if known.any() and not known.all():
        points = _within_reach(on_the_globe(places), _reach(network))
        places[~known] = _in_degrees(points[~known])
    return _on_a_grid(places).round(6)


def invented_places(network: Network) -> tuple[Notice, ...]:
    """Say whether an export has to make up places for stops.

    Args:
        network: That of the scenario to be exported.

    Returns:
        One warning if any stop has no real longitude and latitude, and else none.
    """
    count = int(np.isnan(network.coordinates[:, 0]).sum()) if network.geographic else len(network.stop_ids)
    if count == 0:
        return ()
    if count == 1:
        text = "1 stop has no longitude and latitude, so its place in the file is made up."
    else:
        text = f"{count:,} stops have no longitude and latitude, so their places in the file are made up."
    return (Notice(text, "invented_places", count=count),)


def _reach(network: Network) -> Reach:
    """The metres that each hop and walk could cover in its minutes, either way. Of several, the least is kept."""
    hops = network.segment_calls
    walk_from = np.repeat(np.arange(len(network.stop_ids)), np.diff(network.walk_start))
    tails = np.concatenate([network.call_stop[hops], walk_from])
    heads = np.concatenate([network.call_stop[hops + 1], network.walk_to])
    ridden = network.call_minutes[hops + 1] * RIDING_METRES_A_MINUTE
    walked = network.walk_minutes * WALKING_METRES_A_MINUTE / DETOUR
    lengths = np.concatenate([ridden, walked]).clip(SHORTEST_STEP, LONGEST_STEP)

    reach: Reach = defaultdict(dict)
    for tail, head, metres in zip(tails.tolist(), heads.tolist(), lengths.tolist(), strict=True):
        shortest = min(metres, reach[tail].get(head, math.inf))
        reach[tail][head] = shortest
        reach[head][tail] = shortest
    return reach


def _within_reach(points: Floats, reach: Reach) -> Floats:
    """Fill in the missing `points` (x, y and z from the earth's centre), breadth first from the known ones.

    A stop on the way between two that have a place divides the straight line between them as it divides the time.
    Any other stands one hop out from its neighbour.
    """
    placed = set(np.flatnonzero(~np.isnan(points[:, 0])).tolist())
    waiting = deque(sorted(placed))
    while waiting:
        neighbour = waiting.popleft()
        for stop in sorted(reach[neighbour].keys() - placed):
            behind = reach[neighbour][stop]  # metres back to the neighbour; `ahead` is those on to the stop `beyond`
            beyond, ahead = _next_placed(stop, neighbour, reach, placed)
            way = points[beyond] - points[neighbour]
            if np.linalg.norm(way) > ROOM_BETWEEN:
                points[stop] = points[neighbour] + way * behind / (behind + ahead)
            else:
                points[stop] = _in_the_open(points[neighbour], min(behind, ahead), points)
            placed.add(stop)
            waiting.append(stop)
    return points


def _next_placed(stop: int, neighbour: int, reach: Reach, placed: set[int]) -> tuple[int, float]:
    """The nearest placed stop but `neighbour`, and its metres, by Dijkstra's search. At a dead end, `neighbour`."""
    seen = {neighbour}
    frontier = [(0.0, stop)]
    while frontier:
        metres, nearest = heapq.heappop(frontier)
        if nearest in seen:
            continue
        if nearest in placed:
            return nearest, metres
        seen.add(nearest)
        for onward, more in reach[nearest].items():
            heapq.heappush(frontier, (metres + more, onward))
    return neighbour, math.inf


def _in_the_open(centre: Floats, metres: float, points: Floats) -> Floats:
    """The point so many `metres` from `centre` that is furthest from the other stops round about."""
    longitude = math.atan2(centre[1], centre[0])
    east = np.array([-math.sin(longitude), math.cos(longitude), 0.0])
    north = np.cross(centre / EARTH_METRES, east)
    ring = centre + metres * (np.outer(np.cos(HEADINGS), east) + np.outer(np.sin(HEADINGS), north))

    metres_from_centre = np.linalg.norm(points - centre, axis=1)
    others = points[metres_from_centre > 0]  # which leaves out the missing ones too
    clearance = cdist(ring, others).min(axis=1, initial=math.inf)
    chosen: Floats = ring[clearance.argmax()]
    return chosen


def _in_degrees(points: Floats) -> Floats:
    """The inverse of `on_the_globe`."""
    x, y, z = points.T
    longitude = np.degrees(np.arctan2(y, x))
    latitude = np.degrees(np.arctan2(z, np.hypot(x, y)))
    return np.column_stack([longitude, latitude])


def _on_a_grid(places: Floats) -> Floats:
    """Put the stops that still have no place on a square grid, to the south-west of the others."""
    missing = np.isnan(places[:, 0])
    corner = NOWHERE if missing.all() else places[~missing].min(axis=0) - GRID_DEGREES
    count = int(missing.sum())
    side = math.isqrt(count) + 1
    steps_west, steps_south = np.divmod(np.arange(count), side)
    cells = np.column_stack([steps_west, steps_south])
    longitude, latitude = (corner - GRID_DEGREES * cells).T
    wrapped_longitude = (longitude + 180) % 360 - 180
    places[missing] = np.column_stack([wrapped_longitude, latitude.clip(-90, 90)])
    return places
