"""One visitor's state: the project in hand, and everything that they can do to it.

A sample is a project that lives in memory and in the link. It goes into the store once somebody keeps something.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import reduce
from typing import Any

import streamlit as st

from explorer import launch
from explorer.common.words import parameter_change
from explorer.state.access import at_this_machine
from explorer.state.document import GIVEN, OWN, Document, copy_name
from explorer.state.fingerprints import fingerprint_of
from explorer.state.frequencies import demand_factor, frequency_changes, without_idle_end
from explorer.state.shelf import Shelf, unused
from explorer.state.store import Store, default_store
from explorer.state.whatif import WhatIf, moved_parameters, options_from, options_query
from solver_core import (
    BASELINE,
    Alternative,
    Change,
    InputError,
    Project,
    ScaleDemand,
    Scenario,
    SolverOptions,
    listing,
    solve,
)

SETTING_PREFIXES = (
    "plan.",
    "paradoxes.",
    "convergence.",
    "explore.",
    "compare.",
    "edit.",
    "counts.",
    "lesson.",
    "data.",
    "map.",
)
ANY_NETWORK = ("convergence.", "explore.show")  # these settings, and the open tabs, outlast a change of network
TAB = ".tab"
FIRST_NAME = "Alternative 1"


class Session:
    """Each method that changes the project is one step of Undo, or raises InputError and changes nothing."""

    def __init__(self, store: Store, first: str, *, shared: bool = False) -> None:
        self.shelf = Shelf(store, shared=shared)
        self.document = self.shelf.take(first)
        self.detail = ""  # the alternative that the Compare page shows in full
        self.line = ""  # the line that the Paradoxes page studies
        self.settings: dict[str, str] = {}  # of single pages, by their names in the link
        self.problem = ""  # why the last link or change was refused
        self.notice = ""  # what happened in another tab
        self.revision = 0  # counts changes, so that table editors can start afresh
        self._described: dict[str, list[str]] = {}
        self._drafts: dict[tuple[str, str], str] = {}
        self.written: dict[str, str] = {}  # what was last written to the URL
        self.written_at = self.revision

    # What is in hand

    @property
    def project(self) -> Project:
        return self.document.project

    @property
    def baseline(self) -> Scenario:
        return self.project.baseline

    @property
    def alternative(self) -> str:
        """The name of the one in hand, which may be the baseline."""
        return self.document.alternative

    @property
    def scenario(self) -> Scenario:
        return self.project.scenario(self.alternative)

    @property
    def options(self) -> SolverOptions:
        return self.document.options

    @property
    def key(self) -> str:
        """The same for as long as one sample or project is in hand."""
        return self.document.key

    @property
    def on_sample(self) -> bool:
        return bool(self.document.sample)

    @property
    def demand(self) -> float:
        """As a multiple of the baseline's."""
        return demand_factor(self._in_hand().changes)

    @property
    def assumptions(self) -> list[str]:
        """In words, the solver's options that were changed and, on a sample, the parameters."""
        first = self.shelf.sample(self.key) if self.on_sample else self.baseline
        moved = moved_parameters(first, self.baseline)
        words = [parameter_change(name, first.parameters, value) for name, value in moved.items()]
        return words + [f"{name} {value}" for name, value in options_query(self.options).items()]

    @property
    def changes(self) -> list[str]:
        """In words: those of the alternative in hand, and then the `assumptions`."""
        return [*self.described(self.alternative), *self.assumptions]

    def described(self, name: str) -> list[str]:
        """An alternative's changes in words."""
        if name not in self._described:
            self._described[name] = [] if name == BASELINE else self.project.described(name)
        return self._described[name]

    @property
    def shared(self) -> bool:
        """Whether the visitor is not at the machine that runs the app."""
        return self.shelf.shared

    @property
    def unsaved(self) -> str:
        """Why the latest change is not saved; empty if it is."""
        return self.document.unsaved

    @property
    def undo_label(self) -> str:
        """What Undo would take back; empty for nothing."""
        return self.document.labels[0]

    @property
    def redo_label(self) -> str:
        """What Redo would make again; empty for nothing."""
        return self.document.labels[1]

    # Work in progress

    @property
    def fingerprint(self) -> str:
        """The same for the same scenario in hand, across reloads. The project's costs play no part."""
        return fingerprint_of(self.project, self.alternative)

    @property
    def baseline_fingerprint(self) -> str:
        """The same for the same baseline and counts, across reloads."""
        return fingerprint_of(self.project, BASELINE)

    def keep_draft(self, name: str, value: Any) -> None:
        """Put aside a value that JSON can hold, with the project or sample in hand. It is no step of Undo."""
        self._drafts[self.key, name] = json.dumps(value)

    def draft(self, name: str) -> Any:
        """The value as JSON gives it back (lists for tuples, text for keys), or None if there is none."""
        return json.loads(self._drafts.get((self.key, name), "null"))

    def drop_draft(self, name: str) -> None:
        self._drafts.pop((self.key, name), None)

    # Changing the alternative in hand

    def make(self, *changes: Change) -> None:
        """Add changes to the alternative in hand. On the baseline, they start a new one."""
        if changes:
            more = f", and {len(changes) - 1} more" * (len(changes) > 1)
            self._set(self._then(*changes), changes[0].described(self.scenario) + more)

    def set_demand(self, factor: float) -> None:
        change = ScaleDemand(factor)
        others = tuple(each for each in self._in_hand().changes if not isinstance(each, ScaleDemand))
        self._set(others if factor == 1 else (change, *others), change.described(self.scenario))

    def remove_change(self, place: int) -> None:
        changes = self._in_hand().without(place).changes
        self._set(changes, f"remove {self.described(self.alternative)[place]}")

    def reset(self) -> None:
        """Put a sample back as it came. In a project, go to the baseline and leave the alternatives as they are."""
        self.document.options = SolverOptions()
        if self.on_sample:
            self._commit(Project(self.project.name, self.shelf.sample(self.key)), "reset", BASELINE)
        else:
            self.choose(BASELINE)

    # Changing what holds for all alternatives

    def set_parameter(self, name: str, value: float | str) -> None:
        project = self.project.with_parameters(**{name: value})
        self._commit(project, parameter_change(name, self.baseline.parameters, value))

    def set_costs(self, **costs: float | str | None) -> None:
        if (project := self.project.with_costs(**costs)).costs != self.project.costs:
            self._commit(project, "costs")

    def rebase(self, baseline: Scenario, label: str) -> None:
        """Swap the baseline for one with other demand, counts or parameters."""
        _try_out(baseline)
        self._commit(self.project.with_baseline(baseline), label, keep=True)

    def set_options(self, **options: Any) -> None:
        """They are no part of the project: only the link holds them."""
        self.document.options = replace(self.options, **options)
        self._moved()

    def set_setting(self, name: str, text: str | None) -> None:
        """One control of one page; None for its default. Only the link holds these."""
        self.settings = {key: value for key, value in {**self.settings, name: text}.items() if value is not None}
        self.revision += 1

    def turn_to(self, page: str) -> None:
        """Forget the open tabs of other pages, so that the menu always leads to a page's first."""
        self.settings = {
            name: text for name, text in self.settings.items() if name.startswith(f"{page}.") or not name.endswith(TAB)
        }

    def undo(self) -> None:
        with self._refused_if_behind("Undo"):
            self.document.travel(back=True, shared=self.shelf.shared)

    def redo(self) -> None:
        with self._refused_if_behind("Redo"):
            self.document.travel(back=False, shared=self.shelf.shared)

    # Alternatives

    def choose(self, name: str) -> None:
        self.document.hold(name)
        self.document.remember_place()
        self._moved()

    def new_alternative(self) -> None:
        """Start one with no changes, and keep the one in hand."""
        self._add(self._next_name(), ())

    def copy_alternative(self, name: str) -> None:
        self._add(copy_name(name), self.project.alternative(name).changes)

    def keep_plan(self, name: str, frequencies: Mapping[str, float]) -> None:
        """A new alternative: the one in hand, with these frequencies by line."""
        self._add(name, self._then(*frequency_changes(self.scenario, frequencies)))

    def keep_options(self, options: Mapping[str, Sequence[Change]]) -> None:
        """New alternatives by name, each the one in hand with more changes. That one stays in hand."""
        project = self.project
        for name, changes in options.items():
            project = project.with_alternative(project.free_name(name), self._then(*changes))
        self._commit(project, f"add {listing(options)}", keep=True)
        self.detail = project.names[-len(options)]

    def rename_alternative(self, name: str, new_name: str) -> None:
        """On a sample, this is what keeps it."""
        project = self.project.with_alternative_renamed(name, new_name)
        new_name = project.names[self.project.names.index(name)]
        in_hand = new_name if name == self.alternative else self.alternative
        self._commit(project, f"name '{new_name}'", in_hand, keep=True)
        self.detail = new_name

    def delete_alternative(self, name: str) -> None:
        in_hand = BASELINE if name == self.alternative else self.alternative
        self._commit(self.project.without_alternative(name), f"delete '{name}'", in_hand)

    # Samples and projects

    def open(self, key: str) -> None:
        """Take a sample or a project in hand, as it was left."""
        if key != self.key:
            self._take(self.shelf.take(key))

    def bring(self, brought: Scenario | Project) -> None:
        """Make a new project, and take it in hand."""
        project = brought if isinstance(brought, Project) else Project(brought.name[:100].strip() or "Mine", brought)
        _try_out(project.baseline)
        document = Document(self.shelf.store, project.with_name(self._free(project.name)))
        document.create(shared=self.shelf.shared)
        self._take(document)

    def rename_project(self, name: str) -> None:
        project = self.project.with_name(name)
        self._commit(project, f"name the project '{project.name}'", keep=True)

    def copy_project(self) -> None:
        self.bring(self.project.with_name(copy_name(self.project.name)))

    def delete_project(self, key: str) -> None:
        """This cannot be undone."""
        self.shelf.delete(key)
        if key == self.key:
            self.document = self.shelf.take(launch.opening.network)
            self.line = ""
        self._moved()

    def save_again(self) -> None:
        """After a save that failed."""
        if self.document.unsaved:
            self._commit(self.project, "the changes that were saved late")

    def catch_up(self) -> None:
        """Take up what another tab did to the project, and say so."""
        if notice := self.document.catch_up(shared=self.shelf.shared):
            problem = self.problem
            self._moved()
            self.notice = notice
            self.problem = problem

    # Links

    def query(self) -> dict[str, str]:
        """The URL parameters that come back to this place."""
        if self.document.id or self.key == GIVEN:
            query = {"project": self.key, "alternative": self.alternative}
        else:
            whatif = self._as_link(self.project) or WhatIf(self.key)
            query = whatif.query()
        return query | options_query(self.options) | ({"line": self.line} if self.line else {}) | self.settings

    def follow(self, query: Mapping[str, str]) -> None:
        """Go where a link leads. If it is bad, `problem` says why."""
        line = query.get("line", "")
        network = query.get("network", "")
        self.settings = {name: text for name, text in query.items() if name.startswith(SETTING_PREFIXES)}
        settings = self.settings
        try:
            if {**query, "line": ""} != {**self.query(), "line": ""}:
                (self._follow_project if "project" in query else self._follow_sample)(query)
            if line:
                self.scenario.network.line_number(line)
            self.line = line
            self.settings = settings
        except InputError as error:
            if network in self.shelf.samples and not self.written:
                self.open(network)
            self.problem = f"This link was not applied. {error}"

    def _follow_project(self, query: Mapping[str, str]) -> None:
        options = options_from(query)
        self.open(query["project"])
        name = query.get("alternative", self.alternative)
        if not self.on_sample:
            self.document.options = options
            self.document.hold(name)
            self._moved()
        if name != self.alternative:
            self.notice = f"This project has no alternative '{name}' now."

    def _follow_sample(self, query: Mapping[str, str]) -> None:
        whatif = WhatIf.from_query(query, launch.opening.network)
        if whatif.network.startswith(OWN):
            self.open(whatif.network)
            return
        sample = self.shelf.sample(whatif.network)
        changes = whatif.changes(sample)
        project = Project(whatif.network, sample.with_parameters(**whatif.parameters))
        project = project.with_alternative(FIRST_NAME, changes) if changes else project

        self.open(whatif.network)
        self.document.options = whatif.options
        if self._as_link(project) != self._as_link(self.project):
            self._commit(project.with_name(self.project.name), "open the link", FIRST_NAME if changes else BASELINE)
        self._moved()

    def _as_link(self, project: Project) -> WhatIf | None:
        return WhatIf.of(self.key, self.shelf.sample(self.key), project) if self.on_sample else None

    # The steps that all changes share

    def _in_hand(self) -> Alternative:
        """On the baseline, the alternative that a change would start."""
        if self.alternative == BASELINE:
            return Alternative(self._next_name())
        return self.project.alternative(self.alternative)

    def _next_name(self) -> str:
        names = (f"Alternative {count}" for count in range(1, len(self.project.names) + 2))
        return next(name for name in names if name not in self.project.names)

    def _free(self, name: str) -> str:
        return unused(name, set(self.shelf.names(self.document).values()))

    def _then(self, *changes: Change) -> tuple[Change, ...]:
        return without_idle_end(reduce(Alternative.then, changes, self._in_hand()), self.baseline)

    def _set(self, changes: tuple[Change, ...], label: str) -> None:
        old = self._in_hand()
        if changes == old.changes:
            self._moved()
        elif self.on_sample and not changes:
            self._commit(self.project.without_alternative(old.name), label, BASELINE)
        else:
            self._commit(self.project.with_alternative(old.name, changes), label, old.name)

    def _add(self, name: str, changes: tuple[Change, ...]) -> None:
        name = self.project.free_name(name)
        self._commit(self.project.with_alternative(name, changes), f"add '{name}'", name, keep=True)

    def _commit(self, project: Project, label: str, alternative: str = "", *, keep: bool = False) -> None:
        """On a sample, `keep` makes a project even of what a link could carry."""
        alternative = alternative or self.alternative
        if self.on_sample and (keep or not self._as_link(project)):
            renamed = project.name != self.project.name
            project = project if renamed else project.with_name(self._free(f"My {project.name}"))
            self.document.project = self.project.with_name(project.name)
            self.document.create(shared=self.shelf.shared)
        elif self.key == GIVEN:
            self.document.create(shared=self.shelf.shared)
        with self._refused_if_behind(f"Your change ({label})"):
            self.document.commit(project, label, alternative, shared=self.shelf.shared)

    @contextmanager
    def _refused_if_behind(self, what: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.notice = ""
            self.catch_up()
            cause = self.notice
            self.notice = ""
            if not cause:
                raise
            raise InputError(f"{cause} {what} was not made: make it again if you still want it.") from error
        self._moved()

    def _take(self, document: Document) -> None:
        self.shelf.put_back(self.document)
        self.document = document
        self.line = ""
        self.settings = {
            name: text for name, text in self.settings.items() if name.startswith(ANY_NETWORK) or name.endswith(TAB)
        }
        self._moved()

    def _moved(self) -> None:
        if self.alternative != BASELINE:
            self.detail = self.alternative
        self.problem = ""
        self._described = {}
        self.revision += 1


def _try_out(scenario: Scenario) -> None:
    """Meet any limit now, while the work in hand is still as it was."""
    solve(scenario, SolverOptions(max_iterations=1))


def current() -> Session:
    """This visitor's session."""
    if "session" not in st.session_state:
        first = GIVEN if launch.opening.project else launch.opening.network
        st.session_state.session = Session(default_store(), first, shared=not at_this_machine())
    session: Session = st.session_state.session
    return session
