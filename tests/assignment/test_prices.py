"""Fares and the crowding charge: they move riders, and are revenue and no cost."""

import numpy as np
import pytest
from pytest import approx

import solver_core as core
from sample_networks import load
from solver_core import METHODS, InputError, SetFare, SolverOptions, solve
from solver_core.analysis.marginal import marginal_costs
from solver_core.assignment.solve import solve_with_same_choices
from solver_core.files.scenarios import scenario_files
from solver_core.files.writing import zip_bytes
from tests.builders import TIGHT, assert_same, network, random_network, with_runs
from tests.by_listing import Listing, by_section


def priced(seed):
    scenario = random_network(seed).with_parameters(crowding_charge=[1, 0.4, 0][seed % 3])
    fares = np.random.default_rng(seed).uniform(0, 3, len(scenario.frequency))
    return scenario.with_fares(dict(zip(scenario.frequencies, fares, strict=True)))


def test_a_fare_on_the_short_cut():
    result = solve(load("braess").with_fares({"X": 5}), TIGHT)
    assert (result.total_cost, result.revenue) == approx((31_658.62, 1_430.69), abs=0.005)
    assert result.convergence.total_cost.iloc[-1] == approx(result.total_cost)
    assert (result.od.trips * result.od.paid).sum() == approx(result.revenue)
    assert solve(load("braess").with_fares({"X": 20}), TIGHT).revenue < 0.01


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_the_same_equilibrium(method):
    scenario = load("paradox-2").with_fares({"L5": 1, "L1": 2}).with_parameters(crowding_charge=0.5)
    rough = solve(scenario, SolverOptions(method, tolerance=1e-2))
    assert rough.converged and rough.total_cost == approx(solve(scenario, TIGHT).total_cost, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_riders_choose_by_minutes_fares_and_charges_as_a_listing_of_paths_has_it(seed):
    scenario = priced(seed)
    result = solve(scenario, TIGHT)
    listed = Listing(scenario)
    flow = by_section(result, "flow")
    minutes = listed.minutes(flow)
    value_of_time = scenario.parameters.value_of_time

    def harm(section, step=1e-3):
        more = listed.minutes({**flow, section: flow[section] + step})
        fewer = listed.minutes({**flow, section: flow[section] - step})
        return sum(flow[other] * (more[other] - fewer[other]) for other in flow) / (2 * step)

    paid = dict.fromkeys(flow, 0.0)
    for section, rides in listed.rides.items():
        fare = np.average([scenario.fares[ride[1]] for ride in rides], weights=[listed.f(ride) for ride in rides])
        paid[section] = fare + value_of_time * scenario.parameters.crowding_charge * harm(section)

    assert result.converged and by_section(result, "paid") == approx(paid, abs=1e-6)
    compared = {section: minutes[section] + paid[section] / value_of_time for section in flow}
    assert listed.flows(compared) == approx(flow, abs=1e-4)
    assert result.total_cost == approx(value_of_time * sum(flow[section] * minutes[section] for section in flow))
    assert result.revenue == approx(sum(flow[section] * paid[section] for section in flow))


@pytest.mark.parametrize("seed", range(6))
def test_marginal_costs_allow_for_prices(seed):
    scenario = priced(seed)
    result = solve(scenario, TIGHT)
    slopes, converged = marginal_costs(result, 1e-10)

    def cost_at(line, frequency):
        return solve_with_same_choices(result, scenario.with_frequencies({line: frequency}), TIGHT).total_cost

    running = {line: frequency for line, frequency in scenario.frequencies.items() if frequency}
    differences = [(cost_at(line, now + 1e-4) - cost_at(line, now - 1e-4)) / 2e-4 for line, now in running.items()]
    assert converged and slopes[scenario.frequency > 0] == approx(differences, rel=1e-4, abs=1e-3)


def test_a_citys_solve_takes_fares_from_a_warm_start_or_a_cold_one():
    city = load("city")
    line = city.network.line_ids[city.frequency.argmax()]
    free = solve(city)
    cold = solve(city.with_fares({line: 4}))
    warm = solve(city.with_fares({line: 4}), start=free)
    boardings = [
        result.segments.query("line_id == @line", local_dict={"line": line}).boardings.sum() for result in (free, cold)
    ]
    assert boardings[1] < boardings[0] and cold.revenue == approx(4 * boardings[1])
    assert warm.converged and warm.total_cost == approx(cold.total_cost, rel=1e-7)


def test_a_rider_who_stays_seated_pays_no_second_fare():
    lines = network({"A": (4, "P 5 Q 5 S"), "B": (4, "S 5 T 5 U")}, [("P", "U", 100)], choice_set="sensible")
    scenario = with_runs(lines, [("A", 1, 0), ("B", 1, 2)]).with_fares({"A": 2, "B": 3})
    assert solve(scenario).revenue == approx(200)


def test_fares_are_saved_and_outlast_other_changes():
    scenario = SetFare(2.5, route="X").applied(load("braess")).with_parameters(crowding_charge=0.5)
    assert_same(core.read_scenario(core.scenario_zip(scenario)), scenario)
    assert core.ChangeSpeed("X", 10).applied(scenario).fares["X"] == 2.5
    assert core.CopyAsExpress("X", "Y", ["B", "C"], 10).applied(scenario).fares["Y"] == 2.5
    assert core.Change.restored(SetFare(2, line="X").saved()) == SetFare(2, line="X")
    assert SetFare(4, route="X").described(scenario).startswith("X: fare 2.50 → 4.00")


def test_a_fare_in_an_older_format_has_no_effect():
    files = scenario_files(load("braess").with_fares({"X": 5}))
    files["scenario.toml"] = b"format = 2\n" + files["scenario.toml"].split(b"\n", 1)[1]
    older = core.read_scenario(zip_bytes(files))
    assert not older.fare.any() and "column_of_later_format" in [warning.kind for warning in older.warnings]


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: SetFare(-1, route="X"), "0 or more"),
        (lambda: SetFare(1), "Name one of the two"),
        (lambda: load("braess").with_fares({"Z": 1}), "'Z'"),
        (lambda: load("braess").with_parameters(crowding_charge=1.5), "at most 1,"),
    ],
)
def test_bad_prices_are_refused(make, words):
    with pytest.raises(InputError, match=words):
        make()
