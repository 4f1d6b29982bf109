"""A matrix of trips in a grid, with whatever titles, names, totals and remarks stand round it.

Its *heads* are the cells of its header, and its *side* is the column of labels that name its rows.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Flags, Floats, Texts
from solver_core.errors import InputError, listing
from solver_core.files.demand.blocks import Block, choose_blocks
from solver_core.files.demand.labels import AXIS, Labels
from solver_core.files.demand.trips import Trips, from_cells
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.numbers import are_numbers, parse_numbers
from solver_core.files.tables.selection import Selection
from solver_core.files.tables.table import TOTAL
from solver_core.notices import Notice
from solver_core.scenario.schema import reject


class _Parts(NamedTuple):
    """What the rows and the columns under a matrix's header are. Those that are neither hold names or remarks."""

    trip_rows: Flags
    total_rows: Flags
    trip_columns: Flags
    total_columns: Flags


def read_matrix(
    grid: Grid, place: Labels, stops: KnownIds, rows: str | None, selection: Selection, notes: list[Notice]
) -> Trips:
    """The trips in the matrix whose labels are at `place`. Its `rows` are "origins", "destinations" or as labelled.

    Raises ChoiceNeeded if there are matrices for several periods, and InputError with the cell at fault.
    """
    cells = grid.cells.to_numpy()
    heads = cells[place.row].copy()
    if place.shifted:
        heads = np.roll(heads, 1)
    hint = _rows_as_labelled(cells, place)
    if rows is None and hint == "destinations":
        text = f"{grid.source}: its rows were read as destinations, as its labels say."
        notes.append(Notice(text, "rows_are_destinations", file=grid.source))
    rows = rows or hint or "origins"

    blocks = choose_blocks(grid, _header_rows(grid, cells, place, stops), selection)
    tables = []
    for block in blocks:
        matrix = _read_block(grid, cells, block, heads, place.column, stops, selection, notes)
        values = matrix.to_numpy()
        limits.check(f"pairs in {grid.source}", int(np.count_nonzero(values)), limits.PAIRS, "Group stops into zones.")
        row, column = np.nonzero(values)
        labels = (matrix.index.tolist(), matrix.columns.tolist())
        tables.append(from_cells(labels, (row, column), values[row, column], rows, grid.source))
    layout = f"a {matrix.shape[0]:,} × {matrix.shape[1]:,} matrix with {rows} as rows"
    captions = (heads[place.column], *(title for block in blocks for title in block.titles))
    return Trips(pd.concat(tables, ignore_index=True), layout, captions)


def _rows_as_labelled(cells: Texts, place: Labels) -> str | None:
    """What the words in, under or above the corner say that the rows are."""
    words = []
    under_the_corner, *rest_of_that_row = cells[place.row + 1, place.column :]
    if not any(rest_of_that_row):
        words.append(under_the_corner)
    if not place.shifted:
        corner = cells[place.row, place.column]
        words.append(re.split(r"[\\/|↓]", corner)[0])  # the "From" of "From/To"
    words += reversed(cells[: place.row, place.column].tolist())

    for text in words:
        axis = re.fullmatch(AXIS, text)
        if axis:
            return "origins" if axis["origins"] else "destinations"
    return None


def _header_rows(grid: Grid, cells: Texts, place: Labels, stops: KnownIds) -> list[int]:
    """The numbers of the header's row, and of the later rows that repeat it and so start another matrix."""
    corner = cells[place.row, place.column]
    heads = cells[place.row, place.column + 1 :]
    alike = np.flatnonzero((cells[:, place.column + 1 :] == heads).all(axis=1))

    headers = []
    for row in alike[alike >= place.row]:
        label = cells[row, place.column]
        is_a_stops_row = label in stops or (label and label in heads)  # whose trips happen to equal the heads
        if label == corner or not is_a_stops_row:
            headers.append(int(grid.cells.index[row]))
    return headers


