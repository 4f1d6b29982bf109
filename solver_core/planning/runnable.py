"""Plans that can be run: clock-face headways and whole vehicles.

Each route takes one *option*: today's service or one of HEADWAYS. There are far too many mixes to solve, so the search
is by successive integer programmes:

1. Predict what each option would do to total cost, from its route's marginal cost at the best plan so far. Waiting and
   crowding both go as the headway, so one slope serves for all of a route's options.
2. Let SciPy's `milp` pick the mix that is predicted to be best, within the limits and not yet tried.
3. Really solve that mix, and keep it if it is the best so far.

A plan is held as the row numbers of its options in the table of `options_of`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import LinearConstraint

from solver_core.arrays import Floats, Integers
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.notices import Notice
from solver_core.planning.allowances import SLACK, RunnableLimits, budgets, options_of
from solver_core.planning.doubts import doubts_about
from solver_core.planning.fair.checks import checks_of, unmet
from solver_core.planning.fair.steering import ReachMeter, Steering
from solver_core.planning.mixes import (
    OVERFULL,
    ROUGH,
    WORTH_A_CHANGE,
    Floor,
    best_mix,
    load_over_cap,
    predicted,
    responses,
)
from solver_core.planning.operations import operations, route_table
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.service import SetHeadway
from solver_core.scenario.project import Alternative, Costs
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.scenario import Scenario

TRIALS = 16  # the mixes that are really solved
TRIALS_ON_A_CITY = 8


@dataclass(frozen=True, eq=False)
class RunnablePlan:
    """The best plan with clock-face headways and whole vehicles that a search found.

    Attributes:
        before: A solve of today's service.
        after: A fresh solve of the plan. Its `scenario` is the network with the plan in force.
        limits: What the plan had to keep to.
        changes: What makes today's scenario into the plan's, ready for `Project.with_alternative`.
        table: A row for each change, the largest gain for riders first: `route`, `headway_before`, `headway`, and its
            change in `vehicles`, `vehicle_hours` and `total_cost`. The last is from a solve of that change alone, so
            the rows need not add up to the plan's.
        within_limits: False if no plan was found that keeps every segment under `limits.max_load`, or that passes its
            `checks`.
        checks: For each limit for residents, what a real computation finds. In its data, `met` says whether it is kept.
    """

    before: Equilibrium = field(repr=False)
    after: Equilibrium = field(repr=False)
    limits: RunnableLimits
    changes: tuple[SetHeadway, ...]
    table: pd.DataFrame = field(repr=False)
    within_limits: bool
    checks: tuple[Notice, ...] = ()

    @property
    def overfull(self) -> bool:
        """Whether a segment is fuller than `limits.max_load`."""
        return bool(load_over_cap(route_table(self.after), self.limits.max_load or np.inf))

    @property
    def total_cost(self) -> float:
        """The total cost an hour under the plan."""
        return self.after.total_cost

    @property
    def routes(self) -> pd.DataFrame:
        """The table of `operations` under the plan: a row for every route, changed or not."""
        return operations(self.after.scenario, Costs(self.limits.layover))

    @property
    def vehicles(self) -> int:
        """The whole vehicles that the plan needs."""
        return int(self.routes.vehicles.sum())

    @property
    def headways(self) -> dict[str, float]:
        """The plan's headway in minutes, for every route that runs."""
        running = self.routes.set_index("route").headway.dropna()
        return dict(running.round(9).items())

    @property
    def doubts(self) -> dict[Notice, list[str]]:
        """Changes that the model may misjudge: a caution of each kind, with all the routes to lock to avoid it.

        The kinds are "one_way_routes" and "odd_sized_vehicles". In a caution's data, `routes` are those that this
        plan changes, and `all_routes` those to lock.
        """
        return doubts_about(self.before.scenario, [change.route for change in self.changes])


class _Trial(NamedTuple):
    """A plan that has been solved."""

    chosen: Integers  # the row of each route's option
    result: Equilibrium
    score: float  # lower is better


