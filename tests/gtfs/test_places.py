"""Transfer rules, pathways, and stops that are not where they claim to be."""

import pytest

from solver_core import add_line, import_gtfs, load_demand, solve
from tests.gtfs.builders import ROUTES, STOPS, feed, north, said, timetable, walks

RULES = "from_stop_id,to_stop_id,transfer_type,min_transfer_time,from_route_id,to_route_id,from_trip_id,to_trip_id\n"
IN, OUT = ("in", [0, 30], "A 4 P"), ("out", [10, 40], "Q 9 D")
STATION = STOPS + "A,A,50,8,\nS,Hub,50.01,8,\nP,1,50.01,8,S\nQ,2,50.0101,8,S\nD,D,50.05,8,\nE,E,50.06,8,\n"


def with_rules(rules, *more, stops=north(A=0, P=1000, Q=1320, D=5000, E=6000), **files):  # noqa: B008
    return import_gtfs(timetable([IN, OUT, *more], stops=stops, transfers=RULES + rules, **files))


def trip(imported, origin, destination):
    return solve(load_demand(imported.scenario, f"from,to,trips\n{origin},{destination},1\n".encode())).od.iloc[0]


@pytest.mark.parametrize(
    ("rules", "minutes"),
    [
        ("P,Q,3,,,,,\nP,Q,2,120,in,out,,\n", 2),
        ("P,Q,2,600,,,,\nP,Q,2,120,in,,,\nP,Q,2,180,in,out,,\n", 3),
        ("P,Q,2,600,in,out,,\nP,Q,2,60,,,t0,t2\nP,Q,2,60,,,t1,t3\n", 1),
        ("P,Q,3,,out,in,,\n", 5),
        ("P,Q,3,,,out,,\n", None),
    ],
)
@pytest.mark.one_case_in(3)
def test_the_most_specific_rule_holds(rules, minutes):
    imported = with_rules(rules)
    assert (walks(imported).get(("P", "Q")), imported.warnings) == (minutes, ())


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ("P,Q,3,,in,out,,\n", "treats routes, trips or platforms differently: 1 (P to Q)"),
        ("P,Q,3,,,,t0,t2\n", "changing to a single departure, not applied: 1 (row 2)"),
        ("Q,Q,2,300,,,,\n", "within the stop, which is not applied: 1 (Q)"),
        ("P,nowhere,3,,,,,\n", "unknown stop: 1 (row 2)"),
    ],
)
@pytest.mark.one_case_in(4)
def test_a_rule_that_the_model_cannot_hold_is_named(rules, words):
    imported = with_rules(rules, ("other", [15], "Q 9 E"))
    assert walks(imported)["P", "Q"] == 5 and words in imported.warnings[0]


@pytest.mark.parametrize("rule", ["P,Q,2,480,,,,\n", "S,S,2,480,,,,\n"])
@pytest.mark.slow
def test_a_time_within_a_station_is_paid_by_those_who_change_and_not_by_those_who_start_there(rule):
    imported = with_rules(rule, stops=STATION)
    assert [trip(imported, *ends).walk_minutes for ends in ("AD", "SD", "AS")] == [8, 0, 0]


@pytest.mark.slow
def test_a_stations_rule_holds_for_its_platforms():
    stops = STATION.replace("50.0101,8,S", "50.012,8,")
    assert not trip(with_rules("S,Q,3,,,,,\n", stops=stops), "A", "D").served


@pytest.mark.slow
def test_pathways_are_followed_through_nodes_and_boarding_areas():
    ways = "from_stop_id,to_stop_id,is_bidirectional,traversal_time,length\nfront,hall,1,120,\nhall,Q,0,,240\n"
    imported = with_rules("", stops=STATION + "hall,,,,S\nfront,,,,P\n", pathways=ways)
    assert trip(imported, "A", "D").walk_minutes == 5


@pytest.mark.slow
def test_a_way_round_a_ban_by_a_served_stop_is_named():
    imported = with_rules("P,Q,3,,,,,\n", ("x", [0], "X 9 D"), stops=north(A=0, P=1000, X=1160, Q=1320, D=5000))
    assert "walk round by way of other served stops: 1 (P to Q)" in imported.warnings[0]


@pytest.mark.slow
def test_riders_change_at_an_idle_stop_once_a_line_calls_there():
    scenario = with_rules("", stops=north(A=0, P=1000, X=1300, Q=1600, D=5000)).scenario
    scenario = load_demand(scenario, b"from,to,trips\nA,D,1\n")
    assert (solve(scenario).served, solve(add_line(scenario, "new", ["X", "D"], 4, 50)).served) == (0, 1)


@pytest.mark.slow
def test_a_real_station_whose_stops_are_far_apart_is_not_merged():
    imported = with_rules("", stops=STATION.replace("D,D,50.05,8,", "D,D,50.05,8,S"))
    assert imported.scenario.network.own_id("D") == "D" and "over 1,000 m apart: 1 (S)" in imported.warnings[0]


def test_a_stop_with_its_coordinates_swapped():
    imported = import_gtfs(feed(stops=STOPS + "A,A,50,8,\nNA,N,8,50.01,\nC,C,50.03,8,\n"))
    assert "no vehicle could get there in time: 1 (NA)" in imported.warnings[0]


@pytest.mark.parametrize(
    ("row", "name"),
    [("NA,Quay, north,50.01,8.0,\n", "Quay, north"), ("NA,Quay, 2, upper,50.01,8.0\n", "Quay, 2, upper")],
)
@pytest.mark.slow
def test_unquoted_commas_in_a_stops_name(row, name):
    imported = import_gtfs(feed(stops=STOPS + f"A,A,50.0,8.0,\n{row}C,C,50.03,8.0,\n"))
    assert imported.scenario.table("stops").iloc[1][["name", "lat"]].tolist() == [name, 50.01]


@pytest.mark.slow
def test_shifted_columns_that_cannot_be_mended_and_unused_files_are_reported():
    imported = import_gtfs(feed(routes=ROUTES + "r,a,22,Harbour,3,x,y\n", fare_rules="fare_id\n1\n2\n"))
    assert "columns may be shifted: 1 (row 2)" in said(imported) and imported.unused == ("Rows of fare_rules.txt: 2.",)
