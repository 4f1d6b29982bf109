"""The part of a feed that runs in one window, or on some whole days.

It is cut down twice. A rough cut by the feed's own times keeps the work small. Once those times are mended and linked
trips are joined, an exact cut keeps the trips that make a call within the window.
"""

import datetime
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs import routes
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.patterns import pattern_keys, stop_sequences
from solver_core.files.gtfs.places.platforms import platforms_of, points
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, numbers
from solver_core.files.gtfs.seated.joining import joined, legs_under_way
from solver_core.files.gtfs.timetable.calendar import Calendar
from solver_core.files.gtfs.timetable.calls import calls_of
from solver_core.files.gtfs.timetable.doubts import check_day, nothing_runs
from solver_core.files.gtfs.timetable.runs import leaving, on_day, passing_in, runs_of, without_overlaps
from solver_core.files.gtfs.timetable.times import timed
from solver_core.files.gtfs.timetable.typical import usual_day
from solver_core.files.gtfs.timetable.window import Window, under_way

WHOLE_DAY = Window(0, 2 * DAY)  # a service day may go on long past midnight
NOT_ALLOWED = 1  # as a pickup_type or drop_off_type. Higher values mean "on request"
HAIL_AND_RIDE = [0, 2, 3]  # the values of continuous_pickup that allow it


class Timetable(NamedTuple):
    """The trips that call somewhere in the window. Linked trips of one route are joined into one.

    Attributes:
        day: The date imported.
        trips: By trip, the columns of trips.txt and of `routes_of`, its `route_order`, and numbers for its `sequence`
            of stops and its `pattern_key`.
        runs: Their runs of departures, as `on_day` gives them.
        calls: Their calls as `timed` gives them, with `place`, `board`, `alight`, `layover`, `route_id`, `piece`, and
            the trip's `departures`: the most calls that it makes at any one place within the window.
        platforms: Every stop id as `platforms_of` gives it, and whether it is `served` within the window.
        stated: By route_id and sequence, the departures in the window as the feed has `stated` them, before any trips
            are joined, and the first trip that makes one (`first_stated`).
        legs: As in `Joined`, with each trip's `pattern_key`. It has the chains' trips outside the window too.
        pieces: As in `Joined`.
    """

    day: datetime.date
    trips: pd.DataFrame
    runs: pd.DataFrame
    calls: pd.DataFrame
    platforms: pd.DataFrame
    stated: pd.DataFrame
    legs: pd.DataFrame
    pieces: pd.DataFrame


def select(feed: Feed, day: datetime.date | None, window: Window, findings: Findings) -> Timetable:
    """What runs in the window on `day`, which is by default a typical one. Raises InputError if nothing does."""
    source = _opened(feed, day, window, findings)
    runs = under_way(source.calendar, source.end_to_end, source.calls, source.day, window)
    return _timetable(source, runs, window, findings)


def select_week(
    feed: Feed, day: datetime.date | None, days_later: Callable[[datetime.date], Iterable[int]], findings: Findings
) -> Timetable:
    """All that runs on some whole service days: those that `days_later` counts from `day`, a weekday by default.

    Raises:
        InputError: If nothing runs on `day` itself.
    """
    source = _opened(feed, day, WHOLE_DAY, findings)
    by_day = [
        on_day(source.calendar.runs_on(source.end_to_end, source.day, later), later) for later in days_later(source.day)
    ]
    runs = pd.concat(by_day, ignore_index=True)
    if not (runs.day == 0).any():
        raise source.nothing_runs()
    return _timetable(source, runs, Window(-np.inf, np.inf), findings)


class _Source(NamedTuple):
    """A feed with its date chosen, before any trip is left out."""

    feed: Feed
    calendar: Calendar
    calls: pd.DataFrame
    every_run: pd.DataFrame  # as the feed states them
    end_to_end: pd.DataFrame  # the same, with no overlaps
    day: datetime.date
    usual: datetime.date
    window: Window

    def nothing_runs(self) -> InputError:
        return nothing_runs(self.calendar, self.every_run, self.day, self.usual, self.window)


def _opened(feed: Feed, day: datetime.date | None, window: Window, findings: Findings) -> _Source:
    calls = calls_of(feed, findings)
    every_run = runs_of(feed, calls, findings)
    calendar = Calendar(feed)
    usual = usual_day(feed, calendar, every_run, window)
    day = day or usual
    check_day(feed, calendar, every_run, day, usual, window, findings)
    end_to_end = without_overlaps(every_run, feed["trips"].trip_id, findings)
    return _Source(feed, calendar, calls, every_run, end_to_end, day, usual, window)


