import pytest

from explorer.state import links
from explorer.state.frequencies import frequency_changes
from sample_networks import load
from solver_core import Alternative, Close, InputError, Project, SetFrequency, SetHeadway, SolverOptions


def test_a_link_brings_back_every_change_exactly():
    options = SolverOptions("c-sram", 2)
    query = links.query_for(
        "city",
        parameters={"theta": 1 / 3},
        frequencies={"R1a": 0, "R1b": 0, "R2a": 7.1},
        vehicles={"Loop": 99},
        demand=1.2,
        options=options,
    )
    project = links.project_at("city", query)
    assert links.options_from(query) == options
    assert links.query_of("city", project) | links.options_query(options) == query
    assert {Close("R1"), SetFrequency("R2a", 7.1)} < set(project.alternatives[0].changes)
    assert links.scenario_at(query).parameters.theta == 1 / 3


def test_an_old_link_says_what_it_could_not_carry():
    with pytest.raises(InputError, match="a link cannot carry"):
        links.project_at("paradox-2", {"edited": "1"})


def test_too_many_changes_do_not_fit_a_link(monkeypatch):
    project = Project("Mine", load("paradox-2")).with_alternative("More", [SetFrequency("L5", 2)])
    assert links.query_of("paradox-2", project) == {"network": "paradox-2", "f.L5": "2"}
    monkeypatch.setattr(links, "LONGEST_QUERY", 20)
    assert links.query_of("paradox-2", project) is None


def test_lines_that_move_in_proportion_become_a_headway():
    base = load("city")
    wanted = base.with_route_frequencies({"R1": 7.5}).with_frequencies({"R2a": 1.5}).frequencies
    changes = frequency_changes(base, wanted)
    assert [type(change) for change in changes] == [SetHeadway, SetFrequency]
    assert changes[0].minutes == pytest.approx(8)
    assert Alternative("Plan", changes).applied(base).frequencies == pytest.approx(wanted)


def test_a_link_carries_fares_and_the_crowding_charge():
    query = {"network": "braess", "crowding_charge": "0.5", "fare.X": "11.02"}
    scenario = links.scenario_at(query)
    assert (scenario.fares["X"], scenario.parameters.crowding_charge) == (11.02, 0.5)
    assert links.query_of("braess", links.project_at("braess", query)) == query
