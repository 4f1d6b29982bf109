"""One table of places as text, whatever kind of file it came from."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from solver_core import limits
from solver_core.files.tables.numbers import are_numbers
from solver_core.notices import Notice

MISSING = r"(?i)[-−][2-9]{4,}(\.0*)?|-999|\*+|\(x\)|[-–—.]+|n|#?n/?a|#div/0!|nan|null|none"
"""What stands for a missing value: the US census's −666666666 and its kin, its marks, and those of other programs."""


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet of a workbook, a CSV file or a layer of a GIS file.

    Attributes:
        source: What messages call it.
        cells: Text under the file's own headers, indexed by the number of the row or feature.
        delimiter: What parted the cells, which hints at the decimal mark.
        labels: By header, what a second header row says.
        shapes: Of a GIS file, each row's Shapely geometry or None.
        projection: That of the shapes, if the file states one.
        notes: What was guessed or skipped in opening it.
    """

    source: str
    cells: pd.DataFrame
    delimiter: str = ","
    labels: dict[str, str] = field(default_factory=dict)
    shapes: Any = None
    projection: str | None = None
    notes: tuple[Notice, ...] = ()


def is_missing(texts: pd.Series) -> pd.Series:
    """Which cells hold a code for a missing value. A blank is none."""
    return texts.str.fullmatch(MISSING)


def figures_in(texts: pd.Series) -> pd.Series:
    """The cells that are neither blank nor missing, without any per cent sign."""
    return texts[(texts != "") & ~is_missing(texts)].str.rstrip("% \u00a0")


def is_numeric(texts: pd.Series) -> bool:
    """Whether there are figures, and all are numbers."""
    figures = figures_in(texts)
    return bool(len(figures) and are_numbers(figures).all())


def check_count(count: int, source: str) -> None:
    """Raise LimitError for too many places."""
    limits.check(f"places in {source}", count, limits.PLACES, "Use larger areas, or only those near the network.")
