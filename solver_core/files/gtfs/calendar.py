"""Which services run on which dates."""

from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from solver_core.files.gtfs.feed import WEEKDAYS, Feed, numbers
from solver_core.scenario.schema import reject

DAYS_LOOKED_AHEAD = 120  # from the start of each service, in choosing a date
MOST_DATES = 1500


def _dates(table: pd.DataFrame, column: str) -> pd.Series:
    dates = pd.to_datetime(
        table[column].str.replace("[.]0$|[-/., \u00a0]", "", regex=True), format="%Y%m%d", errors="coerce"
    )
    reject(table, dates.isna(), lambda row: f"{column} must be a date such as 20260615, not '{row[column]}'.")
    return dates


def running(feed: Feed, dates: Sequence[date] | pd.DatetimeIndex) -> pd.DataFrame:
    """Whether each service (row) runs on each date (column)."""
    weekly, exceptions, days = feed["calendar"], feed["calendar_dates"], pd.DatetimeIndex(dates)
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


def span(feed: Feed) -> tuple[date, date]:
    weekly, exceptions = feed["calendar"], feed["calendar_dates"]
    dates = pd.concat([_dates(weekly, "start_date"), _dates(weekly, "end_date"), _dates(exceptions, "date")])
    return dates.min().date(), dates.max().date()


def typical_day(feed: Feed, trips_by_service: pd.Series) -> date | None:
    """Of the busier weekdays, the middle one of those with the commonest number of trips."""
    starts = _dates(feed["calendar"], "start_date").unique().to_numpy()
    ahead = (starts[:, None] + np.arange(DAYS_LOOKED_AHEAD).astype("timedelta64[D]")).ravel()
    days = pd.DatetimeIndex(np.union1d(ahead, _dates(feed["calendar_dates"], "date").to_numpy())[-MOST_DATES:])
    runs = running(feed, days[days.year < 9999])
    trips = trips_by_service.reindex(runs.index, fill_value=0) @ runs
    trips = trips[trips > 0]
    if trips.empty:
        return None
    weekday = trips.index.day_of_week
    trips = trips[weekday < 5] if (weekday < 5).any() else trips
    busy = trips[trips >= 0.8 * trips.quantile(0.9)]
    usual = busy.index[busy == busy.mode().max()]
    usual = usual[midweek] if (midweek := usual.day_of_week.isin([1, 2, 3])).any() else usual
    chosen: date = usual[len(usual) // 2].date()
    return chosen
