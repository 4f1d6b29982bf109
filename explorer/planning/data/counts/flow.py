"""The Counts tab, from top to bottom: check the baseline against counts, estimate its demand, and calibrate it."""

from functools import partial

import streamlit as st

from explorer.common.controls import linked
from explorer.common.controls.bound import guarded
from explorer.common.display import headline
from explorer.common.words import plain
from explorer.planning.data import guide, uploads
from explorer.planning.data.counts import bring, calibrate, check, estimate, estimate_week, fields, periods
from explorer.state.session import Session
from solver_core.estimation.room import overfull

SAMPLE = "city"
CALIBRATE_FOLD = "counts.calibrate"
OLD_STEPS = {  # what the values of the link parameter `counts.tab` lead to
    "Step 1: Check": {check.FOLD: "true"},
    "Step 2: Estimate demand": {},
    "Step 3: Calibrate": {CALIBRATE_FOLD: "true"},
}


def show(state: Session) -> None:
    linked.redirect("counts.tab", OLD_STEPS)
    week = state.project.week
    if not any(scenario.has_counts for scenario in state.project.scenarios().values()):
        _begin(state)
        return

    _say_if_overfull(state)
    st.subheader("1. Check the model", anchor=False)
    checked = check.show(state) if state.baseline.has_counts else None
    if not state.baseline.has_counts:
        st.markdown(f"**{plain(state.project.period)}** has no counts to check it against.")
        headline.cautions(state.baseline.provenance.warnings)
    if week:
        periods.show(state)
    elif checked is None:
        bring.show(state)
        return

    st.subheader("2. Estimate the demand", anchor=False)
    said_already = checked.warnings if checked else ()
    if week:
        estimate_week.show(state, week, said_already)
    else:
        estimate.show(state, said_already)

    if checked:
        st.subheader("3. Calibrate, if you wish", anchor=False)
        if week:
            st.caption(plain(f"The fit is to the counts of {state.project.period}. Every period takes the values."))
        linked.fold("Fit the model's parameters to the counts", CALIBRATE_FOLD, partial(calibrate.show, state))

    st.divider()
    with st.expander("Add or replace counts" if week else "Replace the counts"):
        bring.show(state)
    if state.project.names:
        st.caption("All this works on the baseline. Your alternatives follow what you adopt here.")


def _begin(state: Session) -> None:
    """The tab before there are counts."""
    st.markdown("With counts, you can check how far the model is from them, and estimate the demand.")
    has_files = bring.show(state)
    if has_files:
        return
    with st.container(border=True):
        if guide.needs_demand(state.baseline):
            st.markdown("**No counts?** A table of who goes where will do. With neither, results only illustrate.")
            with st.container(horizontal=True):
                guide.to_part(state, "Demand", "Add demand")
                guide.skip_demand(state)
        elif guide.has_own_network(state):
            guide.after_demand(state)
        else:
            st.markdown("Counts belong to a network, and a sample is open. Import your feed first.")
            guide.to_part(state, "Feed", "Import a feed")
    if not guide.has_own_network(state):
        st.button("Try it on the sample city", on_click=guarded(state.open), args=[SAMPLE])
        st.caption("The city and its counts are generated, not observed.")


def _say_if_overfull(state: Session) -> None:
    """More riders than the vehicles could carry mostly means a day's counts, taken for an hour's."""
    with st.container():
        memory = uploads.memory("room", state.baseline, [uploads.ALL_FILES])
        too_many = memory.recall(uploads.ALL_FILES, "overfull", None, partial(overfull, state.baseline))
        if too_many:
            st.error(f"{fields.without_flags(too_many)} You can replace them below.")
