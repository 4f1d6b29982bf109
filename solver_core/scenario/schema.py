"""The tables of a scenario: their columns, and the checks that one table can pass on its own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray

from solver_core import limits
from solver_core.arrays import Flags, Floats
from solver_core.errors import InputError, listing


@dataclass(frozen=True)
class Column:
    """`amount` is a number from 0 up, `positive` one above 0, and `signed` any number."""

    name: str
    kind: Literal["id", "text", "amount", "positive", "signed", "flag"]
    required: bool = False
    aliases: tuple[str, ...] = ()
    may_be_empty: bool = False
    since: int = 1  # the scenario format that gave the column its meaning
    unit: Literal["", "minutes", "an hour"] = ""  # to which any other that a header states is converted
    invertible: bool = False  # a frequency may be given as a headway, and the other way round

    @property
    def numeric(self) -> bool:
        return self.kind not in ("id", "text")


@dataclass(frozen=True)
class Schema:
    name: str
    columns: tuple[Column, ...]
    required: bool = False
    since: int = 1

    @property
    def file(self) -> str:
        return f"{self.name}.csv"


def _end_names(*words: str) -> tuple[str, ...]:
    return tuple(
        f"{word} {what}"
        for what in ("", "id", "stop", "stop id", "zone", "zone id", "station", "taz")
        for word in words
    )


_TRIP_NAMES = (
    "demand",
    "trips per hour",
    "passengers",
    "pax",
    "riders",
    "ridership",
    "flow",
    "volume",
    "count",
    "value",
    "journeys",
    *("viajes", "viagens", "viaggi", "spostamenti", "voyages", "déplacements", "fahrten", "fahrgäste", "reizigers"),
)
_ORIGIN_NAMES = (
    *_end_names("origin", "from", "orig", "o", "entry"),
    *_end_names("source", "start"),
    *("origen", "origem", "origine", "desde", "von", "quelle", "van", "herkomst", "från", "fra", "откуда", "起点"),
)
_DESTINATION_NAMES = (
    *_end_names("destination", "to", "dest", "d", "exit"),
    *_end_names("target", "end"),
    *("destino", "destinazione", "hasta", "nach", "ziel", "naar", "bestemming", "till", "til", "куда", "终点"),
)
_FROM = Column("from_stop", "id", True)
_TO = Column("to_stop", "id", True)
LONGITUDE = Column("lon", "signed", aliases=("longitude", "lng", "long", "stop_lon"))
LATITUDE = Column("lat", "signed", aliases=("latitude", "stop_lat"))
LINES = Schema(
    "lines",
    (
        Column("line_id", "id", True),
        Column("route", "text"),
        Column("name", "text"),
        Column("frequency", "amount", unit="an hour", invertible=True),
        Column("headway", "positive", unit="minutes", invertible=True),
        Column("vehicle_capacity", "positive", True),
        Column("direction", "text", since=2),
        Column("color", "text", since=2),
        Column("gtfs_route_id", "text", since=3),
        Column("gtfs_route_type", "amount", since=3),
    ),
    required=True,
)
LINE_STOPS = Schema(
    "line_stops",
    (
        Column("line_id", "id", True),
        Column("sequence", "signed", True),
        Column("stop_id", "id", True),
        Column("minutes", "amount", True, may_be_empty=True, unit="minutes"),
        Column("board", "flag"),
        Column("alight", "flag"),
        Column("dwell", "amount", since=2, unit="minutes"),
        Column("layover", "amount", since=3, unit="minutes"),
    ),
    required=True,
)
DEMAND = Schema(
    "demand",
    (
        Column("origin", "id", True, _ORIGIN_NAMES),
        Column("destination", "id", True, _DESTINATION_NAMES),
        Column("trips", "amount", True, _TRIP_NAMES, unit="an hour"),
    ),
    required=True,
)
STOPS = Schema(
    "stops",
    (
        Column("stop_id", "id", True),
        Column("name", "text"),
        LONGITUDE,
        LATITUDE,
        Column("x", "signed"),
        Column("y", "signed"),
        Column("zone", "flag"),
        Column("through", "flag", since=2),
    ),
)
WALKS = Schema("walks", (_FROM, _TO, Column("minutes", "amount", True, unit="minutes")))
BANS = Schema("bans", (_FROM, _TO), since=3)
SECTIONS = Schema(
    "sections",
    (
        _FROM,
        _TO,
        Column("name", "text"),
        Column("minutes", "amount", unit="minutes"),
        Column("crowding_scale", "amount"),
        Column("competing_flow_weight", "amount"),
    ),
)
STOP_ALIASES = Schema(
    "stop_aliases", (Column("alias", "id", True, ("code", "stop_code", "station_code")), Column("stop_id", "id", True))
)
ZONES = Schema("zones", (Column("zone_id", "id", True, ("zone", "taz", "id", "stop_id")), *STOPS.columns[1:-2]))
CODE_PREFIX = "code "  # starts the alias for a stop's code, where the code is also another stop's id
COUNT_KEYS = ("route", "line_id", "direction", "stop_id", "to_stop")
COUNT_KINDS = ("boardings", "alightings", "load", "entries", "exits")
COUNTS = Schema(
    "counts",
    (*(Column(key, "text") for key in COUNT_KEYS), *(Column(kind, "amount", unit="an hour") for kind in COUNT_KINDS)),
    since=2,
)
THROUGH = Schema(
    "through",
    (
        Column("run_id", "id", True),
        Column("sequence", "signed", True),
        Column("line_id", "id", True),
        Column("share", "amount", True),
        Column("minutes", "amount", unit="minutes"),
    ),
    since=3,
)
SHAPES = Schema(
    "shapes",
    (
        Column("line_id", "id", True),
        Column("sequence", "signed", True),
        replace(LONGITUDE, required=True),
        replace(LATITUDE, required=True),
    ),
    since=3,
)
SCHEMAS = {
    schema.name: schema
    for schema in (LINES, LINE_STOPS, DEMAND, STOPS, WALKS, SECTIONS, STOP_ALIASES, COUNTS, THROUGH, BANS, SHAPES)
}


def reject(table: pd.DataFrame, bad: Any, cause: Callable[[pd.Series], str]) -> None:
    """Raise InputError for the first row flagged in `bad`, naming its file and row."""
    flagged = np.flatnonzero(np.asarray(bad))
    if len(flagged):
        rows = table.index[flagged]
        others = f" Rows with the same fault: {listing(rows[1:], 5)}." if len(rows) > 1 else ""
        raise InputError(f"{table.attrs['source']}, row {rows[0]}: {cause(table.iloc[flagged[0]])}{others}")


def clean(schema: Schema, given: pd.DataFrame | None) -> pd.DataFrame:
    """A typed copy of a table with every column of its schema, and any others after them.

    Text is `str`, "" when empty; numbers and flags are floats, NaN when empty. The index is the row
    number that a spreadsheet would show, and `attrs["source"]` the file's name.
    """
    if given is None:
        return _blank(schema).copy()

    table = given.copy(deep=False)
    table.attrs = {"source": given.attrs.get("source", schema.file)}
    if table.index.name != "row":
        table.index = pd.RangeIndex(2, len(table) + 2, name="row")

    # The table is put together once, from arrays: on a small one, each step that pandas takes outweighs the data.
    cleaned = pd.DataFrame({column.name: _values(table, column) for column in schema.columns}, index=table.index)
    is_other = ~table.columns.isin(cleaned.columns)
    if is_other.any():
        cleaned = pd.concat([cleaned, table.loc[:, is_other]], axis="columns")
    cleaned.attrs = table.attrs.copy()
    return cleaned


@cache
def _blank(schema: Schema) -> pd.DataFrame:
    return clean(schema, pd.DataFrame(columns=[column.name for column in schema.columns]))


def missing_column(source: str, name: str, found: list[str]) -> InputError:
    return InputError(
        f"{source}: the column '{name}' is missing. Add it to the header, which has: {listing(found, 12)}."
    )


def _values(table: pd.DataFrame, column: Column) -> Floats | ExtensionArray:
    """One column's checked values, which are all empty if the table lacks it."""
    is_given = column.name in table
    if column.required and not is_given:
        raise missing_column(table.attrs["source"], column.name, list(table.columns))
    if is_given and len(table):
        return _numbers(table, column) if column.numeric else _texts(table, column)
    if column.numeric:
        return np.full(len(table), np.nan)
    return pd.array(np.full(len(table), "", dtype=object), dtype="str")


