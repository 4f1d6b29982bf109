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
    weight = np.empty(len(sections))
    total = np.empty(len(sections.start))
    dial.weigh(graph_at(sections, minutes, scenario.parameters.theta), batch, 0, weight, total)
    tail = np.repeat(batch.visit_stop, np.diff(batch.choice_start).astype(np.int64))
    return Approaches(sections.start[tail] + batch.choice, weight[: len(tail)] / total[tail])


def likeliest_paths(
    sections: Sections, choices: Approaches, minutes: Floats, origin: int, destination: int, most: int
) -> list[tuple[list[int], float]]:
    """Up to `most` paths as (sections, probability), the likeliest first.

    The likeliest are the cheapest. Every path follows the cheapest way on from its last detour, so each
    one taken off the heap is complete and adds only its own detours: the rest are never listed.
    """
    if origin == destination or not len(choices.section):
        return []
    probability = dict(zip(choices.section.tolist(), choices.probability.tolist(), strict=True))
    head = sections.head.tolist()
    cost = minutes.tolist()
    least = {destination: 0.0}
    onward = dict[int, list[tuple[float, int]]]()
    for section, tail in zip(
        choices.section[::-1].tolist(), sections.tail[choices.section[::-1]].tolist(), strict=True
    ):
        total = cost[section] + least[head[section]]
        onward.setdefault(tail, []).append((total, section))
        least[tail] = min(total, least.get(tail, total))

    found: list[tuple[list[int], float]] = []
    heap: list[tuple[float, list[int]]] = [(0.0, [])]
    while heap and len(found) < most:
        excess, path = heapq.heappop(heap)
        stop = head[path[-1]] if path else origin
        while stop != destination:
            (best, section), *detours = sorted(onward[stop])[:most]
            for total, detour in detours:
                heapq.heappush(heap, (excess + total - best, [*path, detour]))
            path = [*path, section]
            stop = head[section]
        found.append((path, float(np.prod([probability[section] for section in path]))))
    return found
