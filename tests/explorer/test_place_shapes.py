"""Places as a map draws them, and their reach in the cache."""

import numpy as np
import pytest
import shapely

from explorer.common.charts import places
from explorer.common.charts.citymap import Map
from explorer.state.people import remembered_access
from tests.analysis.test_people import PLACES, town

RING = "POLYGON ((0 0, 40 0, 40 40, 0 40, 0 0), (10 10, 20 10, 20 20, 10 20, 10 10))"
ISLANDS = "MULTIPOLYGON (((0 0, 2 0, 2 2, 0 0)), ((5 5, 7 5, 7 7, 5 5)))"


def drawn(outlines):
    scenario = town().with_places(PLACES.assign(outline=outlines))
    drawing = Map(scenario.network)
    return drawing, places.shapes_of(scenario, drawing.projection)


@pytest.mark.parametrize("no_area", ["", "not a polygon", "POINT (1 1)", "POLYGON EMPTY"])
def test_areas_keep_their_holes_and_other_places_are_dots(no_area):
    drawing, shapes = drawn([RING, ISLANDS, no_area, None])
    assert shapes.sizes.tolist() == [1500, 4, 0, 0]
    assert shapely.Polygon(shapes.corners[shapes.owner == 0][:-1]).area == 1500

    shades = [places.Shade("Few", "#DDDDDD"), places.Shade("Many", "#333333")]
    places.draw(drawing, shapes, np.array([0, 0, 0, 1]), shades, 10_000)
    named = [(trace["name"], trace.get("fill")) for trace in drawing.traces if trace["showlegend"]]
    assert named == [("Few", "toself"), ("Many", None)]


def test_detailed_outlines_are_simplified(monkeypatch):
    monkeypatch.setattr(places, "MOST_CORNERS", 200)
    circle = shapely.Point(0, 0).buffer(100, quad_segs=200).wkt
    _, shapes = drawn([circle] * 4)
    assert len(shapes.corners) <= 200 + 4
    assert set(shapes.owner) == {0, 1, 2, 3}


def test_remembered_reach_follows_the_service_and_the_places_but_not_the_demand():
    scenario = town()
    reach = remembered_access(scenario).reach
    assert remembered_access(scenario.with_demand_scale(2)).reach is reach
    assert remembered_access(scenario.with_frequencies({"1": 0})).reach[0] == 10
    assert remembered_access(scenario.with_places(PLACES.assign(jobs=0))).reach.sum() == 0
    assert remembered_access(scenario.with_places(PLACES.assign(population=1))).figures()["residents"] == 4
