"""Cutting a file of counts into parts, each for one kind of day and one time, and suggesting the periods for each.

Two things in a file may say when a count was made: one that tells its days apart, and one that tells the times of a
day apart. Either is an *axis*, and may be a column's values or the headers of rival columns of figures. Anything else
that divides the rows, such as the year, remains a question for the user.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from solver_core.files.counting.counted import Draft
from solver_core.files.counting.rows import kinds_of_days, overlap, whole_hours
from solver_core.files.counting.times import Span
from solver_core.files.counting.week.matching import by_usual_hours, days_named, hours_shared, same_name
from solver_core.files.tables.clock import clock_span, read_dates
from solver_core.files.tables.form import Form
from solver_core.files.tables.periods import holds_periods, is_part_of_day
from solver_core.files.tables.units import DAY, find_span
from solver_core.scenario.projects.periods import DAY_TITLES, DAYS, Period

ALL_ROWS = "All rows"  # the label of a file that says nothing of when it was counted
WHOLE_DAY = 16 * 60  # minutes; clock times that reach over as many are taken to leave none of the day's riders out
_MANY_PERIODS = 4  # a file that fills all but one of so many is meant to cover the day
_DAILY = r"(?i)daily|per[ _]day|all[ _]day"


@dataclass(frozen=True)
class Part:
    """Some rows or columns of a file, and the periods that they are for.

    Attributes:
        label: What the user knows it by, such as "Saturday AM".
        where: What picks it out of the file.
        hours: By period, the hours of it that were counted. It is empty for a part that is left out.
        clock_hours: The hours that the file's own clock times give it, or None if it has none.
        guessed: Whether the periods rest on what such a name usually means, or on taking a day for a weekday.
        whole_day: Whether it is a day's total.
    """

    label: str
    where: Mapping[str, tuple[str, ...]]
    hours: Mapping[str, float] = field(default_factory=dict)
    clock_hours: float | None = None
    guessed: bool = False
    whole_day: bool = False

    def matched_to(self, periods: Sequence[Period]) -> "Part":
        """The part as a total for the whole of these periods, unless they are the ones that it has already."""
        if {period.name for period in periods} == self.hours.keys():
            return replace(self, guessed=False)
        return Part(self.label, self.where, _whole(periods))


class _Axis(NamedTuple):
    """A column, or a choice among columns, and its values."""

    name: str
    values: list[str]


class Parts:
    """The parts of one draft. Its scenario must have no window, so that no time of day has been picked already.

    Attributes:
        parts: Each with the periods that are suggested for it.
        form: The draft's form, without the questions that the parts answer.
        unused_conditions: The columns that rows were to be picked by, and that the file does not have.
    """

    def __init__(self, draft: Draft, periods: Sequence[Period]) -> None:
        self.unused_conditions = list(draft.selection.unused)
        self._draft = draft
        self._periods = periods
        self._table = draft.kept.table
        axes = self._axes()
        self._day_axis = self._find_day_axis(axes)
        self._time_axis = self._find_time_axis([axis for axis in axes if axis is not self._day_axis])
        self._hints = self._texts_on_the_whole(axes)

        self.parts = [part for day, where in self._days() for part in self._parts_of(day, where)]
        settled = {name for part in self.parts for name in part.where} | {draft.times.clock_column}
        if self._time_axis:
            settled.update(axis.name for axis in axes if self._follows_from(axis, self._time_axis))
        questions = tuple(question for question in draft.form.questions if question.choice.name not in settled)
        self.form: Form = replace(draft.form, questions=questions, reminders=())

    def _axes(self) -> list[_Axis]:
        """All that may tell days or times apart, the clock first."""
        draft = self._draft
        names = [*draft.layout.columns("period"), *draft.times.day_columns]
        if draft.times.spans:
            names.insert(0, draft.times.clock_column)
        axes = [_Axis(name, [value for value in self._table[name].unique() if value]) for name in dict.fromkeys(names)]

        choices = [question.choice for question in draft.form.questions if question.choice.option == "where"]
        axes += [_Axis(choice.name, list(choice.values)) for choice in choices if choice.name not in self._table]
        return [axis for axis in axes if axis.values]

    def _find_day_axis(self, axes: list[_Axis]) -> _Axis | None:
        """The first whose values name days and no time of one, or else one of dates that do not just name months."""
        for axis in axes:
            names_a_time = any(is_part_of_day(value) or find_span(value) for value in axis.values)
            if any(map(days_named, axis.values)) and not names_a_time and not _are_dates(axis.values):
                return axis
        if any(days_named(column.label) for column in self._draft.figures):
            return None
        for axis in axes:
            of_days = axis.name in self._draft.times.day_columns and _are_dates(axis.values)
            if of_days and not self._draft.layout.column("end_date"):
                are_months = (read_dates(pd.Series(axis.values, dtype="str")).dt.day == 1).all()
                if self._draft.layout.has_events or not are_months:
                    return axis
        return None

    def _find_time_axis(self, axes: list[_Axis]) -> _Axis | None:
        """The clock, or else the first with a name of the project's, with a part of a day, or headed as periods are."""
        if self._draft.times.moments is not None:
            return None
        axes = [axis for axis in axes if axis.name not in self._draft.times.day_columns and not _are_dates(axis.values)]
        tests = (
            lambda axis: axis.name == self._draft.times.clock_column,
            lambda axis: any(same_name(value, None, self._periods) for value in axis.values),
            lambda axis: any(is_part_of_day(value) or find_span(value) for value in axis.values),
            lambda axis: axis.name in self._table and holds_periods(axis.name, pd.Series([""])),
        )
        return next((axis for test in tests for axis in axes if test(axis)), None)

    def _follows_from(self, axis: _Axis, other: _Axis) -> bool:
        """Whether the other's value settles this one's, as a period's code does its name."""
        if axis.name not in self._table or other.name not in self._table:
            return False
        return bool((self._table.groupby(other.name)[axis.name].nunique() == 1).all())

    def _texts_on_the_whole(self, axes: list[_Axis]) -> list[str]:
        """What may say when all of the file was counted: a lone value, its only figures' headers, and its titles."""
        texts = [axis.values[0] for axis in axes if len(axis.values) == 1 and not _are_dates(axis.values)]
        if all(axis.name in self._table for axis in axes):
            texts += [column.part for column in self._draft.figures]
            texts += [column.label for column in self._draft.figures]
        return [text for text in (*texts, *self._draft.titles) if text]

    def _days(self) -> Iterator[tuple[str, dict[str, tuple[str, ...]]]]:
        """Each kind of day, or value such as "Holiday" that is of none, with what picks it. "" if no axis has days."""
        if self._day_axis is None:
            yield "", {}
            return
        name, values = self._day_axis
        kinds = kinds_of_days(values)
        for day in DAYS:
            own = tuple(value for value in values if day in kinds[value])
            if own:
                yield day, {name: own}
        for value in values:
            if not kinds[value]:
                yield value, {name: (value,)}

    def _parts_of(self, day: str, where: dict[str, tuple[str, ...]]) -> list[Part]:
        """The parts of one of `_days`."""
        title = DAY_TITLES.get(day, day)
        rows = self._table
        for name, values in where.items():
            if name in rows:
                rows = rows[rows[name].isin(values)]

        day = day or next((days[0] for days in map(days_named, self._hints) if len(days) == 1), "")
        if self._draft.times.moments is not None:
            return self._by_moments(title, day, where, self._draft.times.moments[rows.index])
        if self._time_axis is None:
            return [self._only_part(title, day, where)]

        name, times = self._time_axis
        if name in rows:
            times = [value for value in times if (rows[name] == value).any()]
        spans = {value: self._draft.times.spans.get(value) or find_span(value) for value in times}
        names_days = any(map(days_named, times))
        if all(spans.values()) and not names_days and not any(same_name(text, None, self._periods) for text in times):
            return self._by_spans(title, day, where, name, {value: span for value, span in spans.items() if span})

        parts = [self._by_name(f"{title} {value}".strip(), value, day, where | {name: (value,)}) for value in times]
        parts.sort(key=self._place_in_the_week)
        return self._from_first_departure(_without_day_totals(parts))

    def _from_first_departure(self, parts: list[Part]) -> list[Part]:
        """Where guessed names fill all of a day but its first period, the earliest takes that in too, as "AM" may."""
        filled = {name for part in parts for name in part.hours}
        for day in DAYS:
            if len(self._on(day)) < _MANY_PERIODS:
                continue
            first, *later = self._on(day)
            if first.name not in filled and all(each.name in filled for each in later):
                parts = [
                    replace(part, hours={first.name: first.hours, **part.hours})
                    if part.guessed and part.clock_hours is None and later[0].name in part.hours
                    else part
                    for part in parts
                ]
        return parts

    def _place_in_the_week(self, part: Part) -> int:
        places = (place for place, period in enumerate(self._periods) if period.name in part.hours)
        return next(places, len(self._periods))

    def _on(self, day: str) -> list[Period]:
        """The periods of a kind of day, which is a weekday if the file does not say."""
        return [period for period in self._periods if period.day == (day or "weekday")]

    def _only_part(self, title: str, day: str, where: dict[str, tuple[str, ...]]) -> Part:
        """A day's rows where nothing divides them by time. A header or a title may still name one."""
        for text in self._hints:
            if same_name(text, day or None, self._periods) or is_part_of_day(text) or find_span(text):
                return self._by_name(f"{title} {text}".strip(), text, day, where)
        if day:
            return Part(title or DAY_TITLES[day], where, _whole(self._on(day)), whole_day=True)
        if any(re.search(_DAILY, text) for text in self._hints):
            return Part("A day", where, _whole(self._on("weekday")), guessed=True, whole_day=True)
        return Part(ALL_ROWS, where)

    def _by_name(self, label: str, text: str, day: str, where: dict[str, tuple[str, ...]]) -> Part:
        """The part that a text names: by the project's own name, by its clock times, or by what it usually means."""
        own_days = days_named(text)
        day = own_days[0] if len(own_days) == 1 else day
        named = same_name(text, day or None, self._periods)
        if named:
            return Part(label, where, _whole(named))

        span = find_span(text)
        if span:
            return Part(label, where, hours_shared(span, self._on(day)), (span[1] - span[0]) / 60, guessed=not day)
        if not is_part_of_day(text) and (len(own_days) == 1 or re.search(_DAILY, text)):
            return Part(label, where, _whole(self._on(day)), guessed=not day, whole_day=True)
        return Part(label, where, _whole(by_usual_hours(text, self._on(day))), guessed=True)

    def _by_spans(
        self, title: str, day: str, where: dict[str, tuple[str, ...]], name: str, spans: dict[str, Span]
    ) -> list[Part]:
        """A part for all the spans that lie within each period, and one for each span that crosses a period's end."""
        spans = dict(sorted(spans.items(), key=lambda item: item[1]))
        are_apart = not overlap(list(spans.values()))
        groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
        for value, span in spans.items():
            shared = hours_shared(span, self._on(day))
            is_within_one = len(shared) == 1 and sum(shared.values()) >= (span[1] - span[0]) / 60
            groups[tuple(shared) if are_apart and (is_within_one or not shared) else ("", value)].append(value)

        parts = []
        for values in groups.values():
            hours: dict[str, float] = defaultdict(float)
            for value in values:
                for period, shared_hours in hours_shared(spans[value], self._on(day)).items():
                    hours[period] += shared_hours
            label = f"{title} {clock_span(spans[values[0]][0], spans[values[-1]][1])}".strip()
            length = sum(spans[value][1] - spans[value][0] for value in values) / 60
            parts.append(Part(label, where | {name: tuple(values)}, dict(hours), length, guessed=not day))

        reach = max(end for _, end in spans.values()) - min(start for start, _ in spans.values())
        return self._filling_their_periods(parts) if are_apart and reach >= WHOLE_DAY else parts

    def _filling_their_periods(self, parts: list[Part]) -> list[Part]:
        """The parts of a day that was counted from end to end, in which an hour with no row had no riders."""
        counted = pd.DataFrame([part.hours for part in parts]).sum()
        stretch = {
            period.name: period.hours / counted[period.name] for period in self._periods if period.name in counted
        }
        stretched = []
        for part in parts:
            hours = {name: own * stretch[name] for name, own in part.hours.items()}
            length = (part.clock_hours or 0) * sum(hours.values()) / sum(part.hours.values()) if hours else None
            stretched.append(replace(part, hours=hours, clock_hours=length))
        return stretched

    def _by_moments(self, title: str, day: str, where: dict[str, tuple[str, ...]], moments: pd.Series) -> list[Part]:
        """A part for each period in which some row's time of day falls."""
        counted = self._draft.kept.window or whole_hours(moments)
        periods = self._on(day)
        if counted is None or not periods:
            return [Part(title or ALL_ROWS, where)]
        is_whole_day = counted[1] - counted[0] >= WHOLE_DAY

        parts = []
        for period in periods:
            start: float = period.minutes[0]
            end = min(period.minutes[1], periods[0].minutes[0] + DAY)  # the clock's small hours count only once
            if not is_whole_day:
                start = max(start, counted[0])
                end = min(end, counted[1])
            if start < end and ((moments - start) % DAY < end - start).any():
                span = clock_span(start, end)
                hours = period.hours if is_whole_day else (end - start) / 60
                label = f"{title} {span}".strip()
                parts.append(Part(label, where | {"time": (span,)}, {period.name: hours}, hours, guessed=not day))
        return parts or [Part(title or ALL_ROWS, where)]


def _whole(periods: Sequence[Period]) -> dict[str, float]:
    return {period.name: period.hours for period in periods}


def _are_dates(values: Sequence[str]) -> bool:
    return bool(read_dates(pd.Series(values, dtype="str")).notna().all())


def _without_day_totals(parts: list[Part]) -> list[Part]:
    """Leave out a part that covers several periods if other parts count some of them, since it is their total."""

    def has_parts_within(total: Part) -> bool:
        within = [part for part in parts if part.hours and part.hours.keys() < total.hours.keys()]
        return total.clock_hours is None and bool(within)

    return [replace(part, hours={}) if has_parts_within(part) else part for part in parts]
