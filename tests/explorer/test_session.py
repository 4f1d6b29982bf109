import gc
import weakref

import pytest

from explorer import launch
from explorer.state import catalogue
from explorer.state.catalogue import GIVEN
from explorer.state.following import follow
from explorer.state.session import Session
from explorer.state.store import NotSaved, Store, limits, packing
from sample_networks import NAMES, load
from solver_core import BASELINE, ChangeSpeed, Close, InputError, Project, Reopen, SetFrequency, SetHeadway

SAMPLE = "paradox-2"


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


@pytest.fixture
def state(store):
    return Session(store, SAMPLE)


@pytest.fixture
def kept(state):
    """A session on a stored project with one alternative."""
    state.bring(load(SAMPLE))
    state.make(SetFrequency("L5", 2))
    return state


def tab(store, query, **more):
    other = Session(store, SAMPLE, **more)
    follow(other, query)
    return other


def refuse(*arguments, **more):
    raise NotSaved("The disk is full.")


def test_a_sample_lives_in_its_link_and_stores_nothing(state, store):
    query = {"network": "city", "theta": "0.2", "f.R1a": "0", "f.R1b": "0", "f.R2a": "7.1", "v.Loop": "99"}
    query |= {"demand": "1.2", "method": "c-sram", "line": "R2a"}
    follow(state, query)
    assert state.query() == query and "R1: closed" in state.changes

    state.make(SetHeadway("R3", 7))
    again = tab(store, state.query())
    assert again.scenario.frequencies == pytest.approx(state.scenario.frequencies)
    assert set(again.changes) == set(state.changes) and again.query() == state.query()
    state.reset()
    assert state.query() == {"network": "city", "line": "R2a"} and not store.listing()


@pytest.mark.parametrize(
    ("query", "words"),
    [
        ({"network": "own-1a2b3c"}, "cannot carry an uploaded network"),
        ({"network": SAMPLE, "edited": "1"}, "edits that a link cannot carry"),
        ({"network": "opened"}, "Unknown network"),
        ({"f.L9": "1"}, "Unknown line 'L9'"),
        ({"v.L5": "0"}, "greater than 0"),
        ({"project": "nothing"}, "no project at this link"),
    ],
)
def test_a_bad_link_is_named_and_changes_nothing(state, query, words):
    state.make(SetFrequency("L5", 2))
    follow(state, query)
    assert words in state.problem and state.query() == {"network": SAMPLE, "f.L5": "2"}


def test_a_change_of_units_reaches_the_baseline(state):
    state.make(SetFrequency("L5", 2))
    state.set_parameter("value_of_time", 0.25)
    assert state.baseline.parameters.value_of_time == state.scenario.parameters.value_of_time == 0.25
    assert len(state.changes) == 2 and state.query()["value_of_time"] == "0.25"
    state.reset()
    assert state.baseline.parameters == load(SAMPLE).parameters and not state.changes


def test_changes_that_come_to_nothing_are_not_listed(state):
    state.open("city")
    state.make(Close("R1"))
    state.make(Reopen("R1"))
    for factor in (2, 1.5, 1):
        state.set_demand(factor)
    assert not state.changes and state.alternative == BASELINE


@pytest.mark.parametrize("stored", [False, True])
def test_undo_redo_and_removing_one_change(state, stored):
    if stored:
        state.bring(load(SAMPLE))
    state.make(SetFrequency("L5", 2), SetFrequency("L1", 5))
    both = state.changes
    state.remove_change(0)
    assert state.changes == both[1:]
    for step, changes in ((state.undo, both), (state.undo, []), (state.undo, []), (state.redo, both)):
        step()
        assert state.changes == changes
    state.set_demand(2)
    assert (state.history.undo_label, state.history.redo_label) == ("demand × 2", "")


