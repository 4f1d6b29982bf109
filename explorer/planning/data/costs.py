"""The Costs tab: what service costs to run, and how riders respond. Each field is one step of Undo."""

import math
from functools import partial

import streamlit as st

from explorer.common import numbers
from explorer.common.controls.bound import bound, guarded
from explorer.common.words import plain
from explorer.planning.data import guide
from explorer.state import years
from explorer.state.session import Session
from solver_core import operations
from solver_core.planning.operations import route_modes
from solver_core.scenario.projects.costs import SUGGESTED_LAYOVER

WIDTH = 170  # two fields fit side by side on a phone
DAY_FIELDS = {  # by kind of day: the attribute of `Costs`, its label and its meaning
    "weekday": ("weekdays", "Weekdays a year", "Without holidays."),
    "saturday": ("saturdays", "Saturdays a year", "Days on Saturday's timetable."),
    "sunday": ("sundays", "Sundays a year", "With holidays."),
}


def show(state: Session) -> None:
    st.markdown("These hold for the baseline and every alternative, on every page.")
    with st.container(horizontal=True):
        _number(state, "per_hour", "Cost of a vehicle-hour", "Crew, fuel and upkeep.", step=10.0)
        _currency(state)
        meaning = "For lines with no fare of their own. It sways no choice."
        _number(state, "average_fare", "Average fare a boarding", meaning, step=0.25)
        meaning = "At −1, making a ride 1% quicker wins 1% more riders."
        _number(state, "elasticity", "Elasticity of ridership", meaning, step=0.1)
    with st.container(horizontal=True):
        _length_of_the_year(state)
        _number(state, "layover", "Layover, % of run time", _layover_hint(state), step=5.0, scale=100)
    _by_mode(state)
    with st.container():
        layover_question(state)
    st.markdown(plain(_the_year(state) if state.project.week else _what_it_comes_to(state)))
    with st.container(border=True):
        guide.after_costs()


def layover_question(state: Session) -> None:
    """Ask for the layover of a week whose feed did not show it, until one is given."""
    costs = state.project.costs
    if not state.project.week or costs.layover or costs.measured_layover is not None:
        return
    usual = numbers.percent(SUGGESTED_LAYOVER)
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(
            "**How long do vehicles stand between trips?** The feed has no blocks to measure it by, so hours and "
            f"vehicles have no layover yet. {usual} of run time is usual, and Costs takes any other.",
            width="stretch",
        )
        st.button(f"Use {usual}", on_click=guarded(partial(state.set_costs, layover=SUGGESTED_LAYOVER)))


def _layover_hint(state: Session) -> str:
    measured = state.project.costs.measured_layover
    if measured is None:
        return "Standing time at the ends, often 10 to 20%."
    return f"Measured from the feed's blocks: {numbers.brief(100 * measured)}%."


def _length_of_the_year(state: Session) -> None:
    """A field for each kind of day that a week has, or else one for the hours."""
    if not state.project.week:
        _number(state, "hours_a_year", "Hours a year", _hours_hint(state), step=50.0)
        return
    for day in dict.fromkeys(period.day for period in state.project.periods):
        _number(state, *DAY_FIELDS[day], step=1.0)


def _by_mode(state: Session) -> None:
    """A field for each mode's own cost an hour, where there are several modes."""
    costs = state.project.costs
    own = dict(costs.per_hour_by_mode)
    modes = list(route_modes(state.baseline).value_counts().index)  # the one with most routes first
    if len(modes) < 2 and not own:
        return

    def store(mode: str, typed: float | None) -> None:
        given = {name: cost for name, cost in {**own, mode: typed}.items() if cost is not None}
        state.set_costs(per_hour_by_mode=given)

    with st.container(horizontal=True):
        for mode in filter(None, dict.fromkeys([*modes, *own])):
            bound(
                st.number_input,
                f"An hour by {plain(mode)}",
                f"costs-{state.key}-mode-{mode}",
                own.get(mode),
                partial(store, mode),
                step=10.0,
                format="%g",
                placeholder="As above",
                width=WIDTH,
            )


def _number(state: Session, name: str, label: str, meaning: str, step: float, scale: float = 1) -> None:
    """A field for the attribute `name` of the project's costs. It shows the value times `scale`."""

    def store(typed: float | None) -> None:
        state.set_costs(**{name: None if typed is None else typed / scale})

    value = getattr(state.project.costs, name)
    if value is not None:
        value = round(float(value * scale), 9)  # so that 0.07 shows as 7, and not 7.000000000000001
    with st.container(width=WIDTH, gap="xxsmall"):
        bound(st.number_input, label, f"costs-{state.key}-{name}", value, store, step=step, format="%g")
        st.caption(meaning)


def _currency(state: Session) -> None:
    bound(
        st.text_input,
        "Currency",
        f"costs-{state.key}-currency",
        state.project.costs.currency,
        lambda typed: state.set_costs(currency=typed.strip()),
        max_chars=12,
        placeholder=state.baseline.currency or "$, €, CHF, …",
        width=WIDTH,
    )


def _hours_hint(state: Session) -> str:
    """An example for "Hours a year", with the length of the network's own window of time."""
    start, end = state.baseline.window_minutes
    hours = (end - start) / 60
    a_day = numbers.counted(hours, "hour", numbers.brief)
    return f"That this service runs: {a_day} on 250 weekdays make {numbers.whole(250 * hours)}."


def _what_it_comes_to(state: Session) -> str:
    """The baseline at these costs, for a planner to hold against the budget that they know."""
    costs = state.project.costs
    routes = operations(state.baseline, costs)
    vehicles = numbers.counted(routes.vehicles.sum(), "vehicle")
    hours = numbers.tenths(routes.vehicle_hours.sum())
    service = f"The baseline takes {vehicles}, and {hours} vehicle-hours an hour."
    if not guide.has_costs(state):
        return f"{service} To price it, give the cost of a vehicle-hour and the hours a year."
    a_year = numbers.money(routes.cost_a_year.sum(), state.currency)
    return f"{service} That costs {a_year} a year."


def _the_year(state: Session) -> str:
    """As `_what_it_comes_to`, for a week."""
    year = years.of(state.project)
    vehicles = numbers.counted(year.peak_vehicles, "vehicle")
    service = (
        f"The baseline takes {vehicles} at its peak, and {numbers.rounded(year.vehicle_hours)} vehicle-hours a year."
    )
    if math.isnan(year.money):
        return f"{service} To price it, give the cost of a vehicle-hour."
    return f"{service} That costs {numbers.money(year.money, state.currency)} a year."
