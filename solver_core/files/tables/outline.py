"""Outlines: tables that write a label once for a group of rows, as pivot tables and merged cells do.

::

    route  stop  boardings
    7      A     10
           B     20          <- also route 7

An empty cell can also mean "all routes", or be a slip. So labels are filled in only if they were left out by rule.
"""

from collections.abc import Sequence

import pandas as pd

from solver_core.errors import listing
from solver_core.notices import Notice

Level = Sequence[str]
"""The columns that name one thing, such as a stop's id and its name."""


def filled_down(table: pd.DataFrame, levels: Sequence[Level], notes: list[Notice]) -> pd.DataFrame:
    """The table of text with each group's label on all of its rows. A table that is no outline stays as it is."""
    headers = list(table)
    used_levels = [list(level) for level in levels if (table[list(level)] != "").any(axis=None)]
    used_levels.sort(key=lambda level: min(headers.index(name) for name in level))

    gaps = _gaps(table, used_levels)
    outer_levels = [level for place, level in enumerate(used_levels) if gaps[place].any()]
    if not outer_levels or gaps[0].iloc[0]:  # a gap in the first row has nothing above it to repeat
        return table

    filled = table.copy()
    for place, level in enumerate(outer_levels):
        filled[level] = table[level].mask(gaps[place], axis=0).ffill()
    columns = [name for level in outer_levels for name in level]
    starts_group = ~gaps[len(outer_levels) - 1]
    if not _is_outline(filled[columns], starts_group):
        return table

    source = table.attrs["source"]
    text = f"{source}: empty cells under {listing(map(repr, columns))} repeat the one above, as in a pivot table."
    notes.append(Notice(text, "labels_filled_down", file=source, columns=columns))
    return filled


def _gaps(table: pd.DataFrame, levels: list[list[str]]) -> pd.DataFrame:
    """For each row and each level by its position, whether it is empty and lies left of the row's first label."""
    empty = pd.DataFrame({place: (table[level] == "").all(axis=1) for place, level in enumerate(levels)}, dtype=bool)
    empty_from_the_left = empty.cummin(axis=1)
    has_no_label = empty.all(axis=1)
    return empty_from_the_left.mask(has_no_label, False, axis=0)


def _is_outline(labels: pd.DataFrame, written: pd.Series) -> bool:
    """Whether labels were left out by rule, and not by accident. `written` marks the rows that had their own.

    Two groups at least must have gaps, and no label may be written on two rows running. Then either most rows lack
    their label, or no label is written twice.
    """
    next_is_gap = ~written.shift(-1, fill_value=True)
    groups_with_gaps = (written & next_is_gap).sum()
    repeats_row_above = written & written.shift(fill_value=False) & (labels == labels.shift()).all(axis=1)
    if groups_with_gaps < 2 or repeats_row_above.any():
        return False
    return bool(written.mean() < 0.5 or not labels[written].duplicated().any())
