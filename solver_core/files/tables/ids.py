"""Ids that a spreadsheet has changed: 007 to 7, 2 to 2.0, 11:1 to 11:01, 3-4 to 04-Mar.

A spreadsheet keeps the value that it saw in an id, and loses the spelling. So two ids may be the same one if they
have the same value as a number, a time, a date or a truth. They are matched only where no other id has that value.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from decimal import Decimal
from itertools import combinations

import pandas as pd

from solver_core.errors import listing
from solver_core.notices import Notice

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = f"({'|'.join(_MONTHS)})(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[, ][0-9]{3})+(?:\.0+)?")
_ROUNDED = re.compile(r"[1-9](?:[.,][0-9]+)?e\+[0-9]{2}")
_TIME = re.compile(r"([0-9]{1,4}):([0-9]{1,4})(?::([0-9]{1,2}))?(?: ?([ap])m)?")
_TYPED_DATE = re.compile(rf"([0-9]{{1,2}})[-/]([0-9]{{1,2}})|{_MONTH}[ -]?([0-9]{{1,2}})")
_SHOWN_DATES = (
    re.compile(rf"([0-9]{{1,2}})[-. ]+{_MONTH}(?:[- ][0-9]{{2,4}})?"),
    re.compile(rf"{_MONTH}[- ]([0-9]{{2}})"),
    re.compile(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2,4}"),
    re.compile(r"[0-9]{4}[-/]([0-9]{1,2})[-/]([0-9]{1,2})(?: 00:00:00)?"),
)
_SHORTENED_FROM = 10**11  # a spreadsheet shows a number this large as 1.23E+11
_DECIMALS_SHOWN = (2, 5, 14)  # in that form, by its formats
_REMEDY = "To keep ids as typed, format their columns as text."


class KnownIds:
    """A set of ids, which also finds the one that a changed id came from."""

    def __init__(self, ids: Iterable[str]) -> None:
        self.ids = frozenset(ids)
        self._ids_by_value: dict[Hashable, set[str]] = defaultdict(set)
        for text in self.ids:
            for value in _values(text, known=True):
                self._ids_by_value[value].add(text)

    def candidates(self, text: str) -> list[str]:
        """The known ids that `text` could stand for: itself alone, if it is one."""
        return [text] if text in self.ids else self.others_like(text)

    def others_like(self, text: str) -> list[str]:
        """The known ids that differ from `text` only as a spreadsheet would change one."""
        matches: set[str] = set()
        for value in _values(text, known=False):
            matches.update(self._ids_by_value.get(value, ()))
        return sorted(matches - {text})

    def __contains__(self, text: str) -> bool:
        return text in self.ids or bool(self.candidates(text))

    def share(self, texts: pd.Series) -> float:
        """The share of `texts` that could be known ids."""
        counts = texts.value_counts()
        known = sum(count for text, count in counts.items() if text in self)
        return float(known / max(len(texts), 1))


def match_ids(table: pd.DataFrame, columns: Collection[str], known: KnownIds, notes: list[Notice]) -> pd.DataFrame:
    """The table, with each unknown id in `columns` replaced by the one known id that it can have come from.

    A note lists the matches, and another the ids that could be several and so stay as they are.
    """
    source = table.attrs["source"]
    written = dict.fromkeys(text for name in columns for text in table[name].unique() if text not in known.ids)
    candidates = {text: known.candidates(text) for text in written}
    certain = {text: matches[0] for text, matches in candidates.items() if len(matches) == 1}
    doubtful = {text: matches for text, matches in candidates.items() if len(matches) > 1}
    if doubtful:
        examples = [f"'{text}' ({' or '.join(matches)})" for text, matches in doubtful.items()]
        note = (
            f"{source}: these ids were not matched, as each could be several: {listing(examples, 4)}. "
            f"Type them in full. {_REMEDY}"
        )
        notes.append(Notice(note, "ambiguous_ids", file=source, candidates=doubtful))
    return _respelt(table, columns, certain, notes)


def agree_on_ids(
    tables: Mapping[str, pd.DataFrame],
    columns: Mapping[str, Collection[str]],
    notes: list[Notice],
    apart: Collection[str] = (),
) -> dict[str, pd.DataFrame]:
    """Make several tables spell their shared ids alike, when any of them may have been through a spreadsheet.

    The spelling that most tables use wins, and then the one least like a spreadsheet's. Two spellings that one table
    uses side by side are two ids.

    Args:
        tables: By name.
        columns: The columns of ids, by the name of their table. The first table is the one that lists the ids.
        notes: Is told of each change, and of ids that stay in doubt.
        apart: Ids that are never changed, and that no other is changed to.

    Returns:
        All the tables, by name.
    """
    ids_of_table: dict[str, set[str]] = {}
    for name, id_columns in columns.items():
        if name in tables:
            ids_of_table[name] = {text for column in id_columns for text in tables[name][column].unique()}
    sources = {name: tables[name].attrs.get("source", name) for name in ids_of_table}
    listed = ids_of_table.get(next(iter(columns)), set())
    changes = _agreed_spellings(ids_of_table, sources, listed, apart, notes)

    agreed = dict(tables)
    for name, table in tables.items():
        if name in ids_of_table:
            own_changes = {old: new for old, new in changes.items() if old in ids_of_table[name]}
            agreed[name] = _respelt(table, columns[name], own_changes, notes)
    return agreed


def _agreed_spellings(
    ids_of_table: Mapping[str, set[str]],
    sources: Mapping[str, str],
    listed: set[str],
    apart: Collection[str],
    notes: list[Notice],
) -> dict[str, str]:
    """The new spelling of each id that is to change. `listed` are those of the table that lists the ids."""
    tables_with = defaultdict[str, set[str]](set)
    for name, ids in ids_of_table.items():
        for text in ids:
            tables_with[text].add(name)
    every_id = KnownIds(tables_with)

    def preference(spelling: str) -> tuple[int, int, str]:
        return -len(tables_with[spelling]), _how_changed(spelling), spelling

    changes = {}
    for text in sorted(tables_with):
        lookalikes = every_id.others_like(text)
        if not lookalikes or text in apart:
            continue
        in_same_table = [other for other in lookalikes if tables_with[text] & tables_with[other]]
        lookalikes_are_distinct = any(
            tables_with[one] & tables_with[other] for one, other in combinations(lookalikes, 2)
        )

        if in_same_table:
            other = in_same_table[0]
            if text not in listed and other in listed:
                source = sources[min(tables_with[text] & tables_with[other])]
                note = (
                    f"{source} has both '{text}' and '{other}', which were kept apart. "
                    f"If they are one, spell them alike. {_REMEDY}"
                )
                notes.append(Notice(note, "similar_ids", file=source, ids=[text, other]))
        elif lookalikes_are_distinct:
            source = sources[min(tables_with[text])]
            note = f"{source}: the id '{text}' could be {' or '.join(lookalikes)}. Type it in full. {_REMEDY}"
            notes.append(Notice(note, "ambiguous_ids", file=source, candidates={text: lookalikes}))
        else:
            best = min([text, *lookalikes], key=preference)
            if best != text and best not in apart:
                changes[text] = best
    return changes


def _respelt(
    table: pd.DataFrame, columns: Collection[str], changes: Mapping[str, str], notes: list[Notice]
) -> pd.DataFrame:
    """The table with `changes` made to the ids in `columns`, and a note of them."""
    if not changes:
        return table
    source = table.attrs["source"]
    examples = listing((f"'{old}' as '{new}'" for old, new in changes.items()), 4)
    note = f"{source}: read {examples}, which a spreadsheet seems to have changed. {_REMEDY}"
    notes.append(Notice(note, "ids_respelt", file=source, changes=dict(changes)))
    respelt = {name: table[name].map(changes).fillna(table[name]).astype("str") for name in columns}
    return table.assign(**respelt)


def _values(text: str, *, known: bool) -> list[Hashable]:
    """What a spreadsheet could take the text for. A known id and another text match if they share one of these.

    Rounding and dates lose something, so there an id as it was *typed* matches only one as a spreadsheet has *shown*
    it: 1-2 matches 02-Jan, but never 2-1. Such a value holds a flag, which is true if the known id is the typed one of
    the two. A typed text sets it to `known`, and a shown one to the opposite, so only a typed and a shown one agree.
    """
    text = unicodedata.normalize("NFKC", text).lower().removeprefix("'")
    if text in ("true", "false"):
        return [text]
    if _GROUPED.fullmatch(text):
        text = re.sub("[, ]", "", text)
    if _NUMBER.fullmatch(text):
        return _number_values(text, known)
    time = _TIME.fullmatch(text)
    if time:
        return [("time", _seconds(time))]
    return _date_values(text, known)


def _number_values(text: str, known: bool) -> list[Hashable]:
    number = Decimal(text.replace(",", "."))
    values: list[Hashable] = [number]
    if _ROUNDED.fullmatch(text):
        values.append(("rounded", not known, number))
    elif number >= _SHORTENED_FROM:
        values += [("rounded", known, Decimal(f"{number:.{decimals}e}")) for decimals in _DECIMALS_SHOWN]
    return values


def _seconds(time: re.Match[str]) -> int:
    hours, minutes, seconds, half_of_day = time.groups()
    hour = int(hours)
    if half_of_day:
        hour %= 12
    if half_of_day == "p":
        hour += 12
    return 3600 * hour + 60 * int(minutes) + int(seconds or 0)


def _date_values(text: str, known: bool) -> list[Hashable]:
    """A date is its day and its month in either order, since that depends on the country."""
    forms = [(pattern, not known) for pattern in _SHOWN_DATES]
    forms.append((_TYPED_DATE, known))
    values: list[Hashable] = []
    for pattern, known_is_typed in forms:
        date = pattern.fullmatch(text)
        if date:
            day_and_month = frozenset(_date_part(part) for part in date.groups() if part)
            values.append(("date", known_is_typed, day_and_month))
    return values


def _date_part(text: str) -> int:
    return _MONTHS.index(text) + 1 if text in _MONTHS else int(text)


def _how_changed(text: str) -> int:
    """2 for what only a program writes, 1 for a plain number, and 0 for what a spreadsheet would not leave."""
    text = text.lower()
    by_programs = (r"[0-9]+[.,]0+", r"[0-9]+:[0-9]{2}(:00)?( ?[ap]m)?", _ROUNDED, _GROUPED, *_SHOWN_DATES)
    if any(re.fullmatch(pattern, text) for pattern in by_programs):
        return 2
    is_plain_number = re.fullmatch(r"0|[1-9][0-9]*(\.[0-9]*[1-9])?", text)
    return 1 if is_plain_number else 0
