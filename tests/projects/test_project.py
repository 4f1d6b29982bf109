"""Projects: their assumptions, their file and the compare command."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import solver_core as core
from explorer.state.store import Store
from sample_networks import load
from solver_core import BASELINE, InputError, Project, project_zip, read_project, solve, write_project, write_scenario
from solver_core.files.writing import zip_bytes
from tests.builders import assert_same, random_network

SAVED = Path(__file__).with_name("project-1.zip")  # as released: never edit it
SHORT_CUT = Project("Short cut", load("paradox-2")).with_alternative("Four", [core.SetFrequency("L5", 4)])


def test_format_1_opens_whole():
    project = read_project(SAVED)
    assert (project.name, project.names) == ("Harbour plan", ["Service", "Shapes", "Forecast"])
    assert project.costs == core.Costs(layover=0.1, per_hour=120, hours_a_year=500, elasticity=-0.5)
    kinds = {change.kind for alternative in project.alternatives for change in alternative.changes}
    assert len(kinds) == 14 and project.baseline.has_counts
    assert [round(solve(project.scenario(name)).total_cost, 1) for name in (BASELINE, *project.names)] == [
        7213.2,
        6942.3,
        6392.9,
        8024.5,
    ]


def test_assumptions_reach_every_alternative():
    demand = pd.DataFrame({"origin": ["1"], "destination": ["4"], "trips": [100]})
    project = SHORT_CUT.with_alternative("Growth", [core.ScaleDemand(2)]).with_parameters(value_of_time=2)
    assert solve(project.scenario("Four")).total_cost == approx(4 * 16_394.24)
    project = project.with_baseline(project.baseline.with_demand(demand))
    assert [project.scenario(name).demand.trips.sum() for name in project.names] == [100, 200]


def test_a_baseline_that_an_alternative_does_not_fit_is_refused():
    with pytest.raises(InputError, match="'Four', change 1: Unknown line 'L5'"):
        SHORT_CUT.with_baseline(load("example-1"))


def test_names():
    assert SHORT_CUT.with_alternative_renamed("Four", " Five  more ").names == ["Five more"]
    assert (SHORT_CUT.free_name("Four"), SHORT_CUT.without_alternative("Four").names) == ("Four 2", [])
    with pytest.raises(InputError, match="'Baseline' is taken"):
        SHORT_CUT.with_alternative(BASELINE)


def random_change(scenario, random):
    network = scenario.network
    route, line = str(random.choice(list(network.route_lines))), str(random.choice(network.line_ids))
    on = list(network.stop_ids[network.course(network.route_lines[route][0]).stops])
    anywhere = [str(stop) for stop in random.choice(network.stop_ids, 3, replace=False)]
    name, headway, hops = f"new {random.integers(1e6)}", random.uniform(3, 30), list(random.uniform(1, 9, 2))
    slower = scenario.with_tables(walks=scenario.table("walks").assign(minutes=headway))
    changes = [
        core.SetHeadway(route, headway),
        core.SetHeadway(route, headway, network.directions[network.route_lines[route][0]]),
        core.SetFrequency(line, random.uniform(0, 12)),
        core.SetVehicleSize(random.uniform(30, 90), route),
        core.Close(route),
        core.Reopen(route),
        core.ChangeSpeed(route, random.uniform(-30, 30), on[0], on[-1]),
        core.Shorten(route, on[1], on[-1]),
        core.Extend(route, on[-1], anywhere[:2], hops),
        core.Reroute(route, on[0], on[-1], anywhere[:1], hops),
        core.RemoveStops(route, on[1:2]),
        core.CopyAsExpress(route, name, [on[0], on[-1]], headway),
        core.CopyAsShortTurn(route, name, on[0], on[1], headway),
        core.AddRoute(name, anywhere, headway, 50, hops),
        core.ScaleDemand(random.uniform(0.5, 1.5)),
        core.EditTables.between(scenario, slower),
    ]
    return changes[random.integers(len(changes))]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.slow
def test_random_changes_survive_saving_reopening_and_undoing(seed, tmp_path):
    random, store = np.random.default_rng(seed), Store(tmp_path)
    stored = store.create(Project("Random", random_network(seed)).with_alternative("a"), shared=False)
    states = [stored.project.scenario("a")]
    while len(states) < 9:
        change = random_change(states[-1], random)
        try:
            project = stored.project.with_change("a", change)
        except InputError:
            continue
        # Merging a change into an earlier one must give what making it would.
        assert project.scenario("a").frequencies == approx(change.applied(states[-1], states[0]).frequencies)
        stored = store.save(stored.id, stored.revision, project, project.described("a")[-1])
        states.append(project.scenario("a"))

    reopened = read_project(project_zip(stored.project))
    assert reopened.alternatives == stored.project.alternatives
    assert_same(reopened.scenario("a"), states[-1])
    store = Store(tmp_path)
    for state in reversed(states[:-1]):
        stored = store.undo(stored.id, stored.revision)
        assert_same(stored.project.scenario("a"), state)
        assert solve(stored.project.scenario("a")).total_cost == solve(state).total_cost


@pytest.mark.parametrize(
    ("document", "words"),
    [("{", "is damaged"), ('{"format": 3}', "Upgrade"), ('{"format": 1}', "'name' is missing"), ("[]", "damaged")],
)
def test_a_bad_file_says_why(document, words):
    baseline = {f"baseline/{path.name}": path.read_bytes() for path in (SAVED.parents[1] / "files/format-1").iterdir()}
    with pytest.raises(InputError, match=words):
        read_project(zip_bytes({"project.json": document.encode(), **baseline}))


@pytest.mark.slow
def test_comparing_a_project(command, tmp_path):
    write_project(SHORT_CUT.with_costs(layover=0.5), tmp_path / "p.zip")
    first, second = command("compare", tmp_path / "p.zip", "--report", tmp_path / "r.html", "--json").json[
        "alternatives"
    ]
    assert (first["name"], first["new_trips"], second["name"]) == (BASELINE, 0, "Four")
    assert [round(second[key], 2) for key in ("total_cost", "new_trips", "vehicle_hours", "vehicles")] == [
        16_394.24,
        22.05,
        12,
        14,
    ]
    assert "L5: 1 → 4" in (tmp_path / "r.html").read_text("utf-8")
    assert "--force" in command("compare", tmp_path / "p.zip", "--report", tmp_path / "r.html").err
    assert "never written over" in command("compare", tmp_path / "p.zip", "--report", tmp_path / "p.zip", "--force").err
    assert "16,797.3" in command("compare", tmp_path / "p.zip", "--set", "theta=0.5").out


def test_comparing_scenarios_shows_no_saving_from_units(command, tmp_path):
    write_scenario(load("paradox-2").with_parameters(value_of_time=0.1), tmp_path / "cheap")
    run = command("compare", "paradox-2", tmp_path / "cheap", "--json")
    assert [(each["name"], round(each["total_cost"])) for each in run.json["alternatives"]] == [
        ("paradox-2", 17_599),
        ("cheap", 17_599),
    ]
    assert "solved with the baseline's" in run.err and "not a project" in command("compare", "paradox-2").err
