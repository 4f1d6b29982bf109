"""Who rides each line, and who changes from one line to another."""

from functools import partial

import numpy as np
import pandas as pd

from solver_core.assignment.choice import dial
from solver_core.assignment.choice.loading import graph_at
from solver_core.assignment.results.equilibrium import Equilibrium
from solver_core.progress import Progress, each

LINES_AT_ONCE = 128  # that one pass of the kernel follows riders off; it bounds the memory


def line_riders(result: Equilibrium, line: str) -> pd.DataFrame:
    """Find who uses a line: a select-link analysis.

    Args:
        result: An equilibrium.
        line: A line's id.

    Returns:
        A row for each `origin` and `destination` whose riders use it, the most first: their `boardings` of it an hour,
        and as `seated` those who come onto it aboard a through run.

    Raises:
        InputError: If there is no such line.
    """
    scenario = result.scenario
    loading = result.loading
    sections = result.loading.sections
    network = scenario.network
    options = sections.options
    number = network.line_number(line)

    # An option is one line of one section. Its riders use this line if they board it, or if they board another and are
    # still aboard for this one's first segment.
    boards = network.call_line[sections.option_on] == number
    runs_its_first_segment = network.workings.reported_segment == network.line_start[number]
    first_segments_so_far = np.concatenate([[0], np.cumsum(runs_its_first_segment)])
    rides_its_first_segment = first_segments_so_far[options.alight] > first_segments_so_far[options.board]
    comes_seated = rides_its_first_segment & ~boards

    share_boarding = np.bincount(options.section, options.share * boards, len(sections))
    share_seated = np.bincount(options.section, options.share * comes_seated, len(sections))
    shares = np.array([share_boarding, share_seated], dtype=float)
    boardings, seated = loading.expected(result.point.guess, scenario.parameters.theta, shares)  # for one trip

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
    users = table[table.boardings + table.seated > 0]
    return users.sort_values("boardings", ascending=False, ignore_index=True)


def transfers(result: Equilibrium, progress: Progress | None = None) -> pd.DataFrame:
    """Find how many riders change from each line to each other.

    Those who stay seated make no change: `Equilibrium.seated` has them.

    Args:
        result: An equilibrium.
        progress: Is given the share done now and then, and may raise to stop the work.

    Returns:
        The `riders` an hour whose next ride after `from_line` is on `to_line`, with or without a walk between, the
        most first.
    """
    scenario = result.scenario
    loading = result.loading
    sections = result.loading.sections
    network = scenario.network
    trips = scenario.demand.trips[loading.pairs]
    graph = graph_at(sections, result.point.guess, scenario.parameters.theta)

    # A ride on a through run starts on one line and ends on another. So what the kernel follows as a "line" is a *kind
    # of ride*: the line that is boarded, together with the line that is left.
    line_count = len(network.line_ids)
    key_by_option = network.call_line[sections.option_on] * line_count + network.call_line[sections.option_off]
    kinds, kind_by_option = np.unique(key_by_option, return_inverse=True)
    boarded = network.line_ids[kinds // line_count]
    left = network.line_ids[kinds % line_count]
    options = (sections.options.start, kind_by_option, sections.options.share)

    no_changes = pd.DataFrame({"from_line": left[:0], "to_line": boarded[:0], "riders": np.zeros(0)})
    tables = [no_changes]  # so that there are columns even if no line runs
    for low, _ in each(range(0, len(kinds), LINES_AT_ONCE), progress):
        high = min(low + LINES_AT_ONCE, len(kinds))
        followed = dial.Followed(*options, lines=len(kinds), low=low, high=high)
        count_changes = partial(dial.changes, graph, origin=loading.origin, trips=trips, followed_lines=followed)

        # A row for each kind of ride that is changed onto, and a column for each from `low` to `high` that is left.
        riders = loading.added(count_changes) if loading.batches else np.zeros((0, 0))
        onto, off = np.nonzero(riders)
        changes = {"from_line": left[low + off], "to_line": boarded[onto], "riders": riders[onto, off]}
        tables.append(pd.DataFrame(changes))

    table = pd.concat(tables).groupby(["from_line", "to_line"], sort=False, as_index=False).sum()
    return table.sort_values("riders", ascending=False, ignore_index=True)
