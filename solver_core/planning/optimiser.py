"""The search for the ideal frequencies: those with the least total cost within a fleet.

Frequencies may take any value here; `runnable` finds plans with clock-face headways. The method is SciPy's SLSQP
(sequential least-squares quadratic programming), given the exact gradient from `analysis.marginal`. Total cost has
small jumps and several local minima, so a small network is searched from several starts, and the outcome is only ever
the best found.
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

STARTS = 8  # on a small network; a large one gets one
START_SPREAD = 0.6  # the standard deviation of the logarithms of a random start's multipliers
EVALUATIONS = 50  # the most solves that one start may use
PATIENCE = 12  # a start ends after so many solves in a row that gain less than LEAST_GAIN
LEAST_GAIN = 1e-6  # as a share of total cost

_ON_A_SMALL_NETWORK = SolverOptions(tolerance=1e-6, max_iterations=40)
_ON_A_CITY = SolverOptions(tolerance=1e-2, max_iterations=150)


@dataclass(frozen=True, eq=False)
class Plan:
    """The best frequencies that a search found.

    Attributes:
        before: A fresh solve at today's frequencies.
        after: A fresh solve at the plan's. Its `scenario` is the network with the plan in force.
        limits: What the plan had to keep to.
        within_limits: False only for a rounded plan whose whole-minute headways do not fit the limits.
    """

    before: Equilibrium = field(repr=False)
    after: Equilibrium = field(repr=False)
    limits: PlanLimits
    within_limits: bool

    @property
    def frequencies(self) -> dict[str, float]:
        """The plan's vehicles an hour, by line id."""
        return self.after.scenario.frequencies

    @property
    def total_cost(self) -> float:
        """The total cost an hour under the plan."""
        return self.after.total_cost

    @property
    def fleet(self) -> float:
        """The vehicles that the plan keeps busy, with layover and not rounded."""
        return self.limits.fleet_of(self.after.scenario)

    @property
    def fleet_before(self) -> float:
        """The vehicles that today's service keeps busy, counted as for `fleet`."""
        return self.limits.fleet_of(self.before.scenario)


class _Enough(Exception):
    """Ends one start from inside its objective, which SLSQP offers no other way to do."""


