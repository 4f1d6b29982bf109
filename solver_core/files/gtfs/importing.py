"""From feeds to a scenario, for one date and one window of time."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solver_core.errors import InputError
from solver_core.estimation.gravity import gravity_demand
from solver_core.files.gtfs import lines, patterns, routes, service, shapes
from solver_core.files.gtfs.findings import Findings, counted
from solver_core.files.gtfs.places import merging, transfers, walks
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.joining import Sources, read_feed
from solver_core.files.gtfs.reading.values import clock
from solver_core.files.gtfs.seated.through import through_table
from solver_core.files.gtfs.timetable import window
from solver_core.files.gtfs.timetable.runs import leaving
from solver_core.files.gtfs.timetable.selection import Timetable, select
from solver_core.scenario.parameters import Parameters, number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import CODE_PREFIX
from solver_core.scenario.service import Service


@dataclass(frozen=True)
class Imported:
    """A feed as a scenario, and what was done to get there."""

    scenario: Scenario  # with synthetic demand
    date: datetime.date
    trips: int  # the service day's departures from their first stop within the window
    patterns: int  # the distinct routes and sequences of stops among those
    warnings: tuple[str, ...]  # what needs a look
    other_trips: int = 0  # further departures that are used: they set out earlier, on another day, or with no time
    tidying: tuple[str, ...] = ()  # routine repairs, with counts
    unused: tuple[str, ...] = ()  # what the feed has and the model does not use, with counts

    def summary(self) -> dict[str, Any]:
        """As `import-gtfs --json` prints it."""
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

    Raises:
        InputError: If a feed cannot be read, or nothing runs in the window.
    """
    hours = window.read_window(start, end)
    day = window.read_date(date)
    merge_metres = number("The merging distance", merge_metres)
    walk_metres = number("The walking distance", walk_metres)
    places = routes.places_by_mode(vehicle_capacities or {})
    feed = source if isinstance(source, Feed) else read_feed(source, encoding=encoding)
    findings = Findings()
    findings.add(feed.findings)

    timetable = select(feed, day, hours, findings)
    changes = transfers.changes_of(feed, timetable.platforms, timetable.calls, findings)
    apart = transfers.kept_apart(changes, timetable.platforms, timetable.calls)
    merged = merging.merged(timetable.platforms, merge_metres, apart)
    found, calls, weights, other_trips = _service(timetable, merged, hours, findings)
    if calls.empty:
        raise InputError(f"Merging within {merge_metres:g} m leaves no line with two stops. Use a shorter distance.")

    stops = merged.stops
    served = pd.Series(stops.index.isin(calls.stop_id), stops.index)
    findings.tidy("Stop ids merged into another stop", len(merged.stop_of) - len(stops))
    findings.tidy("Pairs of platforms kept apart for a transfer rule", len({frozenset(pair) for pair in apart}))
    findings.tidy("Stops with no service in this window, kept for the demand", (~served).sum())
    ends = calls.groupby("pattern").stop_id.last()
    table = lines.line_table(found, ends.map(stops.name).fillna(ends), hours.hours, places)
    tables = {
        "lines": table,
        "line_stops": calls.assign(line_id=calls.pattern.map(table.line_id)).drop(columns="pattern"),
        "through": _through(timetable.legs, found.assign(line=table.line_id), weights, findings),
        "stops": stops.assign(through=served.map({False: 0})).reset_index(),
        "walks": walks.walks_of(merged, served, changes, walk_metres, findings),
        "shapes": shapes.shape_table(feed, timetable, found.assign(line=table.line_id), findings),
        "stop_aliases": _aliases(merged.stop_of, timetable.platforms.code),
        "demand": pd.DataFrame(columns=["origin", "destination", "trips"]),
    }
    tables["bans"] = walks.bans_of(merged, changes, tables["walks"])
    for each in tables.values():
        each.attrs = {}
    agencies = [name for name in feed["agency"].agency_name.unique() if name] or ["GTFS feed"]
    scenario = Scenario.from_tables(
        agencies[0] + " and others" * (len(agencies) > 1),
        description=f"From GTFS: {timetable.day:%A} {timetable.day}, {hours}.",
        parameters=Parameters(choice_set="sensible"),
        service=_service_fields(feed, timetable.day, hours),
        **tables,
    )
    return Imported(
        scenario=gravity_demand(scenario, trips),
        date=timetable.day,
        trips=int(timetable.stated.stated.sum()),
        patterns=len(timetable.stated),
        warnings=tuple(findings.warnings),
        other_trips=other_trips,
        tidying=counted(findings.tidying),
        unused=counted(findings.unused),
    )


