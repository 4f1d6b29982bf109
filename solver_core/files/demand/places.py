"""Files of the zones and stop codes by which a demand names places."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from solver_core.files.archive import Source, read_bytes
from solver_core.files.tables.ids import KnownIds, match_ids
from solver_core.files.tables.table import find_header, read_table
from solver_core.files.tables.workbook import read_grids
from solver_core.notices import Notice
from solver_core.scenario.editing import add_aliases, connect_zones
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import STOP_ALIASES, ZONES, Schema


def load_zones(
    scenario: Scenario, source: Source, *, metres: float = 800, encoding: str | None = None, name: str | None = None
) -> Scenario:
    """Add the zones in a CSV file or workbook, and join them to the stops nearby as `connect_zones` does.

    Args:
        scenario: The network.
        source: A path, or a file's bytes.
        metres: A zone is joined to the stops within this distance.
        encoding: The code page of a file that is not Unicode.
        name: What messages call the file. By default, the name in its path.

    Returns:
        The scenario with those zones.

    Raises:
        InputError: With the row at fault.
    """
    notes: list[Notice] = []
    table = _read(source, file_name(source, name, "zones"), ZONES, encoding, notes)
    return connect_zones(replace(scenario, notes=(*scenario.notes, *notes)), table, metres)


def load_stop_codes(
    scenario: Scenario, source: Source, *, encoding: str | None = None, name: str | None = None
) -> Scenario:
    """Add other names for stops, from a CSV file or workbook that has a `code` beside each `stop_id`.

    Args:
        scenario: The network.
        source: A path, or a file's bytes.
        encoding: The code page of a file that is not Unicode.
        name: What messages call the file. By default, the name in its path.

    Returns:
        The scenario, whose demand may now name stops by those codes.

    Raises:
        InputError: With the row at fault.
    """
    notes: list[Notice] = []
    table = _read(source, file_name(source, name, "stop codes"), STOP_ALIASES, encoding, notes)
    table = match_ids(table, ["stop_id"], known_stops(scenario), notes)
    return add_aliases(replace(scenario, notes=(*scenario.notes, *notes)), table)


def known_stops(scenario: Scenario) -> KnownIds:
    """Every id by which a file may name one of the scenario's stops or zones."""
    return KnownIds([*scenario.network.stop_ids, *scenario.network.aliases])


def file_name(source: Source, given: str | None, fallback: str) -> str:
    """What to call a file in messages: as `given`, else by its path, else `fallback`."""
    return given or (fallback if isinstance(source, bytes) else Path(source).name)


def _read(source: Source, name: str, schema: Schema, encoding: str | None, notes: list[Notice]) -> pd.DataFrame:
    """The table in a file, or in the sheet of a workbook that has most of the schema's columns."""
    grids = read_grids(read_bytes(source), name, notes, encoding)
    grid = max(grids.values(), key=lambda grid: len(find_header(grid, schema).names))
    return read_table(grid, schema, notes)
