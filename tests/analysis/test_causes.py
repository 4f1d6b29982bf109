"""Why cost paradoxes happen, and Braess's network."""

import pytest
from pytest import approx

from sample_networks import load
from solver_core import cause_of, find_paradoxes, scan, solve
from tests.builders import TIGHT


@pytest.mark.parametrize(
    ("name", "line", "frequency", "cause", "changes", "digits"),
    [
        ("paradox-2", "L5", 0.5, "misjudging", [131.23, 0, 209.85], 2),
        ("paradox-2", "L5", 0.7, "misjudging", [162.59, -13.87, 17.43], 2),
        ("braess", "X", 12, "crowding", [3833.1, 4653.1, -12_300], 1),
    ],
)
def test_the_table_of_causes(name, line, frequency, cause, changes, digits):
    found = cause_of(load(name), line, "added", frequency)
    assert (found.name, [round(change, digits) for change in found[2:]]) == (cause, changes)


def test_a_paradox_that_needs_both():
    assert cause_of(load("paradox-2"), "L5", "added", 1).name == "both"


def test_braess():
    def results(scale):
        scenario = load("braess").with_demand_scale(scale)
        return solve(scenario.with_frequencies({"X": 0}), TIGHT), solve(scenario, TIGHT)

    without, opened = results(1)
    assert without.total_cost == approx(30_600) and list(without.paths("A", "D").cost) == approx([51, 51])
    paths = opened.paths("A", "D")
    assert (round(paths.flow[0], 2), paths.stops[0], len(paths)) == (482.24, ("A", "B", "C", "D"), 3)
    assert paths.cost.min() > 57
    changes = [after.total_cost - before.total_cost for before, after in map(results, (0.6, 0.7, 3))]
    assert changes[:2] == approx([-684, 504], abs=0.5) and abs(changes[2]) < 0.001 * results(3)[0].total_cost


@pytest.mark.parametrize(
    ("name", "line", "top", "cause"), [("paradox-2", "L5", 4, "misjudging"), ("braess", "X", 24, "crowding")]
)
@pytest.mark.slow
def test_a_sweep_gives_each_cost_paradox_its_cause(command, name, line, top, cause):
    study = find_paradoxes(load(name), line, 0, top)
    assert {each.kind: study.causes[each].name for each in study.causes} == {"added": cause, "improved": cause}
    sweep = ("sweep", name, "--line", line, "--from", 0, "--to", top)
    assert {
        each["cause"] for each in command(*sweep, "--json").json["paradoxes"] if each["measure"] == "total_cost"
    } == {cause}
    assert "'s paradox" in command(*sweep).out


@pytest.mark.parametrize(
    ("name", "line", "frequency", "cause"), [("paradox-2", "L5", 0.3, "misjudging"), ("braess", "X", 0, "crowding")]
)
@pytest.mark.slow
def test_a_scan_does_too(command, name, line, frequency, cause):
    lines = scan(load(name).with_frequencies({line: frequency}), trial_frequency=12).lines
    assert lines.set_index("line_id").cause.dropna().to_dict() == {line: cause}
    printed = command("scan", name, "--frequency", f"{line}={frequency}", "--trial-frequency", 12, "--json").json[
        "lines"
    ]
    assert [each["cause"] for each in printed if each["paradox"] or each["cause"]] == [cause]
