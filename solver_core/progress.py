"""Reporting how far long work has come."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]
"""Called now and then with the share of the work done, 0 to 1. It may raise to stop the work."""


def between(progress: Progress | None, low: float, high: float) -> Progress | None:
    """The reporter for a piece of the work that spans `low` to `high` of the whole."""
    return None if progress is None else lambda share: progress(low + share * (high - low))


def each(
    items: Sequence[Item], progress: Progress | None, effort: Callable[[Item], float] = lambda _: 1.0
) -> Iterator[tuple[Item, Progress | None]]:
    """Every item, with the reporter for its share of the work. Shares are equal unless `effort` tells them apart."""
    total = sum(map(effort, items))
    done = 0.0
    for item in items:
        if progress:
            progress(done / total)
        yield item, between(progress, done / total, (done + effort(item)) / total)
        done += effort(item)
