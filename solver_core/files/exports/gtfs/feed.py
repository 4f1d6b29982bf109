"""The files of an exported feed, as the GTFS Schedule reference (gtfs.org) lays them out."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Flags, Integers
from solver_core.errors import InputError
from solver_core.files.exports.gtfs.agency import Days, agency_table, assumed_service, days_of
from solver_core.files.exports.gtfs.ids import unique_ids
from solver_core.files.exports.gtfs.routes import assumed_modes, line_labels
from solver_core.files.exports.gtfs.shapes import with_shapes
from solver_core.files.exports.gtfs.trips import Block, window_blocks
from solver_core.files.exports.gtfs.workings import Leg
from solver_core.files.exports.places import degrees, invented_places
from solver_core.files.writing import zip_bytes
from solver_core.notices import Notice
from solver_core.scenario.network import Network
from solver_core.scenario.scenario import Scenario

TIMED = 2  # values of transfer_type
FORBIDDEN = 3
IN_SEAT = 4
_TRIP_LABELS = ["direction_id", "trip_headsign"]


class Trip(NamedTuple):
    """One leg of one block."""

    trip_id: str
    block_id: str  # empty if the block has no other leg
    block: Block
    leg: Leg


def gtfs_zip(scenario: Scenario) -> bytes:
    """The scenario's service in its window, as a zipped GTFS feed (docs/reference/exports.md).

    The feed runs on days of the same kind as `scenario.service.date`, for a year from it. Vehicles are under way as
    the window opens, and lines that share a road take turns. Through runs become blocks with in-seat transfers, and
    walks and bans become other transfers. Times are rounded to seconds. Zones, vehicle sizes and settings for single
    rides have no place in GTFS.

    Args:
        scenario: The service to write.

    Returns:
        The zip's bytes.

    Raises:
        InputError: If no line runs.
    """
    if not scenario.frequency.any():
        raise InputError("No line runs, so there is no service to write as a feed.")
    network = scenario.network
    trips = _trips(window_blocks(scenario))
    days = [_days(trip.block, scenario) for trip in trips]
    labels = line_labels(scenario).iloc[[trip.leg.line for trip in trips]]

    tables = {
        "agency": agency_table(scenario),
        "calendar": pd.DataFrame([each.row() for each in dict.fromkeys(days)]),
        "stops": _stops(network),
        "routes": labels.sort_index().drop(columns=_TRIP_LABELS).drop_duplicates("route_id"),
        "trips": labels[["route_id", *_TRIP_LABELS]].assign(
            service_id=[each.service_id for each in days],
            trip_id=[trip.trip_id for trip in trips],
            block_id=[trip.block_id for trip in trips],
        ),
        "stop_times": _stop_times(trips, network),
        "frequencies": _frequencies(trips),
        "transfers": pd.concat([_changes(scenario), _in_seat_transfers(trips, network)]),
    }
    tables = with_shapes(tables, [trip.leg for trip in trips], network)
    return zip_bytes({f"{name}.txt": _text(table) for name, table in tables.items() if len(table)})


def feed_assumptions(scenario: Scenario) -> list[Notice]:
    """What `gtfs_zip` has to make up for this scenario, in sentences."""
    return [*assumed_service(scenario), *assumed_modes(scenario), *invented_places(scenario.network)]


def _days(block: Block, scenario: Scenario) -> Days:
    days = days_of(scenario.service)
    return days.before() if block.day_before else days


def _trips(blocks: Sequence[Block]) -> list[Trip]:
    """Each block's legs in order, with their ids. A line that is a single trip gives that its own id."""
    unnamed = []
    for block, name in zip(blocks, unique_ids([block.name for block in blocks]), strict=True):
        if len(block.legs) == 1:
            unnamed.append(Trip(name, "", block, block.legs[0]))
        else:
            unnamed += [Trip(f"{name}.{number}", name, block, leg) for number, leg in enumerate(block.legs, 1)]
    ids = unique_ids([trip.trip_id for trip in unnamed])
    return [trip._replace(trip_id=trip_id) for trip, trip_id in zip(unnamed, ids, strict=True)]


