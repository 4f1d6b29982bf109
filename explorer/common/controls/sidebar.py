"""The sidebar in its two forms: one with sliders, for learning, and one for a city, with the model folded away."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

import sample_networks
from explorer import navigation
from explorer.common.controls import place
from explorer.common.controls.bound import bound, ladder
from explorer.common.words import CHOICE_SET_LABELS, METHOD_LABELS, PARAMETER_LABELS, plain
from explorer.state.session import Session
from solver_core import CHOICE_SETS, DEFAULT_STEPS, METHODS, SetFrequency

MOST_SLIDERS = 16  # as many lines as the diagram can show
CAPS = (10, 30, 100, 300, 1000, 3000, 10_000)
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
    with st.sidebar:
        place.for_learning(state)
        _theta(state)
        _demand(state)
        if len(state.scenario.frequency) <= MOST_SLIDERS:
            _frequencies(state)
        else:
            st.page_link(navigation.page("map"), label="Change its routes on the Map", icon=":material/map:")
        fold = st.expander("Advanced", key="advanced-fold", on_change="rerun")
        if fold.open:
            with fold:
                if method:
                    _method(state)
                _parameters(state)


def for_city(state: Session) -> None:
    """The sidebar of a city's pages: the project and the alternative, with the model and its solver folded away.

    Explore borrows the Map for a network that is too large for its diagram. On a sample it keeps its own sidebar.
    """
    if navigation.is_learning() and state.key in sample_networks.NAMES:
        for_learning(state, method=True)
        return

    with st.sidebar:
        place.for_city(state)
        fold = st.expander("Advanced", key="advanced-fold", on_change="rerun")
        if fold.open:
            with fold:
                st.caption("θ and the parameters hold for the baseline and every alternative alike.")
                _theta(state)
                _demand(state)
                _parameters(state)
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
    """A round top for a line's frequency axis: twice its `usual` frequency, and never under 4 or where it is `now`."""
    return float(max(4, math.ceil(2 * usual), math.ceil(now)))


def _frequencies(state: Session) -> None:
    """A slider for each line, two to a row."""
    st.caption("Vehicles an hour on each line; 0 closes it.")
    network = state.scenario.network
    frequencies = state.scenario.frequencies
    usual = state.baseline.frequencies

    def set_frequency(line: str, frequency: float) -> None:
        state.make(SetFrequency(line, frequency))

    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for line, name in zip(network.line_ids, network.line_names, strict=True):
            now = frequencies[line]
            top = frequency_range(usual.get(line, now), now)
            bound(
                st.slider,
                f"Line {plain(name)}",
                f"frequency-{state.key}-{line}",
                now,
                partial(set_frequency, line),
                min_value=0.0,
                max_value=top,
                step=0.05 if top <= 10 else 0.5,
                format="%g",
                width=100,
            )


def _method(state: Session) -> None:
    """The solution method, its step parameters, and when it stops."""
    options = state.options

    def setter(name: str) -> Callable[[Any], None]:
        return lambda value: state.set_options(**{name: value})

    bound(
        st.selectbox,
        "Method",
        "method",
        options.method,
        setter("method"),
        options=METHODS,
        format_func=METHOD_LABELS.get,
    )
    eta, gamma = options.steps
    self_regulated = options.method in DEFAULT_STEPS
    ladder(ETA_LABEL, "eta", eta, ETAS, setter("eta"), disabled=not self_regulated)
    ladder(GAMMA_LABEL, "gamma", gamma, GAMMAS, setter("gamma"), disabled=not self_regulated)
    if not self_regulated:
        st.caption("η and γ steer the two SRAM methods only.")
    tolerance = options.tolerance
    ladder("Tolerance, minutes", "tolerance", tolerance, TOLERANCES, setter("tolerance"), format_func="{:g}".format)
    ladder("Most iterations", "cap", options.max_iterations, CAPS, setter("max_iterations"))


def _parameters(state: Session) -> None:
    """All the model's parameters but θ."""
    parameters = state.scenario.parameters
    bound(
        st.selectbox,
        PARAMETER_LABELS["choice_set"],
        "choice_set",
        parameters.choice_set,
        partial(state.set_parameter, "choice_set"),
        options=CHOICE_SETS,
        format_func=CHOICE_SET_LABELS.get,
        help="Sensible paths leave out pointless changes, such as stepping off a line to board it again.",
    )
    for name, label in PARAMETER_LABELS.items():
        if name not in ("theta", "choice_set"):
            value = getattr(parameters, name)
            bound(st.number_input, label, name, value, partial(state.set_parameter, name), step=0.5, format="%g")
