import re

import pytest
from playwright.sync_api import expect


def drawn(user):
    return user.page.locator(".js-plotly-plot .textpoint").all_text_contents()


def drag_to_the_end(user, value):
    grip = user.page.locator(".slider-grip-rect")
    grip.hover()
    before = drawn(user)
    user.page.mouse.down()
    for x in (1000, 1200, 1250, 1270):
        user.page.mouse.move(x, grip.bounding_box()["y"] + 5, steps=4)
        user.page.wait_for_timeout(150)
    expect(user.page.locator(".js-plotly-plot .textpoint").last).to_have_text(value)
    assert drawn(user)[:-1] != before[:-1]  # the flows moved too, with the button still down
    user.page.mouse.up()


def test_the_lessons_from_the_first_screen_to_the_sandbox(visit):
    user = visit()
    user.click("Start the lessons", "link")
    lessons = [("Fewer", "As you predicted"), ("It falls", "Sheffi and Daganzo's paradox"), ("More", "210 to 154")]
    for index, (prediction, words) in enumerate(lessons):
        expect(user.page.locator(".slider-container")).to_have_count(0)
        user.tick(prediction)
        drag_to_the_end(user, ["0", "16,394", "154"][index])
        user.click("Show the answer")
        user.sees(words)
        user.click("Next lesson" if index < 2 else "Open this in Explore", "link")
    user.reads("Throughput", "154")
    assert user.page.url.endswith("?network=paradox-2&f.L5=4")


def test_the_lessons_on_braess_and_on_the_balance(visit):
    user = visit("lesson-braess")
    user.tick("Less time")
    user.sees("51.0 minutes, 300 riders")
    drag_to_the_end(user, "57.4")
    user.sees("57.2 minutes, 482 riders")
    user.sees("58.2 minutes, 59 riders")
    user.click("Show the answer")
    user.sees("Not what you predicted: more time.")
    user.sees("X hurts from about 400 to 1,520 trips an hour.")
    user.sees("Minutes that X adds to a trip")

    user.click("Next lesson", "link")
    user.sees("Finding the balance")
    user.tick("Self-regulated steps")
    for rule, gap in (("Full steps", "40.7"), ("Shrinking steps", "0.2[78]"), ("Self-regulated steps", "0.00[34]")):
        user.page.get_by_role("radiogroup", name="On the network").get_by_text(rule).click()
        user.settle()
        drag_to_the_end(user, re.compile(f"^{gap}"))
    assert "lesson.run=Self-regulated" in user.page.url
    user.click("Show the answer")
    user.sees("As you predicted")
    user.click("Open this in Explore", "link")
    user.page.wait_for_url("**method=f-sram*")


def test_a_link_holds_the_settings_of_the_paradoxes_page(visit):
    user = visit("paradoxes?network=braess&line=X")
    user.type("Up to, an hour", 6)
    user.choose("Capacity as", "Reserve capacity")
    user.click("Why it happens", "tab")
    user.slide("Compare two frequencies", "ArrowRight")
    other = visit(user.page.url)
    other.click("Why it happens", "tab")
    other.sees("Braess's paradox: each rider ignores the delay that they cause. At 6 vehicles an hour")
    other.sees("0.05 an hour")
    other.click("Curves", "tab")
    other.sees("Reserve capacity is worse")


def test_the_paradoxes_page(visit):
    user = visit("paradoxes")
    user.sees("Avoid running L5 below 1.26 or above 2 vehicles an hour. The rise in cost is Sheffi and Daganzo's")
    expect(user.page.get_by_role("button", name="Chart data")).to_have_count(2)
    assert user.download("Chart data").startswith(b"frequency,total_cost")
    assert user.download("Download plot").startswith(b"\x89PNG")
    user.choose("Capacity as", "Reserve capacity")
    user.sees("Reserve capacity is worse than without the line")
    user.click("Why it happens", "tab")
    user.sees("with informed riders, by -")
    user.sees("Total cost rises by 99.06")
    user.click("Against θ", "tab")
    user.sees("is least at θ")
    user.click("Map", "tab")
    point = user.page.locator(".js-plotly-plot .scatterlayer .trace").first.locator(".point").last
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    point.click(force=True)
    user.page.wait_for_url("**theta=2*f.L5=*")


@pytest.mark.parametrize("path", ["", "?network=city"])
def test_a_chart_saves_its_picture(visit, path):
    user = visit(path)
    assert user.download("Download plot").startswith(b"\x89PNG")


def test_pointing_at_a_band_gives_its_riders(visit):
    user = visit("?network=paradox-2")
    user.page.locator(".js-plotly-plot .scatterlayer .point").first.hover(force=True)  # a mark of overload
    expect(user.page.locator(".hoverlayer")).to_contain_text("% of capacity")


def test_a_new_input_does_not_wait_for_stale_work(visit):
    user = visit("convergence?network=sioux-falls")
    user.choose("Stop on", "The residual")
    user.choose("Cap", "10,000")
    user.page.get_by_role("tab", name="Step parameters").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.choose("Network", "Paradox network II")
    user.sees("is quickest at")
    assert "network=paradox-2" in user.page.url


def test_the_convergence_page_on_a_phone(visit):
    user = visit("convergence", width=390)
    user.click("Use Sioux Falls")
    user.sees("c-SRAM 72, c-MSA 768, f-SRAM 41, f-MSA 578")
    user.slide("c-SRAM γ", "ArrowLeft")
    user.sees("c-SRAM 34,")
    user.tick("Step size (1/β)")
    user.sees("Last step sizes")
    user.click("Step parameters", "tab")
    user.sees("c-SRAM is quickest at")
    user.click("Demand", "tab")
    user.sees("from the lowest demand to the highest")
    assert user.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
