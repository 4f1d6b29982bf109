"""Total cost and path flows against θ: the paper's Figures 4 and 5."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts import routes
from explorer.common.charts.style import (
    DASHES,
    FAINT,
    LOSS,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    colour,
    figure,
    line,
    markers,
    theta_axis,
)
from explorer.common.words import measure_title, shortened
from solver_core import Progress, Scenario, equilibria

MOST_PATHS = 5
TOTALS = ["theta", "total_cost", "converged"]  # the table's first columns. Each of the others is a path


def spaced(low: float, high: float, count: int) -> list[float]:
    """Values of θ that are evenly spaced on a logarithmic axis, to two significant figures."""
    return [float(f"{value:.2g}") for value in np.geomspace(low, high, count)]


def table(
    scenario: Scenario, thetas: Sequence[float], pair: tuple[str, str], progress: Progress | None = None
) -> pd.DataFrame:
    """By θ: total cost, whether it converged, and the riders on each of the pair's busiest paths."""
    scenarios = [scenario.with_parameters(theta=theta) for theta in thetas]
    totals = []
    flows = []
    for result, _ in equilibria(scenarios, progress):
        paths = result.paths(*pair, most=40)
        totals.append((result.scenario.parameters.theta, result.total_cost, result.usable))
        flows.append(dict(zip(routes.labels(result, paths), paths.flow, strict=True)))
    riders = pd.DataFrame(flows)
    busiest = riders.max().nlargest(MOST_PATHS).index
    return pd.concat([pd.DataFrame(totals, columns=TOTALS), riders[busiest]], axis=1)


def _now(scenario: Scenario) -> Spec:
    """An upright line at the scenario's own θ."""
    theta = scenario.parameters.theta
    ends = {"x0": theta, "x1": theta, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", **ends, "line": {"color": FAINT, "width": 1}}


def cost(data: pd.DataFrame, scenario: Scenario) -> Chart:
    """Total cost against θ, from a `table`."""
    sound = data[data.converged]
    failed = data[~data.converged]
    traces = [
        line(sound.theta, sound.total_cost, "Total cost", WHAT_IF),
        markers(failed.theta, failed.total_cost, "Not converged", LOSS, "x"),
    ]
    upright = axis(measure_title("total_cost", scenario))
    drawn = figure(traces, 340, xaxis=theta_axis(), yaxis=upright, shapes=[_now(scenario)])

    first = numbers.whole(data.total_cost.iloc[0])
    last = numbers.whole(data.total_cost.iloc[-1])
    best_theta = numbers.brief(data.theta[data.total_cost.idxmin()])
    sentence = f"Total cost runs from {first} to {last}, and is least at θ = {best_theta}."
    return Chart(drawn, sentence, lambda: data[TOTALS])


def flows(data: pd.DataFrame, scenario: Scenario) -> Chart:
    """The riders on each path against θ, from a `table`."""
    riders = data.drop(columns=TOTALS)
    traces = []
    for index, name in enumerate(riders):
        sound = riders[name].where(data.converged)
        traces.append(line(data.theta, sound, shortened(name, 40), colour(index), DASHES[index]))
    upright = axis("Riders an hour", rangemode="tozero")
    drawn = figure(traces, 340, xaxis=theta_axis(), yaxis=upright, shapes=[_now(scenario)])

    busiest = riders.fillna(0).round(6).idxmax(axis=1)  # rounded, so that noise does not break a tie
    first = busiest.iloc[0]
    last = busiest.iloc[-1]
    if first == last:
        sentence = f"{first} is busiest at both ends of the range."
    else:
        sentence = f"{first} is busiest at low θ, and {last} at high θ."
    return Chart(drawn, sentence, lambda: data)
