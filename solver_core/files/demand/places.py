"""Files of the zones and stop codes by which a demand names places."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from solver_core.files.archive import Source, read_bytes
from solver_core.files.tables.ids import KnownIds, match_ids
from solver_core.files.tables.table import find_header, read_table
from solver_core.files.tables.workbook import read_grids
from solver_core.scenario.editing import add_aliases, connect_zones
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import STOP_ALIASES, ZONES, Schema


def load_zones(
    scenario: Scenario, source: Source, *, metres: float = 800, encoding: str | None = None, name: str | None = None
) -> Scenario:
    """The scenario with the zones in a CSV file or workbook, joined to stops within `metres` as by `connect_zones`.

    `name` is the file's name in messages. Raises InputError with the row at fault.
    """
    notes = list(scenario.notes)
    table = _read(source, file_name(source, name, "zones"), ZONES, encoding, notes)
    return connect_zones(replace(scenario, notes=tuple(notes)), table, metres)


def load_stop_codes(
    scenario: Scenario, source: Source, *, encoding: str | None = None, name: str | None = None
) -> Scenario:
    """The scenario, whose demand may now name stops by the `code` beside each `stop_id` in a CSV file or workbook.

    `name` is the file's name in messages. Raises InputError with the row at fault.
    """
    notes = list(scenario.notes)
    table = _read(source, file_name(source, name, "stop codes"), STOP_ALIASES, encoding, notes)
    table = match_ids(table, ["stop_id"], known_stops(scenario), notes)
    return add_aliases(replace(scenario, notes=tuple(notes)), table)


def known_stops(scenario: Scenario) -> KnownIds:
    """Every id by which a file may name one of the scenario's stops or zones."""
    return KnownIds([*scenario.network.stop_ids, *scenario.network.aliases])


def file_name(source: Source, given: str | None, fallback: str) -> str:
    """What to call a file in messages: as `given`, else by its path, else `fallback`."""
    return given or (fallback if isinstance(source, bytes) else Path(source).name)


def _read(source: Source, name: str, schema: Schema, encoding: str | None, notes: list[str]) -> pd.DataFrame:
    grids = read_grids(read_bytes(source), name, notes, encoding)
    grid = max(grids.values(), key=lambda grid: len(find_header(grid, schema)[1]))
    return read_table(grid, schema, notes)
