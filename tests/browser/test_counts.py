from playwright.sync_api import expect

from solver_core import NOT_CHECKED, counts_of, import_gtfs, load_demand, read_scenario, solve

ESTIMATED = "Estimated demand: fitted to counts"


def test_from_a_feed_and_counts_to_a_checked_what_if(visit, data):
    feed = data / "gtfs/bart.zip"
    true = load_demand(import_gtfs(feed).scenario, data / "bart-demand/weekday_long.csv").with_demand_scale(0.1)
    hourly = counts_of(solve(true)).groupby(["route", "stop_id"])[["boardings", "alightings"]].sum()
    rows = [
        f"{period},{route},{stop},{hours * ons:.0f},{hours * offs:.0f}"
        for period, hours in (("AM", 3), ("PM", 1))
        for (route, stop), ons, offs in hourly.itertuples()
    ]
    counts = "\n".join(["period,route,stop,ons,offs", *rows, "AM,Monorail,EMBR,30,0"])

    user = visit("your-network")
    user.upload("A GTFS zip", feed.name, feed.read_bytes())
    user.click("Import the feed")
    user.click("Explore it", "link")
    user.set_headway("Dublin/Pleasanton - Daly City", 8)
    user.click("Compare", "link")
    user.sees(NOT_CHECKED)
    user.click("Add counts", "link")
    user.upload("Counts of boardings", "counts.csv", counts.encode())
    expect(user.page.get_by_role("button", name="Use these counts")).to_be_disabled()
    user.sees("'AM' does not say how long it is")  # the period is suggested by the scenario's window
    user.type("Hours covered", 3)
    user.click("Use these counts")
    user.sees("match nothing are left out: 1, with boardings 10.0")

    user.click("Step 2", "tab")
    user.click("Estimate the demand")
    user.sees("On counts held out")
    user.click("Use this demand")
    user.sees(ESTIMATED)
    user.click("Compare", "link")
    user.sees("The baseline: Against counts, modelled boardings are typically")
    user.sees("→ 8 minutes")
    assert b"estimated_demand" in user.download("Chart data")
    assert b"Against counts, modelled boardings" in user.download("Report (HTML)")
    saved = read_scenario(user.download("Scenario (zip)"))
    assert saved.has_counts and saved.estimated_demand
    assert abs(solve(saved).served / solve(true).served - 1) < 0.15


def test_the_three_steps_on_the_sample_city(visit):
    user = visit("counts")
    user.click("Try it on the sample city")
    user.sees("Against generated counts")
    user.click("Along a route", "tab")
    user.sees("The worst miss on this line")

    user.click("Step 2", "tab")
    user.page.get_by_role("button", name="Estimate the demand").click()
    expect(user.page.get_by_role("progressbar")).to_be_visible()
    user.click("Stop")
    user.sees("best estimate so far")
    user.click("Use this demand")
    user.sees(ESTIMATED)

    assert "project=" in user.page.url
    user.click("Step 3", "tab")
    user.click("Fit them")
    user.sees("cannot also prove the parameters")
    user.click("Adopt these values")
    user.sees("The baseline has these values now")
    user.click("Put the earlier ones back")
    user.sees("Adopt these values")