def test_a_bad_change_changes_nothing(state, store):
    with pytest.raises(InputError, match="Unknown route"):
        state.make(SetFrequency("L5", 2), ChangeSpeed("none", 10))
    assert state.on_sample and not state.changes and not store.listing()


@pytest.mark.parametrize(
    "keep",
    [
        lambda state: state.make(ChangeSpeed("L1", 10)),
        lambda state: state.set_costs(per_hour=90),
        lambda state: state.rename_alternative(state.alternative, "Mine"),
        lambda state: state.rebase(state.baseline.with_demand_scale(2), "new demand"),
        lambda state: state.keep_plan("Best", {"L1": 7.0}),
        Session.new_alternative,
    ],
)
def test_keeping_anything_makes_a_project_and_leaves_the_sample(state, store, keep):
    state.make(SetFrequency("L5", 2))
    keep(state)
    again = tab(store, state.query())
    assert again.key == state.key == store.listing()[0].id
    assert (again.alternative, again.changes) == (state.alternative, state.changes)
    again.undo()
    assert again.project.described("Alternative 1") == ["line L5: 1 → 2 an hour"]
    state.open(SAMPLE)
    assert not state.changes


def test_a_change_on_the_baseline_starts_an_alternative(kept, store):
    kept.reset()
    kept.make(SetFrequency("L5", 3))
    assert [kept.project.scenario(name).frequencies["L5"] for name in (BASELINE, *kept.project.names)] == [1, 2, 3]
    kept.choose("Alternative 1")
    assert tab(store, {"project": kept.key}).alternative == "Alternative 1"


def test_new_demand_updates_the_project_in_place(kept, store):
    trips = kept.scenario.demand.trips.sum()
    kept.rebase(kept.baseline.with_demand_scale(2).with_parameters(theta=0.3), "new demand")
    assert (kept.scenario.demand.trips.sum(), kept.scenario.parameters.theta) == (2 * trips, 0.3)
    assert len(store.listing()) == 1
    kept.undo()
    assert kept.scenario.demand.trips.sum() == trips


def test_a_tab_that_is_behind_catches_up_and_overwrites_nothing(kept, store):
    watching, stale = tab(store, kept.query()), tab(store, kept.query())
    kept.make(SetFrequency("L5", 3))
    watching.catch_up()
    assert "another tab" in watching.notice and watching.changes == kept.changes

    with pytest.raises(InputError, match=r"another tab.*line L1.*was not made"):
        stale.make(SetFrequency("L1", 9))
    assert stale.changes == kept.changes
    stale.make(SetFrequency("L1", 9))
    assert len(store.open(kept.key).project.described("Alternative 1")) == 2


def test_work_that_cannot_be_saved_stays_in_hand(kept, store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "save", refuse)
        for frequency in (3, 4):
            kept.make(SetFrequency("L5", frequency))
        kept.undo()
        key = kept.key
        kept.open("example-1")
        kept.open(key)
        assert "full" in kept.history.unsaved and kept.scenario.frequencies["L5"] == 3
    kept.save_again()
    assert not kept.history.unsaved and tab(store, kept.query()).changes == kept.changes


def test_an_upload_that_cannot_be_stored_is_stored_with_a_later_change(state, store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "create", refuse)
        state.bring(load("example-1"))
    assert state.history.unsaved and state.query()["network"].startswith("own-")
    state.set_demand(2)
    assert tab(store, state.query()).changes == ["demand × 2"]


def test_unsaved_work_and_another_tabs_both_survive(kept, store, monkeypatch):
    other = tab(store, kept.query())
    with monkeypatch.context() as patch:
        patch.setattr(store, "save", refuse)
        kept.make(SetFrequency("L5", 3))
    other.make(SetFrequency("L5", 4))
    kept.catch_up()
    assert "separate project" in kept.notice
    assert [tab(store, each.query()).scenario.frequencies["L5"] for each in (kept, other)] == [3, 4]


