import numpy as np
import pytest
from pytest import approx

from explorer.common.words import advice
from sample_networks import load
from solver_core import (
    Comparison,
    InputError,
    SolverOptions,
    find_paradoxes,
    iterations_by_demand,
    iterations_by_steps,
    paradox_map,
    solve,
    sweep_demand,
    sweep_theta,
)
from solver_core.analysis import probe
from tests.builders import TIGHT, network, random_network

COST = ["total_cost"]
# A feeder lets suburban riders save a few minutes by squeezing onto a trunk line that many others need.
FEEDER = network(
    {"direct": (12, "Suburb 45 Centre"), "trunk": (8, "Hub 10 Centre"), "feeder": (4, "Suburb 6 Hub")},
    [("Suburb", "Centre", 200), ("Hub", "Centre", 400)],
    crowding_exponent=2,
    theta=1,
)


def regions(study):
    return {(each.measure, each.kind): (each.low, each.high) for each in study.paradoxes}


def cost(scenario, line, frequency):
    return solve(scenario.with_frequencies({line: frequency}), TIGHT).total_cost


@pytest.mark.parametrize("points", [8, 14, 41])
def test_region_ends_do_not_depend_on_the_grid(points):
    study = find_paradoxes(load("paradox-2"), "L5", 0, 4, points=points)
    found = regions(study)
    assert len(study.paradoxes) == 4 and not study.jumps
    assert found["total_cost", "added"][1] == approx(1.2566, abs=0.005)
    assert found["total_cost", "improved"][1] == approx(0.6741, abs=0.005)
    assert found["throughput", "added"] == approx((2, 4), abs=0.005)
    assert found["throughput", "improved"] == approx((1, 4), abs=0.005)
    assert advice(study, "L5") == (
        "Avoid running L5 below 1.26 vehicles an hour: it worsens total cost. "
        "Avoid running L5 above 2 vehicles an hour: it worsens throughput."
    )


def test_the_peak_cost():
    assert round(cost(load("paradox-2"), "L5", 0.6741), 2) == 17_663.15


def test_a_paradox_on_another_network_holds_in_direct_solves():
    found = regions(find_paradoxes(FEEDER, "feeder", 0, 12, measures=COST))
    without, (low, high) = cost(FEEDER, "feeder", 0), found["total_cost", "added"]
    assert cost(FEEDER, "feeder", low - 0.005) < without * (1 + 1e-6) < cost(FEEDER, "feeder", low + 0.005)
    assert high == 12 and cost(FEEDER, "feeder", 12) > 1.1 * without
    assert (np.diff([cost(FEEDER, "feeder", f) for f in np.linspace(*found["total_cost", "improved"], 9)]) > 0).all()


def test_a_jump_is_not_an_improved_region():
    # Past 3 an hour, X is nearer to B than A is, and riders at A start to consider going by it.
    lines = {"direct": (6, "A 20 B"), "link": (6, "A 2 X"), "L": (1, "X 15 B")}
    scenario = network(lines, [("A", "B", 100), ("X", "B", 100)], theta=0.05, crowding_scale=0)
    study = find_paradoxes(scenario, "L", 1, 6, points=8, measures=COST)
    (jump,) = study.jumps
    assert (jump.low, jump.high) == approx((3, 3), abs=0.005)
    assert jump.size == approx(cost(scenario, "L", 3.0001) - cost(scenario, "L", 2.9999), rel=0.01) and jump.size > 0
    assert not study.paradoxes


def test_serving_more_trips_is_not_an_added_paradox():
    study = find_paradoxes(network({"L": (2, "A 5 B"), "M": (2, "B 5 C")}, [("A", "B", 9), ("B", "C", 9)]), "L", 0, 4)
    assert study.points.total_cost.iloc[-1] > study.without["total_cost"]
    assert not study.paradoxes and not study.comparable and "not comparable" in study.warnings[0]
    assert advice(study, "L") == "No paradox in total cost or throughput was found for L from 0 to 4 vehicles an hour."


def test_unconverged_points_are_no_paradox(monkeypatch):
    monkeypatch.setattr(probe, "fine_enough", lambda _: SolverOptions(max_iterations=1))
    study = find_paradoxes(load("paradox-2"), "L5", 0.5, 4)
    assert not study.converged and not study.paradoxes and not study.points.converged.any()


@pytest.mark.parametrize(
    ("kind", "costs", "capacities"), [("added", [1, 1, 0, 0], [0, 0, 0, 1]), ("improved", [1, 0, 0, 0], [0, 0, 1, 1])]
)
def test_the_map(kind, costs, capacities):
    table = paradox_map(load("paradox-2"), "L5", [0.5, 0.9, 1.5, 3], [0.5, 0.1], kind=kind).query("theta == 0.1")
    assert (list(table.total_cost_paradox), list(table.throughput_paradox)) == (costs, capacities)
    assert round(table.total_cost.iloc[0], 2) == 17_631.23


def test_sweeps_over_theta_and_demand_report_rising_progress():
    shares = []
    assert list(sweep_theta(load("example-1"), [0.1, 0.5], progress=shares.append).total_cost.round(2)) == [
        12_667.34,
        12_576.93,
    ]
    assert shares == sorted(shares) and 0.5 < shares[-1] <= 1
    assert list(sweep_demand(load("example-1"), [0, 1]).total_cost.round(2)) == [0, 12_576.93]


@pytest.mark.parametrize(
    ("line", "low", "high", "words"),
    [("L9", 0, 4, "Unknown line"), ("L5", 4, 0, "must rise"), ("L5", -1, 4, "0 or more")],
)
def test_a_bad_range_is_named(line, low, high, words):
    with pytest.raises(InputError, match=words):
        find_paradoxes(load("paradox-2"), line, low, high)


@pytest.mark.parametrize("seed", range(6))
def test_the_parts_of_a_change_add_up(seed):
    before, after = solve(random_network(seed)), solve(random_network(seed).with_frequencies({"L1": 20}))
    assert Comparison(before, after).cost_parts.change.sum() == approx(after.total_cost - before.total_cost, abs=1e-9)


def test_a_route_that_vanishes_is_shown_as_lost():
    paths = Comparison(solve(load("paradox-2")), solve(load("paradox-2").with_frequencies({"L5": 0}))).paths("1", "4")
    assert list(paths.after) == approx([150, 150, 0]) and paths.change.sum() == approx(0, abs=1e-9)


def test_convergence_studies_mark_the_cap():
    options = SolverOptions("c-sram", max_iterations=100, stop_on="step")
    table = iterations_by_steps(load("sioux-falls"), options, [3], [0.3, 1])
    assert (list(table.iterations), list(table.converged)) == ([72, 100], [True, False])
    assert iterations_by_demand(load("sioux-falls"), [options], [0.2, 1]).iterations.tolist() == [6, 72]
