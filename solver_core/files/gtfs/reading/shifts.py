"""Mending rows whose later cells are too far right, because a name holds a comma and is not in quotes.

Many columns of a feed are *coded*: they hold a time, a coordinate or a small number, whose form can be checked. A row
is suspect if a coded column fails that check, or if it has more cells than the header. Each name in it is then joined
to the cells after it on trial, and the first trial after which the row passes is kept.
"""

from dataclasses import replace
from itertools import product

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.table import find_header
from solver_core.scenario.schema import Schema

MOST_COMMAS = 4
_TEXT_COLUMNS = (  # the likeliest to hold a comma first
    "route_long_name",
    "stop_name",
    "trip_headsign",
    "stop_headsign",
    "agency_name",
    "route_desc",
    "stop_desc",
    "route_short_name",
)
_WHOLE_NUMBER = r"[0-9]+(\.0)?"
_DEGREES = r"[+-]?[0-9]{1,3}[.,][0-9]+"
_TIME = r"([0-9]+:[0-9:]+)?"
_CODE = r"([0-4](\.0)?)?"
_CODED_COLUMNS = {
    "route_type": _WHOLE_NUMBER,
    "stop_sequence": _WHOLE_NUMBER,
    "stop_lat": _DEGREES,
    "stop_lon": _DEGREES,
    "arrival_time": _TIME,
    "departure_time": _TIME,
    "location_type": _CODE,
    "direction_id": _CODE,
    "pickup_type": _CODE,
    "drop_off_type": _CODE,
    "wheelchair_boarding": _CODE,
}


def realigned(grid: Grid, schema: Schema, findings: Findings) -> Grid:
    """The grid with each split name joined again. `findings` is told of those rows, and of any still too long."""
    header_row, _ = find_header(grid, schema)
    header = grid.cells.loc[header_row].str.lower().tolist()
    width = max(place for place, name in enumerate(header) if name) + 1
    header = header[:width]
    text_places = [header.index(name) for name in _TEXT_COLUMNS if name in header]

    body = grid.cells.loc[header_row + 1 :]
    suspects = body[~_look_right(body, header, after=min(text_places, default=width))]
    if suspects.empty:
        return grid

    cells = grid.cells.copy()
    mended_rows = []
    for commas, place in product(range(1, MOST_COMMAS + 1), text_places):
        joined_cells = suspects.iloc[:, place + 1 : place + 1 + commas]
        all_hold_text = (joined_cells != "").all(axis=1)
        trial = _joined(suspects, place, commas, glue=f"{grid.delimiter} ")
        fits = all_hold_text & _look_right(trial, header, after=place)
        cells.loc[trial.index[fits]] = trial[fits]
        mended_rows += trial.index[fits].tolist()
        suspects = suspects[~fits]

    findings.warn_of_rows(
        "unquoted_commas",
        f"Rows of {grid.source} read with an unquoted comma inside a name",
        sorted(mended_rows),
        "Put such names in quotes.",
        file=grid.source,
    )
    findings.warn_of_rows(
        "rows_too_long",
        f"Rows of {grid.source} with more cells than its header, whose columns may be shifted",
        suspects.index[_too_long(suspects, header)],
        "Put quotes round any text or number with a comma.",
        file=grid.source,
    )
    return replace(grid, cells=cells)


def _too_long(rows: pd.DataFrame, header: list[str]) -> pd.Series:
    """Whether each row holds anything past the header's end."""
    return (rows.iloc[:, len(header) :] != "").any(axis=1)


def _look_right(rows: pd.DataFrame, header: list[str], after: int) -> pd.Series:
    """Whether each row ends with the header, and its coded columns past the place `after` have their form."""
    right = ~_too_long(rows, header)
    for place, name in enumerate(header):
        if place > after and name in _CODED_COLUMNS:
            right &= rows.iloc[:, place].str.fullmatch(_CODED_COLUMNS[name])
    return right


def _joined(rows: pd.DataFrame, place: int, commas: int, glue: str) -> pd.DataFrame:
    """The rows with the cell at `place` joined to the next `commas` cells, and the rest moved left."""
    joined = rows.copy()
    cells_to_the_right = rows.shape[1] - place - 1
    for _ in range(min(commas, cells_to_the_right)):
        joined.iloc[:, place] += glue + joined.iloc[:, place + 1]
        joined.iloc[:, place + 1 :] = joined.iloc[:, place + 1 :].shift(-1, axis=1, fill_value="")
    return joined
