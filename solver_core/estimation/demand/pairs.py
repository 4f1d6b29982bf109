"""Pairs of stops whose paths are found once, so that many sets of trips can be tried on them cheaply.

In the terms of `entropy`, this is the matrix A, which is never stored: `counted` is Aq, and `worth` is Aᵀλ.
"""

from dataclasses import replace

import numpy as np

from solver_core.arrays import Floats, Integers, kernel
from solver_core.assignment.choice.loading import Loading
from solver_core.assignment.choice.sets import choice_sets
from solver_core.assignment.costs.sections import build_sections
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.solve import solve
from solver_core.estimation.counts import Counts, Weights
from solver_core.estimation.demand.gathering import gathered, most_destinations, nearest_centres
from solver_core.estimation.demand.shares import Shares
from solver_core.progress import Progress
from solver_core.scenario.demand import Demand
from solver_core.scenario.scenario import Scenario

_ROUGH = SolverOptions(tolerance=0.1, max_iterations=12)
MANY_PAIRS = 1_000_000  # with fewer, their own equilibrium is quick enough however many destinations they have


class Pairs:
    """Distinct pairs of different stops, sorted by destination, with their choice sets.

    Attributes:
        origin: The number of each pair's first stop.
        destination: The number of its last.
        stop_count: How many stops the network has.
        loading: The pairs' choice sets.
        minutes: The sections' minutes by which riders choose. They are the empty network's until `settle` is called.
    """

    def __init__(self, scenario: Scenario, origin: Integers, destination: Integers) -> None:
        self.origin = origin
        self.destination = destination
        self.stop_count = len(scenario.network.stop_ids)
        self.theta = scenario.parameters.theta
        self._shares: Shares | None = None
        self._centre_of: Integers | None = None

        destinations = np.count_nonzero(np.diff(destination)) + 1
        self._gathers = len(origin) > MANY_PAIRS and destinations > most_destinations(build_sections(scenario))
        solved = slice(0 if self._gathers else None)
        self._result = solve(_with_pairs(scenario, origin[solved], destination[solved]), _ROUGH)
        self.minutes = self._result.point.guess
        self.loading = self._result.loading
        if self._gathers:
            self.loading = _loading_of(scenario, self.loading, origin, destination)

    @property
    def shares(self) -> Shares:
        """Riders' choices at the latest `minutes`, rounded for speed."""
        if self._shares is None:
            self._shares = Shares(self.loading, self.minutes, self.theta)
        return self._shares

    def settle(self, trips: Floats, progress: Progress | None = None) -> None:
        """Solve the equilibrium of these trips roughly, and let riders choose by its minutes from here on.

        Only the crowding is wanted, so very many pairs are gathered for it, as the finished estimate's will be.
        """
        scenario = self._result.scenario
        if self._gathers:
            if self._centre_of is None:
                self._centre_of = self.centres(trips)
            origin, destination, trips = gathered(self.origin, self.destination, trips, self._centre_of)
            solved = scenario.demand
            if not (np.array_equal(origin, solved.origin) and np.array_equal(destination, solved.destination)):
                scenario = _with_pairs(scenario, origin, destination)

        self._shares = None
        demand = replace(scenario.demand, row_trips=trips)
        self._result = solve(replace(scenario, demand=demand), _ROUGH, start=self._result, progress=progress)
        self.minutes = self._result.point.guess

    def has_too_many_destinations(self, trips: Floats) -> bool:
        """Whether these trips end at more stops than solve quickly."""
        return bool(np.count_nonzero(self._arrivals(trips)) > most_destinations(self.loading.sections))

    def centres(self, trips: Floats) -> Integers:
        """For each stop, the centre at which to gather those of these trips that end there."""
        sections = self.loading.sections
        minutes = self.along(sections.free_minutes)
        arrivals = self._arrivals(trips)
        return nearest_centres(self.origin, self.destination, minutes, arrivals, most_destinations(sections))

    def _arrivals(self, trips: Floats) -> Floats:
        return _by_stop(self.destination, trips, self.stop_count)

    def along(self, by_section: Floats) -> Floats:
        """Each pair's expected sum of a value over the sections of its path, by the `shares`; 0 if it has no path."""
        return self.shares.along(by_section)

    def worth(self, weights: Weights) -> Floats:
        """What one trip of each pair adds to a weighted sum of counts."""
        worth = self.along(weights.section)
        if weights.origin.any() or weights.destination.any():
            worth += weights.origin[self.origin]
            worth += weights.destination[self.destination]
        return worth

    def flows(self, trips: Floats) -> Floats:
        """The riders on each section, given the trips of each pair. No share is rounded."""
        return self.loading.flows(self.minutes, self.theta, trips)

    def counted(self, counts: Counts, trips: Floats, flow: Floats | None = None) -> Floats:
        """The figure that these trips would give each count.

        Args:
            counts: What is counted.
            trips: By pair. A pair with no path must have none.
            flow: The `flows` of these trips, if they are known already.
        """
        if flow is None:
            flow = self.flows(trips)

        if counts.at_gates:
            starting = _by_stop(self.origin, trips, self.stop_count)
            ending = self._arrivals(trips)
        else:  # no count would read them, so they are not worth adding up
            starting = np.zeros(self.stop_count)
            ending = np.zeros(self.stop_count)
        return counts.modelled(self.loading.sections, flow, starting, ending)


def _with_pairs(scenario: Scenario, origin: Integers, destination: Integers) -> Scenario:
    """The scenario with these pairs as its demand, and no trips yet."""
    stop_ids = scenario.network.stop_ids
    no_trips = Demand(
        row_trips=np.zeros(len(origin)),
        row_pair=np.arange(len(origin)),
        origin_ids=stop_ids[origin],
        destination_ids=stop_ids[destination],
        origin=origin.astype(np.int64),
        destination=destination.astype(np.int64),
    )
    return replace(scenario, demand=no_trips)


def _loading_of(scenario: Scenario, empty: Loading, origin: Integers, destination: Integers) -> Loading:
    """The choice sets of pairs that are too many to hold as a scenario's demand, on the sections of `empty`."""
    ends = origin.astype(np.int64), destination.astype(np.int64)
    batches, served = choice_sets(scenario, empty.sections, *ends, empty.threads)
    in_no_demand = np.broadcast_to(-1, len(origin))
    return replace(empty, batches=batches, pairs=in_no_demand, origin=origin, served=served)


@kernel
def _by_stop(stop: Integers, trips: Floats, stop_count: int) -> Floats:
    """The trips added up by stop. `bincount` would first copy the stops into wider integers."""
    totals = np.zeros(stop_count)
    for pair in range(len(stop)):
        totals[stop[pair]] += trips[pair]
    return totals
