"""The operating figures that were asked for last, so that a redraw does not work them out again."""

import threading
from collections.abc import Hashable

from cachetools import LRUCache

from solver_core import BASELINE, Project, Year

MOST_KEPT = 12  # each holds its project

_years: LRUCache[Hashable, Year] = LRUCache(MOST_KEPT)
_lock = threading.Lock()


def of(project: Project, name: str = BASELINE) -> Year:
    """The `Year` of an alternative, or by default of the baseline. It is the same whichever period is in view."""
    key = (*project.scenarios(name).values(), project.periods, project.costs)
    with _lock:
        return _years.setdefault(key, Year(project, name))
