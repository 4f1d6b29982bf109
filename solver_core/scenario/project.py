"""A project: one baseline, and named alternatives to it.

An alternative is not a scenario of its own but a list of changes, which are applied to the baseline when its scenario
is wanted. So new demand, counts or parameters on the baseline reach every alternative, and comparisons stay fair.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

from solver_core.errors import InputError, check_known
from solver_core.scenario.changes.base import Change
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario

BASELINE = "Baseline"
"""The name by which a project knows its baseline. No alternative may have it."""

LONGEST_NAME = 120  # characters
LONGEST_CURRENCY = 12
MOST_LAYOVER = 10  # times the run time
HOURS_IN_A_LEAP_YEAR = 8784


def _checked_name(what: str, name: object) -> str:
    """A name on one line, with single spaces. Raises InputError if it is empty or too long."""
    name = " ".join(str(name).split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError(f"{what} needs a name of 1 to {LONGEST_NAME} characters.")
    return name


@dataclass(frozen=True)
class Costs:
    """What it takes to run the service, and how riders respond to it. None of these changes an equilibrium.

    Attributes:
        layover: Standing time, as a share of run time.
        per_hour: The cost of one vehicle-hour.
        hours_a_year: For how many hours a year this service runs.
        elasticity: The share by which a pair's trips change for each share by which its minutes do.
        currency: What `per_hour` is in, if not the scenario's currency.

    Raises:
        InputError: For a bad value.
    """

    layover: float = 0.0
    per_hour: float | None = None
    hours_a_year: float | None = None
    elasticity: float = -1.0
    currency: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "layover", number("The layover", self.layover, most=MOST_LAYOVER))
        if self.per_hour is not None:
            object.__setattr__(self, "per_hour", number("The cost an hour", self.per_hour))
        if self.hours_a_year is not None:
            hours = number("The hours a year", self.hours_a_year, most=HOURS_IN_A_LEAP_YEAR)
            object.__setattr__(self, "hours_a_year", hours)
        if not isinstance(self.elasticity, int | float) or not -5 <= self.elasticity <= 0:
            raise InputError(f"The elasticity must be from −5 to 0, such as −1, not '{self.elasticity}'.")
        if not isinstance(self.currency, str) or len(self.currency) > LONGEST_CURRENCY:
            raise InputError(
                f"The currency must be a short text of at most {LONGEST_CURRENCY} characters, such as USD."
            )

    def a_year(self, vehicle_hours: float) -> float | None:
        """The cost a year of some service.

        Args:
            vehicle_hours: Its vehicle-hours in each hour that it runs.

        Returns:
            The cost, or None until both `per_hour` and `hours_a_year` are given.
        """
        if self.per_hour is None or self.hours_a_year is None:
            return None
        return vehicle_hours * self.per_hour * self.hours_a_year


@dataclass(frozen=True)
class Alternative:
    """A named list of changes to a baseline.

    Attributes:
        name: What people call it.
        changes: The changes, in the order in which they are made.
    """

    name: str
    changes: tuple[Change, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _checked_name("An alternative", self.name))
        object.__setattr__(self, "changes", tuple(self.changes))

    def applied(self, baseline: Scenario) -> Scenario:
        """The baseline with every change made.

        Raises:
            InputError: Naming the first change that does not fit.
        """
        stages = list(self._stages(baseline))
        return stages[-1]

    def described(self, baseline: Scenario) -> list[str]:
        """Each change in a planner's words, as it acts on what the changes before it have made of the baseline."""
        stages = self._stages(baseline)
        return [change.described(next(stages)) for change in self.changes]

    def then(self, change: Change) -> "Alternative":
        """A copy with one more change at the end.

        An earlier change that the new one makes idle is dropped, so that trying five headways on a route leaves one
        change and not five.
        """
        changes = list(self.changes)
        idle = self._place_made_idle_by(change)
        if idle is not None:
            del changes[idle]
        return replace(self, changes=(*changes, change))

    def without(self, place: int) -> "Alternative":
        """A copy without the change at this place, counted from 0.

        Raises:
            InputError: If there is no such change.
        """
        if not 0 <= place < len(self.changes):
            raise InputError(f"'{self.name}' has no change number {place + 1}.")
        return replace(self, changes=self.changes[:place] + self.changes[place + 1 :])

    def _stages(self, baseline: Scenario) -> Iterator[Scenario]:
        """The baseline, and then the scenario after each change in turn."""
        scenario = baseline
        yield scenario
        for position, change in enumerate(self.changes, start=1):
            try:
                scenario = change.applied(scenario, baseline)
            except InputError as error:
                raise type(error)(f"'{self.name}', change {position}: {error}") from error
            yield scenario

    def _place_made_idle_by(self, new: Change) -> int | None:
        """The place of an earlier change that sets the same thing as `new`, if it is safe to drop.

        The search goes back from the last change, and only past those of the same kind on other routes or lines. Any
        other change may have built on what the earlier one set.
        """
        subject = new.subject
        if not isinstance(subject, tuple):
            return None

        for place in reversed(range(len(self.changes))):
            earlier = self.changes[place].subject
            if earlier == subject:
                return place
            if not isinstance(earlier, tuple) or not _independent(earlier, subject):
                return None
        return None


