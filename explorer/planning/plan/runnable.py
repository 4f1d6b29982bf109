"""A plan that can be run: its limits, its changes, and keeping it."""

import json
import math
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from explorer import navigation
from explorer.common.controls import costs, linked
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import plain, yearly_label
from explorer.planning.compare.report.effects import tally
from explorer.planning.plan import guessed
from explorer.state import results
from explorer.state.session import Session
from solver_core import (
    Comparison,
    InputError,
    Progress,
    RunnableLimits,
    RunnablePlan,
    RunnablePlanner,
    Scenario,
    between,
    operations,
    runnable_plan,
    single_departures,
)

RARE_HEADWAY = 30  # minutes


def show(state: Session) -> None:
    limits = _limits(state)
    key = (results.key_of(state.scenario), limits)
    kept = st.session_state.get("runnable", (None, None))
    planner: RunnablePlanner = kept[1] if kept[0] == key else RunnablePlanner(state.scenario, limits)
    with st.container():
        place = st.empty()
        if not planner.finished and place.button("Find the plan", type="primary", icon=":material/play_arrow:"):
            place.empty()
            kept = st.session_state.runnable = key, planner
            with work.stoppable("Searching. Stop keeps the best plan so far.") as report:
                planner.search(report)
    if kept[0] != key:
        st.caption("It gives each route a clock-face headway and whole vehicles, with the least harm to riders.")
        return
    with work.progress("Costing each change…") as report:
        plan = planner.plan(report)
    _figures(state, plan)
    if not planner.finished:
        st.caption("The search was stopped, so this is the best plan so far.")
    if plan.changes:
        _keep(state, plan)
        _doubts(state, plan)
        _changes(state, plan)
    else:
        st.info("No change within these limits does better than today's service.")


def _limits(state: Session) -> RunnableLimits:
    scenario = state.scenario
    today = operations(scenario, state.project.costs)
    once = single_departures(scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        share = linked.number(
            "Vehicle-hours, % of today's",
            "plan.hours",
            None,
            1,
            1000,
            step=5,
            placeholder="Any",
            help="90 cuts a tenth.",
            width=190,
        )
        fleet = linked.number(
            "Whole vehicles",
            "plan.vehicles",
            None,
            1,
            10**6,
            placeholder="Any" if share else f"{today.vehicles.sum():,}",
            help=f"Today's service takes {today.vehicles.sum():,}.",
            width=150,
        )
        changes = linked.number("Routes that may change", "plan.changes", None, 0, 10**4, placeholder="Any", width=170)
        with st.popover("More limits"):
            full = linked.number("Fullest allowed, %", "plan.full", None, 1, 1000, step=5, placeholder="Any")
            longest = linked.number("Longest headway, minutes", "plan.longest", None, 2, 60, placeholder="60")
            locked = linked.choices("Leave as they are", "plan.locked", list(today.route), placeholder="No route")
            unlocked = []
            if once:
                meaning = "Routes with a single departure, such as school buses, stay as they are unless you name them."
                unlocked = linked.choices(
                    "Also change these one-off routes", "plan.unlocked", once, placeholder="No route", help=meaning
                )
        costs.settings(state)
    return RunnableLimits(
        fleet=fleet,
        hours_share=share and share / 100,
        most_changes=changes,
        max_load=full and full / 100,
        min_frequency=longest and 60 / longest,
        locked=tuple(locked),
        unlocked=tuple(unlocked),
        layover=state.project.costs.layover,
        include_guessed=guessed.included(scenario),
    )


def _figures(state: Session, plan: RunnablePlan) -> None:
    before = plan.before
    after = plan.after
    money = state.project.costs
    today = operations(before.scenario, money)
    hours = plan.routes.vehicle_hours.sum()
    hours_before = today.vehicle_hours.sum()
    with st.container(horizontal=True, gap="medium"):
        headline.figure("Vehicle-hours an hour", hours, hours_before, 1, "off")
        headline.figure("Vehicles", plan.vehicles, today.vehicles.sum(), 0, "off")
        if (a_year := money.a_year(hours)) is not None:
            label = plain(yearly_label(money, state.scenario))
            headline.figure(label, a_year, money.a_year(hours_before) or 0, 0, "inverse")
        headline.figure(
            "Clock minutes a trip", after.clock_minutes_per_trip, before.clock_minutes_per_trip, 1, "inverse"
        )
        headline.figure(
            "Fullest segment", 100 * after.fullest_segment[1], 100 * before.fullest_segment[1], 0, "inverse", "%"
        )
        trips = Comparison(before, after).new_trips(money.elasticity)
        meaning = f"An estimate, at an elasticity of {money.elasticity:g}."
        st.metric("New trips an hour, estimated", f"{trips:+,.0f}", help=meaning, width="content")
    if after.overloaded or not (before.converged and after.converged):
        st.error(plain((after.warnings or before.warnings)[0]))
    if not plan.within_limits:
        st.warning(f"No plan was found that keeps every segment under {plan.limits.max_load:.0%} full.")


def _doubts(state: Session, plan: RunnablePlan) -> None:
    for place, (words, routes) in enumerate(plan.doubts.items()):
        locked = json.dumps([*dict.fromkeys([*plan.limits.locked, *routes])])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":small[:orange[:material/warning:] {plain(words)}]", width="stretch")
            st.button(
                "Leave them as they are",
                key=f"lock-{place}",
                on_click=state.set_setting,
                args=("plan.locked", locked),
                help=f"All routes of this kind: {len(routes):,}.",
            )


