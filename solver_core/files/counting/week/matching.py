"""Which of a project's periods a name, a day or a span of the clock stands for."""

import re
from collections.abc import Sequence

from solver_core.errors import unknown
from solver_core.files.counting.times import Span
from solver_core.files.tables.periods import kinds_of_day, usual_hours
from solver_core.files.tables.units import DAY
from solver_core.scenario.projects.periods import DAYS, Period


def plain_name(text: str) -> str:
    """A name without its case, its punctuation or a number that only sorts it: "am peak" from "2-AM_PEAK"."""
    unnumbered = re.sub(r"^\d+\s*[-._)]\s*(?=[^\W\d])", "", text.strip())
    return " ".join(re.findall(r"[^\W_]+", unnumbered.casefold()))


def same_name(text: str, day: str | None, periods: Sequence[Period]) -> list[Period]:
    """The period that is called `text`, with or without its day in front, if there is one on that `day`."""
    wanted = plain_name(text)
    for period in periods:
        own = plain_name(period.name)
        if day in (None, period.day) and (wanted in (own, f"{period.day} {own}") or own == f"{day} {wanted}"):
            return [period]
    return []


def by_usual_hours(text: str, periods: Sequence[Period]) -> list[Period]:
    """Those of one day's periods that a name such as "MID" probably means.

    They are the ones that lie mostly within its usual hours, or failing any the one that has most of those hours.
    """
    hours = usual_hours(text)
    if not hours:
        return []
    shared = {period: period.overlap(60 * hours[0], 60 * hours[1]) for period in periods}
    mostly_within = [period for period in periods if shared[period] > 30 * period.hours]
    if mostly_within or not any(shared.values()):
        return mostly_within
    return [max(periods, key=shared.__getitem__)]


def hours_shared(span: Span, periods: Sequence[Period]) -> dict[str, float]:
    """The hours that a span shares with each of one day's periods. Small hours that none has are the next morning's."""
    for shift in (0, DAY):
        shared = {period.name: period.overlap(span[0] + shift, span[1] + shift) / 60 for period in periods}
        if any(shared.values()):
            return {name: hours for name, hours in shared.items() if hours}
    return {}


def named_periods(names: Sequence[str], periods: Sequence[Period]) -> list[Period]:
    """The periods that a user names, each by its own name or by its kind of day. Raises InputError for any other."""
    found: list[Period] = []
    for name in names:
        meant = same_name(name, None, periods) or [period for period in periods if period.day == plain_name(name)]
        if not meant:
            days = dict.fromkeys(period.day for period in periods)
            raise unknown("period", name, [*(period.name for period in periods), *days])
        found += meant
    return [period for period in periods if period in found]


def days_named(text: str) -> list[str]:
    """The kinds of day that a text names, in the week's order."""
    return [day for day in DAYS if day in kinds_of_day(text)]
