"""Plans with limits for residents."""

from dataclasses import replace
from functools import cache

import pandas as pd
import pytest
from pytest import approx

from solver_core import (
    InputError,
    Project,
    RunnableLimits,
    SetHeadway,
    YearLimits,
    YearPlanner,
    fairness,
    runnable_plan,
    write_project,
    year_plan,
)
from solver_core.planning.fair.checks import checks_of, unmet
from solver_core.scenario.projects.policy import Policy
from solver_core.scenario.projects.week import Week
from tests.builders import network
from tests.planning.test_year_plan import PERIODS

slow = pytest.mark.slow
CUT = RunnableLimits(hours_share=0.75)


@cache
def suburbs():
    """Two routes, every 10 minutes, take 36 minutes to the jobs at C. At 20 minutes the jobs are out of reach.

    Few ride from W, where those with no car live, so a free plan cuts there.
    """
    scenario = network({"west": (6, "W 36 C"), "east": (6, "E 36 C")}, [("W", "C", 10), ("E", "C", 200)])
    stops = pd.DataFrame({"stop_id": list("WCE"), "x": [0, 10_000, 20_000], "y": 0})
    numbers = {"population": [100, 0, 300], "jobs": [0, 1000, 0], "no car": [90, 0, 10]}
    return scenario.with_tables(stops=stops).with_places(stops[["x", "y"]].assign(place_id=stops.stop_id, **numbers))


@cache
def suburban_week():
    week = Week(PERIODS, {period.name: suburbs() for period in PERIODS})
    return Project.of_week("Suburbs", week).with_policy(groups=["no car"], period="Peak")


def test_the_checks_are_by_hand():
    cut = SetHeadway("west", 30).applied(suburbs())
    limits = RunnableLimits(keep_near="frequent", fair_to="no car")
    near, frequent, reach = checks_of({"": suburbs()}, {"": cut}, limits, Policy(), "")
    assert unmet([near, frequent, reach]) == [frequent, reach]
    assert frequent.data["residents"] == 100
    assert (reach.data["reach_change"], reach.data["others_reach_change"]) == approx((-90 / 100, -10 / 300))

    closed = suburbs().with_frequencies({"east": 0})
    near, _, reach = checks_of({"": suburbs()}, {"": closed}, limits, Policy(), "")
    assert (near.data["met"], near.data["residents"], reach.data["met"]) == (False, 300, True)


def test_bad_limits_are_refused():
    with pytest.raises(InputError, match="no places"):
        runnable_plan(network({"a": (6, "A 5 B")}, [("A", "B", 1)]), RunnableLimits(keep_near="service"))
    with pytest.raises(InputError, match="no cat"):
        runnable_plan(suburbs(), RunnableLimits(fair_to=("no cat",)))
    with pytest.raises(InputError, match="'frequent'"):
        RunnableLimits(keep_near="often")


@slow
def test_the_free_plan_is_unfair_and_the_limited_one_is_fair():
    free = runnable_plan(suburbs(), CUT)
    fair = runnable_plan(suburbs(), replace(CUT, fair_to=("no car",), keep_near="service"))
    project = Project("Suburbs", suburbs()).with_policy(groups=["no car"])
    project = project.with_alternative("Free", free.changes).with_alternative("Fair", fair.changes)
    assert fairness(project, "Free").groups.reach_change[0] == approx(-0.9)
    assert fairness(project, "Fair").groups.reach_change[0] == 0
    assert fair.within_limits and len(fair.checks) == 2
    assert fair.routes.vehicle_hours.sum() <= 0.75 * 7.2 + 1e-6


@slow
def test_frequent_service_is_kept():
    assert runnable_plan(suburbs(), CUT).headways["west"] > 15
    plan = runnable_plan(suburbs(), replace(CUT, keep_near="frequent"))
    assert plan.headways == {"west": 15, "east": 12} and plan.within_limits


@slow
@pytest.mark.parametrize("search", ["period", "year"])
def test_it_says_so_where_no_fair_plan_exists(search):
    limits = {"hours_share": 0.7, "locked": ("east",), "keep_near": "frequent", "fair_to": ("no car",)}
    if search == "period":
        plan = runnable_plan(suburbs(), RunnableLimits(**limits))
    else:
        plan = year_plan(suburban_week(), YearLimits(**limits | {"hours_share": 0.6}))
        assert set(unmet(plan.checks)) <= set(plan.warnings)
    assert not plan.within_limits
    assert [check.kind for check in unmet(plan.checks)] == ["near_frequent_service", "group_reach"]
    assert all(check.startswith("No plan was found") for check in unmet(plan.checks))


@slow
def test_a_year_is_fair_in_the_policys_period_and_names_the_others():
    planner = YearPlanner(suburban_week(), YearLimits(hours_share=0.7))
    planner.search()
    free = planner.plan().year
    assert fairness(free.project, free.name).groups.burdened[0]

    planner = planner.again(replace(planner.limits, fair_to=("no car",)))
    planner.search()
    plan = planner.plan()
    [group] = fairness(plan.year.project, plan.year.name).groups.itertuples()
    assert plan.within_limits and group.reach_change >= group.others_reach_change
    assert plan.checks[0].data["worse_in"] == ["Sunday"]
    assert 0.98 * 0.7 <= plan.year.vehicle_hours / plan.today.vehicle_hours <= 0.7 + 1e-9


@slow
def test_the_command_takes_the_limits(command, tmp_path):
    write_project(suburban_week(), tmp_path / "week.zip")
    words = ["optimise", str(tmp_path / "week.zip"), "--runnable", "--hours-share", "0.75", "--fair-to", "no car"]
    summary = command(*words, "--keep-near", "frequent", "--json").json
    assert summary["within_limits"] and [check["met"] for check in summary["checks"]] == [True] * 3
    assert "Checked: 'no car' loses no more" in command(*words, "--in", "Peak").out
