"""What every reader of demand returns."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, Integers

ENDS = ["origin", "destination"]


class Trips(NamedTuple):
    """A table of origin, destination and trips, and what its file was taken to be."""

    table: pd.DataFrame
    layout: str  # in words, as in "a long table"
    captions: tuple[str, ...] | None  # titles that may say what time the trips cover; None if the header settles it


def from_cells(
    labels: tuple[list[str], list[str]], cells: tuple[Integers, Integers], trips: Floats, rows: str, source: str
) -> pd.DataFrame:
    """A long table from the filled cells of a matrix.

    Args:
        labels: The matrix's labels, of its rows and of its columns.
        cells: The row and the column of each filled cell.
        trips: What each holds.
        rows: What the matrix's rows are: "origins" or "destinations".
        source: What messages call the file.
    """
    row_labels, column_labels = labels
    row_of_cell, column_of_cell = cells
    by_row = pd.array(row_labels, dtype="str").take(np.asarray(row_of_cell))
    by_column = pd.array(column_labels, dtype="str").take(np.asarray(column_of_cell))
    origin = by_column if rows == "destinations" else by_row
    destination = by_row if rows == "destinations" else by_column
    table = pd.DataFrame({"origin": origin, "destination": destination, "trips": trips})
    table.attrs["source"] = source
    return table
