"""Plans that can be run: clock-face headways and whole vehicles.

Each route takes today's service or one of HEADWAYS. Waiting and crowding both go as the headway, so a route's marginal
cost predicts what each of its options would do, and an integer programme picks the best mix within the limits. That
plan is then really solved. The search repeats from the best plan so far, never trying one twice.
"""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, milp

from solver_core.analysis.marginal import cost_slopes
from solver_core.arrays import Floats, Integers
from solver_core.assignment.methods.options import SolverOptions
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.notices import Notice
from solver_core.planning.allowances import SLACK, RunnableLimits, budgets, options_of
from solver_core.planning.doubts import doubts_about
from solver_core.planning.operations import operations, route_table
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.service import SetHeadway
from solver_core.scenario.project import Alternative, Costs
from solver_core.scenario.scenario import Scenario

TRIALS = 16
TRIALS_ON_A_CITY = 8
WORTH_A_CHANGE = 1e-4  # of total cost: a route stays as it is for less
OVERFULL = 10.0  # times total cost, for each unit of load over the cap
_OPTIONS = SolverOptions(tolerance=1e-3, max_iterations=150)


@dataclass(frozen=True, eq=False)
class RunnablePlan:
    """`after` is a fresh solve of the plan, and `before` one of today's service.

    Attributes:
        changes: What makes today's scenario into the plan's, ready for `Project.with_alternative`.
        table: A row for each change, the largest gain for riders first: `route`, `headway_before`, `headway`, and its
            change in `vehicles`, `vehicle_hours` and `total_cost`. The last is from a solve of that change alone, so
            the rows need not add up to the plan's.
        within_limits: False if no plan was found that keeps every segment under the cap.
    """

    before: Equilibrium = field(repr=False)
    after: Equilibrium = field(repr=False)
    limits: RunnableLimits
    changes: tuple[SetHeadway, ...]
    table: pd.DataFrame = field(repr=False)
    within_limits: bool

    @property
    def total_cost(self) -> float:
        return self.after.total_cost

    @property
    def routes(self) -> pd.DataFrame:
        """The plan's `operations`."""
        return operations(self.after.scenario, Costs(self.limits.layover))

    @property
    def vehicles(self) -> int:
        return int(self.routes.vehicles.sum())

    @property
    def headways(self) -> dict[str, float]:
        """Minutes, for every route that runs."""
        return dict(self.routes.set_index("route").headway.dropna().round(9).items())

    @property
    def doubts(self) -> dict[Notice, list[str]]:
        """Changes that the model may misjudge: a caution of each kind, with all the routes to lock to avoid it.

        The kinds are "one_way_routes" and "odd_sized_vehicles". In a caution's data, `routes` are those that this
        plan changes, and `all_routes` those to lock.
        """
        return doubts_about(self.before.scenario, [change.route for change in self.changes])


