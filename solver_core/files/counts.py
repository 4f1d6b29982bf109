"""Reading files of counts onto a scenario, and saying what each was taken to be (docs/reference/counts.md)."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from os import PathLike

import pandas as pd

from solver_core.errors import InputError, unknown
from solver_core.estimation.naming import Names, Unmatched
from solver_core.estimation.room import overfull
from solver_core.files.archive import Source, read_bytes
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.table import CountTable, read_draft
from solver_core.files.counting.tidying import KEYS
from solver_core.files.demand.places import file_name
from solver_core.files.tables.form import Answers, Columns, check_complete, headers_named
from solver_core.files.tables.selection import Selection, Where
from solver_core.notices import Notice
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KINDS

CountsFile = Source | tuple[str, bytes]
"""A path, a file's contents, or its name and contents."""
_Seen = defaultdict[Hashable, list[tuple[CountTable, str]]]
"""By the kind of a count and its `_meaning`, the files that have it, each with its own name for the stop."""


@dataclass(frozen=True, eq=False)
class CountsReading:
    """Files of counts as they were read.

    Attributes:
        scenario: The scenario, with their counts in place of its own.
        sentences: For each file, what it was taken to be and its totals an hour.
        warnings: What was guessed, skipped or doubted.
        overfull: The first of the warnings, if more riders were counted than the vehicles could carry; and else "".
    """

    scenario: Scenario
    sentences: tuple[str, ...]
    warnings: tuple[str, ...]
    overfull: str = ""

    @property
    def summary(self) -> str:
        """The sentences as one text."""
        return " ".join(self.sentences)


def read_counts(
    scenario: Scenario,
    sources: CountsFile | Sequence[CountsFile],
    *,
    where: Where | None = None,
    hours: float | None = None,
    days: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Columns | None = None,
) -> CountsReading:
    """Read boardings, alightings, loads, entries or exits from CSV files or workbooks.

    Args:
        scenario: The network that was counted. Rows with a time of day are kept if they fall in its window.
        sources: A path, a file's bytes, a pair of its name and bytes, or a list of those.
        where: Picks a period or other rows, as in ``{"period": "AM"}``, in each file that has the column.
        hours: The hours of a day that the figures cover. By default, what the file tells, or one.
        days: The days that the figures add up. By default, what the file tells, or one.
        sheet: The sheet to read, of workbooks with several.
        encoding: The code page of files that are not Unicode.
        columns: Says which column is which, as in ``{"boardings": "PSGR_IN"}``, in each file that has the header.
            ``{"load": None}`` leaves the loads out.

    Returns:
        The scenario with those counts, as figures an hour, and what each file was taken to be.

    Raises:
        ChoiceNeeded: If a file has several periods or sheets and none was picked. Its `choices` are all that are open,
            each with the `option` "where" or "sheet".
        InputError: With the file, row, cause and remedy.
    """
    cover = Cover(hours, days)
    files = [CountFile(name, data, scenario, encoding) for name, data in named_files(sources)]
    sheets = chosen_sheets(files, sheet)
    check_headers(files, sheets, columns or {})

    drafts = []
    for file, title in zip(files, sheets, strict=True):
        roles = file.roles_from(columns or {}, title, cover)
        drafts.append(file.draft(Answers(title, roles, where or {}), cover))
    check_complete([draft.form for draft in drafts])

    # A condition need fit only one of the files.
    fit_no_file = [name for name in where or {} if all(name in draft.selection.unused for draft in drafts)]
    Selection(dict.fromkeys(fit_no_file, "")).check_used(" or ".join(file.name for file in files))
    return combined(scenario, [read_draft(draft) for draft in drafts])


def load_counts(
    scenario: Scenario,
    sources: CountsFile | Sequence[CountsFile],
    *,
    where: Where | None = None,
    hours: float | None = None,
    days: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Columns | None = None,
) -> Scenario:
    """Replace a scenario's counts from files. The arguments and errors are those of `read_counts`.

    Returns:
        The scenario alone, without the warnings.
    """
    reading = read_counts(
        scenario, sources, where=where, hours=hours, days=days, sheet=sheet, encoding=encoding, columns=columns
    )
    return reading.scenario


