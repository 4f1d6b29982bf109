"""Step 1: the baseline beside its counts."""

from functools import partial

import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import headline, network, output, work
from explorer.common.words import COUNT_LABELS, plain
from explorer.planning.data.counts import bring
from explorer.planning.data.counts import charts as counts
from explorer.state import results
from explorer.state.session import Session
from solver_core import InputError, Validation

WORST_LISTED = 20
KEY_LABELS = {"route": "Route", "line_id": "Line", "direction": "Direction", "stop_id": "Stop", "to_stop": "To stop"}


def show(state: Session) -> None:
    try:
        with st.container(), work.progress("Finding the equilibrium…") as report:
            checked = results.validation(state.baseline, report)
    except InputError as error:
        st.error(plain(error))
        bring.show(state)
        return

    left, right = st.columns([4, 1], vertical_alignment="center")
    meaning = "Typically off: the root mean square miss, over the mean count (%RMSE)."
    left.markdown(plain(checked.sentence), help=meaning)
    with right:
        kind = linked.choice("Counts to show", "counts.kind", list(checked.fit), format_func=COUNT_LABELS.__getitem__)
    views = {"Count by count": _overview, "By route": _by_route, "Along a route": _along, "Worst misses": _worst}
    if len(checked.unmatched):
        views[f"Unmatched rows ({len(checked.unmatched):,})"] = _unmatched
    output.tabs("counts.check.tab", {name: partial(view, checked, kind) for name, view in views.items()})
    headline.cautions(checked.warnings)
    headline.warnings(checked.result)
    with st.expander("Replace the counts"):
        bring.show(state)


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
    scenario = checked.result.scenario
    counted = set(counts.at_stops(checked, kind).route)
    route_lines = scenario.network.route_lines
    names = scenario.network.stop_names
    if not counted:
        st.info("These counts name no stop.")
        return

    def words(number: int) -> str:
        stops = scenario.network.course(number).stops
        return f"{names[stops[0]]} to {names[stops[-1]]} ({scenario.network.line_ids[number]})"

    with st.container(horizontal=True):
        routes = [each for each in route_lines if counted & {each, ""}]
        route = linked.choice("Counted route", "counts.route", routes, width=220)
        longest = sorted(route_lines[route].tolist(), key=lambda number: -len(scenario.network.course(number).stops))
        line = scenario.network.line_ids[
            linked.choice("Its line", "counts.line", longest, format_func=words, width=480)
        ]
    if counts.along(checked, kind, line).empty:
        st.info("Nothing was counted along this line.")
    else:
        output.chart(counts.along_line(checked, kind, line), "counts-along-route")


def _worst(checked: Validation, kind: str) -> None:
    rows = checked.table[checked.table.kind == kind]
    labels = {"label": "Count", "counted": "Counted, an hour", "modelled": "Modelled", "geh": "GEH"}
    output.table(rows.loc[rows.geh.abs().nlargest(WORST_LISTED).index], labels, digits=1)
    output.download("Every count (CSV)", "modelled-and-counted", lambda: checked.table, type="tertiary")


def _unmatched(checked: Validation, kind: str) -> None:
    rows = checked.unmatched
    keys = {key: label for key, label in KEY_LABELS.items() if (rows[key] != "").any()}
    figures = {kind: f"{label} an hour" for kind, label in COUNT_LABELS.items() if rows[kind].notna().any()}
    output.table(rows, {**keys, **figures, "reason": "Why it is left out"}, digits=1)
    output.download("Unmatched rows (CSV)", "unmatched-counts", lambda: rows, own=False, type="tertiary")
