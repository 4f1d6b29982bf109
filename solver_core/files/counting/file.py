"""A file of counts, opened once and then interpreted as often as the answers about it change."""

import re
from copy import copy
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from solver_core.errors import Choice, listing
from solver_core.estimation.naming import Names
from solver_core.files.counting.columns.guessing import Guess, guess_columns
from solver_core.files.counting.columns.headers import Header, Heading, describe, find_count_header, key_in
from solver_core.files.counting.columns.roles import MEASURES, ROLES, Layout, Measure, role_of
from solver_core.files.counting.counted import Draft
from solver_core.files.counting.duration import Cover, states_hours
from solver_core.files.counting.figures import choose_figures
from solver_core.files.counting.rows import RowPicker
from solver_core.files.counting.tidying import read_keys, read_rows, tidied
from solver_core.files.counting.times import Times, read_times
from solver_core.files.tables.form import FIRST_ROWS, UNUSED, Answers, Columns, Form, Question, corrected_roles
from solver_core.files.tables.grid import Grid
from solver_core.files.tables.selection import Selection, one_of
from solver_core.files.tables.workbook import read_grids
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KINDS

_LABELS = {role.name: role.label.lower() for role in ROLES}
_MOST_HEADERS = 40  # that a message lists


@dataclass(eq=False)
class _Sheet:
    """One table's cells, and what has been worked out from them so far."""

    grid: Grid
    prepared: "_Prepared | None" = None  # under the latest layout
    _guesses: dict[bool, Guess] = field(default_factory=dict)

    @cached_property
    def header(self) -> Header:
        return find_count_header(self.grid)

    @cached_property
    def rows(self) -> tuple[pd.DataFrame, dict[str, Heading]]:
        return read_rows(self.grid, self.header)

    @property
    def has_counts(self) -> bool:
        names = [heading.name for heading in self.header.headings]
        return any(map(key_in, names)) and any(describe(name).kind for name in names)

    @property
    def titles(self) -> list[str]:
        above = self.grid.cells.loc[: self.header.first_row - 1]
        return [text for text in above.to_numpy().ravel() if text]

    def guess(self, cover: Cover) -> Guess:
        days_given = cover.days is not None
        if days_given not in self._guesses:
            self._guesses[days_given] = guess_columns(*self.rows, days_given)
        return self._guesses[days_given]


@dataclass(frozen=True, eq=False)
class _Prepared:
    """A sheet's rows under one layout, before any is picked."""

    layout: Layout
    times: Times
    keys: pd.DataFrame
    notes: list[Notice]


