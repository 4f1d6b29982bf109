"""Plan: a plan that can be run, where the next vehicle should go, and the best use of a fleet."""

from functools import partial

import streamlit as st

from explorer.common.controls import sidebar
from explorer.common.display import headline, output
from explorer.common.words import UNRELIABLE, plain
from explorer.planning.plan import ideal, next_vehicle, runnable
from explorer.state import session


def show() -> None:
    state = session.current()
    sidebar.for_city(state)
    with headline.title("Where should the vehicles go?"):
        headline.reset(state)
    if not headline.anyone_travels(state):
        return
    start = [] if state.on_sample else [f"Plans start from **{plain(state.alternative)}**."]
    if notes := [*start, *[f":orange[{UNRELIABLE}]"] * state.scenario.synthetic_demand]:
        st.markdown(f":small[{' '.join(notes)}]")

    first = {"A plan to run": runnable.show, "Next vehicle": next_vehicle.show}
    parts = {
        **(dict(reversed(first.items())) if state.on_sample and not state.scenario.large else first),
        "Best plan": ideal.best,
        "Fleet size": ideal.fleet,
        "Cost against throughput": ideal.front,
    }
    output.tabs("plan.tab", {name: partial(part, state) for name, part in parts.items()})
