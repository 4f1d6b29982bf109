"""The form's answer: a plan that can be run, what it costs and does, and the way on to Compare."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation
from explorer.common import figures, numbers
from explorer.common.display import headline, output, work
from explorer.common.words import plain, route_label
from explorer.planning.compare.report.effects import tally
from explorer.planning.plan import keeping, lasting, options
from explorer.state import results
from explorer.state.session import Session
from solver_core import (
    Alternative,
    ComparisonTable,
    Notice,
    Progress,
    RunnableLimits,
    RunnablePlan,
    RunnablePlanner,
    SetHeadway,
)

DRAFT = "plan"
FIGURES = (
    "vehicle_hours",
    "vehicles",
    "cost_a_year",
    "felt_minutes_per_trip",
    "clock_minutes_per_trip",
    "peak_load_ratio",
    "new_trips",
)
LABELS = {
    "felt_minutes_per_trip": "Felt min a rider",
    "clock_minutes_per_trip": "By the clock",
    "new_trips": "Riders won or lost an hour (estimate)",  # here no note says what the figure is of
}


def show(state: Session, limits: RunnableLimits) -> Callable[[], None] | None:
    """Draw the main button or the plan's summary. Returns what draws its changes, if it has any."""
    plan = search(state, limits)
    if plan is None:
        return None
    summary(state, plan)
    return partial(changes, state, plan) if plan.changes else None


def search(state: Session, limits: RunnableLimits) -> RunnablePlan | None:
    """Draw the main button, and give the plan for these limits once one has been found."""
    slot = lasting.Slot(state, DRAFT, (limits, measure_of_reach(state, limits)))
    start = partial(RunnablePlanner, state.scenario, limits, state.project.policy)
    found = lasting.search(slot, "Find the plan", start, _best_of, "primary")
    if found is None:
        return None

    table = found["table"]
    headways = tuple(SetHeadway(row.route, row.headway) for row in table.itertuples())
    with st.container(), work.progress("Finding the plan's equilibrium…") as report:
        before = results.equilibrium(state.scenario, progress=report)
        after = results.equilibrium(Alternative("Plan", headways).applied(state.scenario), progress=report)
    checked = tuple(Notice(text, kind, **data) for text, kind, data in found["checks"])
    return RunnablePlan(before, after, limits, headways, table, found["within_limits"], checked)


def measure_of_reach(state: Session, limits: RunnableLimits) -> tuple[str, float, str] | None:
    """The part of the project's policy on which a plan with these limits depends."""
    policy = state.project.policy
    return (policy.count, policy.minutes, policy.period) if limits.fair_to else None


def _best_of(planner: RunnablePlanner, progress: Progress) -> lasting.Result:
    """All that `search` needs to put the plan together again."""
    plan = planner.plan(progress)
    checked = [(str(check), check.kind, check.data) for check in plan.checks]
    return {"table": plan.table, "within_limits": plan.within_limits, "checks": checked}


def summary(state: Session, plan: RunnablePlan) -> None:
    """What the plan does, the buttons that take it to Compare, and then any reasons to doubt it."""
    table = _against_today(state, plan)
    if plan.changes:
        st.markdown(f"**{tally(table.comparison('Plan'))}**")
    else:
        st.info("No change within these limits does better than today's service.")
    with st.container(horizontal=True, gap="small"):
        for key in FIGURES:
            headline.metric(table, key, "Plan", LABELS.get(key, ""))
    checks(plan.checks)
    if plan.changes:
        others = partial(options.for_one_period, plan, state.scenario, state.project.policy)
        keeping.buttons(state, plan.limits, plan.changes, others, plan.within_limits, _missed(plan))

    for caveat in table.comparison("Plan").caveats:
        st.error(plain(caveat))
    if plan.limits.max_load and plan.overfull:
        st.warning(f"No plan was found that keeps every segment under {numbers.percent(plan.limits.max_load)} full.")
    doubts(state, plan.limits, plan.doubts)


