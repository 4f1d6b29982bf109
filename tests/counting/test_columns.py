"""Which column is which: guessing it, saying so, and being corrected."""

import pytest

from solver_core import ChoiceNeeded, InputError
from tests.counting.town import hourly, read, warned

BY_TRIP = "route,dir,stop,trips,avg_trip_load,total_ons\n1,0,A,8,5,40"


@pytest.mark.parametrize(
    "header",
    [
        "SERVICE_RTE_NUM,INBD_OUTBD_CD,STOP_ID,AVG_TOTAL_BOARDINGS,AVG_TOTAL_ALIGHTINGS",
        "RTE_NBR,DIR_CD,STP_ID,PSGR_ON_CNT,PSGR_OFF_CNT",
        "routeShortName,directionName,busStopNumber,sumOns,sumOffs",
        "Route,Way,Stop ID,Time Period AVG On,Time Period AVG Off",
        "Route,Direction,Stop,Expanded Boardings,Expanded Alightings",
    ],
)
def test_headers_in_a_databases_words_or_a_persons(header):
    found = hourly(f"{header}\n1,I,C,8,0\n1,O,A,6,2", hours=2)
    assert found == {"boardings 1 I C": 4, "alightings 1 I C": 0, "boardings 1 O A": 3, "alightings 1 O A": 1}


@pytest.mark.parametrize("header", ["Bike Boardings", "On Time", "% On", "Max Load", "Load Factor", "stdev_boardings"])
def test_figures_that_count_no_riders_are_named_and_not_used(header):
    reading = read(f"stop,offs,{header},Lat\nA,4,2,47.1")
    assert reading.scenario.table("counts")[["boardings", "load"]].isna().all(axis=None)
    assert reading.warnings == (f"counts.csv: these columns of figures were not used: '{header}'.",)


def test_a_guess_from_unknown_words_is_reported():
    assert "'Expanded Ons' was read as boardings" in warned("stop,Expanded Ons\nA,4")


@pytest.mark.parametrize(
    "header",
    [
        ",FY24,,FY25,\nStop,Avg Ons,Avg Offs,Avg Ons,Avg Offs",
        "Stop,FY24,,FY25,\n,On,Off,On,Off",
        "Survey,,,,\n,FY24,FY24,FY25,FY25\nStop,On,Off,On,Off",
    ],
)
def test_periods_above_the_figures(header):
    found = hourly(f"{header}\nA,1,2,3,4", where={"period": "FY25"})
    assert found == {"boardings A": 3, "alightings A": 4}


@pytest.mark.parametrize("header", [",Ons,,Offs,\nStop,AM,PM,AM,PM", "Stop,Ons,,Offs,\n,AM,PM,AM,PM"])
def test_periods_below_the_figures(header):
    assert hourly(f"{header}\nA,1,2,3,4", where={"period": "PM"}) == {"boardings A": 2, "alightings A": 4}


def test_a_span_above_the_figures_gives_their_hours():
    assert hourly(",07:00-10:00,\nStop,On,Off\nA,30,3") == {"boardings A": 10, "alightings A": 1}


@pytest.mark.parametrize("header", ["boarding_1,boarding_2", "Front Door Ons,Rear Door Ons", "Ons door 1,Ons door 2"])
def test_doors_add_up(header):
    assert hourly(f"stop,{header}\nA,8,2") == {"boardings A": 10}


def test_doors_are_not_added_to_their_total():
    assert hourly("stop,front ons,rear ons,ons\nA,8,2,10") == {"boardings A": 10}


@pytest.mark.parametrize(
    ("text", "columns", "expected"),
    [
        ("where,who\nA,4", {"stop_id": "where", "boardings": "WHO"}, {"boardings A": 4}),
        ("stop,ons,in\nA,4,6", {"boardings": "in"}, {"boardings A": 6}),
        ("stop,cash,card\nA,4,6", {"boardings": ["cash", "card"]}, {"boardings A": 10}),
        ("stop,ons,offs\nA,4,6", {"boardings": "offs", "alightings": "ons"}, {"boardings A": 6, "alightings A": 4}),
        ("stop,ons,load\nA,4,6", {"load": None}, {"boardings A": 4}),
        ("route,stop,ons\n1,A,4", {"unused": "route"}, {"boardings A": 4}),
        (BY_TRIP, {"load": "avg_trip_load", "boardings": ""}, {"load 1 0 A": 40}),
        (BY_TRIP, {"load_total": "avg_trip_load", "boardings": ""}, {"load 1 0 A": 5}),
    ],
)
def test_the_user_has_the_last_word(text, columns, expected):
    assert hourly(text, columns=columns, hours=1) == expected


@pytest.mark.parametrize(
    ("columns", "cause"), [({"boardings": "onz"}, "Unknown column 'onz'"), ({"bordings": "ons"}, "mean 'boardings'")]
)
def test_a_misspelt_column_is_refused(columns, cause):
    with pytest.raises(InputError, match=cause):
        read("stop,ons\nA,4", columns=columns)


def test_one_refusal_asks_for_everything():
    text = "Day Type,Period,Halt,People\nWeekday,AM,A,8\nWeekday,PM,A,2\nSunday,AM,A,3"
    with pytest.raises(ChoiceNeeded) as asked:
        read(text)
    assert [choice.name for choice in asked.value.choices] == ["Day Type", "Period"]
    assert all(flag in str(asked.value) for flag in ("--column boardings=", "--column stop_id=", "--hours"))

    answers = {"where": {"Day Type": "Weekday", "Period": "AM"}, "columns": {"stop_id": "Halt", "boardings": "People"}}
    assert hourly(text, hours=2, **answers) == {"boardings A": 4}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BY_TRIP, {"boardings 1 0 A": 20, "load 1 0 A": 20}),
        ("route,dir,stop,num_trips,average_ons\n1,0,A,8,5", {"boardings 1 0 A": 20}),
        ("route,dir,stop,trips,avg ons,avg load,total ons\n1,0,A,8,5,6,40", {"boardings 1 0 A": 20, "load 1 0 A": 24}),
        ("route,dir,stop,trips,avg daily ons\n1,0,A,8,40", {"boardings 1 0 A": 20}),
        ("route,dir,stop,ons per trip\n1,0,A,5", {"boardings 1 0 A": 20}),
        ("route,boardings/trip\n1,5", {"boardings 1": 40}),
    ],
)
def test_means_for_one_departure(text, expected):
    assert hourly(text, hours=2) == expected


@pytest.mark.parametrize(("loads", "leaving_b"), [((5, 6, 0), 24), ((40, 48, 0), 24)])
def test_a_mean_load_is_one_vehicles_if_it_moves_less_than_the_ons_and_offs(loads, leaving_b):
    text = "route,dir,stop,ons,offs,avg load\n1,0,A,40,0,{}\n1,0,B,16,8,{}\n1,0,C,0,48,{}".format(*loads)
    assert hourly(text, hours=2)["load 1 0 B"] == leaving_b


def test_a_load_below_zero_is_none():
    assert hourly("stop,ons,load\nA,3,-1") == {"boardings A": 3, "load A": 0}
