"""Every route's riders in each period, found after the page has drawn the period in view.

A city's equilibrium takes tens of megabytes, and a week of them would crowd everything else out of the shared cache.
So only a small table is kept of each. A period that a change does not touch has the same key as before.
"""

from collections.abc import Hashable

import numpy as np
import pandas as pd
import streamlit as st

from explorer.common.display.work import progress
from explorer.common.words import plain
from explorer.state import results
from explorer.state.session import Session
from solver_core import Equilibrium, Scenario, SolverOptions, route_table, solve

COLUMNS = ["boardings", "peak_load_ratio", "aboard", "places"]


def of_route(state: Session, route: str) -> pd.DataFrame:
    """By period, a route's figures as `by_route` gives them. They are NaN in a period that is not solved yet."""
    rows = {}
    for period, scenario in state.project.scenarios(state.alternative).items():
        table = _known(scenario, state.options)
        rows[period] = np.full(len(COLUMNS), np.nan) if table is None else table.loc[route].to_numpy(float)
    return pd.DataFrame.from_dict(rows, orient="index", columns=COLUMNS)


def solve_the_rest(state: Session, route: str) -> bool:
    """Solve the periods in which a route runs and its riders are not known. Returns whether there were any.

    Any redraw stops the work, and keeps the periods that are done.
    """
    waiting = {
        period: scenario
        for period, scenario in state.project.scenarios(state.alternative).items()
        if scenario.frequency[scenario.network.route_lines[route]].any() and _known(scenario, state.options) is None
    }
    place = st.empty()
    for done, (period, scenario) in enumerate(waiting.items()):
        label = f"Finding riders: {plain(period)} ({done + 1} of {len(waiting)})"
        place.caption(label)
        with progress(label) as report:
            _keep(solve(scenario, state.options, progress=report), state.options)
    place.empty()
    return bool(waiting)


def by_route(result: Equilibrium) -> pd.DataFrame:
    """By route: its `boardings` and `peak_load_ratio`, and the riders `aboard` and the `places` at its busiest hop.

    All are for an hour. A hop is from one stop to the next, on all of the route's lines that make it.
    """
    network = result.scenario.network
    calls = network.segment_calls
    loads = pd.DataFrame({"aboard": result.call_loads[calls], "places": result.call_capacities[calls]})
    hop = [network.routes[network.call_line[calls]], network.call_stop[calls], network.call_stop[calls + 1]]
    busiest = loads.groupby(hop).sum().sort_values(["aboard", "places"]).groupby(level=0).last()
    return route_table(result).set_index("route").join(busiest)[COLUMNS]


def _known(scenario: Scenario, options: SolverOptions) -> pd.DataFrame | None:
    """The table of a scenario that any page has solved."""
    table: pd.DataFrame | None = results.recall(_key(scenario, options))
    if table is not None:
        return table
    result = results.known_equilibrium(scenario, options)
    return _keep(result, options) if result else None


def _keep(result: Equilibrium, options: SolverOptions) -> pd.DataFrame:
    return results.remember(_key(result.scenario, options), lambda: by_route(result))


def _key(scenario: Scenario, options: SolverOptions) -> Hashable:
    return "route loads", results.key_of(scenario), options
