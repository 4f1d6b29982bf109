"""The store keeps what it was given through crashes, full disks, second tabs and later releases."""

import gc
import itertools
import multiprocessing
import os
import random
import shutil
import signal
import sqlite3
import time
import weakref
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sample_networks
from explorer.state.store import FILE_NAME, Conflict, NotSaved, Store, database, default_store, limits, packing, schema
from explorer.state.store.limits import DAY
from explorer.state.store.store import CACHED_BASELINES
from solver_core import DemandNote, InputError, Notice, Project, SetFrequency, SetVehicleSize, project_zip, solve

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and POSIX signals")


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


@pytest.fixture
def project():
    return Project("Short cut", sample_networks.load("paradox-2")).with_alternative("More", [SetFrequency("L5", 2)])


def with_demand(project, seed, rows=3000):
    """With another baseline, of about ten bytes a row once zipped."""
    chance = random.Random(seed)
    demand = pd.DataFrame({"origin": "1", "destination": "4", "trips": [chance.random() / 10 for _ in range(rows)]})
    return project.with_baseline(project.baseline.with_demand(demand))


def sql(folder, query):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection, connection:
        return connection.execute(query).fetchall()


def count(folder, table):
    return sql(folder, f"SELECT count(*) FROM {table}")[0][0]


def refusal(action, *arguments):
    with pytest.raises(InputError) as raised:
        action(*arguments)
    return str(raised.value)


def test_a_project_comes_back_whole_after_a_restart(store, project, tmp_path):
    notes = ("Guessed a column.", DemandNote("Added up two periods."))
    baseline = replace(project.baseline, notes=notes, estimated_demand=True, description="Ünï\ncode")
    project = project.with_baseline(baseline).with_parameters(theta=1 / 3).with_costs(per_hour=120)
    made = store.create(project, shared=False, place={"alternative": "More"})
    found = Store(tmp_path).open(made.id)
    assert project_zip(found.project) == project_zip(project)
    assert [(type(note), note) for note in found.project.baseline.notes] == [(type(note), note) for note in notes]
    assert (found.revision, found.place, found.undo, found.redo) == (made.revision, {"alternative": "More"}, "", "")


def test_nothing_is_made_until_something_is_saved(project, tmp_path, monkeypatch):
    monkeypatch.setenv("TRANSIT_EXPLORER_HOME", str(home := tmp_path / "a b?#%" / "home"))
    store = default_store()
    store.delete("none")
    store.remember_place("none", {})
    assert (store.listing(), store.revision("none"), store.problem) == ([], None, "")
    assert store is default_store() and not any(tmp_path.iterdir())
    store.create(project, shared=False)
    assert [path.name for path in home.iterdir()] == [FILE_NAME]
    assert os.name != "posix" or (home / FILE_NAME).stat().st_mode & 0o077 == 0


def test_tests_have_a_data_folder_of_their_own(tmp_path_factory):
    assert Path(os.environ["TRANSIT_EXPLORER_HOME"]).is_relative_to(tmp_path_factory.getbasetemp())


def test_undo_and_redo_survive_a_restart_and_return_to_the_place(store, project, tmp_path):
    id = store.create(project, shared=False).id
    store.remember_place(id, {"alternative": "More"})
    store.save(id, 1, project.with_alternative("Less"), "Add Less", {"alternative": "Less"})
    store = Store(tmp_path)
    back = store.undo(id, 2)
    assert (back.project.names, back.place, back.undo, back.redo) == (["More"], {"alternative": "More"}, "", "Add Less")
    assert "nothing to undo" in refusal(store.undo, id, 3)
    on = store.redo(id, 3)
    assert (on.project.names, on.place, on.undo, on.redo) == (["More", "Less"], {"alternative": "Less"}, "Add Less", "")
    other = store.save(id, store.undo(id, 4).revision, project.with_name("Other"), "Rename")
    assert (other.revision, other.place, other.undo, other.redo) == (6, {"alternative": "More"}, "Rename", "")
    assert "nothing to redo" in refusal(store.redo, id, 6)


def test_a_stale_tab_cannot_save_undo_or_redo(store, project, tmp_path):
    id, second = store.create(project, shared=False).id, Store(tmp_path)
    store.save(id, 1, project.with_name("First"), "Rename")
    for stale in (lambda: second.save(id, 1, project, "Late"), lambda: second.undo(id, 1), lambda: second.redo(id, 1)):
        with pytest.raises(Conflict, match="another tab"):
            stale()
    assert (second.revision(id), second.open(id).project.name) == (2, "First")


