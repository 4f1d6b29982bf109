"""A lesson's network and curve in one figure. Its frames let Plotly's slider move both with no round trip."""

import numpy as np
import pandas as pd

from explorer.charts.diagram import OVERLOAD, Diagram
from explorer.charts.style import FAINT, INK, WHAT_IF, Chart, Spec, axis, figure, line, markers, theta_axis
from explorer.lessons import Lesson, Step


def _diagram(lesson: Lesson) -> Diagram:
    steps = list(lesson.steps.values())
    return Diagram(steps[0].result.scenario.network, [step.loads for step in steps])


def _network(lesson: Lesson, drawing: Diagram, step: Step) -> list[Spec]:
    return drawing.traces(
        step.loads, step.result.call_capacities, step.loads, 1 - 1e-6 if lesson.at_capacity else OVERLOAD
    )


def _key(lesson: Lesson) -> str:
    return (
        "Numbers are riders an hour, and ▲ marks a segment that is "
        f"{'full' if lesson.at_capacity else 'over capacity'}."
    )


def opening(lesson: Lesson) -> Chart:
    """The network as the question finds it."""
    drawing, step = _diagram(lesson), lesson.steps[lesson.start]
    drawn = figure(_network(lesson, drawing, step), 340, showlegend=False, **drawing.axes())
    calls = step.result.scenario.network.segment_calls
    return Chart(drawn, _key(lesson), lambda: step.result.segments.iloc[:, :4].assign(load=step.loads[calls]))


def answered(lesson: Lesson) -> Chart:
    return scrubber(lesson, lesson.end)


def scrubber(lesson: Lesson, at: float | None = None) -> Chart:
    drawing, steps, start = _diagram(lesson), list(lesson.steps.values()), lesson.steps[lesson.start]
    first = start if at is None else lesson.steps[at]
    below: Spec = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}

    def moving(step: Step) -> list[Spec]:
        words: Spec = {"mode": "markers+text", "text": [f"<b>{step.value:,.0f}</b>"], "textposition": "top center"}
        return [
            *_network(lesson, drawing, step),
            markers([step.setting], [step.value], "Now", INK, size=14, **words, **below),
        ]

    values = [step.value for step in steps]
    still = [
        line(lesson.settings, values, lesson.quantity, WHAT_IF, **below),
        line([steps[0].setting, steps[-1].setting], [start.value] * 2, "At the start", FAINT, "dot", **below),
    ]
    moved = [len(still) + index for index in range(len(moving(start)))]
    at_once = {"mode": "immediate", "frame": {"duration": 0, "redraw": True}, "transition": {"duration": 0}}
    slider = {
        "active": lesson.settings.index(first.setting),
        "steps": [
            {"label": f"{step.setting:g}", "method": "animate", "args": [[f"{step.setting:g}"], at_once]}
            for step in steps
        ],
        "currentvalue": {"prefix": f"Drag: {lesson.control} = ", "font": {"size": 15, "color": INK}},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": WHAT_IF,
        "activebgcolor": INK,
        "pad": {"t": 26},
    }
    room, layout = 0.22 * (max(values) - min(values)), drawing.axes()
    layout["yaxis"]["domain"] = [0.44, 1]
    across = {
        **(theta_axis() if lesson.logarithmic else axis("")),
        "title": {"text": ""},
        "anchor": "y2",
        "fixedrange": True,
    }
    low, high = (np.log10(step.setting) if lesson.logarithmic else step.setting for step in (steps[0], steps[-1]))
    drawn = figure(
        [*still, *moving(first)],
        520,
        [{"name": f"{step.setting:g}", "data": moving(step), "traces": moved} for step in steps],
        xaxis2={**across, "range": [low - (high - low) / 16, high + (high - low) / 30]},
        yaxis2=axis(
            lesson.quantity,
            domain=[0, 0.38],
            anchor="x2",
            range=[min(values) - room / 2, max(values) + room],
            fixedrange=True,
        ),
        sliders=[slider],
        showlegend=False,
        margin={"l": 8, "r": 28, "t": 24, "b": 8},
        **layout,
    )
    return Chart(drawn, _key(lesson), lambda: pd.DataFrame({lesson.control: lesson.settings, lesson.quantity: values}))