class RunnablePlanner:
    """A search that can be interrupted: `plan` gives the best found so far at any time.

    Raises InputError if the limits name an unknown route, or no plan can meet them.
    """

    def __init__(self, scenario: Scenario, limits: RunnableLimits | None = None) -> None:
        self.scenario = scenario
        self.limits = limits or RunnableLimits()
        self.finished = False
        self._options = options_of(scenario, self.limits)
        self._budgets = budgets(scenario, self._options, self.limits)
        self._today = solve(scenario)
        self._tried: list[Integers] = []
        self._best: tuple[float, Integers, Equilibrium] | None = None  # its score, its options and its equilibrium
        self._predicted = np.zeros(0)
        self._plan: RunnablePlan | None = None

    def search(self, progress: Progress | None = None) -> None:
        """Do the work. `progress` is given the share done now and then, and may raise to stop it."""
        trials = TRIALS_ON_A_CITY if self.scenario.large else TRIALS
        for _, report in each(range(trials), between(progress, 0, 0.5)):
            if not self._try_next(report):
                break
        self.plan(between(progress, 0.5, 1))
        self.finished = True

    def plan(self, progress: Progress | None = None) -> RunnablePlan:
        """The best so far. It is never worse than today's service, if that is within the limits."""
        if self._best is None:
            self._try_next(progress)
        assert self._best is not None
        changes = self._changes(self._best[1])
        if self._plan and set(self._plan.changes) == set(changes):
            return self._plan

        before = self._today
        after = solve(Alternative("Plan", changes).applied(self.scenario))
        today = operations(self.scenario, Costs(self.limits.layover)).set_index("route")
        table = self._options.loc[self._best[1]].query("changed")[["route", "headway", "vehicles", "vehicle_hours"]]
        table.insert(1, "headway_before", today.headway[table.route].to_numpy())
        for column in ("vehicles", "vehicle_hours"):
            table[column] -= today[column][table.route].to_numpy()
        table["total_cost"] = [
            solve(change.applied(self.scenario), _OPTIONS, start=before, progress=report).total_cost - before.total_cost
            for change, report in each(changes, progress)
        ]
        table = table.sort_values("total_cost", ignore_index=True)
        ordered = tuple(SetHeadway(row.route, row.headway) for row in table.itertuples())
        self._plan = RunnablePlan(before, after, self.limits, ordered, table, not self._overfull(after))
        return self._plan

    def _try_next(self, progress: Progress | None) -> bool:
        """Solve the plan that looks best of those not tried. Returns false if none is left."""
        if self._best is None:
            self._predicted = self._prediction(self._today, progress)
            unchanged = np.flatnonzero(~self._options.changed)
            fits = all(self._options[name][unchanged].sum() <= most + SLACK for name, most in self._budgets.items())
            if fits and len(unchanged) == self._options.route.nunique():
                self._best = self._score(self._today, unchanged), unchanged, self._today
                self._tried.append(unchanged)
        if (chosen := self._choose()) is None:
            if self._best is None:
                raise InputError("No plan meets all these limits together. Allow more changes, or more vehicles.")
            return False
        self._tried.append(chosen)
        scenario = Alternative("Plan", self._changes(chosen)).applied(self.scenario)
        result = solve(scenario, _OPTIONS, start=self._best[2] if self._best else self._today, progress=progress)
        if self._best is None or self._score(result, chosen) < self._best[0]:
            self._best = self._score(result, chosen), chosen, result
            self._predicted = self._prediction(result, progress)
        return True

    def _changes(self, chosen: Integers) -> tuple[SetHeadway, ...]:
        return tuple(
            SetHeadway(row.route, row.headway) for row in self._options.loc[chosen].itertuples() if row.changed
        )

    def _overfull(self, result: Equilibrium) -> float:
        return float((route_table(result).peak_load_ratio - (self.limits.max_load or np.inf)).clip(lower=0).sum())

    def _score(self, result: Equilibrium, chosen: Integers) -> float:
        """Lower is better; in the units of `_prediction`."""
        cost = result.total_cost / (self._today.total_cost or 1) if result.converged else np.inf
        return float(cost + OVERFULL * self._overfull(result) + WORTH_A_CHANGE * self._options.changed[chosen].sum())

    def _prediction(self, near: Equilibrium, progress: Progress | None) -> Floats:
        """What each option would add to the score, judged from one equilibrium."""
        options = self._options
        scenario = near.scenario
        slopes = cost_slopes(near, 1e-3, progress)
        routes = route_table(near).set_index("route")
        longer = (options.headway / options.route.map(routes.headway)).fillna(1.0)

        def route_slope(side: Literal["more", "fewer"]) -> pd.Series:
            """For each option, its route's slope as a share of today's cost, by its frequency's logarithm."""
            by_line = slopes.by_line(side) * scenario.frequency / (self._today.total_cost or 1)
            return options.route.map(pd.Series(by_line).groupby(scenario.network.routes).sum())

        slope = route_slope("fewer").where(longer > 1, route_slope("more"))  # a cut also thins a through run
        cost = np.where(slope < 0, slope * (1 - longer), slope * (1 / longer - 1))
        overfull = (options.route.map(routes.peak_load_ratio) * longer - (self.limits.max_load or np.inf)).clip(lower=0)
        return np.asarray(cost + OVERFULL * overfull + WORTH_A_CHANGE * options.changed)

    def _choose(self) -> Integers | None:
        """The rows of the options that look best together, one for each route."""
        options = self._options
        routes = self._options.route.nunique()
        constraints = [LinearConstraint(pd.get_dummies(options.route).to_numpy(float).T, 1, 1)]
        for name, most in self._budgets.items():
            constraints.append(LinearConstraint(options[name].to_numpy(float), ub=most))
        for tried in self._tried:
            constraints.append(LinearConstraint(np.isin(options.index, tried).astype(float), ub=routes - 1))
        found = milp(
            self._predicted / WORTH_A_CHANGE,
            integrality=np.ones(len(options)),
            bounds=Bounds(0, 1),
            constraints=constraints,
            options={"mip_rel_gap": 0.002, "node_limit": 2000},
        )
        return None if found.x is None else np.flatnonzero(found.x > 0.5)


def runnable_plan(
    scenario: Scenario, limits: RunnableLimits | None = None, *, progress: Progress | None = None
) -> RunnablePlan:
    """The best plan found with clock-face headways and whole vehicles.

    Args:
        scenario: The network as it stands.
        limits: By default, today's whole vehicles.
        progress: Is given the share done now and then, and may raise to stop the work.

    Raises:
        InputError: If no plan can meet the limits.
    """
    planner = RunnablePlanner(scenario, limits)
    planner.search(progress)
    return planner.plan()