class CountFile:
    """A CSV file or a workbook of counts. Opening it raises InputError if it is neither."""

    def __init__(self, name: str, data: bytes, scenario: Scenario, encoding: str | None = None) -> None:
        self.name = name
        self._scenario = scenario
        self._names = Names(scenario)
        self._notes: list[Notice] = []
        grids = read_grids(data, name, self._notes, encoding)
        self._sheets = {title: _Sheet(grid.compact()) for title, grid in grids.items()}

    def on(self, scenario: Scenario) -> "CountFile":
        """The same file for another period of the same network. What has been worked out of its cells is shared."""
        other = copy(self)
        other._scenario = scenario
        other._names = Names(scenario)
        return other

    @property
    def sheets(self) -> list[str]:
        """The names of a workbook's sheets. A CSV file has none."""
        return [title for title in self._sheets if title]

    @cached_property
    def sheets_with_counts(self) -> list[str]:
        """Those whose headers look like counts, or all if none does. A CSV file's one table is called ""."""
        return [title for title, sheet in self._sheets.items() if sheet.has_counts] or list(self._sheets)

    def headers(self, sheet: str | None) -> list[str]:
        """The labels of a sheet's columns."""
        return list(self._sheets[self._title(sheet)].rows[1])

    def find(self, text: str, sheet: str | None) -> list[str]:
        """The columns that a user's text names: by all of a header, or by its lower row under every group."""
        _, headings = self._sheets[self._title(sheet)].rows
        if text in headings:
            return [text]
        return [label for label, heading in headings.items() if _plain(text) in map(_plain, (label, heading.name))]

    def roles_from(self, columns: Columns, sheet: str | None, cover: Cover) -> dict[str, str]:
        """`Answers.roles` for the columns that a user names. Raises InputError for a role that there is not."""
        chosen = self._sheets[self._title(sheet)]
        guess = chosen.guess(cover)

        def member(label: str, kind: str) -> str:
            says = describe(chosen.rows[1][label].name)
            measure = guess.measures.get(label, Measure(kind, says.per_departure, says.arriving))
            return role_of(measure._replace(kind=kind))

        return corrected_roles(columns, guess.roles, ROLES, lambda text: self.find(text, sheet), member)

    def draft(self, answers: Answers, cover: Cover) -> Draft:
        """The file as these answers have it. Raises InputError for an answer that does not fit it."""
        title = self._title(answers.sheet)
        sheet = self._sheets[title]
        source = sheet.grid.source
        guess = sheet.guess(cover)
        layout = Layout(sheet.rows[1], {**guess.roles, **answers.roles}, frozenset(answers.roles))
        prepared = self._prepare(sheet, layout)
        notes = [*self._notes, *prepared.notes, *_notes_on_guess(source, guess, layout)]

        service = self._scenario.service
        selection = Selection(answers.where)
        figures, figure_questions = choose_figures(layout, selection, service, source)
        kept = RowPicker(prepared.times, prepared.keys, layout, service, selection).pick(cover.hours, notes)
        lacking = _lacking(f"{source}, row {sheet.header.last_row}", layout)
        # Until it is known what the rows count, any column may seem to divide them.
        row_questions = [
            each for each in kept.questions if not lacking or layout.roles.get(each.choice.name) != UNUSED.name
        ]
        questions = [*figure_questions, *row_questions]
        if answers.sheet is None and len(self.sheets_with_counts) > 1:
            questions.insert(0, Question(Choice("sheet", "sheet", tuple(self.sheets_with_counts))))

        first_rows = prepared.times.table[list(layout.roles)].head(FIRST_ROWS)
        reminders = _reminders(source, layout, prepared.times, cover)
        form = Form(source, first_rows, layout.roles, tuple(questions), lacking, reminders)
        passed_over = [column.label for column in layout.figures if column not in figures]
        turned_down = [label for label in layout.columns(UNUSED.name) if label in answers.roles]
        return Draft(
            name=self.name,
            form=form,
            layout=layout,
            figures=figures,
            left_out=[*passed_over, *(label for label in turned_down if label in guess.numeric)],
            times=prepared.times,
            keys=prepared.keys,
            kept=kept,
            selection=selection,
            cover=cover,
            names=self._names,
            titles=[title, *sheet.titles],
            delimiter=sheet.grid.delimiter,
            notes=tuple(notes),
        )

    def _title(self, sheet: str | None) -> str:
        """The sheet that was asked for, or else the first with counts. Raises InputError for one that is not there."""
        if sheet is None or not self.sheets:
            return self.sheets_with_counts[0]
        return one_of("sheet", self.sheets, sheet, self.name, "sheet")

    def _prepare(self, sheet: _Sheet, layout: Layout) -> _Prepared:
        """The slow steps, which are kept for as long as only the rows to keep change."""
        if sheet.prepared and sheet.prepared.layout.roles == layout.roles:
            return sheet.prepared
        notes: list[Notice] = []
        network = self._scenario.network
        texts = tidied(sheet.rows[0], layout, network, notes)
        times = read_times(texts, layout, self._scenario.service.timezone, notes)
        sheet.prepared = _Prepared(layout, times, read_keys(texts, layout, network), notes)
        return sheet.prepared


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


def _notes_on_guess(source: str, guess: Guess, layout: Layout) -> list[Notice]:
    """The guesses that are worth a look, and every column of figures that the guess left unused."""
    notes = []
    for label, reason in guess.doubts.items():
        role = layout.roles[label]
        if role in MEASURES and label not in layout.corrected:
            text = hinted(
                f"{source}: '{label}' was read as {_LABELS[role]}, though {reason}. If it is something else, say so",
                hint("--column"),
                ".",
            )
            notes.append(Notice(text, "column_guessed", file=source, column=label, role=role))

    unused = [
        label for label in layout.columns(UNUSED.name) if label in guess.numeric and label not in layout.corrected
    ]
    if unused:
        left_out = f"{source}: these columns of figures were not used: {', '.join(map(repr, unused))}."
        notes.append(Notice(left_out, "columns_unused", file=source, columns=unused))
    return notes


def _lacking(place: str, layout: Layout) -> tuple[str, ...]:
    """A sentence for each role that some column must play and none does. `place` names the file and its header."""
    lacking = []
    if not layout.figures:
        kinds = f"{listing(COUNT_KINDS[:-1])} or {COUNT_KINDS[-1]}"
        request = f"{place}: no column holds counts. Say which has {kinds}"
        lacking.append(hinted(request, hint("--column boardings=HEADER"), "."))
    undecided = [label for label in layout.columns(UNUSED.name) if label not in layout.corrected]
    needed_for_figures = 0 if layout.figures else 1
    if not layout.keys and len(undecided) > needed_for_figures:
        request = f"{place}: no column says what was counted. Say which has the route or the stop"
        lacking.append(hinted(request, hint("--column route=HEADER, --column stop_id=HEADER"), "."))
    if lacking:
        lacking[-1] = hinted(lacking[-1], f" The header has: {listing(layout.roles, _MOST_HEADERS)}.")
    return tuple(lacking)


def _reminders(source: str, layout: Layout, times: Times, cover: Cover) -> tuple[str, ...]:
    """A refusal asks for the hours too, if nothing will tell them."""
    in_headers = any(states_hours(column.label) for column in layout.figures)
    if cover.hours or in_headers or times.clock_column or layout.columns("hours", "departures"):
        return ()
    reminder = hinted(
        f"{source} does not say what time its figures cover. Unless it is one hour, give the hours of a day",
        hint("--hours"),
        ", and for totals over many days the days",
        hint("--days"),
        ".",
    )
    return (reminder,)