def _independent(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    """Whether two different subjects, each (kind, route or line, ...), can be set in either order.

    Two directions of one route cannot, since setting the whole route's headway keeps their proportions.
    """
    if one[0] != other[0]:
        return False
    same_route = one[1] is not None and one[1] == other[1]
    return not same_route


@dataclass(frozen=True, eq=False)
class Project:
    """A baseline, and named alternatives to it.

    A project is immutable. Each `with_*` and `without_*` method returns a copy, in which every alternative has been
    tried on the baseline, and raises InputError if one no longer fits.

    Attributes:
        name: What people call it.
        baseline: The network as it stands. Its parameters, demand and counts hold for every alternative.
        alternatives: The alternatives, in the order in which they were added.
        costs: The cost of running service, which also holds for every alternative.

    Examples:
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
    _scenarios: dict[str, Scenario] = field(default_factory=dict, init=False, repr=False)  # those made so far, by name

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _checked_name("A project", self.name))
        object.__setattr__(self, "alternatives", tuple(self.alternatives))
        all_names = [BASELINE, *self.names]
        for name in all_names:
            if all_names.count(name) > 1:
                raise InputError(f"The name '{name}' is taken. Choose another.")

    @property
    def names(self) -> list[str]:
        """The names of the alternatives, without the baseline's."""
        return [alternative.name for alternative in self.alternatives]

    def alternative(self, name: str) -> Alternative:
        """The alternative of this name.

        Raises:
            InputError: If there is none.
        """
        check_known("alternative", [name], self.names)
        return self.alternatives[self.names.index(name)]

    def scenario(self, name: str = BASELINE) -> Scenario:
        """The scenario of an alternative, or by default the baseline, ready to solve.

        Raises:
            InputError: If there is no such alternative, or it does not fit the baseline.
        """
        if name == BASELINE:
            return self.baseline
        if name not in self._scenarios:
            self._scenarios[name] = self.alternative(name).applied(self.baseline)
        return self._scenarios[name]

    def described(self, name: str) -> list[str]:
        """The changes of the alternative of this name, in a planner's words."""
        return self.alternative(name).described(self.baseline)

    def free_name(self, wanted: str) -> str:
        """A name for a new alternative: `wanted`, with a number after it if it is taken."""
        tidy = " ".join(wanted.split())
        stem = tidy[: LONGEST_NAME - 5] or "Alternative"  # leaves room for the number
        taken = {BASELINE, *self.names}

        name = stem
        count = 1
        while name in taken:
            count += 1
            name = f"{stem} {count}"
        return name

    def with_alternative(self, name: str, changes: Iterable[Change] = ()) -> "Project":
        """A copy with a new alternative, or with other changes for the one that has this name already.

        Args:
            name: The alternative's name.
            changes: All its changes, in order.
        """
        new = Alternative(name, tuple(changes))
        by_name = {alternative.name: alternative for alternative in self.alternatives}
        by_name[new.name] = new
        return self._changed(alternatives=tuple(by_name.values()))

    def with_change(self, name: str, change: Change) -> "Project":
        """A copy in which the alternative of this name has one more change, as `Alternative.then` adds it."""
        longer = self.alternative(name).then(change)
        return self.with_alternative(name, longer.changes)

    def without_change(self, name: str, place: int) -> "Project":
        """A copy in which the alternative of this name lacks the change at `place`, counted from 0."""
        shorter = self.alternative(name).without(place)
        return self.with_alternative(name, shorter.changes)

    def without_alternative(self, name: str) -> "Project":
        """A copy without the alternative of this name."""
        gone = self.alternative(name)
        others = tuple(alternative for alternative in self.alternatives if alternative is not gone)
        return self._changed(alternatives=others)

    def with_alternative_renamed(self, name: str, new_name: str) -> "Project":
        """A copy in which the alternative called `name` is called `new_name`, and keeps its place."""
        renamed = replace(self.alternative(name), name=new_name)
        alternatives = list(self.alternatives)
        alternatives[self.names.index(name)] = renamed
        return self._changed(alternatives=tuple(alternatives))

    def with_name(self, name: str) -> "Project":
        """A copy in which the project itself has another name."""
        return self._changed(name=name)

    def with_baseline(self, baseline: Scenario) -> "Project":
        """A copy with another baseline, such as this one with new demand, counts or a calibration."""
        return self._changed(baseline=baseline)

    def with_parameters(self, /, **changes: Any) -> "Project":
        """A copy with some of the baseline's `Parameters` changed, as in ``with_parameters(theta=0.2)``."""
        return self.with_baseline(self.baseline.with_parameters(**changes))

    def with_costs(self, /, **changes: Any) -> "Project":
        """A copy with some of its `Costs` changed, as in ``with_costs(per_hour=120)``."""
        check_known("cost", changes, [cost.name for cost in fields(Costs)])
        return self._changed(costs=replace(self.costs, **changes))

    def _changed(self, **changes: Any) -> "Project":
        """A copy with some fields replaced, in which every alternative is known to fit the baseline."""
        project = replace(self, **changes)
        project._scenarios.update(self._scenarios_that_hold_in(project))
        for name in project.names:
            project.scenario(name)  # raises if a change does not fit
        return project

    def _scenarios_that_hold_in(self, copy: "Project") -> dict[str, Scenario]:
        """The scenarios made so far that a changed copy can take over, since applying changes to a city is slow.

        One holds if its alternative is the same, and the baseline is the same or has only other parameters.
        """
        if not _same_but_for_parameters(self.baseline, copy.baseline):
            return {}

        scenarios = {}
        for alternative in copy.alternatives:
            if alternative in self.alternatives and alternative.name in self._scenarios:
                scenario = self._scenarios[alternative.name]
                if copy.baseline is not self.baseline:
                    scenario = replace(scenario, parameters=copy.baseline.parameters)
                scenarios[alternative.name] = scenario
        return scenarios


def _same_but_for_parameters(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios share the very same objects in every other field, as `with_parameters` leaves them."""
    names = [part.name for part in fields(Scenario) if part.name != "parameters"]
    return all(getattr(one, name) is getattr(other, name) for name in names)
