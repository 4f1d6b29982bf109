"""All of a week's periods against their counts: one line, and a table in a fold."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import output, work
from explorer.common.words import COUNT_LABELS, plain
from explorer.state import results
from explorer.state.session import Session
from solver_core import InputError, Scenario, Validation, each
from solver_core.estimation.week.checking import period_table

FOLD = "counts.periods"


def show(state: Session) -> None:
    scenarios = state.project.scenarios()
    linked.fold(_line(scenarios), FOLD, partial(_checked, scenarios))


def _line(scenarios: Mapping[str, Scenario]) -> str:
    """How many periods have counts, and how many rest on an assumption or a guess."""
    counted = sum(scenario.has_counts for scenario in scenarios.values())
    spread = sum(scenario.provenance.spread_counts for scenario in scenarios.values())
    guessed = sum(bool(scenario.provenance.borrowed_from) for scenario in scenarios.values())
    line = f"All periods: counts for {counted} of {len(scenarios)}"
    if spread:
        line += f", {spread} of them an assumed share of a total"
    return f"{line}, and a guess for {guessed}" if guessed else line


def _checked(scenarios: Mapping[str, Scenario]) -> None:
    counted = [(name, scenario) for name, scenario in scenarios.items() if scenario.has_counts]
    checks = {}
    with st.container(), work.progress("Checking each period…") as report:
        for (name, scenario), part in each(counted, report):
            try:
                checks[name] = results.validation(scenario, part)
            except InputError as error:
                st.error(plain(f"{name}: {error}"))
    table(scenarios, checks)


def table(scenarios: Mapping[str, Scenario], checks: Mapping[str, Validation]) -> None:
    """A row for each period, with its fit if it is among the `checks`."""
    rows = period_table(scenarios, checks)
    rows = rows.assign(kind=rows.kind.map(COUNT_LABELS), total=100 * rows.ratio)
    labels = {
        "period": "Period",
        "counts": "Counts",
        "demand": "Demand",
        "trips": "Riders an hour",
        "kind": "Fit to",
        "rmse_percent": "% off",
        "held_out_percent": "% off, held out",
        "total": "Total, % of counted",
    }
    output.table(rows, {name: label for name, label in labels.items() if rows[name].notna().any()}, digits=0)
