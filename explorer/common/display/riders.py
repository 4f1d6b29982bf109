"""Who rides a line, and who changes between lines."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.charts import lines
from explorer.common.controls import linked
from explorer.common.display import output, work
from explorer.common.words import line_label, route_label
from solver_core import Equilibrium, Scenario, line_riders, transfers

MOST_ROWS = 2000
BY_ROUTE = "By route"
BY_LINE = "By line"
HEADINGS = {"from_line": "From", "to_line": "To", "riders": "Riders/h", "discount": "Cost of the discount/h"}


def of_a_line(result: Equilibrium, baseline: Equilibrium) -> None:
    """For a line that the visitor picks: where its riders start and finish, and its load along the way."""
    scenario = result.scenario
    line_ids = list(scenario.network.line_ids)
    line = linked.choice("Line", "explore.line", line_ids, format_func=partial(line_label, scenario), width=420)

    riders = line_riders(result, line)
    if len(riders):
        for column, end in zip(st.columns(2, gap="medium"), ("origin", "destination"), strict=True):
            with column:
                output.chart(lines.trip_ends(result, riders, end), f"riders-by-{end}")
    output.chart(lines.load_profile(result, baseline, line), "line-profile")


def between_lines(result: Equilibrium, _: Equilibrium) -> None:
    """The transfers by route or by line, and what a discount on each would cost the agency."""
    scenario = result.scenario
    table = work.study("Count transfers", scenario, result.options, partial(transfers, result), ask=False)
    assert table is not None  # a study that does not ask is always run

    with st.container(horizontal=True, vertical_alignment="bottom"):
        count = linked.choice(
            "Count", "explore.count", (BY_ROUTE, BY_LINE), st.radio, horizontal=True, label_visibility="collapsed"
        )
        discount = linked.number(
            "Discount on each transfer", "explore.discount", 1.0, 0.0, 1e9, step=0.25, format="%g", width=200
        )
    if count == BY_ROUTE:
        table = _by_route(table, scenario)
    table = table.assign(discount=table.riders * discount)

    st.markdown(
        f"Riders change {numbers.tenths(table.riders.sum())} times an hour, so this discount would cost "
        f"{numbers.hundredths(table.discount.sum())} an hour, before anyone responds to it."
    )
    shown = table.head(MOST_ROWS)
    label = route_label if count == BY_ROUTE else line_label
    names = {name: label(scenario, name) for name in {*shown.from_line, *shown.to_line}}
    output.table(shown.assign(from_line=shown.from_line.map(names), to_line=shown.to_line.map(names)), HEADINGS)
    output.download("Transfers (CSV)", "transfers", lambda: table, type="tertiary")


def _by_route(table: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """A table of transfers between lines, added up into one between their routes. The columns keep their names."""
    route_of = dict(zip(scenario.network.line_ids, scenario.network.routes, strict=True))
    riders = table.riders.groupby([table.from_line.map(route_of), table.to_line.map(route_of)]).sum()
    return riders.sort_values(ascending=False).reset_index()
