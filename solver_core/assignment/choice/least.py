"""π: the least free minutes from every stop to each destination (eq. 10, with no crowding)."""

import numpy as np

from solver_core.arrays import Floats, Integers, finite_kernel

FAR = 1e300  # stands for no path where infinities are not allowed
LANES = 48  # destinations whose shortest paths are found together, each in one *lane* of the vector instructions


@finite_kernel
def least_minutes(start: Integers, head: Integers, minutes: Floats, through: Floats, targets: Integers) -> Floats:
    """π, shape (targets, stops): Bellman and Ford's method with one vector lane for each target.

    `through` is `minutes`, but FAR for a section into a zone, which can only end a trip.
    """
    stops = len(start) - 1
    least = np.full((stops, LANES), FAR)
    lane_of = np.full(stops, -1, np.int8)
    changed, seen = np.zeros(stops, np.int64), np.ones(stops, np.int64)  # times, counted in visits to stops
    for lane in range(len(targets)):
        least[targets[lane], lane] = 0.0
        lane_of[targets[lane]] = lane
    for stop in range(stops):
        for section in range(np.uint64(start[stop]), np.uint64(start[stop + 1])):
            lane = lane_of[head[section]]
            if lane >= 0:
                least[stop, lane] = min(least[stop, lane], minutes[section])
                changed[stop] = 1
    here = np.empty(LANES)
    now = 1
    busy = True
    forwards = True
    while busy:
        busy = False
        for step in range(stops):
            stop = step if forwards else stops - 1 - step
            now = now + 1
            since = seen[stop]
            last = start[stop + 1] - 1
            seen[stop] = now
            for lane in range(LANES):
                here[lane] = least[stop, lane]
            for first in range(start[stop], last + 1, 4):  # four at a time, to spare the stores
                second = min(first + 1, last)
                third = min(first + 2, last)
                fourth = min(first + 3, last)
                a = head[first]
                b = head[second]
                c = head[third]
                d = head[fourth]
                if max(changed[a], changed[b], changed[c], changed[d]) < since:
                    continue
                to_a = through[first]
                to_b = through[second]
                to_c = through[third]
                to_d = through[fourth]
                for lane in range(LANES):
                    pair = min(least[a, lane] + to_a, least[b, lane] + to_b)
                    here[lane] = min(min(here[lane], pair), min(least[c, lane] + to_c, least[d, lane] + to_d))
            better = False
            for lane in range(LANES):
                better |= here[lane] < least[stop, lane]
                least[stop, lane] = here[lane]
            if better:
                changed[stop] = now
                busy = True
        forwards = not forwards
    by_target = np.empty((len(targets), stops))
    for stop in range(stops):
        for lane in range(len(targets)):
            by_target[lane, stop] = least[stop, lane]
    return by_target
