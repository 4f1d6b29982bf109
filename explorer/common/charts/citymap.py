"""A network of any size in a few WebGL traces: a link between two stops is drawn once, whatever runs on it."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.diagram import OVERLOAD, baseline_loads, describe, segment_data
from explorer.common.charts.layout import Projection, positions, projection
from explorer.common.charts.style import GAIN, INK, LOSS, Chart, Spec, figure, text
from explorer.common.charts.tiles import tiles
from explorer.common.charts.ways import ways_of
from explorer.common.words import shortened
from solver_core import Equilibrium, Floats, Network

QUIET = "#CDD3DA"
RIDERS = "#4A93BF"
CHANGE_SHOWN = 0.02  # of the largest change
LEAST_CHANGE = 0.05  # riders an hour
MOST_DOTS = 200
MOST_NAMES = 30
WORLD_PIXELS = 512  # the width of the whole globe at zoom 0
VIEW_PIXELS = 300  # the side of a square that every map has room for, even on a phone


class Map:
    """Collects the layers of one network's map, on a plain ground or, with `streets`, on street tiles.

    Everything is given in points of the page, such as `points`, which has each stop's. On streets, they are turned
    back into longitude and latitude as they are added.
    """

    def __init__(self, network: Network, streets: bool = False) -> None:
        self.network = network
        self.traces: list[Spec] = []
        self.points = positions(network)
        self.ways = ways_of(network)
        self.projection = projection(network)
        self.streets = streets and has_streets(network)

    def links(self, **by_call: Floats) -> pd.DataFrame:
        """A row for each `segment`, with some values that are given by call.

        `a` and `b` are its stops, the lower number first. Segments that are drawn as one have the same `link`.
        """
        calls = self.network.segment_calls
        columns = {
            "segment": np.arange(len(calls)),
            "link": self.ways.link,
            "a": self.ways.stops[:, 0],
            "b": self.ways.stops[:, 1],
            "line": self.network.call_line[calls],
        }
        return pd.DataFrame(columns | {name: values[calls] for name, values in by_call.items()})

    def middles(self, links: pd.DataFrame) -> Floats:
        """The point half way along each of some rows of `links`."""
        return self.ways.at(links.segment.to_numpy(), 0.5)

    def lines(self, links: pd.DataFrame, name: str, shade: str, width: float) -> None:
        """Draw some rows of `links`. They are in the legend if they have a `name`."""
        segments = links.drop_duplicates("link").segment.to_numpy()
        self.track(self.ways.track(segments), name, shade, width)

    def track(self, points: Floats, name: str, shade: str, width: float) -> None:
        """Draw a line through points. A row of NaN breaks it."""
        self.add(points, name, mode="lines", line={"color": shade, "width": width}, hoverinfo="skip")

    def areas(self, rings: Floats, name: str, shade: str, **more: Any) -> None:
        """Fill rings, each ended by a row of NaN. On a plain ground they are SVG, which lies under all else."""
        kind = {} if self.streets else {"type": "scatter"}
        self.add(rings, name, mode="lines", line={"width": 0}, fill="toself", fillcolor=shade, **kind, **more)

    def graded(
        self, links: pd.DataFrame, sizes: pd.Series, top: float, name: str, shade: str, widths: Sequence[float]
    ) -> None:
        """Draw links in classes of width, by the square root of their size against `top`. The widest is named."""
        classes = np.ceil(np.sqrt(sizes / (top or 1)) * len(widths)).clip(1, len(widths))
        for number, width in enumerate(widths, 1):
            self.lines(links[classes == number], name if number == classes.max() else "", shade, width)

    def dots(self, points: Floats, name: str, hover: Sequence[str], **marker: Any) -> None:
        """Draw markers, each with the words that show when it is pointed at."""
        hover_texts = [text(words) for words in hover]
        self.add(points, name, mode="markers", marker=marker, hovertext=hover_texts, hoverinfo="text")

    def stops(self) -> None:
        """Draw the stops if there is room for them, and their names if there is room for those."""
        names = self.network.stop_names
        if len(names) < MOST_DOTS:
            self.dots(self.points, "", list(names), size=5, color=INK)
        if len(names) <= MOST_NAMES and not self.streets:
            on_the_right = self.points[:, 0] > self.points[:, 0].mean()
            self.traces[-1] |= {
                "mode": "markers+text",
                "text": [text(shortened(name, 12)) for name in names],
                "textposition": np.where(on_the_right, "top left", "top right").tolist(),
            }

    def figure(self, height: int = 390, corners: Floats | None = None) -> Spec:
        """The figure, opening on all that is drawn, or on the box between a lower left and an upper right corner."""
        same_view = str(id(self.network.stop_ids))
        if self.streets and self.projection:
            whole = np.array([self.points.min(axis=0), self.points.max(axis=0)])
            view = _street_view(self.projection, whole if corners is None else corners)
            return figure(self.traces, height, map=view, dragmode="pan", uirevision=same_view)

        across: Spec = {"visible": False}
        upwards: Spec = {"visible": False, "scaleanchor": "x"}
        if corners is not None:
            across["range"] = corners[:, 0].tolist()
            upwards["range"] = corners[:, 1].tolist()
        return figure(self.traces, height, xaxis=across, yaxis=upwards, dragmode="zoom", uirevision=same_view)

    def add(self, points: Floats, name: str, **more: Any) -> None:
        """Add a trace with any of Plotly's attributes, unless it has no points."""
        if not len(points):
            return
        place: Spec
        if self.streets and self.projection:
            lon, lat = np.array(self.projection.to_coordinates(points).T, np.float32, order="C")
            place = {"type": "scattermap", "lon": lon, "lat": lat}
        else:
            x, y = np.array(points.T, np.float32, order="C")
            place = {"type": "scattergl", "x": x, "y": y}
        self.traces.append({**place, "name": text(name), "showlegend": bool(name), **more})


