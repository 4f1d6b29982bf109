"""The project's operating costs and elasticity, which every page shares."""

import streamlit as st

from explorer.common.controls.bound import bound
from explorer.state.session import Session


def settings(state: Session) -> None:
    """A button that opens the settings. Each takes effect at once, as one step of Undo."""
    costs = state.project.costs

    def field(label: str, name: str, step: float, note: str, shown: float = 1) -> None:
        def store(typed: float | None) -> None:
            state.set_costs(**{name: None if typed is None else typed / shown})

        value = getattr(costs, name)
        value = None if value is None else round(float(value * shown), 9)
        bound(st.number_input, label, f"costs-{state.key}-{name}", value, store, step=step, format="%g", help=note)

    with st.popover("Costs and layover", icon=":material/payments:", type="tertiary", key="costs"):
        st.caption("These hold for the baseline and every alternative, on every page.")
        field("Layover, % of run time", "layover", 5.0, "Standing time at the ends, often 10 to 20%.", 100)
        field("Cost of a vehicle-hour", "per_hour", 10.0, "Crew, fuel and upkeep.")
        bound(
            st.text_input,
            "Currency",
            f"costs-{state.key}-currency",
            costs.currency,
            lambda typed: state.set_costs(currency=typed.strip()),
            max_chars=12,
            placeholder=state.baseline.currency or "USD, €, …",
        )
        field("Hours a year", "hours_a_year", 50.0, "How long this service runs: 3 hours on 250 weekdays are 750.")
        field("Elasticity of trips", "elasticity", 0.1, "At −1, a trip that gets 1% quicker is made 1% more often.")
