"""The cures of a paradox, and the best possible."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from sample_networks import load
from solver_core import best_fare, best_possible, solve, try_cures
from tests.builders import network, random_network
from tests.by_listing import Listing

PAPERS = load("paradox-2").with_frequencies({"L5": 0.6})


@pytest.mark.parametrize(
    ("scenario", "line", "costs", "best", "working"),
    [
        (load("braess"), "X", [35_253.10, 30_532.69, 30_527.95, 30_527.88, 30_600], 30_527.88, "charged"),
        (PAPERS, "L5", [17_500.00, 17_586.30, 17_499.88, 17_499.87, 17_500], 17_499.87, "informed"),
    ],
)
def test_each_paradox_has_its_own_cure_and_a_fare_cures_both(scenario, line, costs, best, working):
    cures = try_cures(scenario, line)
    assert cures.needed
    assert [cure.result.total_cost for cure in cures.tried.values()] == approx(costs, abs=0.005)
    assert {name for name, cure in cures.tried.items() if cure.works} == {working, "both", "fare", "closed"}
    found = best_possible(cures.as_it_is)
    assert found.total_cost == approx(best, abs=0.005) and found.gap <= 1e-6


def test_the_best_possible_is_reached_on_four_paths():
    found = best_possible(solve(load("example-1")))
    assert found.converged
    assert found.iterations < 100


def test_the_best_fare_leaves_some_riders_on_the_short_cut():
    result = best_fare(load("braess"), "X")
    fare = result.scenario.fares["X"]
    assert fare == approx(11.02, abs=0.005) and result.revenue / fare == approx(57.7, abs=0.05)


def test_a_line_that_helps_needs_no_cure():
    assert not try_cures(load("paradox-2").with_frequencies({"L5": 4}), "L5").needed


def test_a_line_that_riders_cannot_do_without_is_not_judged_against_its_closure():
    cures = try_cures(network({"only": (6, "A 10 B")}, [("A", "B", 100)]), "only")
    assert not cures.needed and cures.fare == 0
    assert not any(cures.tried[name].works for name in ("informed", "charged", "both", "fare"))


def test_sioux_falls():
    scenario = load("sioux-falls")
    assert solve(scenario.with_parameters(crowding_charge=1)).total_cost == approx(249_400.13, abs=0.01)
    found = best_possible(solve(scenario))
    assert found.converged and found.total_cost == approx(234_702, rel=1e-4)
    assert found.price_of_anarchy == approx(252_096.77 / 234_702, rel=1e-4)


def test_a_search_that_is_cut_short_says_so():
    found = best_possible(solve(load("sioux-falls")), max_iterations=3)
    assert not found.converged and [warning.kind for warning in found.warnings] == ["not_converged"]
    assert found.total_cost < found.equilibrium.total_cost


def test_an_empty_network_has_nothing_to_gain():
    found = best_possible(solve(load("braess").with_demand_scale(0)))
    assert (found.total_cost, found.price_of_anarchy, found.converged) == (0, 1, True)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_possible_is_what_a_general_optimiser_finds_over_listed_paths(seed):
    scenario = random_network(seed, stops=4, lines=4)
    listed = Listing(scenario)
    paths = [(pair, path) for pair in listed.demand for path in listed.paths(*pair)]
    pairs = list(dict.fromkeys(pair for pair, _ in paths))
    of_pair = np.array([[pair == own for own, _ in paths] for pair in pairs], dtype=float)

    def minutes(shares):
        flow = dict.fromkeys(listed.free, 0.0)
        for (pair, path), share in zip(paths, shares, strict=True):
            for section in path:
                flow[section] += listed.demand[pair] * share
        by_section = listed.minutes(flow)
        return sum(flow[section] * by_section[section] for section in flow)

    even = of_pair.T @ (1 / of_pair.sum(axis=1))
    all_travel = {"type": "eq", "fun": lambda shares: of_pair @ shares - 1}
    scale = minutes(even)
    least = minimize(
        lambda shares: minutes(shares) / scale, even, bounds=[(0, 1)] * len(paths), constraints=all_travel, tol=1e-12
    )
    expected = scenario.parameters.value_of_time * scale * least.fun
    assert best_possible(solve(scenario), gap=1e-7).total_cost == approx(expected, rel=1e-5)
