"""Choosing a pair, a route or a line to look at."""

import pandas as pd
import streamlit as st

from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import line_label, stop_label
from explorer.state import results, session
from solver_core import Equilibrium, Scenario

MOST_PAIRS_LISTED = 300


def pair(result: Equilibrium) -> tuple[str, str] | None:
    """The visitor's choice among the served pairs, those with the most boardings first."""
    od = result.od.query("served")
    if od.empty:
        st.info("No trip has a path. Reopen a line to see paths.")
        return None
    pairs = _busiest(od)
    # The default comes from the baseline, so that a change of frequency does not move it.
    usual = _busiest(results.equilibrium(session.current().baseline).od)

    def words(pair: list[str]) -> str:
        return "From " + " to ".join(stop_label(result.scenario, stop) for stop in pair)

    default = next((each for each in usual if each in pairs), None)
    origin, destination = linked.choice("Paths", "explore.pair", pairs, default=default, format_func=words)
    return origin, destination


def _busiest(od: pd.DataFrame) -> list[list[str]]:
    """The [origin, destination] of the pairs with most boardings. Those who only walk count a little, and come last."""
    boardings = od.trips * (od.boardings + 0.01)
    busiest = od.loc[boardings.nlargest(MOST_PAIRS_LISTED).index]
    return [list(ends) for ends in zip(busiest.origin, busiest.destination, strict=True)]


def line(scenario: Scenario, first: str | None = None) -> str:
    """The line under study. Until the visitor picks one it is `first`, or else the baseline's least frequent."""
    state = session.current()
    network = scenario.network
    usual = state.baseline.frequencies
    least_frequent: str = min(network.line_ids, key=lambda line: usual.get(line, 0))
    chosen = next((line for line in (state.line, first) if line and line in network.line_numbers), least_frequent)
    bound(
        st.selectbox,
        "Line",
        "line",
        chosen,
        lambda line: setattr(state, "line", line),
        options=list(network.line_ids),
        format_func=lambda line: line_label(scenario, line),
        width=230 if scenario.large else 140,
    )
    return chosen
