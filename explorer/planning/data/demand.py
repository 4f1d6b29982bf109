"""The Demand tab: a file is read and shown first, and replaces the demand only when the visitor says so."""

from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from explorer.common import numbers
from explorer.common.controls import linked, tables
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output
from explorer.common.words import DEMAND_LABELS, demand_source, plain
from explorer.planning.data import demand_periods, guide, uploads
from explorer.planning.data.demand_periods import Outcome, Readings
from explorer.planning.data.uploads import TABLE_TYPES
from explorer.state.session import Session
from solver_core import (
    DemandReading,
    Project,
    Scenario,
    gravity_demand,
    listing,
    load_stop_codes,
    load_zones,
    read_demand,
)
from solver_core.files.tables.units import NOT_HOURLY
from solver_core.files.week_demand import OneMatrix, read_week_demand
from solver_core.notices import without_kinds

UPLOADER = "demand"
ROWS = {None: "As its labels say, else origins", "origins": "Origins", "destinations": "Destinations"}
LARGEST_PAIRS = 5


def show(state: Session) -> None:
    _in_use(state.baseline, state.project.period)
    has_file = _from_file(state)
    if not has_file and guide.has_own_network(state):
        _way_on(state)
    linked.fold("Type or edit the demand", "data.edit", partial(_edit, state))
    _synthetic(state)


def _in_use(base: Scenario, period: str) -> None:
    """How many riders there are, where they came from, and which of them the network cannot place."""
    riders = numbers.counted(base.demand.trips.sum(), "rider")
    source = demand_source(base)
    origin = f" {DEMAND_LABELS[source]}." if source else ""
    when = f" in {plain(period)}" if period else ""
    st.markdown(f"The demand in use has **{riders} an hour**{when}.{origin}")
    if base.provenance.warnings:
        headline.cautions(base.provenance.warnings)

    strangers = base.demand.unknown_stops
    if strangers:
        stops = numbers.counted(len(strangers), "stop")
        st.warning(f"The demand names {stops} that the network does not have. Their riders count as unserved.")
        with st.expander("The unknown stops"):
            output.table(pd.DataFrame({"stop": strangers}), {"stop": "Unknown stop"})


def _way_on(state: Session) -> None:
    with st.container(border=True):
        if not guide.needs_demand(state.baseline):
            guide.after_demand(state)
            return
        st.markdown("**No such file?** Counts will do. With neither, results only illustrate.")
        with st.container(horizontal=True):
            guide.to_part(state, "Counts", "Use counts")
            guide.skip_demand(state)


def _from_file(state: Session) -> bool:
    """The uploader, its button, and what the file was taken to be. Returns whether there is a file."""
    left, right = st.columns([3, 1], vertical_alignment="bottom")
    file = left.file_uploader(
        "Riders between stops: a table with the columns origin, destination and trips, or a matrix",
        type=[*TABLE_TYPES, "omx"],
        key=uploads.uploader_key(UPLOADER, state.key),
    )
    if file:
        reading = _form(state.project, file)
    else:
        reading = None
        uploads.forget(UPLOADER)

    pressed = right.button("Use this demand", type="primary", disabled=not reading)
    if reading and pressed:
        with right, attempt("Replacing the demand…"):
            demand_periods.adopt(state, reading)
            uploads.empty(UPLOADER)
    return file is not None


def _form(project: Project, file: UploadedFile) -> Outcome | None:
    """Ask how to read the file, and show what that gives. Returns the reading, once nothing is left to ask."""
    settings = st.container(horizontal=True)
    scale = settings.number_input(
        "Multiply by",
        min_value=0.0,
        value=1.0,
        step=0.1,
        format="%g",
        help="To get riders an hour: about 0.1 for a whole day's.",
        width=130,
    )
    rows = settings.selectbox("A matrix's rows are", list(ROWS), format_func=ROWS.__getitem__, width=250)
    preview = st.container()
    with st.expander("If the file names zones, or has its own codes for stops"):
        zones = st.file_uploader("Zones: zone_id, lon, lat", type=TABLE_TYPES)
        codes = st.file_uploader("Stop codes: code, stop_id", type=TABLE_TYPES)

    reader = partial(_read, project, file, zones, codes, rows=rows)
    other_file_ids = tuple(other.file_id for other in (zones, codes) if other)
    with preview:
        found = uploads.ask(UPLOADER, file.file_id, (project.baseline, rows, other_file_ids), reader, settings)
        if found is None:
            return None
        if isinstance(found, dict):
            return demand_periods.for_each(project, found, scale, settings)

        reading = found.scaled(scale)
        source = demand_periods.ask_for_source(project, settings)
        _preview(reading, whole_day=source not in (None, project.period))
        return Outcome(reading.scenario, source)


def _read(
    project: Project, file: UploadedFile, zones: UploadedFile | None, codes: UploadedFile | None, **options: Any
) -> DemandReading | Readings:
    """The file's one matrix, or one for each of the project's periods that it names."""
    base = project.baseline
    if zones:
        base = load_zones(base, zones.getvalue(), name=zones.name)
    if codes:
        base = load_stop_codes(base, codes.getvalue(), name=codes.name)
    if project.week:
        try:
            return read_week_demand(project.with_baseline(base), file.getvalue(), name=file.name, **options)
        except OneMatrix as only:
            return only.reading
    return read_demand(base, file.getvalue(), name=file.name, **options)


def _preview(reading: DemandReading, whole_day: bool) -> None:
    """What the file was taken to be."""
    if whole_day:
        riders = numbers.counted(reading.trips, "rider")
        st.markdown(plain(f"Read {reading.source} as {reading.layout}: {riders} in the day."))
    else:
        st.markdown(plain(reading.summary))
    for warning in without_kinds(reading.warnings, NOT_HOURLY) if whole_day else reading.warnings:
        st.warning(plain(warning))
    strangers = reading.scenario.demand.unknown_stops
    if strangers:
        st.warning(plain(f"Not in the network, so their riders would be unserved: {listing(strangers)}."))
    with st.expander("Its largest pairs"):
        largest = reading.scenario.table("demand").nlargest(LARGEST_PAIRS, "trips")
        unit = "Riders a day" if whole_day else "Riders an hour"
        output.table(largest, {"origin": "From", "destination": "To", "trips": unit}, digits=1)


def _edit(state: Session) -> None:
    def apply(changed: dict[str, pd.DataFrame]) -> None:
        state.rebase(state.baseline.with_tables(**changed), "edit the demand")

    st.caption("Demand is an assumption: an edit here reaches the baseline and every alternative.")
    tables.editor(f"demand-{state.key}", {"demand": state.baseline.table("demand")}, "Apply", apply)


def _synthetic(state: Session) -> None:
    with st.expander("Generate synthetic demand"), st.container(horizontal=True, vertical_alignment="bottom"):
        in_use = max(1, round(state.baseline.demand.trips.sum()))
        total = st.number_input("Riders an hour", min_value=1, value=in_use, step=1000, width=170)
        if st.button("Generate"):
            with attempt("Generating…"):
                state.rebase(gravity_demand(state.baseline, total), "synthetic demand")
