"""What transfers.txt and pathways.txt say of each change between the imported departures.

An *end* is the vehicles of one route at one platform. A trip that a rule names is an end of its own, apart from the
rest of its route. A *change* is from one end to another, and its *weight* is the product of their departures.

A *rule* gives a time or a ban. On each side it names a platform or a whole station, and a *scope*: "route 7", "trip
t1", or "" for any vehicle. Of the rules that match a change, the most specific holds, as the GTFS reference ranks them.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.places.pathways import quickest_ways
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import durations, numbers

BANNED = np.inf  # as a number of minutes
NEGLIGIBLE_MINUTES = 1.5  # the walk that merging within 100 m already leaves out
NO_DEPARTURES = 1e-9  # of a platform that nothing serves, so that its changes still have some weight
NOT_POSSIBLE = 3  # the transfer_type of a ban. Higher ones are about staying seated

# A rule's rank is the sum of these over its two sides. The highest holds.
_SCOPE_RANKS = {"trip": 30, "route": 10}
_STATION_RANK = -1
_PATHWAY_RANK = -10  # for the whole rule, so that any row of transfers.txt outranks it
_FROM_PATHWAYS = -1  # in place of a rule's number


class Changes(NamedTuple):
    """The changes that some rule holds for.

    Attributes:
        ruled: For each, its `from_platform`, `to_platform` and `weight`; whether its rule is a `general` one, which
            names the same station or stop on both sides; and its `minutes`, which are BANNED for a ban and NaN for the
            usual walk.
        departures: By platform. The product of two is the weight of all the changes between them, ruled or not.
    """

    ruled: pd.DataFrame
    departures: pd.Series


def changes_of(feed: Feed, platforms: pd.DataFrame, calls: pd.DataFrame, findings: Findings) -> Changes:
    """Find the rule that holds for each change between `calls`. These and `platforms` are those of a `Timetable`."""
    if feed["transfers"].empty and feed["pathways"].empty:
        return _no_changes()
    rules = _transfer_rules(feed["transfers"], platforms, findings)
    if not feed["pathways"].empty:
        rules = pd.concat([rules, _pathway_rules(feed["pathways"], platforms)], ignore_index=True)

    ends = _ends(calls, platforms, rules)
    matches = _matches(rules, ends, platforms, findings)
    matches = _without_bans_on_one_departure(matches, ends, findings)

    # A rule for a change to one departure shows how riders change to its route, and so stands for the whole route.
    matches = matches.assign(to_route=matches.to_end.map(ends.route_at_platform))
    strongest_first = matches.sort_values(["rank", "minutes"], ascending=False)
    holding = strongest_first.drop_duplicates(["from_end", "to_route"])
    ruled = pd.DataFrame(
        {
            "from_platform": holding.from_end.map(ends.stop_id).astype("str"),
            "to_platform": holding.to_end.map(ends.stop_id).astype("str"),
            "weight": holding.from_end.map(ends.departures) * holding.to_end.map(ends.route_departures),
            "general": holding.from_stop == holding.to_stop,
            "minutes": holding.minutes.astype(float),
        }
    )
    return Changes(ruled, ends.groupby("stop_id").departures.sum())


def kept_apart(changes: Changes, platforms: pd.DataFrame, calls: pd.DataFrame) -> list[tuple[str, str]]:
    """The pairs of served platforms that must not merge, because most changes between them are banned or take time.

    A time for a whole station does not part two platforms whose vehicles go on to the same station: riders wait for
    those together.
    """
    ruled = changes.ruled
    if ruled.empty:
        return []
    served = platforms.index[platforms.served]
    needs_a_walk = (ruled.minutes > NEGLIGIBLE_MINUTES) & (ruled.from_platform != ruled.to_platform)
    both_served = ruled.from_platform.isin(served) & ruled.to_platform.isin(served)
    by_pair = ruled[needs_a_walk & both_served].groupby(["from_platform", "to_platform"])
    pairs = by_pair.agg({"weight": "sum", "general": "all"})
    next_stations = _next_stations(calls, platforms) if pairs.general.any() else {}

    apart = []
    for (one, other), weight, general in pairs.itertuples():
        holds_for_most = weight >= 0.5 * changes.departures[one] * changes.departures[other]
        go_the_same_way = next_stations.get(one, set()) & next_stations.get(other, set())
        if holds_for_most and not (general and go_the_same_way):
            apart.append((one, other))
    return apart


def _no_changes() -> Changes:
    types = {"from_platform": "str", "to_platform": "str", "weight": float, "general": bool, "minutes": float}
    ruled = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in types.items()})
    return Changes(ruled, pd.Series(dtype=float))


def _transfer_rules(transfers: pd.DataFrame, platforms: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rules of transfers.txt on changing vehicles. Those on staying seated are read in `seated.links`.

    Each has a number (`rule`), its `row` in the file, its `minutes`, a `rank` of 0 so far, and for each side a stop and
    a scope: `from_stop`, `from_scope`, `to_stop` and `to_scope`.
    """
    transfer_type = numbers(transfers.transfer_type).fillna(0)
    is_about_changing = transfer_type <= NOT_POSSIBLE
    stops_are_known = transfers.from_stop_id.isin(platforms.index) & transfers.to_stop_id.isin(platforms.index)
    rows = pd.Series(transfers.index.get_level_values(-1), transfers.index)
    findings.warn_of_rows(
        "transfers_at_unknown_stops",
        "Rows of transfers.txt left out for an unknown stop",
        rows[is_about_changing & ~stops_are_known],
        "Correct their stop ids.",
        file="transfers.txt",
    )

    stated_minutes = durations(transfers.min_transfer_time) / 60
    minutes = stated_minutes.where(stated_minutes > 0).mask(transfer_type == NOT_POSSIBLE, BANNED)
    rules = pd.DataFrame({"row": rows, "minutes": minutes, "rank": 0})
    for side in ("from", "to"):
        route_id = transfers[f"{side}_route_id"]
        trip_id = transfers[f"{side}_trip_id"]
        route_scope = ("route " + route_id).where(route_id != "", "")
        rules[f"{side}_stop"] = transfers[f"{side}_stop_id"]
        rules[f"{side}_scope"] = ("trip " + trip_id).where(trip_id != "", route_scope)

    rules = rules[is_about_changing & stops_are_known].reset_index(drop=True)
    return rules.rename_axis("rule").reset_index()


