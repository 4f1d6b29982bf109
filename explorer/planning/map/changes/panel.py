"""Choose a change, fill it in, see what it would do, and make it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common.controls.bound import attempt
from explorer.common.words import plain
from explorer.planning.map import settings
from explorer.planning.map.changes import clicks, courses, preview, service, week_preview
from explorer.planning.map.changes.form import Form
from explorer.planning.map.charts.sketch import Sketch
from explorer.planning.map.week import periods, when
from explorer.state.session import Session
from solver_core import AddRoute, Change, InputError
from solver_core.scenario.projects.week import Week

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
IN_THE_TABLE = "Headways, in the table"  # a week's first kind
WEEK_LABELS = {"Headway": "Headway, by day or direction"}
OF_COURSE = (courses.shorten, courses.extend, courses.reroute, courses.remove_stops)
COPIES = (courses.express, courses.short_turn)
OF_ONE_PERIOD = (service.headway, service.frequency)  # unless others are named
MADE = "changes-made"  # counts them, so that each leaves fresh fields behind


def route_changes(state: Session, route: str, foot: DeltaGenerator) -> Sketch:
    """The fields of any change to a route. Its preview and its button go in `foot`. Returns what the map is to show."""
    if not state.project.week:
        kind = st.selectbox("What to change", list(KINDS), key="change-kind", persist_state="session")
        return _fill_in(state, route, KINDS[kind], "Make the change", foot)

    kind = st.selectbox(
        "What to change",
        [IN_THE_TABLE, *KINDS],
        format_func=lambda name: f"Change: {WEEK_LABELS.get(name, name)}",
        key="week-change-kind",
        label_visibility="collapsed",
        persist_state="session",
    )
    sketch = _fill_in(state, route, KINDS.get(kind), "Make the change", foot)
    if kind != IN_THE_TABLE:
        periods.show(state, route)
    return sketch


def new_route(state: Session, foot: DeltaGenerator) -> Sketch:
    """The fields of a new route, in the same way."""
    return _fill_in(state, "", courses.add_route, "Add the route", foot)


def _fill_in(state: Session, route: str, fields: Fields | None, action: str, foot: DeltaGenerator) -> Sketch:
    """Draw some fields, or with None the table of periods, and then the preview and the button."""
    made = st.session_state.get(MADE, 0)
    kind = fields.__name__ if fields else "table"
    form = Form(state.scenario, route, f"change-{state.key}-{made}-{route}-{kind}")
    week = state.project.week
    outcome = foot.container(key="preview").empty()
    try:
        if fields is None:
            change = periods.headways(state, form)
        else:
            change = _in_a_week(state, week, form, fields) if week else fields(form)

        if not change:
            outcome.caption(form.sketch.prompt or form.sketch.hint)
        elif week:
            outcome.markdown(week_preview.markdown(state, week, change, route))
        else:
            outcome.markdown(preview.markdown(state, change, route))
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


def _in_a_week(state: Session, week: Week, form: Form, fields: Fields) -> Change | None:
    """Draw the fields of a change to a week. One of course reaches every period, and any other asks for its periods."""
    # Stops are picked along the week's main lines, whichever of them run in the period in view.
    all_week = {line: week.mean_frequencies.get(line, 1.0) for line in form.scenario.frequencies}
    on_main_lines = replace(form, scenario=form.scenario.with_frequencies(all_week))
    if fields in OF_COURSE:
        st.caption(when.EVERY_PERIOD)
        return fields(on_main_lines)

    in_view = state.project.period
    scenarios = state.project.scenarios(state.alternative)
    lines = form.lines if form.route else []
    running = [period for period, scenario in scenarios.items() if scenario.frequency[lines].any()]
    if fields in OF_ONE_PERIOD:
        named = when.ask(week, form, [in_view], in_view)
    elif fields in COPIES and running:
        named = when.ask(week, form, running, "Whenever the route runs")
    else:
        named = when.ask(week, form, week.names, "All week")

    if fields in (*COPIES, courses.add_route, service.speed):
        change = fields(on_main_lines)
    else:
        first, *others = sorted(named, key=lambda period: (period not in running, period != in_view))
        change = fields(replace(form, scenario=scenarios[first], others=tuple(map(scenarios.__getitem__, others))))
    return when.kept_to(change, named, week) if change else None


def _forget_click(form: Form) -> None:
    """After the last field: a click that none took must not fill a later one."""
    click = clicks.waiting()
    clicks.take()
    if click and click.stop:
        st.toast(f"No field is waiting for {plain(form.name_of(click.stop))}.")
