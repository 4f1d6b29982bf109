"""The shapes of a network's lines.

A network keeps each shape as it was given, with the coordinates of the stops that its line then had. Whether it still
holds is decided whenever it is asked for, by comparing those with the line's stops as they are. So no change has to
look after shapes, and none can leave a stale one behind.
"""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np
import pandas as pd

from solver_core.arrays import Floats, frozen
from solver_core.scenario.network import Network
from solver_core.scenario.schema import reject
from solver_core.scenario.shapes.shape import HopEnds, Shape, ends_of_hops


def read_shapes(table: pd.DataFrame, network: Network) -> Mapping[str, Shape]:
    """The shapes in a cleaned shapes.csv, by line id. Rows of a line that the network lacks are left out.

    Raises:
        InputError: For a point that is not on the globe.
    """
    if table.empty:
        return MappingProxyType({})
    reject(
        table,
        (table.lon.abs() > 180) | (table.lat.abs() > 90),
        lambda row: f"lon {row.lon:g}, lat {row.lat:g} is not on the globe. Swap them.",
    )
    table = table.sort_values("sequence", kind="stable")
    points = table[["lon", "lat"]].to_numpy(float)
    shapes = {}
    for line_id, rows in table.groupby("line_id").indices.items():
        if line_id in network.line_numbers and len(rows) > 1:
            stops = _stops_of(network, network.line_numbers[line_id])
            shapes[line_id] = Shape(frozen(points[rows]), frozen(stops))
    return MappingProxyType(shapes)


def current_shapes(network: Network) -> dict[str, Shape]:
    """By line id, the shapes of the lines whose stops are still those that the shape was given for."""
    shapes = {}
    for line_id, shape in network.given_shapes.items():
        line = network.line_numbers.get(line_id)
        if line is not None and np.array_equal(shape.stops, _stops_of(network, line), equal_nan=True):
            shapes[line_id] = shape
    return shapes


def segment_polylines(network: Network, *, for_drawing: bool = False) -> dict[int, Floats]:
    """The streets that each segment follows, by the number of the call at which it starts. Others are straight.

    A line that is new or changed follows the streets wherever a shape leads from one of its stops straight to the
    next: its own former shape if that does, and otherwise another line's.
    """
    unchanged = current_shapes(network)
    by_ends: dict[HopEnds, Floats] = {}
    if len(unchanged) < len(network.line_ids):
        for shape in network.given_shapes.values():
            by_ends |= _hops_by_ends(shape, for_drawing)

    polylines = {}
    for line, line_id in enumerate(network.line_ids):
        first_call = int(network.line_start[line])
        if line_id in unchanged:
            hops = _hops(unchanged[line_id], for_drawing)
            polylines.update({first_call + place: hop for place, hop in hops.items()})
        elif by_ends:
            former = network.given_shapes.get(line_id)
            own = _hops_by_ends(former, for_drawing) if former else {}
            for place, ends in enumerate(ends_of_hops(_stops_of(network, line))):
                if ends in by_ends:
                    polylines[first_call + place] = own.get(ends, by_ends[ends])
    return polylines


def _hops(shape: Shape, for_drawing: bool) -> dict[int, Floats]:
    return shape.drawn_hops if for_drawing else shape.hops


def _hops_by_ends(shape: Shape, for_drawing: bool) -> dict[HopEnds, Floats]:
    return {shape.hop_ends[place]: hop for place, hop in _hops(shape, for_drawing).items()}


def _stops_of(network: Network, line: int) -> Floats:
    """The longitude and latitude of each of a line's calls. All are NaN in a network that has only x and y."""
    stops = network.call_stop[network.line_start[line] : network.line_start[line + 1]]
    return network.coordinates[stops] if network.geographic else np.full((len(stops), 2), np.nan)