def _has_calls(network: Network) -> Flags:
    return np.isin(np.arange(len(network.stop_ids)), network.call_stop)


def _stops(network: Network) -> pd.DataFrame:
    """All but the zones. One with no service stays, since a demand or a count may name it."""
    places = degrees(network)
    stops = pd.DataFrame(
        {
            "stop_id": network.stop_ids,
            "stop_name": network.stop_names,
            "stop_lat": places[:, 1],
            "stop_lon": places[:, 0],
        }
    )
    return stops[_has_calls(network) | ~network.zone]


def _stop_times(trips: Sequence[Trip], network: Network) -> pd.DataFrame:
    calls = np.concatenate([trip.leg.calls for trip in trips])
    lengths = [len(trip.leg.calls) for trip in trips]
    return pd.DataFrame(
        {
            "trip_id": np.repeat([trip.trip_id for trip in trips], lengths),
            "arrival_time": _clocks(np.concatenate([trip.block.start + trip.leg.arrivals for trip in trips])),
            "departure_time": _clocks(np.concatenate([trip.block.start + trip.leg.departures for trip in trips])),
            "stop_id": network.stop_ids[network.call_stop[calls]],
            "stop_sequence": np.concatenate([np.arange(1, length + 1) for length in lengths]),
            "pickup_type": (~network.board[calls]).astype(int),
            "drop_off_type": (~network.alight[calls]).astype(int),
        }
    )


def _frequencies(trips: Sequence[Trip]) -> pd.DataFrame:
    rows = []
    for trip in trips:
        if trip.block.repeats:
            repeats = trip.block.repeats.later(int(trip.leg.departures[0]))
            rows.append((trip.trip_id, _clock(repeats.start), _clock(repeats.end), repeats.headway, int(repeats.exact)))
    return pd.DataFrame(rows, columns=["trip_id", "start_time", "end_time", "headway_secs", "exact_times"])


def _changes(scenario: Scenario) -> pd.DataFrame:
    """The walks and bans between stops at which riders can change. A walk outranks a ban."""
    network = scenario.network
    walks = scenario.table("walks")
    seconds = (60 * walks.minutes).round().astype("Int64")
    timed = walks[["from_stop", "to_stop"]].assign(transfer_type=TIMED, min_transfer_time=seconds)
    forbidden = scenario.table("bans")[["from_stop", "to_stop"]].assign(transfer_type=FORBIDDEN)
    changes = pd.concat([timed, forbidden]).drop_duplicates(["from_stop", "to_stop"])

    passable = network.stop_ids[_has_calls(network) | ~network.ends_only]
    changes = changes[changes.from_stop.isin(passable) & changes.to_stop.isin(passable)]
    return changes.rename(columns={"from_stop": "from_stop_id", "to_stop": "to_stop_id"})


def _in_seat_transfers(trips: Sequence[Trip], network: Network) -> pd.DataFrame | None:
    """A link from each trip of a block to the next. Some programs read only these, and others only block_id."""
    rows = [
        {
            "from_stop_id": network.stop_ids[network.call_stop[before.leg.calls[-1]]],
            "to_stop_id": network.stop_ids[network.call_stop[after.leg.calls[0]]],
            "transfer_type": IN_SEAT,
            "from_trip_id": before.trip_id,
            "to_trip_id": after.trip_id,
        }
        for before, after in pairwise(trips)
        if before.block is after.block
    ]
    return pd.DataFrame(rows) if rows else None


def _clocks(seconds: Integers) -> list[str]:
    return [_clock(each) for each in seconds.tolist()]


def _clock(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _text(table: pd.DataFrame) -> bytes:
    """A file of the feed. GTFS has no escapes, so no text is guarded for a spreadsheet. It allows no line break."""
    table = table.replace(r"[\t\r\n]+", " ", regex=True)
    text: str = table.to_csv(index=False, lineterminator="\n", float_format="%.6f")
    return text.encode()
