"""A project with periods: its import, its year, its changes and its files."""

import json
import zipfile
from dataclasses import replace
from io import BytesIO
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from explorer.state.session import Session
from explorer.state.store import Store
from sample_networks import load
from solver_core import (
    InPeriods,
    InputError,
    LimitError,
    Period,
    Project,
    SetHeadway,
    SetHeadways,
    Week,
    Year,
    import_week,
    project_zip,
    read_project,
    read_scenario,
    solve,
)
from solver_core.files.writing import zip_bytes
from tests.gtfs.builders import feed
from tests.projects.weekly import WEDNESDAY, timetable_hours, weekly, weekly_feed

HERE = Path(__file__).parent


def headways(project, route, name="Baseline"):
    table = Year(project, name).table
    return table[table.route == route].set_index("period").headway.dropna().round(6).to_dict()


def hours_by_day(project):
    return Year(project).days.groupby("day").running_hours.sum().to_dict()


def test_the_periods_reach_from_the_first_departure_to_the_last():
    assert [(period.name, period.start, period.end) for period in weekly().periods] == [
        ("Early", "05:00", "06:00"),
        ("AM peak", "06:00", "09:00"),
        ("Midday", "09:00", "15:00"),
        ("PM peak", "15:00", "19:00"),
        ("Evening", "19:00", "22:00"),
        ("Night", "22:00", "24:31"),
        ("Saturday early", "08:00", "09:00"),
        ("Saturday daytime", "09:00", "19:00"),
        ("Saturday evening", "19:00", "20:31"),
        ("Sunday daytime", "10:00", "18:31"),
    ]
    assert weekly().scenarios()["Sunday daytime"].service.date == "2026-06-14"


def test_each_period_has_its_own_service_on_the_same_lines():
    table = Year(weekly()).table.set_index(["route", "period"])
    assert table.run_minutes["1"][["AM peak", "Midday"]].tolist() == [24, 20]
    assert headways(weekly(), "2") == {"AM peak": 30, "Midday": 30, "PM peak": 30}
    assert len({tuple(scenario.network.line_ids) for scenario in weekly().scenarios().values()}) == 1


def test_a_days_hours_are_the_timetables_and_a_year_is_its_days():
    days = {"weekday": timetable_hours("week"), "saturday": timetable_hours("sat"), "sunday": timetable_hours("sun")}
    assert hours_by_day(weekly()) == approx(days)
    project = weekly().with_costs(layover=0.2, per_hour=100, per_hour_by_mode={"tram": 300}, weekdays=250, sundays=60)
    year = Year(project)
    assert year.running_hours == approx(250 * days["weekday"] + 52 * days["saturday"] + 60 * days["sunday"])
    tram = 52 * timetable_hours("sat", "3")
    assert year.money == approx(1.2 * (100 * (year.running_hours - tram) + 300 * tram))
    assert year.peak_vehicles == 2

    weekday = year.days.set_index(["day", "route"]).loc["weekday"]
    assert weekday.loc["2", ["first_departure", "last_departure"]].tolist() == ["06:00", "18:40"]
    assert weekday.kilometres["1"] == approx(40 * 6 * 1.25, rel=1e-3)
    assert weekday.first_departure["3"] == ""


def test_the_layover_is_measured_from_the_blocks():
    stands = 6 * 6 + 33 * 10  # six trips take 24 minutes, and the last has no stand after it
    assert weekly().costs.layover == approx(stands / (60 * timetable_hours("week", "1")), abs=1e-3)


@pytest.mark.slow
def test_a_feed_without_blocks_or_sundays_says_so():
    imported = import_week(weekly_feed(("week", "sat"), blocks=False), cuts={"weekday": ["12:00"]}, trips=100)
    assert {warning.kind for warning in imported.warnings} == {"day_without_service", "no_layover"}
    assert imported.project.costs.measured_layover is None
    assert imported.project.week.names[:2] == ["Weekday 05:00–12:00", "Weekday 12:00–24:31"]
    assert imported.scenario.demand.trips.sum() == approx(100)


