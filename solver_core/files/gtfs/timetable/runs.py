"""Runs of departures: one form for a timetabled trip and for a period of frequencies.txt.

A table of runs has these columns:

- `trip` leaves its first stop at `first`, and then every `headway` seconds before `end`. A trip with times of its own
  is a run of one, which ends a second after it starts.
- `exact` says that the departures are at just those times. Any other run is a rate, so that a window can hold a
  fraction of a departure.
- `timed` is false where the trip's first stop has no time. `first` is then its earliest known time.
- `service` is the trip's service_id.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from solver_core.arrays import Floats
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, durations, numbers, seconds

SEAM = 60  # seconds: a period that ends at 07:59 runs on to one that starts at 08:00
SHORTEST_LIKELY_HEADWAY = 30  # seconds


def runs_of(feed: Feed, calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Every run as the feed states it, from frequencies.txt and from the `calls` that `calls_of` gives."""
    trips = feed["trips"]
    runs = _single_departures(calls)
    if not feed["frequencies"].empty:
        # The stop times of a trip in frequencies.txt are only a template, and no departure of their own.
        is_template = trips.trip_id.isin(feed["frequencies"].trip_id).to_numpy()[runs.trip]
        periods = _periods(feed, runs.trip, findings)
        runs = pd.concat([runs[~is_template], periods], ignore_index=True)
    return runs.assign(service=trips.service_id.to_numpy()[runs.trip])


def leaving(runs: pd.DataFrame, start: float | Floats, end: float | Floats, *, whole: bool = False) -> pd.Series:
    """How many departures of each run fall from `start` up to `end`, which may each be one time or one for each run.

    With `whole`, rates are counted as if they were exact.
    """
    first = runs["first"].to_numpy(float)
    last = runs.end.to_numpy(float)
    headway = runs.headway.to_numpy(float)
    counts_whole = runs.exact.to_numpy(bool) | whole

    def departures_before(time: float | Floats) -> Floats:
        elapsed = np.maximum(np.minimum(last, time) - first, 0)
        headways = elapsed / headway
        departures: Floats = np.where(counts_whole, np.ceil(headways), headways)
        return departures

    return pd.Series(departures_before(end) - departures_before(start), runs.index)


def last_departures(runs: pd.DataFrame) -> pd.Series:
    """When each run's last departure leaves. That of a rate leaves in its last second."""
    headways = np.ceil((runs.end - runs["first"]) / runs.headway) - 1
    return (runs["first"] + headways * runs.headway).where(runs.exact, runs.end - 1)


def passing_in(runs_at_calls: pd.DataFrame, start: float, end: float) -> pd.Series:
    """As `leaving`, but counted at a later call. Each row is a run with that call's seconds `after` the first stop."""
    after = runs_at_calls.after.to_numpy()
    return leaving(runs_at_calls, start - after, end - after)


def on_day(runs: pd.DataFrame, days_later: int) -> pd.DataFrame:
    """The runs of the service day so many days after the one imported, with their times on the imported day's clock.

    They gain a `day`, which is `days_later`, and `stated`: whether the run is a timed one of the imported day itself.
    """
    shift = days_later * DAY
    stated = runs.timed & (days_later == 0)
    return runs.assign(first=runs["first"] + shift, end=runs.end + shift, day=days_later, stated=stated)


def without_overlaps(runs: pd.DataFrame, trip_ids: pd.Series, findings: Findings) -> pd.DataFrame:
    """The runs with each trip's periods end to end. Where two overlap, the one that starts later holds."""
    runs = runs.sort_values(["trip", "first", "end"], ascending=[True, True, False], ignore_index=True)
    if runs.trip.is_unique:  # no trip has two periods
        return runs

    gap_to_next = runs.groupby("trip")["first"].shift(-1) - runs.end
    is_seam = gap_to_next.between(0, SEAM) & ~runs.exact
    runs = runs.assign(end=runs.end + gap_to_next.where(is_seam, 0))

    trip_overlaps = runs.trip.isin(runs.trip[gap_to_next < 0])
    findings.warn(
        "periods_overlap",
        "Trips whose periods in frequencies.txt overlap",
        trip_ids.iloc[runs.trip[trip_overlaps]],
        "The period that starts later was used. Make them meet end to end.",
    )
    parts = [runs[~trip_overlaps]]
    for _, periods in runs[trip_overlaps].groupby("trip"):
        parts += _cut_apart(periods)
    return pd.concat(parts, ignore_index=True)


def _single_departures(calls: pd.DataFrame) -> pd.DataFrame:
    """A run of one for each trip, at its earliest known time."""
    earliest_known = calls.groupby("trip").time.first()
    at_first_stop = calls.drop_duplicates("trip").set_index("trip").time
    runs = pd.DataFrame({"first": earliest_known, "end": earliest_known + 1, "headway": 1.0, "exact": True})
    return runs.assign(timed=at_first_stop.notna()).reset_index()


def _periods(feed: Feed, trips_with_calls: pd.Series, findings: Findings) -> pd.DataFrame:
    """A run for each usable row of frequencies.txt."""
    given = feed["frequencies"]
    periods = pd.DataFrame(
        {
            "trip": pd.Index(feed["trips"].trip_id).get_indexer(given.trip_id),
            "first": seconds(given.start_time),
            "end": seconds(given.end_time),
            "headway": durations(given.headway_secs),
            "exact": numbers(given.exact_times) == 1,
            "timed": True,
        }
    )
    leaves_once = periods.end == periods["first"]
    passes_midnight = periods.end < periods["first"]
    findings.tidy(
        "instant_periods", "Periods of frequencies.txt that end as they start, read as one departure", leaves_once.sum()
    )
    periods.loc[passes_midnight, "end"] += DAY
    periods.loc[leaves_once, "end"] += 1
    periods.loc[leaves_once, "headway"] = 1.0
    periods.loc[leaves_once, "exact"] = True

    usable = periods.notna().all(axis=1) & (periods.headway >= 1) & periods.trip.isin(trips_with_calls)
    findings.warn(
        "bad_frequencies",
        "Trips with rows of frequencies.txt left out for a bad time, headway or trip",
        given.trip_id[~usable],
        "Correct those rows.",
    )
    findings.warn(
        "short_headways",
        f"Trips that frequencies.txt runs under {SHORTEST_LIKELY_HEADWAY} seconds apart",
        given.trip_id[usable & ~leaves_once & (periods.headway < SHORTEST_LIKELY_HEADWAY)],
        "Check that headway_secs is in seconds.",
    )
    return periods[usable]


def _cut_apart(periods: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Cut one trip's periods at every start and end, and give each slice to the latest period that covers it.

    Each slice is a table of one run, or of none in a gap. Exact departures keep their times.
    """
    for start, end in pairwise(np.union1d(periods["first"], periods.end)):
        covers = (periods["first"] <= start) & (periods.end >= end)
        latest = periods[covers].tail(1)
        until_next_departure = (latest["first"] - start) % latest.headway
        yield latest.assign(first=start + until_next_departure.where(latest.exact, 0.0), end=end)
