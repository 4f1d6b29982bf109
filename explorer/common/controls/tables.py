"""A scenario's tables as grids to type in."""

from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from explorer.common.controls.bound import attempt
from explorer.common.display.headline import cautions
from solver_core import SCHEMAS
from solver_core.scenario.changes.tables import title

MOST_ROWS = 50_000
GUIDE = {
    "lines": "A line runs one way. Its frequency is in vehicles an hour.",
    "line_stops": "Each line's stops in order, with the minutes from the previous stop. Sequence may stay empty.",
    "demand": "Trips an hour.",
    "stops": "Optional: names, and where to draw each stop.",
    "walks": "Optional: one direction a row.",
    "sections": "Optional: settings for single rides.",
    "through": (
        "Optional: the lines that one vehicle works in turn, with riders aboard. Share is the part of a line's "
        "departures, from 0 to 1, and minutes count from the end of the line before. Sequence may stay empty."
    ),
}
ESSENTIAL = ("lines", "line_stops", "demand", "stops", "walks")  # the tables of a network that is typed from nothing
NUMBERED_WITHIN = {"line_stops": "line_id", "through": "run_id"}  # the column within which each sequence counts

Tables = dict[str, pd.DataFrame]


def editor(
    key: str,
    tables: Mapping[str, pd.DataFrame],
    action: str,
    apply: Callable[[Tables], None],
    warnings: Callable[[Tables], list[str]] | None = None,
) -> None:
    """Pass the tables that were changed to `apply`. If it refuses them, what was typed stays in the grids.

    What `warnings` says of the changed tables stands above the button.
    """
    changed = {}
    with st.container():
        titles = [title(name).capitalize() for name in tables]
        places = st.tabs(titles) if len(titles) > 1 else [st.container()]
        for tab, (name, table) in zip(places, tables.items(), strict=True):
            if len(table) > MOST_ROWS:
                tab.caption(
                    f"With {len(table):,} rows, this table is better edited in a spreadsheet: download the scenario."
                )
                continue
            tab.caption(GUIDE[name])
            edited = tab.data_editor(
                table, num_rows="dynamic", key=f"{key}-{name}", hide_index=True, height=280, placeholder=""
            )
            if not edited.equals(table):
                changed[name] = _completed(name, edited)
    if warnings:
        cautions(warnings(changed) if changed else [])
    if st.button(action, type="primary", key=f"{key}-apply", disabled=not changed):
        with attempt("Checking…"):
            apply(changed)


def blank() -> Tables:
    """The essential columns of an empty network."""
    extra = {"frequency", "x", "y"}
    return {
        name: pd.DataFrame(
            {
                column.name: pd.Series(dtype=float if column.numeric else "str")
                for column in SCHEMAS[name].columns
                if column.required or column.name in extra
            }
        )
        for name in ESSENTIAL
    }


def _completed(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """A grid without its empty rows, numbered as the user sees them. An empty sequence counts on from the last."""
    filled = table.notna() & (table != "")
    table = table[filled.any(axis=1)].reset_index(drop=True)
    table.index = pd.RangeIndex(1, len(table) + 1, name="row")
    table.attrs = {"source": f"The table of {title(name)}"}
    if name in NUMBERED_WITHIN:
        owner = table[NUMBERED_WITHIN[name]]
        given = table.sequence.astype(float)
        last_given = given.groupby(owner).ffill().fillna(1)
        given_so_far = given.notna().groupby(owner).cumsum()
        table["sequence"] = last_given + table.groupby([owner, given_so_far]).cumcount()
    return table
