"""Explore: change a network and see its new equilibrium."""

import re
from base64 import b64encode
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sample_networks
from explorer import navigation
from explorer.common import numbers
from explorer.common.charts import convergence, diagram, routes, service
from explorer.common.charts.sparkline import sparkline
from explorer.common.controls import dials, linked, pickers, sidebar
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
LEAST_PAYMENT_SHOWN = 0.05
LINKED_TABS = {
    "Lines": {"explore.tab": "Paths", "explore.riders": "true"},
    "Transfers": {"explore.tab": "Paths", "explore.transfers": "true"},
    "Sections": {"explore.tab": "Tables"},
    "Solver": {"explore.solver": "true"},
    "Downloads": {"explore.tab": "Tables"},
}
"""Where the other values that a link may give for `explore.tab` lead."""
# On a wide screen the table of lines stands to the right of the diagram, and on a narrow one below it.
KEY_STYLE = """<style>
.st-key-line-key table { font-size: 0.8rem; line-height: 1.5; width: 100%; text-align: right; white-space: nowrap; }
.st-key-line-key th:first-child { text-align: left; }
@media (min-width: 1100px) {
  .st-key-diagram { position: relative; }
  .st-key-chart-network { width: calc(100% - 13rem); }
  .st-key-line-key { position: absolute; right: 0; top: 3rem; width: 12.5rem; }
}
</style>"""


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
        under_the_sliders = _surroundings(state, heading)

    try:
        result = _results(state, summary)
    except TransitError:
        if chart_first:  # the controls are the way out of the error
            _surroundings(state, heading)
        raise
    if chart_first:
        under_the_sliders = _surroundings(state, heading)
    with under_the_sliders:
        _small_curve(result)


def _surroundings(state: Session, heading: DeltaGenerator) -> DeltaGenerator:
    """All that needs no solve: the sidebar, the title and the list of changes. Gives the place under the sliders."""
    under_the_sliders = sidebar.for_learning(state, method=True)
    with heading:
        with headline.title("Does running more vehicles always help?"):
            st.page_link(navigation.page("lessons"), label="Start the lessons", icon=":material/school:")
            st.page_link(navigation.page("build"), label="Build your own", icon=":material/edit:")
            st.page_link(navigation.page("data"), label="Plan your own city", icon=":material/map:")
        headline.changes(state)
    return under_the_sliders


def _small_curve(result: Equilibrium) -> None:
    """How the solve went, beside the controls that steer it."""
    picture = sparkline(convergence.until_stopped(result), result.options.tolerance)
    source = f"data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}"
    st.html(
        f'<img alt="The residual at each iteration" src="{source}" style="display:block">'
        f'<p style="font-size:0.78rem;line-height:1.25;margin:0 0 0.3rem">{convergence.outcome(result)}</p>'
    )


def _results(state: Session, summary: DeltaGenerator) -> Equilibrium:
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
    return result


def _network(result: Equilibrium, baseline: Equilibrium) -> None:
    """The diagram, with one pair's paths beside it."""
    left, right = st.columns([5, 2], gap="medium")
    with right:
        view = linked.choice("Show", "explore.show", VIEWS, st.radio)
        on_streets = network.streets(result.scenario)
    with left, st.container(key="diagram"):
        network.draw(result, baseline, view == VIEWS[1], on_streets)
        if "Mobi" in st.context.headers.get("User-Agent", ""):
            _dial_for_a_phone(session.current())
        if not diagram.labelled(result.scenario.network):
            st.container(key="line-key").html(KEY_STYLE + service.key(result.scenario))
    with right:
        _path_shares(result)
    linked.fold("How the solver found it", "explore.solver", partial(_solver, result))


def _dial_for_a_phone(state: Session) -> None:
    """Any one of the sidebar's sliders, right under the diagram: on a phone the sidebar covers the page."""
    offered = [dials.theta(state), dials.demand(state), *dials.frequencies(state), *dials.fares(state)]
    by_key = {dial.key: dial for dial in offered}
    place = st.container()
    chosen = st.selectbox("Slider to show", list(by_key), format_func=lambda key: _unescaped(by_key[key].label))
    with place:
        by_key[chosen]._replace(key=f"{chosen}-on-a-phone").draw(st.session_state.get("type-values", False))
    st.caption("The other controls and pages are behind » at the top left.")


def _unescaped(label: str) -> str:
    """A label without Markdown's escapes, which a select box would show."""
    return re.sub(r"\\(.)", r"\1", label)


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
        if path.paid >= LEAST_PAYMENT_SHOWN:
            words += f", pay {numbers.tenths(path.paid)}"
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
