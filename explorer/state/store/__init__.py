"""Projects that outlast a tab and a server, each with its steps to undo and redo (docs/reference/projects.md)."""

from explorer.state.store.database import NotSaved
from explorer.state.store.limits import SHARED_TERMS
from explorer.state.store.steps import Conflict
from explorer.state.store.store import FILE_NAME, Entry, Store, Stored, default_store

__all__ = ["FILE_NAME", "SHARED_TERMS", "Conflict", "Entry", "NotSaved", "Store", "Stored", "default_store"]
