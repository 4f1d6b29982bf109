"""Convergence: how quickly each method finds the equilibrium."""

from dataclasses import replace
from functools import partial

import streamlit as st

from explorer.common import numbers
from explorer.common.charts import convergence
from explorer.common.controls import dials, linked, sidebar
from explorer.common.controls.bound import guarded
from explorer.common.display import headline, output, work
from explorer.common.words import METHOD_LABELS
from explorer.state import session
from solver_core import (
    DEFAULT_STEPS,
    FINE,
    METHODS,
    Progress,
    Scenario,
    SolverOptions,
    between,
    each,
    iterations_by_demand,
    iterations_by_steps,
    solve,
)

PAPER_NETWORK = "sioux-falls"
PAPER_NOTE = (
    "The paper's Figures 15 and 16 and Table 7. Its counts rest on settings that it does not give, so they differ. "
    "Stop on the step, as it does, and SRAM beats MSA about tenfold in both, but here averaging costs is no quicker "
    "than averaging flows."
)
RULES = {"residual": "The residual", "step": "The step"}
RULE_HELP = (
    "The paper stops on the step. A small step can just mean that a method has slowed down. Only a small residual "
    "proves an equilibrium, so every other page stops on that, and auto always does."
)
TOLERANCE = SolverOptions().tolerance
CAPS = (100, 300, 1000, 3000, 10_000)
PAPER_ETAS = [1 + step / 2 for step in range(7)]
PAPER_GAMMAS = [step / 10 for step in range(1, 11)]
DEMAND_SCALES = [step / 5 for step in range(1, 11)]
LINKED_TABS = {
    "Methods": {},
    "Step parameters": {"convergence.steps": "true"},
    "Demand": {"convergence.demand": "true"},
}
"""Where the values that a link may give for `convergence.tab` lead."""

Methods = dict[str, SolverOptions]


def show() -> None:
    """Draw the page: the five methods in a race, and two further studies in folds."""
    state = session.current()
    scenario = state.scenario
    linked.redirect("convergence.tab", LINKED_TABS)
    sidebar.for_learning(state)
    with headline.title("How quickly does each method get there?"):
        if state.key != PAPER_NETWORK:
            label = "Use Sioux Falls, as the paper does"
            st.button(label, on_click=guarded(state.open), args=[PAPER_NETWORK], type="tertiary")

    methods = _methods(scenario)
    with st.container():
        _race(scenario, methods)
    linked.fold("Iterations for each η and γ", "convergence.steps", partial(_step_grid, scenario, methods))
    linked.fold("Iterations as demand grows", "convergence.demand", partial(_by_demand, scenario, methods))
    if state.key == PAPER_NETWORK:
        st.caption(PAPER_NOTE)


def _methods(scenario: Scenario) -> Methods:
    """Draw the stopping rule and the step parameters, and give each method's options under them."""
    with st.container(horizontal=True):
        rule = linked.choice(
            "Stop on", "convergence.stop_on", list(RULES), format_func=RULES.__getitem__, help=RULE_HELP, width=135
        )
        tolerance = linked.choice(
            "Tolerance",
            "convergence.tolerance",
            sidebar.TOLERANCES,
            default=TOLERANCE,
            format_func="{:g}".format,
            width=100,
        )
        usual_cap = 100 if scenario.large else 1000
        cap = linked.choice("Cap", "convergence.cap", CAPS, default=usual_cap, format_func=numbers.whole, width=100)
        methods = {
            method: SolverOptions(method, tolerance=tolerance, max_iterations=cap, stop_on=rule) for method in METHODS
        }
        for method in DEFAULT_STEPS:
            methods[method] = _with_steps(methods[method])
    st.caption(f"Each run stops when {convergence.stopping_rule(methods['c-sram'])}.")
    return methods


def _with_steps(options: SolverOptions) -> SolverOptions:
    """Draw the sliders for a self-regulated method's η and γ, and give its options with their values."""
    label = METHOD_LABELS[options.method]
    name = f"convergence.{options.method}"
    usual_eta, usual_gamma = DEFAULT_STEPS[options.method]
    eta = linked.rung(f"{label} η", f"{name}.eta", usual_eta, dials.ETAS, help=dials.ETA_LABEL, width=92)
    gamma = linked.rung(f"{label} γ", f"{name}.gamma", usual_gamma, dials.GAMMAS, help=dials.GAMMA_LABEL, width=92)
    return replace(options, eta=eta, gamma=gamma)


def _run_race(scenario: Scenario, methods: Methods, progress: Progress) -> convergence.Race:
    """Solve with each method, and once very finely for the total cost that they are all heading for."""
    exact = solve(scenario, FINE, progress=between(progress, 0, 0.1))
    histories = {}
    converged = {}
    for method, report in each(METHODS, between(progress, 0.1, 1)):
        result = solve(scenario, methods[method], progress=report)
        histories[method] = result.convergence
        converged[method] = result.converged
    return convergence.Race(histories, converged, exact.total_cost)


def _race(scenario: Scenario, methods: Methods) -> None:
    runs = work.study("Run the five methods", scenario, tuple(methods.values()), partial(_run_race, scenario, methods))
    if runs is None:
        return
    curve = linked.choice(
        "Show",
        "convergence.show",
        list(convergence.CURVES),
        st.radio,
        format_func=lambda name: convergence.CURVES[name].name,
        horizontal=True,
        label_visibility="collapsed",
    )
    output.chart(convergence.race(runs, curve), "methods")


def _thinned(values: list[float], scenario: Scenario) -> list[float]:
    """Every third value on a large network, where each takes a long solve."""
    return values[::3] if scenario.large else values


def _step_grid(scenario: Scenario, methods: Methods) -> None:
    """The paper's Table 7: how many iterations a method takes at each η and γ."""
    method = linked.choice(
        "Method",
        "convergence.method",
        list(DEFAULT_STEPS),
        st.radio,
        format_func=METHOD_LABELS.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    options = replace(methods[method], eta=None, gamma=None)  # so that the sliders do not start the study again
    etas = _thinned(PAPER_ETAS, scenario)
    gammas = _thinned(PAPER_GAMMAS, scenario)
    study = partial(iterations_by_steps, scenario, options, etas, gammas)
    table = work.study("Try each η and γ", scenario, options, study)
    if table is not None:
        output.chart(convergence.step_grid(table, method), "iterations-by-steps")


def _by_demand(scenario: Scenario, methods: Methods) -> None:
    """The paper's Figure 16: how many iterations each method takes at each level of demand."""
    options = tuple(methods.values())
    study = partial(iterations_by_demand, scenario, options, _thinned(DEMAND_SCALES, scenario))
    table = work.study("Try each demand", scenario, options, study)
    if table is not None:
        output.chart(convergence.by_demand(table), "iterations-by-demand")
