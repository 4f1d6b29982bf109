"""The map with a layer of places under its routes. It shows no riders."""

import numpy as np

from explorer.common.charts import places
from explorer.common.charts.citymap import Map
from explorer.common.charts.style import INK, MARK, Chart, text
from explorer.planning.map.charts import desk, targets
from explorer.planning.map.charts.layers import Scene
from explorer.planning.map.charts.sketch import Sketch, Wanted
from explorer.planning.map.people import layers
from explorer.planning.map.people.view import TRAVEL, View
from solver_core import Equilibrium, Floats

ROUTE_LINES = "rgba(31,41,51,0.35)"


def people_map(
    view: View, result: Equilibrium, route: str | None = None, sketch: Sketch | None = None, *, streets: bool = False
) -> Chart:
    """The layer of `view`, on `desk_map`'s ground. Unless `sketch` wants stops, a click anywhere picks a start."""
    sketch = sketch or Sketch()
    drawing = Map(result.scenario.network, streets)
    scene = Scene(drawing, result, result, route)
    shading = layers.shading(view)
    corners = desk.corners_in_view(scene, sketch)
    if route is None:
        corners = _round_the_places(corners, view.shapes.points)
    places.draw(drawing, view.shapes, shading.classes, shading.shades, np.ptp(corners, axis=0).max())

    drawing.lines(scene.links[scene.links.frequency > 0], "", ROUTE_LINES, 0.8)
    drawing.lines(scene.own_segments, "", "white", 5)
    drawing.lines(scene.own_segments, "", INK, 2.5)
    if view.layer == TRAVEL and view.origin and drawing.projection:
        start = drawing.projection.to_page(view.origin.coordinates[np.newaxis])
        drawing.add(start, "", mode="markers", marker={"color": "white", "size": 17}, hoverinfo="skip")
        drawing.add(start, "Start", mode="markers", marker={"color": INK, "size": 12}, hoverinfo="skip")

    picks_a_start = sketch.wanted is Wanted.ROUTE
    if picks_a_start:
        targets.places(drawing, view.shapes.points, view.now.places.ids, shading.hover)
    else:
        desk.draw_stops(scene, sketch.wanted, with_riders=False)
    sketch.draw(drawing)

    drawn = desk.framed(scene, sketch, corners)
    layout = drawn["layout"]
    title = {"text": text(shading.unit), "side": "top", "font": {"size": 12}}
    layout["legend"] |= {"title": title, "itemsizing": "constant", "itemclick": False, "itemdoubleclick": False}
    if picks_a_start:
        layout |= {"clickanywhere": True, "hoverdistance": 6}
    if view.now.scenario.synthetic_places:
        layout["title"] = {"text": "Generated residents and jobs", **MARK}
    return Chart(drawn, sketch.prompt or shading.sentence, lambda: layers.table(view), zooms=True)


def _round_the_places(corners: Floats, points: Floats) -> Floats:
    """The part of a view that has places, since they may cover only the middle of a network. All of it, if few do."""
    inside = points[((points >= corners[0]) & (points <= corners[1])).all(axis=1)]
    size = np.ptp(inside, axis=0).max() if len(inside) else 0
    if size < desk.LEAST_VIEW * np.ptp(corners, axis=0).max():
        return corners
    return np.array([inside.min(axis=0) - desk.ROOM * size, inside.max(axis=0) + desk.ROOM * size])
