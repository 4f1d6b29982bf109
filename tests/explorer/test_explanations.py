"""Each explanation in the lessons and the teacher's guide, against the experiment that would refute it."""

import numpy as np
import pytest
from pytest import approx

from explorer.teaching.lessons.braess import SHORT_CUT, harm, harmful_demand
from explorer.teaching.lessons.catalogue import LESSONS
from explorer.teaching.lessons.cures import CHARGING, CURE, FARE, INFORMING, OTHER_CURE
from explorer.teaching.lessons.paper import DETOUR, load_on
from explorer.teaching.paradoxes import causes
from sample_networks import load
from solver_core import (
    FINE,
    SetVehicleSize,
    SolverOptions,
    best_possible,
    experiments,
    find_paradoxes,
    solve,
    throughput,
)


def at(scenario, **frequencies):
    return solve(scenario.with_frequencies(frequencies), FINE)


def carried(scenario, **frequencies):
    return throughput(at(scenario, **frequencies)).riders


def test_each_minute_divides_a_paths_riders_by_e_to_the_theta():
    for theta in (0.01, 1):
        paths = LESSONS["lesson-theta"].steps[theta].result.paths("A", "B")
        minutes = paths.ride_minutes + paths.wait_minutes + paths.crowding_minutes
        assert list(paths.flow[0] / paths.flow) == approx(list(np.exp(theta * (minutes - minutes[0]))), rel=1e-4)
        assert paths.stops[minutes.idxmax()] == DETOUR


def test_it_is_crowding_that_keeps_three_paths_busy():
    trials = experiments(load("example-1").with_parameters(theta=1))
    busy = {name: (at(trial).paths("A", "B").share > 0.05).sum() for name, trial in trials.items()}
    assert busy == {"as_it_is": 3, "informed": 3, "uncrowded": 1}


@pytest.mark.slow
def test_the_new_line_hurts_because_riders_misjudge():
    trials = experiments(load("paradox-2"))
    found = {
        name: find_paradoxes(trial, "L5", 0, 4, measures=["total_cost"]).paradoxes for name, trial in trials.items()
    }
    assert found["uncrowded"] and not found["informed"]
    paths = at(trials["as_it_is"], L5=0.6).paths("1", "4")
    assert paths.stops[paths.cost.idxmax()] == ("1", "2", "3", "4")
    assert "Sheffi and Daganzo" in LESSONS["lesson-cost"].explanation


def test_a_rider_on_the_short_cut_takes_two_places_in_the_bottlenecks():
    for frequency in (1, 3, 4):
        step = LESSONS["lesson-capacity"].steps[frequency]
        network = step.result.scenario.network
        assert step.value + step.loads[network.line_start[network.line_number("L5")]] == approx(120 + 120)


@pytest.mark.parametrize("experiment", ["as_it_is", "informed", "uncrowded", "charged"])
def test_only_larger_bottlenecks_or_a_rare_short_cut_cure_the_loss_of_capacity(experiment):
    sample = load("paradox-2")
    scenario = {**experiments(sample), "charged": sample.with_parameters(crowding_charge=1)}[experiment]
    assert carried(scenario, L5=4) < carried(scenario, L5=0) < carried(scenario, L5=1)
    wide = scenario.with_frequencies({"L1": 4, "L6": 4, "L4": 8})
    assert carried(wide, L5=4) > carried(wide, L5=0)


@pytest.mark.parametrize("theta", [0.01, 0.1, 0.5, 2, 20])
def test_throughput_falls_below_180_at_2_for_every_theta(theta):
    scenario = load("paradox-2").with_parameters(theta=theta)
    assert carried(scenario, L5=1.95) > 180 > carried(scenario, L5=2.05)


def test_in_braess_everyone_is_later_and_nobody_gains_by_going_back():
    steps = LESSONS["lesson-braess"].steps
    before, after = (steps[frequency].result.paths("A", "D") for frequency in (0, 12))
    assert after.cost.min() > before.cost.max() and after.stops[after.cost.idxmin()] == SHORT_CUT


def test_larger_vehicles_cure_braess():
    roomy = load("braess")
    for line in ("AB", "CD"):
        roomy = SetVehicleSize(100, line=line).applied(roomy)
    assert at(roomy).total_cost < at(roomy, X=0).total_cost


