"""Which rows of counts to keep: those that were asked for, or that fall in the scenario's window.

Periods are never added up unasked. Where the scenario's day or window points to some, they are suggested.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from solver_core.errors import Choice, listing
from solver_core.files.counting.columns.roles import MEASURES, Layout
from solver_core.files.counting.tidying import KEYS
from solver_core.files.counting.times import Span, Times, is_inside
from solver_core.files.tables.clock import clock_span, read_dates
from solver_core.files.tables.form import UNUSED, Question
from solver_core.files.tables.numbers import are_numbers
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day, usual_hours
from solver_core.files.tables.selection import EVERY, Selection, added_up, find_splits
from solver_core.files.tables.table import header_key
from solver_core.files.tables.units import DAY, find_span
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.service import Service

_DETAIL = r"(vehicle|bus|block|run|platform|gate|door|pattern)(id|no|number|name)?"
_KIND_BY_WEEKDAY = ("weekday", "weekday", "weekday", "weekday", "weekday", "saturday", "sunday")


@dataclass(frozen=True, eq=False)
class Kept:
    """The rows of the periods and days that were taken."""

    table: pd.DataFrame
    in_window: pd.Series  # marks those to count; the others serve to follow a trip from end to end
    window: Span | None  # by which rows with a time of day were kept
    questions: list[Question]


class RowPicker:
    """Applies a selection to one table's rows, and finds what is left to ask."""

    def __init__(
        self, times: Times, keys: pd.DataFrame, layout: Layout, service: Service, selection: Selection
    ) -> None:
        self._times = times
        self._keys = keys.add_prefix("key ")
        self._layout = layout
        self._service = service
        self._selection = selection
        self._source = times.table.attrs["source"]
        self._periods = list(dict.fromkeys([*layout.columns("period"), *times.day_columns]))
        if times.spans and times.clock_column not in self._periods:
            self._periods.append(times.clock_column)

    def pick(self, hours: float | None, notes: list[Notice]) -> Kept:
        """`hours` are those that the user says the rows cover. Raises InputError if a condition fits no row."""
        asked_window = self._asked_window()
        self._spell_out_conditions()
        table = self._times.table
        table = self._selection.filtered(table, table.columns.drop(self._layout.columns(*MEASURES)), notes)

        window = None
        questions = []
        if self._times.moments is not None and self._times.clock_column not in self._selection.taken:
            window = asked_window or self._scenario_window(self._times.moments[table.index], hours)
            suggested = (clock_span(*window),) if window else ()
            questions.append(Question(Choice("where", self._times.clock_column, ()), False, suggested))
        in_window = self._in_window(table, window, notes)

        for question in self._questions(table, by_clock=window is not None):
            name = question.choice.name
            if not question.needed and question.suggested:
                taken = self._selection.take(name, question.suggested, table[name].unique(), "")
                table = table[table[name].isin(taken)]
            elif not question.needed:
                notes.append(added_up(self._source, question.choice))
            questions.append(question)
        return Kept(table, in_window[table.index], window, questions)

    def _asked_window(self) -> Span | None:
        """The span of the clock that was asked for, of rows that each have a moment."""
        if self._times.moments is None:
            return None
        for name in (*self._layout.columns("time"), "time"):
            wanted = self._selection.asked(name)
            if wanted == [EVERY]:
                self._selection.claim(name)
                return whole_hours(self._times.moments)
            if len(wanted) == 1 and find_span(wanted[0]):
                return find_span(self._selection.claim(name)[0])
        return None

    def _spell_out_conditions(self) -> None:
        """Turn "period" into the column that is meant, a window into its spans, and a kind of day into its dates."""
        selection = self._selection
        table = self._times.table
        headers = set(map(header_key, table))
        for alias in ("period", "time", "date"):
            wanted = selection.asked(alias)
            meant = [name for name in self._periods if wanted and self._holds(name, wanted[0])]
            if alias not in headers and len(meant) == 1 and not selection.asked(meant[0]):
                selection.unused[meant[0]] = selection.claim(alias)
        for name in self._periods:
            wanted = selection.claim(name)
            if wanted:
                selection.unused[name] = [value for text in wanted for value in self._covered(name, text) or [text]]

    def _holds(self, name: str, text: str) -> bool:
        values = self._times.table[name].unique()
        return text.casefold() in map(str.casefold, values) or bool(self._covered(name, text))

    def _covered(self, name: str, text: str) -> list[str]:
        """The values of a column that a window or a kind of day takes in, unless the text is itself a value."""
        values = [value for value in self._times.table[name].unique() if value]
        if text in values:
            return []
        window = find_span(text)
        if window and name == self._times.clock_column:
            return [value for value in values if is_inside(self._times.spans[value], window)]
        if text.lower() in _KIND_BY_WEEKDAY and name in self._times.day_columns:
            return [value for value, kinds in kinds_of_days(values).items() if text.lower() in kinds]
        return []

    def _scenario_window(self, moments: pd.Series, hours: float | None) -> Span | None:
        """The scenario's window, unless the user picked a part of the day or gave the hours of all the rows."""
        if not self._service.has_window or moments.isna().all():
            return None
        if any(all(map(is_part_of_day, values)) for values in self._selection.taken.values()):
            return None
        start, end = self._service.window_minutes
        differs = hours is not None and not math.isclose(60 * hours, end - start)
        if hours and differs and 60 * (hours + 1) >= moments.max() - moments.min():
            return None
        return start, end

    def _in_window(self, table: pd.DataFrame, window: Span | None, notes: list[Notice]) -> pd.Series:
        """Which rows' moments fall in the window; all of them if there is none."""
        if window is None or self._times.moments is None:
            return pd.Series(True, table.index)
        source = self._source
        moments = self._times.moments[table.index]
        untimed = moments.index[moments.isna()]
        if len(untimed):
            text = f"{source}: rows with no time were left out: {listing(untimed, 5)}. Fill it in to use them."
            column = self._times.clock_column
            notes.append(Notice(text, "blank_rows_left_out", file=source, column=column, count=len(untimed)))

        whole = whole_hours(moments)
        if whole and not is_inside(window, whole) and whole[1] - whole[0] < DAY:
            counted = clock_span(*whole)
            wanted = clock_span(*window)
            text = hinted(
                f"{source}: its rows are of {counted}, so the rest of {wanted} counts as empty. "
                "You can keep other hours",
                hint(f"--where time={counted}"),
                ".",
            )
            notes.append(Notice(text, "window_partly_counted", file=source, counted=counted, window=wanted))
        return (moments - window[0]) % DAY < window[1] - window[0]

    def _questions(self, table: pd.DataFrame, by_clock: bool) -> list[Question]:
        """One for each column that still tells periods, days or kinds of rider apart."""
        rows = pd.concat([self._keys.loc[table.index], table], axis=1)
        keys = [f"key {key}" for key in KEYS]
        asked: list[str] = []
        questions = []
        for name in self._periods:
            values = [value for value in table[name].unique() if value]
            settled_by_clock = (by_clock or self._times.spans) and name != self._times.clock_column
            if name in self._selection.taken or len(values) < 2 or _follows_from(table, name, asked):
                continue
            if settled_by_clock and all(map(is_part_of_day, values)):
                continue
            if self._divides(rows, keys, name, values):
                asked.append(name)
                questions.append(self._period_question(name, values))

        if not self._layout.has_events:
            others = [name for name in self._layout.columns(UNUSED.name) if self._may_divide(table, name)]
            for split in find_splits(rows, [*keys, *self._periods], others):
                questions.append(Question(split.choice, needed=split.periods))
        return questions

    def _divides(self, rows: pd.DataFrame, keys: list[str], name: str, values: list[str]) -> bool:
        """Whether a column of periods or days calls for a choice. It does not if each thing was counted on its own."""
        if name in self._layout.corrected or (name in self._times.day_columns and self._layout.has_events):
            return True
        has_own_spans = name == self._times.clock_column and overlap([self._times.spans[value] for value in values])
        if name in self._times.day_columns or has_own_spans:
            return len(rows.drop_duplicates([*keys, name])) > len(rows.drop_duplicates(keys))
        return name == self._times.clock_column or bool(find_splits(rows, keys, [name]))

    def _may_divide(self, table: pd.DataFrame, name: str) -> bool:
        """Whether a column with no role could tell kinds of row apart. Vehicles, platforms and measures do not."""
        if name in self._selection.taken or name in self._layout.corrected or re.fullmatch(_DETAIL, header_key(name)):
            return False
        cells = table[name]
        return not are_numbers(cells[cells != ""]).all()

    def _period_question(self, name: str, values: list[str]) -> Question:
        """Which of a column's periods or days to take. None need be given if the window or the days settle it."""
        choice = Choice("where", name, tuple(values))
        if name == self._times.clock_column and self._service.has_window:
            window = self._service.window_minutes
            inside = [value for value in values if is_inside(self._times.spans[value], window)]
            spans = [self._times.spans[value] for value in inside]
            fills_window = not overlap(spans) and sum(end - start for start, end in spans) == window[1] - window[0]
            if inside and (fills_window or self._times.are_slots):
                return Question(choice, False, tuple(inside))
        if name in self._times.day_columns and self._times.clock_column:
            kinds = {frozenset(kinds) for kinds in kinds_of_days(values).values()}
            if self._layout.has_events and len(kinds) == 1 and all(kinds):
                return Question(choice, False, tuple(values))
        return Question(choice, True, suggested_periods(values, self._service))