def _read_block(
    grid: Grid,
    cells: Texts,
    block: Block,
    heads: Texts,
    side: int,
    stops: KnownIds,
    selection: Selection,
    notes: list[Notice],
) -> pd.DataFrame:
    """One matrix's trips, with its stops as the index and the columns. `side` is the position of the labels' column."""
    in_block = (grid.cells.index > block.header) & (grid.cells.index <= block.end)
    in_body = in_block & (cells[:, side + 1 :] != "").any(axis=1)
    body = cells[in_body]
    row_numbers = grid.cells.index[in_body]
    parts = _find_parts(body, heads, side, stops, grid.source, notes)
    columns = parts.trip_columns

    # The margin is the side and any other columns of words. One of those may tell periods apart.
    is_margin = ~columns & ~parts.total_columns
    margin_places = np.flatnonzero(is_margin).tolist()
    margin_names = [heads[place] or f"column {grid.column_number(place)}" for place in margin_places]
    margin_cells = body[parts.trip_rows][:, margin_places]
    margin = pd.DataFrame(margin_cells, row_numbers[parts.trip_rows], margin_names, dtype="str")
    margin = margin.loc[:, ~margin.columns.duplicated()]
    margin.attrs["source"] = grid.source
    side_name = margin.columns[margin_places.index(side)]
    margin = selection.rows(margin, [side_name], [], notes)
    rows = parts.trip_rows & row_numbers.isin(margin.index)

    row_labels = margin[side_name].tolist()
    column_labels = heads[columns].tolist()
    values = _trips(grid, body[rows][:, columns], row_numbers[rows], column_labels, np.flatnonzero(columns).tolist())

    # Totals that do not say so are known by their sums.
    plain_rows = _not_sums(row_labels, column_labels, values, stops)
    plain_columns = _not_sums(column_labels, row_labels, values.T, stops)
    if parts.total_rows.any() or parts.total_columns.any() or not plain_rows.all() or not plain_columns.all():
        text = f"{grid.source}: skipped the totals round the matrix."
        notes.append(Notice(text, "matrix_totals_skipped", file=grid.source))
    matrix = pd.DataFrame(values, row_labels, column_labels).loc[plain_rows, plain_columns]
    _check_labels(margin[plain_rows], side_name, matrix.columns, block.header)
    return matrix


def _find_parts(body: Texts, heads: Texts, side: int, stops: KnownIds, source: str, notes: list[Notice]) -> _Parts:
    """Sort the rows and columns of a matrix's `body` into trips, totals that say so, and words."""
    side_labels = body[:, side]
    right_of_side = np.arange(len(heads)) > side
    on_the_side = set(side_labels) - {""}
    id_columns = right_of_side & _flags(head in stops or head in on_the_side for head in heads)
    id_rows = _flags(label in stops or label in heads[id_columns] for label in side_labels)

    # A row or column holds figures if it has an id or any number. Between two ids, a word is an error later on.
    is_number = np.zeros(body.shape, dtype=bool)
    lacks_an_id = ~np.outer(id_rows, id_columns)
    is_number[lacks_an_id] = are_numbers(pd.Series(body[lacks_an_id], dtype="str"))
    figure_rows = id_rows | is_number[:, side + 1 :].any(axis=1)
    figure_columns = right_of_side & (id_columns | is_number[figure_rows].any(axis=0))
    skipped_heads = [head for head in heads[right_of_side & ~figure_columns] if head]
    if skipped_heads:
        text = f"{source}: skipped columns with no numbers: {listing(skipped_heads)}."
        notes.append(Notice(text, "columns_without_numbers", file=source, columns=skipped_heads))

    # A row may say "Total" as its label, or if it has no id, in any column of words.
    total_rows = _flags(label not in stops and _says_total([label]) for label in side_labels)
    total_rows |= _flags(
        not has_id and _says_total(row[~id_columns]) for row, has_id in zip(body, id_rows, strict=True)
    )

    # A column may say it in its head, in a row of words, or if it has no head, where it crosses a row of totals.
    words_by_column = np.vstack([heads, body[~figure_rows]]).T
    says_total = _flags(words[0] not in stops and _says_total(words) for words in words_by_column)
    says_total |= (heads == "") & _flags(_says_total(texts) for texts in body[total_rows].T)
    total_columns = figure_columns & says_total
    return _Parts(figure_rows & ~total_rows, total_rows, figure_columns & ~total_columns, total_columns)


