"""A small program that turns a workbook into the text of its filled cells.

It takes the arguments of `read`, and writes a pickle of the `Outcome` on standard output. `process` runs it, and says
why it is a program of its own. It imports nothing of `solver_core`, so that it starts in a few hundredths of a second.
"""

import datetime
import gc
import pickle
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, compress

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

Cells = tuple[Sequence[int], Sequence[int], Sequence[int], list[str]]
"""A sheet as (rows, columns, codes, texts).

The first three have an entry for each filled cell: its row (from 1), its column (from 0), and where its text is in
`texts`. That has each different value once.
"""
Outcome = dict[str, Cells] | str
"""The visible sheets by name, or one of the refusals below."""

LOCKED = "locked"  # the refusals
TOO_LARGE = "too large"
DENSE = "dense"  # the layouts, which say whether calamine or openpyxl reads
SPARSE = "sparse"
MOST_BYTES = 6 * 1024**3  # of memory
MOST_AREA = 3  # times the limit on filled cells: the rectangle around them, which is made whole in memory
_DAY_ZERO = datetime.datetime(1899, 12, 31)
_DAY_TWO = datetime.datetime(1900, 1, 2)


class _Codes(dict[object, int]):
    """Numbers values as they are first looked up, so that each is made text only once. An empty cell is 0."""

    def __init__(self) -> None:
        super().__init__({"": 0})

    def __missing__(self, value: object) -> int:
        code = len(self)
        self[value] = code
        return code


def read(path: str, layout: str, most_cells: int) -> Outcome:
    """The workbook's cells, or why it is refused. `layout` is DENSE or SPARSE. A damaged one raises anything at all."""
    if layout == SPARSE:
        return dict(_sparse_sheets(path))
    try:
        return _dense_sheets(path, most_cells)
    except PasswordError:
        return LOCKED
    except CalamineError as error:
        if "limit exceeded" in str(error).lower():  # calamine's own limit, which has no class of error
            return TOO_LARGE
        raise


def _dense_sheets(path: str, most_cells: int) -> Outcome:
    """A workbook's visible sheets, read by calamine, or TOO_LARGE."""
    sheets = {}
    filled = 0
    book = CalamineWorkbook.from_path(path)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = book.get_sheet_by_name(about.name)
        if sheet.height * sheet.width > MOST_AREA * most_cells:
            return TOO_LARGE
        rows, columns, codes, texts = _dense_cells(sheet)
        filled += len(codes)
        if filled > most_cells:
            return TOO_LARGE
        sheets[about.name] = rows, columns, codes, texts
    return sheets


def _dense_cells(sheet: CalamineSheet) -> Cells:
    """The filled cells of the rectangle that calamine gives."""
    top, left = sheet.start or (0, 0)
    values_row_by_row = list(chain.from_iterable(sheet.to_python()))
    codes, texts = _coded(values_row_by_row)

    # The row and the column of every cell, in that same order. Repeating arrays is far quicker than a loop over cells.
    rows = array("i")
    for row in range(top + 1, top + 1 + sheet.height):
        rows += array("i", [row]) * sheet.width
    columns = array("i", range(left, left + sheet.width)) * sheet.height

    if 0 in codes:  # drop the empty cells
        rows = array("i", compress(rows, codes))
        columns = array("i", compress(columns, codes))
        codes = list(filter(None, codes))
    return rows, columns, array("i", codes), texts


def _sparse_sheets(path: str) -> Iterator[tuple[str, Cells]]:
    """An xlsx workbook's sheets, read a row at a time by openpyxl.

    calamine makes the whole rectangle around a sheet's cells, so a stray note in the last column would cost gigabytes
    or a refusal. openpyxl is several times slower, but keeps only what is there.
    """
    import openpyxl  # slow to import, and seldom needed

    for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True).worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # the size that a file states may be wrong
        rows = []
        columns = []
        values = []
        for row, row_values in enumerate(sheet.iter_rows(values_only=True), 1):
            for column, value in enumerate(row_values):
                if value is not None:
                    rows.append(row)
                    columns.append(column)
                    values.append(value)
        codes, texts = _coded(values)
        yield sheet.title, (rows, columns, codes, texts)


def _coded(values: Sequence[object]) -> tuple[list[int], list[str]]:
    """A code for each value, and the text of each code."""
    if bool in set(map(type, values)):  # as keys of a dict, True and 1 would share a code
        values = [str(value) if isinstance(value, bool) else value for value in values]
    known = _Codes()
    codes = list(map(known.__getitem__, values))
    return codes, list(map(as_typed, known))


def as_typed(value: object) -> str:
    """A cell's value as a person would type it.

    >>> [as_typed(each) for each in (7.0, 2.5, datetime.datetime(2025, 4, 1), datetime.time(7, 30))]
    ['7', '2.5', '2025-04-01', '07:30']
    """
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime):
        return _moment(value)
    if isinstance(value, datetime.date):
        return _moment(datetime.datetime.combine(value, datetime.time()))
    if isinstance(value, datetime.time):
        return _moment(datetime.datetime.combine(_DAY_ZERO, value))
    if isinstance(value, datetime.timedelta):
        return _clock(value)
    return str(value).strip()


def _moment(moment: datetime.datetime) -> str:
    """A date, a time of day or both. Spreadsheets keep 25:30, a time after midnight, as 01:30 on their first day."""
    if _DAY_ZERO <= moment < _DAY_TWO:
        return _clock(moment - _DAY_ZERO)
    if moment.microsecond:  # round to the second
        moment = (moment + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
    text = moment.isoformat(" ")
    return text.removesuffix(" 00:00:00").removesuffix(":00")  # no time at midnight, and no seconds if there are none


def _clock(span: datetime.timedelta) -> str:
    """Hours and minutes, with seconds only if there are any."""
    sign = "-" if span.days < 0 else ""
    minutes, seconds = divmod(round(abs(span.total_seconds())), 60)
    hours, minutes = divmod(minutes, 60)
    return f"{sign}{hours:02}:{minutes:02}:{seconds:02}".removesuffix(":00")


def _limit_resources() -> None:
    """Where the system allows, end at MOST_BYTES rather than take the machine's memory, and leave no core file."""
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))


if __name__ == "__main__":
    _limit_resources()
    gc.disable()  # nothing here makes a cycle worth looking for
    outcome = read(path=sys.argv[1], layout=sys.argv[2], most_cells=int(sys.argv[3]))
    pickle.dump(outcome, sys.stdout.buffer)
