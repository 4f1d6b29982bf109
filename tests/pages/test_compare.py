"""The Compare page, and the headline figures that other pages take from the same table."""

import io
import json
import re

import pandas as pd
import pytest
from pytest import approx

from explorer import launch
from explorer.common import numbers
from sample_networks import load
from solver_core import Close, Project, ScaleDemand, SetHeadway, import_gtfs, read_project, read_scenario, solve
from tests.builders import network

TOWN = network({"North": (6, "A 20 B"), "South": (3, "C 30 D")}, [("A", "B", 100), ("C", "D", 50)])
PROJECT = Project("Town", TOWN).with_alternative("Shut", [Close("South")])
PROJECT = PROJECT.with_alternative("Half", [SetHeadway("North", 20)])


@pytest.fixture
def open_project(open_app):
    def open_at(project=PROJECT, address="compare"):
        return open_app(address, opening=launch.Opening(launch.OPENED, project.baseline, project))

    return open_at


def tables(app):
    """The HTML of the tables of options."""
    return " ".join(node.proto.body for node in app.all("html"))


def test_with_no_alternative_it_says_how_to_get_one_and_gives_the_baselines_files(open_app):
    app = open_app("compare?network=paradox-2")
    assert "nothing to compare yet" in app.text
    assert app.find("Change a route on the Map", "page_link").proto.page == "map"
    assert app.find("Let Plan find one", "page_link").proto.page == "plan"
    assert "17,599.06" in tables(app)
    assert b"paradox-2: today&#39;s service" in app.download("Report (HTML)")
    assert solve(read_scenario(app.download("Scenario (zip)"))).total_cost == approx(17_599.06, abs=0.01)


@pytest.mark.slow
def test_every_file_of_any_alternative_and_of_the_baseline(open_project):
    app = open_project()
    assert list(read_project(app.download("Project file")).names) == ["Shut", "Half"]
    figures = pd.read_csv(io.BytesIO(app.download("Comparison (CSV)"))).set_index(["figure", "name"])
    assert figures.change["vehicle_hours", "Half"] == -1
    assert figures.not_comparable["rider_hours", "Shut"] == "different_served"

    assert read_scenario(app.download("Scenario (zip)")).frequencies == {"North": 3, "South": 3}
    assert import_gtfs(app.download("GTFS")).scenario.route_frequencies["North"] == approx(3)
    app.choose("The files of", "Baseline")
    assert read_scenario(app.download("Scenario (zip)")).frequencies == {"North": 6, "South": 3}
    assert list(pd.read_csv(io.BytesIO(app.download("segments.csv"))).load) == approx([100, 50])
    assert json.loads(app.download("GeoJSON"))["features"]
    app.choose("The files of", "Shut")
    assert list(pd.read_csv(io.BytesIO(app.download("od.csv"))).served) == [1, 0]


def test_it_says_when_money_is_missing_and_where_it_is_entered(open_project):
    app = open_project()
    link = app.find("No cost a year yet", "page_link").proto
    assert link.page == "data"
    assert "data.tab=Costs" in link.query_string

    app = open_project(PROJECT.with_costs(per_hour=100, hours_a_year=4000, currency="$"))
    assert "No cost a year yet" not in app.text
    assert "$1.00M" in tables(app)
    assert "−$400,000" in tables(app)


@pytest.mark.slow
def test_alternatives_are_renamed_copied_and_deleted(open_project):
    app = open_project()
    app.set("Its name", "Thinner")
    assert list(app.state.project.names) == ["Shut", "Thinner"]
    app.press("Copy")
    *_, copy = app.state.project.names
    assert app.value("In detail") == copy != "Thinner"
    app.choose("In detail", "Shut")
    assert "Stranded: 50 riders an hour left with no path" in app.text
    app.press("Yes, delete it")
    assert list(app.state.project.names) == ["Thinner", copy]
    app.press("Undo")
    assert "Shut" in app.reload().options("In detail")


