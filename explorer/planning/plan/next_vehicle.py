"""Where one more vehicle would do most good."""

from dataclasses import replace
from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common.controls import costs
from explorer.common.display import headline, network, output, work
from explorer.common.words import CAUSE_LABELS, line_label, plain
from explorer.planning.plan import charts as planning
from explorer.state.session import Session
from solver_core import KNOWN_AS, Progress, Scan, Scenario, between, listing, one_more_vehicle, scan

MOST_LINKS = 8


def show(state: Session) -> None:
    scenario = state.scenario
    layover = state.project.costs.layover
    costs.settings(state)
    if not (found := work.study("Scan every line", scenario, layover, partial(_scanned, scenario, layover))):
        return
    if not found.converged:
        st.error("Not converged: some of these figures are not exact.")
    if scenario.guessed_routes:
        routes = listing(scenario.guessed_routes, 8)
        headline.cautions([f"Savings on routes that were not counted are a guess: {routes}."])
    if found.routes.saving.notna().any():
        left, right = st.columns(2, gap="medium")
        with left:
            output.chart(planning.ranking(found), "saving-by-route")
        with right:
            place = st.container()
            streets = network.streets(scenario)
            with place:
                output.chart(planning.ranking_map(found, streets), "saving-map")
    suspects = found.lines[found.lines.paradox].nlargest(MOST_LINKS, "marginal_cost")
    st.markdown(
        "⚠ A real solve confirms that slightly more service on these lines raises total cost. A whole vehicle may be "
        "enough to get past that:"
        if len(suspects)
        else "No line shows a cost paradox at its present frequency."
    )
    for line in suspects.itertuples():
        label = plain(f"Sweep {line_label(scenario, line.line_id)} ({line.marginal_cost:+,.1f} for one more an hour)")
        st.page_link(
            navigation.page("paradoxes"),
            label=label,
            icon=":material/query_stats:",
            query_params={**state.query(), "line": line.line_id},
        )
        st.caption(f"This is {KNOWN_AS[line.cause]}. Its cause: {CAUSE_LABELS[line.cause].lower()}.")
    if not found.lines.frequency.all():
        st.caption(
            "Closed lines were tried at 1 vehicle an hour. One that would serve new trips has no comparable saving, "
            "and is not ranked."
        )
    output.download("Every line's marginal cost (CSV)", "marginal-costs", lambda: found.lines, type="tertiary")


def _scanned(scenario: Scenario, layover: float, progress: Progress) -> Scan:
    """The slopes pick the routes to show, and each of those then gets a real solve: `saving`."""
    found = scan(scenario, layover=layover, progress=between(progress, 0, 0.4))
    shown = list(planning.shown_routes(found).route)
    savings = one_more_vehicle(found.result, shown, layover=layover, progress=between(progress, 0.4, 1))
    return replace(found, routes=found.routes.assign(saving=found.routes.route.map(savings).astype(float)))
