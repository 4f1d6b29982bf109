"""The tables of the store's file, and how a file of an earlier format is brought up to date."""

from sqlite3 import Connection

# What each format adds to the one before. A released entry is never edited: a change to the tables is a new format.
FORMATS = {
    1: (
        "CREATE TABLE baselines (digest TEXT PRIMARY KEY, zip BLOB NOT NULL)",
        """CREATE TABLE projects (
            id TEXT PRIMARY KEY, shared INTEGER NOT NULL, revision INTEGER NOT NULL, step INTEGER NOT NULL,
            changed REAL NOT NULL, used REAL NOT NULL, bytes INTEGER NOT NULL)""",
        """CREATE TABLE steps (
            project TEXT NOT NULL REFERENCES projects ON DELETE CASCADE, number INTEGER NOT NULL,
            baseline TEXT NOT NULL REFERENCES baselines, label TEXT NOT NULL, name TEXT NOT NULL,
            alternatives INTEGER NOT NULL, place TEXT NOT NULL, document BLOB NOT NULL,
            PRIMARY KEY (project, number))""",
        "CREATE INDEX steps_by_baseline ON steps (baseline)",
    ),
    2: (
        """CREATE TABLE IF NOT EXISTS drafts (
            visitor TEXT NOT NULL, subject TEXT NOT NULL, name TEXT NOT NULL, changed REAL NOT NULL,
            value BLOB NOT NULL, PRIMARY KEY (visitor, subject, name))""",
        """CREATE TABLE IF NOT EXISTS owners (
            project TEXT PRIMARY KEY REFERENCES projects ON DELETE CASCADE, visitor TEXT NOT NULL)""",
        "CREATE INDEX IF NOT EXISTS owners_by_visitor ON owners (visitor)",
    ),
}
TABLES = {1: {"baselines", "projects", "steps"}, 2: {"baselines", "projects", "steps", "drafts"}}
FORMAT = max(FORMATS)
EMPTY = 0  # the format of a file with nothing in it


def format_of(connection: Connection) -> int:
    """The format that the file says it has."""
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def has_table(connection: Connection, name: str) -> bool:
    """A file of an earlier format lacks some until its next write."""
    return bool(connection.execute("SELECT 1 FROM sqlite_master WHERE name = ?", (name,)).fetchone())


def is_whole(connection: Connection) -> bool:
    """Whether the file has the tables of its format. Another program's file does not."""
    tables = {row[0] for row in connection.execute("SELECT name FROM sqlite_master")}
    found = format_of(connection)
    if found == EMPTY:
        return not tables
    return found in TABLES and tables >= TABLES[found]


def upgrade(connection: Connection) -> None:
    """Bring an empty or earlier file to today's format. Inside a transaction, it happens wholly or not at all."""
    for number in range(format_of(connection) + 1, FORMAT + 1):
        for statement in FORMATS[number]:
            connection.execute(statement)
        connection.execute(f"PRAGMA user_version = {number}")
    for statement in FORMATS[FORMAT]:  # a file of today's format may lack a table that it can be read without
        connection.execute(statement)
