"""The model against King County Metro's passenger counters. docs/trust.md reports these figures."""

import pytest
from pytest import approx

from solver_core import Project, SetHeadway, estimate_demand, load_counts, read_scenario, solve, validate, write_project

MIDDAY = {"where": {"DAY_PART_CD": "MID"}, "hours": 6}


@pytest.fixture(scope="module")
def midday(real_feed):
    return real_feed("seattle/feed.zip", start="09:00", end="15:00").scenario


def fit_of_loads(network, data):
    """Estimate the demand from the ons and offs alone, and check it against the loads."""
    counts = data / "seattle/counts.csv"
    at_the_doors = load_counts(network, counts, columns={"load": ""}, **MIDDAY)
    assert at_the_doors.table("counts").load.isna().all()
    estimated = estimate_demand(at_the_doors, from_scratch=True).scenario
    return validate(solve(load_counts(estimated, counts, **MIDDAY))).fit["load"]


def test_the_routes_that_run_through(midday):
    pairs = {(route, onward) for route in midday.route_frequencies for onward in midday.runs_on_as(route)}
    known = {("1", "14"), ("5", "21"), ("45", "75"), ("65", "67")}
    assert pairs == known | {(onward, route) for route, onward in known}


def test_loads_from_ons_and_offs_alone(midday, data):
    fit = fit_of_loads(midday, data)
    assert fit.count == 1152
    assert fit.rmse_percent == approx(6.4, abs=0.3)


def test_loads_if_riders_could_not_stay_seated(midday, data):
    assert fit_of_loads(midday.with_tables(through=None), data).rmse_percent == approx(29.4, abs=0.5)


def test_from_the_feed_to_a_comparison_by_the_command(command, data, tmp_path):
    network, estimated, project = (tmp_path / name for name in ("network", "estimated", "project.zip"))
    window = ("--start", "09:00", "--end", "15:00")
    assert command("import-gtfs", data / "seattle/feed.zip", *window, "--out", network).status == 0
    counts = ("--counts", data / "seattle/counts.csv", "--where", "DAY_PART_CD=MID", "--hours", 6)
    assert command("estimate-demand", network, *counts, "--out", estimated).status == 0
    write_project(Project("Seattle", read_scenario(estimated)).with_alternative("Cut", [SetHeadway("14", 30)]), project)

    compared = command("compare", project, "--json").json
    baseline, cut = compared["alternatives"]
    assert cut["vehicles"] < baseline["vehicles"]
    assert cut["new_trips"] < 0
    assert "runs on as" in str(compared)
