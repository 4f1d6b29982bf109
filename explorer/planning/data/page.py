"""Data: projects, the feed, demand and counts."""

import streamlit as st

from explorer.common.controls import linked
from explorer.planning.data import network, projects
from explorer.planning.data.counts import steps

PARTS = {"feed": network.show, "counts": steps.show, "projects": projects.show}


def show(part: str | None = None) -> None:
    """Draw the page, opened at `part` if an address asks for one."""
    if part is None:
        part = linked.choice("Part", "data.part", list(PARTS), st.radio, format_func=str.capitalize, horizontal=True)
    PARTS[part]()
