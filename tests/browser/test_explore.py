import pytest
from playwright.sync_api import expect

from sample_networks import TITLES, load
from solver_core import read_scenario, solve, write_scenario
from tests.browser.driver import running_app
from tests.builders import TIGHT, network


def total(scenario):
    return f"{solve(scenario, TIGHT).total_cost:,.2f}"


@pytest.mark.parametrize(
    ("name", "cost", "theta", "line"),
    [
        ("example-1", "12,576.93", 0.7, "L2"),
        ("paradox-2", "17,599.06", 0.15, "L5"),
        ("sioux-falls", "252,096.77", 0.7, "3"),
    ],
)
def test_sliders_solve_again_and_the_link_brings_it_back(visit, name, cost, theta, line):
    user = visit()
    user.choose("Network", TITLES[name])
    user.reads("Total cost", cost)
    user.slide("(θ)", "ArrowRight")
    changed = load(name).with_parameters(theta=theta)
    user.reads("Total cost", total(changed))
    user.slide(f"Line {line}", "Home")
    changed = changed.with_frequencies({line: 0})
    user.reads("Total cost", total(changed))
    visit(user.page.url).reads("Total cost", total(changed))
    user.click("Reset")
    user.reads("Total cost", cost)
    assert user.page.url.endswith(f"?network={name}")


def test_every_tab_and_the_downloads(visit):
    user = visit("?network=paradox-2&f.L5=2")
    user.tick("Change from the baseline")
    user.sees("The largest change is on line")
    for tab, words in (
        ("Paths", "1 → 2 → 3 → 4 gains"),
        ("Sections", "Approach probabilities"),
        ("Solver", "auto converged"),
    ):
        user.click(tab, "tab")
        user.sees(words)
    user.click("Downloads", "tab")
    assert user.download("segments.csv").startswith(b"line_id,sequence")
    assert total(read_scenario(user.download("Scenario (zip)"))) == "17,158.84"


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("f.L9=1", "Unknown line 'L9'"),
        ("f.L5=-1", "0 or more"),
        ("theta=0", "greater than 0"),
        ("theta=nan", "finite"),
        ("method=c-msa&max_iterations=2", "Not converged"),
    ],
)
def test_trouble_is_named(visit, query, words):
    expect(visit(f"?network=paradox-2&{query}").page.get_by_role("alert")).to_contain_text(words)


def test_names_stay_text_on_the_page(visit, tmp_path):
    name = "![x](y)**b**<i>:smile:$x$"
    write_scenario(network({name: (6, "A 5 B")}, [("A", "B", 9)]), tmp_path / "own")
    with running_app(tmp_path / "own") as (address, _):
        user = visit(address)
        assert name in user.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
        assert user.page.locator("img").count() == 0


def test_the_last_cent_is_right(visit):
    visit("?network=paradox-2&theta=0.5&f.L5=4").reads("Total cost", "16,797.34")


def test_the_controls_keep_their_values_from_page_to_page_and_network_to_network(visit):
    user = visit("?network=paradox-2&theta=0.5&f.L5=2")
    sidebar = user.page.get_by_test_id("stSidebar").get_by_test_id("stSliderThumbValue")
    for page in ("Paradoxes", "Edit", "Plan", "Explore"):
        user.click(page, "link")
        expect(sidebar).to_have_text(["0.5", "× 1", "2", "3", "3", "4", "2", "2"])
    user.choose("Network", "Example I")
    user.choose("Network", "Paradox network II")
    user.reads("Total cost", "17,223.40")


@pytest.mark.parametrize("page", ["paradoxes", "plan"])
def test_an_empty_network_draws_no_conclusions(visit, page):
    visit(f"{page}?network=example-1&f.L1=0&f.L2=0").sees("No trip has a path")


def test_inflated_transfers_are_mended_in_one_click_and_the_link_keeps_it(visit):
    user = visit("?network=sioux-falls")
    user.click("Use sensible paths")
    user.reads("Total cost", "245,829.46")
    visit(user.page.url).reads("Boardings a trip", "1.63")


def test_demand_that_does_not_fit_gets_words_and_no_total(visit):
    user = visit("?network=sioux-falls&demand=3&f.7=0.5")
    user.reads("Total cost", "Does not fit")
    user.sees("The service cannot carry this demand: line 7")
