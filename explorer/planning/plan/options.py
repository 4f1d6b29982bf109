"""Other ways to meet a plan's budget, for a board to choose from. Each is a search within tighter limits."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from solver_core import (
    Change,
    InputError,
    Progress,
    RunnableLimits,
    RunnablePlan,
    SetHeadways,
    Year,
    YearLimits,
    YearPlanner,
    each,
    runnable_plan,
)
from solver_core.planning.allowances import SLACK

RARE_HEADWAY = 30  # minutes
OTHER_OPTIONS = 2
HARDEST_HIT = 3  # routes

FEW_CHANGES = "few changes"
RARE_SPARED = f"{RARE_HEADWAY}+ min routes spared"
HARDEST_HIT_SPARED = "hardest hit spared"

Limits = TypeVar("Limits", RunnableLimits, YearLimits)
Options = dict[str, Sequence[Change]]
"""The changes of each, by its name."""


def for_one_period(plan: RunnablePlan, progress: Progress) -> Options:
    """Up to two other plans for the same period."""
    scenario = plan.before.scenario
    limits = plan.limits
    tighter = {FEW_CHANGES: _with_fewer_changes(limits, len(plan.changes))}

    rare = [route for route, frequency in scenario.route_frequencies.items() if frequency <= 60 / RARE_HEADWAY + 1e-9]
    if rare:
        tighter[RARE_SPARED] = [replace(limits, locked=(*limits.locked, *rare))]

    hardest_hit = plan.table.route.tail(HARDEST_HIT)  # the table ends with the largest harm to riders
    tighter[HARDEST_HIT_SPARED] = [replace(limits, locked=(*limits.locked, *hardest_hit))]

    def search(limits: RunnableLimits, report: Progress | None) -> Sequence[Change]:
        return runnable_plan(scenario, limits, progress=report).changes

    return _first_that_differ(plan.changes, tighter, search, progress)


def for_the_year(
    today: Year, planned: Year, limits: YearLimits, changes: Sequence[SetHeadways], progress: Progress
) -> Options:
    """Up to two other plans for the year. Routes that they spare are not cut, and may gain.

    A route is rare in the periods in which it is, and the hardest hit lose the largest share of their hours.
    """
    tighter = {FEW_CHANGES: _with_fewer_changes(limits, len(changes))}

    rare = today.table[today.table.headway >= RARE_HEADWAY - SLACK]
    tighter[RARE_SPARED] = [replace(limits, protected=(*limits.protected, *zip(rare.route, rare.period, strict=True)))]

    kept_share = planned.routes.vehicle_hours / today.routes.vehicle_hours
    hardest_hit = today.routes.route[kept_share.nsmallest(HARDEST_HIT).index]
    tighter[HARDEST_HIT_SPARED] = [limits.protecting(hardest_hit, today.periods.name)]

    first = YearPlanner(today.project, limits, today.name)  # never run: the others share their solves through it

    def search(limits: YearLimits, report: Progress | None) -> Sequence[Change]:
        planner = first.again(limits)
        if planner.shortfall and not first.shortfall:
            raise InputError(planner.shortfall)  # it would be no way to spend the same budget
        planner.search(report)
        return planner.plan().changes

    return _first_that_differ(changes, tighter, search, progress)


def _with_fewer_changes(limits: Limits, changes: int) -> list[Limits]:
    fewer = dict.fromkeys(math.ceil(share * changes) for share in (0.25, 0.5, 0.75))
    return [replace(limits, most_changes=most) for most in fewer]


def _first_that_differ(
    changes: Sequence[Change],
    tighter: Mapping[str, list[Limits]],
    search: Callable[[Limits, Progress | None], Sequence[Change]],
    progress: Progress,
) -> Options:
    """The first two kinds of option that are possible, and differ from the plan's `changes` and from each other.

    `tighter` has, for each kind, the limits to try in turn.
    """
    found: Options = {}
    for (name, trials), report in each(list(tighter.items()), progress):
        other: Sequence[Change] = ()
        for limits in trials:
            try:
                other = search(limits, report)
            except InputError:  # no plan meets these
                continue
            break
        if other and set(other) not in [set(known) for known in (changes, *found.values())]:
            found[name] = other
        if len(found) == OTHER_OPTIONS:
            break
    return found
