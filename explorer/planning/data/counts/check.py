"""Step 1: the baseline beside its counts."""

from functools import partial

import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import headline, network, output, work
from explorer.common.words import COUNT_LABELS, plain, route_label
from explorer.planning.data.counts import charts as counts
from explorer.state import results
from explorer.state.session import Session
from solver_core import InputError, Validation

FOLD = "counts.charts"
VIEW = "counts.view"
WORST_LISTED = 20
KEY_LABELS = {"route": "Route", "line_id": "Line", "direction": "Direction", "stop_id": "Stop", "to_stop": "To stop"}


def show(state: Session) -> Validation | None:
    """The fit in a sentence, and its charts in a fold. Returns the check, or None if no count matches the network."""
    _follow_link(state)
    try:
        with st.container(), work.progress("Finding the equilibrium…") as report:
            checked = results.validation(state.baseline, report)
    except InputError as error:
        st.error(plain(error))
        return None

    meaning = "Typically off: the root mean square miss, over the mean count (%RMSE)."
    period = f"**{plain(state.project.period)}.** " if state.project.week else ""
    st.markdown(period + plain(checked.sentence), help=meaning)
    headline.cautions(checked.warnings)
    headline.warnings(checked.result)
    linked.fold("See where it is off", FOLD, partial(_views, checked))
    return checked


def _follow_link(state: Session) -> None:
    """Open the fold for a link that chooses something in it. `counts.check.tab` is another name for the view."""
    view = state.settings.get("counts.check.tab")
    if view:
        state.set_setting("counts.check.tab", None)
        state.set_setting(VIEW, view.partition(" (")[0])  # it may end in a number of rows

    chosen = {VIEW, "counts.kind", "counts.route", "counts.line"} & state.settings.keys()
    if chosen and not st.session_state.get("counts-link-followed"):
        state.set_setting(FOLD, "true")
    st.session_state["counts-link-followed"] = True  # from here on, the visitor may close it


def _views(checked: Validation) -> None:
    """Pickers of a view and a kind of count, and that view."""
    views = {"Count by count": _overview, "By route": _by_route, "Along a route": _along, "Worst misses": _worst}
    if len(checked.unmatched):
        views["Unmatched rows"] = _unmatched
    with st.container(horizontal=True):
        view = linked.choice("View", VIEW, list(views), width=200)
        kinds = list(checked.fit)
        kind = linked.choice("Counts to show", "counts.kind", kinds, format_func=COUNT_LABELS.__getitem__, width=200)
    views[view](checked, kind)


def _overview(checked: Validation, kind: str) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        hint = "GEH weighs a miss against the size of the count: it is their difference over the root of their mean."
        output.chart(counts.scatter(checked, kind), "counts-scatter", hint=hint)
    with right:
        if counts.at_stops(checked, kind).empty:
            st.info("These counts name no stop, so there is no map of them.")
            return
        place = st.container()
        streets = network.streets(checked.result.scenario)
        with place:
            output.chart(counts.on_map(checked, kind, streets), "counts-map")


def _by_route(checked: Validation, kind: str) -> None:
    if counts.route_totals(checked, kind).empty:
        st.info("These counts name no route.")
    else:
        output.chart(counts.by_route(checked, kind), "counts-by-route")


def _along(checked: Validation, kind: str) -> None:
    """Pickers of a counted route and one of its lines, and the counts along that line."""
    scenario = checked.result.scenario
    network = scenario.network
    counted = set(counts.at_stops(checked, kind).route)
    if not counted:
        st.info("These counts name no stop.")
        return

    def stops_on(number: int) -> int:
        return len(network.course(number).stops)

    def from_to(number: int) -> str:
        names = network.stop_names[network.course(number).stops]
        return f"{names[0]} to {names[-1]} ({network.line_ids[number]})"

    whole_stops_counted = "" in counted  # such counts name no route, and so lie along any
    routes = [route for route in network.route_lines if whole_stops_counted or route in counted]
    with st.container(horizontal=True):
        name_of = partial(route_label, scenario)
        route = linked.choice("Counted route", "counts.route", routes, format_func=name_of, width=320)
        longest_first = sorted(network.route_lines[route].tolist(), key=stops_on, reverse=True)
        number = linked.choice("Its line", "counts.line", longest_first, format_func=from_to, width=480)

    line = network.line_ids[number]
    if counts.along(checked, kind, line).empty:
        st.info("Nothing was counted along this line.")
    else:
        output.chart(counts.along_line(checked, kind, line), "counts-along-route")


def _worst(checked: Validation, kind: str) -> None:
    rows = checked.table[checked.table.kind == kind]
    worst = rows.loc[rows.geh.abs().nlargest(WORST_LISTED).index]
    labels = {"label": "Count", "counted": "Counted, an hour", "modelled": "Modelled", "geh": "GEH"}
    route_names = worst.route.map(checked.result.scenario.network.route_names)
    if route_names.notna().any():
        labels["route_name"] = "Route's name"
    output.table(worst.assign(route_name=route_names), labels, digits=1)
    output.download("Every count (CSV)", "modelled-and-counted", lambda: checked.table, type="tertiary")


def _unmatched(checked: Validation, kind: str) -> None:
    """The rows that match nothing, of every kind, in the columns that any of them fills."""
    rows = checked.unmatched
    keys = {key: label for key, label in KEY_LABELS.items() if (rows[key] != "").any()}
    figures = {kind: f"{label} an hour" for kind, label in COUNT_LABELS.items() if rows[kind].notna().any()}
    output.table(rows, {**keys, **figures, "reason": "Why it is left out"}, digits=1)
    output.download("Unmatched rows (CSV)", "unmatched-counts", lambda: rows, own=False, type="tertiary")
