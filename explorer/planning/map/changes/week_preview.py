"""What a change would do to a week, in words: its year's money and peak vehicles, and any period's warnings."""

import math
from collections.abc import Callable
from functools import partial
from itertools import groupby

from explorer.common import numbers
from explorer.planning.map.changes import preview
from explorer.planning.map.people.words import residents_left
from explorer.planning.map.week import when
from explorer.state import years
from explorer.state.session import Session
from solver_core import Change, InPeriods, SetHeadways, Year, listing
from solver_core.notices import kind_of
from solver_core.scenario.projects.week import Week


def markdown(state: Session, week: Week, change: Change, route: str) -> str:
    """As `preview.markdown`. Run times are those of the period in view, or else of one in which the route runs.

    Raises:
        InputError: If the change does not fit one of the periods.
    """
    project, name = state.tried(change)
    before = state.project.scenarios(state.alternative)
    after = project.scenarios(name)
    route = preview.route_meant(state.scenario, project.scenario(name), route)

    periods = when.periods_of(change, week)
    running = [period for period in periods if after[period].route_frequencies.get(route)] or periods
    example = project.period if project.period in running else running[0]

    def warnings_in(period: str) -> list[str]:
        return preview.warnings(state, before[period], after[period], route)

    warnings = [*residents_left(state, project, name), *_warnings(periods, warnings_in)]
    details = preview.details(state, before[example], after[example], route)

    effects = _year(years.of(state.project, state.alternative), years.of(project, name), state.currency)
    if isinstance(change, SetHeadways):
        effects += _hours_filled(change, week)
    if details:
        effects += [f"In {example}:", *details]
    title = state.words_for(change)
    if not isinstance(change, InPeriods | SetHeadways):
        title += ", in every period"
    return preview.as_markdown(title, warnings, effects)


def _year(before: Year, after: Year, currency: str) -> list[str]:
    """What the whole network's year gains or loses."""
    hours = numbers.signed(after.vehicle_hours - before.vehicle_hours, numbers.rounded, zero="as many")
    if math.isnan(after.money):
        a_year = f"A year: {hours} vehicle-hours. For money, give costs on Data"
    else:
        money = numbers.signed(after.money - before.money, partial(numbers.money, currency=currency), "the same cost")
        a_year = f"A year: {money}, {hours} vehicle-hours"
    peak = numbers.arrow(before.peak_vehicles, after.peak_vehicles)
    as_now = ", as now" if before.peak_vehicles == after.peak_vehicles else ""
    return [a_year, f"Peak vehicles: {peak}{as_now}"]


def _hours_filled(change: SetHeadways, week: Week) -> list[str]:
    """The hours of a day's first or last period that gets a headway. They may be far more than the route runs today."""
    days = [list(periods) for _, periods in groupby(week.periods, lambda period: period.day)]
    outer = [period for day in days for period in (day[0], day[-1])]
    spans = [f"{each.start}–{each.end}" for each in outer if change.minutes.get(each.name)]
    return [f"A headway holds for its whole period: {listing(dict.fromkeys(spans), 4)}"] if spans else []


def _warnings(periods: list[str], find: Callable[[str], list[str]]) -> list[str]:
    """For each kind of warning, those of the first period that has any, and the names of the other such periods."""
    found: dict[str, dict[str, list[str]]] = {}  # by kind and period
    for period in periods:
        for warning in find(period):
            found.setdefault(kind_of(warning), {}).setdefault(period, []).append(warning)

    sentences = []
    for by_period in found.values():
        first, *others = by_period
        words = " ".join(by_period[first])
        if len(others) + 1 == len(periods) and all(own == by_period[first] for own in by_period.values()):
            sentences.append(words)
        else:
            sentences.append(f"{first}: {words}" + (f" Likewise in {listing(others, 3)}." if others else ""))
    return sentences
