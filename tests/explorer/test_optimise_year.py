"""`optimise --runnable` on a project with a week."""

import pytest
from pytest import approx

from solver_core import Year, read_project, write_project
from tests.planning.test_year_plan import tiny

pytestmark = pytest.mark.slow


@pytest.fixture
def week(tmp_path):
    write_project(tiny(), tmp_path / "week.zip")
    return tmp_path / "week.zip"


def test_all_periods_are_planned_and_saved_as_an_alternative(command, week, tmp_path):
    flags = ["--more-money", -300_000, "--longest-headway", "Sunday=20", "--out", tmp_path / "cut.zip"]
    found = command("optimise", week, "--runnable", *flags, "--json").json
    saved = read_project(tmp_path / "cut.zip")
    assert found["vehicle_hours_a_year_before"] == approx(1.1 * 80 / 60 * (6 * 3 * 255 + 4 * 12 * 58))
    assert found["vehicle_hours_a_year"] == approx(Year(saved, "Plan").vehicle_hours)
    assert 0.98 <= found["cost_a_year"] / (found["cost_a_year_before"] - 300_000) <= 1
    assert found["headways"] == {route: own["Peak"] for route, own in found["headways_by_period"].items()}
    assert max(own["Sunday"] for own in found["headways_by_period"].values()) <= 20
    assert found["binding_limit"] is None
    assert "Vehicle-hours a year" in command("optimise", week, "--runnable", "--hours-share", 0.9).out


def test_one_period_is_planned_and_the_others_stay(command, week, tmp_path):
    flags = ["--in", "Sunday", "--hours-share", 0.8, "--out", tmp_path / "cut.zip"]
    found = command("optimise", week, "--runnable", *flags, "--json").json
    changes = read_project(tmp_path / "cut.zip").alternative("Plan").changes
    assert {period for change in changes for period in change.minutes} == {"Sunday"}
    saved_hours = found["vehicle_hours_a_year_before"] - found["vehicle_hours_a_year"]
    assert saved_hours == approx((found["fleet_before"] - found["fleet"]) * 12 * 58)


def test_options_that_do_not_fit_are_refused(command, week, tmp_path):
    assert "on a week" in command("optimise", "paradox-2", "--runnable", "--more-money", 5).err
    assert "ending .zip" in command("optimise", week, "--runnable", "--out", tmp_path / "folder").err
