"""Scenario folders and zips: scenario.toml, which `settings` reads and writes, beside a CSV file for each table."""

from collections.abc import Collection
from dataclasses import replace
from os import PathLike

import pandas as pd

from solver_core import limits
from solver_core.files.archive import Archive, Source, open_archive
from solver_core.files.demand.notes import as_demand_notes
from solver_core.files.settings import FORMAT, SETTINGS_FILE, read_settings, settings_bytes
from solver_core.files.tables.grid import Grid, read_grid
from solver_core.files.tables.ids import KnownIds, agree_on_ids, match_ids
from solver_core.files.tables.numbers import are_numbers, parse_numbers
from solver_core.files.tables.selection import Selection, Where, added_up, find_splits
from solver_core.files.tables.table import header_key, read_table
from solver_core.files.tables.text import decode
from solver_core.files.writing import csv_bytes, write_files, zip_bytes
from solver_core.notices import Notice
from solver_core.scenario.places import other_columns
from solver_core.scenario.projects.week import OWN_TABLES
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import DEMAND, LINE_STOPS, PLACES, SCHEMAS, WALKS, Schema, clean

FILE_NAMES = (SETTINGS_FILE, *(schema.file for schema in SCHEMAS.values()))
"""Every file that a scenario may have."""

# The columns that hold the ids of lines, and of stops, by table. The table that lists them comes first.
_LINE_COLUMNS = {"lines": ["line_id"], "line_stops": ["line_id"], "through": ["line_id"], "shapes": ["line_id"]}
_STOP_COLUMNS = {
    "stops": ["stop_id"],
    "line_stops": ["stop_id"],
    "walks": ["from_stop", "to_stop"],
    "bans": ["from_stop", "to_stop"],
    "sections": ["from_stop", "to_stop"],
    "stop_aliases": ["stop_id"],
}
_ENDS = ["origin", "destination"]


def read_scenario(source: Source, *, encoding: str | None = None, where: Where | None = None) -> Scenario:
    """Open a scenario from a folder, a zip, or a zip's bytes.

    Args:
        source: The folder or zip, which holds scenario.toml at its top or in one folder within it.
        encoding: The code page of files that are not Unicode.
        where: Picks rows of demand.csv, as in ``{"period": "AM"}``.

    Returns:
        The scenario. Its `notes` say what was guessed, skipped or converted.

    Raises:
        InputError: With the file, row, cause and remedy.
    """
    archive = open_archive(source, SETTINGS_FILE)
    notes: list[Notice] = []
    demand_notes: list[Notice] = []
    settings = read_settings(decode(archive[SETTINGS_FILE], SETTINGS_FILE, notes, encoding), notes)

    tables = _read_tables(archive, settings.format, encoding, notes, demand_notes)
    tables = _with_matched_ids(tables, notes)
    if "demand" in tables:
        tables["demand"] = _chosen_demand(tables, where, demand_notes)

    scenario = Scenario.from_tables(**settings.arguments, **tables)
    return replace(scenario, notes=(*notes, *as_demand_notes(demand_notes)), **settings.marks)


def read_period(archive: Archive, base: Scenario) -> Scenario:
    """Open the files that `period_files` wrote. Whatever periods share comes from `base`, which is another period."""
    notes: list[Notice] = []
    demand_notes: list[Notice] = []
    settings = read_settings(decode(archive[SETTINGS_FILE], SETTINGS_FILE, notes, None), notes)

    shared = {name: clean(SCHEMAS[name], base.table(name)) for name in ("stops", "stop_aliases")}
    tables = _with_matched_ids(shared | _read_tables(archive, settings.format, None, notes, demand_notes), notes)
    if "demand" in tables:
        tables["demand"] = _chosen_demand(tables, None, demand_notes)

    scenario = base.with_tables(**{name: tables.get(name) for name in OWN_TABLES})
    return replace(
        scenario,
        description=settings.arguments.get("description", ""),
        service=settings.arguments.get("service", base.service),
        notes=(*notes, *as_demand_notes(demand_notes)),
        **settings.marks,
    )


def write_scenario(scenario: Scenario, target: str | PathLike[str], *, force: bool = False) -> None:
    """Save a scenario, whole or not at all.

    Args:
        scenario: What to save.
        target: A folder, which is made if need be, or a file whose name ends in .zip.
        force: Whether a scenario that is there may be replaced.

    Raises:
        InputError: If files are in the way, or the place cannot be written to.
    """
    write_files(target, scenario_files(scenario), force=force, outdated=FILE_NAMES)


def scenario_zip(scenario: Scenario) -> bytes:
    """Save a scenario in memory.

    Args:
        scenario: What to save.

    Returns:
        A zip's bytes, which `read_scenario` opens again unchanged.
    """
    return zip_bytes(scenario_files(scenario))


