"""Choosing one part of a file that holds several, such as one period. Parts are never added up unasked."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import Choice, ChoiceNeeded, InputError, listing, unknown
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.periods import holds_periods, names_periods
from solver_core.hints import hint, hinted
from solver_core.notices import Notice

Where = Mapping[str, str | Sequence[str]]
"""The value, or values, to keep in each of some columns."""

EVERY = "*"
PART_NAMES = ("period", "column")  # by which --where picks a column or a block, which has no column to name it
MOST_PERIODS = 24  # a column with more values than this, and than half its rows, is no column of kinds
_SEGMENTS = (  # headers of columns that tell kinds of trip apart, and surely not periods
    r"(?i).*(purpose|mode|ticket|fare|class|segment|group|type|route|line|note|comment|remark|name|source|id\b).*"
)


class UnusedCondition(InputError):
    """`where` names a column that the file does not have.

    Attributes:
        column: That name.
    """

    def __init__(self, message: str, column: str = "") -> None:
        super().__init__(message)
        self.column = column


@dataclass(frozen=True)
class Split:
    """A column that tells apart rows which would otherwise be added up."""

    choice: Choice
    periods: bool  # or may be periods, for all that can be told


def find_splits(table: pd.DataFrame, keys: Sequence[str], others: Collection[str]) -> list[Split]:
    """Find the columns that tell apart rows which would otherwise be added up.

    Args:
        table: The rows.
        keys: The columns that say what a row is about, such as its origin and destination.
        others: The columns to test. One splits the rows if it holds several periods, or differs between rows that have
            the same keys.

    Returns:
        First the columns that surely are periods, then those that may be, and then the rest.
    """
    if not others:
        return []
    repeats = table[table.duplicated(list(keys), keep=False)] if keys else table
    distinct_keys = len(repeats.drop_duplicates(list(keys))) if keys else 1

    sure = []
    possible = []
    segments = []
    for name in others:
        texts = table[name].astype("str")
        values = tuple(text for text in texts.unique() if text)
        divides = len(repeats.drop_duplicates([*keys, name])) > distinct_keys
        has_periods = holds_periods(name, texts)
        if not values or not (divides or (has_periods and len(values) > 1)):
            continue

        choice = Choice("where", name, values)
        if has_periods or names_periods(name):
            sure.append(Split(choice, periods=True))
        elif len(values) > max(len(table) / 2, MOST_PERIODS):
            continue  # a serial number, or a measure of each row
        elif re.match(_SEGMENTS, name):
            segments.append(Split(choice, periods=False))
        else:
            possible.append(Split(choice, periods=True))
    return [*sure, *possible, *segments]


def added_up(source: str, choice: Choice) -> Notice:
    """The warning that rows of several kinds were added."""
    added = f"{source}: rows that differ in '{choice.name}' ({listing(choice.values, 4)}) were added up."
    return Notice(
        hinted(added, " You can take only one kind", hint(flag(choice)), "."),
        "rows_added_up",
        file=source,
        column=choice.name,
        values=list(choice.values),
    )


def one_of(kind: str, names: Sequence[str], wanted: str | None, source: str, option: str) -> str:
    """The name that `option` asked for, or the only one. Raises ChoiceNeeded if there are several."""
    if not names:
        raise InputError(f"{source} has no {kind}. Export it again.")
    if wanted is not None and wanted not in names:
        raise InputError(f"{source}: {unknown(kind, wanted, names)}")
    if wanted is None and len(names) > 1:
        message = f"{source} has more than one {kind}: {listing(names)}. Choose one with --{option}."
        raise ChoiceNeeded(message, Choice(option, kind, tuple(names)))
    return names[0] if wanted is None else wanted


class Selection:
    """What `--where` asks of one file, and what became of it.

    Each condition starts as unused. A reader *claims* it on meeting the column that it names, in whatever case or
    spacing. One that nobody has claimed by the end is an error.

    Attributes:
        unused: The values asked for, by column, of the conditions that are not yet claimed.
        taken: The values kept, by column.
        added: The columns, other than periods, whose rows were added up.
    """

    def __init__(self, where: Where | None = None) -> None:
        self.unused: dict[str, list[str]] = {}
        for name, values in (where or {}).items():
            self.unused[name] = [values] if isinstance(values, str) else list(values)
        self.taken: dict[str, list[str]] = {}
        self.added: list[Choice] = []

    def rows(
        self, table: pd.DataFrame, keys: Sequence[str], figures: Collection[str], notes: list[Notice]
    ) -> pd.DataFrame:
        """The rows that were asked for. `keys` say what a row is about, and `figures` are its numbers.

        Raises ChoiceNeeded if several periods remain, and InputError for a value that no row has.
        """
        source = table.attrs["source"]
        table = self.filtered(table, [name for name in table if name not in figures], notes)
        others = [name for name in table if name not in (*keys, *figures, *self.taken)]
        for split in find_splits(table, keys, others):
            if split.periods:
                raise ChoiceNeeded(
                    f"{source} has rows for more than one '{split.choice.name}': {listing(split.choice.values)}. "
                    f"Choose one with {flag(split.choice)}, or add them all up with the value '{EVERY}'.",
                    split.choice,
                )
            self.added.append(split.choice)
            notes.append(added_up(source, split.choice))
        return table

    def filtered(self, table: pd.DataFrame, columns: Collection[str], notes: list[Notice]) -> pd.DataFrame:
        """The rows that meet the conditions on `columns`. Raises InputError for a value that no row has."""
        source = table.attrs["source"]
        for name in columns:
            wanted = self.claim(name)
            if not wanted:
                continue
            texts = table[name].astype("str")
            values = self.take(name, wanted, list(texts.unique()), source)
            blank_rows = table.index[texts == ""].tolist()
            if blank_rows and "" not in values:
                text = (
                    f"{source}: rows with no '{name}' were left out: {listing(blank_rows, 5)}. Fill it in to use them."
                )
                notes.append(Notice(text, "blank_rows_left_out", file=source, column=name, count=len(blank_rows)))
            table = table[texts.isin(values)]
        return table

    def asked(self, name: str) -> list[str]:
        """The values that were asked for in a column, and are yet to be used."""
        return [value for key, values in self.unused.items() if _plain(key) == _plain(name) for value in values]

    def take(self, name: str, wanted: Sequence[str], values: Sequence[str], source: str) -> list[str]:
        """Those of `values` that are `wanted`, noted as taken under `name`. Raises InputError for one not there."""
        self.taken[name] = _matching(name, wanted, values, source)
        return self.taken[name]

    def asks_for(self, names: Sequence[str]) -> bool:
        """Whether one of these columns or blocks was asked for."""
        wanted = [value for key, values in self.unused.items() if _plain(key) in PART_NAMES for value in values]
        return any(_plain(value) == _plain(name) for value in wanted for name in names)

    def parts(self, kind: str, names: Sequence[str], source: str) -> list[str]:
        """Those of several columns or blocks that were asked for. `kind` is one of PART_NAMES.

        Raises ChoiceNeeded if none was, and InputError for a name that is not there.
        """
        wanted = self.claim(kind)
        for other_kind in PART_NAMES:  # the user need not know which of them this file's parts are called
            wanted = wanted or self.claim(other_kind)
        if not wanted:
            choice = Choice("where", kind, tuple(names))
            what = "column of figures" if kind == "column" else kind
            message = f"{source} has more than one {what}: {listing(names)}. Choose one with {flag(choice)}."
            raise ChoiceNeeded(message, choice)
        return self.take(kind, wanted, names, source)

    def check_used(self, source: str, columns: Sequence[str] = ()) -> None:
        """Raise InputError if a condition found no column among the file's `columns`."""
        if not self.unused:
            return
        name = next(iter(self.unused))
        remedy = f"Its columns are {listing(columns, 12)}." if columns else "Leave --where out."
        raise UnusedCondition(f"{source} has no column '{name}' for --where to choose by. {remedy}", name)

    def describe(self) -> str:
        """What was taken, as in "period AM"; empty if nothing was chosen."""
        phrases = []
        for name, values in self.taken.items():
            phrase = f"{name} {listing(values, 4)}"
            phrases.append(f"{phrase} added up" if len(values) > 1 else phrase)
        return "; ".join(phrases)

    def claim(self, name: str) -> list[str]:
        """The values that were asked for in a column, which then no longer count as unused."""
        keys = [key for key in self.unused if _plain(key) == _plain(name)]
        return [value for key in keys for value in self.unused.pop(key)]


