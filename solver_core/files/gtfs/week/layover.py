"""The layover that a feed's blocks show."""

import pandas as pd

from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import HOUR
from solver_core.files.gtfs.timetable.selection import Timetable

LONGEST_STAND = HOUR  # a vehicle that stands for longer is taken to be out of service
LEAST_TRIPS_A_BLOCK = 3  # on average. With fewer, blocks only mark through running, and are no vehicle's day
LEAST_SHARE_IN_BLOCKS = 0.5  # of the day's running time


def measured_layover(feed: Feed, timetable: Timetable) -> float | None:
    """The weekday's stands of under an hour between the trips of a block, over those trips' running time.

    Returns:
        That share, or None if the blocks do not show how vehicles spend their day.
    """
    runs = timetable.runs[timetable.runs.day == 0]
    by_trip = timetable.calls.groupby("trip")
    trips = runs.join(timetable.trips[["feed", "block_id", "trip_id"]], on="trip")
    trips["seconds"] = trips.trip.map(by_trip.after.last())
    trips["within"] = 60 * trips.trip.map(by_trip.layover.sum())  # the stands between the pieces of a joined trip
    trips["pieces"] = trips.trip.map(by_trip.piece.nunique())
    trips["running"] = trips.seconds - trips.within

    is_template = trips.trip_id.isin(feed["frequencies"].trip_id)
    blocked = trips[(trips.block_id != "") & ~is_template].sort_values("first")
    blocks = blocked.groupby(["feed", "block_id"])
    departures = (trips.end - trips["first"]) / trips.headway
    if blocked.running.sum() <= LEAST_SHARE_IN_BLOCKS * (departures * trips.running).sum():
        return None
    if blocked.pieces.sum() < LEAST_TRIPS_A_BLOCK * blocks.ngroups:
        return None

    stands: pd.Series = blocks["first"].shift(-1) - (blocked["first"] + blocked.seconds)
    between_trips = stands[(stands > 0) & (stands < LONGEST_STAND)].sum()
    return round(float((between_trips + blocked.within.sum()) / blocked.running.sum()), 3)
