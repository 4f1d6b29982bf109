"""Ids that are unique within one file of a feed."""

from collections.abc import Sequence


def unique_ids(wanted: Sequence[str]) -> list[str]:
    """The `wanted` ids. The first to want one gets it, and any other gets it with a number that nobody wants.

    >>> unique_ids(["A", "A", "A-2"])
    ['A', 'A-3', 'A-2']
    """
    reserved = set(wanted)
    given: dict[str, None] = {}  # a set that keeps its order
    for name in wanted:
        choice = name
        number = 1
        while choice in given or (choice != name and choice in reserved):
            number += 1
            choice = f"{name}-{number}"
        given[choice] = None
    return list(given)
