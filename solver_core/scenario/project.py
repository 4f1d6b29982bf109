"""A project: one baseline, and named alternatives to it.

An alternative is not a scenario of its own but a list of changes, which are applied to the baseline when its scenario
is wanted. So new demand, counts or parameters on the baseline reach every alternative, and comparisons stay fair.

A project may have a week of periods, each with its own baseline. One of them is then *in view*: it is the one that
`baseline` and `scenario` give, so that all code for a single scenario works on a week, a period at a time.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any

from solver_core.errors import InputError, check_known
from solver_core.notices import as_notice
from solver_core.scenario.changes.base import Change
from solver_core.scenario.projects.alternative import Alternative
from solver_core.scenario.projects.brief import Brief
from solver_core.scenario.projects.costs import Costs
from solver_core.scenario.projects.names import LONGEST_NAME, checked_name
from solver_core.scenario.projects.periods import Period
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.vehicles import vehicles_needed, whole_vehicles

__all__ = ["BASELINE", "LONGEST_NAME", "Alternative", "Costs", "Project"]

BASELINE = "Baseline"
"""The name by which a project knows its baseline. No alternative may have it."""

Stages = dict[tuple[str, str], list[Scenario]]
"""By alternative and period: the baseline and the scenario after each change, as far as they have been made."""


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
        week: Its periods and their baselines, or None in a project of one period. See `of_week`.
        period: The name of the period in view. It is empty without a week.
        policy: How it measures who gains and who loses, where the baseline has places.
        brief: The agency, the question and the recommendation that head its report.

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
    week: Week | None = field(default=None, repr=False)
    period: str = ""
    policy: Policy = field(default_factory=Policy)
    brief: Brief = field(default_factory=Brief)
    _stages: Stages = field(default_factory=dict, init=False, repr=False)
    _views: dict[str, "Project"] = field(default_factory=dict, init=False, repr=False)  # by the period in view

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", checked_name("A project", self.name))
        object.__setattr__(self, "alternatives", tuple(self.alternatives))
        if self.week and self.week.baselines.get(self.period) is not self.baseline:
            object.__setattr__(self, "week", self.week.with_baseline(self.period, self.baseline))
        all_names = [BASELINE, *self.names]
        for name in all_names:
            if all_names.count(name) > 1:
                raise InputError(f"The name '{name}' is taken. Choose another.")

    @classmethod
    def of_week(cls, name: str, week: Week, costs: Costs | None = None) -> "Project":
        """A project on a week, with no alternatives yet and its busiest period in view."""
        first = week.names[0]
        project = cls(name, week.baselines[first], costs=costs or Costs(), week=week, period=first)
        return project.in_period(project.busiest)

    @property
    def periods(self) -> tuple[Period, ...]:
        """The week's periods, or else the one that the baseline stands for."""
        return self.week.periods if self.week else (Period.of_service(self.baseline.service),)

    @cached_property
    def busiest(self) -> str:
        """The name of the period in which the baseline takes most vehicles."""
        vehicles = {
            period: whole_vehicles(vehicles_needed(scenario, self.costs.layover)).sum()
            for period, scenario in self.scenarios().items()
        }
        return max(vehicles, key=lambda period: vehicles[period])

    def hours_a_year(self, period: Period) -> float | None:
        """For how many hours a year one of `periods` lasts. Without a week, that is what `costs` says, if anything."""
        return period.hours * self.costs.days[period.day] if self.week else self.costs.hours_a_year

    def in_period(self, period: str) -> "Project":
        """The same project with another period in view.

        Raises:
            InputError: If it has no period of this name.
        """
        check_known("period", [period], [each.name for each in self.periods])
        if not self.week or period == self.period:
            return self
        if period not in self._views:
            view = replace(self, baseline=self.week.baselines[period], period=period)
            object.__setattr__(view, "_stages", self._stages)  # so that what one view makes, the others have
            self._views[period] = view
        return self._views[period]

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
        return self._stages_of(name, self.period)[-1]

    def scenarios(self, name: str = BASELINE) -> dict[str, Scenario]:
        """As `scenario`, for every one of `periods`, by its name."""
        if not self.week:
            return {self.periods[0].name: self.scenario(name)}
        return {period: self._stages_of(name, period)[-1] for period in self.week.names}

    def service_of(self, name: str = BASELINE) -> Week | Scenario:
        """All of an alternative's service, as `gtfs_zip` takes it: its week, or its scenario if there is no week."""
        return Week(self.periods, self.scenarios(name)) if self.week else self.scenario(name)

    def described(self, name: str) -> list[str]:
        """The changes of the alternative of this name, in a planner's words."""

        def before(place: int, period: str) -> Scenario:
            return self._stages_of(name, period)[place]

        changes = enumerate(self.alternative(name).changes)
        if not self.week:
            return [change.described(before(place, self.period)) for place, change in changes]
        return [change.described_in(partial(before, place), self.week, self.period) for place, change in changes]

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

    def with_alternative(self, name: str, changes: Iterable[Change] = (), warnings: Iterable[str] = ()) -> "Project":
        """A copy with a new alternative, or with other changes for the one that has this name already.

        Args:
            name: The alternative's name.
            changes: All its changes, in order.
            warnings: Those of the plan that they come from, for the report.
        """
        new = Alternative(name, tuple(changes), tuple(map(as_notice, warnings)))
        by_name = {alternative.name: alternative for alternative in self.alternatives}
        by_name[new.name] = new
        project = self._changed(alternatives=tuple(by_name.values()))
        project.scenarios(new.name)  # raises if a change does not fit one of the periods
        return project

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
        """A copy with another baseline, such as this one with new demand, counts or a calibration.

        In a week it is that of the period in view. Its parameters, stops and walks reach the other periods too.
        """
        return self._changed(baseline=baseline)

    def with_baselines(self, baselines: Mapping[str, Scenario]) -> "Project":
        """As `with_baseline`, for several of `periods` at once, by their names."""
        check_known("period", baselines, [period.name for period in self.periods])
        if not self.week:
            return self.with_baseline(baselines.get(self.periods[0].name, self.baseline))

        week = self.week
        for period, baseline in baselines.items():
            week = week.with_baseline(period, baseline)
        return self._changed(week=week, baseline=week.baselines[self.period])

    def with_parameters(self, /, **changes: Any) -> "Project":
        """A copy with some of the baseline's `Parameters` changed, as in ``with_parameters(theta=0.2)``."""
        return self.with_baseline(self.baseline.with_parameters(**changes))

    def with_service(self, /, **changes: Any) -> "Project":
        """A copy with some of the baseline's `Service` changed. In a week, the dates and hours are the periods' own."""
        if self.week and changes.keys() & {"date", "start", "end"}:
            raise InputError("A week's dates and hours are those of its periods. Import the feed again to move them.")
        return self.with_baseline(self.baseline.with_service(**changes))

    def with_costs(self, /, **changes: Any) -> "Project":
        """A copy with some of its `Costs` changed, as in ``with_costs(per_hour=120)``."""
        check_known("cost", changes, [cost.name for cost in fields(Costs)])
        return self._changed(costs=replace(self.costs, **changes))

    def with_policy(self, /, **changes: Any) -> "Project":
        """A copy with some of its `Policy` changed, as in ``with_policy(groups=["no car"])``."""
        check_known("setting of the policy", changes, [setting.name for setting in fields(Policy)])
        return self._changed(policy=replace(self.policy, **changes))

    def with_brief(self, /, **changes: str) -> "Project":
        """A copy with some of its `Brief` changed, as in ``with_brief(agency="City Transit")``."""
        check_known("part of the brief", changes, [part.name for part in fields(Brief)])
        return self._changed(brief=replace(self.brief, **changes))

    def _stages_of(self, name: str, period: str) -> list[Scenario]:
        """A period's baseline, and the scenario after each change of an alternative. They are made once."""
        baseline = self._baseline_in(period)
        if name == BASELINE:
            return [baseline]
        known = self._stages.get((name, period), [baseline])
        self._stages[name, period] = self.alternative(name).stages(known, self.week, period)
        return self._stages[name, period]

    def _baseline_in(self, period: str) -> Scenario:
        return self.week.baselines[period] if self.week else self.baseline

    def _changed(self, **changes: Any) -> "Project":
        """A copy with some fields replaced, in which every alternative is known to fit the baseline in view."""
        project = replace(self, **changes)
        project._stages.update(self._stages_that_hold_in(project))
        for name in project.names:
            project.scenario(name)  # raises if a change does not fit
        return project

    def _stages_that_hold_in(self, copy: "Project") -> Stages:
        """The stages made so far that a changed copy can take over, since applying changes to a city is slow.

        They hold as far as the changes are the same, if the baseline is the same or has only other parameters. In a
        week no period's frequencies may differ, since a change in one period may look at the others.
        """
        if self.week and copy.week and self.week.mean_frequencies != copy.week.mean_frequencies:
            return {}

        holding: Stages = {}
        for (old_name, period), stages in list(self._stages.items()):
            baseline = copy._baseline_in(period)
            if not _same_but_for_parameters(stages[0], baseline):
                continue
            if baseline is not stages[0]:
                stages = [baseline, *(replace(stage, parameters=baseline.parameters) for stage in stages[1:])]
            for alternative in copy.alternatives:
                in_common = stages[: alternative.changes_in_common(self.alternative(old_name)) + 1]
                if len(in_common) > len(holding.get((alternative.name, period), ())):
                    holding[alternative.name, period] = in_common
        return holding


def _same_but_for_parameters(one: Scenario, other: Scenario) -> bool:
    """Whether two scenarios share the very same objects in every other field, as `with_parameters` leaves them."""
    names = [part.name for part in fields(Scenario) if part.name != "parameters"]
    return all(getattr(one, name) is getattr(other, name) for name in names)
