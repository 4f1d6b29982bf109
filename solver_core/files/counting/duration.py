"""How many hours and days a column of counts covers. Its figures are divided by both, once.

The hours come from the first of these that gives any: a rate in the header, the user, the clock times in the file,
and the file's departures set against the timetable's. Failing all, one hour is assumed, and any sign that the figures
are for longer is reported.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.files.tables import units
from solver_core.files.tables.clock import days_spanned
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day

REMEDY = "Give the hours and the days that they cover (--hours, --days)."
_LONGEST_HOURS = units.LONGEST_PERIOD / 60
_LIKE_THE_TIMETABLE = 1.5  # departures that differ from the timetable's by less than this factor are no surprise
_MANY_DAYS = {
    "a year": r"year|annual|\bfy|\byr\b",
    "a quarter": r"quarter(?! (of an )?hour)",
    "a season": r"\b(spring|summer|autumn|fall|winter)\b",
    "a month": r"month",
    "a week": r"weekly|per week",
}

Amount = Any
"""A number, or a pandas Series with one for each row."""


@dataclass(frozen=True)
class Cover:
    """The hours of each day, and the days, that the user says the figures add up."""

    hours: float | None = None
    days: float | None = None

    def __post_init__(self) -> None:
        for name, value in (("hours", self.hours), ("days", self.days)):
            if value is not None and not (isinstance(value, int | float) and 0 < value < math.inf):
                raise InputError(f"The {name} that counts cover must be a number above 0, not {value}.")


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a file says about the time that the rows which were kept cover."""

    source: str
    periods: Mapping[str, Sequence[str]]  # the values of each column of periods, by its header
    dates: Sequence[str]
    titles: Sequence[str]
    clock_hours: Amount | None  # by its clock times, or a column of hours
    days_added: Amount  # how many different dates or days of the week were added up
    days_in_total: Amount | None  # how many days each figure is the total of, unless it is a mean
    timetable_hours: float | None  # the time in which the scenario makes as many departures as were counted
    window_hours: float | None  # the scenario's


class Duration(NamedTuple):
    hours: Amount
    days: Amount
    doubt: str = ""  # the note, if there is one, that the figures seem to be for longer than was taken


def find_duration(headers: Sequence[str], mean: bool, evidence: Evidence, given: Cover, notes: list[str]) -> Duration:
    """The time that one kind of figure covers. Conversions and doubts are added to `notes`.

    Args:
        headers: Those of its columns, one for each period that is added up.
        mean: Whether the headers say that the figures are means over days.
        evidence: What else the file says.
        given: What the user says.
        notes: The warnings so far.
    """
    source = evidence.source
    days = given.days or _days(mean, evidence)
    periods_added = len(headers) * math.prod(map(len, evidence.periods.values()))

    rate_hours = _rate_hours(headers[0])
    if rate_hours:
        rate_hours *= periods_added
        if given.hours not in (None, rate_hours):
            notes.append(f"{source}: '{headers[0]}' states its own unit, so the hours given were not applied to it.")
        return Duration(rate_hours, _days(mean, evidence) if periods_added > 1 else days)

    stated = _stated_hours(headers, evidence)
    hours = given.hours or stated
    if hours is None:
        hours = evidence.timetable_hours
    doubt = _doubt_about_days(headers, mean, evidence, given)
    if hours is None:
        doubt = doubt or _doubt_about_hours(headers, evidence, given)
    if hours is None and not doubt and periods_added > 1:
        doubt = "several periods were added up, but one hour was assumed"
    if doubt:
        doubt = f"{source}: {doubt}. {REMEDY}"
        notes.append(doubt)
    if hours is not None:
        notes.extend(f"{source}: {remark}" for remark in _remarks(hours, stated, evidence, given))
    return Duration(1.0 if hours is None else hours, days, doubt)


def states_hours(header: str) -> bool:
    """Whether a header gives a rate or a span of the clock."""
    return bool(_rate_hours(header) or units.span_minutes(header))


def _days(mean: bool, evidence: Evidence) -> Amount:
    if mean or evidence.days_in_total is None:
        return evidence.days_added
    return evidence.days_added * evidence.days_in_total


