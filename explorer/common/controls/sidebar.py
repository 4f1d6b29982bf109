"""The sidebar in its two forms: one with sliders, for learning, and one for a city, with the model folded away."""

from functools import partial
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sample_networks
from explorer import navigation
from explorer.common.controls import dials, place
from explorer.common.controls.bound import bound, ladder
from explorer.common.words import CHOICE_SET_LABELS, METHOD_LABELS, PARAMETER_LABELS
from explorer.state.session import Session
from solver_core import CHOICE_SETS, METHODS

MOST_SLIDERS = 16  # as many lines as the diagram can show
MOST_IN_PAIRS = 6  # more lines than this go three to a row
CAPS = (10, 30, 100, 300, 1000, 3000, 10_000)
TOLERANCES = (1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1)
LINE_SETTINGS = ("Vehicles an hour", "Fares")
CHARGE_HELP = "Each rider pays for the delay that they cause to others. Like fares, it is no part of total cost."
# Closes the sidebar up, so that ten lines and the solver fit a 1280×720 projector.
COMPACT = """<style>
[data-testid="stSidebarHeader"] { height: 1.5rem; margin: 0.3rem 0 -1.2rem; }
[data-testid="stSidebar"] [data-testid="stVerticalBlock"] { gap: 0.2rem; }
[data-testid="stSidebar"] [data-testid="stHorizontalBlock"] { row-gap: 0.2rem; }
[data-testid="stSidebar"] [data-testid="stSlider"] { margin-bottom: -0.6rem; }
[data-testid="stSidebar"] [data-testid="stSliderTickBar"] { display: none; }
[data-testid="stSidebar"] .stButton button { min-height: 1.6rem; }
</style>"""


def for_learning(state: Session, method: bool = False) -> DeltaGenerator:
    """The Learn pages' sidebar: the network, and sliders for θ, demand and each line's frequency or fare.

    `method` adds the solution method and its step parameters, for a page whose results come from it.

    Returns:
        The place under the sliders, where such a page can show how its solve went.
    """
    st.html(COMPACT)
    with st.sidebar:
        place.for_learning(state)
        typed = st.toggle("Type exact values", key="type-values", persist_state="session")
        dials.theta(state).draw(typed)
        dials.demand(state).draw(typed)
        if len(state.scenario.frequency) <= MOST_SLIDERS:
            _lines(state, typed)
        else:
            st.page_link(navigation.page("map"), label="Change its routes on the Map", icon=":material/map:")
        if method:
            _method_and_steps(state, typed)
        under_the_sliders = st.container()
        fold = st.expander("Advanced", key="advanced-fold", on_change="rerun")
        if fold.open:
            with fold:
                if method:
                    _stopping(state)
                _parameters(state)
    return under_the_sliders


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
                dials.theta(state).draw()
                dials.demand(state).draw()
                _parameters(state)
                _method(state)
                for dial in dials.steps(state):
                    dial.draw()
                _stopping(state)


def _lines(state: Session, typed: bool) -> None:
    """A slider for each line: for its frequency, or if the visitor asks for them, for its fare."""
    shown = st.radio(
        "For each line, set",
        LINE_SETTINGS,
        key="line-setting",
        horizontal=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    pricing = shown == "Fares"
    each_line = dials.fares(state) if pricing else dials.frequencies(state)
    width = 100 if pricing or len(each_line) <= MOST_IN_PAIRS else 66
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        for dial in each_line:
            dial.draw(typed, width=width)

    def charge(on: bool) -> None:
        state.set_parameter("crowding_charge", float(on))

    if pricing:
        charged = state.scenario.parameters.crowding_charge > 0
        bound(st.toggle, "Charge for crowding", "charged", charged, charge, help=CHARGE_HELP)


def _method(state: Session, **more: Any) -> None:
    bound(
        st.selectbox,
        "Method",
        "method",
        state.options.method,
        lambda method: state.set_options(method=method),
        options=METHODS,
        format_func=METHOD_LABELS.get,
        **more,
    )


def _method_and_steps(state: Session, typed: bool) -> None:
    """The solution method and its step parameters, in one row."""
    with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
        _method(state, width=100)
        for dial in dials.steps(state):
            dial.draw(typed, width=52)


def _stopping(state: Session) -> None:
    """When the solver stops."""
    ladder(
        "Tolerance, minutes",
        "tolerance",
        state.options.tolerance,
        TOLERANCES,
        lambda tolerance: state.set_options(tolerance=tolerance),
        format_func="{:g}".format,
    )
    cap = state.options.max_iterations
    ladder("Most iterations", "cap", cap, CAPS, lambda cap: state.set_options(max_iterations=cap))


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