def test_of_writers_that_race_exactly_one_wins(store, project, tmp_path):
    id = store.create(project, shared=False).id

    def write(name):
        with suppress(Conflict):
            return Store(tmp_path).save(id, 1, project.with_name(name), "Rename").project.name

    with ThreadPoolExecutor(6) as pool:
        assert [name for name in pool.map(write, "abcdef") if name] == [store.open(id).project.name]


def test_a_baseline_is_packed_and_stored_once(store, project, tmp_path, monkeypatch):
    id = store.create(project, shared=False).id
    store.create(Store(tmp_path).open(id).project, shared=False)  # the same content in other objects
    monkeypatch.delattr(packing, "scenario_zip")
    changed = project.with_parameters(theta=0.3).with_costs(layover=0.1).with_alternative("Less")
    store.save(id, 1, changed, "Three things")
    assert count(tmp_path, "baselines") == 1


def test_the_same_networks_come_back(store, project, tmp_path):
    id = store.create(project.with_change("More", SetVehicleSize(99, line="L5")), shared=False).id
    store = Store(tmp_path)
    first = store.open(id).project
    store.save(id, 1, first.with_parameters(theta=0.3), "θ")
    assert store.open(id).project.scenario("More").network is first.scenario("More").network
    assert store.undo(id, 2).project is first


@pytest.mark.slow
def test_history_and_memory_are_bounded_and_unused_baselines_go(store, project, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "UNDO_STEPS", 2)
    now = store.create(with_demand(project, 0, 1), shared=False)
    first = weakref.ref(now.project.baseline)
    for seed in range(1, CACHED_BASELINES + 1):
        now = store.save(now.id, now.revision, with_demand(project, seed, 1), "Demand")
    gc.collect()
    assert (first(), count(tmp_path, "steps"), count(tmp_path, "baselines")) == (None, 3, 3)
    assert store.undo(now.id, store.undo(now.id, now.revision).revision).undo == ""
    copy = store.create(now.project, shared=False)
    store.delete(now.id)
    assert (store.revision(now.id), count(tmp_path, "steps"), count(tmp_path, "baselines")) == (None, 1, 1)
    assert project_zip(Store(tmp_path).open(copy.id).project) == project_zip(now.project)


def test_deleting_gives_the_disk_space_back(store, project, tmp_path):
    store.create(project, shared=False)
    before = (tmp_path / FILE_NAME).stat().st_size
    store.delete(store.create(with_demand(project, 0), shared=False).id)
    assert (tmp_path / FILE_NAME).stat().st_size == before


def test_only_local_projects_are_listed_the_last_changed_first(store, project):
    old = store.create(project, shared=False)
    store.create(project.with_name("New").without_alternative("More"), shared=False)
    store.create(project.with_name("A visitor's"), shared=True)
    assert [(entry.name, entry.alternatives) for entry in store.listing()] == [("New", 0), ("Short cut", 1)]
    store.save(old.id, 1, project.with_name("Renamed"), "Rename")
    assert [entry.name for entry in store.listing()] == ["Renamed", "New"]


def test_shared_projects_expire_unless_opened_and_local_ones_never(store, project, tmp_path, monkeypatch):
    local, opened, left = (store.create(project, shared=shared).id for shared in (False, True, True))
    monkeypatch.setattr(limits, "time", lambda: time.time() + (limits.SHARED_DAYS - 1) * DAY)
    store.open(opened)
    monkeypatch.setattr(limits, "time", lambda: time.time() + (limits.SHARED_DAYS + 1) * DAY)
    assert [store.revision(id) for id in (local, opened, left)] == [1, 1, None]
    assert refusal(store.open, left) == refusal(store.open, "never") == refusal(store.save, left, 1, project, "Late")
    store.save(local, 1, project, "Any save clears them away")
    assert count(tmp_path, "projects") == 2


