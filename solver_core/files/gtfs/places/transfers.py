"""What transfers.txt and pathways.txt say of each change between the imported departures.

A *change* is from the vehicles of one route at one platform to those of a route at a platform. A trip that a rule names
is counted apart from the rest of its route. Of the rules that match a change, the most specific holds, as the GTFS
reference ranks them.
"""

from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.platforms import points
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import durations, numbers
from solver_core.scenario.geometry import WALKING_METRES_A_MINUTE

BANNED = np.inf
NEGLIGIBLE_MINUTES = 1.5  # the walk that merging within 100 m already leaves out
NO_DEPARTURES = 1e-9  # the weight of a platform that nothing serves
UNMEASURED_PATHWAY_MINUTES = 0.25
_SCOPE_RANKS = {"trip": 30, "route": 10}  # a rule's rank is the sum for its two ends, less 1 for each that is a station
_PATHWAY_RANK = -10


class Changes(NamedTuple):
    """The changes that some rule holds for."""

    ruled: pd.DataFrame  # from_platform, to_platform, weight, general, and minutes: BANNED, or NaN for the usual walk
    departures: pd.Series  # by platform: the product of two is the weight of all changes between them


def changes_of(feed: Feed, platforms: pd.DataFrame, calls: pd.DataFrame, findings: Findings) -> Changes:
    """Match the feed's rules to `calls`, which have their trip's `route_id` and its number of `departures`."""
    rules = pd.concat([_transfers(feed, platforms, findings), _pathways(feed, platforms)], ignore_index=True)
    scopes = {*rules.from_scope, *rules.to_scope}
    named = {scope.removeprefix("trip ") for scope in scopes if scope.startswith("trip ")}
    ends = calls.assign(trip_id=calls.trip_id.where(calls.trip_id.isin(named), ""))
    ends = ends.groupby(["stop_id", "route_id", "trip_id"]).departures.sum().reset_index()
    idle = pd.DataFrame({"stop_id": platforms.index[~platforms.served], "route_id": "", "trip_id": ""})
    ends = pd.concat([ends, idle.assign(departures=NO_DEPARTURES)], ignore_index=True)

    selectors = _selectors(ends, platforms)
    matched = rules.merge(selectors.add_prefix("from_")).merge(selectors.add_prefix("to_"))
    matched["rank"] += matched.from_rank + matched.to_rank
    used = matched.rule[matched.rule >= 0].nunique()
    findings.leave("Rows of transfers.txt for routes or trips outside the window", (rules.rule >= 0).sum() - used)

    # A rule that allows a change to one departure shows how riders change to its route. A ban holds for it alone.
    onward = ends.groupby(["stop_id", "route_id"]).ngroup()
    whole_route = ends.departures.groupby(onward).transform("sum")
    partial_ban = (matched.minutes == BANNED) & matched.to_scope.str.startswith("trip")
    partial_ban &= matched.to_end.map(ends.departures < whole_route)
    findings.warn(
        "Bans in transfers.txt on changing to a single departure, not applied",
        (f"row {row}" for row in matched.row[partial_ban]),
        "The model has frequencies and no timetable, so riders may change to that route.",
    )
    matched = matched[~partial_ban].sort_values(["rank", "minutes"], ascending=False)
    matched = matched.assign(onward=matched.to_end.map(onward)).drop_duplicates(["from_end", "onward"])
    ruled = pd.DataFrame(
        {
            "from_platform": matched.from_end.map(ends.stop_id).astype("str"),
            "to_platform": matched.to_end.map(ends.stop_id).astype("str"),
            "weight": matched.from_end.map(ends.departures) * matched.to_end.map(whole_route),
            "general": matched.from_stop == matched.to_stop,
            "minutes": matched.minutes.astype(float),
        }
    )
    return Changes(ruled, ends.groupby("stop_id").departures.sum())


