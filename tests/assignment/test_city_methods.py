"""`auto` on a large network."""

import numpy as np
import pytest
from pytest import approx

import sample_networks
from solver_core import SolverOptions, solve
from solver_core.assignment.methods.mixer import Mixer
from tests.builders import TIGHT


@pytest.fixture(scope="module")
def city():
    return sample_networks.generate_city(destinations=12)


def assert_equilibrium(result):
    """Checked by one plain loading, with no shortcut."""
    scenario, guess = result.scenario, result.point.guess
    flow = result.loading.flows(guess, scenario.parameters.theta, scenario.demand.trips[result.loading.pairs])
    assert result.converged and np.array_equal(flow, result.point.flow)
    assert np.linalg.norm(result.crowding.minutes(flow) - guess) == approx(result.residual) and result.residual <= 1e-4


def test_mixing_loads_finds_the_equilibrium_of_the_papers_method(city):
    mixed, averaged = solve(city), solve(city, SolverOptions("c-sram"))
    assert_equilibrium(mixed)
    assert mixed.point.flow == approx(averaged.point.flow, abs=0.01)


def test_a_city_whose_own_flow_weighs_more_has_its_minutes_mixed(city):
    result = solve(city.with_parameters(own_flow_weight=3))
    assert_equilibrium(result)


def test_a_warm_start_on_a_city_gives_the_same_answer_whatever_changed(city):
    start, line = solve(city), city.network.line_ids[0]
    for changed in (
        city.with_frequencies({line: 0}),
        city.with_parameters(theta=0.1, crowding_exponent=2),
        city.with_parameters(crowding_scale=0),
        city.with_parameters(competing_flow_weight=0.5),
        city.with_demand_scale(0.2),
    ):
        warm = solve(changed, start=start)
        assert_equilibrium(warm)
        assert warm.total_cost == approx(solve(changed).total_cost, rel=1e-7)
        assert solve(city, start=warm).total_cost == approx(start.total_cost, rel=1e-7)
    assert solve(city, start=start).iterations < start.iterations / 2


@pytest.mark.parametrize("theta", [2, 20, 200])
@pytest.mark.one_case_in(3)
def test_a_large_theta(city, theta):
    assert_equilibrium(solve(city.with_parameters(theta=theta)))


def test_a_mixer_solves_a_linear_map_in_as_many_steps_as_it_has_dimensions():
    random = np.random.default_rng(0)
    matrix, right, value = random.normal(size=(4, 4)), random.normal(size=4), np.zeros(4)
    mixer = Mixer(np.full(4, -np.inf), random.uniform(1, 2, 4), 0.5, 4)
    for _ in range(5):
        value = mixer.following(value, right - matrix @ value)
    assert matrix @ value == approx(right, abs=1e-6)


@pytest.mark.slow
def test_newtons_method_takes_over_on_a_steeply_crowded_city(city):
    assert_equilibrium(solve(city.with_parameters(theta=5, crowding_exponent=4).with_demand_scale(2)))


def test_a_small_network_takes_fewer_loadings_along_a_sweep_than_from_cold():
    scenario, result, warm, cold = sample_networks.load("paradox-2"), None, 0, 0
    for frequency in np.linspace(0.1, 4, 40):
        changed = scenario.with_frequencies({"L5": frequency})
        result = solve(changed, TIGHT, start=result)
        warm, cold = warm + result.iterations, cold + solve(changed, TIGHT).iterations
    assert warm < 0.6 * cold
