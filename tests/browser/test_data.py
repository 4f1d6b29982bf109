"""The Data page, in what only a browser shows: the real Stop button, the grids, and what is in view."""

from playwright.sync_api import expect


def test_an_estimate_is_stopped_and_adopted_without_scrolling(visit):
    user = visit("counts?network=city")
    start = user.page.get_by_role("button", name="Estimate the demand")
    expect(start).to_be_in_viewport(ratio=1)
    start.click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.click("Stop")
    user.sees("best estimate so far")
    expect(user.page.get_by_role("button", name="Use this demand")).to_be_in_viewport(ratio=1)
    user.click("Use this demand")
    user.sees("The baseline has estimated demand")
    assert "project=" in user.page.url


def test_a_network_typed_from_nothing_survives_a_reload(visit):
    user = visit("data")
    expect(user.page.get_by_role("button", name="Import the feed")).to_be_in_viewport(ratio=1)
    user.tick("No feed? Build a network from nothing")
    user.paste_rows(["A\t6\t50"])
    user.tick("Line stops")
    user.paste_rows(["A\t\tHome\t", "A\t\tWork\t10"])
    user.page.reload()
    user.sees("not in use yet: lines, line stops")
    user.tick("Line stops")
    expect(user.page.get_by_test_id("stDataFrame")).to_contain_text("Work")

    user.page.get_by_role("radiogroup").get_by_text("Demand").click()
    user.settle()
    user.paste_rows(["Home\tWork\t150"])
    user.click("Create the network")
    user.sees("2 stops, and 1 line on 1 route")