def _pathway_rules(pathways: pd.DataFrame, platforms: pd.DataFrame) -> pd.DataFrame:
    """The quickest ways along pathways, as rules for any vehicle, with the columns of `_transfer_rules`."""
    ways = quickest_ways(pathways, platforms)
    return ways.assign(from_scope="", to_scope="", rank=_PATHWAY_RANK, rule=_FROM_PATHWAYS, row=0)


def _ends(calls: pd.DataFrame, platforms: pd.DataFrame, rules: pd.DataFrame) -> pd.DataFrame:
    """A row for each end: its `stop_id`, `route_id`, `trip_id` ("" unless a rule names it) and `departures`.

    The ends of one route at one platform share a number, `route_at_platform`, and have `route_departures` in all. A
    platform with no service has one end, of no route.
    """
    scopes = {*rules.from_scope, *rules.to_scope}
    named_trips = {scope.removeprefix("trip ") for scope in scopes if scope.startswith("trip ")}
    calls = calls.assign(trip_id=calls.trip_id.where(calls.trip_id.isin(named_trips), ""))
    served = calls.groupby(["stop_id", "route_id", "trip_id"]).departures.sum().reset_index()

    idle_ids = platforms.index[~platforms.served]
    idle = pd.DataFrame({"stop_id": idle_ids, "route_id": "", "trip_id": "", "departures": NO_DEPARTURES})
    ends = pd.concat([served, idle], ignore_index=True)
    ends["route_at_platform"] = ends.groupby(["stop_id", "route_id"]).ngroup()
    ends["route_departures"] = ends.groupby("route_at_platform").departures.transform("sum")
    return ends


def _matches(rules: pd.DataFrame, ends: pd.DataFrame, platforms: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Each rule once for every change that it matches, with that `from_end` and `to_end`, and its full `rank`."""
    names = _names_of_ends(ends, platforms)
    matches = rules.merge(names.add_prefix("from_")).merge(names.add_prefix("to_"))
    matches["rank"] += matches.from_rank + matches.to_rank

    rows_given = (rules.rule != _FROM_PATHWAYS).sum()
    rows_matched = matches.rule[matches.rule != _FROM_PATHWAYS].nunique()
    findings.leave(
        "transfers_outside_window",
        "Rows of transfers.txt for routes or trips outside the window",
        rows_given - rows_matched,
    )
    return matches


def _names_of_ends(ends: pd.DataFrame, platforms: pd.DataFrame) -> pd.DataFrame:
    """Every `stop` and `scope` by which one side of a rule can name each `end`, and what that adds to its `rank`."""
    ends = ends.rename_axis("end").reset_index()
    by_scope = [ends.assign(scope="", rank=0)]
    for thing, rank in _SCOPE_RANKS.items():
        having_one = ends[ends[f"{thing}_id"] != ""]
        by_scope.append(having_one.assign(scope=f"{thing} " + having_one[f"{thing}_id"], rank=rank))
    scoped = pd.concat(by_scope, ignore_index=True)

    by_platform = scoped.assign(stop=scoped.stop_id)
    by_station = scoped.assign(stop=scoped.stop_id.map(platforms.station), rank=scoped["rank"] + _STATION_RANK)
    by_station = by_station[by_station.stop != by_station.stop_id]
    return pd.concat([by_platform, by_station])[["stop", "scope", "end", "rank"]]


def _without_bans_on_one_departure(matches: pd.DataFrame, ends: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Drop each ban on changing to one trip whose route has other departures there, since riders can take those."""
    bans_a_trip = (matches.minutes == BANNED) & matches.to_scope.str.startswith("trip")
    route_has_others = matches.to_end.map(ends.departures < ends.route_departures)
    not_applied = bans_a_trip & route_has_others
    findings.warn_of_rows(
        "bans_on_one_departure",
        "Bans in transfers.txt on changing to a single departure, not applied",
        matches.row[not_applied],
        "The model has frequencies and no timetable, so riders may change to that route.",
        file="transfers.txt",
    )
    return matches[~not_applied]


def _next_stations(calls: pd.DataFrame, platforms: pd.DataFrame) -> dict[str, set[str]]:
    """For each platform, the stations at which its vehicles call next."""
    station_of_call = calls.stop_id.map(platforms.station)
    next_station = station_of_call.groupby(calls.trip).shift(-1).dropna()
    return dict(next_station.groupby(calls.stop_id).agg(set).items())
