"""Which services run on which dates."""

from datetime import date

import numpy as np
import pandas as pd

from solver_core.files.gtfs.reading.feed import WEEKDAYS, Feed
from solver_core.files.gtfs.reading.values import dates, numbers
from solver_core.scenario.schema import reject

ADDED = 1  # the exception_type that adds a date to a service. Any other takes it away


class Calendar:
    """A feed's dates. Making one raises InputError for a date that cannot be read.

    A service runs on some days of the week between two dates (calendar.txt), but for exceptions that add or remove
    single dates (calendar_dates.txt). A feed may also state the span of dates that it vouches for (feed_info.txt).

    Attributes:
        starts: The first date of each row of calendar.txt.
        exception_dates: The date of each row of calendar_dates.txt.
    """

    def __init__(self, feed: Feed) -> None:
        weekly = feed["calendar"]
        exceptions = feed["calendar_dates"]
        self.starts = _checked_dates(weekly, "start_date")
        self.exception_dates = _checked_dates(exceptions, "date")
        self._ends = _checked_dates(weekly, "end_date")

        self._services = pd.Index(pd.concat([weekly.service_id, exceptions.service_id]).unique())
        self._weekly_service = self._services.get_indexer(weekly.service_id)
        self._weekdays = np.column_stack([numbers(weekly[weekday]) == 1 for weekday in WEEKDAYS])
        self._exception_service = self._services.get_indexer(exceptions.service_id)
        self._exception_adds = (numbers(exceptions.exception_type) == ADDED).to_numpy()
        self._feed_info = feed["feed_info"].drop_duplicates("feed")

    def running(self, days: pd.DatetimeIndex) -> pd.DataFrame:
        """Whether each service (row) runs on each of `days` (column)."""
        has_started = self.starts.to_numpy()[:, None] <= days.to_numpy()
        has_not_ended = days.to_numpy() <= self._ends.to_numpy()[:, None]
        row_runs = self._weekdays[:, days.day_of_week] & has_started & has_not_ended
        service_runs = np.zeros((len(self._services), len(days)), dtype=np.bool_)
        np.logical_or.at(service_runs, self._weekly_service, row_runs)  # a service may have several rows

        column = days.get_indexer(self.exception_dates)
        applies = column >= 0
        service_runs[self._exception_service[applies], column[applies]] = self._exception_adds[applies]
        return pd.DataFrame(service_runs, self._services, days)

    def runs_on(self, runs: pd.DataFrame, day: date, days_later: int = 0) -> pd.DataFrame:
        """Those of `runs` whose `service` operates on `day`, or so many days later."""
        wanted = pd.DatetimeIndex([day]) + pd.Timedelta(days=days_later)
        operates = self.running(wanted).iloc[:, 0]
        return runs[runs.service.isin(operates.index[operates])]

    def span(self) -> tuple[date, date]:
        """The first and the last date that the two calendar files name."""
        named = pd.concat([self.starts, self._ends, self.exception_dates])
        return named.min().date(), named.max().date()

    def outside_stated_span(self, days: pd.DatetimeIndex) -> pd.DataFrame:
        """Whether each of `days` (column) is outside the span that each feed (row) states in feed_info.txt."""
        info = self._feed_info
        too_early = days.to_numpy() < dates(info.feed_start_date).to_numpy()[:, None]
        too_late = days.to_numpy() > dates(info.feed_end_date).to_numpy()[:, None]
        return pd.DataFrame(too_early | too_late, info.feed.to_numpy(), days)


def _checked_dates(table: pd.DataFrame, column: str) -> pd.Series:
    read = dates(table[column])
    reject(table, read.isna(), lambda row: f"{column} must be a date such as 20260615, not '{row[column]}'.")
    return read
