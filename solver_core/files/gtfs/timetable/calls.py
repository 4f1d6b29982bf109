"""The rows of stop_times.txt in running order, with their times in seconds."""

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, HOUR, numbers, seconds
from solver_core.scenario.schema import reject

NEAR_MIDNIGHT = 3 * HOUR
_ON_DEMAND_COLUMNS = ["start_pickup_drop_off_window", "location_id", "location_group_id"]


def calls_of(feed: Feed, findings: Findings) -> pd.DataFrame:
    """The timetabled calls of the trips that can be ridden: those with two calls or more, and a time at one of them.

    Returns:
        The columns of stop_times.txt, sorted by trip and stop_sequence, with three more: `trip`, the `arrival`, and
        `time`, which is the departure, or at the last stop the arrival. Both times are NaN where the feed has none.

    Raises:
        InputError: For a stop_sequence that is no number.
    """
    calls = feed["stop_times"]
    trips = feed["trips"]
    order = numbers(calls.stop_sequence)
    reject(calls, order.isna(), lambda row: f"stop_sequence must be a number, not '{row.stop_sequence}'.")
    calls = calls.assign(order=order, trip=pd.Index(trips.trip_id).get_indexer(calls.trip_id))
    trips_without_calls = len(trips) - calls.trip[calls.trip >= 0].nunique()
    findings.tidy("trips_without_calls", "Trips that trips.txt lists with no stop times, skipped", trips_without_calls)

    calls = _timetabled(calls, findings).sort_values(["trip", "order"], ignore_index=True)
    calls = _with_times(calls, feed["frequencies"].trip_id, findings)

    has_two_stops = calls.trip.duplicated(keep=False)
    has_a_time = calls.time.notna().groupby(calls.trip).transform("any")
    findings.tidy("one_stop_trips", "Trips with a single stop, skipped", (~has_two_stops).sum())
    findings.warn(
        "untimed_trips",
        "Trips left out for having no times",
        calls.trip_id[has_two_stops & ~has_a_time],
        "Give their first and last.",
    )
    return calls[has_two_stops & has_a_time]


def _timetabled(calls: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The calls less those of an unknown trip, those made only on demand, and those at no stop."""
    unknown_trip = calls.trip < 0
    on_demand = (calls[_ON_DEMAND_COLUMNS] != "").any(axis=1)
    no_stop = (calls.stop_id == "") & ~on_demand
    findings.warn(
        "trips_not_listed",
        "Trips left out because trips.txt lacks them",
        calls.trip_id[unknown_trip],
        "Add them there.",
    )
    findings.warn(
        "on_demand_calls",
        "Trips whose on-demand (flex) calls are left out",
        calls.trip_id[on_demand],
        "They have a window and no timetable. To model such a service, add a line for it.",
    )
    findings.warn(
        "calls_without_stop",
        "Trips with calls that name no stop, left out",
        calls.trip_id[no_stop],
        "Fill in their stop_id.",
    )
    return calls[~unknown_trip & ~on_demand & ~no_stop]


def _with_times(calls: pd.DataFrame, template_ids: pd.Series, findings: Findings) -> pd.DataFrame:
    """The calls with their `arrival` and `time`. `template_ids` are the trips of frequencies.txt."""
    arrival = seconds(calls.arrival_time)
    departure = seconds(calls.departure_time)
    bad_arrival = arrival.isna() & (calls.arrival_time != "")
    bad_departure = departure.isna() & (calls.departure_time != "")
    findings.warn(
        "unreadable_times",
        "Trips with unreadable times, read as blank",
        calls.trip_id[bad_arrival | bad_departure],
        "Write times as 07:30:00.",
    )

    has_zero = (arrival == 0) | (departure == 0)
    if has_zero.any():
        stands_for_blank = has_zero & _cannot_be_midnight(arrival, departure, calls, template_ids)
        findings.tidy("zero_for_blank_times", "Times of 00:00:00 that stand for a blank", stands_for_blank.sum())
        arrival = arrival.mask(stands_for_blank & (arrival == 0))
        departure = departure.mask(stands_for_blank & (departure == 0))

    is_last_call = ~calls.trip.duplicated(keep="last")
    time = departure.fillna(arrival).mask(is_last_call & arrival.notna(), arrival)
    return calls.assign(arrival=arrival, time=time)


def _cannot_be_midnight(
    arrival: pd.Series, departure: pd.Series, calls: pd.DataFrame, template_ids: pd.Series
) -> pd.Series:
    """The calls at which the trip's other times show that 00:00:00 would not be a real time.

    A real midnight follows a time in the late evening, and is followed by one in the small hours. But the template of a
    trip in frequencies.txt may start at 00:00:00, whatever follows.
    """
    nonzero = departure.where(departure > 0, arrival.where(arrival > 0))
    before = nonzero.groupby(calls.trip).ffill().groupby(calls.trip).shift()
    after = nonzero.groupby(calls.trip).bfill()

    follows_daytime = (before % DAY).between(1, DAY - NEAR_MIDNIGHT)
    precedes_daytime = after % DAY > NEAR_MIDNIGHT
    starts_template = before.isna() & calls.trip_id.isin(template_ids)
    return (follows_daytime | precedes_daytime) & ~starts_template
