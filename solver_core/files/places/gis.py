"""The layers of a GeoJSON file, a zipped shapefile or a GeoPackage.

GDAL reads many formats that name other files or addresses, and picks its driver by a file's contents. So it is shown
only a copy under a fixed name, whose first bytes prove it a shapefile or a GeoPackage. GeoJSON, whose projection may be
a link, is read without it. Features are counted before any geometry is read.
"""

import json
import re
import sqlite3
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd

from solver_core.errors import InputError
from solver_core.files.archive import Readers, zip_readers
from solver_core.files.places.sheet import Sheet, check_count
from solver_core.files.tables.text import decode
from solver_core.notices import Notice

Layers = dict[str, Callable[[], Sheet]]
"""By name, a function that reads each layer."""

SQLITE_MARK = b"SQLite format 3\x00"
SHAPEFILE_MARK = b"\x00\x00\x27\x0a"
GEOPACKAGE_IDS = (b"GPKG", b"GP10", b"GP11")  # at byte 68 of the database
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def geojson_sheet(data: bytes, source: str, encoding: str | None) -> Sheet:
    """The features of a GeoJSON file. A feature's own id becomes the column `id`, unless a property has that name."""
    import shapely

    check_count(len(re.findall(rb'"type"\s*:\s*"Feature"', data)), source)
    notes: list[Notice] = []
    text = decode(data, source, notes, encoding)
    try:
        collection = json.loads(text)
        features = [collection] if collection["type"] == "Feature" else collection["features"]
        check_count(len(features), source)
        rows = [{"id": feature.get("id")} | (feature.get("properties") or {}) for feature in features]
        geometries = [json.dumps(feature.get("geometry")) for feature in features]
        named = str(((collection.get("crs") or {}).get("properties") or {}).get("name", ""))
    except json.JSONDecodeError as error:
        raise InputError(f"{source}, line {error.lineno}: this is not valid JSON. Export it again.") from error
    except (KeyError, TypeError, AttributeError, ValueError, RecursionError) as error:
        raise InputError(f"{source} is JSON, but no collection of features. Export it as GeoJSON.") from error

    headers = dict.fromkeys(header for row in rows for header in row if row[header] is not None)
    cells = _cells({header: [row.get(header) for row in rows] for header in headers}, len(rows), source)
    shapes = shapely.from_geojson(np.array(geometries, dtype=object), on_invalid="ignore")
    code = re.search(r"(?i)(EPSG|ESRI)\W.*?(\d+)$", named)
    return Sheet(source, cells, shapes=shapes, projection=code and f"{code[1]}:{code[2]}", notes=tuple(notes))


def shapefile_layers(archive: zipfile.ZipFile, source: str, encoding: str | None) -> Layers:
    """The shapefiles in a zip, of which there may be none."""
    readers = zip_readers(archive, source)
    found = [path for path in readers if path.suffix.lower() == ".shp" and "__MACOSX" not in path.parts]
    return {str(path.with_suffix("")): partial(_shapefile, readers, path, source, encoding) for path in sorted(found)}


