"""The app's pages by name, for the menu and for links. `app.py` draws them, so that they can link to each other."""

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from explorer.teaching.lessons.catalogue import LESSONS

TITLES = {
    "explore": "Explore",
    "paradoxes": "Paradoxes",
    "convergence": "Convergence",
    "your_network": "Your network",
    "counts": "Counts",
    "edit": "Edit",
    "plan": "Plan",
    "compare": "Compare",
    "projects": "Projects",
}
MODULES = {
    "explore": "explorer.teaching.explore.page",
    "paradoxes": "explorer.teaching.paradoxes.page",
    "convergence": "explorer.teaching.convergence.page",
    "your_network": "explorer.planning.data.network",
    "counts": "explorer.planning.data.counts.steps",
    "edit": "explorer.planning.map.edit",
    "plan": "explorer.planning.plan.page",
    "compare": "explorer.planning.compare.page",
    "projects": "explorer.planning.data.projects",
}
GROUPS = {
    "": ["explore"],
    "Learn": [*LESSONS, "paradoxes", "convergence"],
    "Plan a network": ["your_network", "counts", "edit", "plan", "compare", "projects"],
}


def menu() -> dict[str, list[StreamlitPage]]:
    """Grouped by what people came for."""
    return {group: [page(name) for name in names] for group, names in GROUPS.items()}


def name_of(chosen: StreamlitPage) -> str:
    """A key of LESSONS, or of MODULES."""
    return chosen.url_path if chosen.url_path in LESSONS else chosen.url_path.replace("-", "_") or "explore"


def page(name: str) -> StreamlitPage:
    title = LESSONS[name].title if name in LESSONS else TITLES[name]
    return st.Page(lambda: None, title=title, url_path=name.replace("_", "-"), default=name == "explore")
