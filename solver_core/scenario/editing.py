"""Larger changes to a scenario: a new line, zones, and other ids for stops."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from solver_core.errors import InputError, listing
from solver_core.scenario.geometry import walking_minutes
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import STOP_ALIASES, ZONES, clean, reject
from solver_core.scenario.timing import hop_times

STOPS_A_ZONE = 6


def add_line(
    scenario: Scenario,
    name: str,
    stops: Sequence[str],
    frequency: float,
    vehicle_capacity: float,
    *,
    minutes: Sequence[float | str] | None = None,
    both_ways: bool = False,
) -> Scenario:
    """A new route through `stops`, which may be new too. Without `minutes` for each hop, it takes `hop_times`.

    Args:
        scenario: The network as it stands.
        name: The route's name and the line's id.
        stops: Their ids, in order.
        frequency: Vehicles an hour.
        vehicle_capacity: Places a vehicle.
        minutes: The time of each hop.
        both_ways: Whether to add the way back too.

    Raises:
        InputError: For a name in use, under two stops, or times that are missing or bad.
    """
    network = scenario.network
    name = name.strip()
    ways = {name: 1, f"{name} back": -1} if both_ways else {name: 1}
    check_new_name(scenario, name, ways)
    stops = [network.own_id(stop) for stop in stops]
    hops = checked_minutes(minutes, len(stops)) or [hop.minutes for hop in hop_times(scenario, stops)]
    service = {
        "frequency": number("The frequency", frequency),
        "vehicle_capacity": number("The vehicle capacity", vehicle_capacity, positive=True),
    }
    directions = ["0", "1"] if both_ways else [""]  # the two ways round a lollipop cannot be told from their stops
    lines = pd.DataFrame({"line_id": list(ways), "route": name, "direction": directions, **service})
    calls = [
        pd.DataFrame(
            {
                "line_id": line,
                "sequence": range(1, len(stops) + 1),
                "stop_id": stops[::way],
                "minutes": [0, *hops[::way]],
            }
        )
        for line, way in ways.items()
    ]
    return scenario.with_tables(
        lines=joined(scenario.table("lines"), lines), line_stops=joined(scenario.table("line_stops"), *calls)
    )


def check_new_name(scenario: Scenario, route: str, lines: Iterable[str]) -> None:
    """Raise InputError unless a new route and its lines can have these names."""
    network = scenario.network
    if not route or route in network.route_lines or network.line_numbers.keys() & set(lines):
        raise InputError(f"The new line needs a name that is not in use, and '{route}' will not do.")


def checked_minutes(minutes: Sequence[float | str] | None, stops: int) -> tuple[float, ...] | None:
    """The times between so many stops, if they are given. Raises InputError for too few stops, or wrong times."""
    if stops < 2:
        raise InputError("The new line needs two stops or more.")
    if minutes is not None and len(minutes) != stops - 1:
        raise InputError(f"{stops} stops need {stops - 1} times between them, not {len(minutes)}.")
    return None if minutes is None else tuple(number("The minutes between stops", value) for value in minutes)


def add_aliases(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """Let the demand name stops by each `alias` in the table. Those of unknown stops are noted and left out."""
    network = scenario.network
    given = clean(STOP_ALIASES, table).drop_duplicates(["alias", "stop_id"])
    given["stop_id"] = [network.own_id(stop) for stop in given.stop_id]
    reject(given, given.duplicated("alias"), lambda row: f"'{row.alias}' stands for two stops. Keep one row for it.")
    known = given.stop_id.isin(network.stop_ids)
    notes = (
        []
        if known.all()
        else [f"{given.attrs['source']} names stops that are not in the network: {listing(given.stop_id[~known])}."]
    )
    merged = joined(scenario.table("stop_aliases"), given.loc[known, ["alias", "stop_id"]]).drop_duplicates(
        "alias", keep="last"
    )
    return replace(scenario.with_tables(stop_aliases=merged), notes=(*scenario.notes, *notes))


def connect_zones(scenario: Scenario, zones: pd.DataFrame, metres: float = 800) -> Scenario:
    """Add zones, each joined by walks to its six nearest served stops within `metres`, and always to the nearest.

    `zones` has `zone_id` and coordinates of the network's kind. In the demand, a zone's id outranks a stop's.

    Raises:
        InputError: If a zone or the network has no coordinates, or a zone is repeated.
    """
    network = scenario.network
    zones = clean(ZONES, zones)
    notes = []
    axes = ["lon", "lat"] if network.geographic else ["x", "y"]
    reject(zones, zones[axes].isna().any(axis=1), lambda _: f"give {' and '.join(axes)}, as the network's stops do.")
    reject(
        zones, (zones.lon.abs() > 180) | (zones.lat.abs() > 90), lambda _: "this is not on the globe. Swap lon and lat."
    )
    reject(zones, zones.zone_id.duplicated(), lambda row: f"zone '{row.zone_id}' is repeated. Keep one row for it.")
    served = np.intersect1d(network.call_stop, np.flatnonzero(~np.isnan(network.coordinates[:, 0])))
    if not len(served) or zones.empty:
        raise InputError("Zones can be connected only if there are some, and the network's stops have coordinates.")
    tree = KDTree(network.points[served])
    distance, nearest = tree.query(network.in_metres(zones[axes].to_numpy()), k=list(range(1, STOPS_A_ZONE + 1)))
    zone, rank = np.nonzero(
        (distance <= number("The zones' walking distance", metres)) | (np.arange(STOPS_A_ZONE) == 0)
    )
    clash = zones.zone_id.isin([*network.stop_ids[~network.zone], *network.aliases])
    ids = zones.zone_id.mask(clash, "zone " + zones.zone_id)
    out = pd.DataFrame(
        {
            "from_stop": ids.to_numpy()[zone],
            "to_stop": network.stop_ids[served[nearest[zone, rank]]],
            "minutes": walking_minutes(distance[zone, rank]),
        }
    )
    stops = scenario.table("stops")
    walks = scenario.table("walks")
    connected = scenario.with_tables(
        stops=joined(stops[~stops.stop_id.isin(ids)], zones[["name", *axes]].assign(stop_id=ids, zone=1)),
        walks=joined(
            walks[~walks.from_stop.isin(ids) & ~walks.to_stop.isin(ids)],
            out,
            out.assign(from_stop=out.to_stop, to_stop=out.from_stop),
        ),
    )
    if (far := distance[:, 0] > metres).any():
        notes.append(
            f"Zones with no stop within {metres:g} m were joined to the nearest: {listing(zones.zone_id[far])}."
        )
    if clash.any():
        connected = add_aliases(connected, pd.DataFrame({"alias": zones.zone_id, "stop_id": ids})[clash])
        notes.append(
            "These ids belong to both a zone and a stop, and in the demand they mean the zone: "
            f"{listing(zones.zone_id[clash])}."
        )
    return replace(connected, notes=(*scenario.notes, *notes))


def joined(table: pd.DataFrame, *more: pd.DataFrame) -> pd.DataFrame:
    """Rows added to a table, with empty text in its columns that they lack."""
    texts = {name: "" for name in table if not pd.api.types.is_numeric_dtype(table[name])}
    whole = pd.concat([table, *more], ignore_index=True).fillna(texts)
    whole.attrs = {}
    return whole
