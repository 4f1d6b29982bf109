"""Where exports put things: made-up places, and GeoJSON."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver_core import geojson, solve
from solver_core.files.exports.places import degrees
from solver_core.scenario.geometry import on_the_globe
from tests.builders import network
from tests.exports.test_round_trip import HARBOUR
from tests.exports.test_timetable import town, with_run


def placed(lines, places, walks=()):
    stops = pd.DataFrame([(stop, *place) for stop, place in places.items()], columns=["stop_id", "lon", "lat"])
    return network({line: (4, stops) for line, stops in enumerate(lines)}, [], walks).with_tables(stops=stops)


def metres(scenario, one, other):
    points = dict(zip(scenario.network.stop_ids, on_the_globe(degrees(scenario.network)), strict=True))
    return np.linalg.norm(points[one] - points[other])


def features(scenario, kind):
    return [each for each in json.loads(geojson(solve(scenario)))["features"] if each["properties"]["kind"] == kind]


@pytest.mark.parametrize("east", [10, 179.999])
def test_new_stops_beyond_the_end_carry_on_outwards(east):
    scenario = placed(["A 30 C 2 N 4 M"], {"A": (east - 0.2, 50), "C": (east, 50)})
    assert [metres(scenario, "C", stop) for stop in "NM"] == approx([500, 1500], rel=0.02)
    assert metres(scenario, "A", "M") > metres(scenario, "A", "C") + 1400
    assert np.abs(degrees(scenario.network)[:, 0]).max() <= 180


def test_new_stops_on_the_way_divide_it_as_they_divide_the_time():
    scenario = placed(["A 1 N 2 M 5 C"], {"A": (179.99, 0), "C": (-179.97, 0)})
    assert [metres(scenario, "A", stop) / metres(scenario, "A", "C") for stop in "NM"] == approx([1 / 8, 3 / 8], 1e-3)


def test_a_new_stop_is_within_reach_of_every_line_and_walk_that_leads_there():
    lines = ["A 40 N", "C 2 N", "A 3 loop 3 back 3 A"]
    scenario = placed(lines, {"A": (10, 50), "C": (10.2, 50)}, walks=[("home", "C", 5)])
    assert metres(scenario, "C", "N") < 1000 and metres(scenario, "home", "C") == approx(320, abs=1)
    assert all(200 < metres(scenario, *hop) < 800 for hop in [("A", "loop"), ("loop", "back"), ("back", "A")])


def test_stops_joined_to_no_known_place_stand_apart_on_the_globe():
    scenario = placed(["A 5 C", "X 5 Y"], {"A": (-179.999, 0), "C": (-179.99, 0)})
    assert 500 < metres(scenario, "X", "Y") < 2000 and np.abs(degrees(scenario.network)[:, 0]).max() <= 180


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ((179.97, -16), (-179.99, -16.04), [[[179.97, -16], [180, -16.03]], [[-180, -16.03], [-179.99, -16.04]]]),
        ((-179.99, -16.04), (179.97, -16), [[[-179.99, -16.04], [-180, -16.03]], [[180, -16.03], [179.97, -16]]]),
        ((180, 0), (-179.99, 1), [[-180, 0], [-179.99, 1]]),
        ((179.99, 0), (-180, 1), [[179.99, 0], [180, 1]]),
        ((180, 0), (-180, 1), [[-180, 0], [-180, 1]]),
        ((-0.01, 0), (0.01, 1), [[-0.01, 0], [0.01, 1]]),
    ],
)
def test_a_segment_is_cut_at_the_180th_meridian(start, end, expected):
    shape = "MultiLineString" if np.ndim(expected) == 3 else "LineString"
    (segment,) = features(placed(["A 5 B"], {"A": start, "B": end}), "segment")
    assert segment["geometry"] == {"type": shape, "coordinates": expected}


def test_a_segment_says_what_its_line_runs_on_as():
    scenario = with_run(town({"a": (4, "P 5 Q 5 S"), "b": (2, "S 5 T")}, ["1", "14"]), {"a": 1, "b": 1})
    assert [each["properties"]["runs_on_as"] for each in features(scenario, "segment")] == ["14", "14", ""]
    closed = scenario.with_frequencies({"b": 0})
    assert {each["properties"]["runs_on_as"] for each in features(closed, "segment")} == {""}


def test_geojson_holds_the_results(command, tmp_path):
    result = solve(HARBOUR)
    stops = features(HARBOUR, "stop")
    segments = features(HARBOUR, "segment")
    assert segments[0]["geometry"] == {"type": "LineString", "coordinates": [[5.381, 43.303], [5.374, 43.295]]}
    assert [each["properties"]["load"] for each in segments] == list(result.segments.load)
    assert sum(each["properties"]["boardings"] for each in stops) == approx(result.boardings_per_trip * result.served)
    command("export", "sioux-falls", tmp_path / "map.geojson", "--as", "geojson")
    assert "made up" in json.loads((tmp_path / "map.geojson").read_bytes())["warnings"][0]
    assert "Unknown form" in command("export", "city", tmp_path / "x", "--as", "shp").err
