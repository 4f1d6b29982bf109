"""Who rides a line, and who changes between lines."""

from functools import partial

import streamlit as st

from explorer.common.charts import lines
from explorer.common.controls import linked
from explorer.common.display import output, work
from explorer.common.words import line_label
from solver_core import Equilibrium, line_riders, transfers

MOST_ROWS = 2000
COUNTS = ("By route", "By line")


def of_a_line(result: Equilibrium, baseline: Equilibrium) -> None:
    scenario = result.scenario
    line = linked.choice(
        "Line", "explore.line", list(scenario.network.line_ids), format_func=partial(line_label, scenario), width=420
    )
    riders = line_riders(result, line)
    if len(riders):
        for column, end in zip(st.columns(2, gap="medium"), ("origin", "destination"), strict=True):
            with column:
                output.chart(lines.trip_ends(result, riders, end), f"riders-by-{end}")
    output.chart(lines.load_profile(result, baseline, line), "line-profile")


def between_lines(result: Equilibrium, _: Equilibrium) -> None:
    scenario = result.scenario
    table = work.study("Count transfers", scenario, result.options, partial(transfers, result), ask=False)
    assert table is not None
    network = scenario.network
    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = linked.choice("Count", "explore.count", COUNTS, st.radio, horizontal=True, label_visibility="collapsed")
        discount = linked.number(
            "Discount on each transfer", "explore.discount", 1.0, 0.0, 1e9, step=0.25, format="%g", width=200
        )
    by_route = count == COUNTS[0]
    if by_route:
        route = dict(zip(network.line_ids, network.routes, strict=True))
        table = (
            table.groupby([table.from_line.map(route), table.to_line.map(route)])
            .riders.sum()
            .sort_values(ascending=False)
            .reset_index()
        )
    table, total = table.assign(discount=table.riders * discount), table.riders.sum()
    st.markdown(
        f"Riders change {total:,.1f} times an hour, so this discount would cost {total * discount:,.2f} an hour, "
        "before anyone responds to it."
    )
    shown = table.head(MOST_ROWS)
    if not by_route:
        names = {line: line_label(scenario, line) for line in network.line_ids}
        shown = shown.assign(from_line=shown.from_line.map(names), to_line=shown.to_line.map(names))
    output.table(
        shown, {"from_line": "From", "to_line": "To", "riders": "Riders/h", "discount": "Cost of the discount/h"}
    )
    output.download("Transfers (CSV)", "transfers", lambda: table, type="tertiary")
