"""When each row of counts was counted: its day, and its moment or span of the clock."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from solver_core.files.counting.columns.roles import Layout
from solver_core.files.tables.clock import bare_minutes, clock_span, read_dates, read_moments, without_midnight
from solver_core.files.tables.table import header_key
from solver_core.files.tables.units import DAY, find_span
from solver_core.notices import Notice
from solver_core.scenario.schema import reject

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SLOT_LENGTHS = (5, 10, 15, 20, 30, 60)  # minutes
_LEAST_SLOTS_FILLED = 0.75

Span = tuple[float, float]
"""A start and an end, in minutes from midnight."""


@dataclass
class Times:
    """A table's rows, with a column added for whatever the file says of time only in pieces."""

    table: pd.DataFrame
    day_columns: list[str]  # those that tell one day, or one set of days, from another
    clock_column: str = ""  # the one by which a time of day is picked
    spans: dict[str, Span] = field(default_factory=dict)  # for each of its values, if they are spans
    are_slots: bool = False  # the spans are equal steps of the clock
    moments: pd.Series | None = None  # each row's minutes from midnight, if they are moments


def read_times(texts: pd.DataFrame, layout: Layout, timezone: str, notes: list[Notice]) -> Times:
    """Read when each row was counted. Raises InputError for a time that cannot be read.

    The time of day comes from a pair of columns for its start and end, or else from one column of times, or else from a
    column of periods whose names are all spans of the clock.
    """
    times = Times(texts.copy(), layout.columns("date", "start_date"))
    for label in times.day_columns:
        times.table[label] = without_midnight(texts[label])
    if layout.columns("day_flag"):
        times.day_columns.append(_add_column(times, "days", _days_included(texts, layout)))

    if layout.column("start_time") and layout.column("end_time"):
        starts = _moments(times, layout.columns("start_time"), timezone, notes)
        ends = _moments(times, layout.columns("end_time"), timezone, notes)
        _add_spans(times, starts, ends)
    elif layout.column("time"):
        times.clock_column = layout.column("time")
        _add_moments(times, _moments(times, layout.columns("time"), timezone, notes), layout)
    else:
        for label in layout.columns("period"):
            spans = {value: find_span(value) for value in texts[label].unique() if value}
            if spans and all(spans.values()):
                times.clock_column = label
                times.spans = {value: span for value, span in spans.items() if span}
                break
    return times


def slot_minutes(starts: pd.Series) -> float:
    """The step of the clock that some different times go by, such as 15 minutes, or 0 if they keep to none."""
    step = starts.sort_values().diff().min()
    if step not in _SLOT_LENGTHS or (starts % step).any():
        return 0.0
    slots = (starts.max() - starts.min()) / step + 1
    return float(step) if len(starts) >= _LEAST_SLOTS_FILLED * slots else 0.0


def is_inside(span: Span, window: Span) -> bool:
    """Whether a span lies within a window. Either may pass midnight."""
    return (span[0] - window[0]) % DAY + span[1] - span[0] <= window[1] - window[0]


def days_in_ranges(table: pd.DataFrame, layout: Layout) -> pd.Series | None:
    """The days from each row's first date to its last, on the days of the week that it includes; None if unknown."""
    if not layout.column("start_date") or not layout.column("end_date"):
        return None
    dates = read_dates(pd.concat([table[layout.column("start_date")], table[layout.column("end_date")]]))
    if dates.isna().any():
        return None
    first, last = np.split(dates.to_numpy("datetime64[D]"), 2)
    reject(table, last < first, lambda _: "its last date is before its first. Put them in order.")

    flags = _flags(table, layout)
    flags.loc[~flags.any(axis=1)] = True  # a row that marks no day holds them all
    days = pd.Series(0, table.index)
    for weekday in WEEKDAYS:
        such_days = np.busday_count(first, last + 1, weekmask=weekday[:3].title())
        days += np.where(flags[weekday], such_days, 0)
    return days.clip(lower=1)


def _flags(table: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """For each row and each day of the week, whether a column such as "monday" marks it."""
    flags = pd.DataFrame(False, table.index, list(WEEKDAYS))
    for label in layout.columns("day_flag"):
        for weekday in WEEKDAYS:
            if header_key(label).startswith(weekday[:3]):
                flags[weekday] = table[label].str.lower().isin(["1", "1.0", "true", "yes", "y"])
    return flags


def _days_included(texts: pd.DataFrame, layout: Layout) -> pd.Series:
    """The days of the week that each row marks, as in "Sat Sun"."""
    flags = _flags(texts, layout)
    names = pd.Series("", texts.index, dtype="str")
    for weekday in WEEKDAYS:
        names = names.mask(flags[weekday], names + " " + weekday[:3].title())
    return names.str.strip()


def _add_column(times: Times, name: str, values: pd.Series) -> str:
    """Add a column under a name that the file does not use, and return the name."""
    while header_key(name) in map(header_key, times.table):
        name = f"counted {name}"
    times.table[name] = values
    return name


def _moments(times: Times, labels: list[str], timezone: str, notes: list[Notice]) -> pd.Series:
    """Minutes from midnight, by the first of some columns that each row fills. Timestamps give the date as well."""
    cells = times.table[labels[0]]
    for label in labels[1:]:
        cells = cells.mask(cells == "", times.table[label])
    cells = cells.mask(cells.isin(["NA", "NaN", "NULL", "n/a"]), "")
    moments = read_moments(cells, timezone)
    minutes = moments.minutes if moments.minutes.notna().any() else bare_minutes(cells)
    reject(
        times.table,
        minutes.isna() & (cells != ""),
        lambda row: f"{labels[0]} must be a time of day such as 07:30, not '{cells[row.name]}'.",
    )
    if moments.utc.any():
        source = times.table.attrs["source"]
        text = (
            f"{source}: its times are in UTC, and the scenario has no time zone to move them to. "
            "Give it one, or write them as local times."
        )
        notes.append(Notice(text, "times_in_utc", file=source, column=labels[0]))
    if not times.day_columns and (moments.date != "").any():
        times.day_columns.append(_add_column(times, "date", moments.date))
    return minutes


def _add_spans(times: Times, starts: pd.Series, ends: pd.Series) -> None:
    """Add a column that names each row's span, as in "07:00-09:00", by which rows can be picked."""
    ends = ends.mask(ends % 60 >= 59, np.floor(ends) + 1)  # 08:59 closes the hour
    lengths = ((ends - starts) % DAY).replace(0, DAY)
    spans = list(zip(starts.tolist(), (starts + lengths).tolist(), strict=True))
    names = {span: clock_span(*span) for span in set(spans) if not np.isnan(span[1])}
    values = pd.Series([names.get(span, "") for span in spans], starts.index, dtype="str")
    times.clock_column = _add_column(times, "time", values)
    times.spans = {name: span for span, name in names.items()}


def _add_moments(times: Times, minutes: pd.Series, layout: Layout) -> None:
    """Times that go by equal steps each start a slot. Any others are the moments at which vehicles called."""
    label = times.clock_column
    distinct = minutes.dropna().drop_duplicates()
    step = slot_minutes(distinct)
    if "hour" in label.lower() and not (distinct % 60).any():
        step = 60.0
    if not step or layout.column("trip"):
        times.moments = minutes
        return
    if times.table[label].nunique() > len(distinct):  # the cells hold dates too
        times.table[label] = minutes.map({start: clock_span(start, start + step) for start in distinct}).fillna("")
    starts = dict(zip(times.table[label], minutes, strict=True))
    times.spans = {value: (start, start + step) for value, start in starts.items() if not np.isnan(start)}
    times.are_slots = True