def test_a_shared_project_gives_up_history_before_it_is_refused(store, project, monkeypatch):
    monkeypatch.setattr(limits, "SHARED_PROJECT_BYTES", 45_000)
    id = store.create(with_demand(project, 1), shared=True).id
    assert store.save(id, 1, kept := with_demand(project, 2), "Demand").undo == ""
    with pytest.raises(NotSaved, match="this server keeps up to"):
        store.save(id, 2, large := with_demand(project, 3, 9000), "Demand")
    assert store.open(id).project is kept
    assert store.create(large, shared=False).revision == 1


@pytest.mark.parametrize(("limit", "value"), [("SHARED_TOTAL_BYTES", 45_000), ("SHARED_PROJECTS", 1)])
def test_a_full_server_refuses_visitors_and_evicts_nobody(store, project, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    local, first = (store.create(with_demand(project, shared), shared=shared).id for shared in (False, True))
    with pytest.raises(NotSaved, match="no room"):
        store.create(with_demand(project, 2), shared=True)
    assert [store.save(id, 1, store.open(id).project, "Still here").revision for id in (local, first)] == [2, 2]
    store.delete(first)
    assert store.create(with_demand(project, 2), shared=True).shared


def forked(work):
    process = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    process.start()
    return process


def assert_sound(folder, id, versions):
    """Revision n holds version n, counted round and round, and can be saved on. Returns the revision."""
    store = Store(folder)
    found = store.open(id)
    assert project_zip(found.project) == project_zip(versions[(found.revision - 1) % len(versions)])
    assert (store.problem, sql(folder, "PRAGMA integrity_check")) == ("", [("ok",)])
    assert store.save(id, found.revision, versions[0], "Afterwards").revision == found.revision + 1
    return found.revision


@needs_fork
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.one_case_in(8)
def test_a_writer_killed_within_its_transaction_leaves_the_project_as_it_was(store, project, tmp_path, seed):
    versions = [with_demand(project, seed), with_demand(project, seed + 1, 9000)]
    id = store.create(versions[0], shared=False).id
    before = (tmp_path / FILE_NAME).read_bytes()

    def write():
        connect, countdown = database._connect, itertools.count(random.Random(seed).randrange(8), -1)

        def die_in_time(statement):
            if (tmp_path / FILE_NAME).stat().st_size > len(before) and (next(countdown) == 0 or statement == "COMMIT"):
                os.kill(os.getpid(), signal.SIGKILL)

        def spilling(address):
            connection = connect(address)
            connection.execute("PRAGMA cache_size = 1")  # so that half a save reaches the file, as a city's does
            connection.set_trace_callback(die_in_time)
            return connection

        database._connect = spilling
        store.save(id, 1, versions[1], "Demand")

    (writer := forked(write)).join(60)
    assert writer.exitcode == -signal.SIGKILL and (tmp_path / FILE_NAME).read_bytes() != before
    assert assert_sound(tmp_path, id, versions) == 1


@needs_fork
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.one_case_in(8)
def test_a_writer_killed_at_any_moment_loses_no_finished_save(store, project, tmp_path, seed):
    versions = [with_demand(project, each, 300).with_name(f"Version {each}") for each in range(3)]
    id = store.create(versions[0], shared=False).id
    finished = multiprocessing.RawValue("i", 1)

    def write():
        for revision in itertools.count(1):
            finished.value = store.save(id, revision, versions[revision % 3], "Next").revision

    writer = forked(write)
    while finished.value < 2 + seed and writer.is_alive():
        time.sleep(0.001)
    time.sleep(random.Random(seed).uniform(0, 0.02))
    writer.kill()
    writer.join()
    assert writer.exitcode == -signal.SIGKILL
    assert assert_sound(tmp_path, id, versions) - finished.value in (0, 1)


@needs_fork
@pytest.mark.parametrize("seed", range(8))
@pytest.mark.one_case_in(8)
def test_a_full_disk_is_named_and_leaves_the_project_as_it_was(store, project, tmp_path, seed):
    versions = [with_demand(project, seed), with_demand(project, seed + 1, 9000)]
    id = store.create(versions[0], shared=False).id
    room = random.Random(seed).randrange((tmp_path / FILE_NAME).stat().st_size + 60_000)

    def write():
        import resource

        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        with pytest.raises(NotSaved, match="disk is full"):
            store.save(id, 1, versions[1], "Demand")
        assert store.problem == ""  # it tries the disk again next time

    (writer := forked(write)).join(60)
    assert writer.exitcode == 0
    assert assert_sound(tmp_path, id, versions) == 1


def test_a_file_in_use_is_named_and_tried_again(store, project, tmp_path, monkeypatch):
    id = store.create(project, shared=False).id
    monkeypatch.setattr(database, "WAIT_SECONDS", 0)
    with closing(sqlite3.connect(tmp_path / FILE_NAME)) as other:
        other.execute("BEGIN EXCLUSIVE")
        store = Store(tmp_path)
        assert "Another program" in refusal(store.save, id, 1, project, "Blocked")
    assert (store.save(id, 1, project, "Free").revision, store.problem) == (2, "")


@pytest.mark.parametrize("blocked_at_first", [True, False])
def test_with_an_unwritable_home_it_works_in_memory_and_says_so(project, tmp_path, monkeypatch, blocked_at_first):
    monkeypatch.setenv("TRANSIT_EXPLORER_HOME", str(tmp_path / "file" / "home"))
    if not blocked_at_first:
        default_store()
    (tmp_path / "file").touch()
    store = default_store()
    assert bool(store.problem) == blocked_at_first
    id = store.create(project, shared=False).id
    store.save(id, 1, project.with_name("Other"), "Rename")
    assert store.undo(id, 2).project.name == "Short cut"
    assert "cannot be written" in store.problem and str(tmp_path) not in store.problem


def test_projects_in_a_read_only_folder_still_open(store, project, tmp_path, monkeypatch):
    id = store.create(project, shared=False).id
    monkeypatch.setattr(os, "access", lambda path, mode: not mode & os.W_OK)  # chmod does not stop root
    frozen = Store(tmp_path)
    assert frozen.save(id, 1, frozen.open(id).project, "In memory").revision == 2
    assert "cannot be written" in frozen.problem and store.revision(id) == 1


SPOILERS = {
    "newer": lambda path: sql(path.parent, f"PRAGMA user_version = {schema.FORMAT + 1}"),
    "another program's": lambda path: sql(path.parent, "PRAGMA user_version = 0"),
    "a table gone": lambda path: sql(path.parent, "DROP TABLE steps"),
    "text": lambda path: path.write_text("not a database " * 100),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:10_000]),
    "zeroed": lambda path: path.write_bytes(path.read_bytes()[:4096].ljust(path.stat().st_size, b"\0")),
}


