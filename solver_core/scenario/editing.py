"""Larger changes to a scenario: a new line, zones, and other ids for stops."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from solver_core.arrays import Floats, Integers
from solver_core.errors import InputError, listing
from solver_core.notices import Notice
from solver_core.scenario.geometry import walking_minutes
from solver_core.scenario.network import Network
from solver_core.scenario.parameters import number
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import STOP_ALIASES, ZONES, clean, reject
from solver_core.scenario.timing import hop_minutes

STOPS_A_ZONE = 6  # the most that one zone is joined to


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
    """Add a route through some stops, which may be new too. `AddRoute` does this as a change in a project.

    Args:
        scenario: The network as it stands.
        name: The route's name and the line's id.
        stops: Their ids, in order.
        frequency: Vehicles an hour.
        vehicle_capacity: Places a vehicle.
        minutes: The time of each hop. By default, as `hop_times` estimates them.
        both_ways: Whether to add the way back too, as the line "<name> back".

    Returns:
        A copy of the scenario with the route.

    Raises:
        InputError: For a name in use, under two stops, or times that are missing or bad.
    """
    name = name.strip()
    line_ids = [name, f"{name} back"] if both_ways else [name]
    check_new_name(scenario, name, line_ids)

    stops = [scenario.network.own_id(stop) for stop in stops]
    hops = checked_minutes(minutes, len(stops)) or hop_minutes(scenario, stops)
    calls = [_calls(name, stops, hops)]
    if both_ways:
        calls.append(_calls(line_ids[1], stops[::-1], hops[::-1]))

    lines = pd.DataFrame(
        {
            "line_id": line_ids,
            "route": name,
            "direction": ["0", "1"] if both_ways else [""],  # the stops cannot tell the two ways round a lollipop
            "frequency": number("The frequency", frequency),
            "vehicle_capacity": number("The vehicle capacity", vehicle_capacity, positive=True),
        }
    )
    all_lines = joined(scenario.table("lines"), lines)
    all_calls = joined(scenario.table("line_stops"), *calls)
    return scenario.with_tables(lines=all_lines, line_stops=all_calls)


def _calls(line_id: str, stops: Sequence[str], hops: Sequence[float]) -> pd.DataFrame:
    """A line's rows of line_stops."""
    sequence = range(1, len(stops) + 1)
    return pd.DataFrame({"line_id": line_id, "sequence": sequence, "stop_id": stops, "minutes": [0, *hops]})


def check_new_name(scenario: Scenario, route: str, lines: Iterable[str]) -> None:
    """Raise InputError unless a new route and its lines can have these names."""
    network = scenario.network
    route_taken = route in network.route_lines
    line_taken = any(line in network.line_numbers for line in lines)
    if not route or route_taken or line_taken:
        raise InputError(f"The new line needs a name that is not in use, and '{route}' will not do.")


def checked_minutes(minutes: Sequence[float | str] | None, stops: int) -> tuple[float, ...] | None:
    """The times between so many stops, if they are given. Raises InputError for too few stops, or wrong times."""
    if stops < 2:
        raise InputError("The new line needs two stops or more.")
    if minutes is None:
        return None
    if len(minutes) != stops - 1:
        raise InputError(f"{stops} stops need {stops - 1} times between them, not {len(minutes)}.")
    return tuple(number("The minutes between stops", value) for value in minutes)


def add_aliases(scenario: Scenario, table: pd.DataFrame) -> Scenario:
    """Let the demand name stops by each `alias` in the table. Those of unknown stops are noted and left out."""
    network = scenario.network
    given = clean(STOP_ALIASES, table).drop_duplicates(["alias", "stop_id"])
    given["stop_id"] = [network.own_id(stop) for stop in given.stop_id]
    reject(given, given.duplicated("alias"), lambda row: f"'{row.alias}' stands for two stops. Keep one row for it.")

    known = given.stop_id.isin(network.stop_ids)
    notes = list(scenario.notes)
    if not known.all():
        source = given.attrs["source"]
        strangers = given.stop_id[~known].tolist()
        text = f"{source} names stops that are not in the network: {listing(strangers)}."
        notes.append(Notice(text, "aliases_of_unknown_stops", source=source, stops=strangers))

    aliases = joined(scenario.table("stop_aliases"), given.loc[known, ["alias", "stop_id"]])
    aliases = aliases.drop_duplicates("alias", keep="last")  # a new meaning replaces an old one
    return replace(scenario.with_tables(stop_aliases=aliases), notes=tuple(notes))


