"""Pairs of stops on fixed choice sets, whose trips can be varied cheaply."""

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
    """Distinct pairs of different stops, sorted by destination. Riders choose by `minutes`, at first the free ones."""

    def __init__(self, scenario: Scenario, origin: Integers, destination: Integers) -> None:
        ids = scenario.network.stop_ids
        none = np.zeros(len(origin))
        self.origin = origin
        self.destination = destination
        self.theta = scenario.parameters.theta
        self._stops = len(ids)
        demand = Demand(none, np.arange(len(origin)), ids[origin], ids[destination], origin, destination)
        self._result = solve(replace(scenario, demand=demand), _ROUGH)
        self.loading = self._result.loading
        self.minutes = self._result.point.guess

    def settle(self, trips: Floats, progress: Progress | None = None) -> None:
        """Let riders choose by the minutes of the equilibrium of these trips."""
        scenario = self._result.scenario
        scenario = replace(scenario, demand=replace(scenario.demand, row_trips=trips))
        self._result = solve(scenario, _ROUGH, start=self._result, progress=progress)
        self.minutes = self._result.point.guess

    def along(self, by_section: Floats) -> Floats:
        """Each pair's expected sum of a value over the sections of its path; 0 if it has none."""
        expected: Floats = self.loading.expected(self.minutes, self.theta, by_section[None])[0]
        return np.nan_to_num(expected, copy=False)

    def worth(self, weights: Weights) -> Floats:
        """What one trip of each pair adds to a weighted sum of counts: Aᵀλ."""
        worth = self.along(weights.section)
        if weights.origin.any() or weights.destination.any():
            worth += weights.origin[self.origin] + weights.destination[self.destination]
        return worth

    def flows(self, trips: Floats) -> Floats:
        return self.loading.flows(self.minutes, self.theta, trips)

    def counted(self, counts: Counts, trips: Floats, flow: Floats | None = None) -> Floats:
        """The counts that these trips cause: Aq. Pairs with no path must have none. `flow` is theirs, if known."""
        starting = ending = np.zeros(self._stops)
        if counts.at_gates:
            starting, ending = (
                np.bincount(end, trips, self._stops).astype(np.float64) for end in (self.origin, self.destination)
            )
        return counts.modelled(self.loading.sections, self.flows(trips) if flow is None else flow, starting, ending)
