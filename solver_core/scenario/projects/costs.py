"""What it takes to run a service, and for how much of the year."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from solver_core.errors import InputError
from solver_core.scenario.parameters import number

LONGEST_CURRENCY = 12  # characters
MOST_LAYOVER = 10  # times the run time
SUGGESTED_LAYOVER = 0.15  # where a feed has no blocks to measure it by
DAYS_IN_A_LEAP_YEAR = 366
HOURS_IN_A_LEAP_YEAR = 24 * DAYS_IN_A_LEAP_YEAR


@dataclass(frozen=True)
class Costs:
    """What it takes to run the service, and how riders respond to it. None of these changes an equilibrium.

    Attributes:
        layover: Standing time, as a share of run time.
        per_hour: The cost of one vehicle-hour.
        hours_a_year: For how many hours a year this service runs. A project with a week counts its days instead.
        elasticity: The share by which a pair's trips change for each share by which its minutes do.
        currency: What `per_hour` is in, if not the scenario's currency.
        per_hour_by_mode: The cost of a vehicle-hour where it is not `per_hour`, as in ``{"tram": 250}``. It is kept as
            sorted pairs.
        weekdays: The days in a year on which the weekday's timetable runs.
        saturdays: Those on which Saturday's does.
        sundays: Those on which Sunday's does, holidays included.
        average_fare: The revenue from a boarding of a line that has no fare of its own. It sways no choice.
        measured_layover: The layover that the feed's blocks gave on import, if it had any.

    Raises:
        InputError: For a bad value.
    """

    layover: float = 0.0
    per_hour: float | None = None
    hours_a_year: float | None = None
    elasticity: float = -1.0
    currency: str = ""
    per_hour_by_mode: Mapping[str, float] | Iterable[tuple[str, float]] = ()
    weekdays: float = 255
    saturdays: float = 52
    sundays: float = 58
    average_fare: float | None = None
    measured_layover: float | None = None

    def __post_init__(self) -> None:
        self._check("layover", "The layover", most=MOST_LAYOVER)
        if self.per_hour is not None:
            self._check("per_hour", "The cost an hour")
        if self.hours_a_year is not None:
            self._check("hours_a_year", "The hours a year", most=HOURS_IN_A_LEAP_YEAR)
        if self.average_fare is not None:
            self._check("average_fare", "The average fare")
        if self.measured_layover is not None:
            self._check("measured_layover", "The measured layover", most=MOST_LAYOVER)
        if not isinstance(self.elasticity, int | float) or not -5 <= self.elasticity <= 0:
            raise InputError(f"The elasticity must be from −5 to 0, such as −1, not '{self.elasticity}'.")
        if not isinstance(self.currency, str) or len(self.currency) > LONGEST_CURRENCY:
            raise InputError(
                f"The currency must be a short text of at most {LONGEST_CURRENCY} characters, such as USD."
            )

        by_mode = dict(self.per_hour_by_mode)
        checked = [(str(mode), number(f"The cost an hour by {mode}", cost)) for mode, cost in by_mode.items()]
        object.__setattr__(self, "per_hour_by_mode", tuple(sorted(checked)))

        for name in ("weekdays", "saturdays", "sundays"):
            self._check(name, f"The number of {name}", most=DAYS_IN_A_LEAP_YEAR)
        days = sum(self.days.values())
        if days > DAYS_IN_A_LEAP_YEAR:
            raise InputError(f"Weekdays, Saturdays and Sundays add up to {days:g}, more than a year has. Lower one.")

    def _check(self, name: str, what: str, **limits: float) -> None:
        object.__setattr__(self, name, number(what, getattr(self, name), **limits))  # type: ignore[arg-type]

    @property
    def days(self) -> dict[str, float]:
        """The days in a year, by kind of day."""
        return {"weekday": self.weekdays, "saturday": self.saturdays, "sunday": self.sundays}

    def an_hour(self, mode: str = "") -> float | None:
        """The cost of one vehicle-hour of a mode, such as "tram". None if it is not given."""
        return dict(self.per_hour_by_mode).get(mode, self.per_hour)

    def a_year(self, vehicle_hours: float, mode: str = "") -> float | None:
        """The cost a year of some service, in a project of one period.

        Args:
            vehicle_hours: Its vehicle-hours in each hour that it runs.
            mode: Its kind of vehicle.

        Returns:
            The cost, or None until both a cost an hour and `hours_a_year` are given.
        """
        per_hour = self.an_hour(mode)
        if per_hour is None or self.hours_a_year is None:
            return None
        return vehicle_hours * per_hour * self.hours_a_year
