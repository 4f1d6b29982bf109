"""The row above a page that says what is in hand, where a visitor could mistake it for the real thing."""

import streamlit as st

import sample_networks
from explorer import navigation
from explorer.common.charts.layout import projection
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
        if source and page == "map" and _shows_no_riders(state):
            st.badge("From the service and the places: no demand is used", icon=":material/groups:", color="gray")
            source = ""
        if source:
            st.badge(DEMAND_LABELS[source], icon=":material/science:", color="orange")
        if sample_in_place_of_city:
            st.page_link(navigation.page("data"), label=":small[:blue[Bring your own city]]")
        elif source == "synthetic" and not on_sample and page != "data":
            st.page_link(navigation.page("counts"), label=":small[:blue[Estimate it from counts]]")


def _shows_no_riders(state: Session) -> bool:
    """Whether the Map has a layer of places in view, and no route's card beside it."""
    settings = state.settings
    on_places = settings.get("explore.layer") == "People" and state.scenario.has_places
    is_drawn = on_places and projection(state.scenario.network) is not None
    return is_drawn and not any(settings.get(name) for name in ("explore.route", "map.view"))
