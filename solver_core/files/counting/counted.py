"""The rows and columns that were chosen of one file, and what each row counts."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver_core.errors import InputError
from solver_core.estimation.naming import Names
from solver_core.files.counting.columns.roles import FigureColumn, Layout
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.figures import read_numbers, read_riders
from solver_core.files.counting.rows import Kept, whole_hours
from solver_core.files.counting.tidying import KEYS
from solver_core.files.counting.times import Times
from solver_core.files.counting.timetable import with_routes_of_trips
from solver_core.files.tables.clock import clock_span
from solver_core.files.tables.form import Form
from solver_core.files.tables.selection import Selection
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.schema import reject


@dataclass(frozen=True, eq=False)
class Draft:
    """A file of counts with the answers so far. Once its `form` is complete, it can be read."""

    name: str
    form: Form
    layout: Layout
    figures: list[FigureColumn]  # those that were chosen
    left_out: list[str]  # columns of figures that the user passed over
    times: Times
    keys: pd.DataFrame
    kept: Kept
    selection: Selection
    cover: Cover
    names: Names
    titles: list[str]
    delimiter: str
    notes: tuple[Notice, ...]


class CountedRows:
    """A complete draft's rows, with their figures as numbers and their keys. `counted` marks those to add up."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.layout = draft.layout
        self.source = draft.form.source
        self.notes = list(draft.notes)
        self.remarks: list[str] = []  # on what was done, for the sentence

        self.table = draft.kept.table
        self.riders = read_riders(self.table, draft.figures, draft.delimiter, self.notes)
        self.keys = draft.keys.loc[self.table.index]
        self.counted = draft.kept.in_window & self.riders.notna().any(axis=1)
        self._skip_unlabelled_total()
        self._check_any_counted()
        self._follow_trips()

    def _check_any_counted(self) -> None:
        if self.counted.any():
            return
        window = self.draft.kept.window
        moments = self.draft.times.moments
        whole = None if moments is None else whole_hours(moments[self.table.index])
        if window and whole and not self.draft.kept.in_window.any():
            cause = f"{self.source} has no rows in {clock_span(*window)}, and only some in {clock_span(*whole)}."
            raise InputError(hinted(cause, " Keep other hours", hint(f"--where time={clock_span(*whole)}"), "."))
        raise InputError(f"{self.source} holds no counts under its header. Fill some in.")

    def _skip_unlabelled_total(self) -> None:
        """A last row with no keys counts the whole network, unless it is just the sum of those above."""
        rows = self.counted.index[self.counted]
        if len(rows) < 2 or (self.keys.loc[rows[-1]] != "").any():
            return
        last = self.riders.loc[rows[-1]].dropna()
        if np.allclose(last, self.riders.loc[rows[:-1], last.index].sum(), rtol=1e-3) and self.layout.keys:
            text = f"{self.source}: skipped the total in row {rows[-1]}."
            self.notes.append(Notice(text, "totals_skipped", file=self.source, rows=[int(rows[-1])]))
            self.counted[rows[-1]] = False

    def _follow_trips(self) -> None:
        """Where rows name trips and stops but no routes, give them the routes that those stops are on."""
        has_routes = (self.keys[["route", "line_id"]] != "").any(axis=None)
        if has_routes or not self.layout.column("trip") or not self.layout.column("stop_id"):
            return
        in_order = self.keys.loc[self.in_order_of_stops]
        trips = self.runs[in_order.index]
        counted = self.counted[in_order.index]
        placed = with_routes_of_trips(in_order, trips, counted, self.draft.names, self.source, self.notes)
        self.keys = placed.reindex(self.table.index, fill_value="")
        self.counted &= self.table.index.isin(placed.index)
        if (placed.route != "").any():
            self.remarks.append("with each trip's route found from its stops")

    @cached_property
    def in_order_of_stops(self) -> pd.Index:
        """The rows by their column of sequence, or else as the file has them."""
        label = self.layout.column("sequence")
        if not label:
            return self.table.index
        return pd.to_numeric(self.table[label], errors="coerce").sort_values(kind="stable").index

    @cached_property
    def runs(self) -> pd.Series:
        """A number for each row, shared by the rows that follow one trip, or one direction of a route, on one day."""
        times = self.draft.times
        labels = [*self.layout.columns("route", "line_id", "direction"), *times.day_columns]
        if self.layout.column("trip"):
            labels.append(self.layout.column("trip"))
        else:
            labels += self.layout.columns("period")
            if times.spans:
                labels.append(times.clock_column)
        return self.numbered(labels)

    def numbered(self, labels: list[str]) -> pd.Series:
        """A number for each different set of values in some columns."""
        if not labels:
            return pd.Series(0, self.table.index)
        return self.table.groupby(list(dict.fromkeys(labels)), sort=False).ngroup()

    def by_keys(self, values: pd.Series, keys: list[str] = KEYS) -> "pd.api.typing.SeriesGroupBy":
        """Some values of the rows, grouped by what the rows count."""
        return values.groupby([self.keys[key] for key in keys], sort=False)

    def column_of_numbers(self, role: str) -> pd.Series | None:
        """The departures, hours or days of each row, if a column has that role. Raises InputError for a bad one."""
        label = self.layout.column(role)
        if not label:
            return None
        numbers = read_numbers(self.table, [label], self.draft.delimiter)[label]
        may_be_zero = role == "departures"
        is_bad = numbers < 0 if may_be_zero else ~(numbers > 0)
        reject(self.table, is_bad & self.counted, lambda row: f"{label} must be above 0, not '{row[label]}'.")
        return numbers
