"""Scenario folders and zips (docs/scenario-format.md)."""

import tomllib
from collections.abc import Collection
from dataclasses import asdict, replace
from itertools import chain
from os import PathLike
from typing import Any

import pandas as pd
import tomli_w

from solver_core import limits
from solver_core.errors import InputError, unknown
from solver_core.files.archive import Source, open_archive
from solver_core.files.demand.notes import DemandNote
from solver_core.files.tables.grid import Grid, read_grid
from solver_core.files.tables.ids import KnownIds, agree_on_ids, match_ids
from solver_core.files.tables.selection import Selection, Where, added_up, find_splits
from solver_core.files.tables.table import header_key, read_table
from solver_core.files.tables.text import decode
from solver_core.files.writing import csv_bytes, write_files, zip_bytes
from solver_core.scenario.parameters import PARAMETER_NAMES, Parameters
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import DEMAND, LINE_STOPS, SCHEMAS, WALKS, Schema
from solver_core.scenario.service import Service

FORMAT = 3
SERVICE_SINCE = 3  # the format that brought [service]
SETTINGS_FILE = "scenario.toml"
FILE_NAMES = (SETTINGS_FILE, *(schema.file for schema in SCHEMAS.values()))
_MARKS = ("synthetic_demand", "estimated_demand", "synthetic_counts")
_GUESSED = "guessed_routes"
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
_TEXTS = ("name", "description", "currency")


def read_scenario(source: Source, *, encoding: str | None = None, where: Where | None = None) -> Scenario:
    """Open a scenario from a folder, a zip, or a zip's bytes.

    `encoding` names the code page of files that are not Unicode, and `where` picks rows of demand.csv, as in
    ``{"period": "AM"}``. Raises InputError with the file, row, cause and remedy.
    """
    archive = open_archive(source, SETTINGS_FILE)
    notes: list[str] = []
    demand_notes: list[str] = []
    settings = _read_settings(decode(archive[SETTINGS_FILE], SETTINGS_FILE, notes, encoding), notes)
    marks = {mark: settings.pop(mark) for mark in (*_MARKS, _GUESSED)}
    version = settings.pop("format")

    tables = {}
    ids: set[str] = set()
    for schema in sorted(SCHEMAS.values(), key=lambda schema: schema not in (LINE_STOPS, WALKS)):
        if schema.file in archive and schema.since > version:
            notes.append(f"{schema.file} is not read in format {version}. To use it, write 'format = {FORMAT}'.")
        elif schema.file in archive and ((data := archive[schema.file]).strip() or schema.required):
            said = demand_notes if schema is DEMAND else notes
            grid = read_grid(data, schema.file, said, encoding, most_rows=limits.PAIRS if schema is DEMAND else None)
            table = tables[schema.name] = _read_in_format(grid, schema, version, said, ids)
            ids.update(
                *(
                    table[column.name].unique()
                    for column in schema.columns
                    if column.kind == "id" and column.name in table
                )
            )

    tables = _with_matched_ids(tables, notes)
    if "demand" in tables:
        tables["demand"] = _chosen_demand(tables, where, demand_notes)
    notes += map(DemandNote, demand_notes)
    return replace(Scenario.from_tables(**settings, **tables), notes=tuple(notes), **marks)


def write_scenario(scenario: Scenario, target: str | PathLike[str], *, force: bool = False) -> None:
    """Save to a folder, or to a zip if `target` ends in .zip. Existing files are replaced only with `force`."""
    write_files(target, scenario_files(scenario), force=force, outdated=FILE_NAMES)


def scenario_zip(scenario: Scenario) -> bytes:
    """The scenario as a zip's bytes, which `read_scenario` opens again unchanged."""
    return zip_bytes(scenario_files(scenario))


def _with_matched_ids(tables: dict[str, pd.DataFrame], notes: list[str]) -> dict[str, pd.DataFrame]:
    """The network's tables, agreed on the ids that a spreadsheet has changed in some of them."""
    stops = tables.get("stops", pd.DataFrame())
    zones = set(stops.stop_id[stops.zone == 1]) if "zone" in stops else set()
    served = KnownIds(tables["line_stops"].stop_id.unique() if "line_stops" in tables else ())
    apart = {stop for zone in zones - served.ids for stop in served.candidates(zone)}  # zone 01 is not stop 1
    return agree_on_ids(agree_on_ids(tables, _LINE_COLUMNS, notes), _STOP_COLUMNS, notes, apart)


