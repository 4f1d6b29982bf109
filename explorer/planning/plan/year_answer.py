"""The form's answer on a week: the plan for the year, what it costs and does, and its table of routes by periods."""

from collections.abc import Callable, Hashable
from copy import copy
from dataclasses import dataclass
from functools import partial

import pandas as pd
import streamlit as st

from explorer import navigation
from explorer.common import figures, numbers
from explorer.common.charts import style
from explorer.common.display import headline, output, work
from explorer.common.words import plain, route_label
from explorer.planning.plan import answer, keeping, lasting, options
from explorer.state import results
from explorer.state.session import Session
from solver_core import Notice, Progress, SetHeadways, Year, YearLimits, YearPlan, YearPlanner, YearTable, each, solve
from solver_core.planning.yearly.plan import with_plan

FIGURES = {
    "vehicle_hours_a_year": "Hours a year",
    "cost_a_year": "",
    "peak_vehicles": "",
    "new_riders_a_year": "Riders a year (estimate)",
}
CUT_LOOK = f"background-color: {style.LOSS}26; font-weight: 600"  # 26 is 15% opaque
GAIN_LOOK = f"background-color: {style.GAIN}26; font-weight: 600"
SAME_LOOK = f"color: {style.FAINT}"
ROW_PIXELS = 28


@dataclass(frozen=True, eq=False)
class _Answer:
    """What the page shows of a YearPlan, under the same names. It leaves out the equilibria, which are large."""

    today: Year
    year: Year
    comparison: YearTable
    table: pd.DataFrame
    headways: pd.DataFrame
    warnings: list[Notice]
    doubts: dict[Notice, list[str]]
    checks: tuple[Notice, ...]
    within_limits: bool


def show(state: Session, limits: YearLimits) -> Callable[[], None] | None:
    """Draw the main button or the plan's summary. Returns what draws its changes, if it has any."""
    costs = state.project.costs
    prices = None if limits.more_money is None else (costs.per_hour, *costs.per_hour_by_mode)
    settings = (limits, tuple(costs.days.values()), prices, answer.measure_of_reach(state, limits))
    slot = lasting.Slot(state, answer.DRAFT, settings, all_periods=True)
    start = partial(YearPlanner, state.project, limits, state.alternative)
    found = lasting.search(slot, "Find the plan", start, partial(_best_of, slot), "primary")
    if found is None:
        return None

    changes = tuple(SetHeadways(route, minutes) for route, minutes in found["headways"])
    plan = _answer(slot, changes, partial(_solved_again, state, limits, changes))
    _summary(state, plan)
    answer.checks(plan.checks)

    def others(watch: options.Watcher) -> options.Options:
        first = results.recall(_planner_key(slot)) or start()
        return options.for_the_year(first, plan.year, changes, plan.within_limits, watch)

    if changes:
        keeping.buttons(state, limits, changes, others, plan.within_limits, [*found["shortfall"], *plan.warnings])

    for caveat in plan.comparison.caveats(plan.year.name):
        st.error(plain(caveat))
    for warning in (*found["shortfall"], *plan.warnings):
        st.warning(plain(warning))
    answer.doubts(state, limits, plan.doubts)
    return partial(_changes, state, plan) if changes else None


def _best_of(slot: lasting.Slot, planner: YearPlanner, progress: Progress) -> lasting.Result:
    """All that `show` needs to put the plan together again. Its figures go to the cache, so that it seldom has to."""
    plan = planner.plan(progress)
    if planner.today.project.costs == slot.state.project.costs:
        size = sum(map(results.size, {*plan.before.values(), *plan.after.values()}))
        if size < results.CACHE_BYTES / 2:  # or it would push out all else
            results.remember(_planner_key(slot), partial(copy, planner), lambda _: size)
        _answer(slot, plan.changes, lambda: plan)
    headways = [(change.route, change.minutes) for change in plan.changes]
    return {"headways": headways, "shortfall": [plan.shortfall] if plan.shortfall else []}


def _planner_key(slot: lasting.Slot) -> Hashable:
    """Where the cache has the search behind a plan, from whose solves those for other options start."""
    return "year planner", slot.state.key, slot.stamp, slot.state.project.costs


def _answer(slot: lasting.Slot, changes: tuple[SetHeadways, ...], make: Callable[[], YearPlan]) -> _Answer:
    """That of these changes, from the cache, or else from the plan that `make` gives."""

    def compute() -> _Answer:
        plan = make()
        warnings = [warning for warning in plan.warnings if warning not in (plan.shortfall, *plan.checks)]
        tables = (plan.comparison, plan.table, plan.headways)
        return _Answer(plan.today, plan.year, *tables, warnings, plan.doubts, plan.checks, plan.within_limits)

    state = slot.state
    return results.remember(("year plan", state.key, slot.stamp, state.project.costs, changes), compute)


