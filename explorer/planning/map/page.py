"""Map: a city's routes and riders, where the map is the page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from explorer.common.controls import pickers, sidebar
from explorer.common.display import headline, output, riders
from explorer.common.words import plain
from explorer.planning.map import canvas, paths
from explorer.planning.map import card as route
from explorer.planning.map import route_list as table
from explorer.state import session
from explorer.state.session import Session
from solver_core import Equilibrium, TransitError

Part = Callable[[Equilibrium, Equilibrium], None]
TABS = "explore.tab"
MAP = "Map"


def show() -> None:
    state = session.current()
    details: dict[str, Part] = {"Lines": riders.of_a_line, "Transfers": riders.between_lines}
    sidebar.for_city(state)
    canvas.prepare()
    try:
        with st.container():
            result, baseline = headline.solved(state)
    except TransitError:
        _heading(state)
        raise

    def headed(part: Part) -> None:
        _heading(state)
        headline.figures(result, baseline)
        serious = _serious(result)
        part(result, baseline)
        if not serious:
            headline.warnings(result)

    parts: dict[str, Part] = {
        "Route table": partial(table.show, state, open_route=partial(_open, state)),
        "Paths": paths.show,
    }
    others = {name: partial(headed, part) for name, part in {**parts, **details}.items()}
    output.tabs(TABS, {MAP: partial(_map, state, result, baseline), **others})


def _map(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    frame = st.container(key="desk")  # desk.css floats the card over the map
    with frame.container():
        canvas.draw(state, result, baseline)
    with frame.container(key="beside-map"):
        _heading(state)
        headline.figures(result, baseline)
        serious = _serious(result)
        route.panel(state, result, baseline)
        if not serious:
            headline.warnings(result)


def _heading(state: Session) -> None:
    with st.container():
        st.title(plain(state.alternative), anchor=False)
        if state.changes:
            headline.changes(state)


def _serious(result: Equilibrium) -> bool:
    """Warnings that void the figures stand right below them. The rest can wait for the end."""
    with st.container():
        if serious := bool(result.overloaded) or not result.converged:
            headline.warnings(result)
    return serious


def _open(state: Session, name: str) -> None:
    pickers.choose_route(state, name)
    state.set_setting(TABS, None)
