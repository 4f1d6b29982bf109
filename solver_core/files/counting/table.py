"""From the rows and columns that were chosen to a table of keys and figures an hour."""

from dataclasses import dataclass

import pandas as pd

from solver_core.errors import listing
from solver_core.files.counting.columns.roles import FigureColumn
from solver_core.files.counting.counted import CountedRows, Draft
from solver_core.files.counting.duration import TIME_IN_DOUBT, Amount, Duration, Evidence, find_duration
from solver_core.files.counting.evidence import gather_evidence
from solver_core.files.counting.tidying import KEYS
from solver_core.files.counting.timetable import departures_an_hour
from solver_core.files.tables.clock import clock_span
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.schema import COUNT_KINDS, COUNTS, clean


@dataclass(frozen=True, eq=False)
class CountTable:
    """One file's counts, and what is to be said about them."""

    name: str  # the file's
    table: pd.DataFrame  # laid out like counts.csv, with each set of keys once
    stop_form: str  # how it names stops: by "id", "code", "name" or "any"
    sentence: str
    notes: tuple[Notice, ...]
    time_doubt: Notice | None  # the note, if there is one, that its figures seem to be for longer than was taken


def read_draft(draft: Draft) -> CountTable:
    """The counts of a draft whose form is complete. Raises InputError with the row at fault."""
    rows = CountedRows(draft)
    evidence = gather_evidence(rows)
    hourly = pd.DataFrame(index=rows.table.index)
    durations = []
    for kind in sorted({column.measure.kind for column in rows.draft.figures}, key=COUNT_KINDS.index):
        columns = [column for column in rows.draft.figures if column.measure.kind == kind]
        hourly[kind], duration = _an_hour(rows, columns, evidence)
        if duration:
            durations.append(duration)
    if any(column.measure.arriving for column in rows.draft.figures):
        hourly["load"] = _leaving_loads(rows, hourly)

    added = pd.concat([rows.keys, hourly], axis=1).loc[rows.counted.index[rows.counted]].sort_index()
    added = added.dropna(subset=list(hourly), how="all")
    added.attrs["source"] = rows.source
    table = clean(COUNTS, added).groupby(KEYS, sort=False, as_index=False).sum(min_count=1)
    if len(added) > len(table):
        rows.remarks.insert(0, f"adding up {len(added):,} rows into {len(table):,}")
    doubt = next((duration.doubt for duration in durations if duration.doubt), None)
    if rows.layout.column("trip") and len(added) > len(table) and not doubt and _has_no_hours(rows, evidence):
        text = hinted(
            f"{rows.source}: its trips were added up as one hour's. Give the hours that they span", hint("--hours"), "."
        )
        doubt = Notice(text, TIME_IN_DOUBT, file=rows.source, columns=[column.label for column in draft.figures])
        rows.notes.append(doubt)

    stop_form = next((column.form for column in rows.layout.keys if column.key == "stop_id"), "")
    sentence = _sentence(rows, table[list(hourly)], durations)
    return CountTable(rows.draft.name, table, stop_form, sentence, tuple(dict.fromkeys(rows.notes)), doubt)


def _has_no_hours(rows: CountedRows, evidence: Evidence) -> bool:
    return rows.draft.cover.hours is None and evidence.clock_hours is None and evidence.timetable_hours is None


def _an_hour(rows: CountedRows, columns: list[FigureColumn], evidence: Evidence) -> tuple[pd.Series, Duration | None]:
    """One kind's figures an hour, and the time that they were divided by, if they were."""
    riders = rows.riders[[column.label for column in columns]].copy()
    means = [column.label for column in columns if column.measure.per_departure]
    header_of_period = {(column.heading.group, column.part): column.label for column in columns}  # doors share one
    headers = list(header_of_period.values())
    if means and not rows.layout.column("trip"):
        departures = rows.column_of_numbers("departures")
        if departures is None:
            return _by_the_timetable(rows, riders.sum(axis=1, min_count=1) / len(headers), means[0]), None
        riders[means] = riders[means].mul(departures, axis=0)
        rows.remarks.append(f"with '{means[0]}' times '{rows.layout.column('departures')}'")

    mean = all(column.mean for column in columns)
    duration = find_duration(headers, mean, evidence, rows.draft.cover, rows.notes)
    return riders.sum(axis=1, min_count=1) / (duration.hours * duration.days), duration


