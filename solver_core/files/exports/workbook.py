"""Tables as the sheets of one xlsx workbook, in which text is never taken for a formula."""

import io
import math
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

NARROWEST = 12  # a column's width, in characters
WIDEST = 70
LONGEST_TEXT = 32_767  # that a cell holds
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def workbook(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A sheet for each table, by its title. Numbers stay numbers, and one that is NaN or infinite is left blank."""
    import openpyxl  # slow to import, and seldom needed
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook()
    book.remove(book.active)
    wrapped = Alignment(wrap_text=True, vertical="top")
    for title, table in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column, (heading, values) in enumerate(table.items(), start=1):
            longest = max((len(value) for value in values if isinstance(value, str)), default=0)
            width = max(longest, len(str(heading)) // 2, NARROWEST)
            sheet.column_dimensions[get_column_letter(column)].width = min(width, WIDEST) + 2
            for row, value in enumerate([heading, *values], start=1):
                cell = sheet.cell(row, column)
                _fill(cell, value)
                if row == 1 or longest > WIDEST:
                    cell.alignment = wrapped
            sheet.cell(1, column).font = Font(bold=True)

    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _fill(cell: Any, value: object) -> None:
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("\ufffd", value)[:LONGEST_TEXT]
        cell.data_type = "s"  # or openpyxl would make a formula of "=1+1", and an error of "#N/A"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it is still text after somebody edits it
    elif isinstance(value, float):
        if math.isfinite(value):
            cell.value = value
            cell.number_format = "#,##0" if abs(value) >= 100 or value.is_integer() else "0.00"
    elif not pd.isna(value):
        cell.value = value
