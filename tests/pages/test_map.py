"""The Map page: changes made in a route's card, clicks on the map, and the links that lead here."""

import io

import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from explorer import launch
from explorer.planning.map.changes.panel import KINDS
from sample_networks import load
from tests.builders import TIGHT, network
from tests.projects.test_changed_runs import PAIR, THINNED

MAKE = "Make the change"


def street_town():
    """One route along a street, a stop every kilometre, and a hospital beside it that no route serves."""
    lines = {"out": (10, "A 3 B 3 C 3 D 3 E"), "back": (10, "E 3 D 3 C 3 B 3 A")}
    town = network(lines, [("A", "E", 60), ("C", "A", 40)])
    names = ["Abbey", "Bridge", "Church", "Dock", "East Gate", "Hospital"]
    stops = pd.DataFrame({"stop_id": [*"ABCDEH"], "name": names, "x": [0, 1, 2, 3, 4, 1], "y": [0, 0, 0, 0, 0, 1]})
    return town.with_tables(lines=town.table("lines").assign(route="Main", route_name="High Street"), stops=stops)


TOWN = street_town()


@pytest.fixture
def open_map(open_app):
    def on(scenario=TOWN, query="explore.route=Main"):
        opening = launch.Opening(scenario=scenario, project=core.Project("Town", scenario))
        return open_app(f"map?project=given&{query}", opening=opening)

    return on


def total(scenario, *changes):
    return f"{core.solve(core.Alternative('a', changes).applied(scenario), TIGHT).total_cost:,.2f}"


def made(app):
    return list(app.state.project.alternative(app.state.alternative).changes)


def click(app, *stops):
    for stop in stops:
        app.click_chart("desk-map", customdata=["stop", stop])


def click_ground(app, x, y):
    app.click_chart("desk-map", customdata=["ground", x, y])


@pytest.mark.slow
def test_a_clicked_route_gets_a_new_headway_which_the_table_shows(open_map):
    app = open_map(query="")
    assert app.options("Open a route") == ["All routes", "Main · High Street"]
    app.click_chart("desk-map", customdata=["route", "Main"])
    assert "Boardings an hour" in app.text and "At its fullest" in app.text

    assert "must be greater than 0" in app.set("Every, minutes", 0).text
    assert app.find(MAKE).disabled and not app.state.changes
    app.set("Every, minutes", 3).press(MAKE)
    assert "every 3 min (was every 6 min)" in app.text

    app.choose("Show", "How full")
    again = app.reload()
    assert "every 3 min (was" in again.text and again.value("Show") == "How full"

    table = pd.read_csv(io.BytesIO(app.open("Route table").download("Route table (CSV)"))).iloc[0]
    assert (table.route_name, table.baseline_headway, table.headway) == ("High Street", 6, approx(3))
    assert table.vehicles == core.operations(core.SetHeadway("Main", 3).applied(TOWN)).vehicles.sum()


@pytest.mark.slow
def test_changing_a_sample_and_adding_a_route_to_it(open_app):
    app = open_app("edit?network=paradox-2")
    app.choose("Open a route", "L5").set("Every, minutes", 30).press(MAKE)
    assert app.metric("Total cost") == "17,158.84"

    app.choose("Open a route", "All routes").set("Add a new route", True)
    click(app, "1", "4")
    app.set("Minutes, 1", 50)
    assert "a name that is not in use" in app.set("Name", "L5").text
    assert "Adds 7 vehicles" in app.set("Name", "Direct").text
    app.press("Add the route")
    changes = core.SetFrequency("L5", 2), core.AddRoute("Direct", ["1", "4"], 15, 30, [50])
    assert app.metric("Total cost") == total(load("paradox-2"), *changes)
    assert app.query["explore.route"] == "Direct"


@pytest.mark.slow
def test_an_express_a_shortening_and_a_reroute(open_map):
    app = open_map()
    assert "As Main runs it, passing 3 stops" in app.choose("What to change", "Copy as an express").text
    click(app, "C")
    assert "Your own time, in place of 5.67 minutes" in app.set("Minutes, Abbey", 4).text
    app.press(MAKE)

    app.choose("What to change", "Shorten")
    click(app, "A", "A")
    assert "Choose two different stops" in app.text and app.find(MAKE).disabled
    app.choose("As far as", "Dock")
    assert "12.0 → 9.0 minutes" in app.text and "Saves 1 vehicle" in app.text
    app.press(MAKE)

    app.choose("What to change", "Reroute")
    click(app, "A", "H", "C")
    assert "At the pace of nearby service" in app.text and "No route would call at 1 stop: Bridge" in app.text
    app.press(MAKE)
    express = core.CopyAsExpress("Main", "Main express", [*"ACE"], 15, [4, 5.67])
    changes = express, core.Shorten("Main", "A", "D"), core.Reroute("Main", "A", "C", ["H"])
    assert app.metric("Total cost") == total(TOWN, *changes)


FILLING_IN = {  # a field's label and its value, or the stops to click
    "Headway": {"Every, minutes": 7},
    "One line's frequency": {"Vehicles an hour": 7},
    "Vehicle size": {"Places a vehicle": 7},
    "Fare": {"Fare for each boarding": 7},
    "Faster or slower": {"Faster by": 7},
    "Close or reopen": "",
    "Shorten": "BD",
    "Extend": "EH",
    "Reroute": "BD",
    "Remove stops": "BC",
    "Copy as an express": "BD",
    "Copy as a short turn": "BD",
}


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.one_case_in(4)
def test_each_form_makes_the_change_that_it_shows(open_map, kind):
    app = open_map().choose("What to change", kind)
    if isinstance(FILLING_IN[kind], dict):
        app.set(*next(iter(FILLING_IN[kind].items())))
    else:
        click(app, *FILLING_IN[kind])
    shown = app.text.replace("\u2060", "")
    (change,) = app.press(MAKE).state.changes
    assert change in shown


