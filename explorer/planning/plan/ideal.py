"""Plans with any frequencies and fractions of vehicles: the best there could be, and what it trades off."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation
from explorer.common.controls import costs, linked
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import cost_unit, plain
from explorer.planning.plan import charts as planning
from explorer.planning.plan import guessed
from explorer.state import results
from explorer.state.session import Session
from solver_core import Plan, PlanLimits, Planner, cost_by_fleet, pareto_front, robustness


def _limits(state: Session) -> PlanLimits:
    scenario = state.scenario
    layover = state.project.costs.layover

    def optional(label: str, name: str, usual: str, meaning: str) -> float | None:
        more = {"step": 1.0, "format": "%g", "help": meaning, "placeholder": usual, "width": 140}
        value: float | None = linked.number(label, f"plan.{name}", None, 0.01, 1e6, **more)
        return value

    with st.container(horizontal=True, vertical_alignment="bottom"):
        fleet = optional("Fleet", "fleet", f"{scenario.fleet * (1 + layover):,.1f}", "Left empty, today's.")
        least = optional("Least an hour", "least", "2", "On each route. Left empty, 2, or today's if that is lower.")
        most = optional("Most an hour", "most", "30", "On each route. Left empty, 30, or today's if that is higher.")
        routes = list(scenario.network.route_lines)
        locked = linked.choices("Leave as they are", "plan.locked", routes, placeholder="No route", width=210)
        costs.settings(state)
    return PlanLimits(
        fleet, least, most, tuple(locked), layover, by_route=True, include_guessed=guessed.included(scenario)
    )


def best(state: Session) -> None:
    limits = _limits(state)
    key = (results.key_of(state.scenario), limits)
    kept = st.session_state.get("planner", (None, None))
    planner: Planner = kept[1] if kept[0] == key else Planner(state.scenario, limits)
    with st.container():
        place = st.empty()
        if not planner.finished and place.button(
            "Search for the best plan", type="primary", icon=":material/play_arrow:"
        ):
            place.empty()
            kept = st.session_state.planner = key, planner
            with work.stoppable("Searching. Stop keeps the best plan so far.") as report:
                planner.search(progress=report)
    if kept[0] != key:
        return
    plan, whole = results.remember(
        (*key, planner.best.tobytes()),
        lambda: (planner.plan(), planner.rounded()),
        lambda both: 4 * results.size(both[0].after),
    )
    if not planner.finished:
        st.caption("The search was stopped, so this is the best plan so far.")
    for column, name, each in zip(
        st.columns(2, gap="medium"), ("Best found", "Whole-minute headways"), (plan, whole), strict=True
    ):
        with column:
            _offer(state, name, each)
    table = planning.plan_table(plan, whole)
    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(planning.frequencies(table), "plan-frequencies")
    with right:
        checked = work.study("Test it with other θ and demand", plan.after.scenario, key, partial(robustness, plan))
        if checked is not None:
            output.chart(planning.robustness(checked), "plan-robustness")
    output.table(
        table,
        {
            "route": "Route",
            "today": "Today, an hour",
            "best_found": "Best found",
            "whole_minutes": "Rounded",
            "headway": "Rounded: every, min",
        },
    )


def _offer(state: Session, name: str, plan: Plan) -> None:
    with st.container(horizontal=True, border=True):
        unit = plain(cost_unit(state.scenario))
        digits = 2 if plan.total_cost < results.SHOWN_IN_CENTS else 0
        headline.figure(f"{name}, {unit}/h", plan.total_cost, plan.before.total_cost, digits, "inverse")
        headline.figure("Fleet", plan.fleet, plan.fleet_before, 1, "off")
        _keep(state, name, plan.frequencies)
    if not (plan.before.converged and plan.after.converged):
        st.error("Not converged: these figures are not an equilibrium.")
    if not plan.within_limits:
        st.warning("Whole-minute headways do not fit the fleet and the bounds.")


def _keep(state: Session, name: str, frequencies: Mapping[str, float]) -> None:
    if st.button("Keep and compare", key=f"keep-{name}"):
        with attempt("Keeping it…"):
            state.keep_plan(name, frequencies)
            st.switch_page(navigation.page("compare"), query_params=state.query())


def _pick(state: Session, plans: pd.DataFrame, names: list[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("A plan from this chart", names, width=420)
        _keep(state, name, plans.frequencies.iloc[names.index(name)])


def fleet(state: Session) -> None:
    limits = _limits(state)
    scenario = state.scenario
    today = limits.fleet_of(state.scenario)
    fleets = [
        share * (limits.fleet or today)
        for share in ((0.8, 0.9, 1, 1.2) if scenario.large else (0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5))
    ]
    fleets = sorted({*fleets, today})
    table = work.study(
        "Plan for each fleet size", scenario, limits, partial(cost_by_fleet, scenario, limits, fleets), ask=True
    )
    if table is not None and table.empty:
        st.info("The minimum frequencies need more vehicles than any of these fleets has.")
    elif table is not None:
        output.chart(
            planning.fleet_curve(table, scenario, today, results.equilibrium(scenario).total_cost), "cost-by-fleet"
        )
        _pick(state, table, [f"Best for {fleet:,.2f} vehicles" for fleet in table.allowed])


def front(state: Session) -> None:
    limits = _limits(state)
    if state.scenario.large:
        st.info("This takes a thousand solves, so it is offered for small networks only.")
        return
    table = work.study(
        "Find the trade-off", state.scenario, limits, partial(pareto_front, state.scenario, limits), ask=True
    )
    if table is not None:
        output.chart(planning.front(table, state.scenario), "pareto-front")
        if len(plans := table[~table.today]):
            _pick(
                state,
                plans,
                [
                    f"Plan {row.Index}: cost {row.total_cost:,.0f}, throughput {row.throughput:,.0f}"
                    for row in plans.itertuples()
                ],
            )
