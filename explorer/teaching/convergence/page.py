"""Convergence: how quickly each method finds the equilibrium."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from explorer.common.charts import convergence
from explorer.common.controls import linked, sidebar
from explorer.common.display import headline, output, work
from explorer.common.words import METHOD_LABELS, amount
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

RULES = {"step": "The step", "residual": "The residual"}
RULE_HELP = (
    "The paper stops on the step. A small step can just mean that a method has slowed down. Only a small residual "
    "proves an equilibrium, so auto always uses that."
)
CAPS = (100, 300, 1000, 3000, 10_000)
PAPER_ETAS = [1 + step / 2 for step in range(7)]
PAPER_GAMMAS = [step / 10 for step in range(1, 11)]


def show() -> None:
    state = session.current()
    scenario = state.scenario
    sidebar.for_learning(state)
    with headline.title("How quickly does each method get there?"):
        if state.key != "sioux-falls":
            st.button("Use Sioux Falls, as the paper does", on_click=state.open, args=["sioux-falls"], type="tertiary")
    methods = _methods(scenario)
    parts = {"Methods": _race, "Step parameters": _step_grid, "Demand": _demand}
    output.tabs("convergence.tab", {name: partial(part, scenario, methods) for name, part in parts.items()})
    if scenario.name == "sioux-falls":
        st.caption(
            "The paper's Figures 15 and 16 and Table 7. Its counts rest on settings that it does not give, so they "
            "differ. SRAM beats MSA about tenfold in both, but here averaging costs is no quicker than averaging "
            "flows."
        )


def _methods(scenario: Scenario) -> dict[str, SolverOptions]:
    with st.container(horizontal=True):
        rule = linked.choice(
            "Stop on", "convergence.stop_on", list(RULES), format_func=RULES.__getitem__, help=RULE_HELP, width=135
        )
        tolerance = linked.choice(
            "Tolerance", "convergence.tolerance", sidebar.TOLERANCES, default=1e-4, format_func="{:g}".format, width=100
        )
        cap = linked.choice(
            "Cap", "convergence.cap", CAPS, default=100 if scenario.large else 1000, format_func=amount, width=100
        )
        own = {method: _steps(method) for method in DEFAULT_STEPS}
    return {
        method: SolverOptions(method, tolerance=tolerance, max_iterations=cap, stop_on=rule, **own.get(method, {}))
        for method in METHODS
    }


def _steps(method: str) -> dict[str, Any]:
    label = METHOD_LABELS[method]
    name = f"convergence.{method}"
    (eta, gamma) = DEFAULT_STEPS[method]
    return {
        "eta": linked.rung(f"{label} η", f"{name}.eta", eta, sidebar.ETAS, help=sidebar.ETA_LABEL, width=92),
        "gamma": linked.rung(f"{label} γ", f"{name}.gamma", gamma, sidebar.GAMMAS, help=sidebar.GAMMA_LABEL, width=92),
    }


def _race(scenario: Scenario, methods: dict[str, SolverOptions]) -> None:
    def run(report: Progress) -> convergence.Race:
        exact = solve(scenario, FINE, progress=between(report, 0, 0.1))
        histories = {}
        converged = {}
        for method, part in each(METHODS, between(report, 0.1, 1)):
            result = solve(scenario, methods[method], progress=part)
            histories[method] = result.convergence
            converged[method] = result.converged
        return convergence.Race(histories, converged, exact.total_cost)

    if runs := work.study("Run the five methods", scenario, tuple(methods.values()), run):
        curve = linked.choice(
            "Show",
            "convergence.show",
            list(convergence.CURVES),
            st.radio,
            format_func=lambda name: convergence.CURVES[name].split(",")[0],
            horizontal=True,
            label_visibility="collapsed",
        )
        output.chart(convergence.race(runs, curve), "methods")


def _step_grid(scenario: Scenario, methods: dict[str, SolverOptions]) -> None:
    method = linked.choice(
        "Method",
        "convergence.method",
        list(DEFAULT_STEPS),
        st.radio,
        format_func=METHOD_LABELS.__getitem__,
        horizontal=True,
        label_visibility="collapsed",
    )
    options = replace(methods[method], eta=None, gamma=None)
    thin = 3 if scenario.large else 1
    table = work.study(
        "Try each η and γ",
        scenario,
        options,
        partial(iterations_by_steps, scenario, options, PAPER_ETAS[::thin], PAPER_GAMMAS[::thin]),
    )
    if table is not None:
        output.chart(convergence.step_grid(table, method), "iterations-by-steps")


def _demand(scenario: Scenario, methods: dict[str, SolverOptions]) -> None:
    scales = [step / 5 for step in range(1, 11, 3 if scenario.large else 1)]
    options = tuple(methods.values())
    table = work.study("Try each demand", scenario, options, partial(iterations_by_demand, scenario, options, scales))
    if table is not None:
        output.chart(convergence.by_demand(table), "iterations-by-demand")
