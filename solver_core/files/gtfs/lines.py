"""Patterns as lines, named as riders know them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver_core.errors import unknown
from solver_core.files.gtfs.feed import Feed, Repairs, numbers
from solver_core.scenario.parameters import number

VEHICLE_CAPACITIES = {"bus": 70, "tram": 200, "metro": 1000, "rail": 800, "ferry": 300, "cable": 50, "other": 50}
_BASIC_TYPES = {
    0: "tram",
    1: "metro",
    2: "rail",
    3: "bus",
    4: "ferry",
    5: "cable",
    6: "cable",
    7: "cable",
    11: "bus",
    12: "metro",
}
_EXTENDED_TYPES = {
    1: "rail",
    2: "bus",
    3: "rail",
    4: "metro",
    5: "metro",
    6: "metro",
    7: "bus",
    8: "bus",
    9: "tram",
    10: "ferry",
    12: "ferry",
    13: "cable",
    14: "cable",
}


def patterns(feed: Feed, calls: pd.DataFrame, trips: pd.Series) -> tuple[pd.DataFrame, pd.DataFrame]:
    """One row for each route and sequence of stops, and one for each of its calls.

    `trips` counts each trip's departures. Minutes are their mean, and riders may board or alight where most allow it.
    """
    table = feed["trips"].iloc[trips.index].set_index(trips.index).assign(trips=trips)
    table["stops"] = calls.groupby("trip").stop_id.agg("\0".join)
    table["pattern"] = table.groupby(["route_id", "stops"], sort=False).ngroup()
    found = table.groupby("pattern").agg(
        route_id=("route_id", "first"), trips=("trips", "sum"), headsign=("trip_headsign", "first")
    )
    pattern, share = calls.trip.map(table.pattern), calls.trip.map(table.trips / table.pattern.map(found.trips))
    weighted = pd.DataFrame(
        {
            "minutes": calls.minutes,
            "board": numbers(calls.pickup_type) != 1,
            "alight": numbers(calls.drop_off_type) != 1,
        }
    ).mul(share, axis=0)
    place = [pattern.rename("pattern"), calls.groupby("trip").cumcount().rename("place"), calls.stop_id]
    means = weighted.groupby(place).sum().reset_index()
    return found, means.assign(board=means.board > 0.499, alight=means.alight > 0.499)


def merged_calls(calls: pd.DataFrame, stop_of: pd.Series, repairs: Repairs) -> pd.DataFrame:
    """The calls at merged stops. Consecutive calls at one stop become one, and the run time is kept."""
    calls = calls.assign(stop_id=calls.stop_id.map(stop_of))
    visit = ((calls.stop_id != calls.stop_id.shift()) | (calls.place == 0)).cumsum()
    calls = calls.groupby(visit.to_numpy()).agg(
        {"pattern": "first", "stop_id": "first", "minutes": "sum", "board": "any", "alight": "any"}
    )
    sequence = calls.groupby("pattern").cumcount() + 1
    inside_first = calls.minutes.where(sequence == 1, 0.0)
    minutes = (calls.minutes - inside_first + inside_first.shift(fill_value=0.0) * (sequence == 2)).round(3)
    lasting = calls.pattern.duplicated(keep=False)
    repairs.tally("Patterns dropped because all their stops merged into one", (~lasting).sum())
    return calls.assign(sequence=sequence, minutes=minutes).astype({"board": int, "alight": int})[lasting]


def named_lines(
    feed: Feed,
    found: pd.DataFrame,
    last_stops: pd.Series,
    hours: float,
    capacities: Mapping[str, float],
    repairs: Repairs,
) -> pd.DataFrame:
    """The table of lines, indexed by pattern. `last_stops` names where each pattern that is kept ends."""
    for mode in capacities.keys() - VEHICLE_CAPACITIES.keys():
        raise unknown("mode", mode, VEHICLE_CAPACITIES)
    places = {
        mode: number(f"The capacity of a {mode}", value, positive=True)
        for mode, value in {**VEHICLE_CAPACITIES, **capacities}.items()
    }
    found = found.loc[last_stops.index]
    routes = _routes(feed, pd.Index(found.route_id.unique()), repairs)
    found = found.assign(place=routes.index.get_indexer(found.route_id)).sort_values(
        ["place", "trips"], ascending=[True, False]
    )
    route, mode = found.route_id.map(routes.label), found.route_id.map(routes["mode"])
    towards = found.headsign.str.replace("(?i)^to ", "", regex=True).mask(found.headsign == "", last_stops)
    return pd.DataFrame(
        {
            "line_id": found.route_id + ":" + (found.groupby("route_id").cumcount() + 1).astype("str"),
            "route": route,
            "name": route + " to " + towards,
            "frequency": found.trips / hours,
            "vehicle_capacity": mode.map(places),
            "mode": mode,
        }
    )


def _routes(feed: Feed, used: pd.Index, repairs: Repairs) -> pd.DataFrame:
    """Each route's mode, and a label that no other has, in the order in which people count."""
    given = feed["routes"].set_index("route_id")
    repairs.tally("Routes missing from routes.txt, taken as buses", len(used.difference(given.index)))
    routes = given.reindex(used, fill_value="")
    ids, short, long = used.to_series(), routes.route_short_name, routes.route_long_name
    label = short.mask(short == "", long).mask((short == "") & (long == ""), ids)
    agency = (
        routes.agency_id.map(feed["agency"].drop_duplicates("agency_id").set_index("agency_id").agency_name)
        .astype("str")
        .fillna(routes.agency_id)
    )
    for detail in (agency, long, ids):
        helps = (detail.groupby(label).transform("nunique") > 1) & (detail != "")
        label = label.mask(helps, label + " (" + detail + ")")
    kind = numbers(routes.route_type).fillna(3)
    mode = kind.map(_BASIC_TYPES).astype("str").fillna((kind // 100).map(_EXTENDED_TYPES).astype("str")).fillna("other")
    order = np.argsort(
        label.str.replace("[0-9]+", lambda digits: digits[0].zfill(8), regex=True).to_numpy(object), kind="stable"
    )
    return pd.DataFrame({"label": label, "mode": mode}).iloc[order]
