import json

import pytest

from explorer import launch
from explorer.state import results
from solver_core import SetHeadways, Year
from tests.pages.test_plan import stop_pressed  # noqa: F401
from tests.planning.test_year_plan import tiny

pytestmark = pytest.mark.slow


def opening():
    project = tiny().with_costs(currency="$")
    return launch.Opening(launch.OPENED, project.baseline, project=project)


def test_a_tenth_of_the_year_is_cut_and_kept_with_other_options(open_app):
    app = open_app("plan", opening=opening()).choose("What do you want to do?", "Cut service")
    assert "vehicle-hours a year" in app.text
    hours = app.press("Find the plan").metric("Hours a year")
    assert app.choose("Period", "Sunday").metric("Hours a year") == hours

    results._cache.clear()
    assert app.go("data").go("plan").metric("Hours a year") == hours

    assert app.press("Keep it with two other options").path == "compare"
    project = app.state.project
    assert len(project.names) > 1
    for name in project.names:
        assert name.startswith("10% cut")
        assert all(isinstance(change, SetHeadways) for change in project.alternative(name).changes)
        assert 0.88 <= Year(project, name).vehicle_hours / Year(project).vehicle_hours <= 0.9 + 1e-9


def test_a_budget_in_money_and_a_periods_longest_headway(open_app):
    app = open_app("plan?project=given&plan.hours=110&plan.vehicles=14", opening=opening()).choose(
        "Of the year's", "Money"
    )
    assert app.set("By, $ million", 0.2).set("Sunday", 15).query["plan.money"] == "200000"
    assert json.loads(app.query["plan.longest_in"]) == {"Sunday": 15}

    project = app.press("Find the plan").press("Keep and compare").state.project
    [name] = project.names
    assert name.startswith("$200,000 more")
    assert 150_000 < Year(project, name).money - Year(project).money <= 200_000
    assert Year(project, name).table.query("period == 'Sunday'").headway.max() <= 15 + 1e-9


def test_the_limit_that_binds_is_named(open_app):
    app = open_app("plan?project=given&plan.hours=200", opening=opening())
    assert "binds is the peak fleet of 9" in app.press("Find the plan").text
    app.choose("What do you want to do?", "Cut service").set("By, %", 60).set("Longest headway, minutes", 15)
    assert "binds is the longest headway" in app.press("Find the plan").text


def test_stop_keeps_the_best_so_far(open_app, stop_pressed):  # noqa: F811
    app = open_app("plan?project=given&plan.hours=90", opening=opening()).press("Find the plan")
    assert "The search was stopped" in app.text
    assert app.metric("Hours a year")
    assert "The search was stopped" not in app.press("Find the plan").text


def test_a_study_is_kept_for_its_own_period(open_app):
    app = open_app("plan?project=given&plan.studies=true&period=Sunday", opening=opening()).press(
        "Search for the ideal plan"
    )
    project = app.press("Keep this plan").state.project
    [name] = project.names
    assert (project.scenarios(name)["Peak"].frequency == project.scenarios()["Peak"].frequency).all()
    assert (project.scenarios(name)["Sunday"].frequency != project.scenarios()["Sunday"].frequency).any()
