"""The sheets of an xlsx, xls or ods workbook, as grids like those of CSV files."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterable, Mapping

import numpy as np

from solver_core import limits
from solver_core.errors import InputError
from solver_core.files.archive import open_zip
from solver_core.files.tables.grid import Grid, grid_of_codes, read_grid
from solver_core.files.workbooks.cells import Cells
from solver_core.files.workbooks.mending import Mender, errors_in_xls, mended_ods
from solver_core.files.workbooks.process import read_sheets, too_many_cells, unreadable
from solver_core.files.workbooks.survey import Sheet, blocks, survey
from solver_core.notices import Notice

ZIP_MARK = b"PK\x03\x04"
OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
ODS_CONTENT = "content.xml"
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)
_XML_FAULTS = (SyntaxError, LookupError, ValueError)


def read_grids(
    data: bytes, source: str, notes: list[Notice], encoding: str | None = None, *, most_rows: int | None = None
) -> dict[str, Grid]:
    """A workbook's visible sheets that hold anything, by name; or a CSV file's one grid, under "".

    Cells read as people type them: 7, 2025-04-01, 07:30 or 2025-04-01 07:30:15. Of merged cells, the first holds the
    text. The arguments and errors are those of `read_grid`.
    """
    if data.startswith(ZIP_MARK):
        sheets = _zipped_sheets(data, source)
    elif data.startswith(OLD_EXCEL_MARK):
        sheets = read_sheets(data, source, "xls")
        if errors_in_xls(data):
            text = f"{source} has cells with an error, such as #DIV/0!, which were read as empty. Check them."
            notes.append(Notice(text, "error_cells", file=source))
    else:
        return {"": read_grid(data, source, notes, encoding, most_rows=most_rows)}

    grids = {}
    for name, (rows, columns, codes, texts) in sheets.items():
        if any(texts):
            where = f"{source}, sheet '{name}'"
            grids[name] = grid_of_codes(np.asarray(rows), np.asarray(columns), np.asarray(codes), texts, where)
    if not grids:
        raise InputError(f"{source} is empty. It needs a header row.")
    return grids


def _zipped_sheets(data: bytes, source: str) -> dict[str, Cells]:
    """The sheets of an xlsx or ods file, which is first checked for its size and mended where it needs that."""
    archive = open_zip(data, source)
    kind = "ods" if ODS_CONTENT in archive.namelist() else "xlsx"
    try:
        mender = Mender(archive)
        sheets = survey(archive, mender, limits.WORKBOOK_CELLS)
        if sum(sheet.cells for sheet in sheets) > limits.WORKBOOK_CELLS:
            raise too_many_cells(source)

        parts = {sheet.path: _mended_sheet(archive, sheet, mender) for sheet in sheets if sheet.needs_mending}
        if kind == "ods":
            parts[ODS_CONTENT] = [mended_ods(archive.read(ODS_CONTENT))]
        if parts:
            data = _with_parts(archive, parts)
    except InputError:
        raise
    except (*_ZIP_FAULTS, *_XML_FAULTS) as error:
        raise unreadable(source) from error
    return read_sheets(data, source, kind, sparse=any(sheet.sparse for sheet in sheets))


def _mended_sheet(archive: zipfile.ZipFile, sheet: Sheet, mender: Mender) -> Iterable[bytes]:
    return (mender.mended(block, sheet.prefix) for block in blocks(archive, sheet))


def _with_parts(archive: zipfile.ZipFile, parts: Mapping[str, Iterable[bytes]]) -> bytes:
    """A copy of the zip in which some files, each given in pieces, are replaced."""
    saved = io.BytesIO()
    with zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for path in dict.fromkeys(archive.namelist()):
            with copy.open(path, "w") as stream:
                stream.writelines(parts[path] if path in parts else [archive.read(path)])
    return saved.getvalue()
