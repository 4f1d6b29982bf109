"""The card beside the map: the route that is open, and the change that is being made to it."""

import math
from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import plain, route_label
from explorer.planning.map import settings
from explorer.planning.map.changes import panel
from explorer.planning.map.charts.sketch import Sketch, Wanted
from explorer.planning.map.charts.table import side_by_side
from explorer.planning.map.people.view import is_chosen
from explorer.planning.map.people.words import near_the_route
from explorer.state import years
from explorer.state.session import Session
from solver_core import BASELINE, Equilibrium, Scenario
from solver_core.analysis.people.coverage import NEAR

NO_ROUTE = "All routes"
GUESS = ":orange[:material/warning: Not counted: its riders are a guess]"


def show(state: Session, result: Equilibrium, baseline: Equilibrium) -> Sketch:
    """Draw the card, and return what the map is to show of it.

    Its body scrolls, while its foot, with the preview and the button, stays in view.
    """
    card = st.container(key="card", border=True, gap="xsmall")
    with card.container(key="card-body", gap="xsmall"):
        route = _pick_route(state)
        if route is not None:
            if state.project.week:
                return _in_a_week(state, result, baseline, route, card.container(key="card-foot", gap="xsmall"))
            above_the_fields = st.empty()
            sketch = panel.route_changes(state, route, card.container(key="card-foot", gap="xsmall"))
            if sketch.wanted is Wanted.ROUTE and not sketch.stops:  # fields for stops need the room
                facts = _facts(state, result, baseline, route)
                above_the_fields.markdown("  \n".join(f":small[{words}]" for words in facts))
            return sketch

        is_adding, store = linked.held(settings.ADDING, False, lambda value: isinstance(value, bool))
        if not is_adding:
            how = "pick it here" if is_chosen(state) else "pick it here, or click it"
            st.caption(f"Open a route to change how often it runs and where it goes: {how}.")
        bound(st.toggle, "Add a new route", settings.ADDING, is_adding, store)
        if is_adding:
            return panel.new_route(state, card.container(key="card-foot", gap="xsmall"))
    return Sketch()


def _in_a_week(state: Session, result: Equilibrium, baseline: Equilibrium, route: str, foot: DeltaGenerator) -> Sketch:
    """The route's table of periods and the fields of a change, over its year and what holds in the period in view."""
    above = [GUESS] if route in state.scenario.guessed_routes else []
    above += _people(state, route)
    if above:
        st.markdown("  \n".join(f":small[{words}]" for words in above))
    sketch = panel.route_changes(state, route, foot)
    facts = [
        _year(state, route),
        f"In {plain(state.project.period)}:",
        *_headways(state.scenario, state.baseline, route),
        *_through_service(result, baseline, route),
        *_fare(state.scenario, state.baseline, route, state.scenario.currency or state.currency),
    ]
    st.markdown("  \n".join(f":small[{words}]" for words in facts))
    return sketch


def _year(state: Session, route: str) -> str:
    """The route's hours and money for a year, each with the baseline's where that differs."""
    now, before = (
        years.of(state.project, name).routes.set_index("route").reindex([route], fill_value=0).loc[route]
        for name in (state.alternative, BASELINE)
    )
    words = f"A year: {_against(numbers.rounded(now.vehicle_hours), numbers.rounded(before.vehicle_hours))} hours"
    if math.isnan(now.money):
        return words
    return (
        f"{words} · {_against(numbers.money(now.money, state.currency), numbers.money(before.money, state.currency))}"
    )


def _pick_route(state: Session) -> str | None:
    scenario = state.scenario
    route = settings.open_route(state)
    bound(
        st.selectbox,
        "Open a route",
        f"open-{state.key}",
        route,
        partial(settings.choose_route, state),
        options=[None, *scenario.network.route_lines],
        format_func=lambda name: NO_ROUTE if name is None else route_label(scenario, name),
        label_visibility="collapsed" if route else "visible",
    )
    return route


