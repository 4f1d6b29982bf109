"""Demand files."""

from dataclasses import replace
from pathlib import Path

from solver_core.files.archive import Source, read_bytes
from solver_core.files.table import read_grid, read_table
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import DEMAND


def load_demand(scenario: Scenario, source: Source, *, encoding: str | None = None) -> Scenario:
    """The scenario with its demand replaced by a file's."""
    name, notes = "demand" if isinstance(source, bytes) else Path(source).name, list[str]()
    table = read_table(read_grid(read_bytes(source), name, notes, encoding), DEMAND, notes)
    return replace(scenario.with_demand(table), notes=(*scenario.notes, *notes))
