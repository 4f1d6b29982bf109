"""What is open on the Map page, as its link holds it, and where the links of other addresses lead."""

import streamlit as st

from explorer import navigation
from explorer.common.controls import linked
from explorer.state.session import Session

VIEW = "map.view"  # the open tab. The page has three addresses, and a name in ".tab" would hold at only one
ROUTE = "explore.route"
LAYER = "explore.layer"
PEOPLE_LAYER = "map.people"  # which layer of places
WITHIN = "map.within"  # the minutes of the longest trip
START = "map.start"  # of travel times: a stop's id, or a point's coordinates
SPAN = "map.span"  # what the route table of a week is for
ADDING = "map.adding"
TABLES_FOLD = "map.tables"
ADVANCED_FOLD = "map.advanced"

MAP = "Map"
ROUTE_TABLE = "Route table"
PATHS = "Paths"

_ADVANCED = {VIEW: ROUTE_TABLE, ADVANCED_FOLD: "true"}
_EXPLORE_TABS: dict[str, dict[str, str]] = {
    "Map": {},
    "Route table": {VIEW: ROUTE_TABLE},
    "Paths": {VIEW: PATHS},
    "Lines": {VIEW: PATHS, "explore.riders": "true"},
    "Transfers": {VIEW: PATHS, "explore.transfers": "true"},
    "Sections": _ADVANCED,
    "Solver": _ADVANCED,
    "Tables": _ADVANCED,
}
_EDIT_TABS: dict[str, dict[str, str]] = {
    "Change a route": {},
    "Add a route": {ADDING: "true"},
    "Service": {VIEW: ROUTE_TABLE},
    "Tables": {VIEW: ROUTE_TABLE, TABLES_FOLD: "true"},
}


def follow_links(state: Session) -> None:
    """Open the part that a link names by `explore.tab` or `edit.tab`. Two of those parts are on other pages."""
    if state.settings.get("explore.tab") == "Downloads":
        state.set_setting("explore.tab", None)
        st.switch_page(navigation.page("compare"))
    if state.settings.get("edit.tab") == "Demand":
        linked.redirect("edit.tab", {"Demand": {"data.tab": "Demand", "data.edit": "true"}})
        st.switch_page(navigation.page("data"))
    linked.redirect("explore.tab", _EXPLORE_TABS)
    linked.redirect("edit.tab", _EDIT_TABS)


def open_route(state: Session) -> str | None:
    """The route that the visitor chose last, if the alternative in hand has it."""
    route = state.settings.get(ROUTE)
    return route if route in state.scenario.network.route_lines else None


def choose_route(state: Session, route: str | None) -> None:
    """Open a route's card beside the map, or with None close it."""
    state.set_setting(ROUTE, route)
    state.set_setting(ADDING, None)
    state.set_setting(VIEW, None)
