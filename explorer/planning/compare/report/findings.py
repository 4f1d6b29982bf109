"""What each option does over all periods, as numbers. The report, its workbook and its map layer all read these."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from solver_core import BASELINE, Scenario, YearTable
from solver_core.analysis.comparison.yearly.solving import is_untouched
from solver_core.analysis.people.access import access
from solver_core.analysis.people.fairness import (
    Fairness,
    Finder,
    counted_column,
    left_between,
    major_changes_between,
    policy_period,
)

TODAY = "Today"


@dataclass(frozen=True, eq=False)
class Option:
    """One alternative against today's service. Each part is worked out when it is first asked for.

    Attributes:
        year: The baseline and all alternatives.
        name: Its name there.
        changes: Its changes in words.
        find: What finds the reach of a scenario's places.
    """

    year: YearTable
    name: str
    changes: Sequence[str] = ()
    find: Finder = access

    @cached_property
    def before(self) -> dict[str, Scenario]:
        """Today's scenarios by period."""
        return self.year.project.scenarios()

    @cached_property
    def after(self) -> dict[str, Scenario]:
        """Its own."""
        own = self.year.years[self.name]
        return own.project.scenarios(own.name)

    @cached_property
    def touched(self) -> list[str]:
        """The periods that it changes."""
        return [period for period, own in self.after.items() if not is_untouched(own, self.before[period])]

    def label(self, route: str) -> str:
        """A route with its long name, whether it runs today or is new."""
        sides = [*self.after.values(), *self.before.values()]
        return next((side.network.route_label(route) for side in sides if route in side.network.route_lines), route)

    @cached_property
    def routes(self) -> pd.DataFrame:
        """The rows of `YearTable.route_hours` that change."""
        routes = self.year.route_hours(self.name)
        return routes[routes.periods.map(bool).astype(bool)]

    @cached_property
    def major(self) -> pd.DataFrame:
        """See `major_changes`."""
        return major_changes_between(self.year.years[self.year.names[0]], self.year.years[self.name])

    @cached_property
    def stops(self) -> pd.DataFrame:
        """As `YearTable.stops_losing_service`: those that lose all first, and then the furthest from another."""
        stops = self.year.stops_losing_service(self.name)
        return stops.astype({"loses_all": bool}).sort_values(["loses_all", "metres"], ascending=False, kind="stable")

    @property
    def knows_riders(self) -> bool:
        """Whether its riders' times can be set against today's in every period."""
        return not self.year.caveats(self.name)

    @cached_property
    def worse_off(self) -> pd.DataFrame:
        """As `YearTable.worse_off`, with `riders`: a year's, or an hour's if the year's length is not given.

        Periods in which times are no forecast are left out.
        """
        table = self.year.worse_off(self.name)
        spoiled = [period for caveat in self.year.caveats(self.name) for period in caveat.data["periods"]]
        return table.assign(riders=table.trips * table.hours_a_year.fillna(1.0))[~table.period.isin(spoiled)]

    def in_all(self, figure: str) -> float:
        """One of the figures an hour of a `Summary`, over the same time as the `riders` of `worse_off`."""
        project = self.year.project
        own = self.year.summaries[self.name]
        return float(
            sum(getattr(own[each.name], figure) * (project.hours_a_year(each) or 1) for each in project.periods)
        )

    @cached_property
    def residents(self) -> pd.DataFrame | None:
        """The places that are no longer near service, or None if there are no places.

        Each `place_id` has its `population`, those `periods`, whether that is `all_week`, and its `metres` to a stop
        that is left, as those of `stops` are measured.
        """
        if not self.year.project.baseline.has_places:
            return None
        by_place = left_between(self.before, self.after).groupby("place_id", sort=False)
        table = by_place.agg(population=("population", "first"), all_week=("all_week", "first"))
        table["periods"] = by_place.period.agg(tuple)
        table["metres"] = by_place.metres.min().where(table.all_week, by_place.metres.max())
        table = table.astype({"all_week": bool})
        return table.sort_values(["all_week", "metres"], ascending=False).reset_index()

    @cached_property
    def fairness(self) -> dict[str, Fairness]:
        """By period: the policy's, and the one that loses the most hours, so that a cut at night cannot hide."""
        project = self.year.project
        if not project.baseline.has_places:
            return {}
        periods = [policy_period(project)]
        by_period = self.year.periods(self.name).set_index("period").vehicle_hours_change
        by_period *= [project.costs.days[period.day] for period in project.periods]
        if by_period.min() < 0:
            periods.append(by_period.idxmin())

        places = project.baseline.table("places")
        settings = counted_column(project), project.policy.minutes
        found = {}
        for period in dict.fromkeys(periods):
            after = self.after[period]
            if not after.has_places or not after.table("places").equals(places):  # a scenario from a file of its own
                after = after.with_places(places)
            before = self.find(self.before[period], *settings)
            found[period] = Fairness(
                before, self.find(after, *settings) if period in self.touched else before, project.policy
            )
        return found

    @property
    def hardest(self) -> tuple[str, Fairness]:
        """That of `fairness` in which most residents lose, with its period. There must be places."""
        return max(self.fairness.items(), key=lambda pair: pair[1].everyone["lose"])


def options_of(year: YearTable, changes: Mapping[str, Sequence[str]], find: Finder = access) -> list[Option]:
    """Each of the table's alternatives."""
    return [Option(year, name, changes.get(name, ()), find) for name in year.alternatives]


def headings(year: YearTable) -> list[str]:
    """The columns' names, with the baseline as a board knows it."""
    is_free = year.names[0] == BASELINE and TODAY not in year.names
    return [TODAY if is_free else year.names[0], *year.alternatives]


def span_of(year: YearTable) -> str:
    """The time over which riders are counted."""
    return "a year" if year.knows("vehicle_hours_a_year") else "an hour"


def when(year: YearTable, periods: Sequence[str]) -> str:
    """Some periods in words, or nothing if there is no week or they are all of it."""
    is_all = not year.project.week or len(periods) == len(year.project.periods)
    return "" if is_all else ", ".join(periods)
