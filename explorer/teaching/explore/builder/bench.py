"""The sheet that a visitor is working on: kept as it is typed, and made into a project when they ask."""

from dataclasses import replace

import streamlit as st

from explorer.state.drafts import Drafts
from explorer.state.edits import try_out
from explorer.state.session import Session
from explorer.teaching.explore.builder.sheet import Rows, Sheet, filled_in
from solver_core import BASELINE, InputError, Parameters, Scenario, listing

SUBJECT = "build your own"  # of its drafts, which so stay the same whatever network is in hand
NOW = "sheet"
BEFORE = "sheet before"  # the one that filling in replaced


class Bench:
    """One visitor's sheet. Every change is written at once, so it outlasts another page and a reload."""

    def __init__(self, state: Session) -> None:
        self._state = state
        if "build-drafts" not in st.session_state:
            st.session_state["build-drafts"] = Drafts(state.store, state.visitor, SUBJECT)
        self.drafts: Drafts = st.session_state["build-drafts"]
        self.sheet = self._read(NOW)

    @property
    def can_put_back(self) -> bool:
        return self.drafts.read(BEFORE) is not None

    @property
    def updates_project(self) -> bool:
        """Whether the project in hand came from this sheet, and is the visitor's to change."""
        state = self._state
        same_name = state.baseline.name == self.sheet.title
        return state.key == self.sheet.project and same_name and not state.history.viewing

    def set_name(self, name: str) -> None:
        self._change(name=name)

    def set_rows(self, table: str, rows: Rows) -> None:
        self._change(tables={**self._read(NOW).tables, table: rows})

    def set_parameter(self, name: str, value: float | str) -> None:
        """Raises InputError for a bad value."""
        parameters = {**self._read(NOW).parameters, name: value}
        Parameters(**parameters)
        self._change(parameters=parameters)

    def fill_in(self, sample: str) -> None:
        """Start again from a sample, or from empty tables for "". Anything typed can be put back."""
        old = self._read(NOW)
        untouched = filled_in(old.sample) if old.sample else Sheet()
        if (old.tables, old.parameters) != (untouched.tables, untouched.parameters):
            self.drafts.write(BEFORE, vars(old))
        self._write(filled_in(sample) if sample else Sheet())

    def put_back(self) -> None:
        """Return to the sheet that `fill_in` replaced. If the present one was typed in too, the two change places."""
        before = self._read(BEFORE)
        self.drafts.write(BEFORE, None)
        self.fill_in("")
        self._write(before)

    def use(self, scenario: Scenario) -> None:
        """Take the sheet's scenario in hand: as a step of the project that it made before, or else as a new one."""
        state = self._state
        try_out(scenario)
        if self.updates_project:
            self._update_project(scenario)
        else:
            state.bring(scenario)
        self._change(project=state.key)

    def _update_project(self, scenario: Scenario) -> None:
        """Swap the baseline. An alternative that no longer fits it, say for a line that has gone, is left out."""
        state = self._state
        project = replace(state.project, baseline=scenario, alternatives=())
        left_out = []
        for alternative in state.project.alternatives:
            try:
                project = project.with_alternative(alternative.name, alternative.changes)
            except InputError:
                left_out.append(alternative.name)
        state.commit(project, "the typed network", BASELINE)
        state.line = ""
        if left_out:
            state.notice = f"Left out for not fitting the new tables: {listing(left_out)}. Undo brings all back."

    def _change(self, **fields: object) -> None:
        """The sheet is read afresh, since a control may call this on a bench from the last redraw."""
        self._write(replace(self._read(NOW), **fields))  # type: ignore[arg-type]

    def _write(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.drafts.write(NOW, vars(sheet))

    def _read(self, name: str) -> Sheet:
        return Sheet(**(self.drafts.read(name) or {}))
