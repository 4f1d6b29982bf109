"""The test of a cost paradox's cause: its curve as it is, with informed riders, and with no crowding."""

from typing import NamedTuple

import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import DASHES, FAINT, LOSS, Chart, axis, colour, figure, line, markers
from explorer.common.words import cause_words, cost_unit
from explorer.teaching.paradoxes.curves import frequency_title
from solver_core import (
    ParadoxStudy,
    Progress,
    Scenario,
    between,
    each,
    experiments,
    find_paradoxes,
    spaced,
    sweep_frequency,
)

LABELS = {"as_it_is": "As it is", "informed": "Informed riders", "uncrowded": "No crowding"}
DEEPEST = 3  # the axis goes at most this many times the largest rise below zero: more would flatten the paradox


class Trials(NamedTuple):
    """A line's cost paradoxes, and the same sweep under each experiment."""

    study: ParadoxStudy
    table: pd.DataFrame  # experiment, frequency, total_cost, change, converged


def trials(scenario: Scenario, line_id: str, top: float, progress: Progress) -> Trials:
    """Find the cost paradoxes up to the frequency `top`, and sweep total cost again under each experiment."""
    study = find_paradoxes(scenario, line_id, 0, top, measures=["total_cost"], progress=between(progress, 0, 0.4))
    frequencies = _frequencies(study, top, 6 if scenario.large else 41)
    tables = []
    for (name, trial), report in each(list(experiments(scenario).items()), between(progress, 0.4, 1)):
        table = sweep_frequency(trial, line_id, frequencies, ["total_cost"], report)
        change = table.total_cost - table.total_cost.iloc[0]
        tables.append(table.assign(experiment=name, change=change))
    return Trials(study, pd.concat(tables, ignore_index=True))


def _frequencies(study: ParadoxStudy, top: float, count: int) -> list[float]:
    """An even grid to half as far again as the last paradox, with the frequencies at which causes were judged."""
    last_paradox = max((paradox.high for paradox in study.causes), default=top)
    grid = spaced(0, min(top, 1.5 * last_paradox), count)
    if not study.comparable:  # other trips are served with the line closed
        grid = grid[1:]
    judged_at = [cause.frequency for cause in study.causes.values()]
    return sorted({*grid, *judged_at})


def curves(found: Trials, scenario: Scenario) -> Chart:
    """The change in total cost under each experiment. One that removes the cause removes the rise."""
    study, table = found
    traces = []
    for index, (name, rows) in enumerate(table.groupby("experiment", sort=False)):
        change = rows.change.where(rows.converged)
        traces.append(line(rows.frequency, change, LABELS[name], colour(index), DASHES[index]))
    failed = table[~table.converged]
    if len(failed):
        traces.append(markers(failed.frequency, failed.change, "Not converged", LOSS, "x"))

    title = f"Change in cost, {cost_unit(scenario)}/h"
    upright = axis(title, zeroline=True, zerolinecolor=FAINT, hoverformat="+,.2f")
    rise = table.change.max()
    if study.causes and rise > 0:
        bottom = max(table.change.min(), -DEEPEST * rise)
        upright["range"] = [bottom - 0.1 * rise, 1.2 * rise]
    drawn = figure(traces, 330, xaxis=axis(frequency_title(scenario, study.line)), yaxis=upright)
    return Chart(drawn, _finding(found), lambda: table)


def _finding(found: Trials) -> str:
    study = found.study
    if not study.causes:
        return "Total cost shows no paradox in this range, so there is no cause to find."

    paradox, cause = next(iter(study.causes.items()))
    what = "the line" if paradox.kind == "added" else "one more"
    as_it_is = numbers.signed(cause.as_it_is, zero="0")
    informed = numbers.signed(cause.informed, zero="0")
    uncrowded = numbers.signed(cause.uncrowded, zero="0")
    sentence = (
        f"{cause_words(study)} At {numbers.rate(cause.frequency)} vehicles an hour {what} changes total cost by "
        f"{as_it_is}; with informed riders, by {informed}; with no crowding, by {uncrowded}."
    )
    if not study.comparable:
        sentence += f" The curves start from {numbers.rate(found.table.frequency.min())} an hour."
    return sentence
