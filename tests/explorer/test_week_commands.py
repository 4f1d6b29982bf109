"""The commands on a project with periods, and the export of its week."""

import pytest
from pytest import approx

import solver_core as core
from solver_core import Year, gtfs_zip, import_week, read_project, write_project
from tests.projects.weekly import WEDNESDAY, timetable_hours, weekly, weekly_feed


def hours_by_day(project, name="Baseline"):
    return Year(project, name).days.groupby("day").running_hours.sum().to_dict()


@pytest.fixture
def saved(tmp_path):
    write_project(weekly(), tmp_path / "week.zip")
    return tmp_path / "week.zip"


@pytest.mark.slow
def test_a_week_is_imported_and_its_year_is_listed(tmp_path, command):
    (tmp_path / "feed.zip").write_bytes(weekly_feed())
    week = tmp_path / "week.zip"
    done = command("import-gtfs", tmp_path / "feed.zip", "--week", "--date", WEDNESDAY, "--out", week)
    assert done.status == 0 and "Night: Weekday 22:00" in done.out

    year = command("routes", week, "--layover", 0, "--cost-per-hour", 100, "--json").json
    hours = 255 * timetable_hours("week") + 52 * timetable_hours("sat") + 58 * timetable_hours("sun")
    assert (year["vehicle_hours_a_year"], year["cost_a_year"]) == approx((hours, 100 * hours))
    assert sum(route["vehicle_hours_a_year"] for route in year["routes"]) == approx(hours)
    assert year["peak_vehicles"] == max(period["vehicles"] for period in year["periods"]) == 2
    assert year["boardings_a_day"]["weekday"] > year["boardings_a_day"]["sunday"] > 0
    headways = year["routes"][1]["headways"]
    assert (headways["Midday"], headways["Night"]) == (30, None)
    assert "05:00-24:30" in command("routes", week).out


@pytest.mark.slow
def test_other_commands_take_the_busiest_period_and_say_so(saved, command):
    done = command("solve", saved, "--json")
    assert "Took the busiest period, AM peak" in done.err
    assert done.json["total_cost"] == approx(core.solve(weekly().scenarios()["AM peak"]).total_cost)

    done = command("solve", saved, "--in", "Night", "--json")
    assert "busiest" not in done.err
    assert done.json["total_cost"] == approx(core.solve(weekly().scenarios()["Night"]).total_cost)
    assert "periods" not in command("routes", saved, "--in", "Night", "--json").json
    done = command("solve", saved, "--in", "Nigth")
    assert done.status == 2 and "Night" in done.err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--week", "--out", "folder"], "the ending .zip"),
        (["--week", "--start", "6", "--out", "a.zip"], "for one window"),
        (["--period", "A=weekday 5-9", "--period", "B=weekday 8-10", "--out", "a.zip"], "overlap"),
    ],
)
def test_bad_options_for_a_week(command, tmp_path, monkeypatch, flags, words):
    monkeypatch.chdir(tmp_path)
    done = command("import-gtfs", "feed.zip", *flags)
    assert done.status == 2 and words in done.err and not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_exported_week_comes_back_with_the_same_hours(saved, command, tmp_path):
    assert command("export", saved, tmp_path / "feed.zip", "--as", "gtfs").status == 0
    assert hours_by_day(import_week(tmp_path / "feed.zip").project) == approx(hours_by_day(weekly()))

    changes = [core.SetHeadways("2", {"Midday": 17, "Sunday daytime": 45, "PM peak": 0})]
    project = read_project(saved).with_alternative("A", changes)
    back = import_week(gtfs_zip(project.service_of("A"))).project
    assert hours_by_day(back) == approx(hours_by_day(project, "A"), rel=1e-3)


def test_tampas_exported_week_comes_back(tampa_week):
    project = tampa_week.with_alternative("A", [core.SetHeadways("6", {"Midday": 17, "Night": 45})])
    back = import_week(gtfs_zip(project.service_of("A")), merge_metres=0).project
    assert hours_by_day(back) == approx(hours_by_day(project, "A"), rel=0.001)
