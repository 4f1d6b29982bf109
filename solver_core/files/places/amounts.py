"""The residents, jobs and other numbers of one table."""

from collections.abc import Mapping

import pandas as pd

from solver_core import limits
from solver_core.errors import listing
from solver_core.files.places.roles import NUMBERS
from solver_core.files.places.sheet import Sheet, is_missing
from solver_core.files.tables.numbers import parse_numbers
from solver_core.notices import Notice
from solver_core.scenario.schema import reject

WHOLE = {"share": 1.0, "percent": 100.0}  # what stands for all residents
MOST_NAMED = 4  # columns in one warning


def read_amounts(sheet: Sheet, rows: pd.Index, roles: Mapping[str, str], notes: list[Notice]) -> pd.DataFrame:
    """The columns of numbers in these rows, by header. A percentage becomes a share of 1, and what is missing NaN.

    Raises:
        InputError: For a cell that is no number, or is out of range.
    """
    cells = sheet.cells.loc[rows, [header for header, role in roles.items() if role in NUMBERS]]
    texts = cells.copy()
    blanks = {}
    coded = {}
    codes: list[str] = []
    for header in cells:
        missing = is_missing(cells[header])
        blanks[header] = int((cells[header] == "").sum())
        coded[header] = int(missing.sum())
        codes += cells[header][missing].unique().tolist()
        texts[header] = cells[header].mask(missing, "")
        if roles[header] == "percent":
            texts[header] = texts[header].str.rstrip("% \u00a0")

    _report(sheet.source, "blanks", blanks, "blank_cells", notes)
    _report(
        sheet.source, f"codes for a missing value ({listing(dict.fromkeys(codes), 3)})", coded, "missing_codes", notes
    )
    for header, stand_in in _decimal_marks(sheet, roles).items():
        texts[header] = stand_in
    amounts = parse_numbers(texts, sheet.delimiter)[list(cells)]
    for header in amounts:
        _check_range(cells, amounts[header], roles[header])
        amounts[header] /= WHOLE.get(roles[header], 1.0)
    return amounts


def _decimal_marks(sheet: Sheet, roles: Mapping[str, str]) -> dict[str, str]:
    """A stand-in for each coordinate that proves its decimal mark, by which 1.200 residents can then be read."""
    marks = {}
    for header, role in roles.items():
        if role in ("lon", "lat"):
            has_commas = sheet.cells[header].str.fullmatch(r"[^.,]*,[^.,]*").any()
            marks[header] = "0,5" if has_commas else "0.5" if sheet.cells[header].str.contains(r"\.").any() else ""
    return marks


def _check_range(cells: pd.DataFrame, values: pd.Series, role: str) -> None:
    header = values.name
    most = WHOLE.get(role, limits.NUMBER)
    remedy = "Say whether it is a number, a share or a percentage." if role in WHOLE else "Correct or clear it."
    is_bad = (values < 0) | (values > most)
    reject(cells, is_bad, lambda row: f"{header} must be from 0 to {most:,.0f}, not {row[header]}. {remedy}")


def _report(source: str, what: str, counts: Mapping[str, int], kind: str, notes: list[Notice]) -> None:
    found = {header: count for header, count in counts.items() if count}
    if found:
        where = listing((f"{count:,} in {header}" for header, count in found.items()), MOST_NAMED)
        notes.append(Notice(f"{source} has {what}: {where}. They count as 0.", kind, file=source, columns=found))
