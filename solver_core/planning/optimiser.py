"""The search for frequencies that lower total cost within a fleet.

SLSQP follows the adjoint gradient. Total cost has small jumps and several local minima, so a small network gets
several starts, and the outcome is only ever the best found.
"""

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, minimize

from solver_core.analysis.marginal import cost_slopes
from solver_core.arrays import Floats
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.planning.space import PlanLimits, Space
from solver_core.progress import Progress, between, each
from solver_core.scenario.parameters import whole_number
from solver_core.scenario.scenario import Scenario

STARTS, EVALUATIONS = 8, 50  # a large network gets one start
PATIENCE, GAIN = 12, 1e-6  # a start ends after so many evaluations without gaining this share


@dataclass(frozen=True, eq=False)
class Plan:
    """`after` is a fresh solve at the plan's frequencies, and `before` one at today's."""

    before: Equilibrium = field(repr=False)
    after: Equilibrium = field(repr=False)
    limits: PlanLimits
    within_limits: bool  # false only where whole-minute headways do not fit

    @property
    def frequencies(self) -> dict[str, float]:
        return self.after.scenario.frequencies

    @property
    def total_cost(self) -> float:
        return self.after.total_cost

    @property
    def fleet(self) -> float:
        return self.limits.fleet_of(self.after.scenario)

    @property
    def fleet_before(self) -> float:
        return self.limits.fleet_of(self.before.scenario)


class _Enough(Exception):
    """Ends one start."""


class Planner:
    """A search that can be interrupted: `plan` and `rounded` give the best found so far at any time."""

    def __init__(self, scenario: Scenario, limits: PlanLimits | None = None) -> None:
        self.space = Space(scenario, limits or PlanLimits())
        self._today = np.ones(len(self.space.routes))
        self.best = self.space.fitted(self._today)
        self._least = np.inf
        self.finished = False
        self._nearest: Equilibrium | None = None

    def search(self, starts: int | None = None, progress: Progress | None = None) -> None:
        space = self.space
        random = np.random.default_rng(0)
        count = (1 if space.scenario.large else STARTS) if starts is None else whole_number("starts", starts)
        for start, report in each(range(count if space.routes else 0), progress):
            self._descend(
                space.fitted(np.exp(random.normal(0, 0.6, len(self.best))) if start else self._today, fill=True), report
            )
        self.finished = True

    def plan(self) -> Plan:
        """Never worse than today's frequencies, if those are within the limits."""
        before = solve(self.space.scenario)
        after = solve(self.space.applied(self.best))
        if self.space.allows(self._today) and not (after.converged and after.total_cost < before.total_cost):
            self.best = self._today
            after = before
        return Plan(before, after, self.space.limits, True)

    def rounded(self) -> Plan:
        """The plan with every route that may change at a whole-minute headway."""
        before = self.plan().before
        whole = self.space.rounded(self.best)
        return Plan(before, solve(self.space.applied(whole)), self.space.limits, self.space.allows(whole))

    def _evaluate(self, plan: Floats, progress: Progress | None) -> tuple[float, Floats]:
        """The logarithm of total cost, which stays tame where a line is far too full, and its gradient."""
        large = self.space.scenario.large
        options = SolverOptions(tolerance=1e-2 if large else 1e-6, max_iterations=150 if large else 40)
        result = solve(self.space.applied(plan), options, start=self._nearest, progress=progress)
        if result.usable and result.total_cost < self._least:
            self.best = plan
            self._least = result.total_cost
            self._nearest = result
        cost = result.total_cost or 1.0
        slopes = cost_slopes(result, 1e-2 if large else 1e-6, progress)
        return np.log(cost), self.space.by_route(slopes.by_line("together")) / cost

    def _descend(self, first: Floats, progress: Progress | None) -> None:
        space = self.space
        cost, slope = self._evaluate(first, between(progress, 0, 1 / EVALUATIONS))
        # Waiting goes as 1/frequency, so in these units the curvature is about 1 in every direction.
        share = np.maximum(space.vehicles * first, 1e-6)
        unit = first / np.sqrt(share / share.sum())
        worth = 2 * np.abs(slope * first).sum() or 1.0
        used = 1
        mark = cost
        marked = 1

        def objective(scaled: Floats) -> tuple[float, Floats]:
            nonlocal used, mark, marked
            if np.allclose(scaled * unit, first, rtol=1e-13, atol=0):
                return 0.0, slope * unit / worth
            if used >= EVALUATIONS or used - marked >= PATIENCE or not np.isfinite(scaled).all():
                raise _Enough
            value, gradient = self._evaluate(
                space.fitted(scaled * unit), between(progress, used / EVALUATIONS, (used + 1) / EVALUATIONS)
            )
            used += 1
            mark, marked = (value, used) if value < mark - GAIN else (mark, marked)
            return (value - cost) / worth, gradient * unit / worth

        fleet = LinearConstraint(space.vehicles * unit / share.sum(), ub=space.budget / share.sum())
        bounds = Bounds(space.low / unit, space.high / unit)
        with suppress(_Enough):
            minimize(objective, first / unit, jac=True, method="SLSQP", bounds=bounds, constraints=fleet, tol=1e-9)


def optimise(
    scenario: Scenario, limits: PlanLimits | None = None, *, starts: int | None = None, progress: Progress | None = None
) -> Plan:
    """The best frequencies found within `limits`. `Planner` also gives a rounded plan, and survives being stopped.

    Args:
        scenario: The network as it stands.
        limits: The fleet and the bounds. By default today's fleet.
        starts: How many searches to make. By default 8, or 1 on a large network.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The plan, confirmed by a fresh solve.

    Raises:
        InputError: If no plan fits the limits.
    """
    planner = Planner(scenario, limits)
    planner.search(starts, progress)
    return planner.plan()
