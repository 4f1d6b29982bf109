"""Plan: one form and its answer, a plan that can be run, with the best place for the next vehicle beside it."""

from functools import partial

import streamlit as st

from explorer.common.controls import linked, sidebar
from explorer.common.display import headline
from explorer.common.words import UNRELIABLE, plain
from explorer.planning.plan import answer, form, next_vehicle, studies, year_answer
from explorer.state import session
from explorer.state.session import Session
from solver_core import YearLimits

LINKED_TABS = {
    "A plan to run": {},
    "Next vehicle": {},
    "Best plan": {"plan.studies": "true"},
    "Fleet size": {"plan.studies": "true", "plan.study": "fleet"},
    "Cost against throughput": {"plan.studies": "true", "plan.study": "throughput"},
}
"""Where the values that a link may give for `plan.tab` lead."""


def show() -> None:
    """Draw the page."""
    state = session.current()
    linked.redirect("plan.tab", LINKED_TABS)
    sidebar.for_city(state)
    with headline.title("Cut, move or add service"):
        if state.changes:
            headline.reset(state)
    if not headline.anyone_travels(state):
        return

    _what_it_rests_on(state)
    left, right = st.columns([3, 2], gap="medium")
    with left, st.container(gap="xsmall"):  # close enough for the answer's button to fit a projector
        limits = form.limits(state)
        in_detail = year_answer.show(state, limits) if isinstance(limits, YearLimits) else answer.show(state, limits)
    with st.container():
        if in_detail:
            in_detail()
    with right, st.container(border=True):
        next_vehicle.show(state)
    linked.fold("Studies", "plan.studies", partial(studies.show, state, limits))


def _what_it_rests_on(state: Session) -> None:
    """The alternative that plans start from, if there is a choice, and a warning if its demand is made up."""
    notes = []
    if state.project.names:
        notes.append(f"Plans start from **{plain(state.alternative)}**.")
    if any(scenario.synthetic_demand for scenario in state.project.scenarios(state.alternative).values()):
        notes.append(f":orange[{UNRELIABLE}]")
    place = st.empty()  # there even when empty, so that the form below is not built anew
    if notes:
        place.markdown(f":small[{' '.join(notes)}]")
