"""On rings, lollipops, branches and there-and-back lines, a change touches only the stretch named and makes no jump."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

import solver_core as core
from tests.projects.shapes import SHAPES, drawing, hops


@pytest.fixture(
    scope="module",
    params=[(shape, facing, seed) for shape in SHAPES for facing in (0, 1) for seed in range(3)],
    ids=str,
)
def drawn(request):
    shape, facing, seed = request.param
    return drawing(shape, facing, np.random.default_rng([SHAPES.index(shape), facing, seed]))


def sites(hop):
    """A hop's two sites in running order, whichever side of the street it calls at."""
    return (hop[0] + hop[1]).upper()


def inside(hop, stretch):
    return sites(hop) in stretch or sites(hop) in stretch[::-1]


def rides(line):
    """A line's hops by their sites, without those that only cross the street."""
    return Counter((sites(hop), hop[2]) for hop in line if len(set(sites(hop))) == 2)


def ways(drawn):
    """The stretch, in each order in which vehicles run it."""
    run = {sites(hop) for line in hops(drawn.scenario).values() for hop in line}
    return [way for way in (drawn.stretch, drawn.stretch[::-1]) if way[:2] in run]


def runs_all(line, stretch):
    return all(any(inside(hop, one + other) for hop in line) for one, other in pairwise(stretch))


def course(line):
    return (line[0][0] + "".join(hop[1] for hop in line)).upper()


def test_a_change_of_speed_touches_only_the_stretch(drawn):
    after = core.ChangeSpeed("1", 100, drawn.stretch[0], drawn.stretch[-1]).applied(drawn.scenario)
    assert hops(after) == {
        name: [(*hop[:2], hop[2] / 2) if inside(hop, drawn.stretch) else hop for hop in line]
        for name, line in hops(drawn.scenario).items()
    }


def test_a_shortening_keeps_just_the_stretch(drawn):
    after = hops(core.Shorten("1", drawn.stretch[0], drawn.stretch[-1]).applied(drawn.scenario))
    for name, line in hops(drawn.scenario).items():
        assert rides(after.get(name, [])) == rides(hop for hop in line if inside(hop, drawn.stretch))


def test_a_reroute_replaces_just_the_stretch(drawn):
    one = drawn.stretch[0]
    other = drawn.stretch[-1]
    detours = {
        drawn.stretch: [(f"{one}X", 11), (f"X{other}", 12)],
        drawn.stretch[::-1]: [(f"{other}X", 12), (f"X{one}", 11)],
    }
    after = hops(core.Reroute("1", one, other, ["X"], [11, 12]).applied(drawn.scenario))
    for name, line in hops(drawn.scenario).items():
        if not runs_all(line, drawn.stretch):
            assert after[name] == line
            continue
        expected = rides(hop for hop in line if not inside(hop, drawn.stretch))
        for way, detour in detours.items():
            if way[:2] in map(sites, line):
                expected.update(detour)
        assert rides(after[name]) == expected


def test_a_short_turn_copies_the_stretch_each_way_at_its_headway(drawn):
    after = core.CopyAsShortTurn("1", "S", drawn.stretch[0], drawn.stretch[-1], 10).applied(drawn.scenario)
    before = hops(drawn.scenario)
    copies = [line for name, line in hops(after).items() if name not in before]
    assert [course(line) for line in copies] == ways(drawn)
    assert {hop for line in copies for hop in line} <= {hop for line in before.values() for hop in line}
    assert after.route_frequencies["S"] == approx(6) and before.items() <= hops(after).items()


def test_an_express_runs_back_if_its_route_does_and_by_the_same_stops(drawn):
    stops = drawn.stretch[:-1:2] + drawn.stretch[-1]
    after = core.CopyAsExpress("1", "E", list(stops), 10).applied(drawn.scenario)
    before = hops(drawn.scenario)
    copies = [line for name, line in hops(after).items() if name not in before]
    assert [course(line) for line in copies] == [stops, stops[::-1]][: len(ways(drawn))]
    assert after.route_frequencies["E"] == approx(6) and before.items() <= hops(after).items()


def test_an_extension_joins_only_the_terminus(drawn):
    before = hops(drawn.scenario)
    after = hops(core.Extend("1", "A", ["X"], [11]).applied(drawn.scenario))
    for name, line in before.items():
        start = [("X", line[0][0], 11)] if course(line).startswith("A") else []
        finish = [(line[-1][1], "X", 11)] if course(line).endswith("A") else []
        assert after[name] == start + line + finish


def test_removing_a_stop_joins_only_its_neighbours(drawn):
    site = drawn.stretch[1]
    after = hops(core.RemoveStops("1", [site]).applied(drawn.scenario))
    for name, line in hops(drawn.scenario).items():
        kept = rides(hop for hop in line if site not in sites(hop))
        assert site not in course(after[name]) and kept <= rides(after[name])
        to_site = [hop for hop in line if sites(hop)[1] == site]
        from_site = [hop for hop in line if sites(hop)[0] == site]
        passing = {
            (sites(one)[0] + sites(other)[1], round(one[2] + other[2] - 1 / 3, 2))
            for one in to_site
            for other in from_site
        }
        assert set(rides(after[name]) - kept) <= passing
