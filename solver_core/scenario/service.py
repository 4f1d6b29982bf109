"""When and by whom a scenario's service is run: the `[service]` section of scenario.toml."""

import datetime
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from solver_core.errors import InputError, check_known

MINUTES_A_DAY = 1440
USUAL_WINDOW = (7 * 60, 9 * 60)  # taken where a scenario states none

_CLOCK = re.compile(r"([0-9]{1,3}):([0-5][0-9])(?::[0-5][0-9])?")
_WINDOW_IN_PROSE = re.compile(r"([0-9]{1,2}:[0-5][0-9]) ?(?:to|-|–) ?([0-9]{1,2}:[0-5][0-9])")
_DATE_IN_PROSE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


@dataclass(frozen=True)
class Service:
    """The day and hours that a scenario stands for, and the agency that runs it. Any of them may be left out.

    They change no equilibrium. Plans, counts and exports use them.

    Attributes:
        date: The service day, as in "2018-09-12".
        start: When the window opens on that day's clock, as in "07:00". The hour may pass 24.
        end: When it closes. A time at or before `start` is on the next day.
        timezone: The zone of that clock, as in "America/New_York".
        agency_name: Who runs the service.
        agency_url: Their web address.

    Raises:
        InputError: For a date or time that is none, or a window with only one end.

    Examples:
        >>> Service(date="2018-09-12", start="22:30", end="1:00").window_minutes
        (1350, 1500)
    """

    date: str = ""
    start: str = ""
    end: str = ""
    timezone: str = ""
    agency_name: str = ""
    agency_url: str = ""

    def __post_init__(self) -> None:
        for field in fields(self):
            text = str(getattr(self, field.name)).strip()  # TOML has dates and times of its own
            object.__setattr__(self, field.name, text)

        object.__setattr__(self, "date", _checked_date(self.date))
        object.__setattr__(self, "start", _checked_clock("start", self.start))
        object.__setattr__(self, "end", _checked_clock("end", self.end))
        if bool(self.start) != bool(self.end):
            raise InputError("The service needs both its start and its end, or neither.")

    @classmethod
    def from_settings(cls, settings: Mapping[str, Any]) -> "Service":
        """The inverse of `settings`. Raises InputError for a misspelt name or a bad value."""
        check_known("setting of [service]", settings, [field.name for field in fields(cls)])
        return cls(**settings)

    @classmethod
    def from_description(cls, description: str) -> "Service":
        """The date and window of a scenario of format 1 or 2, which kept them only in its description."""
        window = _WINDOW_IN_PROSE.search(description)
        start = window[1] if window else ""
        end = window[2] if window else ""
        found_date = _DATE_IN_PROSE.search(description)
        date = found_date[0] if found_date else ""
        try:
            return cls(date, start, end)
        except InputError:  # digits that only look like a date
            return cls("", start, end)

    @property
    def settings(self) -> dict[str, str]:
        """The fields that are given, by name."""
        return {name: value for name, value in asdict(self).items() if value}

    @property
    def day(self) -> datetime.date | None:
        """`date` as a date, if it is given."""
        return datetime.date.fromisoformat(self.date) if self.date else None

    @property
    def has_window(self) -> bool:
        """Whether the hours are stated, and not merely assumed."""
        return bool(self.start)

    @property
    def window_minutes(self) -> tuple[int, int]:
        """The window's start and end in minutes from the service day's midnight: 07:00 to 09:00 if none is stated."""
        if not self.has_window:
            return USUAL_WINDOW
        start = minutes_of(self.start)
        end = minutes_of(self.end)
        while end <= start:
            end += MINUTES_A_DAY
        return start, end


def _checked_date(text: str) -> str:
    if not text:
        return ""
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError as error:
        raise InputError(f"The service's date '{text}' is not a date. Write it as in 2026-06-15.") from error


def _checked_clock(name: str, text: str) -> str:
    if not text:
        return ""
    found = _CLOCK.fullmatch(text)
    if not found:
        raise InputError(f"The service's {name} '{text}' is not a time. Write it as in \"07:30\".")
    return f"{int(found[1]):02}:{found[2]}"


def minutes_of(time: object, what: str = "The time") -> int:
    """Minutes from midnight, from a time such as "07:30", "25:10" or a bare hour. Raises InputError for other text."""
    text = str(time).strip()
    found = _CLOCK.fullmatch(f"{text}:00" if text.isdigit() else text)
    if not found:
        raise InputError(f"{what}, '{text}', is not a time. Write it as in 07:30, or 25:00 for one in the morning.")
    return 60 * int(found[1]) + int(found[2])


def clock(minutes: float) -> str:
    """Minutes from midnight as HH:MM, where HH may pass 24."""
    return f"{int(minutes // 60):02}:{int(minutes % 60):02}"
