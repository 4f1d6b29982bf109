"""Your network: bring a GTFS feed, demand or a saved scenario, or start from nothing."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation
from explorer.common.controls import sidebar, tables
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output
from explorer.common.words import departures, plain
from explorer.planning.data import demand
from explorer.planning.data import service_fields as exports
from explorer.state import session
from explorer.state.session import Session
from solver_core import (
    VEHICLE_CAPACITIES,
    Imported,
    Scenario,
    import_gtfs,
    is_project,
    read_project,
    read_scenario,
    scenario_zip,
)


def show() -> None:
    state = session.current()
    sidebar.for_city(state)
    headline.title("Bring your own network")
    left, right = st.columns([3, 2], gap="large")
    with left:
        parts = {"GTFS feed": _feed, "Demand": demand.show, "Saved scenario": _saved, "From nothing": _blank}
        for tab, part in zip(st.tabs(list(parts)), parts.values(), strict=True):
            with tab:
                part(state)
    with right:
        _in_hand(state)


def _feed(state: Session) -> None:
    uploads = st.file_uploader("A GTFS zip, or several for one network", type="zip", accept_multiple_files=True)
    with st.container(horizontal=True):
        date = st.date_input(
            "Date",
            None,
            "1990-01-01",
            "2100-01-01",
            format="YYYY-MM-DD",
            help="Leave it empty for a weekday of the main timetable.",
            width=150,
        )
        start = st.text_input("From", "07:00", width=90)
        end = st.text_input("To", "09:00", help="This may be past midnight.", width=90)
    with st.expander("Distances and vehicle sizes"), st.container(horizontal=True):
        merge = st.number_input("Merge stops within, m", 0, 2000, 100, 25, width=170)
        walk = st.number_input("Walks within, m", 0, 3000, 400, 50, width=170)
        places = {
            mode: st.number_input(f"Places: {mode}", 1, None, usual, width=100)
            for mode, usual in VEHICLE_CAPACITIES.items()
        }
    if st.button("Import the feed", type="primary", disabled=not uploads):
        with attempt("Reading the feed…"):
            imported = import_gtfs(
                [(upload.name, upload.getvalue()) for upload in uploads],
                date=date,
                start=start,
                end=end,
                merge_metres=merge,
                walk_metres=walk,
                vehicle_capacities=places,
            )
            state.bring(imported.scenario)
            st.session_state.setdefault("imports", {})[imported.scenario.description, imported.scenario.name] = imported


def _saved(state: Session) -> None:
    upload = st.file_uploader("A scenario zip or a project file, as this app saves them", type="zip")
    if st.button("Open the scenario", type="primary", disabled=not upload) and upload:
        with attempt("Opening…"):
            data = upload.getvalue()
            state.bring(read_project(data) if is_project(data) else read_scenario(data))


def _blank(state: Session) -> None:
    name = st.text_input("Name", "My network", width=260)
    empty = tables.blank()

    def create(typed: dict[str, pd.DataFrame]) -> None:
        state.bring(Scenario.from_tables(name.strip() or "My network", **(empty | typed)))

    tables.editor("blank", empty, "Create the network", create)


def _findings(imported: Imported) -> None:
    st.markdown(f"Read {departures(imported)}." + " Nothing needs a look." * (not imported.warnings))
    for warning in imported.warnings:
        st.warning(plain(warning))
    for heading, notes in (("Routine tidying", imported.tidying), ("In the feed and not used", imported.unused)):
        if notes:
            st.expander(heading).caption("  \n".join(map(plain, notes)))


def _in_hand(state: Session) -> None:
    base = state.baseline
    network = state.baseline.network
    with st.container(border=True):
        st.markdown(f"**Open now: {plain(base.name)}**")
        st.caption(plain(base.description))
        st.markdown(
            f"{len(network.stop_ids):,} stops, and {len(network.line_ids):,} lines on {len(network.route_lines):,} "
            f"routes. {base.demand.trips.sum():,.0f} trips an hour."
        )
        if base.synthetic_demand:
            st.markdown("If you have real demand, add it under **Demand**. If you have counts, estimate it from them.")
        elif base.estimated_demand:
            st.markdown("The demand is estimated from counts, not surveyed.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(navigation.page("explore"), label="Explore it", icon=":material/tune:")
            st.page_link(navigation.page("counts"), label="Check it against counts", icon=":material/fact_check:")
            output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, state.scenario), type="tertiary")
        exports.service_fold(state)
        if imported := st.session_state.get("imports", {}).get((base.description, base.name)):
            _findings(imported)
        for note in base.notes:
            st.caption(plain(note))
        if strangers := base.demand.unknown_stops:
            st.warning(
                f"The demand names {len(strangers):,} stops that are not in the network. Their trips count as unserved."
            )
            output.table(pd.DataFrame({"stop": strangers}), {"stop": "Unknown stop"})
    st.caption(
        "What you bring becomes a project, which you can name, copy and download under Projects. Check the model on "
        "the Counts page before anyone relies on the results."
    )
