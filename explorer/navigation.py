"""The app's pages by name, for the menu and for links. `app.py` draws them, so that they can link to each other."""

from importlib import import_module
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from explorer.teaching.lessons.catalogue import LESSONS

HOME = "explore"
PHONE = "join"  # a player's screen in the game, which has nothing else of the app around it
GROUPS = {
    "Learn": ["explore", "paradoxes", "convergence", "lessons", "game"],
    "Your city": ["data", "map", "plan", "compare"],
}
TITLES = {name: name.capitalize() for names in GROUPS.values() for name in names}
PACKAGES = {"Learn": "explorer.teaching", "Your city": "explorer.planning"}


class Shortcut(NamedTuple):
    """An address that is not in the menu. It opens a page of the menu, at one part of it if `part` is given."""

    page: str
    part: str | None = None


SHORTCUTS = {
    "build": Shortcut("explore", "build"),
    "your_network": Shortcut("data", "feed"),
    "counts": Shortcut("data", "counts"),
    "projects": Shortcut("data", "projects"),
    "edit": Shortcut("map"),
    PHONE: Shortcut("game", "phone"),
    **{lesson: Shortcut("lessons", lesson) for lesson in LESSONS},
}


def menu() -> dict[str, list[StreamlitPage]]:
    """Every address that the app answers at, grouped by what people came for. Shortcuts are hidden."""
    pages = {}
    for group, names in GROUPS.items():
        shortcuts = [name for name, shortcut in SHORTCUTS.items() if shortcut.page in names]
        pages[group] = [page(name) for name in [*names, *shortcuts]]
    return pages


def page(name: str) -> StreamlitPage:
    """A page of the menu or a shortcut, to link or switch to."""
    return st.Page(
        lambda: None,
        title=TITLES[page_of(name)],
        url_path=name.replace("_", "-"),
        default=name == HOME,
        visibility="hidden" if name in SHORTCUTS else "visible",
    )


def name_of(chosen: StreamlitPage) -> str:
    """The key in TITLES or SHORTCUTS of the address that the visitor is at."""
    if chosen.url_path in SHORTCUTS:
        return chosen.url_path
    return chosen.url_path.replace("-", "_") or HOME


def arrive(name: str) -> None:
    """Note the address that this redraw is for."""
    st.session_state["address-name"] = name


def is_learning() -> bool:
    """Whether the visitor is at one of the Learn pages."""
    return page_of(st.session_state.get("address-name", HOME)) in GROUPS["Learn"]


def page_of(name: str) -> str:
    """The page of the menu that an address shows."""
    return SHORTCUTS[name].page if name in SHORTCUTS else name


def show(name: str) -> None:
    """Draw a page or a shortcut. A page's code is imported on its first visit, which keeps the start quick."""
    shortcut = SHORTCUTS.get(name, Shortcut(name))
    group = next(group for group, names in GROUPS.items() if shortcut.page in names)
    module = import_module(f"{PACKAGES[group]}.{shortcut.page}.page")
    if shortcut.part is None:
        module.show()
    else:
        module.show(part=shortcut.part)
