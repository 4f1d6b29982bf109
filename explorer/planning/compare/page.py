"""Compare: the alternatives beside the baseline, with the report and every export."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from explorer import navigation
from explorer.common.charts import comparison
from explorer.common.controls import linked, sidebar
from explorer.common.display import headline, network, output, work
from explorer.common.words import UNRELIABLE, period_words, plain, through_notes
from explorer.planning.compare import alternatives, downloads, fairness, report, week
from explorer.planning.compare.report import effects, options
from explorer.state import results, session
from explorer.state.session import Session
from explorer.state.summaries import Summaries
from solver_core import BASELINE, Comparison, ComparisonTable, YearTable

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
    """All alternatives in one table, and under it one of them in detail.

    A week leads with its year. The period in view is drawn first, so that it can be read while the others are solved.
    What residents gain and lose needs no solve, so it is drawn before any.
    """
    state = session.current()
    project = state.project
    linked.redirect("compare.tab", FOLDS_OF_TABS)
    sidebar.for_city(state)
    top = headline.title("Which alternative is better, and for whom?")
    summaries = Summaries(project, project.names, state.options)
    at_work = st.container()
    the_year = st.empty()
    if project.week:
        with the_year:
            week.figures(summaries.table)
        _what_it_lacks(state, summaries.table)
    overview = None if project.week else st.container()
    if project.names:
        fairness.show(state)
    if project.week:
        week.chooser(state)
    overview = overview or st.container()

    with at_work:
        table = _table(state)
    summaries.solve(project.period or project.periods[0].name, at_hand=table.results.values())
    fit = results.fit_sentence(state.baseline)
    name = state.detail if state.detail in table.alternatives else table.names[-1]
    if table.alternatives:
        with overview:
            with st.container():
                if state.on_sample:
                    alternatives.offer_to_keep(state)
            _overview(state, table, summaries.table, name, fit)
        waiting = _detail(state, table, name)
    else:
        waiting = _baseline_alone(state, table, summaries.table, fit)

    if project.week:
        with at_work:
            week.solve_the_rest(state, summaries)
        with the_year:
            week.figures(summaries.table)
    _all_that_needs_the_year(state, table, summaries.table, name, fit, top, waiting)


def _table(state: Session) -> ComparisonTable:
    """Solve the baseline and every alternative, in the period in view."""
    project = state.project
    with work.progress(plain(f"Solving {project.period}…") if project.week else "Finding the equilibria…") as progress:
        baseline = results.equilibrium(state.baseline, progress=progress)
        solved = {BASELINE: baseline}
        for name in project.names:
            solved[name] = results.equilibrium(project.scenario(name), state.options, progress, baseline)
    return ComparisonTable(solved, replace(project.costs, hours_a_year=None) if project.week else project.costs)


def _all_that_needs_the_year(
    state: Session,
    table: ComparisonTable,
    year: YearTable,
    name: str,
    fit: str,
    top: DeltaGenerator,
    waiting: DeltaGenerator,
) -> None:
    """The buttons at the `top`, and what was left `waiting` further down."""
    with top:
        if table.alternatives:
            with st.popover("Downloads", icon=":material/folder_zip:"):
                downloads.files(state, table, year, name)
        downloads.report_button(state, table, year, fit)
    with waiting:
        if not table.alternatives:
            downloads.files(state, table, year, BASELINE)
        elif state.project.week:
            week.detail(year, name)


def _baseline_alone(state: Session, table: ComparisonTable, year: YearTable, fit: str) -> DeltaGenerator:
    """How to get an alternative, and the baseline's own figures. Returns the place for its files."""
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown("There is nothing to compare yet. To make an alternative:", width="content")
        st.page_link(navigation.page("map"), label="Change a route on the Map", icon=":material/map:")
        st.page_link(navigation.page("plan"), label="Let Plan find one", icon=":material/route:")
    left, right = st.columns(2, gap="large")
    with left:
        _figures(state, table, year, fit)
        headline.warnings(table.baseline)
    return right


def _overview(state: Session, table: ComparisonTable, year: YearTable, name: str, fit: str) -> None:
    """The table of all alternatives, beside a map of the one in detail."""
    table_share = min(0.37 + 0.1 * len(table.alternatives), 0.68)
    left, right = st.columns([table_share, 1 - table_share], gap="medium")
    with left:
        _figures(state, table, year, fit)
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


def _figures(state: Session, table: ComparisonTable, year: YearTable, fit: str) -> None:
    """The planner's table, and how far it can be trusted."""
    st.html(report.options_html(options.planners(table, year)))
    if not state.project.week:
        _what_it_lacks(state, year)
    st.markdown(f":small[**The baseline:** {plain(fit)}]")


def _what_it_lacks(state: Session, year: YearTable) -> None:
    """The way to the costs and the counts, and a warning if any period's demand is synthetic."""
    baselines = state.project.scenarios().values()
    to_costs = state.query() | {"data.tab": "Costs"}
    label = "Change the costs"
    if not year.knows("cost_a_year"):
        label = "No cost a year yet: enter the costs on Data"
    elif year.costs.average_fare is None and not state.baseline.fare.any():
        label = "Change the costs, or give an average fare"

    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(navigation.page("data"), label=label, icon=":material/payments:", query_params=to_costs)
        label = "See the fit" if any(baseline.has_counts for baseline in baselines) else "Add counts"
        st.page_link(navigation.page("counts"), label=label, icon=":material/fact_check:")
    headline.cautions([UNRELIABLE] if any(baseline.synthetic_demand for baseline in baselines) else [])


def _detail(state: Session, table: ComparisonTable, name: str) -> DeltaGenerator:
    """One alternative: its changes, its warnings, its riders and its routes. Returns the place for its whole week."""
    both = table.comparison(name)
    alternatives.heading(state, name)
    whole_week = st.container()
    if state.project.week:
        st.markdown(f"**{plain(f'In {period_words(state.project)}')}**")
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
    return whole_week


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
