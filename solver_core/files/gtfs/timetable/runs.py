"""Runs of departures: `trip` leaves at `first`, and then every `headway` seconds before `end`.

A trip with times of its own is a run of one. A run that is not `exact` is a rate, so a window can hold part of a
departure.
"""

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
    """Every run as the feed states it, with its `service`.

    Where a trip's first stop has no time, `timed` is false and `first` is its earliest known time.
    """
    trips = feed["trips"]
    given = feed["frequencies"]
    repeating = pd.DataFrame(
        {
            "trip": pd.Index(trips.trip_id).get_indexer(given.trip_id),
            "first": seconds(given.start_time),
            "end": seconds(given.end_time),
            "headway": durations(given.headway_secs),
            "exact": numbers(given.exact_times) == 1,
            "timed": True,
        }
    )
    once = repeating.end == repeating["first"]
    findings.tidy("Periods of frequencies.txt that end as they start, read as one departure", once.sum())
    repeating["end"] += DAY * (repeating.end < repeating["first"]) + once
    repeating["exact"] |= once
    repeating["headway"] = repeating.headway.mask(once, 1.0)

    first = calls.groupby("trip").time.first()
    sound = repeating.notna().all(axis=1) & (repeating.headway >= 1) & repeating.trip.isin(first.index)
    findings.warn(
        "Trips with rows of frequencies.txt left out for a bad time, headway or trip",
        given.trip_id[~sound],
        "Correct those rows.",
    )
    findings.warn(
        f"Trips that frequencies.txt runs under {SHORTEST_LIKELY_HEADWAY} seconds apart",
        given.trip_id[sound & ~once & (repeating.headway < SHORTEST_LIKELY_HEADWAY)],
        "Check that headway_secs is in seconds.",
    )
    starts = calls.drop_duplicates("trip").set_index("trip").time
    single = first[~first.index.isin(repeating.trip)]
    alone = pd.DataFrame({"first": single, "end": single + 1, "headway": 1.0, "exact": True})
    alone = alone.assign(timed=starts[alone.index].notna()).reset_index()
    runs = pd.concat([alone, repeating[sound]], ignore_index=True)
    return runs.assign(service=trips.service_id.to_numpy()[runs.trip])


def leaving(runs: pd.DataFrame, start: float | Floats, end: float | Floats, *, whole: bool = False) -> pd.Series:
    """How many departures of each run fall in [start, end). With `whole`, rates are counted as if they were exact."""

    def before(time: float | Floats) -> pd.Series:
        count = (np.minimum(runs.end, time) - runs["first"]).clip(lower=0) / runs.headway
        return count.mask(runs.exact | whole, np.ceil(count))

    return before(end) - before(start)


def without_overlaps(runs: pd.DataFrame, trip_ids: pd.Series, findings: Findings) -> pd.DataFrame:
    """The runs with each trip's periods end to end. Where two overlap, the one that starts later holds."""
    runs = runs.sort_values(["trip", "first", "end"], ascending=[True, True, False])
    gap = runs.groupby("trip")["first"].shift(-1) - runs.end
    runs = runs.assign(end=runs.end + gap.where(gap.between(0, SEAM) & ~runs.exact, 0))
    overlapping = runs.trip.isin(runs.trip[gap < 0])
    findings.warn(
        "Trips whose periods in frequencies.txt overlap",
        trip_ids.iloc[runs.trip[overlapping]],
        "The period that starts later was used. Make them meet end to end.",
    )
    pieces = []
    for _, periods in runs[overlapping].groupby("trip"):
        for start, end in pairwise(np.union1d(periods["first"], periods.end)):
            holding = periods[(periods["first"] <= start) & (periods.end >= end)].tail(1)
            wait = (holding["first"] - start) % holding.headway * holding.exact
            pieces.append(holding.assign(first=start + wait, end=end))
    return pd.concat([runs[~overlapping], *pieces], ignore_index=True)
