"""What the scenario's service can tell about counts: the route that a trip is of, and how often vehicles call."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from itertools import groupby, pairwise

import numpy as np
import pandas as pd

from solver_core.estimation.naming import Names, Unmatched
from solver_core.notices import Notice

_LEAST_FIT = 0.8  # the share of a trip's hops that a line must make in the same order
_LEAST_PLACED = 0.8  # the share of trips that must have a line, or none is given one


def with_routes_of_trips(
    keys: pd.DataFrame, trips: pd.Series, counted: pd.Series, names: Names, source: str, notes: list[Notice]
) -> pd.DataFrame:
    """The keys with each trip's route and direction, worked out from the order of its stops.

    Args:
        keys: The rows' keys, with each trip's rows in the order of its stops.
        trips: A number for each row's trip.
        counted: Marks the rows that will be counted. Only their trips matter.
        names: Those of the network.
        source: The file, for `notes`.
        notes: Takes a warning about trips that fit no route, or several. If they are few, their rows are left out.
    """
    wanted = trips.isin(trips[counted])
    stops_of_trip = keys.stop_id[wanted].groupby(trips[wanted]).agg(tuple)
    way_of_stops = {stops: _way(stops, names) for stops in set(stops_of_trip)}
    ways = {trip: way_of_stops[stops] for trip, stops in stops_of_trip.items() if way_of_stops[stops][0]}

    unplaced = len(stops_of_trip) - len(ways)
    doubt = (
        f"{source} names no routes, and the stops of {unplaced:,} of its {len(stops_of_trip):,} trips do not tell one"
    )
    data = {"file": source, "count": unplaced, "trips": len(stops_of_trip)}
    if len(ways) < _LEAST_PLACED * len(stops_of_trip):
        text = f"{doubt}. Each stop's counts were taken as those of all its routes. If they are not, add a route."
        notes.append(Notice(text, "routes_not_found", **data))
        return keys
    if unplaced:
        text = f"{doubt}. Those trips were left out. To use them, add a column of routes."
        notes.append(Notice(text, "trips_without_route", **data))

    keys = keys[trips.isin(ways)]
    routes = trips.map({trip: route for trip, (route, _) in ways.items()})
    directions = trips.map({trip: direction for trip, (_, direction) in ways.items()})
    return keys.assign(route=routes[keys.index].astype("str"), direction=directions[keys.index].astype("str"))


def departures_an_hour(keys: pd.DataFrame, names: Names) -> pd.Series:
    """The scenario's departures an hour that each row counts, or NaN if its keys match none.

    Where a row names no direction, and the file has several ids for one stop, each is one side of the street.
    """
    scenario = names.scenario
    rows = list(keys[["route", "line_id", "direction", "stop_id"]].itertuples(index=False, name=None))
    found = {}
    for row in set(rows):
        with suppress(Unmatched):
            lines = names.lines(*row[:3])
            stops = tuple(names.stops(row[3], lines)) if row[3] else ()
            found[row] = (lines & names.lines_at(stops) if stops else lines), stops

    ids_of_stop = Counter(found.values())
    frequency = {}
    for row, (lines, stops) in found.items():
        numbers = sorted(lines)
        sides = min(ids_of_stop[lines, stops], len(set(scenario.network.directions[numbers])))
        if scenario.frequency[numbers].any():
            frequency[row] = scenario.frequency[numbers].sum() / sides
    return pd.Series([frequency.get(row, np.nan) for row in rows], keys.index, dtype=float)


def _way(stop_names: Sequence[str], names: Names) -> tuple[str, str]:
    """The route and direction of the lines that best fit some stops in order. Each is "" unless they agree on it."""
    network = names.scenario.network
    known = []
    for name in stop_names:
        with suppress(Unmatched):
            known.append(names.stop(name))
    stops = [stop for stop, _ in groupby(known)]  # merged platforms may follow one another
    if len(stops) < 2:
        return "", ""

    fits = {line: _fit(stops, network.course(line).stops.tolist(), names) for line in names.lines_at(stops)}
    best = max(fits.values(), default=(0.0, False))
    if best[0] < _LEAST_FIT:
        return "", ""
    lines = [line for line, fit in fits.items() if fit == best]
    routes = set(network.routes[lines])
    directions = set(network.directions[lines])
    if len(routes) > 1:
        return "", ""
    return routes.pop(), directions.pop() if len(directions) == 1 else ""


def _fit(stops: list[int], course: list[int], names: Names) -> tuple[float, bool]:
    """The share of a trip's hops that a line makes in the same order, and whether it makes just those."""
    calls = defaultdict[int, list[int]](list)
    for place, stop in enumerate(course):
        calls[stop].append(place)
    places = [[place for platform in names.platforms(stop) for place in calls[platform]] for stop in stops]
    in_order = [bool(here and there and min(here) < max(there)) for here, there in pairwise(places)]
    is_whole = len(stops) == len(course) and all(place in found for place, found in enumerate(places))
    return sum(in_order) / len(in_order), is_whole
