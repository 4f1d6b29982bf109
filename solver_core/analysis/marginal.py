"""The derivative of total cost by every line's frequency, from one adjoint solve.

At equilibrium g = c(v(g), f), and total cost is v·g. With D = ∂v/∂g, which is symmetric, and C = ∂c/∂v,

    (I − D·Cᵀ) λ = v + D·g        d(total cost)/df = λ · ∂c/∂f.

A frequency enters c through the wait and the mean ride, the capacity, and the split of riders among common lines.
Attractive lines and efficient paths are held fixed.

That gives a slope for each working: a line alone, or a through run. A run has as many vehicles as the least that its
lines offer it, so where two offer the same, as in a timetable they do, total cost has a kink. One more vehicle on
either line runs alone, and one fewer thins the run. `Slopes` gives both sides.
"""

from dataclasses import dataclass
from itertools import count
from typing import Literal

import numpy as np

from solver_core.arrays import Floats
from solver_core.assignment.costs.listing import LEAST_MINUTES
from solver_core.assignment.methods.linear import solve_linear
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress
from solver_core.scenario.scenario import Scenario

TIED = 1e-9  # offers to a run that differ by less than this share are the same


@dataclass(frozen=True, eq=False)
class Slopes:
    """The change in total cost for one more vehicle an hour on each working, and whether its solve converged."""

    scenario: Scenario
    by_working: Floats
    converged: bool

    def by_line(self, side: Literal["more", "fewer", "together"]) -> Floats:
        """d(total cost)/df for each line; 0 if it is closed.

        `side` matters only where a run's lines offer it the same: the slope as one of them gets "more" vehicles, as it
        gets "fewer", or its equal part of the slope as they all move "together".
        """
        frequency = self.scenario.frequency
        slopes = np.array(self.by_working[: len(frequency)])
        for run, slope in zip(self.scenario.network.runs, self.by_working[len(frequency) :], strict=True):
            lines = list(run.lines)
            offers = run.offers(frequency)
            if not offers.all():
                continue
            joining = slope - self.by_working[lines].sum()  # of one vehicle that runs through, for one alone on each
            binding = offers <= offers.min() * (1 + TIED)
            part = {"more": float(binding.sum() == 1), "fewer": 1.0, "together": 1 / binding.sum()}[side]
            slopes[lines] += part * binding * np.array(run.shares) * joining
        return slopes


def marginal_costs(
    result: Equilibrium, tolerance: float = 1e-7, progress: Progress | None = None
) -> tuple[Floats, bool]:
    """The change in total cost for one more vehicle an hour, by line (0 if closed), and whether the solve converged."""
    slopes = cost_slopes(result, tolerance, progress)
    return slopes.by_line("more"), slopes.converged


def cost_slopes(result: Equilibrium, tolerance: float = 1e-7, progress: Progress | None = None) -> Slopes:
    """The slopes at an equilibrium, with the adjoint system solved to `tolerance`."""
    scenario = result.scenario
    loading = result.loading
    crowding = result.crowding
    point = result.point
    workings = scenario.network.workings
    parameters = scenario.parameters
    sections = loading.sections
    if not len(sections.options.board):
        return Slopes(scenario, np.zeros(len(workings)), True)
    respond = loading.response(point.guess, parameters.theta, scenario.demand.trips[loading.pairs])
    slope = crowding.slope(point.loads, point.flow)
    passes = count()

    def multiply(vector: Floats) -> Floats:
        if progress:
            progress(1 - 0.9 ** next(passes))
        return vector - respond(crowding.transposed(slope * vector).by_section)

    adjoint, converged = solve_linear(multiply, point.flow + respond(point.minutes), tolerance)
    section = sections.options.section
    line = workings.calls.line[sections.options.board]
    vehicles = sections.frequency[section]
    free = sections.free_minutes[section]
    quicker = (free > LEAST_MINUTES) * (sections.options.minutes - (free - parameters.boarding_penalty)) / vehicles
    roomier = (slope * crowding.fullness(point.flow))[section] * workings.places[line] / sections.capacity[section]
    burden = crowding.transposed(slope * adjoint).by_option
    usual = np.bincount(section, sections.options.share * burden, len(sections))[section]
    by_option = adjoint[section] * (quicker - roomier) + point.flow[section] * (burden - usual) / vehicles
    by_working = np.bincount(line, by_option, len(workings)).astype(np.float64)
    return Slopes(scenario, parameters.value_of_time * by_working, converged)
