"""Routes as they are run, and plans that can be."""

import json
import os
from contextlib import suppress

import pytest
from pytest import approx
from scipy.optimize import milp

from explorer.cli import main
from sample_networks import load
from solver_core import (
    HEADWAYS,
    Close,
    Comparison,
    Costs,
    InputError,
    RunnableLimits,
    RunnablePlanner,
    SetHeadway,
    one_more_vehicle,
    one_way_routes,
    operations,
    read_scenario,
    route_table,
    runnable_plan,
    scan,
    single_departures,
    solve,
)
from tests.builders import network

TOWN = network(
    {"main": (6, "A 20 B 15 C"), "quiet": (6, "B 30 D"), "school": (0.5, "A 30 S"), "shut": (0, "A 9 D")},
    [("A", "C", 280), ("B", "D", 10), ("A", "S", 20)],
)


def test_the_route_table():
    table = route_table(solve(TOWN), Costs(layover=0.2, per_hour=100, hours_a_year=500)).set_index("route")
    main = table.loc["main"]
    assert (main.headway, main.run_minutes, main.vehicles, main.peak_stop) == (10, 35, 5, "A")
    assert (main.vehicle_hours, main.cost_a_year, main.peak_load_ratio) == approx((4.2, 210_000, 280 / 300))
    assert (main.boardings, table.vehicles["shut"]) == (approx(280, abs=0.1), 0)


@pytest.mark.parametrize(("fleet", "best"), [(90, 305_376.8), (70, 323_822.2)])
def test_mandl(data, fleet, best):
    mandl = read_scenario(data / "mandl")
    plan = runnable_plan(mandl, RunnableLimits(fleet, min_frequency=2, max_frequency=30))
    assert operations(mandl).vehicles.sum() == 90
    assert plan.total_cost <= 1.003 * best and plan.vehicles <= fleet


@pytest.mark.slow
def test_the_plan_is_the_best_of_all_on_a_small_town():
    plans = [SetHeadway("quiet", b).applied(SetHeadway("main", a).applied(TOWN)) for a in HEADWAYS for b in HEADWAYS]
    best = min(solve(each).total_cost for each in plans if operations(each).vehicles.sum() <= 8)
    plan = runnable_plan(TOWN)
    assert plan.total_cost == approx(best) and plan.headways["school"] == 120 and "shut" not in plan.headways
    alone = solve(plan.changes[0].applied(TOWN)).total_cost - plan.before.total_cost
    assert plan.table.total_cost[0] == approx(alone, rel=1e-4)


@pytest.mark.slow
def test_limits():
    assert single_departures(TOWN) == ["school"]
    assert len(runnable_plan(TOWN, RunnableLimits(most_changes=1, fleet=20)).changes) == 1
    assert not runnable_plan(TOWN, RunnableLimits(most_changes=0)).changes
    assert runnable_plan(TOWN, RunnableLimits(locked=("main",))).headways["main"] == 10
    assert runnable_plan(TOWN, RunnableLimits(unlocked=("school",))).headways["school"] <= 60
    crowded = TOWN.with_parameters(crowding_scale=0, wait_factor=0.1)
    free, capped = (runnable_plan(crowded, RunnableLimits(fleet=10, max_load=cap)) for cap in (None, 0.81))
    assert capped.within_limits and capped.after.fullest_segment[1] <= 0.81 and free.total_cost <= capped.total_cost
    assert not runnable_plan(TOWN, RunnableLimits(max_load=0.1)).within_limits


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"fleet": 2}, "too small"),
        ({"hours_share": 0.2, "most_changes": 1}, "No plan meets"),
        ({"locked": ["x"]}, "Unknown route"),
        ({"min_frequency": 7, "max_frequency": 7.5}, "No clock-face headway"),
    ],
)
def test_limits_that_cannot_be_met(limits, words):
    with pytest.raises(InputError, match=words):
        runnable_plan(TOWN, RunnableLimits(**limits))


def test_a_search_that_is_stopped_still_has_a_plan():
    def stop(share):
        raise KeyboardInterrupt

    planner = RunnablePlanner(TOWN, RunnableLimits(hours_share=0.8))
    with suppress(KeyboardInterrupt):
        planner.search(stop)
    assert not planner.finished and planner.plan().after.scenario.fleet <= 0.8 * TOWN.fleet


def test_one_more_vehicle_is_a_real_solve_and_less_than_the_slope():
    found = scan(TOWN)
    saving = one_more_vehicle(found.result, ["school"])["school"]
    assert saving == approx(found.result.total_cost - solve(TOWN.with_frequencies({"school": 2.5})).total_cost)
    assert saving < found.routes.set_index("route").saving_per_vehicle["school"] / 2


