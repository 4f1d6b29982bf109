"""The Data page: its way from a feed to a plan, demand, costs and typed tables. Counts are in test_data_counts.py."""

import json

import pandas as pd
import pytest
from pytest import approx

from explorer import launch
from explorer.common import numbers
from explorer.common.controls import typed
from sample_networks import load
from solver_core import SetHeadway, import_gtfs, load_demand, solve
from tests.builders import network
from tests.exports.test_service_fields import FIELDS, SERVICE
from tests.files.test_cases import TABLES
from tests.gtfs.builders import feed, north

DEMAND_FILE = "Riders between stops"


def main_buttons(app):
    return [button.label for button in app.all("button") if button.proto.type == "primary" and not button.disabled]


@pytest.mark.slow
def test_the_main_buttons_lead_from_a_feed_to_plan(open_app):
    app = open_app("data")
    assert "No feed yet" in app.text
    app.upload("A GTFS zip", "feed.zip", feed())
    assert main_buttons(app) == ["Import the feed"]
    app.press("Import the feed")
    assert main_buttons(app) == ["Add counts"]
    assert all(badge in app.text for badge in ("1 route", "No counts", "Synthetic demand", "No costs"))

    app.press("Add counts").press("Skip to costs")
    assert app.query["data.tab"] == "Costs"
    assert main_buttons(app) == ["Go to Plan"]
    assert app.press("Go to Plan").path == "plan"


def test_a_feed_that_waits_to_be_imported_is_asked_for_one_day_only(open_app):
    app = open_app("data").upload("A GTFS zip", "feed.zip", feed())
    app.choose("What to import", "One window")
    assert "Date (optional)" in app.labels() and "Service day" not in app.labels()
    assert "Service day" in app.press("Import the feed").labels()


@pytest.mark.slow
def test_a_feeds_demand_is_marked_as_synthetic_on_other_pages(open_app):
    app = open_app("data").upload("A GTFS zip", "feed.zip", feed()).press("Import the feed")
    for page in ("paradoxes", "edit", "explore"):
        assert "Synthetic demand: generated" in app.go(page).text
    assert b"synthetic_demand" in app.download("Chart data")


def test_from_barts_feed_and_demand_to_a_comparison_and_back(open_app, data):
    bart = data / "gtfs/bart.zip"
    demand = data / "bart-demand/weekday_long.csv"
    route = "Dublin/Pleasanton - Daly City"
    base = load_demand(import_gtfs(bart).scenario, demand).with_demand_scale(0.1)
    expected = solve(base.with_route_frequencies({route: 7.5}))

    app = open_app("data").upload("A GTFS zip", bart.name, bart.read_bytes())
    app.choose("What to import", "One window").press("Import the feed")
    app.press("Add demand").upload(DEMAND_FILE, demand.name, demand.read_bytes())
    app.set("Multiply by", 0.1).press("Use this demand")
    assert "42,029 riders an hour" in app.text
    app.state.make(SetHeadway(route, 8))
    assert "better off by a felt minute or more" in app.go("compare").text
    assert numbers.rounded(expected.rider_hours).encode() in app.download("Report (HTML)")

    other = open_app("projects?network=own-1a2b3c")
    assert "A link cannot carry an uploaded network" in other.text
    other.upload("a scenario zip", "scenario.zip", app.download("Scenario (zip)")).press("Open the file")
    assert solve(other.state.baseline).total_cost == approx(expected.total_cost, rel=1e-4)
    assert main_buttons(other)[-1] == "Add people"


@pytest.mark.slow
def test_a_bad_feed_leaves_the_work_and_the_findings_of_a_good_one_stay_with_its_project(open_app):
    app = open_app("your-network?network=paradox-2&f.L5=2")
    app.upload("A GTFS zip", "feed.zip", feed(trips=None)).press("Import the feed")
    assert "has no trips.txt" in app.texts("error")[0]
    assert app.query == {"network": "paradox-2", "f.L5": "2"}

    ferry = feed(stops=north(A=9000, NA=9900, C=12000))
    app.find("A GTFS zip").set_value(
        [("other.zip", feed(), "application/zip"), ("ferry.zip", ferry, "application/zip")]
    )
    app.redraw().press("Import the feed")
    assert "6 stops, and 2 lines on 2 routes" in app.text
    finding = "Stop ids of ferry that an earlier feed has too: 3"
    assert finding in app.text
    assert finding in app.reload().text

    app.upload("A GTFS zip", "other.zip", feed()).press("Import the feed")  # on the same day, at the same hours
    assert finding not in app.text


