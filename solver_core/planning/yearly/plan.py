"""The answer of a search for a year's plan."""

from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from solver_core.analysis.comparison.yearly.summary import Summary
from solver_core.analysis.comparison.yearly.table import YearTable
from solver_core.analysis.people.fairness import policy_period
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.errors import listing
from solver_core.notices import Notice
from solver_core.planning.allowances import SLACK
from solver_core.planning.doubts import doubts_over_week
from solver_core.planning.fair.checks import checks_of, unmet
from solver_core.planning.mixes import load_over_cap
from solver_core.planning.operations import route_table
from solver_core.planning.year import Year
from solver_core.planning.yearly.limits import YearLimits
from solver_core.scenario.changes.by_period import SetHeadways
from solver_core.scenario.project import BASELINE, Alternative


@dataclass(frozen=True, eq=False)
class YearPlan:
    """The best headways for every route and period that a search found.

    Attributes:
        today: The figures of the service that was planned from.
        year: Those of the plan. Its `project` has the plan as one more alternative, called `year.name`.
        limits: What the plan had to keep to.
        changes: One for each route that changes, with the periods in which it does.
        before: By period, a solve of today's service.
        after: By period, a fresh solve of the plan.
        shortfall: If the limits keep every plan more than 2% under the budget, which of them binds.
    """

    today: Year = field(repr=False)
    year: Year = field(repr=False)
    limits: YearLimits
    changes: tuple[SetHeadways, ...]
    before: dict[str, Equilibrium] = field(repr=False)
    after: dict[str, Equilibrium] = field(repr=False)
    shortfall: Notice | None = None

    @property
    def total_cost_before(self) -> float:
        """The riders' total cost in a year of today's service."""
        return self._a_year(self.before)

    @property
    def total_cost(self) -> float:
        """The riders' total cost in a year of the plan."""
        return self._a_year(self.after)

    @property
    def headways(self) -> pd.DataFrame:
        """The plan's headways in minutes, with a row for each route and a column for each period. NaN is no service."""
        return _by_route_and_period(self.year)

    @property
    def headways_before(self) -> pd.DataFrame:
        """The same for today's service."""
        return _by_route_and_period(self.today)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each `period` and `route` that changes.

        It has the `headway_before` and `headway`, and the change in `vehicles`, `vehicle_hours_a_year` and
        `cost_a_year`.
        """
        old = self.today.table
        new = self.year.table
        table = new[["route", "period"]].assign(
            headway_before=old.headway,
            headway=new.headway.round(9),
            vehicles=new.vehicles - old.vehicles,
            vehicle_hours_a_year=(new.vehicle_hours - old.vehicle_hours) * new.hours_a_year,
            cost_a_year=(new.money - old.money) * new.hours_a_year,
        )
        changed = {(change.route, period) for change in self.changes for period in change.minutes}
        return table[[cell in changed for cell in zip(table.route, table.period, strict=True)]].reset_index(drop=True)

    @cached_property
    def comparison(self) -> YearTable:
        """Money, vehicles and riders a year, with a column for `today.name` and one for `year.name`."""
        elasticity = self.today.project.costs.elasticity
        old = {period: Summary.of_baseline(result) for period, result in self.before.items()}
        new = {
            period: Summary.of_change(self.before[period], self.after[period], elasticity)
            for period in self.table.period.unique()
        }
        years = {self.today.name: self.today, self.year.name: self.year}
        return YearTable(years, {self.today.name: old, self.year.name: old | new})

    @cached_property
    def overfull(self) -> list[str]:
        """The periods in which a segment is fuller than `limits.max_load`."""
        cap = self.limits.max_load
        return [period for period, result in self.after.items() if cap and load_over_cap(route_table(result), cap)]

    @cached_property
    def checks(self) -> tuple[Notice, ...]:
        """For each limit for residents, what a real computation finds. In its data, `met` says whether it is kept."""
        project = self.today.project
        before = project.scenarios(self.today.name)
        changed = {period for change in self.changes for period in change.minutes}
        after = before | {period: self.year.project.scenarios(self.year.name)[period] for period in changed}
        return checks_of(before, after, self.limits, project.policy, policy_period(project))

    @property
    def within_limits(self) -> bool:
        """False if no plan was found that keeps every segment under `limits.max_load`, or that passes its `checks`."""
        return not self.overfull and not unmet(self.checks)

    @property
    def warnings(self) -> list[Notice]:
        """Where the plan misses its budget, a limit for residents, its cap on loads or a longest headway, and why."""
        warnings = [self.shortfall] if self.shortfall else []
        warnings += unmet(self.checks)
        if self.overfull:
            text = (
                f"No plan was found within the budget and the fleet that keeps every segment under "
                f"{self.limits.max_load:.0%} full. Some are over in {listing(self.overfull, 4)}."
            )
            warnings.append(Notice(text, "over_max_load", max_load=self.limits.max_load, periods=self.overfull))

        table = self.year.table
        too_rare = table[table.headway > table.period.map(self.limits.longest_in).astype(float) + SLACK]
        if len(too_rare):
            routes = too_rare.route.unique().tolist()
            text = (
                "These stay over the longest headway in a period where they run once, are locked or were not counted: "
                f"{listing(routes, 8)}."
            )
            warnings.append(Notice(text, "over_longest_headway", routes=routes))
        return warnings

    @property
    def doubts(self) -> dict[Notice, list[str]]:
        """As `RunnablePlan.doubts`, judged by the busiest period, and with the kinds "other_modes" and "deep_cuts"."""
        before = self.today.project.scenarios(self.today.name)
        after = self.year.project.scenarios(self.year.name)
        return doubts_over_week(before, after, self.today.project.busiest, [change.route for change in self.changes])

    def _a_year(self, results: dict[str, Equilibrium]) -> float:
        project = self.today.project
        return sum(results[period.name].total_cost * (project.hours_a_year(period) or 0) for period in project.periods)


def with_plan(today: Year, changes: tuple[SetHeadways, ...]) -> Year:
    """The year of a new alternative, which is today's service with these changes."""
    project = today.project
    alternative = Alternative("Plan") if today.name == BASELINE else project.alternative(today.name)
    name = project.free_name("Plan")
    return Year(project.with_alternative(name, (*alternative.changes, *changes)), name)


def _by_route_and_period(year: Year) -> pd.DataFrame:
    table = year.table
    headways = table.pivot(index="route", columns="period", values="headway")
    return headways.loc[table.route.unique(), table.period.unique()].round(9)
