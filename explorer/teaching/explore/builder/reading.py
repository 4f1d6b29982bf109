"""From what is typed to a scenario. Every fault names its table and row, in the words of the columns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import pandas as pd

import sample_networks
from explorer.state.catalogue import unused
from explorer.teaching.explore.builder.sheet import COLUMNS, WALK, Sheet
from solver_core import InputError, Parameters, Scenario, number, unknown

MOST_ROWS = 20_000  # in one table
TITLES = {"rides": "Lines", "trips": "Trips", "sections": "Single sections"}

Cells = dict[str, Any]
"""One row, by column."""


@dataclass
class _Line:
    frequency: float
    places: float
    stops: list[str]
    minutes: list[float] = field(default_factory=lambda: [0.0])  # to each stop from the one before


def scenario_of(sheet: Sheet) -> Scenario:
    """The scenario that a sheet describes. Raises InputError for the first fault."""
    lines, walks = _lines_and_walks(sheet)
    if not lines:
        raise InputError("There is no line yet. Add a row to Lines.")
    called_at = [stop for line in lines.values() for stop in line.stops]
    stops = list(dict.fromkeys([*called_at, *walks.from_stop, *walks.to_stop]))
    tables: dict[str, Any] = {
        "lines": _lines_table(lines),
        "line_stops": _calls_table(lines),
        "walks": walks,
        "demand": _demand(sheet, stops),
        "sections": _sections(sheet, lines),
    }

    sample = sample_networks.load(sheet.sample) if sheet.sample else None
    if sample:
        known_stops = sample.table("stops")
        tables["stops"] = known_stops[known_stops.stop_id.isin(stops)]
        tables["lines"] = tables["lines"].merge(sample.table("lines")[["line_id", "route", "name"]], how="left")

    scenario = Scenario.from_tables(sheet.title, parameters=Parameters(**sheet.parameters), **tables)
    if sample:
        return replace(scenario, currency=sample.currency, synthetic_demand=sample.synthetic_demand)
    return scenario


def _rows(sheet: Sheet, table: str) -> Iterator[tuple[int, Cells]]:
    """The rows that are not empty, each with its number on the page. Each has two different stops."""
    rows = sheet.tables[table]
    if len(rows) > MOST_ROWS:
        raise InputError(f"{TITLES[table]} has {len(rows):,} rows, and may have {MOST_ROWS:,}. Open a file on Data.")
    for row_number, row in enumerate(rows, start=1):
        tidied = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in row]
        if all(cell is None for cell in tidied):
            continue
        cells = dict(zip(COLUMNS[table], tidied, strict=True))
        for end in ("from", "to"):
            if cells[end] is None:
                raise InputError(f"{_at(table, row_number)}: '{end}' is empty. Give a stop's name.")
        if cells["from"] == cells["to"]:
            raise InputError(f"{_at(table, row_number)}: 'from' and 'to' are the same stop.")
        yield row_number, cells


def _at(table: str, row_number: int) -> str:
    return f"{TITLES[table]}, row {row_number}"


def _figure(at: str, cells: Cells, column: str) -> float:
    if cells[column] is None:
        raise InputError(f"{at}: '{column}' is empty. Give a number.")
    return number(f"{at}: '{column}'", cells[column], positive=column == "places")


def _lines_and_walks(sheet: Sheet) -> tuple[dict[str, _Line], pd.DataFrame]:
    """Rows that name the same line are its hops in order. A row that names none is a line by itself."""
    rows = dict(_rows(sheet, "rides"))
    taken = {cells["line"] for cells in rows.values()}
    lines: dict[str, _Line] = {}
    walks = {}
    for row_number, cells in rows.items():
        at = _at("rides", row_number)
        minutes = _figure(at, cells, "minutes")
        name = cells["line"] or unused(_name_by_ends(cells["from"], cells["to"]), taken)
        taken.add(name)
        if name.lower() == WALK and cells["frequency"] is None and cells["places"] is None:
            walks[row_number] = [cells["from"], cells["to"], minutes]
            continue

        if name in lines:
            _check_goes_on(at, name, lines[name], cells)
        else:
            lines[name] = _Line(_figure(at, cells, "frequency"), _figure(at, cells, "places"), [cells["from"]])
        lines[name].stops.append(cells["to"])
        lines[name].minutes.append(minutes)
    return lines, _numbered("rides", walks, ["from_stop", "to_stop", "minutes"])


def _name_by_ends(start: str, end: str) -> str:
    """AB for a line from A to B. Longer names and digits get a dash, as in 1-2."""
    joined = start + end
    return joined if len(joined) == 2 and joined.isalpha() else f"{start}-{end}"


def _check_goes_on(at: str, name: str, line: _Line, cells: Cells) -> None:
    if cells["from"] != line.stops[-1]:
        raise InputError(
            f"{at}: line '{name}' has reached '{line.stops[-1]}', so it cannot go on from '{cells['from']}'. "
            "Put its rows in order, or give this row another line."
        )
    for column, first in (("frequency", line.frequency), ("places", line.places)):
        if cells[column] not in (None, first):
            raise InputError(
                f"{at}: line '{name}' has {column} {first:g} in its first row, and {cells[column]:g} here. "
                "Leave this cell empty."
            )


def _lines_table(lines: dict[str, _Line]) -> pd.DataFrame:
    rows = [(name, line.frequency, line.places) for name, line in lines.items()]
    return pd.DataFrame(rows, columns=["line_id", "frequency", "vehicle_capacity"])


def _calls_table(lines: dict[str, _Line]) -> pd.DataFrame:
    rows = []
    for name, line in lines.items():
        for sequence, (stop, minutes) in enumerate(zip(line.stops, line.minutes, strict=True), start=1):
            rows.append((name, sequence, stop, minutes))
    return pd.DataFrame(rows, columns=["line_id", "sequence", "stop_id", "minutes"])


def _demand(sheet: Sheet, stops: list[str]) -> pd.DataFrame:
    known = set(stops)
    rows = {}
    for row_number, cells in _rows(sheet, "trips"):
        at = _at("trips", row_number)
        for end in ("from", "to"):
            if cells[end] not in known:
                raise InputError(f"{at}: {unknown('stop', cells[end], stops)}")
        rows[row_number] = [cells["from"], cells["to"], _figure(at, cells, "trips")]
    return _numbered("trips", rows, ["origin", "destination", "trips"])


def _sections(sheet: Sheet, lines: dict[str, _Line]) -> pd.DataFrame:
    """A setting for a ride that no line offers is left out, so that deleting a line takes no second deletion."""
    rows = {}
    given = dict(_rows(sheet, "sections"))
    offered = {ride for line in lines.values() for ride in combinations(line.stops, 2)} if given else set()
    for row_number, cells in given.items():
        if (cells["from"], cells["to"]) in offered:
            rows[row_number] = list(cells.values())
    return _numbered("sections", rows, ["from_stop", "to_stop", *list(COLUMNS["sections"])[2:]])


def _numbered(table: str, rows: dict[int, list[Any]], columns: list[str]) -> pd.DataFrame:
    """A table for the library, whose errors then name the page's table and row."""
    frame = pd.DataFrame(list(rows.values()), columns=columns, index=pd.Index(list(rows), name="row"))
    frame.attrs = {"source": TITLES[table]}
    return frame
