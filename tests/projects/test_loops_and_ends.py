"""Changes on loops, at termini and to single stops, case by case."""

from dataclasses import dataclass

import pytest
from pytest import approx

import solver_core as core
from solver_core import InputError, hop_times, solve
from tests.projects.shapes import hops
from tests.projects.test_changes import TOWN, courses, drawn, street

HEXAGON = {"A": (0, 0), "B": (2, 0), "C": (3, 2), "D": (2, 4), "E": (0, 4), "F": (-1, 2), "X": (1, -2)}
ROUND = "A 5 B 5 C 5 D 5 E 5 F 5 A"
LOOP = drawn({"L": (4, ROUND)}, **HEXAGON)
CIRCLE = drawn({"L": (4, ROUND), "M": (4, "A 5 F 5 E 5 D 5 C 5 B 5 A")}, **HEXAGON)
LOLLIPOP = drawn({"L": (4, "A 3 B 3 C 4 D 4 E 4 C 3 B 3 A")}, A=(0, 0), B=(1, 0), C=(2, 0), D=(3, 1), E=(3, -1))
THERE_AND_BACK = street(0.03, {"L": (4, "A 2 B 3 C 4 D 4 c 3 b 2 a")})


def stops_and_times(scenario):
    return {line: course for line, (_, course) in courses(scenario).items()}


