"""The three dates of a week, and their periods."""

import datetime
import math
from collections.abc import Mapping, Sequence

import pandas as pd

from solver_core.errors import InputError, check_known
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.values import DAY
from solver_core.files.gtfs.timetable.runs import last_departures, leaving
from solver_core.files.gtfs.timetable.window import Window
from solver_core.notices import Notice
from solver_core.scenario.projects.periods import DAY_TITLES, DAYS, USUAL_CUTS, Period, cut_day, in_order
from solver_core.scenario.service import clock

SATURDAY = 5  # as Python numbers the days of the week


def days_later(weekday: datetime.date) -> dict[str, int]:
    """By kind of day, how many days after this weekday it falls. Raises InputError if the date is at a weekend."""
    if weekday.weekday() >= SATURDAY:
        raise InputError(
            f"{weekday} is a {weekday:%A}. Name a weekday, and the Saturday and Sunday after it are taken."
        )
    to_saturday = SATURDAY - weekday.weekday()
    return {"weekday": 0, "saturday": to_saturday, "sunday": to_saturday + 1}


def on_their_own_clocks(runs: pd.DataFrame) -> pd.DataFrame:
    """Runs as `on_day` gives them, with their times back on the clock of their own service day."""
    shift = runs.day * DAY
    return runs.assign(first=runs["first"] - shift, end=runs.end - shift)


def departures_in(runs: pd.DataFrame, period: Period, later: Mapping[str, int]) -> pd.Series:
    """How many departures each run has in a period. The runs are on their own clocks."""
    window = window_of(period)
    return leaving(runs, window.start, window.end).where(runs.day == later[period.day], 0.0)


def window_of(period: Period) -> Window:
    start, end = period.minutes
    return Window(60 * start, 60 * end)


def periods_by_cuts(
    runs: pd.DataFrame, weekday: datetime.date, cuts: Mapping[str, Sequence[str]], findings: Findings
) -> tuple[Period, ...]:
    """Each day from its first departure to its last, cut at the given or the usual times.

    A period in which nothing leaves is left out, and so, with a warning, is a whole day.
    """
    check_known("kind of day", cuts, DAYS)
    later = days_later(weekday)
    periods = []
    for day in DAYS:
        own = runs[runs.day == later[day]]
        if own.empty:
            findings.warnings.append(_no_service(day, weekday + datetime.timedelta(later[day])))
            continue
        first = max(0, math.floor(own["first"].min() / 60))
        last = math.floor(last_departures(own).max() / 60) + 1
        periods += cut_day(day, cuts.get(day, USUAL_CUTS[day]), first, last)
    return in_order([period for period in periods if departures_in(runs, period, later).any()])


def check_periods(runs: pd.DataFrame, weekday: datetime.date, periods: Sequence[Period], findings: Findings) -> None:
    """Refuse a period of the user's in which nothing leaves, and warn of departures that are in none."""
    later = days_later(weekday)
    covered = pd.Series(0.0, runs.index)
    for period in periods:
        departures = departures_in(runs, period, later)
        if not departures.any():
            raise _empty_period(
                runs[runs.day == later[period.day]], period, weekday + datetime.timedelta(later[period.day])
            )
        covered += departures

    missed = (leaving(runs, -math.inf, math.inf) - covered).groupby(runs.day).sum().round()
    for day in DAYS:
        count = int(missed.get(later[day], 0))
        if count:
            text = (
                f"{DAY_TITLES[day]} departures that are in no period: {count:,}. Their hours and riders are left out "
                "of every figure for a day or a year. Add or widen a period to count them."
            )
            findings.warnings.append(Notice(text, "departures_in_no_period", day=day, count=count))


def _no_service(day: str, date: datetime.date) -> Notice:
    title = DAY_TITLES[day]
    text = f"Nothing runs on {title} {date}, so the week has no {title}. If it should, choose another week."
    return Notice(text, "day_without_service", day=day, date=date.isoformat())


def _empty_period(runs_of_day: pd.DataFrame, period: Period, date: datetime.date) -> InputError:
    if runs_of_day.empty:
        return InputError(
            f"Nothing runs on {date:%A} {date}. Leave out the period '{period.name}', or choose another week."
        )
    first = clock(runs_of_day["first"].min() / 60)
    last = clock(last_departures(runs_of_day).max() / 60)
    return InputError(
        f"Nothing leaves in the period '{period.name}' ({period.span}). On {date}, trips leave from {first} to {last}."
    )
