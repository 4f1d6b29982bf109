"""Units that a header states. Times become minutes and rates become rates an hour, or the reader asks."""

import re
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import InputError
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.schema import Column

DAY = 1440.0  # minutes
NOT_HOURLY = "not_hourly"  # the kind of note that asks for figures to be scaled, and that a scale therefore answers
LONGEST_PERIOD = 360.0  # minutes; over more than this, the mean hour is like no real one
_MINUTES_IN = {
    r"s|secs?|seconds?|sek|sekunden?|seg|segundos?|secondes?|secondi|秒": 1 / 60,
    r"mins?|mn|minutes?|minuten?|minutos?|minuti|мин|分": 1.0,
    r"h|hrs?|hours?|std|stunden?|horas?|heures?|ora|ore|uur|час|時間|小时": 60.0,
    r"days?|weekdays?|workdays?|tag|werktag|d[ií]as?|jours?|giorno|dag|день|сутки|日": DAY,
    r"weeks?|wk|woche|semanas?|semaines?": 7 * DAY,
    r"months?|monat|mes|mois": 30 * DAY,
    r"years?|yr|annum|jahr|años?|année": 365 * DAY,
}
_RATE_WORDS = {
    r"hourly|[vptb]ph|stündlich": 60.0,
    r"daily|all day|[vpt]pd|aadt|täglich|diari[oa]s?|journaliers?|quotidiens?|giornalieri": DAY,
    r"weekly": 7 * DAY,
    r"monthly": 30 * DAY,
    r"annual|yearly|anual(?:es)?|annuels?|jährlich": 365 * DAY,
}
_PER = r"(?:/|\b(?:per|pro|por|par|je|an?|al|each|every|в)\b)"
_COUNT = r"[0-9]+(?:[.,][0-9]+)?|\bhalf(?: an)?|\bquarter(?: of an)?"
_TIME = re.compile(
    rf"(?P<per>{_PER} ?(?:(?:average|avg|typical|peak|working) )?)?(?:(?P<count>{_COUNT}) ?|(?<!\w)|(?<=/))"
    rf"(?P<unit>{'|'.join(_MINUTES_IN)})\b"
)
_MULTIPLES = {r"thousands?|(?<![0-9])(?:1[,. ]?)?000s?|x ?1[,. ]?000|miles de|tsd|tausend": 1e3, r"millions?|mio": 1e6}
_CLOCK = r"([0-2]?[0-9])(?:[:.h]?([0-5][0-9]))?(?::00)? ?([ap]m|h)?"
_SPAN = re.compile(rf"(?<![0-9/:.-]){_CLOCK} ?(?:-|–|to|bis|à) ?{_CLOCK}(?![0-9/:.-])")
_YEARS = r"(?!2000|2030)(?:19[6-9]|20[0-3])[0-9] ?[-–] ?(?:19|20)?[0-9]{2} ?|[0-9]{4}-[0-9]{2}"  # or a month
_HARMLESS = (  # what may stand in a header's brackets without being a unit
    r"[\W\d_]*(?:(?:veh\w*|bus\w*|trains?|trips?|pax|pass\w*|persons?|people|riders?|no|n|total|[ap]m|peak)\W*)*"
)


@dataclass(frozen=True)
class Unit:
    """A length of time that a header names. With `per`, the figures are counts over that time."""

    minutes: float
    per: bool
    counted: bool = False  # it came with a number, as "15 min" does


def find_unit(text: str) -> Unit | None:
    """The unit of time in a header or title, if it names one.

    >>> find_unit("Trips per 15 min")
    Unit(minutes=15.0, per=True, counted=True)
    """
    words = _words(text)
    # A unit after "per" is preferred, and then the last one: "Day 2 trips per hour" is by the hour.
    matches = sorted(_TIME.finditer(words), key=lambda match: (not match["per"], -match.start()))
    for match in matches:
        size = next(size for pattern, size in _MINUTES_IN.items() if re.fullmatch(pattern, match["unit"]))
        minutes = size * _count(match["count"])
        if minutes:
            return Unit(minutes, per=bool(match["per"]), counted=bool(match["count"]))

    for pattern, minutes in _RATE_WORDS.items():
        if re.search(rf"\b(?:{pattern})\b", words):
            return Unit(minutes, per=True)
    return None


def without_unit(header: str) -> str:
    """A header without the words that state its unit: "headway" from "headway_secs"."""
    words = re.sub(rf"\b(?:in|{'|'.join(_RATE_WORDS)})\b", "", _words(header))
    return _TIME.sub("", words)


def find_span(text: str) -> tuple[float, float] | None:
    """The start and end, in minutes from midnight, of a span of clock times in the text.

    >>> find_span("PM peak 3-6pm")
    (900.0, 1080.0)
    """
    span = _SPAN.search(text.lower())
    if not span or re.fullmatch(_YEARS, span[0]):
        return None
    start_hour, start_minute, start_half, end_hour, end_minute, end_half = span.groups()
    start = _minutes_of_day(start_hour, start_minute, start_half)
    end = _minutes_of_day(end_hour, end_minute, end_half)
    if end_minute == "59":  # 08:59 closes the hour
        end += 1

    # In "3-6pm" the start is the last 3 o'clock before the end, whichever half of the day that is in.
    only_end_says_half = end_half in ("am", "pm") and start_half not in ("am", "pm")
    cycle = DAY / 2 if only_end_says_half else DAY
    length = (end - start) % cycle or cycle
    if only_end_says_half:
        start = (end - length) % DAY
    return start, start + length


def span_minutes(text: str) -> float | None:
    """The length of a span of clock times in the text, such as "07:00-09:30" or "7-10am"."""
    span = find_span(text)
    return span[1] - span[0] if span else None


