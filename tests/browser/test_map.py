"""What only a browser shows of the Map: real clicks, the view, and that nothing is covered or out of sight."""

import pytest
from playwright.sync_api import expect

from sample_networks import load
from solver_core import SetHeadway, operations, project_zip
from tests.browser.driver import running_app
from tests.projects.weekly import weekly

MAP = ".st-key-chart-desk-map .js-plotly-plot"
GROUND = f"{MAP} .nsewdrag"
# Where in the window the point of one kind is that is nearest the middle of the map.
TARGET = """(plot, kind) => {
    const trace = plot._fullData.findLast((each) => each.customdata?.[0][0] === kind);
    const { xaxis, yaxis } = plot._fullLayout;
    const box = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const points = trace.customdata.map((_, n) => [xaxis.d2p(trace.x[n]), yaxis.d2p(trace.y[n])]);
    const away = ([x, y]) => Math.hypot(x - box.width / 2, y - box.height / 2);
    const [x, y] = points.reduce((a, b) => (away(b) < away(a) ? b : a));
    return [Math.round(box.x + x), Math.round(box.y + y)];
}"""
PICKED = "plot => plot._fullData.filter((each) => each.name === 'Picked').map(({ x, y }) => [x.at(-1), y.at(-1)])[0]"


def on_the_map(user, script, argument=None):
    user.page.wait_for_function("map => document.querySelector(map)?.adopted", arg=MAP)
    expect(user.page.locator(GROUND)).to_be_visible()
    user.settle()
    return user.page.locator(MAP).evaluate(script, argument)


def click_at(user, x, y):
    user.page.mouse.move(x, y, steps=3)
    user.settle()
    user.page.mouse.down()
    user.page.mouse.up()
    user.settle()


def click_on(user, kind):
    """Click a route or a stop, and give the name that the map showed under the pointer."""
    x, y = on_the_map(user, TARGET, kind)
    user.page.mouse.move(x, y, steps=3)
    user.settle()
    name = user.page.locator(f"{MAP} .hovertext").text_content().split(":")[0]
    click_at(user, x, y)
    return name


def view(user):
    return on_the_map(user, "plot => [plot.layout.xaxis.range, plot.layout.yaxis.range]")


def width(user):
    (left, right), _ = view(user)
    return right - left


def test_click_a_route_change_its_headway_and_extend_it_over_open_ground(visit):
    user = visit("?network=city")
    page = user.page
    whole = width(user)
    route = click_on(user, "route")
    user.sees("Boardings an hour")
    framed = width(user)
    assert framed < whole

    ground = page.locator(GROUND).bounding_box()
    toolbar = page.locator(f"{MAP} .modebar").bounding_box()
    assert ground["width"] > 560 and ground["height"] > 340
    assert toolbar["y"] + toolbar["height"] <= ground["y"] + 1
    assert ground["y"] + ground["height"] <= page.locator(f"{MAP} .legend").bounding_box()["y"] < 700
    assert ground["x"] + ground["width"] <= page.locator(".st-key-card").bounding_box()["x"]

    page.mouse.move(ground["x"] + 300, ground["y"] + 200)
    page.mouse.wheel(0, -100)
    user.settle()
    zoomed = width(user)
    assert zoomed < framed

    user.type("Every, minutes", 3)
    expect(page.get_by_role("button", name="Make the change")).to_be_in_viewport(ratio=1)
    user.click("Make the change")
    city = load("city")
    user.reads("Vehicles", f"{operations(SetHeadway(route, 3).applied(city, city)).vehicles.sum():,}")
    expect(user.figure("Vehicles")).to_be_in_viewport()
    assert width(user) == pytest.approx(zoomed, rel=0.03)

    user.choose("What to change", "Shorten")
    click_on(user, "stop")
    expect(page.get_by_placeholder("Choose a stop").first).not_to_have_value("")

    user.choose("What to change", "Extend")
    (left, right), (bottom, top) = view(user)
    ground = page.locator(GROUND).bounding_box()
    click_at(user, ground["x"] + 0.02 * ground["width"], ground["y"] + 0.5 * ground["height"])
    user.sees("extended from")
    clicked = [left + 0.02 * (right - left), (bottom + top) / 2]
    assert on_the_map(user, PICKED) == pytest.approx(clicked, abs=0.015 * (right - left))
    expect(page.get_by_role("button", name="Make the change")).to_be_in_viewport(ratio=1)


def test_a_headway_is_typed_in_the_table_of_periods(visit, tmp_path):
    file = tmp_path / "week.zip"
    file.write_bytes(project_zip(weekly().with_costs(per_hour=100, layover=0, currency="$")))
    with running_app(file) as (address, _):
        user = visit(f"{address}/map?project=given&explore.route=2")
        user.sees("at its busiest point")
        user.fill_cell(0.55, 0.4, "0")  # these rows are lower than others, so that is the second: the AM peak
        user.sees("no service (AM peak)")
        user.sees("A year: −$30,600")  # 3 hours on 255 days, with two round trips an hour of 12 minutes each
        expect(user.page.get_by_role("button", name="Make the change")).to_be_in_viewport(ratio=1)
        user.click("Make the change")
        user.sees("-$30,600")
