"""Data: a city's feed, counts, demand, people and costs, and the projects that hold them."""

from collections.abc import Callable

import streamlit as st

from explorer.common.controls import linked, sidebar
from explorer.common.display import headline
from explorer.planning.data import costs, demand, feed, guide, projects
from explorer.planning.data.counts import flow
from explorer.planning.data.people import standing
from explorer.state import session
from explorer.state.session import Session


def _projects(state: Session) -> None:
    """Someone who has opened a project is shown the way on too."""
    projects.show(state)
    if guide.has_own_network(state):
        with st.container(border=True):
            guide.after_feed(state)


PARTS: dict[str, Callable[[Session], None]] = {
    "Feed": feed.show,
    "Counts": flow.show,
    "Demand": demand.show,
    "People": standing.show,
    "Costs": costs.show,
    "Projects": _projects,
}


def show(part: str | None = None) -> None:
    """Draw the page. An address such as /counts names the `part` that it opens at, in lower case."""
    state = session.current()
    sidebar.for_city(state)
    with headline.title("Your city's data"):
        guide.checklist(state)

    first = part.capitalize() if part else None
    tabs = linked.tabs(guide.TAB, list(PARTS), first)
    for tab, show_part in zip(tabs, PARTS.values(), strict=True):
        if tab.open:
            with tab:
                show_part(state)