@pytest.mark.parametrize("how", SPOILERS)
def test_a_newer_or_damaged_store_is_never_written_over(store, project, tmp_path, how):
    id = store.create(project, shared=False).id
    SPOILERS[how](path := tmp_path / FILE_NAME)
    before = path.read_bytes()
    assert store.revision(id) is None
    for each in (store, Store(tmp_path)):  # one that was running, and one that starts
        assert ("newer release" if how == "newer" else "damaged") in each.problem
        assert each.open(each.create(project, shared=False).id).project is project
    assert path.read_bytes() == before


@pytest.mark.parametrize("damage", ["baselines SET zip = x'00'", "steps SET document = x'00' WHERE number = 1"])
def test_undo_does_not_move_to_a_step_that_is_damaged(store, project, tmp_path, damage):
    id = store.create(project, shared=False).id
    store.save(id, 1, project.with_name("Other"), "Rename")
    sql(tmp_path, f"UPDATE {damage}")
    assert "damaged" in refusal(Store(tmp_path).undo, id, 2)
    assert store.revision(id) == 2


def test_a_store_of_the_first_version_opens_for_good(tmp_path):
    """Never make this file again: it stands for those that users have."""
    shutil.copy(Path(__file__).with_name("store-1.sqlite"), tmp_path / FILE_NAME)
    store = Store(tmp_path)
    (entry,) = store.listing()
    found = store.open(entry.id)
    assert (entry.name, found.place, store.problem) == ("Short cut", {"alternative": "Closed"}, "")
    assert (found.project.names, found.undo, found.redo) == (["Closed"], "Add Closed", "Set θ")
    assert (found.project.costs.per_hour, found.project.baseline.notes) == (120, ("A note.",))
    assert solve(found.project.baseline).total_cost == approx(17_599.06, abs=0.01)
    assert found.project.scenario("Closed").frequencies["L5"] == 0
    later = store.redo(entry.id, found.revision)
    assert later.project.baseline.parameters.theta == 0.5
    assert store.save(entry.id, later.revision, later.project.with_name("Today"), "Rename").undo == "Rename"


