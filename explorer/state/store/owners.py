"""The SQL for who owns a project. Each function works inside its caller's transaction.

An owner is a browser's cookie, or LOCAL for whoever sits at this machine. A project from a store of format 1 has none:
its link was given out as the right to change it, and stays so.
"""

from sqlite3 import Connection

from explorer.state.store import limits, schema
from explorer.state.store.database import NotSaved


def owner_of(connection: Connection, id: str) -> str | None:
    """The visitor who made a project; None if it has no owner."""
    if not schema.has_table(connection, "owners"):
        return None
    row = connection.execute("SELECT visitor FROM owners WHERE project = ?", (id,)).fetchone()
    return row["visitor"] if row else None


def may_change(owner: str | None, visitor: str) -> bool:
    """Whether `visitor` may change or delete a project of this owner. Anybody else with its link may only view it."""
    return owner is None or owner == visitor


def check_quota(connection: Connection, id: str) -> None:
    """Raise NotSaved if the owner of this project has more than one browser's share of the server."""
    query = "SELECT count(*), total(bytes) FROM projects JOIN owners ON project = id WHERE shared AND visitor = ?"
    count, size = connection.execute(query, (owner_of(connection, id),)).fetchone()
    if count > limits.VISITOR_PROJECTS or size > limits.VISITOR_BYTES:
        raise NotSaved(
            f"The change was not saved. This server keeps up to {limits.VISITOR_PROJECTS:,} projects or "
            f"{limits.VISITOR_BYTES / 1e6:,.0f} MB for each browser. Delete one of yours on Data, under Projects."
        )
