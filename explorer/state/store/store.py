"""The store: projects with their steps, and drafts, on disk or in memory."""

import json
import os
import secrets
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path
from sqlite3 import Row
from weakref import WeakValueDictionary

import platformdirs
from cachetools import LRUCache

from explorer.state.store import drafts, limits, owners, schema, steps
from explorer.state.store.database import Database, NotSaved
from explorer.state.store.drafts import LOCAL
from explorer.state.store.packing import Baselines, Packed, baselines_of, pack, unpack
from solver_core import InputError, Project

FILE_NAME = "projects.sqlite"
CACHED_BASELINES = 8
CACHED_STEPS = 16  # on each baseline


@dataclass(frozen=True)
class Stored:
    """A project as it now stands. `undo` and `redo` are the labels of the steps they would take, or ""."""

    id: str
    revision: int  # rises with every save, undo and redo
    project: Project
    place: dict[str, str]  # where the visitor last was at this step
    undo: str
    redo: str
    shared: bool = False
    owner: str | None = field(default=None, repr=False)  # see `owners`


@dataclass(frozen=True)
class Entry:
    """A project in a list."""

    id: str
    name: str
    changed: datetime  # in this machine's time zone
    alternatives: int


class Store:
    """The projects in one folder. Threads and processes may share it.

    If the folder is None or cannot be used, memory stands in for it and `problem` says why. A `scratch` store is in
    memory on purpose, for one tab's work: it holds the projects themselves and packs nothing, so a step costs the same
    on any network.

    A method that is given an unknown or expired id raises InputError unless it says otherwise, and one that writes
    raises NotSaved if it cannot.
    """

    def __init__(self, folder: Path | None = None, *, scratch: bool = False) -> None:
        self._database = Database(folder.absolute() / FILE_NAME if folder else None)
        self._scratch = scratch
        self._held: dict[bytes, Project] = {}  # in a scratch store, each step's project, by a random key

        # Results are cached by network object, so opening a project again should give the very objects that it had.
        self._recent: LRUCache[str, LRUCache[bytes, Project]] = LRUCache(CACHED_BASELINES)  # by digest and document
        self._baselines: WeakValueDictionary[str, Baselines] = WeakValueDictionary()  # by digest, while in use
        self._cache_lock = threading.Lock()

    @property
    def problem(self) -> str:
        """Why projects are kept in memory only, with a remedy; "" while they are being saved."""
        return self._database.problem

    # Projects

    def create(
        self, project: Project, *, shared: bool, place: Mapping[str, str] | None = None, owner: str = LOCAL
    ) -> Stored:
        """Keep a new project of `owner`'s under an unguessable id. A `shared` one has a quota, and expires."""
        id = secrets.token_urlsafe(18)
        packed = self._packed(project)
        self._database.make()
        with self._database.writing() as connection:
            connection.execute("INSERT INTO projects VALUES (?, ?, 0, 0, 0, 0, 0)", (id, shared))
            connection.execute("INSERT INTO owners VALUES (?, ?)", (id, owner))
            row = steps.add(connection, id, 1, project, packed, "", _place_text(place or {}))
        self._remember(packed, project)
        return _stored(row, project)

    def open(self, id: str) -> Stored:
        """The project as it now stands. Opening a shared one puts off its expiry."""
        with self._database.reading() as connection:
            row = steps.current(connection, id)
        if row["shared"] and row["used"] < limits.now() - limits.HOUR:
            with suppress(NotSaved), self._database.writing() as connection:
                connection.execute("UPDATE projects SET used = ? WHERE id = ?", (limits.now(), id))
        return _stored(row, self._project_at(row))

    def revision(self, id: str) -> int | None:
        """The current revision, cheaply; None if there is no such project."""
        query = "SELECT revision FROM projects WHERE id = ? AND (NOT shared OR used >= ?)"
        try:
            with self._database.reading() as connection:
                row = connection.execute(query, (id, limits.project_cutoff())).fetchone()
        except InputError:
            if self.problem:  # the file has just been found damaged or newer
                return None
            raise
        return row["revision"] if row else None

    def may_change(self, id: str, visitor: str) -> bool:
        """Whether the project is this visitor's, or nobody's."""
        with self._database.reading() as connection:
            return owners.may_change(owners.owner_of(connection, id), visitor)

    def delete(self, id: str) -> None:
        """Remove a project with its steps and drafts for good, if it is there."""
        with self._database.writing() as connection:
            connection.execute("DELETE FROM projects WHERE id = ?", (id,))
            connection.execute("DELETE FROM drafts WHERE subject = ?", (id,))
            steps.sweep(connection)

    def listing(self, visitor: str = LOCAL) -> list[Entry]:
        """The projects that a visitor made, by default those made at this machine, the last changed first."""
        query = f"SELECT id, name, changed, alternatives FROM {steps.AT_CURRENT_STEP}"
        owned = "used >= ? AND id IN (SELECT owners.project FROM owners WHERE visitor = ?)"
        with self._database.reading() as connection:
            if visitor == LOCAL:
                rows = connection.execute(f"{query} WHERE NOT shared ORDER BY changed DESC").fetchall()
            elif schema.has_table(connection, "owners"):
                values = (limits.project_cutoff(), visitor)
                rows = connection.execute(f"{query} WHERE {owned} ORDER BY changed DESC", values).fetchall()
            else:
                rows = []
        return [
            Entry(id, name, datetime.fromtimestamp(changed).astimezone(), alternatives)
            for id, name, changed, alternatives in rows
        ]

    # Their steps

    def save(
        self, id: str, revision: int, project: Project, label: str, place: Mapping[str, str] | None = None
    ) -> Stored:
        """Add a step called `label`, in place of any that could be redone. Without `place`, that stays as it is.

        Raises Conflict if `revision` is no longer current.
        """
        packed = self._packed(project)
        label = label[: limits.LONGEST_LABEL] or "Change"
        with self._database.writing() as connection:
            row = steps.current(connection, id, revision)
            place_text = row["place"] if place is None else _place_text(place)
            row = steps.add(connection, id, row["step"] + 1, project, packed, label, place_text)
        self._remember(packed, project)
        return _stored(row, project)

    def undo(self, id: str, revision: int) -> Stored:
        """Go back a step, and to the place there. Raises Conflict as `save` does, and InputError at the first."""
        return self._move(id, revision, -1, "undo")

    def redo(self, id: str, revision: int) -> Stored:
        """Take again the step last undone. Raises Conflict as `save` does, and InputError if there is none."""
        return self._move(id, revision, 1, "redo")

    def remember_place(self, id: str, place: Mapping[str, str]) -> None:
        """Note where the visitor is, with no new revision. No work is at stake, so a failure to write is ignored."""
        with suppress(NotSaved), self._database.writing() as connection:
            connection.execute(
                "UPDATE steps SET place = ?2 WHERE project = ?1 AND place != ?2 "
                "AND number = (SELECT step FROM projects WHERE id = ?1)",
                (id, _place_text(place)),
            )

    def _move(self, id: str, revision: int, by: int, verb: str) -> Stored:
        with self._database.reading() as connection:
            row = steps.current(connection, id, revision)
            if not row[verb]:
                raise InputError(f"There is nothing to {verb}.")
            query = "SELECT * FROM steps WHERE project = ? AND number = ?"
            step = connection.execute(query, (id, row["step"] + by)).fetchone()
        project = self._project_at(step)  # first, so that a step which does not open never becomes the current one
        with self._database.writing() as connection:
            steps.current(connection, id, revision)  # another tab may have written meanwhile
            row = steps.go_to(connection, id, step["number"])
        return _stored(row, project)

    # Drafts

    def drafts(self, visitor: str, subject: str) -> dict[str, bytes]:
        """A visitor's packed drafts on one project or sample, by name."""
        with self._database.reading() as connection:
            return drafts.read(connection, visitor, subject)

    def save_draft(self, visitor: str, subject: str, name: str, value: bytes | None) -> None:
        """Keep a packed draft in place of any of that name, or drop it for None."""
        self._database.make()
        with self._database.writing() as connection:
            drafts.write(connection, visitor, subject, name, value)

    # Between projects and the rows of steps

    def _packed(self, project: Project) -> Packed:
        if self._scratch:
            return Packed(digest="", document=secrets.token_bytes(16), tables=lambda: b"")
        return pack(project)

    def _project_at(self, step: Row) -> Project:
        if self._scratch:
            return self._held[step["document"]]

        packed = Packed(step["baseline"], step["document"], partial(self._zip, step["baseline"]))
        with self._cache_lock:
            on_this_baseline: Mapping[bytes, Project] = self._recent.get(packed.digest, {})
            cached = on_this_baseline.get(packed.document)
            same_tables = self._baselines.get(packed.digest)
        project = cached or unpack(packed, same_tables)
        self._remember(packed, project)
        return project

    def _zip(self, digest: str) -> bytes:
        with self._database.reading() as connection:
            row = connection.execute("SELECT zip FROM baselines WHERE digest = ?", (digest,)).fetchone()
        if row is None:  # deleted this moment, in another tab
            raise InputError(steps.UNKNOWN)
        return bytes(row["zip"])

    def _remember(self, packed: Packed, project: Project) -> None:
        """Note that `packed` stands for `project`. A scratch store also lets go of the steps that it has dropped."""
        if self._scratch:
            self._held[packed.document] = project
            with self._database.reading() as connection:
                keys = [row["document"] for row in connection.execute("SELECT document FROM steps")]
            self._held = {key: self._held[key] for key in keys}
            return
        with self._cache_lock:
            self._baselines[packed.digest] = baselines_of(project)
            on_this_baseline = self._recent.setdefault(packed.digest, LRUCache(CACHED_STEPS))
            on_this_baseline[packed.document] = project


