"""Stops and segments with their results, for a GIS, as RFC 7946 lays them out."""

import json
import math
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.files.exports.places import degrees, invented_places
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.shapes.lines import segment_polylines

Json = dict[str, Any]


def geojson(result: Equilibrium) -> bytes:
    """One FeatureCollection, with figures an hour. Each feature's `kind` is "stop" or "segment".

    Stops are points with `stop_id`, `name`, `zone`, `boardings` and `alightings`. Segments follow the streets where
    the scenario has shapes. They have the columns of `result.segments`, and `route`, `direction`, `color`,
    `frequency`, `load_ratio` and `runs_on_as`: the routes that the line's vehicles go on as with riders aboard.

    Args:
        result: An equilibrium.

    Returns:
        The file's bytes, as UTF-8.
    """
    scenario = result.scenario
    network = scenario.network
    places = degrees(network)
    points = [{"type": "Point", "coordinates": place} for place in places.tolist()]

    # What to beware of goes on every feature, since a GIS shows nothing else of the file.
    marks = {mark: True for mark in ("synthetic_demand", "estimated_demand") if getattr(scenario, mark)}
    if not result.converged:
        marks["converged"] = False
    stops = _features("stop", _stop_table(result), points, marks)
    segments = _features("segment", _segment_table(result), _segment_strokes(network, places), marks)

    collection = {
        "type": "FeatureCollection",
        "name": scenario.name,
        "service": scenario.service.settings,
        "warnings": [*invented_places(network), *result.warnings],
        "features": [*stops, *segments],
    }
    return json.dumps(collection, ensure_ascii=False, allow_nan=False).encode()


def _stop_table(result: Equilibrium) -> pd.DataFrame:
    """Each stop, with the boardings of the segments that leave it and the alightings of those that reach it."""
    network = result.scenario.network
    from_stop = network.call_stop[network.segment_calls]
    to_stop = network.call_stop[network.segment_calls + 1]
    count = len(network.stop_ids)
    return pd.DataFrame(
        {
            "stop_id": network.stop_ids,
            "name": network.stop_names,
            "zone": network.zone,
            "boardings": np.bincount(from_stop, result.segments.boardings, count),
            "alightings": np.bincount(to_stop, result.segments.alightings, count),
        }
    )


def _segment_table(result: Equilibrium) -> pd.DataFrame:
    """Each segment's results, with what a map needs to know of its line."""
    scenario = result.scenario
    network = scenario.network
    calls = network.segment_calls
    line = network.call_line[calls]
    return result.segments.assign(
        route=network.routes[line],
        direction=network.directions[line],
        color=network.line_colors[line],
        frequency=scenario.frequency[line],
        load_ratio=result.call_ratios[calls],
        runs_on_as=np.array(_onward_routes(scenario))[line],
    )


def _segment_strokes(network: Network, places: Floats) -> list[Json]:
    """Each segment's geometry: along the streets if its line has a shape, and else straight from stop to stop."""
    polylines = segment_polylines(network)
    strokes = []
    for call in network.segment_calls.tolist():
        start = places[network.call_stop[call]].tolist()
        end = places[network.call_stop[call + 1]].tolist()
        straight = _stroke(start, end)
        strokes.append(_on_streets(straight, polylines.get(call)))
    return strokes


def _features(kind: str, table: pd.DataFrame, geometries: list[Json], marks: dict[str, bool]) -> list[Json]:
    """A feature for each row of a table, whose properties are its `kind`, the row and the `marks`."""
    return [
        {"type": "Feature", "geometry": geometry, "properties": {"kind": kind, **row, **marks}}
        for row, geometry in zip(table.to_dict("records"), geometries, strict=True)
    ]


def _onward_routes(scenario: Scenario) -> list[str]:
    """For each line, the routes that it goes on as next in the through runs that run, with commas between them."""
    network = scenario.network
    onward: list[set[str]] = [set() for _ in network.line_ids]
    for run in network.runs:
        if scenario.run_frequencies[run.run_id] > 0:
            for line, following in pairwise(run.lines):
                onward[line].add(network.routes[following])
    return [", ".join(sorted(routes)) for routes in onward]


def _on_streets(stroke: Json, polyline: Floats | None) -> Json:
    """A stroke that runs from stop to stop by way of a polyline. One that crosses the 180th meridian stays straight."""
    if polyline is None or stroke["type"] != "LineString":
        return stroke
    start, end = stroke["coordinates"]
    points = [start, *polyline[1:-1].round(6).tolist(), end]
    if any(abs(one[0] - other[0]) > 180 for one, other in pairwise(points)):
        return stroke
    return {"type": "LineString", "coordinates": points}


def _stroke(start: list[float], end: list[float]) -> Json:
    """The short way between two places, cut in two where it crosses the 180th meridian (section 3.1.9)."""
    if abs(end[0] - start[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}

    edge = math.copysign(180, start[0])  # the meridian's longitude on the start's side
    before = abs(edge - start[0])  # degrees from the start to it, and from it to the end
    after = abs(edge + end[0])
    # A place on the meridian itself belongs to both sides, and is written on the other place's.
    if before == 0:
        return {"type": "LineString", "coordinates": [[-edge, start[1]], end]}
    if after == 0:
        return {"type": "LineString", "coordinates": [start, [edge, end[1]]]}

    rise_to_the_edge = (end[1] - start[1]) * before / (before + after)
    latitude = round(start[1] + rise_to_the_edge, 6)
    return {"type": "MultiLineString", "coordinates": [[start, [edge, latitude]], [[-edge, latitude], end]]}