def _read_tables(
    archive: Archive, version: int, encoding: str | None, notes: list[Notice], demand_notes: list[Notice]
) -> dict[str, pd.DataFrame]:
    """The tables that a scenario of this format `version` has, by name. Notes on demand.csv go to `demand_notes`."""
    tables = {}
    ids_so_far: set[str] = set()

    # The calls and walks come first. Their ids then show that a later row which starts with "Total" is a stop's.
    for schema in sorted(SCHEMAS.values(), key=lambda schema: schema not in (LINE_STOPS, WALKS)):
        if schema.file not in archive:
            continue
        if schema.since > version:
            text = f"{schema.file} is not read in format {version}. To use it, write 'format = {FORMAT}'."
            notes.append(Notice(text, "file_of_later_format", file=schema.file, format=version))
            continue
        data = archive[schema.file]
        if not data.strip() and not schema.required:
            continue

        own_notes = demand_notes if schema is DEMAND else notes
        most_rows = limits.PAIRS if schema is DEMAND else None
        grid = read_grid(data, schema.file, own_notes, encoding, most_rows=most_rows)
        table = _read_in_format(grid, schema, version, own_notes, ids_so_far)
        tables[schema.name] = _with_other_numbers(table, grid.delimiter) if schema is PLACES else table
        for column in schema.columns:
            if column.kind == "id" and column.name in table:
                ids_so_far.update(table[column.name].unique())
    return tables


def _with_other_numbers(places: pd.DataFrame, delimiter: str) -> pd.DataFrame:
    """The places with each further column as numbers, if most of its filled cells are. Any other stays text."""
    numeric = []
    for name in other_columns(places):
        filled = places[name][places[name] != ""]
        if filled.empty or are_numbers(filled).mean() > 0.5:
            numeric.append(name)
    places[numeric] = parse_numbers(places[numeric], delimiter)
    return places


def _with_matched_ids(tables: dict[str, pd.DataFrame], notes: list[Notice]) -> dict[str, pd.DataFrame]:
    """The network's tables, agreed on the ids that a spreadsheet has changed in some of them."""
    stops = tables.get("stops", pd.DataFrame())
    zones = set(stops.stop_id[stops.zone == 1]) if "zone" in stops else set()
    served = KnownIds(tables["line_stops"].stop_id.unique() if "line_stops" in tables else ())
    like_a_zone = {stop for zone in zones - served.ids for stop in served.candidates(zone)}  # zone 01 is not stop 1

    tables = agree_on_ids(tables, _LINE_COLUMNS, notes)
    return agree_on_ids(tables, _STOP_COLUMNS, notes, apart=like_a_zone)


def _chosen_demand(tables: dict[str, pd.DataFrame], where: Where | None, notes: list[Notice]) -> pd.DataFrame:
    """The demand's rows that meet `where`, with the network's ids. The format adds up periods, with a note."""
    selection = Selection(where)
    demand = selection.filtered(tables["demand"], tables["demand"].columns.drop("trips"), notes)
    selection.check_used(DEMAND.file, list(demand))
    others = [name for name in demand if name not in (*_ENDS, "trips", *selection.taken)]
    notes += [added_up(DEMAND.file, split.choice) for split in find_splits(demand, _ENDS, others) if split.periods]

    stop_ids: list[str] = []
    for name, columns in {**_STOP_COLUMNS, "stop_aliases": ["alias"]}.items():
        if name in tables:
            for column in columns:
                stop_ids.extend(tables[name][column].unique())
    return match_ids(demand, _ENDS, KnownIds(stop_ids), notes)


def _read_in_format(
    grid: Grid, schema: Schema, version: int, notes: list[Notice], ids: Collection[str]
) -> pd.DataFrame:
    """A table as its format meant it. A column that only a later format knows is kept under another name, unused."""
    known = replace(schema, columns=tuple(column for column in schema.columns if column.since <= version))
    table = read_table(grid, known, notes, ids)
    later = {header_key(column.name) for column in schema.columns if column.since > version}
    renamed = {name: f"unused {name}" for name in table if header_key(name) in later}
    for old, new in renamed.items():
        text = (
            f"{grid.source}: the column '{old}' has no effect in format {version}, and is kept as '{new}'. "
            f"To use it, write 'format = {FORMAT}' in {SETTINGS_FILE}."
        )
        notes.append(Notice(text, "column_of_later_format", file=grid.source, column=old, format=version))
    return table.rename(columns=renamed)


def scenario_files(scenario: Scenario, tables: Collection[str] = SCHEMAS.keys()) -> dict[str, bytes]:
    """The contents of scenario.toml and of these tables' files, by file name."""
    files = {SETTINGS_FILE: settings_bytes(scenario)}
    for name in tables:
        schema = SCHEMAS[name]
        table = scenario.table(name)
        if schema.required or len(table):
            files[schema.file] = csv_bytes(_as_written(table, schema))
    return files


def period_files(scenario: Scenario) -> dict[str, bytes]:
    """As `scenario_files`, without the tables that all periods of a week share."""
    return scenario_files(scenario, OWN_TABLES)


def _as_written(table: pd.DataFrame, schema: Schema) -> pd.DataFrame:
    """Without the optional columns that are empty, and with whole numbers as integers."""
    for column in schema.columns:
        if column.name in table:
            values = table[column.name]
            if not column.required and (values.isna() | (values == "")).all():
                table = table.drop(columns=column.name)
            elif column.numeric and (values.dropna() % 1 == 0).all():
                table[column.name] = values.astype("Int64")
    return table
