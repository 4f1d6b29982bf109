"""Dial's two passes, compiled.

The backward pass gives each choice i→j the weight exp(−θ·minutes) × W(j), where W(j) is the sum of the weights at j
and W(destination) = 1 (eq. 20). A choice's weight over W(i) is its approach probability (eq. 21), and the forward pass
pushes riders along by those (eq. 22). The outcome equals a logit over all paths made of choices (Proposition 3). The
paper's likelihood (eq. 19) also has a factor exp(θ·(π(i) − π(j))), which cancels in eq. 21.

That takes one exp for each section, shared by all destinations. Where W leaves the safe range of a float,
the destination is weighed again from log-sums instead, which is exact for any θ × minutes.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.choice.sets import Batch

SMALLEST_SUM = 1e-200
LARGEST_SUM = 1e80
NEGLIGIBLE = 50.0  # a choice e⁵⁰ times less likely than the best is below rounding, and takes no exp
_GOLDEN = 0.6180339887498949  # its multiples, and those of the next, spread evenly between whole numbers
_SILVER = 0.4142135623730951


class Graph(NamedTuple):
    """The sections at given minutes. A closed section has infinite minutes."""

    start: Integers  # (stops + 1,), unsigned
    head: Integers  # (sections,)
    minutes: Floats
    likelihood: Floats  # exp(−θ × minutes)
    theta: float


@kernel
def _weigh_by_products(graph: Graph, batch: Batch, target: int, weight: Floats, total: Floats) -> bool:
    start, head, minutes, likelihood, _ = graph
    visit_stop = batch.visit_stop
    choice_start = batch.choice_start
    choice = batch.choice
    low = batch.visit_start[target]
    high = batch.visit_start[target + 1]
    base = choice_start[low]
    total[batch.destination[target]] = 1.0
    for visit in range(np.int64(high) - 1, np.int64(low) - 1, -1):
        stop = visit_stop[visit]
        first = start[stop]
        weights = 0.0
        for index in range(choice_start[visit], choice_start[visit + 1]):
            section = first + choice[index]
            value = likelihood[section] * total[head[section]]
            weight[index - base] = value
            weights += value
        total[stop] = weights
        if not SMALLEST_SUM < weights < LARGEST_SUM:  # harmless only where no open path is left
            for index in range(choice_start[visit], choice_start[visit + 1]):
                section = first + choice[index]
                if minutes[section] < np.inf and total[head[section]] > 0:
                    return False
    return True


@kernel
def _weigh_by_logsums(graph: Graph, batch: Batch, target: int, weight: Floats, total: Floats) -> None:
    start, head, minutes, _, theta = graph
    visit_stop = batch.visit_stop
    choice_start = batch.choice_start
    choice = batch.choice
    low = batch.visit_start[target]
    high = batch.visit_start[target + 1]
    base = choice_start[low]
    logsum = np.empty(len(total))  # −log(W) / θ, in minutes
    logsum[batch.destination[target]] = 0.0
    for visit in range(np.int64(high) - 1, np.int64(low) - 1, -1):
        stop = visit_stop[visit]
        first = start[stop]
        best = np.inf
        weights = 0.0
        for index in range(choice_start[visit], choice_start[visit + 1]):
            section = first + choice[index]
            value = minutes[section] + logsum[head[section]]
            weight[index - base] = value
            best = value if value < best else best
        for index in range(choice_start[visit] - base, choice_start[visit + 1] - base):
            gap = theta * (weight[index] - best)  # NaN where no path is open
            value = 0.0
            if gap < NEGLIGIBLE:
                value = np.exp(-gap)
                weights += value
            weight[index] = value
        total[stop] = weights
        logsum[stop] = best - np.log(weights) / theta


@kernel
def weigh(graph: Graph, batch: Batch, target: int, weight: Floats, total: Floats) -> None:
    """The backward pass for one destination: `weight` by choice and its `total` by stop (0 if cut off)."""
    if not _weigh_by_products(graph, batch, target, weight, total):
        _weigh_by_logsums(graph, batch, target, weight, total)


@kernel
def load(graph: Graph, batch: Batch, origin: Integers, trips: Floats) -> Floats:
    """Section flows for the batch's destinations."""
    start = graph.start
    head = graph.head
    visit_stop = batch.visit_stop
    choice_start = batch.choice_start
    choice = batch.choice
    flow = np.zeros(len(head))
    weight = np.empty(len(head))
    total = np.empty(len(start))
    riders = np.zeros(len(start))
    for target in range(len(batch.destination)):
        weigh(graph, batch, target, weight, total)
        for pair in range(batch.pair_start[target], batch.pair_start[target + 1]):
            riders[origin[pair]] = trips[pair]
        base = choice_start[batch.visit_start[target]]
        for visit in range(batch.visit_start[target], batch.visit_start[target + 1]):
            stop = visit_stop[visit]
            if riders[stop] == 0 or total[stop] == 0:
                continue
            first = start[stop]
            scale = riders[stop] / total[stop]
            for index in range(choice_start[visit], choice_start[visit + 1]):
                section = first + choice[index]
                moved = scale * weight[index - base]
                flow[section] += moved
                riders[head[section]] += moved
        riders[:] = 0.0
    return flow


