"""The map on the page: the choice of layer, the chart, and what a click on it does."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from explorer.common.charts.layout import projection
from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.display.network import streets as wants_streets
from explorer.planning.map import settings
from explorer.planning.map.changes import clicks
from explorer.planning.map.charts.desk import desk_map
from explorer.planning.map.charts.layers import LAYERS
from explorer.planning.map.charts.sketch import Coordinates, Sketch, Wanted
from explorer.planning.map.people import controls
from explorer.planning.map.people.chart import people_map
from explorer.planning.map.people.view import PEOPLE, View, is_chosen, is_offered, start_from
from explorer.state.session import Session
from solver_core import Equilibrium

NAME = "desk-map"  # map.js and map.css find the chart by it
CLICKS = "map-clicks"
FOLDER = Path(__file__).parent


def prepare() -> None:
    """Send the page's styles and the map's script."""
    style = (FOLDER / "map.css").read_text("utf-8")
    script = (FOLDER / "map.js").read_text("utf-8")
    st.html(f"<style>{style}</style>")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def draw(state: Session, result: Equilibrium, baseline: Equilibrium, sketch: Sketch, people: View | None) -> None:
    """Draw the map, with the change that the card is filling in. With `people`, it shows places and not riders."""
    layers = [*LAYERS, PEOPLE] if is_offered(state.scenario) else list(LAYERS)
    row = st.container(
        key="layers", horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", gap="xsmall"
    )
    with row:
        layer = linked.choice(
            "Show", settings.LAYER, layers, st.segmented_control, required=True, label_visibility="collapsed"
        )
        streets = wants_streets(result.scenario)

    route = settings.open_route(state)
    if people:
        controls.choices(state, people)
        drawn = people_map(people, result, route, sketch, streets=streets)
    else:
        drawn = desk_map(result, baseline, layer, route, sketch, streets=streets)
    # The count makes each click leave a fresh chart, or a second click on a point would only deselect it.
    drawn.figure["layout"]["meta"] = st.session_state.get(CLICKS, 0)
    on_click = partial(_clicked, state, sketch.wanted, streets)
    clickable: dict[str, Any] = {"on_select": on_click, "selection_mode": "points"}
    output.chart(drawn, NAME, own=not people, wheel=True, below=True, height="stretch", **clickable)


def _clicked(state: Session, wanted: Wanted, streets: bool) -> None:
    """Open the route that was clicked, start travel times there, or leave the click for the card's fields.

    A point's `customdata` says what it is: a route, stop or place (see `targets`), or from map.js ["ground", x, y].
    """
    st.session_state[CLICKS] = st.session_state.get(CLICKS, 0) + 1
    points = st.session_state[f"chart-{NAME}"]["selection"]["points"]
    if not points or "customdata" not in points[0]:
        return
    data = points[0]["customdata"]
    kind, *what = data.values() if isinstance(data, dict) else data  # a list may arrive keyed by position

    if kind == "route":
        settings.choose_route(state, what[0])
    elif kind == "place":
        places = state.scenario.places
        for east, north in places.coordinates[places.ids == what[0]].tolist():
            start_from(state, (east, north))
    elif kind == "ground" and wanted is Wanted.ROUTE and is_chosen(state):
        start_from(state, _coordinates(state, what, streets))
    elif kind == "ground":
        clicks.leave(clicks.Click(coordinates=_coordinates(state, what, streets)))
    elif wanted is not Wanted.ROUTE:
        clicks.leave(clicks.Click(stop=what[0]))
    else:
        _open_route_at(state, what[0])


def _coordinates(state: Session, point: list[float], streets: bool) -> Coordinates | None:
    """A point of the chart in the network's own coordinates. None if the network is not drawn to scale."""
    to_scale = projection(state.scenario.network)
    if to_scale is None:
        return None
    on_page = to_scale.to_page(np.array(point, float)) if streets else np.array(point, float)
    east, north = to_scale.to_coordinates(on_page).round(6).tolist()
    return east, north


def _open_route_at(state: Session, stop: str) -> None:
    """A click on a stop, while no field wants one, opens the most frequent route there. An open one stays open."""
    scenario = state.scenario
    network = scenario.network
    lines = network.call_line[network.call_stop == network.stop_number(stop)]
    if len(lines) and settings.open_route(state) not in network.routes[lines]:
        most_frequent = lines[scenario.frequency[lines].argmax()]
        settings.choose_route(state, network.routes[most_frequent])
