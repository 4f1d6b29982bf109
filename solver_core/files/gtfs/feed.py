"""A feed's tables as text, and the tally of what had to be repaired."""

from collections import Counter
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import InputError
from solver_core.files.archive import Archive, Source, open_archive
from solver_core.files.table import read_grid, read_texts
from solver_core.scenario.schema import Column, Schema

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_TRANSFER_SCOPE = "from_route_id to_route_id from_trip_id to_trip_id"
_TABLES = {  # key columns, other required columns, optional columns
    "agency": ("", "", "agency_id agency_name"),
    "stops": ("stop_id", "", "stop_name stop_lat stop_lon location_type parent_station"),
    "routes": ("route_id", "", "agency_id route_short_name route_long_name route_type"),
    "trips": ("trip_id", "route_id service_id", "trip_headsign"),
    "stop_times": (
        "trip_id stop_sequence",
        "stop_id",
        "arrival_time departure_time pickup_type drop_off_type shape_dist_traveled",
    ),
    "calendar": ("", f"service_id start_date end_date {' '.join(WEEKDAYS)}", ""),
    "calendar_dates": ("service_id date", "exception_type", ""),
    "frequencies": ("trip_id start_time", "end_time headway_secs", ""),
    "transfers": ("", "", f"from_stop_id to_stop_id transfer_type min_transfer_time {_TRANSFER_SCOPE}"),
}
_REQUIRED = ("stops", "routes", "trips", "stop_times")


class Repairs(Counter[str]):
    """Counts, by what was done."""

    def tally(self, what: str, count: object) -> None:
        self[what] += int(count)  # type: ignore[call-overload]

    def lines(self) -> list[str]:
        return [f"{what}: {count:,}." for what, count in self.items() if count]


@dataclass(frozen=True, eq=False)
class Feed:
    """Every table has all the columns that the import uses; a missing optional one is empty."""

    tables: dict[str, pd.DataFrame]
    notes: tuple[str, ...]

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.tables[name]


def read_feed(source: Source, *, encoding: str | None = None) -> Feed:
    """Read a GTFS zip, folder or zip's bytes once, to import it for several dates or windows."""
    archive, notes, repairs = open_archive(source, "stop_times.txt"), list[str](), Repairs()
    tables = {name: _table(archive, name, notes, repairs, encoding) for name in _TABLES}
    if tables["calendar"].empty and tables["calendar_dates"].empty:
        raise InputError(
            "The feed has neither calendar.txt nor calendar_dates.txt, so nothing says when it runs. Add one."
        )
    return Feed(tables, (*notes, *repairs.lines()))


def _table(archive: Archive, name: str, notes: list[str], repairs: Repairs, encoding: str | None) -> pd.DataFrame:
    key, required, optional = (names.split() for names in _TABLES[name])
    file, columns = f"{name}.txt", [*key, *required, *optional]
    data, table = archive.get(file, b""), pd.DataFrame(columns=columns, dtype="str")
    if data.strip(b"\xef\xbb\xbf \r\n"):
        schema = Schema(name, tuple(Column(column, "text", column not in optional) for column in columns))
        table = read_texts(read_grid(data, file, notes, encoding), schema, ragged=True)
        table = table.assign(**{column: "" for column in columns if column not in table})[columns]
    if table.empty and name in _REQUIRED:
        raise InputError(f"The feed's {file} is missing or has no rows. A feed needs it.")
    repeated = table.duplicated()
    clashing = table.duplicated(key or None) & ~repeated
    blank = (table[key] == "").any(axis=1) & ~repeated & ~clashing
    repairs.tally(f"Repeated rows dropped from {file}", repeated.sum())
    repairs.tally(f"Rows dropped from {file} because an earlier row has the same {' and '.join(key)}", clashing.sum())
    repairs.tally(f"Rows dropped from {file} for an empty {' or '.join(key)}", blank.sum())
    table = table[~repeated & ~clashing & ~blank]
    table.attrs["source"] = file
    return table


def numbers(texts: pd.Series) -> pd.Series:
    """Floats, with NaN for whatever is no number."""
    texts = texts.str.normalize("NFKC") if texts.str.contains("[０-９]").any() else texts
    return (
        pd.to_numeric(texts.str.replace(",", "."), errors="coerce")
        .astype(float)
        .replace([float("inf"), -float("inf")], float("nan"))
    )


def seconds(texts: pd.Series) -> pd.Series:
    """Seconds from H:MM or H:MM:SS, where H may pass 24; NaN for anything else."""
    codes, distinct = pd.factorize(texts)
    parts = pd.Series(distinct, dtype="str").str.extract(
        r"(?i)^([0-9]{1,3}):([0-5]?[0-9])(?::([0-6]?[0-9])(?:\.[0-9]*)?)?(?: ?([ap])m)?$"
    )
    hours, minutes, rest = (parts[place].astype(float) for place in range(3))
    hours = hours.mask(parts[3].notna(), hours % 12 + 12 * (parts[3].str.lower() == "p"))
    return pd.Series((3600 * hours + 60 * minutes + rest.fillna(0)).to_numpy()[codes], texts.index)


def clock(time: float) -> str:
    return f"{int(time // 3600):02}:{int(time // 60 % 60):02}"
