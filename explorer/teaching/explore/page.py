"""Explore: change a network and see its new equilibrium."""

from functools import cache, partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer import navigation
from explorer.common.charts import convergence, diagram, routes
from explorer.common.controls import linked, pickers, sidebar
from explorer.common.display import headline, network, output, riders
from explorer.common.words import cost_unit, plain, stop_label
from explorer.planning.data import service_fields as exports
from explorer.planning.map import page as desk
from explorer.state import session
from solver_core import TABLES, Comparison, Equilibrium, TransitError, geojson, gtfs_zip, result_csv, scenario_zip

MOST_SECTIONS_SHOWN = 5000
VIEWS = ("Riders", "Change from the baseline")


def show() -> None:
    state = session.current()
    details: dict[str, desk.Part] = {
        "Lines": riders.of_a_line,
        "Transfers": riders.between_lines,
        "Sections": _sections,
        "Solver": _solver,
        "Downloads": _downloads,
    }
    if diagram.fits(state.baseline.network) and diagram.fits(state.scenario.network):
        _small(state, details)
    else:
        desk.show()


def _small(state: session.Session, details: dict[str, desk.Part]) -> None:
    """Where the solve is quick, the chart is sent first: the browser then draws it while the rest is on its way."""
    network.make_room()
    heading = st.container()
    summary = st.container()
    surroundings = cache(partial(_surroundings, state, heading))
    if state.scenario.large or state.options.method != "auto":
        surroundings()
    try:
        with summary:
            result, baseline = headline.solved(state)
        parts = {"Network": _network, "Paths": _paths, **details}
        output.tabs("explore.tab", {name: partial(part, result, baseline) for name, part in parts.items()})
    except TransitError:
        surroundings()
        raise
    with summary:
        headline.figures(result, baseline)
        headline.warnings(result)
    surroundings()


def _surroundings(state: session.Session, heading: DeltaGenerator) -> None:
    sidebar.for_learning(state, method=True)
    with heading:
        with headline.title("Does running more vehicles always help?"):
            st.page_link(navigation.page("lessons"), label="Start the lessons", icon=":material/school:")
            st.page_link(navigation.page("data"), label="Plan your own city", icon=":material/map:")
        headline.changes(state)
        if "Mobi" in st.context.headers.get("User-Agent", ""):
            st.caption("The sliders and the other pages are behind » at the top left.")


def _network(result: Equilibrium, baseline: Equilibrium) -> None:
    left, right = st.columns([5, 2], gap="medium")
    with right:
        view = linked.choice("Show", "explore.show", VIEWS, st.radio)
        on_streets = network.streets(result.scenario)
    with left:
        network.draw(result, baseline, view == VIEWS[1], on_streets)
    with right:
        if pair := pickers.pair(result):
            for path in result.paths(*pair, most=4).query("share >= 0.0005").itertuples():
                name = plain(routes.label(result, path.stops, routes.walks(path.lines)))
                minutes = path.cost / result.scenario.parameters.value_of_time
                st.progress(min(path.share, 1.0), f"**{name}**: {path.flow:,.1f} riders, {minutes:,.1f} weighted min")


def _paths(result: Equilibrium, baseline: Equilibrium) -> None:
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
    if len(sections) > MOST_SECTIONS_SHOWN:
        sections = sections.nlargest(MOST_SECTIONS_SHOWN, "flow")
        st.caption(f"These are the busiest {MOST_SECTIONS_SHOWN:,}. Downloads has them all.")
    output.table(sections.sort_values("name", kind="stable"), {**ends, "flow": "Riders/h", **parts, **cost})
    if result.scenario.name == "example-1":
        st.caption(
            "As shipped, this is the paper's Table 2, with θ per minute and everyone on board counted as "
            "competing flow. S1 alone leaves the others out, as the paper's figure for it does."
        )
    st.subheader("Approach probabilities", anchor=False)
    stops = result.scenario.network
    demand = result.scenario.demand
    ends_of_trips = stops.stop_ids[np.unique(demand.destination[demand.destination >= 0])]
    destination = linked.choice(
        "Of the riders at a stop, the share who take each section, when bound for",
        "explore.destination",
        list(dict.fromkeys([*ends_of_trips, *stops.stop_ids])),
        format_func=partial(stop_label, result.scenario),
    )
    approaches = result.approach_probabilities(destination)
    output.table(
        approaches.nlargest(MOST_SECTIONS_SHOWN, "probability").sort_index(),
        {**ends, "probability": "Probability"},
        digits=4,
    )
    output.download("Approach probabilities (CSV)", "approach-probabilities", lambda: approaches, type="tertiary")


def _solver(result: Equilibrium, _: Equilibrium) -> None:
    output.chart(convergence.one_run(result), "convergence-curve")


def _downloads(result: Equilibrium, _: Equilibrium) -> None:
    st.markdown("Results at full precision, and the scenario with your changes.")
    with st.container(horizontal=True):
        for name in TABLES:
            output.save(f"{name}.csv", f"{name}.csv", partial(result_csv, result, name))
        output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, session.current().scenario))
        output.save("Stops and segments (GeoJSON)", "results.geojson", partial(geojson, result))
        runs = bool(result.scenario.frequency.any())
        output.save("GTFS feed (zip)", "gtfs.zip", partial(gtfs_zip, result.scenario), disabled=not runs)
    exports.service_fold(session.current())
    if result.unserved:
        st.subheader("Pairs with no path", anchor=False)
        lost = result.od.query("not served and origin != destination and trips > 0").nlargest(
            MOST_SECTIONS_SHOWN, "trips"
        )
        output.table(lost, {"origin": "From", "destination": "To", "trips": "Trips/h"})