def has_streets(network: Network) -> bool:
    """Whether a network is drawn by its longitudes and latitudes, so that streets can go behind it."""
    return network.geographic and projection(network) is not None


def _street_view(to_scale: Projection, corners: Floats) -> Spec:
    """Plotly's `layout.map` for a view that holds the box between two corners."""
    lon, lat = to_scale.to_coordinates(corners.mean(axis=0))
    degrees_across = max(np.ptp(corners, axis=0).max() / to_scale.scale[0], 1e-3)
    zoom = math.log2(VIEW_PIXELS / WORLD_PIXELS * 360 / degrees_across)
    return {"style": tiles().style, "center": {"lon": lon, "lat": lat}, "zoom": zoom}


def by_link(segments: pd.DataFrame, **totals: str) -> pd.DataFrame:
    """Rows of `Map.links`, joined into one for each link. `totals` says how, as in ``load="sum"``."""
    firsts = dict.fromkeys(["segment", "a", "b"], "first")
    return segments.groupby("link", as_index=False).agg(firsts | totals)


def loads(drawing: Map, links: pd.DataFrame, shade: str) -> None:
    """Draw widths by each link's `load`, and a mark where its `ratio` is over capacity."""
    top = links.load.max()
    drawing.graded(links, links.load, top, f"Up to {numbers.whole(top)} riders an hour", shade, (0.7, 1.8, 3.5, 6))
    drawing.lines(links[links.ratio > OVERLOAD], "Over capacity", LOSS, 3.5)


def changes(drawing: Map, links: pd.DataFrame) -> None:
    """Draw gains and losses, where `load` is the change from the baseline."""
    top = links.load.abs().max()
    least = max(CHANGE_SHOWN * top, LEAST_CHANGE)
    drawing.lines(links, "", QUIET, 1)
    for sign, name, shade in ((1, "More riders", GAIN), (-1, "Fewer riders", LOSS)):
        moved = links[sign * links.load > least]
        drawing.graded(moved, moved.load.abs(), top, name, shade, (1.5, 3.5, 6))


def network(
    result: Equilibrium, baseline: Equilibrium, change: bool = False, route: str | None = None, streets: bool = False
) -> Chart:
    """A map of the loads, or with `change` of how they differ from the baseline's. A `route` is drawn over them."""
    drawing = Map(result.scenario.network, streets)
    before = baseline_loads(result, baseline)
    values = result.call_loads - before if change else result.call_loads
    segments = drawing.links(load=values, ratio=result.call_ratios)
    links = by_link(segments, load="sum", ratio="max")

    if change:
        changes(drawing, links)
    else:
        loads(drawing, links, QUIET if route else RIDERS)
    if route:
        own = segments[segments.line.isin(drawing.network.route_lines[route])]
        drawing.lines(own, f"Route {drawing.network.route_label(route)}", INK, 1.5 if change else 4)

    names = drawing.network.stop_names
    hover = []
    for link in links.itertuples():
        riders = numbers.signed(link.load, zero="0") if change else numbers.whole(link.load)
        hover.append(f"{names[link.a]} – {names[link.b]}: {riders} riders, at most {numbers.percent(link.ratio)} full")
    drawing.dots(drawing.middles(links), "", hover, size=6, opacity=0, color=INK)
    drawing.stops()
    return Chart(drawing.figure(), describe(result, values, change), lambda: segment_data(result, before), zooms=True)
