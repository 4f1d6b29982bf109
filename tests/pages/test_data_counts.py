"""The Data page's counts: bringing them, the check, the estimate and the calibration."""

from dataclasses import replace

import pytest
from pytest import approx

from explorer import launch
from sample_networks import load
from solver_core import NOT_CHECKED, SetHeadway, counts_of, import_gtfs, load_demand, read_scenario, solve


@pytest.fixture(scope="module")
def counted():
    """What the app is started on: Sioux Falls, with the counts that another θ would give."""
    scenario = load("sioux-falls")
    counts = counts_of(solve(scenario.with_parameters(theta=0.3)))
    return launch.Opening(launch.OPENED, replace(scenario.with_counts(counts), name="Counted"))


def test_from_a_feed_and_counts_to_a_checked_alternative(open_app, data):
    feed = data / "gtfs/bart.zip"
    true = load_demand(import_gtfs(feed).scenario, data / "bart-demand/weekday_long.csv").with_demand_scale(0.1)
    hourly = counts_of(solve(true)).groupby(["route", "stop_id"])[["boardings", "alightings"]].sum()
    rows = [
        f"{period},{route},{stop},{hours * ons:.0f},{hours * offs:.0f}"
        for period, hours in (("AM", 3), ("PM", 1))
        for (route, stop), ons, offs in hourly.itertuples()
    ]
    counts = "\n".join(["period,route,stop,ons,offs", *rows, "AM,Monorail,EMBR,30,0"])

    app = open_app("data")
    app.upload("A GTFS zip", feed.name, feed.read_bytes()).choose("What to import", "One window").press(
        "Import the feed"
    )
    assert "133 departures in 16 patterns" in app.text
    app.state.make(SetHeadway("Dublin/Pleasanton - Daly City", 8))
    assert NOT_CHECKED in app.go("compare").text
    app.follow("Add counts").upload("Counts of boardings", "counts.csv", counts.encode())
    assert app.find("Use these counts").disabled
    assert "'AM' does not say how long it is" in app.text  # the period is suggested by the scenario's window
    app.set("Hours covered", 3).press("Use these counts")
    assert "match nothing are left out: 1, with boardings 10.0" in app.text

    app.press("Estimate the demand")
    assert "off counts that it had not seen" in app.text
    app.press("Use this demand").go("compare")
    assert "Estimated demand: fitted to counts" in app.text
    assert "The baseline: Against counts that the estimate had not seen, modelled boardings" in app.text
    assert "→ 8 minutes" in app.text
    assert b"estimated_demand" in app.download("Chart data")
    page = app.download("Report (HTML)")
    assert b"counts that the calculation had not seen" in page and b"Against counts" not in page
    saved = read_scenario(app.download("Scenario (zip)"))
    assert saved.has_counts and saved.estimated_demand
    assert solve(saved).served == approx(solve(true).served, rel=0.15)


@pytest.mark.slow
def test_the_sample_city_has_counts_to_try_it_on(open_app):
    app = open_app("counts").press("Try it on the sample city")
    assert "Against generated counts" in app.text
    app.open("See where it is off").choose("View", "Along a route")
    assert "The worst miss on this line" in app.text
    assert b"modelled" in app.choose("View", "Worst misses").download("Every count")


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ("counts.tab=Step 1: Check", "counts have a GEH under 5"),
        ("counts.tab=Step 2: Estimate demand", "Estimate the demand"),
        ("counts.tab=Step 3: Calibrate", "Fit them"),
        ("counts.kind=alightings", "counts have a GEH under 5"),
        ("counts.check.tab=By route", "is furthest off"),
    ],
)
def test_released_links_lead_to_their_part(open_app, counted, query, words):
    app = open_app(f"counts?{query}", opening=counted)
    assert words in app.text


def test_a_released_link_to_a_route_is_written_anew_and_still_leads_there(open_app, counted):
    route = counted.scenario.network.routes[-1]
    app = open_app(f"counts?counts.check.tab=Along a route&counts.route={route}", opening=counted).redraw()
    assert "counts.check.tab" not in app.query
    assert app.reload().value("Counted route") == route


@pytest.mark.slow
def test_an_estimate_survives_stop_another_page_and_a_reload(open_app, counted, stop_once):
    app = open_app("counts", opening=counted).press("Estimate the demand")
    assert "best estimate so far" in app.text
    assert "was not tested on others" in app.text
    app.go("lessons").go("counts").press("Go on estimating")
    assert "best estimate so far" not in app.text
    assert "off counts that it had not seen" in app.text

    app = app.reload().press("Use this demand")
    assert "Estimated demand" in app.text
    assert "project" in app.query
    assert "The counts suggest" in app.text and "Use this demand" not in app.labels()
    app.open("Fit the model").press("Fit them")
    assert "cannot also prove the parameters" in app.text


def test_a_target_that_cannot_be_is_refused_and_can_be_mended(open_app, counted):
    app = open_app("counts", opening=counted).set("Boardings a rider", 0.5).press("Estimate the demand")
    assert any("must be 1 or more" in error for error in app.texts("error"))
    app.set("Boardings a rider", None)
    assert not any("must be 1 or more" in error for error in app.texts("error"))
    assert "Estimate the demand" in app.labels("button")


@pytest.mark.slow
def test_a_calibration_survives_stop_another_page_and_a_reload(open_app, counted, stop_once):
    earlier = counted.scenario.parameters
    app = open_app("counts?counts.calibrate=true", opening=counted)
    app.choose("Parameters to fit", "(θ)").press("Fit them")
    assert "best values so far" in app.text
    so_far = app.metric("(θ)")
    assert abs(float(so_far) - 0.3) < abs(earlier.theta - 0.3) / 2

    app = app.go("lessons").go("counts").reload()
    assert app.metric("(θ)") == so_far
    app.press("Go on fitting")
    assert "best values so far" not in app.text
    app.press("Adopt these values")
    assert app.state.baseline.parameters.theta == approx(0.3, rel=0.02)

    app = app.open("Fit the model").reload()
    assert "The baseline has these values now" in app.text
    app.press("Put the earlier ones back")
    assert app.state.baseline.parameters == earlier
    assert "Adopt these values" in app.labels()
