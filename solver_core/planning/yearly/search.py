"""The search for a year's plan, by successive integer programmes as in `planning.runnable`.

It lowers the riders' total cost in a year: Σ each period's cost an hour × its hours a year. One programme picks the
headways of all periods, and then each period is really solved. Periods do not affect each other's riders, so one whose
headways have been solved before is not solved again, in this search or in one that follows it.

When a mix turns out worse than the best so far, the predictions were stretched too far. The next may then differ from
the best in only half as many cells: a trust region.
"""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.analysis.people.fairness import policy_period
from solver_core.arrays import Floats, Integers
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.assignment.solve import solve
from solver_core.errors import InputError
from solver_core.planning.fair.steering import ReachMeter, Steering
from solver_core.planning.mixes import OVERFULL, ROUGH, WORTH_A_CHANGE, Floor, load_over_cap, predicted, responses
from solver_core.planning.year import Year
from solver_core.planning.yearly.binding import shortfall
from solver_core.planning.yearly.limits import YearLimits
from solver_core.planning.yearly.plan import YearPlan, with_plan
from solver_core.planning.yearly.programme import CLOSE, Programme
from solver_core.progress import Progress, between, each
from solver_core.scenario.changes.by_period import SetHeadways
from solver_core.scenario.changes.service import SetHeadway
from solver_core.scenario.project import BASELINE, Alternative, Project

TRIALS = 16  # the mixes that are really solved
TRIALS_ON_A_CITY = 6
MISSES = 3  # the search ends once so many mixes in a row are no better
FEWEST_CELLS = 6  # in which a mix may always differ from the best
GAP = 2e-4  # of the year's total cost: the programme need not look for a smaller gain
GAP_ON_A_SMALL_NETWORK = 1e-6


class _Solved(NamedTuple):
    """What the search keeps of one period's equilibrium."""

    total_cost: float
    converged: bool
    routes: pd.DataFrame  # its `responses`


class _Trial(NamedTuple):
    """A mix that has been solved in every period."""

    mix: Integers
    score: float  # lower is better


