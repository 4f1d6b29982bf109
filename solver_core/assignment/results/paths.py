"""The choices towards one destination, and the likeliest paths among them.

A path costs the sum of its sections (eq. 24), and its share is the product of their approach probabilities (eq. 25).
"""

import heapq
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, Integers
from solver_core.assignment.choice import dial
from solver_core.assignment.choice.loading import graph_at
from solver_core.assignment.choice.sets import choice_sets
from solver_core.assignment.costs.sections import Sections
from solver_core.scenario.scenario import Scenario


class Approaches(NamedTuple):
    """The sections that riders consider, grouped by the stop they leave, the farthest stop first."""

    section: Integers
    probability: Floats


def approaches(
    scenario: Scenario, sections: Sections, minutes: Floats, origins: Integers, destination: int
) -> Approaches:
    """The approach probabilities on the way from any of `origins` to `destination`."""
    (batch,), _ = choice_sets(scenario, sections, origins, np.full(len(origins), destination), threads=1)

    # The kernel fills in each choice's weight (eq. 20), and each stop's total of them (the denominator of eq. 21).
    weight = np.empty(len(sections))
    total = np.empty(len(sections.start))
    dial.weigh(graph_at(sections, minutes, scenario.parameters.theta), batch, 0, weight, total)

    choices_a_stop = np.diff(batch.choice_start).astype(np.int64)
    stop_left = np.repeat(batch.visit_stop, choices_a_stop)
    section = sections.start[stop_left] + batch.choice  # a choice is numbered among the sections of its stop
    return Approaches(section, probability=weight[: len(section)] / total[stop_left])


def likeliest_paths(
    sections: Sections, choices: Approaches, minutes: Floats, origin: int, destination: int, most: int
) -> list[tuple[list[int], float]]:
    """Up to `most` paths as (sections, probability), the likeliest first.

    The likeliest are the cheapest, so this is a search for the k shortest paths, by deviations. A heap holds the
    beginnings of paths, each ending in a detour from the cheapest way. The cheapest beginning is taken off it and
    completed by the cheapest way on, and the detours from that are added. So the other paths are never listed.
    """
    if origin == destination or not len(choices.section):
        return []
    probability = dict(zip(choices.section.tolist(), choices.probability.tolist(), strict=True))
    head = sections.head.tolist()
    ways_on = _ways_on(sections, choices, minutes, destination)

    found: list[tuple[list[int], float]] = []
    heap: list[tuple[float, list[int]]] = [(0.0, [])]  # minutes over the cheapest path, and the sections so far
    while heap and len(found) < most:
        excess, path = heapq.heappop(heap)
        stop = head[path[-1]] if path else origin
        while stop != destination:
            cheapest, *detours = sorted(ways_on[stop])[:most]
            for detour in detours:
                heapq.heappush(heap, (excess + detour.minutes - cheapest.minutes, [*path, detour.section]))
            path = [*path, cheapest.section]
            stop = head[cheapest.section]
        found.append((path, float(np.prod([probability[section] for section in path]))))
    return found


class _WayOn(NamedTuple):
    """One section out of a stop."""

    minutes: float  # to the destination, by this section and then the cheapest way
    section: int


def _ways_on(sections: Sections, choices: Approaches, minutes: Floats, destination: int) -> dict[int, list[_WayOn]]:
    """By stop, the sections that riders consider there. It works back from the destination."""
    nearest_first = choices.section[::-1]
    tails = sections.tail[nearest_first].tolist()
    heads = sections.head[nearest_first].tolist()
    own_minutes = minutes[nearest_first].tolist()

    least_minutes = {destination: 0.0}
    ways_on: dict[int, list[_WayOn]] = {}
    for section, tail, head, own in zip(nearest_first.tolist(), tails, heads, own_minutes, strict=True):
        total = own + least_minutes[head]
        ways_on.setdefault(tail, []).append(_WayOn(total, section))
        least_minutes[tail] = min(total, least_minutes.get(tail, total))
    return ways_on