def _rate_hours(header: str) -> float | None:
    """The length of the unit in a header such as "ons per 15 min". A day is too long to be one."""
    unit = units.find_unit(header)
    if unit and unit.minutes <= units.LONGEST_PERIOD and not units.span_minutes(header):
        return unit.minutes / 60
    return None


def _stated_hours(headers: Sequence[str], evidence: Evidence) -> Amount | None:
    """The joint length of the spans of clock times in the headers or the rows."""
    if evidence.clock_hours is not None:
        return evidence.clock_hours
    for names in (headers, *evidence.periods.values()):
        lengths = [units.span_minutes(name) or 0 for name in names]
        if all(lengths):
            return sum(lengths) / 60
    return None


def _remarks(hours: Amount, stated: Amount | None, evidence: Evidence, given: Cover) -> list[str]:
    """Where the hours that were taken disagree with others, or are too many to stand for one."""
    longest = float(np.max(hours))
    timetable = evidence.timetable_hours
    if given.hours is None and stated is None:
        if longest == evidence.window_hours:
            return []
        return [
            f"it has as many departures as the scenario makes in {longest:g} h, so it was taken to cover that long. "
            "If it does not, give its hours (--hours)."
        ]

    remarks = []
    if given.hours and stated is not None and not np.allclose(stated, given.hours):
        remarks.append(f"its times span {np.max(stated):g} hours, but the {given.hours:g} given were used.")
    if given.hours is None and longest > max(_LONGEST_HOURS, evidence.window_hours or 0):
        remarks.append(
            f"its figures are for {longest:g} hours of a day, and were spread evenly over them. A peak hour is about "
            "0.1 of a day: for that, give 10 hours (--hours)."
        )
    if timetable and given.days is None and not 1 / _LIKE_THE_TIMETABLE < timetable / longest < _LIKE_THE_TIMETABLE:
        remarks.append(
            f"it has {timetable / longest:.0%} of the departures that the scenario makes in {longest:g} h. "
            "Check the hours, and that every departure was counted."
        )
    return remarks


def _doubt_about_days(headers: Sequence[str], mean: bool, evidence: Evidence, given: Cover) -> str:
    """The sign, if there is one, that totals are of many days, where nothing says how many."""
    if mean or given.days or evidence.days_in_total is not None:
        return ""
    if any(re.search(r"(?i)daily|per day", header) for header in headers):
        return ""
    for text in (*headers, *evidence.periods):
        if _many_days(text):
            assumed = "one day" if given.hours else "one hour"
            return f"'{text}' suggests figures for {_many_days(text)}, but {assumed} was assumed"
    return ""


def _many_days(text: str) -> str:
    """The length of more than a day that a header names, such as "a year", or ""."""
    words = text.lower().replace("_", " ")
    return next((length for length, names in _MANY_DAYS.items() if re.search(names, words)), "")


def _doubt_about_hours(headers: Sequence[str], evidence: Evidence, given: Cover) -> str:
    """The sign, if there is one, that figures are for more than the one hour that is assumed."""
    values = [value for values in evidence.periods.values() for value in values]
    texts = [*headers, *values, *evidence.titles]
    for text in texts:
        length = units.doubt_about_hours(text)
        if length:
            return f"'{text}' suggests figures for {length}, but one hour was assumed"

    parts_of_day = [text for text in texts if is_part_of_day(text)]
    if parts_of_day:
        is_plausible = evidence.window_hours in (None, 1) or re.search(r"(?i)\bhour\b", parts_of_day[0])
        return "" if is_plausible else f"'{parts_of_day[0]}' does not say how long it is, and one hour was assumed"
    whole_days = [text for text in texts if kinds_of_day(text) or re.search(r"(?i)weekend", text)]
    means_of_days = [text for text in (*headers, *evidence.periods) if _many_days(text) or days_spanned(text)]
    whole_days += means_of_days
    if given.days is None:
        whole_days += evidence.dates
    return f"'{whole_days[0]}' suggests figures for a whole day, but one hour was assumed" if whole_days else ""
