"""Which column is which, as far as the headers and the cells under them tell."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from solver_core.files.counting.columns.headers import Heading, describe, key_in
from solver_core.files.counting.columns.roles import Layout, Measure, role_of
from solver_core.files.counting.times import WEEKDAYS, slot_minutes
from solver_core.files.tables.clock import are_dates, days_spanned, read_moments
from solver_core.files.tables.form import UNUSED
from solver_core.files.tables.numbers import are_numbers
from solver_core.files.tables.periods import holds_periods, is_period, kinds_of_day, names_periods
from solver_core.files.tables.table import header_key

_SAMPLE = 300  # cells of a column, by which it is judged
_NEARLY_ALL = 0.9  # of them, since totals and remarks are still among the rows
_FEW_PERIODS = 8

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
    _settle_times(roles, texts, samples)
    _add_direction(roles, samples)

    measures = _named_measures(roles, headings, numeric)
    doubts = {label: "its header has words that are not known" for label in measures if _is_unsure(headings[label])}
    layout = Layout(headings, roles)
    for label in _means_for_one_departure(texts, layout, measures, doubts):
        measures[label] = measures[label]._replace(per_departure=True)
    for label in measures:
        roles[label] = UNUSED.name
    for label in _preferred(texts, layout, measures, days_given):
        roles[label] = role_of(measures[label])

    figures = [label for label in numeric if not re.fullmatch(_NO_FIGURES, header_key(label))]
    return Guess(roles, measures, doubts, tuple(figures))


def _sample(cells: pd.Series) -> pd.Series:
    filled = cells[cells != ""]
    return filled.iloc[:: max(1, len(filled) // _SAMPLE)]


def _nearly_all(marks: pd.Series) -> bool:
    """Whether all but a few are marked. In a short table, a few is one, which may be its total."""
    unmarked = (~marks).sum()
    return bool(marks.any() and (marks.mean() >= _NEARLY_ALL or (unmarked == 1 and len(marks) > 3)))


def _role(name: str, sample: pd.Series, numeric: bool) -> str:
    """The role of a column, by itself. Figures are left for later."""
    plain = header_key(name)
    key = key_in(name)
    if key and plain not in ("from", "to"):
        return key.key
    if describe(name).sure and (numeric or "time" not in plain):
        return UNUSED.name
    for role, pattern in _NAMED_ROLES.items():
        if re.fullmatch(pattern, plain) and (numeric or role not in _HOLD_NUMBERS):
            return role
    if sample.empty:
        return key.key if key else UNUSED.name

    says_when = names_periods(name) or bool(re.search("date|day|year|^yr|^fy|quarter|month", plain))
    if _nearly_all(are_dates(sample)) and (says_when or not numeric):
        return _end_of_span(plain, "date")
    if _nearly_all(read_moments(sample).minutes.notna()):
        return UNUSED.name if re.search(_NO_TIME_OF_DAY, plain) else _end_of_span(plain, "time")
    if key:
        return key.key
    if numeric and re.fullmatch(rf"({_STARTS}|{_ENDS})?hour(ofday)?|(start|end)time", plain):
        return _end_of_span(plain, "time")
    names_measure = describe(name).kind or is_period(name) or re.fullmatch(".+time", plain)
    is_measure = numeric and (names_measure or sample.str.contains("[.,][0-9]*[1-9]").any())
    if is_measure and not re.search("year|month|period$", plain):
        return UNUSED.name
    names_service = "service" in plain and sample.nunique() > 1
    all_periods = _nearly_all(sample.drop_duplicates().map(is_period).astype(bool)) and sample.nunique() == 1
    return "period" if says_when or names_service or all_periods or holds_periods(name, sample) else UNUSED.name


def _end_of_span(name: str, role: str) -> str:
    if re.search(_STARTS, name):
        return f"start_{role}"
    return f"end_{role}" if re.search(_ENDS, name) else role


def _settle_times(roles: dict[str, str], texts: pd.DataFrame, samples: Mapping[str, pd.Series]) -> None:
    """Mend the roles that depend on one another: a span needs both its ends, and a trip's start is just a time."""

    def holders(role: str) -> list[str]:
        return [label for label in roles if roles[label] == role]

    by_trip = bool(holders("trip")) or any("trip" in label.lower() for label in holders("start_time"))
    for role in ("time", "date"):
        starts = holders(f"start_{role}")
        ends = holders(f"end_{role}")
        if not starts or not ends or (role == "time" and by_trip):
            roles.update(dict.fromkeys(starts, role))
            roles.update(dict.fromkeys(ends, UNUSED.name))

    for label in holders("time"):
        if not by_trip and not re.search("(?i)door|arriv|depart|stamp|hour", label):
            minutes = read_moments(samples[label]).minutes.dropna().drop_duplicates()
            are_round = len(minutes) <= _FEW_PERIODS and (minutes % 30 == 0).all()
            if are_round and not slot_minutes(minutes):
                roles[label] = "period"  # each names a period of unknown length
    if not holders("trip") and not holders("time"):
        roles.update({label: "trip" for label in texts if re.fullmatch("run(id|no|number)?", header_key(label))})


