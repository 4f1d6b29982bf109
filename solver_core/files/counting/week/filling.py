"""From the parts of a file to each period's counts an hour.

A part that covers several periods is *spread*: each count is shared among them in proportion to the departures that it
counts in each, times how full a departure usually is then. Its total is kept.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from solver_core.arrays import frozen
from solver_core.errors import InputError, listing
from solver_core.estimation.naming import Names
from solver_core.estimation.week.scaling import expected_riders
from solver_core.files.counting.duration import TIME_IN_DOUBT, Cover
from solver_core.files.counting.file import CountFile
from solver_core.files.counting.table import CountTable, read_draft
from solver_core.files.counting.tidying import KEYS
from solver_core.files.counting.timetable import departures_an_hour
from solver_core.files.counting.week.parts import Part, Parts
from solver_core.files.tables.form import Answers, check_complete
from solver_core.hints import hint, hinted
from solver_core.notices import Notice
from solver_core.scenario.projects.week import Week
from solver_core.scenario.scenario import Scenario
from solver_core.scenario.schema import COUNT_KINDS

_ABOUT_ONE_PERIOD = ("spread_over_hours", "hours_not_applied", "window_partly_counted")  # notes that do not apply
_SHORTEST_DAY = 8  # hours; periods that add up to fewer can hardly be all of a day's service


class NoPeriod(InputError):
    """Nothing in a file is matched to a period that was asked for."""


@dataclass(frozen=True, eq=False)
class Filled:
    """One file's counts, by period.

    Attributes:
        tables: By period, its counts an hour.
        spread: The periods whose counts are an assumed share of a longer time's.
        sentence: What the file was taken to be, and its totals by day.
        notes: What was guessed, skipped or doubted.
    """

    tables: Mapping[str, CountTable]
    spread: frozenset[str]
    sentence: str
    notes: tuple[Notice, ...]

    def only(self, period: str) -> "Filled":
        """The same, less the counts of every other period."""
        tables = {name: table for name, table in self.tables.items() if name == period}
        sentence = f"{self.sentence} Only those of {period} are used."
        return replace(self, tables=tables, spread=self.spread & {period}, sentence=sentence)

    @property
    def time_doubt(self) -> Notice | None:
        """The note, if there is one, that the figures seem to add up more days than was taken."""
        return next((note for note in self.notes if note.kind == TIME_IN_DOUBT), None)


class _Share(NamedTuple):
    """What one part gives to one period."""

    riders: pd.DataFrame  # by the counts' keys, a column for each kind
    hours: float  # in which they were counted


class WeekFile:
    """A file of counts, set against a week's periods."""

    def __init__(self, file: CountFile, week: Week) -> None:
        self.file = file
        self.week = week
        self._all_day = file.on(self._blend({period.name: period.hours for period in week.periods}))
        self._names = {name: Names(scenario) for name, scenario in week.baselines.items()}

    def parts(self, answers: Answers, cover: Cover) -> Parts:
        """The file's parts as these answers have it. Raises InputError for an answer that does not fit it."""
        return Parts(self._all_day.draft(answers, cover), self.week.periods)

    def fill(self, parts: Sequence[Part], answers: Answers, cover: Cover) -> Filled:
        """Read the parts that have periods. Raises InputError if none has, or with the row at fault."""
        used = _joined([part for part in parts if part.hours])
        self._check(parts, used, cover)
        picked = self._all_day.draft(answers, cover).selection.taken  # by the file's own names for its columns

        shares: dict[str, list[_Share]] = defaultdict(list)
        tables = []
        for part in used:
            table, riders = self._read(part, replace(answers, where={**picked, **part.where}), cover)
            tables.append(table)
            for period, fractions in self._fractions(riders, part).items():
                shares[period].append(_Share(riders.mul(fractions, axis=0)[fractions > 0], part.hours[period]))

        hourly = {name: self._an_hour(name, shares[name]) for name in self.week.names if name in shares}
        hourly = {name: table for name, table in hourly.items() if len(table)}
        notes = [note for table in tables for note in table.notes if note.kind not in _ABOUT_ONE_PERIOD]
        return Filled(
            tables={name: replace(tables[0], table=table.reset_index(), notes=()) for name, table in hourly.items()},
            spread=frozenset(name for part in used if len(part.hours) > 1 for name in part.hours),
            sentence=self._sentence(hourly),
            notes=tuple(dict.fromkeys([*self._notes_on(parts), *notes])),
        )

    def _check(self, parts: Sequence[Part], used: Sequence[Part], cover: Cover) -> None:
        """Raise InputError if no part is used, or they would count some riders twice."""
        name = self.file.name
        if not used:
            labels = listing([repr(part.label) for part in parts], 8)
            raise NoPeriod(
                hinted(
                    f"{name}: nothing says which of the project's periods it is for. Match {labels} to some of "
                    f"{listing(self.week.names, 12)}, or to a whole day",
                    hint(f'--match "{parts[0].label}=weekday"'),
                    ".",
                )
            )
        if cover.hours and (len(used) > 1 or len(used[0].hours) > 1):
            text = f"{name} fills several periods, and each has its own hours. Leave the hours out"
            raise InputError(hinted(text, hint("--hours, or pick a period with --in"), "."))

        for place, part in enumerate(used):
            for other in used[:place]:
                shared = [period for period in part.hours if period in other.hours]
                if shared and None in (part.clock_hours, other.clock_hours):
                    raise InputError(
                        f"{name}: '{other.label}' and '{part.label}' are both matched to {listing(shared)}, but not to "
                        "the same periods. Give them the same ones, to be added up, or none in common."
                    )

    def _read(self, part: Part, answers: Answers, cover: Cover) -> tuple[CountTable, pd.DataFrame]:
        """A part's table, and its riders in all the hours that it gives to periods, by their keys."""
        hours = sum(part.hours.values())
        given = cover.hours or part.clock_hours or hours
        draft = self.file.on(self._blend(part.hours)).draft(answers, Cover(given, cover.days))
        check_complete([replace(draft.form, reminders=())])
        table = read_draft(draft)
        if not cover.hours:  # the hours were the periods', and the user gave none to be overruled
            table = replace(table, notes=tuple(note for note in table.notes if note.kind != "hours_overruled"))
        return table, table.table.set_index(KEYS)[list(COUNT_KINDS)] * hours

    def _blend(self, hours: Mapping[str, float]) -> Scenario:
        """The network with its mean frequencies over so many hours of some periods, and with no window."""
        scenarios = [self.week.baselines[name] for name in hours]
        frequency = np.average([each.frequency for each in scenarios], axis=0, weights=list(hours.values()))
        service = replace(scenarios[0].service, start="", end="")
        return replace(scenarios[0], frequency=frozen(frequency), service=service)

    def _fractions(self, riders: pd.DataFrame, part: Part) -> dict[str, pd.Series]:
        """By period, the share of each count. One that no departure matches is shared as the whole network's are."""
        if len(part.hours) == 1:
            return dict.fromkeys(part.hours, pd.Series(1.0, riders.index))

        keys = riders.index.to_frame(index=False)
        weights = pd.DataFrame(index=riders.index)
        for name, hours in part.hours.items():
            departures = departures_an_hour(keys, self._names[name]).fillna(0).to_numpy() * hours
            weights[name] = departures * self.week.period(name).usual_fullness

        unmatched = weights.sum(axis=1) == 0
        for name, hours in part.hours.items():
            weights.loc[unmatched, name] = expected_riders(self.week, name) * hours
        return {name: weights[name] / weights.sum(axis=1) for name in part.hours}

    def _an_hour(self, period: str, shares: list[_Share]) -> pd.DataFrame:
        """A period's counts an hour. Spans that overlap are of different routes or stops, so each has its own hours."""
        riders = pd.concat([share.riders for share in shares]).groupby(KEYS, sort=False).sum(min_count=1)
        hours = sum(share.hours for share in shares)
        if round(hours - self.week.period(period).hours, 6) <= 0:
            return riders / hours
        own_hours = pd.concat([pd.Series(share.hours, share.riders.index) for share in shares])
        return riders.div(own_hours.groupby(KEYS, sort=False).sum(), axis=0)

    def _sentence(self, hourly: Mapping[str, pd.DataFrame]) -> str:
        """How many periods were filled, and each day's total of the first kind of count."""
        kind = next((kind for kind in COUNT_KINDS if any(table[kind].count() for table in hourly.values())), "load")
        by_day: dict[str, float] = defaultdict(float)
        for name, table in hourly.items():
            period = self.week.period(name)
            by_day[period.day] += table[kind].sum() * period.hours

        days = [f"{total:,.0f} on a {day if day == 'weekday' else day.title()}" for day, total in by_day.items()]
        what = "Their loads add up to" if kind == "load" else f"Their {kind} come to"
        filled = f"{len(hourly)} of {len(self.week.periods)} periods"
        return f"Read {self.file.name} as counts for {filled}. {what} {listing(days)}."

    def _notes_on(self, parts: Sequence[Part]) -> list[Notice]:
        """What was guessed or left out in matching."""
        name = self.file.name
        notes = []
        guesses = {part.label: list(part.hours) for part in parts if part.guessed and part.hours}
        if guesses:
            pairs = "; ".join(f"'{label}' for {listing(periods)}" for label, periods in guesses.items())
            text = f"{name}: took {pairs}. If that is wrong, match them yourself"
            notes.append(Notice(hinted(text, hint("--match"), "."), "periods_guessed", file=name, matches=guesses))

        left_out = [part.label for part in parts if not part.hours]
        if left_out:
            text = f"{name}: matched to no period, and left out: {listing(map(repr, left_out), 8)}"
            notes.append(Notice(hinted(text, hint("--match"), "."), "parts_left_out", file=name, parts=left_out))

        for part in parts:
            hours = sum(part.hours.values())
            if part.whole_day and 0 < hours < _SHORTEST_DAY:
                text = (
                    f"{name}: all of '{part.label}' went to periods that last only {hours:g} hours. If there is "
                    "service outside them, they have too many riders: import the whole day."
                )
                notes.append(Notice(text, "day_partly_modelled", file=name, part=part.label, hours=hours))
        return notes


def _joined(parts: Sequence[Part]) -> list[Part]:
    """Named parts that have the same periods as one part, which the reader adds up."""
    joined: dict[object, Part] = {}
    for part in parts:
        key = part.label if part.clock_hours else tuple(part.hours)
        if key in joined:
            earlier = joined[key].where
            where = {name: tuple(dict.fromkeys([*earlier.get(name, ()), *own])) for name, own in part.where.items()}
            part = replace(part, label=f"{joined[key].label} and {part.label}", where=where)
        joined[key] = part
    return list(joined.values())
