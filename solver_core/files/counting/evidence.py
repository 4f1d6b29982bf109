"""Gathering what the rows of a file of counts say about the time that they cover.

Counts must be divided by their hours and their days to give riders an hour. This collects the clues to both, and
`duration` weighs them. A *label* is a column's header. A row's *keys* say what it counts: its route, stop and so on.
"""

import pandas as pd

from solver_core.files.counting.counted import CountedRows
from solver_core.files.counting.duration import Amount, Evidence
from solver_core.files.counting.rows import overlap, whole_hours
from solver_core.files.counting.times import days_in_ranges
from solver_core.files.counting.timetable import departures_an_hour
from solver_core.files.tables.periods import is_part_of_day, kinds_of_day

_NEAR_THE_WINDOW = 0.1  # hours by departures that are within this share of the window's length are taken to be that


def gather_evidence(rows: CountedRows) -> Evidence:
    """Collect what the counted rows say of their periods, days and hours, for `find_duration` to weigh."""
    counted = rows.table[rows.counted]
    day_columns = rows.draft.times.day_columns
    values = _times_covered(rows, counted)
    day_labels = [label for label in values if label in day_columns or _are_whole_days(values[label])]
    days_added = _days_added(rows, day_labels)

    periods = {}
    for label, found in values.items():
        if found and label not in day_columns:
            # "Monday" and "Tuesday" are two days in `days_added`, and must not count as two periods as well.
            periods[label] = found[:1] if label in day_labels else found

    first_dates = [counted[label].iloc[0] for label in rows.layout.columns("date", "start_date")]
    days_in_total = _days_in_total(rows, counted)
    service = rows.draft.names.scenario.service
    start, end = service.window_minutes
    window_hours = (end - start) / 60 if service.has_window else None
    return Evidence(
        source=rows.source,
        periods=periods,
        dates=first_dates,
        titles=rows.draft.titles,
        clock_hours=_clock_hours(rows),
        days_added=days_added,
        days_in_total=days_in_total,
        timetable_hours=_timetable_hours(rows, days_added, window_hours),
        window_hours=window_hours,
    )


def _times_covered(rows: CountedRows, counted: pd.DataFrame) -> dict[str, list[str]]:
    """The different values in each column of periods, days or spans of the clock, by its label.

    A column with several values is given only if rows were selected by it, and so are added up over those values.
    """
    times = rows.draft.times
    labels = [*rows.layout.columns("period"), *times.day_columns]
    if times.spans:
        labels.append(times.clock_column)

    values = {}
    for label in labels:
        found = [value for value in counted[label].unique() if value]
        if len(found) == 1 or label in rows.draft.selection.taken:
            values[label] = found
    return values


def _days_added(rows: CountedRows, day_labels: list[str]) -> pd.Series:
    """For each row, on how many different days its route was counted. Routes may differ in this."""
    day_of_row = rows.numbered(day_labels).where(rows.counted)
    days_of_route = rows.by_keys(day_of_row, ["route", "line_id"]).transform("nunique")
    return days_of_route.clip(lower=1)


def _days_in_total(rows: CountedRows, counted: pd.DataFrame) -> pd.Series | None:
    """For each row, how many days one figure is the total of, by a column of days or else by a range of dates.

    Rows with the same keys get their mean. None if the file has neither.
    """
    days = rows.column_of_numbers("days")
    if days is None:
        days = days_in_ranges(counted, rows.layout)
    if days is None:
        return None
    return rows.by_keys(days.reindex(rows.table.index)).transform("mean")


def _clock_hours(rows: CountedRows) -> Amount | None:
    """The hours that the rows' own times cover: one number for the file, one for each row, or None if they do not say.

    They come from the first there is of a window of the clock, each row's span, and a column of hours.
    """
    window = rows.draft.kept.window
    moments = rows.draft.times.moments
    user_gave_hours = rows.draft.cover.hours is not None
    if window is None and moments is not None and not user_gave_hours:
        window = whole_hours(moments[rows.table.index][rows.counted])
    if window:
        start, end = window
        return (end - start) / 60

    if rows.draft.times.spans:
        return _hours_of_spans(rows)

    hours = rows.column_of_numbers("hours")
    if hours is None:
        return None
    period_of_row = rows.numbered(rows.layout.columns("period"))
    return _hours_by_keys(rows, period_of_row, hours)


def _hours_of_spans(rows: CountedRows) -> Amount | None:
    """The joint length of the rows' spans, such as "07:00-08:00", or None if a counted row has none.

    Where spans overlap they cannot be parts of one survey, so each route or stop was counted over its own.
    """
    spans = rows.draft.times.spans
    span_of_row = rows.table[rows.draft.times.clock_column].where(rows.counted)
    hours_of_span = {value: (end - start) / 60 for value, (start, end) in spans.items()}
    hours = span_of_row.map(hours_of_span)
    if hours[rows.counted].isna().any():
        return None

    spans_counted = [spans[value] for value in span_of_row.dropna().unique()]
    if overlap(spans_counted):
        return _hours_by_keys(rows, span_of_row, hours)
    first_of_its_span = ~span_of_row.duplicated()
    return float(hours[first_of_its_span].sum())


def _hours_by_keys(rows: CountedRows, period_of_row: pd.Series, hours: pd.Series) -> pd.Series:
    """For each counted row, the sum of the `hours` of the rows with its keys, taking each period once."""
    repeated = rows.keys.assign(period=period_of_row).duplicated()
    hours_once = hours.mask(repeated, 0)
    return rows.by_keys(hours_once).transform("sum").where(rows.counted)


def _timetable_hours(rows: CountedRows, days: pd.Series, window_hours: float | None) -> float | None:
    """The hours in which the scenario makes as many departures as were counted in a day, as the median over the rows.

    So 12 departures of a route that runs 4 an hour give 3. They are read from a column of departures, or else the
    different trips are counted. None if the file has neither, or if the scenario runs none of them.
    """
    departures = rows.column_of_numbers("departures")
    if departures is not None:
        made = rows.by_keys(departures.where(rows.counted)).transform("sum")
        keys = rows.keys
    elif rows.layout.column("trip") and (rows.keys[["route", "line_id"]] != "").any(axis=None):
        trip_of_row = rows.runs.where(rows.counted)
        made = rows.by_keys(trip_of_row, ["route", "line_id", "direction"]).transform("nunique")
        keys = rows.keys.assign(stop_id="")  # trips were counted for the whole route, and not at each stop
    else:
        return None

    scheduled_an_hour = departures_an_hour(keys[rows.counted], rows.draft.names)
    hours = made / days / scheduled_an_hour
    hours = hours[hours > 0]
    if hours.empty:
        return None
    median = float(hours.median())
    if window_hours and abs(median / window_hours - 1) <= _NEAR_THE_WINDOW:
        return window_hours
    return float(f"{median:.3g}")


def _are_whole_days(values: list[str]) -> bool:
    """Whether each value names a kind of day, as "Monday" does, and no part of one, as "Monday AM" does."""
    return all(kinds_of_day(value) and not is_part_of_day(value) for value in values)