def _add_direction(roles: dict[str, str], samples: Mapping[str, pd.Series]) -> None:
    """Without a header that says so, a column of "Inbound" and "Outbound" is the direction."""
    if "direction" in roles.values() or "route" not in roles.values():
        return
    for label, sample in samples.items():
        if roles[label] == UNUSED.name and sample.nunique() > 1 and sample.str.fullmatch(_DIRECTIONS).all():
            roles[label] = "direction"
            return


def _is_unsure(heading: Heading) -> bool:
    return not describe(heading.name).sure


def _named_measures(
    roles: Mapping[str, str], headings: Mapping[str, Heading], numeric: list[str]
) -> dict[str, Measure]:
    """The columns whose headers name a figure. Unless the header leaves no doubt, they must hold numbers."""
    measures = {}
    for label, heading in headings.items():
        says = describe(heading.name)
        if says.kind and roles[label] == UNUSED.name and (label in numeric or (says.sure and not heading.group)):
            in_gtfs_ride = header_key(label) == "loadcount" and "trip" in roles.values()
            may_arrive = says.arriving or in_gtfs_ride or "load_type" in roles.values()
            measures[label] = Measure(says.kind, says.per_departure, may_arrive and says.kind == "load")
    return measures


def _means_for_one_departure(
    texts: pd.DataFrame, layout: Layout, measures: Mapping[str, Measure], doubts: dict[str, str]
) -> list[str]:
    """The columns headed only as means, such as "Avg Load", that are means over departures and not over days."""
    means = [label for label in measures if _is_bare_mean(layout.headings[label]) and not measures[label].per_departure]
    if not means or layout.has_events:
        return []
    departures = layout.column("departures")
    if not departures:
        return [label for label in means if _follows_one_vehicle(texts, layout, measures, label)]

    totals = [label for label in measures if label not in means and not measures[label].per_departure]
    pairs = [(mean, total) for mean in means for total in totals if measures[mean].kind == measures[total].kind]
    if not pairs:
        doubts |= dict.fromkeys(means, f"it is a mean, and '{departures}' counts departures")
        return means
    mean, total = pairs[0]
    multiplied = (_numbers(texts[mean]) * _numbers(texts[departures])).sum()
    return means if np.isclose(multiplied, _numbers(texts[total]).sum(), rtol=0.1) else []


def _is_bare_mean(heading: Heading) -> bool:
    says = describe(heading.name)
    says_over_what = re.search(r"(?i)tot|sum|daily|day|hour|period|cumul|week|month|year", says.part)
    return says.mean and not says_over_what and not kinds_of_day(says.part)


def _follows_one_vehicle(texts: pd.DataFrame, layout: Layout, measures: Mapping[str, Measure], label: str) -> bool:
    """Whether a load moves from stop to stop by much less than the ons and offs, which are then of many vehicles."""
    first_of_kind = {measure.kind: column for column, measure in reversed(list(measures.items()))}
    if measures[label].kind != "load" or not {"boardings", "alightings"} <= first_of_kind.keys():
        return False
    gained = _numbers(texts[first_of_kind["boardings"]]) - _numbers(texts[first_of_kind["alightings"]])
    load = _numbers(texts[label])
    if layout.column("sequence"):
        load = load.loc[_numbers(texts[layout.column("sequence")]).sort_values(kind="stable").index]
    runs = [texts[column] for column in layout.columns("route", "line_id", "direction", "period", "date")]
    change = (load.groupby(runs).diff() if runs else load.diff()).dropna()
    return bool(gained[change.index].abs().sum() > 1.8 * change.abs().sum() > 0)


def _preferred(texts: pd.DataFrame, layout: Layout, measures: Mapping[str, Measure], days_given: bool) -> list[str]:
    """For each kind of figure, the columns that give it most directly."""

    def indirectness(label: str) -> tuple[bool, ...]:
        heading = layout.headings[label]
        measure = measures[label]
        says = describe(heading.name)
        return (
            bool((texts[label] == "").all()),
            not says.sure,
            measure.arriving,
            measure.per_departure,
            says.door,
            _repeats_another(texts, layout, measures, label, days_given),
        )

    ranks = {label: indirectness(label) for label in measures}
    preferred = []
    for label, measure in measures.items():
        if ranks[label] == min(ranks[other] for other in measures if measures[other].kind == measure.kind):
            preferred.append(label)
    return preferred


def _repeats_another(
    texts: pd.DataFrame, layout: Layout, measures: Mapping[str, Measure], label: str, days_given: bool
) -> bool:
    """Whether a column is the less handy of two that give the same riders, as a total over days and a day's mean."""
    heading = layout.headings[label]
    is_mean = describe(heading.name).mean
    if layout.columns("start_date", "days"):
        return is_mean
    days = days_spanned(f"{heading.group} {heading.remark}")
    if not days or is_mean != days_given:
        return False
    for other, measure in measures.items():
        if other != label and measure == measures[label] and layout.headings[other].group == heading.group:
            mean, total = (label, other) if is_mean else (other, label)
            if np.isclose(_numbers(texts[mean]).sum() * days, _numbers(texts[total]).sum(), rtol=0.02):
                return True
    return False


def _numbers(cells: pd.Series) -> pd.Series:
    """A rough reading, good enough to compare columns."""
    plain = cells.str.replace(r",(?=[0-9]{3}\b)", "", regex=True).str.replace(",", ".")
    return pd.to_numeric(plain, errors="coerce").astype(float)
