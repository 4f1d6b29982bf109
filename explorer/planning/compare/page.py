"""Compare: the alternatives beside the baseline, with the report and every export."""

from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common.charts import comparison
from explorer.common.controls import linked, sidebar
from explorer.common.display import headline, network, output, work
from explorer.common.words import UNRELIABLE, plain, through_notes
from explorer.planning.compare import alternatives, downloads, report
from explorer.planning.compare.report import effects, options
from explorer.state import results, session
from explorer.state.session import Session
from solver_core import BASELINE, Comparison, ComparisonTable

MAP_HEIGHT = 370  # pixels, so that it ends within a window of 720
FOLDS_OF_TABS: dict[str, dict[str, str]] = {  # where a link's `compare.tab` leads
    "What changes by route": {},
    "Who gains and loses": {"compare.stops": "true"},
    "Loads and weighted minutes": {"compare.loads": "true"},
}
PLACE_LABELS = {
    "kind": "Riders who are",
    "name": "Stop",
    "trips": "Riders an hour",
    "change": "Change, felt minutes",
    "clock_change": "By the clock",
}


def show() -> None:
    """All alternatives in one table, and under it one of them in detail."""
    state = session.current()
    linked.redirect("compare.tab", FOLDS_OF_TABS)
    sidebar.for_city(state)
    top = headline.title("Which alternative is better, and for whom?")
    table = _table(state)
    fit = results.fit_sentence(state.baseline)
    if not table.alternatives:
        with top:
            downloads.report_button(state, table, fit)
        _baseline_alone(state, table, fit)
        return

    name = state.detail if state.detail in table.alternatives else table.alternatives[-1]
    with top:
        with st.popover("Downloads", icon=":material/folder_zip:"):
            downloads.files(state, table, name)
        downloads.report_button(state, table, fit)
    with st.container():
        if state.on_sample:
            alternatives.offer_to_keep(state)
    _overview(state, table, name, fit)
    _detail(state, table, name)


def _table(state: Session) -> ComparisonTable:
    """Solve the baseline and every alternative."""
    with work.progress("Finding the equilibria…") as progress:
        baseline = results.equilibrium(state.baseline, progress=progress)
        solved = {BASELINE: baseline}
        for name in state.project.names:
            solved[name] = results.equilibrium(state.project.scenario(name), state.options, progress, baseline)
    return ComparisonTable(solved, state.project.costs)


def _baseline_alone(state: Session, table: ComparisonTable, fit: str) -> None:
    """How to get an alternative, and the baseline's own figures and files."""
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown("There is nothing to compare yet. To make an alternative:", width="content")
        st.page_link(navigation.page("map"), label="Change a route on the Map", icon=":material/map:")
        st.page_link(navigation.page("plan"), label="Let Plan find one", icon=":material/route:")
    left, right = st.columns(2, gap="large")
    with left:
        _figures(state, table, fit)
        headline.warnings(table.baseline)
    with right:
        downloads.files(state, table, BASELINE)


def _overview(state: Session, table: ComparisonTable, name: str, fit: str) -> None:
    """The table of all alternatives, beside a map of the one in detail."""
    table_share = min(0.37 + 0.1 * len(table.alternatives), 0.68)
    left, right = st.columns([table_share, 1 - table_share], gap="medium")
    with left:
        _figures(state, table, fit)
    with right:
        alternatives.chooser(state, name)
        both = table.comparison(name)
        if effects.times_are_known(table, name):
            drawn = comparison.winners(both, _on_streets())
        else:
            drawn = report.difference(both, _on_streets())
        drawn.figure["layout"]["height"] = MAP_HEIGHT
        output.chart(drawn, "winners")


def _on_streets() -> bool:
    """Whether maps have a street background. The switch is drawn further down the page than the first map."""
    return bool(st.session_state.get("streets"))


def _figures(state: Session, table: ComparisonTable, fit: str) -> None:
    """The planner's table, what it lacks, and how far it can be trusted."""
    st.html(report.options_html(options.planners(table)))
    to_costs = state.query() | {"data.tab": "Costs"}
    with st.container(horizontal=True, vertical_alignment="center"):
        has_money = table.knows("cost_a_year")
        label = "Change the costs" if has_money else "No cost a year yet: enter the costs on Data"
        st.page_link(navigation.page("data"), label=label, icon=":material/payments:", query_params=to_costs)
        label = "See the fit" if state.baseline.has_counts else "Add counts"
        st.page_link(navigation.page("counts"), label=label, icon=":material/fact_check:")
    headline.cautions([UNRELIABLE] if state.baseline.synthetic_demand else [])
    st.markdown(f":small[**The baseline:** {plain(fit)}]")


def _detail(state: Session, table: ComparisonTable, name: str) -> None:
    """One alternative: its changes, its warnings, its riders and its routes."""
    both = table.comparison(name)
    alternatives.heading(state, name)
    riders = effects.riders(table, name)
    st.markdown("  \n".join(f"**{label}:** {plain(words)}" for label, words in riders.items()))
    if effects.STRANDED in riders:
        headline.cautions(effects.warnings(table, name))
    else:
        headline.warnings(both.after)
    headline.cautions(through_notes(both.through_losses))

    _routes(table, name)
    if effects.times_are_known(table, name):
        linked.fold("Who gains and loses, by stop", "compare.stops", partial(_stops, both))
    linked.fold("Loads and weighted minutes", "compare.loads", partial(_loads, table, name))
    network.streets(state.scenario)


def _routes(table: ComparisonTable, name: str) -> None:
    both = table.comparison(name)
    changes = effects.route_changes(both, table.costs)
    if changes.empty:
        st.markdown("No route's service changes.")
    else:
        output.table(changes, effects.ROUTE_LABELS)
        output.download("Route changes (CSV)", "route-changes", lambda: changes, type="tertiary")
    output.chart(comparison.route_riders(both, (BASELINE, name)), "riders-by-route")


def _stops(both: Comparison) -> None:
    places = comparison.places(both)
    if places.empty:
        st.markdown(effects.NOBODY)
    else:
        output.table(places, PLACE_LABELS, digits=1)


def _loads(table: ComparisonTable, name: str) -> None:
    both = table.comparison(name)
    st.html(report.options_html(options.modellers(table)))
    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(report.difference(both, _on_streets()), "difference")
    if both.comparable:
        with right:
            output.chart(comparison.cost_split(both), "cost-parts")
