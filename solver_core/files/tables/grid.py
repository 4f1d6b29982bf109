"""A file's cells as text, before any of them has a meaning. Columns that hold nothing cost nothing."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count

import numpy as np
import pandas as pd

from solver_core import limits
from solver_core.arrays import Integers
from solver_core.errors import InputError
from solver_core.files.tables.text import decode
from solver_core.files.writing import unguarded

HEADER_SEARCH_ROWS = 50
WIDE = 64  # columns; a wider file is read by its filled cells, and not column by column
_PLACEHOLDER = r"(?i)(column|colonne|columna|spalte|field|unnamed:) ?[0-9]+"  # what programs call an empty column

FilledRow = tuple[int, Sequence[int], Sequence[str]]
"""A row's number, the columns (from 0) in which it holds anything, and what those hold."""


@dataclass(frozen=True)
class Grid:
    """A file's non-blank rows as trimmed text, indexed by the row numbers a spreadsheet would show."""

    source: str
    cells: pd.DataFrame
    delimiter: str = ","
    widths: tuple[int, ...] = ()  # how many of these columns each of the first rows was written with
    places: tuple[int, ...] = ()  # where each column stood in the file, if empty ones were left out

    def column_number(self, column: int) -> int:
        """A column's number in the file, from 1."""
        return (self.places[column] if self.places else column) + 1

    def compact(self) -> "Grid":
        """The grid without its empty columns."""
        kept = np.flatnonzero((self.cells != "").any())
        if len(kept) == self.cells.shape[1]:
            return self
        return replace(
            self,
            cells=self.cells.iloc[:, kept].set_axis(range(len(kept)), axis=1),
            widths=tuple(np.searchsorted(kept, self.widths).tolist()),
            places=tuple(self.column_number(column) - 1 for column in kept.tolist()),
        )


def read_grid(
    data: bytes, source: str, notes: list[str], encoding: str | None = None, *, most_rows: int | None = None
) -> Grid:
    """Split a CSV file's bytes into cells, finding its encoding and delimiter.

    `source` names the file in messages, and guesses are added to `notes`. Raises InputError if the file is empty or
    no CSV, and LimitError, before any cell is made, if it has too many cells or more than `most_rows` rows.
    """
    text = decode(data, source, notes, encoding)
    if not text.strip():
        raise _empty(source)
    declared = re.match(r'"?sep=(.)"?.*', text)
    text = text[declared.end() :] if declared else text
    lines = text.split("\n")
    if most_rows is not None and len(lines) > most_rows + HEADER_SEARCH_ROWS:
        rows = sum(1 for line in lines if line.strip(",;\t| ")) - 1
        limits.check(f"rows in {source}", rows, most_rows, "Keep one period, or group stops into zones.")

    try:
        delimiter = declared[1] if declared else max(",;\t|", key=lambda mark: _regularity(lines, mark))
        widths = _widths(lines, delimiter)
        width = max(max(line.count(delimiter) for line in lines) + 1, *widths)
        if width > WIDE:
            return _wide_grid(lines, source, delimiter, widths)
        limits.check(f"cells in {source}", width * len(lines), limits.CELLS, "Remove what is not needed.")
        cells = _split(text, delimiter, width) if width > 1 else pd.DataFrame({0: ["", *lines]}, dtype="str")
    except (pd.errors.ParserError, csv.Error) as error:
        if "out of memory" in str(error):
            raise MemoryError from error
        raise _open_quote(lines, source) from error
    return Grid(source, _tidy(cells, source), delimiter, widths)


def grid_of(rows: Iterable[FilledRow], source: str) -> Grid:
    """A grid of just the rows and columns that hold anything. Raises InputError if none does, or too many."""
    numbers: list[int] = []
    lengths: list[int] = []
    columns: list[int] = []
    written: list[str] = []
    for number, row_columns, row_texts in rows:
        numbers.append(number)
        lengths.append(len(row_texts))
        columns.extend(row_columns)
        written.extend(row_texts)

    code, distinct = pd.factorize(np.array(written, dtype=object))
    return grid_of_codes(np.repeat(numbers, lengths), np.array(columns, dtype=np.int64), code, distinct, source)


