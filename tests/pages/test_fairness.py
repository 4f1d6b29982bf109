"""Who gains and who loses on Compare, and the limits for residents on Plan."""

import pytest

from explorer import launch
from explorer.state import results
from solver_core import Project, SetHeadway, SetHeadways, Year, access
from tests.planning.test_fair_plans import suburban_week, suburbs
from tests.planning.test_year_plan import tiny

pytestmark = pytest.mark.slow
FINDING = "'Cut' falls hardest on 'no car': they are 90% of those who lose (Peak), and 25% of all residents."


def opening(project):
    return launch.Opening(launch.OPENED, project.baseline, project=project)


def test_compare_names_the_group_that_loses_by_the_users_thresholds(open_app):
    app = open_app("compare", opening=opening(suburban_week().with_alternative("Cut", [SetHeadway("west", 30)])))
    assert FINDING in app.text and "no legal finding" in app.text and "west (−67%)" in app.text

    app.open("What counts as a loss").set("A difference that matters", 70.0).set("A major change", 70.0)
    assert "Residents who lose by 'Cut' (Peak): 100, and no group bears 70" in app.text and "Cut: none" in app.text
    assert "No resident loses" in app.set("Within, minutes", 90.0).text
    policy = app.reload().state.project.policy
    assert (policy.difference, policy.major_change, policy.minutes) == (0.7, 0.7, 90)


def test_a_loss_in_another_period_leads_and_all_major_changes_download(open_app, monkeypatch):
    monkeypatch.setattr("explorer.planning.compare.fairness.MOST_ROUTES", 0)
    project = suburban_week().with_alternative("Cut", [SetHeadways("east", {"Sunday": 0})])
    app = open_app("compare", opening=opening(project))
    assert "No resident loses (Peak), and none gains; over the week, 'Cut' leaves 300 with no service" in app.text
    assert b"Cut,east," in app.download("All major changes")


def test_without_places_compare_has_the_major_changes_and_points_to_data(open_app):
    app = open_app("compare", opening=opening(tiny().with_alternative("Cut", [SetHeadway("bus", 60)])))
    assert "add places on Data" in app.text and "Cut: bus (" in app.text


def test_the_other_options_keep_the_limits(open_app):
    app = open_app("plan?project=given&plan.hours=88", opening=opening(suburban_week()))
    app.choose("Keep everybody near", "Frequent service").choose("No worse off", "no car").press("Find the plan")
    assert "near frequent service stays so" in app.text and "'no car' loses no more" in app.text

    project = app.press("Keep it with two other options").state.project
    assert len(project.names) > 1
    for name in project.names:
        assert Year(project, name).vehicle_hours <= 0.88 * Year(project).vehicle_hours + 1e-6
        assert all(access(its).figures()["near_frequent_service"] == 400 for its in project.scenarios(name).values())


def test_a_plan_that_is_not_fair_says_so(open_app):
    app = open_app("plan?project=given&plan.hours=50&plan.near=frequent", opening=opening(Project("One", suburbs())))
    app.press("Find the plan")
    results._cache.clear()
    [warning] = app.redraw().texts("warning")
    assert warning.startswith("No plan was found that keeps everybody near frequent service")
    assert "misses a limit" in app.press("Keep and compare").state.project.names[0]
