"""Who gains and who loses by an alternative, group by group.

These figures are evidence for an agency's own policy, and no legal finding.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver_core.analysis.people.access import Access, access, checked_places
from solver_core.analysis.people.coverage import NEAR, metres_to_service
from solver_core.arrays import Flags, Floats
from solver_core.planning.year import Year
from solver_core.scenario.places import POPULATION
from solver_core.scenario.project import Project
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.scenario import Scenario

ROUNDING = 1e-9
MIDDAY = Period("Midday", "weekday", "12:00", "12:01")

Finder = Callable[[Scenario, str, float], Access]
"""As `access`. The app gives one that remembers."""


@dataclass(frozen=True, eq=False)
class Fairness:
    """One period's reach and coverage, before and after an alternative.

    A place *loses* when its reach falls by the policy's `loss` or more, or it is no longer near service. It *gains*
    likewise.

    Attributes:
        before: The baseline's.
        after: The alternative's.
        policy: The groups and thresholds.
    """

    before: Access
    after: Access
    policy: Policy

    @cached_property
    def reach_change(self) -> Floats:
        """Each place's, as a share of its reach before. It is infinite where there was none, and now is some."""
        change = self.after.reach - self.before.reach
        from_none = np.where(change > 0, np.inf, 0.0)
        return np.asarray(np.divide(change, self.before.reach, out=from_none, where=self.before.reach > 0))

    @property
    def loses(self) -> Flags:
        """Whether each place does."""
        left_behind = self.before.near_service & ~self.after.near_service
        return (self.reach_change <= ROUNDING - self.policy.loss) | left_behind

    @property
    def gains(self) -> Flags:
        """Whether each place does."""
        newly_near = ~self.before.near_service & self.after.near_service
        return (self.reach_change >= self.policy.loss - ROUNDING) | newly_near

    @cached_property
    def everyone(self) -> dict[str, float]:
        """For all residents: those of `Access.figures` with `_before` and `_after`, and these.

        `residents`, `reach_change` (the share by which their mean reach moves), and how many `lose` and `gain`.
        """
        return self._figures(self.before.places.population)

    @cached_property
    def groups(self) -> pd.DataFrame:
        """A row for each `group` of the policy that the places have, with the figures of `everyone` and these.

        Its `share_of_residents`, `share_of_losers` and `share_of_gainers`, which is NaN if nobody loses or gains; and
        `others_reach_change`, for all who are not in it. It is `burdened` if its share of those who lose passes its
        share of residents by the policy's `difference`, and `left_out` if its share of those who gain falls as short.
        """
        places = self.before.places
        rows = []
        for group in self.policy.groups:
            if group in places.numbers:
                rows.append(self._group_row(group, places.amounts(group)))
        return pd.DataFrame(rows, columns=list(self._group_row("", places.population)))

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each place: `Access.table` with `_before` and `_after`, its `reach_change`, `loses` and `gains`."""
        table = self.before.table.merge(self.after.table, on=["place_id", POPULATION], suffixes=("_before", "_after"))
        change = np.where(np.isfinite(self.reach_change), self.reach_change, np.nan)
        return table.assign(reach_change=change, loses=self.loses, gains=self.gains)

    def _figures(self, members: Floats) -> dict[str, float]:
        before = self.before.figures(members)
        after = self.after.figures(members)
        figures = {"residents": before.pop("residents")}
        for name in before:
            figures[f"{name}_before"] = before[name]
            figures[f"{name}_after"] = after[name]
        figures["reach_change"] = _share(after["reach"] - before["reach"], before["reach"])
        figures["lose"] = float(members[self.loses].sum())
        figures["gain"] = float(members[self.gains].sum())
        return figures

    def _group_row(self, group: str, members: Floats) -> dict[str, object]:
        own = self._figures(members)
        others = self._figures(np.maximum(self.before.places.population - members, 0.0))
        of_residents = _share(own["residents"], self.everyone["residents"])
        of_losers = _share(own["lose"], self.everyone["lose"])
        of_gainers = _share(own["gain"], self.everyone["gain"])
        matters = max(self.policy.difference - ROUNDING, ROUNDING)
        return {
            "group": group,
            **own,
            "others_reach_change": others["reach_change"],
            "share_of_residents": of_residents,
            "share_of_losers": of_losers,
            "share_of_gainers": of_gainers,
            "burdened": of_losers - of_residents >= matters,
            "left_out": of_residents - of_gainers >= matters,
        }


def fairness(project: Project, name: str, period: str | None = None, *, find: Finder = access) -> Fairness:
    """Set an alternative's reach and coverage against the baseline's, by the project's policy.

    Args:
        project: A project whose baseline has places.
        name: The alternative.
        period: The period to measure in. By default it is the policy's.
        find: What finds the reach and coverage of one scenario.

    Returns:
        The figures by place, for everyone and by group.

    Raises:
        InputError: If there are no places, or no such alternative or period.
    """
    view = project.in_period(period or policy_period(project))
    policy = project.policy
    count = counted_column(project)
    before = find(view.baseline, count, policy.minutes)
    return Fairness(before, find(view.scenario(name), count, policy.minutes), policy)


def policy_period(project: Project) -> str:
    """The period that the policy names; or else the one that holds midday on a weekday, or is nearest to that."""
    if project.policy.period in [period.name for period in project.periods]:
        return project.policy.period
    holding = [period for period in project.periods if period.day == MIDDAY.day and period.overlap(*MIDDAY.minutes)]
    return min(holding or project.periods, key=MIDDAY.distance_to).name


def counted_column(project: Project) -> str:
    """The column that the policy counts, or `population` if the places lack that."""
    return project.policy.count if project.policy.count in checked_places(project.baseline).numbers else POPULATION


def major_changes(project: Project, name: str) -> pd.DataFrame:
    """The routes whose hours a year move by the policy's `major_change` or more. It needs no places.

    Returns:
        A row for each `route`, the deepest cut first: its vehicle-hours `before` and `after`, and their `change` as a
        share, which is infinite for a new route. The hours are a year's, or an hour's if the year's length is unknown.
    """
    return major_changes_between(Year(project), Year(project, name))


def major_changes_between(before: Year, after: Year) -> pd.DataFrame:
    """As `major_changes`, for two years that need not be of one project. The policy is that of `before`."""
    project = before.project
    hours = pd.DataFrame({"before": _route_hours(before), "after": _route_hours(after)}).fillna(0.0)
    hours["change"] = (hours.after - hours.before) / hours.before
    major = hours[hours.change.abs() >= project.policy.major_change - ROUNDING]
    return major.sort_values("change", kind="stable").rename_axis("route").reset_index()


def left_without_service(project: Project, name: str) -> pd.DataFrame:
    """The places that are near service in a period today, and would not be then.

    Returns:
        A row for each such `period` and `place_id`, with its `population`, and its `metres` in a straight line to the
        nearest stop that still has service then, which are infinite if none has. `all_week` marks a place that would be
        near service in no period at all.
    """
    return left_between(project.scenarios(), project.scenarios(name))


def left_between(today: Mapping[str, Scenario], then: Mapping[str, Scenario]) -> pd.DataFrame:
    """As `left_without_service`, for two sets of scenarios by period. The places are today's."""
    places = checked_places(next(iter(today.values())))
    before = {period: metres_to_service(each, places.points) for period, each in today.items()}
    after = {period: metres_to_service(each, places.points) for period, each in then.items()}
    never_near = np.min(list(after.values()), axis=0) > NEAR

    parts = []
    for period, metres in after.items():
        columns = {"place_id": places.ids, POPULATION: places.population, "metres": metres, "all_week": never_near}
        is_left = (before[period] <= NEAR) & (metres > NEAR)
        parts.append(pd.DataFrame({"period": period, **columns})[is_left])
    return pd.concat(parts, ignore_index=True)


def _route_hours(year: Year) -> pd.Series:
    table = year.table
    return (table.vehicle_hours * table.hours_a_year.fillna(1.0)).groupby(table.route, sort=False).sum()


def _share(part: float, whole: float) -> float:
    return part / whole if whole else float("nan")
