"""Blocks and in-seat transfers: which trips are joined, and which make through runs."""

import pandas as pd
import pytest
from pytest import approx

from solver_core import import_gtfs, operations, solve
from tests.gtfs.builders import north, said, timetable

STOPS = north(A=0, B=1000, C=2000, C2=2150, C3=2600, D=3500, E=4500, F=5500, G=6500, B2=1120, A2=120)
HALF_HOURLY = [-30, 0, 30, 60, 90, 120]
BLOCKS = "pqrstu"
RULES = "from_stop_id,to_stop_id,transfer_type,from_trip_id,to_trip_id\n"


def after(minutes):
    return [departure + minutes for departure in HALF_HOURLY]


def pair(second="C 5 D 5 E", stand=2, route="2", direction=0, blocks=BLOCKS, **files):
    """Route 1 from A to C, and then in the same blocks another trip."""
    trips = [("1", HALF_HOURLY, "A 5 B 5 C", 0, blocks), (route, after(10 + stand), second, direction, blocks)]
    return import_gtfs(timetable(trips, stops=STOPS, **files)).scenario


def boardings(scenario, origin, destination):
    demand = pd.DataFrame({"origin": [origin], "destination": [destination], "trips": [1]})
    return solve(scenario.with_demand(demand)).boardings_per_trip


@pytest.mark.slow
def test_a_block_across_routes_is_a_through_run():
    scenario = pair()
    assert scenario.table("through").to_numpy().tolist() == [["1", 1, "1:1", 1, 0], ["1", 2, "2:1", 1, 2]]
    assert scenario.runs_on_as("1") == {"2": 2}
    assert boardings(scenario, "A", "E") == approx(1)


@pytest.mark.parametrize(
    ("settings", "linked"),
    [
        ({"stand": 10}, True),
        ({"stand": 11}, False),
        ({"stand": -1}, False),
        ({"second": "C2 5 D 5 E"}, True),  # 150 m on
        ({"second": "C3 5 D 5 E"}, False),  # 600 m on
        ({"second": "C 5 B2 5 A2"}, False),  # back along the other side of the street
        ({"second": "C 5 B2 5 D 5 E"}, True),  # only half of it is
        ({"direction": 1}, True),  # another route's directions say nothing
        ({"blocks": [""] * 6}, False),
    ],
)
@pytest.mark.one_case_in(4)
def test_when_a_block_goes_on(settings, linked):
    assert pair(**settings).runs_on_as("1") == ({"2": 2} if linked else {})


@pytest.mark.parametrize("second", ["C 5 D 5 E", "C2 5 D 5 E"])
@pytest.mark.slow
def test_linked_trips_of_one_route_are_one_line(second):
    scenario = pair(second, stand=3, route="1")
    assert scenario.frequencies == {"1:1": 2}
    assert not scenario.network.runs
    assert scenario.table("line_stops")[["dwell", "layover"]].sum().tolist() == [3, 3]
    assert operations(scenario).loc[0, ["headway", "run_minutes", "vehicle_hours"]].tolist() == approx([30, 23, 2 / 3])
    assert boardings(scenario, "A", "E") == approx(1)


@pytest.mark.slow
def test_a_route_that_turns_back_is_two_lines_however_its_stops_lie():
    assert len(pair(route="1", direction=1).frequencies) == 2


@pytest.mark.slow
def test_pieces_that_are_not_linked_do_not_double_the_frequency():
    assert pair(route="1", stand=15).route_frequencies == {"1": 2}


@pytest.mark.slow
def test_the_stated_trips_are_counted_as_the_feed_cuts_them():
    trips = [("1", [0, 110], "A 5 B 5 C", 0, "pq"), ("1", [12, 122], "C 5 D 5 E", 0, "pq")]
    imported = import_gtfs(timetable(trips, stops=STOPS))
    assert (imported.trips, imported.patterns, imported.other_trips) == (3, 2, 1)
    assert "Trips joined to the one before" in said(imported)


