"""The shapes of an exported feed."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.files.exports.gtfs.ids import unique_ids
from solver_core.files.exports.gtfs.workings import Leg
from solver_core.scenario.network import Network
from solver_core.scenario.shapes.lines import current_shapes

Stretch = tuple[int, int, int]
"""A line's number, and the places on it of a leg's first and last calls."""


def with_shapes(tables: dict[str, pd.DataFrame], legs: Sequence[Leg], network: Network) -> dict[str, pd.DataFrame]:
    """A feed's tables with `shapes`, and with each trip's shape_id. `legs` are those of the rows of `trips`.

    A line has a shape only if its stops are unchanged and the shape passes them all. A leg that is a piece of a line
    gets that piece of the shape.
    """
    stretches = [_stretch(leg, network) for leg in legs]
    polylines = _polylines(stretches, network)
    if not polylines:
        return tables

    wanted_ids = [network.line_ids[line] for line, _, _ in polylines]
    shape_ids = dict(zip(polylines, unique_ids(wanted_ids), strict=True))
    rows = [_shape_rows(shape_ids[stretch], points) for stretch, points in polylines.items()]
    trips = tables["trips"].assign(shape_id=[shape_ids.get(stretch, "") for stretch in stretches])
    return {**tables, "trips": trips, "shapes": pd.concat(rows, ignore_index=True)}


def _polylines(stretches: Sequence[Stretch], network: Network) -> dict[Stretch, Floats]:
    """The longitudes and latitudes along each different stretch that has a shape."""
    shapes = current_shapes(network)
    polylines = {}
    for line, first, last in dict.fromkeys(stretches):
        shape = shapes.get(network.line_ids[line])
        if shape is not None and not shape.stops_missed:
            points = shape.between(first, last)
            if len(points):
                polylines[line, first, last] = points
    return polylines


def _shape_rows(shape_id: str, points: Floats) -> pd.DataFrame:
    """One shape's rows of shapes.txt."""
    return pd.DataFrame(
        {
            "shape_id": shape_id,
            "shape_pt_lat": points[:, 1],
            "shape_pt_lon": points[:, 0],
            "shape_pt_sequence": np.arange(1, len(points) + 1),
        }
    )


def _stretch(leg: Leg, network: Network) -> Stretch:
    first_call = network.line_start[leg.line]
    return leg.line, int(leg.calls[0] - first_call), int(leg.calls[-1] - first_call)
