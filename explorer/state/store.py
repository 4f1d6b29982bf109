"""Projects that outlast a tab and a server, each with its steps to undo and redo (docs/projects.md)."""

import json
import os
import secrets
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from sqlite3 import Connection, Row
from time import time

import platformdirs

from explorer.state.database import Database, NotSaved
from explorer.state.packing import Packed, Packer
from solver_core import InputError, Project

FILE_NAME = "projects.sqlite"
UNDO_STEPS = 100
HISTORY_BYTES = 500_000_000  # past it, a local project forgets its oldest steps
SHARED_PROJECT_BYTES = 50_000_000
SHARED_TOTAL_BYTES = 1_000_000_000
SHARED_PROJECTS = 5_000
SHARED_DAYS = 30
SHARED_TERMS = (
    f"Anyone with a project's link can open and change it. This server keeps a project of up to "
    f"{SHARED_PROJECT_BYTES / 1e6:,.0f} MB for {SHARED_DAYS} days after it was last opened, and "
    f"{SHARED_TOTAL_BYTES / 1e6:,.0f} MB or {SHARED_PROJECTS:,} projects in all. Download yours to keep it for good."
)
UNKNOWN = "There is no project at this link. It may have been deleted or have expired, or the link may be incomplete."
LONGEST_LABEL = 300
LONGEST_PLACE = 10_000
DAY = 86_400

_CURRENT = "projects JOIN steps ON project = id AND number = step"


class Conflict(InputError):
    """The project has changed since the revision that was given, and nothing was written."""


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


@dataclass(frozen=True)
class Entry:
    """A project in a list."""

    id: str
    name: str
    changed: datetime  # in this machine's time zone
    alternatives: int


class Store:
    """The projects in one folder, or in memory for None. Threads and processes may share it.

    A method that is given an unknown or expired id raises InputError unless it says otherwise, and one that writes
    raises NotSaved if it cannot.
    """

    def __init__(self, folder: Path | None) -> None:
        self._database = Database(folder.absolute() / FILE_NAME if folder else None)
        self._packer = Packer()

    @property
    def problem(self) -> str:
        """Why projects are kept in memory only, with a remedy; "" while they are being saved."""
        return self._database.problem

    def create(self, project: Project, *, shared: bool, place: Mapping[str, str] | None = None) -> Stored:
        """Keep a new project under an unguessable id. A `shared` one is never listed, has a quota, and expires."""
        id = secrets.token_urlsafe(18)
        packed = self._packer.pack(project)
        self._database.make()
        with self._database.writing() as connection:
            connection.execute("INSERT INTO projects VALUES (?, ?, 0, 0, 0, 0, 0)", (id, shared))
            row = _add_step(connection, id, 1, project, packed, "", _place_text(place or {}))
        return _stored(row, self._packer.keep(packed, project))

    def open(self, id: str) -> Stored:
        """The project as it now stands. Opening a shared one puts off its expiry."""
        with self._database.reading() as connection:
            row = _current(connection, id)
        if row["shared"] and row["used"] < time() - DAY / 24:
            with suppress(NotSaved), self._database.writing() as connection:
                connection.execute("UPDATE projects SET used = ? WHERE id = ?", (time(), id))
        return _stored(row, self._project(row))

    def revision(self, id: str) -> int | None:
        """The current revision, cheaply; None if there is no such project."""
        query = "SELECT revision FROM projects WHERE id = ? AND (NOT shared OR used >= ?)"
        try:
            with self._database.reading() as connection:
                row = connection.execute(query, (id, _oldest_use())).fetchone()
        except InputError:
            if self.problem:  # the file has just been found damaged or newer
                return None
            raise
        return row["revision"] if row else None

    def save(
        self, id: str, revision: int, project: Project, label: str, place: Mapping[str, str] | None = None
    ) -> Stored:
        """Add a step called `label`, in place of any that could be redone. Without `place`, that stays as it is.

        Raises Conflict if `revision` is no longer current.
        """
        packed = self._packer.pack(project)
        with self._database.writing() as connection:
            row = _current(connection, id, revision)
            where = row["place"] if place is None else _place_text(place)
            row = _add_step(connection, id, row["step"] + 1, project, packed, label[:LONGEST_LABEL] or "Change", where)
        return _stored(row, self._packer.keep(packed, project))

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

    def delete(self, id: str) -> None:
        """Remove a project and its history for good, if it is there."""
        with self._database.writing() as connection:
            connection.execute("DELETE FROM projects WHERE id = ?", (id,))
            _sweep(connection)

    def listing(self) -> list[Entry]:
        """The projects that were made at this machine, the last changed first."""
        with self._database.reading() as connection:
            query = f"SELECT id, name, changed, alternatives FROM {_CURRENT} WHERE NOT shared ORDER BY changed DESC"
            rows = connection.execute(query).fetchall()
        return [Entry(id, name, datetime.fromtimestamp(at).astimezone(), count) for id, name, at, count in rows]

    def _move(self, id: str, revision: int, by: int, verb: str) -> Stored:
        with self._database.reading() as connection:
            row = _current(connection, id, revision)
            if not row[verb]:
                raise InputError(f"There is nothing to {verb}.")
            query = "SELECT * FROM steps WHERE project = ? AND number = ?"
            step = connection.execute(query, (id, row["step"] + by)).fetchone()
        project = self._project(step)  # first, so that a step which does not open never becomes the current one
        with self._database.writing() as connection:
            _current(connection, id, revision)
            row = _go_to(connection, id, step["number"])
        return _stored(row, project)

    def _project(self, step: Row) -> Project:
        def tables() -> bytes:
            with self._database.reading() as connection:
                row = connection.execute("SELECT zip FROM baselines WHERE digest = ?", (step["baseline"],)).fetchone()
            if row is None:  # deleted this moment, in another tab
                raise InputError(UNKNOWN)
            return bytes(row["zip"])

        return self._packer.unpack(Packed(step["baseline"], step["document"], tables))


