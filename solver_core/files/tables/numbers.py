"""Numbers as people and spreadsheets write them: 1234.5, 1,234.5, 1.234,5 and 1 234,5.

Each cell is tried twice, with a point as the decimal mark and with a comma. Most read only one way, or the same both
ways. Those that read two ways, such as 1,234, follow the others.
"""

from typing import NamedTuple

import pandas as pd

from solver_core.scenario.schema import reject

_PLAIN = r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?"
_PLAIN_OR_EMPTY = f"(?:{_PLAIN})?"
_POINT = rf"{_PLAIN}|[+-]?[1-9][0-9]{{0,2}}(,[0-9]{{2,3}})*,[0-9]{{3}}(\.[0-9]*)?"
_COMMA = r"[+-]?([0-9]+,?[0-9]*|,[0-9]+)([eE][+-]?[0-9]+)?|[+-]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?"
_SPACED = "[+-]?[0-9]{1,3}([ \u00a0\u202f\u2009'’][0-9]{3})+([.,][0-9]*)?"
_FULL_WIDTH_DIGIT = "[０-９]"
_ALWAYS_SMALL = ("lon", "lat")  # never in the thousands
_DASHES = ("-", "–", "—")


class _Readings(NamedTuple):
    """A column's tidied texts, and which of them are numbers under each decimal mark."""

    texts: pd.Series
    with_point: pd.Series
    with_comma: pd.Series

    def proven_marks(self) -> set[str]:
        """The decimal marks that some cell needs, because it is no number under the other."""
        marks = set()
        if (self.with_point & ~self.with_comma).any():
            marks.add(".")
        if (self.with_comma & ~self.with_point).any():
            marks.add(",")
        return marks


def parse_numbers(cells: pd.DataFrame, delimiter: str) -> pd.DataFrame:
    """Floats from columns of text: NaN for an empty cell, and 0 for a dash.

    "1,234" and "1.234" follow the other numbers in their column, then those in the file, and then its `delimiter`.

    Raises:
        InputError: For a cell that is no number, or that could still be read two ways.
    """
    if delimiter == "," and all(cells[name].str.fullmatch(_PLAIN_OR_EMPTY).all() for name in cells):
        return cells.mask(cells == "", "nan").astype(float)  # most files, which need none of the work below

    readings = {name: _readings(cells[name]) for name in cells}
    marks_of_column = {name: reading.proven_marks() for name, reading in readings.items()}
    marks_of_file = set[str]().union(*marks_of_column.values())

    numbers = {}
    for name, reading in readings.items():
        marks = _likely_marks(name, reading.texts, marks_of_column[name] or marks_of_file, delimiter)
        numbers[name] = _parse_column(cells, name, reading, marks)
    return pd.DataFrame(numbers, index=cells.index)


def are_numbers(cells: pd.Series) -> pd.Series:
    """Which cells read as a number in some way. A formula that was never calculated counts as one."""
    codes, distinct = pd.factorize(cells)
    reading = _readings(pd.Series(distinct, dtype="str"))
    is_number = reading.with_point | reading.with_comma | reading.texts.str.startswith("=")
    return pd.Series(is_number.to_numpy(bool)[codes], cells.index)


def not_a_number(name: str, text: str) -> str:
    """Why the `text` in the cell or column called `name` was refused."""
    if text.startswith("="):
        return (
            f"{name} is a formula with no stored value ('{text}'). "
            "Open the file in a spreadsheet, let it calculate, and save it again."
        )
    return f"{name} must be a number, not '{text}'."


def _readings(cells: pd.Series) -> _Readings:
    texts = cells.mask(cells.isin(_DASHES), "0").str.replace("−", "-").str.lstrip("'")
    if texts.str.contains(_FULL_WIDTH_DIGIT).any():
        texts = texts.str.normalize("NFKC")
    without_spaces = texts.str.replace("[^0-9.,+-]", "", regex=True)
    texts = texts.mask(texts.str.fullmatch(_SPACED), without_spaces)
    return _Readings(texts, texts.str.fullmatch(f"(?:{_POINT})"), texts.str.fullmatch(f"(?:{_COMMA})"))


def _likely_marks(name: str, texts: pd.Series, proven: set[str], delimiter: str) -> set[str]:
    """The decimal mark of a column, given those that cells have `proven`. With none or both, it stays in doubt."""
    if name in _ALWAYS_SMALL:
        return {","} if texts.str.contains(",").any() else {"."}
    if proven:
        return proven
    if delimiter == ",":
        return {"."}
    if delimiter == ";" or texts.str.contains(",").any():  # semicolons suggest a country of decimal commas
        return set()
    return {"."}


def _parse_column(cells: pd.DataFrame, name: str, reading: _Readings, marks: set[str]) -> pd.Series:
    """The column `name` of `cells` as floats. Cells that read both ways take the one decimal mark in `marks`."""
    texts, with_point, with_comma = reading
    reject(cells, (texts != "") & ~with_point & ~with_comma, lambda row: not_a_number(name, row[name]))
    if len(marks) != 1:
        reject(
            cells,
            with_point & with_comma & texts.str.contains("[.,]"),
            lambda row: (
                f"{name} '{row[name]}' could have decimals or thousands. "
                "Write it without a thousands separator, or add a fourth decimal."
            ),
        )

    takes_comma = with_comma if marks == {","} else with_comma & ~with_point
    read_with_point = texts.str.replace(",", "")
    read_with_comma = texts.str.replace(".", "").str.replace(",", ".")
    plain = read_with_point.mask(takes_comma, read_with_comma)
    return plain.mask(plain == "", "nan").astype(float)
