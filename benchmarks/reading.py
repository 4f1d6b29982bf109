"""Reading files that are large, mostly empty, or past a limit."""

import io
import zipfile
from collections.abc import Iterator
from functools import partial

import h5py
import openpyxl
from python_calamine import CalamineWorkbook

import sample_networks
from benchmarks.harness import Row, data, medians, timed
from solver_core import LimitError, read_demand
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.table import read_draft
from solver_core.files.tables.form import Answers


def _workbook(rows: int, columns: int) -> bytes:
    """An .xlsx file full of ones. Its sheet is written as raw XML, since openpyxl would take minutes over it."""
    blank = io.BytesIO()
    openpyxl.Workbook().save(blank)
    cells = b"<c><v>1</v></c>" * columns
    saved = io.BytesIO()
    with zipfile.ZipFile(blank) as source, zipfile.ZipFile(saved, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            if name.endswith("sheet1.xml"):
                start = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
                data = start + (b"<row>" + cells + b"</row>") * rows + b"</sheetData></worksheet>"
            target.writestr(name, data)
    return saved.getvalue()


def _sparse_omx(zones: int) -> bytes:
    """An OMX matrix with a single pair that has trips."""
    saved = io.BytesIO()
    with h5py.File(saved, "w") as file:
        file.create_dataset("data/trips", (zones, zones), "f4", compression="gzip")[0, 12] = 5
    return saved.getvalue()


def _matrix(zones: int) -> bytes:
    """A square CSV matrix in which every pair has trips."""
    ids = [str(zone + 1) for zone in range(zones)]
    header = ",".join(["", *ids])
    cells = ",2.5" * zones
    rows = [f"{zone}{cells}" for zone in ids]
    return "\n".join([header, *rows]).encode()


def _door_counts(workbook: bytes) -> None:
    """From the file's bytes to one day's counts an hour."""
    file = CountFile("doors.xlsx", workbook, sample_networks.load("city"))
    read_draft(file.draft(Answers(where={"APC Date": "2025-08-29"}), Cover()))


def _calamine_alone(workbook: bytes) -> None:
    CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()


def reading() -> Iterator[Row]:
    """The seconds to read, or to refuse, each kind of large file."""
    read = partial(read_demand, sample_networks.load("sioux-falls"))

    def refuse(data: bytes) -> None:
        try:
            read(data)
        except LimitError:
            return
        raise AssertionError("the file was not refused")

    header = b"origin,destination,trips"
    empty = b"," * 16_381
    cases = (
        ("2,000 rows with 16,381 empty columns", read, header + empty + (b"\n1,13,1" + empty) * 2000, 2),
        ("a long table of 1,000,000 rows", read, header + b"\n1,13,1.5" * 1_000_000, 10),
        ("a CSV matrix of 1,000 zones", read, _matrix(1000), 10),
        ("a sparse OMX matrix of 17,300 zones", read, _sparse_omx(17_300), 5),
        ("refusing a workbook of 10.2 million cells", refuse, _workbook(3200, 3200), 5),
        ("refusing a table of 5.1 million rows", refuse, header + b"\n1,13,1" * 5_100_000, 5),
        ("refusing a CSV matrix of 5.3 million pairs", refuse, _matrix(2300), 10),
    )
    for case, work, file, target in cases:
        yield Row(f"Demand: {case}", f"a file of {len(file) / 1e6:.2g} MB", timed(partial(work, file)), target, "s")

    doors = data("agency-counts/samtrans-doors.xlsx").read_bytes()
    ours, bare = medians(partial(_door_counts, doors), partial(_calamine_alone, doors), rounds=3)
    yield Row("Counts from a workbook of 1.3 million cells", f"with calamine alone: {bare:.1f} s", ours, 5, "s")
