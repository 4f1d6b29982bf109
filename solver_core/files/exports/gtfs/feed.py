"""The files of an exported feed, as the GTFS Schedule reference (gtfs.org) lays them out.

`trips` turns the scenario's frequencies into *blocks*. A block is what one vehicle does, or the pattern for many that
repeat it. Each of its *legs*, which is a line or a piece of one, becomes a trip of the feed. This file writes the
tables from those.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import Flags, Integers
from solver_core.errors import InputError
from solver_core.files.exports.gtfs.agency import Days, agency_table, assumed_service, days_of, days_of_week
from solver_core.files.exports.gtfs.ids import unique_ids
from solver_core.files.exports.gtfs.routes import assumed_modes, line_labels
from solver_core.files.exports.gtfs.shapes import with_shapes
from solver_core.files.exports.gtfs.trips import Block, period_blocks, window_blocks
from solver_core.files.exports.gtfs.workings import Leg
from solver_core.files.exports.places import degrees, invented_places
from solver_core.files.writing import zip_bytes
from solver_core.notices import Notice
from solver_core.scenario.network import Network
from solver_core.scenario.projects.week import Week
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


def gtfs_zip(scenario: Scenario | Week) -> bytes:
    """The scenario's service in its window, or a week's in all its periods, as a zipped GTFS feed.

    The feed runs on days of the same kind as `scenario.service.date`, for a year from it. Vehicles are under way as
    the window opens, and lines that share a road take turns. Through runs become blocks with in-seat transfers, and
    walks and bans become other transfers. Times are rounded to seconds. Zones, vehicle sizes and settings for single
    rides have no place in GTFS.

    Args:
        scenario: The service to write. `Project.service_of` gives an alternative's whole week.

    Returns:
        The zip's bytes.

    Raises:
        InputError: If no line runs.
    """
    dated = _dated_blocks(scenario)
    if not dated:
        raise InputError("No line runs, so there is no service to write as a feed.")
    scenario = _any_period(scenario)
    network = scenario.network
    trips = _trips([block for block, _ in dated])
    days = [days for block, days in dated for _ in block.legs]
    line_of_trip = [trip.leg.line for trip in trips]
    labels = line_labels(scenario).iloc[line_of_trip]  # a row for each trip, indexed by its line's number

    tables = {
        "agency": agency_table(scenario),
        "calendar": _calendar(days),
        "stops": _stops(network),
        "routes": _routes(labels),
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
    files = {f"{name}.txt": _text(table) for name, table in tables.items() if len(table)}
    return zip_bytes(files)


def feed_assumptions(scenario: Scenario | Week) -> list[Notice]:
    """What `gtfs_zip` has to make up for this scenario or week, in sentences."""
    scenario = _any_period(scenario)
    return [*assumed_service(scenario), *assumed_modes(scenario), *invented_places(scenario.network)]


def _any_period(service: Scenario | Week) -> Scenario:
    """A scenario to take the stops, lines and agency from. Of a week it is the first, with every line running."""
    if isinstance(service, Scenario):
        return service
    return service.baselines[service.names[0]].with_frequencies(service.mean_frequencies)


def _dated_blocks(service: Scenario | Week) -> list[tuple[Block, Days]]:
    """Every block, with the days on which it runs. One that sets out before midnight runs on the eve of each."""
    if isinstance(service, Scenario):
        days = days_of(service.service)
        blocks = window_blocks(service) if service.frequency.any() else []
        return [(block, days.before() if block.day_before else days) for block in blocks]

    dated = []
    for period in service.periods:
        days = days_of_week(period.day, service.baselines[service.names[0]].service)
        dated += [(block, days) for block in period_blocks(service.baselines[period.name], period)]
    return dated


def _trips(blocks: Sequence[Block]) -> list[Trip]:
    """Each block's legs in order, as trips. A block "A" gives the trip "A" if it has one leg, or else "A.1", "A.2"…"""
    block_ids = unique_ids([block.name for block in blocks])
    trips = []
    for block, block_id in zip(blocks, block_ids, strict=True):
        if len(block.legs) == 1:
            trips.append(Trip(block_id, "", block, block.legs[0]))
        else:
            for number, leg in enumerate(block.legs, 1):
                trips.append(Trip(f"{block_id}.{number}", block_id, block, leg))

    trip_ids = unique_ids([trip.trip_id for trip in trips])  # another block may itself be called "A.1"
    return [trip._replace(trip_id=trip_id) for trip, trip_id in zip(trips, trip_ids, strict=True)]


def _calendar(days_of_trips: Sequence[Days]) -> pd.DataFrame:
    """calendar.txt: a row for each different set of days."""
    return pd.DataFrame([days.row() for days in dict.fromkeys(days_of_trips)])


def _routes(labels: pd.DataFrame) -> pd.DataFrame:
    """routes.txt, from the trips' `line_labels`. Each route is described by the first of its lines that runs."""
    in_order_of_lines = labels.sort_index()
    return in_order_of_lines.drop(columns=_TRIP_LABELS).drop_duplicates("route_id")


def _has_calls(network: Network) -> Flags:
    """For each stop, whether any line calls at it."""
    return np.isin(np.arange(len(network.stop_ids)), network.call_stop)


def _stops(network: Network) -> pd.DataFrame:
    """stops.txt, without the zones at which no line calls. Any other stop stays, as a demand or a count may name it."""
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
    """stop_times.txt: a row for each call of each trip."""
    calls = np.concatenate([trip.leg.calls for trip in trips])
    arrivals = np.concatenate([trip.block.start + trip.leg.arrivals for trip in trips])
    departures = np.concatenate([trip.block.start + trip.leg.departures for trip in trips])
    lengths = [len(trip.leg.calls) for trip in trips]
    return pd.DataFrame(
        {
            "trip_id": np.repeat([trip.trip_id for trip in trips], lengths),
            "arrival_time": _clocks(arrivals),
            "departure_time": _clocks(departures),
            "stop_id": network.stop_ids[network.call_stop[calls]],
            "stop_sequence": np.concatenate([np.arange(1, length + 1) for length in lengths]),
            "pickup_type": (~network.board[calls]).astype(int),  # 1 is "none"
            "drop_off_type": (~network.alight[calls]).astype(int),
        }
    )


def _frequencies(trips: Sequence[Trip]) -> pd.DataFrame:
    """frequencies.txt: a row for each trip that repeats. A later leg repeats as long after its block as it sets out."""
    rows = []
    for trip in trips:
        if trip.block.repeats:
            repeats = trip.block.repeats.later(int(trip.leg.departures[0]))
            rows.append((trip.trip_id, _clock(repeats.start), _clock(repeats.end), repeats.headway, int(repeats.exact)))
    return pd.DataFrame(rows, columns=["trip_id", "start_time", "end_time", "headway_secs", "exact_times"])


def _changes(scenario: Scenario) -> pd.DataFrame:
    """Rows of transfers.txt for the walks and the bans. Of a walk and a ban between the same stops, the walk is kept.

    Those at a place with no service where journeys may only start or end, such as a zone, are left out: a reader of
    the feed would let riders walk through it.
    """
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
    """HH:MM:SS, with hours past 24 for the small hours of the same day of service."""
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _text(table: pd.DataFrame) -> bytes:
    """A file of the feed. GTFS has no escapes, so no text is guarded for a spreadsheet. It allows no line break."""
    table = table.replace(r"[\t\r\n]+", " ", regex=True)
    text: str = table.to_csv(index=False, lineterminator="\n", float_format="%.6f")
    return text.encode()
