"""Platforms merged into stops.

Riders choose between all the lines that leave from one place, so the two sides of a street, or the bays of a station,
should be one stop. Platforms are merged in two steps:

1. Those of one parent station form a *unit*. A platform with no station is a unit by itself.
2. Units near each other form a stop.

Two platforms are *rivals* if a transfer rule needs a walk between them, or bans one. Neither step puts rivals together.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from solver_core import limits
from solver_core.arrays import Flags, Floats, Integers
from solver_core.files.gtfs.places.platforms import points


class Merged(NamedTuple):
    """The outcome of merging.

    Attributes:
        stops: By stop id, its `name`, `lon` and `lat`.
        stop_of: By platform, the stop that it belongs to.
        entrances: A station that holds rivals is divided into parts, and its own id stays as a stop from which each
            part is reached. By the stop of each part, this is that station's id.
    """

    stops: pd.DataFrame
    stop_of: pd.Series
    entrances: pd.Series


def merged(platforms: pd.DataFrame, metres: float, apart: Iterable[tuple[str, str]]) -> Merged:
    """Merge platforms by station, and then by distance.

    Args:
        platforms: By stop id, its `name`, `lon`, `lat` and `station`, and whether it is `served`.
        metres: The most that two units of one stop may be apart.
        apart: The pairs of platforms that are rivals.
    """
    rivals = defaultdict[str, set[str]](set)
    for one, other in apart:
        rivals[one].add(other)
        rivals[other].add(one)

    unit_of = _units(platforms, rivals)
    units = _grouped(platforms, unit_of)
    station_of_part = platforms.station[unit_of != platforms.station]  # by each platform of a divided station

    places = points(units).to_numpy(copy=True)
    places[units.index.isin(station_of_part)] = np.nan  # so that an entrance stays a stop of its own
    clusters = _clusters(places, units.served.to_numpy(), metres, _rival_units(rivals, unit_of, units.index))
    stop_of = unit_of.map(_stop_ids(units, clusters))

    stops = _grouped(platforms, stop_of).drop(columns="served")
    entrances = pd.Series(station_of_part.to_numpy(), stop_of[station_of_part.index].to_numpy(), dtype="str")
    return Merged(stops, stop_of, entrances)


def near(places: Floats, metres: float) -> tuple[Integers, Floats]:
    """The pairs of places within `metres` of each other, as positions (pairs, 2), and their distances.

    A place that is NaN is near nothing, and with 0 metres there are no pairs. Raises LimitError if there are too many.
    """
    known = np.flatnonzero(~np.isnan(places[:, 0]) & (metres > 0))
    tree = KDTree(places[known])
    limits.check("pairs of nearby stops", tree.count_neighbors(tree, metres), limits.WALKS, "Use a shorter distance.")
    pairs = known[tree.query_pairs(metres, output_type="ndarray")]
    return pairs, np.linalg.norm(places[pairs[:, 0]] - places[pairs[:, 1]], axis=1)


def _units(platforms: pd.DataFrame, rivals: Mapping[str, Set[str]]) -> pd.Series:
    """Each platform's unit: its station, or if that holds rivals its part of it, under the id of its first platform."""
    station_of = platforms.station.to_dict()
    divided_stations = set()
    for platform, others in rivals.items():
        if any(station_of[other] == station_of[platform] for other in others):
            divided_stations.add(station_of[platform])

    unit_of = dict(station_of)
    to_divide = platforms[platforms.station.isin(divided_stations) & platforms.served]
    for _, station in to_divide.groupby("station"):
        for part in _parts_without_rivals(station.index, rivals):
            unit_of.update(dict.fromkeys(part, part[0]))
    return pd.Series(unit_of, dtype="str")


def _parts_without_rivals(platforms: Iterable[str], rivals: Mapping[str, Set[str]]) -> list[list[str]]:
    """Greedy colouring: each platform joins the first part that holds none of its rivals, or starts another."""
    parts: list[list[str]] = []
    for platform in platforms:
        own_rivals = rivals.get(platform, set())
        open_parts = [part for part in parts if own_rivals.isdisjoint(part)]
        if open_parts:
            open_parts[0].append(platform)
        else:
            parts.append([platform])
    return parts


def _rival_units(rivals: Mapping[str, Set[str]], unit_of: pd.Series, unit_ids: pd.Index) -> dict[int, set[int]]:
    """The rivals of each unit, all as positions in `unit_ids`. A unit with none gives an empty set."""
    position = dict(zip(unit_of.index, unit_ids.get_indexer(unit_of), strict=True))
    rival_units = defaultdict[int, set[int]](set)
    for platform, others in rivals.items():
        rival_units[position[platform]].update(position[other] for other in others)
    return rival_units


def _clusters(places: Floats, served: Flags, metres: float, rivals: Mapping[int, Set[int]]) -> list[list[int]]:
    """For each unit, all the units that share its stop.

    This is clustering with complete linkage: two clusters join only if every two of their units are within `metres`, so
    no chain of stops can form along a street. Pairs of served units are tried first, and the nearest first.
    """
    pairs, distance = near(places, metres)
    both_served = served[pairs].all(axis=1)
    order = np.lexsort((distance, ~both_served))

    cluster_of = [[unit] for unit in range(len(places))]
    for one_unit, other_unit in pairs[order].tolist():
        one = cluster_of[one_unit]
        other = cluster_of[other_unit]
        if one is other or any(not rivals[unit].isdisjoint(other) for unit in one):
            continue
        if cdist(places[one], places[other]).max() <= metres:
            union = one + other
            for unit in union:
                cluster_of[unit] = union
    return cluster_of


def _stop_ids(units: pd.DataFrame, clusters: list[list[int]]) -> pd.Series:
    """By unit, the id of its stop: that of a served unit of its cluster if it has one, and of those the shortest."""
    ids = units.index.tolist()
    served = units.served.tolist()

    def rank(unit: int) -> tuple[bool, int, str]:
        return not served[unit], len(ids[unit]), ids[unit]

    return pd.Series([ids[min(cluster, key=rank)] for cluster in clusters], units.index)


def _grouped(platforms: pd.DataFrame, group_of: pd.Series) -> pd.DataFrame:
    """By group of platforms, its `name`, `lon` and `lat`, and whether any of them is `served`.

    A group lies at the middle of its served platforms, or of them all if no served one has a place. It has the name of
    the platform whose id it takes, or failing that the first name among them.
    """
    has_served_place = (platforms.served & platforms.lon.notna()).groupby(group_of).transform("any")
    sets_the_place = platforms.served | ~has_served_place
    names = platforms.name.replace("", np.nan)
    members = platforms.assign(
        lon=platforms.lon.where(sets_the_place), lat=platforms.lat.where(sets_the_place), name=names
    )

    groups = members.groupby(group_of, sort=False).agg({"name": "first", "lon": "mean", "lat": "mean", "served": "any"})
    groups["name"] = names.reindex(groups.index).fillna(groups.name)
    return groups.round(6).rename_axis("stop_id")
