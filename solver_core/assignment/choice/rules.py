"""The rules that say which sections riders consider on the way to one destination.

**Efficient** (the paper's Definition D1). With π the least free minutes to the destination, a section i→j is efficient
when π(j) < π(i) − 1e-9. So stops taken by falling π are in an order that every path respects.

**Sensible** (ours). Logit counts every way of stepping off a line and on again as a path of its own, and on a real
network those outnumber the real paths. So this rule keeps only some of the efficient sections. One is *best* when
free + π(j) ≤ π(i) + 1e-9, and is always kept. rides(i) is the fewest rides on a path of best sections from i, and
onward(i) is the attractive lines of i's best rides and of those at the end of its best walks. Any other is kept when

1. it is no pointless change: none of its attractive lines is in onward(j); and
2. it is worth making: it is a ride with rides(j) < rides(i), or π(i) − π(j) exceeds its clock minutes, or i is a zone.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Floats, Integers, kernel
from solver_core.assignment.costs.listing import TIE_MINUTES

MANY_RIDES = 1_000_000


class Layout(NamedTuple):
    """What the rules need to know of the network. Arrays are as in `Sections`."""

    start: Integers  # unsigned, which spares the kernels a test for negative indices
    head: Integers
    free_minutes: Floats
    moving_minutes: Floats
    option_start: Integers
    option_line: Integers
    lines: int
    zone: Flags  # (stops,), where no path may pass through


class Targets(NamedTuple):
    """Some destinations, and the origins of their pairs."""

    destination: Integers  # (targets,)
    least: Floats  # (targets, stops), π
    order: Integers  # (targets, stops), the stops by rising π
    reaching: Integers  # (targets,), how many stops have a path: the first so many in `order`
    pair_start: Integers  # (targets + 1,), into `origin`
    origin: Integers  # of every pair


class Chosen(NamedTuple):
    """The stops that an origin reaches, by target and then by falling π, and the sections kept at each."""

    visits: Integers  # (targets,), how many stops
    visit_stop: Integers  # (visits,)
    choices: Integers  # (visits,), how many sections
    choice: Integers  # (choices,), each one's place among its stop's sections


class _Best(NamedTuple):
    """The best paths to one destination."""

    rides: Integers  # (stops,)
    onward: Integers  # (stops, words), a bit for each line


@kernel
def choose(layout: Layout, targets: Targets, sensible: bool) -> Chosen:
    """The efficient sections towards each target, or only the `sensible` ones."""
    start = layout.start
    head = layout.head
    stops = len(layout.zone)
    count = len(targets.destination)
    chosen = Chosen(
        visits=np.zeros(count, np.uint64),
        visit_stop=np.empty(count * stops, np.uint16),
        choices=np.empty(count * stops, np.uint64),
        choice=np.empty(count * len(head) + 1, np.uint16),
    )
    choice = chosen.choice
    best = _Best(np.empty(stops, np.int32), np.empty((stops, sensible * (layout.lines // 64 + 1)), np.uint64))
    ahead, reached = np.empty(stops), np.empty(stops, np.bool_)  # π, but infinite at a zone that is not the destination
    visits = 0
    choices = np.uint64(0)
    for target in range(count):
        least = targets.least[target]
        order = targets.order[target, : targets.reaching[target]]
        for stop in range(stops):
            ahead[stop] = np.inf if layout.zone[stop] else least[stop]
            reached[stop] = False
        ahead[targets.destination[target]] = 0.0
        for pair in range(targets.pair_start[target], targets.pair_start[target + 1]):
            reached[targets.origin[pair]] = True
        if sensible:
            _find_best(layout, least, ahead, order, best)

        for stop in order[:0:-1]:
            if not reached[stop]:
                continue
            first = start[stop]
            before = choices
            if sensible:
                choices = _add_sensible(layout, stop, least[stop], ahead, best, choice, choices)
            else:
                bar = least[stop] - TIE_MINUTES
                for section in range(first, start[stop + 1]):  # no branch to mispredict
                    choice[choices] = section - first
                    choices += np.uint64(ahead[head[section]] < bar)
            for kept in range(before, choices):
                reached[head[first + choice[kept]]] = True
            chosen.visit_stop[visits] = stop
            chosen.choices[visits] = choices - before
            chosen.visits[target] += 1
            visits += 1
    return Chosen(chosen.visits, chosen.visit_stop[:visits].copy(), chosen.choices[:visits], choice[:choices].copy())


@kernel
def _find_best(layout: Layout, least: Floats, ahead: Floats, order: Integers, best: _Best) -> None:
    """Set rides and onward for the stops in `order`, the destination first."""
    start = layout.start
    head = layout.head
    free = layout.free_minutes
    option_start = layout.option_start
    rides, onward = best
    rides[:] = MANY_RIDES
    rides[order[0]] = 0
    onward[:] = 0
    for stop in order[1:]:
        bar = least[stop] + TIE_MINUTES
        for section in range(start[stop], start[stop + 1]):
            to = head[section]
            if free[section] + ahead[to] > bar:
                continue
            ride = option_start[section] < option_start[section + 1]
            rides[stop] = min(rides[stop], rides[to] + ride)
            for option in range(option_start[section], option_start[section + 1]):
                line = layout.option_line[option]
                onward[stop, line >> 6] |= np.uint64(1) << np.uint64(line & 63)
            if not ride:
                for word in range(onward.shape[1]):
                    onward[stop, word] |= onward[to, word]


@kernel
def _add_sensible(
    layout: Layout, stop: int, least: float, ahead: Floats, best: _Best, choice: Integers, count: np.uint64
) -> np.uint64:
    """Write the stop's sensible sections into `choice` from the place `count` on, and return the place after them."""
    head = layout.head
    free = layout.free_minutes
    option_start = layout.option_start
    first = layout.start[stop]
    zone = layout.zone[stop]
    rides = best.rides[stop]

    # First those that are best or worth making, with no branch to mispredict.
    end = count
    for section in range(first, layout.start[stop + 1]):
        to = head[section]
        efficient = ahead[to] < least - TIE_MINUTES
        is_best = free[section] + ahead[to] <= least + TIE_MINUTES
        adds_no_boarding = (best.rides[to] < rides) & (option_start[section] < option_start[section + np.uint64(1)])
        gains = least - ahead[to] > layout.moving_minutes[section] + TIE_MINUTES
        choice[end] = section - first
        end += np.uint64(efficient & (is_best | adds_no_boarding | gains | zone))

    for index in range(count, end):
        section = first + choice[index]
        to = head[section]
        pointless = np.uint64(0)
        for option in range(option_start[section], option_start[section + np.uint64(1)]):
            line = layout.option_line[option]
            pointless |= (best.onward[to, line >> 6] >> np.uint64(line & 63)) & np.uint64(1)
        choice[count] = choice[index]
        count += np.uint64((pointless == 0) | (free[section] + ahead[to] <= least + TIE_MINUTES))
    return count
