"""The columns of figures: choosing among those of several periods, and reading them as riders."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from solver_core.errors import Choice
from solver_core.files.counting.columns.roles import FigureColumn, Layout
from solver_core.files.counting.rows import suggested_periods
from solver_core.files.counting.tidying import matches
from solver_core.files.tables.form import Question
from solver_core.files.tables.numbers import parse_numbers
from solver_core.files.tables.periods import is_period
from solver_core.files.tables.selection import PART_NAMES, Selection
from solver_core.files.tables.table import header_key
from solver_core.notices import Notice
from solver_core.scenario.schema import reject
from solver_core.scenario.service import Service

_NOT_COUNTED = r"(?i)#?n/?a|n\.a\.|null|nan|none|no data"


def choose_figures(
    layout: Layout, selection: Selection, service: Service, source: str
) -> tuple[list[FigureColumn], list[Question]]:
    """The columns that were asked for, where a kind has several, and the questions that are left.

    Columns may differ by the group that they stand under, as "FY 2024" and "FY 2025", and by their own headers, as
    "AM ons" and "PM ons".
    """
    figures = layout.figures
    questions: list[Question] = []
    free_names = [name for name in PART_NAMES if name not in map(header_key, layout.roles)] or ["columns"]

    def choose(option_of: dict[FigureColumn, str], names: list[str]) -> list[FigureColumn]:
        options = tuple(dict.fromkeys(option_of.values()))
        wanted = [value for name in names for value in selection.claim(name)]
        if not wanted:
            questions.append(Question(Choice("where", names[0], options), True, suggested_periods(options, service)))
            return figures
        taken = selection.take(names[0], wanted, options, source)
        return [column for column in figures if column not in option_of or option_of[column] in taken]

    groups = _rival_groups(figures)
    if groups:
        figures = choose(groups, free_names[:1])
        free_names = free_names[1:] or ["columns"]
    elif any(column.heading.group in selection.asked(free_names[0]) for column in figures):
        selection.claim(free_names[0])  # the only group that is left was asked for
    parts = _rival_parts(figures)
    if parts:
        if not any(map(is_period, parts.values())):
            free_names.reverse()
        figures = choose(parts, free_names)
    return figures, questions


def read_numbers(table: pd.DataFrame, labels: Sequence[str], delimiter: str) -> pd.DataFrame:
    """Some columns as numbers, NaN where nothing was counted. Raises InputError for a cell that is no number."""
    cells = pd.DataFrame({label: table[label].mask(matches(table[label], _NOT_COUNTED), "") for label in labels})
    cells.attrs = table.attrs
    return parse_numbers(cells, delimiter)


def read_riders(table: pd.DataFrame, figures: list[FigureColumn], delimiter: str, notes: list[Notice]) -> pd.DataFrame:
    """The figures by their columns' labels. Counters drift, so a load below 0 is 0. Any other raises InputError."""
    numbers = read_numbers(table, [column.label for column in figures], delimiter)
    for column in figures:
        label = column.label
        negative = numbers[label] < 0
        if column.measure.kind != "load":
            reject(table, negative, lambda row, label=label: f"{label} must be 0 or more, not {row[label]}.")  # type: ignore[misc]
        elif negative.any():
            numbers[label] = numbers[label].clip(lower=0)
            source = table.attrs["source"]
            rows = table.index[negative]
            text = (
                f"{source}: loads below 0, which a counter's drift leaves, were read as 0: "
                f"{len(rows):,}, from row {rows[0]}."
            )
            notes.append(Notice(text, "negative_loads", file=source, column=label, count=len(rows)))
    return numbers


def _rival_groups(figures: list[FigureColumn]) -> dict[FigureColumn, str]:
    """The group of each column that stands under one, if some kind of figure comes under several."""
    grouped = {column: column.heading.group for column in figures if column.heading.group}
    groups_of_kind = Counter(kind for kind, _ in {(column.measure.kind, group) for column, group in grouped.items()})
    return grouped if any(count > 1 for count in groups_of_kind.values()) else {}


def _rival_parts(figures: list[FigureColumn]) -> dict[FigureColumn, str]:
    """A name for each column that has a rival of its kind in its group, and for those that go with it."""

    def place(column: FigureColumn) -> tuple[str, str]:
        return column.measure.kind, column.heading.group

    def are_rivals(one: FigureColumn, other: FigureColumn) -> bool:
        add_up = (one.adds or other.adds) and (one.part == other.part or not is_period(one.part + " " + other.part))
        return one != other and place(one) == place(other) and not add_up

    rivals = [column for column in figures if any(are_rivals(column, other) for other in figures)]
    if any(are_rivals(one, other) and one.part == other.part for one in rivals for other in rivals):
        return {column: column.heading.name for column in rivals}
    parts = {column.part for column in rivals}
    plain = "/".join(dict.fromkeys(column.heading.name for column in figures if not column.part))
    return {column: column.part or plain for column in figures if column.part in parts}
