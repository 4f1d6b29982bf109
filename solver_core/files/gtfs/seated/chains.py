"""Chains: linked trips that one vehicle works in turn, cut to a length that riders might stay on for."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

MOST_ROUTES = 3


class Leg(NamedTuple):
    """One trip of a chain."""

    trip: int
    route: str
    pattern: int
    repeated: bool  # by frequencies.txt
    stand: float  # seconds until the next trip leaves


Chain = list[Leg]


def chains_of(linked: pd.DataFrame) -> list[Chain]:
    """The chains of two trips or more, from the table that `linked_trips` gives.

    A chain is cut before it repeats a pattern, and then at its longest stand while it has more than three routes.
    """
    chains = []
    for whole in _whole_chains(linked):
        for unrepeated in _cut_at_repeats(whole):
            chains += _cut_at_longest_stands(unrepeated)
    return [chain for chain in chains if len(chain) > 1]


def _whole_chains(linked: pd.DataFrame) -> Iterator[Chain]:
    """Each vehicle's trips from the first. Links that close a ring have no first, and start anywhere."""
    onward = linked.onward.to_dict()
    unvisited = {
        row.Index: Leg(row.Index, row.route, row.pattern, row.repeated, row.stand) for row in linked.itertuples()
    }
    first_trips = linked.index.difference(linked.onward)
    for trip in [*first_trips, *linked.index]:
        chain = []
        while trip in unvisited:
            chain.append(unvisited.pop(trip))
            trip = onward[trip]
        if chain:
            yield chain


def _cut_at_repeats(chain: Chain) -> list[Chain]:
    """The chain in parts, with a new one begun wherever the vehicle comes back to a pattern that it has just worked."""
    parts: list[Chain] = [[]]
    for leg in chain:
        if any(earlier.pattern == leg.pattern for earlier in parts[-1]):
            parts.append([])
        parts[-1].append(leg)
    return parts


def _cut_at_longest_stands(chain: Chain) -> list[Chain]:
    """The chain in parts of at most MOST_ROUTES routes."""
    if len({leg.route for leg in chain}) <= MOST_ROUTES:
        return [chain]
    longest = max(range(len(chain) - 1), key=lambda place: chain[place].stand)
    before = chain[: longest + 1]
    after = chain[longest + 1 :]
    return _cut_at_longest_stands(before) + _cut_at_longest_stands(after)
