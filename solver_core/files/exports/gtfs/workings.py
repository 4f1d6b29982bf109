"""A scenario's service as workings.

A *working* is what one vehicle does while riders may stay aboard, repeated at a steady headway: a line alone, or the
lines of a through run. It is made of *legs*, each of which is a trip of the feed. A line is one leg, which may be cut
in pieces where it has a layover on the way.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Integers
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario

NEGLIGIBLE_SHARE = 1e-4  # of a line's departures: what rounded shares of through runs may leave over


class Leg(NamedTuple):
    """One trip of a working. Times are whole seconds from the working's first departure."""

    line: int
    calls: Integers
    arrivals: Integers
    departures: Integers


class Working(NamedTuple):
    """Legs that one vehicle works in turn, every `headway` seconds."""

    name: str  # the id of its line or its run
    legs: tuple[Leg, ...]  # one for each line
    pieces: tuple[Leg, ...]  # the same, cut at each layover
    headway: float

    @property
    def duration(self) -> int:
        """Seconds from its first departure to its last arrival."""
        return int(self.legs[-1].arrivals[-1])


def workings_of(scenario: Scenario) -> list[Working]:
    """One for each line that runs alone, and one for each through run that runs."""
    network = scenario.network
    layovers = _layover_calls(scenario)

    def working(name: str, legs: tuple[Leg, ...], frequency: float) -> Working:
        return Working(name, legs, pieces=_cut(legs, layovers), headway=3600 / frequency)

    workings = []
    for line, frequency in enumerate(scenario.lone_frequency):
        if frequency > NEGLIGIBLE_SHARE * scenario.frequency[line]:
            legs = _legs(network, [line], stands=[0.0])
            workings.append(working(network.line_ids[line], legs, frequency))

    run_frequencies = scenario.run_frequencies
    for run in network.runs:
        if run_frequencies[run.run_id] > 0:
            legs = _legs(network, run.lines, stands=run.minutes)
            workings.append(working(run.run_id, legs, run_frequencies[run.run_id]))
    return workings


def _layover_calls(scenario: Scenario) -> set[int]:
    """The calls at which one trip of a line ends and the next begins."""
    network = scenario.network
    stands = scenario.table("line_stops").query("layover > 0")
    places = set(zip(stands.line_id, stands.sequence, strict=True))
    return {
        call
        for call in np.flatnonzero(network.call_dwell).tolist()
        if (network.line_ids[network.call_line[call]], network.call_sequence[call]) in places
    }


def _legs(network: Network, lines: Sequence[int], stands: Sequence[float]) -> tuple[Leg, ...]:
    """A leg for each of `lines`. `stands` has the minutes for which the vehicle stands before each but the first."""
    legs: list[Leg] = []
    for line, stand in zip(lines, stands, strict=True):
        start = legs[-1].arrivals[-1] + round(60 * stand) if legs else 0
        calls = np.arange(network.line_start[line], network.line_start[line + 1])
        minutes_to_leave = np.cumsum(network.call_minutes[calls] + network.call_dwell[calls])
        minutes_to_arrive = minutes_to_leave - network.call_dwell[calls]
        departures = start + np.rint(60 * minutes_to_leave).astype(int)
        arrivals = start + np.rint(60 * minutes_to_arrive).astype(int)
        legs.append(Leg(line, calls, arrivals, departures))
    return tuple(legs)


def _cut(legs: Sequence[Leg], layovers: set[int]) -> tuple[Leg, ...]:
    """The legs cut at the calls in `layovers`. The stand lies between two pieces, and is no part of either."""
    pieces = []
    for leg in legs:
        cuts = [place for place, call in enumerate(leg.calls.tolist()) if call in layovers]
        for first, last in pairwise([0, *cuts, len(leg.calls) - 1]):
            part = slice(first, last + 1)
            piece = Leg(leg.line, leg.calls[part], leg.arrivals[part].copy(), leg.departures[part].copy())
            piece.arrivals[0] = piece.departures[0]
            piece.departures[-1] = piece.arrivals[-1]
            pieces.append(piece)
    return tuple(pieces)
