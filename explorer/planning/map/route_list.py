"""The route table on the page."""

from typing import Any

import pandas as pd
import streamlit as st

from explorer.common.controls import linked
from explorer.common.display import output
from explorer.common.words import GUESSED
from explorer.planning.map import settings
from explorer.planning.map.charts.table import side_by_side
from explorer.planning.map.week import operating
from explorer.state.session import Session
from solver_core import Equilibrium
from solver_core.scenario.network import with_long_name
from solver_core.scenario.projects.periods import DAY_TITLES

COLUMNS = {  # each figure's heading, format and meaning
    "headway": ("Every, min", "%.3g", "Where the route is busiest. Empty if it does not run."),
    "run_minutes": ("Run, min", "%.0f", "Its main line, one way."),
    "vehicles": ("Vehicles", "%d", "Whole vehicles, with layover."),
    "vehicle_hours": ("Veh-h", "%.1f", "Vehicle-hours an hour, with layover."),
    "boardings": ("Boardings", "%,.0f", "An hour."),
    "boardings_per_vehicle_hour": ("Per veh-h", "%,.0f", "Boardings a vehicle-hour."),
    "peak_load_ratio": ("Fullest", "%.0f%%", "Riders over places on its fullest segment."),
    "cost_a_year": ("Cost a year", "%,.0f", "Vehicle-hours × the cost of one × the hours a year."),
}
IN_VIEW = "An hour of the period"
HEADING_PIXELS = 36
ROW_PIXELS = 33
MOST_ROWS_IN_VIEW = 9


def show(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    """Draw the table, with the routes whose service has changed first. A click on a row opens that route's card.

    In a week it is for the year, a day or the period in view.
    """
    span = IN_VIEW
    if state.project.week:
        days = dict.fromkeys(DAY_TITLES[period.day] for period in state.project.periods)
        spans = [operating.YEAR, *days, IN_VIEW]
        span = linked.choice(
            "Figures for", settings.SPAN, spans, st.segmented_control, required=True, label_visibility="collapsed"
        )
    if span == IN_VIEW:
        _for_an_hour(state, result, baseline)
    else:
        _for_a_span(state, span)


def _for_a_span(state: Session, span: str) -> None:
    """The operating figures of a day or the year, under those of all routes together."""
    table = operating.side_by_side(state)
    own = table[table.span == span]
    changed = own.vehicle_hours.round(6) != own.get("baseline_vehicle_hours", own.vehicle_hours).round(6)
    on_top = changed | (own.route == "")
    shown = operating.for_reading(pd.concat([own[on_top], own[~on_top]]))
    names = zip(shown.route, shown.route_name, strict=True)
    shown["label"] = [with_long_name(route, name) if route else name for route, name in names]

    label = st.column_config.TextColumn("Route", pinned=True, width=240)
    columns = {"label": label, **operating.columns(own, state.currency)}
    _grid(state, shown, columns, int(changed[own.route != ""].sum()))
    output.download("Every day and the year (CSV)", "operating-figures", lambda: table, own=False, type="tertiary")


def _for_an_hour(state: Session, result: Equilibrium, baseline: Equilibrium) -> None:
    table = side_by_side(result, baseline, state.project.costs)
    compared = state.scenario is not state.baseline
    changed = table.vehicle_hours.round(6) != table.baseline_vehicle_hours.round(6)
    shown = _for_reading(pd.concat([table[changed], table[~changed]]))
    _grid(state, shown, _columns(shown, compared), int(changed.sum()))
    output.download("Route table (CSV)", "routes", lambda: table, type="tertiary")


def _grid(state: Session, shown: pd.DataFrame, columns: dict[str, Any], changed: int) -> None:
    """Some columns of a table with a row for each `route`, of which so many have `changed`."""
    key = f"route-table-{state.revision}"

    def open_clicked_route() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            settings.choose_route(state, shown.route.iloc[row] or None)

    guide = "Click a heading to sort, or a route to open it on the map and change it."
    if state.scenario is not state.baseline or changed:
        guide += f" “was” is the baseline. Routes whose service changed come first: {changed:,}."
    st.caption(guide)
    st.dataframe(
        shown[list(columns)],
        column_config=columns,
        hide_index=True,
        placeholder="",
        key=key,
        on_select=open_clicked_route,
        selection_mode="single-cell",
        height=HEADING_PIXELS + ROW_PIXELS * min(len(shown), MOST_ROWS_IN_VIEW),
    )


def _for_reading(table: pd.DataFrame) -> pd.DataFrame:
    """The table with each route's `label`, its ratios as percentages, and a word where its `riders` are a guess."""
    table = table.assign(
        label=[with_long_name(route, name) for route, name in zip(table.route, table.route_name, strict=True)],
        peak_stop=table.peak_stop.where(table.headway.notna(), ""),
        peak_load_ratio=100 * table.peak_load_ratio,
        baseline_peak_load_ratio=100 * table.baseline_peak_load_ratio,
    )
    if "guessed" in table:
        table["riders"] = table.guessed.map({True: "a guess", False: ""})
    return table


def _columns(table: pd.DataFrame, compared: bool) -> dict[str, Any]:
    """The columns to show, in order, each with its look. If `compared`, the baseline's figure follows each."""
    label_width = 190 if table.route_name.any() else None
    columns: dict[str, Any] = {"label": st.column_config.TextColumn("Route", pinned=True, width=label_width)}
    if "riders" in table:
        columns["riders"] = st.column_config.TextColumn("Riders", help=GUESSED, width=66)
    for name, (heading, form, meaning) in COLUMNS.items():
        if name not in table:
            continue
        width = 110 if name == "cost_a_year" else 74
        columns[name] = st.column_config.NumberColumn(heading, format=form, help=meaning, width=width)
        if compared:
            columns[f"baseline_{name}"] = st.column_config.NumberColumn(
                "was", format=form, help=f"{heading}, in the baseline", width=width - 28
            )
    columns["peak_stop"] = st.column_config.TextColumn("Fullest on leaving")
    return columns
