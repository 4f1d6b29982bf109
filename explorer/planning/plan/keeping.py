"""Keeping a plan as an alternative, alone or with two other options, and going on to Compare."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from explorer import navigation
from explorer.common import numbers
from explorer.common.controls.bound import attempt
from explorer.common.display import work
from explorer.state.session import Session
from solver_core import (
    BASELINE,
    Alternative,
    Change,
    InputError,
    Progress,
    RunnableLimits,
    RunnablePlan,
    Scenario,
    each,
    runnable_plan,
)

RARE_HEADWAY = 30  # minutes
OTHER_OPTIONS = 2
HARDEST_HIT = 3  # routes


def buttons(state: Session, plan: RunnablePlan) -> None:
    """Both lead to Compare. The alternative that was planned from stays in hand, so the next plan starts there too."""
    with st.container(horizontal=True, vertical_alignment="center"):
        alone = st.button("Keep and compare", type="primary", icon=":material/compare_arrows:")
        with_others = st.button(
            "Keep it with two other options",
            help=f"Within the same limits: one that changes few routes, and one that spares those every {RARE_HEADWAY} "
            "minutes or less often, or else the hardest hit.",
        )

    aim = _aim(plan.limits)
    if alone:
        with attempt("Keeping it…"):
            _keep(state, {f"{aim}, {numbers.counted(len(plan.changes), 'change')}": plan.changes})
            go_to_compare(state)
    if with_others:
        with attempt("Finding other options…"), work.progress("Searching…") as report:
            options = {"least time lost": plan, **_other_options(state.scenario, plan, report)}
            _keep(state, {f"{aim}, {name}": option.changes for name, option in options.items()})
            go_to_compare(state)


def go_to_compare(state: Session) -> None:
    """Leave for the Compare page. This ends the redraw."""
    st.switch_page(navigation.page("compare"), query_params=state.query())


def _aim(limits: RunnableLimits) -> str:
    """The start of a kept plan's name, such as "10% cut"."""
    share = limits.hours_share
    if share is None:
        return numbers.counted(limits.fleet, "vehicle") if limits.fleet else "Same fleet"
    if share == 1:
        return "Same hours"
    return f"{numbers.percent(1 - share)} cut" if share < 1 else f"{numbers.percent(share - 1)} more"


def _keep(state: Session, options: Mapping[str, Sequence[Change]]) -> None:
    """Add these options to the project, but for those that it has already. Compare then shows the first in detail."""
    new = {name: changes for name, changes in options.items() if _kept_as(state, changes) is None}
    if new:
        state.keep_options(new)
    first = next(iter(options.values()))
    state.detail = _kept_as(state, first) or state.detail


def _kept_as(state: Session, changes: Sequence[Change]) -> str | None:
    """The name of the alternative that is the one in hand with these changes, if the project has one."""
    wanted = Alternative("Plan") if state.alternative == BASELINE else state.project.alternative(state.alternative)
    for change in changes:
        wanted = wanted.then(change)
    for name in state.project.names:
        if state.project.alternative(name).changes == wanted.changes:
            return name
    return None


def _other_options(scenario: Scenario, plan: RunnablePlan, progress: Progress) -> dict[str, RunnablePlan]:
    """By name, the first two other plans that the limits allow, and that differ from this one and from each other."""
    found: dict[str, RunnablePlan] = {}
    for (name, trials), report in each(list(_tighter_limits(scenario, plan).items()), progress):
        other = _first_possible(scenario, trials, report)
        known = [set(option.changes) for option in (plan, *found.values())]
        if other is not None and other.changes and set(other.changes) not in known:
            found[name] = other
        if len(found) == OTHER_OPTIONS:
            break
    return found


def _tighter_limits(scenario: Scenario, plan: RunnablePlan) -> dict[str, list[RunnableLimits]]:
    """For each kind of option, the limits to try in turn."""
    limits = plan.limits
    fewer = dict.fromkeys(math.ceil(share * len(plan.changes)) for share in (0.25, 0.5, 0.75))
    options = {"few changes": [replace(limits, most_changes=most) for most in fewer]}

    rare_frequency = 60 / RARE_HEADWAY + 1e-9
    rare = [route for route, frequency in scenario.route_frequencies.items() if frequency <= rare_frequency]
    if rare:
        options[f"{RARE_HEADWAY}+ min routes spared"] = [replace(limits, locked=(*limits.locked, *rare))]

    hardest_hit = plan.table.route.tail(HARDEST_HIT)  # the table ends with the largest harm to riders
    options["hardest hit spared"] = [replace(limits, locked=(*limits.locked, *hardest_hit))]
    return options


def _first_possible(
    scenario: Scenario, trials: Sequence[RunnableLimits], progress: Progress | None
) -> RunnablePlan | None:
    for limits in trials:
        try:
            return runnable_plan(scenario, limits, progress=progress)
        except InputError:  # no plan meets these
            continue
    return None
