"""The last resort: rows of a network's tables, edited directly."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from solver_core.errors import InputError
from solver_core.scenario.changes.base import Change, counted
from solver_core.scenario.changes.runs import with_runs_cut
from solver_core.scenario.editing import joined
from solver_core.scenario.scenario import Scenario

Row = Mapping[str, Any]
KEYS = {
    "lines": ("line_id",),
    "line_stops": ("line_id", "sequence"),
    "stops": ("stop_id",),
    "walks": ("from_stop", "to_stop"),
    "sections": ("from_stop", "to_stop"),
    "stop_aliases": ("alias",),
    "through": ("run_id", "sequence"),
}


@dataclass(frozen=True)
class EditTables(Change):
    """Edit rows of a network's tables directly, for whatever no other change can say. `between` makes one.

    Only what was edited is held, so the change still fits when the baseline gets other demand or zones. A through
    run is cut where the edit deletes one of its lines, or moves the end at which one goes on as the next.

    Attributes:
        rows: By table, the rows to add or change, each as its key and the cells that differ.
        removed: By table, the keys of the rows to delete.
    """

    rows: Mapping[str, Sequence[Row]]
    removed: Mapping[str, Sequence[Row]]
    kind = "tables"

    def __post_init__(self) -> None:
        for name in (*self.rows, *self.removed):
            if name not in KEYS:
                raise InputError(f"An alternative cannot edit '{name}'. Demand and counts belong to the whole project.")
            for row in self._edited(name):
                if any(column not in row for column in KEYS[name]):
                    raise InputError(f"An edited row of {name} lacks its {' or '.join(KEYS[name])}.")

    @classmethod
    def between(cls, before: Scenario, after: Scenario) -> "EditTables":
        """The edit that turns one scenario's network into another's.

        Args:
            before: The scenario as it is.
            after: The scenario as it should be, such as a copy made by `with_tables`.
        """
        rows = {}
        removed = {}
        for name, columns in KEYS.items():
            if before.table(name).equals(after.table(name)):
                continue
            old = _by_key(before.table(name), name)
            new = _by_key(after.table(name), name)
            differing = [_differences(old.get(key, {}), row, name) for key, row in new.items() if row != old.get(key)]
            missing = [dict(zip(columns, key, strict=True)) for key in old if key not in new]
            if differing:
                rows[name] = differing
            if missing:
                removed[name] = missing
        return cls(rows, removed)

    def applied(self, scenario: Scenario, baseline: Scenario | None = None) -> Scenario:
        tables = {}
        for name in {*self.rows, *self.removed}:
            table = scenario.table(name)
            rows = _by_key(table, name)
            for row in self.removed.get(name, ()):
                rows.pop(_key(row, name), None)
            for row in self.rows.get(name, ()):
                rows.setdefault(_key(row, name), {}).update(row)
            tables[name] = joined(table[:0], pd.DataFrame(list(rows.values())))
        return with_runs_cut(scenario, **tables)

    def described(self, before: Scenario) -> str:
        counts = {name: len(self._edited(name)) for name in KEYS}
        parts = [f"{counted(count, 'row')} of {title(name)}" for name, count in counts.items() if count]
        return f"{' and '.join(parts) or 'no row'} edited"

    def _edited(self, name: str) -> list[Row]:
        """The rows of one table that are added, changed or removed."""
        return [*self.rows.get(name, ()), *self.removed.get(name, ())]


def title(name: str) -> str:
    """What a table is called in a sentence."""
    return "through runs" if name == "through" else name.replace("_", " ")


def _key(row: Row, name: str) -> tuple[Any, ...]:
    return tuple(row[column] for column in KEYS[name])


def _by_key(table: pd.DataFrame, name: str) -> dict[tuple[Any, ...], dict[str, Any]]:
    """A table's rows as JSON can hold them, with None in an empty cell."""
    cells = table.astype(object).where(table.notna(), None)
    return {_key(row, name): row for row in cells.to_dict("records")}


def _differences(old: Row, new: Row, name: str) -> Row:
    """A row's key, and those of its cells that are new or changed."""
    return {
        column: cell for column, cell in new.items() if column in KEYS[name] or column not in old or cell != old[column]
    }
