"""The street background: where a visitor's browser fetches its tiles, and whom they are credited to."""

import os
from typing import NamedTuple
from urllib.parse import urlsplit

from explorer.common.charts.style import Spec, text
from solver_core import InputError

ADDRESS_VARIABLE = "TRANSIT_EXPLORER_TILES"
CREDIT_VARIABLE = "TRANSIT_EXPLORER_TILES_CREDIT"
OPENSTREETMAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OPENSTREETMAP_CREDIT = '© <a href="https://www.openstreetmap.org/copyright" target="_blank">OpenStreetMap</a>'
TILE_PIXELS = 256
DEEPEST_ZOOM = 19  # a closer view enlarges these tiles


class Tiles(NamedTuple):
    """A server of raster tiles."""

    address: str  # with {z}, {x} and {y} for a tile's zoom, column and row
    host: str
    credit: str  # as HTML

    @property
    def style(self) -> Spec:
        """For Plotly's `layout.map.style`."""
        source = {
            "type": "raster",
            "tiles": [self.address],
            "tileSize": TILE_PIXELS,
            "maxzoom": DEEPEST_ZOOM,
            "attribution": self.credit,
        }
        layer = {"id": "streets", "type": "raster", "source": "streets"}
        return {"id": self.address, "version": 8, "sources": {"streets": source}, "layers": [layer]}


def tiles() -> Tiles:
    """The tiles that the environment names, and by default OpenStreetMap's. With no credit, their host is named.

    Raises:
        InputError: If the address is not one of tiles.
    """
    address = os.environ.get(ADDRESS_VARIABLE, "").strip() or OPENSTREETMAP
    host = _host(address)
    if not host or not all(part in address for part in ("{z}", "{x}", "{y}")):
        raise InputError(
            f"{ADDRESS_VARIABLE} must be an http or https address with {{z}}, {{x}} and {{y}} in it, such as "
            f"{OPENSTREETMAP}. Correct it, and start the app again."
        )

    credit = os.environ.get(CREDIT_VARIABLE, "").strip()
    if not credit and address == OPENSTREETMAP:
        return Tiles(address, host, f"{OPENSTREETMAP_CREDIT} contributors")
    return Tiles(address, host, text(credit or f"Tiles from {host}"))


def _host(address: str) -> str | None:
    try:
        parts = urlsplit(address)
    except ValueError:
        return None
    return parts.hostname if parts.scheme in ("http", "https") else None