def _shapefile(readers: Readers, main: PurePosixPath, source: str, encoding: str | None) -> Sheet:
    stem = str(main.with_suffix("")).lower()
    parts = {path.suffix.lower(): read for path, read in readers.items() if str(path.with_suffix("")).lower() == stem}
    for suffix in (".shx", ".dbf"):
        if suffix not in parts:
            raise InputError(f"{source} has {main.name} without {main.stem}{suffix}. Zip all of the shapefile's files.")
    check_count((len(parts[".shx"]()) - 100) // 8, source)  # the index has 100 bytes of header, and 8 for a shape

    files = {suffix: parts[suffix]() for suffix in SHAPEFILE_PARTS if suffix in parts}
    if not files[".shp"].startswith(SHAPEFILE_MARK):
        raise InputError(f"{source}: {main.name} is not a shapefile. Export it again.")
    projection = files.pop(".prj", b"").decode("utf-8-sig", "replace").strip()
    with tempfile.TemporaryDirectory() as folder:
        for suffix, contents in files.items():
            Path(folder, f"places{suffix}").write_bytes(contents)
        return _read_layer(Path(folder, "places.shp"), source, projection or None, encoding=encoding)


def geopackage_layers(data: bytes, source: str) -> Layers:
    """The tables of a GeoPackage, those with shapes first. Views, which are programs, are left out."""
    not_one = InputError(f"{source} is a database, but no plain GeoPackage. Export its layer to a new one.")
    if data[68:72] not in GEOPACKAGE_IDS:
        raise not_one
    with tempfile.TemporaryDirectory() as folder, closing(sqlite3.connect(_copy(data, folder))) as database:
        try:
            schema = database.execute("SELECT type, name, rootpage, sql FROM sqlite_master").fetchall()
            if any(_may_read_elsewhere(*entry) for entry in schema):
                raise not_one
            tables = {name for kind, name, _, _ in schema if kind == "table"}
            listed = "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
            names = [name for (name,) in database.execute(f"{listed} ORDER BY data_type DESC, rowid") if name in tables]
        except sqlite3.Error as error:
            raise _damaged(source) from error
    if not names:
        raise InputError(f"{source} has no layer of points or areas. Export one to it.")
    return {name: partial(_geopackage, data, name, source) for name in names}


def _may_read_elsewhere(kind: str, name: str, first_page: int, sql: str | None) -> bool:
    """Whether an entry of a database is a virtual table but no spatial index, or a view in place of a system table."""
    if kind == "table" and not first_page:
        return not re.fullmatch(r'(?i)CREATE VIRTUAL TABLE ("[^"]+"|\w+) USING rtree\s*\([\w\s,"]*\)', sql or "")
    return kind == "view" and name.lower().startswith("gpkg")


def _geopackage(data: bytes, layer: str, source: str) -> Sheet:
    with tempfile.TemporaryDirectory() as folder:
        return _read_layer(_copy(data, folder), source, None, layer=layer)


def _copy(data: bytes, folder: str) -> Path:
    path = Path(folder, "places.gpkg")
    path.write_bytes(data)
    return path


def _read_layer(path: Path, source: str, projection: str | None, **options: Any) -> Sheet:
    import shapely
    from pyogrio import errors, raw, read_info

    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's remarks on rings and measures, which do not matter
            info = read_info(path, force_feature_count=True, **options)
            if info["geometry_type"]:
                check_count(info["features"], source)
            about, _, geometries, columns = raw.read(path, force_2d=True, datetime_as_string=True, **options)
    except InputError:
        raise
    except (errors.DataSourceError, errors.DataLayerError, errors.CRSError, ValueError, LookupError) as error:
        raise _damaged(source) from error

    values = {header: column.tolist() for header, column in zip(about["fields"], columns, strict=True)}
    if geometries is None:
        return Sheet(source, _cells(values, info["features"], source))
    shapes = shapely.from_wkb(geometries, on_invalid="fix")
    return Sheet(source, _cells(values, len(shapes), source), shapes=shapes, projection=projection or about["crs"])


def _cells(columns: Mapping[str, Iterable[Any]], count: int, source: str) -> pd.DataFrame:
    """Attributes as the text that a CSV file of them would hold."""
    if not count:
        raise InputError(f"{source} has no features. Export it again, with none selected.")
    texts = {header: [_text(value) for value in values] for header, values in columns.items()}
    cells = pd.DataFrame(texts, index=pd.RangeIndex(1, count + 1, name="row"), dtype="str")
    cells.attrs["source"] = source
    return cells


def _text(value: Any) -> str:
    if isinstance(value, float):
        return "" if np.isnan(value) else repr(value).removesuffix(".0")
    return "" if value is None else str(value).strip()


def _damaged(source: str) -> InputError:
    return InputError(f"{source} is damaged, and cannot be read. Export it again.")