@kernel
def _expect(
    graph: Graph, batch: Batch, target: int, weight: Floats, total: Floats, value: Floats, ahead: Floats
) -> None:
    """Set `ahead` to the expected sum of `value` from each stop to the destination."""
    start = graph.start
    head = graph.head
    visit_stop = batch.visit_stop
    choice_start = batch.choice_start
    choice = batch.choice
    low = batch.visit_start[target]
    high = batch.visit_start[target + 1]
    base = choice_start[low]
    ahead[batch.destination[target]] = 0.0
    for visit in range(np.int64(high) - 1, np.int64(low) - 1, -1):
        stop = visit_stop[visit]
        first = start[stop]
        weighted = 0.0
        for index in range(choice_start[visit], choice_start[visit + 1]):
            section = first + choice[index]
            weighted += weight[index - base] * (value[section] + ahead[head[section]])
        ahead[stop] = weighted / total[stop]


@kernel
def expect(graph: Graph, batch: Batch, origin: Integers, values: Floats, out: Floats) -> None:
    """Set `out` (kinds, pairs) to each pair's expected sum along its path of `values` (kinds, sections)."""
    weight = np.empty(len(graph.head))
    total = np.empty(len(graph.start))
    ahead = np.empty(len(graph.start))
    for target in range(len(batch.destination)):
        weigh(graph, batch, target, weight, total)
        for kind in range(len(values)):
            ahead[:] = np.nan
            _expect(graph, batch, target, weight, total, values[kind], ahead)
            for pair in range(batch.pair_start[target], batch.pair_start[target + 1]):
                out[kind, pair] = ahead[origin[pair]]


@kernel
def respond(graph: Graph, batch: Batch, origin: Integers, trips: Floats, direction: Floats) -> Floats:
    """The derivative of `load` as the minutes move along `direction`. As a matrix it is symmetric."""
    start = graph.start
    head = graph.head
    theta = graph.theta
    visit_stop = batch.visit_stop
    choice_start = batch.choice_start
    choice = batch.choice
    change = np.zeros(len(head))
    weight = np.empty(len(head))
    total = np.empty(len(start))
    ahead = np.empty(len(start))
    riders = np.zeros((len(start), 2))
    for target in range(len(batch.destination)):
        weigh(graph, batch, target, weight, total)
        _expect(graph, batch, target, weight, total, direction, ahead)
        for pair in range(batch.pair_start[target], batch.pair_start[target + 1]):
            riders[origin[pair], 0] = trips[pair]
        base = choice_start[batch.visit_start[target]]
        for visit in range(batch.visit_start[target], batch.visit_start[target + 1]):
            stop = visit_stop[visit]
            if riders[stop, 0] == 0:
                continue
            first = start[stop]
            mean = ahead[stop]
            scale = riders[stop, 0] / total[stop]
            extra = riders[stop, 1] / total[stop]
            for index in range(choice_start[visit], choice_start[visit + 1]):
                section = first + choice[index]
                to = head[section]
                moved = scale * weight[index - base]
                shift = extra * weight[index - base] - theta * moved * (direction[section] + ahead[to] - mean)
                change[section] += shift
                riders[to, 0] += moved
                riders[to, 1] += shift
        riders[:] = 0.0
    return change


@kernel
def prune(start: Integers, head: Integers, minutes: Floats, batch: Batch, origin: Integers, margin: float) -> Batch:
    """The batch with only the open choices that an origin reaches, losing at most `margin` minutes at each stop."""
    visit_start = np.zeros_like(batch.visit_start)
    visit_stop = np.empty_like(batch.visit_stop)
    choice_start = np.zeros_like(batch.choice_start)
    choice = np.empty_like(batch.choice)
    visits = choices = 0
    for target in range(len(batch.destination)):
        least = np.empty(len(start))
        reached = np.zeros(len(start), np.bool_)
        least[batch.destination[target]] = 0.0
        low = np.int64(batch.visit_start[target])
        high = np.int64(batch.visit_start[target + 1])
        for visit in range(high - 1, low - 1, -1):
            stop = batch.visit_stop[visit]
            best = np.inf
            for index in range(batch.choice_start[visit], batch.choice_start[visit + 1]):
                section = start[stop] + batch.choice[index]
                best = min(best, minutes[section] + least[head[section]])
            least[stop] = best
        for pair in range(batch.pair_start[target], batch.pair_start[target + 1]):
            reached[origin[pair]] = True
        for visit in range(low, high):
            stop = batch.visit_stop[visit]
            if reached[stop] and least[stop] < np.inf:
                for index in range(batch.choice_start[visit], batch.choice_start[visit + 1]):
                    section = start[stop] + batch.choice[index]
                    if minutes[section] + least[head[section]] - least[stop] < margin:
                        choice[choices] = batch.choice[index]
                        reached[head[section]] = True
                        choices += 1
                visit_stop[visits] = stop
                choice_start[visits + 1] = choices
                visits += 1
        visit_start[target + 1] = visits
    return Batch(
        batch.destination,
        batch.pair_start,
        visit_start,
        visit_stop[:visits],
        choice_start[: visits + 1],
        choice[:choices],
    )


