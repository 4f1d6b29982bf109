"""Explore: change a network and see its new equilibrium."""

from functools import partial

import numpy as np
import streamlit as st

from explorer import navigation, session
from explorer.charts import convergence, diagram, routes
from explorer.lessons import LESSONS
from explorer.widgets import controls, headline, output, pickers
from explorer.words import cost_unit, plain
from solver_core import Comparison, Equilibrium, scenario_zip
from solver_core.files.results import TABLES, result_csv

VIEWS = ("Riders", "Change from the baseline")


def show() -> None:
    state = session.current()
    controls.sidebar(state, method=True)
    with headline.title("Does running more vehicles always help?"):
        st.page_link(navigation.page(next(iter(LESSONS))), label="Start the three lessons", icon=":material/school:")
    headline.changes(state)
    result, baseline = headline.solved(state)
    headline.figures(result, baseline)
    headline.warnings(result)
    parts = {"Network": _network, "Routes": _routes, "Sections": _sections, "Solver": _solver, "Downloads": _downloads}
    output.tabs("explore-tab", {name: partial(part, result, baseline) for name, part in parts.items()})


def _network(result: Equilibrium, baseline: Equilibrium) -> None:
    left, right = st.columns([5, 2], gap="medium")
    view = right.radio("Show", VIEWS, key="view", persist_state="session")
    with left:
        output.chart(diagram.network(result, baseline, change=view == VIEWS[1]), "network")
    with right:
        if pair := pickers.pair(result):
            for path in result.paths(*pair, most=4).query("share >= 0.0005").itertuples():
                name = plain(routes.label(result, path.stops, routes.walks(path.lines)))
                minutes = path.cost / result.scenario.parameters.value_of_time
                st.progress(min(path.share, 1.0), f"**{name}**: {path.flow:,.1f} riders, {minutes:,.1f} min")


def _routes(result: Equilibrium, baseline: Equilibrium) -> None:
    if pair := pickers.pair(result):
        left, right = st.columns(2, gap="medium")
        with left:
            output.chart(routes.riders(Comparison(baseline, result), pair), "route-riders")
        with right:
            output.chart(routes.breakdown(result, result.paths(*pair, most=8)), "route-minutes")


def _sections(result: Equilibrium, _: Equilibrium) -> None:
    ends = {"name": "Section", "from_stop": "From", "to_stop": "To", "lines": "Lines"}
    sections = result.sections
    if not sections.name.any():
        del ends["name"]
    st.markdown(
        f"A section is one ride or one walk. {(sections.flow >= 0.5).sum():,} of {len(sections):,} have riders."
    )
    parts = {
        f"{part}_minutes": f"{word}, min" for part, word in routes.PARTS.items() if sections[f"{part}_minutes"].any()
    }
    cost = {"cost": f"Cost, {cost_unit(result.scenario)}"}
    output.table(sections.sort_values("name", kind="stable"), {**ends, "flow": "Riders/h", **parts, **cost})
    if result.scenario.name == "example-1":
        st.caption(
            "As shipped, this is the paper's Table 2, with θ per minute and everyone on board counted as "
            "competing flow. S1 alone leaves the others out, as the paper's figure for it does."
        )
    st.subheader("Approach probabilities", anchor=False)
    network, demand = result.scenario.network, result.scenario.demand
    ends_of_trips = network.stop_ids[np.unique(demand.destination[demand.destination >= 0])]
    destination = st.selectbox(
        "Of the riders at a stop, the share who take each section, when bound for",
        list(dict.fromkeys([*ends_of_trips, *network.stop_ids])),
        format_func=lambda stop: network.stop_names[network.stop_number(stop)],
    )
    approaches = result.approach_probabilities(destination)
    output.table(approaches, {**ends, "probability": "Probability"}, digits=4)
    output.download("Approach probabilities (CSV)", "approach-probabilities", lambda: approaches, type="tertiary")


def _solver(result: Equilibrium, _: Equilibrium) -> None:
    output.chart(convergence.one_run(result), "convergence-curve")


def _downloads(result: Equilibrium, _: Equilibrium) -> None:
    st.markdown(
        "Results at full precision, and the scenario with your changes. The page's address is a link to it too."
    )
    with st.container(horizontal=True):
        for name in TABLES:
            output.save(f"{name}.csv", f"{name}.csv", partial(result_csv, result, name))
        output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, result.scenario))
