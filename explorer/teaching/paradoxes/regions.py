"""The map of a line's paradoxes: a cell for each frequency and θ."""

from typing import NamedTuple

import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import FAINT, INK, Chart, Spec, axis, figure, markers, theta_axis
from explorer.teaching.paradoxes.curves import frequency_title
from solver_core import Scenario


class Outcome(NamedTuple):
    """What a cell may show. Each has a mark as well as a colour."""

    name: str
    fill: str
    ink: str
    symbol: str
    size: int = 6


OUTCOMES = (
    Outcome("Neither", "#F4F6F8", "#B8BFC7", "circle", size=2),
    Outcome("Cost paradox", "#F3B98B", "#9A4300", "circle"),
    Outcome("Capacity paradox", "#9CCBEA", "#00507D", "triangle-up"),
    Outcome("Both", "#B48EC4", "#4B2160", "diamond"),
    Outcome("Not comparable or not converged", "#C9CED4", FAINT, "x"),
)
NEITHER, COST, CAPACITY, BOTH, UNKNOWN = range(len(OUTCOMES))
NEVER_FADED: Spec = {"unselected": {"marker": {"opacity": 1}}}  # Plotly would fade all but the clicked point


def region_map(table: pd.DataFrame, capacity: str, scenario: Scenario, line_id: str) -> Chart:
    """Draw a `paradox_map`. The cells are a heat map, and the mark on each is a point that can be clicked."""
    outcomes = _outcomes(table, capacity)
    grid = table.assign(outcome=outcomes).pivot(index="theta", columns="frequency", values="outcome")
    traces = [_cells(grid)]
    for number, outcome in enumerate(OUTCOMES):
        traces.append(_marks(table[outcomes == number], outcome))
    frequency = scenario.frequencies[line_id]
    theta = scenario.parameters.theta
    traces.append(markers([frequency], [theta], "Now", INK, "circle-open", 16, hoverinfo="skip", **NEVER_FADED))

    cell_width = grid.columns[-1] - grid.columns[-2]
    right_edge = grid.columns[-1] + cell_width / 2
    still: Spec = {"showgrid": False, "fixedrange": True}
    drawn = figure(
        traces,
        370,
        xaxis=axis(frequency_title(scenario, line_id), range=[0, right_edge], **still),
        yaxis={**theta_axis(), "title": {"text": "θ, per minute"}, **still},
    )
    return Chart(drawn, f"{_finding(outcomes)} Click one to load it.", lambda: table)


def _outcomes(table: pd.DataFrame, capacity: str) -> pd.Series:
    """Each row's place in OUTCOMES."""
    of_cost = table.total_cost_paradox
    of_capacity = table[f"{capacity}_paradox"]
    outcomes = pd.Series(NEITHER, table.index)
    outcomes[of_cost] = COST
    outcomes[of_capacity] = CAPACITY
    outcomes[of_cost & of_capacity] = BOTH
    outcomes[~(table.comparable & table.converged)] = UNKNOWN
    return outcomes


def _cells(grid: pd.DataFrame) -> Spec:
    """A heat map whose scale is a flat band of colour for each outcome."""
    scale = []
    for number, outcome in enumerate(OUTCOMES):
        scale.append([number / len(OUTCOMES), outcome.fill])
        scale.append([(number + 1) / len(OUTCOMES), outcome.fill])
    return {
        "type": "heatmap",
        "x": list(grid.columns),
        "y": list(grid.index),
        "z": grid.to_numpy().tolist(),
        "zmin": -0.5,
        "zmax": len(OUTCOMES) - 0.5,
        "colorscale": scale,
        "showscale": False,
        "hoverinfo": "skip",
        "xgap": 1,
        "ygap": 1,
    }


def _marks(rows: pd.DataFrame, outcome: Outcome) -> Spec:
    mark = {"symbol": outcome.symbol, "size": outcome.size, "color": outcome.ink}
    hover = outcome.name + "<br>%{x} an hour, θ = %{y}<extra></extra>"
    return markers(rows.frequency, rows.theta, outcome.name, INK, marker=mark, hovertemplate=hover, **NEVER_FADED)


def _finding(outcomes: pd.Series) -> str:
    shares = outcomes.value_counts(normalize=True).sort_index().drop(NEITHER, errors="ignore")
    if shares.empty:
        return "None of these settings is a paradox."
    parts = [f"{OUTCOMES[number].name.lower()} in {numbers.percent(share)}" for number, share in shares.items()]
    return f"Of these settings: {', '.join(parts)}."
