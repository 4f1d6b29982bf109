"""Published figures, and the reference values of docs/reference/model.md."""

import numpy as np
import pytest
from pytest import approx

from sample_networks import NAMES, load
from solver_core import SolverOptions, read_scenario, solve
from tests.builders import TIGHT, network


def named(table):
    return table.sort_values("name")


def test_the_papers_table_2():
    result = solve(load("example-1"))
    sections = named(result.sections)
    assert list(sections.flow) == approx([105.21, 93.03, 101.76, 10.59, 91.17, 103.62], abs=0.01)
    assert list(sections.crowding_minutes) == approx([10.52, 17.28, 16.67, 9.84, 12.56, 11.48], abs=0.01)
    assert list(sections.cost) == approx([41.76, 27.39, 17.50, 12.07, 24.41, 14.49], abs=0.01)
    assert list(sections.wait_minutes) == approx([6, 7.5, 3.33, 4.29, 3.75, 5], abs=0.005)
    assert list(named(result.approach_probabilities("B")).probability) == approx(
        [0.35, 0.31, 0.34, 0.10, 0.90, 1], abs=0.005
    )


def test_the_papers_table_3():
    paths = solve(load("example-1")).paths("A", "B")
    assert list(paths.names) == [("S1",), ("S2", "S6"), ("S3", "S5"), ("S3", "S4", "S6")]
    assert list(paths.flow) == approx([105.21, 93.03, 91.17, 10.59], abs=0.01)
    assert list(paths.cost) == approx([41.76, 41.885, 41.9, 44.055], abs=0.01)


def test_example_1_to_the_last_digit():
    result = solve(load("example-1"), TIGHT)
    sections = named(result.sections)
    assert list(sections.flow.round(3))[:5] == [105.208, 93.035, 101.757, 10.587, 91.170]
    assert round(sections.flow.iloc[5], 4) == 103.6215  # on the edge between 103.621 and 103.622
    assert list(named(solve(load("example-1")).sections).flow.round(3))[5] == 103.621
    assert list(sections.crowding_minutes.round(3)) == [10.521, 17.283, 16.667, 9.844, 12.557, 11.484]
    assert list(sections.cost.round(3)) == [41.760, 27.391, 17.500, 12.065, 24.404, 14.492]
    assert round(result.total_cost, 2) == 12_576.93
    assert round(solve(load("example-1").with_parameters(theta=0.1)).total_cost, 2) == 12_667.34


def test_example_1_when_s1_counts_other_riders_too():
    base = load("example-1")
    result = solve(base.with_tables(sections=base.table("sections").drop(columns="competing_flow_weight")), TIGHT)
    assert list(named(result.sections).flow.round(2)) == [44.72, 72.29, 182.99, 14.05, 168.93, 86.35]


@pytest.mark.parametrize("theta", [0.01, 0.1, 0.5, 2, 20])
def test_the_direct_path_of_example_1_always_leads(theta):
    assert solve(load("example-1").with_parameters(theta=theta)).paths("A", "B").names[0] == ("S1",)


@pytest.mark.parametrize(
    ("theta", "costs"),
    [
        (0.1, [17_500.00, 17_631.23, 17_599.06, 17_158.84, 16_394.24]),
        (0.5, [17_500.00, 17_500.83, 17_455.96, 17_223.40, 16_797.34]),
    ],
)
def test_paradox_2(theta, costs):
    base = load("paradox-2").with_parameters(theta=theta)
    assert [round(solve(base.with_frequencies({"L5": f}), TIGHT).total_cost, 2) for f in (0, 0.5, 1, 2, 4)] == costs


def test_paradox_2_with_whole_headway_waits():
    assert solve(load("paradox-2").with_frequencies({"L5": 0}).with_parameters(wait_factor=1)).total_cost == approx(
        20_125
    )


def test_sioux_falls():
    result = solve(load("sioux-falls"))
    assert (len(result.sections), round(result.total_cost, 2)) == (124, 252_096.77)


@pytest.mark.parametrize(("method", "steps"), [("c-sram", 71), ("c-msa", 767), ("f-sram", 40), ("f-msa", 577)])
def test_steps_on_sioux_falls(method, steps):
    result = solve(load("sioux-falls"), SolverOptions(method, stop_on="step"))
    assert result.converged
    assert result.iterations == steps + 1  # the first loading is no step


def test_mandl(data):
    mandl = read_scenario(data / "mandl")
    assert round(solve(mandl, TIGHT).total_cost, 2) == 314_691.95
    plain = solve(mandl.with_parameters(theta=50, wait_factor=0, crowding_scale=0))
    assert round(plain.minutes_per_trip - 5, 8) == 10.19203597


def test_spiess_and_florians_four_lines():
    lines = {"1": (10, "A 25 B"), "2": (10, "A 7 X 6 Y"), "3": (4, "X 4 Y 4 B"), "4": (20, "Y 10 B")}
    scenario = network(lines, [("A", "B", 1)], theta=100, wait_factor=1, boarding_penalty=0, crowding_scale=0)
    assert solve(scenario).total_cost == approx(30.5)


@pytest.mark.parametrize("name", NAMES[:3])
@pytest.mark.slow
def test_auto_converges_over_the_whole_range(name):
    for theta in np.geomspace(0.01, 20, 9):
        for scale in (0.1, 0.5, 1, 2, 3):
            result = solve(load(name).with_parameters(theta=theta).with_demand_scale(scale))
            assert result.converged and result.residual <= 1e-4, (theta, scale)


def test_winnipeg(data):
    result = solve(read_scenario(data / "winnipeg"))
    assert (round(result.total_cost, 1), round(result.boardings_per_trip, 3), result.unserved) == (
        3_712_915.2,
        1.686,
        0,
    )
    assert result.converged and result.iterations <= 25
    assert result.sections["mode"].value_counts().to_dict() == {"ride": 43_281, "walk": 795}