def _timetable(source: _Source, runs: pd.DataFrame, window: Window, findings: Findings) -> Timetable:
    """From the `runs` of the rough cut to the exact one."""
    feed, calendar, calls, every_run, end_to_end, day, *_ = source
    if runs.empty:
        raise source.nothing_runs()

    # The other trips of the same vehicles are added.
    legs, runs = legs_under_way(feed, calendar, calls, end_to_end, runs, day, findings)
    calls = calls[calls.trip.isin(runs.trip)]

    # Places and times are mended.
    trips = _trips_of(feed, calls, findings)
    top_speed_of_trip = trips["mode"].map(routes.TOP_SPEEDS)
    calls = calls.assign(top_speed=calls.trip.map(top_speed_of_trip))
    platforms = platforms_of(feed, calls, findings)
    calls = timed(calls, points(platforms), findings)
    calls = _with_boarding_rules(calls, trips, findings)
    runs = _from_the_first_stop(runs, calls)
    stated = _stated_departures(trips, calendar.runs_on(every_run, day), window)
    _count_unused_blocks(feed, trips, findings)

    trips, runs, calls, legs, pieces = joined(trips, runs, calls, legs, first_free=len(feed["trips"]))
    trips["pattern_key"] = pattern_keys(trips, calls)
    legs["pattern_key"] = legs.trip.map(trips.pattern_key)

    # The exact cut.
    in_window = _calls_in_window(runs, calls, window)
    if in_window.empty:
        raise source.nothing_runs()
    departures = in_window.groupby("trip").called.max()
    trips = trips.loc[departures.index]
    runs = runs[runs.trip.isin(trips.index)]
    calls = calls[calls.trip.isin(trips.index)]
    calls = calls.assign(departures=calls.trip.map(departures))
    platforms["served"] = platforms.index.isin(_served_stop_ids(calls, in_window))
    return Timetable(day, trips, runs, calls, platforms, stated, legs, pieces)


def _trips_of(feed: Feed, calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rows of trips.txt that `calls` belong to, with their route's columns, `route_order` and `sequence`."""
    trips = feed["trips"].reset_index(drop=True).loc[calls.trip.unique()]
    by_route_id = routes.routes_of(feed, trips, findings)
    by_route_id = by_route_id.assign(route_order=range(len(by_route_id)))
    trips = trips.join(by_route_id, on="route_id")
    return trips.assign(sequence=stop_sequences(calls))


def _with_boarding_rules(calls: pd.DataFrame, trips: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The calls with their `place` and `route_id`, and whether riders may `board` and `alight`.

    Nobody boards at a trip's last stop or alights at its first in any case. Those two are marked as allowed whatever
    the feed says, so that they do not part trips into different patterns.
    """
    pickup = numbers(calls.pickup_type)
    drop_off = numbers(calls.drop_off_type)
    on_request = (pickup > NOT_ALLOWED) | (drop_off > NOT_ALLOWED)
    hail_and_ride = numbers(calls.continuous_pickup).isin(HAIL_AND_RIDE)
    findings.leave("request_stops", "Requests to stop or to phone, taken as ordinary calls", on_request.sum())
    findings.leave("hail_and_ride", "Calls followed by hail and ride", hail_and_ride.sum())

    is_first_call = ~calls.trip.duplicated()
    is_last_call = ~calls.trip.duplicated(keep="last")
    return calls.assign(
        place=calls.groupby("trip").cumcount(),
        board=(pickup != NOT_ALLOWED) | is_last_call,
        alight=(drop_off != NOT_ALLOWED) | is_first_call,
        route_id=calls.trip.map(trips.route_id),
        piece=calls.trip,  # which still names the trip of trips.txt once trips are joined
    )


def _from_the_first_stop(runs: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """Move each run that is not `timed` back from its earliest known time to when it must have set out."""
    seconds_to_first_known = calls[calls.time.notna()].groupby("trip").after.first()
    lead = runs.trip.map(seconds_to_first_known).mask(runs.timed, 0.0)
    return runs.assign(first=runs["first"] - lead, end=runs.end - lead)


def _stated_departures(trips: pd.DataFrame, runs_today: pd.DataFrame, window: Window) -> pd.DataFrame:
    """The table `Timetable.stated`, which a user can check against the feed by counting."""
    timed_runs = runs_today[runs_today.timed]
    by_trip = leaving(timed_runs, window.start, window.end, whole=True).groupby(timed_runs.trip).sum()
    trips = trips.assign(stated=by_trip, first_stated=trips.index)
    departing = trips[trips.stated > 0]
    return departing.groupby(["route_id", "sequence"]).agg({"stated": "sum", "first_stated": "min"})


def _count_unused_blocks(feed: Feed, trips: pd.DataFrame, findings: Findings) -> None:
    is_template = trips.trip_id.isin(feed["frequencies"].trip_id)
    blocks = trips.block_id[is_template & (trips.block_id != "")]
    findings.leave(
        "blocks_of_frequencies", "Blocks of trips in frequencies.txt, which name no single vehicle", blocks.nunique()
    )


def _calls_in_window(runs: pd.DataFrame, calls: pd.DataFrame, window: Window) -> pd.DataFrame:
    """The `trip` and `place` of each call that is made within the window, and how often it is `called`."""
    passing = runs.merge(calls[["trip", "place", "after"]])
    passing["called"] = passing_in(passing, window.start, window.end)
    return passing[passing.called > 0].groupby(["trip", "place"]).called.sum().reset_index()


def _served_stop_ids(calls: pd.DataFrame, in_window: pd.DataFrame) -> pd.Index:
    """The platforms that a line may call at: each trip's, from the one before its first call in the window."""
    first_place_in_window = calls.trip.map(in_window.groupby("trip").place.min())
    return pd.Index(calls.stop_id[calls.place >= first_place_in_window - 1].unique())
