"""The loading: from section minutes to section flows (the map X of eq. 26, then eq. 22), shared out on threads."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from solver_core.arrays import Flags, Floats, Integers
from solver_core.assignment.choice import dial
from solver_core.assignment.choice.sets import Batch, choice_sets
from solver_core.assignment.costs.sections import Sections
from solver_core.scenario.scenario import Scenario
from solver_core.threads import share_out

LARGEST_EXPONENT = 660.0  # exp(−660) is too small to matter, and still clear of slow subnormal floats


def graph_at(sections: Sections, minutes: Floats, theta: float) -> dial.Graph:
    """What the kernels need to know of the sections at these minutes."""
    likelihood = minutes * -theta
    if likelihood.min(initial=0.0) > -LARGEST_EXPONENT:
        np.exp(likelihood, out=likelihood)
    else:
        likelihood = np.exp(likelihood, where=likelihood > -LARGEST_EXPONENT, out=np.zeros(len(minutes)))
    return dial.Graph(sections.start.view(np.uint64), sections.head, minutes, likelihood, theta)


@dataclass(frozen=True, eq=False)
class Loading:
    """The choice sets of a scenario's demand. They do not depend on θ or on the number of trips."""

    sections: Sections
    batches: list[Batch]
    pairs: Integers  # the scenario's pairs that join two different, known stops
    origin: Integers  # (len(pairs),)
    served: Flags
    threads: int

    def flows(self, minutes: Floats, theta: float, trips: Floats) -> Floats:
        """Section flows when `trips`, one number for each of `pairs`, choose by logit on `minutes`."""
        graph = graph_at(self.sections, minutes, theta)
        return self.added(lambda batch: dial.load(graph, batch, self.origin, trips))

    def response(self, minutes: Floats, theta: float, trips: Floats) -> Callable[[Floats], Floats]:
        """The derivative of `flows`, as a function from a change in minutes to the change in flows."""
        graph = graph_at(self.sections, minutes, theta)
        return lambda change: self.added(lambda batch: dial.respond(graph, batch, self.origin, trips, change))

    def expected(self, minutes: Floats, theta: float, values: Floats) -> Floats:
        """Each pair's expected sum of `values` (kinds, sections); shape (kinds, pairs), NaN if unserved."""
        graph = graph_at(self.sections, minutes, theta)
        out = np.empty((len(values), len(self.pairs)))
        share_out(lambda batch: dial.expect(graph, batch, self.origin, values, out), self.batches, self.threads)
        return out

    def pruned(self, minutes: Floats, margin: float = np.inf) -> "Loading":
        """Without the choices that are closed at these minutes, or that lose `margin` or more against the best."""
        graph = self.sections.start.view(np.uint64), self.sections.head, minutes
        batches = share_out(lambda batch: dial.prune(*graph, batch, self.origin, margin), self.batches, self.threads)
        return replace(self, batches=batches)

    def has_choices_of(self, other: "Loading") -> bool:
        """True only if riders have the same attractive lines and choice sets in both."""

        def arrays(loading: Loading) -> list[Integers]:
            sections = loading.sections
            return [
                sections.options.start,
                sections.options.board,
                *(part for batch in loading.batches for part in batch),
            ]

        mine = arrays(self)
        theirs = arrays(other)
        return len(mine) == len(theirs) and all(map(np.array_equal, mine, theirs))

    def added(self, work: Callable[[Batch], Floats]) -> Floats:
        """The sum of `work` over the batches, always in the same order."""
        parts = share_out(work, self.batches, self.threads) or [np.zeros(len(self.sections))]
        for part in parts[1:]:
            parts[0] += part
        return parts[0]


def build_loading(scenario: Scenario, sections: Sections, threads: int) -> Loading:
    """The choice sets of the scenario's pairs on these sections."""
    demand = scenario.demand
    known = (demand.origin >= 0) & (demand.destination >= 0)
    pairs = np.flatnonzero(known & (demand.origin != demand.destination))
    origin = demand.origin[pairs]
    batches, served = choice_sets(scenario, sections, origin, demand.destination[pairs], threads)
    return Loading(sections, batches, pairs, origin, served, threads)
