"""What changes do to through runs, and how they say so."""

import pytest

import solver_core as core
from solver_core import EditTables, InputError, Project, solve, through_losses, write_project
from solver_core.scenario.changes.runs import with_runs_cut
from tests.builders import assert_same, network, with_runs

LINES = {"1": "A 5 B 5 C", "2": "C 5 D 5 E", "3": "E 5 F 5 G 5 H", "4": "H 5 I 5 J", "5": "J 5 K 5 L"}
TOWN = network({line: (4, stops) for line, stops in LINES.items()}, [("A", "E", 100)], choice_set="sensible")
TOWN = with_runs(TOWN, [(line, 1, 0 if line == "1" else 2) for line in LINES])
CALLS = TOWN.table("line_stops")


def runs(scenario):
    return ["".join(scenario.network.line_ids[list(run.lines)]) for run in scenario.network.runs]


def moved(line, sequence, stop):
    return {"line_id": line, "sequence": sequence, "stop_id": stop}


def deleted(line):
    calls = CALLS.loc[CALLS.line_id == line, ["line_id", "sequence"]].to_dict("records")
    return EditTables({}, {"lines": [{"line_id": line}], "line_stops": calls})


@pytest.mark.parametrize(
    ("change", "left"),
    [
        (core.Shorten("3", "E", "G"), ["123", "45"]),
        (core.Shorten("3", "F", "G"), ["12", "45"]),
        (core.Shorten("1", "B", "C"), ["12345"]),
        (core.Extend("1", "C", ["X"], [3]), ["2345"]),
        (core.Extend("5", "L", ["X"], [3]), ["12345"]),
        (core.Reroute("3", "E", "H", ["X"], [3, 4]), ["12345"]),
        (core.RemoveStops("3", ["F"]), ["12345"]),
        (core.RemoveStops("3", ["E"]), ["12", "345"]),
        (core.ChangeSpeed("3", 10), ["12345"]),
        (core.CopyAsShortTurn("3", "S", "E", "H", 15), ["12345"]),
        (core.CopyAsExpress("3", "X", ["E", "H"], 15), ["12345"]),
        (deleted("3"), ["12", "45"]),
        (deleted("2"), ["345"]),
        (EditTables({"line_stops": [moved("2", 2, "X")]}, {}), ["12", "345"]),
        (EditTables({"line_stops": [moved("2", 2, "X"), moved("3", 0, "X")]}, {}), ["12345"]),
        (EditTables({}, {"through": [{"run_id": "run 1", "sequence": 4}]}), ["1234"]),
    ],
    ids=lambda value: getattr(value, "kind", ""),
)
def test_a_run_is_cut_just_where_its_lines_no_longer_meet(change, left):
    after = change.applied(TOWN)
    assert runs(after) == left
    assert all(run.minutes == (0, *[2] * (len(run.lines) - 1)) for run in after.network.runs)
    assert len(through_losses(TOWN, after)) == 4 - sum(len(run) - 1 for run in left)


def test_a_direction_that_is_dropped_leaves_its_run():
    lines = TOWN.table("lines").assign(route=["1", "1", "3", "4", "5"])
    assert runs(core.Shorten("1", "A", "C").applied(TOWN.with_tables(lines=lines))) == ["345"]


def test_an_edit_of_the_grids_is_saved_with_its_cut():
    edited = with_runs_cut(
        TOWN, lines=TOWN.table("lines").query("line_id != '3'"), line_stops=CALLS[CALLS.line_id != "3"]
    )
    change = core.Change.restored(EditTables.between(TOWN, edited).saved())
    assert_same(change.applied(TOWN), edited)
    assert runs(edited) == ["12", "45"] and "rows of through runs" in change.described(TOWN)


def test_a_link_that_is_typed_anew_is_taken_as_it_is():
    drive = {"run_id": "run 1", "sequence": 2, "minutes": 6}
    assert runs(EditTables({"line_stops": [moved("2", 2, "X")], "through": [drive]}, {}).applied(TOWN)) == ["12345"]
    with pytest.raises(InputError, match="'9' is not in lines"):
        EditTables({"line_stops": [moved("2", 2, "X")], "through": [drive | {"line_id": "9"}]}, {}).applied(TOWN)


@pytest.mark.parametrize(
    ("changes", "layover", "minutes"),
    [
        ([core.Shorten("3", "E", "G")], 4, 14.5),
        ([core.Shorten("3", "E", "F"), core.Extend("3", "F", ["G"], [5])], 0, 10.5),
        ([core.RemoveStops("3", ["F"])], 0, 15),
        ([core.CopyAsShortTurn("3", "S", "E", "G", 15)], 4, 14.5),
        ([core.CopyAsShortTurn("3", "S", "F", "H", 15), core.Extend("S", "F", ["E"], [5])], 0, 15.5),
    ],
)
def test_a_stand_is_kept_only_while_the_line_passes_through(changes, layover, minutes):
    at_hub = CALLS.stop_id == "F"
    town = TOWN.with_tables(line_stops=CALLS.assign(dwell=4.5 * at_hub, layover=4.0 * at_hub))
    network = core.Alternative("a", changes).applied(town).network
    line = network.line_number(changes[-1].name if hasattr(changes[-1], "name") else changes[-1].route)
    assert (network.run_minutes[line], network.running_minutes[line]) == (minutes, minutes - layover)


PAIR = with_runs(TOWN, [("1", 1, 0), ("2", 1, 2)])
THINNED = "Route 1 runs on as 2 at C less often: 4 → 2 an hour. Before, 100 riders an hour stayed seated there."
BROKEN = "Route 1 no longer runs on as 2 at C: 4 → 0 an hour. Before, 100 riders an hour stayed seated there."


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (core.SetHeadway("2", 30), [THINNED]),
        (core.SetFrequency("1", 2), [THINNED]),
        (core.Close("2"), [BROKEN]),
        (core.Shorten("1", "A", "B"), [BROKEN]),
        (core.SetHeadway("2", 5), []),
        (core.Close("3"), []),
    ],
)
def test_a_loss_is_told_in_a_planners_words(change, words):
    assert [str(loss) for loss in through_losses(PAIR, change.applied(PAIR), solve(PAIR))] == words


def test_a_loss_reaches_the_command_and_the_report(command, tmp_path):
    write_project(Project("p", PAIR).with_alternative("Half", [core.SetHeadway("2", 30)]), tmp_path / "p.zip")
    done = command("compare", tmp_path / "p.zip", "--report", tmp_path / "r.html", "--json")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert f"Half: {THINNED}" in done.json["warnings"]
    assert "Fewer vehicles carry on from route 1 as route 2" in page
