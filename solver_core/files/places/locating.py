"""Where each place is, in the network's own coordinates."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from solver_core.arrays import Flags, Floats
from solver_core.errors import InputError
from solver_core.files.places.sheet import Sheet, is_missing
from solver_core.files.tables.numbers import parse_numbers
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.network import Network

FAR = 5_000.0  # metres from any stop
SAME_REGION = 50_000.0  # metres
OUTLINE_DETAIL = 1 / 300  # the share of an outline's length by which simplifying may move it
_NAMES_A_FILE = r"(?i)(grids|file|init)=(?!@null)|PARAMETERFILE|PROJ4_GRIDS"

Projector = Callable[[Floats], Floats]


def locate(
    sheet: Sheet, roles: Mapping[str, str], network: Network, projection: str | None, notes: list[Notice]
) -> pd.DataFrame:
    """For each row its `x`, `y` and `outline`, and its `metres` from the nearest stop. They are NaN if it has no place.

    Raises:
        InputError: If the projection is not known, or no place is near the network.
    """
    header_of = {role: header for header, role in roles.items()}
    shapes = _shapes(sheet, header_of.get("outline"))
    if "lon" in header_of and "lat" in header_of:
        written = _written_points(sheet, header_of["lon"], header_of["lat"])
    else:
        written = _points_inside(shapes)
    if network.geographic:
        written[(written == 0).all(axis=1)] = np.nan  # where programs put what they could not place
    if np.isnan(written).any(axis=1).all():
        raise InputError(f"{sheet.source} has no row with a point or an area. Check its coordinates.")

    project = _projector(projection or sheet.projection, written, network, sheet.source)
    swapped = _are_swapped(written, project, network)
    if swapped.any():
        count = int(swapped.sum())
        text = (
            f"{sheet.source} has its two coordinates swapped in {count:,} of {len(swapped):,} rows, such as row "
            f"{sheet.cells.index[swapped][0]}. They were swapped back, which puts them by the network."
        )
        notes.append(Notice(text, "swapped_coordinates", file=sheet.source, count=count))

    points = project(np.where(swapped[:, None], written[:, ::-1], written))
    metres = _metres_to_stops(points, network)
    if not (metres <= FAR).any():
        raise _nowhere_near(sheet.source, metres)
    outlines = "" if shapes is None else _outlines(shapes, swapped, project, network.geographic)
    columns = {"x": points[:, 0], "y": points[:, 1], "outline": outlines, "metres": metres}
    return pd.DataFrame(columns, index=sheet.cells.index)


def _shapes(sheet: Sheet, header: str | None) -> Any:
    if header is None:
        return sheet.shapes
    import shapely

    return shapely.from_wkt(sheet.cells[header].to_numpy(object), on_invalid="ignore")


def _written_points(sheet: Sheet, lon: str, lat: str) -> Floats:
    texts = sheet.cells[[lon, lat]].set_axis(["lon", "lat"], axis=1)
    for axis in texts:
        texts[axis] = texts[axis].mask(is_missing(texts[axis]), "").str.rstrip("°")
    return np.array(parse_numbers(texts, sheet.delimiter), dtype=float)


def _points_inside(shapes: Any) -> Floats:
    """Each shape's centroid, or another point of it if that lies outside, as a crescent's does."""
    import shapely

    points = np.full((len(shapes), 2), np.nan)
    present = np.isfinite(shapely.bounds(shapes)).all(axis=1)
    sound = shapely.make_valid(shapes[present])
    centres = shapely.centroid(sound)
    inside = np.where(shapely.intersects(sound, centres), centres, shapely.point_on_surface(sound))
    points[present] = shapely.bounds(inside)[:, :2]
    return points


def _projector(projection: str | None, written: Floats, network: Network, source: str) -> Projector:
    """The function from the file's coordinates to the network's. One of x and y takes them as they are."""
    ask = hint("--projection")
    if not network.geographic:
        return np.array
    if not projection:
        if np.nanmedian(np.abs(written).max(axis=1)) > 360:
            text = f"{source} has coordinates that are not degrees. Give their projection, such as EPSG:2237"
            raise InputError(hinted(text, ask, "."))
        return np.array

    import pyproj

    unknown = InputError(hinted(f"The projection of {source} is not known. Give its code, such as EPSG:2237", ask, "."))
    if re.search(_NAMES_A_FILE, projection):
        raise unknown
    try:
        stated = pyproj.CRS(int(projection) if projection.strip().isdecimal() else projection)
        transformer = pyproj.Transformer.from_crs(stated, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise unknown from error
    return lambda points: np.column_stack(transformer.transform(points[:, 0].tolist(), points[:, 1].tolist()))


def _metres_to_stops(points: Floats, network: Network) -> Floats:
    """To the nearest stop. It is NaN for a point that is missing, or not on the globe."""
    stops = network.points[~np.isnan(network.points[:, 0])]
    if not len(stops):
        raise InputError("Places need a network whose stops have coordinates. Add them to stops.csv.")
    sound = (np.abs(points) <= ((180, 90) if network.geographic else 1e12)).all(axis=1)
    metres = np.full(len(points), np.nan)
    metres[sound], _ = KDTree(stops).query(network.in_metres(points[sound]))
    return metres


def _are_swapped(written: Floats, project: Projector, network: Network) -> Flags:
    """The rows that are in the network's region only when swapped. If most are, so are all that lie outside it."""
    if not network.geographic:
        return np.zeros(len(written), dtype=bool)
    fits = _metres_to_stops(project(written), network) <= SAME_REGION
    fits_swapped = ~fits & (_metres_to_stops(project(written[:, ::-1]), network) <= SAME_REGION)
    if fits_swapped.sum() > fits.sum():
        return np.asarray(~fits & ~np.isnan(written).any(axis=1))
    return fits_swapped


def _nowhere_near(source: str, metres: Floats) -> InputError:
    nearest = "" if np.isnan(metres).all() else f" The nearest is {np.nanmin(metres) / 1000:,.0f} km away."
    return InputError(
        f"No place in {source} is near the network.{nearest} Check that it is for this city, and its projection."
    )


def _outlines(shapes: Any, swapped: Flags, project: Projector, in_degrees: bool) -> Any:
    """Each area as well-known text, simplified by Douglas and Peucker's method. Any other shape has none."""
    import shapely

    kinds = (shapely.GeometryType.POLYGON, shapely.GeometryType.MULTIPOLYGON)
    is_area = np.isin(shapely.get_type_id(shapes), kinds) & np.isfinite(shapely.bounds(shapes)).all(axis=1)
    areas = shapely.force_2d(shapes[is_area])
    areas = shapely.simplify(areas, OUTLINE_DETAIL * shapely.length(areas))
    areas = np.where(swapped[is_area], shapely.transform(areas, np.fliplr), areas)
    outlines = np.full(len(shapes), "", dtype=object)
    if len(areas):
        outlines[is_area] = shapely.to_wkt(shapely.transform(areas, project), rounding_precision=5 if in_degrees else 3)
    return outlines