@pytest.mark.slow
def test_a_fare_is_set_in_the_card_and_brings_revenue(open_map):
    app = open_map(TOWN.with_parameters(value_of_time=0.25))
    assert "Revenue an hour" not in app.labels("metric")
    app.choose("What to change", "Fare").set("Fare for each boarding", 2)
    assert "Each boarding feels like 8 minutes more" in app.text
    app.press(MAKE)
    assert made(app) == [core.SetFare(2, route="Main")]
    assert "Fare: 2 (was none)" in app.text
    assert float(app.metric("Revenue an hour")) == approx(2 * 100, rel=0.01)  # hardly anyone boards twice


@pytest.mark.slow
def test_clicks_on_open_ground_place_new_stops_from_the_nearest_terminus(open_map):
    app = open_map().choose("What to change", "Extend")
    assert app.chart("desk-map")["layout"]["clickanywhere"]
    click_ground(app, 4.3, 0)
    click_ground(app, 5.3, 0)
    assert app.value("From the terminus") == "E"
    assert "Nobody would board at New stop 2" in app.text
    assert "already a stop 'A'" in app.set("Name of New stop 2", "A").text

    app.set("Name of New stop 2", "Farm").press(MAKE)
    new_stops = {"New stop 1": (4.3, 0), "Farm": (5.3, 0)}
    assert made(app) == made(app.reload()) == [core.Extend("Main", "E", list(new_stops), [0.9, 3], new_stops)]


def test_without_coordinates_a_new_stop_needs_its_minutes(open_map):
    app = open_map(TOWN.with_tables(stops=None)).choose("What to change", "Extend")
    click(app, "E")
    click_ground(app, 1, 1)
    assert "give the minutes" in app.text and app.find(MAKE).disabled
    app.set("Minutes, E", 4).press(MAKE)
    assert made(app) == [core.Extend("Main", "E", ["New stop 1"], [4])]


def test_a_click_that_no_field_waits_for_is_forgotten(open_map):
    app = open_map().choose("What to change", "Shorten")
    click(app, "H")
    assert "No field is waiting for Hospital" in app.text
    app.choose("What to change", "Reroute")
    assert app.value("Leave the route at") is None and app.value("By way of") == []


def test_the_preview_says_that_a_run_is_thinned(open_map):
    app = open_map(PAIR, f"explore.route={PAIR.network.routes[0]}").set("Every, minutes", 30)
    assert THINNED in app.text.replace("\u2060", "") and not app.state.changes


def test_names_stand_clear_of_the_open_route(open_map):
    def rises(app):
        return {
            label["text"].strip("•▾▴ "): label["yshift"] for label in app.chart("desk-map")["layout"]["annotations"]
        }

    along_the_street = rises(open_map())
    assert all(along_the_street[name] for name in ("Bridge", "Church", "Dock"))
    assert along_the_street["Hospital"] == 0
    assert not any(rises(open_map(query="")).values())


def test_a_headsign_that_gives_a_bearing_is_not_given_a_second_to(open_map):
    lines = TOWN.table("lines").assign(name=["Main to East to Gate", "Main to Abbey"])
    assert open_map(TOWN.with_tables(lines=lines)).options("Load along") == ["Main East to Gate", "Main to Abbey"]


def test_one_rider_who_stays_seated_is_not_plural(open_map):
    query = f"explore.route={PAIR.network.routes[0]}"
    one = PAIR.with_demand_scale(1 / core.solve(PAIR).seated.riders.max())
    assert "with 1 rider staying on" in open_map(one, query).text


@pytest.mark.slow
def test_demand_reaches_the_baseline_and_a_table_edit_does_not(open_app):
    town = network({"L": (6, "A 10 B")}, [("A", "B", 60)])
    busier = town.with_demand_scale(1.5)
    app = open_app(
        "edit?project=given&edit.tab=Tables", opening=launch.Opening(scenario=town, project=core.Project("Town", town))
    )
    app.edit("grid-lines", cells={0: {"frequency": 12}}).press("Apply")
    assert "1 row of lines edited" in app.text
    assert app.metric("Total cost") == total(town, core.SetFrequency("L", 12))

    app = open_app(f"edit?project={app.state.key}&edit.tab=Demand")
    assert app.path == "data"
    app.edit("grid-demand", cells={0: {"trips": 90}}).press("Apply").go("map")
    assert app.metric("Total cost") == total(busier, core.SetFrequency("L", 12))
    assert app.press("Reset").metric("Total cost") == total(busier)


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("edit?network=paradox-2&edit.tab=Change a route", "Open a route"),
        ("edit?network=paradox-2&edit.tab=Add a route", "Its stops, in order"),
        ("edit?network=paradox-2&edit.tab=Service", "Click a heading to sort"),
        ("?network=city&explore.tab=Route table", "Click a heading to sort"),
        ("?network=city&explore.tab=Paths", "by the clock"),
        ("?network=city&explore.tab=Lines", "of its riders start at"),
        ("?network=city&explore.tab=Transfers", "this discount would cost"),
        ("?network=city&explore.tab=Sections", "A section is one ride or one walk"),
        ("?network=city&explore.tab=Solver", "A section is one ride or one walk"),
        ("?network=city&explore.tab=Downloads", "GeoJSON"),
    ],
)
@pytest.mark.one_case_in(4)
def test_a_released_link_leads_to_its_part(open_app, link, words):
    assert words in open_app(link).text
