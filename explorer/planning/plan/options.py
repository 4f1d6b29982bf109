"""Other ways to meet a plan's budget, for a board to choose from. Each is a search within tighter limits."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from solver_core import (
    Change,
    InputError,
    Progress,
    RunnableLimits,
    RunnablePlan,
    Scenario,
    SetHeadways,
    Year,
    YearLimits,
    YearPlan,
    YearPlanner,
    runnable_plan,
)
from solver_core.planning.allowances import SLACK
from solver_core.scenario.projects.policy import Policy

RARE_HEADWAY = 30  # minutes
OTHER_OPTIONS = 2
HARDEST_HIT = 3  # routes

FEW_CHANGES = "few changes"
RARE_SPARED = f"{RARE_HEADWAY}+ min routes spared"
HARDEST_HIT_SPARED = "hardest hit spared"
MISSES = ", misses a limit"

Limits = TypeVar("Limits", RunnableLimits, YearLimits)
Options = dict[str, Sequence[Change]]
"""The changes of each, by its name."""
Watcher = Callable[[str, float], None]
"""Is told what is being done, and the share of all the work that is. It may raise to stop the work."""


def for_one_period(plan: RunnablePlan, scenario: Scenario, policy: Policy, watch: Watcher) -> Options:
    """Up to two other plans for the same period. No route is spared that runs less often than the limits allow."""
    limits = plan.limits
    frequencies = scenario.route_frequencies
    tighter = {FEW_CHANGES: _with_fewer_changes(limits, len(plan.changes))}

    def sparing(routes: Iterable[str]) -> list[RunnableLimits]:
        may_stay = [route for route in routes if frequencies[route] >= (limits.min_frequency or 0) - SLACK]
        return [replace(limits, locked=(*limits.locked, *may_stay))] if may_stay else []

    tighter[RARE_SPARED] = sparing(route for route in frequencies if frequencies[route] <= 60 / RARE_HEADWAY + SLACK)
    tighter[HARDEST_HIT_SPARED] = sparing(plan.table.route.tail(HARDEST_HIT))  # the table ends with the largest harm

    def search(limits: RunnableLimits, report: Progress) -> RunnablePlan:
        return runnable_plan(scenario, limits, policy=policy, progress=report)

    return _first_that_differ(plan.changes, plan.within_limits, tighter, search, watch)


def for_the_year(
    first: YearPlanner, planned: Year, changes: Sequence[SetHeadways], within_limits: bool, watch: Watcher
) -> Options:
    """Up to two other plans for the year. Routes that they spare are not cut, and may gain.

    A route is rare in the periods in which it is, and the hardest hit lose the largest share of their hours.
    All share their solves through `first`, which has the plan's limits. If it has searched, they take far less time.
    """
    today = first.today
    limits = first.limits
    tighter = {FEW_CHANGES: _with_fewer_changes(limits, len(changes))}

    rare = today.table[today.table.headway >= RARE_HEADWAY - SLACK]
    tighter[RARE_SPARED] = [replace(limits, protected=(*limits.protected, *zip(rare.route, rare.period, strict=True)))]

    kept_share = planned.routes.vehicle_hours / today.routes.vehicle_hours
    hardest_hit = today.routes.route[kept_share.nsmallest(HARDEST_HIT).index]
    tighter[HARDEST_HIT_SPARED] = [limits.protecting(hardest_hit, today.periods.name)]

    def search(limits: YearLimits, report: Progress) -> YearPlan:
        planner = first.again(limits)
        if planner.shortfall and not first.shortfall:
            raise InputError(planner.shortfall)  # it would be no way to spend the same budget

        def report_or_leave(share: float) -> None:
            if within_limits and planner.gave_up:
                raise InputError("No plan keeps the limits for residents.")  # so there is no need to solve any
            report(share)

        planner.search(report_or_leave)
        return planner.plan()

    return _first_that_differ(changes, within_limits, tighter, search, watch)


def _with_fewer_changes(limits: Limits, changes: int) -> list[Limits]:
    fewer = dict.fromkeys(math.ceil(share * changes) for share in (0.25, 0.5, 0.75))
    return [replace(limits, most_changes=most) for most in fewer]


def _first_that_differ(
    changes: Sequence[Change],
    within_limits: bool,
    tighter: Mapping[str, list[Limits]],
    search: Callable[[Limits, Progress], RunnablePlan | YearPlan],
    watch: Watcher,
) -> Options:
    """The first two kinds of option that are possible, and differ from the plan's `changes` and from each other.

    `tighter` has, for each kind, the limits to try in turn. If the plan is `within_limits`, so must the others be.
    """
    found: Options = {}

    def report(name: str, share: float) -> None:
        watch(f"Other option {len(found) + 1} of {OTHER_OPTIONS}: {name}", (len(found) + share) / OTHER_OPTIONS)

    for name, trials in tighter.items():
        for limits in trials:
            try:
                other = search(limits, partial(report, name))
            except InputError:  # no plan meets these
                continue
            if within_limits and not other.within_limits:
                continue
            if other.changes and set(other.changes) not in [set(known) for known in (changes, *found.values())]:
                found[name if other.within_limits else name + MISSES] = other.changes
            break
        if len(found) == OTHER_OPTIONS:
            break
    return found
