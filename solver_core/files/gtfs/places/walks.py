"""The walks between stops: by distance, and as the feed's rules add, time or forbid them.

Every table of walks here has a `from_stop`, a `to_stop` and `minutes`, and a row for each direction.
"""

import networkx as nx
import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.merging import Merged, near
from solver_core.files.gtfs.places.platforms import points
from solver_core.files.gtfs.places.transfers import BANNED, NEGLIGIBLE_MINUTES, Changes
from solver_core.scenario.geometry import walking_minutes

UNMEASURED_TRANSFER_MINUTES = 2.0
LONGEST_WAY_ROUND = 15.0  # minutes on foot; a longer way round a ban is not reported
LEAST_REAL_WEIGHT = 1e-3  # a change that weighs less is at a platform with no service
ENDS = ["from_stop", "to_stop"]


def walks_of(merged: Merged, served: pd.Series, changes: Changes, metres: float, findings: Findings) -> pd.DataFrame:
    """The rows of walks.csv.

    Args:
        merged: The stops.
        served: By stop, whether a line calls there.
        changes: What the feed's rules say. A rule's time or ban replaces the usual walk.
        metres: Stops this close have a usual walk, as do the parts of one station.
        findings: Is told of rules that cannot be applied in full.
    """
    usual = pd.concat([_to_nearby_stops(merged.stops, served, metres), _within_stations(merged)])
    usual = usual.drop_duplicates(ENDS)
    entrances = _through_entrances(merged)
    if changes.ruled.empty:
        return _first_of_each(entrances, usual)

    ruled = _ruled_walks(merged, changes, usual, findings)
    walks = _first_of_each(entrances, ruled, usual)
    _check_ways_round(_between_served(ruled, served), _between_served(walks, served), findings)
    return walks


def bans_of(merged: Merged, changes: Changes, walks: pd.DataFrame) -> pd.DataFrame:
    """The rows of bans.csv: the pairs of stops that the feed forbids changing between, and that so have no walk."""
    banned = changes.ruled[changes.ruled.minutes == BANNED]
    from_stops = banned.from_platform.map(merged.stop_of)
    to_stops = banned.to_platform.map(merged.stop_of)
    banned_pairs = {(one, other) for one, other in zip(from_stops, to_stops, strict=True) if one != other}
    walked_pairs = set(zip(walks.from_stop, walks.to_stop, strict=True))
    return pd.DataFrame(sorted(banned_pairs - walked_pairs), columns=ENDS, dtype="str")


def _first_of_each(*tables: pd.DataFrame) -> pd.DataFrame:
    """For each two stops, the walk in the first of `tables` that has a row for them, unless that row is a ban."""
    walks = pd.concat(tables).drop_duplicates(ENDS)
    return walks[walks.minutes != BANNED].sort_values(ENDS, ignore_index=True)


def _to_nearby_stops(stops: pd.DataFrame, served: pd.Series, metres: float) -> pd.DataFrame:
    """The walks between stops within `metres`, of which one at least is served."""
    pairs, distance = near(points(stops).to_numpy(), metres)
    useful = served.to_numpy()[pairs].any(axis=1)
    there = pairs[useful]
    back = there[:, ::-1]
    minutes = walking_minutes(distance[useful])

    stop_ids = stops.index.to_numpy()[np.vstack([there, back])]
    return pd.DataFrame(stop_ids, columns=ENDS, dtype="str").assign(minutes=np.tile(minutes, 2))


def _station_parts(merged: Merged) -> pd.DataFrame:
    """Each `part` of a divided station, and that station's `entrance`."""
    return pd.DataFrame({"entrance": merged.entrances.to_numpy(), "part": merged.entrances.index}, dtype="str")


def _within_stations(merged: Merged) -> pd.DataFrame:
    """The walks between the parts of each divided station, however far apart they are."""
    parts = _station_parts(merged)
    pairs = parts.rename(columns={"part": "from_stop"}).merge(parts.rename(columns={"part": "to_stop"}), on="entrance")
    pairs = pairs.loc[pairs.from_stop != pairs.to_stop, ENDS]
    return pairs.assign(minutes=_minutes_on_foot(merged.stops, pairs))


def _through_entrances(merged: Merged) -> pd.DataFrame:
    """Walks of no time between a divided station's entrance and its parts, for riders whose journey ends there."""
    parts = _station_parts(merged)
    way_in = parts.rename(columns={"entrance": "from_stop", "part": "to_stop"})
    way_out = parts.rename(columns={"entrance": "to_stop", "part": "from_stop"})
    return pd.concat([way_in, way_out]).assign(minutes=0.0)


