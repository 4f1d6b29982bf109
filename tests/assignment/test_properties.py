"""What holds on any network, shown on seeded random ones."""

import numpy as np
import pytest
from pytest import approx

from solver_core import CHOICE_SETS, METHODS, Scenario, SolverOptions, solve
from solver_core.scenario.schema import SCHEMAS
from tests.builders import TIGHT, random_network
from tests.by_listing import Listing, by_section

seeds = pytest.mark.parametrize("seed", range(24))


@seeds
@pytest.mark.parametrize("theta", [0.2, 1e4])
@pytest.mark.one_case_in(5)
def test_flow_is_conserved(seed, theta):
    result = solve(random_network(seed).with_parameters(theta=theta), SolverOptions(max_iterations=20))
    sections, od = result.sections, result.od.query("served")

    def net(table, first, second, column):
        return table.groupby(first)[column].sum().sub(table.groupby(second)[column].sum(), fill_value=0)

    balance = net(sections, "from_stop", "to_stop", "flow").sub(net(od, "origin", "destination", "trips"), fill_value=0)
    assert balance.abs().max(skipna=False) < 1e-9
    assert result.served + result.unserved + result.same_stop == approx(result.demand)
    assert result.segments.boardings.sum() == approx(result.boardings_per_trip * result.served)
    assert (od.trips * od.cost).sum() == approx(result.total_cost)


@seeds
@pytest.mark.parametrize("theta", [0.1, 15])
@pytest.mark.one_case_in(5)
def test_the_equilibrium_is_a_logit_over_listed_paths(seed, theta):
    scenario = random_network(seed).with_parameters(theta=theta)
    result, listing = solve(scenario, TIGHT), Listing(scenario)
    flow = by_section(result, "flow")
    minutes = listing.minutes(flow)
    assert by_section(result, "cost") == approx({key: 0.4 * value for key, value in minutes.items()})
    assert flow == approx(listing.flows(minutes), abs=1e-4)
    loads = listing.loads(flow)
    assert list(result.segments.load) == approx(
        [loads[row.line_id, row.sequence] for row in result.segments.itertuples()], abs=1e-9
    )


@seeds
@pytest.mark.one_case_in(5)
def test_the_likeliest_paths_are_the_top_of_the_list(seed):
    scenario = random_network(seed)
    result, listing = solve(scenario, TIGHT), Listing(scenario)
    minutes = listing.minutes(by_section(result, "flow"))
    for pair in result.od.query("served").itertuples():
        shares = listing.shares(listing.paths(pair.origin, pair.destination), minutes)
        assert list(result.paths(pair.origin, pair.destination, 4).share) == approx(
            sorted(shares.values(), reverse=True)[:4]
        )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.one_case_in(3)
def test_the_five_methods_approach_one_answer(seed):
    scenario = random_network(seed)
    exact = solve(scenario, TIGHT).sections.flow
    for method in METHODS:
        errors = [
            (solve(scenario, SolverOptions(method, tolerance=1e-7, max_iterations=cap)).sections.flow - exact)
            .abs()
            .max()
            for cap in (2, 1500)
        ]
        assert errors[1] < min(0.5, max(1e-4, errors[0] / 100)), method


@seeds
@pytest.mark.one_case_in(7)
def test_renaming_stops_and_shuffling_rows_changes_nothing(seed):
    scenario, random = random_network(seed), np.random.default_rng(seed)
    renamed = {f"s{stop}": f"{other:03}" for stop, other in enumerate(random.permutation(8))}
    tables = {name: scenario.table(name).replace(renamed).sample(frac=1, random_state=random) for name in SCHEMAS}
    other = solve(Scenario.from_tables("other", parameters=scenario.parameters, **tables), TIGHT)
    flow = by_section(solve(scenario, TIGHT), "flow")
    assert by_section(other, "flow") == approx(
        {(renamed[a], renamed[b], mode): v for (a, b, mode), v in flow.items()}, abs=1e-6
    )


def test_one_thread_and_two_give_the_same_bits():
    scenario = random_network(1, stops=250, lines=300)
    one, two = solve(scenario, threads=1), solve(scenario, threads=2)
    assert len(one.loading.batches) > 1
    assert one.sections.equals(two.sections) and one.od.equals(two.od)


@seeds
@pytest.mark.one_case_in(7)
def test_a_warm_start_gives_the_same_answer(seed):
    scenario = random_network(seed)
    start = solve(scenario)
    for changed in (
        scenario.with_frequencies({"L0": 0, "L1": 17}),
        scenario.with_parameters(theta=1),
        scenario.with_parameters(walk_weight=1),
        scenario.with_demand_scale(2),
        *(scenario.with_parameters(choice_set=name) for name in CHOICE_SETS),
    ):
        assert by_section(solve(changed, TIGHT, start=start), "flow") == approx(
            by_section(solve(changed, TIGHT), "flow"), abs=1e-6
        )
