"""Total cost and route flows against θ."""

from collections.abc import Sequence

import pandas as pd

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
from explorer.common.words import amount, measure_title, shortened
from solver_core import Progress, Scenario, equilibria

MOST_ROUTES = 5


def table(
    scenario: Scenario, thetas: Sequence[float], pair: tuple[str, str], progress: Progress | None = None
) -> pd.DataFrame:
    """By θ: total cost, whether it converged, and the riders on each of the pair's busiest routes."""
    totals = []
    flows = []
    for result, _ in equilibria([scenario.with_parameters(theta=theta) for theta in thetas], progress):
        paths = result.paths(*pair, most=40)
        totals.append((result.scenario.parameters.theta, result.total_cost, result.usable))
        flows.append(dict(zip(routes.labels(result, paths), paths.flow, strict=True)))
    riders = pd.DataFrame(flows)
    busiest = riders[riders.max().nlargest(MOST_ROUTES).index]
    return pd.concat([pd.DataFrame(totals, columns=["theta", "total_cost", "converged"]), busiest], axis=1)


def _now(scenario: Scenario) -> list[Spec]:
    theta = scenario.parameters.theta
    return [
        {
            "type": "line",
            "x0": theta,
            "x1": theta,
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "line": {"color": FAINT, "width": 1},
        }
    ]


def cost(data: pd.DataFrame, scenario: Scenario) -> Chart:
    sound = data[data.converged]
    failed = data[~data.converged]
    traces = [
        line(sound.theta, sound.total_cost, "Total cost", WHAT_IF),
        markers(failed.theta, failed.total_cost, "Not converged", LOSS, "x"),
    ]
    best = data.loc[data.total_cost.idxmin()]
    sentence = (
        f"Total cost runs from {data.total_cost.iloc[0]:,.0f} to {data.total_cost.iloc[-1]:,.0f}, and is least at θ = "
        f"{amount(best.theta)}."
    )
    drawn = figure(
        traces, 340, xaxis=theta_axis(), yaxis=axis(measure_title("total_cost", scenario)), shapes=_now(scenario)
    )
    return Chart(drawn, sentence, lambda: data.iloc[:, :3])


def flows(data: pd.DataFrame, scenario: Scenario) -> Chart:
    riders = data.iloc[:, 3:].where(data.converged, axis=0)
    traces = [
        line(data.theta, riders[name], shortened(name, 40), colour(index), DASHES[index])
        for index, name in enumerate(riders)
    ]
    first, last = data.iloc[:, 3:].fillna(0).round(6).iloc[[0, -1]].idxmax(axis=1)
    sentence = f"{first} is busiest at " + (
        "both ends of the range." if first == last else f"low θ, and {last} at high θ."
    )
    drawn = figure(
        traces, 340, xaxis=theta_axis(), yaxis=axis("Riders an hour", rangemode="tozero"), shapes=_now(scenario)
    )
    return Chart(drawn, sentence, lambda: data)
