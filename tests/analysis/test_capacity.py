import math

import pandas as pd
import pytest
from pytest import approx

from sample_networks import load
from solver_core import (
    MEASURES,
    SetVehicleSize,
    SolverOptions,
    find_paradoxes,
    read_scenario,
    reserve_capacity,
    solve,
    sweep_frequency,
    throughput,
)
from tests.builders import TIGHT, network, random_network
from tests.by_listing import Listing, by_section


def test_paradox_2():
    table = sweep_frequency(load("paradox-2"), "L5", [0, 0.5, 1, 2, 4], MEASURES).round(2)
    assert list(table.throughput) == [180, 195, 210, 180, 154.38]
    assert list(table.reserve_capacity) == [180, 189.70, 85.55, 92.85, 136.67]
    sharper = sweep_frequency(load("paradox-2").with_parameters(theta=0.5), "L5", [0, 0.5, 1, 2, 4]).round(2)
    assert list(sharper.throughput) == [180, 195, 210, 180, 143.61]


def test_sioux_falls():
    result = solve(load("sioux-falls"), TIGHT)
    assert round(throughput(result).riders, 2) == 11_999.99  # as a fill over listed paths gives too
    assert round(reserve_capacity(result).riders, 2) == 5_378.09


def test_a_full_line_leaves_its_sections_to_their_other_lines():
    table = sweep_frequency(load("example-1"), "L3", [0, 0.5, 2, 6])
    assert list(table.throughput) == approx([160, 165, 180, 180])
    assert not find_paradoxes(load("example-1"), "L3", 0, 12, points=9, measures=["throughput"]).paradoxes


@pytest.mark.data
def test_mandl(data):
    assert round(throughput(solve(read_scenario(data / "mandl"))).riders) == 75_665


def test_a_full_through_run_leaves_its_section_to_the_line_beside_it():
    lines = {"A": (4, "P 5 S"), "B": (4, "S 5 U"), "C": (4, "P 10 U")}
    through = pd.DataFrame({"run_id": "r", "sequence": [1, 2], "line_id": ["A", "B"], "share": 1.0})
    scenario = network(lines, [("P", "U", 100)]).with_tables(through=through)
    with_large_vehicles = SetVehicleSize(200, line="C").applied(scenario)
    assert throughput(solve(with_large_vehicles)).riders == approx(4 * 50 + 4 * 200)


def test_bottlenecks_are_named():
    result = solve(load("paradox-2").with_frequencies({"L5": 4}))
    assert {segment.line_id for segment in throughput(result).bottlenecks} == {"L1", "L6", "L4"}
    assert list(map(str, reserve_capacity(solve(load("paradox-2"))).bottlenecks)) == ["L5 2→3"]


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("theta", [0.3, 20, 300])
@pytest.mark.one_case_in(7)
def test_throughput_equals_a_fill_over_listed_paths(seed, theta):
    scenario = random_network(seed).with_parameters(theta=theta).with_tables(walks=None)
    result, listing = solve(scenario, TIGHT), Listing(scenario)
    minutes, paths = (
        listing.minutes(by_section(result, "flow")),
        {pair: listing.paths(*pair) for pair in listing.demand},
    )
    room, carried = {key: 50 * listing.lines.frequency[key[0]] for key in listing.loads(dict.fromkeys(minutes, 1))}, 0
    open_rides = listing.rides
    while paths := {pair: ways for pair, ways in paths.items() if ways}:
        flow = dict.fromkeys(minutes, 0.0)
        for pair, ways in paths.items():
            for path, share in listing.shares(ways, minutes).items():
                flow.update({section: flow[section] + share * listing.demand[pair] for section in path})
        rates = listing.loads(flow, open_rides)
        hours = min(room[key] / rate for key, rate in rates.items() if rate > 1e-200)
        room = {key: left - hours * rates[key] for key, left in room.items()}
        carried += hours * sum(listing.demand[pair] for pair in paths)
        open_rides = {
            section: [ride for ride in rides if all(room[ride[1], call] > 1e-7 for call in range(*ride[2:]))]
            for section, rides in open_rides.items()
        }
        closed = {section for section, rides in open_rides.items() if not rides}
        paths = {pair: [path for path in ways if closed.isdisjoint(path)] for pair, ways in paths.items()}
    assert throughput(result).riders == approx(carried, rel=1e-5)


@pytest.mark.parametrize("seed", range(6))
def test_reserve_capacity_is_where_the_first_segment_fills(seed):
    scenario = random_network(seed)
    result = solve(scenario)
    scale = reserve_capacity(result).riders / result.served
    ratios = [
        solve(scenario.with_demand_scale(scale * share), TIGHT).fullest_segment[1] for share in (0.3, 0.6, 0.99, 1)
    ]
    assert max(ratios[:-1]) < 1 and ratios[-1] == approx(1)


def test_trips_wholly_on_foot_are_not_throughput():
    assert throughput(solve(network({"L": (2, "A 10 B")}, [("A", "B", 5)], [("A", "B", 15)]))).riders == approx(100)
    walking = solve(network({"L": (0, "A 10 B")}, [("A", "B", 5)], [("A", "B", 15)]))
    assert (throughput(walking).riders, reserve_capacity(walking).riders) == (0, math.inf)
    assert reserve_capacity(solve(network({"L": (2, "A 10 B")}, [("B", "A", 5)]))).riders == 0


def test_throughput_of_an_unconverged_run_says_so():
    assert not throughput(solve(load("sioux-falls"), SolverOptions(max_iterations=2))).converged