@pytest.mark.parametrize(
    ("address", "label"),
    [
        ("your-network", "Import the feed"),
        ("counts", "Use these counts"),
        ("projects", "Copy"),
        ("data?data.tab=Costs", "Hours a year"),
    ],
)
def test_an_address_opens_its_part_and_the_others_can_be_reached(open_app, address, label):
    app = open_app(address)
    assert label in app.labels()
    assert "Use this demand" in app.open("Demand").labels()
    assert "Import the feed" in app.open("Feed").labels()


def test_the_day_hours_and_agency_are_set_as_one_step_of_undo(open_app):
    app = open_app("data")
    assert "No time zone" in app.text
    app.set("Starts", "22:30").press("Set them")
    assert "both its start and its end" in app.texts("error")[0]

    labels = {"date": "Service day", "start": "Starts", "end": "Ends", "agency_name": "Agency", "agency_url": "Web"}
    for name, label in labels.items():
        app.set(label, FIELDS[name])
    app.set("Time zone", "Europe/Oslo").press("Set them")
    assert app.state.scenario.service == SERVICE
    assert "No time zone" not in app.text
    assert app.press("Undo").value("Service day") == ""


def test_a_period_is_picked_and_the_reading_shown_before_it_replaces_anything(open_app):
    app = open_app("data?network=paradox-2&data.tab=Demand")
    app.upload(DEMAND_FILE, "period.csv", (TABLES / "period.csv").read_bytes())
    assert "This file has more than one period: AM, IP, PM" in app.text
    assert app.find("Use this demand").disabled

    app.choose("Period", "IP")
    assert "Read period.csv as a long table" in app.text
    assert "(period IP): 60 trips an hour in 2 pairs" in app.text
    assert app.query["network"] == "paradox-2"
    app.press("Use this demand")
    assert "The demand in use has 60 riders an hour" in app.text
    assert main_buttons(app) == ["Add people"]


def test_a_days_riders_are_queried_and_headers_stay_text(open_app):
    app = open_app("data?network=paradox-2&data.tab=Demand")
    app.upload(DEMAND_FILE, "daily.csv", b"from,to,![x](http://127.0.0.1/x.png) daily\n1,2,1000\n")
    assert "suggests figures for 1 day" in app.text
    assert "![x]" in app.text
    assert not any("![x]" in node.value for node in app.all("markdown", "warning"))
    app.set("Multiply by", 0.1)
    assert "100 trips an hour in 1 pair, after multiplying by 0.1" in app.text
    assert "suggests figures" not in app.text


def test_costs_price_the_baseline(open_app):
    town = network({"L": (6, "A 10 B"), "M": (6, "B 10 A")}, [("A", "B", 60)])
    app = open_app("data?data.tab=Costs", opening=launch.Opening(launch.OPENED, town))
    app.set("Cost of a vehicle-hour", 100).set("Hours a year", 500).set("Currency", "$").set("Layover", 20)
    assert "2.4 vehicle-hours an hour. That costs $120,000 a year." in app.text
    assert "No costs" not in app.text
    app.set("Hours a year", 9000)
    assert "The hours a year" in app.texts("error")[0]
    assert app.state.project.costs.hours_a_year == 500


def test_edited_demand_reaches_the_baseline_and_every_alternative(open_app):
    town = network({"L": (6, "A 10 B")}, [("A", "B", 60)])
    app = open_app("data?data.tab=Demand&data.edit=true&f.L=12", opening=launch.Opening(launch.OPENED, town))
    app.edit("grid-demand", cells={0: {"trips": 75}}).press("Discard")
    assert app.find("Apply").disabled

    app.edit("grid-demand", cells={0: {"trips": 90}}).press("Apply")
    assert app.state.baseline.demand.trips.sum() == app.state.scenario.demand.trips.sum() == 90
    assert (app.state.baseline.frequencies, app.state.scenario.frequencies) == ({"L": 6}, {"L": 12})
    assert app.find("Apply").disabled


@pytest.mark.parametrize("name", ["lines", "line_stops", "demand", "stops"])
def test_a_patch_holds_only_what_was_typed_and_gives_the_table_back(name):
    table = load("sioux-falls").table(name)
    edited = pd.concat([table.drop(index=[1, 2]), table.iloc[[0]]], ignore_index=True)
    edited.iloc[4, 0] = "typed"
    patch = json.loads(json.dumps(typed.patch_between(table, edited)))
    assert sum(len(rows) for _, _, rows in patch) == 2
    pd.testing.assert_frame_equal(typed.patched(table, patch), edited)
    assert typed.digest(edited) != typed.digest(table)