class Steps(NamedTuple):
    """The choices of one batch that have a part, by destination and in an order that every path respects."""

    pair_start: Integers  # (destinations + 1,)
    step_start: Integers  # (destinations + 1,)
    steps: Integers  # (steps, 4): the stop, the next stop, the section's place among the stop's, and its parts
    section_start: Integers  # (stops + 1,)
    part: float  # the share that one part is


@kernel
def in_parts(graph: Graph, batch: Batch, parts: int) -> Steps:
    """The batch's choices, with their probabilities in whole parts.

    The rounding is systematic sampling. A stop's probabilities are laid end to end, with a mark at every part from a
    start that looks random but is always the same, and a choice gets the marks that fall in it.
    """
    start = graph.start
    choice_start = batch.choice_start
    weight = np.empty(len(graph.head))
    total = np.empty(len(start))
    step_start = np.zeros(len(batch.destination) + 1, np.uint64)
    steps = np.empty((min(len(batch.choice), parts * len(batch.visit_stop)) + 1, 4), np.uint16)
    count = np.uint64(0)
    for target in range(len(batch.destination)):
        weigh(graph, batch, target, weight, total)
        base = choice_start[batch.visit_start[target]]
        first_step = count
        for visit in range(batch.visit_start[target], batch.visit_start[target + 1]):
            stop = batch.visit_stop[visit]
            if total[stop] == 0:
                continue
            spread = _GOLDEN * batch.destination[target] + _SILVER * stop
            position = 0.000001 + 0.999998 * (spread - int(spread))  # clear of the ends, so no mark is lost to rounding
            scale = parts / total[stop]
            marks_before = 0
            for index in range(choice_start[visit], choice_start[visit + 1]):
                position += scale * weight[index - base]
                marks = int(position)
                steps[count, 0] = stop
                steps[count, 2] = batch.choice[index]
                steps[count, 3] = marks - marks_before
                count += np.uint64(marks > marks_before)  # no branch to mispredict
                marks_before = marks
        for step in range(first_step, count):
            steps[step, 1] = graph.head[start[steps[step, 0]] + steps[step, 2]]
        step_start[target + 1] = count
    return Steps(batch.pair_start, step_start, steps[:count].copy(), start, 1 / parts)


class Followed(NamedTuple):
    """The lines of every section, and those whose riders are followed to their next ride."""

    option_start: Integers
    option_line: Integers
    option_share: Floats
    lines: int
    low: int  # the first line that is followed
    high: int  # one past the last


@kernel
def changes(graph: Graph, batch: Batch, origin: Integers, trips: Floats, followed_lines: Followed) -> Floats:
    """Riders by the line that they board and the line that they last rode; shape (lines, high − low).

    A rider's next choice does not depend on how they came, so those at a stop are one mix of last lines, which a walk
    carries on.
    """
    start = graph.start
    head = graph.head
    option_start, option_line, option_share, lines, low, high = followed_lines
    counted = np.zeros((lines, high - low))
    came_by = np.zeros((len(start), high - low))
    weight = np.empty(len(head))
    total = np.empty(len(start))
    leaving = np.zeros(lines)
    for target in range(len(batch.destination)):
        weigh(graph, batch, target, weight, total)
        riders = np.zeros(len(start))
        followed = np.zeros(len(start), np.bool_)
        for pair in range(batch.pair_start[target], batch.pair_start[target + 1]):
            riders[origin[pair]] = trips[pair]
        base = batch.choice_start[batch.visit_start[target]]
        for visit in range(batch.visit_start[target], batch.visit_start[target + 1]):
            stop = batch.visit_stop[visit]
            for index in range(batch.choice_start[visit], batch.choice_start[visit + 1]):
                section = start[stop] + batch.choice[index]
                chance = weight[index - base] / total[stop]
                to = head[section]
                riders[to] += chance * riders[stop]
                for option in range(option_start[section], option_start[section + 1]):
                    line = option_line[option]
                    leaving[line] += chance * option_share[option] * followed[stop]
                    if low <= line < high:
                        came_by[to, line - low] += chance * option_share[option] * riders[stop]
                        followed[to] = True
                if followed[stop] and option_start[section] == option_start[section + 1]:
                    followed[to] = True
                    for last in range(high - low):
                        came_by[to, last] += chance * came_by[stop, last]
            if followed[stop]:
                for line in range(lines):
                    if leaving[line] > 0:
                        for last in range(high - low):
                            counted[line, last] += leaving[line] * came_by[stop, last]
                        leaving[line] = 0.0
                came_by[stop] = 0.0
        came_by[batch.destination[target]] = 0.0
    return counted
