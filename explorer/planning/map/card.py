"""The route that is open beside the map."""

from functools import partial

import streamlit as st

from explorer.common.charts import lines
from explorer.common.controls import linked, pickers
from explorer.common.controls.bound import bound
from explorer.common.display import output
from explorer.common.words import line_label, plain
from explorer.planning.map.changes import new_route, route_changes
from explorer.planning.map.charts.table import side_by_side
from explorer.state.session import Session
from solver_core import Equilibrium, Scenario

ADDING = "adding-route"


def panel(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    route = pickers.open_route(state)
    bound(
        st.selectbox,
        "Open a route",
        f"open-{state.key}",
        route,
        partial(pickers.choose_route, state),
        options=[None, *state.scenario.network.route_lines],
        format_func=lambda name: "Pick a route, or click one on the map" if name is None else name,
        label_visibility="collapsed",
    )
    if route is None:
        if st.toggle("Add a new route", key=ADDING):
            st.caption("Click its stops on the map, in order.")
            new_route(state)
        return
    st.markdown("  \n".join(f":small[{words}]" for words in _facts(state, result, baseline, route)))
    route_changes(state, route)
    _profile(result, baseline, route)


def _facts(state: Session, result: Equilibrium, baseline: Equilibrium, route: str) -> list[str]:
    row = side_by_side(result, baseline, state.project.costs).set_index("route").loc[route].fillna(0)

    def figure(name: str, digits: int = 0) -> str:
        return _against(f"{row[name]:,.{digits}f}", f"{row[f'baseline_{name}']:,.{digits}f}")

    scenario = state.scenario
    ways = [
        f"To {plain(scenario.towards(*way))}: {_against(_headway(scenario, way), _headway(state.baseline, way))}"
        for way in scenario.direction_frequencies
        if way[0] == route
    ]
    yearly = [] if state.project.costs.a_year(1) is None else [f"Cost a year: {figure('cost_a_year')}"]
    guessed = []
    if route in scenario.guessed_routes:
        guessed.append(":orange[:material/warning: Not counted: its riders are a guess]")
    return [
        *guessed,
        *ways,
        *_through_service(result, baseline, route),
        f"Vehicles: {figure('vehicles')} · Vehicle-hours: {figure('vehicle_hours', 1)}",
        f"Run time: {figure('run_minutes')} min · Boardings an hour: {figure('boardings')}",
        *yearly,
    ]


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
        vehicles = _against(f"{now.get(onward, 0):.3g}", f"{before.get(onward, 0):.3g}")
        facts.append(f"Runs on as **{plain(onward)}**: {vehicles} an hour, {riders.get(onward, 0):,.0f} riders stay on")
    return facts


def _headway(scenario: Scenario, way: tuple[str, str]) -> str:
    frequency = scenario.direction_frequencies.get(way)
    return f"every {round(60 / frequency, 1):g} min" if frequency else "not run"


def _against(now: str, before: str) -> str:
    return f"**{now}**" + f" (was {before})" * (now != before)


def _profile(result: Equilibrium, baseline: Equilibrium, route: str) -> None:
    scenario = result.scenario
    network = result.scenario.network
    busiest = sorted(
        network.route_lines[route], key=lambda line: -result.call_loads[slice(*network.line_start[line:][:2])].sum()
    )
    line = linked.choice(
        "Load along", "explore.along", list(network.line_ids[busiest]), format_func=partial(line_label, scenario)
    )
    output.chart(lines.load_profile(result, baseline, line, 280, named=2), "load-profile")
