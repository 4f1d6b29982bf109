"""Shapes: from a feed into a scenario, through changes, and out again."""

import io
import json
import zipfile

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from solver_core.scenario.shapes import polylines
from solver_core.scenario.shapes.lines import current_shapes, segment_polylines
from tests.builders import assert_same
from tests.gtfs.builders import STOPS, TIMES, feed, said, times

# Places are in hundredths of a degree, about a kilometre. The street is a staircase, with a corner between each two
# stops.
PLACES = {"A": (0, 0), "B": (1, 1), "C": (2, 2), "D": (3, 3), "E": (5, 3)}
STREET = [(0, 0), (1, 0), (1, 1), (2, 1), (2, 2), (3, 2), (3, 3)]
WHOLE = "A@7:00:00 B@7:05:00 C@7:10:00 D@7:15:00"


def degrees(places):
    return np.array(places) / 100 + [8, 10]


def places(points):
    return [tuple(place) for place in ((np.array(points) - [8, 10]) * 100).round(3).tolist()]


def shapes_txt(**shapes):
    rows = [
        f"{name},{lat:.6f},{lon:.6f},{5 * sequence}\n"
        for name, street in shapes.items()
        for sequence, (lon, lat) in enumerate(degrees(street))
    ]
    return "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" + "".join(rows[::-1])


def town(trips=((WHOLE, "s"),), shapes=None, block=""):
    """A feed of one route, from each trip's calls and shape_id."""
    stops = "".join(f"{stop},{stop},{degrees(place)[1]},{degrees(place)[0]},\n" for stop, place in PLACES.items())
    listed = "".join(f"r,week,t{number},{shape},{block}\n" for number, (_, shape) in enumerate(trips))
    return feed(
        stops=STOPS + stops,
        trips="route_id,service_id,trip_id,shape_id,block_id\n" + listed,
        stop_times=TIMES + "".join(times(f"t{number}", calls) for number, (calls, _) in enumerate(trips)),
        shapes=shapes_txt(s=STREET) if shapes is None else shapes,
    )


def imported(*args, **options):
    return core.import_gtfs(town(*args, **options)).scenario


def kept(scenario, line="r:1"):
    table = scenario.table("shapes")
    return places(table.loc[table.line_id == line, ["lon", "lat"]])


def drawn(scenario):
    return {call: places(points) for call, points in segment_polylines(scenario.network, for_drawing=True).items()}


def exported(scenario):
    """The distinct shapes of the exported trips."""
    archive = zipfile.ZipFile(io.BytesIO(core.gtfs_zip(scenario)))
    if "shapes.txt" not in archive.namelist():
        return []
    points = pd.read_csv(archive.open("shapes.txt"))
    used = pd.read_csv(archive.open("trips.txt")).shape_id.dropna().unique()
    return [places(points.loc[points.shape_id == shape, ["shape_pt_lon", "shape_pt_lat"]]) for shape in used]


@pytest.fixture(scope="module")
def scenario():
    return imported()


def test_a_shape_is_kept_saved_drawn_and_exported(scenario):
    assert kept(scenario) == STREET
    assert drawn(scenario) == {0: STREET[:3], 1: STREET[2:5], 2: STREET[4:]}
    assert exported(scenario) == [STREET]
    assert_same(core.read_scenario(core.scenario_zip(scenario)), scenario)


def test_geojson_follows_the_streets_and_no_result_does(scenario):
    result = core.solve(scenario)
    segments = [each["geometry"] for each in json.loads(core.geojson(result))["features"]][-3:]
    assert [places(each["coordinates"]) for each in segments] == [STREET[:3], STREET[2:5], STREET[4:]]
    assert core.solve(scenario.with_tables(shapes=None)).total_cost == result.total_cost


def test_a_line_takes_the_shape_of_most_of_its_departures():
    detour = [(0, 0), (0, 1), *STREET[2:]]
    trips = [(WHOLE, "s"), (WHOLE.replace("@7", "@8"), "s")]
    first = "A@7:01:00 B@7:06:00 C@7:11:00 D@7:16:00"
    assert kept(imported([(first, "rare"), *trips], shapes_txt(s=STREET, rare=detour))) == STREET


@pytest.mark.slow
def test_a_line_that_starts_part_way_is_cut_to_its_stops():
    assert kept(imported([("A@6:40:00 B@6:50:00 C@7:05:00 D@7:15:00", "s")])) == STREET[4:]
    assert kept(imported([("B@7:00:00 C@7:05:00", "s")])) == STREET[2:5]


def test_a_shape_that_is_given_backwards_is_turned_round():
    assert kept(imported(shapes=shapes_txt(s=STREET[::-1]))) == STREET


