"""Choosing the date to import when the user names none: an ordinary weekday of the feed's main timetable.

A feed may hold holidays, school breaks, last year's timetable, and weeks in which an old and a new one overlap. So
neither its first date nor its busiest will do. The departures of every likely date are counted, and the dates are then
narrowed down step by step.
"""

from datetime import date

import numpy as np
import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import dates
from solver_core.files.gtfs.timetable.calendar import Calendar
from solver_core.files.gtfs.timetable.runs import leaving
from solver_core.files.gtfs.timetable.window import Window

DAYS_LOOKED_AHEAD = 120  # from the start of each service
MOST_DATES = 3000
SHORTEST_TIMETABLE = 4  # weekdays: a week with a holiday
LONGEST_BREAK = 60  # days without service within one timetable
NEARLY_AS_BUSY = 0.8  # of the main timetable's departures
DWARFS = 2.2  # times the usual departures. Twice would not do: two timetables give as much where they overlap
SATURDAY = 5  # as pandas numbers the days of the week
MIDWEEK = [1, 2, 3]


def usual_day(feed: Feed, calendar: Calendar, runs: pd.DataFrame, window: Window) -> date:
    """A date that is typical of the departures in the window, or if there never are any, of those of the whole day.

    Raises:
        InputError: If nothing runs on any date.
    """
    whole_day = Window(0, np.inf)
    for hours in (window, whole_day):
        departures_by_service = leaving(runs, hours.start, hours.end).groupby(runs.service).sum()
        by_feed = _departures_by_date(feed, calendar, departures_by_service)
        if not by_feed.empty:
            return _typical_date(calendar, by_feed)
    raise InputError("No trip of this feed runs on any date. Check that trips.txt and the calendar share service ids.")


def _departures_by_date(feed: Feed, calendar: Calendar, departures_by_service: pd.Series) -> pd.DataFrame:
    """The departures of each feed (row) on each likely date (column) that has any."""
    running = calendar.running(_likely_dates(feed, calendar))
    services = running.index
    by_service = running.mul(departures_by_service.reindex(services, fill_value=0), axis=0)

    feed_of_service = feed["trips"].drop_duplicates("service_id").set_index("service_id").feed
    by_feed = by_service.groupby(feed_of_service.reindex(services)).sum()
    return by_feed.loc[:, by_feed.sum() > 0]


def _likely_dates(feed: Feed, calendar: Calendar) -> pd.DatetimeIndex:
    """The first months of each service and feed, and every date with an exception. Of too many, the latest."""
    feed_starts = dates(feed["feed_info"].feed_start_date).dropna()
    starts = pd.concat([calendar.starts, feed_starts]).unique().to_numpy()
    offsets = np.arange(DAYS_LOOKED_AHEAD).astype("timedelta64[D]")
    first_months = (starts[:, None] + offsets).ravel()

    in_order = np.union1d(first_months, calendar.exception_dates.to_numpy())
    days = pd.DatetimeIndex(in_order[-MOST_DATES:])
    return days[days.year < 9999]  # which feeds write for "never"


def _typical_date(calendar: Calendar, by_feed: pd.DataFrame) -> date:
    """Narrow down the dates of `_departures_by_date`. `counts` holds the departures on those that are left."""
    outside = calendar.outside_stated_span(by_feed.columns).reindex(by_feed.index, fill_value=False)
    feeds_in_force = ((by_feed > 0) & ~outside).sum()
    counts = by_feed.sum().round(6)

    # Weekdays on which as many feeds as can be have service, within the span that they state.
    counts = _preferring(counts, feeds_in_force > 0)
    counts = _preferring(counts, counts.index.day_of_week < SATURDAY)
    feeds_in_force = feeds_in_force[counts.index]
    counts = counts[feeds_in_force == feeds_in_force.max()]

    # Of the latest timetable's busy days, those with the commonest number of departures.
    counts = _latest_timetable(counts)
    counts = counts[counts >= NEARLY_AS_BUSY * _main_level(counts)]
    counts = counts[counts == counts.mode().max()]

    counts = _preferring(counts, counts.index.day_of_week.isin(MIDWEEK))
    middle: date = counts.index[len(counts) // 2].date()
    return middle


def _preferring(counts: pd.Series, preferred: pd.Series) -> pd.Series:
    """The `preferred` dates' counts, or all of them if that would leave none."""
    return counts[preferred] if preferred.any() else counts


def _main_level(counts: pd.Series) -> float:
    """The departures on a day of the main timetable: their 90th percentile over the dates.

    A timetable that lasts only a week or two falls above that percentile. It is the main one if it dwarfs the rest.
    """
    usual = float(counts.quantile(0.9, interpolation="lower"))
    half_the_dates = (len(counts) + 1) // 2
    busiest_week = counts.nlargest(min(SHORTEST_TIMETABLE, half_the_dates))
    brief = float(busiest_week.min())
    return brief if brief > DWARFS * usual else usual


def _latest_timetable(counts: pd.Series) -> pd.Series:
    """Of the stretches of dates between long breaks, the last that is at least half as busy as the busiest."""
    follows_long_break = counts.index.to_series().diff().dt.days > LONGEST_BREAK
    stretch = follows_long_break.cumsum()
    dates_in_stretch = stretch.groupby(stretch).transform("size")
    lasting = _preferring(counts, dates_in_stretch >= SHORTEST_TIMETABLE)

    level_of_stretch = lasting.groupby(stretch[lasting.index]).agg(_main_level)
    busy_stretches = level_of_stretch.index[level_of_stretch >= level_of_stretch.max() / 2]
    return counts[stretch == busy_stretches[-1]]
