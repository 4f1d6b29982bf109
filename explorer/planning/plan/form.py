"""The plan's one form: whether to cut, move or add service, and any further limits."""

from functools import partial

import pandas as pd
import streamlit as st

from explorer.common import numbers
from explorer.common.controls import linked
from explorer.common.controls.bound import bound
from explorer.common.words import GUESSED, plain, route_label
from explorer.state.session import Session
from solver_core import RunnableLimits, Scenario, listing, operations, single_departures

CUT = "Cut service"
MOVE = "Move vehicles"
ADD = "Add service"
FIRST_PERCENTS = {CUT: 90, MOVE: None, ADD: 110}  # of today's vehicle-hours, when each aim is chosen
LEAST_PERCENT = 1
MOST_PERCENT = 1000


def limits(state: Session) -> RunnableLimits:
    """Draw the form, and give the limits that it holds."""
    layover = state.project.costs.layover
    today = operations(state.scenario, state.project.costs)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        percent = _percent_of_hours()
        with st.popover("More limits", type="tertiary"):
            chosen = _more_limits(state.scenario, today, percent, layover)
    st.caption(plain(_in_words(chosen, state.scenario, today)))
    return chosen


def _percent_of_hours() -> int | None:
    """The vehicle-hours that a plan may use, in per cent of today's. None keeps today's vehicles instead.

    The link holds this one number. The form shows it as an aim and a size, as in "Cut service" by 10%.
    """
    held, store = linked.held("plan.hours", None, linked.between(LEAST_PERCENT, MOST_PERCENT))
    percent = None if held is None else int(held)
    aim = _aim(percent)
    bound(
        st.segmented_control,
        "What do you want to do?",
        "plan-aim",
        aim,
        lambda chosen: store(FIRST_PERCENTS[chosen]),
        options=list(FIRST_PERCENTS),
        required=True,
    )
    if percent is None:
        return None

    direction = -1 if aim == CUT else 1
    bound(
        st.number_input,
        "By, %",
        f"plan-size-{aim}",
        abs(percent - 100),
        lambda size: store(100 + direction * size),
        min_value=0 if aim == CUT else 1,
        max_value=100 - LEAST_PERCENT if aim == CUT else MOST_PERCENT - 100,
        help="Of today's vehicle-hours.",
        width=80,
    )
    return percent


def _aim(percent: int | None) -> str:
    if percent is None:
        return MOVE
    return ADD if percent > 100 else CUT


def _more_limits(scenario: Scenario, today: pd.DataFrame, percent: int | None, layover: float) -> RunnableLimits:
    """Draw the limits that most plans do without. `today` is the scenario's `operations`."""
    vehicles = numbers.whole(today.vehicles.sum())
    fleet = linked.number(
        "Whole vehicles",
        "plan.vehicles",
        None,
        1,
        10**6,
        placeholder="Any" if percent else vehicles,
        help=f"Today's service takes {vehicles}.",
    )
    most_changes = linked.number("Routes that may change", "plan.changes", None, 0, 10**4, placeholder="Any")
    fullest = linked.number("Fullest allowed, %", "plan.full", None, 1, 1000, step=5, placeholder="Any")
    longest = linked.number("Longest headway, minutes", "plan.longest", None, 2, 60, placeholder="60")
    label = partial(route_label, scenario)
    locked = linked.choices(
        "Leave as they are", "plan.locked", list(today.route), format_func=label, placeholder="No route"
    )
    return RunnableLimits(
        fleet=fleet,
        hours_share=None if percent is None else percent / 100,
        most_changes=most_changes,
        max_load=None if fullest is None else fullest / 100,
        min_frequency=None if longest is None else 60 / longest,
        locked=tuple(locked),
        unlocked=_one_off_routes(scenario),
        layover=layover,
        include_guessed=_includes_guessed(scenario),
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


def _includes_guessed(scenario: Scenario) -> bool:
    """Ask whether routes whose riders are a guess may change, if there are any."""
    if not scenario.guessed_routes:
        return False
    routes = [route_label(scenario, route) for route in scenario.guessed_routes]
    label = f"Also change the routes that were not counted: {listing(routes, 5)}"
    meaning = f"{GUESSED} That is only a guess, so it keeps today's service unless you tick this."
    return linked.flag(plain(label), "plan.guessed", help=meaning)


def _in_words(limits: RunnableLimits, scenario: Scenario, today: pd.DataFrame) -> str:
    """All the limits that are in force, so that none is hidden behind the button."""
    budgets = []
    if limits.hours_share:
        hours = today.vehicle_hours.sum()
        allowed = numbers.tenths(limits.hours_share * hours)
        budgets.append(f"{allowed} vehicle-hours an hour (now {numbers.tenths(hours)})")
    if limits.fleet:
        budgets.append(numbers.counted(limits.fleet, "vehicle"))
    if not budgets:
        budgets.append(f"the present {numbers.counted(today.vehicles.sum(), 'vehicle')}")

    sentences = [f"It finds the clock-face headways that serve riders best within {' and '.join(budgets)}."]
    if limits.most_changes is not None:
        sentences.append(f"At most {numbers.counted(limits.most_changes, 'route')} may change.")
    if limits.max_load:
        sentences.append(f"No segment may be over {numbers.percent(limits.max_load)} full.")
    if limits.min_frequency:
        sentences.append(f"No headway may be over {numbers.headway(60 / limits.min_frequency)} minutes.")
    if limits.locked:
        sentences.append(f"Left as they are: {listing([route_label(scenario, route) for route in limits.locked], 3)}.")
    if scenario.guessed_routes and not limits.include_guessed:
        sentences.append("Routes that were not counted keep today's service.")
    return " ".join(sentences)