def _by_the_timetable(rows: CountedRows, means: pd.Series, label: str) -> pd.Series:
    """Means for one departure, times the scenario's departures. Rows with the same keys are averaged."""
    frequency = departures_an_hour(rows.keys, rows.draft.names)
    unknown = rows.table.index[rows.counted & frequency.isna() & (means > 0)]
    if len(unknown):
        text = hinted(
            f"{rows.source}: '{label}' is a mean for one departure, and the scenario has no departures for row "
            f"{listing(unknown, 5)}, where it was left out. Name a column of departures",
            hint("--column departures=…"),
            ".",
        )
        rows.notes.append(Notice(text, "no_departures", file=rows.source, column=label, count=len(unknown)))
    rows.remarks.append(f"with '{label}' times the scenario's departures")
    rows_with_same_keys = rows.by_keys(means.where(rows.counted)).transform("count").clip(lower=1)
    return means * frequency / rows_with_same_keys


def _leaving_loads(rows: CountedRows, hourly: pd.DataFrame) -> pd.Series:
    """The load that leaves a stop is the one that reached it, with its ons and offs, or the one at the next."""
    arriving = hourly.load
    in_order = arriving[rows.in_order_of_stops]
    leaving = in_order.groupby(rows.runs).shift(-1).reindex(arriving.index)
    if "boardings" in hourly and "alightings" in hourly:
        leaving = (arriving + hourly.boardings - hourly.alightings).clip(lower=0).round(9).fillna(leaving)
    if rows.layout.column("load_type"):
        leaving = leaving.mask(rows.table[rows.layout.column("load_type")].isin(["1", "1.0"]), arriving)
    if not leaving.equals(arriving):
        rows.remarks.append("with loads on arrival turned into loads on leaving")
    return leaving


def _sentence(rows: CountedRows, figures: pd.DataFrame, durations: list[Duration]) -> str:
    """What the file was taken to be, what was done to it, and its totals an hour."""
    first_of_key = {column.key: column.label for column in reversed(rows.layout.keys)}
    labels = [repr(first_of_key[key]) for key in KEYS if key in first_of_key]
    layout = f"counts by {listing(labels)}" if labels else "counts of the whole network"

    window = rows.draft.kept.window
    taken = [f"{name} {listing(values, 4)}" for name, values in rows.draft.selection.taken.items()]
    if window:
        taken.append(f"from {clock_span(*window).replace('-', ' to ')}")
    if taken:
        layout += f" ({'; '.join(taken)})"

    hours = _in_words(rows, [duration.hours for duration in durations], "hours")
    days = _in_words(rows, [duration.days for duration in durations], "days")
    divided = [f"divided by {' and '.join(filter(None, [hours, days]))}"] if hours or days else []
    totals = listing(_total(kind, figures[kind]) for kind in figures)
    sentence = f"Read {rows.source} as {', '.join([layout, *rows.remarks, *divided])}: {totals} an hour."
    if rows.draft.left_out:
        sentence += f" Left out: {', '.join(map(repr, rows.draft.left_out))}."
    return sentence


def _in_words(rows: CountedRows, amounts: list[Amount], unit: str) -> str:
    """As "6 hours" or "5 to 7 days", or "" if they are all 1."""
    values = {value for amount in amounts for value in pd.Series(amount, rows.table.index)[rows.counted].dropna()}
    if values <= {1}:
        return ""
    return f"{min(values):g} {unit}" if len(values) == 1 else f"{min(values):g} to {max(values):g} {unit}"


def _total(kind: str, figures: pd.Series) -> str:
    total = f"{figures.sum():,.1f}".removesuffix(".0")
    return f"{figures.count():,} loads that add up to {total}" if kind == "load" else f"{total} {kind}"
