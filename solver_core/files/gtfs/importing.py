"""From feeds to a scenario, for one date and one window of time."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd

from solver_core.errors import InputError
from solver_core.estimation.gravity import gravity_demand
from solver_core.files.gtfs import lines, routes, shapes
from solver_core.files.gtfs.findings import Findings, counted
from solver_core.files.gtfs.places import merging, transfers, walks
from solver_core.files.gtfs.places.aliases import alias_table
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.joining import Sources, read_feed
from solver_core.files.gtfs.reading.values import clock
from solver_core.files.gtfs.seated.through import through_table
from solver_core.files.gtfs.timetable.selection import Timetable, select
from solver_core.files.gtfs.timetable.window import Window, read_date, read_window
from solver_core.notices import Notice
from solver_core.scenario.parameters import Parameters, number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.service import Service


@dataclass(frozen=True)
class Imported:
    """A feed as a scenario, and what was done to get there.

    Attributes:
        scenario: The network and its frequencies, with synthetic demand.
        date: The service day that was imported.
        trips: That day's departures from their first stop within the window.
        patterns: The distinct routes and sequences of stops among those departures.
        warnings: What needs a look.
        other_trips: Further departures that are used: they set out earlier, on another day, or with no time.
        tidying: Routine repairs, each with its count.
        unused: What the feed has and the model does not use, each with its count.
    """

    scenario: Scenario
    date: datetime.date
    trips: int
    patterns: int
    warnings: tuple[Notice, ...]
    other_trips: int = 0
    tidying: tuple[Notice, ...] = ()
    unused: tuple[Notice, ...] = ()

    def summary(self) -> dict[str, Any]:
        """The import's counts and notes, as `import-gtfs --json` prints them."""
        network = self.scenario.network
        return {
            "date": self.date.isoformat(),
            "trips": self.trips,
            "other_trips": self.other_trips,
            "patterns": self.patterns,
            "stops": int((~network.zone).sum()),
            "lines": len(network.line_ids),
            "routes": len(network.route_lines),
            "demand": round(float(self.scenario.demand.trips.sum()), 6),
            "synthetic_demand": self.scenario.synthetic_demand,
            "warnings": [*self.warnings, *self.scenario.warnings],
            "tidying": list(self.tidying),
            "unused": list(self.unused),
        }


class Distances(NamedTuple):
    """In metres, how close platforms must be to become one stop, and stops to be joined by walks."""

    merging: float
    walking: float


class Stops(NamedTuple):
    """A timetable's stops, with what is needed to join them by walks."""

    merged: merging.Merged
    changes: transfers.Changes
    apart: list[tuple[str, str]]  # pairs of platforms
    distances: Distances


