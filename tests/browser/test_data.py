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
