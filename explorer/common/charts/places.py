"""Places on a map, shaded in a few classes: an area by its outline, and any other place as a dot.

A class is one trace of areas and one of dots, however many places there are.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from explorer.common.charts.citymap import Map
from explorer.common.charts.layout import Projection
from solver_core import Floats, Integers, Scenario

MOST_CORNERS = 120_000  # of all outlines together. More are simplified
FIRST_TOLERANCE = 1e-4  # of the width of all areas
SIMPLIFICATIONS = 8  # each doubles the tolerance
MOST_BORDERED = 1500  # areas. With more, their borders would hide their colours
VIEW_PIXELS = 320
DOT_PIXELS = (4, 15)
OPACITY_ON_STREETS = 0.65
BREAK = np.full((1, 2), np.nan)


class Shade(NamedTuple):
    """One class of places."""

    name: str
    colour: str


@dataclass(frozen=True, eq=False)
class Shapes:
    """Where places are drawn, in points of the page."""

    points: Floats
    sizes: Floats  # each place's area, in the page's units squared. It is 0 for one with no outline
    corners: Floats  # of all outlines, with a row of NaN after each piece
    owner: Integers  # the place that each corner belongs to
    spacing: float  # the usual distance from a place to the nearest other

    @property
    def bytes(self) -> int:
        return self.points.nbytes + self.sizes.nbytes + self.corners.nbytes + self.owner.nbytes


def shapes_of(scenario: Scenario, to_scale: Projection) -> Shapes:
    """Those of a scenario's places. One whose outline is blank, or no polygon in well-known text, has only a point."""
    points = to_scale.to_page(scenario.places.coordinates)
    texts = [outline if isinstance(outline, str) and outline else None for outline in scenario.table("places").outline]
    with np.errstate(invalid="ignore", over="ignore"):
        areas = shapely.transform(shapely.from_wkt(texts, on_invalid="ignore"), to_scale.to_page)
        sizes = np.nan_to_num(shapely.area(areas), posinf=0.0)
    areas[sizes == 0] = None

    pieces, piece_owner = shapely.get_parts(_simplified(areas), return_index=True)
    is_polygon = (shapely.get_type_id(pieces) == shapely.GeometryType.POLYGON) & ~shapely.is_empty(pieces)
    tracks = [_track(piece) for piece in pieces[is_polygon]]
    owner = np.repeat(piece_owner[is_polygon], [len(track) for track in tracks])
    sizes[~np.isin(np.arange(len(points)), owner)] = 0

    distances, _ = KDTree(points).query(points, k=2)
    return Shapes(points, sizes, np.concatenate([np.empty((0, 2)), *tracks]), owner, float(np.median(distances[:, 1])))


def _simplified(areas: np.ndarray) -> np.ndarray:
    """The areas with about MOST_CORNERS at most, by the method of Douglas and Peucker. None vanishes."""
    for doubling in range(SIMPLIFICATIONS):
        if shapely.get_num_coordinates(areas).sum() <= MOST_CORNERS:
            break
        left, bottom, right, top = shapely.total_bounds(areas)
        areas = shapely.simplify(areas, FIRST_TOLERANCE * 2**doubling * max(right - left, top - bottom))
    return areas


def _track(polygon: shapely.Polygon) -> Floats:
    """A polygon as one ring, since Plotly fills no other. Each hole is reached by a cut, and run the other way."""
    if not shapely.get_num_interior_rings(polygon):
        return np.concatenate([shapely.get_coordinates(polygon), BREAK])
    outer, *holes = map(shapely.get_coordinates, shapely.get_rings(shapely.normalize(polygon)))
    cuts = [part for hole in holes for part in (hole, outer[:1])]
    return np.concatenate([outer, *cuts, BREAK])


def draw(drawing: Map, shapes: Shapes, classes: Integers, shades: Sequence[Shade], view: float) -> None:
    """Shade each place as its class, which is an index of `shades`. Classes that have a place are in the legend.

    `view` is the width of what the map opens on, so that dots can be about as wide as the gaps between them.
    """
    size = float(np.clip(VIEW_PIXELS * shapes.spacing / view, *DOT_PIXELS))
    opacity = OPACITY_ON_STREETS if drawing.streets else 1
    for number, (name, colour) in enumerate(shades):
        corners = shapes.corners[classes[shapes.owner] == number]
        dots = shapes.points[(classes == number) & (shapes.sizes == 0)]
        shared = {"hoverinfo": "skip", "opacity": opacity, "legendgroup": name}
        drawing.areas(corners, name, colour, **shared)
        marker = {"color": colour, "size": size}
        drawing.add(dots, "" if len(corners) else name, mode="markers", marker=marker, **shared)
    if np.count_nonzero(shapes.sizes) <= MOST_BORDERED:
        drawing.track(shapes.corners, "", "rgba(255,255,255,0.5)", 0.5)
