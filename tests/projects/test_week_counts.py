"""One file of counts, or of demand, for all of a project's periods."""

import pandas as pd
import pytest
from pytest import approx

from explorer.state.store.packing import pack, unpack
from solver_core import (
    ChoiceNeeded,
    InputError,
    counts_of,
    estimate_week,
    project_zip,
    read_project,
    read_week_counts,
    read_week_demand,
    scaled_to_periods,
    solve,
    write_project,
)
from solver_core.estimation.week.estimating import WeekEstimator, held_out_fit
from solver_core.scenario.provenance import Provenance
from tests.projects.weekly import weekly

WEEKDAY = ["Early", "AM peak", "Midday", "PM peak", "Evening", "Night"]
DAILY = "Route,Weekday boardings\n1,2000\n2,1000\n"


def read(text, **options):
    return read_week_counts(weekly(), ("counts.csv", text.encode()), **options)


def riders(reading, route="1"):
    """A route's counted boardings in the whole of each period."""
    totals = {}
    for name, scenario in reading.baselines.items():
        counts = scenario.table("counts")
        totals[name] = counts[counts.route == route].boardings.sum() * weekly().week.period(name).hours
    return totals


def kinds(holder):
    return {warning.kind for warning in holder.warnings}


def counted(text):
    return weekly().with_baselines(read(text).baselines)


def test_a_days_total_is_spread_by_departures_and_fullness():
    reading = read(DAILY)
    weights = {"AM peak": 3 * 0.9, "Midday": 6 * 1.1, "PM peak": 4 * 1.3}  # route 2 runs evenly from 06:00 to 19:00
    shares = {name: 1000 * weights.get(name, 0) / sum(weights.values()) for name in WEEKDAY}
    assert riders(reading, "2") == approx(shares)
    assert sum(riders(reading).values()) == approx(2000)
    assert kinds(reading) == {"spread_counts"}
    assert all("spread_counts" in kinds(scenario) for scenario in reading.baselines.values())
    assert "spread_counts" not in kinds(reading.baselines["Midday"].with_counts(None))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("route,period,ons\n1,2-AM PEAK,90\n1,midday,120", {"AM peak": 90, "Midday": 120}),
        ("route,AM peak ons,Midday ons,Daily ons\n1,90,120,400", {"AM peak": 90, "Midday": 120}),
        ("route,AM peak ons\n1,90", {"AM peak": 90}),
        ("route,period,ons\n1,AM,90\n1,MID,120", {"AM peak": 90, "Midday": 120}),
        ("route,period,ons per hour\n1,AM peak,30\n1,Midday,20", {"AM peak": 90, "Midday": 120}),
        ("route,day,period,ons\n1,Sat,MID,50\n1,Sat,PM,30\n1,Wed,PM,8", {"PM peak": 8, "Saturday daytime": 80}),
        ("route,day,period,ons\n1,Mon,Midday,50\n1,Tue,Midday,30", {"Midday": 40}),
        ("route,period,ons\n1,07:00-08:00,10\n1,08:00-09:00,30\n1,09:00-15:00,7", {"AM peak": 60, "Midday": 7}),
        ("route,period,ons\n1,06:00-15:00,93\n1,15:00-19:00,5", {"AM peak": 27, "Midday": 66, "PM peak": 5}),
        (
            "route,date,time,ons\n1,2026-06-10,05:10,2\n1,2026-06-10,07:13,5\n1,2026-06-10,08:41,6\n"
            "1,2026-06-10,23:07,3",
            {"Early": 2, "AM peak": 11, "Night": 3},
        ),
    ],
)
def test_periods_days_and_clock_times_are_matched(text, expected):
    assert riders(read(text)) == approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        "route,day,boardings\n1,Weekday,900\n1,Saturday,500\n1,Sunday,200",
        "route,Weekday boardings,Saturday boardings,Sunday boardings\n1,900,500,200",
        "route,date,boardings\n1,2026-06-09,800\n1,2026-06-10,1000\n1,2026-06-13,500\n1,2026-06-14,200",
        "Route,Weekday,Saturday,Sunday\n1,900,500,200",
    ],
)
def test_each_kind_of_day_keeps_its_total(text):
    named = {"boardings": ["Weekday", "Saturday", "Sunday"]} if text.startswith("Route") else None
    totals = pd.Series(riders(read(text, columns=named)))
    by_day = totals.groupby(lambda name: weekly().week.period(name).day).sum()
    assert by_day.to_dict() == approx({"weekday": 900, "saturday": 500, "sunday": 200})


