"""Where one more vehicle would do most good."""

from functools import partial

import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.display import headline, network, output
from explorer.common.words import CAUSE_LABELS, line_label, plain, route_label
from explorer.planning.plan import charts, lasting
from explorer.state import results
from explorer.state.session import Session
from solver_core import KNOWN_AS, Notice, Progress, Scan, Scenario, between, listing, one_more_vehicle, scan

MOST_LINKS = 8


def show(state: Session) -> None:
    """Draw the routes ranked by what one more vehicle saves. A large network waits to be asked."""
    scenario = state.scenario
    layover = state.project.costs.layover
    st.subheader("The next vehicle", anchor=False)
    if state.project.week:
        st.caption(f"In {plain(state.project.period)}, the period in view.")
    slot = lasting.Slot(state, "next-vehicle", layover)
    kept = lasting.study(slot, "Rank the routes", partial(_scanned, scenario, layover), ask=scenario.large)
    if kept is None:
        st.caption("See where one more vehicle would save riders most, and where least.")
        return

    found = Scan(results.equilibrium(scenario), kept["lines"], kept["routes"], kept["converged"])
    if not found.converged:
        st.error("Not converged: some of these figures are not exact.")
    if scenario.guessed_routes:
        headline.cautions([_guess_warning(scenario)])
    if found.routes.saving.notna().any():
        output.chart(charts.ranking(found), "saving-by-route")
    _paradoxes(state, found)
    linked.fold("On the map, and by line", "plan.map", partial(_details, found))


def _scanned(scenario: Scenario, layover: float, progress: Progress) -> lasting.Result:
    """The parts of a Scan. Its slopes pick the routes to show, and a real solve of each then gives its `saving`."""
    found = scan(scenario, layover=layover, progress=between(progress, 0, 0.4))
    shown = list(charts.shown_routes(found).route)
    savings = one_more_vehicle(found.result, shown, layover=layover, progress=between(progress, 0.4, 1))
    routes = found.routes.assign(saving=found.routes.route.map(savings).astype(float))
    return {"lines": found.lines, "routes": routes, "converged": bool(found.converged)}


def _guess_warning(scenario: Scenario) -> Notice:
    routes = list(scenario.guessed_routes)
    named = listing([route_label(scenario, route) for route in routes], 4)
    return Notice(f"Savings on routes that were not counted are a guess: {named}.", "guessed_savings", routes=routes)


def _paradoxes(state: Session, found: Scan) -> None:
    """The lines on which a little more service does harm, each with a link to its sweep."""
    suspects = found.lines[found.lines.paradox].nlargest(MOST_LINKS, "marginal_cost")
    if suspects.empty:
        st.caption("No line shows a cost paradox at its present frequency.")
        return

    st.markdown(
        "⚠ A real solve confirms that slightly more service on these lines raises total cost. A whole vehicle may be "
        "enough to get past that:"
    )
    for line in suspects.itertuples():
        st.page_link(
            navigation.page("paradoxes"),
            label=plain(f"Sweep {line_label(state.scenario, line.line_id)}"),
            icon=":material/query_stats:",
            query_params={**state.query(), "line": line.line_id},
        )
        harm = numbers.signed(line.marginal_cost, numbers.tenths, zero="0")
        cause = CAUSE_LABELS[line.cause].lower()
        st.caption(f"{harm} for one more an hour. This is {KNOWN_AS[line.cause]}. Its cause: {cause}.")


def _details(found: Scan) -> None:
    if found.routes.saving.notna().any():
        above_switch = st.container()
        on_streets = network.streets(found.result.scenario)
        with above_switch:
            output.chart(charts.ranking_map(found, on_streets), "saving-map")
    if not found.lines.frequency.all():
        st.caption(
            "Closed lines were tried at 1 vehicle an hour. One that would serve new trips has no comparable saving, "
            "and is not ranked."
        )
    output.download("Every line's marginal cost (CSV)", "marginal-costs", lambda: found.lines, type="tertiary")