@pytest.mark.slow
def test_working_on_an_alternative_keeps_it_in_detail(open_app):
    app = open_app("compare?network=paradox-2&f.L5=2")
    app.press("Keep it as an alternative")
    app.press("Copy")
    app.choose("In detail", "line L5: 1 → 2")
    app.press("Work on it")
    assert "Against the baseline: line L5: 1 → 2" in app.text
    assert app.query["alternative"] == app.value("In detail") == "line L5: 1 → 2 an hour"


@pytest.mark.parametrize(
    ("tab", "chart"),
    [
        ("What changes by route", "riders-by-route"),
        ("Who gains and loses", "winners"),
        ("Loads and weighted minutes", "cost-parts"),
    ],
)
def test_a_link_to_a_tab_opens_that_part(open_app, tab, chart):
    app = open_app(f"compare?network=paradox-2&f.L5=2&compare.tab={tab}")
    assert app.chart(chart)["data"]
    assert any("stop" in " ".join(table) or "kind" in table for table in app.tables) == (chart == "winners")


def test_closing_braess_short_cut_is_a_gain_for_all(open_app):
    app = open_app("compare?network=braess&f.X=0")
    assert "600 riders an hour are better off by a felt minute or more, and 0 are worse off." in app.text
    assert "Better off: 600 riders an hour, by an average of 6.4 felt min (16.5 slower by the clock)" in app.text
    assert "Revenue" not in tables(app)
    assert "what they pay" not in tables(app)


@pytest.mark.slow
def test_a_fare_shows_its_revenue_and_how_it_is_felt(open_app):
    app = open_app("compare?network=braess&fare.X=5")
    assert "Revenue an hour" in tables(app)
    assert "1,430.69" in tables(app)
    assert "and what they pay, with a minute worth 1." in tables(app)
    assert list(app.tables[0].change) == ["fare 0.00 → 5.00"]
    assert app.go("explore").metric("Revenue an hour") == "1,430.69"


def test_an_overloaded_alternative_has_no_winners_or_losers(open_project):
    app = open_project(Project("Town", TOWN).with_alternative("Crush", [ScaleDemand(1000)]))
    assert "Does not fit" in tables(app)
    assert "cannot carry this demand" in app.texts("error")[0]
    assert "are better off" not in app.text


def test_the_headlines_change_is_found_before_rounding(open_app):
    app = open_app("?network=paradox-2&f.L5=0")
    assert app.find("Total cost", "metric").delta == "-99.06"
    assert app.metric("Weighted min a trip") == "116.7"
    assert app.find("Weighted min a trip", "metric").delta == "-0.7"  # from 117.33 to 116.67, shown as 117.3 and 116.7


def test_the_headline_calls_half_the_demand_no_saving(open_app):
    app = open_app("?network=paradox-2&demand=0.5")
    assert app.find("Total cost", "metric").delta == "not comparable"
    assert "The demand differs (300 → 150 riders an hour)" in app.text


@pytest.mark.slow
@pytest.mark.parametrize("name", ["city", "winnipeg"])
def test_a_city_has_a_planners_figures_with_the_papers_folded_away(open_project, request, name):
    scenario = load(name) if name == "city" else read_scenario(request.getfixturevalue("data") / name)
    project = Project(name, scenario).with_alternative("Often", [SetHeadway(scenario.network.routes[0], 4)])
    app = open_project(project, "map")
    assert app.labels("metric")[:3] == ["Riders an hour", "Felt min a rider", "By the clock"]
    total = solve(scenario).total_cost
    assert app.metric("Total cost") == numbers.money(total)
    in_full = re.search(r"In full: ([\d,]+\.\d\d)", app.find("Total cost", "metric").help)[1]
    assert float(in_full.replace(",", "")) == approx(total, rel=1e-6)
    assert app.press("Find throughput").metric("Throughput")
    assert "are better off by a felt minute or more" in app.go("compare").text
