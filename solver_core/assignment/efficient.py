"""Efficient sections: for each destination, those that bring a rider closer to it.

With π the least free minutes to the destination, a section i→j is efficient when π(j) < π(i) − 1e-9, so
stops taken by falling π are in an order that every path respects. Only stops that some origin can reach
are kept. A stop kept for one destination is a *visit*, and an efficient section there is a *choice*,
stored in two bytes as its place among the stop's sections.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver_core import limits
from solver_core.arrays import Flags, Floats, Integers, kernel
from solver_core.assignment.sections import TIE_MINUTES, Sections
from solver_core.assignment.threads import share_out

LANES = 32  # destinations whose shortest paths are found together, in vector instructions
SMALL_WORK = 200_000  # sections × destinations below which threads cost more than they save


class Batch(NamedTuple):
    """The efficient sections of some destinations: one thread's share of a loading."""

    destination: Integers  # (destinations,)
    pair_start: Integers  # (destinations + 1,), into the pairs given to `efficient_batches`
    visit_start: Integers  # (destinations + 1,)
    visit_stop: Integers  # (visits,), by falling π, without the destination
    choice_start: Integers  # (visits + 1,)
    choice: Integers  # (choices,)


def efficient_batches(
    sections: Sections, zone: Flags, origin: Integers, destination: Integers, threads: int
) -> tuple[list[Batch], Flags]:
    """Batches for pairs sorted by destination, and whether each pair has a path.

    The split depends on the problem alone, so sums come out the same on any number of threads.
    """
    firsts = np.flatnonzero(np.diff(destination, prepend=-1))
    destinations, pair_start = destination[firsts], np.append(firsts, len(destination))
    count, work = len(destinations), len(destinations) * len(sections)
    limits.check("sections × destinations", work, limits.SECTIONS_TIMES_DESTINATIONS, "Group destinations into zones.")
    served = np.zeros(len(origin), dtype=np.bool_)
    if count == 0:
        return [], served
    parts = 1 if work < SMALL_WORK else min(count, 2 ** int(np.clip(np.log2(count / 24), 1, 4)))
    arriving_start, arriving = _group(sections.head, len(zone))
    arriving_tail, arriving_minutes = sections.tail[arriving], sections.free_minutes[arriving]

    def build(bounds: tuple[int, int]) -> Batch:
        low, high = bounds
        pieces = []
        for first in range(low, high, LANES):
            last = min(first + LANES, high)
            targets, pairs = destinations[first:last], pair_start[first : last + 1]
            least = _least_minutes(arriving_start, arriving_tail, arriving_minutes, zone, targets)
            order = np.argsort(least, axis=1)
            pieces.append(_choices(sections.start, sections.head, zone, targets, least, order, pairs, origin, served))
        visits, visit_stop, choices, choice = (np.concatenate(part) for part in zip(*pieces, strict=True))
        return Batch(
            destinations[low:high], pair_start[low : high + 1], _ends(visits), visit_stop, _ends(choices), choice
        )

    return share_out(build, list(pairwise(count * part // parts for part in range(parts + 1))), threads), served


def _ends(sizes: Integers) -> Integers:
    ends = np.zeros(len(sizes) + 1, np.uint64)
    np.cumsum(sizes, out=ends[1:])
    return ends


@kernel
def _group(head: Integers, stops: int) -> tuple[Integers, Integers]:
    """A counting sort of the sections by the stop they reach."""
    start = np.zeros(stops + 1, np.int64)
    for stop in head:
        start[stop + 1] += 1
    for index in range(stops):
        start[index + 1] += start[index]
    place, order = start.copy(), np.empty(len(head), np.int64)
    for section in range(len(head)):
        order[place[head[section]]] = section
        place[head[section]] += 1
    return start, order


@kernel
def _least_minutes(start: Integers, tail: Integers, minutes: Floats, zone: Flags, targets: Integers) -> Floats:
    """π, shape (targets, stops): Bellman and Ford's method with one vector lane for each target."""
    stops = len(zone)
    least = np.full((stops, LANES), np.inf)
    changed = np.zeros(stops, np.bool_)
    for lane in range(len(targets)):
        target = targets[lane]
        least[target, lane] = 0.0
        for section in range(start[target], start[target + 1]):  # the only way into a zone
            least[tail[section], lane] = min(least[tail[section], lane], minutes[section])
            changed[tail[section]] = True
    here = np.empty(LANES)
    busy, forwards = True, True
    while busy:
        busy = False
        for step in range(stops):
            stop = step if forwards else stops - 1 - step
            if zone[stop] or not changed[stop]:
                continue
            changed[stop], busy = False, True
            for lane in range(LANES):
                here[lane] = least[stop, lane]
            for section in range(start[stop], start[stop + 1]):
                before, cost, better = tail[section], minutes[section], False
                for lane in range(LANES):
                    old, new = least[before, lane], here[lane] + cost
                    better |= new < old
                    least[before, lane] = new if new < old else old
                changed[before] |= better
        forwards = not forwards
    by_target = np.empty((len(targets), stops))
    for stop in range(stops):
        for lane in range(len(targets)):
            by_target[lane, stop] = least[stop, lane]
    return by_target


@kernel
def _choices(
    start: Integers,
    head: Integers,
    zone: Flags,
    targets: Integers,
    least: Floats,
    order: Integers,
    pair_start: Integers,
    origin: Integers,
    served: Flags,
) -> tuple[Integers, Integers, Integers, Integers]:
    """Visits per target, their stops, choices per visit, and the choices. Fills in `served`."""
    stops = len(zone)
    visits_of = np.zeros(len(targets), np.uint64)
    visit_stop = np.empty(len(targets) * stops, np.uint16)
    choices_of = np.empty(len(targets) * stops, np.uint64)
    choice = np.empty(len(targets) * len(head) + 1, np.uint16)
    onward, reached = np.empty(stops), np.empty(stops, np.bool_)
    visits, choices = 0, np.uint64(0)
    for lane in range(len(targets)):
        for stop in range(stops):
            onward[stop], reached[stop] = np.inf if zone[stop] else least[lane, stop], False
        onward[targets[lane]] = 0.0
        for pair in range(pair_start[lane], pair_start[lane + 1]):
            served[pair] = reached[origin[pair]] = least[lane, origin[pair]] < np.inf
        for rank in range(stops - 1, 0, -1):
            stop = order[lane, rank]
            if not reached[stop]:
                continue
            bar, first, before = least[lane, stop] - TIE_MINUTES, np.uint64(start[stop]), choices
            for section in range(first, np.uint64(start[stop + 1])):  # no branch to mispredict
                choice[choices] = section - first
                choices += np.uint64(onward[head[section]] < bar)
            for kept in range(before, choices):
                reached[head[first + choice[kept]]] = True
            visit_stop[visits], choices_of[visits] = stop, choices - before
            visits += 1
            visits_of[lane] += 1
    return visits_of, visit_stop[:visits], choices_of[:visits], choice[:choices]
