"""Changes that name the periods in which they hold. Any other change reaches every period of a week."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from solver_core.errors import InputError, check_known, listing
from solver_core.scenario.changes.adding import AddRoute, CopyAsExpress, CopyAsShortTurn
from solver_core.scenario.changes.base import Change, figure, lines_of, route_label
from solver_core.scenario.changes.service import (
    ChangeSpeed,
    Close,
    Reopen,
    ScaleDemand,
    SetFare,
    SetFrequency,
    SetHeadway,
    SetVehicleSize,
)
from solver_core.scenario.parameters import number
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario

OF_SERVICE = (SetHeadway, SetFrequency, SetVehicleSize, SetFare, Close, Reopen, ChangeSpeed, ScaleDemand)
NEW_ROUTES = (AddRoute, CopyAsExpress, CopyAsShortTurn)


def _needs_a_week() -> InputError:
    return InputError("This change names periods, and a lone scenario has none. Make it in a project with a week.")


@dataclass(frozen=True)
class SetHeadways(Change):
    """Give a route a headway in each of some periods. The periods that are not named stay as they are.

    Where the route does not run today, it takes its lines' proportions from the nearest period in which it does.

    Attributes:
        route: The route to change.
        minutes: By the period's name, the new headway, or 0 for no service.
    """

    route: str
    minutes: Mapping[str, float] = field(hash=False)
    kind = "headways"

    def __post_init__(self) -> None:
        if not self.minutes:
            raise InputError("A change of headways needs at least one period.")
        checked = {name: number(f"The headway in '{name}'", value) for name, value in self.minutes.items()}
        self._set(minutes=checked)

    @property
    def subject(self) -> Hashable:
        return self.kind, self.route

    def absorbing(self, earlier: Change) -> Change:
        if not isinstance(earlier, SetHeadways):
            return self
        return replace(self, minutes={**earlier.minutes, **self.minutes})

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        raise _needs_a_week()

    def applied_in(self, scenario: Scenario, week: Week, period: str) -> Scenario:
        check_known("period", self.minutes, week.names)
        lines_of(scenario, self.route)  # so that an unknown route is refused in every period
        if period not in self.minutes:
            return scenario
        minutes = self.minutes[period]
        change = SetHeadway(self.route, minutes) if minutes else Close(self.route)
        return change.applied_in(scenario, week, period)

    def described(self, before: Scenario) -> str:
        parts = [f"{name} {_every(minutes)}" for name, minutes in self.minutes.items()]
        return f"{route_label(before, self.route)}: {'; '.join(parts)}"

    def described_in(self, before: Callable[[str], Scenario], week: Week, period: str) -> str:
        periods_by_words: dict[str, list[str]] = {}
        for name in week.names:
            if name in self.minutes:
                scenario = before(name)
                lines = lines_of(scenario, self.route)
                ways = scenario.network.directions[lines]
                frequency = max(scenario.busiest_frequency(lines[ways == way]) for way in set(ways))
                periods_by_words.setdefault(_from_to(frequency, self.minutes[name]), []).append(name)

        parts = [f"{words} ({_periods(names, week)})" for words, names in periods_by_words.items()]
        return f"{route_label(before(period), self.route)}: {'; '.join(parts)}"


@dataclass(frozen=True)
class InPeriods(Change):
    """Make a change of service in some periods only, as in ``InPeriods(ChangeSpeed("6", 10), ["AM peak"])``.

    A new route is added to every period, and runs in those that are named.

    Attributes:
        change: A change of headway, frequency, vehicles, fare, speed or demand, a closure, a reopening or a new route.
        periods: The names of the periods.

    Raises:
        InputError: For a change to where a route goes, which reaches every period.
    """

    change: Change
    periods: Sequence[str]
    kind = "in_periods"

    def __post_init__(self) -> None:
        self._set(periods=(self.periods,) if isinstance(self.periods, str) else tuple(self.periods))
        if not self.periods:
            raise InputError("Name at least one period for this change.")
        if not isinstance(self.change, OF_SERVICE + NEW_ROUTES):
            raise InputError("A change to where a route goes reaches every period, and cannot be kept to some.")

    @property
    def subject(self) -> Hashable | None:
        inner = self.change.subject
        return (*inner, frozenset(self.periods)) if isinstance(inner, tuple) else None

    def saved(self) -> dict[str, Any]:
        return {"kind": self.kind, "change": self.change.saved(), "periods": list(self.periods)}

    @classmethod
    def _from_saved(cls, values: dict[str, Any]) -> Change:
        change = Change.restored(values.pop("change", {}))
        return cls(change, **values)

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        raise _needs_a_week()

    def applied_in(self, scenario: Scenario, week: Week, period: str) -> Scenario:
        check_known("period", self.periods, week.names)
        if period in self.periods:
            return self.change.applied_in(scenario, week, period)
        if isinstance(self.change, NEW_ROUTES):
            with_route = self.change.applied_in(scenario, week, period)
            return Close(self.change.name.strip()).applied(with_route)
        return scenario

    def described(self, before: Scenario) -> str:
        return f"{self.change.described(before)} ({listing(self.periods, len(self.periods))})"

    def described_in(self, before: Callable[[str], Scenario], week: Week, period: str) -> str:
        example = period if period in self.periods else self.periods[0]
        return f"{self.change.described(before(example))} ({_periods(self.periods, week)})"


def _every(minutes: float) -> str:
    return f"every {figure(minutes)} minutes" if minutes else "no service"


def _from_to(frequency: float, minutes: float) -> str:
    """A period's change in words, from so many vehicles an hour to a headway."""
    if not minutes:
        return "no service"
    if not frequency:
        return f"new service {_every(minutes)}"
    return f"every {figure(60 / frequency)} → {figure(minutes)} minutes"


def _periods(names: Sequence[str], week: Week) -> str:
    if len(week.names) > 1 and set(names) == set(week.names):
        return "all week"
    return ", ".join(name for name in week.names if name in names)
