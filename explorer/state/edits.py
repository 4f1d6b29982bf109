"""The changes that a page can make to the project in hand. Each works out the next project, and commits it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from explorer.common.words import parameter_change
from explorer.state.frequencies import (
    demand_factor,
    frequency_changes,
    in_the_period_in_view,
    without_idle_end,
    without_idle_last,
)
from explorer.state.history import History, copy_name
from solver_core import BASELINE, Alternative, Change, Project, ScaleDemand, Scenario, SolverOptions, listing, solve

PERIOD = "period"  # the setting, and the name in a link, of the period in view


class Edits(ABC):
    """The half of `Session` that knows about projects and alternatives, and nothing of links, tabs or saving.

    Each method that changes the project is one step of Undo, or raises InputError and changes nothing.
    """

    history: History
    detail: str  # the alternative that the Compare page shows in full
    settings: dict[str, str]  # of single pages, by their names in the link
    _last_made: tuple[Project, Alternative, Project] | None = None  # a project, an alternative, and the two together

    @abstractmethod
    def commit(self, project: Project, label: str, alternative: str = "", *, keep: bool = False) -> None:
        """Make `project` the next step, with `alternative` in hand. `keep` turns a sample into a stored project."""

    @abstractmethod
    def mark_changed(self) -> None:
        """Bring all that depends on the project up to date."""

    # What is in hand

    @property
    @abstractmethod
    def on_sample(self) -> bool:
        """Whether it is a sample that nobody has kept."""

    @property
    def project(self) -> Project:
        """With a week, it has in view the period that was chosen, or else the busiest."""
        project = self.history.project
        if not project.week:
            return project
        chosen = self.settings.get(PERIOD, "")
        return project.in_period(chosen if chosen in project.week.names else project.busiest)

    @property
    def baseline(self) -> Scenario:
        return self.project.baseline

    @property
    def alternative(self) -> str:
        """The name of the one in hand, which may be the baseline."""
        return self.history.alternative

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario(self.alternative)

    @property
    def currency(self) -> str:
        """What the agency's money is counted in, if that was said."""
        return self.project.costs.currency or self.baseline.currency

    @property
    def demand(self) -> float:
        """As a multiple of the baseline's."""
        return demand_factor(self._to_change().changes)

    # Changing the alternative in hand

    def make(self, *changes: Change) -> None:
        """Add changes to the alternative in hand. On the baseline, they start a new one."""
        if not changes:
            return
        extended = self._followed_by(changes)
        label = self.words_for(changes[0])
        if len(changes) > 1:
            label += f", and {len(changes) - 1} more"
        self._set_changes(extended, label)

    def tried(self, change: Change) -> tuple[Project, str]:
        """The project as `make` would leave it, and the name of the alternative with the change. Nothing is kept."""
        name = self._to_change().name
        return self._with_changes(name, self._followed_by([change])), name

    def words_for(self, change: Change) -> str:
        """A change that is not made yet, as it would act on the alternative in hand."""
        project = self.project
        if not project.week:
            return change.described(self.scenario)
        before = project.scenarios(self.alternative)
        return in_the_period_in_view(change, project).described_in(before.__getitem__, project.week, project.period)

    def set_demand(self, factor: float) -> None:
        """Make the demand this multiple of the baseline's, whatever it was before."""
        scaling = ScaleDemand(factor)
        others = tuple(change for change in self._to_change().changes if not isinstance(change, ScaleDemand))
        changes = others if factor == 1 else (scaling, *others)
        self._set_changes(changes, scaling.described(self.scenario))

    def remove_change(self, place: int) -> None:
        """Take out the change at this place, counted from 0."""
        rest = self._to_change().without(place).changes
        words = self.project.described(self.alternative)[place]
        self._set_changes(rest, f"remove {words}")

    # Changing what holds for all alternatives

    def set_parameter(self, name: str, value: float | str) -> None:
        project = self.project.with_parameters(**{name: value})
        self.commit(project, parameter_change(name, self.baseline.parameters, value))

    def set_costs(self, **costs: float | str | Mapping[str, float] | None) -> None:
        project = self.project.with_costs(**costs)
        if project.costs != self.project.costs:
            self.commit(project, "costs")

    def set_policy(self, **settings: float | str | Sequence[str]) -> None:
        project = self.project.with_policy(**settings)
        if project.policy != self.project.policy:
            self.commit(project, "what counts as a loss")

    def set_brief(self, **words: str) -> None:
        project = self.project.with_brief(**words)
        if project.brief != self.project.brief:
            self.commit(project, "the report's words")

    def rebase(self, baseline: Scenario, label: str) -> None:
        """Swap the baseline for one with other demand, counts or parameters."""
        try_out(baseline)
        self.commit(self.project.with_baseline(baseline), label, keep=True)

    def rebase_periods(self, baselines: Mapping[str, Scenario], label: str) -> None:
        """As `rebase`, for several periods in one step, by their names."""
        self.commit(self.project.with_baselines(baselines), label, keep=True)

    def rename_project(self, name: str) -> None:
        project = self.project.with_name(name)
        self.commit(project, f"name the project '{project.name}'", keep=True)

    # Adding, naming and deleting alternatives

    def new_alternative(self) -> None:
        """Start one with no changes, and keep the one in hand."""
        self._add_alternative(self._next_name(), ())

    def copy_alternative(self, name: str) -> None:
        self._add_alternative(copy_name(name), self.project.alternative(name).changes)

    def keep_plan(self, name: str, frequencies: Mapping[str, float]) -> None:
        """A new alternative: the one in hand, with these frequencies by line."""
        changes = frequency_changes(self.scenario, frequencies)
        self._add_alternative(name, self._followed_by(changes))

    def keep_options(
        self, options: Mapping[str, Sequence[Change]], warnings: Mapping[str, Sequence[str]] | None = None
    ) -> None:
        """New alternatives by name, each the one in hand with more changes. That one stays in hand.

        `warnings` are those of the plans that they come from, by the same names.
        """
        project = self.project
        for name, changes in options.items():
            own = (warnings or {}).get(name, ())
            project = project.with_alternative(project.free_name(name), self._followed_by(changes), own)
        self.commit(project, f"add {listing(options)}", keep=True)
        self.detail = project.names[-len(options)]  # the first of the new ones

    def rename_alternative(self, name: str, new_name: str) -> None:
        """On a sample, this is what keeps it."""
        project = self.project.with_alternative_renamed(name, new_name)
        tidied_name = project.names[self.project.names.index(name)]
        in_hand = tidied_name if name == self.alternative else self.alternative
        self.commit(project, f"name '{tidied_name}'", in_hand, keep=True)
        self.detail = tidied_name

    def delete_alternative(self, name: str) -> None:
        in_hand = BASELINE if name == self.alternative else self.alternative
        self.commit(self.project.without_alternative(name), f"delete '{name}'", in_hand)

    # What the methods above share

    def _to_change(self) -> Alternative:
        """The alternative that a change goes to: the one in hand or, on the baseline, a new one."""
        if self.alternative == BASELINE:
            return Alternative(self._next_name())
        return self.project.alternative(self.alternative)

    def _next_name(self) -> str:
        number = 1
        while f"Alternative {number}" in self.project.names:
            number += 1
        return f"Alternative {number}"

    def _followed_by(self, more: Iterable[Change]) -> tuple[Change, ...]:
        """The changes in hand and then `more`, less those that are overruled or come to nothing."""
        alternative = self._to_change()
        for change in more:
            alternative = alternative.then(in_the_period_in_view(change, self.project))
        if self.project.week:
            return without_idle_last(alternative, self.project)
        return without_idle_end(alternative, self.baseline)

    def _set_changes(self, changes: tuple[Change, ...], label: str) -> None:
        old = self._to_change()
        if changes == old.changes:
            self.mark_changed()
        elif self.on_sample and not changes:  # a link has no way to hold an empty alternative
            self.commit(self.project.without_alternative(old.name), label, BASELINE)
        else:
            self.commit(self._with_changes(old.name, changes), label, old.name)

    def _with_changes(self, name: str, changes: tuple[Change, ...]) -> Project:
        """`Project.with_alternative`, which is slow on a week. A change that was just tried is not applied again."""
        present = self.history.project
        wanted = Alternative(name, changes)
        if not self._last_made or self._last_made[:2] != (present, wanted):
            self._last_made = (present, wanted, self.project.with_alternative(name, changes))
        made = self._last_made[2]
        return made.in_period(self.project.period) if made.week else made

    def _add_alternative(self, name: str, changes: tuple[Change, ...]) -> None:
        name = self.project.free_name(name)
        self.commit(self.project.with_alternative(name, changes), f"add '{name}'", name, keep=True)


def try_out(scenario: Scenario) -> None:
    """Take one step of a solve, so that a scenario past any limit is refused before it replaces the work in hand."""
    solve(scenario, SolverOptions(max_iterations=1))
