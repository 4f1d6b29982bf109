"""A network of any size in a few WebGL traces: a link between two stops is drawn once, whatever runs on it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.common.charts.diagram import OVERLOAD, baseline_loads, describe, segment_data
from explorer.common.charts.layout import positions
from explorer.common.charts.style import GAIN, INK, LOSS, Chart, Spec, figure, text
from explorer.common.words import amount, shortened
from solver_core import Equilibrium, Floats, Network

QUIET, RIDERS = "#CDD3DA", "#4A93BF"
CHANGE_SHOWN = 0.02  # of the largest change


class Map:
    """Collects layers on one network, on a plain ground or, with `streets`, on OpenStreetMap's tiles."""

    def __init__(self, network: Network, streets: bool = False) -> None:
        self.network = network
        self.traces = list[Spec]()
        self.streets = streets and network.geographic and not np.isnan(network.coordinates).all()
        self.points = network.coordinates if self.streets else positions(network)

    def links(self, **by_call: Floats) -> pd.DataFrame:
        """Each segment's two stops, the lower first, beside some values."""
        calls = self.network.segment_calls
        stop = self.network.call_stop
        ends = {"a": np.minimum(stop[calls], stop[calls + 1]), "b": np.maximum(stop[calls], stop[calls + 1])}
        return pd.DataFrame(
            {**ends, "line": self.network.call_line[calls], **{name: values[calls] for name, values in by_call.items()}}
        )

    def lines(self, links: pd.DataFrame, name: str, shade: str, width: float) -> None:
        links = links.drop_duplicates(["a", "b"])
        track = np.stack([self.points[links.a], self.points[links.b], np.full((len(links), 2), np.nan)], axis=1)
        self._add(track.reshape(-1, 2), name, mode="lines", line={"color": shade, "width": width}, hoverinfo="skip")

    def graded(
        self, links: pd.DataFrame, sizes: pd.Series, top: float, name: str, shade: str, widths: Sequence[float]
    ) -> None:
        """Links in classes of width, by the square root of their size against `top`."""
        classes = np.ceil(np.sqrt(sizes / (top or 1)) * len(widths)).clip(1, len(widths))
        for index, width in enumerate(widths, 1):
            self.lines(links[classes == index], name if index == classes.max() else "", shade, width)

    def dots(self, points: Floats, name: str, hover: Sequence[str], **marker: Any) -> None:
        self._add(
            points, name, mode="markers", marker=marker, hovertext=[text(words) for words in hover], hoverinfo="text"
        )

    def stops(self) -> None:
        """Dots where there is room for them, and names where there is room for those."""
        names = self.network.stop_names
        if len(names) < 200:
            self.dots(self.points, "", list(names), size=5, color=INK)
        if len(names) <= 30 and not self.streets:
            self.traces[-1] |= {
                "mode": "markers+text",
                "text": [text(shortened(name, 12)) for name in names],
                "textposition": np.where(
                    self.points[:, 0] > self.points[:, 0].mean(), "top left", "top right"
                ).tolist(),
            }

    def figure(self, height: int = 390) -> Spec:
        if self.streets:
            low = np.nanmin(self.points, axis=0)
            high = np.nanmax(self.points, axis=0)
            middle = (low + high) / 2
            degrees = max(high[0] - low[0], (high[1] - low[1]) / np.cos(np.radians(middle[1])), 1e-3)
            view = {
                "style": "open-street-map",
                "center": {"lon": middle[0], "lat": middle[1]},
                "zoom": np.log2(240 / degrees),
            }
            return figure(self.traces, height, map=view, dragmode="pan", uirevision=str(id(self.network.stop_ids)))
        hidden = {"visible": False}
        return figure(
            self.traces,
            height,
            xaxis=hidden,
            yaxis={**hidden, "scaleanchor": "x"},
            dragmode="zoom",
            uirevision=str(id(self.network.stop_ids)),
        )

    def _add(self, points: Floats, name: str, **more: Any) -> None:
        if len(points):
            x, y = np.array(points.T, np.float32, order="C")
            place = (
                {"type": "scattermap", "lon": x, "lat": y} if self.streets else {"type": "scattergl", "x": x, "y": y}
            )
            self.traces.append({**place, "name": text(name), "showlegend": bool(name), **more})


def loads(drawing: Map, links: pd.DataFrame, shade: str) -> None:
    """Widths by each link's `load`, and a mark where its `ratio` is over capacity."""
    top = links.load.max()
    drawing.graded(links, links.load, top, f"Up to {amount(round(top))} riders an hour", shade, (0.7, 1.8, 3.5, 6))
    drawing.lines(links[links.ratio > OVERLOAD], "Over capacity", LOSS, 3.5)


def changes(drawing: Map, links: pd.DataFrame) -> None:
    """Gains and losses, where `load` is the change from the baseline."""
    top = links.load.abs().max()
    drawing.lines(links, "", QUIET, 1)
    for sign, name, shade in ((1, "More riders", GAIN), (-1, "Fewer riders", LOSS)):
        moved = links[sign * links.load > max(CHANGE_SHOWN * top, 0.05)]
        drawing.graded(moved, moved.load.abs(), top, name, shade, (1.5, 3.5, 6))


def network(
    result: Equilibrium, baseline: Equilibrium, change: bool = False, route: str | None = None, streets: bool = False
) -> Chart:
    drawing = Map(result.scenario.network, streets)
    before = baseline_loads(result, baseline)
    values = result.call_loads - before if change else result.call_loads
    names = drawing.network.stop_names
    segments = drawing.links(load=values, ratio=result.call_ratios)
    links = segments.groupby(["a", "b"]).agg(load=("load", "sum"), ratio=("ratio", "max")).reset_index()
    if change:
        changes(drawing, links)
    else:
        loads(drawing, links, QUIET if route else RIDERS)
    if route:
        chosen = segments[segments.line.isin(drawing.network.route_lines[route])]
        drawing.lines(chosen, f"Route {route}", INK, 1.5 if change else 4)
    form = "+,.0f" if change else ",.0f"
    hover = [
        f"{names[a]} – {names[b]}: {load:{form}} riders both ways, at most {ratio:.0%} full"
        for a, b, load, ratio in links.itertuples(index=False)
    ]
    drawing.dots((drawing.points[links.a] + drawing.points[links.b]) / 2, "", hover, size=6, opacity=0, color=INK)
    drawing.stops()
    return Chart(drawing.figure(), describe(result, values, change), lambda: segment_data(result, before), zooms=True)