def test_winners_losers_and_the_stranded():
    changed = Close("school").applied(SetHeadway("quiet", 30).applied(SetHeadway("main", 9).applied(TOWN)))
    both = Comparison(solve(TOWN), solve(changed))
    assert (both.losers.trips, both.losers.clock_change) == approx((10, 10))
    assert both.winners.trips == 280  # half a minute by the clock, but they have more room too
    uncrowded = Comparison(*(solve(side.with_parameters(crowding_scale=0)) for side in (TOWN, changed)))
    assert (uncrowded.winners.trips, uncrowded.losers[:2]) == (0, approx((10, 10)))  # half a minute is no gain
    assert both.stranded.values.tolist() == [["S", "S", 20]] and both.before.clock_minutes_per_trip == approx(
        (280 * 40 + 10 * 35 + 20 * 90) / 310, abs=0.01
    )


def test_cutting_samtrans_by_a_tenth(data, command, tmp_path):
    command("import-gtfs", data / "gtfs/samtrans.zip", "--date", "2017-11-16", "--out", tmp_path / "today")
    cut = command(
        "optimise", tmp_path / "today", "--runnable", "--hours-share", 0.9, "--out", tmp_path / "cut", "--json"
    ).json
    today, routes = (command("routes", tmp_path / name, "--json").json["routes"] for name in ("today", "cut"))
    assert {route["route"]: route["headway"] for route in routes} == approx(cut["headways"])
    assert all(cut["headways"][each["route"]] in (*HEADWAYS, approx(each["headway"])) for each in today)
    assert cut["vehicles"] == sum(route["vehicles"] for route in routes)
    assert cut["fleet"] <= 0.9 * cut["fleet_before"] and "cannot be relied on" in cut["warnings"][0]


@pytest.mark.parametrize("name", ["samtrans", "cairns", "bart", "saopaulo"])
def test_synthetic_demand_is_an_ordinary_morning(real_feed, name):
    result = solve(real_feed(f"gtfs/{name}.zip").scenario)
    assert result.fullest_segment[1] < 1 and result.boardings_per_trip < 1.7 and result.call_ratios.mean() > 0.1


def test_the_commands_tables(command):
    assert "L5" in command("routes", "paradox-2", "--cost-per-hour", 90, "--hours-a-year", 500).out
    assert " minutes " in command("optimise", "paradox-2", "--runnable", "--fleet", 12).out
    assert "go with --runnable" in command("optimise", "paradox-2", "--most-changes", 2).err
    assert load("paradox-2").window_minutes == (420, 540)


def test_one_way_routes_are_samtrans_school_runs_and_not_its_trunk(real_feed):
    found = one_way_routes(real_feed("gtfs/samtrans.zip", date="2017-11-16").scenario)
    assert {"67", "68", "79"} <= set(found) and not {"ECR", "296", "121"} & set(found)


@pytest.mark.slow
def test_a_plan_that_trades_bus_hours_for_train_hours_says_so():
    town = network(
        {"train": (4, "A 20 B"), "idle train": (4, "C 20 D"), **{f"bus {n}": (12, f"A 30 S{n}") for n in range(3)}},
        [("A", "B", 900), ("C", "D", 30), *(("A", f"S{n}", 10) for n in range(3))],
    )
    assert not runnable_plan(town).doubts
    lines = town.table("lines")
    town = town.with_tables(lines=lines.assign(vehicle_capacity=[800, 800, 70, 70, 70]))
    [(words, routes)] = runnable_plan(town, RunnableLimits(locked=("idle train",))).doubts.items()
    assert words.endswith("than most: train.") and routes == ["train", "idle train"]
    assert not runnable_plan(town, RunnableLimits(locked=tuple(routes))).doubts


def test_what_the_integer_solver_prints_does_not_spoil_the_json(monkeypatch, capfd):
    def talkative(*arguments, **options):
        os.write(1, b"HighsMipSolverData::transformNewIntegerFeasibleSolution tmpSolver.run();\n")
        return milp(*arguments, **options)

    monkeypatch.setattr("solver_core.planning.mixes.milp", talkative)
    with pytest.raises(SystemExit):
        main(["optimise", "paradox-2", "--runnable", "--fleet", "12", "--json"])
    assert json.loads(capfd.readouterr().out)["vehicles"] <= 12


@pytest.mark.parametrize(("back", "vehicles", "hours"), [(12, 12, 12), (3, 12, 7.5), (0, 12, 6), (24, 24, 18)])
def test_vehicles_come_back(back, vehicles, hours):
    lines = network({"out": (12, "A 30 B"), "back": (back, "B 30 A")}, [("A", "B", 100)])
    route = lines.with_tables(lines=lines.table("lines").assign(route="1"))
    assert operations(route).loc[0, ["vehicles", "vehicle_hours"]].tolist() == [vehicles, hours]
    plan = runnable_plan(route, RunnableLimits(fleet=6))
    assert (plan.vehicles, plan.headways) == (6, {"1": 10})
