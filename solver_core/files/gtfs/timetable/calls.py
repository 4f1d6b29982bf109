"""The rows of stop_times.txt in running order, with their times in seconds."""

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, HOUR, numbers, seconds
from solver_core.scenario.schema import reject

NEAR_MIDNIGHT = 3 * HOUR


def calls_of(feed: Feed, findings: Findings) -> pd.DataFrame:
    """The timetabled calls of the trips that have two or more, and a time at one of them.

    `trip` is a position in trips.txt. `time` is the departure, or at the last stop the arrival, and may be NaN.
    """
    calls = feed["stop_times"]
    trips = feed["trips"]
    order = numbers(calls.stop_sequence)
    reject(calls, order.isna(), lambda row: f"stop_sequence must be a number, not '{row.stop_sequence}'.")
    calls = calls.assign(order=order, trip=pd.Index(trips.trip_id).get_indexer(calls.trip_id))
    listed = calls.trip[calls.trip >= 0].nunique()
    findings.tidy("Trips that trips.txt lists with no stop times, skipped", len(trips) - listed)

    calls = _timetabled(calls, findings).sort_values(["trip", "order"], ignore_index=True)
    arrival = seconds(calls.arrival_time)
    departure = seconds(calls.departure_time)
    unreadable = (arrival.isna() & (calls.arrival_time != "")) | (departure.isna() & (calls.departure_time != ""))
    findings.warn("Trips with unreadable times, read as blank", calls.trip_id[unreadable], "Write times as 07:30:00.")
    arrival, departure = _without_placeholders(arrival, departure, calls, feed["frequencies"].trip_id, findings)
    last = ~calls.trip.duplicated(keep="last")
    calls = calls.assign(arrival=arrival, time=departure.fillna(arrival).mask(last & arrival.notna(), arrival))

    ridable = calls.trip.duplicated(keep=False)
    timed = calls.time.notna().groupby(calls.trip).transform("any")
    findings.tidy("Trips with a single stop, skipped", (~ridable).sum())
    findings.warn("Trips left out for having no times", calls.trip_id[ridable & ~timed], "Give their first and last.")
    return calls[ridable & timed]


def _timetabled(calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    orphan = calls.trip < 0
    on_demand = (calls[["start_pickup_drop_off_window", "location_id", "location_group_id"]] != "").any(axis=1)
    nowhere = (calls.stop_id == "") & ~on_demand
    findings.warn("Trips left out because trips.txt lacks them", calls.trip_id[orphan], "Add them there.")
    findings.warn(
        "Trips whose on-demand (flex) calls are left out",
        calls.trip_id[on_demand],
        "They have a window and no timetable. To model such a service, add a line for it.",
    )
    findings.warn("Trips with calls that name no stop, left out", calls.trip_id[nowhere], "Fill in their stop_id.")
    return calls[~orphan & ~on_demand & ~nowhere]


def _without_placeholders(
    arrival: pd.Series, departure: pd.Series, calls: pd.DataFrame, templates: pd.Series, findings: Findings
) -> tuple[pd.Series, pd.Series]:
    """Blank each 00:00:00 that the nearby times show is not midnight. A trip of frequencies.txt may start at 0."""
    if not ((arrival == 0) | (departure == 0)).any():
        return arrival, departure
    real = departure.where(departure > 0, arrival.where(arrival > 0))
    before = real.groupby(calls.trip).ffill().groupby(calls.trip).shift()
    after = real.groupby(calls.trip).bfill()
    blank = (before % DAY).between(1, DAY - NEAR_MIDNIGHT) | (after % DAY > NEAR_MIDNIGHT)
    blank &= before.notna() | ~calls.trip_id.isin(templates)
    blank &= (arrival == 0) | (departure == 0)
    findings.tidy("Times of 00:00:00 that stand for a blank", blank.sum())
    return arrival.mask(blank & (arrival == 0)), departure.mask(blank & (departure == 0))
