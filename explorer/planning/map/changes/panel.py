"""Choose a change, fill it in, see what it would do, and make it."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.controls.bound import attempt
from explorer.common.words import plain
from explorer.planning.map.changes import preview, service, shapes, stops
from explorer.planning.map.changes.form import Form
from explorer.state.session import Session
from solver_core import Change, InputError

Fields = Callable[[Form], Change | None]
KINDS: dict[str, Fields] = {
    "Headway": service.headway,
    "One line's frequency": service.frequency,
    "Vehicle size": service.vehicle_size,
    "Close or reopen": service.close_or_reopen,
    "Faster or slower": service.speed,
    "Shorten": shapes.shorten,
    "Extend": shapes.extend,
    "Reroute": shapes.reroute,
    "Remove stops": shapes.remove_stops,
    "Copy as an express": shapes.express,
    "Copy as a short turn": shapes.short_turn,
}
MADE = "changes-made"  # counts them, so that each leaves fresh fields behind


def route_changes(state: Session, route: str, beside: DeltaGenerator | None = None) -> None:
    """Every change that can be made to a route. Its preview and button go below the fields, or in `beside`."""
    kind = st.selectbox("What to change", list(KINDS), key="change-kind", persist_state="session")
    _draft(state, route, KINDS[kind], "Make the change", beside)


def new_route(state: Session, beside: DeltaGenerator | None = None) -> None:
    """The fields of a new route. `beside` is as for `route_changes`."""
    _draft(state, "", shapes.add_route, "Add the route", beside)


def _draft(state: Session, route: str, fields: Fields, action: str, beside: DeltaGenerator | None) -> None:
    made = st.session_state.get(MADE, 0)
    form = Form(state.scenario, route, f"change-{state.key}-{made}-{route}-{fields.__name__}")
    inputs = st.container()
    outcome = (beside or st).container()
    shown = outcome.empty()
    try:
        with inputs:
            change = fields(form)
        if change:
            shown.container(border=True).markdown(_preview(state, change, route))
        else:
            shown.caption("Set the fields, and you will see here what the change would do.")
    except InputError as error:
        change = None
        shown.error(plain(error))
    stops.forget_click(form)
    if outcome.button(action, type="primary", key=f"{form.key}-make", disabled=not change) and change:
        with outcome, attempt("Changing…"):
            state.make(change)
            st.session_state[MADE] = made + 1


def _preview(state: Session, change: Change, route: str) -> str:
    """The change in words, what it does to its route or to the one that it adds, and its warnings, as Markdown."""
    before = state.scenario
    after = change.applied(before, state.baseline)
    added = [name for name in after.network.route_lines if name not in before.network.route_lines]
    route = added[0] if added else route

    effects = preview.effects(before, after, route, state.project.costs)
    warnings = [*preview.through_service(state, before, after), *preview.losses(before, after, route)]
    return "  \n".join(
        [
            f"**{plain(change.described(before))}**",
            *(f":small[{plain(words)}]" for words in effects),
            *(f":small[:orange[:material/warning:] {plain(words)}]" for words in warnings),
        ]
    )
