from collections import Counter
from itertools import pairwise, product

import pytest
from pytest import approx

from sample_networks import load
from solver_core import Comparison, InputError, add_line, line_riders, solve, transfers
from solver_core.analysis import ridership
from tests.builders import TIGHT, network, random_network
from tests.by_listing import Listing, by_section


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.slow
def test_transfers_and_riders_equal_a_count_over_listed_paths(seed, monkeypatch):
    monkeypatch.setattr(ridership, "LINES_AT_ONCE", 3)
    result, listing = solve(random_network(seed), TIGHT), Listing(random_network(seed))
    minutes, changes, riders = listing.minutes(by_section(result, "flow")), Counter(), Counter()
    for pair, trips in listing.demand.items():
        for path, share in listing.shares(listing.paths(*pair), minutes).items():
            rides = [listing.rides[section] for section in path if section in listing.rides]
            lines = [{ride[1]: listing.f(ride) / sum(map(listing.f, options)) for ride in options} for options in rides]
            riders[pair] += trips * share * sum(options.get("L2", 0) for options in lines)
            for first, second in pairwise(lines):
                changes.update({(a, b): trips * share * first[a] * second[b] for a, b in product(first, second)})
    assert transfers(result).set_index(["from_line", "to_line"]).riders.to_dict() == approx(+changes, abs=1e-6)
    assert line_riders(result, "L2").set_index(["origin", "destination"]).boardings.to_dict() == approx(
        +riders, abs=1e-6
    )


def test_gains_by_origin_add_up_and_lost_trips_are_counted():
    before, after = solve(load("sioux-falls")), solve(load("sioux-falls").with_frequencies({"3": 2}))
    origins = Comparison(before, after).origins
    assert (origins.trips * origins.change).sum() == approx(after.total_cost - before.total_cost)
    closed = Comparison(before, solve(load("sioux-falls").with_frequencies({"7": 0})))
    assert closed.origins.lost.sum() == closed.after.unserved > 0 and not closed.comparable


def test_a_routes_lines_change_in_proportion():
    base = network({"long": (4, "A 5 B 5 C"), "short": (2, "A 5 B"), "back": (5, "C 9 A")}, [])
    base = base.with_tables(lines=base.table("lines").assign(route="22"))
    assert base.route_frequencies == {"22": 6}
    assert base.with_route_frequencies({"22": 12}).frequencies == {"long": 8, "short": 4, "back": 10}
    assert base.with_route_frequencies({"22": 0}).with_route_frequencies({"22": 8}).route_frequencies == {"22": 8}


def test_adding_a_line_equals_having_it():
    base = load("paradox-2")
    added = add_line(base.with_frequencies({"L5": 0}), "new", ["2", "3"], 1, 30, minutes=[10], both_ways=True)
    assert solve(added).total_cost == approx(17_599.06)
    assert list(added.network.routes[-2:]) == ["new", "new"]
    assert solve(base.with_vehicle_capacities({"L5": 60})).fullest_segment[0].line_id != "L5"
    with pytest.raises(InputError, match="3 stops need 2 times"):
        add_line(base, "new", ["1", "2", "3"], 1, 30, minutes=[10])
