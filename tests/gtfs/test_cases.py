"""Small feeds that are easy to misread, each with its right value."""

from functools import cache
from pathlib import Path

import pytest
from pytest import approx

from solver_core import import_gtfs, load_demand, solve
from tests.by_listing import by_section
from tests.gtfs.builders import walks

CASES = Path(__file__).parents[1] / "cases/feeds"
OPTIONS = {
    "prev-service-day": {"date": "2026-03-04", "start": "00:00", "end": "02:00"},
    "zero-as-blank-time": {"start": "16:00", "end": "18:00"},
}


@cache
def imported(name):
    return import_gtfs(next((CASES / name).glob("feed*")), **OPTIONS.get(name, {}))


def solved(name):
    return solve(load_demand(imported(name).scenario, CASES / name / "od.csv"))


@pytest.mark.parametrize(
    ("name", "frequencies"),
    [
        ("directions-share-a-hop", {"1": 4}),
        ("running-at-window-start", {"1": 2, "Express": 2.5, "V": 1}),
        ("prev-service-day", {"1": 2.5}),
        ("headway-bands-rounded-up", {"1": 2.4}),
        ("frequencies-start-equals-end", {"1": 2, "Q": 0.5}),
        ("duplicate-trips", {"1": 2}),
        ("route-per-trip", {"55": 2}),
        ("zip-in-zip", {"1": 2}),
        ("two-feeds-folders", {"1": 2, "S1": 1}),
        ("second-feed-ignored", {"1": 2, "S1": 1}),
    ],
)
@pytest.mark.one_case_in(3)
def test_frequencies(name, frequencies):
    assert imported(name).scenario.route_frequencies == approx(frequencies)


def test_directions_do_not_add_up_where_none_are_given():
    scenario = imported("directions-share-a-hop").scenario
    assert scenario.with_tables(lines=scenario.table("lines").drop(columns="direction")).route_frequencies == {"1": 4}


@pytest.mark.slow
def test_default_dates():
    main = imported("default-date-misses-main-service")
    assert (main.date.month, main.trips, imported("old-and-new-calendar").date.year) == (6, 26, 2026)


def test_trains_that_set_out_before_the_window():
    express = imported("running-at-window-start")
    assert (express.trips, express.other_trips) == (6, 5)
    assert list(express.scenario.table("line_stops").query("line_id == 'X:1'").stop_id) == ["A", "C"]
    assert "X:1" in by_section(solved("running-at-window-start"), "lines")["A", "C", "ride"]


@pytest.mark.parametrize(
    ("name", "minutes"), [("zero-as-blank-time", [0, 3, 6]), ("day-long-hop", [0, 4, 6]), ("flex-window-stops", [0, 4])]
)
@pytest.mark.one_case_in(4)
def test_hops(name, minutes):
    assert list(imported(name).scenario.network.call_minutes) == approx(minutes, abs=0.01)


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("dwell-charged-to-alighters", "ride_minutes", {"AB": 4, "BC": 6, "AC": 25}),
        ("pickup-mixed", "wait_minutes", {"BC": 15, "AC": 7.5}),
        ("parent-placeholder", "ride_minutes", {"AD": 45}),
    ],
)
@pytest.mark.one_case_in(4)
def test_rides(name, column, values):
    sections = by_section(solved(name), column)
    assert {ends: sections[*ends, "ride"] for ends in values} == approx(values)


@pytest.mark.parametrize(
    ("name", "minutes"),
    [("transfer-scoped-time-for-all", 10), ("transfer-time-lost-in-merge", 8), ("pathways-ignored", 9)],
)
@pytest.mark.one_case_in(4)
def test_transfer_times(name, minutes):
    assert walks(imported(name))["P", "Q"] == minutes


@pytest.mark.parametrize(
    ("name", "served"),
    [
        ("shared-placeholder-coordinates", 0),
        ("transfer-ban-lost-in-merge", 0),
        ("transfer-ban-walked-round", 0),
        ("transfer-route-ban-ignored", 0),
        ("transfer-platform-ban-spreads", 10),
    ],
)
@pytest.mark.one_case_in(3)
def test_who_has_a_path(name, served):
    assert solved(name).served == served


def test_a_name_with_an_unquoted_comma():
    assert list(imported("unquoted-comma-routes").scenario.network.vehicle_capacity) == [800]


@pytest.mark.parametrize("case", sorted(case.name for case in CASES.iterdir()))
@pytest.mark.one_case_in(9)
def test_exactly_the_doubtful_feeds_get_a_warning(case):
    words = {
        "day-long-hop": "impossible for its distance",
        "duplicate-trips": "Duplicate trips left out",
        "flex-window-stops": "on-demand",
        "second-feed-ignored": "write them with 'rail:' in front",
        "two-feeds-folders": "write them with 'rail:' in front",
        "shared-placeholder-coordinates": "placeholder or a mistake",
        "unquoted-comma-routes": "unquoted comma",
    }
    warnings = imported(case).warnings
    assert [words.get(case, "?") in warning for warning in warnings] == [True] * (case in words)
