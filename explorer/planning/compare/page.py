"""Compare: named alternatives beside the baseline."""

from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common.charts import comparison
from explorer.common.controls import costs, sidebar
from explorer.common.controls.bound import attempt, bound, guarded
from explorer.common.display import headline, network, output, work
from explorer.common.words import UNRELIABLE, plain, shortened, through_notes
from explorer.planning.compare import report
from explorer.planning.compare.report import effects, figures
from explorer.state import results, session
from explorer.state.session import Session
from solver_core import BASELINE, Comparison, Equilibrium, geojson, gtfs_zip, invented_places, listing, scenario_zip
from solver_core.files.exports.gtfs.feed import feed_assumptions

MAP_HEIGHT = 370  # pixels, so that it ends within a window of 720


def show() -> None:
    state = session.current()
    sidebar.for_city(state)
    top = headline.title("Which alternative is better, and for whom?")
    names = state.project.names
    if not names:
        st.info(
            "There is nothing to compare yet. Change a route under Explore, or keep a plan from Plan, and come back."
        )
        return
    solved = _solved(state)
    fit = results.fit_sentence(state.baseline)
    name = state.detail if state.detail in names else names[-1]
    both = Comparison(solved[BASELINE], solved[name])
    changes = {name: state.described(name) for name in names}
    with top:
        _exports(name, both.after)
        write = partial(report.report, solved, changes, fit, state.project.costs)
        output.save("Report (HTML)", "comparison.html", write, type="primary")
    with st.container():
        if state.on_sample:
            _offer_to_keep(state)

    table_share = min(0.33 + 0.1 * len(names), 0.66)
    left, right = st.columns([table_share, 1 - table_share], gap="medium")
    with left:
        st.html(report.options_html(figures.planners(solved, state.project.costs)))
        _trust(state, fit)
    with right:
        _chooser(state, name)
        streets = bool(st.session_state.get("streets"))  # its switch is further down
        drawn = comparison.winners(both, streets)
        drawn.figure["layout"]["height"] = MAP_HEIGHT
        output.chart(drawn, "winners")

    st.subheader(plain(name), anchor=False)
    st.caption(plain(f"Against the baseline: {listing(changes[name], 6) or 'no change'}."))
    _warnings(both)
    _actions(state, name)
    parts = {
        "What changes by route": partial(_routes, state, both, name),
        "Who gains and loses": partial(_riders, both),
        "Loads and weighted minutes": partial(_model, solved, both, streets),
    }
    output.tabs("compare.tab", parts)


def _trust(state: Session, fit: str) -> None:
    headline.cautions([UNRELIABLE] * state.baseline.synthetic_demand)
    st.markdown(f":small[**The baseline:** {plain(fit)}]")
    with st.container(horizontal=True, vertical_alignment="center"):
        costs.settings(state)
        label = "See the fit" if state.baseline.has_counts else "Add counts"
        st.page_link(navigation.page("counts"), label=label, icon=":material/fact_check:")


def _chooser(state: Session, name: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**In detail**", width="content")
        choose = partial(setattr, state, "detail")
        names = state.project.names
        bound(st.selectbox, "In detail", "detail", name, choose, options=names, label_visibility="collapsed")


def _exports(name: str, result: Equilibrium) -> None:
    scenario = result.scenario
    save = partial(output.save, type="tertiary")
    invented = " ".join(invented_places(scenario.network))
    note = plain(f"{name}: its stops and segments with their riders, for a GIS. {invented}")
    save("GeoJSON", "results.geojson", partial(geojson, result), help=note)
    note = plain(f"{name}: its service as a feed. {' '.join(feed_assumptions(scenario))}")
    save("GTFS", "gtfs.zip", partial(gtfs_zip, scenario), help=note, disabled=not scenario.frequency.any())


def _warnings(both: Comparison) -> None:
    stranded = effects.riders(both).get("Stranded")
    if stranded and both.after.converged:
        headline.cautions([stranded, *effects.warnings(both)])
    else:
        headline.warnings(both.after)
    headline.cautions(through_notes(both.through_losses))


def _actions(state: Session, name: str) -> None:
    scenario = state.project.scenario(name)  # a cached result's may have other counts
    with st.container(horizontal=True, vertical_alignment="center"):
        if name != state.alternative:
            st.button(
                "Work on it", on_click=guarded(state.choose), args=[name], icon=":material/edit:", type="tertiary"
            )
        if not state.on_sample:
            with st.popover("Rename", type="tertiary", key=f"rename-{state.revision}"):
                bound(st.text_input, "Its name", "its-name", name, partial(state.rename_alternative, name))
        output.save("Scenario (zip)", "scenario.zip", partial(scenario_zip, scenario), type="tertiary")
        network.streets(state.scenario)


def _routes(state: Session, both: Comparison, name: str) -> None:
    table = effects.route_changes(both, state.project.costs)
    if table.empty:
        st.markdown("No route's service changes.")
    else:
        output.table(table, effects.ROUTE_LABELS)
        output.download("Route changes (CSV)", "route-changes", lambda: table, type="tertiary")
    output.chart(comparison.route_riders(both, (BASELINE, name)), "riders-by-route")


def _riders(both: Comparison) -> None:
    st.markdown("  \n".join(f"**{label}:** {plain(words)}" for label, words in effects.riders(both).items()))
    table = comparison.places(both)
    if len(table):
        labels = {"kind": "Trips that are", "name": "Stop", "trips": "Trips an hour", "change": "Change, clock minutes"}
        output.table(table, labels, digits=1)


def _model(solved: dict[str, Equilibrium], both: Comparison, streets: bool) -> None:
    st.html(report.options_html(figures.modellers(solved)))
    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(report.difference(both, streets), "difference")
    with right:
        output.chart(comparison.cost_split(both), "cost-parts")


def _offer_to_keep(state: Session) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        suggested = shortened("; ".join(state.described(state.alternative)), 60)
        name = st.text_input("Name the current what-if", suggested, width=380)
        pressed = st.button("Keep it as an alternative")
    if pressed:
        with attempt("Keeping it…"):
            state.rename_alternative(state.alternative, name)


def _solved(state: Session) -> dict[str, Equilibrium]:
    with work.progress("Finding the equilibria…") as progress:
        solved = {BASELINE: results.equilibrium(state.baseline, progress=progress)}
        for name in state.project.names:
            solved[name] = results.equilibrium(state.project.scenario(name), state.options, progress, solved[BASELINE])
    return solved
