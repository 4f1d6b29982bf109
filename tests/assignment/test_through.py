"""Staying seated: a through run is solved as one long line, and reported on the lines that it works."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from solver_core import (
    InputError,
    counts_of,
    estimate_demand,
    line_riders,
    operations,
    read_scenario,
    reserve_capacity,
    scan,
    scenario_zip,
    solve,
    throughput,
    transfers,
    validate,
)
from solver_core.analysis.marginal import cost_slopes
from solver_core.assignment.solve import solve_with_same_choices
from solver_core.estimation.counts import match_counts
from tests.builders import TIGHT, assert_same, network, with_runs

TRIPS = [("P", "U", 100), ("P", "Q", 20)]


def two_lines(b_frequency=4, b_calls="S 5 T 5 U", trips=TRIPS):
    lines = {"A": (4, "P 5 Q 5 S"), "B": (b_frequency, b_calls)}
    return with_runs(network(lines, trips, capacity=70, choice_set="sensible"), [("A", 1, 0), ("B", 1, 2)])


def test_the_reference_case():
    result = solve(two_lines(), TIGHT)
    assert result.total_cost == approx(4314.29, abs=0.005)
    assert solve(two_lines(2), TIGHT).total_cost == approx(5421.43, abs=0.005)
    assert result.boardings_per_trip == approx(1)

    segments = result.segments
    assert list(segments.line_id) == ["A", "A", "B", "B"]
    assert list(segments.load) == approx([120, 100, 100, 100])
    assert list(segments.boardings) == approx([120, 0, 0, 0])
    assert list(segments.alightings) == approx([20, 0, 0, 100])
    assert list(segments.capacity) == [280] * 4
    assert result.seated.to_dict("records") == [
        {"from_line": "A", "to_line": "B", "stop_id": "S", "vehicles": 4, "riders": approx(100)}
    ]


def test_paths_skims_and_riders_stay_on():
    result = solve(two_lines(), TIGHT)
    (path,) = result.paths("P", "U").itertuples()
    assert (path.stops, path.lines, path.runs_on_as, path.ride_minutes) == (("P", "U"), ("A",), ("B",), 22)
    assert result.od.set_index("destination").boardings["U"] == approx(1)
    assert transfers(result).empty
    assert line_riders(result, "B")[["boardings", "seated"]].to_numpy().tolist() == [[0, approx(100)]]


def test_a_change_after_a_seated_ride_is_from_the_line_that_it_ended_on():
    lines = {"A": (4, "P 5 S"), "B": (4, "S 5 U"), "C": (4, "U 5 V")}
    scenario = with_runs(network(lines, [("P", "V", 30)], choice_set="sensible"), [("A", 1, 0), ("B", 1, 0)])
    assert transfers(solve(scenario)).to_numpy().tolist() == [["B", "C", approx(30)]]


def test_the_next_line_may_start_at_another_stop():
    result = solve(two_lines(b_calls="S2 5 T 5 U", trips=[*TRIPS, ("S", "U", 7), ("P", "S2", 9)]), TIGHT)
    assert result.total_cost == approx(4314.29, abs=0.005)
    assert result.unserved == 16  # nobody boards where A ends, or alights where B starts
    assert list(result.segments.load) == approx([120, 100, 100, 100])
    assert [str(segment) for segment in throughput(result).bottlenecks] == ["A P→Q"]


def test_the_stand_is_no_running_time():
    assert list(operations(two_lines()).vehicle_hours) == approx([4 * 10 / 60] * 2)
    calls = two_lines().table("line_stops").assign(dwell=3.0, layover=2.0)
    joined = operations(two_lines().with_tables(line_stops=calls))
    assert (joined.run_minutes[0], joined.vehicle_hours[0]) == (13, approx(4 * 11 / 60))


def test_a_thinner_line_thins_the_run_and_a_closed_one_ends_it():
    assert two_lines(3).run_frequencies == {"run 1": 3}
    assert list(two_lines(3).lone_frequency) == [1, 0]
    assert two_lines(3).runs_on_as("A") == {"B": 3}
    assert two_lines(0).runs_on_as("A") == {}
    assert solve(two_lines(0)).served == 20


def random_runs(seed):
    """A network with two runs that share a line, and the same network with each run written out as one line."""
    random = np.random.default_rng(seed)
    stops = [f"s{number}" for number in range(9)]
    junctions = random.choice(stops, 5, replace=False)

    def calls(first, last):
        middle = random.choice([stop for stop in stops if stop not in (first, last)], 2, replace=False)
        return first + "".join(f" {random.uniform(2, 9)} {stop}" for stop in (*middle, last))

    ends = {"A": (0, 1), "B": (1, 2), "C": (2, 3), "D": (1, 4), "E": (3, 0), "F": (4, 2)}
    courses = {line: calls(*junctions[list(pair)]) for line, pair in ends.items()}
    frequency = {line: float(random.choice([4, 6, 8])) for line in courses}
    places = {line: float(random.choice([40, 70])) for line in courses}
    trips = [(*random.choice(stops, 2, replace=False), random.uniform(5, 40)) for _ in range(25)]
    settings = {"choice_set": ("efficient", "sensible")[seed % 2], "theta": 0.2}
    runs = [[("A", 0.5, 0), ("B", 1, 0), ("C", 0.75, 0)], [("A", 0.5, 0), ("D", 0.5, 0)]]

    lines = {line: (frequency[line], courses[line]) for line in courses}
    short = with_runs(network(lines, trips, **settings).with_vehicle_capacities(places), *runs)
    left = dict(frequency)
    for run in runs:
        name = "".join(line for line, _, _ in run)
        left[name] = min(share * frequency[line] for line, share, _ in run)
        places[name] = min(places[line] for line in name)
        courses[name] = courses[name[0]] + "".join(" " + courses[line].split(" ", 1)[1] for line in name[1:])
        for line in name:
            left[line] -= left[name]
    lines = {line: (left[line], courses[line]) for line in courses}
    return short, network(lines, trips, **settings).with_vehicle_capacities(places)


@pytest.mark.parametrize("seed", range(8))
def test_a_run_is_solved_as_one_long_line(seed):
    short, long = (solve(scenario, TIGHT) for scenario in random_runs(seed))
    assert short.total_cost == approx(long.total_cost, rel=1e-9)
    assert short.boardings_per_trip == approx(long.boardings_per_trip)
    assert throughput(short).riders == approx(throughput(long).riders)
    assert reserve_capacity(short).riders == approx(reserve_capacity(long).riders, rel=1e-6)
    for column in ("load", "capacity", "boardings", "alightings"):
        by_stops = [each.segments.groupby(["from_stop", "to_stop"])[column].sum() for each in (short, long)]
        assert by_stops[0].to_dict() == approx(by_stops[1].to_dict(), abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_marginal_costs_are_right_on_both_sides_of_a_runs_kink(seed):
    scenario, _ = random_runs(seed)
    result = solve(scenario, TIGHT)
    slopes = cost_slopes(result, 1e-10)
    for side, step in (("more", 1e-4), ("fewer", -1e-4)):
        differences = []
        for line, frequency in scenario.frequencies.items():
            nudged = solve_with_same_choices(result, scenario.with_frequencies({line: frequency + step}), TIGHT)
            differences.append((nudged.total_cost - result.total_cost) / step)
        assert slopes.by_line(side) == approx(differences, rel=1e-3, abs=0.01)


def test_one_more_vehicle_on_one_line_of_a_full_run_runs_alone():
    scenario = two_lines()
    more = solve(scenario.with_frequencies({"A": 4.0001}), TIGHT).total_cost - solve(scenario, TIGHT).total_cost
    assert list(scan(scenario).lines.marginal_cost) == approx([more / 0.0001, 0], rel=1e-3)


@pytest.mark.parametrize("seed", range(2))
def test_counts_are_made_on_the_lines_and_their_transpose_agrees(seed):
    scenario, _ = random_runs(seed)
    result = solve(scenario, TIGHT)
    loads = result.segments.rename(columns={"from_stop": "stop_id"})[["line_id", "stop_id", "to_stop", "load"]]
    counted = scenario.with_counts(pd.concat([counts_of(result), loads], ignore_index=True))
    assert all(fit.rmse_percent < 1e-4 for fit in validate(solve(counted, TIGHT)).fit.values())

    counts = match_counts(counted)
    sections = result.loading.sections
    prices = np.random.default_rng(seed).normal(size=len(counts.table))
    nobody = np.zeros(len(scenario.network.stop_ids))
    forwards = prices @ counts.modelled(sections, result.point.flow, nobody, nobody)
    assert counts.weights(sections, prices).section @ result.point.flow == approx(forwards)


def test_ons_and_offs_give_back_those_who_stay_seated():
    scenario = two_lines()
    estimated = estimate_demand(scenario.with_counts(counts_of(solve(scenario))), from_scratch=True).scenario
    assert solve(estimated).seated.riders.sum() == approx(100, rel=0.02)


def test_runs_are_saved_and_read():
    scenario = two_lines().with_service(date="2026-06-15", start="7:30", end="10:00", timezone="Europe/Oslo")
    assert_same(read_scenario(scenario_zip(scenario)), scenario)


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ([[("A", 1, 0), ("Z", 1, 0)]], "row 3: line 'Z' is not in lines.csv"),
        ([[("A", 1, 0)]], "has only one line"),
        ([[("A", 0.5, 0), ("B", 1, 0), ("A", 0.5, 0)]], "works line 'A' twice"),
        ([[("A", 50, 0), ("B", 1, 0)]], "Write 50% as 0.5"),
        ([[("A", 1, 3), ("B", 1, 0)]], "takes 0 or nothing"),
        ([[("A", 0.6, 0), ("B", 0.5, 0)]] * 2, "row 4: the runs take more than all the departures of line 'A'"),
    ],
)
def test_a_bad_run_is_named(runs, words):
    with pytest.raises(InputError, match=words):
        with_runs(two_lines(), *runs)
