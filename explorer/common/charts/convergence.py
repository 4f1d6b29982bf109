"""How runs approach the equilibrium."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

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
from explorer.common.words import METHOD_LABELS, amount
from solver_core import METHODS, Equilibrium

CURVES = {"residual": "Residual, minutes", "error": "Error in total cost, share", "step_size": "Step size (1/β)"}
ITERATION_TICKS = [step * 10**power for power in range(5) for step in (1, 3)]
CAPPED = "Hit the cap"


class Race(NamedTuple):
    """The convergence histories of several methods, and the cost that they are heading for."""

    histories: Mapping[str, pd.DataFrame]
    converged: Mapping[str, bool]
    exact_cost: float


def _method_line(method: str, x: pd.Series, y: pd.Series, **more: object) -> Spec:
    index = METHODS.index(method)
    return line(x, y, METHOD_LABELS[method], colour(index), DASHES[index], **more)


def one_run(result: Equilibrium) -> Chart:
    history = result.convergence
    tolerance = result.options.tolerance
    method = METHOD_LABELS[result.options.method]
    traces = [
        line(
            history.iteration, history.residual, method, WHAT_IF, mode="lines+markers" if len(history) < 60 else "lines"
        ),
        line([0, len(history) + 1], [tolerance] * 2, "Tolerance", FAINT, "dot"),
    ]
    outcome = "converged" if result.converged else "did not converge"
    sentence = f"{method} {outcome} in {result.iterations:,} iterations: the residual is {result.residual:.2g} minutes."
    drawn = figure(traces, xaxis=axis("Iteration (loadings)"), yaxis=log_axis("Residual, minutes"))
    return Chart(drawn, sentence, lambda: history)


def race(runs: Race, curve: str) -> Chart:
    """One of CURVES for every method."""
    data = pd.concat(runs.histories, names=["method"]).reset_index("method")
    data["error"] = (data.total_cost - runs.exact_cost).abs() / (runs.exact_cost or 1)
    data["converged"] = data.method.map(runs.converged)
    shown = data[data[curve] > 0]
    traces = [_method_line(method, rows.iteration, rows[curve]) for method, rows in shown.groupby("method", sort=False)]
    capped = shown[~shown.converged].groupby("method").tail(1)
    traces.append(markers(capped.iteration, capped[curve], CAPPED, INK, "x"))
    counts = [
        f"{METHOD_LABELS[method]} {len(rows):,}{'' if runs.converged[method] else ' (not converged)'}"
        for method, rows in runs.histories.items()
    ]
    sentence = f"Iterations: {', '.join(counts)}."
    if curve == "step_size":
        last = shown.groupby("method", sort=False).step_size.last()
        sizes = ", ".join(f"{METHOD_LABELS[method]} {size:.2g}" for method, size in last.items())
        sentence = f"Last step sizes: {sizes or 'no step was needed'}."
    drawn = figure(
        traces,
        350,
        xaxis=axis("Iteration (loadings)", type="log", tickvals=ITERATION_TICKS),
        yaxis=log_axis(CURVES[curve]),
    )
    return Chart(drawn, sentence, lambda: data)


def step_grid(table: pd.DataFrame, method: str) -> Chart:
    cells = table.assign(words=[f"{row.iterations}{'' if row.converged else '+'}" for row in table.itertuples()])
    counts, words = (cells.pivot(index="eta", columns="gamma", values=name) for name in ("iterations", "words"))
    trace = {
        "type": "heatmap",
        "x": list(map(amount, counts.columns)),
        "y": list(map(amount, counts.index)),
        "z": np.log(counts.to_numpy(float)).tolist(),
        "text": words.to_numpy().tolist(),
        "texttemplate": "%{text}",
        "hovertemplate": "η %{y}, γ %{x}: %{text} iterations<extra></extra>",
        "colorscale": [[0, "#F7FBFE"], [1, "#62ADD9"]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    done = table[table.converged]
    sentence = f"{METHOD_LABELS[method]} did not converge with any of these."
    if len(done):
        best = done.loc[done.iterations.idxmin()]
        sentence = (
            f"{METHOD_LABELS[method]} is quickest at η = {best.eta:g} and γ = {best.gamma:g}: {best.iterations} "
            "iterations."
        )
    sentence += "" if table.converged.all() else " A + marks a run that hit the cap."
    plain_axis = {"type": "category", "showgrid": False, "fixedrange": True}
    drawn = figure(
        [trace],
        330,
        xaxis=axis("Braking after a good step (γ)", **plain_axis),
        yaxis=axis("After a bad step (η)", **plain_axis),
    )
    return Chart(drawn, sentence, lambda: table)


def by_demand(table: pd.DataFrame) -> Chart:
    groups = table.groupby("method", sort=False)
    traces = [_method_line(method, rows.demand_scale, rows.iterations, mode="lines+markers") for method, rows in groups]
    capped = table[~table.converged]
    traces.append(markers(capped.demand_scale, capped.iterations, CAPPED, INK, "x"))
    drawn = figure(
        traces,
        350,
        xaxis=axis("Demand, against the current"),
        yaxis=axis("Iterations", type="log", tickvals=ITERATION_TICKS),
    )
    ends = [
        f"{METHOD_LABELS[method]} {rows.iterations.iloc[0]:,} to {rows.iterations.iloc[-1]:,}"
        for method, rows in groups
    ]
    return Chart(drawn, f"Iterations from the lowest demand to the highest: {', '.join(ends)}.", lambda: table)
