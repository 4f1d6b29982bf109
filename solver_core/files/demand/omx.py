"""Open Matrix (OMX) files: HDF5, with matrices under /data and the labels of their rows and columns under /lookup.

A matrix's attribute NA is the value that marks a missing cell. A lookup's attribute DIM says that it labels only rows
(0) or only columns (1); without it, a lookup labels whichever it is as long as.
"""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import product
from typing import Any

import numpy as np

from solver_core import limits
from solver_core.arrays import Floats, Integers
from solver_core.errors import InputError, listing, unknown
from solver_core.files.demand.trips import Trips, from_cells
from solver_core.files.tables.selection import one_of
from solver_core.notices import Notice

BLOCK_CELLS = 4_000_000
_MARK = b"\x89HDF"
_AXES = ("rows", "columns")
_AXIS_NAMES = (
    ("o", "orig", "origin", "origins", "from", "rows"),
    ("d", "dest", "destination", "destinations", "to", "cols", "columns"),
)


def is_omx(data: bytes) -> bool:
    """Whether the bytes are HDF5, whose mark is at the start or after a user's block of 512, 1,024, … bytes."""
    offsets = [0, *(512 * 2**power for power in range(22))]
    return any(data.startswith(_MARK, offset) for offset in offsets)


def read_omx(
    data: bytes, source: str, matrix: str | None, lookup: str | None, rows: str | None, notes: list[Notice]
) -> Trips:
    """The trips in one matrix. `lookup` is a name, or the rows' and the columns' with a comma between.

    Raises ChoiceNeeded if several matrices or lookups would do, and InputError for a cell that is no number of trips.
    """
    with _opened(data, source) as file:
        matrices = _arrays(file, "data", 2)
        name = one_of("matrix", list(matrices), matrix, source, "matrix")
        node = matrices[name]
        limits.check(f"cells in {source}", node.size, limits.CELLS, "Group the zones.")
        limits.check(f"zones in {source}", max(node.shape), limits.PAIRS, "Group the zones.")
        lookups = _arrays(file, "lookup", 1)
        row_lookup, column_lookup = _choose_lookups(lookups, node.shape, lookup, source, notes)
        row_ids = _labels(lookups[row_lookup]) if row_lookup else _numbered(node.shape[0])
        column_ids = _labels(lookups[column_lookup]) if column_lookup else _numbered(node.shape[1])
        cells, trips = _filled_cells(node, (row_ids, column_ids), source, notes)

    labels = _how_labelled(row_lookup)
    if column_lookup != row_lookup:
        labels = f"rows {labels} and columns {_how_labelled(column_lookup)}"
    rows = rows or "origins"
    layout = f"the {len(row_ids):,} × {len(column_ids):,} OMX matrix '{name}', {labels}, with {rows} as rows"
    return Trips(from_cells((row_ids, column_ids), cells, trips, rows, source), layout, (name,))


