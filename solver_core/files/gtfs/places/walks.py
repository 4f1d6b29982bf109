"""The walks between stops: by distance, and as the feed's rules add, time or forbid them."""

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
ENDS = ["from_stop", "to_stop"]


def walks_of(merged: Merged, served: pd.Series, changes: Changes, metres: float, findings: Findings) -> pd.DataFrame:
    """The table of walks. Those by distance are within `metres`, and have a `served` stop at one end at least."""
    stops = merged.stops
    pairs, distance = near(points(stops).to_numpy(), metres)
    useful = served.to_numpy()[pairs].any(axis=1)
    ends = stops.index.to_numpy()[np.vstack([pairs[useful], pairs[useful, ::-1]])]
    nearby = pd.DataFrame(ends, columns=ENDS, dtype="str").assign(minutes=np.tile(walking_minutes(distance[useful]), 2))

    way_in = pd.DataFrame({"from_stop": merged.entrances.to_numpy(), "to_stop": merged.entrances.index}, dtype="str")
    way_out = way_in.rename(columns=dict(zip(ENDS, ENDS[::-1], strict=True)))
    within = way_in.merge(way_in, on="from_stop").iloc[:, 1:].set_axis(ENDS, axis=1).query("from_stop != to_stop")
    usual = pd.concat([nearby, within.assign(minutes=_on_foot(stops, within))]).drop_duplicates(ENDS)

    ruled = _ruled(merged, changes, usual, findings)
    walks = pd.concat([way_in.assign(minutes=0.0), way_out.assign(minutes=0.0), ruled, usual]).drop_duplicates(ENDS)
    walks = walks[walks.minutes != BANNED].sort_values(ENDS, ignore_index=True)
    _check_ways_round(ruled, walks, served, findings)
    return walks


def bans_of(merged: Merged, changes: Changes, walks: pd.DataFrame) -> pd.DataFrame:
    """The table of bans: the pairs of stops that the feed forbids changing between, and that so have no walk."""
    banned = changes.ruled[changes.ruled.minutes == BANNED]
    pairs = zip(banned.from_platform.map(merged.stop_of), banned.to_platform.map(merged.stop_of), strict=True)
    unwalked = set(pairs) - set(zip(walks.from_stop, walks.to_stop, strict=True))
    return pd.DataFrame([(one, other) for one, other in sorted(unwalked) if one != other], columns=ENDS, dtype="str")


def _on_foot(stops: pd.DataFrame, pairs: pd.DataFrame) -> pd.Series:
    place = points(stops)
    metres = np.linalg.norm(place.loc[pairs.from_stop].to_numpy() - place.loc[pairs.to_stop].to_numpy(), axis=1)
    return pd.Series(walking_minutes(metres), pairs.index).fillna(UNMEASURED_TRANSFER_MINUTES)


def _ruled(merged: Merged, changes: Changes, usual: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """For each two stops with a rule, the minutes of most changes between them. BANNED only if none is allowed."""
    ruled = changes.ruled
    ruled = ruled.assign(
        from_stop=ruled.from_platform.map(merged.stop_of).astype("str"),
        to_stop=ruled.to_platform.map(merged.stop_of).astype("str"),
    )
    inside = (ruled.from_stop == ruled.to_stop) & (ruled.weight > 1e-3)
    findings.warn(
        "Stops with a ban or a minimum time on changing within the stop, which is not applied",
        ruled.from_stop[inside & (ruled.minutes > NEGLIGIBLE_MINUTES)],
        "Changing there costs the boarding penalty and the wait. To apply transfers.txt, split the stop.",
    )
    findings.leave("Stops with a transfer rule that needs no walk", ruled.from_stop[inside].nunique())
    ruled = ruled[ruled.from_stop != ruled.to_stop].reset_index(drop=True)
    ruled["minutes"] = ruled.minutes.fillna(_on_foot(merged.stops, ruled))

    # The changes that no rule names take the usual walk, or none.
    departures = changes.departures.groupby(merged.stop_of).sum()
    rest = ruled.groupby(ENDS).weight.sum().reset_index().merge(usual, how="left").fillna({"minutes": BANNED})
    total = departures[rest.from_stop].to_numpy() * departures[rest.to_stop].to_numpy()
    rest = rest.assign(weight=total - rest.weight)
    votes = pd.concat([ruled, rest]).groupby([*ENDS, "minutes"]).weight.sum().reset_index()
    votes["share"] = (votes.weight / votes.groupby(ENDS).weight.transform("sum")).round(6)
    cast = votes[votes.share > 0]
    spread = cast.groupby(ENDS).minutes.agg(["min", "max"])
    findings.warn(
        "Walks for which transfers.txt treats routes, trips or platforms differently",
        (f"{one} to {other}" for one, other in spread.index[spread["max"] > spread["min"] + NEGLIGIBLE_MINUTES]),
        "One walk serves them all: it takes the commonest time, and a ban on only some is not applied. See walks.csv.",
    )
    cast = cast.assign(allowed=cast.minutes != BANNED).sort_values(["allowed", "share", "minutes"], ascending=False)
    return cast.drop_duplicates(ENDS)[[*ENDS, "minutes"]]


def _check_ways_round(ruled: pd.DataFrame, walks: pd.DataFrame, served: pd.Series, findings: Findings) -> None:
    """Warn where two walks or more, by way of other served stops, undercut a rule."""
    ruled, walks = (
        table[served[table.from_stop].to_numpy() & served[table.to_stop].to_numpy()] for table in (ruled, walks)
    )
    if ruled.empty:
        return
    graph = nx.DiGraph()
    graph.add_nodes_from(ruled.from_stop)
    graph.add_weighted_edges_from(walks.to_numpy())
    undercut = []
    for stop, rules in ruled.groupby("from_stop"):
        quickest = nx.single_source_dijkstra_path_length(graph, stop, min(rules.minutes.max(), LONGEST_WAY_ROUND))
        undercut += [
            f"{stop} to {other}"
            for other, minutes in zip(rules.to_stop, rules.minutes, strict=True)
            if quickest.get(other, BANNED) + NEGLIGIBLE_MINUTES < minutes
        ]
    findings.warn(
        "Bans or times in transfers.txt that riders can walk round by way of other served stops",
        undercut,
        "If they cannot, remove those walks from walks.csv.",
    )
