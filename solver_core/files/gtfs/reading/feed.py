"""One feed's tables, as text."""

from dataclasses import dataclass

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
_TRANSFER_SCOPE = "from_route_id to_route_id from_trip_id to_trip_id"
_ON_DEMAND = "start_pickup_drop_off_window location_id location_group_id"
_TABLES = {  # key columns, other required columns, optional columns
    "agency": ("", "", "agency_id agency_name agency_url agency_timezone"),
    "feed_info": ("", "", "feed_start_date feed_end_date"),
    "stops": ("stop_id", "", "stop_code stop_name stop_lat stop_lon location_type parent_station"),
    "routes": ("route_id", "", "agency_id route_short_name route_long_name route_type route_color"),
    "trips": ("trip_id", "route_id service_id", "trip_headsign direction_id block_id shape_id"),
    "stop_times": (
        "trip_id stop_sequence",
        "stop_id",
        f"arrival_time departure_time pickup_type drop_off_type continuous_pickup shape_dist_traveled {_ON_DEMAND}",
    ),
    "calendar": ("", f"service_id start_date end_date {' '.join(WEEKDAYS)}", ""),
    "calendar_dates": ("service_id date", "exception_type", ""),
    "frequencies": ("", "trip_id start_time end_time headway_secs", "exact_times"),
    "transfers": ("", "", f"from_stop_id to_stop_id transfer_type min_transfer_time {_TRANSFER_SCOPE}"),
    "pathways": ("", "", "from_stop_id to_stop_id is_bidirectional traversal_time length"),
}
_REQUIRED = ("stops", "routes", "trips", "stop_times")


@dataclass(frozen=True, eq=False)
class Feed:
    """Every table has all the columns that the import uses, empty where the file lacks one, and a column `feed`.

    `feed` names the feed that a row came from, since several can be joined into one.
    """

    tables: dict[str, pd.DataFrame]
    findings: Findings

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]


def read_one(archive: Archive, name: str, encoding: str | None) -> Feed:
    """The feed in `archive`. Raises InputError if it lacks a table or a column that a feed needs."""
    findings = Findings()
    tables = {table: _table(archive, table, findings, encoding).assign(feed=name) for table in _TABLES}
    tables["shapes"] = shape_points(archive.get("shapes.txt", b""), findings, encoding).assign(feed=name)
    if tables["calendar"].empty and tables["calendar_dates"].empty:
        raise InputError(
            "The feed has neither calendar.txt nor calendar_dates.txt, so nothing says when it runs. Add one."
        )
    for file in sorted(archive):
        if file.endswith(".txt") and file.removesuffix(".txt") not in tables and not file.startswith("."):
            findings.leave(f"Rows of {file}", archive[file].strip().count(b"\n"))
        elif file.endswith(".geojson"):
            findings.leave(f"Areas in {file}", archive[file].count(b'"geometry"'))
    return Feed(tables, findings)


def _table(archive: Archive, name: str, findings: Findings, encoding: str | None) -> pd.DataFrame:
    key, required, optional = (names.split() for names in _TABLES[name])
    file = f"{name}.txt"
    columns = [*key, *required, *optional]
    data = archive.get(file, b"")
    table = pd.DataFrame(columns=columns, dtype="str")
    if data.strip(b"\xef\xbb\xbf \r\n"):
        schema = Schema(name, tuple(Column(column, "text", column not in optional) for column in columns))
        grid = realigned(read_grid(data, file, findings.warnings, encoding), schema, findings)
        table = read_texts(grid, schema, ragged=True)
        table = table.assign(**{column: "" for column in columns if column not in table})[columns]
    if table.empty and name in _REQUIRED:
        raise InputError(f"The feed has no {file}, or it has no rows. A feed needs it.")

    repeated = table.duplicated()
    clashing = table.duplicated(key or None) & ~repeated
    blank = (table[key] == "").any(axis=1) & ~repeated & ~clashing
    findings.tidy(f"Repeated rows skipped in {file}", repeated.sum())
    findings.warn(
        f"Rows of {file} skipped because an earlier row has the same {' and '.join(key)}",
        (f"row {row}" for row in table.index[clashing]),
        "Give each its own id, or keep only the right one.",
    )
    findings.warn(
        f"Rows of {file} skipped for an empty {' or '.join(key)}",
        (f"row {row}" for row in table.index[blank]),
        "Fill it in if they matter.",
    )
    table = table[~repeated & ~clashing & ~blank]
    table.attrs["source"] = file
    return table
