"""What a feed calls each line: its route's id, names and type, and its direction and headsign."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.errors import listing
from solver_core.files.exports.gtfs.agency import AGENCY_ID
from solver_core.files.exports.gtfs.ids import unique_ids
from solver_core.files.gtfs.routes import USUAL_TYPES
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario

BUS = USUAL_TYPES["bus"]
LONGEST_SHORT_NAME = 12  # characters, as the GTFS reference advises
SIMILAR_SIZE = 2.0  # the ratio of places within which vehicles may be of one mode


class _Route(NamedTuple):
    """What lines must have in common to be one route of the feed."""

    wanted_id: str
    imported: bool  # that id is from the feed that the lines came from
    name: str
    route_type: int


def line_labels(scenario: Scenario) -> pd.DataFrame:
    """By line number: the columns of routes.txt, with `direction_id` and `trip_headsign`."""
    network = scenario.network
    lines = scenario.table("lines").assign(route=network.routes, direction=network.directions)
    lines["route_type"] = _route_types(scenario)

    # GTFS wants the two names to differ. Where they are the same, the name's length says which it is written as.
    long_name = _texts(lines, "route_name")
    one_name = long_name == lines.route
    too_long = lines.route.str.len() > LONGEST_SHORT_NAME
    return pd.DataFrame(
        {
            "route_id": _route_ids(lines),
            "agency_id": AGENCY_ID,
            "route_short_name": lines.route.mask(one_name & too_long, ""),
            "route_long_name": long_name.mask(one_name & ~too_long, ""),
            "route_type": lines.route_type,
            "route_color": [color.removeprefix("#") for color in network.line_colors],
            "direction_id": lines.groupby("route").direction.transform(_direction_ids),
            "trip_headsign": [_headsign(name, route) for name, route in zip(lines.name, lines.route, strict=True)],
        }
    )


def assumed_modes(scenario: Scenario) -> list[Notice]:
    """A sentence for each mode that is given to running routes which state none."""
    guessed = _stated_types(scenario.table("lines")).isna() & (scenario.frequency > 0)
    routes = pd.Series(scenario.network.routes)[guessed]
    modes = {route_type: mode for mode, route_type in USUAL_TYPES.items()}

    notes = []
    for route_type, routes_of_type in routes.groupby(_route_types(scenario)):
        mode = modes.get(route_type, f"type {route_type}")
        names = list(routes_of_type.unique())
        text = f"Routes with no mode are written as {mode}: {listing(names, 4)}."
        notes.append(Notice(text, "mode_assumed", route_type=int(route_type), routes=names))
    return notes


def _texts(lines: pd.DataFrame, column: str) -> pd.Series:
    """A column that only imported scenarios are sure to have, as text. Whatever is missing is ""."""
    return lines.reindex(columns=[column])[column].astype("str").fillna("")


def _stated_types(lines: pd.DataFrame) -> pd.Series:
    """Each line's route_type as it was imported, or else by the name of its mode, or else NaN."""
    by_mode = _texts(lines, "mode").str.strip().str.casefold().map(USUAL_TYPES)
    return lines.gtfs_route_type.fillna(by_mode.astype(float))


def _route_types(scenario: Scenario) -> pd.Series:
    """Each line's route_type: its own, or else its route's, or else a guess."""
    stated = _stated_types(scenario.table("lines"))
    of_its_route = stated.groupby(scenario.network.routes).transform("first")
    types = stated.fillna(of_its_route)
    if stated.notna().any():
        for line in types.index[types.isna()]:
            types[line] = _likely_type(scenario, line, stated)
    return types.fillna(BUS).astype(int)


def _likely_type(scenario: Scenario, line: int, stated: pd.Series) -> float:
    """A guess at a line's type, from the lines that share a stop with it and have vehicles of about its size.

    If those that have a `stated` type agree, it is theirs. Otherwise it is a bus.
    """
    network = scenario.network
    at_its_stops = np.isin(network.call_stop, network.course(line).stops)
    lines_met = network.call_line[at_its_stops]
    size_ratio = network.vehicle_capacity[lines_met] / network.vehicle_capacity[line]
    similar_lines = lines_met[(size_ratio <= SIMILAR_SIZE) & (size_ratio >= 1 / SIMILAR_SIZE)]
    types = stated[similar_lines].dropna().unique()
    return float(types[0]) if len(types) == 1 else BUS


def _route_ids(lines: pd.DataFrame) -> list[str]:
    """Each line's route_id: the one it was imported with, or that of another line of its route, or the route's name.

    Lines of two routes or two modes never share one. Where they want the same, an imported id is kept as it is, and
    the other gets a number.
    """
    own_id = lines.gtfs_route_id.mask(lines.gtfs_route_id == "")
    id_of_its_route = own_id.groupby([lines.route, lines.route_type]).transform("first")
    imported_id = own_id.fillna(id_of_its_route)
    wanted_id = imported_id.fillna(lines.route)
    route_of_line = list(map(_Route, wanted_id, imported_id.notna(), lines.route, lines.route_type))

    imported_first = sorted(dict.fromkeys(route_of_line), key=lambda route: not route.imported)
    ids = unique_ids([route.wanted_id for route in imported_first])
    id_of_route = dict(zip(imported_first, ids, strict=True))
    return [id_of_route[route] for route in route_of_line]


def _direction_ids(labels: pd.Series) -> pd.Series:
    """One route's directions as 0 and 1. Unless they are so already, the first line's is 0 and any other is 1."""
    if labels.isin(["0", "1"]).all():
        return labels
    return labels.eq(labels.iloc[0]).map({True: "0", False: "1"})


def _headsign(name: str, route: str) -> str:
    """The "Harbour" of a line named "22 to Harbour", as an import names them."""
    prefix = f"{route} to "
    return name.removeprefix(prefix) if name.startswith(prefix) else ""
