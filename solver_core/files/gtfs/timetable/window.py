"""The window of time that is imported, and the runs that are under way in it.

GTFS puts each trip on a *service day*, whose clock goes on past midnight: Monday's 25:00 is one on Tuesday morning. So
a window on one day can hold trips of the days before it, and if it passes midnight, trips of the day after.
"""

import datetime
from typing import NamedTuple

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs.reading.values import DAY, HOUR, clock, seconds
from solver_core.files.gtfs.timetable.calendar import Calendar
from solver_core.files.gtfs.timetable.runs import on_day

LONGEST_TRIP_DAYS = 7  # how many earlier service days are searched for trips that are still on their way
UNTIMED_REACH = 2 * HOUR  # how far a trip with a blank first or last time may run past its known ones


class Window(NamedTuple):
    """A span of time, in seconds from the start of the service day. It includes its start, and not its end."""

    start: float
    end: float

    @property
    def hours(self) -> float:
        """Its length."""
        return (self.end - self.start) / HOUR

    def __str__(self) -> str:
        return f"{clock(self.start)} to {clock(self.end)}"


def read_window(start: str, end: str) -> Window:
    """The window between two times as a user types them, such as "7" or "07:30".

    An `end` before `start` is past midnight:

    >>> str(read_window("22", "1:30"))
    '22:00 to 25:30'

    Raises:
        InputError: If either is no time, or the window is empty.
    """
    opens = _read_time(start)
    closes = _read_time(end)
    if closes < opens:
        closes += DAY
    if closes <= opens:
        raise InputError(f"The window from {start} to {end} is empty. Give a later end.")
    return Window(opens, closes)


def read_date(given: datetime.date | str | None) -> datetime.date | None:
    """A date from text such as "2026-06-15". A date or None stays as it is. Raises InputError for other text."""
    if not isinstance(given, str):
        return given
    try:
        return datetime.date.fromisoformat(given)
    except ValueError as error:
        raise InputError(f"'{given}' is not a date. Write it as in 2026-06-15.") from error


def under_way(
    calendar: Calendar, runs: pd.DataFrame, calls: pd.DataFrame, day: datetime.date, window: Window
) -> pd.DataFrame:
    """The runs that may have a vehicle on the road in the window, whichever service day they belong to.

    This is a quick first cut, made before times are mended, and it errs towards keeping a run.

    Args:
        calendar: Says which services operate on each date.
        runs: Every run of the feed, each on the clock of its own service day.
        calls: Every `trip`'s calls in order, with the `time` that the feed gives, or NaN.
        day: The date imported.
        window: The time imported, on that date's clock.

    Returns:
        Those runs as `on_day` gives them. A run comes once for each service day on which it touches the window.
    """
    earliest, latest = _time_on_the_road(runs, calls)
    last_day = int(window.end // DAY)

    found = []
    for days_later in range(-LONGEST_TRIP_DAYS, last_day + 1):
        shift = days_later * DAY
        touches_window = (earliest + shift < window.end) & (latest + shift > window.start)
        if touches_window.any() or days_later == 0:  # the day itself always gives a table, if only an empty one
            operating = calendar.runs_on(runs[touches_window], day, days_later)
            found.append(on_day(operating, days_later))
    return pd.concat(found, ignore_index=True)


def _read_time(given: str) -> float:
    """Seconds from midnight. A bare number is an hour."""
    text = given.strip()
    if text.isdigit():
        text += ":00"
    time = float(seconds(pd.Series([text], dtype="str")).iloc[0])
    if pd.isna(time):
        raise InputError(f"'{given}' is not a time. Write it as in 07:30, or 25:00 for one in the morning.")
    return time


def _time_on_the_road(runs: pd.DataFrame, calls: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """For each run, the earliest that its first vehicle may set out, and the latest that its last may arrive."""
    times = calls.groupby("trip").time
    duration = times.max() - times.min()

    is_first_call = ~calls.trip.duplicated()
    is_last_call = ~calls.trip.duplicated(keep="last")
    ends = calls[is_first_call | is_last_call]
    has_blank_end = ends.time.isna().groupby(ends.trip).any()
    margin = has_blank_end.map({True: UNTIMED_REACH, False: 0})

    earliest = runs["first"] - runs.trip.map(margin)
    latest = runs.end + runs.trip.map(duration + margin)
    return earliest, latest
