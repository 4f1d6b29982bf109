from playwright.sync_api import expect


def test_a_cell_of_the_map_loads_its_setting_and_a_long_study_can_be_stopped(visit):
    user = visit("paradoxes")
    assert user.download("Download plot").startswith(b"\x89PNG")
    user.tick("Where paradoxes occur, at every frequency and θ")
    user.sees("Click one to load it")
    point = user.page.locator(".st-key-chart-paradox-map .scatterlayer .trace").first.locator(".point").last
    point.scroll_into_view_if_needed()
    point.hover(force=True)
    point.click(force=True)
    user.page.wait_for_url("**theta=2*f.L5=*")

    user = visit("paradoxes?network=city&paradoxes.map=true")
    user.page.get_by_role("button", name="Draw the map").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    expect(user.page.get_by_role("button", name="Draw the map")).to_be_visible()