@pytest.mark.slow
def test_hourly_counts_of_a_whole_day_keep_its_total():
    reading = read("route,hour,ons\n" + "".join(f"1,{hour},10\n" for hour in range(5, 24)))
    assert riders(reading) == approx(dict(zip(WEEKDAY, [10, 30, 60, 40, 30, 20], strict=True)))
    assert "spread_counts" not in kinds(reading)


@pytest.mark.slow
def test_a_guess_is_said_and_can_be_corrected():
    text = "route,period,ons\n1,AM,80\n1,P9,120"
    assert kinds(read(text)) == {"periods_guessed", "parts_left_out"}
    reading = read(text, matches={"AM": ["Early", "AM peak"], "p9": "Night"})
    assert riders(reading) == approx({"Early": 20, "AM peak": 60, "Night": 120})
    assert kinds(reading) == {"spread_counts"}
    assert "spread_counts" not in kinds(reading.baselines["Night"])


@pytest.mark.slow
def test_what_cannot_be_matched_is_refused_with_its_cause():
    with pytest.raises(InputError, match="nothing says which of the project's periods"):
        read("route,boardings\n1,80")
    assert sum(riders(read("route,boardings\n1,80", matches={"All rows": "sunday"})).values()) == approx(80)
    with pytest.raises(ChoiceNeeded, match="FiscalYear"):
        read("route,FiscalYear,Weekday ons\n1,2024,80\n1,2025,90")
    with pytest.raises(InputError, match="Leave the hours out"):
        read(DAILY, hours=10)
    with pytest.raises(InputError, match="both matched to Midday"):
        read("route,period,ons\n1,AM,80\n1,MID,120", matches={"AM": ["AM peak", "Midday"]})
    with pytest.raises(InputError, match="Lunch"):
        read(DAILY, matches={"Weekday": "Lunch"})


@pytest.mark.slow
def test_a_period_with_no_counts_borrows_and_the_marks_are_saved():
    midday = weekly().in_period("Midday")
    project = counted(DAILY)
    project = project.with_baselines({"Midday": midday.baseline.with_counts(counts_of(solve(midday.baseline)))})
    estimated = estimate_week(project)
    fit = held_out_fit(estimated.scenarios()["Midday"])
    assert fit["boardings"].count > 0

    for copy in (estimated, read_project(project_zip(estimated)), unpack(pack(estimated))):
        scenarios = copy.scenarios()
        assert held_out_fit(scenarios["Midday"]) == fit
        assert "spread_counts" in kinds(scenarios["PM peak"].with_counts(None))
        assert scenarios["Sunday daytime"].provenance == Provenance(borrowed_from="Midday")
        assert kinds(scenarios["Sunday daytime"]) == {"estimated_demand", "borrowed_demand"}
        assert scenarios["Saturday daytime"].guessed_routes == ("3",)

    sunday = estimated.scenarios()["Sunday daytime"]
    fullness = estimated.week.period("Sunday daytime").usual_fullness / 1.1
    share = sunday.frequency.sum() / midday.baseline.frequency.sum() * fullness
    assert sunday.demand.trips.sum() == approx(share * estimated.scenarios()["Midday"].demand.trips.sum())
    assert solve(sunday).unserved == 0
    assert sunday.with_demand(sunday.table("demand")).warnings == ()


@pytest.mark.slow
def test_a_stopped_search_keeps_its_periods_and_a_given_matrix_is_not_replaced():
    project = counted(DAILY)
    sunday = project.scenarios()["Sunday daytime"]
    project = project.with_baselines({"Sunday daytime": sunday.with_demand(sunday.table("demand"))})
    estimator = WeekEstimator(project.week)

    def stop(period, share):
        if period == "Midday":
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        estimator.search(stop)
    assert [name for name in estimator.baselines() if name in WEEKDAY] == ["Early", "AM peak"]
    first = estimator.estimates["Early"]
    estimator.search()
    assert estimator.estimates["Early"] is first
    assert set(project.week.names) - set(estimator.baselines()) == {"Sunday daytime"}


