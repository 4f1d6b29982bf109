"""Gathering what the rows of a file say about the time that they cover."""

import pandas as pd

from solver_core.files.counting.counted import CountedRows
from solver_core.files.counting.duration import Amount, Evidence
from solver_core.files.counting.rows import overlap, whole_hours
from solver_core.files.counting.times import days_in_ranges
from solver_core.files.counting.timetable import departures_an_hour
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day

_NEAR_THE_WINDOW = 0.1  # hours worked out from departures that are this near the window's length are that


def gather_evidence(rows: CountedRows) -> Evidence:
    """Collect what the counted rows say of their periods, days and hours, for `find_duration` to weigh.

    Days that were added up are counted route by route, since routes may have been counted on different days.
    """
    times = rows.draft.times
    service = rows.draft.names.scenario.service
    counted = rows.table[rows.counted]
    labels = [*rows.layout.columns("period"), *times.day_columns]
    if times.spans:
        labels.append(times.clock_column)
    values = {label: [value for value in counted[label].unique() if value] for label in labels}
    values = {label: found for label, found in values.items() if len(found) == 1 or label in rows.draft.selection.taken}

    day_labels = [label for label in values if label in times.day_columns or _name_whole_days(values[label])]
    days = rows.numbered(day_labels).where(rows.counted)
    days_added = rows.by_keys(days, ["route", "line_id"]).transform("nunique").clip(lower=1)
    several_days = [label for label in day_labels if len(values[label]) > 1]
    dates = [counted[label].iloc[0] for label in rows.layout.columns("date", "start_date")]

    days_in_total = rows.column_of_numbers("days")
    if days_in_total is None:
        days_in_total = days_in_ranges(counted, rows.layout)
    if days_in_total is not None:
        days_in_total = rows.by_keys(days_in_total.reindex(rows.table.index)).transform("mean")

    start, end = service.window_minutes
    window_hours = (end - start) / 60 if service.has_window else None
    return Evidence(
        source=rows.source,
        periods={
            label: found[:1] if label in several_days else found
            for label, found in values.items()
            if found and label not in times.day_columns
        },
        dates=dates,
        titles=rows.draft.titles,
        clock_hours=_clock_hours(rows),
        days_added=days_added,
        days_in_total=days_in_total,
        timetable_hours=_timetable_hours(rows, days_added, window_hours),
        window_hours=window_hours,
    )


def _clock_hours(rows: CountedRows) -> Amount | None:
    """The hours by the rows' own times. Where spans overlap, each thing was counted over its own."""
    times = rows.draft.times
    window = rows.draft.kept.window
    if window is None and times.moments is not None and rows.draft.cover.hours is None:
        window = whole_hours(times.moments[rows.table.index][rows.counted])
    if window:
        return (window[1] - window[0]) / 60

    if times.spans:
        periods = rows.table[times.clock_column].where(rows.counted)
        lengths = periods.map({value: (end - start) / 60 for value, (start, end) in times.spans.items()})
        if lengths[rows.counted].isna().any():
            return None
        if not overlap([times.spans[value] for value in periods.dropna().unique()]):
            return float(lengths[~periods.duplicated()].sum())
    else:
        periods = rows.numbered(rows.layout.columns("period"))
        lengths = rows.column_of_numbers("hours")
        if lengths is None:
            return None
    repeated = rows.keys.assign(period=periods).duplicated()
    return rows.by_keys(lengths.mask(repeated, 0)).transform("sum").where(rows.counted)


def _timetable_hours(rows: CountedRows, days: pd.Series, window_hours: float | None) -> float | None:
    """The median, over what was counted, of the time in which the scenario makes that many departures."""
    departures = rows.column_of_numbers("departures")
    if departures is not None:
        made = rows.by_keys(departures.where(rows.counted)).transform("sum")
        keys = rows.keys
    elif rows.layout.column("trip") and (rows.keys[["route", "line_id"]] != "").any(axis=None):
        made = rows.by_keys(rows.runs.where(rows.counted), ["route", "line_id", "direction"]).transform("nunique")
        keys = rows.keys.assign(stop_id="")
    else:
        return None
    hours = (made / days / departures_an_hour(keys[rows.counted], rows.draft.names)).dropna()
    if not (hours > 0).any():
        return None
    median = float(hours[hours > 0].median())
    if window_hours and abs(median / window_hours - 1) <= _NEAR_THE_WINDOW:
        return window_hours
    return float(f"{median:.3g}")


def _name_whole_days(values: list[str]) -> bool:
    return all(kinds_of_day(value) and not is_part_of_day(value) for value in values)
