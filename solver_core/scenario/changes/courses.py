"""A route's lines as tables of calls, which can be cut, joined and put back into a scenario."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
import pandas as pd

from solver_core.scenario.changes.base import lines_of
from solver_core.scenario.changes.runs import with_runs_cut
from solver_core.scenario.editing import joined
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.timing import hop_times


def courses_of(scenario: Scenario, route: str) -> dict[str, pd.DataFrame]:
    """The rows of line_stops for each of the route's lines, in running order and indexed by place, from 0."""
    ids = scenario.network.line_ids[lines_of(scenario, route)]
    calls = scenario.table("line_stops")
    calls = calls[calls.line_id.isin(ids)].sort_values("sequence", kind="stable")
    line_ids = calls.line_id.to_numpy(object)
    return {line: calls.take(np.flatnonzero(line_ids == line)).reset_index(drop=True) for line in ids}


def new_calls(stops: Sequence[str], minutes: Sequence[float]) -> pd.DataFrame:
    """Calls at `stops`, each so many `minutes` after the one before."""
    return pd.DataFrame({"stop_id": list(stops), "minutes": list(minutes)})


def calls_along(scenario: Scenario, calls: pd.DataFrame, places: Sequence[int]) -> pd.DataFrame:
    """A line's calls at these places, still indexed by place.

    Where the places jump, the line goes on from the same stop or the one facing it, and the two calls become one.
    Only a terminus with two stops keeps both, with the time that it takes to cross over.
    """
    calls = calls.copy()
    stop_at = calls.stop_id.to_dict()
    kept = list(places[:1])
    for previous, place in pairwise(places):
        stops = [stop_at[previous], stop_at[place]]
        if place == previous + 1:
            kept.append(place)
        elif place == 0 and stops[0] != stops[1]:
            calls.loc[place, "minutes"] = hop_times(scenario, stops)[0].minutes
            kept.append(place)
        elif place != previous:
            calls.loc[kept[-1], "board"] = calls.board[place]
    return calls.loc[kept]


def with_courses(
    scenario: Scenario, courses: Mapping[str, pd.DataFrame], new_lines: pd.DataFrame | None = None
) -> Scenario:
    """The scenario with these lines' calls replaced, and any `new_lines` added.

    A line with under two calls goes, and a through run is cut where one of its lines no longer ends as it did.
    """
    running = {line: course for line, course in courses.items() if len(course) > 1}
    calls = scenario.table("line_stops")
    untouched = calls[~calls.line_id.isin(list(courses))]
    calls = _with_lines(scenario.network, untouched, running)
    tables = {"line_stops": calls}

    if new_lines is not None or len(running) < len(courses):
        lines = scenario.table("lines")
        lines = lines[~lines.line_id.isin(courses.keys() - running.keys())]
        tables["lines"] = lines if new_lines is None else joined(lines, new_lines)
    if len(scenario.network.setting_to):
        tables["sections"] = _still_ridden(scenario.table("sections"), calls)

    # Stops outlive the lines that brought them in, so that the demand and later changes still find them.
    network = scenario.network
    stops = scenario.table("stops")
    unlisted = sorted(set(network.stop_ids[len(stops) :]) - set(calls.stop_id.tolist()))  # listed ones come first
    if unlisted:
        tables["stops"] = joined(stops, pd.DataFrame({"stop_id": unlisted}))

    runs_through = any(network.line_ids[line] in courses for run in network.runs for line in run.lines)
    return with_runs_cut(scenario, **tables) if runs_through else scenario.with_tables(**tables)


def _with_lines(network: Network, untouched: pd.DataFrame, courses: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Rows of line_stops with these courses after them: numbered from 1, and with ends that are fit to be termini."""
    calls = joined(untouched, *courses.values())
    names = ("sequence", "minutes", "board", "alight", "dwell", "layover")
    columns = {name: calls[name].to_numpy(float, copy=True) for name in names}
    line_ids = calls.line_id.to_numpy(object, copy=True)

    first = len(untouched)
    for line, course in courses.items():
        last = first + len(course) - 1
        line_ids[first : last + 1] = line
        columns["sequence"][first : last + 1] = np.arange(1, len(course) + 1)
        columns["minutes"][first] = 0.0

        number = network.line_numbers.get(line)
        old_stops = None if number is None else network.stop_ids[network.course(number).stops]
        for end, row, flag in ((0, first, "board"), (-1, last, "alight")):
            is_new = old_stops is None or old_stops[end] != calls.stop_id.iloc[row]
            if is_new and columns[flag][row] == 0:  # it was a stop for setting down only, or for picking up
                columns[flag][row] = 1
            if columns["layover"][row] > 0:  # a stand between two joined trips, of which only one is left
                columns["dwell"][row] = max(0.0, columns["dwell"][row] - columns["layover"][row])
                columns["layover"][row] = np.nan
        first = last + 1
    return calls.assign(line_id=pd.array(line_ids, dtype="str"), **columns)


def _still_ridden(settings: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """Those rows of sections.csv whose two stops some line still serves in that order."""
    if settings.empty:
        return settings
    boardings = calls[calls.stop_id.isin(settings.from_stop)]
    rides = boardings.merge(calls, on="line_id", suffixes=("_on", "_off")).query("sequence_on < sequence_off")
    ridden = set(zip(rides.stop_id_on, rides.stop_id_off, strict=True))
    kept = [ends in ridden for ends in zip(settings.from_stop, settings.to_stop, strict=True)]
    return settings[np.array(kept, dtype=bool)]