def connect_zones(scenario: Scenario, zones: pd.DataFrame, metres: float = 800) -> Scenario:
    """Add zones at which trips start and end, each joined to the network by walks in both directions.

    A zone is joined to its six nearest served stops within `metres`, and always to the nearest. One that is there
    already is replaced. If a zone has a stop's id, it becomes "zone <id>", and in the demand the id means the zone.

    Args:
        scenario: The network as it stands.
        zones: A row for each, with its `zone_id`, coordinates of the network's kind, and optionally a `name`.
        metres: How far a stop may be from a zone, in a straight line.

    Returns:
        The scenario with the zones. Its `notes` name any that are far from every stop, or have a stop's id.

    Raises:
        InputError: If a zone or the network has no coordinates, or a zone is repeated.
    """
    network = scenario.network
    axes = ["lon", "lat"] if network.geographic else ["x", "y"]
    zones = _checked_zones(zones, axes)
    has_a_stops_id = zones.zone_id.isin([*network.stop_ids[~network.zone], *network.aliases])
    ids = zones.zone_id.mask(has_a_stops_id, "zone " + zones.zone_id)

    distance, nearest = _nearest_served_stops(network, zones[axes].to_numpy())
    within_reach = distance <= number("The zones' walking distance", metres)
    is_far = ~within_reach[:, 0]
    within_reach[:, 0] = True
    zone, rank = np.nonzero(within_reach)
    walks_out = pd.DataFrame(
        {
            "from_stop": ids.to_numpy()[zone],
            "to_stop": network.stop_ids[nearest[zone, rank]],
            "minutes": walking_minutes(distance[zone, rank]),
        }
    )
    connected = _with_zones(scenario, zones[["name", *axes]].assign(stop_id=ids, zone=1), walks_out)

    notes = list(scenario.notes)
    if is_far.any():
        far = zones.zone_id[is_far].tolist()
        text = f"Zones with no stop within {metres:g} m were joined to the nearest: {listing(far)}."
        notes.append(Notice(text, "far_zones", zones=far, metres=float(metres)))
    if has_a_stops_id.any():
        aliases = pd.DataFrame({"alias": zones.zone_id, "stop_id": ids})[has_a_stops_id]
        connected = add_aliases(connected, aliases)
        shared = aliases.alias.tolist()
        text = f"These ids belong to both a zone and a stop, and in the demand they mean the zone: {listing(shared)}."
        notes.append(Notice(text, "zones_with_stop_ids", zones=shared))
    return replace(connected, notes=tuple(notes))


def _checked_zones(given: pd.DataFrame, axes: list[str]) -> pd.DataFrame:
    """The cleaned table of zones. Raises InputError for one that lacks these coordinates, or is repeated."""
    zones = clean(ZONES, given)
    unplaced = zones[axes].isna().any(axis=1)
    reject(zones, unplaced, lambda _: f"give {' and '.join(axes)}, as the network's stops do.")
    off_the_globe = (zones.lon.abs() > 180) | (zones.lat.abs() > 90)
    reject(zones, off_the_globe, lambda _: "this is not on the globe. Swap lon and lat.")
    reject(zones, zones.zone_id.duplicated(), lambda row: f"zone '{row.zone_id}' is repeated. Keep one row for it.")
    return zones


def _nearest_served_stops(network: Network, coordinates: Floats) -> tuple[Floats, Integers]:
    """For each point, the metres to its nearest stops at which a line calls, and their numbers, the nearest first."""
    located = np.flatnonzero(~np.isnan(network.coordinates[:, 0]))
    served = np.intersect1d(network.call_stop, located)
    if not len(served) or not len(coordinates):
        raise InputError("Zones can be connected only if there are some, and the network's stops have coordinates.")

    ranks = list(range(1, min(STOPS_A_ZONE, len(served)) + 1))
    metres, nearest = KDTree(network.points[served]).query(network.in_metres(coordinates), k=ranks)
    return metres, served[nearest]


def _with_zones(scenario: Scenario, zones: pd.DataFrame, walks_out: pd.DataFrame) -> Scenario:
    """The scenario with these rows of stops, and these walks each way, in place of any that the same zones had."""
    stops = scenario.table("stops")
    other_stops = stops[~stops.stop_id.isin(zones.stop_id)]
    walks = scenario.table("walks")
    other_walks = walks[~walks.from_stop.isin(zones.stop_id) & ~walks.to_stop.isin(zones.stop_id)]

    walks_back = walks_out.assign(from_stop=walks_out.to_stop, to_stop=walks_out.from_stop)
    return scenario.with_tables(stops=joined(other_stops, zones), walks=joined(other_walks, walks_out, walks_back))


def joined(table: pd.DataFrame, *more: pd.DataFrame) -> pd.DataFrame:
    """A table with more rows added. Where they lack one of its columns of text, they get "" and not NaN."""
    whole = pd.concat([table, *more], ignore_index=True)
    for name, kind in table.dtypes.items():
        if not pd.api.types.is_numeric_dtype(kind) and whole[name].hasnans:
            whole[name] = whole[name].fillna("")
    whole.attrs = {}
    return whole
