"""From a grid to a schema's table: a file as people really save it gives the same table as a clean one."""

import re
from collections.abc import Collection
from functools import cache
from typing import NamedTuple

import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.files.tables import units
from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, Grid
from solver_core.files.tables.numbers import parse_numbers
from solver_core.notices import Notice
from solver_core.scenario.schema import Column, Schema, missing_column, reject

TOTAL = r"(?i)(grand |sub)?(totals?|sums?|summe|gesamt|totale|totaal|suma|somme|итого|合計|合计):?"
_FLAG_WORDS = {"true": "1", "yes": "1", "y": "1", "false": "0", "no": "0", "n": "0"}
_TIME_STEMS = ("", "time", "traveltime", "runtime", "walktime")  # with a unit, any of these heads a column of minutes


class Header(NamedTuple):
    """Where a table's header is, and what it names."""

    row: int  # its number in the file
    names: dict[int, str]  # by position, the schema's name for each of its cells that has one


def header_key(text: str) -> str:
    """A header without its case, spaces, punctuation or a unit in brackets, for comparing.

    >>> header_key("Run_Time (min)")
    'runtime'
    """
    unbracketed = re.sub(r"[(\[].*[)\]]", "", text)
    return re.sub(r"[\W_]+", "", unbracketed.lower())


def find_header(grid: Grid, schema: Schema) -> Header:
    """Of the grid's first rows, the one that names most of the schema's columns. If none names any, the very first."""
    top = grid.cells.head(HEADER_SEARCH_ROWS)
    key_of = cache(header_key)
    best = Header(int(top.index[0]), {})
    for row, texts in zip(top.index, top.to_numpy(), strict=True):
        keys = [key_of(text) for text in texts]
        present = set(keys)
        names: dict[int, str] = {}
        for column in schema.columns:
            # A column's own name is preferred to its aliases, and an earlier alias to a later one.
            spellings = map(key_of, (column.name, *column.aliases))
            spelling = next((key for key in spellings if key in present), "")
            if spelling:
                names.update({place: column.name for place, key in enumerate(keys) if key == spelling})
        if len(names) > len(best.names):
            best = Header(int(row), names)

    with_units = _headed_with_units(grid.cells.loc[best.row].tolist(), schema, best.names)
    return Header(best.row, best.names | with_units)


def read_table(grid: Grid, schema: Schema, notes: list[Notice], ids: Collection[str] = ()) -> pd.DataFrame:
    """The rows under the header, with the schema's names and its numbers in its units. Other columns stay text.

    Args:
        grid: The file's cells.
        schema: The columns to look for.
        notes: Is told what was skipped or converted.
        ids: Those in use elsewhere. A row that starts with one is data, even if it reads "Total".

    Raises:
        InputError: With the row at fault.
    """
    header = find_header(grid, schema)
    table = without_footers(read_texts(grid, schema, header=header), schema, notes, ids)
    present = [column for column in schema.columns if column.name in table]
    for column in present:
        if column.kind == "flag":
            texts = table[column.name]
            table[column.name] = texts.str.lower().map(_FLAG_WORDS).astype("str").fillna(texts)

    as_written = {name: grid.cells.loc[header.row, place] for place, name in header.names.items()}
    numeric = [column for column in present if column.numeric]
    numbers = parse_numbers(table[[column.name for column in numeric]], grid.delimiter)
    for column in numeric:
        heading = as_written.get(column.name, column.name)
        table[column.name] = units.convert(numbers[column.name], heading, column, grid.source, notes)
    return table


def read_texts(grid: Grid, schema: Schema, *, ragged: bool = False, header: Header | None = None) -> pd.DataFrame:
    """The rows under the header as text, with the schema's names for the columns that it knows.

    Args:
        grid: The file's cells.
        schema: The columns to look for.
        ragged: Whether a row may have cells past the header's end.
        header: By default, it is found by the schema's names.

    Raises:
        InputError: For a missing or repeated column, or a row that is too long.
    """
    header = header or find_header(grid, schema)
    headings = grid.cells.loc[header.row]
    body = grid.cells.loc[header.row + 1 :]
    for column in schema.columns:
        if column.required and column.name not in header.names.values():
            raise missing_column(f"{grid.source}, row {header.row}", column.name, [text for text in headings if text])

    header_width_is_known = 0 < header.row <= len(grid.widths)
    if header_width_is_known and not ragged:
        past_the_header = body.iloc[:, grid.widths[header.row - 1] :]
        reject(
            body,
            (past_the_header != "").any(axis=1),
            lambda _: f"more cells than the header has. Put quotes round text or numbers with '{grid.delimiter}'.",
        )
    body = body[(body != headings).any(axis=1)]  # files that were joined end to end repeat the header

    places = _column_places(grid, header, body)
    return body[list(places.values())].set_axis(list(places), axis=1).astype("str")


