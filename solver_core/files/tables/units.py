"""Units that a header states. Times become minutes and rates become rates an hour, or the reader asks."""

import re
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import InputError
from solver_core.scenario.schema import Column

DAY = 1440.0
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
_HARMLESS = (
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
    for match in sorted(_TIME.finditer(words), key=lambda match: (not match["per"], -match.start())):
        minutes = next(size for pattern, size in _MINUTES_IN.items() if re.fullmatch(pattern, match["unit"]))
        if minutes := minutes * _count(match["count"]):
            return Unit(minutes, bool(match["per"]), bool(match["count"]))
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
    start = _minutes_of_day(*span.group(1, 2, 3))
    end = _minutes_of_day(*span.group(4, 5, 6)) + (span[5] == "59")
    only_end_says_half = span[6] in ("am", "pm") and span[3] not in ("am", "pm")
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
    if unit and (unit.per or unit.counted):
        minutes: float | None = unit.minutes
    else:
        minutes = span_minutes(text)
    return None if minutes in (None, 60) else _duration(minutes or 0)


def not_hourly(source: str, text: str, length: str) -> "Query":
    """The question to put about figures that `text` says are for `length` of time."""
    return Query(
        f"{source}: '{text}' suggests figures for {length}, but they were read as figures an hour. "
        "Scale them to one hour (--demand-scale, or Multiply by): a peak hour is about 0.1 of a day."
    )


class Query(str):
    """A note that asks for the figures to be scaled, and that a given scale therefore answers."""


def convert(values: pd.Series, header: str, column: Column, source: str, notes: list[str]) -> pd.Series:
    """The `values` under `header` in the column's own unit. Each conversion or doubt is added to `notes`.

    Raises InputError if the header's unit is not one that the column can have.
    """
    if not column.unit:
        return values
    unit = find_unit(header)
    multiple = next((size for word, size in _MULTIPLES.items() if re.search(rf"\b(?:{word})\b", _words(header))), 1.0)
    if column.unit == "an hour" and multiple != 1:
        notes.append(f"{source}: '{header}' was multiplied by {multiple:,.0f}, as its header says.")
        values = values * multiple
    if unit is None:
        if column.unit == "an hour" and (length := doubt_about_hours(header)):
            notes.append(not_hourly(source, header, length))
        elif multiple == 1 and not all(
            "%" not in part and re.fullmatch(_HARMLESS, part) for part in _bracketed(header)
        ):
            notes.append(
                f"{source}: '{header}' names no unit that is known, and was read as {_own_unit(column)}. "
                "If it is not, convert the column."
            )
        return values

    is_time = column.unit == "minutes"
    gives_time = not unit.per and not unit.counted and unit.minutes < DAY
    if not is_time and not column.invertible:
        gives_time = False  # trips "(hour)" or "(15 min)" are trips in that time
    if is_time and not gives_time and not column.invertible:
        raise InputError(f"{source}: '{header}' is not a length of time. Give {column.name} in minutes.")
    if unit.minutes > LONGEST_PERIOD:
        if column.invertible:
            raise InputError(
                f"{source}: '{header}' counts vehicles over {_duration(unit.minutes)}. "
                "Give vehicles an hour, or a headway in minutes, for the period that is modelled."
            )
        notes.append(not_hourly(source, header, _duration(unit.minutes)))
        return values

    factor = unit.minutes if gives_time else 60 / unit.minutes
    if gives_time == is_time and factor == 1:
        return values
    values = values * factor
    if gives_time != is_time:
        values = (60 / values).mask(values == 0, 0.0)
    stated = "a time" if gives_time else f"a count over {_duration(unit.minutes)}"
    notes.append(f"{source}: '{header}' is {stated}, and was converted to {_own_unit(column)}.")
    return values


def _words(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower()
    return " ".join(re.sub(r"(?<=[^\W\d])(?=[0-9])|[_-]|['’]s\b", " ", spaced).split())


def _count(text: str | None) -> float:
    if not text:
        return 1.0
    return {"half": 0.5, "quarter": 0.25}.get(text.split()[0]) or float(text.replace(",", "."))


def _bracketed(header: str) -> list[str]:
    return re.findall(r"[(\[](.*?)[)\]]", header.lower())


def _own_unit(column: Column) -> str:
    return "minutes" if column.unit == "minutes" else f"{'vehicles' if column.invertible else column.name} an hour"


def _duration(minutes: float) -> str:
    name, size = ("day", DAY) if minutes >= DAY else ("hour", 60.0) if minutes >= 60 else ("minute", 1.0)
    return f"{minutes / size:.3g} {name}{'s' * (minutes != size)}"
