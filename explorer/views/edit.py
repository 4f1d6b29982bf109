"""Edit: service, new lines, demand and whole tables. Every edit is part of the what-if; the baseline stays."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer import session
from explorer.session import Session
from explorer.widgets import controls, headline, output, service, tables
from explorer.widgets.bound import attempt
from explorer.words import stop_label
from solver_core import add_line


def show() -> None:
    state = session.current()
    controls.sidebar(state)
    headline.title("What if the network were different?")
    headline.changes(state)
    top = st.container()
    parts = {"Service": _service, "Add a line": _new_line, "Demand": _demand, "All tables": _tables}
    output.tabs("edit-tab", {name: partial(part, state) for name, part in parts.items()})
    with top:
        result, baseline = headline.solved(state)
        headline.figures(result, baseline)
        headline.warnings(result)


def _service(state: Session) -> None:
    service.table(state, "service")
    st.caption(
        "Double-click a cell to change it; 0 an hour closes. A route's vehicles are counted where it is busiest."
    )


def _new_line(state: Session) -> None:
    scenario = state.scenario
    known = {stop_label(scenario, stop): stop for stop in scenario.network.stop_ids[~scenario.network.zone]}
    with st.form("new-line", border=False):
        stops = st.multiselect(
            "Its stops, in order",
            list(known),
            accept_new_options=True,
            select_all=False,
            placeholder="Choose stops, or type new ones",
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input("Name", "New", width=130)
            minutes = st.text_input(
                "Minutes between stops", placeholder="4 6.5 3", help="Leave it empty for 20 km/h.", width=200
            )
            frequency = st.number_input("Vehicles an hour", 0.0, None, 6.0, 1.0, "%g", width=130)
            places = st.number_input(
                "Places a vehicle",
                1.0,
                None,
                float(scenario.table("lines").vehicle_capacity.median()),
                10.0,
                "%g",
                width=130,
            )
            both = st.checkbox("Both ways", True)
        pressed = st.form_submit_button("Add the line", type="primary")
    if pressed:
        with attempt("Adding…"):
            hops = minutes.replace(",", " ").replace(";", " ").split()
            edited = add_line(
                scenario,
                name,
                [known.get(stop, stop) for stop in stops],
                frequency,
                places,
                minutes=hops or None,
                both_ways=both,
            )
            state.set_tables(edited, ("lines", "line_stops"))


def _demand(state: Session) -> None:
    _editor(state, ("demand",))


def _tables(state: Session) -> None:
    _editor(state, tuple(tables.GUIDE))


def _editor(state: Session, names: tuple[str, ...]) -> None:
    def apply(changed: dict[str, pd.DataFrame]) -> None:
        state.set_tables(state.scenario.with_tables(**changed), changed)

    tables.editor(f"tables-{state.revision}", {name: state.scenario.table(name) for name in names}, "Apply", apply)
