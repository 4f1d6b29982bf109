import re
from contextlib import contextmanager
from dataclasses import replace

import pytest
import streamlit as st
from pytest import approx

from explorer import launch
from explorer.common.display import work
from sample_networks import load
from solver_core import RunnablePlanner, operations, optimise, read_scenario, solve
from tests.builders import TIGHT, network


def hours(scenario):
    return operations(scenario).vehicle_hours.sum()


def town():
    """A busy bus both ways, and a quiet train one way, which is the obvious thing to cut."""
    lines = {"out": (6, "A 20 B"), "back": (6, "B 20 A"), "sky": (12, "C 20 D")}
    scenario = network(lines, [("A", "B", 200), ("B", "A", 200), ("C", "D", 5)])
    table = scenario.table("lines").assign(route=["1", "1", "SKY"], route_name=["Main St", "Main St", "SkyConnect"])
    return launch.Opening(launch.OPENED, scenario.with_tables(lines=table))


@pytest.fixture
def stop_pressed(monkeypatch):
    """Interrupt the first long work a tenth of the way through, with a redraw, which is all that Stop does."""
    stoppable = work.stoppable

    @contextmanager
    def stopped(_):
        def report(share):
            if share > 0.1:
                monkeypatch.setattr(work, "stoppable", stoppable)
                st.rerun()

        yield report

    monkeypatch.setattr(work, "stoppable", stopped)


def test_a_tenth_is_cut_and_compared_in_three_presses(open_app):
    app = open_app("plan?network=braess")
    assert app.labels("tab") == []
    assert "The next vehicle saves most on route" in app.text
    app.choose("What do you want to do?", "Cut service")
    assert (app.value("By, %"), app.query["plan.hours"]) == (10, "90")

    assert "Routes that run less often" in app.press("Find the plan").text
    assert app.press("Keep and compare").path == "compare"
    project = app.state.project
    [name] = project.names
    assert name.startswith("10% cut")
    assert 0.85 < hours(project.scenario(name)) / hours(project.baseline) <= 0.9

    app.go("plan").press("Keep and compare")
    assert list(app.state.project.names) == [name]


@pytest.mark.slow
def test_a_cut_reads_the_same_from_costs_to_compare_and_the_map_says_where_it_is(open_app):
    lines = {"busy": (6, "A 600 B"), "quiet": (6, "C 435 D")}
    opening = launch.Opening(launch.OPENED, network(lines, [("A", "B", 250), ("C", "D", 200)]))
    app = open_app("data?data.tab=Costs", opening=opening)
    assert "103.5 vehicle-hours" in app.text

    app.press("Go to Plan").choose("What do you want to do?", "Cut service")
    assert "(now 103.5)" in app.text
    app.press("Find the plan")
    assert app.metric("Riders won or lost an hour").startswith("−")
    assert "To spare a route" in app.text

    app.press("Keep and compare")
    assert "Worse off:" in app.text
    assert b"103.5" in app.download("Report (HTML)")
    assert "pick it under Alternative" in app.go("map").text
    assert "pick it under" not in app.choose("Alternative", app.state.project.names[0]).text


@pytest.mark.parametrize(("percent", "aim", "size"), [("75", "Cut service", 25), ("105", "Add service", 5)])
def test_the_links_share_of_hours_shows_as_an_aim_and_a_size(open_app, percent, aim, size):
    app = open_app(f"plan?plan.hours={percent}", opening=town())
    assert (app.value("What do you want to do?"), app.value("By, %")) == (aim, size)
    assert app.set("By, %", 20).query["plan.hours"] == ("80" if aim == "Cut service" else "120")
    assert "plan.hours" not in app.choose("What do you want to do?", "Move vehicles").query


def test_routes_have_their_long_names_and_a_doubtful_one_can_be_spared(open_app):
    app = open_app("plan?plan.hours=90", opening=town()).press("Find the plan")
    assert "SKY · SkyConnect" in list(app.tables[0].route)
    assert "SKY · SkyConnect" in app.options("Leave as they are")
    assert "SKY · SkyConnect" in app.chart("saving-by-route")["layout"]["yaxis"]["ticktext"]
    assert re.search("run one way only.*SKY · SkyConnect", app.text)

    app.press("Leave them as they are")
    assert "run one way only" not in app.text
    assert "Left as they are: SKY · SkyConnect" in app.text
    assert list(app.tables[0].route) == ["1 · Main St"]


@pytest.mark.slow
def test_a_plan_outlasts_leaving_and_a_reload_but_not_a_change_to_its_question(open_app, monkeypatch):
    app = open_app("plan?plan.hours=90", opening=town()).press("Find the plan")
    found = app.download("The changes")

    monkeypatch.setattr(RunnablePlanner, "search", None)  # a second search would raise
    assert app.go("convergence").go("plan").download("The changes") == found
    assert app.reload().download("The changes") == found
    assert "Keep and compare" not in app.set("By, %", 20).labels("button")
    assert "Keep and compare" in app.set("By, %", 10).labels("button")
    assert "Keep and compare" not in app.open("Advanced").set("(θ)", 3.0).labels("button")


