"""A project: a baseline with its assumptions and counts, and named alternatives to it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

from solver_core.errors import InputError, unknown
from solver_core.scenario.changes.base import Change
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

BASELINE = "Baseline"
LONGEST_NAME = 120


def _checked_name(what: str, name: object) -> str:
    name = " ".join(str(name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"{what} needs a name of 1 to {LONGEST_NAME} characters.")
    return name


@dataclass(frozen=True)
class Costs:
    """What it takes to run the service, and how riders respond. Raises InputError for a bad number.

    Attributes:
        layover: Standing time, as a share of run time.
        per_hour: The cost of one vehicle-hour.
        hours_a_year: For how many hours a year this service runs.
        elasticity: The share by which a pair's trips change for each share by which its minutes do.
        currency: What `per_hour` is in, if not the scenario's currency.
    """

    layover: float = 0.0
    per_hour: float | None = None
    hours_a_year: float | None = None
    elasticity: float = -1.0
    currency: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "layover", number("The layover", self.layover, most=10))
        for name, what, most in (("per_hour", "The cost an hour", 1e9), ("hours_a_year", "The hours a year", 8784)):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, number(what, getattr(self, name), most=most))
        if not isinstance(self.elasticity, int | float) or not -5 <= self.elasticity <= 0:
            raise InputError(f"The elasticity must be from −5 to 0, such as −1, not '{self.elasticity}'.")
        if not isinstance(self.currency, str) or len(self.currency) > 12:
            raise InputError("The currency must be a short text of at most 12 characters, such as USD.")

    def a_year(self, vehicle_hours: float) -> float | None:
        """The cost a year of so many vehicle-hours an hour; None until both its factors are given."""
        return (
            None
            if self.per_hour is None or self.hours_a_year is None
            else vehicle_hours * self.per_hour * self.hours_a_year
        )


@dataclass(frozen=True)
class Alternative:
    """Changes to a baseline, in the order in which they are made."""

    name: str
    changes: tuple[Change, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _checked_name("An alternative", self.name))
        object.__setattr__(self, "changes", tuple(self.changes))

    def applied(self, baseline: Scenario) -> Scenario:
        """The baseline with every change made. Raises InputError, naming the change that does not fit."""
        return [*self._steps(baseline)][-1]

    def described(self, baseline: Scenario) -> list[str]:
        """Each change in a planner's words."""
        return [change.described(before) for change, before in zip(self.changes, self._steps(baseline), strict=False)]

    def then(self, change: Change) -> "Alternative":
        """With one more change. It takes the place of an earlier one that sets the same thing, where that is safe."""
        changes = list(self.changes)
        for place in reversed(range(len(changes))):
            earlier = changes[place].subject
            if (
                not isinstance(earlier, tuple)
                or not isinstance(change.subject, tuple)
                or earlier[0] != change.subject[0]
            ):
                break
            if earlier == change.subject:
                del changes[place]
                break
            if earlier[1] == change.subject[1] and earlier[1] is not None:  # another direction of the same route
                break
        return replace(self, changes=(*changes, change))

    def without(self, place: int) -> "Alternative":
        """Without the change at this place, counted from 0."""
        if not 0 <= place < len(self.changes):
            raise InputError(f"'{self.name}' has no change number {place + 1}.")
        return replace(self, changes=self.changes[:place] + self.changes[place + 1 :])

    def _steps(self, baseline: Scenario) -> Iterator[Scenario]:
        yield (scenario := baseline)
        for place, change in enumerate(self.changes, 1):
            try:
                yield (scenario := change.applied(scenario, baseline))
            except InputError as error:
                raise type(error)(f"'{self.name}', change {place}: {error}") from error