def _texts(table: pd.DataFrame, column: Column) -> ExtensionArray:
    texts = table[column.name].astype("str").fillna("").str.replace("\u00a0", " ").str.strip().array
    if column.kind == "id":
        reject(table, texts == "", lambda _: f"{column.name} is empty. Fill it in or delete the row.")
    return texts


def _numbers(table: pd.DataFrame, column: Column) -> Floats:
    name = column.name
    values, empty = _floats(table[name])
    reject(table, ~empty & ~np.isfinite(values), lambda row: f"{name} must be a number, not '{row[name]}'.")
    if column.required and not column.may_be_empty:
        reject(table, empty, lambda _: f"{name} is empty. Give a number.")

    def require(rule: str, broken: Flags) -> None:
        reject(table, broken, lambda row: f"{name} must be {rule}, not {float(row[name]):g}.")

    if column.kind == "amount":
        require("0 or more", values < 0)
    elif column.kind == "positive":
        require("greater than 0", values <= 0)
    elif column.kind == "flag":
        require("1 or 0", ~empty & (values != 0) & (values != 1))
    require(f"at most {limits.NUMBER:,.0f}", np.abs(values) > limits.NUMBER)
    return values


def _floats(cells: pd.Series) -> tuple[Floats, Flags]:
    """The cells as numbers, with NaN for whatever is none, and which of them are empty."""
    if pd.api.types.is_numeric_dtype(cells):
        values = cells.to_numpy(float, na_value=np.nan)
        return values, np.isnan(values)
    values = pd.to_numeric(cells, errors="coerce").astype(float).to_numpy()
    empty = cells.isna() | (cells == "")
    return values, empty.to_numpy(bool)
