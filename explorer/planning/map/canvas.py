"""The map, its layers, and what a click on it does."""

from functools import partial
from pathlib import Path

import streamlit as st

from explorer.common.controls import linked, pickers
from explorer.common.display import network, output
from explorer.planning.map.card import ADDING
from explorer.planning.map.changes import click_stop
from explorer.planning.map.charts.layers import LAYERS, desk_map
from explorer.state.session import Session
from solver_core import Equilibrium

NAME = "desk-map"  # map.js finds the chart by it
CLICKS = "map-clicks"
OFF_THE_ROUTE = ("Extend", "Reroute")  # the changes that may take any stop
ON_THE_ROUTE = ("Faster or slower", "Shorten", "Copy as an express", "Copy as a short turn")
FOLDER = Path(__file__).parent


def prepare() -> None:
    """Send the page's styles and the map's script."""
    style, script = ((FOLDER / name).read_text("utf-8") for name in ("desk.css", "map.js"))
    st.html(f"<style>{style}</style>")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def draw(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    route = pickers.open_route(state)
    adding = st.session_state.get(ADDING, False)
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        layer = linked.choice(
            "Show", "explore.layer", LAYERS, st.segmented_control, required=True, label_visibility="collapsed"
        )
        streets = network.streets(result.scenario)
    kind = st.session_state.get("change-kind") if route else None
    every_stop = adding or kind in OFF_THE_ROUTE
    picking = every_stop or kind in ON_THE_ROUTE
    card = "Mobi" not in st.context.headers.get("User-Agent", "")  # on a phone the figures stand below the map
    drawn = desk_map(
        result, baseline, layer, route, every_stop=every_stop, stops_only=picking, streets=streets, card=card
    )
    if picking:
        drawn = drawn._replace(sentence="Click a stop to fill the next empty field.")
    # The count makes each click leave a fresh chart, or a second click on a point would only deselect it.
    drawn.figure["layout"] |= {"uirevision": state.key, "meta": st.session_state.get(CLICKS, 0)}
    output.chart(drawn, NAME, wheel=True, below=True, on_select=partial(_clicked, state), selection_mode="points")


def _clicked(state: Session) -> None:
    st.session_state[CLICKS] = st.session_state.get(CLICKS, 0) + 1
    for point in st.session_state[f"chart-{NAME}"]["selection"]["points"][:1]:
        data = point["customdata"]
        kind, name = data.values() if isinstance(data, dict) else data
        if kind == "route" and not st.session_state.get(ADDING):
            pickers.choose_route(state, name)
        elif kind == "stop" and (pickers.open_route(state) or st.session_state.get(ADDING)):
            click_stop(name)
