"""The Demand tab: a file is read and shown first, and replaces the demand only when the visitor says so."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from explorer.common.controls.bound import attempt
from explorer.common.display import output
from explorer.common.words import plain
from explorer.planning.data import uploads
from explorer.planning.data.uploads import TABLE_TYPES
from explorer.state.session import Session
from solver_core import DemandReading, Scenario, gravity_demand, listing, load_stop_codes, load_zones, read_demand

ROWS = {None: "As its labels say, else origins", "origins": "Origins", "destinations": "Destinations"}
LARGEST_PAIRS = 5


def show(state: Session) -> None:
    """Draw the tab for this visitor."""
    trips = st.file_uploader(
        "Trips, as a table of origin, destination and trips or as a matrix", type=[*TABLE_TYPES, "omx"]
    )
    settings = st.container(horizontal=True)
    scale = settings.number_input(
        "Multiply by",
        min_value=0.0,
        value=1.0,
        step=0.1,
        format="%g",
        help="To get trips an hour: about 0.1 for a whole day's.",
        width=130,
    )
    rows = settings.selectbox("A matrix's rows are", list(ROWS), format_func=ROWS.__getitem__, width=250)
    preview = st.container()
    with st.expander("If the file names zones, or has its own codes for stops"):
        zones = st.file_uploader("Zones: zone_id, lon, lat", type=TABLE_TYPES)
        codes = st.file_uploader("Stop codes: code, stop_id", type=TABLE_TYPES)

    with preview:
        if trips:
            reader = partial(_read, state.baseline, trips, zones, codes, rows=rows)
            others = (state.baseline, rows, *(file and file.file_id for file in (zones, codes)))
            _offer(state, uploads.ask("demand", trips.file_id, others, reader, settings), scale)
        else:
            uploads.forget("demand")
            _offer(state, None, scale)
    _synthetic(state)


def _read(
    base: Scenario, trips: UploadedFile, zones: UploadedFile | None, codes: UploadedFile | None, **options: Any
) -> DemandReading:
    if zones:
        base = load_zones(base, zones.getvalue(), name=zones.name)
    if codes:
        base = load_stop_codes(base, codes.getvalue(), name=codes.name)
    return read_demand(base, trips.getvalue(), name=trips.name, **options)


def _offer(state: Session, reading: DemandReading | None, scale: float) -> None:
    """What the file was taken to be, and the button that accepts it."""
    if reading:
        reading = reading.scaled(scale)
        st.markdown(plain(reading.summary))
        for warning in reading.warnings:
            st.warning(plain(warning))
        if strangers := reading.scenario.demand.unknown_stops:
            st.warning(plain(f"Not in the network, so their trips would be unserved: {listing(strangers)}."))

    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Use this demand", type="primary", disabled=not reading)
        if reading:
            st.caption(f"The demand in use has {state.baseline.demand.trips.sum():,.0f} trips an hour.")
    if reading and pressed:
        with attempt("Replacing the demand…"):
            state.rebase(reading.scenario, "new demand")
    if reading:
        with st.expander("Its largest pairs"):
            largest = reading.scenario.table("demand").nlargest(LARGEST_PAIRS, "trips")
            output.table(largest, {"origin": "From", "destination": "To", "trips": "Trips an hour"}, digits=1)


def _synthetic(state: Session) -> None:
    with st.expander("No file? Generate synthetic demand"), st.container(horizontal=True, vertical_alignment="bottom"):
        usual = max(1, round(state.baseline.demand.trips.sum()))
        total = st.number_input("Trips an hour", min_value=1, value=usual, step=1000, width=170)
        if st.button("Generate"):
            with attempt("Generating…"):
                state.rebase(gravity_demand(state.baseline, total), "synthetic demand")