@pytest.mark.parametrize(
    ("scenario", "change", "lines"),
    [
        (LOOP, core.ChangeSpeed("1", 100, "F", "B"), {"L": "A 2.5 B 5 C 5 D 5 E 5 F 2.5 A"}),
        (LOOP, core.Shorten("1", "F", "B"), {"L": "F 5 A 5 B"}),
        (LOOP, core.Reroute("1", "F", "B", ["X"], [3, 4]), {"L": "B 5 C 5 D 5 E 5 F 3 X 4 B"}),
        (LOOP, core.CopyAsExpress("1", "E", [*"FB"], 15), {"E": "F 9.67 B"}),
        (LOOP, core.RemoveStops("1", ["A"]), {"L": "B 5 C 5 D 5 E 5 F 9.67 B"}),
        (
            CIRCLE,
            core.ChangeSpeed("1", 100, "A", "B"),
            {"L": "A 2.5 B 5 C 5 D 5 E 5 F 5 A", "M": "A 5 F 5 E 5 D 5 C 5 B 2.5 A"},
        ),
        (
            CIRCLE,
            core.CopyAsExpress("1", "E", [*"ACEA"], 15),
            {"E": "A 9.67 C 9.67 E 9.67 A", "E back": "A 9.67 E 9.67 C 9.67 A"},
        ),
        (LOLLIPOP, core.ChangeSpeed("1", 100, "A", "D"), {"L": "A 1.5 B 1.5 C 2 D 4 E 4 C 1.5 B 1.5 A"}),
        (LOLLIPOP, core.ChangeSpeed("1", 100, "E", "D"), {"L": "A 3 B 3 C 4 D 2 E 4 C 3 B 3 A"}),
        (LOLLIPOP, core.Shorten("1", "B", "D"), {"L": "B 3 C 4 D 4 E 4 C 3 B"}),
        (LOLLIPOP, core.CopyAsShortTurn("1", "S", "B", "D", 15), {"S": "B 3 C 4 D", "S back": "D 4 E 4 C 3 B"}),
        (THERE_AND_BACK, core.Extend("1", "D", ["X", "Y"], [5, 6]), {"L": "A 2 B 3 C 4 D 5 X 6 Y 6 X 5 D 4 c 3 b 2 a"}),
        (THERE_AND_BACK, core.CopyAsExpress("1", "E", [*"ACD"], 15), {"E": "A 4.67 C 4 D", "E back": "D 4 c 4.67 a"}),
        (THERE_AND_BACK, core.CopyAsExpress("1", "E", [*"ADb"], 15), {"E": "A 8.33 D 6.67 b"}),
        (street(0.03), core.RemoveStops("1", ["B"]), {"out": "A 4.67 C 4 D", "back": "d 2 c 3.67 a"}),
        (street(0.03), core.RemoveStops("1", ["c", "B"]), {"out": "A 8.33 D", "back": "d 5.33 a"}),
        (street(0.03), core.RemoveStops("1", ["D"]), {"out": "A 2 B 3 C", "back": "c 2 b 2 a"}),
        (street(0.03, {"L": (4, "A 2 B 9 X 9 B 3 C")}), core.RemoveStops("1", ["X"]), {"L": "A 2 B 3 C"}),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_the_lines_that_a_change_leaves(scenario, change, lines):
    assert stops_and_times(change.applied(scenario)) == stops_and_times(scenario) | lines


def test_a_ring_needs_no_coordinates():
    after = core.ChangeSpeed("1", 100, "B", "F").applied(CIRCLE.with_tables(stops=None))
    assert stops_and_times(after) == {"L": "A 2.5 B 5 C 5 D 5 E 5 F 2.5 A", "M": "A 2.5 F 5 E 5 D 5 C 5 B 2.5 A"}


@pytest.mark.parametrize("beyond", [0.2, 0.8])
@pytest.mark.parametrize("back", ["C 3 B 9 A", "c 3 b 9 a"])
def test_a_line_that_runs_past_a_terminus_is_not_extended_from_it(beyond, back):
    sites = {"A": (0, 0), "B": (3, 0), "C": (3 + beyond, 0)}
    facing = {site.lower(): (x, 0.03) for site, (x, _) in sites.items()}
    town = drawn({"out": (4, "A 9 B 3 C"), "back": (4, back), "short": (2, "A 9 B")}, **sites, **facing, Y=(3, 2))
    after = core.Extend("1", "B", ["Y"], [5]).applied(town)
    assert stops_and_times(after) == stops_and_times(town) | {"short": "A 9 B 5 Y"}


def test_a_line_that_ends_just_short_of_a_stretch_is_not_rerouted():
    town = drawn({"out": (4, "A 9 B 1 C"), "short": (2, "A 9 B")}, A=(0, 0), B=(3, 0), C=(3.2, 0), X=(2, 2))
    after = core.Reroute("1", "A", "C", ["X"], [5, 6]).applied(town)
    assert stops_and_times(after) == {"out": "A 5 X 6 C", "short": "A 9 B"}


def test_a_way_back_that_has_no_stop_opposite_is_rerouted_from_its_nearest():
    sites = {"A": (0, 0), "B": (0.4, 0), "C": (3, 0), "X": (2, 2)}
    town = drawn({"out": (4, "A 2 B 7 C"), "back": (4, "C 9 A")}, **sites)
    after = core.Reroute("1", "B", "C", ["X"], [5, 6]).applied(town)
    assert stops_and_times(after) == {"out": "A 2 B 5 X 6 C", "back": "C 6 X 5 A"}


def test_a_line_is_changed_from_the_stop_itself_if_it_also_passes_near_it():
    sites = {"A": (0, 0), "B": (3, 0), "C": (3, 0.7), "D": (2.8, 0.03)}
    town = drawn({"out": (4, "A 8 B"), "back": (4, "B 2 C 2 D 8 A")}, **sites)
    after = core.ChangeSpeed("1", 100, "A", "B").applied(town)
    assert stops_and_times(after) == {"out": "A 4 B", "back": "B 1 C 1 D 4 A"}


def test_a_way_back_that_starts_down_the_street_comes_in_by_the_terminus():
    town = drawn({"out": (4, "A 9 B 3 C"), "back": (4, "B 9 A")}, A=(0, 0), B=(3, 0), C=(3.8, 0), X=(4, 2))
    after = core.Extend("1", "C", ["X"], [5]).applied(town)
    assert stops_and_times(after) == {"out": "A 9 B 3 C 5 X", "back": "X 5 C 3 B 9 A"}


@pytest.mark.parametrize(
    "change",
    [core.CopyAsShortTurn("1", "N", "A", "C", 15), core.AddRoute("N", [*"ABCDECBA"], 15, 50)],
    ids=lambda change: change.kind,
)
def test_the_directions_of_a_new_route_never_add_up(change):
    labelled = LOLLIPOP.with_tables(lines=LOLLIPOP.table("lines").assign(direction="0"))
    assert change.applied(labelled).route_frequencies["N"] == approx(4)


def test_a_stop_with_none_opposite_takes_no_neighbour_with_it():
    sites = {"A": (0, 0), "B": (0.15, 0), "C": (0.3, 0), "D": (2, 0), "a": (0, 0.03), "c": (0.3, 0.03)}
    town = drawn({"out": (4, "A 2 B 2 C 5 D"), "back": (4, "D 5 c 3 a")}, **sites)
    after = core.RemoveStops("1", ["B"]).applied(town)
    assert stops_and_times(after) == {"out": "A 3.67 C 5 D", "back": "D 5 c 3 a"}


@pytest.mark.parametrize("dwell", [0, 0.2, 1])
def test_removing_stops_saves_what_an_express_does(dwell):
    town = TOWN.with_tables(line_stops=TOWN.table("line_stops").assign(dwell=dwell))
    change = core.RemoveStops("1", ["B", "C"])
    assert hops(change.applied(town))["out"] == [("A", "D", hop_times(town, ["A", "D"], "1")[0].minutes)]
    assert change.described(town) == "1: no longer calls at B, C" and core.Change.restored(change.saved()) == change


def test_riders_of_a_removed_stop_are_unserved_and_other_routes_still_call():
    after = core.RemoveStops("1", ["A", "B"]).applied(TOWN)
    assert solve(after).unserved == 120 and hops(after)["other"] == hops(TOWN)["other"]


@pytest.mark.parametrize(("stops", "words"), [([], "at least one"), (["X"], "not call at X"), ([*"ABC"], "close the")])
def test_stops_that_cannot_be_removed(stops, words):
    with pytest.raises(InputError, match=words):
        core.RemoveStops("1", stops).applied(TOWN)


def test_a_saved_change_keeps_its_side_of_a_ring():
    new = core.Shorten("1", "F", "B")
    old = core.Change.restored({"kind": "shorten", "route": "1", "from_stop": "F", "to_stop": "B"})
    for change, course in ((new, "F 5 A 5 B"), (old, "B 5 C 5 D 5 E 5 F")):
        assert stops_and_times(core.Change.restored(change.saved()).applied(LOOP)) == {"L": course}


def test_a_subclass_is_saved_as_its_parent_and_does_not_take_its_place():
    @dataclass(frozen=True)
    class Noted(core.Close):
        note: str = ""

    class Repeating(core.Close):
        kind = "close"

    for change in (Noted("1", "for works"), Repeating("1"), core.Close("1")):
        assert core.Change.restored(change.saved()) == core.Close("1")


def test_a_hop_of_the_circle_line_changes_once_each_way(data):
    london = core.read_scenario(data / "london")
    network = london.network
    ids = dict(zip(network.stop_names, network.stop_ids, strict=True))
    ends = {ids["Baker Street"], ids["Great Portland Street"]}
    before = hops(london)
    after = hops(core.ChangeSpeed("Circle", 100, *sorted(ends)).applied(london))
    changed = [(line, set(hop[:2])) for line in after for hop in after[line] if hop not in before[line]]
    assert changed == [("Circle-1", ends), ("Circle-2", ends)]
