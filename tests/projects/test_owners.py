"""On a shared server a project is its browser's, and anybody else with its link has a view."""

import shutil
import time
from pathlib import Path

import pytest

from explorer.state.following import follow
from explorer.state.session import Session
from explorer.state.store import FILE_NAME, NotSaved, Store, limits
from sample_networks import load
from solver_core import BASELINE, InputError, SetFrequency
from tests.projects.test_store import sql


@pytest.fixture
def tab(tmp_path):
    """A new tab in somebody's browser, after a restart of the server."""

    def open_tab(visitor, link=None):
        state = Session(Store(tmp_path), "paradox-2", shared=bool(visitor), visitor=visitor)
        follow(state, link or {})
        return state

    return open_tab


@pytest.fixture
def anna(tab):
    """With a project that has a step to undo and one to redo."""
    state = tab("anna")
    state.bring(load("braess"))
    state.make(SetFrequency("X", 2))
    state.make(SetFrequency("X", 3))
    state.undo()
    return state


def rows_of(folder, id):
    return sql(folder, f"SELECT * FROM projects JOIN steps ON project = id WHERE id = '{id}'")


def test_a_browser_lists_its_own_projects_until_they_expire(anna, tab, monkeypatch):
    assert [list(tab(who).projects()) for who in ("anna", "ben", "")] == [[anna.key], [], []]
    returned = tab("anna", anna.query())
    returned.redo()
    assert returned.key == anna.key and returned.scenario.frequencies["X"] == 3
    monkeypatch.setattr(limits, "time", lambda: time.time() + (limits.SHARED_DAYS + 1) * limits.DAY)
    assert not tab("anna").projects()


@pytest.mark.parametrize(
    "edit",
    [
        lambda state: state.make(SetFrequency("AB", 5)),
        lambda state: state.set_parameter("theta", 1),
        lambda state: state.rename_project("Mine now"),
        lambda state: state.delete_alternative("Alternative 1"),
        lambda state: state.rebase(state.baseline.with_demand_scale(2), "new demand"),
    ],
)
def test_a_viewers_first_edit_makes_their_own_copy(anna, tab, tmp_path, edit):
    before = rows_of(tmp_path, anna.key)
    ben = tab("ben", anna.query())
    assert ben.history.viewing and ben.changes == anna.changes
    ben.keep_draft("table", [1])
    edit(ben)
    assert "your own copy" in ben.notice and list(tab("ben").projects()) == [ben.key] != [anna.key]
    assert ben.draft("table") == [1]
    ben.undo()
    assert ben.project.alternatives == anna.project.alternatives
    assert rows_of(tmp_path, anna.key) == before and tab("anna", ben.query()).history.viewing


@pytest.mark.parametrize("who", ["ben", ""])
def test_a_viewer_cannot_undo_redo_move_or_delete(anna, tab, tmp_path, who):
    before = rows_of(tmp_path, anna.key)
    viewer = tab(who, anna.query())
    for action in (viewer.undo, viewer.redo, viewer.reset, viewer.save_again):
        action()
    with pytest.raises(InputError, match="somebody else's"):
        viewer.delete_project(anna.key)
    assert viewer.alternative == BASELINE and rows_of(tmp_path, anna.key) == before


def test_a_view_follows_its_owner_and_outlives_the_project(anna, tab):
    ben = tab("ben", anna.query())
    anna.redo()
    ben.catch_up()
    assert "owner has changed" in ben.notice and ben.changes == anna.changes
    anna.delete_project(anna.key)
    ben.catch_up()
    ben.set_demand(2)
    assert list(tab("ben").projects()) == [ben.key]


def test_a_copy_that_the_disk_refuses_never_falls_back_on_the_original(anna, tab, tmp_path, monkeypatch):
    before = rows_of(tmp_path, anna.key)
    ben = tab("ben", anna.query())
    with monkeypatch.context() as patch:
        patch.setattr(limits, "SHARED_PROJECTS", 1)
        ben.set_demand(2)
    assert ben.history.unsaved and ben.demand == 2
    ben.save_again()
    assert not ben.history.unsaved and rows_of(tmp_path, anna.key) == before


@pytest.mark.parametrize("shared", [0, 1])
def test_a_link_from_the_first_format_keeps_its_powers(tab, tmp_path, shared):
    shutil.copy(Path(__file__).with_name("store-1.sqlite"), tmp_path / FILE_NAME)
    sql(tmp_path, f"UPDATE projects SET shared = {shared}, used = {time.time()}")
    ((id,),) = sql(tmp_path, "SELECT id FROM projects")
    assert not tab("anna").projects()

    tab("anna", {"project": id}).rename_project("Before the upgrade")
    assert sql(tmp_path, "PRAGMA user_version") == [(2,)]
    ben = tab("ben", {"project": id})
    assert ben.history.open_to_all and ben.project.name == "Before the upgrade"
    ben.undo()
    assert (ben.key, ben.project.name) == (id, "Short cut")
    ben.delete_project(id)
    assert not rows_of(tmp_path, id)


def test_a_second_format_with_no_table_of_owners_gets_one(anna, tab, tmp_path):
    sql(tmp_path, "DROP TABLE owners")
    ben = tab("ben", anna.query())
    ben.copy_project()
    assert not ben.store.problem and list(tab("ben").projects()) == [ben.key]


@pytest.mark.parametrize("limit", ["VISITOR_PROJECTS", "VISITOR_BYTES"])
def test_one_browser_cannot_use_up_the_server(anna, tab, tmp_path, monkeypatch, limit):
    ((size,),) = sql(tmp_path, "SELECT bytes FROM projects")
    monkeypatch.setattr(limits, limit, size if limit == "VISITOR_BYTES" else 1)
    first = anna.key
    anna.copy_project()
    assert "for each browser" in anna.history.unsaved
    ben = tab("ben")
    ben.bring(load("braess"))
    assert not ben.history.unsaved

    anna.delete_project(first)
    anna.save_again()
    assert not anna.history.unsaved


def test_one_browser_cannot_use_up_the_drafts(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "VISITOR_DRAFTS", 1)
    store = Store(tmp_path)
    store.save_draft("anna", "braess", "first", b"1")
    with pytest.raises(NotSaved, match="for each visitor"):
        store.save_draft("anna", "braess", "second", b"2")
    store.save_draft("ben", "braess", "first", b"1")
