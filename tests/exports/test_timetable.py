"""When an exported feed's vehicles run."""

import datetime
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver_core import import_gtfs
from tests.builders import network
from tests.exports.reading import Exported


def town(lines, routes=None, **service):
    """By default the lines are one route in one direction, on a Wednesday from 07:00 to 09:00."""
    scenario = network(lines, [])
    table = scenario.table("lines").assign(route=routes or "1", direction="0")
    return scenario.with_tables(lines=table).with_service(**{"date": "2026-06-10", **service})


def with_run(scenario, shares, minutes=2):
    rows = [("run", place, line, share, minutes if place else 0) for place, (line, share) in enumerate(shares.items())]
    return scenario.with_tables(
        through=pd.DataFrame(rows, columns=["run_id", "sequence", "line_id", "share", "minutes"])
    )


def gaps(feed, stop):
    return list(np.diff(feed.passing(stop, 420, 540)))


@pytest.mark.parametrize(("day", "expected"), [(10, "MTWTF--"), (13, "-----S-"), (14, "------S")])
@pytest.mark.one_case_in(3)
def test_it_runs_on_its_date_and_on_days_of_that_kind(day, expected):
    feed = Exported(town({"a": (4, "A 5 B")}, date=f"2026-06-{day}"))
    week = [datetime.date(2026, 6, 15 + later) for later in range(7)]
    assert "".join(f"{each:%a}"[0] if feed.runs_on(each) else "-" for each in week) == expected
    assert len(feed.passing("A", 420, 540, f"2026-06-{day}")) == 8
    assert import_gtfs(feed.zip).date.weekday() in [place for place, mark in enumerate(expected) if mark != "-"]


def test_the_description_has_no_say():
    scenario = town({"a": (4, "A 5 B")}, start="10:00", end="11:00")
    reworded = replace(scenario, description="Like Sunday 2020-01-05, 15:00 to 16:00")
    assert Exported(reworded).zip == Exported(scenario).zip


@pytest.mark.parametrize("departures", [1, 7, 8])  # 7 are no whole number of seconds apart
@pytest.mark.parametrize("start", [0, 10, 420, 1410, 1500])
@pytest.mark.parametrize("date", ["2026-06-08", "2026-06-14"])  # a Monday and a Sunday
@pytest.mark.one_case_in(7)
def test_every_stop_sees_every_departure_from_the_start(departures, start, date):
    clocks = {name: f"{time // 60}:{time % 60:02}" for name, time in (("start", start), ("end", start + 120))}
    feed = Exported(town({"a": (departures / 2, "A 50 B 100 C 10 D")}, date=date, **clocks))
    assert [len(feed.passing(stop, start, start + 120, date)) for stop in "ABCD"] == [departures] * 4


@pytest.mark.parametrize("frequency", [0.1, 0.75, 3.5, 4, 60 / 7])
@pytest.mark.one_case_in(5)
def test_a_window_just_after_midnight_imports_again(frequency):
    window = {"date": "2026-06-13", "start": "00:10", "end": "02:10"}
    again = import_gtfs(Exported(town({"a": (frequency, "A 50 B 10 C")}, **window)).zip, **window).scenario
    assert list(again.frequency) == approx([frequency])
    assert list(again.network.run_minutes) == [60]


def test_a_whole_day_does_not_run_on_top_of_the_next():
    feed = Exported(town({"a": (2, "A 50 B 10 C")}, start="00:00", end="24:00"))
    assert set(np.diff(feed.passing("B", 0, 1440))) == {30}


