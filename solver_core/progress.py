"""Reporting how far long work has come."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]
"""Called now and then with the share of the work done, 0 to 1. It may raise to stop the work."""


def between(progress: Progress | None, low: float, high: float) -> Progress | None:
    """The reporter for a piece of the work that spans `low` to `high` of the whole."""
    return None if progress is None else lambda share: progress(low + share * (high - low))


def each(items: Sequence[Item], progress: Progress | None) -> Iterator[tuple[Item, Progress | None]]:
    """Every item, with the reporter for its equal share of the work."""
    for index, item in enumerate(items):
        if progress:
            progress(index / len(items))
        yield item, between(progress, index / len(items), (index + 1) / len(items))