def _minutes_of_day(hour: str, minute: str | None, half: str | None) -> float:
    hours = int(hour)
    if half in ("am", "pm"):
        hours = hours % 12 + (12 if half == "pm" else 0)
    return 60.0 * hours + int(minute or 0)


def doubt_about_hours(text: str) -> str | None:
    """If a title or a period's name suggests counts over other than one hour, how long, in words."""
    unit = find_unit(text)
    minutes = unit.minutes if unit and (unit.per or unit.counted) else span_minutes(text)
    if minutes is None or minutes == 60:
        return None
    return _duration(minutes)


def not_hourly(source: str, text: str, length: str) -> Notice:
    """The question to put about figures that `text` says are for `length` of time."""
    doubt = f"{source}: '{text}' suggests figures for {length}, but they were read as figures an hour. "
    remedy = hinted(
        "Scale them to one hour", hint("--demand-scale, or Multiply by"), ": a peak hour is about 0.1 of a day."
    )
    return Notice(hinted(doubt, remedy), NOT_HOURLY, file=source, sign=text, length=length)


def convert(values: pd.Series, header: str, column: Column, source: str, notes: list[Notice]) -> pd.Series:
    """Bring a column's numbers from the unit that its header states to the one that the schema wants.

    Args:
        values: The numbers as written.
        header: Their header as written, such as "Headway (secs)".
        column: What they are. Its unit is "minutes", "an hour" or none.
        source: What messages call the file.
        notes: Is told of each conversion or doubt.

    Raises:
        InputError: If the header's unit is not one that the column can have.
    """
    if not column.unit:
        return values
    is_rate = column.unit == "an hour"
    multiple = _multiple(header)
    if is_rate and multiple != 1:
        text = f"{source}: '{header}' was multiplied by {multiple:,.0f}, as its header says."
        notes.append(Notice(text, "column_multiplied", file=source, column=header, factor=multiple))
        values = values * multiple

    unit = find_unit(header)
    if unit:
        return _from_unit(values, unit, header, column, source, notes)

    length = doubt_about_hours(header)
    if is_rate and length:
        notes.append(not_hourly(source, header, length))
    elif multiple == 1 and _has_unknown_unit(header):
        text = (
            f"{source}: '{header}' names no unit that is known, and was read as {_own_unit(column)}. "
            "If it is not, convert the column."
        )
        notes.append(Notice(text, "unknown_unit", file=source, column=header))
    return values


def _from_unit(
    values: pd.Series, unit: Unit, header: str, column: Column, source: str, notes: list[Notice]
) -> pd.Series:
    """As `convert`, for a header that names a `unit`.

    The figures are either lengths of time or counts over a time. Only frequencies and headways, which are `invertible`,
    can be turned from the one into the other.
    """
    wants_time = column.unit == "minutes"
    names_a_length = not unit.per and not unit.counted and unit.minutes < DAY
    gives_time = names_a_length and (wants_time or column.invertible)  # for "trips (hour)" are trips in that time
    if wants_time and not gives_time and not column.invertible:
        raise InputError(f"{source}: '{header}' is not a length of time. Give {column.name} in minutes.")
    if unit.minutes > LONGEST_PERIOD:
        if column.invertible:
            raise InputError(
                f"{source}: '{header}' counts vehicles over {_duration(unit.minutes)}. "
                "Give vehicles an hour, or a headway in minutes, for the period that is modelled."
            )
        notes.append(not_hourly(source, header, _duration(unit.minutes)))
        return values

    factor = unit.minutes if gives_time else 60 / unit.minutes  # to minutes, or to a count an hour
    if gives_time == wants_time and factor == 1:
        return values
    values = values * factor
    if gives_time != wants_time:
        values = (60 / values).mask(values == 0, 0.0)

    stated = "a time" if gives_time else f"a count over {_duration(unit.minutes)}"
    text = f"{source}: '{header}' is {stated}, and was converted to {_own_unit(column)}."
    notes.append(Notice(text, "unit_converted", file=source, column=header, unit_minutes=unit.minutes))
    return values


def _multiple(header: str) -> float:
    """1,000 for a header such as "trips (thousands)", and 1 for most."""
    words = _words(header)
    for pattern, size in _MULTIPLES.items():
        if re.search(rf"\b(?:{pattern})\b", words):
            return size
    return 1.0


def _words(text: str) -> str:
    """A header as lower-case words: "tripsPer15_min" is "trips per 15 min"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    return " ".join(re.sub(r"(?<=[^\W\d])(?=[0-9])|[_-]|['’]s\b", " ", spaced).split())


def _count(text: str | None) -> float:
    """The number before a unit, as in "15 min" or "half an hour". It is 1 if there is none."""
    if not text:
        return 1.0
    if text.startswith("half"):
        return 0.5
    if text.startswith("quarter"):
        return 0.25
    return float(text.replace(",", "."))


def _has_unknown_unit(header: str) -> bool:
    """Whether a header has something in brackets that may be a unit."""
    bracketed = re.findall(r"[(\[](.*?)[)\]]", header.lower())
    return any("%" in part or not re.fullmatch(_HARMLESS, part) for part in bracketed)


def _own_unit(column: Column) -> str:
    if column.unit == "minutes":
        return "minutes"
    return "vehicles an hour" if column.invertible else f"{column.name} an hour"


def _duration(minutes: float) -> str:
    """A length of time in words, such as "1 day" or "15 minutes"."""
    if minutes >= DAY:
        return _amount_of(minutes / DAY, "day")
    if minutes >= 60:
        return _amount_of(minutes / 60, "hour")
    return _amount_of(minutes, "minute")


def _amount_of(amount: float, unit: str) -> str:
    return f"1 {unit}" if amount == 1 else f"{amount:.3g} {unit}s"