def saved_example(number, folder):
    shutil.copy(Path(__file__).with_name(f"store-{number}.sqlite"), folder / FILE_NAME)
    return Store(folder)


def test_the_first_format_is_upgraded_by_its_first_write_and_loses_nothing(tmp_path):
    store = saved_example(1, tmp_path)
    (entry,) = store.listing()
    tables = [f"SELECT * FROM {table}" for table in ("projects", "steps", "baselines")]
    before = [sql(tmp_path, query) for query in tables]
    assert store.drafts("", entry.id) == {} and sql(tmp_path, "PRAGMA user_version") == [(1,)]

    with pytest.raises(Conflict):
        store.save(entry.id, 0, store.open(entry.id).project, "A write that fails")
    assert sql(tmp_path, "PRAGMA user_version") == [(1,)] and not store.problem

    store.save_draft("", entry.id, "plan", b"found")
    assert Store(tmp_path).drafts("", entry.id) == {"plan": b"found"}
    assert sql(tmp_path, "PRAGMA user_version") == [(schema.FORMAT,)]
    assert [sql(tmp_path, query) for query in tables] == before


def test_the_first_format_works_in_a_read_only_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: not mode & os.W_OK)
    store = saved_example(1, tmp_path)
    (entry,) = store.listing()
    store.save_draft("", entry.id, "plan", b"found")
    assert store.drafts("", entry.id) == {"plan": b"found"} and sql(tmp_path, "PRAGMA user_version") == [(1,)]


def test_a_store_of_the_second_format_opens_for_good(tmp_path):
    """Never make this file again: it stands for those that users have."""
    store = saved_example(2, tmp_path)
    (entry,) = store.listing()
    found = store.open(entry.id)
    assert (entry.name, found.project.names, found.undo, store.problem) == ("Short cut", ["Closed"], "Add Closed", "")
    assert solve(found.project.baseline).total_cost == approx(17_599.06, abs=0.01)
    plain, notice = found.project.baseline.notes
    assert (plain, notice, notice.kind, notice.data) == ("A note.", "3 rows were skipped.", "skipped", {"rows": 3})
    assert packing.unpack_json(store.drafts("", entry.id)["plan"]) == {"L5": 2}
    assert store.may_change(entry.id, "") and not store.may_change(entry.id, "anna")


def test_notes_keep_their_kind_and_data(store, project, tmp_path):
    notes = (Notice("Two routes.", "one_way", routes=["7", "9"]), DemandNote("Added.", "added_up", rows=np.int64(3)))
    id = store.create(project.with_baseline(replace(project.baseline, notes=notes)), shared=False).id
    found = Store(tmp_path).open(id).project.baseline.notes
    assert [(type(note), note, note.kind, note.data) for note in found] == [
        (Notice, "Two routes.", "one_way", {"routes": ["7", "9"]}),
        (DemandNote, "Added.", "added_up", {"rows": 3}),
    ]


@pytest.mark.parametrize(
    ("path", "address"),
    [
        (PureWindowsPath(r"\\server\my share\p.sqlite"), "file:////server/my%20share/p.sqlite?mode=rw"),
        (PureWindowsPath(r"C:\Users\a#b\p.sqlite"), "file:///C:/Users/a%23b/p.sqlite?mode=rw"),
        (PurePosixPath("/home/é?%/p.sqlite"), "file:///home/%C3%A9%3F%25/p.sqlite?mode=rw"),
    ],
)
def test_the_files_address_names_no_host(path, address):
    assert database.address_of(path) == address


@pytest.mark.skipif(os.name != "posix", reason="relies on //tmp being /tmp")
def test_a_store_on_a_windows_share_is_not_called_damaged(store, project, tmp_path, monkeypatch):
    """To Windows, //tmp/folder is a share on the server "tmp". Here it is the folder itself, so SQLite can open it."""
    id = store.create(project, shared=False).id
    on_share = PureWindowsPath(f"/{tmp_path / FILE_NAME}")
    assert on_share.drive.startswith("\\\\")
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(on_share.as_uri(), uri=True)

    address = database.address_of(on_share)
    monkeypatch.setattr(database, "address_of", lambda path: address)
    store = Store(tmp_path)
    assert (store.save(id, 1, project, "On the share").revision, store.problem) == (2, "")
