"""The Map's layers of places, and what the card says of residents. The town of these tests has no demand."""

import io
from dataclasses import replace

import pandas as pd
import pytest

from explorer import launch
from solver_core import Project
from tests.analysis.test_people import town
from tests.projects.weekly import weekly

pytestmark = pytest.mark.slow


@pytest.fixture
def open_map(open_app):
    def on(scenario, query="explore.layer=People"):
        return open_app(
            f"map?project=given&{query}", opening=launch.Opening(scenario=scenario, project=Project("Town", scenario))
        )

    return on


def legend(app):
    return [trace["name"] for trace in app.chart("desk-map")["data"] if trace["showlegend"]]


def test_the_layers_are_offered_only_with_places(open_map):
    app = open_map(town().with_places(None))
    assert "People" not in app.options("Show")
    assert app.value("Show") == "Routes"


def test_reach_and_travel_times_are_not_marked_by_a_synthetic_demand(open_map):
    app = open_map(replace(town(), synthetic_demand=True), "explore.layer=People&map.start=[NaN,1]&map.within=7")
    # Within 30 minutes 100 residents reach 30 jobs, 300 reach 1,020, and 600 reach 20.
    assert [app.metric(name) for name in ("Jobs in 30 min", "Near service", "Near frequent")] == ["321", "400", "400"]
    assert "ynthetic" not in app.text
    assert "title" not in app.chart("desk-map")["layout"]

    app.choose("Start from a stop", "A").choose("Longest trip", "30 min")
    assert "From A, one reaches 1,030 jobs within 30 minutes." in app.text
    app.click_chart("desk-map", customdata=["place", "001"])
    assert "From the marked point, one reaches 30 jobs" in app.text
    app.click_chart("desk-map", customdata=["ground", 10_000, 640])
    assert "one reaches 1,000 jobs" in app.reload().text
    table = pd.read_csv(io.BytesIO(app.download("Chart data")))
    assert table.minutes[2] == pytest.approx((320**2 + 640**2) ** 0.5 / 64)
    assert "synthetic_demand" not in table
    assert "Synthetic demand" in app.choose("Show", "Loads").text


def test_a_closure_is_previewed_and_then_mapped(open_map):
    app = open_map(town(), "explore.layer=People&explore.route=1&map.people=Change in reach")
    assert "Within 400 m: 400 residents · 1,030 jobs" in app.text
    app.choose("What to change", "Close or reopen")
    assert "100 residents would lose all service within 400 m. The nearest would be up to 5,000 m away." in app.text

    app.press("Make the change")
    assert (app.metric("Near service"), app.find("Near service", "metric").delta) == ("300", "-100")
    assert "Loses nearby service" in legend(app)
    app.choose("Start from a stop", "A")
    assert "one reaches 10 (was 1,030) jobs within 45 minutes" in app.text
    assert "No longer within 45" in legend(app)

    app.choose("Open a route", "2")  # those whom the first closure left are not warned of again
    assert "300 residents would lose all service within 400 m." in app.text


def test_generated_places_are_labelled(open_map):
    app = open_map(replace(town(), synthetic_places=True), "explore.layer=People&explore.route=2")
    assert "1,020 jobs (generated)" in app.text
    assert app.chart("desk-map")["layout"]["title"]["text"] == "Generated residents and jobs"


def test_a_preview_names_the_period_in_which_residents_lose_service(open_app):
    stops = weekly().baseline.table("stops").set_index("stop_id")
    places = stops.loc[["C"], ["lon", "lat"]].assign(place_id="1", population=50)
    project = weekly().with_baseline(weekly().baseline.with_places(places))
    opening = launch.Opening(scenario=project.baseline, project=project)
    app = open_app("map?project=given&explore.route=1&explore.layer=People", opening=opening)
    assert app.metric("Residents in 30 min") == "50"  # there are no jobs to count
    app.edit("periods", cells={project.week.names.index("Night"): {"headway": 0}})
    assert "50 residents would lose all service within 400 m in Night." in app.text
