"""The week's lines, and what each does in one period."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.lines import Lines, line_calls
from solver_core.files.gtfs.patterns import patterns_of, without_duplicates
from solver_core.files.gtfs.places.merging import Merged
from solver_core.files.gtfs.timetable.runs import last_departures
from solver_core.files.gtfs.timetable.selection import Timetable
from solver_core.files.gtfs.timetable.window import Window
from solver_core.scenario.service import clock

_CALL_COLUMNS = ["trip", "pattern", "place", "stop", "minutes", "dwell", "layover", "board", "alight"]


class WeekLines(NamedTuple):
    """The week's patterns with the runs and calls that they are made of. Both of those have their `pattern`."""

    patterns: pd.DataFrame
    runs: pd.DataFrame
    calls: pd.DataFrame

    def served_by(self, departures: pd.Series, findings: Findings) -> Lines:
        """The lines that have any of these `departures`, which are by run, with their times averaged over them."""
        runs = self.runs[departures > 0]
        departures = departures[runs.index]
        by_pattern = departures.groupby(runs.pattern).sum()
        patterns = self.patterns.loc[by_pattern.index].assign(departures=by_pattern)

        by_trip = departures.groupby(runs.trip).sum()
        calls = self.calls[self.calls.trip.isin(by_trip.index)]
        calls = calls.assign(departures=calls.trip.map(by_trip))
        shares = (departures / runs.pattern.map(by_pattern)).groupby([runs.trip, runs.day]).sum()
        return Lines(patterns, line_calls(calls, patterns, findings), shares, other_trips=0)

    def first_and_last(self, departures: pd.Series, window: Window) -> pd.DataFrame:
        """By pattern, the `first_departure` and `last_departure` in a window, as times such as "06:05"."""
        runs = self.runs[departures > 0]
        headways_missed = np.ceil(((window.start - runs["first"]) / runs.headway).clip(lower=0))
        first = (runs["first"] + headways_missed * runs.headway).clip(upper=window.end - 1)
        last = last_departures(runs.assign(end=runs.end.clip(upper=window.end))).clip(lower=first)
        seconds = pd.DataFrame(
            {"first_departure": first.groupby(runs.pattern).min(), "last_departure": last.groupby(runs.pattern).max()}
        )
        return (seconds / 60).map(clock)


def week_lines(timetable: Timetable, merged: Merged, findings: Findings) -> WeekLines:
    """Group the trips of a week's timetable into patterns. Every line runs from its pattern's first stop."""
    calls = timetable.calls.assign(stop=timetable.calls.stop_id.map(merged.stop_of))
    runs = without_duplicates(timetable.runs, timetable.trips, calls, findings)
    pattern_of_trip, patterns = patterns_of(timetable.trips, calls, merged.stops)
    patterns = patterns.assign(first=0).join(timetable.stated, on=["route_id", "sequence"])
    runs = runs.assign(pattern=runs.trip.map(pattern_of_trip))
    calls = calls.assign(pattern=calls.trip.map(pattern_of_trip))
    return WeekLines(patterns, runs, calls[_CALL_COLUMNS])
