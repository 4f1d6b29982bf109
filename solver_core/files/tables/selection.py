"""Choosing one part of a file that holds several, such as one period. Parts are never added up unasked."""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from solver_core.errors import Choice, ChoiceNeeded, InputError, listing, unknown
from solver_core.files.tables.ids import KnownIds
from solver_core.files.tables.periods import holds_periods, names_periods

Where = Mapping[str, str | Sequence[str]]
"""The value, or values, to keep in each of some columns."""

EVERY = "*"
PART_NAMES = ("period", "column")  # by which --where picks a column or a block, which has no column to name it
_SEGMENTS = (
    r"(?i).*(purpose|mode|ticket|fare|class|segment|group|type|route|line|note|comment|remark|name|source|id\b).*"
)


class UnusedCondition(InputError):
    """`where` names a `column` that the file does not have."""

    def __init__(self, message: str, column: str = "") -> None:
        super().__init__(message)
        self.column = column


@dataclass(frozen=True)
class Split:
    """A column that tells apart rows which would otherwise be added up."""

    choice: Choice
    periods: bool  # or may be periods, for all that can be told


def find_splits(table: pd.DataFrame, keys: Sequence[str], others: Collection[str]) -> list[Split]:
    """Those of the `others` columns that hold periods, or differ between rows with the same `keys`; periods first."""
    repeats = table[table.duplicated(list(keys), keep=False)] if keys and others else table
    distinct = len(repeats.drop_duplicates(list(keys))) if keys and others else 1
    splits = []
    for name in others:
        values = [text for text in table[name].astype("str").unique() if text]
        divides = len(repeats.drop_duplicates([*keys, name])) > distinct
        if not values or not (divides or (len(values) > 1 and holds_periods(name, table[name].astype("str")))):
            continue
        surely = holds_periods(name, table[name].astype("str")) or names_periods(name)
        if not surely and len(values) > max(len(table) / 2, 24):
            continue  # a serial number, or a measure of each row
        splits.append(
            (not surely, Split(Choice("where", name, tuple(values)), surely or not re.match(_SEGMENTS, name)))
        )
    return [split for _, split in sorted(splits, key=lambda each: (each[0], not each[1].periods))]


def added_up(source: str, choice: Choice) -> str:
    """The warning that rows of several kinds were added."""
    return (
        f"{source}: rows that differ in '{choice.name}' ({listing(choice.values, 4)}) were added up. "
        f"You can take only one kind ({flag(choice)})."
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
    """What `--where` asks of one file, and what became of it."""

    def __init__(self, where: Where | None = None) -> None:
        self.unused = {
            name: [values] if isinstance(values, str) else list(values) for name, values in (where or {}).items()
        }
        self.taken: dict[str, list[str]] = {}  # the values kept, by column
        self.added: list[Choice] = []  # columns, other than periods, whose rows were added up

    def rows(
        self, table: pd.DataFrame, keys: Sequence[str], figures: Collection[str], notes: list[str]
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

    def filtered(self, table: pd.DataFrame, columns: Collection[str], notes: list[str]) -> pd.DataFrame:
        """The rows that meet the conditions on `columns`. Raises InputError for a value that no row has."""
        source = table.attrs["source"]
        for name in columns:
            if wanted := self.claim(name):
                texts = table[name].astype("str")
                values = self.taken[name] = _matching(name, wanted, list(texts.unique()), source)
                if "" not in values and len(blank := table.index[texts == ""]):
                    notes.append(
                        f"{source}: rows with no '{name}' were left out: {listing(blank, 5)}. Fill it in to use them."
                    )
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
        wanted = self.claim(kind) or next(filter(None, map(self.claim, PART_NAMES)), [])
        if not wanted:
            choice = Choice("where", kind, tuple(names))
            what = "column of figures" if kind == "column" else kind
            message = f"{source} has more than one {what}: {listing(names)}. Choose one with {flag(choice)}."
            raise ChoiceNeeded(message, choice)
        return self.take(kind, wanted, names, source)

    def check_used(self, source: str, columns: Sequence[str] = ()) -> None:
        """Raise InputError if a condition found no column among the file's `columns`."""
        for name in self.unused:
            remedy = f"Its columns are {listing(columns, 12)}." if columns else "Leave --where out."
            raise UnusedCondition(f"{source} has no column '{name}' for --where to choose by. {remedy}", name)

    def describe(self) -> str:
        """What was taken, as in "period AM"; empty if nothing was chosen."""
        return "; ".join(
            f"{name} {listing(values, 4)}{' added up' * (len(values) > 1)}" for name, values in self.taken.items()
        )

    def claim(self, name: str) -> list[str]:
        """The values that were asked for in a column, which then no longer count as unused."""
        keys = [key for key in self.unused if _plain(key) == _plain(name)]
        return [value for key in keys for value in self.unused.pop(key)]


def _matching(name: str, wanted: Sequence[str], values: Sequence[str], source: str) -> list[str]:
    """The values meant: those spelt so, in whatever case; else the only one with that value or that word."""
    found: list[str] = []
    for text in wanted:
        matches = [value for value in values if text == EVERY or _spelling(value) == _spelling(text)]
        if not matches:
            matches = KnownIds(values).candidates(text) or [
                value for value in values if text.casefold() in re.split(r"[\W_]+", value.casefold())
            ]
            if len(matches) != 1:
                raise InputError(f"{source}: {unknown(name, text, filter(None, values))}")
        found += matches
    return list(dict.fromkeys(found))


def _spelling(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().strip().rstrip(".")


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]+", "", text.casefold())


def flag(choice: Choice) -> str:
    """The option that picks a choice's first value."""
    condition = f"{choice.name}={choice.values[0]}"
    return f"--where {condition}" if re.fullmatch(r"[\w=:.-]+", condition) else f'--where "{condition}"'
