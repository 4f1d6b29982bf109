"""The shape of a line on the ground: where it passes a stop, whether it is a ring, and where it turns back.

A scenario knows no streets, so a line's road is the straight hops between its calls. A *place* is a call's position
on its line, counted from 0. Without coordinates, a stop is near only to itself.
"""

import numpy as np
from scipy.spatial.distance import cdist

from solver_core.arrays import Floats
from solver_core.scenario.directions import Course

ACROSS_THE_ROAD = 250.0  # metres within which two stops may be the two sides of one
ANOTHER_STREET = 1000.0  # metres within which a way back may run beside the way out
ENDS_APART = 0.25  # of a closed line's length, at most
SHARP_TURN = 0.7  # the cosine of the widest angle at which a line turns back on itself: about 45°


def part_of(course: Course, places: list[int]) -> Course:
    """The calls at these places, in the order given."""
    return Course(course.stops[places], course.points[places])


def metres_between(one: Course, other: Course) -> Floats:
    """From each call of one course (rows) to each of another. Only a stop itself is 0 away; unknown is infinite."""
    metres = np.nan_to_num(cdist(one.points, other.points), nan=np.inf, posinf=np.inf)
    same_stop = one.stops[:, None] == other.stops
    return np.where(same_stop, 0.0, np.maximum(metres, 1.0))


def metres_apart(course: Course, one: int, other: int) -> float:
    """The distance between the calls at two places of one line."""
    return float(metres_between(part_of(course, [one]), part_of(course, [other]))[0, 0])


def metres_off(calls: Course, road: Course) -> Floats:
    """From each of `calls` to the nearest point of a road, which may lie between two of its stops."""
    # Each call is projected onto each hop: the arrays have a row for each call, and a column for each hop.
    hops = np.diff(road.points, axis=0)
    from_hop_start = calls.points[:, None] - road.points[:-1]
    squared_lengths = np.maximum((hops**2).sum(axis=1), 1.0)
    share_along = np.clip((from_hop_start * hops).sum(axis=2) / squared_lengths, 0, 1)
    to_hops = np.linalg.norm(from_hop_start - share_along[:, :, None] * hops, axis=2)

    to_stops = metres_between(calls, road)  # known even without coordinates, for a stop that is on the road
    nearest: Floats = np.fmin.reduce(np.hstack([to_hops, to_stops]), axis=1)  # `fmin` passes over NaN
    return nearest


def separation(one: Course, other: Course) -> float:
    """How far apart two ways between the same ends run: the mean metres from their inner calls to the other's road.

    No call counts for more than 1 km, so ways of which three quarters coincide are still `ACROSS_THE_ROAD`.
    """
    metres = np.concatenate([metres_off(one, other)[1:-1], metres_off(other, one)[1:-1]])
    return float(np.minimum(metres, ANOTHER_STREET).mean()) if len(metres) else 0.0


def is_closed(course: Course) -> bool:
    """Whether a line ends where it starts, or across the road from there."""
    if len(course.stops) < 3:
        return False
    gap = metres_apart(course, 0, -1)
    length = np.linalg.norm(np.diff(course.points, axis=0), axis=1).sum()
    return gap == 0 or bool(gap <= ACROSS_THE_ROAD and gap <= ENDS_APART * length)


def is_ring(course: Course) -> bool:
    """Whether a closed line comes back to its terminus by another road than it left by."""
    return is_closed(course) and not turns_back(course, 0)


def turns_back(course: Course, place: int) -> bool:
    """Whether a line leaves a call by the road that it came by. At an end, it is taken to start again."""
    count = len(course.stops)
    metres = metres_between(part_of(course, [place]), course)[0]
    onward = [(place + step) % count for step in range(1, count)]
    away = [other for other in onward if metres[other] > ACROSS_THE_ROAD]  # clear of the bays and the turning circle
    if not away:
        return False
    following = away[0]
    previous = away[-1]
    if course.stops[following] == course.stops[previous]:
        return True

    # It turns back if the way in and the way out make a narrow V.
    arms = course.points[[previous, following]] - course.points[place]
    lengths = np.linalg.norm(arms, axis=1)
    cosine = arms[0] @ arms[1] / lengths.prod()
    sine = np.sqrt(max(0.0, 1 - cosine**2))
    width = lengths.min() * sine
    return bool(cosine > SHARP_TURN and width <= ACROSS_THE_ROAD)


def turning_places(course: Course, place: int) -> list[int]:
    """Where a line turns back at or beside a call: at one call, at two that face each other, or nowhere."""
    if place in (0, len(course.stops) - 1) or not turns_back(course, place):
        return []
    metres = metres_between(part_of(course, [place]), course)[0]
    away = np.flatnonzero(metres > ACROSS_THE_ROAD)
    if not away[0] < place < away[-1]:
        return []

    # Of the calls around this one, the tip is the farthest from where the line came.
    previous = int(away[away < place][-1])
    following = int(away[away > place][0])
    tip = max(range(previous + 1, following), key=lambda each: metres_apart(course, previous, each))

    # A neighbour that is much nearer to the tip than the other is the same stop, across the road.
    nearer, further = sorted([tip - 1, tip + 1], key=lambda each: metres_apart(course, tip, each))
    gap = metres_apart(course, tip, nearer)
    facing = gap <= ACROSS_THE_ROAD and gap < metres_apart(course, tip, further) / 2
    return sorted([tip, nearer]) if facing else [tip]


def passes(metres: Floats, reach: float, ring: bool) -> list[int]:
    """The places at which a line passes a stop: the local minima of its distance from it.

    Args:
        metres: From each of the line's calls to the stop.
        reach: How near the line must come.
        ring: Whether the line's two ends are one call, so that its first comes after its last but one.
    """
    before_first = metres[-2] if ring else np.inf
    after_last = metres[1] if ring else np.inf
    at_call_before = np.append(before_first, metres[:-1])
    at_call_after = np.append(metres[1:], after_last)
    is_nearest = (metres <= at_call_before) & (metres < at_call_after)
    return np.flatnonzero(is_nearest & (metres <= reach)).tolist()
