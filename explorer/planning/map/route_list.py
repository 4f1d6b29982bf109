"""The route table on the page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from explorer.common.display import output
from explorer.common.words import GUESSED
from explorer.planning.map.charts.table import side_by_side
from explorer.state.session import Session
from solver_core import Equilibrium

COLUMNS = {
    "headway": ("Every, min", "%.3g", "Where the route is busiest. Empty if it is closed."),
    "run_minutes": ("Run, min", "%.0f", "Its main line, one way."),
    "vehicles": ("Vehicles", "%d", "Whole vehicles, with layover."),
    "vehicle_hours": ("Veh-h", "%.1f", "Vehicle-hours an hour, with layover."),
    "boardings": ("Boardings", "%,.0f", "An hour."),
    "boardings_per_vehicle_hour": ("Per veh-h", "%,.0f", "Boardings a vehicle-hour."),
    "peak_load_ratio": ("Fullest", "%.0f%%", "Riders over places on its fullest segment."),
    "cost_a_year": ("Cost a year", "%,.0f", "Vehicle-hours × the cost of one × the hours a year."),
}


def show(state: Session, result: Equilibrium, baseline: Equilibrium, open_route: Callable[[str], None]) -> None:
    """A click on a row passes its route to `open_route`."""
    table = side_by_side(result, baseline, state.project.costs)
    compared = state.scenario is not state.baseline
    columns: dict[str, Any] = {"route": st.column_config.TextColumn("Route", pinned=True)}
    if "guessed" in table:
        table["riders"] = table.guessed.map({True: "a guess", False: ""})
        columns["riders"] = st.column_config.TextColumn("Riders", help=GUESSED, width=66)
    for name, (label, form, meaning) in COLUMNS.items():
        if name in table:
            width = 110 if name == "cost_a_year" else 74
            columns[name] = st.column_config.NumberColumn(label, format=form, help=meaning, width=width)
            if compared:
                columns[f"baseline_{name}"] = st.column_config.NumberColumn(
                    "was", format=form, help=f"{label}, in the baseline", width=width - 28
                )
    columns["peak_stop"] = st.column_config.TextColumn("Fullest on leaving")

    shown = table[list(columns)]
    shown = shown.assign(**{name: 100 * shown[name] for name in shown if name.endswith("ratio")})
    changed = table.vehicle_hours.round(6) != table.baseline_vehicle_hours.round(6)
    shown = shown.loc[changed.sort_values(ascending=False, kind="stable").index]
    key = f"route-table-{state.revision}"

    def clicked() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            open_route(shown.route.iloc[row])

    against = f" “was” is the baseline. Routes whose service changed come first: {changed.sum():,}." * compared
    st.caption(f"Click a heading to sort, or a route to open it.{against}")
    st.dataframe(
        shown,
        column_config=columns,
        hide_index=True,
        placeholder="",
        key=key,
        on_select=clicked,
        selection_mode="single-cell",
        height=min(390, 36 + 33 * len(shown)),
    )
    output.download("Route table (CSV)", "routes", lambda: table, type="tertiary")
