"""The Map on a week: a route's table of periods, the periods of other changes, and the year's figures."""

import io

import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from explorer import launch
from explorer.common import numbers
from explorer.planning.map.changes.panel import KINDS, WEEK_LABELS
from explorer.planning.map.week import loads
from tests.projects.weekly import timetable_hours, weekly

pytestmark = pytest.mark.slow
MAKE = "Make the change"
KIND = "What to change"


@pytest.fixture
def open_week(open_app):
    def on(query):
        project = weekly().with_costs(per_hour=100, layover=0, currency="$")
        return open_app(
            f"map?project=given&{query}", opening=launch.Opening(scenario=project.baseline, project=project)
        )

    return on


def made(app):
    return list(app.state.project.alternative(app.state.alternative).changes)


def type_headways(app, minutes):
    names = app.state.project.week.names
    return app.edit("periods", cells={names.index(period): {"headway": value} for period, value in minutes.items()})


def test_sunday_service_and_an_earlier_end_are_one_edit_and_one_step_of_undo(open_week):
    app = open_week("explore.route=2&period=Midday")
    table = app.tables[0].set_index("period")
    assert table.headway.dropna().to_dict() == {"AM peak": 30, "Midday": 30, "PM peak": 30}
    peak = core.route_table(core.solve(weekly().scenarios()["AM peak"])).set_index("route").loc["2"]
    assert table.loc["AM peak", ["boardings", "full"]].tolist() == approx(
        [peak.boardings, 100 * peak.peak_load_ratio], rel=1e-3
    )
    assert app.find(MAKE).disabled
    assert type_headways(app, {"Midday": -5}).texts("error")

    type_headways(app, {"Midday": 30, "PM peak": None, "Sunday daytime": 60})
    sunday = weekly().week.period("Sunday daytime").hours
    money = 100 * 0.2 * (58 * sunday - 255 * 4 * 2)  # a round trip takes 0.2 hours
    assert f"A year: {numbers.money(money, '$')}" in app.text
    assert "Peak vehicles: 2, as now" in app.text
    assert "PM peak: No route would call at 2 stops" in app.text
    assert "Sunday daytime: The demand has nobody at 2 stops" in app.text

    before = app.metric("Cost a year")
    app.press(MAKE)
    assert made(app) == [core.SetHeadways("2", {"PM peak": 0, "Sunday daytime": 60})]
    assert app.metric("Cost a year") == numbers.money(core.Year(app.state.project).money + money, "$") != before
    assert app.tables[0].set_index("period").loc["Sunday daytime", ["headway", "was"]].tolist() == [60, "none"]
    assert app.press("Undo").metric("Cost a year") == before
    assert app.find(MAKE).disabled


def test_only_the_periods_that_a_change_touches_are_solved_again(open_week, monkeypatch):
    app = open_week("explore.route=1&period=Midday")
    solved = []

    def solve(scenario, *more, **named):
        solved.append(scenario.service.start)
        return core.solve(scenario, *more, **named)

    monkeypatch.setattr(loads, "solve", solve)
    type_headways(app, {"Evening": 17}).press(MAKE)
    assert solved == ["19:00"]
    riders, places = app.chart("through-the-day")["data"]
    assert riders["x"] == [5, 6, 9, 15, 19, 22]
    assert places["y"][::3][4] == approx(places["y"][::3][2] * 60 / 17)


def test_a_change_of_service_names_its_periods_and_one_of_course_reaches_all(open_week):
    app = open_week("explore.route=2&period=Night")  # in which the route is idle
    for kind in KINDS:
        assert not app.choose(KIND, f"Change: {WEEK_LABELS.get(kind, kind)}").texts("error")
    app.choose(KIND, "Close or reopen").choose("When", "Sunday, all day")
    assert "give it a headway" in app.texts("error")[0]
    app.choose(KIND, "by day").choose("When", "Saturday, all day").set("Every, minutes", 30).press(MAKE)
    app.choose(KIND, "Vehicle size").choose("When", "AM peak").set("Places a vehicle", 120).press(MAKE)
    app.choose(KIND, "Shorten").set("Run only from", "B").set("As far as", "D")
    assert "in every period" in app.text and "When" not in app.labels()
    assert "Run time towards" in app.text
    app.press(MAKE).choose("Open a route", "All routes").set("Add a new route", True)
    app.choose("When", "Night").set("Its stops", ["A", "B"]).press("Add the route")

    scenarios = app.state.project.scenarios(app.state.alternative)
    lines = scenarios["Night"].network.route_lines["2"]
    assert [name for name, each in scenarios.items() if each.network.vehicle_capacity[lines[0]] == 120] == ["AM peak"]
    assert {each.route_frequencies["2"] for name, each in scenarios.items() if "Saturday" in name} == {2}
    assert {each.network.run_minutes[lines].max() for each in scenarios.values()} == {3}
    assert [name for name, each in scenarios.items() if each.route_frequencies["New"]] == ["Night"]


def test_new_service_that_would_run_one_way_is_warned_of(open_week):
    app = open_week("explore.route=2&period=Midday")
    app.choose(KIND, "by day").choose("When", "Night").choose("Direction", "Towards E").set("Every, minutes", 30)
    assert "It would run only towards E" in app.text
    assert "only towards" not in app.choose("Direction", "Both").text


def test_the_route_table_gives_each_day_and_the_year_by_route_and_in_all(open_week):
    app = open_week("map.view=Route table")
    hours = 255 * timetable_hours("week") + 52 * timetable_hours("sat") + 58 * timetable_hours("sun")
    assert app.tables[0].iloc[0][["label", "vehicle_hours"]].tolist() == ["All routes", approx(hours)]
    weekday = app.choose("Figures for", "Weekday").tables[0].set_index("label")
    assert weekday.loc["2 · Hill", ["first_departure", "last_departure"]].tolist() == ["06:00", "18:40"]
    assert weekday.loc["All routes", ["first_departure", "last_departure"]].tolist() == ["05:00", "24:30"]

    saved = pd.read_csv(io.BytesIO(app.download("Every day and the year")))
    saturday = saved[saved.span == "Saturday"].set_index("route_name")
    assert saturday.money["Market"] == approx(100 * timetable_hours("sat", "3"))
    assert saturday.kilometres["Market"] == approx(12 * 5 * 1.25, rel=0.01)
    assert "boardings" in app.choose("Figures for", "An hour").tables[0]
