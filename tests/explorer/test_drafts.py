"""Work in progress outlasts a reload and a restart, and reaches nobody else."""

import random
import time
from dataclasses import replace

import pandas as pd
import pytest

from explorer import launch
from explorer.state.following import follow
from explorer.state.session import Session
from explorer.state.store import NotSaved, Store, limits
from sample_networks import load
from solver_core import ChangeSpeed, SetFrequency, SetHeadway, SetVehicleSize

SAMPLE = "paradox-2"
TABLE = {"rows": [["1", "4", 12.5]]}
ANNA = {"shared": True, "visitor": "anna"}
BEN = {"shared": True, "visitor": "ben"}


@pytest.fixture
def tab(tmp_path):
    """Open a link in a new tab, on a server that has just started."""

    def open_tab(query=None, **who):
        state = Session(Store(tmp_path), SAMPLE, **who)
        follow(state, query or {"network": SAMPLE})
        return state

    return open_tab


def noise(size):
    """Text that packs to a little over `size` bytes."""
    return random.Random(size).randbytes(size).hex()


@pytest.mark.parametrize("who", [{}, ANNA])
@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.slow
def test_a_draft_outlasts_a_restart_and_is_no_step(tab, who, stored):
    state = tab(**who)
    if stored:
        state.bring(load(SAMPLE))
    link = state.query()
    state.keep_draft("table", TABLE)
    assert state.query() == link and not state.history.undo_label

    again = tab(link, **who)
    assert (again.draft("table"), again.draft("other")) == (TABLE, None)
    again.open("braess")
    assert again.draft("table") is None
    state.drop_draft("table")
    assert tab(link, **who).draft("table") is None


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.slow
def test_visitors_on_one_link_have_their_own_drafts(tab, stored):
    owner = tab()
    if stored:
        owner.bring(load(SAMPLE))
    link = owner.query()
    owner.keep_draft("table", "the owner's")
    tab(link, **ANNA).keep_draft("table", "Anna's")
    found = [tab(link, **who).draft("table") for who in ({}, ANNA, BEN, {"shared": True})]
    assert found == ["the owner's", "Anna's", None, None]


@pytest.mark.slow
def test_drafts_go_with_a_sample_that_is_kept_and_with_a_project_that_is_deleted(tab):
    state = tab()
    state.keep_draft("table", TABLE)
    before = state.fingerprint
    state.rename_project("Mine")
    assert (tab(state.query()).draft("table"), tab().draft("table")) == (TABLE, None)
    assert tab(state.query()).fingerprint == before

    key = state.key
    state.delete_project(key)
    assert state.store.drafts("", key) == {} and state.draft("table") is None


def test_two_files_from_the_command_line_do_not_share_drafts(tab, monkeypatch):
    def started_on(name):
        monkeypatch.setattr(launch, "opening", launch.Opening(launch.OPENED, load(name)))
        return tab({"network": launch.OPENED})

    started_on("braess").keep_draft("table", TABLE)
    assert [started_on(name).draft("table") for name in ("example-1", "braess")] == [None, TABLE]


def test_a_draft_that_the_disk_refuses_stays_in_the_tab(tab, monkeypatch):
    def refuse(*arguments):
        raise NotSaved("The disk is full.")

    state = tab()
    state.keep_draft("table", "old")
    with monkeypatch.context() as patch:
        patch.setattr(state.store, "save_draft", refuse)
        state.keep_draft("table", "new")
        assert (state.draft("table"), state.drafts.problem) == ("new", "The disk is full.")
        state.drop_draft("table")
        assert (state.draft("table"), state.drafts.problem) == (None, "")
    state.keep_draft("table", "newer")
    assert tab().draft("table") == "newer"


@pytest.mark.parametrize(
    ("limit", "value", "second", "words"),
    [
        ("VISITOR_DRAFT_BYTES", 3000, ANNA, "for each visitor"),
        ("SHARED_DRAFT_BYTES", 3000, BEN, "no room"),
        ("SHARED_DRAFTS", 1, BEN, "no room"),
    ],
)
def test_a_shared_server_limits_drafts_and_evicts_none(tab, monkeypatch, limit, value, second, words):
    monkeypatch.setattr(limits, limit, value)
    tab().keep_draft("large", noise(9000))
    tab(**ANNA).keep_draft("first", noise(2000))
    late = tab(**second)
    late.keep_draft("second", noise(2000))
    assert words in late.drafts.problem and late.draft("second") == noise(2000)
    assert tab(**second).draft("second") is None
    assert (tab(**ANNA).draft("first"), tab().draft("large")) == (noise(2000), noise(9000))


def test_only_visitors_drafts_expire(tab, monkeypatch):
    for who in ({}, ANNA):
        tab(**who).keep_draft("table", TABLE)
    with monkeypatch.context() as patch:
        patch.setattr(limits, "time", lambda: time.time() + (limits.DRAFT_DAYS + 1) * limits.DAY)
        assert [tab(**who).draft("table") for who in ({}, ANNA)] == [TABLE, None]
        tab(**BEN).keep_draft("table", "Any write clears the expired away.")
    assert [tab(**who).draft("table") for who in ({}, ANNA)] == [TABLE, None]


def test_reading_and_dropping_make_no_file(tab, tmp_path):
    state = tab()
    state.drop_draft("table")
    assert state.draft("table") is None and not any(tmp_path.iterdir())


@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.slow
def test_a_fingerprint_outlasts_a_reload_and_follows_every_change(tab, stored):
    state = tab({"network": "sioux-falls"})
    if stored:
        state.bring(replace(state.baseline, name="Mine"))
    line = state.baseline.network.line_ids[0]
    route = state.baseline.network.routes[0]
    counts = pd.DataFrame({"line_id": [line], "boardings": [80]})
    steps = [
        lambda: state.make(SetHeadway(route, 7)),
        lambda: state.make(SetFrequency(line, 1 / 3)),
        lambda: state.make(SetVehicleSize(99, line=line)),
        lambda: state.set_demand(1.1),
        lambda: state.set_parameter("theta", 0.3),
        lambda: state.make(ChangeSpeed(route, 10)),
        lambda: state.rebase(state.baseline.with_counts(counts), "counts"),
    ]
    seen = [(state.fingerprint, state.baseline_fingerprint)]
    for step in steps:
        step()
        again = tab(state.query())
        seen.append((again.fingerprint, again.baseline_fingerprint))
        assert seen[-1] == (state.fingerprint, state.baseline_fingerprint)
    assert len({scenario for scenario, _ in seen}) == 8
    assert len({baseline for _, baseline in seen}) == 3
