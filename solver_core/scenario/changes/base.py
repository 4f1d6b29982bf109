"""What every change can do: check, apply, describe and save itself. Also the words that their descriptions share.

A change is a small frozen dataclass, such as ``SetHeadway("7", 10)``. It checks its own values when it is made, and
whether it fits a network when it is applied. In a project's file it is its `kind` and its fields.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any, ClassVar

from solver_core.arrays import Integers
from solver_core.errors import InputError, unknown
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Change(ABC):
    """One step from a baseline towards an alternative, and the base of every kind of change.

    Making one raises InputError for a bad value.

    To add a kind of change, write a frozen dataclass that inherits from this, gives a new `kind`, and implements
    `applied` and `described`. It is then saved and reopened as itself. A subclass that gives no `kind` of its own, or
    repeats its parent's, is saved as its parent is and reopens as the parent.

    Attributes:
        kind: Its name in a project's file, which never changes.
        follows_main_lines: Whether what it does depends on which of a route's lines are the most frequent.
        KINDS: The class that each saved `kind` reopens as.

    Examples:
        >>> from solver_core import SetHeadway
        >>> saved = SetHeadway("7", 10).saved()
        >>> saved
        {'kind': 'headway', 'route': '7', 'minutes': 10.0}
        >>> Change.restored(saved)
        SetHeadway(route='7', minutes=10.0, direction=None)
    """

    kind: ClassVar[str]
    follows_main_lines: ClassVar[bool] = False
    KINDS: ClassVar[dict[str, type["Change"]]] = {}

    def __init_subclass__(cls) -> None:
        """Enter a new class in KINDS, unless its kind belongs to one of its parents."""
        gives_a_kind = "kind" in vars(cls)  # in its own body, and not by inheritance
        if not gives_a_kind:
            return
        owner = Change.KINDS.get(cls.kind)
        repeats_a_parents_kind = owner is not None and issubclass(cls, owner)
        if not repeats_a_parents_kind:
            Change.KINDS[cls.kind] = cls

    @abstractmethod
    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        """Make the change.

        Args:
            scenario: The scenario to change, which stays as it is.
            baseline: The scenario before any change, from which a closed route takes its service back.

        Returns:
            A copy of `scenario` with the change made.

        Raises:
            InputError: If the change does not fit, as when it names a route that the scenario lacks.
        """

    @abstractmethod
    def described(self, before: Scenario) -> str:
        """The change in a planner's words, such as "7: every 15 → 10 minutes".

        Args:
            before: The scenario that it is made to, from which names and old values are read.
        """

    def applied_in(self, scenario: Scenario, week: Week, period: str) -> Scenario:
        """Make the change in one period of a week. Unless a class says otherwise, it is made in every period.

        A change that `follows_main_lines` goes by those of the whole week, so that all periods get the same lines.
        """
        baseline = week.baselines[period]
        if not self.follows_main_lines:
            return self.applied(scenario, baseline)

        own = scenario.frequencies
        all_week = {line: week.mean_frequencies.get(line, 1.0) for line in own}
        changed = self.applied(scenario.with_frequencies(all_week), baseline)
        return changed.with_frequencies({line: own[line] for line in changed.frequencies if line in own})

    def described_in(self, before: Callable[[str], Scenario], week: Week, period: str) -> str:
        """As `described`, in a week of which `period` is in view. `before` gives each period's scenario."""
        return self.described(before(period))

    def absorbing(self, earlier: "Change") -> "Change":
        """The one change that does the work of an `earlier` one on the same `subject`, and then of this."""
        return self

    @property
    def subject(self) -> Hashable | None:
        """What the change sets, if setting that again would make this change idle. Otherwise None.

        It is a tuple: the `kind`, the route or line, and anything that narrows that, such as a direction.
        `Alternative.then` uses it to drop a change that a later one overrides.
        """
        return None

    def saved(self) -> dict[str, Any]:
        """The change as JSON can hold it: its `kind`, and those of its fields that are not None."""
        values = asdict(self)
        reopens_as = Change.KINDS[self.kind]  # a parent, perhaps, which would not know this class's further fields

        saved = {"kind": self.kind}
        for known in fields(reopens_as):
            if values[known.name] is not None:
                saved[known.name] = values[known.name]
        return saved

    @staticmethod
    def restored(saved: Mapping[str, Any]) -> "Change":
        """Make a change again from what `saved` gave.

        Args:
            saved: Its `kind` and its fields.

        Raises:
            InputError: For an unknown kind, or a field that is missing, unknown or bad.
        """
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
        """A change of this class from its saved fields. A class overrides this if older files need it."""
        return cls(**values)

    def _set(self, **values: object) -> None:
        """Store the checked form of some fields. A frozen dataclass allows this only while it is being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True)
class StretchChange(Change):
    """A change to the part of a route between two stops.

    Two stops cut a ring into two sides, and one of those runs through the terminus. A new change may mean either. But
    a file that does not mention `across_terminus` means only the side without the terminus, and must go on meaning
    it, since the changes after it in its alternative may name stops there.

    Attributes:
        across_terminus: Whether the part may run through a ring's terminus. Only such a file makes it false.
    """

    across_terminus: bool = field(default=True, init=False, repr=False, compare=False)
    follows_main_lines = True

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

    its_directions = dict.fromkeys(network.directions[lines])  # each once, in order
    if direction not in its_directions:
        raise unknown(f"direction of route {route}:", direction, its_directions)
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
