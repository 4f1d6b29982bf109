"""Long work whose result lasts: it outlives leaving the page, Stop and a reload.

A result is a dictionary of tables and plain values. It is kept as a draft, stamped with the scenario and the settings
that it was found for, and is given back only while both still hold.
"""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Generic, Literal, TypeVar

import pandas as pd
import streamlit as st

from explorer.common.display import work
from explorer.common.words import plain
from explorer.state.drafts import fingerprint_of
from explorer.state.session import Session
from solver_core import InputError, Planner, Progress, RunnablePlanner, YearPlanner

Result = dict[str, Any]
AnyPlanner = TypeVar("AnyPlanner", Planner, RunnablePlanner, YearPlanner)


@dataclass(frozen=True)
class Slot:
    """Room for one kind of result, called `name`, for the scenario in hand and these `settings`.

    A result for `all_periods` holds whichever of them is in view, and only while none of them changes.
    """

    state: Session
    name: str
    settings: Hashable
    all_periods: bool = False

    @cached_property
    def stamp(self) -> str:
        """What a result here is for. It is the same after a reload."""
        project = self.state.project
        views = [project.in_period(period.name) for period in project.periods] if self.all_periods else [project]
        fingerprints = [fingerprint_of(view, self.state.alternative) for view in views]
        return f"{' '.join(fingerprints)} {self.settings!r}"

    def keep(self, result: Result) -> None:
        """Put a result here, in place of any other of this kind."""
        tables = {}
        values = {}
        for name, value in result.items():
            if isinstance(value, pd.DataFrame):
                tables[name] = value.to_dict("split")
            else:
                values[name] = value
        self.state.keep_draft(self.name, {"stamp": self.stamp, "tables": tables, "values": values})

    def result(self) -> Result | None:
        """None if there is none, or if it was found for something else."""
        draft = self.state.draft(self.name)
        if draft is None or draft["stamp"] != self.stamp:
            return None
        tables = {name: pd.DataFrame(**parts) for name, parts in draft["tables"].items()}
        return {**draft["values"], **tables}


def study(slot: Slot, label: str, compute: Callable[[Progress], Result], ask: bool = True) -> Result | None:
    """The result of `compute`, or None until the button `label` has been pressed.

    Work that is too quick to `ask` about is simply done, and needs no draft.
    """
    if not ask:
        return work.study(label, slot.state.scenario, slot.settings, compute, ask=False)

    with st.container():
        if slot.result() is None and _pressed(label, "secondary"):
            with work.stoppable("Working…") as report:
                slot.keep(compute(report))
    return slot.result()


@dataclass
class _Search(Generic[AnyPlanner]):
    """A planner at work. It waits in the visitor's session, since any redraw interrupts it."""

    stamp: str
    planner: AnyPlanner
    best_is_kept: bool = False


def search(
    slot: Slot,
    label: str,
    start: Callable[[], AnyPlanner],
    best_of: Callable[[AnyPlanner, Progress], Result],
    kind: Literal["primary", "secondary"] = "secondary",
) -> Result | None:
    """The best plan that a search has found, finished or not, or None until its button has been pressed.

    Args:
        slot: Where the result is kept.
        label: The button's.
        start: Makes the planner. It may raise InputError, which is shown.
        best_of: Gives a planner's best so far as a result.
        kind: The button's, if it is the page's main one.
    """
    with st.container():
        try:
            _advance(slot, label, start, best_of, kind)
        except InputError as error:
            st.session_state.pop(_search_key(slot.name), None)
            st.error(plain(error))

        result = slot.result()
        if result is not None and not result["finished"]:
            st.caption("The search was stopped, so this is the best plan so far.")
    return result


def search_again(name: str) -> None:
    """Make the search of this name start at the next redraw, as if its button had been pressed."""
    st.session_state[f"{name}-again"] = True


def _search_key(name: str) -> str:
    return f"{name}-search"


def _advance(
    slot: Slot,
    label: str,
    start: Callable[[], AnyPlanner],
    best_of: Callable[[AnyPlanner, Progress], Result],
    kind: Literal["primary", "secondary"],
) -> None:
    """Search if that is asked for, and then keep the best so far. After Stop, the next redraw does the keeping."""
    asked_again = st.session_state.pop(f"{slot.name}-again", False)
    kept = slot.result()
    if kept is not None and kept["finished"]:
        return

    key = _search_key(slot.name)
    running = st.session_state.get(key)
    if running is not None and running.stamp != slot.stamp:
        running = None
    if asked_again or _pressed(label, kind):
        with st.spinner("Checking the limits…"):
            running = running or _Search(slot.stamp, start())
        running.best_is_kept = False
        st.session_state[key] = running
        with work.stoppable(partial(_searching, running.planner)) as report:
            running.planner.search(progress=report)
    if running is None or running.best_is_kept:
        return

    with work.progress("Working out the plan's figures…") as report:
        best = best_of(running.planner, report)
    slot.keep({**best, "finished": running.planner.finished})
    running.best_is_kept = True
    if running.planner.finished:
        del st.session_state[key]


def _searching(planner: object) -> str:
    """The words over a search's bar."""
    period = planner.working_on if isinstance(planner, YearPlanner) else ""
    doing = f"Searching: {plain(period)}" if period else "Searching"
    return f"{doing}. Stop keeps the best plan so far."


def _pressed(label: str, kind: Literal["primary", "secondary"]) -> bool:
    """Draw a button that makes way for the work once it is pressed."""
    spot = st.empty()
    pressed = spot.button(label, type=kind, icon=":material/play_arrow:")
    if pressed:
        spot.empty()
    return pressed
