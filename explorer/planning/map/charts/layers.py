"""The layers of the map. Each draws itself, and gives the sentence that says what it shows."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts import citymap
from explorer.common.charts.citymap import QUIET, RIDERS, Map
from explorer.common.charts.diagram import OVERLOAD, baseline_loads, describe
from explorer.common.charts.style import GAIN, LOSS
from explorer.common.words import shortened
from explorer.planning.map.charts import targets
from explorer.planning.map.charts.colours import route_colours
from solver_core import Equilibrium, Floats
from solver_core.scenario.shapes.lines import segment_polylines

ROUTES = "Routes"
LOADS = "Loads"
FULL = "How full"
BOARDINGS = "Boardings"
CHANGE = "Change"
NEARLY_FULL = 0.8
FULLNESS = (  # each class's least ratio of riders to places, its name, its colour and its width
    (0, "Under 50% full", "#B8C4CE", 1.2),
    (0.5, "50 to 80%", "#56B4E9", 2.5),
    (NEARLY_FULL, "80 to 100%", "#E69F00", 4),
    (OVERLOAD, "Over capacity", "#A8321A", 6),
)
MOST_IN_LEGEND = 12  # routes
MANY_ROUTES = 100
LEGEND_LETTERS = 44


@dataclass(frozen=True)
class Scene:
    """A map that is being drawn, and what there is to draw on it."""

    drawing: Map
    result: Equilibrium
    baseline: Equilibrium
    route: str | None  # the one that is open

    @cached_property
    def loads_before(self) -> Floats:
        """The baseline's load at each of the result's calls."""
        return baseline_loads(self.result, self.baseline)

    @cached_property
    def segments(self) -> pd.DataFrame:
        """`Map.links`, with each segment's `route`, `frequency`, `load`, `ratio` to capacity and `change` of load."""
        loads = self.result.call_loads
        segments = self.drawing.links(load=loads, ratio=self.result.call_ratios, change=loads - self.loads_before)
        segments["route"] = self.drawing.network.routes[segments.line]
        segments["frequency"] = self.result.scenario.frequency[segments.line]
        return segments

    @cached_property
    def own_segments(self) -> pd.DataFrame:
        """Those of the open route."""
        return self.segments[self.segments.route == self.route]

    @cached_property
    def links(self) -> pd.DataFrame:
        return citymap.by_link(self.segments, load="sum", ratio="max", change="sum", frequency="sum")

    @cached_property
    def boardings(self) -> Floats:
        """By stop, an hour."""
        network = self.drawing.network
        leaving = network.call_stop[network.segment_calls]
        return np.bincount(leaving, self.result.segments.boardings, len(network.stop_ids)).astype(float)


def _routes(scene: Scene) -> str:
    """Each route in its colour, the busiest on top. An open route stands out, and the others fade."""
    drawing = scene.drawing
    segments = scene.segments
    colours = route_colours(drawing.network)
    running = segments[segments.frequency > 0]
    drawing.lines(segments[segments.frequency == 0], "Not running", QUIET, 1.5)

    first_trace = len(drawing.traces)
    if len(colours) <= MOST_IN_LEGEND:
        for route, own in running.groupby("route", sort=False):
            drawing.lines(own, "" if scene.route else _in_legend(drawing, route), colours[route], 3)
    else:
        width = 1.6 if len(colours) > MANY_ROUTES else 2.4
        by_colour = running.groupby(running.route.map(colours))
        for shade in by_colour.load.sum().sort_values().index:
            drawing.lines(by_colour.get_group(shade), "", shade, width)

    if scene.route:
        for trace in drawing.traces[first_trace:]:
            trace["opacity"] = 0.3
        own_running = running[running.route == scene.route]
        course = own_running if len(own_running) else scene.own_segments
        drawing.lines(course, "", "white", 9)
        drawing.lines(course, _in_legend(drawing, scene.route), colours[scene.route] if len(own_running) else QUIET, 5)
    return f"{running.route.nunique():,} of {len(colours):,} routes run. Click one to open it, and scroll to zoom."


def _in_legend(drawing: Map, route: str) -> str:
    return shortened(drawing.network.route_label(route), LEGEND_LETTERS)


def _loads(scene: Scene) -> str:
    citymap.loads(scene.drawing, scene.links, RIDERS)
    return describe(scene.result, scene.result.call_loads, change=False)


def _fullness(scene: Scene) -> str:
    links = scene.links[scene.links.frequency > 0]
    grade = np.digitize(links.ratio, [least for least, *_ in FULLNESS[1:]])
    for number, (_, name, shade, width) in enumerate(FULLNESS):
        scene.drawing.lines(links[grade == number], name, shade, width)
    nearly_full = (links.ratio >= NEARLY_FULL).sum()
    return f"{nearly_full:,} of {len(links):,} links have a line that is at least {NEARLY_FULL:.0%} full."


def _boardings(scene: Scene) -> str:
    drawing = scene.drawing
    boardings = scene.boardings
    drawing.lines(scene.links, "", QUIET, 1)
    most = boardings.max()
    if not most:
        return "Nobody rides."

    used = np.flatnonzero(boardings)
    sizes = 2 + 26 * np.sqrt(boardings[used] / most)
    targets.stops(drawing, used, boardings, size=sizes.round(1).tolist(), color=GAIN)
    busiest = drawing.network.stop_names[boardings.argmax()]
    return f"Areas are boardings an hour. Most are at {busiest}: {numbers.whole(most)}."


def _change(scene: Scene) -> str:
    citymap.changes(scene.drawing, scene.links.assign(load=scene.links.change))
    if scene.result is scene.baseline:
        return "No load differs from the baseline yet. Open a route, and change it."
    scene.drawing.track(_no_longer_run(scene), "No longer run", LOSS, 1)
    return describe(scene.result, scene.result.call_loads - scene.loads_before, change=True)


def _no_longer_run(scene: Scene) -> Floats:
    """A track of the baseline's segments between stops that no line joins any more, on their streets if known."""
    drawing = scene.drawing
    old = scene.baseline.scenario.network
    if old is drawing.network:
        return np.empty((0, 2))
    new_number = pd.Index(drawing.network.stop_ids).get_indexer(old.stop_ids)  # −1 for a stop that has gone
    calls = old.segment_calls
    pairs = np.sort(new_number[np.column_stack([old.call_stop[calls], old.call_stop[calls + 1]])], axis=1)
    still_joined = set(zip(scene.links.a, scene.links.b, strict=True))
    polylines = segment_polylines(old, for_drawing=True)

    pieces = [np.empty((0, 2))]
    for call, (low, high) in zip(calls.tolist(), pairs.tolist(), strict=True):
        if low < 0 or (low, high) in still_joined:
            continue
        if call in polylines and drawing.projection:
            pieces.append(drawing.projection.to_page(polylines[call]))
        else:
            pieces.append(drawing.points[[low, high]])
        pieces.append(np.full((1, 2), np.nan))
    return np.concatenate(pieces)


LAYERS: dict[str, Callable[[Scene], str]] = {
    ROUTES: _routes,
    LOADS: _loads,
    FULL: _fullness,
    BOARDINGS: _boardings,
    CHANGE: _change,
}
