"""The chains that touch a window, with the linked trips of one route joined into one trip.

A feed may cut a route's trips in two at a hub. Riders see one bus, so the pieces become one trip that stands there.
"""

import datetime
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, HOUR
from solver_core.files.gtfs.seated.chains import Chain, Leg, chains_of
from solver_core.files.gtfs.seated.links import linked_trips
from solver_core.files.gtfs.timetable import calendar

NEXT_DAY = -HOUR  # a stand below this is a link into the following service day


class Joined(NamedTuple):
    """A timetable's tables with its joined trips, which are numbered after those of trips.txt."""

    trips: pd.DataFrame
    runs: pd.DataFrame
    calls: pd.DataFrame  # with the minutes of `layover` among their dwell
    legs: pd.DataFrame  # each `chain`'s trips in order: `trip`, `day`, and the `minutes` from the end of the one before
    pieces: pd.DataFrame  # for each joined `trip` on a `day`: when each later piece `leaves`, and its `sequence`


class _Row(NamedTuple):
    """One trip of a chain, on one service day."""

    chain: int
    trip: int
    day: int  # 0 for the day imported, and -1 for the one before
    continues: bool  # the trip before, as one trip of a route
    stated_stand: float  # seconds since the trip before arrived, by the times that the feed gives


def legs_under_way(
    feed: Feed, calls: pd.DataFrame, every_run: pd.DataFrame, runs: pd.DataFrame, day: datetime.date, findings: Findings
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The chains that hold one of `runs`, and those runs with the rest of their chains' added.

    Chains are made for a whole service day, so that they do not depend on the window. Each is given as a `_Row` for
    each of its trips, in running order.
    """
    rows: list[_Row] = []
    further = []
    for later, today in runs.groupby("day"):
        service = every_run[every_run.service.isin(calendar.services_on(feed, day, later))]
        under_way = set(today.trip)
        others: set[int] = set()
        for chain in chains_of(linked_trips(feed, calls, service, findings)):
            trips = {leg.trip for leg in chain}
            if trips & under_way:
                rows += _rows(chain, len(rows), later)
                others |= trips - under_way
        added = service[service.trip.isin(others)]
        added = added.assign(first=added["first"] + later * DAY, end=added.end + later * DAY)
        further.append(added.assign(day=later, stated=added.timed & (not later)))

    legs = pd.DataFrame(rows, columns=_Row._fields)
    legs = legs.astype({"chain": int, "trip": int, "day": int, "continues": bool, "stated_stand": float})
    return legs, pd.concat([runs, *further], ignore_index=True)


def _rows(chain: Chain, number: int, day: int) -> list[_Row]:
    rows = [_Row(number, chain[0].trip, day, False, 0.0)]
    for before, leg in pairwise(chain):
        stand = before.stand + DAY if before.stand < NEXT_DAY else before.stand
        rows.append(_Row(number, leg.trip, day, _one_trip(before, leg), stand))
    return rows


def _one_trip(before: Leg, after: Leg) -> bool:
    """Whether two linked trips are pieces of one. A trip of frequencies.txt is many departures, and so no piece."""
    return before.route == after.route and not (before.repeated or after.repeated) and before.stand >= NEXT_DAY


def joined(trips: pd.DataFrame, runs: pd.DataFrame, calls: pd.DataFrame, legs: pd.DataFrame, first_free: int) -> Joined:
    """Put one trip in the place of each series of pieces. `first_free` is the first number that no trip has."""
    calls = calls.assign(layover=0.0)
    legs = _with_stands(legs, runs, calls)
    whole = (~legs.continues).cumsum()
    is_piece = whole.duplicated(keep=False)
    legs["whole"] = legs.trip.mask(is_piece, first_free + whole)
    pieces = legs[is_piece]

    first_pieces = pieces[~pieces.continues]
    headsigns = pieces.trip.map(trips.trip_headsign).groupby(pieces.whole).last()
    new_trips = trips.loc[first_pieces.trip].set_axis(first_pieces.whole.to_numpy()).assign(trip_headsign=headsigns)

    runs = runs.merge(pieces[["trip", "day", "whole", "continues"]], how="left")
    runs = runs[runs.continues.ne(True)]
    runs = runs.assign(trip=runs.whole.fillna(runs.trip).astype(int)).drop(columns=["whole", "continues"])

    later_pieces = pieces.assign(sequence=pieces.trip.map(trips.sequence), trip=pieces.whole)[pieces.continues]
    return Joined(
        trips=pd.concat([trips, new_trips]),
        runs=runs,
        calls=pd.concat([calls, _joined_calls(pieces, calls)], ignore_index=True),
        legs=legs[~legs.continues].assign(trip=legs.whole)[["chain", "trip", "day", "minutes"]],
        pieces=later_pieces[["trip", "day", "leaves", "sequence"]],
    )


def _with_stands(legs: pd.DataFrame, runs: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """The legs with when each `leaves`, and the `minutes` since the one before arrived.

    Between two pieces that is by the mended times, which fill in a blank at a trip's end.
    """
    departures = runs.groupby(["trip", "day"])["first"].min().rename("leaves")
    legs = legs.join(departures, on=["trip", "day"])
    arrives = legs.leaves + legs.trip.map(calls.groupby("trip").after.last())
    seconds = (legs.leaves - arrives.shift()).where(legs.continues, legs.stated_stand)
    return legs.assign(minutes=seconds.clip(lower=0) / 60)


def _joined_calls(pieces: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """The pieces' calls end to end. The vehicle sets down and stands at the end of one, and picks up for the next."""
    stand_after = pieces.minutes.groupby(pieces.whole).shift(-1)
    whole = pieces[["trip", "whole", "continues"]].assign(stand_after=stand_after).merge(calls, on="trip")
    piece = ["whole", "trip"]
    ends = ~whole.duplicated(piece, keep="last") & whole.stand_after.notna()
    resumes = ~whole.duplicated(piece) & whole.continues

    whole["layover"] = whole.stand_after.where(ends, 0.0)
    whole["dwell"] = whole.dwell.mask(ends, whole.layover)
    whole["board"] &= ~ends
    whole["alight"] &= ~resumes
    whole["trip"] = whole.whole
    whole["place"] = whole.groupby("trip").cumcount()
    whole["after"] = (60 * (whole.minutes + whole.dwell)).groupby(whole.trip).cumsum().round(3)
    return whole[calls.columns]
