"""Trips: when they leave, and how long they take from stop to stop."""

import numpy as np
import pandas as pd

from solver_core.files.gtfs.feed import Feed, Repairs, numbers, seconds
from solver_core.scenario.geometry import DETOUR
from solver_core.scenario.schema import reject

DAY = 86_400
USUAL_METRES_A_SECOND, USUAL_HOP_METRES = 20 / 3.6, 400.0  # where a feed gives nothing better


def calls_of(feed: Feed, repairs: Repairs) -> pd.DataFrame:
    """Stop times in running order, of the trips that have two or more. `time` is a departure, or the last arrival."""
    calls, trips = feed["stop_times"], feed["trips"]
    order = numbers(calls.stop_sequence)
    reject(calls, order.isna(), lambda row: f"stop_sequence must be a number, not '{row.stop_sequence}'.")
    repairs.tally("Stop times dropped because trips.txt lacks their trip", (~calls.trip_id.isin(trips.trip_id)).sum())
    repairs.tally("Stop times dropped because they name no stop", (calls.stop_id == "").sum())
    calls = calls.assign(order=order, trip=pd.Index(trips.trip_id).get_indexer(calls.trip_id))
    calls = calls[(calls.trip >= 0) & (calls.stop_id != "")].sort_values(["trip", "order"])
    arrival, departure = seconds(calls.arrival_time), seconds(calls.departure_time)
    unreadable = (arrival.isna() & (calls.arrival_time != "")) | (departure.isna() & (calls.departure_time != ""))
    repairs.tally("Unreadable times treated as blank", unreadable.sum())
    last = ~calls.trip.duplicated(keep="last")
    calls = calls.assign(time=departure.fillna(arrival).mask(last & arrival.notna(), arrival))
    calls = calls[calls.trip.duplicated(keep=False)]
    untimed = calls.trip[~calls.trip.duplicated() & calls.time.isna()]
    repairs.tally("Trips dropped for having under two stop times", len(trips) - calls.trip.nunique())
    repairs.tally("Trips dropped for having no time at their first stop", len(untimed))
    return calls[~calls.trip.isin(untimed)]


def departures(feed: Feed, calls: pd.DataFrame, repairs: Repairs) -> pd.DataFrame:
    """Runs of departures: `trip` leaves at `first` and every `headway` seconds before `end`."""
    trips, given = feed["trips"], feed["frequencies"]
    repeating = pd.DataFrame(
        {
            "trip": pd.Index(trips.trip_id).get_indexer(given.trip_id),
            "first": seconds(given.start_time),
            "end": seconds(given.end_time),
            "headway": numbers(given.headway_secs),
        }
    )
    repeating["end"] += DAY * (repeating.end < repeating["first"])
    first = calls.groupby("trip").time.first()
    sound = repeating.notna().all(axis=1) & (repeating.headway >= 1) & repeating.trip.isin(first.index)
    repairs.tally("Rows dropped from frequencies.txt for a bad time, headway or trip", (~sound).sum())
    single = first[~first.index.isin(repeating.trip)]
    once = pd.DataFrame(
        {"trip": single.index, "first": single.to_numpy(), "end": single.to_numpy() + 1, "headway": 1.0}
    )
    runs = pd.concat([once, repeating[sound]], ignore_index=True)
    return runs.assign(service=trips.service_id.to_numpy()[runs.trip])


def leaving(runs: pd.DataFrame, start: float, end: float) -> pd.Series:
    """How many departures of each run fall in [start, end)."""

    def before(time: float) -> pd.Series:
        return np.ceil((runs.end.clip(upper=time) - runs["first"]).clip(lower=0) / runs.headway)

    return (before(end) - before(start)).astype(int)


def hop_minutes(calls: pd.DataFrame, places: pd.DataFrame, repairs: Repairs) -> pd.Series:
    """Minutes from the previous stop. `places` has each stop's point in metres."""
    trip, time = calls.trip, calls.time

    def previous(values: pd.Series) -> pd.Series:
        return values.groupby(trip).ffill().groupby(trip).shift()

    def following(values: pd.Series) -> pd.Series:
        return values.groupby(trip).bfill().groupby(trip).shift(-1)

    repairs.tally("Blank times interpolated or extended", time.isna().sum())
    wrapped = time - previous(time) < -DAY / 2
    repairs.tally("Trips whose clock restarted at midnight", wrapped.sum())
    time = time + DAY * wrapped.groupby(trip).cumsum()
    after_next = following(following(time).where(time.notna()))
    trusted = time.mask(
        (time > following(time)) & (time > after_next) & ~(previous(time) > following(time))
    )  # one late spike
    trusted = trusted.mask(trusted < trusted.groupby(trip).cummax())
    repairs.tally("Times that ran backwards, interpolated", (time.notna() & trusted.isna()).sum())

    along = _metres_along(calls, places)
    known = along.where(trusted.notna())
    (early, behind), (late, ahead) = ((fill(trusted), fill(known)) for fill in (previous, following))
    time = trusted.fillna(early + (late - early) * (along - behind) / (ahead - behind))
    by_trip = pd.DataFrame({"time": trusted, "along": known}).groupby(trip)
    extent = by_trip.transform("max") - by_trip.transform("min")
    pace = (extent.time / extent.along).where(extent.time > 0, 1 / USUAL_METRES_A_SECOND)
    time = time.fillna(early + pace * (along - behind)).fillna(late - pace * (ahead - along))
    minutes = time.groupby(trip).diff() / 60
    repairs.tally("Hops of zero minutes, kept", (minutes == 0).sum())
    return minutes.fillna(0.0).clip(lower=0)


def _metres_along(calls: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """By the feed's own distances where a trip has them all, scaled to the straight lines; else by those."""
    straight = np.linalg.norm(np.diff(places.reindex(calls.stop_id).to_numpy(), axis=0, prepend=np.nan), axis=1)
    first, trip = ~calls.trip.duplicated(), calls.trip
    hops = (DETOUR * pd.Series(straight, calls.index)).fillna(USUAL_HOP_METRES).clip(lower=1).mask(first, 0.0)
    given = numbers(calls.shape_dist_traveled).groupby(trip).diff().mask(first, 0.0)
    whole = ((given > 0) | first).groupby(trip).transform("all")
    scaled = given * hops.groupby(trip).transform("sum") / given.groupby(trip).transform("sum")
    return hops.mask(whole, scaled).groupby(trip).cumsum()
