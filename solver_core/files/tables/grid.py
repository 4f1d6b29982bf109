"""A file's cells as text, before any of them has a meaning. Columns that hold nothing cost nothing."""

import csv
import io
import re
import statistics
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
from solver_core.notices import Notice

HEADER_SEARCH_ROWS = 50
DELIMITERS = ",;\t|"
WIDE = 64  # columns; a wider file is read by its filled cells, and not column by column
_PLACEHOLDER = r"(?i)(column|colonne|columna|spalte|field|unnamed:) ?[0-9]+"  # what programs call an empty column

FilledRow = tuple[int, Sequence[int], Sequence[str]]
"""A row's number, the columns (from 0) in which it holds anything, and what those hold."""


@dataclass(frozen=True)
class Grid:
    """A file's rows that hold anything, as trimmed text.

    Attributes:
        source: What messages call the file.
        cells: Indexed by the row numbers that a spreadsheet would show. Its columns are numbered from 0.
        delimiter: What parted the cells, if the file is CSV.
        widths: For each of the file's first rows, how many of these columns it was written with.
        places: Where each column stood in the file, if empty ones were left out.
    """

    source: str
    cells: pd.DataFrame
    delimiter: str = ","
    widths: tuple[int, ...] = ()
    places: tuple[int, ...] = ()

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
    data: bytes, source: str, notes: list[Notice], encoding: str | None = None, *, most_rows: int | None = None
) -> Grid:
    """Split a CSV file's bytes into cells, finding its encoding and delimiter.

    Args:
        data: The file's contents.
        source: What messages call it.
        notes: Is told of guesses.
        encoding: Its code page, if it is not Unicode.
        most_rows: A limit on its rows.

    Raises:
        InputError: If the file is empty or no CSV.
        LimitError: If it has too many cells or rows. This is found before any cell is made.
    """
    text = decode(data, source, notes, encoding)
    if not text.strip():
        raise _empty(source)
    declaration = re.match(r'"?sep=(.)"?.*', text)  # a first line by which Excel is told the delimiter
    if declaration:
        text = text[declaration.end() :]
    lines = text.split("\n")
    if most_rows is not None and len(lines) > most_rows + HEADER_SEARCH_ROWS:
        filled_lines = sum(1 for line in lines if line.strip(DELIMITERS + " "))
        limits.check(f"rows in {source}", filled_lines - 1, most_rows, "Keep one period, or group stops into zones.")

    try:
        delimiter = declaration[1] if declaration else max(DELIMITERS, key=lambda mark: _regularity(lines, mark))
        widths = _widths(lines, delimiter)
        most_delimiters = max(line.count(delimiter) for line in lines)
        width = max(most_delimiters + 1, *widths)
        if width > WIDE:
            return _wide_grid(lines, source, delimiter, widths)
        limits.check(f"cells in {source}", width * len(lines), limits.CELLS, "Remove what is not needed.")
        cells = _split(text, delimiter, width)
    except (pd.errors.ParserError, csv.Error) as error:
        if "out of memory" in str(error):  # pandas has no class of error for it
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

    # A column that holds nothing but a made-up header, such as "Column 7", is empty.
    filled_in_column = np.bincount(column, filled)
    alone = np.flatnonzero(filled_in_column[column] == 1)
    filled[alone] &= ~texts.iloc[code[alone]].str.fullmatch(_PLACEHOLDER).to_numpy(bool)
    if not filled.any():
        raise _empty(source)

    # The rows and columns that are left are numbered afresh, with no gaps.
    row, row_numbers = pd.factorize(row[filled].astype(np.int64), sort=True)
    column, places = pd.factorize(column[filled], sort=True)
    limits.check(f"cells in {source}", len(row_numbers) * len(places), limits.CELLS, "Write it as a long table.")
    dense = np.full((len(row_numbers), len(places)), "", dtype=object, order="F")
    dense[row, column] = texts.to_numpy(object)[code[filled]]
    cells = pd.DataFrame(dense, pd.Index(row_numbers, name="row"), dtype=object)  # one block, however wide
    cells.attrs["source"] = source
    return Grid(source, cells, places=tuple(places.tolist()))


def _split(text: str, delimiter: str, width: int) -> pd.DataFrame:
    """The text's cells, `width` to a row. An empty row 0 is put first, so that the file's own are numbered from 1."""
    if width == 1:
        return pd.DataFrame({0: ["", *text.split("\n")]}, dtype="str")
    widest = delimiter * (width - 1)  # pandas takes the number of columns from the first row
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
    """The grid of a file with many columns, such as a matrix, made from its filled cells alone."""
    if not any(line.count('"') % 2 for line in lines):  # no cell runs over a line's end
        lines = [line.rstrip(delimiter) for line in lines]
    written = sum(line.count(delimiter) for line in lines)
    limits.check(f"cells in {source}", written, limits.CELLS, "Remove what is not needed.")

    # An empty line is added, which only a quotation that was never closed can swallow.
    reader = csv.reader((f"{line}\n" for line in [*lines, ""]), delimiter=delimiter, skipinitialspace=True)
    rows: list[FilledRow] = []
    for number, cells in enumerate(reader, 1):
        filled_columns = list(compress(count(), cells))
        rows.append((number, filled_columns, list(filter(None, cells))))
    _, _, texts_of_last_row = rows[-1]
    if texts_of_last_row:
        raise _open_quote(lines, source)

    grid = grid_of(rows, source)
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
    """How many cells each of the first rows splits into."""
    rows = csv.reader(lines[: 2 * HEADER_SEARCH_ROWS], delimiter=delimiter, skipinitialspace=True)
    return tuple(len(row) for row in rows)


def _regularity(lines: list[str], delimiter: str) -> tuple[int, int]:
    """A delimiter's score: how many of the first rows it splits, and then the commonest number of cells in those."""
    try:
        widths = [width for width in _widths(lines, delimiter) if width > 1]
    except csv.Error:  # with the wrong delimiter, a long row is one cell and too large
        return 0, 0
    if not widths:
        return 0, 0
    return len(widths), statistics.mode(widths)


def _empty(source: str) -> InputError:
    return InputError(f"{source} is empty. It needs a header row.")


def _open_quote(lines: list[str], source: str) -> InputError:
    row = next((number for number, line in enumerate(lines, 1) if line.count('"') % 2), 1)
    return InputError(f"{source}, row {row}: a quotation mark is not closed. Close or remove it.")
