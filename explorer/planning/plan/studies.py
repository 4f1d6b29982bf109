"""Studies with any frequencies and fractions of vehicles: the best that there could be, and what it trades off."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from explorer.common import figures, numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import attempt
from explorer.common.display import headline, output, work
from explorer.common.words import plain
from explorer.planning.plan import charts, keeping, lasting
from explorer.state import results
from explorer.state.session import Session
from solver_core import (
    ComparisonTable,
    Plan,
    PlanLimits,
    Planner,
    Progress,
    RunnableLimits,
    cost_by_fleet,
    pareto_front,
    robustness,
)

TITLES = {"ideal": "The ideal plan", "fleet": "Cost against fleet size", "throughput": "Cost against throughput"}
FLEET_SHARES = (0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.25, 1.5)
FLEET_SHARES_ON_A_CITY = (0.8, 0.9, 1, 1.2)


def show(state: Session, form_limits: RunnableLimits) -> None:
    """Draw the study that the visitor picks. Routes that the page's form leaves as they are stay so here too."""
    studies = {"ideal": _ideal, "fleet": _by_fleet}
    if not state.scenario.large:  # it takes a thousand solves
        studies["throughput"] = _against_throughput

    where = f" They are of the period in view, {plain(state.project.period)}." if state.project.week else ""
    st.caption(f"These allow any frequency and fractions of a vehicle, so they show what is possible at best.{where}")
    name = linked.choice(
        "Study",
        "plan.study",
        list(studies),
        st.radio,
        format_func=TITLES.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    studies[name](state, _limits(state, form_limits))


def _limits(state: Session, form_limits: RunnableLimits) -> PlanLimits:
    """Draw the fields for the fleet and for the bounds on each route's frequency."""

    def optional(label: str, name: str, usual: str, meaning: str) -> float | None:
        look = {"step": 1.0, "format": "%g", "help": meaning, "placeholder": usual, "width": 140}
        value: float | None = linked.number(label, name, None, 0.01, 1e6, **look)
        return value

    todays_fleet = PlanLimits(layover=form_limits.layover).fleet_of(state.scenario)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fleet = optional("Fleet", "plan.fleet", numbers.tenths(todays_fleet), "Left empty, today's.")
        least = optional("Least an hour", "plan.least", "2", "On each route. Left empty, 2, or today's if lower.")
        most = optional("Most an hour", "plan.most", "30", "On each route. Left empty, 30, or today's if higher.")
    return PlanLimits(
        fleet=fleet,
        min_frequency=least,
        max_frequency=most,
        locked=form_limits.locked,
        layover=form_limits.layover,
        by_route=True,
        include_guessed=form_limits.include_guessed,
    )


# The ideal plan


def _ideal(state: Session, limits: PlanLimits) -> None:
    """The best frequencies found for the fleet, beside the same at whole-minute headways."""
    slot = lasting.Slot(state, "ideal-plan", limits)
    found = lasting.search(slot, "Search for the ideal plan", partial(Planner, state.scenario, limits), _best_of)
    if found is None:
        return

    with work.progress("Finding the plans' equilibria…") as report:
        before = results.equilibrium(state.scenario, progress=report)
        after = results.equilibrium(state.scenario.with_frequencies(found["best"]), progress=report)
        rounded = results.equilibrium(state.scenario.with_frequencies(found["rounded"]), progress=report)
    best = Plan(before, after, limits, within_limits=True)
    whole = Plan(before, rounded, limits, found["rounded_fits"])
    left, right = st.columns(2, gap="medium")
    with left:
        _offer(state, "Best found", best)
    with right:
        _offer(state, "Whole-minute headways", whole)

    table = charts.plan_table(best, whole)
    left, right = st.columns(2, gap="medium")
    with left:
        output.chart(charts.frequencies(table), "plan-frequencies")
    with right:
        _robustness(state, best)
    headings = {
        "label": "Route",
        "today": "Today, an hour",
        "best_found": "Best found",
        "whole_minutes": "Rounded",
        "headway": "Rounded: every, min",
    }
    output.table(table, headings)


def _best_of(planner: Planner, _: Progress) -> lasting.Result:
    """All that `_ideal` needs to put both plans together again."""
    best = planner.plan()
    whole = planner.rounded()
    return {"best": best.frequencies, "rounded": whole.frequencies, "rounded_fits": whole.within_limits}


def _offer(state: Session, name: str, plan: Plan) -> None:
    """A plan's cost and fleet against today's, and the button that keeps it."""
    table = ComparisonTable({"Today": plan.before, name: plan.after}, state.project.costs)
    with st.container(horizontal=True, border=True, vertical_alignment="center"):
        headline.metric(table, "total_cost", name, name, help=plain(f"{figures.label(table, 'total_cost')} an hour."))
        headline.figure("Fleet", plan.fleet, plan.fleet_before, 1, "off")
        _keep_button(state, name, plan.frequencies)
    for caveat in table.comparison(name).caveats:
        st.error(plain(caveat))
    if not plan.within_limits:
        st.warning("Whole-minute headways do not fit the fleet and the bounds.")


def _keep_button(state: Session, name: str, frequencies: Mapping[str, float]) -> None:
    if st.button("Keep this plan", key=f"keep-{name}", icon=":material/compare_arrows:"):
        with attempt("Keeping it…"):
            state.keep_plan(name, frequencies)
            keeping.go_to_compare(state)


def _robustness(state: Session, plan: Plan) -> None:
    """Whether the plan still beats today's service if θ or the demand is not as assumed."""
    slot = lasting.Slot(state, "robustness", tuple(plan.frequencies.values()))
    label = "Test it with other θ and demand"
    found = lasting.study(slot, label, lambda report: {"table": robustness(plan, report)}, ask=state.scenario.large)
    if found is not None:
        output.chart(charts.robustness(found["table"]), "plan-robustness")


# The trade-off curves


def _by_fleet(state: Session, limits: PlanLimits) -> None:
    """The total cost of the ideal plan for each of several fleets."""
    scenario = state.scenario
    today = limits.fleet_of(scenario)
    middle = limits.fleet or today
    shares = FLEET_SHARES_ON_A_CITY if scenario.large else FLEET_SHARES
    fleets = sorted({today, *(share * middle for share in shares)})

    def compute(report: Progress) -> lasting.Result:
        return {"table": cost_by_fleet(scenario, limits, fleets, report)}

    found = lasting.study(lasting.Slot(state, "cost-by-fleet", limits), "Plan for each fleet size", compute)
    if found is None:
        return
    table = found["table"]
    if table.empty:
        st.info("The minimum frequencies need more vehicles than any of these fleets has.")
        return
    todays_cost = results.equilibrium(scenario).total_cost
    output.chart(charts.fleet_curve(table, scenario, today, todays_cost), "cost-by-fleet")
    _pick(state, table, [f"Best for {numbers.hundredths(fleet)} vehicles" for fleet in table.allowed])


def _against_throughput(state: Session, limits: PlanLimits) -> None:
    """The Pareto front: the plans that no other beats in both total cost and throughput."""

    def compute(report: Progress) -> lasting.Result:
        return {"table": pareto_front(state.scenario, limits, report)}

    found = lasting.study(lasting.Slot(state, "pareto-front", limits), "Find the trade-off", compute)
    if found is None:
        return
    table = found["table"]
    output.chart(charts.front(table, state.scenario), "pareto-front")
    plans = table[~table.today]
    names = [
        f"Plan {plan.Index}: cost {numbers.whole(plan.total_cost)}, throughput {numbers.whole(plan.throughput)}"
        for plan in plans.itertuples()
    ]
    if names:
        _pick(state, plans, names)


def _pick(state: Session, plans: pd.DataFrame, names: list[str]) -> None:
    """Let the visitor keep one of a chart's plans."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("A plan from this chart", names, width=420)
        _keep_button(state, name, plans.frequencies.iloc[names.index(name)])
