"""Workbooks as grids of text: every format, every kind of cell, and files that are damaged or too large."""

import datetime
import io
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from solver_core import InputError, LimitError, limits, load_demand
from solver_core.files.tables.workbook import read_grids
from solver_core.files.workbooks import survey
from tests.files.test_demand import LINE, TRIPS, trips, workbook

XLS = (Path(__file__).parents[1] / "cases/tables/excel-97.xls").read_bytes()
CELLS = [  # a value, its number format, and how it reads
    (datetime.datetime(2025, 4, 1), "yyyy-mm-dd h:mm", "2025-04-01"),
    (datetime.datetime(2025, 4, 1, 7, 30), "m/d/yy h:mm", "2025-04-01 07:30"),
    (datetime.datetime(2025, 4, 1, 7, 30, 14, 900_000), "m/d/yy h:mm", "2025-04-01 07:30:15"),
    (0.3125, "h:mm AM/PM", "07:30"),
    (0, "h:mm", "00:00"),
    (1.0625, "h:mm", "25:30"),
    (1.0625, "[h]:mm", "25:30"),
    (1, "General", "1"),
    (True, "General", "True"),
    (0.1 + 0.25, "0%", "0.35"),
    (7, "000", "007"),
    (7.5, "000", "7.5"),
    ("B", "000", "B"),
    ("#DIV/0!", "General", "#DIV/0!"),
    ("=3*(1+1)", "000", "006"),
    ('=IF(A1<2,"a",B1)', "General", '=IF(A1<2,"a",B1)'),
]


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def rewritten(data, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            target.writestr(name, change(source.read(name)) if "worksheets" in name else source.read(name))
    return file.getvalue()


def ods(*rows, repeated=1):
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    body = "".join(f'<table:table-row table:number-rows-repeated="{repeated}">{row}</table:table-row>' for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Trips">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def ods_cell(kind, attributes="", text=""):
    return f'<table:table-cell office:value-type="{kind}" {attributes}><text:p>{text}</text:p></table:table-cell>'


def cells_of(data):
    [grid] = read_grids(data, "book", []).values()
    return grid.cells.to_numpy().tolist()


@pytest.mark.parametrize("stray", ["A20", "XFD1048576"])
def test_cells_read_as_typed_however_far_apart_they_lie(stray, monkeypatch):
    monkeypatch.setattr(survey, "BLOCK_BYTES", 150)
    book = openpyxl.Workbook()
    for row, (value, number_format, _) in enumerate(CELLS, 3):
        book.active.cell(row, 2, value).number_format = number_format
    book.active[stray] = "note"
    book.create_sheet("Hidden").append(["x"])
    book["Hidden"].sheet_state = "hidden"

    [grid] = read_grids(saved(book), "book", []).values()
    column = grid.places.index(1)
    assert grid.cells[column].tolist() == [*(text for _, _, text in CELLS), ""]
    assert (grid.cells.index[0], grid.cells.index[-1]) == (3, book.active[stray].row)


def test_a_formula_keeps_its_stored_value_unless_that_is_a_stand_in():
    data = workbook(A=[[1, "=A1*2"]])

    def stored(value):
        return rewritten(data, lambda xml: xml.replace(b"<v />", b"<v/>").replace(b"<v/>", value))

    assert cells_of(stored(b"<v>2</v>")) == [["1", "2"]]
    assert cells_of(stored(b"<v>0</v>")) == [["1", "=A1*2"]]


def test_an_xls_file():
    notes = []
    [(name, grid)] = read_grids(XLS, "old.xls", notes).items()
    assert name == "Trips" and "cells with an error" in notes[0]
    assert grid.cells.loc[3].tolist() == ["007", "B", "1200", "2025-04-01", "07:30"]
    assert grid.column_number(0) == 2
    assert trips(load_demand(LINE, XLS)) == TRIPS


def test_an_ods_file():
    row = [
        ods_cell("string", text="007"),
        ods_cell("float", 'office:value="1200"'),
        ods_cell("date", 'office:date-value="2025-04-01"'),
        ods_cell("time", 'office:time-value="PT07H30M00S"'),
        ods_cell("time", 'office:time-value="PT25H30M00S"'),
        ods_cell("string", 'office:string-value="" calcext:value-type="error"', "#DIV/0!"),
    ]
    assert cells_of(ods("".join(row))) == [["007", "1200", "2025-04-01", "07:30", "25:30", "#DIV/0!"]]


@pytest.mark.parametrize("rows", [2, 1_000_000])
def test_repeated_cells_count_towards_the_limit(rows, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_CELLS", 1000)
    row = ods_cell("float", 'office:value="1" table:number-columns-repeated="1000"')
    with pytest.raises(LimitError, match="Too many cells"):
        cells_of(ods(row, repeated=rows))


def test_a_damaged_workbook_is_read_or_refused_and_prints_nothing(capfd):
    generator = random.Random(1)

    def damaged(data):
        changed = bytearray(data)
        for _ in range(12):
            changed[generator.randrange(8, len(data))] = generator.randrange(256)
        return bytes(changed)

    xlsx = workbook(A=[["o", "d", "trips"], [1, 2, 3]])
    panic = XLS[:2527] + b"\xff\xff\xff\x7f" + XLS[2531:]  # calamine 0.40 panics on this
    files = [panic, XLS[:3000], damaged(xlsx), rewritten(xlsx, damaged), *(damaged(XLS) for _ in range(8))]
    refused = 0
    for data in files:
        try:
            read_grids(data, "book", [])
        except InputError as error:
            assert "book" in str(error)
            refused += 1
    assert refused >= 3 and capfd.readouterr().err == ""
