"""A click on the map, on its way to a field.

The map's callback leaves the click here. The fields are drawn next, and the first that has a use for it takes it.
"""

from typing import NamedTuple

import streamlit as st

from explorer.planning.map.charts.sketch import Coordinates

KEY = "map-click"


class Click(NamedTuple):
    """A click on a `stop`, or else on open ground."""

    stop: str | None = None
    coordinates: Coordinates | None = None  # of the ground, unless the network is not drawn to scale


def leave(click: Click) -> None:
    st.session_state[KEY] = click


def waiting() -> Click | None:
    """The click that no field has taken yet, if there is one."""
    click: Click | None = st.session_state.get(KEY)
    return click


def take() -> None:
    """Use up the click, so that no later field gets it."""
    st.session_state.pop(KEY, None)
