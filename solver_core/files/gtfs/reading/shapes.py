"""The points of shapes.txt. They change no result, so no fault in them may stop an import."""

import io

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.values import numbers
from solver_core.files.tables.grid import read_grid
from solver_core.files.tables.table import read_texts
from solver_core.scenario.schema import Column, Schema

FILE = "shapes.txt"
_NUMBERS = ("shape_pt_lon", "shape_pt_lat", "shape_pt_sequence")
_TYPES = {"shape_id": "str", **dict.fromkeys(_NUMBERS, "float")}


def shape_points(data: bytes, findings: Findings, encoding: str | None) -> pd.DataFrame:
    """The usable rows of a shapes.txt, with numbers as floats. There are none if it is empty or cannot be read."""
    table = pd.DataFrame(columns=list(_TYPES)).astype(_TYPES)
    if not data.strip(b"\xef\xbb\xbf \r\n"):
        return table
    try:
        table = _read(data, encoding)
    except InputError as error:
        remedy = f"Routes are drawn from stop to stop. {error}"
        findings.warn("unreadable_shapes", "Files that could not be read", [FILE], remedy)

    on_the_globe = (table.shape_pt_lon.abs() <= 180) & (table.shape_pt_lat.abs() <= 90)
    placeholder = (table.shape_pt_lon == 0) & (table.shape_pt_lat == 0)
    usable = on_the_globe & ~placeholder & table.shape_pt_sequence.notna() & (table.shape_id != "")
    findings.tidy("bad_shape_points", "Points of shapes.txt skipped for a missing or impossible value", (~usable).sum())
    return table[usable].drop_duplicates()


def _read(data: bytes, encoding: str | None) -> pd.DataFrame:
    """A clean file is read straight into numbers, since it may have millions of rows. Any other is read as text."""
    try:
        table = pd.read_csv(
            io.BytesIO(data), usecols=list(_TYPES), dtype=_TYPES, na_filter=False, index_col=False, encoding=encoding
        )
    except (ValueError, LookupError):
        schema = Schema("shapes", tuple(Column(name, "text", required=True) for name in _TYPES))
        texts = read_texts(read_grid(data, FILE, [], encoding), schema, ragged=True)
        return texts[["shape_id"]].assign(**{name: numbers(texts[name]) for name in _NUMBERS})
    return table.assign(shape_id=table.shape_id.str.strip())
