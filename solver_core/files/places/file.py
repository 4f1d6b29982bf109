"""A file of places, opened by what it holds and not by its name."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

import pandas as pd

from solver_core import limits
from solver_core.errors import InputError, check_known
from solver_core.files.archive import open_zip, zip_readers
from solver_core.files.places import gis
from solver_core.files.places.roles import HEADERS, header_for
from solver_core.files.places.sheet import Sheet, figures_in, is_numeric
from solver_core.files.tables.grid import HEADER_SEARCH_ROWS, Grid
from solver_core.files.tables.numbers import are_numbers
from solver_core.files.tables.table import Header, find_header, read_texts, without_footers
from solver_core.files.tables.workbook import ODS_CONTENT, ZIP_MARK, read_grids
from solver_core.notices import Notice
from solver_core.scenario.schema import Column, Schema

MOST_ROWS = 20 * limits.PLACES  # of a table that is joined, which may cover a whole state
_WORKBOOK_PARTS = {ODS_CONTENT, "[Content_Types].xml"}
_KNOWN = Schema("places", tuple(Column(role, "text", aliases=names) for role, names in HEADERS.items()))


class PlacesFile:
    """A CSV file, a workbook, GeoJSON, a GeoPackage, or a zip of shapefiles or CSV files.

    Attributes:
        name: What messages call it.
        layers: The names of its sheets or layers. A file that cannot have several has one, called "".

    Raises:
        InputError: If it is none of those.
    """

    def __init__(self, name: str, data: bytes, encoding: str | None = None) -> None:
        self.name = name
        self._readers = _layers(data, name, encoding)
        self._sheets: dict[str, Sheet] = {}
        self.layers = list(self._readers)

    def sheet(self, layer: str) -> Sheet:
        """One of its layers, which is read once."""
        check_known("layer", [layer], self.layers)
        if layer not in self._sheets:
            self._sheets[layer] = self._readers[layer]()
        return self._sheets[layer]

    def likeliest_layer(self) -> str:
        """The first with shapes or with a header that is known, and so no page of notes."""
        for layer in self.layers:
            try:
                sheet = self.sheet(layer)
            except InputError:
                continue
            if sheet.shapes is not None or any(header_for(role, list(sheet.cells)) for role in HEADERS):
                return layer
        return self.layers[0]


def _layers(data: bytes, source: str, encoding: str | None) -> gis.Layers:
    if data.startswith(gis.SQLITE_MARK):
        return gis.geopackage_layers(data, source)
    if data.startswith(gis.SHAPEFILE_MARK) or source.lower().endswith((".dbf", ".prj")):
        raise InputError(f"{source} is one part of a shapefile. Zip its .shp, .shx, .dbf and .prj files together.")
    if re.match(rb"[\s\x00\xef\xbb\xbf\xff\xfe]*\{", data):
        return {"": partial(gis.geojson_sheet, data, source, encoding)}

    if data.startswith(ZIP_MARK):
        archive = open_zip(data, source)
        if not _WORKBOOK_PARTS & set(archive.namelist()):
            layers = gis.shapefile_layers(archive, source, encoding)
            for path, read in sorted(zip_readers(archive, source).items()):
                if _is_table(path):  # as the census's site packs them
                    layers[str(path)] = partial(_zipped_table, read, path.name, encoding)
            if not layers:
                raise InputError(f"{source} holds no shapefile and no CSV file. Choose a file of places.")
            return layers

    notes: list[Notice] = []
    grids = read_grids(data, source, notes, encoding, most_rows=MOST_ROWS)
    return {name: partial(_table_sheet, grid, notes) for name, grid in grids.items()}


def _is_table(path: PurePosixPath) -> bool:
    return path.suffix.lower() == ".csv" and "__MACOSX" not in path.parts and "metadata" not in path.name.lower()


def _zipped_table(read: Callable[[], bytes], source: str, encoding: str | None) -> Sheet:
    notes: list[Notice] = []
    grids = read_grids(read(), source, notes, encoding, most_rows=MOST_ROWS)
    return _table_sheet(next(iter(grids.values())), notes)


def _table_sheet(grid: Grid, notes_so_far: list[Notice]) -> Sheet:
    """The rows under the header, less any totals, remarks and second row of labels."""
    notes = list(notes_so_far)
    cells = read_texts(grid, Schema("places", ()), header=Header(_header_row(grid), {}))
    cells.attrs["source"] = grid.source
    if len(cells):
        key = header_for("id", list(cells)) or cells.columns[0]
        needed = (Column(key, "id", required=True), Column("population", "amount", required=True))
        cells = without_footers(cells, Schema("places", needed), notes, ())
    if cells.empty:
        raise InputError(f"{grid.source} has no rows under its header. Add one for each place.")

    labels = {}
    if _starts_with_labels(cells.head(HEADER_SEARCH_ROWS)):
        labels = cells.iloc[0].to_dict()
        text = f"{grid.source}: took row {cells.index[0]} for the columns' labels."
        notes.append(Notice(text, "label_row", file=grid.source, row=int(cells.index[0])))
        cells = cells.iloc[1:]
    return Sheet(grid.source, cells, grid.delimiter, labels, notes=tuple(notes))


def _header_row(grid: Grid) -> int:
    """The row with most known headers, or else the first that is about as wide as the table, and so no title."""
    known = find_header(grid, _KNOWN)
    if known.names:
        return known.row
    filled = (grid.cells.head(HEADER_SEARCH_ROWS) != "").sum(axis=1)
    return int((filled > filled.max() / 2).idxmax())


def _starts_with_labels(cells: pd.DataFrame) -> bool:
    """Whether the first row has no number at all, and has words over some column of numbers."""
    words = figures_in(cells.iloc[0])
    if are_numbers(words).any():
        return False
    has_an_id = words.str.contains(r"\d{5}").any()
    return not has_an_id and any(is_numeric(cells[header].iloc[1:]) for header in words.index)
