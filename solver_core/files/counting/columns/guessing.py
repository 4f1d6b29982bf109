"""Which column is which, as far as the headers and the cells under them tell.

It goes in three steps. Each column that says what or when was counted gets its role by itself. Then the roles that
depend on one another are settled. Last, `measures` finds the columns of riders among those that are still unused.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from solver_core.files.counting.columns.headers import Heading, describe, key_in
from solver_core.files.counting.columns.measures import MeasuredColumns, named_measures
from solver_core.files.counting.columns.roles import Layout, Measure, role_of
from solver_core.files.counting.times import WEEKDAYS, slot_minutes
from solver_core.files.tables.clock import are_dates, read_moments
from solver_core.files.tables.form import UNUSED
from solver_core.files.tables.numbers import are_numbers
from solver_core.files.tables.periods import holds_periods, is_period, names_periods
from solver_core.files.tables.table import header_key

_SAMPLE = 300  # cells of a column, by which it is judged
_NEARLY_ALL = 0.9  # of them, since totals and remarks are still among the rows
_FEW_PERIODS = 8  # a column with no more different times than this may name periods by them

# Patterns for headers are matched against their `header_key`: lower case, with no spaces or punctuation.
_NAMED_ROLES = {
    "trip": r"(gtfs)?(trip|journey)(id|no|num|nbr|number|key|code)?(performed|scheduled)?",
    "sequence": r"(trip|scheduled)?(stop)?(seq|sequence|order|sortorder)(id|no|num|nbr|number)?",
    "load_type": r"loadtype",
    "day_flag": "|".join(WEEKDAYS),
    "hours": r"periodhours|hours(inperiod|covered|counted)",
    "days": r"(numberof|num|no|n)?(service|operating)?days(counted|covered|operated)?",
    "departures": r"(numberof|num|noof|no|n|total|observed|scheduled|daily)*(trips|departures|journeys|buses|trains)"
    r"(ids|count|observed|scheduled|operated)?|tripcount",
}
_HOLD_NUMBERS = ("sequence", "day_flag", "hours", "days", "departures")
_NO_TIME_OF_DAY = "dwell|duration|travel|running|runtime|delay|headway|deviation|elapsed|wait|updated|created|export"
_STARTS = "start|begin|from"
_ENDS = "(?<!cal)(?<!week)end|finish|until|^to|to$"
_DIRECTIONS = r"(?i)[io]|[ionsew]b|(in|out|north|south|east|west)bound"
_NO_FIGURES = (
    r".*(id|code|cd|lat|latitude|lon|lng|longitude|sequence|seq)|x|y|long|recorduse|schedulerelationship|source"
    r"|timepoint|(vehicle|bus|block|run|platform|gate|door|pattern)(no|num|number)?"
)


@dataclass(frozen=True)
class Guess:
    """The role of each column, by its label."""

    roles: Mapping[str, str]
    measures: Mapping[str, Measure]  # what each column that names a figure would be, even if another was preferred
    doubts: Mapping[str, str]  # why some columns' roles are worth a look
    numeric: tuple[str, ...]  # the columns that hold figures of any sort, and not ids or places


def guess_columns(texts: pd.DataFrame, headings: Mapping[str, Heading], days_given: bool) -> Guess:
    """Give each column of a table a role. With `days_given`, a total over many days is preferred to its mean."""
    samples = {label: _sample(texts[label]) for label in texts}
    numeric = [label for label, sample in samples.items() if _nearly_all(are_numbers(sample))]
    roles = {label: _role(headings[label].name, sample, label in numeric) for label, sample in samples.items()}

    _settle_times(roles, samples)
    _add_direction(roles, samples)

    measures = named_measures(roles, headings, numeric)
    columns = MeasuredColumns(texts, Layout(headings, roles), measures)
    columns.settle_means()
    for label in columns.preferred(days_given):
        roles[label] = role_of(columns.measures[label])

    figures = [label for label in numeric if not re.fullmatch(_NO_FIGURES, header_key(label))]
    return Guess(roles, columns.measures, columns.doubts, tuple(figures))


def _sample(cells: pd.Series) -> pd.Series:
    """Some of a column's filled cells, evenly spread from its top to its bottom."""
    filled = cells[cells != ""]
    return filled.iloc[:: max(1, len(filled) // _SAMPLE)]


def _nearly_all(marks: pd.Series) -> bool:
    """Whether all but a few are marked. In a short table, a few is one, which may be its total."""
    unmarked = (~marks).sum()
    return bool(marks.any() and (marks.mean() >= _NEARLY_ALL or (unmarked == 1 and len(marks) > 3)))


def _role(name: str, sample: pd.Series, numeric: bool) -> str:
    """The role of a column by itself: by its header if that settles it, and else by its cells.

    A column of riders is left unused here, and gets its role later.
    """
    return _role_by_header(name, numeric) or _role_by_cells(name, sample, numeric)


def _role_by_header(name: str, numeric: bool) -> str | None:
    """The role that a header leaves in no doubt, if any."""
    plain = header_key(name)
    key = key_in(name)
    if key and plain not in ("from", "to"):  # those two may head dates or times, as well as stops
        return key.key

    may_hold_times = "time" in plain and not numeric
    if describe(name).sure and not may_hold_times:  # it names riders
        return UNUSED.name

    for role, pattern in _NAMED_ROLES.items():
        if re.fullmatch(pattern, plain) and (numeric or role not in _HOLD_NUMBERS):
            return role
    return None


def _role_by_cells(name: str, sample: pd.Series, numeric: bool) -> str:
    """The role of a column whose header is not enough: a date, a time of day, a stop, a period or none."""
    plain = header_key(name)
    key = key_in(name)  # by now, only that of a bare "From" or "To"
    if sample.empty:
        return key.key if key else UNUSED.name

    says_when = names_periods(name) or bool(re.search("date|day|year|^yr|^fy|quarter|month", plain))
    if _nearly_all(are_dates(sample)) and (says_when or not numeric):
        return _as_start_or_end(plain, "date")

    if _nearly_all(read_moments(sample).minutes.notna()):
        if re.search(_NO_TIME_OF_DAY, plain):
            return UNUSED.name
        return _as_start_or_end(plain, "time")

    if key:
        return key.key
    names_an_hour = re.fullmatch(rf"({_STARTS}|{_ENDS})?hour(ofday)?|(start|end)time", plain)
    if numeric and names_an_hour:
        return _as_start_or_end(plain, "time")
    if numeric and _are_amounts(name, sample):
        return UNUSED.name
    if says_when or _are_periods(name, sample):
        return "period"
    return UNUSED.name


def _are_amounts(name: str, sample: pd.Series) -> bool:
    """Whether a column's numbers measure something, as under "AM" or "Run time", and do not name a year or a period."""
    plain = header_key(name)
    if re.search("year|month|period$", plain):
        return False
    if describe(name).kind or is_period(name) or re.fullmatch(".+time", plain):
        return True
    have_fractions = sample.str.contains("[.,][0-9]*[1-9]")
    return bool(have_fractions.any())


def _are_periods(name: str, sample: pd.Series) -> bool:
    """Whether a column tells several services apart, names one period all the way down, or tells periods apart."""
    values = sample.unique()
    if len(values) > 1 and "service" in header_key(name):
        return True
    if len(values) == 1 and is_period(values[0]):
        return True
    return holds_periods(name, sample)


def _as_start_or_end(plain_header: str, role: str) -> str:
    """The role "date" or "time", with "start_" or "end_" before it if the header names that end of a span."""
    if re.search(_STARTS, plain_header):
        return f"start_{role}"
    if re.search(_ENDS, plain_header):
        return f"end_{role}"
    return role


def _settle_times(roles: dict[str, str], samples: Mapping[str, pd.Series]) -> None:
    """Mend, in place, the roles of times and trips that depend on one another."""

    def holders(role: str) -> list[str]:
        return [label for label in roles if roles[label] == role]

    has_trip_starts = any("trip" in label.lower() for label in holders("start_time"))
    rows_are_trips = bool(holders("trip")) or has_trip_starts

    # A span needs both its ends, and a trip's start and end are no span of counting. The start is then a plain one.
    for role in ("time", "date"):
        starts = holders(f"start_{role}")
        ends = holders(f"end_{role}")
        if not starts or not ends or (role == "time" and rows_are_trips):
            roles.update(dict.fromkeys(starts, role))
            roles.update(dict.fromkeys(ends, UNUSED.name))

    for label in holders("time"):
        if not rows_are_trips and _times_name_periods(label, samples[label]):
            roles[label] = "period"

    # Where nothing else tells one vehicle's rows from another's, a "run" does.
    if not holders("trip") and not holders("time"):
        for label in samples:
            if re.fullmatch("run(id|no|number)?", header_key(label)):
                roles[label] = "trip"


def _times_name_periods(label: str, sample: pd.Series) -> bool:
    """Whether a column has only a few round times, and no regular slots. Each then names a period of unknown length."""
    if re.search("(?i)door|arriv|depart|stamp|hour", label):
        return False
    minutes = read_moments(sample).minutes.dropna().drop_duplicates()
    are_few_and_round = len(minutes) <= _FEW_PERIODS and (minutes % 30 == 0).all()
    return bool(are_few_and_round and not slot_minutes(minutes))


def _add_direction(roles: dict[str, str], samples: Mapping[str, pd.Series]) -> None:
    """Without a header that says so, a column of "Inbound" and "Outbound" is the direction."""
    if "direction" in roles.values() or "route" not in roles.values():
        return
    for label, sample in samples.items():
        if roles[label] == UNUSED.name and sample.nunique() > 1 and sample.str.fullmatch(_DIRECTIONS).all():
            roles[label] = "direction"
            return
