"""Patterns as the lines of a scenario: the rows of lines.csv and line_stops.csv."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.patterns import patterns_of, without_duplicates
from solver_core.files.gtfs.places.merging import Merged
from solver_core.files.gtfs.service import departures_of
from solver_core.files.gtfs.timetable.runs import leaving
from solver_core.files.gtfs.timetable.selection import Timetable
from solver_core.files.gtfs.timetable.window import Window

_CALL_TOTALS = {"minutes": "sum", "dwell": "sum", "layover": "sum", "board": "any", "alight": "any"}


class Lines(NamedTuple):
    """The patterns that serve the window, before they are named.

    Attributes:
        patterns: By pattern, the columns of `patterns_of`, `departures_of` and `Timetable.stated`.
        calls: The columns of line_stops.csv, with a `pattern` in place of the line's id.
        shares: By `trip` and `day`, that trip's part of its line's departures.
        other_trips: As `Imported.other_trips`.
    """

    patterns: pd.DataFrame
    calls: pd.DataFrame
    shares: pd.Series
    other_trips: int


def find_lines(timetable: Timetable, merged: Merged, window: Window, findings: Findings) -> Lines:
    """Group a timetable's trips into patterns, count the departures of each, and average their times."""
    calls = timetable.calls.assign(stop=timetable.calls.stop_id.map(merged.stop_of))
    runs = without_duplicates(timetable.runs, timetable.trips, calls, findings)
    pattern_of_trip, patterns = patterns_of(timetable.trips, calls, merged.stops)
    runs = runs.assign(pattern=runs.trip.map(pattern_of_trip))
    calls = calls.assign(pattern=calls.trip.map(pattern_of_trip))

    departures = departures_of(runs, calls, patterns, timetable.pieces, window)
    patterns = patterns.join(departures, how="inner")
    patterns = patterns.join(timetable.stated, on=["route_id", "sequence"])

    # A run weighs in its line's times by its departures in the window. If a pattern has none, its runs weigh alike.
    in_window = leaving(runs, window.start, window.end)
    pattern_has_none = in_window.groupby(runs.pattern).transform("sum") == 0
    weight = in_window.mask(pattern_has_none, 1.0)
    calls = calls.assign(departures=calls.trip.map(weight.groupby(runs.trip).sum()))
    calls = calls[calls.departures > 0]
    share_of_run = weight / weight.groupby(runs.pattern).transform("sum")
    shares = share_of_run.groupby([runs.trip, runs.day]).sum()

    pieces = timetable.pieces.merge(runs.loc[in_window > 0, ["trip", "day"]])
    findings.tidy(
        "trips_joined", "Trips joined to the one before, which the same vehicle works on the same route", len(pieces)
    )
    other_trips = _other_trips(runs, patterns, pieces, window)
    return Lines(patterns, line_calls(calls, patterns, findings), shares, other_trips)


def line_table(found: Lines, stop_names: pd.Series, hours: float, places: Mapping[str, float]) -> pd.DataFrame:
    """The rows of lines.csv, indexed by pattern.

    Args:
        found: The patterns. One that has no calls left gets no row.
        stop_names: By stop id. A line with no headsign is named after its last stop.
        hours: The length of the window.
        places: The size of a vehicle, by mode.
    """
    last_stop_ids = found.calls.groupby("pattern").stop_id.last()
    last_stop_names = last_stop_ids.map(stop_names).fillna(last_stop_ids)
    patterns = found.patterns.loc[last_stop_ids.index]
    patterns = patterns.assign(number=_numbers(patterns)).sort_values(["route_order", "number"])

    headsign = patterns.trip_headsign
    towards = headsign.str.replace("(?i)^to ", "", regex=True).mask(headsign == "", last_stop_names)
    return pd.DataFrame(
        {
            "line_id": patterns.route_id + ":" + patterns.number.astype("str"),
            "route": patterns.label,
            "name": patterns.label + " to " + towards,
            "frequency": patterns.departures / hours,
            "vehicle_capacity": patterns["mode"].map(places),
            "direction": patterns.direction,
            "color": patterns.color,
            "gtfs_route_id": patterns.route_id,
            "gtfs_route_type": patterns.special_type,
            "mode": patterns["mode"],
            "route_name": patterns.route_name,
        }
    )