def _changes(state: Session, plan: RunnablePlan) -> None:
    scenario = state.scenario
    money = state.project.costs
    table = plan.table.assign(
        change=[change.described(scenario) for change in plan.changes],
        cost_a_year=plan.table.vehicle_hours.map(money.a_year).astype(float),
        weighted_hours=plan.table.total_cost / scenario.parameters.value_of_time / 60,
    )
    forms = {
        "vehicles": ("Vehicles", "%+d"),
        "vehicle_hours": ("Vehicle-hours an hour", "%+.1f"),
        **({} if money.a_year(1) is None else {"cost_a_year": ("Cost a year", "%+,.0f")}),
        "weighted_hours": ("Riders' time, weighted hours", "%+,.1f"),
    }
    columns = {name: st.column_config.NumberColumn(label, format=form) for name, (label, form) in forms.items()}
    table = table.sort_values("vehicle_hours")
    st.dataframe(table[["change", *forms]], column_config={"change": "Change", **columns}, hide_index=True)
    growth = (plan.total_cost - plan.before.total_cost) / (plan.before.total_cost or 1)
    st.caption(
        f"{tally(Comparison(plan.before, plan.after))} Each row is that change made alone, in one hour. "
        f"Weighted hours count crowding, walking and boarding as riders feel them; in all they change by {growth:+.1%}."
    )
    output.download("The changes (CSV)", "plan", lambda: table, type="tertiary")


def _keep(state: Session, plan: RunnablePlan) -> None:
    """The alternative in hand stays the one that was planned from, so that the next option starts there too."""
    share = plan.limits.hours_share
    fleet = plan.limits.fleet
    aim = f"Hours {share - 1:+.0%}" if share else f"{fleet:.0f} vehicles" if fleet else "Same fleet"
    with st.container(horizontal=True, vertical_alignment="center"):
        one = st.button("Keep as an alternative", type="primary")
        three = st.button(
            "Keep it with two other options",
            help=f"Within the same limits: one that changes few routes, and one that spares those every {RARE_HEADWAY} "
            "minutes or less often, or else the hardest hit.",
        )
        if state.project.names:
            st.page_link(
                navigation.page("compare"),
                label=f"Compare {len(state.project.names)} kept",
                icon=":material/compare_arrows:",
            )
    if one:
        with attempt("Keeping it…"):
            state.keep_options({f"{aim}, {len(plan.changes)} changes": plan.changes})
    if three:
        with attempt("Finding other options…"), work.progress("Searching…") as report:
            options = {"least time lost": plan, **_other_options(state.scenario, plan, report)}
            state.keep_options({f"{aim}, {name}": each.changes for name, each in options.items()})
            st.switch_page(navigation.page("compare"), query_params=state.query())


def _other_options(scenario: Scenario, plan: RunnablePlan, progress: Progress) -> dict[str, RunnablePlan]:
    """The first two that the limits allow, and that differ from the plan and from each other."""
    rare = [route for route, each in scenario.route_frequencies.items() if each <= 60 / RARE_HEADWAY + 1e-9]
    fewer = dict.fromkeys(math.ceil(share * len(plan.changes)) for share in (0.25, 0.5, 0.75))
    wanted = {
        "few changes": [replace(plan.limits, most_changes=most) for most in fewer],
        f"{RARE_HEADWAY}+ min routes spared": [replace(plan.limits, locked=(*plan.limits.locked, *rare))]
        if rare
        else [],
        "hardest hit spared": [replace(plan.limits, locked=(*plan.limits.locked, *plan.table.route.tail(3)))],
    }
    found: dict[str, RunnablePlan] = {}
    for place, (name, trials) in enumerate(wanted.items()):
        if len(found) == 2:
            break
        for limits in trials:
            with suppress(InputError):
                other = runnable_plan(scenario, limits, progress=between(progress, place / 3, (place + 1) / 3))
                if other.changes and all(set(other.changes) != set(each.changes) for each in (plan, *found.values())):
                    found[name] = other
                break
    return found
