"""Keeping the through runs true when the lines that they join are changed.

A run's next line need not start where the one before ends, so a network accepts a run whose lines have been pulled
apart, and its vehicles would jump the gap. The run is therefore cut wherever a change moves or removes a line's end.
"""

from collections.abc import Iterable, Mapping
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import LINE_STOPS, LINES, THROUGH, clean


class Ends(NamedTuple):
    """The ids of the stops at which a line starts and finishes."""

    start: str
    finish: str


def with_runs_cut(scenario: Scenario, **tables: pd.DataFrame) -> Scenario:
    """`scenario.with_tables`, with each through run cut where these tables break it.

    The parts that still have two lines go on as runs of their own. A link that is typed anew in `through`, or given
    other minutes, is taken as it is. Raises InputError as `with_tables` does.
    """
    if not scenario.network.runs or not {"lines", "line_stops"} & tables.keys():
        return scenario.with_tables(**tables)

    def new(name: str) -> pd.DataFrame:
        return tables[name] if name in tables else scenario.table(name)

    before = _ends(scenario.table("lines"), scenario.table("line_stops"))
    after = _ends(clean(LINES, new("lines")), clean(LINE_STOPS, new("line_stops")))
    broken = {link for link in _links(scenario.table("through")) if _is_broken(link, before, after)}
    through = clean(THROUGH, new("through"))
    return scenario.with_tables(**tables | {"through": _cut(through, broken, before.keys() - after.keys())})


Link = tuple[str, str, float]  # a line, the one that it goes on as, and the minutes between them


def _ends(lines: pd.DataFrame, calls: pd.DataFrame) -> dict[str, Ends]:
    calls = calls[calls.line_id.isin(lines.line_id)].sort_values("sequence")
    ends = calls.groupby("line_id").stop_id.agg(["first", "last"])
    return {line: Ends(start, finish) for line, start, finish in ends.itertuples()}


def _in_running_order(through: pd.DataFrame) -> dict[Any, list[Any]]:
    """By run, its rows as named tuples."""
    rows = through.fillna({"minutes": 0.0}).sort_values("sequence", kind="stable")
    return {run: list(own.itertuples()) for run, own in rows.groupby("run_id", sort=False)}


def _links(through: pd.DataFrame) -> set[Link]:
    runs = _in_running_order(through).values()
    return {(row.line_id, following.line_id, following.minutes) for rows in runs for row, following in pairwise(rows)}


def _is_broken(link: Link, before: Mapping[str, Ends], after: Mapping[str, Ends]) -> bool:
    """A link holds if its two ends stay where they were, or move to one stop together."""
    line, following, _ = link
    if line not in after or following not in after:
        return True
    finish = after[line].finish
    start = after[following].start
    unmoved = finish == before[line].finish and start == before[following].start
    return not unmoved and finish != start


def _cut(through: pd.DataFrame, broken: set[Link], gone: set[str]) -> pd.DataFrame:
    """The table without the `broken` links and the lines that are `gone`. A run's first part keeps its id."""
    through = through.copy()
    for run, rows in _in_running_order(through).items():
        parts = [[rows[0].Index]]
        for row, following in pairwise(rows):
            link = (row.line_id, following.line_id, following.minutes)
            if link in broken or gone & {row.line_id, following.line_id}:
                parts.append([])
            parts[-1].append(following.Index)
        if len(parts) == 1:
            continue

        through = through.drop([part[0] for part in parts if len(part) == 1])
        surviving = [part for part in parts if len(part) > 1]
        for part in surviving:
            through.loc[part[0], "minutes"] = np.nan  # no line comes before it
        for part in surviving[1:]:
            through.loc[part, "run_id"] = _free_id(run, through.run_id)
    return through


def _free_id(run: str, taken: Iterable[str]) -> str:
    used = set(taken)
    numbered = (f"{run} ({number})" for number in count(2))
    return next(run_id for run_id in numbered if run_id not in used)
