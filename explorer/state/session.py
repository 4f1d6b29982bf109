"""One tab's place in the app: the project in hand, and everything that a page can do to it.

A sample is a project that lives in memory and in the link. It goes to disk once somebody keeps something.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import streamlit as st

from explorer import launch
from explorer.common.words import parameter_change
from explorer.state import catalogue, cookie, links
from explorer.state.access import at_this_machine
from explorer.state.drafts import Drafts, fingerprint_of
from explorer.state.edits import PERIOD, Edits, try_out
from explorer.state.history import OWN, History, copy_name
from explorer.state.store import Store, default_store
from explorer.state.store.drafts import LOCAL
from solver_core import BASELINE, InputError, Project, Scenario, SolverOptions

ANY_NETWORK = ("convergence.", "explore.show")  # these settings, and the open tabs, outlast a change of network
TAB = ".tab"


class Session(Edits):
    """What is in hand, what else can be opened, and the link that comes back here. `Edits` has the changes to it."""

    def __init__(self, store: Store, first: str, *, shared: bool = False, visitor: str = "") -> None:
        self.store = store
        self.shared = shared  # the visitor is not at this machine, and so sees others' projects only by their links
        self.visitor = (visitor or cookie.new_visitor()) if shared else LOCAL  # who owns the work of this tab
        self.history = catalogue.history_of(first, store, visitor=self.visitor)  # of what is in hand
        self.drafts = Drafts(store, self.visitor, self.key)
        self.options = SolverOptions()  # no part of the project: only the link holds them
        self.settings: dict[str, str] = {}  # of single pages, by their names in the link
        self.detail = ""
        self.line = ""  # the line that the Paradoxes page studies
        self.problem = ""  # why the last link or change was refused
        self.notice = ""  # shown once: what happened in another tab, or was ignored in a link
        self.revision = 0  # counts changes, so that table editors can start afresh
        self.written: dict[str, str] = {}  # what was last written to the address bar
        self.written_at = self.revision
        self._described: dict[str, list[str]] = {}
        self._met: dict[str, str] = {}  # by id, the names of the stored projects that were in hand before
        self._aside: dict[str, History] = {}  # by key, work in memory, which a visit elsewhere must not lose
        self._options_left: dict[str, SolverOptions] = {}  # by key, for a return to it

    # What is in hand

    @property
    def key(self) -> str:
        """The same for as long as one sample or project is in hand."""
        return self.history.key

    @property
    def on_sample(self) -> bool:
        return self.history.given in catalogue.sample_keys()

    @property
    def assumptions(self) -> list[str]:
        """In words, the solver's options that were changed and, on a sample, the parameters."""
        first = catalogue.sample(self.key) if self.on_sample else self.baseline
        moved = links.moved_parameters(first, self.baseline)
        words = [parameter_change(name, first.parameters, value) for name, value in moved.items()]
        return words + [f"{name} {value}" for name, value in links.options_query(self.options).items()]

    @property
    def changes(self) -> list[str]:
        """In words: those of the alternative in hand, and then the `assumptions`."""
        return [*self.described(self.alternative), *self.assumptions]

    def described(self, name: str) -> list[str]:
        """An alternative's changes in words."""
        if name not in self._described:
            self._described[name] = [] if name == BASELINE else self.project.described(name)
        return self._described[name]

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
        self.drafts.write(name, value)

    def draft(self, name: str) -> Any:
        """The value as JSON gives it back (lists for tuples, text for keys), or None if there is none."""
        return self.drafts.read(name)

    def drop_draft(self, name: str) -> None:
        self.drafts.write(name, None)

    # Moving between alternatives, samples and projects

    def choose(self, name: str) -> None:
        """Take an alternative in hand."""
        self.history.choose(name)
        self.mark_changed()

    def reset(self) -> None:
        """Put a sample back as it came. In a project, go to the baseline and leave the alternatives as they are."""
        self.options = SolverOptions()
        if self.on_sample:
            self.commit(catalogue.project_on(catalogue.sample(self.key)), "reset", BASELINE)
        else:
            self.choose(BASELINE)

    def projects(self) -> dict[str, str]:
        """By key, the names of the projects that this visitor may know of, the last changed first."""
        held = [*self._aside.values(), self.history]
        return catalogue.project_names(self.store, self._met, held, visitor=self.visitor)

    def open(self, key: str) -> None:
        """Take a sample or a project in hand, as it was left."""
        if key != self.key:
            put_aside = self._aside.pop(key, None)
            self._take(put_aside or catalogue.history_of(key, self.store, visitor=self.visitor))

    def bring(self, brought: Scenario | Project) -> None:
        """Make a new project, and take it in hand."""
        project = brought if isinstance(brought, Project) else catalogue.project_on(brought)
        try_out(project.baseline)
        project = project.with_name(self._free_name(project.name))
        history = History(self.store, project, visitor=self.visitor)
        history.keep(project.name)
        self._take(history)

    def copy_project(self) -> None:
        self.bring(self.project.with_name(copy_name(self.project.name)))

    def delete_project(self, key: str) -> None:
        """This cannot be undone. Raises InputError for somebody else's project."""
        if not self.store.may_change(key, self.visitor):
            raise InputError("This project is somebody else's, so only they can delete it.")
        if not key.startswith(OWN):
            self.store.delete(key)
        if key == self.key:
            self.open(launch.opening.network)
        self._aside.pop(key, None)
        self.mark_changed()

    # The link, and what only it holds

    def query(self) -> dict[str, str]:
        """The URL parameters that come back to this place."""
        if self.history.id or self.key == catalogue.GIVEN:
            place = {"project": self.key, "alternative": self.alternative}
        else:
            carried = links.query_of(self.key, self.project) if self.on_sample else None
            place = carried or {"network": self.key}

        place.update(links.options_query(self.options))
        if self.line:
            place["line"] = self.line
        return place | self.settings

    def set_options(self, **options: Any) -> None:
        self.options = replace(self.options, **options)
        self.mark_changed()

    def set_setting(self, name: str, text: str | None) -> None:
        """One control of one page; None for its default."""
        if text is None:
            self.settings.pop(name, None)
        else:
            self.settings[name] = text
        if name == PERIOD:
            self._described = {}
        self.revision += 1

    def turn_to(self, page: str) -> None:
        """Forget the open tabs of other pages, so that the menu always leads to a page's first."""
        self.settings = {
            name: text for name, text in self.settings.items() if name.startswith(f"{page}.") or not name.endswith(TAB)
        }

    # Steps

    def commit(self, project: Project, label: str, alternative: str = "", *, keep: bool = False) -> None:
        """Make `project` the next step, with `alternative` in hand. Every edit ends here.

        A sample becomes a stored project if `keep` says so, or if its link cannot carry the change. Somebody else's
        project becomes the visitor's own copy.
        """
        if self.history.viewing:
            if project.name == self.project.name:
                project = project.with_name(self._free_name(copy_name(project.name)))
            self.history.keep(project.name)
            self.notice = f"You are now working on your own copy, '{project.name}'. The original is as it was."
        elif self.key == catalogue.GIVEN:
            self.history.keep(self.project.name)
        elif self.on_sample and (keep or links.query_of(self.key, project) is None):
            if project.name == self.project.name:
                project = project.with_name(self._free_name(f"My {project.name}"))
            self.history.keep(project.name)
        with self._refused_if_behind(f"Your change ({label})"):
            self.history.add(project, label, alternative or self.alternative)

    def undo(self) -> None:
        with self._refused_if_behind("Undo"):
            self.history.undo()

    def redo(self) -> None:
        with self._refused_if_behind("Redo"):
            self.history.redo()

    def save_again(self) -> None:
        """After a save that failed."""
        with self._refused_if_behind("The save"):
            self.history.save_again()

    def catch_up(self) -> None:
        """Take up what another tab did to the project, and say so."""
        notice = self.history.catch_up()
        if notice:
            problem = self.problem
            self.mark_changed()
            self.notice = notice
            self.problem = problem

    def mark_changed(self) -> None:
        """Bring all that depends on the project up to date."""
        if self.alternative != BASELINE:
            self.detail = self.alternative
        self.drafts.move_to(self.key)
        self.problem = ""
        self._described = {}
        self.revision += 1

    @contextmanager
    def _refused_if_behind(self, what: str) -> Iterator[None]:
        """Around a step: if it fails because another tab was first, catch up and say that `what` was not made."""
        try:
            yield
        except InputError as error:
            cause = self.history.catch_up()
            if not cause:
                raise
            self.mark_changed()
            raise InputError(f"{cause} {what} was not made: make it again if you still want it.") from error
        self.mark_changed()

    def _free_name(self, name: str) -> str:
        return catalogue.unused(name, [*self.projects().values(), *catalogue.given_names().values()])

    def _take(self, history: History) -> None:
        """Put aside what is in hand, and take up another project or sample."""
        if self.history.id:
            self._met[self.key] = catalogue.listed_name(self.history)
        if self.history.in_memory:
            self._aside[self.key] = self.history
        self._options_left[self.key] = self.options

        self.history = history
        self.drafts.key = self.key
        self.options = self._options_left.pop(self.key, SolverOptions())
        self.line = ""
        self.settings = {
            name: text for name, text in self.settings.items() if name.startswith(ANY_NETWORK) or name.endswith(TAB)
        }
        self.mark_changed()


def current() -> Session:
    """This visitor's session."""
    if "session" not in st.session_state:
        first = catalogue.GIVEN if launch.opening.project else launch.opening.network
        shared = not at_this_machine()
        st.session_state.session = Session(default_store(), first, shared=shared, visitor=cookie.visitor())
    session: Session = st.session_state.session
    return session
