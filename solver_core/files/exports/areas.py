"""Places with their results, for a GIS: an area as its outline, and any other place as a point."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.files.exports.places import NOWHERE, invented_places
from solver_core.scenario.geometry import EARTH_METRES
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario

Json = dict[str, Any]

_POLYGON = re.compile(r"\(\s*\([^()]*\)(?:\s*,\s*\([^()]*\))*\s*\)")  # in well-known text: rings in brackets
_RING = re.compile(r"\(([^()]*)\)")
_OF_THE_GEOMETRY = ["lon", "lat", "x", "y", "outline"]


def place_table(scenario: Scenario, results: pd.DataFrame) -> pd.DataFrame:
    """The places' own columns, less their geometry, and then `results`. A name that is taken gains " (result)"."""
    own = scenario.table("places").drop(columns=_OF_THE_GEOMETRY).reset_index(drop=True)
    renamed = results.rename(columns={name: f"{name} (result)" for name in own})
    return own.join(renamed.reset_index(drop=True))


def places_geojson(scenario: Scenario, results: pd.DataFrame, about: Mapping[str, Any] | None = None) -> bytes:
    """One FeatureCollection, with a feature for each of a scenario's places.

    Args:
        scenario: A network with places.
        results: A row for each place, in order. They follow its own columns as its properties.
        about: Further members of the collection, such as what the results mean.
    """
    network = scenario.network
    table = place_table(scenario, results).replace([np.inf, -np.inf], np.nan)
    if scenario.synthetic_places:
        table["synthetic_places"] = True
    rows = table.astype(object).where(table.notna(), None).to_dict("records")

    points = _in_degrees(network, scenario.places.coordinates).tolist()
    features = []
    for row, point, outline in zip(rows, points, scenario.table("places").outline, strict=True):
        geometry = _area(network, outline) or {"type": "Point", "coordinates": point}
        features.append({"type": "Feature", "geometry": geometry, "properties": row})

    collection = {
        "type": "FeatureCollection",
        "name": scenario.name,
        **(about or {}),
        "warnings": list(invented_places(network)),
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _in_degrees(network: Network, coordinates: Floats) -> Floats:
    """Longitude and latitude. Points with x and y go where the export of the stops puts those."""
    if network.geographic:
        return coordinates.round(6)
    metres_from_corner = network.in_metres(coordinates) - np.nanmin(network.points, axis=0)
    return np.asarray(NOWHERE + np.degrees(metres_from_corner / EARTH_METRES)).round(6)


def _area(network: Network, outline: str) -> Json | None:
    """The geometry of an outline in well-known text, or None if it has none that can be read."""
    try:
        polygons = [
            [_ring(network, ring, is_hole=place > 0) for place, ring in enumerate(_RING.findall(polygon))]
            for polygon in _POLYGON.findall(outline)
        ]
    except ValueError:
        return None
    if len(polygons) == 1:
        return {"type": "Polygon", "coordinates": polygons[0]}
    return {"type": "MultiPolygon", "coordinates": polygons} if polygons else None


def _ring(network: Network, text: str, is_hole: bool) -> list[list[float]]:
    """A closed ring that runs anticlockwise, or clockwise round a hole (RFC 7946, section 3.1.6)."""
    corners = np.array([corner.split()[:2] for corner in text.split(",")], dtype=float)
    if len(corners) < 3 or corners.shape[1] != 2 or not np.isfinite(corners).all():
        raise ValueError("not a ring")
    if (corners[0] != corners[-1]).any():
        corners = np.vstack([corners, corners[0]])

    corners = _in_degrees(network, corners)
    x, y = (corners - corners[0]).T
    is_clockwise = (x[:-1] * y[1:] - x[1:] * y[:-1]).sum() < 0  # the shoelace formula
    ring: list[list[float]] = (corners if is_clockwise == is_hole else corners[::-1]).tolist()
    return ring
