"""Routes as riders know them: their names, modes and colours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver_core.arrays import Integers
from solver_core.errors import unknown
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import numbers
from solver_core.scenario.parameters import number

VEHICLE_CAPACITIES = {"bus": 70, "tram": 200, "metro": 1000, "rail": 800, "ferry": 300, "cable": 50, "other": 50}
"""The places in one vehicle of each mode, which an import takes unless it is given others."""

TOP_SPEEDS = {"bus": 160, "tram": 160, "metro": 200, "rail": 450, "ferry": 120, "cable": 100, "other": 1000}  # km/h
USUAL_TYPES = {"tram": 0, "metro": 1, "rail": 2, "bus": 3, "ferry": 4, "cable": 6}  # each mode's route_type
HIGHEST_TYPE = 1799  # of the extended route types
_BASIC_TYPES = {"tram": [0], "metro": [1, 12], "rail": [2], "bus": [3, 11], "ferry": [4], "cable": [5, 6, 7]}
_EXTENDED_HUNDREDS = {  # an extended route_type tells its mode by its hundreds: 700 to 799 are buses
    "rail": [1, 3],
    "bus": [2, 7, 8],
    "metro": [4, 5, 6],
    "tram": [9],
    "ferry": [10, 12],
    "cable": [13, 14],
}


def places_by_mode(given: Mapping[str, float]) -> dict[str, float]:
    """VEHICLE_CAPACITIES with the `given` changes. Raises InputError for an unknown mode or a bad number."""
    for mode in given:
        if mode not in VEHICLE_CAPACITIES:
            raise unknown("mode", mode, VEHICLE_CAPACITIES)
    places = {**VEHICLE_CAPACITIES, **given}
    return {mode: number(f"The capacity of a {mode}", value, positive=True) for mode, value in places.items()}


def routes_of(feed: Feed, trips: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Describe the routes that `trips` are of.

    Returns:
        A row for each route_id, in the order in which people count (2 before 10), with these columns.

        - `label`: what riders call it. Ids of one agency with the same names share a label, and no others do.
        - `names`: its short and long name in one text, without differences of case, for comparing.
        - `route_name`: its long name.
        - `mode` and `color`.
        - `special_type`: its route_type where the mode does not tell that, as for a trolleybus, and else NaN.
    """
    listed = feed["routes"].set_index("route_id")
    feed_of_route = trips.drop_duplicates("route_id").set_index("route_id").feed
    findings.warn(
        "routes_not_listed",
        "Routes missing from routes.txt, taken as buses",
        feed_of_route.index.difference(listed.index),
        "Add them.",
    )
    routes = listed.reindex(feed_of_route.index, fill_value="").assign(feed=feed_of_route)

    table = _names(feed, routes, findings)
    route_type = numbers(routes.route_type)
    table["mode"] = _modes(route_type)
    table["color"] = routes.route_color
    is_special = route_type.between(0, HIGHEST_TYPE) & (route_type != table["mode"].map(USUAL_TYPES))
    table["special_type"] = route_type.where(is_special)

    findings.warn(
        "no_route_type",
        "Routes with no readable route_type, taken as buses",
        table.label[route_type.isna() & routes.index.isin(listed.index)],
        "Check their vehicle size.",
    )
    findings.warn(
        "unusual_mode",
        "Routes of no usual mode, taken as 'other'",
        table.label[table["mode"] == "other"],
        "Check their vehicle size.",
    )
    return table.iloc[_natural_order(table.label)]


def _names(feed: Feed, routes: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The columns `label`, `names` and `route_name` of `routes_of`, from rows of routes.txt."""
    ids = routes.index.to_series()
    short_name = routes.route_short_name
    long_name = routes.route_long_name
    label = short_name.mask(short_name == "", long_name)
    label = label.mask(label == "", ids)
    names = (label + "\0" + long_name).str.normalize("NFKC").str.casefold().str.rstrip(".")

    # Some feeds give each variant of a route its own id. Those all take the spelling of the first.
    agency_id, agency_name = _agencies(feed, routes)
    same_route = [routes.feed, agency_id, names]
    label = label.groupby(same_route).transform("first")
    long_name = long_name.groupby(same_route).transform("first")
    first_id = ids.groupby(same_route).transform("first")
    findings.tidy("route_ids_joined", "Route ids joined to another with the same names", (ids != first_id).sum())

    # Different routes with one label get, in brackets, whichever details tell them apart: "1 (Metro)".
    for detail in (agency_name, long_name, routes.feed, first_id):
        differs_within_label = detail.groupby(label).transform("nunique") > 1
        label = label.mask(differs_within_label & (detail != ""), label + " (" + detail + ")")
    return pd.DataFrame({"label": label, "names": names, "route_name": long_name})


def _agencies(feed: Feed, routes: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Each route's agency, as its id and as its name. A route that names none is of its feed's only agency."""
    agencies = feed["agency"].drop_duplicates(["feed", "agency_id"])
    only_agency_of_feed = agencies.drop_duplicates("feed", keep=False).set_index("feed").agency_id
    implied_id = routes.feed.map(only_agency_of_feed).astype("str").fillna("")
    agency_ids = routes.agency_id.mask(routes.agency_id == "", implied_id)

    name_of = agencies.set_index(["feed", "agency_id"]).agency_name.to_dict()
    names = [name_of.get((home, agency), agency) for home, agency in zip(routes.feed, agency_ids, strict=True)]
    return agency_ids, pd.Series(names, routes.index, dtype="str")


def _modes(route_types: pd.Series) -> pd.Series:
    """The mode of each route_type: "bus" where it is NaN, and "other" where it is none that is known."""
    return pd.Series([_mode(route_type) for route_type in route_types], route_types.index, dtype="str")


def _mode(route_type: float) -> str:
    if np.isnan(route_type):
        return "bus"
    for mode in _BASIC_TYPES:
        if route_type in _BASIC_TYPES[mode] or route_type // 100 in _EXTENDED_HUNDREDS[mode]:
            return mode
    return "other"


def _natural_order(labels: pd.Series) -> Integers:
    """The positions that sort some labels with their numbers by value, so that "2" comes before "10"."""
    padded = labels.str.replace("[0-9]+", lambda digits: digits[0].zfill(8), regex=True)
    return np.argsort(padded.to_numpy(object), kind="stable")
