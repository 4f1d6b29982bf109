"""From the rows and columns that were chosen to a table of keys and figures an hour."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from solver_core.errors import InputError, listing
from solver_core.estimation.naming import Names
from solver_core.files.counting.duration import Amount, Cover, Duration, Evidence, find_duration
from solver_core.files.counting.figures import read_numbers, read_riders
from solver_core.files.counting.roles import FigureColumn, Layout
from solver_core.files.counting.rows import Kept, overlap, whole_hours
from solver_core.files.counting.tidying import KEYS
from solver_core.files.counting.times import Times, days_in_ranges
from solver_core.files.counting.timetable import departures_an_hour, with_routes_of_trips
from solver_core.files.tables.clock import clock_span
from solver_core.files.tables.form import Form
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day
from solver_core.files.tables.selection import Selection
from solver_core.scenario.schema import COUNT_KINDS, COUNTS, clean, reject

_NEAR_THE_WINDOW = 0.1  # hours worked out from departures that are this near the window's length are that


@dataclass(frozen=True, eq=False)
class CountTable:
    """One file's counts, and what is to be said about them."""

    name: str  # the file's
    table: pd.DataFrame  # laid out like counts.csv, with each set of keys once
    stop_form: str  # how it names stops: by "id", "code", "name" or "any"
    sentence: str
    notes: tuple[str, ...]
    time_doubt: str  # the note, if there is one, that its figures seem to be for longer than was taken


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
    notes: tuple[str, ...]

    def read(self) -> CountTable:
        """Raises InputError with the row at fault."""
        return _Reader(self).read()


