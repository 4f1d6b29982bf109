"""The map that a planner works on: one layer, the open route, and the change that is being filled in."""

import numpy as np

from explorer.common.charts.citymap import Map
from explorer.common.charts.diagram import segment_data
from explorer.common.charts.style import FAINT, INK, Chart, Spec, text
from explorer.planning.map.charts import names, targets
from explorer.planning.map.charts.layers import LAYERS, ROUTES, Scene
from explorer.planning.map.charts.sketch import Sketch, Wanted
from solver_core import Equilibrium, Floats, Integers

HEIGHT = 420  # pixels, where the page does not stretch it
MARGIN = {"l": 0, "r": 0, "t": 28, "b": 0}  # the toolbar stands above the map, and the legend makes its own room below
HALO = "#F5E27A"
ROOM = 0.06  # round what is in view, as a share of its size
ROOM_TO_DRAW = 0.25  # the same, while stops may be placed beyond the route
ROOM_FOR_CREDIT = 0.12  # more at the bottom, where the tiles' credit lies on the map
LEAST_VIEW = 0.05  # of the network's size: even a very short route is shown among its neighbours
MOST_LARGE_DOTS = 400
POINTS_A_SEGMENT = 25


def desk_map(
    result: Equilibrium,
    baseline: Equilibrium,
    layer: str = ROUTES,
    route: str | None = None,
    sketch: Sketch | None = None,
    *,
    streets: bool = False,
) -> Chart:
    """One of LAYERS, zoomed to `route` if one is open. `sketch` says what else is drawn, and what takes a click."""
    sketch = sketch or Sketch()
    drawing = Map(result.scenario.network, streets)
    scene = Scene(drawing, result, baseline, route)

    if layer != ROUTES:
        drawing.lines(scene.own_segments, "", HALO, 11)
    sentence = LAYERS[layer](scene)
    if sketch.wanted is Wanted.ROUTE:  # otherwise a near miss of a stop would open another route
        targets.routes(drawing, scene.segments)
    draw_stops(scene, sketch.wanted)
    sketch.draw(drawing)
    drawn = framed(scene, sketch)
    return Chart(drawn, sketch.prompt or sentence, lambda: segment_data(result, scene.loads_before), zooms=True)


def framed(scene: Scene, sketch: Sketch, opening: Floats | None = None) -> Spec:
    """The figure of all that has been drawn, with its stops' names. It opens on `opening`, or `corners_in_view`."""
    drawing = scene.drawing
    placing = sketch.wanted is Wanted.ANY_PLACE
    corners = corners_in_view(scene, sketch)
    drawn = drawing.figure(HEIGHT, corners if opening is None else opening)
    layout = drawn["layout"]
    layout |= {"dragmode": "pan", "margin": MARGIN, "plot_bgcolor": "#F8F9FB", "showlegend": True}
    layout["legend"] = {**layout["legend"], "font": {"size": 12}}
    layout["clickanywhere"] = placing
    layout["hoverdistance"] = 6 if placing else 12  # pixels within which a click is on a point
    # map.js keeps the visitor's own view for as long as this stays the same.
    layout["uirevision"] = f"{text(scene.route)} {drawing.streets} {corners.round(3).tolist()}"
    if not drawing.streets:
        layout["annotations"] = names.annotations(drawing.network, drawing.points, _worth_naming(scene), _course(scene))
    return drawn


def draw_stops(scene: Scene, wanted: Wanted, *, with_riders: bool = True) -> None:
    """Draw the stops that a click may pick. Those of an open route or a small network always show."""
    network = scene.drawing.network
    boardings = scene.boardings if with_riders else None
    own = np.union1d(scene.own_segments.a, scene.own_segments.b)
    small = len(network.stop_ids) <= names.MOST_SHOWN
    if wanted is Wanted.ANY_PLACE or (small and wanted is Wanted.ROUTE):
        others = np.setdiff1d(np.flatnonzero(~network.zone), own)
        size = 7 if len(others) < MOST_LARGE_DOTS else 4
        targets.stops(scene.drawing, others, boardings, size=size, color=FAINT)
    size = 3 if wanted is Wanted.ROUTE and not small else 6
    targets.stops(scene.drawing, own, boardings, size=size, color=INK)


def corners_in_view(scene: Scene, sketch: Sketch) -> Floats:
    """The lower left and upper right corners of a box round the open route, or else round all routes."""
    room = ROOM_TO_DRAW if sketch.wanted is Wanted.ANY_PLACE and scene.route else ROOM
    ways = scene.drawing.ways
    points = ways.track(scene.own_segments.segment.to_numpy()) if scene.route else ways.points
    low = np.nanmin(points, axis=0)
    high = np.nanmax(points, axis=0)
    size = max((high - low).max(), LEAST_VIEW * np.ptp(ways.points, axis=0).max()) or 1
    half = np.maximum(high - low, size / 2) / 2 + room * size
    middle = (low + high) / 2
    corners = np.array([middle - half, middle + half])
    if scene.drawing.streets:
        corners[0, 1] -= ROOM_FOR_CREDIT * size
    return corners


def _course(scene: Scene) -> Floats:
    """Points close together all along the open route. There are none if no route is open."""
    segments = scene.own_segments.segment.to_numpy()
    shares = np.linspace(0, 1, POINTS_A_SEGMENT)
    return np.concatenate([scene.drawing.ways.at(segments, share) for share in shares])


def _worth_naming(scene: Scene) -> Integers:
    """The stops of the open route, or else of all, the most important first.

    Importance is boardings, and a terminus counts for more. The open route's own ends come before any other stop.
    """
    network = scene.drawing.network
    lines = network.route_lines[scene.route] if scene.route else np.arange(len(network.line_ids))
    ends = network.call_stop[np.concatenate([network.line_start[lines], network.line_start[lines + 1] - 1])]
    weight = scene.boardings + 1.0
    bonus = weight.max() if scene.route else np.quantile(scene.boardings, 0.9)
    weight[ends] = 3 * weight[ends] + bonus

    order = np.argsort(-weight, kind="stable")
    if len(network.stop_ids) <= names.MOST_SHOWN:
        return order[~network.zone[order] | np.isin(order, network.call_stop)]
    return order[np.isin(order, network.call_stop[np.isin(network.call_line, lines)])]
