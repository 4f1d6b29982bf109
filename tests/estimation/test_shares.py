"""The rounded shares and the gathered equilibrium that make a large estimate quick."""

import numpy as np
import pytest
from pytest import approx

from sample_networks import load
from solver_core import counts_of, estimate_demand, solve
from solver_core.estimation.demand import gathering, pairs, shares
from tests.builders import random_network


def rounded_and_trips(result):
    found = shares.Shares(result.loading, result.point.guess, result.scenario.parameters.theta)
    return found, result.scenario.demand.trips[result.loading.pairs]


@pytest.mark.parametrize("seed", range(4))
def test_on_a_small_network_they_give_the_exact_flows_and_minutes(seed):
    result = solve(random_network(seed))
    found, trips = rounded_and_trips(result)
    assert found.flows(trips) == approx(result.point.flow, abs=1e-4 * trips.sum())
    exact = result.loading.expected(result.point.guess, result.scenario.parameters.theta, result.point.minutes[None])
    assert found.along(result.point.minutes) == approx(np.nan_to_num(exact[0]), rel=1e-3)


def test_the_coarsest_lose_no_rider_and_the_two_passes_agree(monkeypatch):
    monkeypatch.setattr(shares, "PARTS_TIMES_CHOICES", 1)
    result = solve(load("sioux-falls"))
    found, trips = rounded_and_trips(result)
    sections, flow = result.loading.sections, found.flows(trips)
    assert flow != approx(result.point.flow, rel=0.01)

    def staying(flow):
        return np.bincount(sections.head, flow, 24) - np.bincount(sections.tail, flow, 24)

    assert staying(flow) == approx(staying(result.point.flow), abs=1e-6)
    assert found.along(sections.free_minutes) @ trips == approx(sections.free_minutes @ flow)


def test_gathered_trips_add_up_and_those_that_go_nowhere_are_dropped():
    origin, destination, trips = np.array([2, 0, 2, 0]), np.array([0, 1, 1, 2]), np.array([1.0, 2.0, 4.0, 8.0])
    found = gathering.gathered(origin, destination, trips, centre_of=np.array([0, 0, 2]))
    assert [list(part) for part in found] == [[2, 0], [0, 2], [5, 8]]


def test_the_shortcuts_of_the_largest_networks_keep_the_fit(monkeypatch):
    falls = load("sioux-falls").with_parameters(choice_set="sensible")
    counted = falls.with_counts(counts_of(solve(falls)))
    monkeypatch.setattr(gathering, "LIVE_WORK", 1)
    monkeypatch.setattr(gathering, "FEWEST_DESTINATIONS", 20)
    plain = estimate_demand(counted, from_scratch=True)

    monkeypatch.setattr(pairs, "MANY_PAIRS", 0)
    monkeypatch.setattr(shares, "PARTS_TIMES_CHOICES", 1)
    quick = estimate_demand(counted, from_scratch=True)
    assert quick.unbounded["boardings"].rmse_percent < plain.unbounded["boardings"].rmse_percent + 1
    assert quick.validation.result.demand == approx(plain.validation.result.demand, rel=0.02)
