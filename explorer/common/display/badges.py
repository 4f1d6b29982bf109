"""The row above a page that says what is in hand, where a visitor could mistake it for the real thing."""

import streamlit as st

import sample_networks
from explorer import navigation
from explorer.common.words import DEMAND_LABELS, demand_source
from explorer.state.session import Session


def show(state: Session, page: str) -> None:
    """Draw the badges that apply on this page of the menu. All but Data, where the remedies are, link to it."""
    if page in ("lessons", "game"):  # each lesson or game has a network of its own
        return
    on_sample = state.key in sample_networks.NAMES
    sample_in_place_of_city = on_sample and page in ("map", "plan", "compare")
    source = demand_source(state.scenario)
    if not sample_in_place_of_city and not source:
        return

    with st.container(horizontal=True, vertical_alignment="center"):
        if sample_in_place_of_city:
            st.badge(f"A sample: {sample_networks.TITLES[state.key]}", icon=":material/school:", color="gray")
        if source:
            st.badge(DEMAND_LABELS[source], icon=":material/science:", color="orange")
        if sample_in_place_of_city:
            st.page_link(navigation.page("data"), label=":small[:blue[Bring your own city]]")
        elif source == "synthetic" and not on_sample and page != "data":
            st.page_link(navigation.page("counts"), label=":small[:blue[Estimate it from counts]]")
