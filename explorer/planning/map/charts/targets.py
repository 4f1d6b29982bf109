"""The points of the map that take a click. Each one's `customdata` is "route", "stop" or "place", and its id."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.citymap import Map
from explorer.common.charts.style import INK, Spec
from solver_core import Floats, Integers

TARGETS_ACROSS = 120  # points to click along a link that is as long as the whole map
STOP_OPACITY = 0.8


def routes(drawing: Map, segments: pd.DataFrame) -> None:
    """Add unseen points along each link, since Plotly tells what is clicked only at points.

    The routes that share a link take turns along it. `segments` are those of a `Scene`.
    """
    totals = {"segment": "first", "load": "sum", "ratio": "max", "change": "sum"}
    parts = segments.groupby(["link", "route"], as_index=False).agg(totals)
    sharing = parts.groupby("link").route
    turn = ((sharing.cumcount() + 1) / (sharing.transform("size") + 1)).to_numpy()

    width = np.ptp(drawing.points, axis=0).max() or 1
    lengths = drawing.ways.lengths(parts.segment.to_numpy())
    counts = np.ceil(TARGETS_ACROSS * lengths / width).clip(1).astype(int)
    part = np.repeat(np.arange(len(parts)), counts)  # for each point
    place_in_part = np.arange(len(part)) - (counts.cumsum() - counts)[part]
    points = drawing.ways.at(parts.segment.to_numpy()[part], (place_in_part + turn[part]) / counts[part])

    labels = {route: drawing.network.route_label(route) for route in drawing.network.route_lines}
    hover = np.array([_riders(labels[row.route], row.load, row.change, row.ratio) for row in parts.itertuples()])
    drawing.dots(points, "", hover[part].tolist(), size=4, opacity=0, color=INK)
    _make_clickable(drawing.traces[-1], "route", parts.route.to_numpy()[part].tolist())


def stops(drawing: Map, stop_numbers: Integers, boardings: Floats | None, **marker: object) -> None:
    """Add a dot for each of these stops. `boardings` are by stop, for the words that show when one is pointed at."""
    if not len(stop_numbers):
        return
    network = drawing.network
    hover = list(network.stop_names[stop_numbers])
    if boardings is not None:
        hover = [f"{network.stop_names[stop]}: {numbers.whole(boardings[stop])} boardings/h" for stop in stop_numbers]
    drawing.dots(drawing.points[stop_numbers], "", hover, opacity=STOP_OPACITY, **marker)
    _make_clickable(drawing.traces[-1], "stop", network.stop_ids[stop_numbers].tolist())


def places(drawing: Map, points: Floats, ids: Iterable[str], figures: list[str]) -> None:
    """Add an unseen point for each place. Its id and its figure show when it is pointed at."""
    names = list(ids)
    hover = [f"{name}: {words}" for name, words in zip(names, figures, strict=True)]
    drawing.dots(points, "", hover, size=4, opacity=0, color=INK)
    _make_clickable(drawing.traces[-1], "place", names)


def _riders(route: str, load: float, change: float, ratio: float) -> str:
    difference = f" ({numbers.signed(change)})" if abs(change) > 0.5 else ""
    return f"{route}: {numbers.whole(load)} riders/h{difference}, {numbers.percent(ratio)} full"


def _make_clickable(trace: Spec, kind: str, ids: list[str]) -> None:
    trace["customdata"] = [[kind, each] for each in ids]
    trace["unselected"] = {"marker": {"opacity": trace["marker"]["opacity"]}}  # a click on one must not dim the rest
