"""Your network: bring a GTFS feed, demand or a saved scenario, or start from nothing."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation, session
from explorer.session import Session
from explorer.widgets import controls, headline, output, tables
from explorer.widgets.bound import attempt
from explorer.words import plain
from solver_core import (
    InputError,
    Scenario,
    gravity_demand,
    import_gtfs,
    load_demand,
    load_stop_codes,
    load_zones,
    read_scenario,
    scenario_zip,
)
from solver_core.files.demand import demand_choices
from solver_core.files.gtfs.lines import VEHICLE_CAPACITIES

TABLE_TYPES = ["csv", "tsv", "txt", "xlsx"]
ROWS = {None: "As its labels say, else origins", "origins": "Origins", "destinations": "Destinations"}


def show() -> None:
    state = session.current()
    controls.sidebar(state)
    headline.title("Bring your own network")
    left, right = st.columns([3, 2], gap="large")
    with left:
        parts = {"GTFS feed": _feed, "Demand": _demand, "Saved scenario": _saved, "From nothing": _blank}
        for tab, part in zip(st.tabs(list(parts)), parts.values(), strict=True):
            with tab:
                part(state)
    with right:
        _in_hand(state)


def _feed(state: Session) -> None:
    upload = st.file_uploader("A GTFS zip", type="zip")
    with st.container(horizontal=True):
        date = st.date_input(
            "Date",
            None,
            "1990-01-01",
            "2100-01-01",
            format="YYYY-MM-DD",
            help="Leave it empty for a typical busy weekday.",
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
    if st.button("Import the feed", type="primary", disabled=not upload) and upload:
        with attempt("Reading the feed…"):
            imported = import_gtfs(
                upload.getvalue(),
                date=date,
                start=start,
                end=end,
                merge_metres=merge,
                walk_metres=walk,
                vehicle_capacities=places,
            )
            state.bring(imported.scenario)
            found = f"{imported.trips:,} vehicle trips in {imported.patterns:,} patterns."
            st.session_state.setdefault("repairs", {})[imported.scenario.description, imported.scenario.name] = (
                found,
                *imported.warnings,
            )


def _demand(state: Session) -> None:
    upload = st.file_uploader(
        "Trips, as a table of origin, destination and trips or as a matrix", type=[*TABLE_TYPES, "omx"]
    )
    choices = {}
    with st.container(horizontal=True):
        scale = st.number_input(
            "Multiply by",
            0.0,
            None,
            1.0,
            0.1,
            "%g",
            help="To get trips an hour: about 0.1 for a whole day's.",
            width=130,
        )
        rows = st.selectbox("A matrix's rows are", list(ROWS), format_func=ROWS.__getitem__, width=250)
        try:
            options = _choices(upload.file_id, upload.name, upload.getvalue()) if upload else ([], [])
        except InputError:  # loading it will say why
            options = [], []
        for name, label, names in zip(("matrix", "lookup"), ("Matrix or sheet", "Lookup"), options, strict=True):
            if len(names) > 1:
                choices[name] = st.selectbox(label, names, width=180)
    with st.expander("If the file names zones, or has its own codes for stops"):
        zones = st.file_uploader("Zones: zone_id, lon, lat", type=TABLE_TYPES)
        codes = st.file_uploader("Stop codes: code, stop_id", type=TABLE_TYPES)
    if st.button("Use this demand", type="primary", disabled=not upload) and upload:
        with attempt("Reading the demand…"):
            base = state.baseline
            base = load_zones(base, zones.getvalue(), name=zones.name) if zones else base
            base = load_stop_codes(base, codes.getvalue(), name=codes.name) if codes else base
            state.rebase(
                load_demand(base, upload.getvalue(), rows=rows, name=upload.name, **choices).with_demand_scale(scale)
            )
    with st.expander("No file? Generate synthetic demand"), st.container(horizontal=True, vertical_alignment="bottom"):
        total = st.number_input(
            "Trips an hour", 1, None, max(1, round(state.baseline.demand.trips.sum())), 1000, width=170
        )
        if st.button("Generate"):
            with attempt("Generating…"):
                state.rebase(gravity_demand(state.baseline, total))


def _choices(upload: str, name: str, data: bytes) -> tuple[list[str], list[str]]:
    """Looked up once for each upload."""
    if st.session_state.get("demand-choices", [None])[0] != upload:
        st.session_state["demand-choices"] = upload, demand_choices(data, name)
    found: tuple[list[str], list[str]] = st.session_state["demand-choices"][1]
    return found


def _saved(state: Session) -> None:
    upload = st.file_uploader("A scenario zip, as this app saves it", type="zip")
    if st.button("Open the scenario", type="primary", disabled=not upload) and upload:
        with attempt("Opening…"):
            state.bring(read_scenario(upload.getvalue()))


def _blank(state: Session) -> None:
    name, empty = st.text_input("Name", "My network", width=260), tables.blank()

    def create(typed: dict[str, pd.DataFrame]) -> None:
        state.bring(Scenario.from_tables(name.strip() or "My network", **(empty | typed)))

    tables.editor("blank", empty, "Create the network", create)


def _in_hand(state: Session) -> None:
    base, network = state.baseline, state.baseline.network
    with st.container(border=True):
        st.markdown(f"**Open now: {plain(base.name)}**")
        st.caption(plain(base.description))
        st.markdown(
            f"{len(network.stop_ids):,} stops, and {len(network.line_ids):,} lines on {len(network.route_lines):,} "
            f"routes. {base.demand.trips.sum():,.0f} trips an hour."
        )
        if base.synthetic_demand:
            st.markdown("If you have real demand, add it under **Demand**.")
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(navigation.page("explore"), label="Explore it", icon=":material/tune:")
            output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, state.scenario), type="tertiary")
        for note in (*st.session_state.get("repairs", {}).get((base.description, base.name), ()), *base.notes):
            st.caption(plain(note))
        if strangers := base.demand.unknown_stops:
            st.warning(
                f"The demand names {len(strangers):,} stops that are not in the network. Their trips count as unserved."
            )
            output.table(pd.DataFrame({"stop": strangers}), {"stop": "Unknown stop"})
    st.caption(
        "Uploads stay in this browser tab's session: nobody else sees them, a link cannot carry them, and reloading "
        "the page forgets them. Calibrate θ and the demand before anyone relies on the results."
    )