def suggested_periods(values: Sequence[str], service: Service) -> tuple[str, ...]:
    """Those of some periods or dates that seem to be of the scenario's kind of day, and of the middle of its window."""
    fitting = list(values)
    kinds = kinds_of_days(values)
    if service.day and any(kinds.values()):
        fitting = [value for value in fitting if _KIND_BY_WEEKDAY[service.day.weekday()] in kinds[value]]
    spans = {value: _usual_span(value) for value in fitting}
    if service.has_window and any(spans.values()):
        middle = sum(service.window_minutes) / 2
        fitting = [value for value, span in spans.items() if span and is_inside((middle, middle + 1), span)]
    return tuple(fitting) if len(fitting) == 1 else ()


def overlap(spans: Sequence[Span]) -> bool:
    """Whether any two of some spans share a minute."""
    ordered = sorted(spans)
    return any(earlier[1] > later[0] for earlier, later in pairwise(ordered))


def _usual_span(name: str) -> Span | None:
    hours = usual_hours(name)
    return find_span(name) or ((60 * hours[0], 60 * hours[1]) if hours else None)


def kinds_of_days(values: Sequence[str]) -> dict[str, set[str]]:
    """The kinds of day that each of some names or dates is of."""
    dates = read_dates(pd.Series(values, dtype="str"))
    if dates.isna().any():
        return {value: kinds_of_day(value) for value in values}
    return {value: {_KIND_BY_WEEKDAY[date.weekday()]} for value, date in zip(values, dates, strict=True)}


def _follows_from(table: pd.DataFrame, name: str, others: list[str]) -> bool:
    """Whether choosing in the `others` leaves one value in a column, as a period's code does for its name."""
    return bool(others) and len(table.drop_duplicates([*others, name])) == len(table.drop_duplicates(others))


def whole_hours(moments: pd.Series) -> Span | None:
    """From the hour in which the first moment falls to the end of that of the last."""
    if moments.isna().all():
        return None
    return 60 * (moments.min() // 60), 60 * (moments.max() // 60 + 1)
