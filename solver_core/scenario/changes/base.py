"""What every change can do: check, apply, describe and save itself."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar

from solver_core.arrays import Integers
from solver_core.errors import InputError, unknown
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Change(ABC):
    """One step from a baseline towards an alternative. Making one raises InputError for a bad value.

    A subclass that gives a new `kind` is saved and reopened as itself. Any other is saved as its parent is, and
    reopens as the parent.
    """

    kind: ClassVar[str]  # its name in a project's file, which never changes
    KINDS: ClassVar[dict[str, type["Change"]]] = {}

    def __init_subclass__(cls) -> None:
        if "kind" not in vars(cls):
            return
        owner = Change.KINDS.get(cls.kind)
        if owner is None or not issubclass(cls, owner):
            Change.KINDS[cls.kind] = cls

    @abstractmethod
    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        """`scenario` with the change made. Raises InputError if it does not fit.

        `baseline` is the scenario before any change, from which a route that is closed takes its service back.
        """

    @abstractmethod
    def described(self, before: Scenario) -> str:
        """The change in a planner's words, given the scenario that it is made to."""

    @property
    def subject(self) -> Hashable | None:
        """What it sets, if a later change with the same subject makes it idle."""
        return None

    def saved(self) -> dict[str, Any]:
        """As JSON can hold it: its kind, and those fields of that kind that are set."""
        values = asdict(self)
        names = [each.name for each in fields(Change.KINDS[self.kind])]
        return {"kind": self.kind} | {name: values[name] for name in names if values[name] is not None}

    @staticmethod
    def restored(saved: Mapping[str, Any]) -> "Change":
        """The inverse of `saved`. Raises InputError for an unknown kind or field."""
        values = dict(saved)
        kind = str(values.pop("kind", ""))
        if kind not in Change.KINDS:
            raise unknown("kind of change", kind, Change.KINDS)
        try:
            return Change.KINDS[kind]._from_saved(values)
        except (TypeError, AttributeError) as error:
            raise InputError(f"A change of the kind '{kind}' has fields that are missing, unknown or bad.") from error

    @classmethod
    def _from_saved(cls, values: dict[str, Any]) -> "Change":
        return cls(**values)

    def _set(self, **values: object) -> None:
        """Store the checked form of some fields, while the change is being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class StretchChange(Change):
    """A change to the part of a route between two stops, which on a ring may run through the terminus.

    One that was saved without `across_terminus` meant the side of the ring that does not. It keeps that side, since
    the changes after it in its alternative may name stops there.
    """

    across_terminus: bool = field(default=True, init=False, repr=False, compare=False)

    @classmethod
    def _from_saved(cls, values: dict[str, Any]) -> Change:
        across_terminus = bool(values.pop("across_terminus", False))
        change = cls(**values)
        change._set(across_terminus=across_terminus)
        return change


def lines_of(scenario: Scenario, route: str, direction: str | None = None) -> Integers:
    """The numbers of a route's lines, or of those in one direction. Raises InputError if there is none."""
    network = scenario.network
    if route not in network.route_lines:
        raise unknown("route", route, network.route_lines)
    lines = network.route_lines[route]
    if direction is None:
        return lines
    if direction not in network.directions[lines]:
        raise unknown(f"direction of route {route}:", direction, dict.fromkeys(network.directions[lines]))
    return network.direction_lines[route, direction]


def route_label(scenario: Scenario, route: str) -> str:
    """A route with its long name, so that a reader who does not know the numbers knows which it is."""
    return scenario.network.route_label(route)


def stop_name(scenario: Scenario, stop: str) -> str:
    """A stop's name, or its id if it is new."""
    network = scenario.network
    number = network.stop_numbers.get(network.own_id(stop))
    return stop if number is None else str(network.stop_names[number])


def between_stops(scenario: Scenario, one: str, other: str) -> str:
    """The words for a stretch: ``between Harbour and Castle``."""
    return f"between {stop_name(scenario, one)} and {stop_name(scenario, other)}"


def figure(value: float) -> str:
    """A figure with no more digits than a planner would say."""
    decimals = 1 if value >= 3 else 2
    return f"{round(value, decimals):,g}"


def counted(count: int, noun: str) -> str:
    """A count with its noun: ``1 stop`` or ``3 stops``."""
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