@pytest.mark.slow
def test_a_first_trip_that_starts_at_the_hub_is_not_counted_twice():
    trips = [("1", [35, 95], "A 20 B 20 C", 0, "pq"), ("1", [20, 80, 140], "C 5 D 5 E", 0, "opq")]
    assert import_gtfs(timetable(trips, stops=STOPS)).scenario.frequencies == {"1:1": 1}


@pytest.mark.slow
def test_a_run_takes_only_the_departures_that_go_on():
    trips = [("1", [0, 30, 60, 90], "A 5 B 5 C", 0, "pqrs"), ("2", [12, 72], "C 5 D 5 E", 0, "pr")]
    scenario = import_gtfs(timetable(trips, stops=STOPS)).scenario
    assert list(scenario.table("through").share) == [0.5, 1]
    assert list(scenario.lone_frequency) == [1, 0]


@pytest.mark.slow
def test_transfer_type_4_links_whatever_the_distance_and_time_and_5_forbids():
    def rules(kind, departures):
        return RULES + "".join(f",,{kind},t{number},t{number + 6}\n" for number in departures)

    far = pair("D 5 E", stand=15, blocks=[""] * 6, transfers=rules(4, range(6)))
    assert far.runs_on_as("1") == {"2": 2}
    assert list(far.table("through").minutes) == [0, 15]
    assert pair(transfers=rules(5, range(6))).runs_on_as("1") == {}
    assert pair(transfers=rules(5, [1, 2])).runs_on_as("1") == {"2": 1}


@pytest.mark.slow
def test_trips_of_frequencies_txt_are_linked_by_a_rule():
    bands = "trip_id,start_time,end_time,headway_secs\nt0,6:00:00,10:00:00,600\nt1,6:03:00,10:00:00,600\n"
    trips = [("1", [0], "A 5 B 5 C"), ("2", [0], "C 5 D 5 E")]
    scenario = import_gtfs(timetable(trips, stops=STOPS, frequencies=bands, transfers=RULES + ",,4,t0,t1\n")).scenario
    assert scenario.runs_on_as("1") == {"2": 6}
    assert list(scenario.table("through").minutes) == [0, 3]


@pytest.mark.slow
def test_a_vehicle_that_divides_is_named():
    trips = [("1", [0], "A 5 C"), ("2", [6], "C 5 D"), ("3", [8], "C 5 E")]
    imported = import_gtfs(timetable(trips, stops=STOPS, transfers=RULES + ",,4,t0,t2\n,,4,t0,t1\n"))
    assert imported.scenario.runs_on_as("1") == {"2": 0.5}
    assert "divides or two join, not applied: 1 (from trip t0)" in said(imported)


def runs(scenario):
    return sorted("".join(scenario.network.routes[list(run.lines)]) for run in scenario.network.runs)


@pytest.mark.slow
def test_a_chain_is_cut_at_its_longest_stand_while_it_has_over_three_routes():
    starts = {"1": (0, "A 5 B"), "2": (6, "B 5 C"), "3": (16, "C 5 D"), "4": (22, "D 5 E"), "5": (28, "E 5 F")}
    trips = [(route, [minute], stops, 0, "p") for route, (minute, stops) in starts.items()]
    assert runs(import_gtfs(timetable(trips, stops=STOPS)).scenario) == ["12", "345"]


@pytest.mark.slow
def test_a_chain_is_cut_before_it_repeats_a_pattern():
    trips = [("1", [0, 40, 80], "A 5 B 5 C 5 G", 0, "ppp"), ("2", [20, 60, 100], "G 5 E 5 D 5 A", 0, "ppp")]
    scenario = import_gtfs(timetable(trips, stops=STOPS)).scenario
    assert (runs(scenario), scenario.run_frequencies) == (["12"], {"1": 1.5})


def test_tampas_routes_that_are_cut_at_hubs(real_feed):
    routes = operations(real_feed("gtfs/hart.zip", date="2018-09-12").scenario).set_index("route")
    assert list(routes.headway[["6", "33", "60", "275", "360"]]) == approx([15, 30, 60, 60, 60])
    assert routes.run_minutes["6"] == approx(60, abs=5)
