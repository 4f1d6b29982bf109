import pytest
from playwright.sync_api import expect

from sample_networks import load
from solver_core import import_gtfs, load_demand, read_scenario, scenario_zip, solve
from tests.gtfs.builders import feed, north


def test_from_barts_feed_to_a_comparison_and_back(visit, data):
    feed, demand, route = data / "gtfs/bart.zip", data / "bart-demand/weekday_long.csv", "Dublin/Pleasanton - Daly City"
    base = load_demand(import_gtfs(feed).scenario, demand).with_demand_scale(0.1)
    total = f"{solve(base.with_route_frequencies({route: 7.5})).total_cost:,.0f}"
    user = visit("your-network")
    user.upload("A GTFS zip", feed.name, feed.read_bytes())
    user.click("Import the feed")
    user.sees("133 departures in 16 patterns")
    user.sees("Synthetic demand")
    user.click("Demand", "tab")
    user.upload("Trips, as a table", demand.name, demand.read_bytes())
    user.type("Multiply by", 0.1)
    user.click("Use this demand")
    user.sees("42,029 trips an hour")
    user.click("Explore it", "link")
    user.set_headway(route, 8)
    user.reads_folded("Total cost", total)
    user.click("Compare", "link")
    user.sees("get quicker by a minute or more")
    assert total.encode() in user.download("Report (HTML)")

    other = visit("your-network?network=own-1a2b3c")
    other.sees("A link cannot carry an uploaded network")
    other.open_scenario(user.download("Scenario (zip)"))
    other.reads_folded("Total cost", total)


def test_a_bad_upload_leaves_the_work_and_a_good_one_is_marked_synthetic(visit):
    user = visit("your-network?network=paradox-2&f.L5=2")
    user.upload("A GTFS zip", "feed.zip", feed(trips=None))
    user.click("Import the feed")
    user.sees("has no trips.txt")
    assert user.page.url.endswith("network=paradox-2&f.L5=2")
    user.page.get_by_role("button", name="Remove feed.zip").click()
    user.upload("A GTFS zip", "other.zip", feed())
    user.upload("A GTFS zip", "ferry.zip", feed(stops=north(A=9000, NA=9900, C=12000)))
    user.click("Import the feed")
    user.sees("6 stops, and 2 lines on 2 routes")
    user.sees("Stop ids of ferry that an earlier feed has too: 3")
    for page in ("Paradoxes", "Edit", "Explore"):
        user.click(page, "link")
        user.sees("Synthetic demand: generated")
    assert b"synthetic_demand" in user.download("Chart data")


def test_a_network_typed_from_nothing(visit):
    user = visit("your-network")
    user.click("From nothing", "tab")
    typed = {"Lines": ["A\t6\t50"], "Line stops": ["A\t\tHome\t", "A\t\tWork\t10"], "Demand": ["Home\tWork\t150"]}
    for tab, rows in typed.items():
        user.page.get_by_role("tab", name=tab).last.click()
        user.paste_rows(rows)
    user.click("Create the network")
    assert solve(read_scenario(user.download("Scenario (zip)"))).total_cost == 150 * (10 + 5 + 5 + 5)


@pytest.mark.parametrize("name", ["city", "winnipeg"])
def test_every_page_at_city_size(visit, request, name):
    scenario = load(name) if name == "city" else read_scenario(request.getfixturevalue("data") / name)
    user = visit("your-network")
    user.open_scenario(scenario_zip(scenario))
    user.reads_folded("Total cost", f"{solve(scenario).total_cost:,.0f}")
    user.set_headway(scenario.network.routes[0], 4)
    user.sees("At its fullest")
    user.click("More figures")
    user.click("Find throughput")
    expect(user.figure("Throughput")).to_be_visible()
    user.page.keyboard.press("Escape")
    for tab, words in (("Lines", "of its riders start"), ("Transfers", "Riders change"), ("Sections", "the busiest")):
        user.click(tab, "tab")
        user.sees(words)
    user.click("Compare", "link")
    user.sees("get quicker by a minute or more")
    user.click("Convergence", "link")
    user.click("Run the five methods")
    user.sees("Iterations: auto")
    user.click("Paradoxes", "link")
    user.click("Map", "tab")
    user.page.get_by_role("button", name="Draw the map").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(user.page.get_by_role("button", name="Draw the map")).to_be_visible()
    user.click("Curves", "tab")
    user.click("Run the sweep")
    user.sees("Shading is for")