@contextmanager
def _opened(data: bytes, source: str) -> Iterator[Any]:
    """The HDF5 file. Whatever goes wrong while it is open, as damage can show at any read, becomes an InputError."""
    import h5py  # slow to import

    try:
        with h5py.File(io.BytesIO(data), "r") as file:
            yield file
    except InputError:
        raise
    except (RuntimeError, LookupError, OSError, ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{source} is not a readable OMX file. Export it again.") from error


def _arrays(file: Any, group: str, dimensions: int) -> dict[str, Any]:
    """A group's arrays by name, less any whose values are kept in another file."""
    import h5py

    def members(parent: Any) -> dict[str, Any]:
        return {name: parent[name] for name in parent if isinstance(parent.get(name, getlink=True), h5py.HardLink)}

    parent = members(file).get(group, {})
    return {
        name: node
        for name, node in members(parent).items()
        if isinstance(node, h5py.Dataset) and node.ndim == dimensions and not node.external and not node.is_virtual
    }


def _attribute(node: Any, name: str) -> float | None:
    """A numeric attribute. Writers differ in its case, and in whether it is a number, an array or text."""
    for key in node.attrs:
        if key.upper() == name:
            try:
                return float(np.ravel(node.attrs[key])[0])
            except (ValueError, TypeError, IndexError):
                return None
    return None


def _labels(node: Any) -> list[str]:
    """A lookup's entries as ids. A whole number that is stored as a float loses its ".0"."""
    entries = node[:]
    if entries.dtype.kind == "f":
        return [str(int(entry)) if entry % 1 == 0 else str(entry) for entry in entries]
    texts = [entry.decode(errors="replace") if isinstance(entry, bytes) else str(entry) for entry in entries]
    return [text.strip() for text in texts]


def _numbered(zones: int) -> list[str]:
    return [str(number) for number in range(1, zones + 1)]


def _how_labelled(lookup: str | None) -> str:
    return f"labelled by the lookup '{lookup}'" if lookup else "numbered from 1"


def _fitting(lookups: dict[str, Any], shape: tuple[int, int]) -> list[list[str]]:
    """For the rows and for the columns, the lookups that can label them.

    Without DIM, a pair of names such as "origin" and "destination" also says which is for which.
    """
    axis_of = {name: _attribute(node, "DIM") for name, node in lookups.items()}
    named_for_axis = [
        [name for name in lookups if name.lower() in usual_names and axis_of[name] is None]
        for usual_names in _AXIS_NAMES
    ]
    if all(named_for_axis):
        for axis, names in enumerate(named_for_axis):
            axis_of.update(dict.fromkeys(names, axis))
    return [
        [name for name, node in lookups.items() if len(node) == size and axis_of[name] in (None, axis)]
        for axis, size in enumerate(shape)
    ]


def _choose_lookups(
    lookups: dict[str, Any], shape: tuple[int, int], wanted: str | None, source: str, notes: list[Notice]
) -> list[str | None]:
    """The lookups of the rows and of the columns; None where zones are to be numbered from 1.

    A lookup whose labels repeat groups the zones, into districts say, and is used only if it is `wanted`.
    """
    fitting = _fitting(lookups, shape)
    usable = {*fitting[0], *fitting[1]}
    asked = _names_asked(wanted, lookups)
    for name in asked:
        _check_usable(name, lookups, usable, shape, source)
    if lookups and not usable:
        _check_usable(next(iter(lookups)), lookups, usable, shape, source)

    repeating = {name for name in usable if len(set(_labels(lookups[name]))) < len(lookups[name])}
    options = []
    for axis, names in enumerate(fitting):
        asked_here = [name for name in asked if name in names]
        if len(asked_here) == 2:  # both fit, so their order says which is for the rows
            asked_here = [asked_here[axis]]
        options.append(asked_here or [name for name in names if name not in repeating])
    _check_no_choice_is_left(options[0], options[1], source)
    chosen = [names[0] if names else None for names in options]

    for name in repeating.intersection(asked):
        text = f"{source}: the lookup '{name}' repeats, so zones with the same label were added together."
        notes.append(Notice(text, "zones_added_together", file=source, lookup=name))
    numbered_axes = [axis for axis, name in zip(_AXES, chosen, strict=True) if name is None]
    if lookups and numbered_axes:
        notes.append(_numbered_despite_lookups(numbered_axes, sorted(repeating), source))
    return chosen


def _names_asked(wanted: str | None, lookups: dict[str, Any]) -> list[str]:
    if wanted is None:
        return []
    if wanted in lookups:  # even if its name holds a comma
        return [wanted]
    return [name.strip() for name in wanted.split(",")]


def _check_usable(name: str, lookups: dict[str, Any], usable: set[str], shape: tuple[int, int], source: str) -> None:
    if name not in lookups:
        raise InputError(f"{source}: {unknown('lookup', name, lookups)}")
    if name not in usable:
        raise InputError(
            f"{source}: the lookup '{name}' has {len(lookups[name]):,} entries, which does not fit a matrix of "
            f"{shape[0]:,} × {shape[1]:,}. Export it again."
        )


def _check_no_choice_is_left(for_rows: list[str], for_columns: list[str], source: str) -> None:
    """Raise ChoiceNeeded if several lookups would do. Where the two axes differ, it offers pairs such as "o,d"."""
    if len(for_rows) <= 1 and len(for_columns) <= 1:
        return
    answers = for_rows
    if for_rows != for_columns:
        answers = []
        for pair in product(for_rows or [""], for_columns or [""]):
            answers.append(",".join(name for name in dict.fromkeys(pair) if name))
    one_of("lookup", answers, None, source, "lookup")


def _numbered_despite_lookups(axes: list[str], repeating: list[str], source: str) -> Notice:
    numbered = " and ".join(axes)
    if repeating:
        cause = f"the lookup {listing(repeating)} repeats, and so does not name zones"
        remedy = "To add up the zones that share a label, name it with --lookup."
    else:
        cause = f"no lookup labels the {numbered}"
        remedy = "Add a lookup of zone ids if that is wrong."
    text = f"{source}: {cause}. The {numbered} were numbered from 1. {remedy}"
    return Notice(text, "zones_numbered", file=source, axes=axes, repeating_lookups=repeating)


def _rows_a_block(node: Any) -> int:
    """How many rows to read at once: whole chunks of the file, of about BLOCK_CELLS, and never over 8 times that."""
    width = max(node.shape[1], 1)
    chunk_rows = node.chunks[0] if node.chunks else 1
    chunks = max(1, BLOCK_CELLS // (chunk_rows * width))
    most_rows = max(1, 8 * BLOCK_CELLS // width)
    return int(min(chunks * chunk_rows, most_rows))


def _filled_cells(
    node: Any, labels: tuple[list[str], list[str]], source: str, notes: list[Notice]
) -> tuple[tuple[Integers, Integers], Floats]:
    """The row, column and value of each cell with trips, read a block at a time."""
    missing = _attribute(node, "NA")
    if missing is not None and node.dtype.kind == "f":
        with np.errstate(over="ignore"):
            missing = node.dtype.type(missing)  # as the cells rounded it
    height = _rows_a_block(node)

    places = [np.empty(0, np.int64)]
    trips = [np.empty(0)]
    skipped = 0
    for top in range(0, node.shape[0], height):
        block = node[top : top + height].ravel()
        place = np.flatnonzero(block != 0)
        values = block[place]
        given = ~np.isnan(values)
        if missing is not None:
            given &= values != missing
        skipped += int((~given).sum())
        places.append(place[given] + top * node.shape[1])
        trips.append(values[given].astype(np.float64))
        limits.check(f"pairs in {source}", sum(map(len, trips)), limits.PAIRS, "Group stops into zones.")

    row, column = np.divmod(np.concatenate(places), max(node.shape[1], 1))
    found = np.concatenate(trips)
    impossible = np.flatnonzero((found < 0) | (found > limits.NUMBER))
    if len(impossible):
        cell = impossible[0]
        raise InputError(
            f"{source}: row {labels[0][row[cell]]}, column {labels[1][column[cell]]} holds {found[cell]:g}, which is "
            "no number of trips. Correct it, or give the matrix an NA attribute with that value."
        )
    if skipped:
        text = f"{source}: cells marked as missing were read as no trips: {skipped:,}."
        notes.append(Notice(text, "missing_cells", file=source, count=skipped))
    return (row, column), found
