"""One feed's tables, as text."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.archive import Archive
from solver_core.files.gtfs.findings import Findings
from solver_core.files.gtfs.reading.shapes import shape_points
from solver_core.files.gtfs.reading.shifts import realigned
from solver_core.files.tables.grid import read_grid
from solver_core.files.tables.table import read_texts
from solver_core.scenario.schema import Column, Schema

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class _Columns(NamedTuple):
    """The columns that the import uses of one file, with spaces between their names."""

    key: str = ""  # required, and together they tell one row from another
    required: str = ""
    optional: str = ""


_TABLES = {
    "agency": _Columns(optional="agency_id agency_name agency_url agency_timezone"),
    "feed_info": _Columns(optional="feed_start_date feed_end_date"),
    "stops": _Columns(key="stop_id", optional="stop_code stop_name stop_lat stop_lon location_type parent_station"),
    "routes": _Columns(key="route_id", optional="agency_id route_short_name route_long_name route_type route_color"),
    "trips": _Columns(
        key="trip_id", required="route_id service_id", optional="trip_headsign direction_id block_id shape_id"
    ),
    "stop_times": _Columns(
        key="trip_id stop_sequence",
        required="stop_id",
        optional="arrival_time departure_time pickup_type drop_off_type continuous_pickup shape_dist_traveled "
        "start_pickup_drop_off_window location_id location_group_id",
    ),
    "calendar": _Columns(required=f"service_id start_date end_date {' '.join(WEEKDAYS)}"),
    "calendar_dates": _Columns(key="service_id date", required="exception_type"),
    "frequencies": _Columns(required="trip_id start_time end_time headway_secs", optional="exact_times"),
    "transfers": _Columns(
        optional="from_stop_id to_stop_id transfer_type min_transfer_time "
        "from_route_id to_route_id from_trip_id to_trip_id"
    ),
    "pathways": _Columns(optional="from_stop_id to_stop_id is_bidirectional traversal_time length"),
}
_REQUIRED = ("stops", "routes", "trips", "stop_times")
_BLANK_BYTES = b"\xef\xbb\xbf \r\n"  # a byte-order mark, spaces and line ends


@dataclass(frozen=True, eq=False)
class Feed:
    """The tables of a feed, or of several joined, each by its file's name without .txt: `feed["stops"]`.

    Every table that the import uses is there, with every column that it uses, and is empty where the feed has nothing.
    A further column, `feed`, names the feed that each row came from.
    """

    tables: dict[str, pd.DataFrame]
    findings: Findings  # from reading it

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]


def read_one(archive: Archive, name: str, encoding: str | None) -> Feed:
    """The feed in `archive`, called `name`. Raises InputError if it lacks a table or a column that a feed needs."""
    findings = Findings()
    tables = {table: _table(archive, table, findings, encoding).assign(feed=name) for table in _TABLES}
    tables["shapes"] = shape_points(archive.get("shapes.txt", b""), findings, encoding).assign(feed=name)
    if tables["calendar"].empty and tables["calendar_dates"].empty:
        raise InputError(
            "The feed has neither calendar.txt nor calendar_dates.txt, so nothing says when it runs. Add one."
        )
    _count_unused_files(archive, tables, findings)
    return Feed(tables, findings)


def _table(archive: Archive, name: str, findings: Findings, encoding: str | None) -> pd.DataFrame:
    """One file's rows, indexed by their numbers in it."""
    file = f"{name}.txt"
    key = _TABLES[name].key.split()
    required = [*key, *_TABLES[name].required.split()]
    columns = [*required, *_TABLES[name].optional.split()]

    data = archive.get(file, b"")
    if data.strip(_BLANK_BYTES):
        schema = Schema(name, tuple(Column(column, "text", column in required) for column in columns))
        grid = read_grid(data, file, findings.warnings, encoding)
        grid = realigned(grid, schema, findings)
        table = read_texts(grid, schema, ragged=True)
        absent = {column: "" for column in columns if column not in table}
        table = table.assign(**absent)[columns]
    else:
        table = pd.DataFrame(columns=columns, dtype="str")
    if table.empty and name in _REQUIRED:
        raise InputError(f"The feed has no {file}, or it has no rows. A feed needs it.")

    table = _one_row_a_key(table, key, file, findings)
    table.attrs["source"] = file
    return table


def _one_row_a_key(table: pd.DataFrame, key: list[str], file: str, findings: Findings) -> pd.DataFrame:
    """The table without rows that copy an earlier one, that have an earlier one's `key`, or whose key is empty."""
    is_copy = table.duplicated()
    findings.tidy("repeated_rows", f"Repeated rows skipped in {file}", is_copy.sum(), file=file)
    if not key:
        return table[~is_copy]

    has_taken_key = table.duplicated(key) & ~is_copy
    has_empty_key = (table[key] == "").any(axis=1) & ~is_copy & ~has_taken_key
    findings.warn_of_rows(
        "repeated_ids",
        f"Rows of {file} skipped because an earlier row has the same {' and '.join(key)}",
        table.index[has_taken_key],
        "Give each its own id, or keep only the right one.",
        file=file,
    )
    findings.warn_of_rows(
        "empty_ids",
        f"Rows of {file} skipped for an empty {' or '.join(key)}",
        table.index[has_empty_key],
        "Fill it in if they matter.",
        file=file,
    )
    return table[~is_copy & ~has_taken_key & ~has_empty_key]


def _count_unused_files(archive: Archive, used: Collection[str], findings: Findings) -> None:
    """Tell `findings` how much is in the files that the import does not read, such as those of fares."""
    for file in sorted(archive):
        is_table = file.endswith(".txt") and not file.startswith(".")
        if is_table and file.removesuffix(".txt") not in used:
            rows_under_header = archive[file].strip().count(b"\n")
            findings.leave("unused_file", f"Rows of {file}", rows_under_header, file=file)
        elif file.endswith(".geojson"):
            findings.leave("unused_areas", f"Areas in {file}", archive[file].count(b'"geometry"'), file=file)
