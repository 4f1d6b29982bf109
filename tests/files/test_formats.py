"""The additions of each format, and that they leave the earlier ones alone."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from solver_core import InputError, Service, read_scenario, scenario_zip, solve
from tests.builders import TIGHT, assert_same
from tests.by_listing import by_section

SAVED = Path(__file__).with_name("format-2")  # as released: never edit it


def test_format_2_opens_whole():
    scenario = read_scenario(SAVED)
    assert list(scenario.network.directions) == ["outbound", "outbound", "0", "inbound"]
    assert list(scenario.network.line_colors) == ["#007A33", "#007A33", "", "#007A33"]
    assert scenario.route_frequencies == {"7": 12.5, "night": 0}
    assert scenario.fleet == approx((7.5 * 11.25 + 5 * 10 + 6 * 12) / 60)
    result = solve(scenario, TIGHT)
    rides = by_section(result, "ride_minutes")
    assert [rides[*ends, "ride"] for ends in (("Café", "NA"), ("NA", "01"), ("Café", "01"))] == [6, 4, 12]
    assert (result.served, by_section(result, "flow")["NA", "pier", "walk"]) == (1398, 0)
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


def test_in_format_1_the_new_columns_are_kept_and_have_no_effect(tmp_path):
    folder = shutil.copytree(SAVED, tmp_path / "old")
    (folder / "scenario.toml").write_text('format = 1\nname = "Old"\n')
    calls = folder / "line_stops.csv"
    calls.write_text(calls.read_text("utf-8").replace("0.5", "long"), "utf-8")
    scenario = read_scenario(folder)
    assert by_section(solve(scenario), "ride_minutes")["Café", "01", "ride"] == 10
    assert "long" in list(scenario.table("line_stops")["unused dwell"])
    assert any("'dwell' has no effect in format 1" in note for note in scenario.notes)
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


def test_format_3_opens_whole():
    scenario = read_scenario(SAVED.with_name("format-3"))
    assert scenario.service == Service(
        "2026-06-13", "09:30", "15:00", "Europe/Lisbon", "Harbour Buses", "https://example.org"
    )
    assert scenario.run_frequencies == {"cross": 4}
    assert scenario.fleet == approx(4 * (11 + 10) / 60)
    assert solve(scenario, TIGHT).total_cost == approx(4314.29 + 100 * 3, abs=0.005)
    assert list(scenario.table("lines").gtfs_route_id) == ["r1", "r2"]
    assert scenario.table("bans").to_numpy().tolist() == [["Q", "T"]]
    assert (list(scenario.places.ids), list(scenario.places.amounts("jobs"))) == (["007", "008"], [0, 2500])
    assert scenario.table("shapes").to_numpy().tolist()[1] == ["A", 2, -9.14, 38.71]
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


def test_in_format_2_what_format_3_adds_has_no_effect(tmp_path):
    folder = shutil.copytree(SAVED.with_name("format-3"), tmp_path / "old")
    settings = folder / "scenario.toml"
    settings.write_text(settings.read_text("utf-8").replace("format = 3", "format = 2"), "utf-8")
    scenario = read_scenario(folder)
    assert not scenario.network.runs
    assert scenario.table("shapes").empty and not scenario.has_places
    assert scenario.fleet == approx(4 * (13 + 10) / 60)
    assert scenario.service == Service(start="01:00", end="02:00")  # from its description
    assert any("through.csv is not read in format 2" in note for note in scenario.notes)


def test_once_opened_the_window_does_not_follow_the_description():
    reworded = replace(read_scenario(SAVED), description="From 05:00 to 06:00")
    assert reworded.window_minutes == read_scenario(scenario_zip(reworded)).window_minutes == (420, 540)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"date": "13/06/2026"}, "is not a date"),
        ({"start": "9h", "end": "10:00"}, "start '9h' is not a time"),
        ({"start": "09:00"}, "both its start and its end"),
        ({"time_zone": "UTC"}, "Did you mean 'timezone'"),
    ],
)
@pytest.mark.one_case_in(4)
def test_a_bad_service_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        read_scenario(SAVED).with_service(**changes)
