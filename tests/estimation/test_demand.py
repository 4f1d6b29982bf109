"""Demand from counts, on networks whose true demand is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from sample_networks import generate_city, load
from solver_core import (
    DemandEstimator,
    InputError,
    TripTargets,
    connect_zones,
    counts_of,
    estimate_demand,
    gravity_demand,
    read_scenario,
    scenario_zip,
    solve,
    validate,
)
from solver_core.estimation.counts import match_counts
from solver_core.estimation.demand import gathering
from tests.builders import assert_same, network, random_network
from tests.estimation.test_naming import TOWN


def load_error(truth, scenario):
    right, found = solve(truth).segments.load, solve(scenario).segments.load
    return np.sqrt(((right - found) ** 2).mean()) / right.mean()


@pytest.fixture(scope="module")
def falls():
    truth = load("sioux-falls").with_parameters(choice_set="sensible")
    return truth.with_counts(counts_of(solve(truth)))


@pytest.mark.parametrize("seed", range(8))
def test_weights_are_the_transpose_of_the_counts(seed):
    result, random = solve(random_network(seed)), np.random.default_rng(seed)
    rows = counts_of(result).assign(load=1.0, entries=1.0, exits=1.0)
    counts, sections = match_counts(result.scenario.with_counts(rows)), result.loading.sections
    flow, (starting, ending) = random.random(len(sections)), random.random((2, len(counts.network.stop_ids)))
    by_count = random.normal(size=len(counts.table))
    weights = counts.weights(sections, by_count)
    assert by_count @ counts.modelled(sections, flow, starting, ending) == approx(
        weights.section @ flow + weights.origin @ starting + weights.destination @ ending
    )


def test_from_scratch_the_loads_come_back_and_the_result_stays_labelled(falls):
    estimate = estimate_demand(falls, from_scratch=True)
    assert load_error(falls, estimate.scenario) < 0.02 and estimate.moved is None
    assert estimate.held_out["boardings"].rmse_percent > estimate.validation.fit["boardings"].rmse_percent
    saved = read_scenario(scenario_zip(estimate.scenario))
    assert saved.estimated_demand and "estimated from counts" in saved.warnings[0]
    assert_same(saved, estimate.scenario)


def test_synthetic_demand_is_never_the_prior(falls):
    one, other = (estimate_demand(gravity_demand(falls, trips)).scenario for trips in (10, 9000))
    assert one.table("demand").equals(other.table("demand")) and not one.synthetic_demand


def test_a_matrix_moves_as_little_as_the_counts_need():
    lines = {"L": (6, "A 5 B 5 C"), "M": (6, "X 5 Y")}
    base = network(lines, [("A", "B", 100), ("A", "C", 300), ("X", "Y", 50), ("C", "A", 7), ("A", "nowhere", 3)])
    estimate = estimate_demand(base.with_counts(pd.DataFrame({"stop_id": ["A"], "boardings": [600]})))
    after = estimate.changes.set_index(["origin", "destination"]).after.to_dict()
    right = {("A", "B"): 150, ("A", "C"): 450, ("X", "Y"): 50, ("C", "A"): 7, ("A", "nowhere"): 3}
    assert after == approx(right, rel=0.01) and estimate.moved.iloc[0].destination == "C"


def test_a_matrix_that_fits_stays_and_one_in_other_units_is_scaled(falls):
    assert estimate_demand(falls).changes.change.abs().max() < 1
    daily = estimate_demand(falls.with_demand_scale(10))
    assert "multiplied by 0.1" in daily.warnings[0] and load_error(falls, daily.scenario) < 0.02


def test_gate_counts_between_zones():
    stops = pd.DataFrame({"stop_id": [*"ABC"], "x": [0, 3, 6], "y": 0})
    base = network({"L": (6, "A 5 B 5 C"), "back": (6, "C 5 B 5 A")}, []).with_tables(stops=stops)
    base = connect_zones(base, stops.assign(zone_id=[*"abc"], y=0.1).drop(columns="stop_id"))
    gates = pd.DataFrame({"stop_id": [*"ABC"], "entries": [300, 100, 0], "exits": [0, 120, 280]})
    trips = estimate_demand(base.with_counts(gates)).scenario.table("demand").set_index(["origin", "destination"]).trips
    assert [trips[*pair] for pair in ("ab", "ac", "bc")] == approx([120, 180, 100], abs=3)


@pytest.mark.parametrize(("name", "value"), [("total_trips", 7000), ("boardings_per_trip", 1.5), ("trip_km", 3)])
def test_a_target_is_met(falls, name, value):
    totals = falls.table("counts").groupby("route", as_index=False).boardings.sum()
    estimate = estimate_demand(falls.with_counts(totals), TripTargets(**{name: value}), from_scratch=True)
    summary = estimate.summary()
    assert {**summary, "total_trips": summary["demand"]}[name] == approx(value, rel=0.01)
    assert estimate.validation.fit["boardings"].rmse_percent < 6  # the counts give way a little


def test_a_target_that_cannot_be_met_is_named(falls):
    estimate = estimate_demand(falls, TripTargets(boardings_per_trip=9), from_scratch=True)
    assert "do not allow boardings_per_trip of 9" in " ".join(estimate.warnings)
    with pytest.raises(InputError, match="needs the stops' coordinates"):
        estimate_demand(falls.with_tables(stops=None), TripTargets(trip_km=3))


@pytest.mark.slow
def test_pairs_and_destinations_are_bounded(falls, monkeypatch):
    estimate = estimate_demand(falls, from_scratch=True, most_pairs=80)
    assert estimate.pairs <= 80 and "To stay quick it keeps" in estimate.sentences[-1]
    assert estimate.validation.result.demand == approx(
        estimate_demand(falls, from_scratch=True).summary()["demand"], rel=0.1
    )

    city = generate_city(destinations=None)
    monkeypatch.setattr(gathering, "LIVE_WORK", 9_000_000)
    search = DemandEstimator(replace(city, synthetic_demand=True).with_counts(counts_of(solve(city))))
    with pytest.raises(KeyboardInterrupt):
        search.search(lambda share: stop_at(share, 0.15))
    stopped = search.estimate()
    assert stopped.scenario.table("demand").destination.nunique() < 250 and "nearest of" in stopped.warnings[1]
    assert stopped.warnings[0].startswith("The search was stopped") and load_error(city, stopped.scenario) < 0.25


def stop_at(share, limit):
    if share > limit:
        raise KeyboardInterrupt


def test_counts_that_no_trip_could_cause(falls):
    with pytest.raises(InputError, match="all 0"):
        estimate_demand(falls.with_counts(falls.table("counts").assign(boardings=0, alightings=0)), from_scratch=True)


def test_counts_that_add_directions_together_warn_that_the_distance_is_assumed(falls):
    def warned(scenario, counts):
        estimate = estimate_demand(scenario.with_counts(counts), from_scratch=True)
        return any("how far people ride" in warning for warning in estimate.warnings)

    def both_ways(scenario):
        by_stop = counts_of(solve(scenario)).groupby(["route", "stop_id"], as_index=False)
        return by_stop[["boardings", "alightings"]].sum()

    a_load = pd.DataFrame({"route": ["7"], "stop_id": "A", "to_stop": "B", "load": 60.0})
    assert warned(TOWN, both_ways(TOWN))
    assert warned(TOWN, pd.DataFrame({"stop_id": [*"ABC"], "entries": [60, 20, 10], "exits": [10, 0, 80]}))
    assert not warned(TOWN, counts_of(solve(TOWN)))
    assert not warned(TOWN, pd.concat([both_ways(TOWN), a_load]))
    assert not warned(falls, both_ways(falls))  # its routes run one way


def test_samtrans_loads_come_back_from_counts_by_direction(real_feed):
    truth = real_feed("gtfs/samtrans.zip", date="2017-11-16").scenario
    estimate = estimate_demand(truth.with_counts(counts_of(solve(truth))))
    assert load_error(truth, estimate.scenario) == approx(0.03, abs=0.005)
    assert estimate.pairs <= 100_000

    both_ways_together = counts_of(solve(truth)).drop(columns="direction")
    estimate = estimate_demand(truth.with_counts(both_ways_together))
    assert load_error(truth, estimate.scenario) == approx(0.50, abs=0.01)


def test_the_citys_counts_are_labelled():
    check = validate(solve(read_scenario(scenario_zip(load("city")))))
    assert "generated counts" in check.sentence and "not observed" in check.warnings[0]
