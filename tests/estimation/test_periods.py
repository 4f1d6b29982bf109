"""Estimating several periods, and going on with a search that was stopped."""

import threading

import pytest
from pytest import approx

from sample_networks import load
from solver_core import DemandEstimator, TripTargets, counts_of, estimate_demand, solve
from solver_core.estimation.demand.periods import estimate_periods
from solver_core.threads import side_by_side


@pytest.fixture(scope="module")
def periods():
    falls = load("sioux-falls").with_parameters(choice_set="sensible")
    scales = {"Early": 0.3, "Peak": 1}
    return {name: falls.with_counts(counts_of(solve(falls.with_demand_scale(by)))) for name, by in scales.items()}


def test_each_period_gets_its_own_estimate_and_the_busiest_is_tested(periods):
    reports = []
    found = dict(estimate_periods(periods, from_scratch=True, progress=lambda *report: reports.append(report)))
    alone = estimate_demand(periods["Early"], from_scratch=True)
    assert found["Early"].scenario.table("demand").equals(alone.scenario.table("demand"))
    assert found["Peak"].held_out and not found["Early"].held_out
    assert "left to the busiest period, Peak" in " ".join(found["Early"].sentences)
    assert {name for name, share in reports if share < 0.5} == {"Early"}
    assert {name for name, share in reports if share > 0.5} == {"Peak"}


@pytest.mark.slow
def test_targets_by_period_and_a_test_in_each(periods):
    targets = {"Early": TripTargets(total_trips=1500)}
    found = dict(estimate_periods(periods, targets, from_scratch=True, hold_out_in_each=True))
    assert [each.targets.total_trips for each in found.values()] == [1500, None]
    assert all(each.held_out for each in found.values())


@pytest.mark.slow
@pytest.mark.parametrize("stop_at", [0.1, 0.8])
def test_a_stopped_search_goes_on_to_the_same_estimate(periods, stop_at):
    def stop(share):
        if share > stop_at:
            raise KeyboardInterrupt

    estimator = DemandEstimator(periods["Peak"], from_scratch=True)
    with pytest.raises(KeyboardInterrupt):
        estimator.search(stop)
    assert not estimator.estimate().held_out
    estimator.search()
    resumed, whole = estimator.estimate(), estimate_demand(periods["Peak"], from_scratch=True)
    assert resumed.validation.result.demand == approx(whole.validation.result.demand, rel=1e-3)
    assert resumed.held_out["boardings"].rmse_percent == approx(whole.held_out["boardings"].rmse_percent, rel=0.02)


def test_jobs_side_by_side_come_in_order_and_end_when_stopped():
    second_began = threading.Event()
    ended = []

    def first(report):
        assert second_began.wait(30)  # so the two are under way together
        return "first"

    def endless(report):
        second_began.set()
        try:
            while True:
                report(0.5)
        finally:
            ended.append(True)

    outcomes = side_by_side([first, endless], at_once=2)
    assert next(outcomes) == "first"
    outcomes.close()
    assert ended