def checks(found: Iterable[Notice]) -> None:
    """What was found of each limit for residents: a warning for one that is missed, and small print for the others."""
    kept = []
    for check in found:
        if check.data["met"]:
            kept.append(f":small[:material/check: Checked: {plain(check)}]")
        else:
            st.warning(plain(check))
    if kept:
        st.markdown("  \n".join(kept))


def _missed(plan: RunnablePlan) -> list[Notice]:
    """The limits that a plan does not meet."""
    overfull = [Notice("Some vehicles are fuller than the limit.", "over_max_load")] if plan.overfull else []
    return [*overfull, *(check for check in plan.checks if not check.data["met"])]


def _against_today(state: Session, plan: RunnablePlan) -> ComparisonTable:
    return ComparisonTable({"Today": plan.before, "Plan": plan.after}, state.project.costs)


def doubts(state: Session, limits: RunnableLimits, routes_by_doubt: Mapping[Notice, list[str]]) -> None:
    """Each kind of change that the model may misjudge, with a button that plans again without it."""

    def leave_alone(routes: list[str]) -> None:
        locked = list(dict.fromkeys([*limits.locked, *routes]))
        state.set_setting("plan.locked", json.dumps(locked))
        lasting.search_again(DRAFT)

    for doubt, routes in routes_by_doubt.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f":small[:orange[:material/warning:] {plain(doubt)}]", width="stretch")
            st.button(
                "Leave them as they are",
                key=f"lock-{doubt.kind}",
                on_click=leave_alone,
                args=[routes],
                help=f"Plan again, and change no route of this kind. The network has {len(routes):,}.",
            )


def changes(state: Session, plan: RunnablePlan) -> None:
    """A row for each route that the plan changes, the largest cut first."""
    against_today = _against_today(state, plan)
    riders_time = against_today.cell("weighted_hours", "Plan")
    table = plan.table.assign(
        change=[change.described(state.scenario) for change in plan.changes],
        cost_a_year=plan.table.vehicle_hours.map(state.project.costs.a_year).astype(float),
        weighted_hours=plan.table.total_cost / state.scenario.parameters.value_of_time / 60,
    )
    table = table.sort_values("vehicle_hours")
    if riders_time.caveats:
        table = table.assign(weighted_hours=math.nan, total_cost=math.nan)
        note = "Riders' time is left out, since it cannot be compared with today's."
    else:
        growth = numbers.signed(riders_time.relative_change or 0, partial(numbers.percent, decimals=1), zero="0%")
        note = (
            f"Weighted hours count crowding, walking and boarding as riders feel them; in all they change by {growth}."
        )

    _grid(table, against_today)
    st.caption(
        f"Each row is that change made alone, in one hour. {note} "
        "To spare a route, such as one that another operator runs, pick it under **More limits**."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        output.download("The changes (CSV)", "plan", lambda: table, type="tertiary")
        label = "Costs and layover" if against_today.knows("cost_a_year") else "Enter costs, to see this in money"
        query = {**state.query(), "data.tab": "Costs"}
        st.page_link(navigation.page("data"), label=label, icon=":material/payments:", query_params=query)


def _grid(table: pd.DataFrame, against_today: ComparisonTable) -> None:
    """The changes as a grid. Its figures stay numbers, so that it sorts by them. One that is not known is left out."""
    scenario = against_today.baseline.scenario
    shown = table.assign(
        route=[route_label(scenario, route) for route in table.route],
        every=[numbers.arrow(row.headway_before, row.headway, numbers.headway) for row in table.itertuples()],
    )
    forms = {
        "vehicles": ("Vehicles", numbers.whole),
        "vehicle_hours": ("Vehicle-hours", numbers.tenths),
        "cost_a_year": ("Cost a year", figures.form(against_today, "cost_a_year")),
        "weighted_hours": ("Riders' time, weighted hours", numbers.tenths),
    }
    headings = {"route": "Route", "every": "Every, minutes"}
    writers = {}
    for column, (heading, form) in forms.items():
        if table[column].notna().any():
            headings[column] = heading
            writers[column] = partial(numbers.signed, form=form, zero="0")
    st.dataframe(shown[list(headings)].style.format(writers), column_config=headings, hide_index=True)
