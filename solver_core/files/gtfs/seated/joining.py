"""The chains that touch a window, with the linked trips of one route joined into one trip.

A feed may cut a route's trips in two at a hub. Riders see one bus, so the *pieces* become one trip that stands
there. Linked trips of different routes stay apart, as the *legs* of a chain, and later become a through run.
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
from solver_core.files.gtfs.timetable.calendar import Calendar
from solver_core.files.gtfs.timetable.runs import on_day

NEXT_DAY = -HOUR  # a stand below this is a link into the following service day
_LEG_COLUMNS = ["chain", "trip", "day", "minutes"]
_PIECE_COLUMNS = ["trip", "day", "leaves", "sequence"]


class Joined(NamedTuple):
    """A timetable's tables once the pieces are joined. Joined trips are numbered after those of trips.txt.

    Attributes:
        trips: Gains a row for each joined trip: its first piece's, with its last piece's headsign.
        runs: A joined trip has the run of its first piece, and the later pieces have none.
        calls: Gains the joined trips' calls, and `layover`: the minutes of a call's dwell that lie between two pieces.
        legs: Each `chain`'s trips in order: `trip`, `day`, and the `minutes` since the one before arrived.
        pieces: For each later piece, its joined `trip` and `day`, when it `leaves`, and its `sequence` of stops.
    """

    trips: pd.DataFrame
    runs: pd.DataFrame
    calls: pd.DataFrame
    legs: pd.DataFrame
    pieces: pd.DataFrame


class _Row(NamedTuple):
    """One trip of a chain, on one service day."""

    chain: int
    trip: int
    day: int  # 0 for the day imported, and -1 for the one before
    continues: bool  # whether it is a later piece of the trip before
    stated_stand: float  # seconds since the trip before arrived, by the times that the feed gives


def legs_under_way(
    feed: Feed,
    calendar: Calendar,
    calls: pd.DataFrame,
    every_run: pd.DataFrame,
    runs: pd.DataFrame,
    day: datetime.date,
    findings: Findings,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Find the chains that hold a trip which is under way in the window.

    Chains are made for a whole service day, so that they do not depend on the window.

    Args:
        feed: The feed.
        calendar: Its dates.
        calls: All its calls, as `calls_of` gives them.
        every_run: All its runs.
        runs: Those that `under_way` kept.
        day: The date imported.
        findings: Is told of links that cannot be applied.

    Returns:
        The legs, as a `_Row` for each trip of each chain in running order; and `runs` with those of the chains' other
        trips added.
    """
    rows: list[_Row] = []
    added_runs = []
    for days_later, runs_under_way in runs.groupby("day"):
        runs_of_day = calendar.runs_on(every_run, day, days_later)
        trips_under_way = set(runs_under_way.trip)
        other_trips: set[int] = set()
        for chain in chains_of(linked_trips(feed, calls, runs_of_day, findings)):
            trips = {leg.trip for leg in chain}
            if trips & trips_under_way:
                rows += _rows(chain, number=len(rows), day=days_later)
                other_trips |= trips - trips_under_way
        added_runs.append(on_day(runs_of_day[runs_of_day.trip.isin(other_trips)], days_later))

    legs = pd.DataFrame(rows, columns=_Row._fields)
    legs = legs.astype({"chain": int, "trip": int, "day": int, "continues": bool, "stated_stand": float})
    return legs, pd.concat([runs, *added_runs], ignore_index=True)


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
    """Put one trip in the place of each series of pieces.

    `legs` are those of `legs_under_way`, the `calls` are timed, and `first_free` is the first number that no trip has.
    """
    calls = calls.assign(layover=0.0)
    if legs.empty:  # no vehicle goes on as another trip
        nothing = legs.assign(minutes=0.0, leaves=0.0, sequence=0)
        return Joined(trips, runs, calls, nothing[_LEG_COLUMNS], nothing[_PIECE_COLUMNS])

    # Each leg's `whole` is the trip that it ends up in: a new one if it is a piece, and else itself.
    legs = _with_stands(legs, runs, calls)
    series = (~legs.continues).cumsum()
    is_piece = series.duplicated(keep=False)
    legs["whole"] = legs.trip.mask(is_piece, first_free + series)
    pieces = legs[is_piece]

    later_pieces = pieces.assign(sequence=pieces.trip.map(trips.sequence), trip=pieces.whole)[pieces.continues]
    whole_legs = legs.assign(trip=legs.whole)[~legs.continues]
    return Joined(
        trips=pd.concat([trips, _joined_trips(pieces, trips)]),
        runs=_joined_runs(pieces, runs),
        calls=pd.concat([calls, _joined_calls(pieces, calls)], ignore_index=True),
        legs=whole_legs[_LEG_COLUMNS],
        pieces=later_pieces[_PIECE_COLUMNS],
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


def _joined_trips(pieces: pd.DataFrame, trips: pd.DataFrame) -> pd.DataFrame:
    first_pieces = pieces[~pieces.continues]
    last_headsigns = pieces.trip.map(trips.trip_headsign).groupby(pieces.whole).last()
    new_trips = trips.loc[first_pieces.trip].set_axis(first_pieces.whole.to_numpy())
    return new_trips.assign(trip_headsign=last_headsigns)


def _joined_runs(pieces: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    runs = runs.merge(pieces[["trip", "day", "whole", "continues"]], how="left")  # both are NaN for other trips
    is_later_piece = runs.continues.eq(True)
    runs = runs[~is_later_piece]
    return runs.assign(trip=runs.whole.fillna(runs.trip).astype(int)).drop(columns=["whole", "continues"])


def _joined_calls(pieces: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    """The pieces' calls end to end. The vehicle sets down and stands at the end of one, and picks up for the next."""
    stand_after = pieces.minutes.groupby(pieces.whole).shift(-1)  # NaN after a trip's last piece
    new_calls = pieces[["trip", "whole", "continues"]].assign(stand_after=stand_after).merge(calls, on="trip")
    same_piece = ["whole", "trip"]
    pauses = ~new_calls.duplicated(same_piece, keep="last") & new_calls.stand_after.notna()
    resumes = ~new_calls.duplicated(same_piece) & new_calls.continues

    new_calls["layover"] = new_calls.stand_after.where(pauses, 0.0)
    new_calls["dwell"] = new_calls.dwell.mask(pauses, new_calls.layover)
    new_calls["board"] &= ~pauses
    new_calls["alight"] &= ~resumes

    new_calls["trip"] = new_calls.whole
    new_calls["place"] = new_calls.groupby("trip").cumcount()
    seconds = 60 * (new_calls.minutes + new_calls.dwell)
    new_calls["after"] = seconds.groupby(new_calls.trip).cumsum().round(3)
    return new_calls[calls.columns]
