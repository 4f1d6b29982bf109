"""Workings: the lines as the solver sees them, once through runs are laid out.

A *working* is what one vehicle does with riders aboard. Every line is a working, and so is every through run, as one
long line. The lines come first, so line i is working i, and the network's call c is the workings' call c. The runs'
calls follow, and each knows the call of the network at which its riders are reported.

With no through runs the workings are simply the lines.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver_core.arrays import Flags, Floats, Integers, frozen, starts
from solver_core.scenario.through import Run

BETWEEN_LINES = -1  # stands for the drive from the last stop of one line to another stop at which the next starts


class LineCalls(NamedTuple):
    """Calls in running order, working by working. `Network` describes the arrays."""

    line: Integers
    stop: Integers
    minutes: Floats
    dwell: Floats
    board: Flags
    alight: Flags


@dataclass(frozen=True, eq=False)
class Workings:
    """`calls.line` is the working that makes each call. The `reported_*` arrays hold calls of the network."""

    places: Floats  # (workings,), in one vehicle
    start: Integers  # (workings + 1,), the first call of each
    calls: LineCalls
    reported_on: Integers  # (calls,), where those who board here are counted
    reported_off: Integers  # where those who alight here are counted
    reported_segment: Integers  # the segment that the vehicle runs next, or BETWEEN_LINES
    network_calls: int  # how many calls the network itself has
    stops: int  # and how many stops

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def calls_by_stop(self) -> tuple[Integers, Integers]:
        """Where each stop's calls begin in the second array, and the calls sorted by stop."""
        return starts(self.calls.stop, self.stops), np.argsort(self.calls.stop, kind="stable")

    def on_segments(self, by_call: Floats) -> Floats:
        """Riders or places as each of the workings' calls is left, added up on the network's segments."""
        if len(by_call) == self.network_calls:
            return by_call
        on_a_line = self.reported_segment != BETWEEN_LINES
        totals = np.bincount(self.reported_segment[on_a_line], by_call[on_a_line], self.network_calls)
        return totals.astype(np.float64)

    def from_segments(self, by_segment: Floats) -> Floats:
        """The transpose of `on_segments`: each call of the workings gets the value of the segment that it runs."""
        return np.where(self.reported_segment == BETWEEN_LINES, 0.0, by_segment[self.reported_segment])


def lay_out(calls: LineCalls, line_start: Integers, places: Floats, runs: Sequence[Run], stops: int) -> Workings:
    """The workings of a network's lines and through runs. A run's vehicles have the fewest of its lines' places."""
    own = np.arange(len(calls.stop))
    parts = [_Stretch(calls, on=own, off=own, segment=own)]  # the lines' calls are reported where they are
    for number, run in enumerate(runs, start=len(places)):
        parts.append(_long_line(calls, line_start, run, number))

    every_call = LineCalls(
        line=_joined([part.calls.line for part in parts]),
        stop=_joined([part.calls.stop for part in parts]),
        minutes=_joined([part.calls.minutes for part in parts]),
        dwell=_joined([part.calls.dwell for part in parts]),
        board=_joined([part.calls.board for part in parts]),
        alight=_joined([part.calls.alight for part in parts]),
    )
    run_places = [places[list(run.lines)].min() for run in runs]
    return Workings(
        places=frozen(np.append(places, run_places)),
        start=frozen(starts(every_call.line, len(places) + len(runs))),
        calls=every_call,
        reported_on=_joined([part.on for part in parts]),
        reported_off=_joined([part.off for part in parts]),
        reported_segment=_joined([part.segment for part in parts]),
        network_calls=len(own),
        stops=stops,
    )


class _Stretch(NamedTuple):
    """Some calls, with the network's calls at which they are reported."""

    calls: LineCalls
    on: Integers
    off: Integers
    segment: Integers


def _long_line(calls: LineCalls, line_start: Integers, run: Run, number: int) -> _Stretch:
    """A run's lines end to end.

    Where a line starts at the stop at which the one before ends, the two calls are one, and the stand is its dwell.
    Elsewhere the vehicle sets down at the one stop, and takes the run's minutes to pick up at the other.
    """
    # `source` holds the network's calls that the run makes, and the arrays below start as copies of theirs.
    source = np.concatenate([np.arange(line_start[line], line_start[line + 1]) for line in run.lines])
    minutes = calls.minutes[source]
    dwell = calls.dwell[source]
    board = calls.board[source]
    alight = calls.alight[source]
    on = source.copy()
    segment = source.copy()
    kept = np.ones(len(source), dtype=np.bool_)

    # Where each line but the first begins in those arrays.
    firsts = np.cumsum([line_start[line + 1] - line_start[line] for line in run.lines[:-1]])
    for first, stand in zip(firsts, run.minutes[1:], strict=True):
        last = first - 1  # of the line before
        if calls.stop[source[last]] == calls.stop[source[first]]:
            kept[first] = False
            dwell[last] = stand
            board[last] = board[first]
            on[last] = source[first]
            segment[last] = source[first]
        else:
            minutes[first] = stand
            board[last] = False
            alight[first] = False
            segment[last] = BETWEEN_LINES

    long_line = LineCalls(
        line=np.full(kept.sum(), number),
        stop=calls.stop[source[kept]],
        minutes=minutes[kept],
        dwell=dwell[kept],
        board=board[kept],
        alight=alight[kept],
    )
    return _Stretch(long_line, on[kept], source[kept], segment[kept])


def _joined(arrays: Sequence[np.ndarray]) -> np.ndarray:
    return frozen(np.concatenate(arrays))