def import_gtfs(
    source: Sources | Feed,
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
    """The service of one or more GTFS feeds in one window of time, as a scenario with synthetic demand.

    Trips with the same route, stops and boarding rules become one line. Its frequency is its departures in the window,
    an hour, and its run times are their mean.

    Args:
        source: A zip, a folder or a zip's bytes; or a list of those, in which bytes may come as (name, bytes).
        date: The service day. By default, a weekday on which the main timetable runs.
        start: The start of the window, as in "07:30".
        end: Its end, which is past midnight if it is before `start`.
        merge_metres: Platforms this close become one stop.
        walk_metres: Stops this close are joined by walks.
        vehicle_capacities: Places a vehicle by mode, where they differ from VEHICLE_CAPACITIES.
        trips: The total of the synthetic demand, an hour.
        encoding: The code page of files that are not Unicode.

    Returns:
        The scenario, with the date that was taken and all that was mended, skipped or doubted.

    Raises:
        InputError: If a feed cannot be read, or nothing runs in the window.
    """
    window = read_window(start, end)
    day = read_date(date)
    distances = read_distances(merge_metres, walk_metres)
    places = routes.places_by_mode(vehicle_capacities or {})

    feed = source if isinstance(source, Feed) else read_feed(source, encoding=encoding)
    findings = Findings()
    findings.add(feed.findings)
    timetable = select(feed, day, window, findings)
    stops = stops_of(feed, timetable, distances, findings)
    found = lines.find_lines(timetable, stops.merged, window, findings)
    scenario, _ = network_of(feed, timetable, stops, found, window, places, findings)
    return Imported(
        scenario=gravity_demand(scenario, trips),
        date=timetable.day,
        trips=int(timetable.stated.stated.sum()),
        patterns=len(timetable.stated),
        warnings=tuple(findings.warnings),
        other_trips=found.other_trips,
        tidying=counted(findings.tidying),
        unused=counted(findings.unused),
    )


def read_distances(merge_metres: float, walk_metres: float) -> Distances:
    """The two distances, checked. Raises InputError for a bad one."""
    return Distances(number("The merging distance", merge_metres), number("The walking distance", walk_metres))


def stops_of(feed: Feed, timetable: Timetable, distances: Distances, findings: Findings) -> Stops:
    """Merge a timetable's platforms into stops, but for those that a transfer rule keeps apart."""
    changes = transfers.changes_of(feed, timetable.platforms, timetable.calls, findings)
    apart = transfers.kept_apart(changes, timetable.platforms, timetable.calls)
    return Stops(merging.merged(timetable.platforms, distances.merging, apart), changes, apart, distances)


def network_of(
    feed: Feed,
    timetable: Timetable,
    stops: Stops,
    found: lines.Lines,
    window: Window,
    places: Mapping[str, float],
    findings: Findings,
) -> tuple[Scenario, pd.Series]:
    """Put stops, lines, walks and shapes together.

    Returns:
        A scenario with no demand, and by pattern the id of the line that it became.
    """
    merged, changes, apart, distances = stops
    if found.calls.empty:
        raise InputError(
            f"Merging within {distances.merging:g} m leaves no line with two stops. Use a shorter distance."
        )
    served = pd.Series(merged.stops.index.isin(found.calls.stop_id), merged.stops.index)
    _count_stops(merged, apart, served, findings)

    line_table = lines.line_table(found, merged.stops.name, window.hours, places)
    line_stops = found.calls.assign(line_id=found.calls.pattern.map(line_table.line_id)).drop(columns="pattern")
    patterns = found.patterns.assign(line=line_table.line_id)
    through = through_table(timetable.legs, patterns, found.shares, findings)
    walk_table = walks.walks_of(merged, served, changes, distances.walking, findings)
    may_pass_through = served.map({False: 0})  # a stop with no service is only an end of a journey
    tables = {
        "lines": line_table,
        "line_stops": line_stops,
        "through": through,
        "stops": merged.stops.assign(through=may_pass_through).reset_index(),
        "walks": walk_table,
        "shapes": shapes.shape_table(feed, timetable, patterns, findings),
        "bans": walks.bans_of(merged, changes, walk_table),
        "stop_aliases": alias_table(merged.stop_of, timetable.platforms.code),
        "demand": pd.DataFrame(columns=["origin", "destination", "trips"]),
    }
    for table in tables.values():
        table.attrs = {}  # or messages would name the file of the feed that a table was made from

    scenario = Scenario.from_tables(
        _scenario_name(feed),
        description=f"From GTFS: {timetable.day:%A} {timetable.day}, {window}.",
        parameters=Parameters(choice_set="sensible"),
        service=_service_fields(feed, timetable.day, window),
        **tables,
    )
    return scenario, line_table.line_id


def _count_stops(merged: merging.Merged, apart: list[tuple[str, str]], served: pd.Series, findings: Findings) -> None:
    """Tell `findings` what became of the feed's stop ids."""
    merged_away = len(merged.stop_of) - len(merged.stops)
    unordered_pairs = {frozenset(pair) for pair in apart}
    findings.tidy("stops_merged", "Stop ids merged into another stop", merged_away)
    findings.tidy("platforms_kept_apart", "Pairs of platforms kept apart for a transfer rule", len(unordered_pairs))
    findings.tidy("idle_stops", "Stops with no service in this window, kept for the demand", (~served).sum())


def _scenario_name(feed: Feed) -> str:
    """The agency's name, or the first of several with "and others"."""
    agencies = [name for name in feed["agency"].agency_name.unique() if name]
    if not agencies:
        return "GTFS feed"
    return f"{agencies[0]} and others" if len(agencies) > 1 else str(agencies[0])


def _service_fields(feed: Feed, day: datetime.date, window: Window) -> Service:
    """The day and window imported, with the first agency and the first time zone that the feed names."""
    agencies = feed["agency"]
    return Service(
        date=day.isoformat(),
        start=clock(window.start),
        end=clock(window.end),
        timezone=next((zone for zone in agencies.agency_timezone if zone), ""),
        agency_name=next(iter(agencies.agency_name), ""),
        agency_url=next(iter(agencies.agency_url), ""),
    )
