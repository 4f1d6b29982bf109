"""Periods: the parts of a week that are each solved by themselves."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from solver_core import limits
from solver_core.errors import InputError, check_known
from solver_core.scenario.projects.names import checked_name
from solver_core.scenario.service import MINUTES_A_DAY, Service, clock, minutes_of

DAYS = ("weekday", "saturday", "sunday")
"""The kinds of day."""

DAY_TITLES = {"weekday": "Weekday", "saturday": "Saturday", "sunday": "Sunday"}

USUAL_CUTS = {
    "weekday": ("06:00", "09:00", "15:00", "19:00", "22:00"),
    "saturday": ("09:00", "19:00"),
    "sunday": ("09:00", "19:00"),
}
"""Where each kind of day is cut into periods, unless the user says otherwise."""

_USUAL_NAMES = {
    "weekday": ("Early", "AM peak", "Midday", "PM peak", "Evening", "Night"),
    "saturday": ("Saturday early", "Saturday daytime", "Saturday evening"),
    "sunday": ("Sunday early", "Sunday daytime", "Sunday evening"),
}

# From and to which hour, and how full a departure then is against the day's mean. From King County Metro's counts.
_FULLNESS = ((0, 9, 0.9), (9, 15, 1.1), (15, 19, 1.3), (19, 22, 0.8), (22, float("inf"), 0.45))

_TYPED = re.compile(r"(?P<name>.+)=\s*(?P<day>\w+)\s+(?P<start>[0-9:]+)\s*(?:-|–|to)\s*(?P<end>[0-9:]+)\s*")


@dataclass(frozen=True)
class Period:
    """A kind of day, and a span of that service day's clock. It includes its start, and not its end.

    Attributes:
        name: What people call it.
        day: "weekday", "saturday" or "sunday".
        start: When it begins, as in "06:00".
        end: When it ends. The hour may pass 24, and a time before `start` is taken to be past midnight.

    Raises:
        InputError: For an unknown day, a time that is none, or a period of no length.

    Examples:
        >>> night = Period.parse("Night=weekday 22:00-1:30")
        >>> night.end, night.hours
        ('25:30', 3.5)
    """

    name: str
    day: str
    start: str
    end: str

    def __post_init__(self) -> None:
        name = checked_name("A period", self.name)
        day = str(self.day).strip().lower()
        check_known("kind of day", [day], DAYS)

        start = minutes_of(self.start, f"The start of '{name}'")
        end = minutes_of(self.end, f"The end of '{name}'")
        if end < start:
            end += MINUTES_A_DAY
        if end <= start:
            raise InputError(f"The period '{name}' from {self.start} to {self.end} is empty. Give a later end.")

        checked = {"name": name, "day": day, "start": clock(start), "end": clock(end)}
        for field, value in checked.items():
            object.__setattr__(self, field, value)

    @classmethod
    def parse(cls, text: str) -> "Period":
        """A period from text such as "AM=weekday 05:00-09:00". Raises InputError for any other."""
        found = _TYPED.fullmatch(text)
        if not found:
            raise InputError(f"'{text}' is not a period. Write it as in \"AM=weekday 05:00-09:00\".")
        return cls(**found.groupdict())

    @classmethod
    def of_service(cls, service: Service) -> "Period":
        """The one period that a lone scenario stands for. It is named by its hours."""
        start, end = (clock(minutes) for minutes in service.window_minutes)
        days_after_friday = max(0, service.day.weekday() - 4) if service.day else 0
        return cls(f"{start}–{end}", DAYS[days_after_friday], start, end)

    @property
    def minutes(self) -> tuple[int, int]:
        """Its start and end, in minutes from the service day's midnight."""
        return minutes_of(self.start), minutes_of(self.end)

    @property
    def hours(self) -> float:
        """Its length."""
        start, end = self.minutes
        return (end - start) / 60

    @property
    def span(self) -> str:
        """Its day and hours in words, as in "Weekday 06:00–09:00"."""
        return f"{DAY_TITLES[self.day]} {self.start}–{self.end}"

    @property
    def usual_fullness(self) -> float:
        """How full a departure is taken to be at this time, against the day's mean. It is an assumption."""
        weighted = sum(fullness * self.overlap(60 * start, 60 * end) for start, end, fullness in _FULLNESS)
        return weighted / (60 * self.hours)

    def overlap(self, start: float, end: float) -> float:
        """The minutes that it shares with a span of its own day's clock."""
        own_start, own_end = self.minutes
        return max(0.0, min(own_end, end) - max(own_start, start))

    def distance_to(self, other: "Period") -> float:
        """How unlike two periods are: the hours between their middles, plus a penalty for another kind of day.

        The two weekend days count as 2 hours apart, and either of them as 4 hours from a weekday.
        """
        hours_between = abs(sum(self.minutes) - sum(other.minutes)) / 120
        if self.day == other.day:
            return hours_between
        return hours_between + (4 if "weekday" in (self.day, other.day) else 2)


def in_order(periods: Sequence[Period]) -> tuple[Period, ...]:
    """The periods from a weekday's first to Sunday's last.

    Raises:
        InputError: If there are none or too many, or two have one name or overlap.
    """
    if not periods:
        raise InputError("A week needs at least one period.")
    limits.check("periods", len(periods), limits.PERIODS, "Join some of them.")
    ordered = sorted(periods, key=lambda period: (DAYS.index(period.day), period.minutes))
    for one, other in combinations(ordered, 2):
        if one.name.casefold() == other.name.casefold():
            raise InputError(f"Two periods are called '{other.name}'. Give each its own name.")
        if one.day == other.day and one.overlap(*other.minutes):
            raise InputError(
                f"The periods '{one.name}' ({one.span}) and '{other.name}' ({other.span}) overlap, so some departures "
                "would count twice. End the one where the other starts."
            )
    return tuple(ordered)


def cut_day(day: str, cuts: Sequence[str], first: int, last: int) -> list[Period]:
    """One day's periods, from its first departure to its last.

    Args:
        day: The kind of day.
        cuts: The times at which one period ends and the next starts. Any outside the day's service have no effect.
        first: The minute of the first departure.
        last: The minute after the last.

    Returns:
        The periods. With as many cuts as usual they have the usual names, and otherwise they are named by their hours.

    Examples:
        >>> [period.span for period in cut_day("sunday", ["09:00", "19:00"], 600, 1260)]
        ['Sunday 10:00–19:00', 'Sunday 19:00–21:00']
    """
    times = sorted({minutes_of(cut, "The cut") for cut in cuts})
    has_usual_names = len(times) == len(USUAL_CUTS[day])

    periods = []
    for place, (opens, closes) in enumerate(zip([first, *times], [*times, last], strict=True)):
        start = max(opens, first)
        end = min(closes, last)
        if start < end:
            by_hours = f"{DAY_TITLES[day]} {clock(start)}–{clock(end)}"
            name = _USUAL_NAMES[day][place] if has_usual_names else by_hours
            periods.append(Period(name, day, clock(start), clock(end)))
    return periods
