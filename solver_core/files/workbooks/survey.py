"""A quick look at an xlsx workbook's sheets, before any cell is made.

calamine cannot tell how large a sheet is without reading it into memory. This searches the XML as bytes, at a fifth of
the cost, so that a workbook past the limit is refused at once and a sparse one is read another way. `mending`
shows what a cell's XML looks like.
"""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass

from solver_core.files.workbooks.mending import Mender

BLOCK_BYTES = 1 << 20
SMALL_AREA = 2_000_000  # cells, which cost little however few are filled
SPARSE_AREA = 10  # times the filled cells
_ROOT = re.compile(rb"<(\w+:)?worksheet[\s>]")
_FAR_COLUMN = re.compile(rb' r="([A-Z]{2,3})[0-9]+"[^<>/]*><(?!/)')  # of a filled cell beyond Z
_ROW_NUMBER = re.compile(rb' r="[A-Z]*([0-9]+)"')


@dataclass
class Sheet:
    """What a search of one sheet's XML found. `rows` and `columns` are bounds on where its filled cells lie."""

    path: str
    prefix: bytes  # of its tags, such as b"x:"
    cells: int = 0  # that are filled
    rows: int = 0
    columns: int = 26  # only columns beyond Z are searched for
    needs_mending: bool = False

    @property
    def sparse(self) -> bool:
        """Whether its cells lie so far apart that the rectangle around them is large and nearly empty."""
        return self.rows * self.columns > max(SMALL_AREA, SPARSE_AREA * self.cells)


def survey(archive: zipfile.ZipFile, mender: Mender, most_cells: int) -> list[Sheet]:
    """The workbook's sheets, hidden ones too; none if it is no xlsx file. It stops once past `most_cells` in all."""
    sheets = []
    cells = 0
    for sheet in _sheets(archive):
        sheets.append(sheet)
        cell_end = b"</%bc>" % sheet.prefix
        for block in blocks(archive, sheet):
            empty = block.count(b'">' + cell_end)  # those that close straight after their opening tag
            filled = block.count(cell_end) - empty
            sheet.cells += filled
            cells += filled
            if cells > most_cells:
                return sheets
            if filled:
                up_to_last_cell = block[: block.rfind(cell_end)]
                _extend(sheet, up_to_last_cell)
                if not sheet.needs_mending:
                    sheet.needs_mending = mender.mended(block, sheet.prefix) != block
    return sheets


def blocks(archive: zipfile.ZipFile, sheet: Sheet) -> Iterator[bytes]:
    """A sheet's XML in pieces of about BLOCK_BYTES, each cut where a cell ends."""
    cell_end = b"</%bc>" % sheet.prefix
    rest = b""
    with archive.open(sheet.path) as stream:
        while read := stream.read(BLOCK_BYTES):
            block, end, rest = (rest + read).rpartition(cell_end)
            if not end and len(rest) > BLOCK_BYTES:  # a long run of empty cells
                block = rest
                rest = b""
            yield block + end
    yield rest


def _sheets(archive: zipfile.ZipFile) -> Iterator[Sheet]:
    """The archive's XML files that start as worksheets do, with nothing counted yet."""
    for path in archive.namelist():
        if path.lower().endswith(".xml"):
            with archive.open(path) as stream:
                root = _ROOT.search(stream.read(1000))
            if root:
                yield Sheet(path, root[1] or b"")


def _extend(sheet: Sheet, block: bytes) -> None:
    """Widen the sheet's bounds to take in a piece of its XML that ends with a filled cell."""
    last_reference = block.rfind(b' r="')
    if last_reference < 0:  # cells without a reference follow one another
        return
    row = _ROW_NUMBER.match(block, last_reference)
    if row:
        sheet.rows = max(sheet.rows, int(row[1]))
    for letters in set(_FAR_COLUMN.findall(block)):
        sheet.columns = max(sheet.columns, _column_number(letters))


def _column_number(letters: bytes) -> int:
    """1 for A, and 27 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number