def _matching(name: str, wanted: Sequence[str], values: Sequence[str], source: str) -> list[str]:
    """Those of a column's `values` that the `wanted` texts mean. Raises InputError for a text that means none."""
    found: list[str] = []
    for text in wanted:
        matches = _meant_by(text, values)
        if not matches:
            raise InputError(f"{source}: {unknown(name, text, filter(None, values))}")
        found += matches
    return list(dict.fromkeys(found))


def _meant_by(text: str, values: Sequence[str]) -> list[str]:
    """The values spelt as `text`, in whatever case. Failing that, the only one like it: 07 for 7, "AM peak" for AM."""
    if text == EVERY:
        return list(values)
    spelt_so = [value for value in values if _spelling(value) == _spelling(text)]
    if spelt_so:
        return spelt_so
    with_that_word = [value for value in values if text.casefold() in re.split(r"[\W_]+", value.casefold())]
    alike = KnownIds(values).candidates(text) or with_that_word
    return alike if len(alike) == 1 else []


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip().rstrip(".")


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]+", "", text.casefold())


def flag(choice: Choice) -> str:
    """The option that picks a choice's first value."""
    condition = f"{choice.name}={choice.values[0]}"
    return f"--where {condition}" if re.fullmatch(r"[\w=:.-]+", condition) else f'--where "{condition}"'
