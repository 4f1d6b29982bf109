from contextlib import suppress

import pytest
from pytest import approx

from explorer.planning.plan import charts as planning
from sample_networks import load
from solver_core import (
    InputError,
    PlanLimits,
    Planner,
    cost_by_fleet,
    one_more_vehicle,
    optimise,
    pareto_front,
    read_scenario,
    robustness,
    scan,
    solve,
    throughput,
)
from tests.builders import network, random_network
from tests.explorer.test_charts import check


def test_mandl(data):
    mandl = read_scenario(data / "mandl")
    plan = optimise(mandl, PlanLimits(min_frequency=2, max_frequency=30))
    assert (round(plan.before.total_cost), plan.fleet_before) == (314_692, approx(86.8))
    assert plan.total_cost <= 306_000 and plan.fleet <= 86.8 + 1e-9
    assert all(2 <= frequency <= 30 for frequency in plan.frequencies.values())


def test_without_crowding_the_square_root_rule_comes_out():
    plan = optimise(
        network({"L": (10, "A 30 B"), "M": (10, "C 30 D")}, [("A", "B", 100), ("C", "D", 900)], crowding_scale=0)
    )
    assert plan.frequencies == approx({"L": 5, "M": 15}, rel=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_keeps_every_promise(seed):
    base = random_network(seed)
    base = base.with_tables(lines=base.table("lines").assign(route=[*"aabcdef"]))
    planner = Planner(base, PlanLimits(min_frequency=2, max_frequency=20, locked=("b",), layover=0.1))
    planner.search(starts=2)
    plan, whole, today = planner.plan(), planner.rounded(), base.frequencies
    assert plan.total_cost == solve(base.with_frequencies(plan.frequencies)).total_cost <= plan.before.total_cost
    assert whole.within_limits and max(plan.fleet, whole.fleet) <= 1.1 * base.fleet + 1e-8
    for new in (plan.frequencies, whole.frequencies):
        assert new["L2"] == today["L2"] and new["L0"] * today["L1"] == approx(new["L1"] * today["L0"])
        assert all(2 <= new[line] <= 20 if today[line] else new[line] == 0 for line in today)
    headways = [60 / f for route, f in whole.after.scenario.route_frequencies.items() if f and route != "b"]
    assert headways == approx([round(headway) for headway in headways])


def test_a_stopped_search_keeps_its_best():
    def stop(share):
        if share > 0.01:
            raise KeyboardInterrupt

    planner = Planner(load("sioux-falls"))
    with suppress(KeyboardInterrupt):
        planner.search(progress=stop)
    assert not planner.finished and planner.plan().total_cost < 252_000


def test_with_every_route_locked_nothing_changes():
    base = load("example-1")
    assert optimise(base, PlanLimits(locked=tuple(base.frequencies))).frequencies == base.frequencies


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        ({"fleet": 1}, "too small"),
        ({"locked": ["L9"]}, "Unknown route"),
        ({"min_frequency": 9, "max_frequency": 3}, "above the most"),
        ({"fleet": float("nan")}, "finite"),
    ],
)
def test_limits_that_cannot_be_met_say_why(limits, words):
    with pytest.raises(InputError, match=words):
        optimise(load("paradox-2"), PlanLimits(**limits))


@pytest.mark.slow
def test_the_trade_offs_and_their_charts():
    base, limits = load("paradox-2"), PlanLimits(min_frequency=0.5)
    curve = cost_by_fleet(base, limits, [0.1, 6, 7.5, 9])
    assert list(curve.allowed) == [6, 7.5, 9] and curve.total_cost.is_monotonic_decreasing
    assert (curve.fleet <= curve.allowed + 1e-9).all()
    front = pareto_front(base, limits)
    assert list(front.iloc[0][["today", "throughput", "paradox_free"]]) == [True, approx(210), False]
    assert front.total_cost[1:].is_monotonic_increasing and front.throughput[1:].is_monotonic_increasing
    last = solve(base.with_frequencies(front.frequencies.iloc[-1]))
    assert (last.total_cost, throughput(last).riders) == approx(
        tuple(front.iloc[-1][["total_cost", "throughput"]]), rel=1e-5
    )
    plan = optimise(base, limits)
    checked = robustness(plan)
    assert list(checked.iloc[4][["theta", "demand_scale", "after"]]) == approx([0.1, 1, plan.total_cost])
    assert checked.before[0] == approx(solve(base.with_parameters(theta=0.05).with_demand_scale(0.8)).total_cost)
    found = scan(base)
    found.routes["saving"] = found.routes.route.map(one_more_vehicle(found.result, list(found.routes.route)))
    for chart in (
        planning.ranking(found),
        planning.ranking_map(found),
        planning.frequencies(planning.plan_table(plan, plan)),
        planning.robustness(checked),
        planning.fleet_curve(curve, base, 7.5, 17_599),
        planning.front(front, base),
    ):
        check(chart)


@pytest.mark.slow
def test_the_command_writes_the_plan_that_it_reports(command, tmp_path):
    found = command("optimise", "example-1", "--fleet", 15, "--min-frequency", 3, "--out", tmp_path, "--json").json
    assert (round(found["total_cost_before"], 2), found["fleet"]) == (12_576.93, approx(15))
    assert command("solve", tmp_path, "--json").json["total_cost"] == approx(found["total_cost"], rel=1e-12)
    assert read_scenario(tmp_path).frequencies == found["frequencies"]
    assert "Best found" in command("optimise", "example-1").out
