"""Each line's way along the streets, from the shapes of its trips."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.timetable.selection import Timetable
from solver_core.scenario.shapes.shape import Shape

COLUMNS = ["line_id", "sequence", "lon", "lat"]
MOST_MISSED = 0.25  # of a trip's stops: a shape that misses more belongs to some other trip

Polylines = Mapping[tuple[str, str], Floats]
"""The points of each shape, by the name of its feed and its shape_id."""


def shape_table(feed: Feed, timetable: Timetable, patterns: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rows of shapes.csv. `patterns` have their `line`, if they became one, and the place of its `first` call.

    A line takes the shape that most of its departures follow, cut to its own stops. A trip that was joined from
    pieces takes theirs end to end.
    """
    tables = []
    if len(feed["shapes"]):
        polylines = _polylines(feed["shapes"])
        patterns = patterns.dropna(subset="line").set_index("pattern_key")
        for pattern, calls in _usual_trips(feed, timetable, polylines):
            if pattern in patterns.index:
                points = _along_the_streets(calls, int(patterns["first"][pattern]), polylines)
                tables.append(_rows(patterns.line[pattern], points))
        shapeless = sum(table.empty for table in tables)
        findings.tidy("lines_without_shapes", "Lines with no shape that fits, drawn from stop to stop", shapeless)
    return pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=COLUMNS)


def _polylines(table: pd.DataFrame) -> Polylines:
    table = table.sort_values("shape_pt_sequence", kind="stable")
    points = table[["shape_pt_lon", "shape_pt_lat"]].to_numpy(float)
    rows_by_shape = table.groupby(["feed", "shape_id"]).indices
    return {shape: points[rows] for shape, rows in rows_by_shape.items() if len(rows) > 1}


def _usual_trips(feed: Feed, timetable: Timetable, polylines: Polylines) -> Iterator[tuple[int, pd.DataFrame]]:
    """Each pattern's key, and the calls of a trip that follows its commonest shapes. Trips that have shapes come first.

    A call has its `place`, the `piece` of the trip that it is in, that piece's `shape`, and its stop's `lon` and `lat`.
    """
    shape_of_trip = pd.Series(list(zip(feed["trips"].feed, feed["trips"].shape_id, strict=True)))
    calls = timetable.calls.join(timetable.platforms[["lon", "lat"]], on="stop_id")
    calls["shape"] = calls.piece.map(shape_of_trip)

    pieces = calls.drop_duplicates(["trip", "piece"])
    trips = pieces.groupby("trip").agg(shapes=("shape", tuple), departures=("departures", "first"))
    trips["pattern"] = timetable.trips.pattern_key
    trips["lacking"] = [sum(shape not in polylines for shape in shapes) for shapes in trips.shapes]
    trips["alike"] = trips.groupby(["pattern", "shapes"]).departures.transform("sum")
    usual = trips.sort_values(["pattern", "lacking", "alike"], ascending=[True, True, False]).drop_duplicates("pattern")

    rows_by_trip = calls.groupby("trip").indices
    for trip, pattern in usual.pattern.items():
        yield pattern, calls.iloc[rows_by_trip[trip]]


def _along_the_streets(calls: pd.DataFrame, first: int, polylines: Polylines) -> Floats:
    """A trip's polyline from the call at the place `first`. It has no points if none of its pieces has a shape.

    A piece with no shape, beside others that have one, goes from stop to stop.
    """
    parts = []
    any_shape = False
    for _, piece in calls.groupby("piece", sort=False):
        skipped = int((piece.place < first).sum())
        if skipped == len(piece):
            continue
        stops = piece[["lon", "lat"]].to_numpy(float)
        shape = _fitted(polylines.get(piece["shape"].iloc[0]), stops)
        if shape is None:
            parts.append(stops[skipped:])
        else:
            parts.append(shape.between(skipped, len(stops) - 1))
            any_shape = True
    if not any_shape:
        return np.empty((0, 2))

    points = np.concatenate(parts)
    points = points[~np.isnan(points[:, 0])]
    moves = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
    return np.asarray(points[moves])


def _fitted(points: Floats | None, stops: Floats) -> Shape | None:
    """The polyline as the shape of these stops, unless it misses many. Some feeds give both directions the same one."""
    if points is None:
        return None
    shape = Shape(points, stops)
    backwards = Shape(points[::-1], stops)
    if np.nansum(backwards.placing.off) < np.nansum(shape.placing.off) / 2:
        shape = backwards
    return shape if shape.stops_missed <= MOST_MISSED * len(stops) else None


def _rows(line: str, points: Floats) -> pd.DataFrame:
    sequence = np.arange(1, len(points) + 1)
    return pd.DataFrame({"line_id": line, "sequence": sequence, "lon": points[:, 0], "lat": points[:, 1]})
