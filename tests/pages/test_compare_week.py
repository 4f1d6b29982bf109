"""Compare, its report and its command, on a project with a week."""

import io
from unittest.mock import patch

import pandas as pd
import pytest
from pytest import approx

from explorer import launch
from explorer.planning.compare import week as week_page
from explorer.state import summaries
from solver_core import (
    BASELINE,
    SetFare,
    SetHeadways,
    SolverOptions,
    Year,
    import_week,
    read_project,
    read_scenario,
    solve,
    write_project,
)
from tests.analysis.test_year_table import AM_HOURS, PLAIN, TOWN, week
from tests.explorer.test_report import summary
from tests.pages.test_compare import tables
from tests.projects.weekly import WEDNESDAY, weekly


def project():
    """On a network of its own, so that the shared cache knows nothing of it."""
    town = TOWN.with_tables(lines=TOWN.table("lines").assign(vehicle_capacity=99)).with_parameters(**PLAIN)
    made = week(town, average_fare=2).with_alternative("Half", [SetHeadways("North", {"AM": 20})])
    return made.with_alternative("No Sunday", [SetHeadways(route, {"Sun": 0}) for route in ("North", "South")])


def opened(open_app, given):
    return open_app("compare", opening=launch.Opening(launch.OPENED, given.baseline, given))


def test_summaries_are_solved_once_whatever_the_costs():
    given = project()
    with patch.object(summaries, "solve", wraps=solve) as solver:
        for each in (given, given.with_costs(per_hour=50, average_fare=1).in_period("Sun")):
            found = summaries.Summaries(each, each.names, SolverOptions())
            for period in found.table.unsolved:
                found.solve(period)
    assert solver.call_count == 4  # two baselines, and the one period that each alternative touches
    assert found.table.cell("revenue_a_year", "No Sunday").value == approx(150 * AM_HOURS)


def test_a_free_line_is_not_mistaken_for_its_twin_in_the_cache():
    given = project().with_alternative("Free", [SetFare(0, "North")])
    found = summaries.Summaries(given, ["Free"], SolverOptions())
    for period in found.table.unsolved:
        found.solve(period, at_hand=[solve(given.in_period(period).baseline)])
    assert found.table.cell("revenue_a_year", "Free").relative_change == approx(-2 / 3)


@pytest.mark.slow
def test_the_year_leads_and_a_period_is_one_click_away(open_app):
    app = opened(open_app, project())
    assert tables(app).index("Net saving a lost rider") < tables(app).index("Riders an hour")
    assert "−4,400 to −12,000" in tables(app)
    assert "Service ends for part of the week (Sun) at 4 stops" in app.text
    assert "One hour of AM (Weekday" in app.text

    app.choose("Period in detail", "Sun")
    assert app.query["period"] == "Sun"
    assert "Stranded: 75 riders an hour" in app.text
    app.open("Every period")
    assert list(app.tables[0].boardings) == ["300", "300 → 0"]
    assert "Sun: 75 trips an hour have no path" in app.text

    first_page = summary(app.download("Report (HTML)"))
    assert "Cost a year $260,000 $209,000 (−$51,000)" in first_page
    assert "Routes that run less often: North." in first_page
    assert "About 17,000 journeys a year can no longer be made." in first_page
    figures = pd.read_csv(io.BytesIO(app.download("Comparison (CSV)"))).set_index(["figure", "name"])
    assert figures.change["cost_a_year", "Half"] == approx(-51_000)
    assert figures.period["served", "Half"] == "Sun"


@pytest.mark.slow
def test_after_stop_the_money_shows_and_the_rest_can_be_solved(open_app):
    with patch.object(week_page, "solve_the_rest"):
        app = opened(open_app, project())
    app.test.session_state[week_page.STOPPED] = app.state.key
    app.redraw()
    assert "Stopped with 1 of 2 periods done" in app.text
    assert "Boardings a weekday" in tables(app)
    assert "Boardings a year" not in tables(app)
    assert app.find("Report (HTML)", "download_button").proto.disabled
    assert "Boardings a year" in tables(app.press("Solve the rest"))


@pytest.mark.slow
def test_the_downloads_hold_the_week_or_the_period_and_say_which(open_app):
    app = opened(open_app, weekly())
    assert "For the whole week" in app.text
    assert f"For {weekly().period} (" in app.text
    assert read_project(app.download("Project file")).periods == weekly().periods
    assert read_scenario(app.download("Scenario (zip)")).frequencies == approx(weekly().baseline.frequencies)
    again = import_week(app.download("GTFS"), date=WEDNESDAY).project
    assert Year(again).running_hours == approx(Year(weekly()).running_hours, rel=0.01)


@pytest.mark.slow
def test_the_command_works_on_all_periods_or_on_one(command, tmp_path):
    file = tmp_path / "week.zip"
    write_project(project(), file)
    found = command("compare", file, "--json").json
    baseline, half, no_sunday = found["alternatives"]
    assert (found["period"], baseline["name"], half["vehicle_hours"]) == ("AM", BASELINE, approx(2.5))
    assert half["cost_a_year"] - baseline["cost_a_year"] == approx(-51_000)
    assert half["ranges"]["boardings_a_weekday"] == approx([-47.85, -17.43], abs=0.01)
    assert (no_sunday["unserved"], no_sunday["stranded_a_year"]) == (0, approx(75 * 4 * 58))
    assert [period["boardings_change"] for period in no_sunday["periods"]] == approx([0, -300])
    assert any(warning.startswith("No Sunday: Sun: 75 trips") for warning in found["warnings"])
    assert "An hour of AM" in command("compare", file).out

    sunday = command("compare", file, "--in", "Sun", "--json", "--report", tmp_path / "r.html").json
    assert sunday["alternatives"][2]["unserved"] == 75
    assert sunday["alternatives"][0]["cost_a_year"] == approx(3.5 * 100 * 4 * 58)
    assert "is for Sun (Sunday 10:00–14:00) alone" in summary((tmp_path / "r.html").read_bytes())
