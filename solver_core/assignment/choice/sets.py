"""Choice sets: for each destination, the sections that riders consider. They are the paper's S^d.

Only stops that some origin can reach are kept. A stop kept for one destination is a *visit*, and a section kept there
is a *choice*: the paper's approach. A choice is stored in two bytes, as its place among the stop's sections.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver_core import limits
from solver_core.arrays import Flags, Integers
from solver_core.assignment.choice.least import FAR, LANES, least_minutes
from solver_core.assignment.choice.rules import Chosen, Layout, Targets, choose
from solver_core.assignment.costs.sections import Sections
from solver_core.scenario.scenario import Scenario
from solver_core.threads import share_out

MOST_BATCHES = 16
SMALL_WORK = 200_000  # sections × destinations below which threads cost more than they save


class Batch(NamedTuple):
    """The choice sets of some destinations: one thread's share of a loading."""

    destination: Integers  # (destinations,)
    pair_start: Integers  # (destinations + 1,), into the pairs given to `choice_sets`
    visit_start: Integers  # (destinations + 1,)
    visit_stop: Integers  # (visits,), by falling π, without the destination
    choice_start: Integers  # (visits + 1,)
    choice: Integers  # (choices,)


class ChoiceSets(NamedTuple):
    batches: list[Batch]
    served: Flags  # whether each pair has a path


def choice_sets(
    scenario: Scenario, sections: Sections, origin: Integers, destination: Integers, threads: int
) -> ChoiceSets:
    """The choice sets of pairs that are sorted by destination, under the scenario's `choice_set`.

    The split into batches depends on the problem alone, so sums come out the same on any number of threads. Raises
    LimitError if there are too many destinations for the network.
    """
    firsts = np.flatnonzero(np.diff(destination, prepend=-1))
    destinations = destination[firsts]
    pair_start = np.append(firsts, len(destination))
    count = len(destinations)
    work = len(destinations) * len(sections)
    limits.check("sections × destinations", work, limits.SECTIONS_TIMES_DESTINATIONS, "Group destinations into zones.")
    served = np.zeros(len(origin), dtype=np.bool_)
    if count == 0:
        return ChoiceSets([], served)

    layout = _layout(scenario, sections)
    through = np.where(layout.zone[sections.head], FAR, sections.free_minutes)

    def lanes(first: int, last: int) -> Chosen:
        least = least_minutes(sections.start, sections.head, sections.free_minutes, through, destinations[first:last])
        pairs = slice(pair_start[first], pair_start[last])
        lane = np.repeat(np.arange(last - first), np.diff(pair_start[first : last + 1]))
        served[pairs] = least[lane, origin[pairs]] < FAR
        targets = Targets(
            destination=destinations[first:last],
            least=least,
            order=np.argsort(least, axis=1),
            reaching=(least < FAR).sum(axis=1),
            pair_start=pair_start[first : last + 1],
            origin=origin,
        )
        return choose(layout, targets, scenario.parameters.choice_set == "sensible")

    def build(bounds: tuple[int, int]) -> Batch:
        low, high = bounds
        pieces = [lanes(first, min(first + LANES, high)) for first in range(low, high, LANES)]
        chosen = pieces[0] if len(pieces) == 1 else Chosen(*map(np.concatenate, zip(*pieces, strict=True)))
        return Batch(
            destination=destinations[low:high],
            pair_start=pair_start[low : high + 1],
            visit_start=_ends(chosen.visits),
            visit_stop=chosen.visit_stop,
            choice_start=_ends(chosen.choices),
            choice=chosen.choice,
        )

    parts = 1 if work < SMALL_WORK else min(count, 2 * math.ceil(count / (2 * LANES)), MOST_BATCHES)
    batches = share_out(build, list(pairwise(count * part // parts for part in range(parts + 1))), threads)
    return ChoiceSets(batches, served)


def _layout(scenario: Scenario, sections: Sections) -> Layout:
    network = scenario.network
    return Layout(
        start=sections.start.view(np.uint64),
        head=sections.head,
        free_minutes=sections.free_minutes,
        moving_minutes=sections.moving_minutes,
        option_start=sections.options.start,
        option_line=sections.workings.calls.line.astype(np.uint32)[sections.options.board],
        lines=len(sections.workings),
        zone=network.ends_only,
    )


def _ends(sizes: Integers) -> Integers:
    ends = np.zeros(len(sizes) + 1, np.uint64)
    np.cumsum(sizes, out=ends[1:])
    return ends
