"""What a feed calls each line: its route's id, names and type, and its direction and headsign."""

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


def line_labels(scenario: Scenario) -> pd.DataFrame:
    """By line number: the columns of routes.txt, with `direction_id` and `trip_headsign`."""
    network = scenario.network
    lines = scenario.table("lines").assign(route=network.routes, direction=network.directions)
    lines["route_type"] = _route_types(scenario)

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
    """A column that only imported scenarios are sure to have."""
    return lines.reindex(columns=[column])[column].astype("str").fillna("")


def _stated_types(lines: pd.DataFrame) -> pd.Series:
    by_mode = _texts(lines, "mode").str.strip().str.casefold().map(USUAL_TYPES)
    return lines.gtfs_route_type.fillna(by_mode.astype(float))


def _route_types(scenario: Scenario) -> pd.Series:
    """Each line's route_type: its own, or else its route's, or else a guess."""
    stated = _stated_types(scenario.table("lines"))
    types = stated.fillna(stated.groupby(scenario.network.routes).transform("first"))
    if stated.notna().any():
        for line in types.index[types.isna()]:
            types[line] = _likely_type(scenario, line, stated)
    return types.fillna(BUS).astype(int)


def _likely_type(scenario: Scenario, line: int, stated: pd.Series) -> float:
    """A bus, unless vehicles of about this size serve the line's stops and all of those are of one other type."""
    network = scenario.network
    meeting = network.call_line[np.isin(network.call_stop, network.course(line).stops)]
    size = network.vehicle_capacity[meeting] / network.vehicle_capacity[line]
    similar = meeting[(size <= SIMILAR_SIZE) & (size >= 1 / SIMILAR_SIZE)]
    types = stated[similar].dropna().unique()
    return float(types[0]) if len(types) == 1 else BUS


def _route_ids(lines: pd.DataFrame) -> list[str]:
    """The imported feed's route_id, or else the route's name. Lines of two routes or two modes never share one."""
    given = lines.gtfs_route_id.mask(lines.gtfs_route_id == "")
    given = given.fillna(given.groupby([lines.route, lines.route_type]).transform("first"))
    keys = list(zip(given.isna(), given.fillna(lines.route), lines.route, lines.route_type, strict=True))

    imported_first = sorted(dict.fromkeys(keys), key=lambda key: key[0])
    ids = dict(zip(imported_first, unique_ids([key[1] for key in imported_first]), strict=True))
    return [ids[key] for key in keys]


def _direction_ids(labels: pd.Series) -> pd.Series:
    """GTFS knows only 0 and 1."""
    if labels.isin(["0", "1"]).all():
        return labels
    return labels.eq(labels.iloc[0]).map({True: "0", False: "1"})


def _headsign(name: str, route: str) -> str:
    """The "Harbour" of a line named "22 to Harbour", as an import names them."""
    prefix = f"{route} to "
    return name.removeprefix(prefix) if name.startswith(prefix) else ""
