"""Who rides each line, and who changes from one line to another."""

from functools import partial

import numpy as np
import pandas as pd

from solver_core.assignment.choice import dial
from solver_core.assignment.choice.loading import graph_at
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress, each

LINES_AT_ONCE = 128


def line_riders(result: Equilibrium, line: str) -> pd.DataFrame:
    """The pairs that use a line: `origin`, `destination` and their `boardings` of it an hour, the most first.

    `seated` are the further riders who come onto it aboard a through run.

    Args:
        result: An equilibrium.
        line: A line's id.

    Raises:
        InputError: If there is no such line.
    """
    scenario = result.scenario
    loading = result.loading
    sections = result.loading.sections
    network = scenario.network
    options = sections.options
    number = network.line_number(line)

    boards = network.call_line[sections.option_on] == number
    runs_its_first_segment = network.workings.reported_segment == network.line_start[number]
    passed = np.concatenate([[0], np.cumsum(runs_its_first_segment)])
    comes_seated = (passed[options.alight] > passed[options.board]) & ~boards
    shares = [np.bincount(options.section, options.share * uses, len(sections)) for uses in (boards, comes_seated)]
    boardings, seated = loading.expected(result.point.guess, scenario.parameters.theta, np.array(shares, dtype=float))

    demand = scenario.demand
    pairs = loading.pairs
    table = pd.DataFrame(
        {
            "origin": demand.origin_ids[pairs],
            "destination": demand.destination_ids[pairs],
            "boardings": boardings * demand.trips[pairs],
            "seated": seated * demand.trips[pairs],
        }
    )
    return table[table.boardings + table.seated > 0].sort_values("boardings", ascending=False, ignore_index=True)


def transfers(result: Equilibrium, progress: Progress | None = None) -> pd.DataFrame:
    """`riders` an hour whose next ride after `from_line` is on `to_line`, with or without a walk between.

    Those who stay seated make no change: `Equilibrium.seated` has them.

    Args:
        result: An equilibrium.
        progress: Is given the share done now and then, and may raise to stop the work.
    """
    scenario = result.scenario
    loading = result.loading
    sections = result.loading.sections
    network = scenario.network
    trips = scenario.demand.trips[loading.pairs]
    graph = graph_at(sections, result.point.guess, scenario.parameters.theta)

    # A ride on a through run starts on one line and ends on another, so the kernel follows pairs of lines.
    line_count = len(network.line_ids)
    ends = network.call_line[sections.option_on] * line_count + network.call_line[sections.option_off]
    kinds, option_kind = np.unique(ends, return_inverse=True)
    boarded, left = (network.line_ids[lines] for lines in np.divmod(kinds, line_count))
    options = sections.options.start, option_kind, sections.options.share

    tables = [pd.DataFrame({"from_line": left[:0], "to_line": boarded[:0], "riders": np.zeros(0)})]
    for low, _ in each(range(0, len(kinds), LINES_AT_ONCE), progress):
        followed = dial.Followed(*options, lines=len(kinds), low=low, high=min(low + LINES_AT_ONCE, len(kinds)))
        count = partial(dial.changes, graph, origin=loading.origin, trips=trips, followed_lines=followed)
        riders = loading.added(count) if loading.batches else np.zeros((0, 0))
        onto, off = np.nonzero(riders)
        found = {"from_line": left[low + off], "to_line": boarded[onto], "riders": riders[onto, off]}
        tables.append(pd.DataFrame(found))
    table = pd.concat(tables).groupby(["from_line", "to_line"], sort=False, as_index=False).sum()
    return table.sort_values("riders", ascending=False, ignore_index=True)
