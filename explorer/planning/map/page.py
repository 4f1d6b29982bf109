"""Map: a network's routes and riders, and the one place in which its service is changed."""

from functools import partial

import streamlit as st

from explorer.common.charts import lines
from explorer.common.controls import linked, sidebar
from explorer.common.display import headline, output, riders
from explorer.common.words import line_label, plain
from explorer.planning.map import advanced, canvas, card, paths, route_list, settings
from explorer.planning.map.people import controls, view
from explorer.planning.map.week import loads, operating
from explorer.planning.map.week.day_chart import through_the_day
from explorer.state import session
from explorer.state.session import Session
from solver_core import BASELINE, Equilibrium, TransitError

DESK_HEIGHT = 570  # pixels. On a wide screen, map.css fits it to the window


def show() -> None:
    """Draw the page. Its tabs are the map with the route's card, the table of routes, and riders' paths."""
    state = session.current()
    settings.follow_links(state)
    sidebar.for_city(state)
    canvas.prepare()
    try:
        with st.container():
            result, baseline = headline.solved(state)
    except TransitError:
        _heading(state)  # its buttons are the way out of the error
        raise

    parts = {settings.MAP: _map, settings.ROUTE_TABLE: _route_table, settings.PATHS: _paths}
    output.tabs(settings.VIEW, {name: partial(part, state, result, baseline) for name, part in parts.items()})


def _map(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    """The figures over the map, and the card beside them. The card is drawn first, since the map shows its fields."""
    desk = st.container(key="week-desk") if state.project.week else st.container()
    left, right = desk.container(key="desk").columns([5, 3], gap="small")
    with right:
        sketch = card.show(state, result, baseline)
    with left.container(key="map-side", height=DESK_HEIGHT, border=False, gap="xsmall"):
        if view.is_chosen(state):
            people = _summary_of_people(state)
        else:
            people = None
            _summary(state, result, baseline)
        canvas.draw(state, result, baseline, sketch, people)

    route = settings.open_route(state)
    if people is None:
        _small_print(result)
    else:
        with st.container():
            headline.cautions(people.now.warnings)
            if route is not None:  # its card has riders
                headline.warnings(result)
    if route is None:
        return
    if state.project.week:
        _through_the_week(state, route)
    _load_profile(result, baseline, route)


def _through_the_week(state: Session, route: str) -> None:
    """A route's day and year. It comes last, since it waits for the other periods, and the card is then drawn again."""
    with st.container():
        if loads.solve_the_rest(state, route):
            st.rerun()
    project = state.project
    in_view = next(period for period in project.periods if period.name == project.period)
    output.chart(through_the_day(loads.of_route(state, route), project.periods, in_view), "through-the-day")
    operating.of_route(state, route)


def _route_table(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    _summary(state, result, baseline)
    route_list.show(state, result, baseline)
    _small_print(result)
    linked.fold("Edit the network's tables", settings.TABLES_FOLD, partial(advanced.table_editor, state))
    linked.fold("Advanced: sections and the solver", settings.ADVANCED_FOLD, partial(advanced.model, state, result))


def _paths(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    _summary(state, result, baseline)
    paths.show(result, baseline)
    _small_print(result)
    linked.fold("Who rides each line", "explore.riders", partial(riders.of_a_line, result, baseline))
    linked.fold("Who changes between lines", "explore.transfers", partial(riders.between_lines, result, baseline))


def _summary(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    """The alternative, its changes and its figures, with any warning that voids those."""
    with st.container(key="summary", gap="xsmall"):
        _heading(state)
        headline.figures(result, baseline)
        if _is_void(result):
            headline.warnings(result)


def _summary_of_people(state: Session) -> view.View:
    """Likewise with the figures of reach and coverage, which it finds and returns."""
    with st.container(key="summary", gap="xsmall"):
        _heading(state)
        people = view.current(state)
        controls.figures(people)
    return people


def _heading(state: Session) -> None:
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        st.title(plain(state.alternative), anchor=False, width="content")
        if state.project.week:
            st.badge(plain(state.project.period), color="gray")
        if state.changes:
            headline.changes(state)
        elif state.alternative == BASELINE and state.project.names:
            st.caption("To see a plan that you kept, pick it under **Alternative** in the sidebar.")


def _small_print(result: Equilibrium) -> None:
    """The warnings that `_summary` left for later."""
    with st.container():
        if not _is_void(result):
            headline.warnings(result)


def _is_void(result: Equilibrium) -> bool:
    return bool(result.overloaded) or not result.converged


def _load_profile(result: Equilibrium, baseline: Equilibrium, route: str) -> None:
    """The load along one line of a route: at first, the line that carries most. Idle lines are left out."""
    scenario = result.scenario
    network = scenario.network

    def carried(line: int) -> float:
        return float(result.call_loads[network.line_start[line] : network.line_start[line + 1]].sum())

    busiest_first = network.line_ids[sorted(network.route_lines[route], key=carried, reverse=True)]
    running = {line for side in (scenario, baseline.scenario) for line, rate in side.frequencies.items() if rate}
    line_ids = [line for line in busiest_first if line in running]
    if not line_ids:
        return
    line = linked.choice("Load along", "explore.along", line_ids, format_func=partial(line_label, scenario), width=420)
    on_a_phone = "Mobi" in st.context.headers.get("User-Agent", "")
    named = 2 if on_a_phone else lines.NAMED_STOPS
    output.chart(lines.load_profile(result, baseline, line, named=named), "load-profile")