_stores: dict[Path | None, Store] = {}
_stores_lock = threading.Lock()


def default_store() -> Store:
    """The one store in TRANSIT_EXPLORER_HOME, or else in the user's data folder. Never raises: see `Store.problem`."""
    folder: Path | None = None
    with suppress(OSError, RuntimeError, KeyError):  # a user with no home folder
        given = os.environ.get("TRANSIT_EXPLORER_HOME")
        folder = Path(given or platformdirs.user_data_dir("transit-explorer", appauthor=False)).expanduser().absolute()
    with _stores_lock:
        if folder not in _stores:
            _stores[folder] = Store(folder)
        return _stores[folder]


def _oldest_use() -> float:
    return time() - SHARED_DAYS * DAY


def _place_text(place: Mapping[str, str]) -> str:
    text = json.dumps(dict(place), sort_keys=True)
    if len(text) > LONGEST_PLACE:
        raise NotSaved("The change was not saved. The page's address is too long: open the project from its own link.")
    return text


def _stored(row: Row, project: Project) -> Stored:
    undo = row["undo"] or ""
    redo = row["redo"] or ""
    return Stored(row["id"], row["revision"], project, json.loads(row["place"]), undo, redo, bool(row["shared"]))


def _current(connection: Connection, id: str, revision: int | None = None) -> Row:
    """A project with its current step. Raises InputError if there is none, and Conflict if not at `revision`."""
    row: Row | None = connection.execute(
        f"""SELECT *,
            (SELECT steps.label FROM steps AS other WHERE other.project = id AND other.number = step - 1) AS undo,
            (SELECT other.label FROM steps AS other WHERE other.project = id AND other.number = step + 1) AS redo
        FROM {_CURRENT} WHERE id = ? AND (NOT shared OR used >= ?)""",
        (id, _oldest_use()),
    ).fetchone()
    if row is None:
        raise InputError(UNKNOWN)
    if revision is not None and row["revision"] != revision:
        raise Conflict("This project was changed in another tab, so your last change was not made. Make it again.")
    return row


def _go_to(connection: Connection, id: str, number: int) -> Row:
    query = "UPDATE projects SET step = ?2, revision = revision + 1, changed = ?3, used = ?3 WHERE id = ?1"
    connection.execute(query, (id, number, time()))
    return _current(connection, id)


def _add_step(
    connection: Connection, id: str, number: int, project: Project, packed: Packed, label: str, place: str
) -> Row:
    connection.execute("DELETE FROM steps WHERE project = ? AND number >= ?", (id, number))
    if not connection.execute("SELECT 1 FROM baselines WHERE digest = ?", (packed.digest,)).fetchone():
        connection.execute("INSERT INTO baselines VALUES (?, ?)", (packed.digest, packed.tables()))
    step = id, number, packed.digest, label, project.name, len(project.alternatives), place, packed.document
    connection.execute("INSERT INTO steps VALUES (?, ?, ?, ?, ?, ?, ?, ?)", step)
    shared = _go_to(connection, id, number)["shared"]
    size = _trim(connection, id, SHARED_PROJECT_BYTES if shared else HISTORY_BYTES)
    _sweep(connection)
    if shared:
        _check_quota(connection, size)
    return _current(connection, id)


def _trim(connection: Connection, id: str, most_bytes: int) -> int:
    """Forget the oldest steps until the rest fit, but never the newest. Returns the bytes that the project takes."""
    steps = connection.execute(
        "SELECT number, digest, length(zip), length(document) + length(label) + length(place) "
        "FROM steps JOIN baselines ON digest = baseline WHERE project = ? ORDER BY number DESC LIMIT ?",
        (id, UNDO_STEPS + 1),
    ).fetchall()
    size = oldest = 0
    counted: set[str] = set()
    for number, digest, tables, rest in steps:
        more = rest + (0 if digest in counted else tables)
        if counted and size + more > most_bytes:
            break
        size = size + more
        oldest = number
        counted.add(digest)
    connection.execute("DELETE FROM steps WHERE project = ? AND number < ?", (id, oldest))
    connection.execute("UPDATE projects SET bytes = ? WHERE id = ?", (size, id))
    return size


def _sweep(connection: Connection) -> None:
    """Drop the shared projects that have expired, and the baselines that no step refers to."""
    connection.execute("DELETE FROM projects WHERE shared AND used < ?", (_oldest_use(),))
    connection.execute("DELETE FROM baselines WHERE NOT EXISTS (SELECT 1 FROM steps WHERE baseline = digest)")


def _check_quota(connection: Connection, size: int) -> None:
    if size > SHARED_PROJECT_BYTES:
        raise NotSaved(
            f"The change was not saved. The project would take {size / 1e6:,.1f} MB, and this server keeps up to "
            f"{SHARED_PROJECT_BYTES / 1e6:,.0f} MB. Take a smaller network, or run the app on your own computer."
        )
    count, total = connection.execute("SELECT count(*), total(bytes) FROM projects WHERE shared").fetchone()
    if count > SHARED_PROJECTS or total > SHARED_TOTAL_BYTES:
        raise NotSaved(
            "The change was not saved. This server has no room for more. "
            "Delete a project that you no longer need, or run the app on your own computer."
        )
