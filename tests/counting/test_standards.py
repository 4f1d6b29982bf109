"""GTFS-ride and TIDES, and the names by which agencies know routes, directions and stops."""

import pytest

from solver_core.estimation.counts import match_counts
from solver_core.estimation.naming import Names
from tests.counting.town import TOWN, hourly, read, warned

RIDERSHIP = (
    "total_boardings,ridership_start_date,ridership_end_date,ridership_start_time,ridership_end_time,"
    "monday,tuesday,wednesday,thursday,friday,saturday,sunday,route_id\n"
)


def trips(header, *calls, count=8):
    """A table with the same calls for each of some trips."""
    return "\n".join([header, *(f"t{trip},{call}" for trip in range(count) for call in calls)])


def test_a_total_over_dates_is_divided_by_the_days_that_it_marks():
    weekdays = "200,20270301,20270314,07:00:00,09:00:00,1,1,1,1,1,0,0,r1"
    weekends = "24,20270301,20270314,07:00:00,09:00:00,0,0,0,0,0,1,1,r1"
    assert hourly(RIDERSHIP + weekdays) == {"boardings r1": 10}
    assert hourly(f"{RIDERSHIP}{weekdays}\n{weekends}", where={"days": "saturday"}) == {"boardings r1": 3}
    assert hourly(RIDERSHIP.replace("total", "avg") + weekdays) == {"boardings r1": 100}


@pytest.mark.parametrize(
    ("header", "calls"),
    [
        ("boardings,alightings,load_count,load_type", ("A,1,10,0,0,0", "B,2,3,2,10,0", "C,3,0,11,11,0")),
        ("boardings,alightings,load_count,load_type", ("A,1,10,0,10,1", "B,2,3,2,11,1", "C,3,0,11,0,1")),
        ("boardings,load_count,current_load", ("C,3,0,11,16", "A,1,10,0,0", "B,2,3,10,14")),
        ("boarding_1,departure_load", ("A,1,10,10", "B,2,3,11", "C,3,0,0")),
    ],
)
def test_loads_are_those_that_leave_a_stop(header, calls):
    found = hourly(trips(f"trip_id,stop_id,stop_sequence,{header}", *calls), hours=2)
    assert (found["load 1 0 A"], found["load 1 0 B"]) == (40, 44)


@pytest.mark.parametrize(("stops", "way"), [("ABC", "1 0"), ("CBA", "1 1"), ("BE", "2 0"), ("AZBC", "1 0")])
def test_the_order_of_a_trips_stops_tells_its_route(stops, way):
    text = trips("trip_id_performed,stop_id,boarding_1", *(f"{stop},1" for stop in stops))
    assert (hourly(text)[f"boardings {way} B"], warned(text)) == (4, "")


def test_trips_whose_stops_tell_no_route_are_reported():
    header = "trip_id,stop_id,boardings"
    assert "all its routes" in warned(trips(header, "B,1"), hours=2)
    text = trips(header, "A,1", "B,1") + "\nodd,E,5\nodd,A,5"
    assert hourly(text, hours=2) == {"boardings 1 0 A": 4, "boardings 1 0 B": 4}
    assert "1 of its 9 trips" in warned(text, hours=2)


def test_a_sample_of_trips_is_reported():
    assert "25% of the departures" in warned(trips("trip_id,stop_id,boardings", "A,1", "B,1", count=2), hours=2)


def test_passenger_events():
    text = (
        "service_date,event_timestamp,trip_id_performed,trip_stop_sequence,event_type,stop_id,event_count\n"
        "2027-03-03,2027-03-03T07:00:05,t,1,Door opened,A,\n"
        "2027-03-03,2027-03-03T07:00:09,t,1,Passenger boarded,A,3\n"
        "2027-03-03,2027-03-03T07:00:19,t,1,Passenger boarded,A,\n"
        "2027-03-03,2027-03-03T07:04:09,t,2,Passenger alighted,B,4"
    )
    assert {key: riders for key, riders in hourly(text).items() if riders} == {
        "boardings 1 0 A": 2,
        "alightings 1 0 B": 2,
    }


def test_station_activities():
    text = (
        "service_date,stop_id,time_period_start,time_period_end,total_entries,bike_entries\n"
        "2027-03-03,A,2027-03-03T07:00:00,2027-03-03T09:00:00,40,1\n"
        "2027-03-03,A,2027-03-03T09:00:00,2027-03-03T15:00:00,90,1"
    )
    assert hourly(text) == {"entries A": 20}


@pytest.mark.parametrize(
    ("keys", "matched"),
    [
        ("1-Elm Street,O,A", ["1", "0", "A"]),
        ("01 – Elm St.,I,C", ["1", "1", "C"]),
        ("Elm Street (1),inbd,Hill", ["1", "1", "C"]),
        ("1,,Church", ["1", "", "A"]),
        ("2,,Church", ["2", "", "D"]),
    ],
)
def test_names(keys, matched):
    table = match_counts(read(f"route,dir,stop,ons\n{keys},4").scenario).table
    assert table[["route", "direction", "stop_id"]].to_numpy().tolist() == [matched]


def test_names_that_could_be_something_else_match_nothing():
    counts = match_counts(read("stop,route,ons\nChurch,all,1\nA,1-Express,2\nA,1,3").scenario)
    assert counts.unmatched.reason.tolist() == ["several stops are called 'Church'", "no route '1-Express'"]


def test_a_way_round_and_the_two_sides_of_a_street():
    stops = TOWN.table("stops").assign(lon=[0, -0.01, 0, 0.001, -0.02], lat=[0, 0.01, 0.02, 0, 0.01])
    names = Names(TOWN.with_tables(stops=stops))
    assert (names.lines("1", "", "CLKW"), names.lines("1", "", "Counter-clockwise")) == ({0}, {1})
    assert names.stops("Church", None) == [0, 3]
