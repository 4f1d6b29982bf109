"""The test of a cost paradox's cause: its curve as it is, with informed riders, and with no crowding."""

from typing import NamedTuple

import pandas as pd

from explorer.common.charts.style import DASHES, FAINT, LOSS, Chart, axis, colour, figure, line, markers
from explorer.common.words import cause_words, cost_unit, rate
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
DEEPEST = 3  # times the largest rise: a great saving would flatten the paradox


class Trials(NamedTuple):
    study: ParadoxStudy
    table: pd.DataFrame  # experiment, frequency, total_cost, change, converged


def trials(scenario: Scenario, line_id: str, top: float, progress: Progress) -> Trials:
    """Each experiment's total cost, over the frequencies that hold the cost paradoxes and a little beyond."""
    study = find_paradoxes(scenario, line_id, 0, top, measures=["total_cost"], progress=between(progress, 0, 0.4))
    reach = min(top, 1.5 * max((paradox.high for paradox in study.causes), default=top))
    grid = spaced(0, reach, 6 if scenario.large else 41)[0 if study.comparable else 1 :]
    frequencies = sorted({*grid, *(cause.frequency for cause in study.causes.values())})
    tables = []
    for (name, trial), report in each(list(experiments(scenario).items()), between(progress, 0.4, 1)):
        table = sweep_frequency(trial, line_id, frequencies, ["total_cost"], report)
        tables.append(table.assign(experiment=name, change=table.total_cost - table.total_cost.iloc[0]))
    return Trials(study, pd.concat(tables, ignore_index=True))


def curves(found: Trials, scenario: Scenario) -> Chart:
    study, table = found
    sound = table.change.where(table.converged)
    failed = table[~table.converged]
    traces = [
        line(rows.frequency, sound[rows.index], LABELS[name], colour(index), DASHES[index])
        for index, (name, rows) in enumerate(table.groupby("experiment", sort=False))
    ]
    if len(failed):
        traces.append(markers(failed.frequency, failed.change, "Not converged", LOSS, "x"))
    low = table.change.min()
    high = table.change.max()
    zoom = {"range": [max(low, -DEEPEST * high) - 0.1 * high, 1.2 * high]} if study.causes and high > 0 else {}
    drawn = figure(
        traces,
        330,
        xaxis=axis(frequency_title(scenario, study.line)),
        yaxis=axis(
            f"Change in cost, {cost_unit(scenario)}/h", zeroline=True, zerolinecolor=FAINT, hoverformat="+,.2f", **zoom
        ),
    )
    return Chart(drawn, _finding(found), lambda: table)


def _finding(found: Trials) -> str:
    study = found.study
    if not study.causes:
        return "Total cost shows no paradox in this range, so there is no cause to find."
    paradox, cause = next(iter(study.causes.items()))
    test = "the line changes total cost" if paradox.kind == "added" else "one more changes total cost"
    start = "" if study.comparable else f" The curves start from {rate(found.table.frequency.min())} an hour."
    return (
        f"{cause_words(study)} At {rate(cause.frequency)} vehicles an hour {test} by {cause.as_it_is:+,.0f}; "
        f"with informed riders, by {round(cause.informed):+,}; with no crowding, by {round(cause.uncrowded):+,}.{start}"
    )