def test_a_project_deleted_in_another_tab_is_not_lost_here(kept, store):
    tab(store, kept.query()).delete_project(kept.key)
    with pytest.raises(InputError, match="deleted elsewhere"):
        kept.set_demand(2)
    assert not store.listing()
    kept.set_demand(2)
    assert len(tab(store, kept.query()).changes) == 2


def test_rename_copy_and_delete(kept, store):
    kept.copy_alternative("Alternative 1")
    with pytest.raises(InputError, match="is taken"):
        kept.rename_alternative("Alternative 1", BASELINE)
    kept.delete_alternative(kept.alternative)
    assert (kept.alternative, kept.project.names) == (BASELINE, ["Alternative 1"])
    kept.rename_project("Town")
    kept.copy_project()
    assert {entry.name for entry in store.listing()} == {"Town", "Town (copy)"}
    kept.delete_project(kept.key)
    assert kept.on_sample and list(kept.projects().values()) == ["Town"]


def test_a_visitor_sees_only_what_they_made_or_were_linked_to(kept, store):
    visitor = Session(store, SAMPLE, shared=True)
    assert visitor.projects() == {} and list(catalogue.given_names()) == list(NAMES)
    visitor.bring(load("example-1"))
    own = visitor.key
    follow(visitor, kept.query())
    visitor.open(SAMPLE)
    assert set(visitor.projects()) == {own, kept.key}
    assert own not in kept.projects() and visitor.projects()[kept.key].endswith("(view)")


def test_a_project_from_the_command_line_is_stored_once_it_is_changed(store, monkeypatch):
    project = Project("Town", load(SAMPLE)).with_alternative("More", [SetFrequency("L5", 2)])
    monkeypatch.setattr(launch, "opening", launch.Opening(launch.OPENED, project.baseline, project))
    state = Session(store, GIVEN)
    state.choose("More")
    assert tab(store, state.query()).changes == ["line L5: 1 → 2 an hour"] and not store.listing()
    state.set_demand(2)
    assert store.open(state.query()["project"]).project.names == ["More"]


def test_steps_on_a_sample_pack_nothing_and_touch_no_file(state, tmp_path, monkeypatch):
    monkeypatch.delattr(packing, "scenario_zip")
    monkeypatch.delattr(packing, "pack_json")
    state.set_parameter("theta", 0.3)
    before = state.scenario
    state.make(SetFrequency("L5", 2))
    state.undo()
    assert state.scenario is before and not any(tmp_path.iterdir())


def test_a_sample_keeps_only_its_last_steps(state, monkeypatch):
    monkeypatch.setattr(limits, "UNDO_STEPS", 2)
    state.set_demand(2)
    first = weakref.ref(state.project)
    for factor in (3, 4, 5):
        state.set_demand(factor)
    for _ in range(3):
        state.undo()
    gc.collect()
    assert state.demand == 3 and first() is None


def test_a_sample_is_found_as_it_was_left(state):
    state.set_demand(2)
    state.set_options(method="c-sram")
    state.open("braess")
    assert state.query() == {"network": "braess"}
    state.open(SAMPLE)
    state.undo()
    assert state.query() == {"network": SAMPLE, "method": "c-sram"}


def test_undoing_a_change_that_was_refused_saves_again(kept, store, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(store, "save", refuse)
        kept.make(SetFrequency("L5", 3))
    kept.undo()
    assert not kept.history.unsaved and tab(store, kept.query()).scenario.frequencies["L5"] == 2


def test_undoing_unsaved_work_never_overwrites_another_tabs(kept, store, monkeypatch):
    other = tab(store, kept.query())
    with monkeypatch.context() as patch:
        patch.setattr(store, "save", refuse)
        kept.make(SetFrequency("L5", 3))
    other.make(SetFrequency("L5", 4))
    kept.undo()
    kept.catch_up()
    assert [tab(store, each.query()).scenario.frequencies["L5"] for each in (kept, other)] == [2, 4]