class _Reader:
    """Holds the rows of one draft while they become figures an hour."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.layout = draft.layout
        self.source = draft.form.source
        self.notes = list(draft.notes)
        self.remarks: list[str] = []  # on what was done, for the sentence

        self.rows = draft.kept.table
        self.riders = read_riders(self.rows, draft.figures, draft.delimiter, self.notes)
        self.keys = draft.keys.loc[self.rows.index]
        self.counted = draft.kept.in_window & self.riders.notna().any(axis=1)
        self._skip_unlabelled_total()
        self._check_any_counted()
        self._follow_trips()

    def read(self) -> CountTable:
        evidence = self._evidence()
        hourly = pd.DataFrame(index=self.rows.index)
        durations = []
        for kind in sorted({column.measure.kind for column in self.draft.figures}, key=COUNT_KINDS.index):
            columns = [column for column in self.draft.figures if column.measure.kind == kind]
            hourly[kind], duration = self._an_hour(columns, evidence)
            durations += [duration] if duration else []
        if any(column.measure.arriving for column in self.draft.figures):
            hourly["load"] = self._leaving_loads(hourly)

        rows = pd.concat([self.keys, hourly], axis=1).loc[self.counted.index[self.counted]].sort_index()
        rows = rows.dropna(subset=list(hourly), how="all")
        rows.attrs["source"] = self.source
        table = clean(COUNTS, rows).groupby(KEYS, sort=False, as_index=False).sum(min_count=1)
        if len(rows) > len(table):
            self.remarks.insert(0, f"adding up {len(rows):,} rows into {len(table):,}")
        doubt = next((duration.doubt for duration in durations if duration.doubt), "")
        if self.layout.column("trip") and len(rows) > len(table) and not doubt and self._has_no_hours(evidence):
            doubt = f"{self.source}: its trips were added up as one hour's. Give the hours that they span (--hours)."
            self.notes.append(doubt)

        stop_form = next((column.form for column in self.layout.keys if column.key == "stop_id"), "")
        sentence = self._sentence(table[list(hourly)], durations)
        return CountTable(self.draft.name, table, stop_form, sentence, tuple(dict.fromkeys(self.notes)), doubt)

    # The rows

    def _check_any_counted(self) -> None:
        if self.counted.any():
            return
        window = self.draft.kept.window
        moments = self.draft.times.moments
        whole = None if moments is None else whole_hours(moments[self.rows.index])
        if window and whole and not self.draft.kept.in_window.any():
            raise InputError(
                f"{self.source} has no rows in {clock_span(*window)}, and only some in {clock_span(*whole)}. "
                f"Keep other hours (--where time={clock_span(*whole)})."
            )
        raise InputError(f"{self.source} holds no counts under its header. Fill some in.")

    def _skip_unlabelled_total(self) -> None:
        """A last row with no keys counts the whole network, unless it is just the sum of those above."""
        rows = self.counted.index[self.counted]
        if len(rows) < 2 or (self.keys.loc[rows[-1]] != "").any():
            return
        last = self.riders.loc[rows[-1]].dropna()
        if np.allclose(last, self.riders.loc[rows[:-1], last.index].sum(), rtol=1e-3) and self.layout.keys:
            self.notes.append(f"{self.source}: skipped the total in row {rows[-1]}.")
            self.counted[rows[-1]] = False

    def _follow_trips(self) -> None:
        """Where rows name trips and stops but no routes, give them the routes that those stops are on."""
        has_routes = (self.keys[["route", "line_id"]] != "").any(axis=None)
        if has_routes or not self.layout.column("trip") or not self.layout.column("stop_id"):
            return
        in_order = self.keys.loc[self._in_order_of_stops]
        trips = self._runs[in_order.index]
        counted = self.counted[in_order.index]
        placed = with_routes_of_trips(in_order, trips, counted, self.draft.names, self.source, self.notes)
        self.keys = placed.reindex(self.rows.index, fill_value="")
        self.counted &= self.rows.index.isin(placed.index)
        if (placed.route != "").any():
            self.remarks.append("with each trip's route found from its stops")

    @cached_property
    def _in_order_of_stops(self) -> pd.Index:
        label = self.layout.column("sequence")
        if not label:
            return self.rows.index
        return pd.to_numeric(self.rows[label], errors="coerce").sort_values(kind="stable").index

    @cached_property
    def _runs(self) -> pd.Series:
        """A number for each row, shared by the rows that follow one trip, or one direction of a route, on one day."""
        times = self.draft.times
        labels = [*self.layout.columns("route", "line_id", "direction"), *times.day_columns]
        if self.layout.column("trip"):
            labels.append(self.layout.column("trip"))
        else:
            labels += self.layout.columns("period")
            labels += [times.clock_column] if times.spans else []
        return self._numbered(labels)

    def _numbered(self, labels: list[str]) -> pd.Series:
        """A number for each different set of values in some columns."""
        if not labels:
            return pd.Series(0, self.rows.index)
        return self.rows.groupby(list(dict.fromkeys(labels)), sort=False).ngroup()

    def _by_keys(self, values: pd.Series, keys: list[str] = KEYS) -> "pd.api.typing.SeriesGroupBy":
        return values.groupby([self.keys[key] for key in keys], sort=False)

    def _column_of_numbers(self, role: str) -> pd.Series | None:
        label = self.layout.column(role)
        if not label:
            return None
        numbers = read_numbers(self.rows, [label], self.draft.delimiter)[label]
        may_be_zero = role == "departures"
        is_bad = numbers < 0 if may_be_zero else ~(numbers > 0)
        reject(self.rows, is_bad & self.counted, lambda row: f"{label} must be above 0, not '{row[label]}'.")
        return numbers

    # The time that they cover

    def _evidence(self) -> Evidence:
        times = self.draft.times
        service = self.draft.names.scenario.service
        counted = self.rows[self.counted]
        labels = [*self.layout.columns("period"), *times.day_columns, *([times.clock_column] if times.spans else [])]
        values = {label: [value for value in counted[label].unique() if value] for label in labels}
        values = {label: found for label, found in values.items() if len(found) == 1 or label in self._taken}

        day_labels = [label for label in values if label in times.day_columns or _name_whole_days(values[label])]
        days = self._numbered(day_labels).where(self.counted)
        days_added = self._by_keys(days, ["route", "line_id"]).transform("nunique").clip(lower=1)
        several_days = [label for label in day_labels if len(values[label]) > 1]
        dates = [counted[label].iloc[0] for label in self.layout.columns("date", "start_date")]

        days_in_total = self._column_of_numbers("days")
        if days_in_total is None:
            days_in_total = days_in_ranges(counted, self.layout)
        if days_in_total is not None:
            days_in_total = self._by_keys(days_in_total.reindex(self.rows.index)).transform("mean")

        start, end = service.window_minutes
        window_hours = (end - start) / 60 if service.has_window else None
        return Evidence(
            source=self.source,
            periods={
                label: found[:1] if label in several_days else found
                for label, found in values.items()
                if found and label not in times.day_columns
            },
            dates=dates,
            titles=self.draft.titles,
            clock_hours=self._clock_hours(),
            days_added=days_added,
            days_in_total=days_in_total,
            timetable_hours=self._timetable_hours(days_added, window_hours),
            window_hours=window_hours,
        )

    @property
    def _taken(self) -> dict[str, list[str]]:
        return self.draft.selection.taken

    def _has_no_hours(self, evidence: Evidence) -> bool:
        return self.draft.cover.hours is None and evidence.clock_hours is None and evidence.timetable_hours is None

    def _clock_hours(self) -> Amount | None:
        """The hours by the rows' own times. Where spans overlap, each thing was counted over its own."""
        times = self.draft.times
        window = self.draft.kept.window
        if window is None and times.moments is not None and self.draft.cover.hours is None:
            window = whole_hours(times.moments[self.rows.index][self.counted])
        if window:
            return (window[1] - window[0]) / 60

        if times.spans:
            periods = self.rows[times.clock_column].where(self.counted)
            lengths = periods.map({value: (end - start) / 60 for value, (start, end) in times.spans.items()})
            if lengths[self.counted].isna().any():
                return None
            if not overlap([times.spans[value] for value in periods.dropna().unique()]):
                return float(lengths[~periods.duplicated()].sum())
        else:
            periods = self._numbered(self.layout.columns("period"))
            lengths = self._column_of_numbers("hours")
            if lengths is None:
                return None
        repeated = self.keys.assign(period=periods).duplicated()
        return self._by_keys(lengths.mask(repeated, 0)).transform("sum").where(self.counted)

    def _timetable_hours(self, days: pd.Series, window_hours: float | None) -> float | None:
        """The median, over what was counted, of the time in which the scenario makes that many departures."""
        departures = self._column_of_numbers("departures")
        if departures is not None:
            made = self._by_keys(departures.where(self.counted)).transform("sum")
            keys = self.keys
        elif self.layout.column("trip") and (self.keys[["route", "line_id"]] != "").any(axis=None):
            made = self._by_keys(self._runs.where(self.counted), ["route", "line_id", "direction"]).transform("nunique")
            keys = self.keys.assign(stop_id="")
        else:
            return None
        hours = (made / days / departures_an_hour(keys[self.counted], self.draft.names)).dropna()
        if not (hours > 0).any():
            return None
        median = float(hours[hours > 0].median())
        if window_hours and abs(median / window_hours - 1) <= _NEAR_THE_WINDOW:
            return window_hours
        return float(f"{median:.3g}")

    # The figures

    def _an_hour(self, columns: list[FigureColumn], evidence: Evidence) -> tuple[pd.Series, Duration | None]:
        """One kind's figures an hour, and the time that they were divided by, if they were."""
        riders = self.riders[[column.label for column in columns]].copy()
        means = [column.label for column in columns if column.measure.per_departure]
        headers = list({(column.heading.group, column.part): column.label for column in columns}.values())
        if means and not self.layout.column("trip"):
            departures = self._column_of_numbers("departures")
            if departures is None:
                return self._by_the_timetable(riders.sum(axis=1, min_count=1) / len(headers), means[0]), None
            riders[means] = riders[means].mul(departures, axis=0)
            self.remarks.append(f"with '{means[0]}' times '{self.layout.column('departures')}'")

        mean = all(column.mean for column in columns)
        duration = find_duration(headers, mean, evidence, self.draft.cover, self.notes)
        return riders.sum(axis=1, min_count=1) / (duration.hours * duration.days), duration

    def _by_the_timetable(self, means: pd.Series, label: str) -> pd.Series:
        """Means for one departure, times the scenario's departures. Rows with the same keys are averaged."""
        frequency = departures_an_hour(self.keys, self.draft.names)
        unknown = self.rows.index[self.counted & frequency.isna() & (means > 0)]
        if len(unknown):
            self.notes.append(
                f"{self.source}: '{label}' is a mean for one departure, and the scenario has no departures for row "
                f"{listing(unknown, 5)}, where it was left out. Name a column of departures (--column departures=…)."
            )
        self.remarks.append(f"with '{label}' times the scenario's departures")
        return means * frequency / self._by_keys(means.where(self.counted)).transform("count").clip(lower=1)

    def _leaving_loads(self, hourly: pd.DataFrame) -> pd.Series:
        """The load that leaves a stop is the one that reached it, with its ons and offs, or the one at the next."""
        arriving = hourly.load
        in_order = arriving[self._in_order_of_stops]
        leaving = in_order.groupby(self._runs).shift(-1).reindex(arriving.index)
        if "boardings" in hourly and "alightings" in hourly:
            leaving = (arriving + hourly.boardings - hourly.alightings).clip(lower=0).round(9).fillna(leaving)
        if self.layout.column("load_type"):
            leaving = leaving.mask(self.rows[self.layout.column("load_type")].isin(["1", "1.0"]), arriving)
        if not leaving.equals(arriving):
            self.remarks.append("with loads on arrival turned into loads on leaving")
        return leaving

    # What was done

    def _sentence(self, figures: pd.DataFrame, durations: list[Duration]) -> str:
        first_of_key = {column.key: column.label for column in reversed(self.layout.keys)}
        labels = [repr(first_of_key[key]) for key in KEYS if key in first_of_key]
        layout = f"counts by {listing(labels)}" if labels else "counts of the whole network"

        window = self.draft.kept.window
        taken = [f"{name} {listing(values, 4)}" for name, values in self._taken.items()]
        taken += [f"from {clock_span(*window).replace('-', ' to ')}"] if window else []
        if taken:
            layout += f" ({'; '.join(taken)})"

        hours = self._in_words([duration.hours for duration in durations], "hours")
        days = self._in_words([duration.days for duration in durations], "days")
        divided = [f"divided by {' and '.join(filter(None, [hours, days]))}"] if hours or days else []
        totals = listing(_total(kind, figures[kind]) for kind in figures)
        sentence = f"Read {self.source} as {', '.join([layout, *self.remarks, *divided])}: {totals} an hour."
        if self.draft.left_out:
            sentence += f" Left out: {', '.join(map(repr, self.draft.left_out))}."
        return sentence

    def _in_words(self, amounts: list[Amount], unit: str) -> str:
        """As "6 hours" or "5 to 7 days", or "" if they are all 1."""
        values = {value for amount in amounts for value in pd.Series(amount, self.rows.index)[self.counted].dropna()}
        if values <= {1}:
            return ""
        return f"{min(values):g} {unit}" if len(values) == 1 else f"{min(values):g} to {max(values):g} {unit}"


def _name_whole_days(values: list[str]) -> bool:
    return all(kinds_of_day(value) and not is_part_of_day(value) for value in values)


def _total(kind: str, figures: pd.Series) -> str:
    total = f"{figures.sum():,.1f}".removesuffix(".0")
    return f"{figures.count():,} loads that add up to {total}" if kind == "load" else f"{total} {kind}"
