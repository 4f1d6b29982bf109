"""Counts: check the baseline against them, estimate its demand from them, and calibrate it."""

from functools import partial

import streamlit as st

from explorer.common.controls import sidebar
from explorer.common.controls.bound import guarded
from explorer.common.display import headline, output
from explorer.common.words import plain
from explorer.planning.data import uploads
from explorer.planning.data.counts import bring, calibrate, check, estimate
from explorer.state import session
from explorer.state.session import Session
from solver_core.estimation.room import overfull

SAMPLE = "city"


def show() -> None:
    state = session.current()
    sidebar.for_city(state)
    headline.title("Does the model match your counts?")
    if not state.baseline.has_counts:
        _begin(state)
        return

    with st.container():
        memory = uploads.memory("room", state.baseline, [""])
        too_many = memory.recall("", "overfull", None, partial(overfull, state.baseline))
        if too_many:
            st.error(f"{bring.without_flags(too_many)} You can replace them in step 1.")
        if state.project.names:
            st.caption("This page works on the baseline. Your alternatives follow what you adopt here.")
    steps = {"Step 1: Check": check.show, "Step 2: Estimate demand": estimate.show, "Step 3: Calibrate": calibrate.show}
    output.tabs("counts.tab", {name: partial(step, state) for name, step in steps.items()})


def _begin(state: Session) -> None:
    in_hand = bring.has_files(state)  # their form needs the page's width
    left, right = (st.container(), None) if in_hand else st.columns([3, 2], gap="large")
    with left:
        if not in_hand:
            st.markdown(f"**{plain(state.baseline.name)}** has no counts yet.")
        bring.show(state)
    if right is None:
        return
    with right, st.container(border=True):
        st.markdown(
            "With counts, you can:\n"
            "1. **Check** how far the model is from them, and where.\n"
            "2. **Estimate the demand**, from them alone or by adjusting yours.\n"
            "3. **Calibrate** θ and the other parameters."
        )
        st.button("Try it on the sample city", on_click=guarded(state.open), args=[SAMPLE])
        st.caption("The city and its counts are generated, not observed. Your own work stays in the sidebar's list.")
