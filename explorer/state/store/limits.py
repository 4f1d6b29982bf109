"""How much the store keeps, and for how long. "Shared" work is that of visitors who are not at this machine."""

from time import time

UNDO_STEPS = 100
HISTORY_BYTES = 500_000_000  # past it, a local project forgets its oldest steps
LONGEST_LABEL = 300
LONGEST_PLACE = 10_000

SHARED_PROJECT_BYTES = 50_000_000
VISITOR_BYTES = 100_000_000
VISITOR_PROJECTS = 50
SHARED_TOTAL_BYTES = 1_000_000_000
SHARED_PROJECTS = 5_000
SHARED_DAYS = 30

VISITOR_DRAFT_BYTES = 10_000_000
VISITOR_DRAFTS = 200
SHARED_DRAFT_BYTES = 200_000_000
SHARED_DRAFTS = 20_000
DRAFT_DAYS = 7

HOUR = 3_600
DAY = 24 * HOUR

SHARED_TERMS = (
    f"This server knows your browser by a cookie, and keeps up to {VISITOR_PROJECTS} projects or "
    f"{VISITOR_BYTES / 1e6:,.0f} MB for it, each for {SHARED_DAYS} days after it was last opened. "
    "Bookmark a project's address in case the cookie is cleared, and download it on Compare to keep it for good."
)


def now() -> float:
    """The store's clock, in seconds since 1970."""
    return time()


def project_cutoff() -> float:
    """A shared project that was last used before this moment has expired."""
    return now() - SHARED_DAYS * DAY


def draft_cutoff() -> float:
    """A visitor's draft that was last changed before this moment has expired."""
    return now() - DRAFT_DAYS * DAY
