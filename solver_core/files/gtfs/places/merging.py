"""Platforms merged into stops."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from solver_core import limits
from solver_core.arrays import Floats, Integers
from solver_core.files.gtfs.places.platforms import points


class Merged(NamedTuple):
    """The outcome of merging."""

    stops: pd.DataFrame  # by stop id: name, lon, lat
    stop_of: pd.Series  # the stop that each original id belongs to
    entrances: pd.Series  # for each stop that is one part of a divided station, the station's own stop


def merged(platforms: pd.DataFrame, metres: float, apart: Iterable[tuple[str, str]]) -> Merged:
    """Merge by station and then by distance, but never the two platforms of a pair in `apart`.

    Stations join, the nearest first, only while every two in a group are within `metres`, so no chain can form.
    `platforms` says which are `served`.
    """
    rivals = defaultdict[str, set[str]](set)
    for one, other in apart:
        rivals[one].add(other)
        rivals[other].add(one)
    unit_of = _divided_stations(platforms, rivals)
    parts = unit_of[unit_of != platforms.station]
    units = _grouped(platforms, unit_of)

    unit_rivals = defaultdict[int, set[int]](set)
    number = dict(zip(platforms.index, units.index.get_indexer(unit_of), strict=True))
    for platform, others in rivals.items():
        unit_rivals[number[platform]].update(number[other] for other in others)
    places = points(units).to_numpy(copy=True)
    places[units.index.isin(platforms.station[parts.index])] = np.nan  # an entrance stays a stop of its own
    groups = {unit: [unit] for unit in range(len(units))}
    pairs, distance = near(places, metres)
    for a, b in pairs[np.lexsort((distance, ~units.served.to_numpy()[pairs].all(axis=1)))].tolist():
        if groups[a] is groups[b] or any(not unit_rivals[unit].isdisjoint(groups[b]) for unit in groups[a]):
            continue
        if cdist(places[groups[a]], places[groups[b]]).max() <= metres:
            groups.update(dict.fromkeys(union := groups[a] + groups[b], union))

    ids = units.index.tolist()
    served = units.served.tolist()
    leaders = [ids[min(group, key=lambda one: (not served[one], len(ids[one]), ids[one]))] for group in groups.values()]
    stop_of = unit_of.map(pd.Series(leaders, units.index))
    entrances = pd.Series(platforms.station[parts.index].to_numpy(), stop_of[parts.index].to_numpy(), dtype="str")
    return Merged(_grouped(platforms, stop_of).drop(columns="served"), stop_of, entrances)


def _divided_stations(platforms: pd.DataFrame, rivals: Mapping[str, Set[str]]) -> pd.Series:
    """Each platform's station, or its part of a station that holds rivals. A part takes its first platform's id."""
    unit_of = platforms.station.to_dict()
    station_of = platforms.station.to_dict()
    divided = {
        station_of[one]
        for one, others in rivals.items()
        if any(station_of[other] == station_of[one] for other in others)
    }
    for _, members in platforms[platforms.station.isin(divided) & platforms.served].groupby("station"):
        parts: list[list[str]] = []
        for platform in members.index:
            part = next((part for part in parts if rivals.get(platform, set()).isdisjoint(part)), None)
            if part is None:
                parts.append(part := [])
            part.append(platform)
            unit_of[platform] = part[0]
    return pd.Series(unit_of, dtype="str")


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


def near(places: Floats, metres: float) -> tuple[Integers, Floats]:
    """The pairs of places within `metres`, and their distances. None if `metres` is 0."""
    known = np.flatnonzero(~np.isnan(places[:, 0]) & (metres > 0))
    tree = KDTree(places[known])
    limits.check("pairs of nearby stops", tree.count_neighbors(tree, metres), limits.WALKS, "Use a shorter distance.")
    pairs = known[tree.query_pairs(metres, output_type="ndarray")]
    return pairs, np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)
