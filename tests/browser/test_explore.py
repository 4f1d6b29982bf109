from playwright.sync_api import expect

from solver_core import write_scenario
from tests.browser.driver import running_app
from tests.builders import network


def test_a_slider_redraws_the_diagram_which_can_be_pointed_at_and_saved(visit):
    user = visit("?network=paradox-2")
    user.page.locator(".js-plotly-plot .scatterlayer .point").first.hover(force=True)  # a mark of overload
    expect(user.page.locator(".hoverlayer")).to_contain_text("% of capacity")
    assert user.download("Download plot").startswith(b"\x89PNG")

    user.slide("Line L5", "Home")
    user.reads("Total cost", "17,500.00")
    user.sees("L5 closed")
    assert user.page.url.endswith("?network=paradox-2&f.L5=0")

    user.choose("Network", "A generated city")
    assert user.download("Download plot").startswith(b"\x89PNG")


def test_names_stay_text_on_the_page(visit, tmp_path):
    name = "![x](y)**b**<i>:smile:$x$"
    write_scenario(network({name: (6, "A 5 B")}, [("A", "B", 9)]), tmp_path / "own")
    with running_app(tmp_path / "own") as (address, _):
        user = visit(address)
        assert name in user.page.get_by_test_id("stMain").inner_text().replace("\u2060", "")
        assert user.page.locator("img:not([src^='data:'])").count() == 0