def _chosen_demand(tables: dict[str, pd.DataFrame], where: Where | None, notes: list[str]) -> pd.DataFrame:
    """The demand's rows that meet `where`, with the network's ids. The format adds up periods, with a note."""
    selection = Selection(where)
    demand = selection.filtered(tables["demand"], tables["demand"].columns.drop("trips"), notes)
    selection.check_used(DEMAND.file, list(demand))
    others = [name for name in demand if name not in (*_ENDS, "trips", *selection.taken)]
    notes += [added_up(DEMAND.file, split.choice) for split in find_splits(demand, _ENDS, others) if split.periods]

    columns = {**_STOP_COLUMNS, "stop_aliases": ["alias"]}
    ids = (tables[name][column].unique() for name in columns if name in tables for column in columns[name])
    return match_ids(demand, _ENDS, KnownIds(chain.from_iterable(ids)), notes)


def _read_in_format(grid: Grid, schema: Schema, version: int, notes: list[str], ids: Collection[str]) -> pd.DataFrame:
    """A table as its format meant it. A column that only a later format knows is kept under another name, unused."""
    known = replace(schema, columns=tuple(column for column in schema.columns if column.since <= version))
    table = read_table(grid, known, notes, ids)
    later = {header_key(column.name) for column in schema.columns if column.since > version}
    renamed = {name: f"unused {name}" for name in table if header_key(name) in later}
    for old, new in renamed.items():
        notes.append(
            f"{grid.source}: the column '{old}' has no effect in format {version}, and is kept as '{new}'. "
            f"To use it, write 'format = {FORMAT}' in {SETTINGS_FILE}."
        )
    return table.rename(columns=renamed)


def _read_settings(text: str, notes: list[str]) -> dict[str, Any]:
    try:
        settings = tomllib.loads(text.replace("\u00a0", " "))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{SETTINGS_FILE}: {error}. Text needs straight quotes, and numbers a point.") from error
    version = settings.pop("format", None)
    if str(version).removesuffix(".0") not in map(str, range(1, FORMAT + 1)):
        if isinstance(version, int | float) and version > FORMAT:
            raise InputError(
                f"{SETTINGS_FILE}: format {version} is newer than this release reads (format {FORMAT}). "
                "Upgrade Transit Explorer."
            )
        raise InputError(f"{SETTINGS_FILE}: the format is missing or unknown. Start the file with 'format = {FORMAT}'.")
    if not str(settings.get("name", "")).strip():
        raise InputError(f"{SETTINGS_FILE}: the name is missing. Add a line such as 'name = \"My network\"'.")
    given = settings.pop("parameters", {})
    if not isinstance(given, dict):
        raise InputError(f"{SETTINGS_FILE}: 'parameters' must be a section headed [parameters].")
    try:
        known: dict[str, Any] = {"format": int(float(version)), "parameters": Parameters().changed(**given)}
        if known["format"] >= SERVICE_SINCE:
            known["service"] = _read_service(settings.pop("service", {}))
        for mark in _MARKS:
            known[mark] = settings.pop(mark, False)
            if not isinstance(known[mark], bool):
                raise InputError(f"{mark} must be true or false, without quotes.")
        known[_GUESSED] = _read_routes(settings.pop(_GUESSED, []))
        known.update({key: str(settings.pop(key)) for key in _TEXTS if key in settings})
        for key, value in settings.items():
            if key in PARAMETER_NAMES:
                raise InputError(f"{key} belongs under [parameters]. Move it there.")
            if isinstance(value, dict) and value.keys() & set(PARAMETER_NAMES):
                raise unknown("section", key, ["parameters"])
            notes.append(f"{SETTINGS_FILE}: '{key}' is not a setting and was ignored.")
    except InputError as error:
        raise InputError(f"{SETTINGS_FILE}: {error}") from error
    return known


def _read_routes(given: object) -> tuple[str, ...]:
    if not isinstance(given, list):
        raise InputError(f'{_GUESSED} must be a list of routes, such as ["7", "12"].')
    return tuple(map(str, given))


def _read_service(given: object) -> Service:
    if not isinstance(given, dict):
        raise InputError("'service' must be a section headed [service].")
    return Service.from_settings(given)


def scenario_files(scenario: Scenario) -> dict[str, bytes]:
    """Each file's contents, by name."""
    texts = {key: getattr(scenario, key) for key in (*_TEXTS, *_MARKS, _GUESSED) if getattr(scenario, key)}
    settings = {"format": FORMAT, **texts}
    if scenario.service.settings:
        settings["service"] = scenario.service.settings
    settings["parameters"] = asdict(scenario.parameters)
    files = {SETTINGS_FILE: tomli_w.dumps(settings).encode()}
    for name, schema in SCHEMAS.items():
        table = scenario.table(name)
        if schema.required or len(table):
            files[schema.file] = csv_bytes(_as_written(table, schema))
    return files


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