def without_footers(table: pd.DataFrame, schema: Schema, notes: list[Notice], in_use: Collection[str]) -> pd.DataFrame:
    """The table of text without its totals, its comments and the remarks under it, which are listed in `notes`.

    A row that starts with one of the ids `in_use` always stays.
    """
    first_cell = table.iloc[:, 0]
    needs_more_cells = sum(column.required for column in schema.columns) > 1
    is_lone_cell = (table.iloc[:, 1:] == "").all(axis=1) & needs_more_cells
    is_comment = is_lone_cell & first_cell.str.startswith(("#", "```"))

    # Both of these are counted from the bottom up.
    is_sentence = is_lone_cell & first_cell.str.contains(" ")
    is_closing_remark = is_sentence[::-1].cummin()[::-1]
    is_last_of_the_data = (~is_closing_remark)[::-1].cumsum()[::-1] == 1

    # A total says so, and has no other id. If "Total" fills every id, it could be a name, unless the row is the last.
    ids = table[[column.name for column in schema.columns if column.kind == "id"]]
    id_says_total = ids.apply(lambda texts: texts.str.fullmatch(TOTAL)).astype(bool)
    id_is_empty = ids == ""
    says_total = id_says_total.any(axis=1) | first_cell.str.fullmatch(TOTAL)
    has_no_other_id = (id_says_total | id_is_empty).all(axis=1)
    is_total = says_total & has_no_other_id & (is_last_of_the_data | id_is_empty.any(axis=1))

    skipped = (is_closing_remark | is_comment | is_total) & ~first_cell.isin(in_use)
    if skipped.any():
        notes.append(skipped_rows(table.attrs["source"], table.index[skipped].tolist()))
    return table[~skipped].copy()


def skipped_rows(source: str, rows: list[int]) -> Notice:
    """The note that some rows were taken for totals or remarks."""
    return Notice(
        f"{source}: skipped totals or remarks in row {listing(rows)}.", "totals_skipped", file=source, rows=rows
    )


def _column_places(grid: Grid, header: Header, body: pd.DataFrame) -> dict[str, int]:
    """The position of each column to keep, by the name that it will have.

    A column outside the schema keeps its heading. If that is taken or empty it gets its number too, as in "column 7".
    One with neither a heading nor contents is dropped.
    """
    places: dict[str, int] = {}
    for place, text in enumerate(grid.cells.loc[header.row]):
        name = header.names.get(place, text)
        if name in places and place in header.names:
            raise InputError(f"{grid.source}, row {header.row}: the column '{name}' is there twice. Remove one.")
        if name and name not in places:
            places[name] = place
        elif name or (body[place] != "").any():
            places[f"{name or 'column'} {grid.column_number(place)}"] = place
    return places


def _headed_with_units(headings: list[str], schema: Schema, found: dict[int, str]) -> dict[int, str]:
    """Headers such as "headway_secs". They stand in only for a column that is needed and has no plainer header."""
    has_frequency_or_headway = any(column.invertible and column.name in found.values() for column in schema.columns)
    more: dict[int, str] = {}
    for column in schema.columns:
        needed = column.required or (column.invertible and not has_frequency_or_headway)
        if not column.unit or not needed or column.name in found.values():
            continue
        places = [
            place for place, text in enumerate(headings) if place not in found and _is_name_with_unit(text, column)
        ]
        if len(places) == 1:
            more[places[0]] = column.name
    return more


def _is_name_with_unit(text: str, column: Column) -> bool:
    stems = {header_key(name) for name in (column.name, *column.aliases)}
    if column.name == "minutes":
        stems.update(_TIME_STEMS)
    return units.find_unit(text) is not None and header_key(units.without_unit(text)) in stems