def _minutes_on_foot(stops: pd.DataFrame, pairs: pd.DataFrame) -> pd.Series:
    """The time to walk between each of `pairs` by their distance, or a stand-in where a stop has no place."""
    places = points(stops)
    metres = np.linalg.norm(places.loc[pairs.from_stop].to_numpy() - places.loc[pairs.to_stop].to_numpy(), axis=1)
    return pd.Series(walking_minutes(metres), pairs.index).fillna(UNMEASURED_TRANSFER_MINUTES)


def _ruled_walks(merged: Merged, changes: Changes, usual: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """For each two stops with a rule, the one walk that serves all the changes between them.

    The changes vote by their weight, and the commonest time wins. It is BANNED only if no change is allowed.
    """
    ruled = _ruled_between_stops(merged, changes, findings)
    unruled = _unruled_changes(merged, changes, ruled, usual)
    votes = pd.concat([ruled, unruled]).groupby([*ENDS, "minutes"]).weight.sum().reset_index()
    votes["share"] = (votes.weight / votes.groupby(ENDS).weight.transform("sum")).round(6)
    votes = votes[votes.share > 0]

    extremes = votes.groupby(ENDS).minutes.agg(["min", "max"])
    disputed = extremes.index[extremes["max"] > extremes["min"] + NEGLIGIBLE_MINUTES]
    findings.warn(
        "transfer_rules_differ",
        "Walks for which transfers.txt treats routes, trips or platforms differently",
        (f"{one} to {other}" for one, other in disputed),
        "One walk serves them all: it takes the commonest time, and a ban on only some is not applied. See walks.csv.",
    )
    votes = votes.assign(allowed=votes.minutes != BANNED)
    winner_first = votes.sort_values(["allowed", "share", "minutes"], ascending=False)
    return winner_first.drop_duplicates(ENDS)[[*ENDS, "minutes"]]


def _ruled_between_stops(merged: Merged, changes: Changes, findings: Findings) -> pd.DataFrame:
    """The ruled changes that go from one stop to another, each with its `weight` and some `minutes`.

    A change within one stop has no walk to carry its rule, and `findings` is told of those.
    """
    ruled = changes.ruled
    ruled = ruled.assign(
        from_stop=ruled.from_platform.map(merged.stop_of).astype("str"),
        to_stop=ruled.to_platform.map(merged.stop_of).astype("str"),
    )
    same_stop = ruled.from_stop == ruled.to_stop
    within = ruled[same_stop & (ruled.weight > LEAST_REAL_WEIGHT)]
    findings.warn(
        "rules_within_stops",
        "Stops with a ban or a minimum time on changing within the stop, which is not applied",
        within.from_stop[within.minutes > NEGLIGIBLE_MINUTES],
        "Changing there costs the boarding penalty and the wait. To apply transfers.txt, split the stop.",
    )
    findings.leave("rules_without_walks", "Stops with a transfer rule that needs no walk", within.from_stop.nunique())

    between = ruled[~same_stop].reset_index(drop=True)
    return between.assign(minutes=between.minutes.fillna(_minutes_on_foot(merged.stops, between)))


def _unruled_changes(merged: Merged, changes: Changes, ruled: pd.DataFrame, usual: pd.DataFrame) -> pd.DataFrame:
    """For each two stops in `ruled`, the `weight` of the changes that no rule names, with the usual walk or none."""
    pairs = ruled.groupby(ENDS).weight.sum().reset_index()
    pairs = pairs.merge(usual, how="left").fillna({"minutes": BANNED})
    departures = changes.departures.groupby(merged.stop_of).sum()
    weight_of_all = departures[pairs.from_stop].to_numpy() * departures[pairs.to_stop].to_numpy()
    return pairs.assign(weight=weight_of_all - pairs.weight)


def _between_served(walks: pd.DataFrame, served: pd.Series) -> pd.DataFrame:
    return walks[served[walks.from_stop].to_numpy() & served[walks.to_stop].to_numpy()]


def _check_ways_round(ruled: pd.DataFrame, walks: pd.DataFrame, findings: Findings) -> None:
    """Warn where two `walks` or more in a row are quicker than a `ruled` one, or get round a ban."""
    if ruled.empty:
        return
    graph = nx.DiGraph()
    graph.add_nodes_from(ruled.from_stop)
    graph.add_weighted_edges_from(walks.to_numpy())

    undercut = []
    for stop, rules in ruled.groupby("from_stop"):
        furthest = min(rules.minutes.max(), LONGEST_WAY_ROUND)
        quickest = nx.single_source_dijkstra_path_length(graph, stop, furthest)
        for other, minutes in zip(rules.to_stop, rules.minutes, strict=True):
            if other in quickest and quickest[other] + NEGLIGIBLE_MINUTES < minutes:
                undercut.append(f"{stop} to {other}")
    findings.warn(
        "rules_walked_round",
        "Bans or times in transfers.txt that riders can walk round by way of other served stops",
        undercut,
        "If they cannot, remove those walks from walks.csv.",
    )
