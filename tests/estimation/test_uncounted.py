"""Routes that nobody counted: what they are given, how they are marked, and that plans leave them alone."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from explorer.planning.compare.report.document import report
from explorer.state.store.packing import pack, unpack
from sample_networks import load
from solver_core import (
    ComparisonTable,
    InputError,
    PlanLimits,
    Project,
    RunnableLimits,
    counts_of,
    estimate_demand,
    optimise,
    read_scenario,
    route_table,
    runnable_plan,
    scenario_zip,
    solve,
    write_scenario,
)
from solver_core.estimation.counts import match_counts
from solver_core.estimation.demand.uncounted import uncounted_routes

FALLS = load("sioux-falls").with_parameters(choice_set="sensible")
ROUTES = tuple(FALLS.network.route_lines)
UNCOUNTED = ROUTES[:3]


@pytest.fixture(scope="module")
def counts():
    return counts_of(solve(FALLS))


@pytest.fixture(scope="module")
def estimate(counts):
    return estimate_demand(FALLS.with_counts(counts[~counts.route.isin(UNCOUNTED)]), from_scratch=True)


def test_they_carry_what_counted_routes_do_for_the_same_service(estimate):
    table = route_table(estimate.validation.result).groupby("guessed")[["boardings", "vehicle_hours"]].sum()
    rate = table.boardings / table.vehicle_hours
    assert rate[True] == approx(rate[False], rel=0.05)
    assert estimate.summary()["guessed_routes"] == list(UNCOUNTED)
    assert not set(estimate.validation.table.route) & set(UNCOUNTED)


def test_counts_of_whole_stops_cover_a_route_only_if_they_are_of_most_of_its_stops():
    def uncounted(kind, stops):
        counted = FALLS.with_counts(pd.DataFrame({"stop_id": stops, kind: 10.0}))
        return uncounted_routes(counted, match_counts(counted))

    for kind in ("boardings", "entries"):
        assert uncounted(kind, FALLS.network.stop_ids) == ()
        assert uncounted(kind, FALLS.network.stop_ids[:1]) == ROUTES


def test_a_survey_is_no_guess_and_a_guess_stays_one_until_it_is_counted(estimate, counts):
    some = counts[counts.route != UNCOUNTED[0]]
    assert estimate_demand(FALLS.with_counts(some)).guessed_routes == ()
    assert estimate_demand(estimate.scenario.with_counts(some)).guessed_routes == UNCOUNTED[:1]
    assert estimate.scenario.with_counts(counts).guessed_routes == UNCOUNTED
    assert estimate.scenario.with_demand(FALLS.table("demand")).guessed_routes == ()


@pytest.mark.slow
def test_the_mark_is_saved_and_reported(estimate):
    assert read_scenario(scenario_zip(estimate.scenario)).guessed_routes == UNCOUNTED
    assert unpack(pack(Project("Counted", estimate.scenario))).baseline.guessed_routes == UNCOUNTED

    cut = estimate.scenario.with_route_frequencies({UNCOUNTED[0]: 2})
    page = report(ComparisonTable({"Today": estimate.validation.result, "Cut": solve(cut)}), {"Cut": []}).decode()
    assert "not counted are a guess:" in page and "(its riders are a guess)" in page


@pytest.mark.slow
def test_plans_leave_them_alone_unless_told():
    scenario = replace(FALLS, guessed_routes=ROUTES[1:])

    def changed(plan):
        after = plan.after.scenario.route_frequencies
        return {route for route, before in scenario.route_frequencies.items() if after[route] != approx(before)}

    assert changed(optimise(scenario, PlanLimits(fleet=0.98 * scenario.fleet), starts=1)) == {ROUTES[0]}
    assert changed(optimise(scenario, PlanLimits(include_guessed=True), starts=1)) - {ROUTES[0]}
    assert changed(runnable_plan(scenario, RunnableLimits(hours_share=0.98))) == {ROUTES[0]}
    assert changed(runnable_plan(scenario, RunnableLimits(hours_share=0.5, include_guessed=True))) - {ROUTES[0]}
    with pytest.raises(InputError, match="not counted are locked"):
        runnable_plan(scenario, RunnableLimits(hours_share=0.5))


@pytest.mark.slow
def test_the_command(command, tmp_path):
    write_scenario(replace(FALLS, guessed_routes=ROUTES), tmp_path)

    def planned(*flags):
        run = command("optimise", tmp_path, "--runnable", "--json", *flags)
        assert run.status == 0
        return run.json

    spared = planned()
    assert not spared["changes"] and "--include-guessed" in spared["warnings"][0]
    assert planned("--include-guessed", "--hours-share", "0.8")["changes"]


def test_routes_held_out_of_londons_counts_are_not_too_low(data):
    london = read_scenario(data / "london")
    counts = pd.read_csv(data / "london-counts/boardings.csv", dtype={"stop_id": str})
    routes = sorted(set(counts.route))
    found = []
    for held_out in (routes[::2], routes[1::2]):
        estimate = estimate_demand(london.with_counts(counts[~counts.route.isin(held_out)]), from_scratch=True)
        assert set(estimate.guessed_routes) == set(held_out)
        found.append(route_table(estimate.validation.result).query("guessed").boardings.sum())
    assert np.sum(found) == approx(counts.boardings.sum(), rel=0.1)
