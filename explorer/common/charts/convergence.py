"""Charts of how runs approach the equilibrium."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import (
    DASHES,
    FAINT,
    INK,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    colour,
    figure,
    line,
    log_axis,
    markers,
)
from explorer.common.words import METHOD_LABELS
from solver_core import METHODS, Equilibrium, Floats, SolverOptions


class Curve(NamedTuple):
    """Something to follow from one iteration to the next."""

    name: str
    axis_title: str


class Race(NamedTuple):
    """The convergence histories of several methods, and the cost that they are heading for."""

    histories: Mapping[str, pd.DataFrame]
    converged: Mapping[str, bool]
    exact_cost: float


CURVES = {
    "residual": Curve("Residual", "Residual, minutes"),
    "error": Curve("Error in total cost", "Error in total cost, share"),
    "step_size": Curve("Step size (1/β)", "Step size (1/β)"),
}
ITERATION_TICKS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000]
MOST_MARKED = 60  # a run this long gets no mark at each iteration
CAPPED = "Hit the cap"


def _method_line(method: str, x: pd.Series, y: pd.Series, **more: object) -> Spec:
    """A line in the colour and dashes that the method has in every chart."""
    index = METHODS.index(method)
    return line(x, y, METHOD_LABELS[method], colour(index), DASHES[index], **more)


def stopping_rule(options: SolverOptions) -> str:
    """When a run ends, in the words that every page uses, such as "the residual is under 0.0001 minutes"."""
    if options.rules.stop_on_step:
        return f"a step is under {options.tolerance:g}"
    return f"the residual is under {options.tolerance:g} minutes"


def until_stopped(result: Equilibrium) -> Floats:
    """The residuals as far as the stopping rule. Any after that only polished the cents on screen."""
    residuals = np.array([record.residual for record in result.records])
    thetas = np.array([record.theta for record in result.records])  # auto may solve at lower ones on its way
    within = np.flatnonzero((residuals <= result.options.tolerance) & (thetas == result.scenario.parameters.theta))
    return residuals[: within[0] + 1] if len(within) else residuals


def outcome(result: Equilibrium) -> str:
    """How a solve ended, and by what rule."""
    ending = "converged" if result.converged else "did not converge"
    iterations = numbers.counted(len(until_stopped(result)), "iteration")
    method = METHOD_LABELS[result.options.method]
    return f"{method} {ending} in {iterations}. It stops when {stopping_rule(result.options)}."


def one_run(result: Equilibrium) -> Chart:
    """The residual at each iteration of one solve, against its tolerance."""
    history = result.convergence.head(len(until_stopped(result)))
    tolerance = result.options.tolerance
    method = METHOD_LABELS[result.options.method]
    mode = "lines+markers" if len(history) < MOST_MARKED else "lines"
    traces = [
        line(history.iteration, history.residual, method, WHAT_IF, mode=mode),
        line([0, len(history) + 1], [tolerance, tolerance], "Tolerance", FAINT, "dot"),
    ]
    drawn = figure(traces, xaxis=axis("Iteration (loadings)"), yaxis=log_axis("Residual, minutes"))
    return Chart(drawn, outcome(result), lambda: history)


def race(runs: Race, curve: str) -> Chart:
    """One of CURVES for every method."""
    data = pd.concat(runs.histories, names=["method"]).reset_index("method")
    data["error"] = (data.total_cost - runs.exact_cost).abs() / (runs.exact_cost or 1)
    data["converged"] = data.method.map(runs.converged)

    shown = data[data[curve] > 0]  # a logarithmic axis has no zero
    by_method = shown.groupby("method", sort=False)
    traces = [_method_line(method, rows.iteration, rows[curve]) for method, rows in by_method]
    capped = shown[~shown.converged].groupby("method").tail(1)
    traces.append(markers(capped.iteration, capped[curve], CAPPED, INK, "x"))
    across = axis("Iteration (loadings)", type="log", tickvals=ITERATION_TICKS)
    drawn = figure(traces, 350, xaxis=across, yaxis=log_axis(CURVES[curve].axis_title))

    sentence = _last_steps(by_method.step_size.last()) if curve == "step_size" else _iterations(runs)
    return Chart(drawn, sentence, lambda: data)


def _iterations(runs: Race) -> str:
    counts = []
    for method, history in runs.histories.items():
        count = f"{len(history):,}" if runs.converged[method] else f"over {len(history):,} (not converged)"
        counts.append(f"{METHOD_LABELS[method]} {count}")
    return f"Iterations: {', '.join(counts)}."


def _last_steps(by_method: pd.Series) -> str:
    sizes = ", ".join(f"{METHOD_LABELS[method]} {size:.2g}" for method, size in by_method.items())
    return f"Last step sizes: {sizes or 'no step was needed'}."


def step_grid(table: pd.DataFrame, method: str) -> Chart:
    """A heat map of the iterations that `method` takes at each η and γ, from `iterations_by_steps`."""
    written = table.iterations.astype(str)
    cells = table.assign(words=written.where(table.converged, written + "+"))
    counts = cells.pivot(index="eta", columns="gamma", values="iterations")
    words = cells.pivot(index="eta", columns="gamma", values="words")
    trace = {
        "type": "heatmap",
        "x": [numbers.brief(gamma) for gamma in counts.columns],
        "y": [numbers.brief(eta) for eta in counts.index],
        "z": np.log(counts.to_numpy(float)).tolist(),
        "text": words.to_numpy().tolist(),
        "texttemplate": "%{text}",
        "hovertemplate": "η %{y}, γ %{x}: %{text} iterations<extra></extra>",
        "colorscale": [[0, "#F7FBFE"], [1, "#62ADD9"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    plain_axis = {"type": "category", "showgrid": False, "fixedrange": True}
    drawn = figure(
        [trace],
        330,
        xaxis=axis("Braking after a good step (γ)", **plain_axis),
        yaxis=axis("After a bad step (η)", **plain_axis),
    )

    sentence = _quickest(table[table.converged], METHOD_LABELS[method])
    if not table.converged.all():
        sentence += " A + marks a run that hit the cap."
    return Chart(drawn, sentence, lambda: table)


def _quickest(converged: pd.DataFrame, method: str) -> str:
    if converged.empty:
        return f"{method} did not converge with any of these."
    best = converged.loc[converged.iterations.idxmin()]
    return f"{method} is quickest at η = {best.eta:g} and γ = {best.gamma:g}: {best.iterations} iterations."


def by_demand(table: pd.DataFrame) -> Chart:
    """The iterations that each method takes at each demand, from `iterations_by_demand`."""
    traces = []
    ranges = []
    for method, rows in table.groupby("method", sort=False):
        traces.append(_method_line(method, rows.demand_scale, rows.iterations, mode="lines+markers"))
        ranges.append(f"{METHOD_LABELS[method]} {rows.iterations.iloc[0]:,} to {rows.iterations.iloc[-1]:,}")
    capped = table[~table.converged]
    traces.append(markers(capped.demand_scale, capped.iterations, CAPPED, INK, "x"))
    drawn = figure(
        traces,
        350,
        xaxis=axis("Demand, against the current"),
        yaxis=axis("Iterations", type="log", tickvals=ITERATION_TICKS),
    )
    return Chart(drawn, f"Iterations from the lowest demand to the highest: {', '.join(ranges)}.", lambda: table)
