"""Routes as riders know them: their names, modes and colours."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from solver_core.errors import unknown
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.feed import Feed
from solver_core.files.gtfs.reading.values import numbers
from solver_core.scenario.parameters import number

VEHICLE_CAPACITIES = {"bus": 70, "tram": 200, "metro": 1000, "rail": 800, "ferry": 300, "cable": 50, "other": 50}
TOP_SPEEDS = {"bus": 160, "tram": 160, "metro": 200, "rail": 450, "ferry": 120, "cable": 100, "other": 1000}  # km/h
USUAL_TYPES = {"tram": 0, "metro": 1, "rail": 2, "bus": 3, "ferry": 4, "cable": 6}  # each mode's route_type
HIGHEST_TYPE = 1799  # of the extended route types
_BASIC_TYPES = {"tram": [0], "metro": [1, 12], "rail": [2], "bus": [3, 11], "ferry": [4], "cable": [5, 6, 7]}
_EXTENDED_HUNDREDS = {
    "rail": [1, 3],
    "bus": [2, 7, 8],
    "metro": [4, 5, 6],
    "tram": [9],
    "ferry": [10, 12],
    "cable": [13, 14],
}


def places_by_mode(given: Mapping[str, float]) -> dict[str, float]:
    """VEHICLE_CAPACITIES with the `given` changes. Raises InputError for an unknown mode or a bad number."""
    for mode in given.keys() - VEHICLE_CAPACITIES.keys():
        raise unknown("mode", mode, VEHICLE_CAPACITIES)
    return {
        mode: number(f"The capacity of a {mode}", value, positive=True)
        for mode, value in {**VEHICLE_CAPACITIES, **given}.items()
    }


def routes_of(feed: Feed, trips: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """For each route_id of `trips`, in the order in which people count: its `label`, `names`, `mode` and `color`.

    Ids of one agency with the same names share a label, and no others do. `special_type` is the route_type where the
    mode does not tell it, as for a trolleybus.
    """
    given = feed["routes"].set_index("route_id")
    home = trips.drop_duplicates("route_id").set_index("route_id").feed
    findings.warn("Routes missing from routes.txt, taken as buses", home.index.difference(given.index), "Add them.")
    routes = given.reindex(home.index, fill_value="").assign(feed=home)
    ids = home.index.to_series()
    short = routes.route_short_name
    long = routes.route_long_name
    label = short.mask(short == "", long).mask((short == "") & (long == ""), ids)
    names = (label + "\0" + long).str.normalize("NFKC").str.casefold().str.rstrip(".")

    agencies = feed["agency"].drop_duplicates(["feed", "agency_id"])
    only = agencies.drop_duplicates("feed", keep=False).set_index("feed").agency_id
    agency_id = routes.agency_id.mask(routes.agency_id == "", home.map(only).astype("str").fillna(""))
    by_id = agencies.set_index(["feed", "agency_id"]).agency_name.to_dict()
    agency = pd.Series([by_id.get(key, key[1]) for key in zip(home, agency_id, strict=True)], home.index, dtype="str")
    same_route = [home, agency_id, names]
    label, long = (texts.groupby(same_route).transform("first") for texts in (label, long))
    findings.tidy("Route ids joined to another with the same names", len(ids) - ids.groupby(same_route).ngroups)
    for detail in (agency, long, home, ids.groupby(same_route).transform("first")):
        helps = (detail.groupby(label).transform("nunique") > 1) & (detail != "")
        label = label.mask(helps, label + " (" + detail + ")")

    order = np.argsort(
        label.str.replace("[0-9]+", lambda digits: digits[0].zfill(8), regex=True).to_numpy(object), kind="stable"
    )
    mode = _modes(routes.route_type, ids.isin(given.index), label, findings)
    table = pd.DataFrame(
        {"label": label, "names": names, "route_name": long, "mode": mode, "color": routes.route_color}
    )
    route_type = numbers(routes.route_type)
    table["special_type"] = route_type.where(
        route_type.between(0, HIGHEST_TYPE) & (route_type != mode.map(USUAL_TYPES))
    )
    return table.iloc[order]


def _modes(route_type: pd.Series, listed: pd.Series, label: pd.Series, findings: Findings) -> pd.Series:
    kind = numbers(route_type)
    mode = pd.Series("other", kind.index, dtype="str").mask(kind.isna(), "bus")
    for codes, by_mode in ((kind, _BASIC_TYPES), (kind // 100, _EXTENDED_HUNDREDS)):
        for name, known in by_mode.items():
            mode = mode.mask(codes.isin(known), name)
    findings.warn(
        "Routes with no readable route_type, taken as buses", label[kind.isna() & listed], "Check their vehicle size."
    )
    findings.warn("Routes of no usual mode, taken as 'other'", label[mode == "other"], "Check their vehicle size.")
    return mode
