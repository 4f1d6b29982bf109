"""The comparison table, against sums that can be done on paper."""

import math

import pytest
from pytest import approx

from sample_networks import load
from solver_core import (
    ChangeSpeed,
    Close,
    Comparison,
    ComparisonTable,
    Costs,
    InputError,
    SetFare,
    SetHeadway,
    SolverOptions,
    solve,
    throughput,
)
from tests.builders import network

LINES = {"North": (6, "A 20 B"), "South": (3, "C 30 D")}
TRIPS = [("A", "B", 100), ("C", "D", 50)]
TOTALS = {"total_cost", "rider_hours", "weighted_hours"}
MEANS = {"felt_minutes_per_trip", "clock_minutes_per_trip", "minutes_per_trip"}
EFFECTS = {"quicker", "slower", "new_trips"}


def town(trips=TRIPS, lines=LINES):
    """Without crowding, 100 trips wait 5 minutes and ride 20, and 50 wait 10 and ride 30."""
    return network(lines, trips).with_parameters(wait_factor=0.5, wait_weight=1, crowding_scale=0, boarding_penalty=0)


def table_of(before, after, costs=None):
    return ComparisonTable({"Before": solve(before), "After": solve(after)}, costs)


def spoiled(table):
    """The figures that are not comparable, by the kind of the reason."""
    found = {}
    for key, caveats in table.not_comparable("After").items():
        assert table.cell(key, "After").change is None
        for caveat in caveats:
            found.setdefault(caveat.kind, set()).add(key)
    assert table.comparison("After").comparable == (not found)
    return found


def test_halving_a_route():
    costs = Costs(layover=0.25, per_hour=100, hours_a_year=4000)
    table = table_of(town(), SetHeadway("North", 20).applied(town()), costs)
    changes = {"vehicles": -1, "vehicle_hours": -1.25, "cost_a_year": -500_000, "rider_hours": 500 / 60, "served": 0}
    assert {key: table.cell(key, "After").change for key in changes} == approx(changes)
    assert table.cell("vehicle_hours", "After").relative_change == approx(-1.25 / 4.375)
    assert table.cell("new_trips", "After").value == approx(100 * (25 / 30 - 1))
    assert table.cell("slower", "After").value == 100
    assert table.cell("slower", "Before").value is None
    assert spoiled(table) == {}


def test_closing_braess_short_cut_is_a_gain_for_all_though_the_clock_says_slower():
    table = table_of(load("braess"), Close("X").applied(load("braess")))
    both = table.comparison("After")
    assert (both.winners.trips, both.losers.trips) == (600, 0)
    assert both.winners.minutes == approx((34_433.10 - 30_600) / 600, abs=0.01)
    assert table.cell("felt_minutes_per_trip", "After").value == approx(51)
    assert both.winners.clock_change == approx(table.cell("clock_minutes_per_trip", "After").change)
    assert both.winners.clock_change == approx(both.pairs.change[0])
    assert both.winners.clock_change > 10
    assert not table.knows("revenue")


@pytest.mark.parametrize("fare", [0.1, 2])
def test_a_fare_is_felt_and_is_revenue_but_no_cost(fare):
    free = town().with_parameters(value_of_time=0.1)
    table = table_of(free, SetFare(fare, route="North").applied(free))
    losers = table.comparison("After").losers
    assert (losers.trips, losers.minutes, losers.clock_change) == approx((100, 10 * fare, 0))
    changes = {"revenue": 100 * fare, "total_cost": 0, "felt_minutes_per_trip": 10 * fare * 100 / 150}
    assert {key: table.cell(key, "After").change for key in changes} == approx(changes)
    assert table.cell("new_trips", "After").value == approx(100 * (25 / (25 + 10 * fare) - 1))
    assert "revenue" in set(table.frame().figure)


def test_half_the_demand_is_no_saving_but_its_means_compare():
    table = table_of(town(), town().with_demand_scale(0.5))
    assert spoiled(table) == {"different_demand": TOTALS | {"new_trips"}}
    assert table.comparison("After").caveats[0].data == {"before": 150, "after": 75}
    assert table.cell("clock_minutes_per_trip", "After").change == approx(0)


@pytest.mark.parametrize("trips", [[("A", "B", 50), ("C", "D", 100)], [("A", "B", 150)]])
def test_as_many_trips_between_other_places_spoil_the_means_too(trips):
    table = table_of(town(), town(trips))
    assert spoiled(table) == {"different_mix": TOTALS | MEANS | {"new_trips", "boardings_per_trip"}}


def test_the_same_demand_in_other_rows_on_stops_in_another_order_compares():
    rows = [("C", "D", 50), ("A", "B", 60), ("A", "B", 40), ("B", "A", 0)]
    other = ChangeSpeed("North", 25).applied(town(rows, dict(reversed(LINES.items()))))
    assert table_of(town(), other).cell("total_cost", "After").change < 0


def test_stranding_riders_saves_no_time_and_loses_their_trips():
    table = table_of(town(), Close("South").applied(town()))
    assert spoiled(table) == {"different_served": TOTALS | MEANS | {"boardings_per_trip"}}
    assert table.cell("new_trips", "After").value == -50


def test_serving_the_same_share_but_other_riders_is_not_comparable():
    even = town([("A", "B", 50), ("C", "D", 50)])
    both = Comparison(solve(Close("North").applied(even)), solve(Close("South").applied(even)))
    assert [(caveat.kind, caveat.data) for caveat in both.caveats] == [("different_served", {"lost": 50, "gained": 50})]


def test_overload_makes_times_meaningless_on_its_own_side_only():
    crush = load("paradox-2").with_demand_scale(20)
    enough = crush.with_frequencies(dict.fromkeys(crush.frequencies, 200))
    table = table_of(crush, enough)
    assert spoiled(table) == {"overloaded": TOTALS | MEANS | EFFECTS}
    assert table.cell("total_cost", "Before").meaningless
    assert not table.cell("total_cost", "After").meaningless
    assert table.cell("new_trips", "After").meaningless
    assert table.cell("peak_load_ratio", "After").change < 0

    costs = table.frame().query("figure == 'total_cost'")
    assert costs.value.isna().tolist() == [True, False]
    assert costs.change.isna().all()
    assert costs.not_comparable.tolist() == ["", "overloaded"]


def test_without_convergence_only_the_timetable_and_the_demand_compare():
    scenario = load("paradox-2")
    stopped = solve(scenario, SolverOptions("c-msa", max_iterations=2))
    table = ComparisonTable({"Before": solve(scenario), "After": stopped})
    left = {figure.key for figure in table.figures} - spoiled(table)["not_converged"]
    assert left == {"vehicles", "vehicle_hours", "fleet", "served", "unserved"}


def test_money_and_throughput_wait_for_their_inputs():
    result = solve(load("paradox-2"))
    assert not ComparisonTable({"Today": result}, Costs(per_hour=100)).knows("cost_a_year")
    assert not ComparisonTable({"Today": result}).knows("throughput")
    table = ComparisonTable({"Today": result}, capacities={"Today": throughput(result)})
    assert math.isclose(table.cell("throughput", "Today").value, 210, abs_tol=0.01)


def test_unknown_names_are_refused():
    table = table_of(town(), town())
    with pytest.raises(InputError, match="Did you mean 'total_cost'"):
        table.cell("total_costs", "After")
    with pytest.raises(InputError, match="Unknown alternative"):
        table.cell("total_cost", "Later")
