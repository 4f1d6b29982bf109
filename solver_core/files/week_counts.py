"""Reading files of counts onto all of a project's periods (docs/reference/counts.md)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from solver_core.errors import InputError, unknown
from solver_core.files.counting.duration import Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.week.filling import Filled, NoPeriod, WeekFile
from solver_core.files.counting.week.matching import days_named, named_periods, plain_name, same_name
from solver_core.files.counting.week.parts import Part
from solver_core.files.counts import CountsFile, check_headers, chosen_sheets, combined, named_files
from solver_core.files.tables.form import Answers, Columns, check_complete
from solver_core.files.tables.periods import is_part_of_day
from solver_core.files.tables.selection import Selection, Where
from solver_core.notices import as_notice, warnings_by_period
from solver_core.scenario.project import Project
from solver_core.scenario.projects.week import Week
from solver_core.scenario.provenance import SPREAD_COUNTS
from solver_core.scenario.scenario import Scenario

Matches = Mapping[str, str | Sequence[str]]
"""By the label of a part of a file, the periods or kinds of day that it is for. With none it is left out."""


@dataclass(frozen=True, eq=False)
class WeekCounts:
    """Files of counts as they were read for a week. ``project.with_baselines(reading.baselines)`` adopts them.

    Attributes:
        baselines: By name, the periods that the files fill, with those counts in place of their own.
        sentences: For each file, what it was taken to be and its totals by day.
        warnings: What was assumed, guessed, skipped or doubted.
    """

    baselines: Mapping[str, Scenario]
    sentences: tuple[str, ...]
    warnings: tuple[str, ...]


def read_week_counts(
    project: Project,
    sources: CountsFile | Sequence[CountsFile],
    *,
    matches: Matches | None = None,
    only: str | None = None,
    where: Where | None = None,
    hours: float | None = None,
    days: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Columns | None = None,
) -> WeekCounts:
    """Read counts for every period that some files cover, by the files' own periods, days or clock times.

    A total for a day, or for several periods, is shared among them by departures and by how full one usually is. Those
    periods then warn of that assumption.

    Args:
        project: One with a week.
        sources: A path, a file's bytes, a pair of its name and bytes, or a list of those.
        matches: The periods for a part of a file, where the guess is wrong: ``{"AM": ["Early", "AM peak"]}``.
        only: The one period to fill, if the others are to stay as they are.
        where: Picks rows by anything else, such as the year, in each file that has the column.
        hours: The hours that the figures cover, for a file that fills one period and was counted in a part of it.
        days: The days that the figures add up. By default, what the file tells, or one.
        sheet: The sheet to read. By default all are, if each is named after a day or a period.
        encoding: The code page of files that are not Unicode.
        columns: Says which column is which, as in `read_counts`.

    Returns:
        The periods with their counts, and what each file was taken to be.

    Raises:
        ChoiceNeeded: If something other than time divides a file's rows, and none was picked.
        InputError: If the project has no week or a file fits no period, or with the file, row, cause and remedy.
    """
    week = project.week
    if week is None:
        raise InputError("The project has only one period. Use read_counts on its baseline.")
    cover = Cover(hours, days)
    files = [CountFile(name, data, project.baseline, encoding) for name, data in named_files(sources)]
    sheets = chosen_sheets(files, sheet)
    check_headers(files, sheets, columns or {})

    tables = []
    for file, chosen in zip(files, sheets, strict=True):
        of_periods: Sequence[str | None] = [] if chosen else sheets_of_periods(file, week)
        for title in of_periods or [chosen]:
            answers = Answers(title, file.roles_from(columns or {}, title, cover), where or {})
            tables.append((WeekFile(file, week), answers))
    found = [file.parts(answers, cover) for file, answers in tables]
    check_complete([each.form for each in found])

    fit_no_file = [name for name in where or {} if all(name in each.unused_conditions for each in found)]
    Selection(dict.fromkeys(fit_no_file, "")).check_used(" or ".join(file.name for file in files))
    labels = [part.label for each in found for part in each.parts]
    for label in matches or {}:
        if plain_name(label) not in map(plain_name, labels):
            raise unknown("part of the counts", label, labels)

    filled = [
        file.fill(matched(each.parts, matches or {}, week), answers, cover)
        for (file, answers), each in zip(tables, found, strict=True)
    ]
    if only is None:
        return combined_week(week, filled)
    if not any(only in file.tables for file in filled):
        raise NoPeriod(f"Nothing in the counts is matched to {only}.")
    return combined_week(week, [file.only(only) for file in filled])


def sheets_of_periods(file: CountFile, week: Week) -> list[str]:
    """A workbook's sheets of counts, if there are several and each is named after a day or a period."""
    titles = file.sheets_with_counts
    name_times = all(days_named(each) or is_part_of_day(each) or same_name(each, None, week.periods) for each in titles)
    return titles if name_times and len(titles) > 1 else []


def matched(parts: Sequence[Part], matches: Matches, week: Week) -> list[Part]:
    """The parts, with the user's periods in place of those suggested. Raises InputError for an unknown period."""
    wanted = {plain_name(label): [names] if isinstance(names, str) else names for label, names in matches.items()}

    def corrected(part: Part) -> Part:
        names = wanted.get(plain_name(part.label))
        return part if names is None else part.matched_to(named_periods(list(filter(None, names)), week.periods))

    return [corrected(part) for part in parts]


def combined_week(week: Week, files: Sequence[Filled]) -> WeekCounts:
    """The reading of some files together, with each period's counts tested against its service."""
    baselines = {}
    of_periods = {}
    for name, baseline in week.baselines.items():
        tables = [file.tables[name] for file in files if name in file.tables]
        if tables:
            reading = combined(baseline, tables)
            marks = replace(reading.scenario.provenance, spread_counts=any(name in file.spread for file in files))
            baselines[name] = replace(reading.scenario, provenance=marks)
            of_periods[name] = reading.warnings

    warnings = [*warnings_by_period(of_periods), *(as_notice(note) for file in files for note in file.notes)]
    if any(file.spread for file in files):
        warnings.append(SPREAD_COUNTS)
    return WeekCounts(baselines, tuple(file.sentence for file in files), tuple(dict.fromkeys(warnings)))
