import pytest
from playwright.sync_api import expect

from sample_networks import load
from solver_core import read_scenario, scenario_zip, solve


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
