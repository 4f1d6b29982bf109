"""Data: projects, the feed, demand and counts."""

import streamlit as st

from explorer.common.controls import linked, sidebar
from explorer.planning.data import network, projects
from explorer.planning.data.counts import steps
from explorer.state import session


def _projects() -> None:
    sidebar.for_city(session.current())
    st.title("Data")
    projects.show(session.current())


PARTS = {"feed": network.show, "counts": steps.show, "projects": _projects}


def show(part: str | None = None) -> None:
    """Draw the page, opened at `part` if an address asks for one."""
    if part is None:
        part = linked.choice("Part", "data.part", list(PARTS), st.radio, format_func=str.capitalize, horizontal=True)
    PARTS[part]()