def _flags(truths: Iterable[bool]) -> Flags:
    return np.fromiter(truths, dtype=bool)


def _says_total(texts: Texts | list[str]) -> bool:
    return any(re.fullmatch(TOTAL, text) for text in texts if text)


def _trips(grid: Grid, texts: Texts, rows: pd.Index, heads: list[str], places: list[int]) -> Floats:
    """The cells as numbers. Each different text is parsed once; only a fault is looked for column by column."""
    codes, distinct = pd.factorize(texts.ravel())
    once = pd.DataFrame({"trips": distinct}, dtype="str")
    once.attrs["source"] = grid.source
    try:
        values = parse_numbers(once, grid.delimiter).trips.fillna(0.0).to_numpy()[codes].reshape(texts.shape)
    except InputError:
        names = [
            f"the cell in column {grid.column_number(place)} ('{head}')"
            for place, head in zip(places, heads, strict=True)
        ]
        by_column = pd.DataFrame(texts, rows, names, dtype="str")
        by_column.attrs["source"] = grid.source
        values = parse_numbers(by_column, grid.delimiter).fillna(0.0).to_numpy()

    impossible = np.argwhere((values < 0) | (values > limits.NUMBER))
    if len(impossible):
        row, column = impossible[0]
        raise InputError(
            f"{grid.source}, row {rows[row]}: trips must be 0 or more, and at most {limits.NUMBER:,.0f}, "
            f"not {values[row, column]:g}."
        )
    return np.asarray(values, dtype=np.float64)


def _not_sums(labels: list[str], across: list[str], values: Floats, stops: KnownIds) -> Flags:
    """For each row of `values`, False if it is a total that does not say so.

    Only the last row and the first can be one, and only if its label is neither a stop nor among those `across`.
    """
    keep = np.ones(len(labels), dtype=bool)
    if len(labels) <= 2:
        return keep
    for row in (len(labels) - 1, 0):
        label = labels[row]
        if label in stops or (label and label in across):
            continue
        sum_of_others = values[keep].sum(axis=0) - values[row]
        rounding = 0.01 * sum_of_others + len(labels) ** 0.5
        each_fits = (np.abs(values[row] - sum_of_others) <= rounding) | (values[row] == 0)
        # The cell for the grand total is often empty, and the row then holds only half of the others' sum.
        holds_enough = values[row].sum() > 0.45 * sum_of_others.sum()
        keep[row] = not (sum_of_others.any() and holds_enough and each_fits.all())
    return keep


def _check_labels(margin: pd.DataFrame, key: str, heads: pd.Index, header: int) -> None:
    """Raise InputError for a stop that is unnamed or there twice, as when matrices stand together with no titles."""
    where = f"{margin.attrs['source']}, row {header}"
    remedy = "If these are several matrices, put each under its own title and header, or on its own sheet."
    repeated_heads = heads[heads.duplicated() & (heads != "")]
    if len(repeated_heads):
        raise InputError(f"{where}: '{repeated_heads[0]}' heads two columns. {remedy}")
    reject(margin, margin.duplicated() & (margin[key] != ""), lambda row: f"'{row[key]}' labels two rows. {remedy}")
    reject(margin, margin[key] == "", lambda _: "the row has no label. Name its stop.")
    if "" in heads:
        raise InputError(f"{where}: a column of trips has no heading. Name its stop.")
