"""How many hours and days a column of counts covers. Its figures are divided by both, once.

The model wants riders an hour, but a file may hold a peak's, a day's or a year's. The hours are taken from the first of
these that gives any:

1. a rate in the header, such as "ons per 15 min";
2. the user;
3. the clock times in the file;
4. the file's departures, set against the scenario's: 12 departures of a route that runs 4 an hour are 3 hours.

Failing all, one hour is assumed. Any sign that the figures are for longer than was taken is reported as a *doubt*.
"""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver_core.errors import InputError
from solver_core.files.tables import units
from solver_core.files.tables.clock import days_spanned
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day
from solver_core.hints import hint, hinted
from solver_core.notices import Notice

TIME_IN_DOUBT = "time_in_doubt"  # the kind of a doubt
REMEDY = hinted("Give the hours and the days that they cover", hint("--hours, --days"), ".")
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
    """What a file says about the time that the rows which were kept cover.

    Attributes:
        source: What messages call the file.
        periods: The values of each column of periods, by its header.
        dates: The first date in each column of dates.
        titles: The sheet's name, and whatever stands above its header.
        clock_hours: The hours by its clock times, or by a column of hours.
        days_added: How many different dates or days of the week were added up.
        days_in_total: How many days each figure is the total of, unless it is a mean.
        timetable_hours: The time in which the scenario makes as many departures as were counted.
        window_hours: The length of the scenario's window.
    """

    source: str
    periods: Mapping[str, Sequence[str]]
    dates: Sequence[str]
    titles: Sequence[str]
    clock_hours: Amount | None
    days_added: Amount
    days_in_total: Amount | None
    timetable_hours: float | None
    window_hours: float | None


class Duration(NamedTuple):
    """What to divide a column's figures by."""

    hours: Amount
    days: Amount
    doubt: Notice | None = None  # that the figures seem to be for longer than this


def find_duration(
    headers: Sequence[str], mean: bool, evidence: Evidence, given: Cover, notes: list[Notice]
) -> Duration:
    """The time that one kind of figure, such as boardings, covers.

    Args:
        headers: Those of its columns, one for each period that is added up.
        mean: Whether the headers say that the figures are means over days.
        evidence: What else the file says.
        given: What the user says.
        notes: Is told of any doubt, and of hours that disagree.
    """
    days = given.days or _days_by_the_file(mean, evidence)
    periods_added = len(headers) * math.prod(len(values) for values in evidence.periods.values())

    hours_of_rate = _rate_hours(headers[0])
    if hours_of_rate:
        # Rates of several periods are averaged, by dividing their sum by the time of them all.
        hours_of_all = hours_of_rate * periods_added
        if given.hours not in (None, hours_of_all):
            text = f"{evidence.source}: '{headers[0]}' states its own unit, so the hours given were not applied to it."
            notes.append(Notice(text, "hours_not_applied", file=evidence.source, column=headers[0]))
        if periods_added > 1:
            days = _days_by_the_file(mean, evidence)
        return Duration(hours_of_all, days)

    stated_hours = _stated_hours(headers, evidence)
    hours = given.hours or stated_hours
    if hours is None:
        hours = evidence.timetable_hours

    sign = _sign_of_many_days(headers, mean, evidence, given)
    if hours is None and not sign:
        sign = _sign_of_many_hours(headers, evidence, given)
    if hours is None and not sign and periods_added > 1:
        sign = "several periods were added up, but one hour was assumed"
    doubt = None
    if sign:
        text = hinted(f"{evidence.source}: {sign}. ", REMEDY)
        doubt = Notice(text, TIME_IN_DOUBT, file=evidence.source, columns=list(headers))
        notes.append(doubt)

    if hours is None:
        return Duration(1.0, days, doubt)
    notes.extend(_remarks_on_hours(hours, stated_hours, evidence, given))
    return Duration(hours, days, doubt)


def states_hours(header: str) -> bool:
    """Whether a header gives a rate or a span of the clock."""
    return bool(_rate_hours(header) or units.span_minutes(header))


def _days_by_the_file(mean: bool, evidence: Evidence) -> Amount:
    """The days that were added up, times the days in each figure unless it is already a `mean` over those."""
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


def _remarks_on_hours(hours: Amount, stated_hours: Amount | None, evidence: Evidence, given: Cover) -> Iterator[Notice]:
    """Say where the `hours` that were taken are a guess, disagree with others, or are too many to stand for one."""
    longest = float(np.max(hours))

    def remark(text: str, kind: str, **data: float) -> Notice:
        return Notice(hinted(f"{evidence.source}: ", text), kind, file=evidence.source, hours=longest, **data)

    are_by_the_timetable = given.hours is None and stated_hours is None
    if are_by_the_timetable:
        if longest != evidence.window_hours:
            guess = (
                f"it has as many departures as the scenario makes in {longest:g} h, so it was taken to cover that "
                "long. If it does not, give its hours"
            )
            yield remark(hinted(guess, hint("--hours"), "."), "hours_from_departures")
        return

    if given.hours and stated_hours is not None and not np.allclose(stated_hours, given.hours):
        spanned = float(np.max(stated_hours))
        text = f"its times span {spanned:g} hours, but the {given.hours:g} given were used."
        yield remark(text, "hours_overruled", stated_hours=spanned)

    if given.hours is None and longest > max(_LONGEST_HOURS, evidence.window_hours or 0):
        spread = (
            f"its figures are for {longest:g} hours of a day, and were spread evenly over them. A peak hour is about "
            "0.1 of a day: for that, give 10 hours"
        )
        yield remark(hinted(spread, hint("--hours"), "."), "spread_over_hours")

    if evidence.timetable_hours and given.days is None:
        share = evidence.timetable_hours / longest
        if not 1 / _LIKE_THE_TIMETABLE < share < _LIKE_THE_TIMETABLE:
            yield remark(
                f"it has {share:.0%} of the departures that the scenario makes in {longest:g} h. "
                "Check the hours, and that every departure was counted.",
                "departures_differ",
                share=share,
            )


def _sign_of_many_days(headers: Sequence[str], mean: bool, evidence: Evidence, given: Cover) -> str:
    """In words, what suggests that totals are of many days although nothing says how many; or ""."""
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


def _sign_of_many_hours(headers: Sequence[str], evidence: Evidence, given: Cover) -> str:
    """In words, what suggests that figures are for more than the one hour that is assumed; or ""."""
    period_names = [name for names in evidence.periods.values() for name in names]
    texts = [*headers, *period_names, *evidence.titles]

    # A stated length, such as "daily" or "6-9am".
    for text in texts:
        length = units.doubt_about_hours(text)
        if length:
            return f"'{text}' suggests figures for {length}, but one hour was assumed"

    # A part of the day, such as "AM peak", which may well be one hour if it or the scenario says so.
    part_of_day = next((text for text in texts if is_part_of_day(text)), "")
    if part_of_day:
        if evidence.window_hours in (None, 1) or re.search(r"(?i)\bhour\b", part_of_day):
            return ""
        return f"'{part_of_day}' does not say how long it is, and one hour was assumed"

    # A day with no hours: "Weekday", a mean over a month, or a date.
    whole_days = [text for text in texts if kinds_of_day(text) or re.search(r"(?i)weekend", text)]
    whole_days += [text for text in (*headers, *evidence.periods) if _many_days(text) or days_spanned(text)]
    if given.days is None:
        whole_days += evidence.dates
    if whole_days:
        return f"'{whole_days[0]}' suggests figures for a whole day, but one hour was assumed"
    return ""