class Planner:
    """The search behind `optimise`, in a form that can be interrupted.

    `plan` and `rounded` give the best found so far at any time.

    Args:
        scenario: The network as it stands.
        limits: The fleet and the bounds. By default today's fleet.

    Attributes:
        space: The plans that the limits allow.
        best: The best plan so far, as a multiple of today's frequency for each of `space.routes`.
        finished: Whether `search` has run to its end.

    Raises:
        InputError: If no plan fits the limits.
    """

    def __init__(self, scenario: Scenario, limits: PlanLimits | None = None) -> None:
        self.space = Space(scenario, limits or PlanLimits())
        self._today = np.ones(len(self.space.routes))
        self.best = self.space.fitted(self._today)
        self.finished = False
        self._least_cost = np.inf
        self._best_result: Equilibrium | None = None  # from which each solve starts

    def search(self, starts: int | None = None, progress: Progress | None = None) -> None:
        """Descend from today's frequencies, and then from seeded random ones.

        Args:
            starts: How many descents to make. By default 8, or 1 on a large network.
            progress: Is given the share done now and then, and may raise to stop the work.
        """
        space = self.space
        if starts is None:
            starts = 1 if space.scenario.large else STARTS
        starts = whole_number("starts", starts)
        if not space.routes:  # everything is locked or closed
            starts = 0

        random = np.random.default_rng(0)
        for start, report in each(range(starts), progress):
            first = self._today
            if start > 0:
                first = np.exp(random.normal(0, START_SPREAD, len(space.routes)))
            self._descend(space.fitted(first, fill=True), report)
        self.finished = True

    def plan(self) -> Plan:
        """The best plan so far. It is never worse than today's frequencies, if those are within the limits."""
        before = solve(self.space.scenario)
        after = solve(self.space.applied(self.best))
        improves = after.converged and after.total_cost < before.total_cost
        if self.space.allows(self._today) and not improves:
            self.best = self._today
            after = before
        return Plan(before, after, self.space.limits, within_limits=True)

    def rounded(self) -> Plan:
        """The best plan so far, with every route that may change at a whole-minute headway."""
        before = self.plan().before
        whole = self.space.rounded(self.best)
        after = solve(self.space.applied(whole))
        return Plan(before, after, self.space.limits, within_limits=self.space.allows(whole))

    def _evaluate(self, plan: Floats, progress: Progress | None) -> tuple[float, Floats]:
        """Solve a plan, and keep it if it is the best yet.

        Returns:
            The logarithm of its total cost, which stays tame where a line is far too full, and the gradient of that.
        """
        options = _ON_A_CITY if self.space.scenario.large else _ON_A_SMALL_NETWORK
        result = solve(self.space.applied(plan), options, start=self._best_result, progress=progress)
        if result.usable and result.total_cost < self._least_cost:
            self.best = plan
            self._least_cost = result.total_cost
            self._best_result = result

        cost = result.total_cost or 1.0
        slope_by_line = cost_slopes(result, options.tolerance, progress).by_line("together")
        return np.log(cost), self.space.by_route(slope_by_line) / cost

    def _descend(self, first: Floats, progress: Progress | None) -> None:
        """Run SLSQP from the plan `first`. Its answer is not needed, since `_evaluate` keeps the best plan seen."""
        space = self.space
        first_value, first_gradient = self._evaluate(first, between(progress, 0, 1 / EVALUATIONS))

        # SLSQP begins by assuming a curvature of 1 in every direction. Waiting goes as 1 / frequency, so that is about
        # true once multipliers are measured in `plan_unit` and the objective in `value_unit`.
        route_vehicles = np.maximum(space.vehicles * first, 1e-6)
        fleet = route_vehicles.sum()
        plan_unit = first / np.sqrt(route_vehicles / fleet)
        value_unit = 2 * np.abs(first_gradient * first).sum() or 1.0

        evaluations = 1
        value_to_beat = first_value
        last_gain_at = 1

        def objective(scaled: Floats) -> tuple[float, Floats]:
            nonlocal evaluations, value_to_beat, last_gain_at
            plan = scaled * plan_unit
            if np.allclose(plan, first, rtol=1e-13, atol=0):  # solved already
                return 0.0, first_gradient * plan_unit / value_unit

            stalled = evaluations - last_gain_at >= PATIENCE
            if evaluations >= EVALUATIONS or stalled or not np.isfinite(scaled).all():
                raise _Enough

            report = between(progress, evaluations / EVALUATIONS, (evaluations + 1) / EVALUATIONS)
            value, gradient = self._evaluate(space.fitted(plan), report)
            evaluations += 1
            if value < value_to_beat - LEAST_GAIN:
                value_to_beat = value
                last_gain_at = evaluations
            return (value - first_value) / value_unit, gradient * plan_unit / value_unit

        within_fleet = LinearConstraint(space.vehicles * plan_unit / fleet, ub=space.budget / fleet)
        bounds = Bounds(space.low / plan_unit, space.high / plan_unit)
        start = first / plan_unit
        with suppress(_Enough):
            minimize(objective, start, jac=True, method="SLSQP", bounds=bounds, constraints=within_fleet, tol=1e-9)


def optimise(
    scenario: Scenario, limits: PlanLimits | None = None, *, starts: int | None = None, progress: Progress | None = None
) -> Plan:
    """Find the frequencies with the least total cost that the limits allow.

    A route's lines move in proportion, and frequencies may take any value. `runnable_plan` keeps to clock-face headways
    and whole vehicles instead. `Planner` is this search in a form that survives being stopped.

    Args:
        scenario: The network as it stands.
        limits: The fleet and the bounds. By default today's fleet.
        starts: How many searches to make. By default 8, or 1 on a large network.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The best plan found, confirmed by a fresh solve.

    Raises:
        InputError: If no plan fits the limits.

    Examples:
        >>> import sample_networks
        >>> plan = optimise(sample_networks.load("paradox-2"), PlanLimits(fleet=7), starts=1)
        >>> round(plan.fleet, 2), plan.total_cost < plan.before.total_cost
        (7.0, True)
    """
    planner = Planner(scenario, limits)
    planner.search(starts, progress)
    return planner.plan()