@dataclass(frozen=True, eq=False)
class Project:
    """Immutable. Each method returns a copy, or raises InputError if an alternative would not fit the baseline.

    The baseline's parameters, demand and counts, and the `costs`, hold for every alternative.

    >>> import sample_networks
    >>> from solver_core import SetFrequency
    >>> project = Project("Short cut", sample_networks.load("paradox-2"))
    >>> project = project.with_alternative("More", [SetFrequency("L5", 2)]).with_parameters(theta=0.5)
    >>> project.described("More"), project.scenario("More").parameters.theta
    (['line L5: 1 → 2 an hour'], 0.5)
    """

    name: str
    baseline: Scenario
    alternatives: tuple[Alternative, ...] = ()
    costs: Costs = field(default_factory=Costs)
    _scenarios: dict[str, Scenario] = field(default_factory=dict, init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _checked_name("A project", self.name))
        object.__setattr__(self, "alternatives", tuple(self.alternatives))
        names = [BASELINE, *(alternative.name for alternative in self.alternatives)]
        for name in names:
            if names.count(name) > 1:
                raise InputError(f"The name '{name}' is taken. Choose another.")

    @property
    def names(self) -> list[str]:
        """Those of the alternatives."""
        return [alternative.name for alternative in self.alternatives]

    def alternative(self, name: str) -> Alternative:
        if name not in self.names:
            raise unknown("alternative", name, self.names)
        return self.alternatives[self.names.index(name)]

    def scenario(self, name: str = BASELINE) -> Scenario:
        """The baseline, or an alternative's scenario."""
        if name not in self._scenarios:
            self._scenarios[name] = self.baseline if name == BASELINE else self.alternative(name).applied(self.baseline)
        return self._scenarios[name]

    def described(self, name: str) -> list[str]:
        """An alternative's changes in a planner's words."""
        return self.alternative(name).described(self.baseline)

    def free_name(self, wanted: str) -> str:
        """`wanted`, with a number after it if it is taken."""
        wanted = " ".join(wanted.split())[: LONGEST_NAME - 5] or "Alternative"
        numbered = (f"{wanted} {count}" if count > 1 else wanted for count in range(1, len(self.alternatives) + 3))
        return next(name for name in numbered if name not in (BASELINE, *self.names))

    def with_alternative(self, name: str, changes: Iterable[Change] = ()) -> "Project":
        """With a new alternative, or with other changes for the one of that name."""
        new = Alternative(name, tuple(changes))
        alternatives = {each.name: each for each in (*self.alternatives, new)}
        return self._checked(alternatives=tuple(alternatives.values()))

    def with_change(self, name: str, change: Change) -> "Project":
        return self.with_alternative(name, self.alternative(name).then(change).changes)

    def without_change(self, name: str, place: int) -> "Project":
        return self.with_alternative(name, self.alternative(name).without(place).changes)

    def without_alternative(self, name: str) -> "Project":
        gone = self.alternative(name)
        return self._checked(alternatives=tuple(each for each in self.alternatives if each is not gone))

    def with_alternative_renamed(self, name: str, new_name: str) -> "Project":
        old = self.alternative(name)
        return self._checked(
            alternatives=tuple(replace(each, name=new_name) if each is old else each for each in self.alternatives)
        )

    def with_name(self, name: str) -> "Project":
        return self._checked(name=name)

    def with_baseline(self, baseline: Scenario) -> "Project":
        """With another baseline, such as this one with new demand, counts or a calibration."""
        return self._checked(baseline=baseline)

    def with_parameters(self, /, **changes: Any) -> "Project":
        return self.with_baseline(self.baseline.with_parameters(**changes))

    def with_costs(self, /, **changes: Any) -> "Project":
        for name in changes.keys() - (known := [each.name for each in fields(Costs)]):
            raise unknown("cost", name, known)
        return self._checked(costs=replace(self.costs, **changes))

    def _checked(self, **changes: Any) -> "Project":
        """A changed copy, in which every alternative has been applied: anew, only if it or the network changed."""
        project = replace(self, **changes)
        old = self.baseline
        new = project.baseline
        same = all(
            getattr(old, each.name) is getattr(new, each.name) for each in fields(old) if each.name != "parameters"
        )
        for alternative in project.alternatives:
            if same and alternative in self.alternatives and (known := self._scenarios.get(alternative.name)):
                project._scenarios[alternative.name] = (
                    known if old is new else replace(known, parameters=new.parameters)
                )
            project.scenario(alternative.name)
        return project
