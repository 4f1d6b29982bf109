"""The SQLite file of games: its tables, its format, and what stands in when it cannot be used."""

import sqlite3
from pathlib import Path

FILE_NAME = "games.sqlite"
FORMAT = 1  # SQLite's `user_version`
TABLES = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS games (
    code TEXT PRIMARY KEY,
    key TEXT NOT NULL UNIQUE,     -- the teacher's secret
    solo INTEGER NOT NULL,
    revision INTEGER NOT NULL,    -- counts moves
    moved REAL NOT NULL,          -- when the last was, in seconds since 1970
    scenario BLOB NOT NULL
);
CREATE TABLE IF NOT EXISTS parts (
    code TEXT NOT NULL REFERENCES games ON DELETE CASCADE,
    kind TEXT NOT NULL,
    place INTEGER NOT NULL,
    json TEXT NOT NULL,
    PRIMARY KEY (code, kind, place)
);
CREATE TABLE IF NOT EXISTS teachers (
    browser TEXT NOT NULL,
    code TEXT NOT NULL REFERENCES games ON DELETE CASCADE,
    in_hand INTEGER NOT NULL,     -- whether the Game page opens on it
    PRIMARY KEY (browser, code)
);
PRAGMA user_version = {FORMAT};
COMMIT;
"""

# These reach visitors of a shared server too, so none of them names a path.
UNWRITABLE = "The data folder cannot be written to. Set TRANSIT_EXPLORER_HOME to another."
DAMAGED = f"The file {FILE_NAME} in the data folder is damaged, and was left as it is. Move it away."
NEWER = f"The file {FILE_NAME} in the data folder is from a newer release, and was left as it is. Upgrade."


def connect(folder: Path | None) -> tuple[sqlite3.Connection, str]:
    """A connection to the file in `folder`, and no problem; or one to memory, and why the file will not do."""
    problem = UNWRITABLE
    connection = None
    try:
        if folder is not None:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            (folder / FILE_NAME).touch(mode=0o600)
            connection = _opened(folder / FILE_NAME)
            problem = _made_ready(connection)
    except (OSError, sqlite3.OperationalError):
        problem = UNWRITABLE
    except sqlite3.DatabaseError:
        problem = DAMAGED
    if connection and not problem:
        return connection, ""

    if connection:
        connection.close()
    memory = _opened(":memory:")
    memory.executescript(TABLES)
    return memory, problem


def _opened(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=10, check_same_thread=False)
    connection.execute("PRAGMA foreign_keys = ON")
    return connection


def _made_ready(connection: sqlite3.Connection) -> str:
    """Check the file and make its tables. Gives the problem, if there is one."""
    if connection.execute("PRAGMA user_version").fetchone()[0] > FORMAT:
        return NEWER
    if connection.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
        return DAMAGED
    # A write-ahead log spares a hundred picks a hundred waits for the disk, and still survives the server's death.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = NORMAL")
    connection.execute("PRAGMA secure_delete = ON")
    connection.executescript(TABLES)
    return ""