@pytest.mark.slow
def test_periods_of_ones_own():
    imported = import_week(weekly_feed(), date=WEDNESDAY, periods=[Period.parse("AM=weekday 05:00-09:00")])
    assert imported.project.week.names == ["AM"]
    missed = {each.data["day"]: each.data["count"] for each in imported.warnings if "day" in each.data}
    assert missed == {"weekday": 32 + 40, "saturday": 26 + 12, "sunday": 18}
    assert read_project(project_zip(imported.project)).periods == imported.project.periods

    with pytest.raises(InputError, match=r"Nothing leaves in the period 'Dawn'.*from 10:00 to 18:30"):
        import_week(weekly_feed(), periods=[Period("Dawn", "sunday", "04:00", "06:00")])
    with pytest.raises(InputError, match=r"is a Saturday. Name a weekday"):
        import_week(weekly_feed(), date="2026-06-13")


@pytest.mark.slow
def test_departures_at_a_rate_count_once():
    rates = "trip_id,start_time,end_time,headway_secs\nt,05:30:00,09:30:00,600\n"
    project = import_week(feed(frequencies=rates)).project
    assert hours_by_day(project) == approx({"weekday": 24 * 12 / 60})
    assert headways(project, "22") == {"Early": 10, "AM peak": 10, "Midday": 10}


def test_bad_periods_are_refused_before_the_feed_is_read():
    with pytest.raises(InputError, match=r"'AM' .* and 'MID' .* overlap"):
        import_week(b"", periods=[Period.parse("AM=weekday 5:00-9:30"), Period.parse("MID=Weekday 9-15")])
    with pytest.raises(LimitError, match="Too many periods: 25, and the limit is 24"):
        import_week(b"", periods=[Period(str(hour), "weekday", str(hour), str(hour + 1)) for hour in range(25)])
    with pytest.raises(InputError, match="is not a period"):
        Period.parse("AM 5-9")
    with pytest.raises(InputError, match="Unknown kind of day 'monday'"):
        Period.parse("AM=monday 5-9")
    with pytest.raises(InputError, match="more than a year has"):
        weekly().with_costs(weekdays=300)


def test_a_change_of_service_holds_in_its_periods_only():
    project = weekly().with_alternative("A", [SetHeadways("2", {"Midday": 15, "PM peak": 0})])
    project = project.with_change("A", SetHeadways("2", {"Sunday daytime": 60}))
    assert headways(project, "2", "A") == {"AM peak": 30, "Midday": 15, "Sunday daytime": 60}
    assert project.described("A") == [
        "2 · Hill: every 30 → 15 minutes (Midday); no service (PM peak); new service every 60 minutes (Sunday daytime)"
    ]

    project = project.with_alternative(
        "B", [core.Close("2"), core.Reopen("2"), InPeriods(SetHeadway("1", 20), "Night")]
    )
    assert headways(project, "2", "B") == headways(project, "2")
    assert headways(project, "1", "B") == {**headways(project, "1"), "Night": 20}
    with pytest.raises(InputError, match="Unknown period 'Noon'"):
        project.with_change("A", SetHeadways("2", {"Noon": 5}))
    with pytest.raises(InputError, match="reaches every period"):
        InPeriods(core.Shorten("1", "A", "B"), ["Midday"])
    with pytest.raises(InputError, match="a lone scenario has none"):
        Project("One", load("paradox-2")).with_alternative("A", [SetHeadways("L5", {"Midday": 5})])


@pytest.mark.slow
def test_a_change_of_course_reaches_every_period_and_keeps_its_times():
    copy = InPeriods(core.CopyAsShortTurn("2", "2s", "B", "D", 20), ["Midday"])
    project = weekly().with_alternative("A", [core.Shorten("1", "A", "B"), copy])
    table = Year(project, "A").table.set_index(["route", "period"])
    assert table.run_minutes["1"][["AM peak", "Night"]].tolist() == [12, 10]
    assert headways(project, "1", "A") == headways(project, "1")
    assert headways(project, "2s", "A") == {"Midday": 20}
    Week(project.periods, project.scenarios("A"))  # raises unless all have the same lines


