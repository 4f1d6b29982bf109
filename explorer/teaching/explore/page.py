"""Explore: change a network and see its new equilibrium."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sample_networks
from explorer import navigation
from explorer.common import numbers
from explorer.common.charts import convergence, diagram, routes
from explorer.common.controls import linked, pickers, sidebar
from explorer.common.controls.bound import guarded
from explorer.common.display import headline, network, output, riders, sections
from explorer.common.words import plain
from explorer.state import session
from explorer.state.session import Session
from explorer.teaching.explore.builder import page as builder
from solver_core import Comparison, Equilibrium, TransitError

PAPER_NETWORK = "paradox-2"
VIEWS = ("Riders", "Change from the baseline")
LEAST_SHARE_SHOWN = 0.0005  # of a pair's riders, for a path beside the diagram
LINKED_TABS = {
    "Lines": {"explore.tab": "Paths", "explore.riders": "true"},
    "Transfers": {"explore.tab": "Paths", "explore.transfers": "true"},
    "Sections": {"explore.tab": "Tables"},
    "Solver": {"explore.solver": "true"},
    "Downloads": {"explore.tab": "Tables"},
}
"""Where the other values that a link may give for `explore.tab` lead."""


def show(part: str | None = None) -> None:
    """Draw the page: a diagram if the network is small enough for one, and otherwise the city's map."""
    state = session.current()
    if part == "build":
        builder.show()
    elif diagram.fits(state.baseline.network) and diagram.fits(state.scenario.network):
        _with_diagram(state)
    else:
        _with_map(state)


def _with_map(state: Session) -> None:
    """The Map page. A visitor who has their own city in hand is offered the way back to the paper's network."""
    navigation.show("map")
    if state.key not in sample_networks.NAMES:
        label = "Explore the paper's network"
        st.sidebar.button(label, on_click=guarded(state.open), args=[PAPER_NETWORK], type="tertiary")


def _with_diagram(state: Session) -> None:
    """Where the solve is quick, the chart is sent first: the browser then draws it while the rest is on its way.

    Where it may be slow, the sidebar comes first, so that the visitor can move on without waiting.
    """
    linked.redirect("explore.tab", LINKED_TABS)
    network.make_room()
    heading = st.container()
    summary = st.container()
    chart_first = not state.scenario.large and state.options.method == "auto"
    if not chart_first:
        _surroundings(state, heading)

    try:
        _results(state, summary)
    except TransitError:
        if chart_first:  # the controls are the way out of the error
            _surroundings(state, heading)
        raise
    if chart_first:
        _surroundings(state, heading)


def _surroundings(state: Session, heading: DeltaGenerator) -> None:
    """All that needs no solve: the sidebar, the title and the list of changes."""
    sidebar.for_learning(state, method=True)
    with heading:
        with headline.title("Does running more vehicles always help?"):
            st.page_link(navigation.page("lessons"), label="Start the lessons", icon=":material/school:")
            st.page_link(navigation.page("build"), label="Build your own", icon=":material/edit:")
            st.page_link(navigation.page("data"), label="Plan your own city", icon=":material/map:")
        headline.changes(state)
        if "Mobi" in st.context.headers.get("User-Agent", ""):
            st.caption("The sliders and the other pages are behind » at the top left.")


def _results(state: Session, summary: DeltaGenerator) -> None:
    """The open tab, and then the headline figures in their place above it."""
    with summary:
        result, baseline = headline.solved(state)
    parts = {
        "Network": partial(_network, result, baseline),
        "Paths": partial(_paths, result, baseline),
        "Tables": partial(sections.show, state, result),
    }
    output.tabs("explore.tab", parts)
    with summary:
        headline.figures(result, baseline)
        headline.warnings(result)


def _network(result: Equilibrium, baseline: Equilibrium) -> None:
    """The diagram, with one pair's paths beside it."""
    left, right = st.columns([5, 2], gap="medium")
    with right:
        view = linked.choice("Show", "explore.show", VIEWS, st.radio)
        on_streets = network.streets(result.scenario)
    with left:
        network.draw(result, baseline, view == VIEWS[1], on_streets)
    with right:
        _path_shares(result)
    linked.fold("How the solver found it", "explore.solver", partial(_solver, result))


def _path_shares(result: Equilibrium) -> None:
    """A bar for each of the likeliest paths, with its riders and its minutes."""
    pair = pickers.pair(result)
    if pair is None:
        return
    paths = result.paths(*pair, most=4)
    for path in paths[paths.share >= LEAST_SHARE_SHOWN].itertuples():
        name = plain(routes.label(result, path.stops, routes.walks(path.lines)))
        minutes = path.cost / result.scenario.parameters.value_of_time
        words = f"**{name}**: {numbers.tenths(path.flow)} riders, {numbers.tenths(minutes)} weighted min"
        st.progress(min(path.share, 1.0), words)


def _solver(result: Equilibrium) -> None:
    output.chart(convergence.one_run(result), "convergence-curve")


def _paths(result: Equilibrium, baseline: Equilibrium) -> None:
    """Who takes each path of one pair and what it costs them, and then the same riders seen by line."""
    pair = pickers.pair(result)
    if pair is not None:
        left, right = st.columns(2, gap="medium")
        with left:
            output.chart(routes.riders(Comparison(baseline, result), pair), "route-riders")
        with right:
            output.chart(routes.breakdown(result, result.paths(*pair, most=8)), "route-minutes")
    linked.fold("Who rides each line", "explore.riders", partial(riders.of_a_line, result, baseline))
    linked.fold("Who changes between lines", "explore.transfers", partial(riders.between_lines, result, baseline))
