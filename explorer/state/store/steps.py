"""The SQL for a project's steps. Each function works inside its caller's transaction.

A row of `steps` is the whole project after one change. A row of `projects` points at the current step, so Undo and
Redo only move that pointer. Tables are large and seldom change, so steps share them through `baselines`.
"""

from sqlite3 import Connection, Row

from explorer.state.store import drafts, limits, owners
from explorer.state.store.database import NotSaved
from explorer.state.store.packing import Packed
from solver_core import InputError, Project

UNKNOWN = "There is no project at this link. It may have been deleted or have expired, or the link may be incomplete."
AT_CURRENT_STEP = "projects JOIN steps ON project = id AND number = step"


class Conflict(InputError):
    """The project has changed since the revision that was given, and nothing was written."""


def current(connection: Connection, id: str, revision: int | None = None) -> Row:
    """A project with its current step, its `owner`, and the labels of the steps that `undo` and `redo` would take.

    Raises InputError if there is no such project, and Conflict if it is not at `revision`.
    """
    row: Row | None = connection.execute(
        f"""SELECT *, ? AS owner,
            (SELECT steps.label FROM steps AS other WHERE other.project = id AND other.number = step - 1) AS undo,
            (SELECT other.label FROM steps AS other WHERE other.project = id AND other.number = step + 1) AS redo
        FROM {AT_CURRENT_STEP} WHERE id = ? AND (NOT shared OR used >= ?)""",
        (owners.owner_of(connection, id), id, limits.project_cutoff()),
    ).fetchone()
    if row is None:
        raise InputError(UNKNOWN)
    if revision is not None and row["revision"] != revision:
        raise Conflict("This project was changed in another tab, so your last change was not made. Make it again.")
    return row


def go_to(connection: Connection, id: str, number: int) -> Row:
    """Make step `number` the current one, as a new revision."""
    query = "UPDATE projects SET step = ?2, revision = revision + 1, changed = ?3, used = ?3 WHERE id = ?1"
    connection.execute(query, (id, number, limits.now()))
    return current(connection, id)


def add(connection: Connection, id: str, number: int, project: Project, packed: Packed, label: str, place: str) -> Row:
    """Write step `number` in place of it and all later ones, and go there. Raises NotSaved past a quota."""
    connection.execute("DELETE FROM steps WHERE project = ? AND number >= ?", (id, number))
    has_tables = connection.execute("SELECT 1 FROM baselines WHERE digest = ?", (packed.digest,)).fetchone()
    if not has_tables:
        connection.execute("INSERT INTO baselines VALUES (?, ?)", (packed.digest, packed.tables()))
    connection.execute(
        "INSERT INTO steps VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        (id, number, packed.digest, label, project.name, len(project.alternatives), place, packed.document),
    )

    shared = go_to(connection, id, number)["shared"]
    size = _trim(connection, id, limits.SHARED_PROJECT_BYTES if shared else limits.HISTORY_BYTES)
    sweep(connection)
    if shared:
        _check_quota(connection, id, size)
    return current(connection, id)


def sweep(connection: Connection) -> None:
    """Drop the shared projects and drafts that have expired, and the baselines that no step refers to."""
    drafts.sweep(connection)
    connection.execute("DELETE FROM projects WHERE shared AND used < ?", (limits.project_cutoff(),))
    connection.execute("DELETE FROM baselines WHERE NOT EXISTS (SELECT 1 FROM steps WHERE baseline = digest)")


def _trim(connection: Connection, id: str, most_bytes: int) -> int:
    """Forget the oldest steps until the rest fit, but never the newest. Returns the bytes that the project takes."""
    newest_first = connection.execute(
        "SELECT number, digest, length(zip), length(document) + length(label) + length(place) "
        "FROM steps JOIN baselines ON digest = baseline WHERE project = ? ORDER BY number DESC LIMIT ?",
        (id, limits.UNDO_STEPS + 1),
    ).fetchall()

    size = 0
    oldest_kept = 0
    counted_tables: set[str] = set()
    for number, digest, table_bytes, step_bytes in newest_first:
        added = step_bytes if digest in counted_tables else step_bytes + table_bytes
        is_newest = not counted_tables
        if size + added > most_bytes and not is_newest:
            break
        size += added
        oldest_kept = number
        counted_tables.add(digest)

    connection.execute("DELETE FROM steps WHERE project = ? AND number < ?", (id, oldest_kept))
    connection.execute("UPDATE projects SET bytes = ? WHERE id = ?", (size, id))
    return size


def _check_quota(connection: Connection, id: str, size: int) -> None:
    if size > limits.SHARED_PROJECT_BYTES:
        raise NotSaved(
            f"The change was not saved. The project would take {size / 1e6:,.1f} MB, and this server keeps up to "
            f"{limits.SHARED_PROJECT_BYTES / 1e6:,.0f} MB. Take a smaller network, or run the app on your own computer."
        )
    owners.check_quota(connection, id)
    count, total = connection.execute("SELECT count(*), total(bytes) FROM projects WHERE shared").fetchone()
    if count > limits.SHARED_PROJECTS or total > limits.SHARED_TOTAL_BYTES:
        raise NotSaved(
            "The change was not saved. This server has no room for more. "
            "Delete a project that you no longer need, or run the app on your own computer."
        )