def kept_apart(changes: Changes, platforms: pd.DataFrame, calls: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs of served platforms that must not merge, because most changes between them are banned or take time.

    A time for a whole station does not part two platforms whose vehicles go on to the same station: riders wait for
    those together.
    """
    ruled = changes.ruled
    served = platforms.index[platforms.served]
    ruled = ruled[(ruled.minutes > NEGLIGIBLE_MINUTES) & (ruled.from_platform != ruled.to_platform)]
    ruled = ruled[ruled.from_platform.isin(served) & ruled.to_platform.isin(served)]
    pairs = ruled.groupby(["from_platform", "to_platform"]).agg({"weight": "sum", "general": "all"})
    onward = calls.stop_id.map(platforms.station).groupby(calls.trip).shift(-1).dropna()
    next_stations = onward.groupby(calls.stop_id).agg(set) if pairs.general.any() else {}
    return [
        (one, other)
        for (one, other), weight, general in pairs.itertuples()
        if weight >= 0.5 * changes.departures[one] * changes.departures[other]
        and not (general and next_stations.get(one, set()) & next_stations.get(other, set()))
    ]


def _selectors(ends: pd.DataFrame, platforms: pd.DataFrame) -> pd.DataFrame:
    """Every `stop` and `scope` by which a rule can name each `end`, with its share of the rule's `rank`."""
    ends = ends.rename_axis("end").reset_index()
    station = ends.stop_id.map(platforms.station)
    scopes = {"": ends.assign(scope="", rank=0)}
    for kind, rank in _SCOPE_RANKS.items():
        scopes[kind] = ends[ends[f"{kind}_id"] != ""].assign(scope=f"{kind} " + ends[f"{kind}_id"], rank=rank)
    scoped = pd.concat(scopes.values()).dropna(subset="end")
    by_platform = scoped.assign(stop=scoped.stop_id)
    by_station = scoped.assign(stop=station[scoped.index].to_numpy(), rank=scoped["rank"] - 1)
    return pd.concat([by_platform, by_station[by_station.stop != by_station.stop_id]])[["stop", "scope", "end", "rank"]]


def _transfers(feed: Feed, platforms: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rules of transfers.txt on changing vehicles. Those on staying seated are read with the blocks."""
    given = feed["transfers"]
    kind = numbers(given.transfer_type).fillna(0)
    stated = durations(given.min_transfer_time) / 60
    rows = pd.Series(given.index.get_level_values(-1), given.index)
    known = given.from_stop_id.isin(platforms.index) & given.to_stop_id.isin(platforms.index)
    findings.warn(
        "Rows of transfers.txt left out for an unknown stop",
        (f"row {row}" for row in rows[~known & (kind <= 3)]),
        "Correct their stop ids.",
    )
    rules = pd.DataFrame({"row": rows, "minutes": stated.where(stated > 0).mask(kind == 3, BANNED), "rank": 0})
    for end in ("from", "to"):
        route = given[f"{end}_route_id"]
        trip = given[f"{end}_trip_id"]
        rules[f"{end}_stop"] = given[f"{end}_stop_id"]
        rules[f"{end}_scope"] = ("trip " + trip).where(trip != "", ("route " + route).where(route != "", ""))
    return rules[known & (kind <= 3)].reset_index(drop=True).rename_axis("rule").reset_index()


def _pathways(feed: Feed, platforms: pd.DataFrame) -> pd.DataFrame:
    """The quickest way along pathways between each two served platforms, as rules that any transfer outranks."""
    given = feed["pathways"]
    place = points(platforms)
    straight = np.linalg.norm(
        place.reindex(given.from_stop_id).to_numpy() - place.reindex(given.to_stop_id).to_numpy(), axis=1
    )
    metres = numbers(given.length).fillna(pd.Series(straight, given.index))
    minutes = (durations(given.traversal_time) / 60).fillna(metres / WALKING_METRES_A_MINUTE)
    ways = given.assign(weight=minutes.fillna(UNMEASURED_PATHWAY_MINUTES).clip(lower=0))
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from(ways[["from_stop_id", "to_stop_id", "weight"]].to_numpy())
    both_ways = ways[numbers(ways.is_bidirectional) == 1]
    graph.add_weighted_edges_from(both_ways[["to_stop_id", "from_stop_id", "weight"]].to_numpy())
    served = set(platforms.index[platforms.served])
    areas = platforms.parent[platforms.parent.isin(served) & platforms.index.isin(list(graph))]
    entries = {platform: {platform, *areas.index[areas == platform]} & set(graph) for platform in areas.unique()}
    entries |= {platform: {platform} for platform in served & set(graph) - entries.keys()}
    platform_of = {entry: platform for platform, each in entries.items() for entry in each}

    quickest: dict[tuple[str, str], float] = {}
    for platform in sorted(entries):
        for entry, time in nx.multi_source_dijkstra_path_length(graph, entries[platform]).items():
            if platform_of.get(entry, platform) != platform:
                quickest.setdefault((platform, platform_of[entry]), time)  # the nearest comes first
    rules = pd.DataFrame(list(quickest), columns=["from_stop", "to_stop"], dtype="str")
    return rules.assign(
        minutes=np.round(list(quickest.values()), 2), from_scope="", to_scope="", rank=_PATHWAY_RANK, rule=-1, row=0
    )
