"""Each kind of change, on a small town."""

import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from solver_core import InputError, Project, hop_times, solve
from tests.builders import assert_same, network

LINES = {"out": (4, "A 2 B 3 C 4 D"), "short": (2, "C 4 D"), "back": (3, "D 4 C 3 B 2 A"), "other": (5, "B 6 X")}
TOWN = network(LINES, [("A", "D", 90), ("D", "A", 30)])
TOWN = TOWN.with_tables(
    lines=TOWN.table("lines").assign(route=["1", "1", "1", "2"]),
    stops=pd.DataFrame({"stop_id": [*"ABCDXY"], "x": [0, 1, 2, 3, 1, 4], "y": [0, 0, 0, 0, 2, 0]}),
)


def courses(scenario):
    calls = scenario.table("line_stops").sort_values("sequence")
    text = (calls.minutes.map("{:g}".format) + " " + calls.stop_id).groupby(calls.line_id).agg(" ".join)
    return {line: (approx(frequency), text[line][2:]) for line, frequency in scenario.frequencies.items()}


@pytest.mark.parametrize(
    ("change", "words", "lines"),
    [
        (
            core.SetHeadway("1", 5),
            "1: every 10 → 5 minutes",
            {"out": (8, "A 2 B 3 C 4 D"), "short": (4, "C 4 D"), "back": (6, "D 4 C 3 B 2 A")},
        ),
        (core.SetHeadway("1", 12, "1"), "1 towards A: every 20 → 12 minutes", {"back": (5, "D 4 C 3 B 2 A")}),
        (core.SetFrequency("other", 2.5), "line other: 5 → 2.5 an hour", {"other": (2.5, "B 6 X")}),
        (core.Close("2"), "2: closed", {"other": (0, "B 6 X")}),
        (core.ChangeSpeed("2", -25), "2: 25% slower", {"other": (5, "B 8 X")}),
        (
            core.ChangeSpeed("1", 100, "C", "B"),
            "1: 100% faster between C and B",
            {"out": (4, "A 2 B 1.5 C 4 D"), "back": (3, "D 4 C 1.5 B 2 A")},
        ),
        (
            core.Shorten("1", "A", "C"),
            "1: only between A and C",
            {"out": (4, "A 2 B 3 C"), "short": None, "back": (3, "C 3 B 2 A")},
        ),
        (
            core.Extend("1", "D", ["Y", "Z"], [1, 7]),
            "1: extended from D to Z",
            {"out": (4, "A 2 B 3 C 4 D 1 Y 7 Z"), "short": (2, "C 4 D 1 Y 7 Z"), "back": (3, "Z 7 Y 1 D 4 C 3 B 2 A")},
        ),
        (
            core.Reroute("1", "A", "C", ["X"], [5, 8]),
            "1: by way of X between A and C",
            {"out": (4, "A 5 X 8 C 4 D"), "back": (3, "D 4 C 8 X 5 A")},
        ),
        (
            core.CopyAsExpress("1", "1X", ["A", "D"], 20),
            "1X: an express of 1 with 2 stops, every 20 minutes",
            {"1X": (3, "A 8.33 D"), "1X back": (3, "D 8.33 A")},
        ),
        (
            core.CopyAsShortTurn("1", "1S", "B", "D", 30),
            "1S: a short turn of 1 between B and D, every 30 minutes",
            {"1S": (2, "B 3 C 4 D"), "1S back": (2, "D 4 C 3 B")},
        ),
        (
            core.AddRoute("3", ["X", "B", "C"], 15, 40, both_ways=False),
            "3: a new route from X to C, every 15 minutes",
            {"3": (4, "X 6 B 3 C")},
        ),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_a_change_does_what_it_says(change, words, lines):
    assert change.described(TOWN) == words and core.Change.restored(change.saved()) == change
    assert courses(change.applied(TOWN)) == {line: course for line, course in (LINES | lines).items() if course}


def drawn(lines, **places):
    """One route, with its stops at (x, y) in kilometres."""
    town = network(lines, [("A", "B", 10)])
    x, y = zip(*places.values(), strict=True)
    stops = pd.DataFrame({"stop_id": list(places), "x": x, "y": y})
    return town.with_tables(lines=town.table("lines").assign(route="1"), stops=stops)


def street(width, lines=None):
    """Capitals are on one side, and small letters on the other."""
    sides = {
        stop: (x, y) for side, y in (("ABCD", 0), ("abcd", width)) for x, stop in zip((0, 2, 4, 6), side, strict=True)
    }
    return drawn(lines or {"out": (4, "A 2 B 3 C 4 D"), "back": (4, "d 2 c 2 b 2 a")}, **sides, X=(3, 2))


@pytest.mark.parametrize("width", [0.03, 0.4], ids=["across the road", "in another street"])
@pytest.mark.parametrize(
    ("change", "lines"),
    [
        (core.Shorten("1", "A", "C"), {"out": "A 2 B 3 C", "back": "c 2 b 2 a"}),
        (core.Extend("1", "D", ["X"], [5]), {"out": "A 2 B 3 C 4 D 5 X", "back": "X 5 d 2 c 2 b 2 a"}),
        (core.Reroute("1", "B", "C", ["X"], [5, 6]), {"out": "A 2 B 5 X 6 C 4 D", "back": "d 2 c 6 X 5 b 2 a"}),
        (core.CopyAsExpress("1", "E", [*"ACD"], 15), {"E": "A 4.67 C 4 D", "E back": "d 2 c 3.67 a"}),
        (core.CopyAsExpress("1", "E", [*"ACD"], 15, [4.67, 2]), {"E": "A 4.67 C 2 D", "E back": "d 1 c 3.67 a"}),
        (core.CopyAsShortTurn("1", "S", "B", "C", 15), {"S": "B 3 C", "S back": "c 2 b"}),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_the_way_back_keeps_its_own_stops_and_times(width, change, lines):
    assert courses(change.applied(street(width))) == courses(street(width)) | {
        line: (4, course) for line, course in lines.items()
    }


@pytest.mark.parametrize(
    ("change", "course"),
    [
        (core.Shorten("1", "A", "C"), "A 2 B 3 C 3 b 2 a"),
        (core.ChangeSpeed("1", 100, "B", "C"), "A 2 B 1.5 C 4 D 4 c 1.5 b 2 a"),
        (core.Reroute("1", "B", "C", ["X"], [5, 6]), "A 2 B 5 X 6 C 4 D 4 c 6 X 5 b 2 a"),
    ],
)
def test_a_line_that_runs_there_and_back_changes_both_ways(change, course):
    assert courses(change.applied(street(0.03, {"L": (4, "A 2 B 3 C 4 D 4 c 3 b 2 a")}))) == {"L": (4, course)}


LOOP = drawn({"L": (4, "A 2 B 2 C 2 D 2 E 2 A")}, A=(0, 0), B=(1, 0), C=(2, 1), D=(1, 2), E=(0, 1), X=(1, -1))


def test_the_far_side_of_a_loop_is_not_its_way_back():
    assert courses(core.Reroute("1", "A", "C", ["X"], [3, 4]).applied(LOOP)) == {"L": (4, "A 3 X 4 C 2 D 2 E 2 A")}
    assert list(core.CopyAsShortTurn("1", "S", "A", "C", 15).applied(LOOP).frequencies) == ["L", "S"]


def test_the_long_way_round_is_no_guide_to_a_hop():
    (hop,) = hop_times(LOOP, ["B", "A"])
    assert (hop.minutes, hop.source) == (2, "as 1 runs it")


def test_a_branch_keeps_what_it_shares_with_the_part_that_is_kept():
    lines = {"main": (4, "A 2 B 3 C 4 D"), "branch": (2, "X 5 B 3 C 4 D")}
    shortened = core.Shorten("1", "A", "C").applied(street(0.03, lines))
    assert courses(shortened) == {"main": (4, "A 2 B 3 C"), "branch": (2, "B 3 C")}


def test_riders_can_use_a_new_terminus_that_was_one_way():
    calls = TOWN.table("line_stops")
    one_way = TOWN.with_tables(
        line_stops=calls.assign(board=(calls.stop_id != "B") * 1, alight=(calls.stop_id != "C") * 1)
    )
    shortened = core.Shorten("1", "B", "C").applied(one_way)
    assert solve(shortened.with_demand(pd.DataFrame({"origin": ["B"], "destination": ["C"], "trips": [9]}))).served == 9


def test_a_closed_route_reopens_as_the_baseline_runs_it():
    closed = Project("p", TOWN).with_alternative("a", [core.Close("1")])
    assert closed.with_change("a", core.Reopen("1")).scenario("a").frequencies == TOWN.frequencies
    again = closed.with_change("a", core.SetHeadway("1", 20))
    assert list(again.scenario("a").frequency) == approx([2, 1, 1.5, 5]) and "reopened" in again.described("a")[1]


def test_vehicles_and_demand():
    changes = [core.SetVehicleSize(90, route="1"), core.SetVehicleSize(20, line="short"), core.ScaleDemand(1.5)]
    scenario = core.Alternative("a", changes).applied(TOWN)
    assert (list(scenario.network.vehicle_capacity), scenario.demand.trips.sum()) == ([90, 20, 90, 50], 180)


def test_riders_of_a_stop_that_is_cut_off_are_unserved():
    result = solve(core.Shorten("1", "A", "C").applied(TOWN.with_tables(stops=None)))
    assert (result.unserved, result.scenario.demand.unknown_stops) == (120, ())


def test_a_stretch_that_nothing_runs_takes_the_nearby_pace():
    (hop,) = hop_times(TOWN, ["D", "Y"])
    assert (hop.minutes, hop.source) == (
        approx(28 / 9, abs=0.01),
        "at the pace of nearby service, 19 km/h as the crow flies",
    )


def test_an_edit_holds_only_what_was_edited():
    edited = TOWN.with_tables(
        lines=TOWN.table("lines").replace({"frequency": {5: 7}}),
        walks=pd.DataFrame({"from_stop": ["X"], "to_stop": ["Y"], "minutes": [3]}),
        line_stops=TOWN.table("line_stops").drop(index=1),
    )
    change = core.EditTables.between(TOWN, edited)
    assert change.described(TOWN) == "1 row of lines and 1 row of line stops and 1 row of walks edited"
    assert_same(change.applied(TOWN), edited)
    assert change.applied(TOWN.with_frequencies({"out": 9})).frequencies == edited.frequencies | {"out": 9}


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: core.SetHeadway("9", 5), "'a', change 1: Unknown route '9'"),
        (lambda: core.SetHeadway("1", 0), "greater than 0"),
        (lambda: core.SetHeadway("1", 5, "up"), "Unknown direction"),
        (lambda: core.Shorten("1", "A", "X"), "does not run between A and X"),
        (lambda: core.Shorten("1", "A", "A"), "two different stops"),
        (lambda: core.AddRoute("3", [*"AAB"], 10, 50), "twice in a row"),
        (lambda: core.Extend("1", "B", ["X"]), "does not end at B"),
        (lambda: core.Extend("1", "D", ["Z"]), "Give the minutes"),
        (lambda: core.Reroute("1", "A", "C", ["X"], [5]), "3 stops need 2 times"),
        (lambda: core.CopyAsShortTurn("1", "2", "A", "C", 5), "not in use"),
        (lambda: core.ChangeSpeed("1", -100), "above −100"),
        (lambda: core.EditTables({"demand": []}, {}), "belong to the whole project"),
        (lambda: core.Change.restored({"kind": "close", "line": "x"}), "missing, unknown or bad"),
    ],
)
def test_a_change_that_does_not_fit_says_why(make, words):
    with pytest.raises(InputError, match=words):
        Project("p", TOWN).with_alternative("a", [make()])


def test_an_express_on_samtrans_is_quicker_than_the_local(real_feed):
    scenario = real_feed("gtfs/samtrans.zip", date="2017-11-16").scenario
    network = scenario.network
    local = network.route_lines["ECR"][0]
    stops = list(network.stop_ids[network.course(local).stops[[0, 45, -1]]])
    changes = [
        core.SetHeadway("ECR", 10),
        core.CopyAsExpress("ECR", "Rapid", stops, 15),
        core.AddRoute("N", stops, 15, 70),
    ]
    project = Project("p", scenario).with_alternative("a", changes)
    times = dict(zip(project.scenario("a").network.line_ids, project.scenario("a").network.run_minutes, strict=True))
    assert 0.7 <= times["N"] / times["ECR-155:1"] <= times["Rapid"] / times["ECR-155:1"] < 0.9
    assert project.described("a")[0] == "ECR · Daly City BART - Palo Alto Transit Ctr: every 13.3 → 10 minutes"
