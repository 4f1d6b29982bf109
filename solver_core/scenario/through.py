"""Through runs: lines that one vehicle works in turn, with riders aboard (through.csv)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.scenario.schema import reject

SHARE_ROUNDING = 1e-6  # by which a line's shares may add up to over 1
NOTHING_LEFT = 1e-9  # of a line's frequency: a remainder this small is rounding, and no vehicle


class Run(NamedTuple):
    """One through run. The three tuples have an entry for each of its lines, in running order."""

    run_id: str
    lines: tuple[int, ...]  # their numbers in the network
    shares: tuple[float, ...]  # of each line's departures
    minutes: tuple[float, ...]  # from the end of the line before; 0 for the first

    def offers(self, frequency: Floats) -> Floats:
        """The vehicles an hour that each of its lines sets aside for it, given every line's frequency."""
        return np.asarray(np.array(self.shares) * frequency[list(self.lines)])


def read_runs(table: pd.DataFrame, line_numbers: Mapping[str, int]) -> tuple[Run, ...]:
    """The runs of a cleaned through.csv. Raises InputError with the row at fault."""
    if table.empty:
        return ()
    _check(table, line_numbers)

    runs = []
    for run_id, rows in table.groupby("run_id", sort=False):
        rows = rows.sort_values("sequence")
        reject(
            rows.head(1),
            rows.minutes.head(1) > 0,
            lambda row: (
                f"minutes count from the end of the line before, so the first line of run '{row.run_id}' "
                f"takes 0 or nothing, not {row.minutes:g}."
            ),
        )
        lines = tuple(line_numbers[line] for line in rows.line_id)
        runs.append(Run(str(run_id), lines, tuple(rows.share), tuple(rows.minutes.fillna(0.0))))
    return tuple(runs)


def split_frequencies(runs: Sequence[Run], frequency: Floats) -> tuple[Floats, Floats]:
    """The vehicles an hour that each line runs alone, and those of each run.

    A run has as many vehicles as the least that any of its lines offers it. The rest of a line runs alone.
    """
    of_runs = np.array([run.offers(frequency).min() for run in runs], dtype=float)
    alone = np.array(frequency)
    for run, vehicles in zip(runs, of_runs, strict=True):
        alone[list(run.lines)] -= vehicles
    alone[alone < NOTHING_LEFT * frequency] = 0.0
    return alone, of_runs


def _check(table: pd.DataFrame, line_numbers: Mapping[str, int]) -> None:
    reject(
        table,
        ~table.line_id.isin(list(line_numbers)),
        lambda row: f"line '{row.line_id}' is not in lines.csv. Correct or delete the row.",
    )
    reject(
        table,
        table.duplicated(["run_id", "sequence"]),
        lambda row: f"run '{row.run_id}' has the sequence {row.sequence:g} twice. Number its lines in running order.",
    )
    reject(
        table,
        table.duplicated(["run_id", "line_id"]),
        lambda row: f"run '{row.run_id}' works line '{row.line_id}' twice. End the run before it repeats a line.",
    )
    reject(
        table,
        ~table.duplicated("run_id", keep=False),
        lambda row: f"run '{row.run_id}' has only one line. Add the line that it goes on as, or delete the row.",
    )
    reject(
        table,
        table.share > 1 + SHARE_ROUNDING,
        lambda row: f"share is a part of the line's departures, from 0 to 1, not {row.share:g}. Write 50% as 0.5.",
    )
    reject(
        table,
        table.share.groupby(table.line_id).cumsum() > 1 + SHARE_ROUNDING,
        lambda row: f"the runs take more than all the departures of line '{row.line_id}'. Lower their shares.",
    )
