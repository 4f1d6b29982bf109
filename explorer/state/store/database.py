"""The SQLite file that holds projects: its transactions, and what to do when it cannot be used."""

import os
import sqlite3
import threading
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path, PurePath
from urllib.parse import quote

from explorer.state.store import schema
from solver_core import InputError

WAIT_SECONDS = 10.0  # for another process's transaction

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
                memory = self._give_up(UNWRITABLE)
                connection.backup(memory)  # so that what is there still opens
                schema.upgrade(memory)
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
        """On the memory that stands in, or else on the file. A file that is not there yet reads as an empty store."""
        if self._memory:
            with self._memory:
                self._memory.execute("BEGIN")
                yield self._memory
            return

        if self.path and os.path.lexists(self.path):
            # Connecting anew each time notices a file that was restored, removed or upgraded meanwhile.
            with closing(_connect(address_of(self.path))) as connection, connection:
                if write and not self.path.stat().st_size:
                    connection.execute("PRAGMA auto_vacuum = FULL")  # it takes effect only before the first write
                connection.execute("BEGIN IMMEDIATE" if write else "BEGIN")
                _check_usable(connection)
                if write:
                    schema.upgrade(connection)
                if schema.format_of(connection) != schema.EMPTY:
                    yield connection
                    return

        with closing(_in_memory()) as empty:
            yield empty

    def _diagnosed(self, error: Exception) -> str:
        """The cause and remedy in words. After a fault that will not pass, the file is left alone."""
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_IOERR) & 0xFF  # the low byte is the primary code
        if isinstance(error, _Unusable):
            self._give_up(str(error))
            return self.problem
        if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR):
            self._give_up(DAMAGED)
            return self.problem
        if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
            return UNWRITABLE
        if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            return BUSY
        return FULL

    def _give_up(self, problem: str) -> sqlite3.Connection:
        """Leave the file alone from here on, and return the memory that stands in for it."""
        self.problem = problem
        if self._memory is None:
            self._memory = _in_memory()
            weakref.finalize(self, self._memory.close)
        return self._memory


def address_of(path: PurePath) -> str:
    r"""SQLite's URI for an absolute path, which opens the file if it exists and never makes it.

    `Path.as_uri` will not do. It makes the server of \\server\share the URI's host, and SQLite refuses a host. Here
    the host is empty and the server stays in the path: file:////server/share.
    """
    text = path.as_posix()
    if not text.startswith("/"):  # a drive letter
        text = f"/{text}"
    escaped = quote(os.fsencode(text), safe="/:")
    return f"file://{escaped}?mode=rw"


def _connect(address: str) -> sqlite3.Connection:
    connection = sqlite3.connect(address, WAIT_SECONDS, isolation_level=None, check_same_thread=False, uri=True)
    connection.row_factory = sqlite3.Row
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def _in_memory() -> sqlite3.Connection:
    connection = _connect(":memory:")
    schema.upgrade(connection)
    return connection


def _check_usable(connection: sqlite3.Connection) -> None:
    if schema.format_of(connection) > schema.FORMAT:
        raise _Unusable(NEWER)
    if not schema.is_whole(connection):
        raise _Unusable(DAMAGED)


def _writable(path: Path) -> bool:
    """Whether the file and its journal could be written, as far as can be told without trying."""
    existing_folders = (folder for folder in path.parents if os.path.lexists(folder))
    nearest = next(existing_folders, path.parent)
    if not (nearest.is_dir() and os.access(nearest, os.W_OK | os.X_OK)):
        return False
    if not os.path.lexists(path):
        return True
    return path.is_file() and os.access(path, os.R_OK | os.W_OK)