def test_parameters_reach_every_period_and_demand_only_its_own():
    demand = pd.DataFrame({"origin": ["A"], "destination": ["C"], "trips": [7]})
    night = weekly().in_period("Night").with_alternative("A", [core.ScaleDemand(2)])
    project = night.with_baseline(night.baseline.with_demand(demand)).with_parameters(theta=0.3)
    assert project.scenario("A").demand.trips.sum() == 14
    assert {scenario.parameters.theta for scenario in project.scenarios("A").values()} == {0.3}
    assert [name for name, each in project.scenarios().items() if not each.synthetic_demand] == ["Night"]
    with pytest.raises(InputError, match="All periods have the same lines"):
        project.with_baseline(load("paradox-2"))


@pytest.mark.slow
def test_zones_reach_every_period():
    zones = pd.DataFrame({"zone_id": ["Z"], "lon": [8.0], "lat": [50.001]})
    project = weekly().with_baseline(core.connect_zones(weekly().baseline, zones))
    assert all("Z" in scenario.network.stop_ids for scenario in project.scenarios().values())


def example():
    """What project-2.zip was saved from."""
    project = weekly().with_costs(per_hour=100, per_hour_by_mode={"tram": 300}, average_fare=1.5, weekdays=250)
    changes = [SetHeadways("2", {"Sunday daytime": 60}), InPeriods(core.ChangeSpeed("1", 20), ["AM peak"])]
    return project.with_alternative("Sundays", changes)


def figures(project):
    total = sum(solve(scenario).total_cost for scenario in project.scenarios("Sundays").values())
    return project.periods, project.costs, project.alternatives, round(Year(project, "Sundays").money), round(total, 6)


@pytest.mark.slow
def test_format_2_opens_whole():
    periods, costs, alternatives, money, total = figures(read_project(HERE / "project-2.zip"))
    assert (len(periods), costs.an_hour("tram"), costs.average_fare, costs.weekdays) == (10, 300, 1.5, 250)
    assert alternatives == example().alternatives
    assert (money, round(total, 1)) == (866_226, 29_533.2)


@pytest.mark.slow
def test_a_week_comes_back_from_its_zip_and_from_the_store(tmp_path):
    saved = project_zip(example())
    assert figures(read_project(saved)) == figures(example())
    assert read_scenario(saved).service.date == WEDNESDAY

    stored = Store(tmp_path).create(example(), shared=False)
    opened = Store(tmp_path).open(stored.id).project
    assert figures(opened) == figures(example())
    assert [each.service for each in opened.scenarios().values()] == [
        each.service for each in example().scenarios().values()
    ]


@pytest.mark.slow
def test_a_damaged_week_names_the_cause():
    with zipfile.ZipFile(HERE / "project-2.zip") as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with pytest.raises(InputError, match=r"has 10 periods.*it has 8"):
        read_project(zip_bytes({name: data for name, data in files.items() if "periods/01" not in name}))
    with pytest.raises(InputError, match=r"periods/01: demand.csv, row 2"):
        read_project(zip_bytes({**files, "periods/01/demand.csv": b"origin,destination,trips\nA,C,-1\n"}))


def test_a_project_of_format_1_has_one_period_and_the_same_money():
    project = read_project(HERE / "project-1.zip")
    assert project.week is None and len(project.periods) == 1
    assert Year(project).money == approx(core.operations(project.baseline, project.costs).cost_a_year.sum())
    with zipfile.ZipFile(BytesIO(project_zip(replace(project, alternatives=())))) as saved:
        assert json.loads(saved.read("project.json"))["periods"] == []


def test_the_app_changes_the_period_in_view():
    state = Session(Store(scratch=True), "paradox-2")
    state.bring(weekly())
    state.set_setting("period", "Night")
    state.make(SetHeadway("2", 20))
    assert state.query()["period"] == "Night"
    assert headways(state.project, "2", state.alternative) == {**headways(weekly(), "2"), "Night": 20}
    state.make(SetHeadways("2", {"Night": 0}))
    assert state.project.alternative(state.alternative).changes == ()


def test_tampas_week(tampa_week):
    project = tampa_week
    year = Year(project)
    assert hours_by_day(project) == approx({"weekday": 1757.98, "saturday": 1000.77, "sunday": 869.55}, abs=0.01)
    assert year.running_hours == approx(550_759, abs=1)
    assert year.routes.set_index("route").running_hours["20"] == approx(1466, abs=0.5)
    assert project.costs.layover == approx(0.26, abs=0.005)
    assert headways(project, "6")["Midday"] == 15
