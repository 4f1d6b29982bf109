"""The part of a feed that runs in one window."""

import datetime
from typing import NamedTuple

import pandas as pd

from solver_core.files.gtfs import routes
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.patterns import pattern_keys, stop_sequences
from solver_core.files.gtfs.places.platforms import platforms_of, points
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import numbers
from solver_core.files.gtfs.seated.joining import joined, legs_under_way
from solver_core.files.gtfs.timetable import calendar, window
from solver_core.files.gtfs.timetable.calls import calls_of
from solver_core.files.gtfs.timetable.runs import leaving, runs_of, without_overlaps
from solver_core.files.gtfs.timetable.times import timed


class Timetable(NamedTuple):
    """The trips that call somewhere in the window. Linked trips of one route are joined into one."""

    day: datetime.date
    trips: pd.DataFrame  # by position in trips.txt, with their route's columns and a number for their stop `sequence`
    runs: pd.DataFrame  # `stated` only where they are the day's own and the feed times their first stop
    calls: pd.DataFrame  # timed, with `place` in the trip, `board`, `alight`, `route_id` and the trip's `departures`
    platforms: pd.DataFrame  # every stop id, and whether it is `served`
    stated: pd.DataFrame  # by route_id and sequence: the `stated` departures in the window, and their first trip
    legs: pd.DataFrame  # each `chain`'s trips in order, also those outside the window: see `Joined`, and `pattern_key`
    pieces: pd.DataFrame  # when the later pieces of joined trips leave


def select(feed: Feed, day: datetime.date | None, hours: window.Window, findings: Findings) -> Timetable:
    """What runs in `hours` on `day`, by default a typical one. Raises InputError if nothing does."""
    calls = calls_of(feed, findings)
    every_run = runs_of(feed, calls, findings)
    usual = window.usual_day(feed, every_run, hours)
    day = day or usual
    window.check_day(feed, every_run, day, usual, hours, findings)
    end_to_end = without_overlaps(every_run, feed["trips"].trip_id, findings)
    runs = window.under_way(feed, end_to_end, calls, day, hours)
    if runs.empty:
        raise window.nothing_runs(feed, every_run, day, usual, hours)
    legs, runs = legs_under_way(feed, calls, end_to_end, runs, day, findings)

    calls = calls[calls.trip.isin(runs.trip)]
    trips = feed["trips"].reset_index(drop=True).loc[calls.trip.unique()]
    by_id = routes.routes_of(feed, trips, findings)
    trips = trips.join(by_id.assign(route_order=range(len(by_id))), on="route_id")
    trips["sequence"] = stop_sequences(calls)
    calls = calls.assign(top_speed=calls.trip.map(trips["mode"].map(routes.TOP_SPEEDS)))
    platforms = platforms_of(feed, calls, findings)
    calls = _with_rules(timed(calls, points(platforms), findings), trips, findings)
    stated = _stated(trips, every_run[every_run.service.isin(calendar.services_on(feed, day))], hours)
    repeated = trips.trip_id.isin(feed["frequencies"].trip_id) & (trips.block_id != "")
    findings.leave(
        "Blocks of trips in frequencies.txt, which name no single vehicle", trips.block_id[repeated].nunique()
    )

    # A trip with a blank first time sets out before its earliest known one.
    lead = runs.trip.map(calls[calls.time.notna()].groupby("trip").after.first()) * ~runs.timed
    runs = runs.assign(first=runs["first"] - lead, end=runs.end - lead)

    trips, runs, calls, legs, pieces = joined(trips, runs, calls, legs, len(feed["trips"]))
    trips["pattern_key"] = pattern_keys(trips, calls)
    legs["pattern_key"] = legs.trip.map(trips.pattern_key)

    serving = _serving(runs, calls, hours)
    if serving.empty:
        raise window.nothing_runs(feed, every_run, day, usual, hours)
    departures = serving.groupby("trip").called.max()
    calls = calls[calls.trip.isin(departures.index)].assign(departures=calls.trip.map(departures))
    since = calls.trip.map(serving.groupby("trip").place.min())
    platforms["served"] = platforms.index.isin(calls.stop_id[calls.place >= since - 1].unique())

    runs = runs[runs.trip.isin(departures.index)]
    return Timetable(day, trips.loc[departures.index], runs, calls, platforms, stated, legs, pieces)


def _stated(trips: pd.DataFrame, today: pd.DataFrame, hours: window.Window) -> pd.DataFrame:
    """The departures in the window as the feed states them, before any trips are joined. `today` is the day's runs."""
    today = today[today.timed]
    stated = trips.assign(stated=leaving(today, *hours, whole=True).groupby(today.trip).sum(), first_stated=trips.index)
    return stated[stated.stated > 0].groupby(["route_id", "sequence"]).agg({"stated": "sum", "first_stated": "min"})


def _with_rules(calls: pd.DataFrame, trips: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The calls with their boarding rules. Nobody alights at a trip's first stop or boards at its last in any case."""
    first = ~calls.trip.duplicated()
    last = ~calls.trip.duplicated(keep="last")
    pickup = numbers(calls.pickup_type)
    drop_off = numbers(calls.drop_off_type)
    findings.leave("Requests to stop or to phone, taken as ordinary calls", ((pickup > 1) | (drop_off > 1)).sum())
    findings.leave("Calls followed by hail and ride", numbers(calls.continuous_pickup).isin([0, 2, 3]).sum())
    return calls.assign(
        place=calls.groupby("trip").cumcount(),
        board=(pickup != 1) | last,
        alight=(drop_off != 1) | first,
        route_id=calls.trip.map(trips.route_id),
        piece=calls.trip,  # which still names the trip of trips.txt once trips are joined
    )


def _serving(runs: pd.DataFrame, calls: pd.DataFrame, hours: window.Window) -> pd.DataFrame:
    """The `trip` and `place` of each call that is made within the window, and how often it is `called`."""
    passing = runs.merge(calls[["trip", "place", "after"]])
    passing["called"] = leaving(passing, *(time - passing.after.to_numpy() for time in hours))
    return passing[passing.called > 0].groupby(["trip", "place"]).called.sum().reset_index()