def _service_fields(feed: Feed, day: datetime.date, hours: window.Window) -> Service:
    """The day and window imported, with the first agency that the feed names."""
    agency = feed["agency"].head(1)
    return Service(
        date=day.isoformat(),
        start=clock(hours.start),
        end=clock(hours.end),
        timezone=next((zone for zone in feed["agency"].agency_timezone if zone), ""),
        agency_name="".join(agency.agency_name),
        agency_url="".join(agency.agency_url),
    )


def _aliases(stop_of: pd.Series, codes: pd.Series) -> pd.DataFrame:
    """Every other id of each stop, and each code that belongs to one stop alone."""
    ids = pd.DataFrame({"alias": stop_of.index, "stop_id": stop_of.to_numpy()}, dtype="str")
    coded = ids.assign(alias=codes[stop_of.index].to_numpy()).query("alias != ''").drop_duplicates()
    coded = coded[(coded.stop_id != coded.alias.map(stop_of)) & ~coded.alias.duplicated(keep=False)]
    coded["alias"] = coded.alias.mask(coded.alias.isin(ids.alias), CODE_PREFIX + coded.alias)
    return pd.concat([ids[ids.alias != ids.stop_id], coded], ignore_index=True)


def _service(
    timetable: Timetable, merged: merging.Merged, hours: window.Window, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame, pd.Series, int]:
    """The patterns that serve the window, their lines' calls, each trip's share of its line's departures (by `trip`
    and `day`), and the count for `other_trips`."""
    calls = timetable.calls.assign(stop=timetable.calls.stop_id.map(merged.stop_of))
    runs = patterns.without_duplicates(timetable.runs, timetable.trips, calls, findings)
    pattern, found = patterns.patterns_of(timetable.trips, calls, merged.stops)
    runs = runs.assign(pattern=runs.trip.map(pattern))
    calls = calls.assign(pattern=calls.trip.map(pattern))
    found = found.join(service.departures_of(runs, calls, found, timetable.pieces, hours), how="inner")
    found = found.join(timetable.stated, on=["route_id", "sequence"])

    # Times are those of the departures within the window, where a pattern has any.
    within = leaving(runs, *hours)
    counted = within.mask(within.groupby(runs.pattern).transform("sum") == 0, 1.0)
    calls = calls.assign(departures=calls.trip.map(counted.groupby(runs.trip).sum())).query("departures > 0")
    shares = (counted / counted.groupby(runs.pattern).transform("sum")).groupby([runs.trip, runs.day]).sum()

    pieces = timetable.pieces.merge(runs.loc[within > 0, ["trip", "day"]])
    findings.tidy("Trips joined to the one before, which the same vehicle works on the same route", len(pieces))
    unstated_pieces = (pieces.leaves >= hours.end) | (pieces.day != 0)
    others = leaving(runs[~runs.stated], *hours, whole=True).sum() + found.earlier.sum() + unstated_pieces.sum()
    return found, lines.line_calls(calls, found, findings), shares, round(others)


def _through(legs: pd.DataFrame, patterns: pd.DataFrame, shares: pd.Series, findings: Findings) -> pd.DataFrame:
    """The table of through runs. `patterns` have their `line`, if they became one."""
    patterns = patterns.set_index("pattern_key")
    legs = legs.join(shares.rename("share"), on=["trip", "day"]).fillna({"share": 0.0})
    legs["line"] = legs.pattern_key.map(patterns.line).astype("str").fillna("")
    legs["from_the_start"] = legs.pattern_key.map(patterns["first"]) == 0
    table = through_table(legs)
    findings.tidy("Through runs, along which riders stay seated from one route into another", table.run_id.nunique())
    return table
