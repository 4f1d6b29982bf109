"""The SQLite file that holds projects: its schema, its transactions, and what to do when it cannot be used."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from solver_core import InputError

VERSION = 1
WAIT_SECONDS = 10.0  # for another process's transaction
SCHEMA = (
    "CREATE TABLE baselines (digest TEXT PRIMARY KEY, zip BLOB NOT NULL)",
    """CREATE TABLE projects (
        id TEXT PRIMARY KEY, shared INTEGER NOT NULL, revision INTEGER NOT NULL, step INTEGER NOT NULL,
        changed REAL NOT NULL, used REAL NOT NULL, bytes INTEGER NOT NULL)""",
    """CREATE TABLE steps (
        project TEXT NOT NULL REFERENCES projects ON DELETE CASCADE, number INTEGER NOT NULL,
        baseline TEXT NOT NULL REFERENCES baselines, label TEXT NOT NULL, name TEXT NOT NULL,
        alternatives INTEGER NOT NULL, place TEXT NOT NULL, document BLOB NOT NULL, PRIMARY KEY (project, number))""",
    "CREATE INDEX steps_by_baseline ON steps (baseline)",
    f"PRAGMA user_version = {VERSION}",
)

# These reach visitors of a shared server too, so none of them names a path.
_ELSEWHERE = "set TRANSIT_EXPLORER_HOME to another folder, and start the app again."
UNWRITABLE = f"The data folder cannot be written to. Allow writing there or {_ELSEWHERE}"
DAMAGED = f"The file of projects is damaged, and was left as it is. Restore a backup or {_ELSEWHERE}"
NEWER = f"The file of projects is from a newer release, and was left as it is. Upgrade Transit Explorer or {_ELSEWHERE}"
FULL = "The disk is full, or cannot be written to. Free some space and try again."
BUSY = "Another program is using the file of projects. Close it and try again."


class NotSaved(InputError):
    """A save failed, and the stored project is as it was."""


class _Unusable(Exception):
    """The file holds something that this release must not write over."""


class Database:
    """A file that is made by the first write. Where it cannot be used, memory stands in and `problem` says why."""

    def __init__(self, path: Path | None) -> None:
        self.path = path
        self.problem = ""
        self._lock = threading.RLock()
        self._memory: sqlite3.Connection | None = None
        if path is None:
            self._give_up(UNWRITABLE)
            return
        with suppress(InputError), self.reading() as connection:
            if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise _Unusable(DAMAGED)
            if not _writable(path):
                connection.backup(self._give_up(UNWRITABLE))  # so that what is there still opens
        if not self.problem and not _writable(path):
            self._give_up(UNWRITABLE)

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """One consistent view. Raises InputError."""
        with self._lock:
            try:
                with self._transaction(write=False) as connection:
                    yield connection
            except (sqlite3.Error, OSError, _Unusable) as error:
                raise InputError(f"The projects cannot be read. {self._diagnosed(error)}") from error

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """One transaction, which any exception undoes. Raises NotSaved."""
        with self._lock:
            try:
                with self._transaction(write=True) as connection:
                    yield connection
            except (sqlite3.Error, OSError, _Unusable) as error:
                raise NotSaved(f"The change was not saved. {self._diagnosed(error)}") from error

    def make(self) -> None:
        """Make the file, for this user's eyes only, if it is not there. Memory stands in if that fails."""
        with self._lock:
            if self.path and not self._memory and not os.path.lexists(self.path):
                try:
                    self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
                    self.path.touch(mode=0o600)
                except OSError:
                    self._give_up(UNWRITABLE)

    @contextmanager
    def _transaction(self, write: bool) -> Iterator[sqlite3.Connection]:
        if self._memory:
            with self._memory:
                self._memory.execute("BEGIN")
                yield self._memory
            return
        if self.path and os.path.lexists(self.path):
            # Connecting anew each time notices a file that was restored, removed or upgraded meanwhile.
            with closing(_connect(f"{self.path.as_uri()}?mode=rw")) as connection, connection:
                if write and not self.path.stat().st_size:
                    connection.execute("PRAGMA auto_vacuum = FULL")  # it takes effect only before the first write
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                has_schema = _has_schema(connection)
                if write and not has_schema:
                    _with_schema(connection)
                if write or has_schema:
                    yield connection
                    return
        with closing(_with_schema(_connect(":memory:"))) as empty:
            yield empty

    def _diagnosed(self, error: Exception) -> str:
        """The cause and remedy in words. After a fault that will not pass, the file is left alone."""
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_IOERR) & 0xFF
        if isinstance(error, _Unusable):
            self._give_up(str(error))
        elif code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
            self._give_up(DAMAGED)
        elif code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
            return UNWRITABLE
        else:
            return BUSY if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED) else FULL
        return self.problem

    def _give_up(self, problem: str) -> sqlite3.Connection:
        self.problem = problem
        self._memory = self._memory or _with_schema(_connect(":memory:"))
        return self._memory


def _connect(address: str) -> sqlite3.Connection:
    connection = sqlite3.connect(address, WAIT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)
    connection.row_factory = sqlite3.Row
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def _with_schema(connection: sqlite3.Connection) -> sqlite3.Connection:
    for statement in SCHEMA:
        connection.execute(statement)
    return connection


def _has_schema(connection: sqlite3.Connection) -> bool:
    """False for an empty file. Raises _Unusable for a newer one, or another program's."""
    version = connection.execute("PRAGMA user_version").fetchone()[0]
    tables = {row[0] for row in connection.execute("SELECT name FROM sqlite_master")}
    if version > VERSION:
        raise _Unusable(NEWER)
    if (version or tables) and not (version == VERSION and tables >= {"baselines", "projects", "steps"}):
        raise _Unusable(DAMAGED)
    return bool(tables)


def _writable(path: Path) -> bool:
    """Whether the file and its journal could be written, as far as can be told without trying."""
    folder = next((folder for folder in path.parents if os.path.lexists(folder)), path.parent)
    if not (os.access(folder, os.W_OK | os.X_OK) and folder.is_dir()):
        return False
    return not os.path.lexists(path) or (os.access(path, os.R_OK | os.W_OK) and path.is_file())
