"""The Costs tab: what service costs to run, and how riders respond. Each field is one step of Undo."""

import streamlit as st

from explorer.common import numbers
from explorer.common.controls.bound import bound
from explorer.common.words import plain
from explorer.planning.data import guide
from explorer.state.session import Session
from solver_core import operations

WIDTH = 170  # two fields fit side by side on a phone


def show(state: Session) -> None:
    st.markdown("These hold for the baseline and every alternative, on every page.")
    with st.container(horizontal=True):
        _number(state, "per_hour", "Cost of a vehicle-hour", "Crew, fuel and upkeep.", step=10.0)
        _currency(state)
        _number(state, "hours_a_year", "Hours a year", _hours_hint(state), step=50.0)
    with st.container(horizontal=True):
        meaning = "Standing time at the ends, often 10 to 20%."
        _number(state, "layover", "Layover, % of run time", meaning, step=5.0, scale=100)
        meaning = "At −1, making a ride 1% quicker wins 1% more riders."
        _number(state, "elasticity", "Elasticity of ridership", meaning, step=0.1)
    st.markdown(plain(_what_it_comes_to(state)))
    with st.container(border=True):
        guide.after_costs()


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
    a_year = numbers.money(routes.cost_a_year.sum(), costs.currency or state.baseline.currency)
    return f"{service} That costs {a_year} a year."
