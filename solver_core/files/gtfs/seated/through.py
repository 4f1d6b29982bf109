"""Chains of trips as the through runs of a scenario.

Chains that work the same lines in the same order are one run. Its share of a line is the part of that line's
departures in the window that those chains make.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from solver_core.files.gtfs.findings import Findings

SHARE_DIGITS = 12
_COLUMNS = ["run_id", "sequence", "line_id", "share", "minutes"]


class _Leg(NamedTuple):
    """One trip of a chain, as part of a line."""

    line: str  # empty if its pattern does not serve the window
    share: float  # of the line's departures in the window; 0 for a trip that leaves outside it
    minutes: float  # from the end of the trip before
    from_the_start: bool  # whether the line has the first stops of its pattern


class _Totals(NamedTuple):
    """For each line of a run, the sums over its chains."""

    shares: list[float]
    minutes: list[float]  # times the share


def through_table(legs: pd.DataFrame, patterns: pd.DataFrame, shares: pd.Series, findings: Findings) -> pd.DataFrame:
    """The rows of through.csv.

    Args:
        legs: Each `chain`'s trips in order, as in `Timetable.legs`.
        patterns: Those that serve the window, with their `pattern_key`, the `line` that they became, and the `first`
            of their places that it has.
        shares: By `trip` and `day`, that trip's part of its line's departures.
        findings: Is told how many runs there are.
    """
    if legs.empty:
        return pd.DataFrame(columns=_COLUMNS)
    served = [part for chain in _chains(legs, patterns, shares) for part in _served_parts(chain)]

    # A kind of chain may have no departure in the window on one of its lines. It still runs through on the others.
    totals = _totals(served)
    kept = [part for chain in served for part in _parts_with_departures(chain, totals[_lines(chain)].shares)]
    runs = sorted(_totals(kept).items())
    findings.tidy("through_runs", "Through runs, along which riders stay seated from one route into another", len(runs))

    rows = []
    for number, (lines, sums) in enumerate(runs, start=1):
        for place, line in enumerate(lines):
            mean_stand = round(sums.minutes[place] / sums.shares[place], 3) if place > 0 else 0.0
            rows.append((str(number), place + 1, line, round(sums.shares[place], SHARE_DIGITS), mean_stand))
    return pd.DataFrame(rows, columns=_COLUMNS)


def _chains(legs: pd.DataFrame, patterns: pd.DataFrame, shares: pd.Series) -> list[list[_Leg]]:
    """Each chain as a list of legs, with its trips turned into the lines that they are part of."""
    patterns = patterns.set_index("pattern_key")
    legs = legs.join(shares.rename("share"), on=["trip", "day"]).fillna({"share": 0.0})
    legs["line"] = legs.pattern_key.map(patterns.line).astype("str").fillna("")
    legs["from_the_start"] = legs.pattern_key.map(patterns["first"]) == 0

    chains = defaultdict[int, list[_Leg]](list)
    for leg in legs.itertuples():
        chains[leg.chain].append(_Leg(leg.line, leg.share, leg.minutes, leg.from_the_start))
    return list(chains.values())


def _lines(chain: list[_Leg]) -> tuple[str, ...]:
    return tuple(leg.line for leg in chain)


def _totals(chains: list[list[_Leg]]) -> dict[tuple[str, ...], _Totals]:
    """Add up the chains that work the same lines in the same order."""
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
    """As `_served_parts`, with each line whose share of the run is 0 taken as unserved."""
    legs = [leg if share > 0 else leg._replace(line="") for leg, share in zip(chain, shares, strict=True)]
    return _served_parts(legs)