@pytest.mark.parametrize(
    ("lines", "headway"),
    [
        ({"a": (2, "A 5 T 5 U 5 C"), "b": (2, "A 5 T 5 U 9 D")}, 15),
        ({"a": (2, "C 4 T 5 U"), "b": (2, "D 19 T 5 U")}, 15),
        ({"a": (2, "C 4 T 5 U"), "b": (2, "D 11 T 5 U"), "c": (2, "T 5 U 5 E")}, 10),
        ({"a": (2, "C 4 T 5 U"), "b": (1, "D 11 T 5 U"), "c": (1, "T 5 U 5 E")}, 15),
        ({name: (1, f"{name} {7 * place} T 5 U") for place, name in enumerate("abcde")}, 12),
        ({"a": (3.5, "C 4 T 5 U"), "b": (3.5, "D 11 T 5 U")}, 60 / 7),
        ({"a": (4 / 3, "C 4 T 5 U"), "b": (4 / 3, "D 11 T 5 U")}, 22.5),
        ({"a": (2, "T 5 C"), "b": (2, "T 9 D")}, 15),
    ],
)
def test_branches_take_turns_on_their_trunk(lines, headway):
    found = gaps(Exported(town(lines)), "T")
    assert len(found) >= 4 and found == approx([headway] * len(found), abs=0.25)


def test_a_rarer_branch_runs_midway_between_two_departures():
    feed = Exported(town({"a": (4, "C 4 T 5 U"), "b": (2, "D 19 T 5 U")}))
    assert sorted(set(gaps(feed, "T"))) == [7.5, 15]


def test_branches_rarer_than_the_window_do_not_leave_together():
    feed = Exported(town({"a": (0.25, "T 5 C"), "b": (0.25, "T 9 D")}))
    assert gaps(feed, "T") == approx([120], abs=0.25)


def test_routes_on_one_road_take_turns_but_branches_come_first():
    lines = {"a": (2, "A 5 T 5 U"), "b": (2, "T 5 U")}
    assert set(gaps(Exported(town(lines, ["1", "1 short"])), "T")) == {15}
    lines = {"other": (2, "T 5 U"), "a": (2, "A 5 T 5 U"), "b": (2, "A 5 T 5 U 5 V")}
    assert gaps(Exported(town(lines, ["2", "1", "1"])), "A") == approx([15] * 7, abs=0.2)


@pytest.mark.parametrize("window", [(420, "07:00", "09:00"), (0, "00:00", "02:00")])
def test_a_through_run_is_a_block_that_takes_turns_with_the_rest_of_its_line(window):
    start, *clocks = window
    scenario = town({"a": (4, "P 5 Q 5 S"), "b": (2, "S 5 T 5 U")}, ["A", "B"], start=clocks[0], end=clocks[1])
    feed = Exported(with_run(scenario, {"a": 1, "b": 1}))
    assert list(np.diff(feed.passing("Q", start, start + 120))) == [15] * 7
    assert list(np.diff(feed.passing("T", start, start + 120))) == [30] * 3

    trips = {trip["trip_id"]: trip for trip in feed.tables["trips"]}
    links = [(trips[row["from_trip_id"]], trips[row["to_trip_id"]]) for row in feed.tables["transfers"]]
    assert feed.transfers(4) == {("S", "S")}
    assert len(links) == feed.column("trips", "route_id").count("B")
    for before, after in links:
        assert (before["route_id"], after["route_id"]) == ("A", "B")
        assert before["block_id"] == after["block_id"] != "" and before["service_id"] == after["service_id"]


def test_a_run_with_a_closed_line_leaves_the_other_alone():
    scenario = with_run(town({"a": (4, "P 5 S"), "b": (0, "S 5 U")}, ["A", "B"]), {"a": 1, "b": 1})
    feed = Exported(scenario)
    assert gaps(feed, "P") == [15] * 7 and not feed.tables["transfers"]


def test_lines_and_runs_may_have_the_same_ids():
    scenario = town(
        {"a": (4, "P 5 S"), "b": (4, "S 5 U"), "run-1.1": (4, "X 5 Y"), "run-2": (4, "Y 5 Z")}, list("ABCD")
    )
    feed = Exported(with_run(scenario, {"a": 1, "b": 1}))
    assert [len(feed.passing(stop, 420, 540)) for stop in "PUXZ"] == [8] * 4
