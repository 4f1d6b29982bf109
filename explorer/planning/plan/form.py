"""The plan's one form: whether to cut, move or add service, and any further limits."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import GUESSED, plain, route_label
from explorer.planning.plan import budget
from explorer.state import years
from explorer.state.session import Session
from solver_core import Project, RunnableLimits, Scenario, Year, YearLimits, listing, operations, single_departures
from solver_core.analysis.people.fairness import counted_column, policy_period
from solver_core.planning.yearly.programme import LONG_HEADWAYS, part_period_routes

LONGEST = LONG_HEADWAYS[-1]  # minutes
KEEP_NEAR = {"": "No limit", "service": "Any service", "frequent": "Frequent service"}

MORE_OPTIONS = "You can then add two other options."


def limits(state: Session) -> RunnableLimits:
    """Draw the form, and give the limits that it holds. Those of a week are YearLimits."""
    if state.project.week:
        return _year_limits(state)

    layover = state.project.costs.layover
    today = operations(state.scenario, state.project.costs)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        percent = budget.in_hours()
        with st.popover("More limits", type="tertiary"):
            near, groups = _for_residents(state.project, "the period in view")
            chosen = _more_limits([state.scenario], today.vehicles.sum(), percent, layover)
    chosen = replace(chosen, keep_near=near, fair_to=groups)
    st.caption(plain(f"{_budget_in_words(chosen, today)} {_others_in_words(chosen, [state.scenario])}"))
    return chosen


def _year_limits(state: Session) -> YearLimits:
    project = state.project
    today = years.of(project, state.alternative)
    scenarios = list(project.scenarios(state.alternative).values())
    with st.container(horizontal=True, vertical_alignment="bottom"):
        percent, more_money = budget.in_hours_or_money(today.money, state.currency)
        with st.popover("More limits", type="tertiary"):
            near, groups = _for_residents(project, policy_period(project))
            shared = _more_limits(scenarios, today.peak_vehicles, percent, project.costs.layover, today)
            longest = _longest_by_period([period.name for period in project.periods])
    shared = replace(shared, keep_near=near, fair_to=groups)
    chosen = YearLimits(**asdict(shared), more_money=more_money, longest_headways=longest)
    st.caption(plain(f"{_years_budget_in_words(chosen, today, state.currency)} {_others_in_words(chosen, scenarios)}"))
    return chosen


def _for_residents(project: Project, period: str) -> tuple[str | None, tuple[str, ...]]:
    """Ask for `keep_near` and `fair_to`, if there are places. Reach is measured in `period`."""
    if not project.baseline.has_places:
        return None, ()
    near = linked.choice(
        "Keep everybody near",
        "plan.near",
        list(KEEP_NEAR),
        format_func=KEEP_NEAR.get,
        help="Every resident who is within 400 m of it today. A plan closes no route, so it always keeps any service. "
        "Frequent service, four an hour on one route, is what a cut takes away.",
    )
    policy = project.policy
    groups = [group for group in policy.groups if group in project.baseline.places.numbers]
    if not groups:
        return near or None, ()
    reach = f"{counted_column(project)} within {numbers.brief(policy.minutes)} minutes, in {period}"
    meaning = f"Each may lose no larger a share of its reach than everyone else: {reach}. Compare has these settings."
    chosen = linked.choices(
        "No worse off than everyone else", "plan.fair", groups, placeholder="No group", help=plain(meaning)
    )
    return near or None, tuple(chosen)


def _more_limits(
    scenarios: Sequence[Scenario], vehicles_today: int, percent: int | None, layover: float, year: Year | None = None
) -> RunnableLimits:
    """Draw the limits that most plans do without, for one scenario or for those of a `year`."""
    scenario = scenarios[0]
    vehicles = numbers.whole(vehicles_today)
    fleet = linked.number(
        "Peak vehicles" if year else "Whole vehicles",
        "plan.vehicles",
        None,
        1,
        10**6,
        placeholder="Any" if percent and not year else vehicles,
        help=f"Today's service takes {vehicles}.",
    )
    most_changes = linked.number("Routes that may change", "plan.changes", None, 0, 10**4, placeholder="Any")
    fullest = linked.number("Fullest allowed, %", "plan.full", None, 1, 1000, step=5, placeholder="Any")
    longest = linked.number(
        "Longest headway, minutes", "plan.longest", None, 2, LONGEST if year else 60, placeholder="60"
    )
    label = partial(route_label, scenario)
    locked = linked.choices(
        "Leave as they are",
        "plan.locked",
        list(scenario.network.route_lines),
        format_func=label,
        placeholder="No route",
    )
    return RunnableLimits(
        fleet=fleet,
        hours_share=None if percent is None else percent / 100,
        most_changes=most_changes,
        max_load=None if fullest is None else fullest / 100,
        min_frequency=None if longest is None else 60 / longest,
        locked=tuple(locked),
        unlocked=_part_time_routes(scenarios, year) if year else _one_off_routes(scenario),
        layover=layover,
        include_guessed=_includes_guessed(scenarios),
    )


def _one_off_routes(scenario: Scenario) -> tuple[str, ...]:
    """Ask which routes with a single departure may change, if there are any."""
    routes = single_departures(scenario)
    if not routes:
        return ()
    chosen = linked.choices(
        "Also change these one-off routes",
        "plan.unlocked",
        routes,
        format_func=partial(route_label, scenario),
        placeholder="No route",
        help="Routes with a single departure, such as school buses, stay as they are unless you name them.",
    )
    return tuple(chosen)


def _part_time_routes(scenarios: Sequence[Scenario], year: Year) -> tuple[str, ...]:
    """Ask which routes are free in periods where they run once or for only some of the hours, if there are any."""
    held_back = {
        route for routes in (*part_period_routes(year).values(), *map(single_departures, scenarios)) for route in routes
    }
    if not held_back:
        return ()
    chosen = linked.choices(
        "Also free these in their thin periods",
        "plan.unlocked",
        [route for route in scenarios[0].network.route_lines if route in held_back],
        format_func=partial(route_label, scenarios[0]),
        placeholder="No route",
        help="A route that runs once in a period stays as it is there, and one that runs for only part of a period "
        "gets no more service in it, unless you name it.",
    )
    return tuple(chosen)


def _longest_by_period(periods: Sequence[str]) -> dict[str, float]:
    """Ask for the longest headway of each period that has one of its own."""
    is_headway = linked.between(2, LONGEST)

    def fits(value: object) -> bool:
        return isinstance(value, dict) and value.keys() <= set(periods) and all(map(is_headway, value.values()))

    longest, store = linked.held("plan.longest_in", {}, fits)

    def store_one(period: str, minutes: int | None) -> None:
        given = {**longest, period: minutes}
        store({name: value for name, value in given.items() if value is not None})

    with st.expander("Longest headway by period"), st.container(horizontal=True):
        for period in periods:
            minutes = int(longest[period]) if period in longest else None
            look = {"min_value": 2, "max_value": LONGEST, "placeholder": "As above", "width": 120}
            bound(st.number_input, plain(period), f"plan-longest-{period}", minutes, partial(store_one, period), **look)
    return dict(longest)


def _guessed_routes(scenarios: Sequence[Scenario]) -> list[str]:
    return list(dict.fromkeys(route for scenario in scenarios for route in scenario.guessed_routes))


def _includes_guessed(scenarios: Sequence[Scenario]) -> bool:
    """Ask whether routes whose riders are a guess may change, if there are any."""
    routes = [route_label(scenarios[0], route) for route in _guessed_routes(scenarios)]
    if not routes:
        return False
    label = f"Also change routes at times when they were not counted: {listing(routes, 5)}"
    meaning = f"{GUESSED} That is only a guess, so it keeps today's service unless you tick this."
    return linked.flag(plain(label), "plan.guessed", help=meaning)


def _budget_in_words(limits: RunnableLimits, today: pd.DataFrame) -> str:
    """What one period's plan may spend. `today` is its `operations`."""
    budgets = []
    if limits.hours_share:
        hours = today.vehicle_hours.sum()
        allowed = numbers.tenths(limits.hours_share * hours)
        budgets.append(f"{allowed} vehicle-hours an hour (now {numbers.tenths(hours)})")
    if limits.fleet:
        budgets.append(numbers.counted(limits.fleet, "vehicle"))
    if not budgets:
        budgets.append(f"the present {numbers.counted(today.vehicles.sum(), 'vehicle')}")

    return f"It finds the clock-face headways that serve riders best within {' and '.join(budgets)}."


