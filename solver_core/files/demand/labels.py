"""Knowing a matrix by its labels: stops along the top and down the side, round a corner that is not data.

Each cell near the grid's top left is tried as the *corner*. The cells to its right are then the *heads*, and those
below it the *side*.
"""

import re
from dataclasses import dataclass

from solver_core.files.demand.shape import Shape
from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, Grid
from solver_core.files.tables.ids import KnownIds

SIDE_COLUMNS = 4  # among which the labels are looked for
AXIS = (  # a word that says what a matrix's rows are
    r"(?i)\W*(?:(?P<origins>origins?|from|entry|entries|o|origen|origine|origem|von|quelle|van)"
    r"|destinations?|dest|to|exits?|d|destino|nach|ziel|naar)([ _](station|stop|zone|id)s?)?\W*"
)
_CORNER = r"(?i).*[\\/|↓→].*|od|o-d|(stop|zone|station|taz)s?([ _]?id)?|id|trips"  # what else people write there


@dataclass(frozen=True)
class Labels:
    """The header's row and the labels' column, as positions in the grid."""

    row: int
    column: int
    shifted: bool = False  # the header was written without its corner cell, as R does


def find_labels(grid: Grid, stops: KnownIds, shape: Shape | None) -> Labels | None:
    """Where the labels of a matrix are, or None. If the grid also has a long table's `shape`, more proof is needed.

    Of several corners that would do, the highest is taken, and then the one that fits best.
    """
    could_be_long = shape is not None
    least_shifted_size = 3 if could_be_long else 2  # a header of two stops may be a pair with no trips
    top = grid.cells.iloc[: min(HEADER_SEARCH_ROWS, len(grid.cells) - 1)].to_numpy()

    fits: dict[Labels, float] = {}
    for column in range(min(SIDE_COLUMNS, grid.cells.shape[1] - 1)):
        whole_column = grid.cells.iloc[:, column].tolist()
        for row, texts in enumerate(top):
            corner = texts[column]
            heads = [text for text in texts[column + 1 :] if text]
            side = list(dict.fromkeys(text for text in whole_column[row + 1 :] if text))

            row_repeats_side = column == 0 and [corner, *heads] == side and len(side) >= least_shifted_size
            if row_repeats_side and _is_one_cell_short(grid, row):
                return Labels(row, column, shifted=True)
            if corner in stops:
                break  # the data have begun
            fit = _fit(corner, heads, side, stops, could_be_long)
            if fit is not None:
                fits[Labels(row, column)] = fit
                break
    return min(fits, key=lambda labels: (labels.row, -fits[labels]), default=None)


def _is_one_cell_short(grid: Grid, row: int) -> bool:
    """Whether the grid's last column is empty in this row, and filled in some row below."""
    last_column = grid.cells.iloc[:, -1]
    return not last_column.iloc[row] and bool((last_column.iloc[row + 1 :] != "").any())


def _fit(corner: str, heads: list[str], side: list[str], stops: KnownIds, could_be_long: bool) -> float | None:
    """How well a row and a column serve as a matrix's labels, from 0 to 2, or None if they do not.

    A text counts as an id if it is a stop, or is both a head and on the side.
    """
    distinct_heads = list(dict.fromkeys(heads))
    shared = set(heads) & set(side)
    ids_in_heads = {text for text in heads if text in shared or text in stops}
    ids_on_side = sum(text in shared or text in stops for text in side)
    most_heads_are_ids = 2 * len(ids_in_heads) > len(distinct_heads)
    if len(ids_in_heads) < 2 or not most_heads_are_ids or ids_on_side == 0:
        return None

    side_repeats_heads = side[: len(distinct_heads)] == distinct_heads
    if re.fullmatch(r"[0-9.,]+", corner):
        # A number in the corner is more likely data, so the rest must be just right.
        is_square = side_repeats_heads and len(side) == len(heads)
        may_be_a_pair = could_be_long and len(heads) < 3 and corner != "0"
        if not is_square or may_be_a_pair:
            return None
    elif could_be_long and not side_repeats_heads and len(shared) < 3 and corner:
        # Little speaks for a matrix but its corner, which must not look like the start of a long table's header.
        is_usual_corner = re.fullmatch(AXIS, corner) or re.fullmatch(_CORNER, corner)
        next_names_a_column = heads[0] not in ids_in_heads and not re.fullmatch(r"[0-9.]+", heads[0])
        if not is_usual_corner or next_names_a_column:
            return None
    return len(shared) / len(distinct_heads) + ids_on_side / len(side)
