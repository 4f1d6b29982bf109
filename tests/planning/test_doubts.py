"""What a runnable plan warns of."""

import pytest

from sample_networks import load
from solver_core import RunnableLimits, runnable_plan
from solver_core.planning.doubts import doubts_about
from tests.builders import network

LINES = {
    "1 out": (4, "A 15 B 15 C"),
    "1 back": (4, "C 15 B 15 A"),
    "2 out": (4, "B 20 D"),
    "2 back": (4, "D 20 B"),
    "school": (6, "A 30 S"),
}
DEMAND = [("A", "C", 150), ("C", "A", 150), ("B", "D", 60), ("A", "S", 5)]


def town(routes):
    scenario = network(LINES, DEMAND)
    return scenario.with_tables(lines=scenario.table("lines").assign(route=routes))


@pytest.mark.parametrize("routes", [["1", "1", "2", "2", "school"], list(LINES)], ids=["routes", "lines alone"])
@pytest.mark.slow
def test_a_small_towns_school_run_is_doubted(routes):
    scenario = town(routes)
    assert not scenario.large

    [(doubt, to_lock)] = runnable_plan(scenario).doubts.items()
    assert doubt.kind == "one_way_routes"
    assert doubt.data == {"routes": ["school"], "all_routes": ["school"]}
    assert to_lock == ["school"]
    assert not runnable_plan(scenario, RunnableLimits(locked=("school",))).doubts


def test_a_loop_counts_as_coming_back():
    scenario = network({"loop": (4, "A 5 B 5 C 5 A"), "school": (3, "A 9 S")}, [])
    assert list(doubts_about(scenario, ["loop", "school"]).values()) == [["school"]]


@pytest.mark.parametrize("large_from", [0, 400])
@pytest.mark.parametrize("name", ["example-1", "paradox-2", "sioux-falls"])
def test_where_nothing_comes_back_no_route_is_doubted(name, large_from, monkeypatch):
    monkeypatch.setattr("solver_core.scenario.scenario.LARGE_NETWORK", large_from)
    sample = load(name)
    assert not doubts_about(sample, list(sample.route_frequencies))


def test_a_train_among_buses_is_doubted():
    scenario = town(["1", "1", "2", "2", "school"]).with_vehicle_capacities({"2 out": 800})
    [doubt] = doubts_about(scenario, ["1", "2"])
    assert doubt.kind == "odd_sized_vehicles"
    assert doubt.data["routes"] == ["2"]
