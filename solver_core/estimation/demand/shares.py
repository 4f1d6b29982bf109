"""Riders' choices at fixed minutes, stored so that a pass over them is quick.

A fit makes a hundred passes over the network while the minutes stand still. Dial's passes would work out every choice's
probability each time, and spend most of their work on choices that hardly anybody makes. So the probabilities are
worked out once, and rounded to whole *parts*: with 100 parts, to whole percents. Choices left with no part are dropped.
Each share is right on average, so the rounding mostly cancels over the destinations.
"""

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.choice.dial import Steps, in_parts
from solver_core.assignment.choice.loading import Loading, graph_at
from solver_core.threads import share_out

PARTS_TIMES_CHOICES = 200_000_000  # the larger the network, the more destinations there are to average the rounding out
FEWEST_PARTS = 4
MOST_PARTS = 60_000  # they are kept in two bytes


class Shares:
    """The share of riders who take each section at each stop, by destination.

    Args:
        loading: The choice sets.
        minutes: The sections' minutes by which riders choose.
        theta: The logit's dispersion.
    """

    def __init__(self, loading: Loading, minutes: Floats, theta: float) -> None:
        choices = sum(len(batch.choice) for batch in loading.batches)
        parts = int(np.clip(PARTS_TIMES_CHOICES // max(choices, 1), FEWEST_PARTS, MOST_PARTS))
        graph = graph_at(loading.sections, minutes, theta)
        self._loading = loading
        self._batches = share_out(lambda batch: in_parts(graph, batch, parts), loading.batches, loading.threads)

    def along(self, by_section: Floats) -> Floats:
        """Each pair's expected sum of a value over the sections of its path; 0 if it has no path."""
        origin = self._loading.origin
        by_pair = np.empty(len(origin))
        share_out(lambda batch: _add_up(batch, origin, by_section, by_pair), self._batches, self._loading.threads)
        return by_pair

    def flows(self, trips: Floats) -> Floats:
        """The riders on each section, given the trips of each pair."""
        origin = self._loading.origin
        flow = np.zeros(len(self._loading.sections))
        for of_batch in share_out(lambda batch: _load(batch, origin, trips), self._batches, self._loading.threads):
            flow += of_batch
        return flow


@kernel
def _add_up(batch: Steps, origin: Integers, by_section: Floats, by_pair: Floats) -> None:
    """Set the batch's entries of `by_pair`, by working back from each destination."""
    pair_start, step_start, steps, section_start, part = batch
    ahead = np.empty(len(section_start))
    for target in range(len(pair_start) - 1):
        ahead[:] = 0.0
        for back in range(np.int64(step_start[target + 1]) - 1, np.int64(step_start[target]) - 1, -1):
            step = np.uint64(back)
            stop = steps[step, 0]
            value = by_section[section_start[stop] + steps[step, 2]]
            ahead[stop] += part * steps[step, 3] * (value + ahead[steps[step, 1]])
        for pair in range(pair_start[target], pair_start[target + 1]):
            by_pair[pair] = ahead[origin[pair]]


@kernel
def _load(batch: Steps, origin: Integers, trips: Floats) -> Floats:
    """Section flows for the batch's destinations."""
    pair_start, step_start, steps, section_start, part = batch
    flow = np.zeros(np.int64(section_start[-1]))
    riders = np.empty(len(section_start))
    for target in range(len(pair_start) - 1):
        riders[:] = 0.0
        for pair in range(pair_start[target], pair_start[target + 1]):
            riders[origin[pair]] = trips[pair]
        for step in range(step_start[target], step_start[target + 1]):
            stop = steps[step, 0]
            moved = part * steps[step, 3] * riders[stop]
            flow[section_start[stop] + steps[step, 2]] += moved
            riders[steps[step, 1]] += moved
    return flow
