"""The sidebar: the project in hand, and the quick changes to it."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from explorer.common.controls import place
from explorer.common.controls.bound import bound, ladder
from explorer.common.words import CHOICE_SET_LABELS, METHOD_LABELS, PARAMETER_LABELS, plain
from explorer.planning.map import service
from explorer.state.session import Session
from solver_core import CHOICE_SETS, METHODS, Scenario, SetFrequency

MOST_SLIDERS = 12
THETAS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10, 20)
THETA_HELP = "Per minute. Near 0 riders spread over every path they consider; when large, all take the quickest."
ETAS = (1, 1.2, 1.5, 1.8, 2, 2.5, 3, 3.5, 4, 5)
GAMMAS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)
TOLERANCES = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1)
ETA_LABEL = "Braking after a bad step (η)"
GAMMA_LABEL = "Braking after a good step (γ)"


def for_learning(state: Session, method: bool = False) -> None:
    """The Learn pages' sidebar: the network, and sliders for θ, demand and each line's frequency.

    `method` adds the solution method, for a page whose results come from it.
    """
    scenario = state.scenario
    with st.sidebar:
        place.for_learning(state)
        _theta(state)
        _demand(state)
        if len(scenario.frequency) <= MOST_SLIDERS:
            _frequencies(state, scenario)
        else:
            service.one_route(state)
        fold = st.expander("Advanced", key="advanced-fold", on_change="rerun")
        if fold.open:
            with fold:
                if method:
                    _method(state)
                _parameters(state, scenario)


def for_city(state: Session) -> None:
    """The sidebar of a city's pages: the project and the alternative, with the model and its solver folded away."""
    with st.sidebar:
        place.for_city(state)
        fold = st.expander("Advanced", key="advanced-fold", on_change="rerun")
        if fold.open:
            with fold:
                _theta(state)
                _demand(state)
                _parameters(state, state.scenario)
                _method(state)


def _theta(state: Session) -> None:
    theta = state.scenario.parameters.theta
    ladder(PARAMETER_LABELS["theta"], "theta", theta, THETAS, partial(state.set_parameter, "theta"), help=THETA_HELP)


def _demand(state: Session) -> None:
    bound(
        st.slider,
        "Demand, against the baseline",
        "demand",
        state.demand,
        state.set_demand,
        min_value=min(0.1, state.demand),
        max_value=max(3.0, state.demand),
        step=0.05,
        format="× %g",
    )


def frequency_range(usual: float, now: float) -> float:
    """A round top for a line's frequency axis."""
    return float(max(4, math.ceil(2 * usual), math.ceil(now)))


def _frequencies(session: Session, scenario: Scenario) -> None:
    st.caption("Vehicles an hour on each line; 0 closes it.")
    network = scenario.network
    usual = session.baseline.frequencies
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for line, name, value in zip(network.line_ids, network.line_names, scenario.frequency.tolist(), strict=True):
            top = frequency_range(usual.get(line, value), value)
            bound(
                st.slider,
                f"Line {plain(name)}",
                f"frequency-{session.key}-{line}",
                value,
                lambda value, line=line: session.make(SetFrequency(line, value)),  # type: ignore[misc]
                min_value=0.0,
                max_value=top,
                step=0.05 if top <= 10 else 0.5,
                format="%g",
                width=100,
            )


def _method(session: Session) -> None:
    options = session.options

    def setter(name: str) -> Callable[[Any], None]:
        return lambda value: session.set_options(**{name: value})

    bound(
        st.selectbox,
        "Method",
        "method",
        options.method,
        setter("method"),
        options=METHODS,
        format_func=METHOD_LABELS.get,
    )
    (eta, gamma) = options.steps
    fixed = not options.method.endswith("sram")
    ladder(ETA_LABEL, "eta", eta, ETAS, setter("eta"), disabled=fixed)
    ladder(GAMMA_LABEL, "gamma", gamma, GAMMAS, setter("gamma"), disabled=fixed)
    if fixed:
        st.caption("η and γ steer the two SRAM methods only.")
    ladder(
        "Tolerance, minutes", "tolerance", options.tolerance, TOLERANCES, setter("tolerance"), format_func="{:g}".format
    )
    ladder(
        "Most iterations",
        "cap",
        options.max_iterations,
        (10, 30, 100, 300, 1000, 3000, 10_000),
        setter("max_iterations"),
    )


def _parameters(session: Session, scenario: Scenario) -> None:
    st.caption("These and θ hold for the baseline and every alternative alike.")
    bound(
        st.selectbox,
        PARAMETER_LABELS["choice_set"],
        "choice_set",
        scenario.parameters.choice_set,
        partial(session.set_parameter, "choice_set"),
        options=CHOICE_SETS,
        format_func=CHOICE_SET_LABELS.get,
        help="Sensible paths leave out pointless changes, such as stepping off a line to board it again.",
    )
    for name, label in PARAMETER_LABELS.items():
        if name not in ("theta", "choice_set"):
            value = getattr(scenario.parameters, name)
            bound(st.number_input, label, name, value, partial(session.set_parameter, name), step=0.5, format="%g")