@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        ({"one": STREET[:3], "two": STREET[2:]}, STREET),
        ({"one": STREET, "two": STREET}, STREET),
        ({"two": STREET[2:]}, [(0, 0), *STREET[2:]]),
    ],
)
@pytest.mark.one_case_in(4)
def test_joined_trips_have_their_shapes_end_to_end(shapes, expected):
    pieces = [("A@7:00:00 B@7:05:00", "one"), ("B@7:07:00 C@7:10:00 D@7:15:00", "two")]
    joined = imported(pieces, shapes_txt(**shapes), block="bus")
    assert kept(joined) == expected
    assert exported(joined) == [expected[:-4], STREET[2:]]


def test_a_changed_line_is_straight_only_where_it_changed(scenario):
    extended = core.Extend("22", "D", ["E"]).applied(scenario)
    assert drawn(extended) == drawn(scenario)
    skipping = core.RemoveStops("22", ["B"]).applied(scenario)
    assert drawn(skipping) == {1: STREET[4:]}
    for changed in (extended, skipping):
        assert kept(changed) == exported(changed) == []


def test_no_edit_of_the_tables_leaves_a_stale_shape(scenario):
    moved = core.EditTables({"stops": [{"stop_id": "A", "lon": 8.001}]}, {}).applied(scenario)
    swapped = core.EditTables({"line_stops": [{"line_id": "r:1", "sequence": 1, "stop_id": "E"}]}, {}).applied(scenario)
    for changed in (moved, swapped):
        assert drawn(changed) == {1: STREET[2:5], 2: STREET[4:]}
        assert kept(changed) == exported(changed) == []


def test_a_shape_that_a_spreadsheet_has_left_behind_is_not_exported(scenario):
    calls = scenario.table("line_stops").replace({"stop_id": {"D": "E"}})
    edited = scenario.with_tables(line_stops=calls, shapes=scenario.table("shapes"))
    assert list(drawn(edited)) == [0, 1]
    assert exported(edited) == []


def test_a_change_that_keeps_the_stops_keeps_the_very_shape(scenario):
    faster = core.ChangeSpeed("22", 10).applied(scenario)
    assert current_shapes(faster.network) == current_shapes(scenario.network)
    assert exported(faster) == [STREET]


def test_a_copy_of_a_route_is_drawn_on_its_streets(scenario):
    copied = core.CopyAsShortTurn("22", "short", "B", "C", 10).applied(scenario)
    assert drawn(copied)[4] == STREET[2:5]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("id,where\n1,2\n", "shapes.txt"),
        (shapes_txt(s=[(50, 50), (51, 51)]), "Lines with no shape that fits"),
        (shapes_txt(other=STREET), "Lines with no shape that fits"),
    ],
)
@pytest.mark.one_case_in(4)
def test_shapes_that_cannot_be_used_do_not_stop_an_import(text, words):
    result = core.import_gtfs(town(shapes=text))
    assert result.scenario.table("shapes").empty
    assert words in said(result)


def test_an_untidy_file_reads_like_a_clean_one():
    untidy = shapes_txt(s=STREET).replace(",", "; ").replace(".", ",").upper().replace("S;", "s;") + "s;;;99\n"
    assert kept(imported(shapes=untidy)) == STREET


def test_each_of_several_feeds_keeps_its_own_shape_ids():
    detour = [(0, 0), (0, 1), *STREET[2:]]
    other = town([("A@8:00:00 B@8:05:00 C@8:10:00 D@8:15:00", "s")], shapes_txt(s=detour))
    both = core.import_gtfs([("one", town()), ("two", other)]).scenario
    assert [kept(both, line) for line in both.network.line_ids] == [STREET, detour]


def test_stops_that_are_passed_twice_are_placed_in_order():
    there_and_back = degrees([(0, 0), (0, 4), (0, 0)])
    placing = polylines.place_stops(there_and_back, degrees([(0, 0), (0, 1), (0, 4), (0, 1), (0, 0)]))
    assert placing.along / 1111.95 == approx([0, 1, 4, 7, 8], abs=1e-4)


def test_simplifying_keeps_the_corners_and_the_ends():
    wobbly = degrees([(0, 0), (0.001, 1), (0, 2), (1, 2.001), (2, 2)])
    simple = polylines.simplified([wobbly, wobbly[:3]], 6)
    assert [places(each) for each in simple] == [[(0, 0), (0, 2), (2, 2)], [(0, 0), (0, 2)]]


def test_a_point_off_the_globe_is_named(scenario):
    with pytest.raises(core.InputError, match=r"shapes\.csv, row 2: lon 8, lat 100 is not on the globe"):
        scenario.with_tables(shapes=scenario.table("shapes").assign(lat=100))
