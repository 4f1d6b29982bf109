"""Pairs of stops whose paths are found once, so that many sets of trips can be tried on them cheaply.

In the terms of `entropy`, this is the matrix A, which is never stored: `counted` is Aq, and `worth` is Aᵀλ.
"""

from dataclasses import replace

import numpy as np

from solver_core.arrays import Floats, Integers
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.solve import solve
from solver_core.estimation.counts import Counts, Weights
from solver_core.progress import Progress
from solver_core.scenario.demand import Demand
from solver_core.scenario.scenario import Scenario

_ROUGH = SolverOptions(tolerance=0.1, max_iterations=12)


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
        stop_ids = scenario.network.stop_ids
        self.origin = origin
        self.destination = destination
        self.stop_count = len(stop_ids)
        self.theta = scenario.parameters.theta

        no_trips = Demand(
            row_trips=np.zeros(len(origin)),
            row_pair=np.arange(len(origin)),
            origin_ids=stop_ids[origin],
            destination_ids=stop_ids[destination],
            origin=origin,
            destination=destination,
        )
        self._result = solve(replace(scenario, demand=no_trips), _ROUGH)
        self.loading = self._result.loading
        self.minutes = self._result.point.guess

    def settle(self, trips: Floats, progress: Progress | None = None) -> None:
        """Solve the equilibrium of these trips roughly, and let riders choose by its minutes from here on."""
        scenario = self._result.scenario
        demand = replace(scenario.demand, row_trips=trips)
        self._result = solve(replace(scenario, demand=demand), _ROUGH, start=self._result, progress=progress)
        self.minutes = self._result.point.guess

    def along(self, by_section: Floats) -> Floats:
        """Each pair's expected sum of a value over the sections of its path; 0 if it has no path."""
        expected: Floats = self.loading.expected(self.minutes, self.theta, by_section[None])[0]
        return np.nan_to_num(expected, copy=False)

    def worth(self, weights: Weights) -> Floats:
        """What one trip of each pair adds to a weighted sum of counts."""
        worth = self.along(weights.section)
        if weights.origin.any() or weights.destination.any():
            worth += weights.origin[self.origin] + weights.destination[self.destination]
        return worth

    def flows(self, trips: Floats) -> Floats:
        """The riders on each section, given the trips of each pair."""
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
            starting = np.bincount(self.origin, trips, self.stop_count).astype(np.float64)
            ending = np.bincount(self.destination, trips, self.stop_count).astype(np.float64)
        else:  # no count would read them, so they are not worth adding up
            starting = np.zeros(self.stop_count)
            ending = np.zeros(self.stop_count)
        return counts.modelled(self.loading.sections, flow, starting, ending)