def _other_trips(runs: pd.DataFrame, patterns: pd.DataFrame, pieces: pd.DataFrame, window: Window) -> int:
    """How many departures are used that a count of the day's own, from their first stop in the window, would miss."""
    untimed_or_of_another_day = leaving(runs[~runs.stated], window.start, window.end, whole=True).sum()
    set_out_earlier = patterns.earlier.sum()
    pieces_outside = ((pieces.leaves >= window.end) | (pieces.day != 0)).sum()
    return round(float(untimed_or_of_another_day + set_out_earlier + pieces_outside))


def line_calls(calls: pd.DataFrame, patterns: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """From the calls of every trip to one row for each stop of each line, as in `Lines.calls`."""
    calls = calls[calls.place >= calls.pattern.map(patterns["first"])]
    calls = _one_call_a_stop(_mean_calls(calls))
    sequence = calls.groupby("pattern").cumcount() + 1

    # Time spent moving within the first stop goes to the hop that leaves it, so that the run time is kept.
    within_first_stop = calls.minutes.where(sequence == 1, 0.0)
    carried_over = within_first_stop.shift(fill_value=0.0).where(sequence == 2, 0.0)
    minutes = calls.minutes - within_first_stop + carried_over

    # Standing counts only between a line's ends, and none is written as an empty cell.
    between_ends = (sequence > 1) & calls.pattern.duplicated(keep="last")
    standing = calls[["dwell", "layover"]].where(between_ends).round(3).replace(0.0, np.nan)

    has_two_stops = calls.pattern.duplicated(keep=False)
    findings.tidy(
        "one_stop_patterns", "Patterns skipped because all their stops merged into one", (~has_two_stops).sum()
    )
    calls = calls.assign(sequence=sequence, minutes=minutes.round(3), dwell=standing.dwell, layover=standing.layover)
    calls = calls.rename(columns={"stop": "stop_id"}).astype({"board": int, "alight": int})
    return calls[has_two_stops]


def _mean_calls(calls: pd.DataFrame) -> pd.DataFrame:
    """One row for each `pattern` and `place`, with the mean of its trips' times, weighted by their `departures`."""
    share = calls.departures / calls.groupby(["pattern", "place"]).departures.transform("sum")
    weighted = calls.assign(minutes=calls.minutes * share, dwell=calls.dwell * share, layover=calls.layover * share)
    return weighted.groupby(["pattern", "place"]).agg({"stop": "first", **_CALL_TOTALS}).reset_index()


def _one_call_a_stop(calls: pd.DataFrame) -> pd.DataFrame:
    """Make one call of consecutive calls whose platforms were merged into one stop. Their times add up."""
    starts_line = ~calls.pattern.duplicated()
    reaches_new_stop = (calls.stop != calls.stop.shift()) | starts_line
    visit = reaches_new_stop.cumsum().to_numpy()
    calls = calls.assign(minutes=calls.minutes.mask(starts_line, 0.0))
    return calls.groupby(visit).agg({"pattern": "first", "stop": "first", **_CALL_TOTALS})


def _numbers(patterns: pd.DataFrame) -> pd.Series:
    """Each line's number within its route_id, as the 2 of "22:2". Scripts rely on these.

    First come the sequences of stops that the service day's own departures in the window follow, the commonest first
    and then in the order of trips.txt. Other boarding rules on those, and other sequences, follow them.
    """
    patterns = patterns.sort_values("departures", ascending=False, kind="stable")
    other_rules = patterns.duplicated(["route_id", "sequence"])
    other_sequence = patterns.stated.isna()
    patterns = patterns.assign(follows=other_rules | other_sequence)
    ranked = patterns.sort_values(["follows", "stated", "first_stated"], ascending=[True, False, True])
    return ranked.groupby("route_id").cumcount() + 1