def _solved_again(state: Session, limits: YearLimits, changes: tuple[SetHeadways, ...]) -> YearPlan:
    today = Year(state.project, state.alternative)  # one from the cache might belong to a project with another policy
    year = with_plan(today, changes)
    old = today.project.scenarios(today.name)
    new = year.project.scenarios(year.name)

    before = {}
    after = {}
    period = ""
    with st.container(), work.progress(lambda: f"Working out the plan's figures: {plain(period)}") as progress:
        for period, _ in each(list(old), progress):
            before[period] = solve(old[period])
            after[period] = before[period] if new[period] is old[period] else solve(new[period])
    return YearPlan(today, year, limits, changes, before, after)


def _summary(state: Session, plan: _Answer) -> None:
    table = plan.table
    if table.empty:
        st.info("No change within these limits does better than today's service.")
    else:
        is_cut = table.headway > table.headway_before
        st.markdown(
            f"**Routes that run less often in some period: {table.route[is_cut].nunique()}. "
            f"More often: {table.route[~is_cut].nunique()}.**"
        )
    with st.container(horizontal=True, gap="small"):
        for key, label in FIGURES.items():
            headline.metric(plan.comparison, key, plan.year.name, label)


def _changes(state: Session, plan: _Answer) -> None:
    """A row for each route that the plan changes, the largest cut first, and a column for each period that it does."""
    _grid(state, plan)
    st.caption(
        "Minutes between vehicles, for the routes and periods that change. "
        "Orange runs less often, blue more often, and grey stays as it is. A long, odd "
        "figure is the mean of a period in which the route runs for only some hours. To spare a route, such as one "
        "that another operator runs, pick it under **More limits**."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        output.download("The changes (CSV)", "plan", lambda: plan.table, type="tertiary")
        label = "Costs and layover" if plan.comparison.knows("cost_a_year") else "Enter costs, to plan in money"
        query = {**state.query(), "data.tab": "Costs"}
        st.page_link(navigation.page("data"), label=label, icon=":material/payments:", query_params=query)


def _grid(state: Session, plan: _Answer) -> None:
    """Periods' columns are known by their numbers, since a period may have any name."""
    by_route = plan.table.groupby("route")[["vehicle_hours_a_year", "cost_a_year"]].sum(skipna=False)
    total = "cost_a_year" if plan.comparison.knows("cost_a_year") else "vehicle_hours_a_year"
    totals = by_route[total].sort_values()

    changed = set(plan.table.period)
    periods = [period for period in state.project.periods if period.name in changed]
    headways = plan.headways.loc[totals.index, [period.name for period in periods]]
    words = headways.map(numbers.headway, na_action="ignore").astype(object).fillna("")
    looks = pd.DataFrame(SAME_LOOK, headways.index, headways.columns)
    for row in plan.table.itertuples():
        words.loc[row.route, row.period] = f"{numbers.headway(row.headway_before)}→{numbers.headway(row.headway)}"
        looks.loc[row.route, row.period] = CUT_LOOK if row.headway > row.headway_before else GAIN_LOOK

    keys = [str(place) for place in range(len(headways.columns))]
    shown = words.set_axis(keys, axis=1)
    shown.insert(0, "total", totals)
    shown.insert(0, "route", [route_label(state.scenario, route) for route in totals.index])
    styled = shown.style.apply(lambda _: looks.set_axis(keys, axis=1), axis=None, subset=keys)
    form = figures.form(plan.comparison, total) if total == "cost_a_year" else numbers.rounded
    writer = partial(numbers.signed, form=form, zero="0")

    columns = {
        "route": st.column_config.Column("Route", pinned=True, width=135),
        "total": st.column_config.Column("A year" if total == "cost_a_year" else "Hours a year"),
    }
    for key, period in zip(keys, periods, strict=True):
        columns[key] = st.column_config.Column(_short(period.name), help=plain(f"{period.name}: {period.span}"))
    look = {"hide_index": True, "row_height": ROW_PIXELS, "height": "content"}
    st.dataframe(styled.format({"total": writer}), column_config=columns, **look)  # type: ignore[call-overload]


def _short(name: str) -> str:
    """A period's name for a narrow heading."""
    for word, short in (("Saturday ", "Sat "), ("Sunday ", "Sun "), (" daytime", " day"), (" evening", " eve")):
        name = name.replace(word, short)
    return name
