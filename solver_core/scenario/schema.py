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
    """One column of a table, and the rule that its cells must meet.

    Attributes:
        name: Its header.
        kind: What a cell holds. An "id" is text that may not be empty, an "amount" is a number from 0 up, "positive"
            one above 0, "signed" any number, and a "flag" 1 or 0.
        required: Whether the table must have the column, with a value in every row.
        aliases: Other headers that a file may give it.
        may_be_empty: Whether a required column may have empty cells after all.
        since: The scenario format that gave the column its meaning. In an older file it has no effect.
        unit: The unit to which figures are converted if their header states another.
        invertible: Whether a frequency may be given as a headway, and the other way round.
    """

    name: str
    kind: Literal["id", "text", "amount", "positive", "signed", "flag"]
    required: bool = False
    aliases: tuple[str, ...] = ()
    may_be_empty: bool = False
    since: int = 1
    unit: Literal["", "minutes", "an hour"] = ""
    invertible: bool = False

    @property
    def numeric(self) -> bool:
        """Whether its cells are numbers, and not text."""
        return self.kind not in ("id", "text")


@dataclass(frozen=True)
class Schema:
    """One table of a scenario.

    Attributes:
        name: The table's name, which is its file's without ".csv".
        columns: The columns that have a meaning. A file may have others.
        required: Whether every scenario must have the table.
        since: The scenario format that gave the table its meaning.
    """

    name: str
    columns: tuple[Column, ...]
    required: bool = False
    since: int = 1

    @property
    def file(self) -> str:
        """The name of the table's file."""
        return f"{self.name}.csv"


def _end_names(*words: str) -> tuple[str, ...]:
    """Headers for one end of a trip: each word alone, and as in "origin id", "origin stop" and so on."""
    endings = ("", "id", "stop", "stop id", "zone", "zone id", "station", "taz")
    return tuple(f"{word} {ending}" for ending in endings for word in words)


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
_FROM = Column("from_stop", "id", required=True)
_TO = Column("to_stop", "id", required=True)
LONGITUDE = Column("lon", "signed", aliases=("longitude", "lng", "long", "stop_lon"))
LATITUDE = Column("lat", "signed", aliases=("latitude", "stop_lat"))
LINES = Schema(
    "lines",
    (
        Column("line_id", "id", required=True),
        Column("route", "text"),
        Column("name", "text"),
        Column("frequency", "amount", unit="an hour", invertible=True),
        Column("headway", "positive", unit="minutes", invertible=True),
        Column("vehicle_capacity", "positive", required=True),
        Column("direction", "text", since=2),
        Column("color", "text", since=2),
        Column("gtfs_route_id", "text", since=3),
        Column("gtfs_route_type", "amount", since=3),
        Column("fare", "amount", since=3),
    ),
    required=True,
)
LINE_STOPS = Schema(
    "line_stops",
    (
        Column("line_id", "id", required=True),
        Column("sequence", "signed", required=True),
        Column("stop_id", "id", required=True),
        Column("minutes", "amount", required=True, may_be_empty=True, unit="minutes"),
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
        Column("origin", "id", required=True, aliases=_ORIGIN_NAMES),
        Column("destination", "id", required=True, aliases=_DESTINATION_NAMES),
        Column("trips", "amount", required=True, aliases=_TRIP_NAMES, unit="an hour"),
    ),
    required=True,
)
STOPS = Schema(
    "stops",
    (
        Column("stop_id", "id", required=True),
        Column("name", "text"),
        LONGITUDE,
        LATITUDE,
        Column("x", "signed"),
        Column("y", "signed"),
        Column("zone", "flag"),
        Column("through", "flag", since=2),
    ),
)
WALKS = Schema("walks", (_FROM, _TO, Column("minutes", "amount", required=True, unit="minutes")))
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
    "stop_aliases",
    (
        Column("alias", "id", required=True, aliases=("code", "stop_code", "station_code")),
        Column("stop_id", "id", required=True),
    ),
)
ZONES = Schema(
    "zones",
    (
        Column("zone_id", "id", required=True, aliases=("zone", "taz", "id", "stop_id")),
        Column("name", "text"),
        LONGITUDE,
        LATITUDE,
        Column("x", "signed"),
        Column("y", "signed"),
    ),
)
CODE_PREFIX = "code "  # starts the alias for a stop's code, where the code is also another stop's id

COUNT_KEYS = ("route", "line_id", "direction", "stop_id", "to_stop")
"""The columns of counts.csv that say where something was counted."""

COUNT_KINDS = ("boardings", "alightings", "load", "entries", "exits")
"""The columns of counts.csv that hold what was counted, in riders an hour."""

_KEY_COLUMNS = tuple(Column(key, "text") for key in COUNT_KEYS)
_FIGURE_COLUMNS = tuple(Column(kind, "amount", unit="an hour") for kind in COUNT_KINDS)
COUNTS = Schema("counts", _KEY_COLUMNS + _FIGURE_COLUMNS, since=2)
THROUGH = Schema(
    "through",
    (
        Column("run_id", "id", required=True),
        Column("sequence", "signed", required=True),
        Column("line_id", "id", required=True),
        Column("share", "amount", required=True),
        Column("minutes", "amount", unit="minutes"),
    ),
    since=3,
)
SHAPES = Schema(
    "shapes",
    (
        Column("line_id", "id", required=True),
        Column("sequence", "signed", required=True),
        replace(LONGITUDE, required=True),
        replace(LATITUDE, required=True),
    ),
    since=3,
)
PLACES = Schema(
    "places",
    (
        Column("place_id", "id", required=True, aliases=("id",)),
        Column("name", "text"),
        LONGITUDE,
        LATITUDE,
        Column("x", "signed"),
        Column("y", "signed"),
        Column("population", "amount", required=True, may_be_empty=True),
        Column("outline", "text"),  # of an area, as well-known text in the same coordinates. It is only drawn
    ),
    since=3,
)

_OF_THE_NETWORK = (LINES, LINE_STOPS, DEMAND, STOPS, WALKS, SECTIONS, STOP_ALIASES)
SCHEMAS = {schema.name: schema for schema in (*_OF_THE_NETWORK, COUNTS, THROUGH, BANS, SHAPES, PLACES)}
"""Every table that a scenario may have, by name, each with its columns."""


def reject(table: pd.DataFrame, bad: Any, cause: Callable[[pd.Series], str]) -> None:
    """Raise InputError for the first row that has a fault, naming its file and row. Do nothing if none has.

    Args:
        table: A table that `clean` has made.
        bad: For each row, whether it has the fault.
        cause: Gives the cause and the remedy, for the first such row.
    """
    flagged = np.flatnonzero(np.asarray(bad))
    if not len(flagged):
        return

    row_numbers = table.index[flagged]
    first_row = table.iloc[flagged[0]]
    message = f"{table.attrs['source']}, row {row_numbers[0]}: {cause(first_row)}"
    if len(row_numbers) > 1:
        message += f" Rows with the same fault: {listing(row_numbers[1:], 5)}."
    raise InputError(message)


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
    """The cleaned table with no rows."""
    return clean(schema, pd.DataFrame(columns=[column.name for column in schema.columns]))


def missing_column(source: str, name: str, found: list[str]) -> InputError:
    """The error for a file whose header lacks a required column."""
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
    cells = table[column.name].astype("str").fillna("")
    texts = cells.str.replace("\N{NO-BREAK SPACE}", " ").str.strip().array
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