def test_the_short_cut_hurts_only_at_middling_demand():
    low, high = harmful_demand()
    assert 0.6 * 600 < low < 0.7 * 600 and harm(low - 5) < 0 < harm(low + 5)
    assert harm(high - 5) > 0.1 > harm(high + 5)
    few, many = (at(load("braess").with_demand_scale(trips / 600)) for trips in (low - 5, high + 5))
    assert not few.overloaded
    assert next(path.share for path in many.paths("A", "D").itertuples() if path.stops == SHORT_CUT) < 0.05


def test_information_worsens_braess_by_drawing_riders_to_a_short_cut_that_is_quicker_for_each():
    informed = list(CURE.runs[INFORMING].values())
    assert (np.diff([step.value for step in informed]) > 0).all()
    assert (np.diff([load_on(step, "X") for step in informed]) > 0).all()
    for step in (informed[0], informed[-1]):
        paths = step.result.paths("A", "D")
        assert paths.stops[paths.cost.idxmin()] == SHORT_CUT


def test_the_charge_cures_braess_and_what_is_paid_is_no_part_of_total_cost():
    charged = CURE.runs[CHARGING][100].result
    paths = charged.paths("A", "D")
    assert CURE.answer == CHARGING
    assert charged.total_cost < CURE.closed.total_cost == approx(30_600)
    assert charged.revenue > 0
    assert charged.total_cost == approx(paths.flow @ (paths.ride_minutes + paths.wait_minutes + paths.crowding_minutes))


def test_the_best_fare_reaches_the_best_possible_and_too_high_is_wrong_too():
    best = FARE.step_at(FARE.decisive)
    dearest = FARE.steps[FARE.end]
    assert FARE.answer == "One that leaves some riders on X"
    assert best.value == approx(best_possible(best.result).total_cost, abs=0.05)
    assert all(best.value <= step.value for step in FARE.steps.values())
    assert load_on(dearest, "X") < 0.01
    assert dearest.value == approx(FARE.closed.total_cost, abs=0.05)
    assert dearest.value > best.value + 70


def test_on_the_papers_paradox_information_works_and_the_charge_leaves_riders_on_a_worse_path():
    assert OTHER_CURE.answer == INFORMING
    assert load_on(OTHER_CURE.runs[INFORMING][100], "L5") < 0.01
    assert all(step.value > OTHER_CURE.closed.total_cost + 50 for step in OTHER_CURE.runs[CHARGING].values())
    paths = OTHER_CURE.runs[CHARGING][100].result.paths("1", "4")
    worst = (paths.cost + paths.paid).idxmax()
    assert paths.stops[worst] == ("1", "2", "3", "4")
    assert paths.flow[worst] > 5


def test_a_fare_or_frequent_service_cures_the_papers_paradox_and_at_one_an_hour_so_does_removing_either_cause():
    sample = load("paradox-2")
    assert at(sample.with_fares({"L5": 30}), L5=0.6).total_cost < 17_500
    assert at(sample, L5=2).total_cost < 17_500
    harms = {name: at(trial).total_cost > at(trial, L5=0).total_cost for name, trial in experiments(sample).items()}
    assert harms == {"as_it_is": True, "informed": False, "uncrowded": False}


def test_full_steps_swing_shrinking_ones_crawl_and_regulated_ones_settle():
    full, shrinking, regulated = LESSONS["lesson-balance"].runs.values()
    assert full[30].loads == approx(full[28].loads, abs=0.1) and abs(full[30].loads - full[29].loads).max() > 200
    assert full[30].result.convergence.step_size.iloc[-1] == approx(1)
    assert shrinking[20].value / 2 < shrinking[30].value < shrinking[20].value
    assert regulated[30].value < regulated[20].value / 10 < shrinking[30].value


def test_regulated_steps_need_both_the_hard_brake_and_the_gentle_one():
    def gap(**steps):
        return solve(load("example-1"), SolverOptions("f-sram", max_iterations=30, **steps)).residual

    assert min(gap(eta=0.05), gap(gamma=1.8)) > 10 * gap()


@pytest.mark.parametrize(
    ("name", "line", "top", "rising", "known_as"),
    [("paradox-2", "L5", 4, "uncrowded", "Sheffi and Daganzo's"), ("braess", "X", 24, "informed", "Braess's")],
)
def test_the_three_curves_show_which_experiment_the_paradox_survives(name, line, top, rising, known_as):
    found = causes.trials(load(name), line, top, lambda _: None)
    largest = found.table[found.table.frequency == next(iter(found.study.causes.values())).frequency]
    assert set(largest.experiment[largest.change > 1]) == {"as_it_is", rising}
    assert known_as in causes.curves(found, load(name)).sentence
