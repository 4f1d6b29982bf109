"""Chains of trips as the through runs of a scenario.

Chains that work the same lines in the same order are one run. Its share of a line is the part of that line's
departures in the window that those chains make.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

SHARE_DIGITS = 12


class _Leg(NamedTuple):
    line: str  # empty if its pattern does not serve the window
    share: float  # of the line's departures in the window; 0 for a trip that leaves outside it
    minutes: float  # from the end of the trip before
    from_the_start: bool  # whether the line has the first stops of its pattern


class _Totals(NamedTuple):
    """For each line of a run, the sums over its chains."""

    shares: list[float]
    minutes: list[float]  # times the share


def through_table(legs: pd.DataFrame) -> pd.DataFrame:
    """The rows of through.csv, from each `chain`'s legs in order, which have the fields of `_Leg` as columns."""
    chains = defaultdict[int, list[_Leg]](list)
    for chain, *leg in legs[["chain", *_Leg._fields]].itertuples(index=False):
        chains[chain].append(_Leg(*leg))
    served = [part for chain in chains.values() for part in _served_parts(chain)]

    # A kind of chain may have no departure in the window on one of its lines. It still runs through on the others.
    totals = _totals(served)
    kept = [part for chain in served for part in _parts_with_departures(chain, totals[_lines(chain)].shares)]

    rows = []
    for number, (lines, sums) in enumerate(sorted(_totals(kept).items()), start=1):
        for place, line in enumerate(lines):
            minutes = round(sums.minutes[place] / sums.shares[place], 3) if place else 0.0
            rows.append((str(number), place + 1, line, round(sums.shares[place], SHARE_DIGITS), minutes))
    return pd.DataFrame(rows, columns=["run_id", "sequence", "line_id", "share", "minutes"])


def _lines(chain: list[_Leg]) -> tuple[str, ...]:
    return tuple(leg.line for leg in chain)


def _totals(chains: list[list[_Leg]]) -> dict[tuple[str, ...], _Totals]:
    totals: dict[tuple[str, ...], _Totals] = {}
    for chain in chains:
        sums = totals.setdefault(_lines(chain), _Totals([0.0] * len(chain), [0.0] * len(chain)))
        for place, leg in enumerate(chain):
            sums.shares[place] += leg.share
            sums.minutes[place] += leg.share * leg.minutes
    return totals


def _served_parts(chain: list[_Leg]) -> Iterator[list[_Leg]]:
    """The stretches of two legs or more in which each is a line that starts where the one before ends."""
    part: list[_Leg] = []
    for leg in chain:
        if not leg.line or not leg.from_the_start or leg.line in _lines(part):
            if len(part) > 1:
                yield part
            part = []
        if leg.line:
            part.append(leg)
    if len(part) > 1:
        yield part


def _parts_with_departures(chain: list[_Leg], shares: list[float]) -> Iterator[list[_Leg]]:
    return _served_parts([leg if share else leg._replace(line="") for leg, share in zip(chain, shares, strict=True)])