class RunnablePlanner:
    """The search behind `runnable_plan`, in a form that can be interrupted.

    `plan` gives the best found so far at any time.

    Args:
        scenario: The network as it stands.
        limits: What the plan must keep to. By default, today's whole vehicles.
        policy: How reach is measured for `limits.fair_to`. By default it is jobs within 45 minutes.

    Attributes:
        finished: Whether `search` has run to its end.

    Raises:
        InputError: If the limits name an unknown route, or no plan can meet them.
    """

    def __init__(self, scenario: Scenario, limits: RunnableLimits | None = None, policy: Policy | None = None) -> None:
        self.scenario = scenario
        self.limits = limits or RunnableLimits()
        self.finished = False

        self._options = options_of(scenario, self.limits)
        self._budgets = budgets(scenario, self._options, self.limits)
        self._load_cap = self.limits.max_load or np.inf
        self._policy = policy or Policy()
        meter = ReachMeter(scenario, self._policy)
        self._steering = Steering(self._options.assign(period=""), {"": scenario}, self.limits, "", meter)
        self._today = solve(scenario)
        self._cost_today = self._today.total_cost or 1  # the unit of scores

        self._tried: list[Integers] = []
        self._best: _Trial | None = None
        self._predicted = np.zeros(0)  # by option, what it would add to the score
        self._plan: RunnablePlan | None = None  # the last that `plan` gave, since making one takes many solves

    def search(self, progress: Progress | None = None) -> None:
        """Try the most promising plans in turn.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.

        Raises:
            InputError: If no plan meets all the limits together.
        """
        trials = TRIALS_ON_A_CITY if self.scenario.large else TRIALS
        for _, report in each(range(trials), between(progress, 0, 0.5)):
            found_another = self._try_next(report)
            if not found_another:
                break
        self.plan(between(progress, 0.5, 1))  # made now, so that its solves count towards the progress
        self.finished = True

    def plan(self, progress: Progress | None = None) -> RunnablePlan:
        """The best plan so far. It is never worse than today's service, if that is within the limits.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.

        Raises:
            InputError: If no plan meets all the limits together.
        """
        if self._best is None:
            self._try_next(progress)
        assert self._best is not None
        chosen = self._best.chosen
        if self._plan and set(self._plan.changes) == set(self._changes(chosen)):
            return self._plan

        after = solve(self._scenario_with(chosen))
        table = self._table_of_changes(chosen, progress)
        checks = checks_of({"": self.scenario}, {"": self._scenario_with(chosen)}, self.limits, self._policy, "")
        self._plan = RunnablePlan(
            before=self._today,
            after=after,
            limits=self.limits,
            changes=tuple(SetHeadway(row.route, row.headway) for row in table.itertuples()),
            table=table,
            within_limits=not self._load_over_cap(after) and not unmet(checks),
            checks=checks,
        )
        return self._plan

    def _try_next(self, progress: Progress | None) -> bool:
        """Solve the plan that looks best of those not yet tried. Returns false if none is left."""
        if self._best is None:
            self._begin_from_today(progress)

        chosen = self._choose(progress)
        if chosen is None:
            if self._best is None:
                raise InputError("No plan meets all these limits together. Allow more changes, or more vehicles.")
            return False

        self._tried.append(chosen)
        nearby = self._best.result if self._best else self._today
        result = solve(self._scenario_with(chosen), ROUGH, start=nearby, progress=progress)
        trial = self._scored(chosen, result)
        if self._best is None or trial.score < self._best.score:
            self._best = trial
            self._predicted = self._prediction(result, progress)
        return True

    def _begin_from_today(self, progress: Progress | None) -> None:
        """Make the first prediction, and take today's service as the plan to beat if the limits allow it."""
        self._predicted = self._prediction(self._today, progress)

        options = self._options
        unchanged = np.flatnonzero(~options.changed)
        every_route_may_stay = len(unchanged) == options.route.nunique()
        affordable = all(options[column][unchanged].sum() <= most + SLACK for column, most in self._budgets.items())
        if every_route_may_stay and affordable:
            self._best = self._scored(unchanged, self._today)
            self._tried.append(unchanged)

    def _scored(self, chosen: Integers, result: Equilibrium) -> _Trial:
        """A plan's score is its total cost as a share of today's, with penalties for overloads and for each change."""
        cost = result.total_cost / self._cost_today if result.converged else np.inf
        changes = self._options.changed[chosen].sum()
        score = cost + OVERFULL * self._load_over_cap(result) + WORTH_A_CHANGE * changes
        return _Trial(chosen, result, float(score))

    def _load_over_cap(self, result: Equilibrium) -> float:
        return load_over_cap(route_table(result), self._load_cap)

    def _prediction(self, near: Equilibrium, progress: Progress | None) -> Floats:
        """What each option would add to the score, judged from the equilibrium of one plan."""
        cost, over_cap = predicted(self._options, responses(near, progress), self._load_cap)
        return np.asarray(cost / self._cost_today + OVERFULL * over_cap + WORTH_A_CHANGE * self._options.changed)

    def _choose(self, progress: Progress | None) -> Integers | None:
        """The untried plan with the best predicted score, or None if there is none within the budgets."""
        options = self._options
        within = [LinearConstraint(options[column].to_numpy(float), ub=most) for column, most in self._budgets.items()]
        scores = self._predicted / WORTH_A_CHANGE  # so that the smallest gain that matters is 1

        def pick(floors: Sequence[Floor], failed: Sequence[Integers]) -> Integers | None:
            return best_mix(scores, options.route, within, [*self._tried, *failed], floors=floors)

        return self._steering.choose(pick, progress, may_give_up=self._best is None)

    def _changes(self, chosen: Integers) -> tuple[SetHeadway, ...]:
        rows = self._options.loc[chosen].itertuples()
        return tuple(SetHeadway(row.route, row.headway) for row in rows if row.changed)

    def _scenario_with(self, chosen: Integers) -> Scenario:
        return Alternative("Plan", self._changes(chosen)).applied(self.scenario)

    def _table_of_changes(self, chosen: Integers, progress: Progress | None) -> pd.DataFrame:
        """The `table` of a RunnablePlan. It takes one solve for each change."""
        today = operations(self.scenario, Costs(self.limits.layover)).set_index("route")
        table = self._options.loc[chosen].query("changed")[["route", "headway", "vehicles", "vehicle_hours"]]
        table.insert(1, "headway_before", today.headway[table.route].to_numpy())
        for column in ("vehicles", "vehicle_hours"):
            table[column] -= today[column][table.route].to_numpy()

        cost_changes = []
        for change, report in each(self._changes(chosen), progress):
            alone = solve(change.applied(self.scenario), ROUGH, start=self._today, progress=report)
            cost_changes.append(alone.total_cost - self._today.total_cost)
        table["total_cost"] = cost_changes
        return table.sort_values("total_cost", ignore_index=True)


def runnable_plan(
    scenario: Scenario,
    limits: RunnableLimits | None = None,
    *,
    policy: Policy | None = None,
    progress: Progress | None = None,
) -> RunnablePlan:
    """Find the plan with the least total cost that has clock-face headways and whole vehicles.

    `RunnablePlanner` is this search in a form that survives being stopped.

    Args:
        scenario: The network as it stands.
        limits: What the plan must keep to. By default, today's whole vehicles.
        policy: How reach is measured for `limits.fair_to`. By default it is jobs within 45 minutes.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The best plan found, confirmed by a fresh solve.

    Raises:
        InputError: If no plan can meet the limits.

    Examples:
        >>> import sample_networks
        >>> plan = runnable_plan(sample_networks.load("paradox-2"), RunnableLimits(most_changes=1))
        >>> [change.described(plan.before.scenario) for change in plan.changes]
        ['L5: every 60 → 10 minutes']
    """
    planner = RunnablePlanner(scenario, limits, policy)
    planner.search(progress)
    return planner.plan()