def grid_of_codes(row: Integers, column: Integers, code: Integers, distinct: Sequence[str], source: str) -> Grid:
    """As `grid_of`, from each cell's row number, its column, and the place of its text among the `distinct` ones."""
    texts = unguarded(pd.Series(distinct, dtype="str").str.strip())
    filled = np.array(texts != "")[code]
    alone = np.flatnonzero(np.bincount(column, filled)[column] == 1)
    filled[alone] &= ~texts.iloc[code[alone]].str.fullmatch(_PLACEHOLDER).to_numpy(bool)
    if not filled.any():
        raise _empty(source)

    row, row_numbers = pd.factorize(row[filled].astype(np.int64), sort=True)
    column, places = pd.factorize(column[filled], sort=True)
    limits.check(f"cells in {source}", len(row_numbers) * len(places), limits.CELLS, "Write it as a long table.")
    dense = np.full((len(row_numbers), len(places)), "", dtype=object, order="F")
    dense[row, column] = texts.to_numpy(object)[code[filled]]
    cells = pd.DataFrame(dense, pd.Index(row_numbers, name="row"), dtype=object)  # one block, however wide
    cells.attrs["source"] = source
    return Grid(source, cells, places=tuple(places.tolist()))


def _split(text: str, delimiter: str, width: int) -> pd.DataFrame:
    widest = delimiter * (width - 1)  # as row 0, it sets the columns
    return pd.read_csv(
        io.StringIO(f"{widest}\n{text}"),
        sep=delimiter,
        header=None,
        dtype="str",
        na_filter=False,
        skip_blank_lines=False,
        skipinitialspace=True,
    )


def _wide_grid(lines: list[str], source: str, delimiter: str, widths: tuple[int, ...]) -> Grid:
    if not any(line.count('"') % 2 for line in lines):  # no cell runs over a line's end
        lines = [line.rstrip(delimiter) for line in lines]
    written = sum(line.count(delimiter) for line in lines)
    limits.check(f"cells in {source}", written, limits.CELLS, "Remove what is not needed.")

    # An empty line is added, which only a quotation that was never closed can swallow.
    reader = csv.reader((f"{line}\n" for line in [*lines, ""]), delimiter=delimiter, skipinitialspace=True)
    rows = [(list(compress(count(), row)), list(filter(None, row))) for row in reader]
    if rows[-1][0]:
        raise _open_quote(lines, source)
    grid = grid_of(((number, *row) for number, row in enumerate(rows, 1)), source)
    return replace(grid, delimiter=delimiter, widths=tuple(np.searchsorted(grid.places, widths).tolist()))


def _tidy(cells: pd.DataFrame, source: str) -> pd.DataFrame:
    """Trim text cells that are indexed by row number, and drop blank rows."""
    cells = pd.DataFrame({name: unguarded(cells[name].fillna("").str.strip()) for name in cells})
    cells = cells[(cells != "").any(axis=1)].rename_axis("row")
    if cells.empty:
        raise _empty(source)
    cells.attrs["source"] = source
    return cells


def _widths(lines: list[str], delimiter: str) -> tuple[int, ...]:
    rows = csv.reader(lines[: 2 * HEADER_SEARCH_ROWS], delimiter=delimiter, skipinitialspace=True)
    return tuple(len(row) for row in rows)


def _regularity(lines: list[str], delimiter: str) -> tuple[int, int]:
    """How many rows split into the commonest number of cells, and that number."""
    try:
        widths = [width for width in _widths(lines, delimiter) if width > 1]
    except csv.Error:  # with the wrong delimiter, a long row is one cell and too large
        return 0, 0
    return len(widths), Counter(widths).most_common(1)[0][0] if widths else 0


def _empty(source: str) -> InputError:
    return InputError(f"{source} is empty. It needs a header row.")


def _open_quote(lines: list[str], source: str) -> InputError:
    row = next((number for number, line in enumerate(lines, 1) if line.count('"') % 2), 1)
    return InputError(f"{source}, row {row}: a quotation mark is not closed. Close or remove it.")
