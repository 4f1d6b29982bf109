"""Which services run on which dates, and which date shows the main timetable."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from solver_core.files.gtfs.reading.feed import WEEKDAYS, Feed
from solver_core.files.gtfs.reading.values import dates, numbers
from solver_core.scenario.schema import reject

DAYS_LOOKED_AHEAD = 120  # from the start of each service, in choosing a date
MOST_DATES = 3000
SHORTEST_TIMETABLE = 4  # weekdays: a week with a holiday
LONGEST_BREAK = 60  # days without service within one timetable


def _dates(table: pd.DataFrame, column: str) -> pd.Series:
    read = dates(table[column])
    reject(table, read.isna(), lambda row: f"{column} must be a date such as 20260615, not '{row[column]}'.")
    return read


def running(feed: Feed, on: Sequence[date] | pd.DatetimeIndex) -> pd.DataFrame:
    """Whether each service (row) runs on each date (column)."""
    weekly = feed["calendar"]
    exceptions = feed["calendar_dates"]
    days = pd.DatetimeIndex(on)
    services = pd.Index(pd.concat([weekly.service_id, exceptions.service_id]).unique())
    flags = np.column_stack([numbers(weekly[day]) == 1 for day in WEEKDAYS])[:, days.day_of_week]
    first, last = (_dates(weekly, end).to_numpy()[:, None] for end in ("start_date", "end_date"))
    runs = np.zeros((len(services), len(days)), dtype=np.bool_)
    np.logical_or.at(
        runs, services.get_indexer(weekly.service_id), flags & (first <= days.to_numpy()) & (days.to_numpy() <= last)
    )
    day = days.get_indexer(_dates(exceptions, "date"))
    runs[services.get_indexer(exceptions.service_id)[day >= 0], day[day >= 0]] = (
        numbers(exceptions.exception_type) == 1
    )[day >= 0]
    return pd.DataFrame(runs, services, days)


def services_on(feed: Feed, day: date, later: int = 0) -> pd.Index:
    """The services that run so many days `later` than `day`."""
    runs = running(feed, pd.DatetimeIndex([day]) + pd.Timedelta(days=later)).iloc[:, 0]
    return runs.index[runs]


def span(feed: Feed) -> tuple[date, date]:
    """The first and the last date that the calendars name."""
    weekly = feed["calendar"]
    exceptions = feed["calendar_dates"]
    named = pd.concat([_dates(weekly, "start_date"), _dates(weekly, "end_date"), _dates(exceptions, "date")])
    return named.min().date(), named.max().date()


def outside_stated_span(feed: Feed, days: pd.DatetimeIndex) -> pd.DataFrame:
    """Whether each date (column) is outside what each feed (row) gives as its span in feed_info.txt."""
    info = feed["feed_info"].drop_duplicates("feed")
    first, last = (dates(info[end]).to_numpy()[:, None] for end in ("feed_start_date", "feed_end_date"))
    return pd.DataFrame((days.to_numpy() < first) | (days.to_numpy() > last), info.feed.to_numpy(), days)


def typical_day(feed: Feed, departures: pd.Series) -> date | None:
    """A weekday on which the main timetable runs, or None if nothing ever does. `departures` are counted by service.

    It is within the stated span of as many feeds as can be. Of the days that are about as busy as the main timetable,
    it is the middle one of those with the commonest number of departures, and midweek if it can be.
    """
    runs = running(feed, _candidates(feed))
    feed_of = feed["trips"].drop_duplicates("service_id").set_index("service_id").feed.reindex(runs.index)
    by_feed = runs.mul(departures.reindex(runs.index, fill_value=0), axis=0).groupby(feed_of).sum()
    by_feed = by_feed.loc[:, by_feed.sum() > 0]
    if by_feed.empty:
        return None

    outside = outside_stated_span(feed, by_feed.columns).reindex(by_feed.index, fill_value=False)
    valid = ((by_feed > 0) & ~outside).sum()
    counts = by_feed.sum().round(6)
    counts = _preferring(counts, valid > 0)
    counts = _preferring(counts, counts.index.day_of_week < 5)
    counts = _latest_timetable(counts[valid[counts.index] == valid[counts.index].max()])

    busy = counts[counts >= 0.8 * _main_level(counts)]
    usual = busy[busy == busy.mode().max()]
    usual = _preferring(usual, usual.index.day_of_week.isin([1, 2, 3]))
    chosen: date = usual.index[len(usual) // 2].date()
    return chosen


def _candidates(feed: Feed) -> pd.DatetimeIndex:
    starts = pd.concat([_dates(feed["calendar"], "start_date"), dates(feed["feed_info"].feed_start_date).dropna()])
    ahead = (starts.unique().to_numpy()[:, None] + np.arange(DAYS_LOOKED_AHEAD).astype("timedelta64[D]")).ravel()
    days = pd.DatetimeIndex(np.union1d(ahead, _dates(feed["calendar_dates"], "date").to_numpy())[-MOST_DATES:])
    return days[days.year < 9999]


def _preferring(counts: pd.Series, preferred: pd.Series) -> pd.Series:
    return counts[preferred] if preferred.any() else counts


def _main_level(counts: pd.Series) -> float:
    """The departures on a busy day.

    A timetable that lasts only a week or two is the main one if it dwarfs the rest. Twice as many departures is no
    proof of that: an old and a new timetable give as much where they overlap.
    """
    usual = float(counts.quantile(0.9, interpolation="lower"))
    brief = float(counts.nlargest(min(SHORTEST_TIMETABLE, (len(counts) + 1) // 2)).iloc[-1])
    return brief if brief > 2.2 * usual else usual


def _latest_timetable(counts: pd.Series) -> pd.Series:
    """Of the stretches between long breaks, the last that is at least half as busy as the busiest."""
    stretch = (counts.index.to_series().diff().dt.days > LONGEST_BREAK).cumsum()
    lasting = _preferring(counts, stretch.groupby(stretch).transform("size") >= SHORTEST_TIMETABLE)
    level = lasting.groupby(stretch[lasting.index]).agg(_main_level)
    return counts[stretch == level.index[level >= level.max() / 2][-1]]