def _facts(state: Session, result: Equilibrium, baseline: Equilibrium, route: str) -> list[str]:
    """The route's service and riders as lines of Markdown, each figure with the baseline's where that differs."""
    costs = state.project.costs
    row = side_by_side(result, baseline, costs).set_index("route").loc[route].fillna(0)

    def figure(name: str, form: Callable[[float], str] = numbers.whole) -> str:
        return _against(form(row[name]), form(row[f"baseline_{name}"]))

    facts = []
    if route in state.scenario.guessed_routes:
        facts.append(GUESS)
    facts += _people(state, route)
    facts += _headways(state.scenario, state.baseline, route)
    facts += _through_service(result, baseline, route)
    facts.append(f"Vehicles: {figure('vehicles')} · Vehicle-hours: {figure('vehicle_hours', numbers.tenths)}")
    facts.append(f"Run time: {figure('run_minutes')} min · Boardings an hour: {figure('boardings')}")
    facts += _fare(state.scenario, state.baseline, route, state.scenario.currency or costs.currency)
    if "cost_a_year" in row:
        in_money = partial(numbers.money, currency=state.currency)
        facts.append(f"Cost a year: {figure('cost_a_year', in_money)}")
    return facts


def _people(state: Session, route: str) -> list[str]:
    """A line for the residents and jobs near the route's stops, if there are places."""
    if not state.scenario.has_places:
        return []
    totals = near_the_route(state, route)
    parts = [f"{_against(*map(numbers.many, sides))} {plain(noun)}" for noun, sides in totals.items()]
    generated = " (generated)" if state.scenario.synthetic_places else ""
    return [f"Within {NEAR:g} m: {' · '.join(parts)}{generated}"]


def _headways(scenario: Scenario, baseline: Scenario, route: str) -> list[str]:
    """A line for each direction."""
    now = scenario.direction_frequencies
    before = baseline.direction_frequencies
    facts = []
    for way in now:
        if way[0] == route:
            service = _against(_every(now[way]), _every(before.get(way, 0)))
            facts.append(f"To {plain(scenario.towards(*way))}: {service}")
    return facts


def _fare(scenario: Scenario, baseline: Scenario, route: str, currency: str) -> list[str]:
    """A line for the route's fare, or the range of its lines' fares. There is none if it is free and always was."""

    def fares(side: Scenario) -> str:
        amounts = side.fare[side.network.route_lines.get(route, [])]
        if not amounts.any():
            return "none"
        ends = dict.fromkeys([amounts.min(), amounts.max()])
        return " to ".join(numbers.price(end, currency) for end in ends)

    now = fares(scenario)
    before = fares(baseline)
    return [] if now == before == "none" else [f"Fare: {_against(now, before)}"]


def _every(frequency: float) -> str:
    return f"every {numbers.brief(round(60 / frequency, 1))} min" if frequency else "not run"


def _through_service(result: Equilibrium, baseline: Equilibrium, route: str) -> list[str]:
    """A line for each route that this one runs on as, or did in the baseline, with the riders who stay seated."""
    now = result.scenario.runs_on_as(route)
    before = baseline.scenario.runs_on_as(route)
    network = result.scenario.network
    route_of = dict(zip(network.line_ids, network.routes, strict=True))
    seated = result.seated
    seated = seated[seated.from_line.map(route_of) == route]
    riders = seated.riders.groupby(seated.to_line.map(route_of)).sum()

    facts = []
    for onward in {**now, **before}:
        name = plain(route_label(result.scenario, onward))
        vehicles = _against(numbers.rate(now.get(onward, 0)), numbers.rate(before.get(onward, 0)))
        staying = numbers.counted(riders.get(onward, 0), "rider")
        facts.append(f"Runs on as **{name}**: {vehicles} an hour, with {staying} staying on")
    return facts


def _against(now: str, before: str) -> str:
    """A figure in bold, with the baseline's after it if that differs."""
    if now == before:
        return f"**{plain(now)}**"
    return f"**{plain(now)}** (was {plain(before)})"
