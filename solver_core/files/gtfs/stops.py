"""Platforms merged into stops, and the walks between stops."""

from collections.abc import Collection

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from solver_core import limits
from solver_core.arrays import Floats, Integers
from solver_core.files.gtfs.feed import Feed, Repairs, numbers
from solver_core.scenario.geometry import on_the_globe, walking_minutes

UNMEASURED_TRANSFER_MINUTES = 2.0


def platforms(feed: Feed, served: Collection[str], repairs: Repairs) -> pd.DataFrame:
    """Every stop id of the feed, with its `name`, `lon`, `lat`, `station`, and whether it is `served`."""
    given = feed["stops"].set_index("stop_id")
    undefined = pd.Index(served).difference(given.index)
    parents = (
        pd.Index(given.parent_station[given.parent_station != ""].unique())
        .difference(given.index)
        .difference(undefined)
    )
    repairs.tally("Stops missing from stops.txt, kept without coordinates", len(undefined))
    repairs.tally("Parent stations missing from stops.txt, used all the same", len(parents))
    given = given.reindex([*given.index, *undefined, *parents], fill_value="")
    table = pd.DataFrame({"name": given.stop_name, "lon": numbers(given.stop_lon), "lat": numbers(given.stop_lat)})
    placed = (table.lon.abs() <= 180) & (table.lat.abs() <= 90) & ((table.lon != 0) | (table.lat != 0))
    table.loc[~placed, ["lon", "lat"]] = np.nan
    table["served"] = table.index.isin(served)
    repairs.tally("Served stops with no usable coordinates", (table.served & ~placed).sum() - len(undefined))
    parent = given.parent_station.mask(given.parent_station == "", given.index.to_series())
    return table.assign(station=parent.map(parent))  # a boarding area's parent is a platform


def points(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(on_the_globe(table[["lon", "lat"]].to_numpy()), table.index)


def merged(table: pd.DataFrame, metres: float) -> tuple[pd.DataFrame, pd.Series]:
    """The stops after merging, and the stop that each original id belongs to.

    Stations join, the nearest first, only while every two in a group are within `metres`, so no chain can form.
    """
    stations = _grouped(table, table.station)
    places = points(stations).to_numpy()
    groups = {station: [station] for station in range(len(stations))}
    pairs, distance = _near(places, metres)
    for a, b in pairs[np.lexsort((distance, ~stations.served.to_numpy()[pairs].all(axis=1)))].tolist():
        if groups[a] is not groups[b] and cdist(places[groups[a]], places[groups[b]]).max() <= metres:
            groups.update(dict.fromkeys(union := groups[a] + groups[b], union))
    ids, served = stations.index.tolist(), stations.served.tolist()
    leaders = [ids[min(group, key=lambda one: (not served[one], len(ids[one]), ids[one]))] for group in groups.values()]
    stop_of = table.station.map(pd.Series(leaders, stations.index))
    return _grouped(table, stop_of), stop_of


def _grouped(table: pd.DataFrame, group: pd.Series) -> pd.DataFrame:
    """Each group at the middle of its served members, under the name of the id that it takes."""
    counts = table.served | ~(table.served & table.lon.notna()).groupby(group).transform("any")
    groups = table.assign(lon=table.lon.where(counts), lat=table.lat.where(counts), name=table.name.replace("", np.nan))
    groups = groups.groupby(group, sort=False).agg({"name": "first", "lon": "mean", "lat": "mean", "served": "any"})
    return (
        groups.assign(name=table.name.replace("", np.nan).reindex(groups.index).fillna(groups.name))
        .round(6)
        .rename_axis("stop_id")
    )


def _near(places: Floats, metres: float) -> tuple[Integers, Floats]:
    """The pairs of places within `metres`, and their distances. None if `metres` is 0."""
    known = np.flatnonzero(~np.isnan(places[:, 0]) & (metres > 0))
    tree = KDTree(places[known])
    limits.check("pairs of nearby stops", tree.count_neighbors(tree, metres), limits.WALKS, "Use a shorter distance.")
    pairs = known[tree.query_pairs(metres, output_type="ndarray")]
    return pairs, np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)


def walks(feed: Feed, stops: pd.DataFrame, stop_of: pd.Series, metres: float, repairs: Repairs) -> pd.DataFrame:
    """Walks to and from served stops within `metres`. transfers.txt adds some, times some and forbids some."""
    places, ends = points(stops), ["from_stop", "to_stop"]
    pairs, distance = _near(places.to_numpy(), metres)
    useful = stops.served.to_numpy()[pairs].any(axis=1)
    near = pd.DataFrame(stops.index.to_numpy()[np.vstack([pairs[useful], pairs[useful, ::-1]])], columns=ends)
    near["minutes"] = np.tile(walking_minutes(distance[useful]), 2)

    given = feed["transfers"]
    rules = pd.DataFrame({"from_stop": given.from_stop_id.map(stop_of), "to_stop": given.to_stop_id.map(stop_of)})
    kind, unknown = numbers(given.transfer_type).fillna(0), rules.isna().any(axis=1)
    repairs.tally("Rows dropped from transfers.txt for an unknown stop", (unknown & (kind <= 3)).sum())
    apart = np.linalg.norm(
        places.reindex(rules.from_stop).to_numpy() - places.reindex(rules.to_stop).to_numpy(), axis=1
    )
    stated = numbers(given.min_transfer_time) / 60
    rules["minutes"] = stated.where(stated > 0, walking_minutes(apart)).fillna(UNMEASURED_TRANSFER_MINUTES)
    between = ~unknown & (rules.from_stop != rules.to_stop)
    general = (given[["from_route_id", "to_route_id", "from_trip_id", "to_trip_id"]] == "").all(axis=1)
    forbidden = pd.MultiIndex.from_frame(rules.loc[between & general & (kind == 3), ends])
    near = near[~pd.MultiIndex.from_frame(near[ends]).isin(forbidden)]
    return (
        pd.concat([rules[between & (kind <= 2)].sort_values("minutes"), near])
        .drop_duplicates(ends)
        .sort_values(ends, ignore_index=True)
    )