def test_a_matrix_for_each_period():
    text = b"origin,destination,period,trips\nA,B,AM peak,90\nA,C,Midday,120\n"
    readings = read_week_demand(weekly(), text, totals=True)
    assert {name: reading.trips for name, reading in readings.items()} == approx({"AM peak": 30, "Midday": 20})


@pytest.mark.slow
def test_a_days_matrix_is_scaled_to_each_period():
    week = weekly().week
    table = pd.DataFrame({"origin": ["A", "B"], "destination": ["C", "D"], "trips": [700, 300]})
    scenarios = scaled_to_periods(week, weekly().baseline.with_demand(table), "weekday")
    assert sum(scenarios[name].demand.trips.sum() * week.period(name).hours for name in WEEKDAY) == approx(1000)
    assert all(kinds(scenario) == {"scaled_demand"} for scenario in scenarios.values())
    assert solve(scenarios["Night"]).unserved == 0


@pytest.mark.slow
def test_the_commands_work_on_all_periods_or_on_one(command, tmp_path):
    week, counts, out = tmp_path / "week.zip", tmp_path / "counts.csv", tmp_path / "out.zip"
    write_project(weekly(), week)
    counts.write_text(DAILY)
    assert "ending .zip" in command("estimate-demand", week, "--counts", counts, "--out", tmp_path / "folder").err

    made = command("estimate-demand", week, "--counts", counts, "--out", out, "--json").json
    periods = {period["name"]: period for period in made["periods"]}
    assert made["demand"] == approx(periods[weekly().busiest]["demand"])
    assert {"spread_counts", "borrowed_demand"} <= {notice["kind"] for notice in made["notices"]}
    assert command("routes", out, "--json").json["boardings_a_day"]["weekday"] == approx(3000, rel=0.01)

    assert "A guess, from Midday" in command("validate", out, "--out", tmp_path / "check").out
    assert list(pd.read_csv(tmp_path / "check/compared.csv").period.unique()) == WEEKDAY

    command("estimate-demand", week, "--counts", counts, "--in", "Midday", "--out", out, "--force")
    scenarios = read_project(out).scenarios()
    assert [name for name, each in scenarios.items() if each.estimated_demand or each.has_counts] == ["Midday"]
    assert scenarios["Midday"].demand.trips.sum() == approx(periods["Midday"]["demand"], rel=0.02)

    counts.write_text("route,period,ons\n1,AM,80\n1,P9,120")
    picked = command(
        "validate", week, "--counts", counts, "--in", "Midday", "--where", "period=P9", "--hours", 6, "--json"
    )
    assert picked.json["worst"][0]["counted"] == approx(20)


@pytest.mark.slow
def test_the_command_gives_demand_to_each_period(command, tmp_path):
    week, demand = tmp_path / "week.zip", tmp_path / "demand.csv"
    write_project(weekly(), week)
    demand.write_text("origin,destination,trips\nA,B,1000\n")
    scaled = command("routes", week, "--demand", demand, "--demand-for", "weekday", "--json").json
    assert scaled["boardings_a_day"]["weekday"] == approx(1000, rel=0.01)

    demand.write_text("origin,destination,period,trips\nA,B,AM peak,90\nA,B,Midday,120\n")
    periods = command("routes", week, "--demand", demand, "--json").json["periods"]
    assert [period["boardings"] for period in periods[1:3]] == approx([90, 120], rel=0.01)


def test_seattles_counts_fill_its_five_periods(command, data, tmp_path):
    spans = {"AM": "05:00-09:00", "MID": "09:00-15:00", "PM": "15:00-19:00", "XEV": "19:00-22:00", "XNT": "22:00-25:00"}
    periods = [word for name, span in spans.items() for word in ("--period", f"{name}=weekday {span}")]
    week, out = tmp_path / "week.zip", tmp_path / "estimated.zip"
    assert command("import-gtfs", data / "seattle/feed.zip", *periods, "--out", week).status == 0

    made = command("estimate-demand", week, "--counts", data / "seattle/counts.csv", "--out", out, "--json").json
    assert [period["name"] for period in made["periods"] if period["counted"]] == list(spans)
    assert not {"spread_counts", "borrowed_demand", "periods_guessed"} & {each["kind"] for each in made["notices"]}
    assert command("routes", out, "--json").json["boardings_a_day"]["weekday"] == approx(81_817, rel=0.03)
