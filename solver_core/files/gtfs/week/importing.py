"""From feeds to a project with periods."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import pandas as pd

from solver_core.estimation.gravity import gravity_demand
from solver_core.files.gtfs import routes
from solver_core.files.gtfs.findings import Findings, counted
from solver_core.files.gtfs.importing import Imported, Stops, network_of, read_distances, stops_of
from solver_core.files.gtfs.lines import Lines
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.joining import Sources, read_feed
from solver_core.files.gtfs.seated.through import through_table
from solver_core.files.gtfs.timetable.selection import Timetable, select_week
from solver_core.files.gtfs.timetable.window import Window, read_date
from solver_core.files.gtfs.week import days
from solver_core.files.gtfs.week.layover import measured_layover
from solver_core.files.gtfs.week.lines import WeekLines, week_lines
from solver_core.notices import Notice
from solver_core.progress import Progress, between, each
from solver_core.scenario.project import Project
from solver_core.scenario.projects.costs import SUGGESTED_LAYOVER, Costs
from solver_core.scenario.projects.periods import DAYS, Period, in_order
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario

SHARE_FOR_THE_NETWORK = 0.5  # of an import's time. The rest goes on the periods

NO_LAYOVER = Notice(
    "The feed has no blocks to measure the layover by, so hours and vehicles have none yet. "
    f"Give one: {SUGGESTED_LAYOVER:.0%} of running time is usual.",
    "no_layover",
    suggested=SUGGESTED_LAYOVER,
)


@dataclass(frozen=True)
class ImportedWeek(Imported):
    """A feed as a project with periods. `scenario` is the busiest period's, and `date` the weekday.

    `trips` and `patterns` are those of the whole weekday, and `other_trips` the departures of the other two days.

    Attributes:
        project: The periods with synthetic demand, and the layover that the feed's blocks give.
    """

    project: Project = field(kw_only=True)

    def summary(self) -> dict[str, Any]:
        """As `Imported.summary`, with the `periods` and the measured `layover`."""
        periods = [asdict(period) for period in self.project.periods]
        return {**super().summary(), "periods": periods, "layover": self.project.costs.measured_layover}


def import_week(
    source: Sources | Feed,
    *,
    date: datetime.date | str | None = None,
    cuts: Mapping[str, Sequence[str]] | None = None,
    periods: Sequence[Period] | None = None,
    merge_metres: float = 100,
    walk_metres: float = 400,
    vehicle_capacities: Mapping[str, float] | None = None,
    trips: float | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> ImportedWeek:
    """A weekday, a Saturday and a Sunday of one or more GTFS feeds, as a project with periods.

    Args:
        source: As for `import_gtfs`, and so are the arguments that are not listed here.
        date: The weekday. The Saturday and Sunday are those that follow it. By default it is a typical one.
        cuts: Where to cut a kind of day, if not at the usual times, as in ``{"sunday": ["10:00", "18:00"]}``.
        periods: The periods themselves, in place of any cuts. Departures that are in none are left out.
        trips: The total of the synthetic demand an hour, in the busiest period.
        progress: Is told the share done.

    Returns:
        The project, with the date that was taken and all that was mended, skipped or doubted.

    Raises:
        InputError: If a feed cannot be read, periods overlap or are too many, or nothing runs in one of them.
    """
    given = in_order(periods) if periods else ()
    weekday = read_date(date)
    distances = read_distances(merge_metres, walk_metres)
    places = routes.places_by_mode(vehicle_capacities or {})

    feed = source if isinstance(source, Feed) else read_feed(source, encoding=encoding)
    findings = Findings()
    findings.add(feed.findings)
    timetable = select_week(feed, weekday, lambda day: days.days_later(day).values(), findings)
    timetable = timetable._replace(runs=days.on_their_own_clocks(timetable.runs))
    stops = stops_of(feed, timetable, distances, findings)
    lines = week_lines(timetable, stops.merged, findings)

    if given:
        days.check_periods(lines.runs, timetable.day, given, findings)
    chosen = given or days.periods_by_cuts(lines.runs, timetable.day, cuts or {}, findings)
    builder = _Builder(feed, timetable, stops, lines, chosen, places, findings)
    baselines = {}
    for period, _ in each(chosen, between(progress, SHARE_FOR_THE_NETWORK, 1)):
        baselines[period.name] = builder.scenario_of(period)

    layover = measured_layover(feed, timetable)
    if layover is None:
        findings.warnings.append(NO_LAYOVER)
    costs = Costs(layover=layover or 0.0, measured_layover=layover)
    project = _with_total(Project.of_week(builder.whole.name, Week(chosen, baselines), costs), trips)
    return ImportedWeek(
        scenario=project.baseline,
        date=timetable.day,
        trips=int(timetable.stated.stated.sum()),
        patterns=len(timetable.stated),
        warnings=tuple(findings.warnings),
        other_trips=builder.departures_on(DAYS[1:]),
        tidying=counted(findings.tidying),
        unused=counted(findings.unused),
        project=project,
    )


class _Builder:
    """Makes the week's one network, and from that each period's scenario."""

    def __init__(
        self,
        feed: Feed,
        timetable: Timetable,
        stops: Stops,
        lines: WeekLines,
        periods: Sequence[Period],
        places: Mapping[str, float],
        findings: Findings,
    ) -> None:
        self._timetable = timetable
        self._lines = lines
        self._later = days.days_later(timetable.day)
        self._departures = {period: days.departures_in(lines.runs, period, self._later) for period in periods}

        # All periods end to end make one long window. A line keeps its times there for periods in which it is idle.
        found = lines.served_by(sum(self._departures.values()), findings)
        long_window = Window(0, 3600 * sum(period.hours for period in periods))
        self.whole, self._line_of_pattern = network_of(feed, timetable, stops, found, long_window, places, findings)

    def departures_on(self, kinds_of_day: Sequence[str]) -> int:
        return round(sum(by_run.sum() for period, by_run in self._departures.items() if period.day in kinds_of_day))

    def scenario_of(self, period: Period) -> Scenario:
        """The network with one period's frequencies, run times and through runs, and a synthetic demand."""
        departures = self._departures[period]
        found = self._lines.served_by(departures, Findings())  # whatever it finds, the whole week has found
        patterns = found.patterns.assign(line=self._line_of_pattern)
        scenario = self.whole.with_tables(
            lines=self._line_table(
                patterns.join(self._lines.first_and_last(departures, days.window_of(period))), period
            ),
            line_stops=self._call_table(found),
            through=through_table(self._timetable.legs, patterns, found.shares, Findings()),
        )

        date = self._timetable.day + datetime.timedelta(self._later[period.day])
        scenario = scenario.with_service(date=date.isoformat(), start=period.start, end=period.end)
        scenario = replace(scenario, description=f"From GTFS: {date:%A} {date}, {period.start} to {period.end}.")
        return gravity_demand(scenario).with_demand_scale(min(1.0, period.usual_fullness))

    def _line_table(self, patterns: pd.DataFrame, period: Period) -> pd.DataFrame:
        table = self.whole.table("lines")
        by_line = patterns.dropna(subset="line").set_index("line").reindex(table.line_id).reset_index(drop=True)
        times = by_line[["first_departure", "last_departure"]].fillna("")
        return table.assign(frequency=by_line.departures.fillna(0.0) / period.hours, **times)

    def _call_table(self, found: Lines) -> pd.DataFrame:
        """The week's calls, with the period's own times on the lines that run in it."""
        table = self.whole.table("line_stops")
        own = found.calls.assign(line_id=found.calls.pattern.map(self._line_of_pattern)).astype({"sequence": float})
        own = table[["line_id", "sequence"]].merge(own, how="left")
        runs_now = own.minutes.notna()
        times = ["minutes", "dwell", "layover"]
        table.loc[runs_now, times] = own.loc[runs_now, times]
        return table


def _with_total(project: Project, trips: float | None) -> Project:
    """The project with all periods' demand scaled alike, so that the one in view has so many trips an hour."""
    if trips is None:
        return project
    factor = gravity_demand(project.baseline, trips).demand.trips.sum() / project.baseline.demand.trips.sum()
    scaled = {period: scenario.with_demand_scale(factor) for period, scenario in project.scenarios().items()}
    return project.with_baselines(scaled)