def _years_budget_in_words(limits: YearLimits, today: Year, currency: str) -> str:
    if limits.more_money is not None:
        allowed = numbers.money(today.money + limits.more_money, currency)
        spend = f"{allowed} a year (now {numbers.money(today.money, currency)})"
    elif limits.hours_share:
        allowed = numbers.rounded(limits.hours_share * today.vehicle_hours)
        spend = f"{allowed} vehicle-hours a year (now {numbers.rounded(today.vehicle_hours)})"
    else:
        spend = f"the present {numbers.rounded(today.vehicle_hours)} vehicle-hours a year"
    fleet = numbers.counted(limits.fleet or today.peak_vehicles, "peak vehicle")
    return f"It finds the best clock-face headways for all periods within {spend} and {fleet}. {MORE_OPTIONS}"


def _others_in_words(limits: RunnableLimits, scenarios: Sequence[Scenario]) -> str:
    """All the other limits that are in force, so that none is hidden behind the button."""
    scenario = scenarios[0]
    sentences = []
    if limits.keep_near:
        sentences.append(f"Nobody may lose {KEEP_NEAR[limits.keep_near].lower().removeprefix('any ')} nearby.")
    if limits.fair_to:
        sentences.append(f"No worse off than everyone else: {listing(limits.fair_to, 3)}.")
    if limits.most_changes is not None:
        sentences.append(f"At most {numbers.counted(limits.most_changes, 'route')} may change.")
    if limits.max_load:
        sentences.append(f"No segment may be over {numbers.percent(limits.max_load)} full.")
    if limits.min_frequency:
        sentences.append(f"No headway may be over {numbers.headway(60 / limits.min_frequency)} minutes.")
    if isinstance(limits, YearLimits) and limits.longest_headways:
        own = [f"{period} {numbers.headway(minutes)}" for period, minutes in dict(limits.longest_headways).items()]
        sentences.append(f"Longest headways: {listing(own, 4)}.")
    if limits.locked:
        sentences.append(f"Left as they are: {listing([route_label(scenario, route) for route in limits.locked], 3)}.")
    if _guessed_routes(scenarios) and not limits.include_guessed:
        sentences.append("Where a route was not counted, it keeps today's service.")
    return " ".join(sentences)
