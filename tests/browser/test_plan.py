import re

from playwright.sync_api import expect


def test_cut_a_tenth_of_the_hours_and_show_the_board_three_options(visit, data):
    user = visit()
    user.click("Plan your own city", "link")
    user.upload("A GTFS zip", "samtrans.zip", (data / "gtfs" / "samtrans.zip").read_bytes())
    user.tick("One window")
    user.click("Import the feed")
    user.sees("departures in")
    user.click("Costs", "tab")
    for label, typed in (("Cost of a vehicle-hour", 180), ("Currency", "USD"), ("Hours a year", 1000)):
        user.type(label, typed)

    user.go("Plan")
    user.tick("Cut service")
    expect(user.page.get_by_role("button", name="Find the plan")).to_be_in_viewport(ratio=1)
    user.click("Find the plan")
    user.sees("run one way only")
    user.click("Leave them as they are")
    user.sees("Routes that run less often")
    expect(user.page.get_by_text("run one way only")).to_have_count(0)
    user.sees("cannot be relied on")
    expect(user.page.get_by_role("button", name="Keep and compare")).to_be_in_viewport(ratio=1)

    user.click("Keep it with two other options")
    user.sees("Cost a year")
    hours = user.page.locator(".options tr", has_text="Vehicle-hours").inner_text()
    cuts = [float(cut) for cut in re.findall(r"−([\d.]+)%", hours)]
    assert len(cuts) == 3
    assert all(10 <= cut < 11 for cut in cuts)
    report = user.download("Report (HTML)").decode()
    assert all(words in report for words in ("least time lost", "few changes", "routes spared", "Cost a year", "USD"))


def test_a_stopped_search_offers_the_best_so_far_even_after_a_reload(visit):
    user = visit("plan?network=city&demand=3&theta=5&plan.studies=true")  # slow enough to stop
    user.page.get_by_role("button", name="Search for the ideal plan").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.page.get_by_test_id("stMain").get_by_role("button", name="Stop").click()
    user.sees("The search was stopped")
    best = user.figure("Best found").inner_text()
    user.page.reload()
    user.reads("Best found", best)
