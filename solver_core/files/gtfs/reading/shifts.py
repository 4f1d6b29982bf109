"""Rows whose later cells are a column or more too far right, because a name holds an unquoted comma."""

from dataclasses import replace

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.table import find_header
from solver_core.scenario.schema import Schema

MOST_COMMAS = 4
_NAMES = ("route_long_name", "stop_name", "trip_headsign", "stop_headsign", "agency_name")
_TEXT_COLUMNS = (*_NAMES, "route_desc", "stop_desc", "route_short_name")  # the likeliest to hold a comma first
_DEGREES = r"[+-]?[0-9]{1,3}[.,][0-9]+"
_TIME = r"([0-9]+:[0-9:]+)?"
_CODE = r"([0-4](\.0)?)?"
_SHAPES = {
    "route_type": r"[0-9]+(\.0)?",
    "stop_lat": _DEGREES,
    "stop_lon": _DEGREES,
    "stop_sequence": r"[0-9]+(\.0)?",
    "arrival_time": _TIME,
    "departure_time": _TIME,
    **dict.fromkeys(("location_type", "direction_id", "pickup_type", "drop_off_type", "wheelchair_boarding"), _CODE),
}


def realigned(grid: Grid, schema: Schema, findings: Findings) -> Grid:
    """The grid with each split name joined again, where that gives every coded column a value of its kind."""
    row = find_header(grid, schema)[0]
    header = grid.cells.loc[row].str.lower().tolist()
    width = max(place for place, name in enumerate(header) if name) + 1
    header = header[:width]
    texts = [header.index(name) for name in _TEXT_COLUMNS if name in header]
    body = grid.cells.loc[row + 1 :]
    odd = body[~_sound(body, header, min(texts, default=width))]
    if odd.empty:
        return grid

    cells = grid.cells.copy()
    mended = []
    for commas in range(1, MOST_COMMAS + 1):
        for place in texts:
            trial = _joined(odd, place, commas, f"{grid.delimiter} ")
            fits = _sound(trial, header, place) & (odd.iloc[:, place + 1 : place + 1 + commas] != "").all(axis=1)
            cells.loc[trial.index[fits]] = trial[fits]
            mended += trial.index[fits].tolist()
            odd = odd[~fits]
    findings.warn(
        f"Rows of {grid.source} read with an unquoted comma inside a name",
        (f"row {row}" for row in sorted(mended)),
        "Put such names in quotes.",
    )
    findings.warn(
        f"Rows of {grid.source} with more cells than its header, whose columns may be shifted",
        (f"row {row}" for row in odd.index[(odd.iloc[:, width:] != "").any(axis=1)]),
        "Put quotes round any text or number with a comma.",
    )
    return replace(grid, cells=cells)


def _sound(rows: pd.DataFrame, header: list[str], after: int) -> pd.Series:
    """Whether each row ends with the header, and its coded columns past the place `after` look right."""
    sound = (rows.iloc[:, len(header) :] == "").all(axis=1)
    for place, name in enumerate(header):
        if place > after and name in _SHAPES:
            sound &= rows.iloc[:, place].str.fullmatch(_SHAPES[name])
    return sound


def _joined(rows: pd.DataFrame, place: int, commas: int, glue: str) -> pd.DataFrame:
    """The rows with the cell at `place` joined to the next `commas` cells, and the rest moved left."""
    joined = rows.copy()
    for _ in range(min(commas, rows.shape[1] - place - 1)):
        joined.iloc[:, place] += glue + joined.iloc[:, place + 1]
        joined.iloc[:, place + 1 :] = joined.iloc[:, place + 1 :].shift(-1, axis=1, fill_value="")
    return joined
