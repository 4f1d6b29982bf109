"""One line in detail: its load from stop to stop, and where its riders come from and go to."""

import textwrap

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.diagram import baseline_loads, segment_data
from explorer.common.charts.style import (
    BASELINE,
    LOSS,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    bars,
    category_axis,
    figure,
    line,
    text,
)
from explorer.common.words import line_label, shortened
from solver_core import Equilibrium, Floats, Integers, Texts

NAMED_STOPS = 8
MOST_BARS = 8


def load_profile(
    result: Equilibrium, baseline: Equilibrium, line_id: str, height: int = 300, named: int = NAMED_STOPS
) -> Chart:
    """Riders along a line against its capacity, with the names of `named` stops."""
    network = result.scenario.network
    number = network.line_number(line_id)
    calls = np.arange(network.line_start[number], network.line_start[number + 1])
    names = network.stop_names[network.call_stop[calls]]
    before = baseline_loads(result, baseline)
    places = result.call_capacities[calls[0]]

    traces = []
    if result is not baseline:
        traces.append(_steps(before[calls], names, "Baseline", BASELINE))
    now = _steps(result.call_loads[calls], names, "Riders" if result is baseline else "With the changes", WHAT_IF)
    traces.append(now | {"fill": "tozeroy", "fillcolor": "rgba(0,114,178,0.12)"})
    traces.append(line([0, len(calls) - 1], [places, places], "Capacity", LOSS, "dash"))

    drawn = figure(traces, height, xaxis=_stop_axis(names, named), yaxis=axis("Riders an hour", rangemode="tozero"))
    drawn["layout"]["margin"]["r"] = 40  # for the last stop's name

    def data() -> pd.DataFrame:
        segments = segment_data(result, before)
        return segments[segments.line_id == line_id]

    return Chart(drawn, _at_its_fullest(result, line_id, calls), data)


def _steps(loads: Floats, names: Texts, name: str, shade: str) -> Spec:
    """The load on leaving each stop, held level as far as the next. The last stop only ends the last step."""
    return line(
        range(len(loads)),
        [*loads[:-1], loads[-2]],
        name,
        shade,
        line={"color": shade, "width": 2.5, "shape": "hv"},
        hovertext=[f"Leaving {text(stop)}" for stop in names],
        hovertemplate="%{hovertext}: %{y:,.0f}",
    )


def _stop_axis(names: Texts, named: int) -> Spec:
    """An axis with a place for each stop, and the names of a few that are evenly spread."""
    ticks = np.unique(np.linspace(0, len(names) - 1, named).round().astype(int))
    wrapped = ["<br>".join(map(text, textwrap.wrap(name, 14))) for name in names[ticks]]
    return axis(
        "", tickvals=ticks.tolist(), ticktext=wrapped, showgrid=False, tickfont={"size": 12}, ticklabeloverflow="allow"
    )


def _at_its_fullest(result: Equilibrium, line_id: str, calls: Integers) -> str:
    network = result.scenario.network
    name = line_label(result.scenario, line_id)
    if not result.call_capacities[calls[0]]:
        return f"Service on {name} is closed."
    peak = calls[result.call_loads[calls[:-1]].argmax()]
    stop = network.stop_names[network.call_stop[peak]]
    return f"At its fullest, leaving {stop}, {name} is {numbers.percent(result.call_ratios[peak])} full."


def trip_ends(result: Equilibrium, riders: pd.DataFrame, end: str) -> Chart:
    """Where a line's riders start (`end` is "origin") or finish (it is "destination"), on whatever line that is.

    `riders` is the line's table from `line_riders`.
    """
    network = result.scenario.network
    stops = riders[end].map(network.trip_end_number)
    aboard = riders.boardings + riders.seated
    top = aboard.groupby(stops).sum().nlargest(MOST_BARS)
    names = network.stop_names[top.index.to_numpy()]

    trace = bars(top, "Riders", WHAT_IF, texttemplate="%{x:,.0f}", textposition="outside")
    across = axis("Riders of the line an hour", range=[0, 1.2 * top.max()])
    down = category_axis([shortened(name, 22) for name in names])
    drawn = figure([trace], 100 + 28 * len(top), xaxis=across, yaxis=down)

    verb = "start" if end == "origin" else "finish"
    share = numbers.percent(top.iloc[0] / aboard.sum())
    return Chart(drawn, f"{share} of its riders {verb} at {names[0]}.", lambda: riders)
