"""Which trip a vehicle goes on as, with riders aboard.

A trip goes on as the next of its `block_id` when that starts nearby and soon, and does not turn back. In transfers.txt,
`transfer_type` 4 makes such a link whatever the distance and time, and 5 forbids one.
"""

from functools import cache

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from solver_core.files.gtfs import routes
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.patterns import stop_sequences
from solver_core.files.gtfs.places.platforms import points
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import DAY, numbers

NEARBY_METRES = 200.0
LONGEST_STAND = 600  # seconds
SAME_STREET_METRES = 150.0
STAY_SEATED = 4  # values of transfer_type
MUST_ALIGHT = 5


def linked_trips(feed: Feed, calls: pd.DataFrame, runs: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The trips of one service day that have a block or a rule on staying seated, by their position in trips.txt.

    Args:
        feed: The feed.
        calls: Its calls, as `calls_of` gives them.
        runs: The runs of departures on that day.
        findings: Is told of rules that cannot be applied.

    Returns:
        Each trip's `route`, a number for its `pattern`, whether it is `repeated` by frequencies.txt, the trip that it
        goes on as (`onward`, or -1) and the seconds of `stand` before that.
    """
    rules = _rules(feed)
    every_trip = feed["trips"].reset_index(drop=True)
    named = every_trip.index.isin(rules.from_trip) | every_trip.index.isin(rules.to_trip)
    may_be_linked = (every_trip.block_id != "") | named
    trips = every_trip[may_be_linked & every_trip.index.isin(runs.trip)]
    if trips.empty:
        return pd.DataFrame(columns=["route", "pattern", "repeated", "onward", "stand"])

    calls = calls[calls.trip.isin(trips.index)]
    trips = _described(feed, trips, calls, runs)
    onward = _by_block(trips, calls, _stop_points(feed))
    onward = _with_rules(onward, rules[rules.from_trip.isin(trips.index)], trips, findings)

    stand = onward.map(trips.start) - trips.end

    # A vehicle that goes on as a trip of frequencies.txt stands until the next of that trip's departures.
    onward_is_repeated = onward.map(trips.repeated).eq(True)
    stand = stand.mask(onward_is_repeated, stand % onward.map(trips.headway))
    return trips[["route", "pattern", "repeated"]].assign(onward=onward, stand=stand)


def _rules(feed: Feed) -> pd.DataFrame:
    """The rows of transfers.txt on staying seated, with their trips as positions; -1 for one that is unknown."""
    given = feed["transfers"]
    position = pd.Index(feed["trips"].trip_id)
    rules = pd.DataFrame(
        {
            "kind": numbers(given.transfer_type).to_numpy(),
            "from_trip": position.get_indexer(given.from_trip_id),
            "to_trip": position.get_indexer(given.to_trip_id),
        }
    )
    return rules[rules.kind.isin([STAY_SEATED, MUST_ALIGHT])]


def _described(feed: Feed, trips: pd.DataFrame, calls: pd.DataFrame, runs: pd.DataFrame) -> pd.DataFrame:
    """The trips with their `route` and `pattern`, and where and when they `start` and `end`."""
    by_trip = calls.groupby("trip")
    first_runs = runs.sort_values("first").drop_duplicates("trip").set_index("trip")
    duration = by_trip.time.last() - by_trip.time.first()
    duration = duration.mask(duration < 0, duration + DAY)  # its clock restarts at midnight

    labels = routes.routes_of(feed, trips, Findings()).label
    trips = trips.assign(
        route=trips.route_id.map(labels),
        sequence=stop_sequences(calls),
        first_stop=by_trip.stop_id.first(),
        last_stop=by_trip.stop_id.last(),
        start=first_runs["first"],
        end=first_runs["first"] + duration,
        headway=first_runs.headway,
        repeated=trips.trip_id.isin(feed["frequencies"].trip_id),
    )
    return trips.assign(pattern=trips.groupby(["route", "sequence"]).ngroup())


def _stop_points(feed: Feed) -> pd.DataFrame:
    """Each stop's place in metres; NaN where the feed gives none, or (0, 0)."""
    stops = feed["stops"].set_index("stop_id")
    degrees = pd.DataFrame({"lon": numbers(stops.stop_lon), "lat": numbers(stops.stop_lat)})
    return points(degrees[(degrees != 0).any(axis=1)])


def _by_block(trips: pd.DataFrame, calls: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """For each trip, the next of its block if riders may stay on into that, and else -1."""
    next_trip = _next_in_block(trips)
    before = trips.loc[next_trip.index]
    after = trips.loc[next_trip.astype(int)].set_axis(before.index)

    gap = places.reindex(before.last_stop).to_numpy() - places.reindex(after.first_stop).to_numpy()
    nearby = (before.last_stop == after.first_stop) | (np.linalg.norm(gap, axis=1) <= NEARBY_METRES)
    soon = (after.start - before.end).between(0, LONGEST_STAND)
    both_have_directions = (before.direction_id != "") & (after.direction_id != "")
    other_direction = (before.route == after.route) & both_have_directions & (before.direction_id != after.direction_id)
    possible = nearby & soon & ~other_direction

    example_trips = trips.drop_duplicates("sequence")
    example_calls = calls[calls.trip.isin(example_trips.index)]
    stops_of = example_calls.groupby(example_calls.trip.map(example_trips.sequence)).stop_id.unique()

    @cache
    def turns_back(earlier: int, later: int) -> bool:
        """Whether over half of the stops of the `later` sequence lie beside those of the `earlier`."""
        metres = cdist(places.reindex(stops_of[later]), places.reindex(stops_of[earlier]))
        beside = (metres <= SAME_STREET_METRES).any(axis=1) | pd.Index(stops_of[later]).isin(stops_of[earlier])
        return bool(beside.mean() > 0.5)

    sequences = zip(before.sequence[possible], after.sequence[possible], strict=True)
    goes_ahead = np.array([not turns_back(earlier, later) for earlier, later in sequences], dtype=bool)
    linked = next_trip[possible][goes_ahead]
    return linked.reindex(trips.index, fill_value=-1).astype(int)


def _next_in_block(trips: pd.DataFrame) -> pd.Series:
    """For each trip that is not the last of its block, the one that starts next."""
    blocked = trips[(trips.block_id != "") & ~trips.repeated].sort_values(["start", "end"], kind="stable")

    # Two services that overlap may each hold a copy of the block. The copies are followed apart.
    copy = blocked.groupby(["feed", "block_id", "pattern", "start"]).cumcount()
    same_vehicle = [blocked.feed, blocked.block_id, copy]
    return blocked.index.to_series().groupby(same_vehicle).shift(-1).dropna()


def _with_rules(onward: pd.Series, rules: pd.DataFrame, trips: pd.DataFrame, findings: Findings) -> pd.Series:
    """The links of the blocks, less those that `rules` forbid and with those that they make."""
    rules = rules[rules.to_trip.isin(trips.index)].drop_duplicates()
    if rules.empty:
        return onward
    bans = rules[rules.kind == MUST_ALIGHT]
    banned = bans.from_trip[bans.from_trip.map(onward) == bans.to_trip]

    # A trip goes on as one other at most, and is reached from one at most. The link that leaves first is made.
    stated = rules[rules.kind == STAY_SEATED]
    stated = stated.assign(start=stated.to_trip.map(trips.start)).sort_values("start", kind="stable")
    made = stated.drop_duplicates("from_trip").drop_duplicates("to_trip")
    findings.warn(
        "vehicles_divide_or_join",
        "In-seat transfers in transfers.txt where a vehicle divides or two join, not applied",
        "from trip " + stated.from_trip.drop(made.index).map(trips.trip_id).astype("str"),
        "Riders stay on into one trip only, and change for the other.",
    )

    overruled = onward.index.isin(banned) | onward.isin(made.to_trip)
    onward = onward.mask(overruled, -1)
    onward.loc[made.from_trip] = made.to_trip.to_numpy()
    return onward
