"""Edit: change or add routes in the alternative in hand, and the demand that all alternatives share."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer.common.controls import sidebar, tables
from explorer.common.display import headline, output
from explorer.planning.map import service
from explorer.planning.map.changes import new_route, preview, route_changes
from explorer.state import session
from explorer.state.session import Session
from solver_core import EditTables, InputError
from solver_core.scenario.changes.runs import with_runs_cut


def show() -> None:
    state = session.current()
    sidebar.for_city(state)
    headline.title("What if the network were different?")
    headline.changes(state)
    top = st.container()
    parts = {
        "Change a route": _route,
        "Add a route": _new_route,
        "Service": _service,
        "Demand": _demand,
        "Tables": _tables,
    }
    output.tabs("edit.tab", {name: partial(part, state) for name, part in parts.items()})
    with top:
        result, baseline = headline.solved(state)
        headline.figures(result, baseline)
        headline.warnings(result)


def _route(state: Session) -> None:
    fields, outcome = st.columns(2, gap="medium")
    with fields:
        routes = list(state.scenario.network.route_lines)
        route = st.selectbox("Route", routes, key="edit-route", persist_state="session")
        route_changes(state, route, outcome)


def _new_route(state: Session) -> None:
    fields, outcome = st.columns(2, gap="medium")
    with fields:
        new_route(state, outcome)


def _service(state: Session) -> None:
    service.table(state, "service")
    st.caption(
        "Double-click a cell to change it; 0 an hour closes. A route's vehicles are counted where it is busiest."
    )


def _demand(state: Session) -> None:
    def apply(changed: dict[str, pd.DataFrame]) -> None:
        state.rebase(state.baseline.with_tables(**changed), "edit the demand")

    st.caption("Demand is an assumption: an edit here reaches the baseline and every alternative.")
    tables.editor(f"demand-{state.key}-{state.revision}", {"demand": state.baseline.table("demand")}, "Apply", apply)


def _tables(state: Session) -> None:
    scenario = state.scenario

    def apply(changed: dict[str, pd.DataFrame]) -> None:
        edit = EditTables.between(scenario, with_runs_cut(scenario, **changed))
        if edit.rows or edit.removed:
            state.make(edit)

    def warnings(changed: dict[str, pd.DataFrame]) -> list[str]:
        if not scenario.network.runs:
            return []
        try:
            return preview.through_service(state, scenario, with_runs_cut(scenario, **changed))
        except InputError:  # the edit may be half done, and Apply says what is wrong with it
            return []

    st.caption("The last resort, for what the other tabs cannot do. The rows that you edit become one change.")
    shown = {name: scenario.table(name) for name in tables.GUIDE if name != "demand"}
    tables.editor(f"tables-{state.key}-{state.revision}", shown, "Apply", apply, warnings)
