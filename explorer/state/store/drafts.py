"""The SQL for drafts. Each function works inside its caller's transaction.

A draft is found by its visitor, its subject (a project or a sample) and its name. Whoever sits at this machine is the
visitor LOCAL, whose drafts have no quota and never expire.
"""

from sqlite3 import Connection

from explorer.state.store import limits, schema
from explorer.state.store.database import NotSaved

LOCAL = ""


def read(connection: Connection, visitor: str, subject: str) -> dict[str, bytes]:
    """A visitor's packed drafts on one subject, by name."""
    if not schema.has_table(connection, "drafts"):
        return {}
    cutoff = 0 if visitor == LOCAL else limits.draft_cutoff()
    query = "SELECT name, value FROM drafts WHERE visitor = ? AND subject = ? AND changed >= ?"
    return dict(connection.execute(query, (visitor, subject, cutoff)).fetchall())


def write(connection: Connection, visitor: str, subject: str, name: str, value: bytes | None) -> None:
    """Keep a packed draft, or drop it for None. Raises NotSaved past a quota."""
    connection.execute("DELETE FROM drafts WHERE visitor = ? AND subject = ? AND name = ?", (visitor, subject, name))
    sweep(connection)
    if value is None:
        return
    connection.execute("INSERT INTO drafts VALUES (?, ?, ?, ?, ?)", (visitor, subject, name, limits.now(), value))
    if visitor != LOCAL:
        _check_quota(connection, visitor)


def sweep(connection: Connection) -> None:
    """Drop the drafts that have expired."""
    connection.execute("DELETE FROM drafts WHERE visitor != ? AND changed < ?", (LOCAL, limits.draft_cutoff()))


def _check_quota(connection: Connection, visitor: str) -> None:
    own_query = "SELECT count(*), total(length(value)) FROM drafts WHERE visitor = ?"
    own_count, own_bytes = connection.execute(own_query, (visitor,)).fetchone()
    if own_count > limits.VISITOR_DRAFTS:
        raise NotSaved(
            f"This server keeps up to {limits.VISITOR_DRAFTS:,} pieces of work in progress for each visitor."
        )
    if own_bytes > limits.VISITOR_DRAFT_BYTES:
        megabytes = limits.VISITOR_DRAFT_BYTES / 1e6
        raise NotSaved(f"This server keeps up to {megabytes:,.0f} MB of work in progress for each visitor.")

    all_query = "SELECT count(*), total(length(value)) FROM drafts WHERE visitor != ?"
    count, total = connection.execute(all_query, (LOCAL,)).fetchone()
    if count > limits.SHARED_DRAFTS or total > limits.SHARED_DRAFT_BYTES:
        raise NotSaved("This server has no room for more work in progress.")