@pytest.mark.slow
def test_a_stopped_plan_outlasts_a_reload_and_can_be_finished(open_app, stop_pressed):
    app = open_app("plan?network=paradox-2&plan.hours=90").press("Find the plan")
    assert "The search was stopped" in app.text
    again = app.reload()
    assert "The search was stopped" in again.text
    assert again.download("The changes") == app.download("The changes")
    assert "The search was stopped" not in app.press("Find the plan").text


def test_limits_that_no_plan_meets_are_named_beside_the_form(open_app):
    app = open_app("plan?plan.hours=1", opening=town()).press("Find the plan")
    [error] = app.texts("error")
    assert "is too small" in error
    assert "The next vehicle saves most" in app.text


@pytest.mark.slow
def test_a_plan_that_overloads_the_service_shows_no_times(open_app):
    app = open_app("plan?network=example-1&demand=3&plan.hours=30").press("Find the plan")
    assert app.metric("Felt min a rider") == "Does not fit"
    assert "weighted_hours" not in app.tables[0]
    assert app.texts("error")


def test_costs_are_entered_on_data_and_price_the_plan_that_was_found(open_app):
    app = open_app("plan?plan.hours=90", opening=town()).press("Find the plan")
    app.follow("Enter costs").set("Cost of a vehicle-hour", 100.0).set("Hours a year", 1000.0)
    [table] = app.go("plan").tables
    assert list(table.cost_a_year) == approx(list(100_000 * table.vehicle_hours))


def test_a_confirmed_paradox_links_to_its_sweep(open_app):
    app = open_app("plan?network=paradox-2&f.L5=0.5")
    assert "Sheffi and Daganzo's paradox. Its cause: misjudging." in app.text
    assert "Thick: the" in app.open("On the map").text
    assert "Avoid running L5 below 1.26" in app.follow("Sweep L5").text


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tab", "button", "words"),
    [
        ("Fleet size", "Plan for each", "matches today's cost"),
        ("Cost against throughput", "Find the trade-off", "Plans on the front"),
    ],
)
def test_the_trade_offs_open_by_their_released_links_and_outlast_a_reload(open_app, tab, button, words):
    app = open_app(f"plan?network=paradox-2&f.L5=0.5&plan.tab={tab}").press(button)
    assert words in app.text
    again = app.reload()
    assert words in again.text
    assert again.press("Keep this plan").path == "compare"


@pytest.mark.slow
def test_from_the_ideal_plan_to_a_comparison(open_app):
    app = open_app("plan?network=sioux-falls&plan.tab=Best plan").press("Search for the ideal plan")
    best = optimise(load("sioux-falls")).after.scenario
    total = f"{solve(best, TIGHT).total_cost:,.2f}"
    assert app.metric("Best found") == total
    assert "The plan beats today's in" in app.text

    again = app.reload()
    assert again.metric("Best found") == total
    assert again.press("Keep this plan").path == "compare"
    assert f"{solve(read_scenario(again.download('Scenario (zip)')), TIGHT).total_cost:,.2f}" == total


def test_a_stopped_search_for_the_ideal_plan_offers_the_best_so_far(open_app, stop_pressed):
    app = open_app("plan?network=example-1&plan.tab=Best plan").press("Search for the ideal plan").reload()
    assert "The search was stopped" in app.text
    assert float(app.metric("Best found").replace(",", "")) < solve(load("example-1")).total_cost


def test_a_city_is_offered_only_the_studies_that_suit_it(open_app):
    app = open_app("plan?network=city").open("Studies")
    assert app.options("Study") == ["The ideal plan", "Cost against fleet size"]
    assert "Rank the routes" in app.labels("button")


def test_synthetic_demand_is_marked_on_every_page_and_in_its_downloads(open_app):
    made_up = replace(town().scenario, synthetic_demand=True)
    app = open_app("plan", opening=launch.Opening(launch.OPENED, made_up))
    assert "cannot be relied on" in app.text
    for page in ("plan", "paradoxes", "edit", ""):
        assert "Synthetic demand: generated" in app.go(page).text
    assert b"synthetic_demand" in app.download("Chart data")


@pytest.mark.slow
def test_options_kept_from_a_sample_stay_in_hand_on_the_next_pages(open_app):
    app = (
        open_app("plan?network=sioux-falls&plan.hours=90")
        .press("Find the plan")
        .press("Keep it with two other options")
    )
    assert app.path == "compare"
    assert len(app.state.project.names) == 3
    assert app.state.detail == "10% cut, least time lost"

    project = app.query["project"]
    app.go("data").open("Costs").set("Layover, % of run time", 10.0)
    assert app.query["project"] == project
    assert app.state.project.costs.layover == approx(0.1)
    assert app.state.detail == "10% cut, least time lost"