_stores: dict[Path | None, Store] = {}
_stores_lock = threading.Lock()


def data_folder() -> Path | None:
    """TRANSIT_EXPLORER_HOME, or else the user's data folder. None for a user with no home folder."""
    with suppress(OSError, RuntimeError, KeyError):
        given = os.environ.get("TRANSIT_EXPLORER_HOME")
        return Path(given or platformdirs.user_data_dir("transit-explorer", appauthor=False)).expanduser().absolute()
    return None


def default_store() -> Store:
    """The one store in the `data_folder`. Never raises: see `Store.problem`."""
    folder = data_folder()
    with _stores_lock:
        if folder not in _stores:
            _stores[folder] = Store(folder)
        return _stores[folder]


def _place_text(place: Mapping[str, str]) -> str:
    text = json.dumps(dict(place), sort_keys=True)
    if len(text) > limits.LONGEST_PLACE:
        raise NotSaved("The change was not saved. The page's address is too long: open the project from its own link.")
    return text


def _stored(row: Row, project: Project) -> Stored:
    return Stored(
        id=row["id"],
        revision=row["revision"],
        project=project,
        place=json.loads(row["place"]),
        undo=row["undo"] or "",
        redo=row["redo"] or "",
        shared=bool(row["shared"]),
        owner=row["owner"],
    )