class YearPlanner:
    """The search behind `year_plan`, in a form that can be interrupted, and repeated cheaply with other limits.

    Args:
        project: A project with a week.
        limits: What the plan must keep to. By default, today's hours and peak fleet.
        name: The alternative to plan from, or by default the baseline.

    Attributes:
        finished: Whether `search` has run to its end.
        shortfall: As in `YearPlan`. It is known before the search.
        working_on: The period that is being solved, for a progress bar. It is empty between solves.

    Raises:
        InputError: If the project has no week, or no plan can meet the limits. It names the limit that binds.
    """

    def __init__(self, project: Project, limits: YearLimits | None = None, name: str = BASELINE) -> None:
        if not project.week:
            raise InputError("A plan for the year needs a project with a week. For one period, use runnable_plan.")
        self.today = Year(project, name)
        if not self.today.vehicle_hours:
            raise InputError("Nothing runs in this year, so there is nothing to plan. Check its days and its routes.")

        self.working_on = ""
        self._scenarios = project.scenarios(name)
        self._hours = {period.name: project.hours_a_year(period) or 0.0 for period in project.periods}
        self._large = project.scenario(name).large
        self._trials = TRIALS_ON_A_CITY if self._large else TRIALS

        self._before: dict[str, Equilibrium] = {}
        self._solved: dict[tuple[str, tuple[SetHeadway, ...]], _Solved] = {}  # by period and changes
        self._near: dict[str, _Solved] = {}  # by period, the solve that predictions start from
        self._reach_period = policy_period(project)
        self._meter = ReachMeter(self._scenarios[self._reach_period], project.policy)
        self._begin(limits or YearLimits())

    def _begin(self, limits: YearLimits) -> None:
        """Set all that belongs to one search."""
        self.limits = limits
        self.finished = False
        self._programme = Programme(self.today, limits)
        self.shortfall = shortfall(self._programme)
        self._steering = Steering(self._programme.options, self._scenarios, limits, self._reach_period, self._meter)
        must_reach = limits.has_budget and not self.shortfall
        self._least = (1 - CLOSE) * self._programme.budget if must_reach else 0.0
        self._load_cap = limits.max_load or np.inf

        self._tried: list[Integers] = []
        self._trials_made = 0
        self._misses = 0
        self._cells_allowed: int | None = None  # the trust region
        self._best: _Trial | None = None
        self._plan: YearPlan | None = None

    @property
    def gave_up(self) -> bool:
        """Whether it found no mix that keeps the limits for residents, and searches on without one of them."""
        return self._steering.gave_up

    def again(self, limits: YearLimits) -> "YearPlanner":
        """A new search with other limits, such as `limits.protecting(routes, periods)`.

        It shares every solve with this one, and predicts from its best plan, so it makes half as many trials.

        Raises:
            InputError: If no plan can meet the limits.
        """
        other = copy(self)
        if self._best:
            other._trials = (TRIALS_ON_A_CITY if self._large else TRIALS) // 2
        other._begin(limits)
        return other

    def search(self, progress: Progress | None = None) -> None:
        """Try the most promising plans in turn. After an interruption, it goes on where it was.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.
        """
        steps = self._trials + 2  # today's service and the answer are solved too
        self._solve_today(between(progress, 0, 1 / steps))
        for trial, report in each(range(self._trials), between(progress, 1 / steps, 1 - 1 / steps)):
            if trial >= self._trials_made and not self._try_next(report):
                break
        self.plan(between(progress, 1 - 1 / steps, 1))
        self.finished = True

    def plan(self, progress: Progress | None = None) -> YearPlan:
        """The best plan so far, with every period that it changes solved afresh.

        Args:
            progress: Is given the share done now and then, and may raise to stop the work.
        """
        self._solve_today(between(progress, 0, 0.3))
        mix = self._best.mix if self._best else self._choose(None)
        if mix is None:
            raise InputError("No plan was found that meets all these limits together. Loosen one of them.")
        changes = self._changes(mix)
        if self._plan and self._plan.changes == changes:
            return self._plan

        year = with_plan(self.today, changes)
        scenarios = year.project.scenarios(year.name)
        changed = [period for period in scenarios if self._changes_in(period, mix)]
        after = dict(self._before)
        for period, report in each(changed, between(progress, 0.3, 1)):
            self.working_on = period
            after[period] = solve(scenarios[period], progress=report)
        self.working_on = ""
        self._plan = YearPlan(self.today, year, self.limits, changes, self._before, after, self.shortfall)
        return self._plan

    def _solve_today(self, progress: Progress | None) -> None:
        """Solve the periods that are not yet, and take today's service as the plan to beat if the limits allow it."""
        for period, report in each([name for name in self._scenarios if (name, ()) not in self._solved], progress):
            self.working_on = period
            result = solve(self._scenarios[period], progress=between(report, 0, 0.7))
            self._before[period] = result
            routes = responses(result, between(report, 0.7, 1))
            self._solved[period, ()] = _Solved(result.total_cost, result.converged, routes)
        self.working_on = ""
        self._near = self._near or {period: self._solved[period, ()] for period in self._scenarios}

        unchanged = self._programme.todays_mix()
        if not self._tried and unchanged is not None and self._programme.spend(unchanged) >= self._least:
            self._try(unchanged, None)

    def _try_next(self, progress: Progress | None) -> bool:
        """Solve the mix that looks best of those not yet tried. Returns false if the search is over."""
        mix = self._choose(between(progress, 0, 0.2)) if self._misses < MISSES else None
        if mix is None:
            return False
        self._try(mix, between(progress, 0.2, 1))
        self._trials_made += 1
        return True

    def _try(self, mix: Integers, progress: Progress | None) -> None:
        """Solve a mix, and keep it if it is the best so far.

        Its score is the year's total cost as a share of today's, with penalties for overloads and for each change.
        """
        solved = {
            period: self._solve(period, self._changes_in(period, mix), report)
            for period, report in each(list(self._scenarios), progress)
        }
        self.working_on = ""
        score = float(self._change_penalties()[mix].sum())
        for period, its in solved.items():
            cost = its.total_cost * self._weight(period) if its.converged else np.inf
            score += cost + OVERFULL * load_over_cap(its.routes, self._load_cap)

        self._tried.append(mix)
        if self._best is None or score < self._best.score:
            self._best = _Trial(mix, score)
            self._near = solved
            self._misses = 0
        else:
            self._misses += 1
            differing = len(np.setdiff1d(mix, self._best.mix))
            self._cells_allowed = max(differing // 2, FEWEST_CELLS)

    def _solve(self, period: str, changes: tuple[SetHeadway, ...], progress: Progress | None) -> _Solved:
        if (period, changes) not in self._solved:
            self.working_on = period
            scenario = Alternative("Plan", changes).applied(self._scenarios[period])
            result = solve(scenario, ROUGH, start=self._before[period], progress=between(progress, 0, 0.7))
            routes = responses(result, between(progress, 0.7, 1))
            self._solved[period, changes] = _Solved(result.total_cost, result.converged, routes)
        return self._solved[period, changes]

    def _choose(self, progress: Progress | None) -> Integers | None:
        """The untried mix with the best predicted score, or None if there is none."""
        options = self._programme.options
        scores = self._change_penalties() + 1 / options.cell.nunique()  # a mix scores about 1, which GAP is a share of
        for period, own in options.groupby("period"):
            cost, over_cap = predicted(own, self._near[period].routes, self._load_cap)
            scores[own.index] += cost * self._weight(period) + OVERFULL * over_cap

        near = (self._best.mix, self._cells_allowed) if self._best and self._cells_allowed else None
        gap = GAP if self._large else GAP_ON_A_SMALL_NETWORK

        def pick(floors: Sequence[Floor], failed: Sequence[Integers]) -> Integers | None:
            tried = [*self._tried, *failed]
            in_changes = scores / WORTH_A_CHANGE
            return self._programme.best(in_changes, least=self._least, tried=tried, near=near, gap=gap, floors=floors)

        return self._steering.choose(pick, progress, may_give_up=self._best is None)

    def _weight(self, period: str) -> float:
        """What turns a period's cost an hour into a share of today's cost a year."""
        a_year = sum(self._hours[name] * result.total_cost for name, result in self._before.items())
        return self._hours[period] / (a_year or 1)

    def _change_penalties(self) -> Floats:
        """By option, the share of the year's cost that it must save to be worth a change."""
        options = self._programme.options
        shares = {period: self._weight(period) * result.total_cost for period, result in self._before.items()}
        return np.array(WORTH_A_CHANGE * options.changed * options.period.map(shares).clip(lower=0.01))

    def _changes_in(self, period: str, mix: Integers) -> tuple[SetHeadway, ...]:
        rows = self._programme.options.loc[mix]
        rows = rows[rows.changed & (rows.period == period)]
        return tuple(SetHeadway(row.route, row.headway) for row in rows.itertuples())

    def _changes(self, mix: Integers) -> tuple[SetHeadways, ...]:
        rows = self._programme.options.loc[mix]
        by_route = rows[rows.changed].groupby("route")
        return tuple(SetHeadways(route, own.set_index("period").headway.to_dict()) for route, own in by_route)


def year_plan(
    project: Project, limits: YearLimits | None = None, name: str = BASELINE, *, progress: Progress | None = None
) -> YearPlan:
    """Find the headways for every route and period that give riders the least total cost in a year.

    `YearPlanner` is this search in a form that survives being stopped.

    Args:
        project: A project with a week.
        limits: What the plan must keep to. By default, today's hours and peak fleet.
        name: The alternative to plan from, or by default the baseline.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The best plan found, confirmed by fresh solves. It is within the budget, and within 2% of it if any plan is.

    Raises:
        InputError: If the project has no week, or no plan can meet the limits.
    """
    planner = YearPlanner(project, limits, name)
    planner.search(progress)
    return planner.plan()
