"""A route's table of periods, in which its headways are edited."""

import math

import pandas as pd
import streamlit as st

from explorer.common.charts.style import GRID
from explorer.planning.map.changes.form import Form
from explorer.planning.map.changes.service import as_headway
from explorer.planning.map.week import loads
from explorer.state import years
from explorer.state.session import Session
from solver_core import BASELINE, Change, SetHeadways

ROW_PIXELS = 22
COLUMNS = {  # each figure's heading, format, meaning and width
    "headway": ("Every", "%g", "Minutes, where the route is busiest. Type a new one, or 0 for no service.", 62),
    "run_minutes": ("Run", "%.0f", "Minutes on its main line, one way.", 38),
    "vehicles": ("Veh.", "%.0f", "Whole vehicles, with layover.", 38),
    "boardings": ("Riders", "%,.0f", "Boardings an hour.", 50),
    "full": ("Full", "%.0f%%", "Riders over places on its fullest segment.", 42),
}


def headways(state: Session, form: Form) -> Change | None:
    """Draw the table to type in. All that is typed makes one change."""
    table = _table(state, form.route)
    key = f"{form.key}-periods-{table.headway.tolist()}"  # it starts again when those change, as after an undo
    edited = _draw(state, table, key, editable=True)
    form.sketch.hint = "Type minutes under **Every**, or 0 for no service."

    typed = edited.headway.fillna(0)
    moved = typed != table.headway.fillna(0)
    if not moved.any():
        return None
    return SetHeadways(form.route, dict(zip(table.period[moved], typed[moved], strict=True)))


def show(state: Session, route: str) -> None:
    """Draw the table only to be read, while another kind of change is filled in."""
    _draw(state, _table(state, route), f"periods-{state.key}-{route}", editable=False)


def _table(state: Session, route: str) -> pd.DataFrame:
    """A row for each `period`, with the figures in COLUMNS. They are NaN where the route does not run.

    If any headway is not the baseline's, `was` gives that as text.
    """
    service = _service(state, state.alternative, route)
    riders = loads.of_route(state, route)
    table = service.assign(boardings=riders.boardings, full=100 * riders.peak_load_ratio)
    table = table.where(table.headway.notna(), axis=0)

    table = table[list(COLUMNS)]

    was = _service(state, BASELINE, route).headway.fillna(0)
    moved = was != table.headway.fillna(0)
    if moved.any():
        table.insert(1, "was", was.map(lambda minutes: f"{minutes:g}" if minutes else "none").where(moved, ""))
    return table.reset_index()


def _service(state: Session, name: str, route: str) -> pd.DataFrame:
    """By period, a route's headway as a field shows it, its run time and its vehicles."""
    table = years.of(state.project, name).table
    periods = pd.Index([period.name for period in state.project.periods], name="period")
    own = table[table.route == route].set_index("period").reindex(periods)
    shown = [math.nan if math.isnan(minutes) else as_headway(60 / minutes) for minutes in own.headway]
    return own.assign(headway=shown)[["headway", "run_minutes", "vehicles"]].astype(float)


def _draw(state: Session, table: pd.DataFrame, key: str, *, editable: bool) -> pd.DataFrame:
    """The grid, with the period in view shaded. Returns the table as it has been edited."""
    columns = {
        "period": st.column_config.TextColumn("Period", width=108),
        "was": st.column_config.TextColumn("was", help="The baseline's headway.", width=44, alignment="right"),
    }
    for name, (heading, form, meaning, width) in COLUMNS.items():
        columns[name] = st.column_config.NumberColumn(heading, format=form, help=meaning, width=width, min_value=0)

    in_view = pd.IndexSlice[table.index[table.period == state.project.period], :]
    shaded = table.style.set_properties(subset=in_view, **{"background-color": GRID})
    edited: pd.DataFrame = st.data_editor(
        shaded,
        key=key,
        column_config=columns,
        disabled=[name for name in table if name != "headway" or not editable],
        hide_index=True,
        placeholder="",
        row_height=ROW_PIXELS,
        height="content",
    )
    return edited
