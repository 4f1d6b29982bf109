"""From a feed to a scenario, for one date and one window of time."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solver_core.analysis.gravity import gravity_demand
from solver_core.errors import InputError
from solver_core.files.archive import Source
from solver_core.files.gtfs import calendar, lines, stops
from solver_core.files.gtfs.feed import Feed, Repairs, clock, read_feed, seconds
from solver_core.files.gtfs.timetable import DAY, calls_of, departures, hop_minutes, leaving
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Imported:
    scenario: Scenario  # with synthetic demand
    date: datetime.date
    trips: int  # vehicle trips that first leave within the window
    patterns: int
    warnings: tuple[str, ...]  # what was repaired or dropped, with counts

    def summary(self) -> dict[str, Any]:
        """As `import-gtfs --json` prints it."""
        network = self.scenario.network
        return {
            "date": self.date.isoformat(),
            "trips": self.trips,
            "patterns": self.patterns,
            "stops": int((~network.zone).sum()),
            "lines": len(network.line_ids),
            "routes": len(network.route_lines),
            "demand": round(float(self.scenario.demand.trips.sum()), 6),
            "synthetic_demand": self.scenario.synthetic_demand,
            "warnings": [*self.warnings, *self.scenario.warnings],
        }


def import_gtfs(
    source: Source | Feed,
    *,
    date: datetime.date | str | None = None,
    start: str = "07:00",
    end: str = "09:00",
    merge_metres: float = 100,
    walk_metres: float = 400,
    vehicle_capacities: Mapping[str, float] | None = None,
    trips: float | None = None,
    encoding: str | None = None,
) -> Imported:
    """The service that first leaves in [`start`, `end`) on one service day, with gravity demand of `trips` an hour.

    `date` defaults to a typical busy weekday. An `end` before `start` is past midnight. Capacities are by mode.
    """
    window, day = _window(start, end), _date(date)
    merge_metres, walk_metres = (
        number("The merging distance", merge_metres),
        number("The walking distance", walk_metres),
    )
    feed, repairs = source if isinstance(source, Feed) else read_feed(source, encoding=encoding), Repairs()
    calls = calls_of(feed, repairs)
    day, counts = _trips_in_window(feed, departures(feed, calls, repairs), day, window, repairs)
    calls = calls[calls.trip.isin(counts.index)]
    platforms = stops.platforms(feed, calls.stop_id.unique(), repairs)
    calls = calls.assign(minutes=hop_minutes(calls, stops.points(platforms), repairs))
    found, calls = lines.patterns(feed, calls, counts)
    merged, stop_of = stops.merged(platforms, merge_metres)
    repairs.tally("Stop ids merged into another stop", len(platforms) - len(merged))
    repairs.tally("Stops with no service in this window, kept for the demand", (~merged.served).sum())
    calls = lines.merged_calls(calls, stop_of, repairs)
    if calls.empty:
        raise InputError(f"Merging within {merge_metres:g} m leaves no line with two stops. Use a shorter distance.")
    ends = calls.groupby("pattern").stop_id.last()
    table = lines.named_lines(
        feed,
        found,
        ends.map(merged.name).fillna(ends),
        (window[1] - window[0]) / 3600,
        vehicle_capacities or {},
        repairs,
    )
    aliases = stop_of[stop_of != stop_of.index]
    tables = {
        "lines": table,
        "line_stops": calls.assign(line_id=calls.pattern.map(table.line_id)).drop(columns="pattern"),
        "stops": merged.drop(columns="served").reset_index(),
        "walks": stops.walks(feed, merged, stop_of, walk_metres, repairs),
        "stop_aliases": pd.DataFrame({"alias": aliases.index, "stop_id": aliases.to_numpy()}),
        "demand": pd.DataFrame(columns=["origin", "destination", "trips"]),
    }
    for each in tables.values():
        each.attrs = {}
    agencies = [name for name in feed["agency"].agency_name.unique() if name] or ["GTFS feed"]
    scenario = Scenario.from_tables(
        agencies[0] + " and others" * (len(agencies) > 1),
        description=f"From GTFS: {day:%A} {day}, {clock(window[0])} to {clock(window[1])}.",
        **tables,
    )
    return Imported(
        gravity_demand(scenario, trips), day, int(counts.sum()), len(found), (*feed.notes, *repairs.lines())
    )


def _window(start: str, end: str) -> tuple[float, float]:
    first, last = seconds(
        pd.Series([f"{text}:00" if text.isdigit() else text for text in (start.strip(), end.strip())], dtype="str")
    )
    for text, time in ((start, first), (end, last)):
        if pd.isna(time):
            raise InputError(f"'{text}' is not a time. Write it as in 07:30, or 25:00 for one in the morning.")
    last += DAY * (last < first)
    if last <= first:
        raise InputError(f"The window from {start} to {end} is empty. Give a later end.")
    return first, last


def _date(given: datetime.date | str | None) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(given) if isinstance(given, str) else given
    except ValueError as error:
        raise InputError(f"'{given}' is not a date. Write it as in 2026-06-15.") from error


def _trips_in_window(
    feed: Feed, runs: pd.DataFrame, day: datetime.date | None, window: tuple[float, float], repairs: Repairs
) -> tuple[datetime.date, pd.Series]:
    """The date, and the departures of each trip that has any."""
    counts = leaving(runs, *window)
    usual = calendar.typical_day(feed, counts.groupby(runs.service).sum()) or calendar.typical_day(
        feed, leaving(runs, 0, 99 * DAY).groupby(runs.service).sum()
    )
    if usual is None:
        raise InputError(
            "No trip of this feed runs on any date. Check that trips.txt and the calendar share service ids."
        )
    day = day or usual

    def on(date: datetime.date, shift: int = 0) -> pd.Series:
        services = calendar.running(feed, pd.DatetimeIndex([date]) + pd.Timedelta(days=shift)).iloc[:, 0]
        return runs.service.isin(services.index[services])

    today = on(day)
    if not counts[today].any():
        example = day if today.any() else usual
        first, last = calendar.span(feed)
        times = runs[on(example)]
        raise InputError(
            f"Nothing runs on {day} from {clock(window[0])} to {clock(window[1])}. The feed covers {first} to {last}. "
            f"On {example}, trips leave from {clock(times['first'].min())} to {clock(times.end.max() - 1)}, most "
            "often in the hour from "
            f"{clock(3600 * max(range(30), key=lambda hour: leaving(times, 3600 * hour, 3600 * hour + 3600).sum()))}."
        )
    for shift, words in ((-1, "before"), (1, "after")):
        missed = leaving(runs, window[0] - shift * DAY, window[1] - shift * DAY)[on(day, shift)].sum()
        repairs.tally(f"Trips at these hours left out because they belong to the service day {words}", missed)
    chosen = counts[today & (counts > 0)]
    return day, chosen.groupby(runs.trip[chosen.index]).sum()
