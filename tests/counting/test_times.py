"""The rows to keep and the time that they cover, and the test of a total against the service."""

import pytest
from pytest import approx

from solver_core import ChoiceNeeded, InputError
from solver_core.files.counting.rows import suggested_periods
from tests.counting.town import TOWN, hourly, read, warned

DOORS = "stop,door open,ons\nA,{},6\nA,{},4\nA,{},9"
SPANS = "stop,from,to,ons\nA,06:00,07:00,1\nA,07:00,08:00,4\nA,08:00,08:59,6\nA,09:00,12:00,30"


@pytest.mark.parametrize(
    "times",
    [
        ("07:00:00", "8:59:59", "09:00:00"),
        ("2025-03-04 07:00:10", "2025-03-04 08:15:05", "2025-03-04 16:00:00"),
        ("4 Mar 2025 07:00:10", "4 Mar 2025 08:15:05", "4 Mar 2025 16:00:00"),
        ("45720.2918", "45720.35", "45720.7"),
        ("3/4/2025 7:01 AM", "3/4/2025 8:15 AM", "3/4/2025 7:30 PM"),
        ("2025-03-04T15:00:10Z", "2025-03-04T08:15:05-08:00", "2025-03-04T08:30:00Z"),
    ],
)
def test_rows_with_a_time_are_kept_if_they_are_in_the_window(times):
    assert hourly(DOORS.format(*times)) == {"boardings A": 5}


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"where": {"time": "16:00-19:00"}}, 3), ({"hours": 2}, 5), ({"hours": 10}, 1.9), ({"where": {"time": "*"}}, 1.9)],
)
def test_other_hours_can_be_asked_for(options, expected):
    assert hourly(DOORS.format("07:01", "08:15", "16:20"), **options) == {"boardings A": approx(expected)}


def test_rows_of_other_hours_are_refused_with_the_remedy():
    with pytest.raises(InputError, match="time=16:00-18:00"):
        read(DOORS.format("16:01", "16:15", "17:20"))


def test_days_of_one_kind_are_averaged_and_others_are_asked_about():
    text = "stop,door open,ons\nA,2025-03-06 07:10,6\nA,2025-03-07 08:10,10"
    assert hourly(text) == {"boardings A": 4}
    text += "\nA,2025-03-08 08:10,2"
    with pytest.raises(ChoiceNeeded):
        read(text)
    assert hourly(text, where={"date": "weekday"}) == {"boardings A": 4}
    assert hourly(text, where={"date": "2025-03-08"}) == {"boardings A": 1}


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (SPANS, {}, 5),
        (SPANS, {"where": {"time": "09:00-12:00"}}, 10),
        (SPANS, {"where": {"time": "08:00-12:00"}}, 9),
        ("stop,hour,ons\nA,6,1\nA,7,4\nA,8,6\nA,9,30", {}, 5),
        ("stop,hour,ons\nA,6,1\nA,7,4\nA,8,6\nA,9,30", {"where": {"hour": "9"}}, 30),
        ("stop,time,ons\nA,06:45,9\nA,07:00,1\nA,07:15,2", {}, 6),
        ("stop,period,ons\nA,6am-10pm,160", {}, 10),
        ("stop,period,period hours,ons\nA,AM,3,30\nA,PM,4,80", {"where": {"period": "PM"}}, 20),
        ("stop,start date,end date,ons\nA,1 Mar 2027,14 Mar 2027,280", {"hours": 2}, 10),
        ("stop,start date,end date,ons\nA,46447,46460,280", {"hours": 2}, 10),
        ("stop,days,ons\nA,20,400", {"hours": 2}, 10),
        ("stop,date,ons\nA,2025-04-01 00:00:00,4\nA,2025-05-01 00:00:00,6", {"where": {"date": "2025-04-01"}}, 4),
        ("stop,day,ons\nA,Monday,4\nA,Tuesday,8", {"where": {"day": "*"}, "hours": 2}, 3),
    ],
)
def test_spans_and_dates_in_columns(text, options, expected):
    assert hourly(text, **options) == {"boardings A": expected}


def test_each_thing_may_have_been_counted_over_its_own_span():
    text = "stop,start time,end time,ons\nA,07:00,10:00,30\nB,06:00,10:00,20"
    assert hourly(text) == {"boardings A": 10, "boardings B": 5}


def test_departures_tell_the_hours():
    text = "route,dir,stop,trips,total ons\n1,0,A,{},48"
    assert (hourly(text.format(8)), warned(text.format(8))) == ({"boardings 1 0 A": 24}, "")
    assert hourly(text.format(24)) == {"boardings 1 0 A": 8} and "in 6 h" in warned(text.format(24))
    assert "300% of the departures" in warned(text.format(24), hours=2)


@pytest.mark.parametrize(
    ("text", "options", "length"),
    [
        ("Route,Weekday Boardings\n1,90", {}, "a whole day"),
        ("Route,Day Type,Ons\n1,Saturday,90", {}, "a whole day"),
        ("Average weekday ridership\nRoute,Ons\n1,90", {}, "a whole day"),
        ("Route,FY2025 Avg Ons\n1,90", {}, "a whole day"),
        ("FiscalYear,Route,Ons\n2025,1,90", {}, "a year"),
        ("Route,Annual Boardings\n1,90", {"hours": 10}, "a year, but one day"),
        ("Month,Route,Ons\n2025-03,1,90", {}, "a month"),
        ("Route,AM Peak Ons\n1,90", {}, "does not say how long"),
    ],
)
def test_a_longer_time_never_becomes_an_hour_in_silence(text, options, length):
    assert length in warned(text, **options)
    assert not warned(text, hours=10, days=1)


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("route,ons\n1,1000\n2,500", ""),
        ("route,ons\n1,1500\n2,900", "a day's"),
        ("route,ons\n1,150000", "a year's"),
        ("route,stop,ons\n2,D,500", "a day's"),
        ("route,dir,stop,load\n1,0,A,400", ""),
        ("route,dir,stop,load\n1,0,A,500", "a day's"),
        ("stop,entries\nA,2000", "a day's"),
        ("route,ons\n1,10\n2,1200", "on route 2"),
    ],
)
def test_riders_who_could_not_fit(text, verdict):
    reading = read(text)
    assert verdict in reading.overfull and bool(verdict) == bool(reading.warnings)


@pytest.mark.parametrize(
    ("values", "suggested"),
    [
        (["XEV", "MID", "AM", "PM"], ("AM",)),
        (["1-EARLY AM", "2-AM PEAK", "3-MIDDAY"], ("2-AM PEAK",)),
        (["Sunday", "Weekday"], ("Weekday",)),
        (["2025-08-29", "2025-08-30"], ("2025-08-29",)),
        (["2024", "2025"], ()),
    ],
)
def test_the_scenario_suggests_a_period(values, suggested):
    assert suggested_periods(values, TOWN.service) == suggested
