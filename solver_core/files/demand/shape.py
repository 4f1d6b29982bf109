"""Knowing a long table by its shape: two columns of stops and one of numbers, under any header or none.

Numeric ids can look like trips, and trips like ids. So the columns are accepted only if no other reading fits as well.
"""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core.arrays import Texts
from solver_core.errors import InputError, listing
from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, WIDE, Grid
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.numbers import are_numbers
from solver_core.notices import Notice

SAMPLE_ROWS = 20_000
CELLS_OF_A_PAIR = 3  # an origin, a destination and trips
_ORIGIN_WORDS = r"from|ori[gj]|quell|source|start|entry|board|d[eé]part|herkomst|\b(?:von|van|de|da|o|i)\b"
_DESTINATION_WORDS = (
    r"(?<![^\W_])to(?!t)|dest|ziel|target|exit|alight|arriv|bestemming|\b(?:end|nach|naar|vers|para|a|d|j)\b"
)


@dataclass(frozen=True)
class Shape:
    """Where a long table's rows begin, and which of its columns hold stops. All are positions in the grid."""

    first: int
    headed: bool  # whether the row before the first is a header
    columns: tuple[int, ...]  # two, or more if trips look like stops


def find_shape(grid: Grid, stops: KnownIds) -> Shape | None:
    """The grid's shape as a long table, or None if it has no two columns that are mostly stops."""
    cells = grid.cells.iloc[:, :WIDE]
    top = cells.head(HEADER_SEARCH_ROWS).to_numpy()
    first = _first_row_of_data(top, stops)
    if first is None:
        return None

    body = _full_rows(cells.iloc[first : first + SAMPLE_ROWS])
    stop_columns = tuple(column for column in body if stops.share(body[column]) > 0.5)
    if len(stop_columns) < 2:
        return None
    headed = first > 0 and int((top[first - 1] != "").sum()) >= 2
    return Shape(first, headed, stop_columns)


def is_bare_matrix(grid: Grid, stops: KnownIds) -> bool:
    """Whether the grid is a square of numbers that lacks its labels on one side or both."""
    cells = grid.cells[(grid.cells != "").sum(axis=1) > 1]
    size = min(cells.shape)
    if size < 3 or max(cells.shape) > size + 1:
        return False
    square = cells.to_numpy()[-size:, -size:]
    texts = pd.Series(square.ravel(), dtype="str")
    if not (are_numbers(texts) | (texts == "")).all():
        return False

    if all(re.fullmatch(r"[0.,-]*", text) for text in square.diagonal()):  # nobody travels from a stop to itself
        return True
    could_be_three_pairs = size == CELLS_OF_A_PAIR and len(stops.ids) != size
    return cells.shape == (size, size) and not could_be_three_pairs


def trip_ends(grid: Grid, shape: Shape, stops: KnownIds, notes: list[Notice]) -> tuple[int, int]:
    """The columns of origins and of destinations: by words in their headers, or else the first two that hold stops.

    Raises:
        InputError: If other columns would fit as well.
    """
    if shape.headed:
        headings = grid.cells.iloc[shape.first - 1]
        by_words = _ends_by_words(headings, shape.columns)
        if by_words:
            return by_words
        if len(shape.columns) == 2:
            heading = headings[shape.columns[0]]
            text = (
                f"{grid.source}: '{heading}' was taken for the origins because it comes first. "
                "To be sure of the direction, head the columns origin and destination."
            )
            notes.append(Notice(text, "origins_guessed", file=grid.source, column=heading))

    if _first_two_are_the_ends(_full_rows(grid.cells.iloc[shape.first :]), shape.columns, stops):
        return shape.columns[0], shape.columns[1]
    raise InputError(
        f"{grid.source}, row {grid.cells.index[shape.first]}: columns "
        f"{listing(grid.column_number(column) for column in shape.columns)} could each hold stops or trips, and no "
        "header says which. Head the columns origin, destination and trips."
    )


def _full_rows(cells: pd.DataFrame) -> pd.DataFrame:
    """The rows with enough cells to be a pair's, which leaves out titles and remarks."""
    return cells[(cells != "").sum(axis=1) >= CELLS_OF_A_PAIR]


def _first_row_of_data(top: Texts, stops: KnownIds) -> int | None:
    """Where the pairs begin among a grid's `top` rows, or None if no row has two stops and a number."""
    is_number = are_numbers(pd.Series(top.ravel(), dtype="str")).to_numpy().reshape(top.shape)
    is_full = ((top != "").sum(axis=1) >= CELLS_OF_A_PAIR) & is_number.any(axis=1)
    has_two_stops = [sum(text in stops for text in texts) >= 2 for texts in top]
    first = next((row for row in range(len(top)) if is_full[row] and has_two_stops[row]), None)
    if first is None:
        return None

    def is_header(row: int) -> bool:
        """Whether two of its cells are words, and no stops, above columns of numbers."""
        numbers_below = is_number[row + 1 :][is_full[row + 1 :]]
        is_word = ~is_number[row] & np.array([bool(text) and text not in stops for text in top[row]])
        return len(numbers_below) > 0 and int((is_word & numbers_below.all(axis=0)).sum()) >= 2

    if is_header(first):
        first += 1
    while first > 0 and (is_full[first - 1] or has_two_stops[first - 1]) and not is_header(first - 1):
        first -= 1  # to take in a row that names unknown stops, or lacks its trips
    return first


def _ends_by_words(headings: pd.Series, columns: tuple[int, ...]) -> tuple[int, int] | None:
    """The columns of origins and destinations, if just one heading speaks of each, in any of several languages."""
    origins = []
    destinations = []
    for column in columns:
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", headings[column]).lower()
        says_origin = re.search(_ORIGIN_WORDS, words)
        says_destination = re.search(_DESTINATION_WORDS, words)
        if says_origin and not says_destination:
            origins.append(column)
        elif says_destination and not says_origin:
            destinations.append(column)
    if len(origins) == 1 and len(destinations) == 1:
        return origins[0], destinations[0]
    return None


def _first_two_are_the_ends(body: pd.DataFrame, stop_columns: tuple[int, ...], stops: KnownIds) -> bool:
    """Whether the cells leave no doubt that the first two of `stop_columns` hold the stops, and another the trips."""
    first, second, *rivals = stop_columns
    share_of_stops = {column: stops.share(body[column]) for column in stop_columns}
    lesser_share = min(share_of_stops[first], share_of_stops[second])
    data_columns = [column for column in body if column in stop_columns or are_numbers(body[column]).mean() > 0.5]

    if not rivals:
        has_figures = len(data_columns) > 2
        in_usual_order = data_columns[:2] == [first, second]  # stops come first, and figures after
        return has_figures and (in_usual_order or lesser_share > 0.9)
    if len(rivals) > 1 or len(data_columns) != 3:
        return False

    # The trips are the first column or the last. Without the true trips, no row repeats another, as pairs come once.
    last = rivals[0]
    trips_may_be_last = not body.drop(columns=last).duplicated().any()
    trips_may_be_first = not body.drop(columns=first).duplicated().any()
    if trips_may_be_last != trips_may_be_first:
        return trips_may_be_last
    return lesser_share == 1 and share_of_stops[last] < 1
