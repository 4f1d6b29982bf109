"""What was typed into a table, as a patch: small enough to keep as a draft after every cell, and JSON can hold it."""

import hashlib
from difflib import SequenceMatcher
from typing import Any

import pandas as pd

Row = tuple[Any, ...]
Patch = list[tuple[int, int, list[Row]]]
"""In order: where a run of the original's rows starts and stops, and the rows that take its place."""


def digest(table: pd.DataFrame) -> str:
    """A short text that is the same for the same columns and rows. A patch fits only the table that it was made on."""
    found = hashlib.sha256(repr(list(table.columns)).encode())
    found.update(pd.util.hash_pandas_object(table, index=False).to_numpy().tobytes())
    return found.hexdigest()[:16]


def patch_between(original: pd.DataFrame, edited: pd.DataFrame) -> Patch:
    """The difference between two tables, row by row. It is empty if they hold the same."""
    if edited.equals(original):
        return []
    old_rows = _rows(original)
    new_rows = _rows(edited)
    patch = []
    for kind, start, stop, new_start, new_stop in SequenceMatcher(None, old_rows, new_rows).get_opcodes():
        if kind != "equal":
            patch.append((start, stop, new_rows[new_start:new_stop]))
    return patch


def patched(original: pd.DataFrame, patch: Patch) -> pd.DataFrame:
    """The table that `patch` was made from."""
    if not patch:
        return original
    rows = _rows(original)
    for start, stop, new_rows in reversed(patch):  # from the end, so that the earlier positions still hold
        rows[start:stop] = new_rows

    table = pd.DataFrame(rows, columns=original.columns, dtype=object)
    for column, kind in original.dtypes.items():
        holds_no_gaps = pd.api.types.is_integer_dtype(kind) or pd.api.types.is_bool_dtype(kind)
        has_gaps = table[column].isna().any()
        table[column] = table[column].astype(float if holds_no_gaps and has_gaps else kind)
    return table


def _rows(table: pd.DataFrame) -> list[Row]:
    """The rows as plain values, with None for an empty cell: NaN would not equal itself."""
    values = table.astype(object).where(table.notna(), None)
    return [tuple(row) for row in values.to_numpy().tolist()]
