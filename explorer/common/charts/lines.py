"""One line in detail."""

import textwrap

import numpy as np
import pandas as pd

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
from solver_core import Equilibrium

NAMED_STOPS = 8
MOST_BARS = 8


def load_profile(
    result: Equilibrium, baseline: Equilibrium, line_id: str, height: int = 300, named: int = NAMED_STOPS
) -> Chart:
    """Riders along a line against its capacity, with the names of `named` stops."""
    network = result.scenario.network
    before = baseline_loads(result, baseline)
    number = network.line_number(line_id)
    calls = np.arange(*network.line_start[number : number + 2])
    names = network.stop_names[network.call_stop[calls]]
    places = result.call_capacities[calls[0]]
    along = range(len(calls))
    held = np.minimum(calls, calls[-2])  # the last stop ends the last segment's step
    hover: Spec = {"hovertext": [f"Leaving {text(name)}" for name in names], "hovertemplate": "%{hovertext}: %{y:,.0f}"}
    traces = [
        line(along, before[held], "Baseline", BASELINE, line={"color": BASELINE, "width": 2.5, "shape": "hv"}, **hover),
        line(
            along,
            result.call_loads[held],
            "Riders" if result is baseline else "What-if",
            WHAT_IF,
            line={"color": WHAT_IF, "width": 2.5, "shape": "hv"},
            fill="tozeroy",
            fillcolor="rgba(0,114,178,0.12)",
            **hover,
        ),
        line([0, len(calls) - 1], [places] * 2, "Capacity", LOSS, "dash"),
    ]
    if result is baseline:
        del traces[0]
    ticks = np.unique(np.linspace(0, len(calls) - 1, named).round().astype(int))
    wrapped = ["<br>".join(map(text, textwrap.wrap(name, 14))) for name in names[ticks]]
    stops = axis("", tickvals=ticks.tolist(), ticktext=wrapped, showgrid=False, tickfont={"size": 12})
    stops["ticklabeloverflow"] = "allow"
    peak = int(result.call_loads[calls[:-1]].argmax())
    name = line_label(result.scenario, line_id)
    sentence = (
        f"At its fullest, leaving {names[peak]}, {name} is {result.call_ratios[calls[peak]]:.0%} full."
        if places
        else f"Service on {name} is closed."
    )
    drawn = figure(traces, height, xaxis=stops, yaxis=axis("Riders an hour", rangemode="tozero"))
    drawn["layout"]["margin"]["r"] = 40  # for the last stop's name
    return Chart(
        drawn,
        sentence,
        lambda: segment_data(result, before).query("line_id == @line_id", local_dict={"line_id": line_id}),
    )


def trip_ends(result: Equilibrium, riders: pd.DataFrame, end: str) -> Chart:
    """Where a line's riders start (`end` is "origin") or finish their whole trips."""
    network = result.scenario.network
    stops = riders[end].map(network.trip_end_number)
    aboard = riders.boardings + riders.seated
    top = aboard.groupby(stops).sum().nlargest(MOST_BARS)
    names = network.stop_names[top.index.to_numpy()]
    trace = bars(top, "Riders", WHAT_IF, texttemplate="%{x:,.0f}", textposition="outside")
    across = axis("Riders of the line an hour", range=[0, 1.2 * top.max()])
    drawn = figure(
        [trace], 100 + 28 * len(top), xaxis=across, yaxis=category_axis([shortened(name, 22) for name in names])
    )
    verb = "start" if end == "origin" else "finish"
    return Chart(drawn, f"{top.iloc[0] / aboard.sum():.0%} of its riders {verb} at {names[0]}.", lambda: riders)
