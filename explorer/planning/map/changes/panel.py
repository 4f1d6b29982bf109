"""Choose a change, fill it in, see what it would do, and make it."""

from collections.abc import Callable

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.controls.bound import attempt
from explorer.common.words import plain
from explorer.planning.map import settings
from explorer.planning.map.changes import clicks, courses, preview, service
from explorer.planning.map.changes.form import Form
from explorer.planning.map.charts.sketch import Sketch
from explorer.state.session import Session
from solver_core import AddRoute, Change, InputError

Fields = Callable[[Form], Change | None]
KINDS: dict[str, Fields] = {
    "Headway": service.headway,
    "Close or reopen": service.close_or_reopen,
    "Shorten": courses.shorten,
    "Extend": courses.extend,
    "Reroute": courses.reroute,
    "Remove stops": courses.remove_stops,
    "Faster or slower": service.speed,
    "Vehicle size": service.vehicle_size,
    "Fare": service.fare,
    "One line's frequency": service.frequency,
    "Copy as an express": courses.express,
    "Copy as a short turn": courses.short_turn,
}
MADE = "changes-made"  # counts them, so that each leaves fresh fields behind


def route_changes(state: Session, route: str, foot: DeltaGenerator) -> Sketch:
    """The fields of any change to a route. Its preview and its button go in `foot`. Returns what the map is to show."""
    kind = st.selectbox("What to change", list(KINDS), key="change-kind", persist_state="session")
    return _fill_in(state, route, KINDS[kind], "Make the change", foot)


def new_route(state: Session, foot: DeltaGenerator) -> Sketch:
    """The fields of a new route, in the same way."""
    return _fill_in(state, "", courses.add_route, "Add the route", foot)


def _fill_in(state: Session, route: str, fields: Fields, action: str, foot: DeltaGenerator) -> Sketch:
    made = st.session_state.get(MADE, 0)
    form = Form(state.scenario, route, f"change-{state.key}-{made}-{route}-{fields.__name__}")
    outcome = foot.container(key="preview").empty()
    try:
        change = fields(form)
        if change:
            outcome.markdown(preview.markdown(state, change, route))
        else:
            outcome.caption(form.sketch.prompt or "Set the fields, and you will see here what the change would do.")
    except InputError as error:
        change = None
        outcome.error(plain(error))
    _forget_click(form)

    pressed = foot.button(action, type="primary", key=f"{form.key}-make", disabled=not change, width="stretch")
    if pressed and change:
        with foot, attempt("Changing…"):
            state.make(change)
            st.session_state[MADE] = made + 1
            if isinstance(change, AddRoute):
                settings.choose_route(state, change.name)
    return form.sketch


def _forget_click(form: Form) -> None:
    """After the last field: a click that none took must not fill a later one."""
    click = clicks.waiting()
    clicks.take()
    if click and click.stop:
        st.toast(f"No field is waiting for {plain(form.name_of(click.stop))}.")
