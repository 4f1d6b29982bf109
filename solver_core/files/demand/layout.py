"""Deciding whether a grid is a long table or a matrix. The file has to show which: a likeness is not enough."""

from solver_core.errors import InputError, listing
from solver_core.files.demand.labels import Labels, find_labels
from solver_core.files.demand.long import read_long, with_header
from solver_core.files.demand.matrix import read_matrix
from solver_core.files.demand.shape import Shape, find_shape, is_bare_matrix
from solver_core.files.demand.trips import ENDS, Trips
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.selection import Selection
from solver_core.files.tables.table import Header, find_header
from solver_core.notices import Notice
from solver_core.scenario.schema import DEMAND


def find_layout(grid: Grid, stops: KnownIds) -> Header | Labels | Shape | None:
    """What the grid is, by the strongest sign that it gives.

    Returns:
        The Header of a long table that names its ends; else the Labels of a matrix; else the Shape of a long table
        that is known only by its cells; else None.
    """
    header = find_header(grid, DEMAND)
    headings = grid.cells.loc[header.row]
    names_both_ends = set(ENDS) <= set(header.names.values())
    ends_as_written = [headings[place] for place, name in header.names.items() if name in ENDS]
    ends_are_stops = [text in stops for text in ends_as_written]

    # Two cells alone, "From, To", may be a matrix's title. And O and D may be its stops.
    if names_both_ends and (headings != "").sum() > 2 and not any(ends_are_stops):
        return header

    shape = find_shape(grid, stops)
    labels = find_labels(grid, stops, shape)
    if labels:
        return labels
    names_trips_too = len(header.names) > 2
    if names_both_ends and (names_trips_too or not all(ends_are_stops)):
        return header
    return None if is_bare_matrix(grid, stops) else shape


def read_trips(grid: Grid, stops: KnownIds, rows: str | None, selection: Selection, notes: list[Notice]) -> Trips:
    """The trips in a grid of any layout. Raises InputError if it has none, and as the reader of its layout does."""
    layout = find_layout(grid, stops)
    if isinstance(layout, Labels):
        return read_matrix(grid, layout, stops, rows, selection, notes)
    if isinstance(layout, Shape):
        grid, layout = with_header(grid, layout, stops, notes)
    if layout is not None:
        return read_long(grid, layout, stops, selection, notes)

    header = find_header(grid, DEMAND)
    row = header.row
    if is_bare_matrix(grid, stops):
        raise InputError(
            f"{grid.source}, row {row}: this looks like a matrix that lacks its labels, so nothing says which stop a "
            "row or a column is. Put stop ids along the top and down the side, with the corner empty. If it is a long "
            "table, head it origin, destination and trips."
        )
    if len(set(header.names.values())) > 1:
        return read_long(grid, header, stops, selection, notes)  # whose error names the missing column
    raise InputError(
        f"{grid.source} is neither a table with two columns of this network's stops and one of trips, nor a matrix "
        f"with stop ids along the top and down the side. Row {row} has: {listing(filter(None, grid.cells.loc[row]))}. "
        "Head the columns origin, destination and trips, or label the matrix."
    )