def combined(scenario: Scenario, tables: Sequence[CountTable]) -> CountsReading:
    """The reading of some files together, tested against the scenario's service."""
    notes = [note for table in tables for note in table.notes]
    counted = scenario.with_counts(_joined(tables, scenario, notes))
    too_many = overfull(counted)
    warnings = dict.fromkeys(filter(None, [too_many, *notes]))
    return CountsReading(counted, tuple(table.sentence for table in tables), tuple(warnings), too_many)


def named_files(sources: CountsFile | Sequence[CountsFile]) -> list[tuple[str, bytes]]:
    """The name and contents of each file, in whichever form they were given."""
    if isinstance(sources, str | bytes | PathLike):
        return [(file_name(sources, None, "counts"), read_bytes(sources))]
    match sources:
        case tuple([str(name), bytes(data)]):
            return [(name, data)]
        case []:
            raise InputError("No file of counts was given. Name at least one.")
    return [file for source in sources for file in named_files(source)]


def chosen_sheets(files: list[CountFile], wanted: str | None) -> list[str | None]:
    """The sheet to read of each file. A workbook with one sheet of counts need not have the name that another has."""
    if wanted is not None and not any(file.sheets for file in files):
        raise InputError("No file of counts has sheets for --sheet to choose from. Leave it out.")
    in_some_file = any(wanted in file.sheets for file in files)
    excused = [in_some_file and wanted not in file.sheets and len(file.sheets_with_counts) == 1 for file in files]
    return [None if is_excused else wanted for is_excused in excused]


def check_headers(files: list[CountFile], sheets: list[str | None], columns: Columns) -> None:
    """Raise InputError if `columns` names a header that no file has."""
    tables = list(zip(files, sheets, strict=True))
    for role in columns:
        for text in headers_named(columns, role):
            if not any(file.find(text, sheet) for file, sheet in tables):
                headers = [header for file, sheet in tables for header in file.headers(sheet)]
                raise InputError(f"{' or '.join(file.name for file in files)}: {unknown('column', text, headers)}")


def _joined(tables: Sequence[CountTable], scenario: Scenario, notes: list[Notice]) -> pd.DataFrame:
    """The files' rows together. A count that an earlier file has, by whatever name, is left out."""
    if len(tables) == 1:
        return tables[0].table
    names = Names(scenario)
    seen: _Seen = defaultdict(list)
    kept = []
    for file in tables:
        table, earlier_files = _without_repeats(file, names, seen)
        kept.append(table)
        if earlier_files:
            others = list(dict.fromkeys(earlier_files))
            text = (
                f"{file.name}: counts that are also in {' or '.join(others)} were left out, not added: "
                f"{len(earlier_files):,}. If the files are for different periods, give only one."
            )
            notes.append(Notice(text, "repeated_counts", file=file.name, other_files=others, count=len(earlier_files)))
    return pd.concat(kept, ignore_index=True)


def _without_repeats(file: CountTable, names: Names, seen: _Seen) -> tuple[pd.DataFrame, list[str]]:
    """A file's rows less the counts that are `seen`, and the file that has each of those. The rest join `seen`."""
    table = file.table.copy()
    meanings = [_meaning(names, *keys) for keys in table[KEYS].itertuples(index=False)]
    earlier_files = []
    for kind in COUNT_KINDS:
        repeated_rows = []
        for row in table.index[table[kind].notna()]:
            stop = table.stop_id[row].casefold().lstrip("0")
            # Two platforms of one stop are two counts, but an id and a name may be the same one.
            holders = [
                other.name
                for other, other_stop in seen[kind, meanings[row]]
                if other is not file and (other_stop == stop or other.stop_form != file.stop_form)
            ]
            if holders:
                repeated_rows.append(row)
                earlier_files.append(holders[0])
            else:
                seen[kind, meanings[row]].append((file, stop))
        table.loc[repeated_rows, kind] = float("nan")
    return table.dropna(subset=list(COUNT_KINDS), how="all"), earlier_files


def _meaning(names: Names, route: str, line_id: str, direction: str, stop: str, to_stop: str) -> Hashable:
    """What some keys stand for in the network, or the keys themselves if they match nothing."""
    try:
        lines = names.lines(route, line_id, direction) if route or line_id or direction else None
        start = names.stop(stop) if stop else None
        end = names.stop(to_stop) if to_stop else None
        return lines, start, end
    except Unmatched:
        return route, line_id, direction, stop, to_stop
