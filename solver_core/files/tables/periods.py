"""Telling that a column, a header or a value is about periods of time, by lists of words in several languages."""

import re

import pandas as pd

_CLOCK = r"[0-2]?[0-9](?:[:h][0-5][0-9](?::[0-5][0-9])?| ?[ap]m|h)"  # 07:30, 7h30, 7 am or 7h
_PERIOD_WORDS = (
    r"am|pm|ip|op|md|ea|ev|nt|peak|offpeak|interpeak|morning|midday|afternoon|evening|night|early|late"
    r"|weekday|weekend|(?:mon|tues|wednes|thurs|fri|satur|sun)day|mon|tue|wed|thu|fri|sat|sun"
    r"|hpm|hps|hvz|nvz|matin|soir|mañana|tarde|noche|punta|valle|morgens?|mittags?|abends?|ochtend|avond"
)
_PERIOD = rf"\b(?:{_PERIOD_WORDS}|{_CLOCK})\b"

# Words of headers. One that names a duration, such as "travel time" or "per hour", heads figures and not periods.
_NAMES_PERIODS = (
    r"\b(?:(?:time)?(?:period|slice|band|slot)s?|tod|time of day|peak|day ?(?:type|part)|day of week|hour|scenario"
    r"|p[eé]r[ií]od[eo]|zeitraum|zeitscheibe|stunde|hora|heure|franja|tranche|dagdeel)\b"
)
_NAMES_TIMES = r"\b(?:time|interval|date|day|weekday|week|month|year|season|zeit|datum|fecha|tag|jour|jahr)\b"
_NAMES_DURATIONS = r"\b(?:per|travel|journey|trip|run|ride|wait|walk|dwell|duration|minutes)\b|/"

_USUAL_HOURS = {  # from and to, with 28 for 04:00 next morning; the first that fits a name is taken
    r"late|night|overnight|owl|x?nt": (22, 28),
    r"early(?! evening)|ea": (4, 6),
    r"evening|eve|x?ev": (19, 22),
    r"mid|midday|md|ip|inter ?peak|base": (9, 15),
    r"am|morning": (6, 9),
    r"pm|afternoon": (15, 19),
}
_KINDS_OF_DAY = {
    "weekday": r"weekdays?|wkdy?|wk|workdays?|(?:mon|tues|wednes|thurs|fri)days?|mon|tue|wed|thu|fri",
    "saturday": r"saturdays?|sat",
    "sunday": r"sundays?|sun",
}


def usual_hours(text: str) -> tuple[int, int] | None:
    """The hours of the clock that a name such as "AM peak" usually stands for. Agencies differ, so it only suggests."""
    for names, hours in _USUAL_HOURS.items():
        if re.search(rf"\b(?:{names})\b", _words(text)):
            return hours
    return None


def is_part_of_day(text: str) -> bool:
    """Whether a value or a header names some hours of a day, and not a whole one."""
    return bool(usual_hours(text) or re.search(rf"\b(?:peak|offpeak|{_CLOCK})\b", _words(text)))


def kinds_of_day(text: str) -> set[str]:
    """Those of "weekday", "saturday" and "sunday" that a value or a header names."""
    return {kind for kind, names in _KINDS_OF_DAY.items() if re.search(rf"\b(?:{names})\b", _words(text))}


def is_period(text: str) -> bool:
    """Whether a value or a header names one period, as "AM", "trips_pm" and "07:00" do."""
    return bool(re.search(_PERIOD, _words(text)))


def names_periods(header: str) -> bool:
    """Whether a header announces a column of periods, dates or times of day."""
    words = _words(header)
    if re.search(_NAMES_DURATIONS, words):
        return False
    return bool(re.search(_NAMES_PERIODS, words) or re.search(_NAMES_TIMES, words))


def holds_periods(header: str, values: pd.Series) -> bool:
    """Whether a column surely tells periods apart: its header says so, or it has several values and all are periods.

    This is stricter than `names_periods`, for which a header such as "date" or "time" is enough.
    """
    words = _words(header)
    if re.search(_NAMES_DURATIONS, words):
        return False
    if re.search(_NAMES_PERIODS, words):
        return True
    sample = [text for text in values.unique()[:100] if text]
    return len(sample) > 1 and all(map(is_period, sample))


def _words(text: str) -> str:
    """A text in lower case, with "amPeak" and "am_peak" as two words."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).lower()
