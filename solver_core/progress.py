"""Reporting how far long work has come.

Long work takes a *reporter*, a function that it calls with the share done. `between` and `each` make reporters for the
pieces of such work, so that each piece can count from 0 to 1 without knowing of the rest.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Progress = Callable[[float], None]
"""Called now and then with the share of the work done, 0 to 1. It may raise to stop the work."""


def between(progress: Progress | None, low: float, high: float) -> Progress | None:
    """Make the reporter for one piece of some work.

    Args:
        progress: The reporter of the whole, or None if nobody is listening.
        low: The share of the whole that is done when the piece begins.
        high: The share that is done when it ends.

    Returns:
        A reporter that takes the share done of the piece, or None if `progress` is None.

    Examples:
        >>> second_half = between(print, 0.5, 1)
        >>> second_half(0.5)
        0.75
    """
    if progress is None:
        return None

    def report(share: float) -> None:
        progress(low + share * (high - low))

    return report


def each(
    items: Sequence[Item], progress: Progress | None, effort: Callable[[Item], float] = lambda _: 1.0
) -> Iterator[tuple[Item, Progress | None]]:
    """Loop over items, and report progress before each.

    Args:
        items: What is to be worked on.
        progress: The reporter of the whole loop, or None.
        effort: How long an item takes against the others. By default they all take the same.

    Yields:
        An item, and the reporter for its share of the work.
    """
    total = sum(effort(item) for item in items)
    done = 0.0
    for item in items:
        begins = done / total
        done += effort(item)
        if progress:
            progress(begins)
        yield item, between(progress, begins, done / total)
