"""The window of time that is imported, and the runs that are under way in it."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, HOUR, clock, seconds
from solver_core.files.gtfs.timetable import calendar
from solver_core.files.gtfs.timetable.runs import leaving

LONGEST_TRIP_DAYS = 7
UNTIMED_REACH = 2 * HOUR  # how far a trip with a blank first or last time may run past its known ones
OVERLAP = 1.7  # times the typical day's departures


class Window(NamedTuple):
    """Seconds from the start of the service day, the end not included."""

    start: float
    end: float

    @property
    def hours(self) -> float:
        return (self.end - self.start) / HOUR

    def __str__(self) -> str:
        return f"{clock(self.start)} to {clock(self.end)}"


def read_window(start: str, end: str) -> Window:
    """From times such as "7" or "07:30". An `end` before `start` is past midnight."""
    texts = [f"{text}:00" if text.isdigit() else text for text in (start.strip(), end.strip())]
    first, last = seconds(pd.Series(texts, dtype="str"))
    for text, time in ((start, first), (end, last)):
        if pd.isna(time):
            raise InputError(f"'{text}' is not a time. Write it as in 07:30, or 25:00 for one in the morning.")
    last += DAY * (last < first)
    if last <= first:
        raise InputError(f"The window from {start} to {end} is empty. Give a later end.")
    return Window(first, last)


def read_date(given: datetime.date | str | None) -> datetime.date | None:
    try:
        return datetime.date.fromisoformat(given) if isinstance(given, str) else given
    except ValueError as error:
        raise InputError(f"'{given}' is not a date. Write it as in 2026-06-15.") from error


def usual_day(feed: Feed, runs: pd.DataFrame, window: Window) -> datetime.date:
    """The default date: a typical one for the window, or failing that for the whole day."""
    for start, end in (window, (0, np.inf)):
        if day := calendar.typical_day(feed, leaving(runs, start, end).groupby(runs.service).sum()):
            return day
    raise InputError("No trip of this feed runs on any date. Check that trips.txt and the calendar share service ids.")


def check_day(
    feed: Feed, runs: pd.DataFrame, day: datetime.date, usual: datetime.date, window: Window, findings: Findings
) -> None:
    """Warn of a date that a feed does not vouch for, or on which it has no service or double."""
    outside = calendar.outside_stated_span(feed, pd.DatetimeIndex([day])).iloc[:, 0]
    findings.warn(
        f"Feeds whose feed_info.txt does not cover {day}", outside.index[outside], "Their timetable may be incomplete."
    )
    today, typical = (runs[runs.service.isin(calendar.services_on(feed, each))] for each in (day, usual))
    feeds = feed["trips"].feed
    if feeds.nunique() > 1:
        idle = sorted(set(feeds) - set(feeds.iloc[today.trip]))
        findings.warn(f"Feeds in which nothing runs on {day}", idle, "Choose another date, or a newer feed.")
    count = leaving(today, *window).sum()
    usual_count = leaving(typical, *window).sum()
    if count >= OVERLAP * usual_count > 0:
        findings.warnings.append(
            f"{day} has {count:,.0f} departures in the window, and a typical weekday such as {usual} has "
            f"{usual_count:,.0f}. If two timetables overlap on it, choose another date."
        )


def under_way(feed: Feed, runs: pd.DataFrame, calls: pd.DataFrame, day: datetime.date, window: Window) -> pd.DataFrame:
    """The runs of `day` and of the days round it that may call in the window, with times on the clock of `day`.

    A run's `day` is 0 for that day's own and -1 for the day before's. It is `stated` if it is the former and `timed`.
    """
    times = calls.groupby("trip").time
    ends = calls[~calls.trip.duplicated() | ~calls.trip.duplicated(keep="last")]
    slack = UNTIMED_REACH * ends.time.isna().groupby(ends.trip).any()
    earliest = runs["first"] - runs.trip.map(slack)
    latest = runs.end + runs.trip.map(times.max() - times.min() + slack)
    found = []
    for later in range(-LONGEST_TRIP_DAYS, int(window.end // DAY) + 1):
        shift = later * DAY
        near = runs[(earliest + shift < window.end) & (latest + shift > window.start)]
        if len(near) or not later:
            near = near[near.service.isin(calendar.services_on(feed, day, later))]
            near = near.assign(first=near["first"] + shift, end=near.end + shift)
            found.append(near.assign(day=later, stated=near.timed & (not later)))
    return pd.concat(found, ignore_index=True)


def nothing_runs(
    feed: Feed, runs: pd.DataFrame, day: datetime.date, usual: datetime.date, window: Window
) -> InputError:
    """The error for an empty window, with a date and hours that would do."""
    example = day if runs.service.isin(calendar.services_on(feed, day)).any() else usual
    times = runs[runs.service.isin(calendar.services_on(feed, example))]
    first, last = calendar.span(feed)
    busiest = max(range(0, 30 * HOUR, HOUR), key=lambda start: leaving(times, start, start + HOUR).sum())
    return InputError(
        f"Nothing runs on {day} from {window}. The feed covers {first} to {last}. On {example}, trips leave from "
        f"{clock(times['first'].min())} to {clock(times.end.max() - 1)}, most often in the hour from {clock(busiest)}."
    )
