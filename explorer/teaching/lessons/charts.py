"""A lesson's network and curve in one figure. Its frames let Plotly's slider move both with no round trip."""

import numpy as np
import pandas as pd

from explorer.common.charts.diagram import OVERLOAD, Diagram
from explorer.common.charts.style import (
    BASELINE,
    FAINT,
    INK,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    bars,
    category_axis,
    figure,
    line,
    markers,
    theta_axis,
)
from explorer.teaching.lessons import braess
from explorer.teaching.lessons.form import Lesson, Step

BELOW: Spec = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}


def _diagram(lesson: Lesson) -> Diagram:
    steps = [step for run in lesson.runs.values() for step in run.values()]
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
    drawing = _diagram(lesson)
    step = lesson.steps[lesson.start]
    drawn = figure(_network(lesson, drawing, step), 340, showlegend=False, **drawing.axes())
    calls = step.result.scenario.network.segment_calls
    return Chart(drawn, _key(lesson), lambda: step.result.segments.iloc[:, :4].assign(load=step.loads[calls]))


def _choices(lesson: Lesson, step: Step) -> list[Spec]:
    """Each path's minutes as a bar, with its riders written on it."""
    if not lesson.pair:
        return []
    paths = {path.stops: path for path in step.result.paths(*lesson.pair).itertuples()}
    rows = [paths.get(stops) for stops in _paths(lesson)]
    value = step.result.scenario.parameters.value_of_time
    minutes = [row.cost / value if row else 0.0 for row in rows]
    words = [
        f"<b>{time:.1f} minutes</b>, {row.flow:,.0f} riders" if row else "closed"
        for row, time in zip(rows, minutes, strict=True)
    ]
    longest = _longest_bar(lesson)
    shades = [
        WHAT_IF if row and time < min(filter(None, minutes)) + 0.05 else FAINT
        for row, time in zip(rows, minutes, strict=True)
    ]
    place: Spec = {"xaxis": "x3", "yaxis": "y3", "hoverinfo": "skip", "insidetextanchor": "start"}
    return [bars([min(time, longest) for time in minutes], "Paths", shades, text=words, constraintext="none", **place)]


def _paths(lesson: Lesson) -> list[tuple[str, ...]]:
    return sorted(lesson.steps[lesson.end].result.paths(*lesson.pair).stops, key=len) if lesson.pair else []


def _longest_bar(lesson: Lesson) -> float:
    """A path that nobody would take may run off the end."""
    return 1.2 * lesson.steps[lesson.end].result.minutes_per_trip


def _slider(lesson: Lesson, at: float) -> Spec:
    at_once = {"mode": "immediate", "frame": {"duration": 0, "redraw": True}, "transition": {"duration": 0}}
    return {
        "active": lesson.settings.index(at),
        "steps": [
            {"label": f"{setting:g}", "method": "animate", "args": [[f"{setting:g}"], at_once]}
            for setting in lesson.settings
        ],
        "currentvalue": {"prefix": f"Drag: {lesson.control} = ", "font": {"size": 15, "color": INK}},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": WHAT_IF,
        "activebgcolor": INK,
        "pad": {"t": 26},
    }


def _named_curves(lesson: Lesson, run: str) -> list[Spec]:
    """Every run's curve, with its name written on it, and the one that the network shows in colour."""
    named = len(lesson.settings) * 3 // 5
    return [
        line(
            lesson.settings,
            [step.value for step in steps.values()],
            name,
            WHAT_IF if name == run else BASELINE,
            mode="lines+text",
            text=[name * (index == named) for index in range(len(steps))],
            textposition="bottom left" if name == lesson.answer else "top right",
            textfont={"color": WHAT_IF if name == run else FAINT},
            **BELOW,
        )
        for name, steps in lesson.runs.items()
    ]


def scrubber(lesson: Lesson, at: float | None = None, run: str | None = None) -> Chart:
    """The network over the curve, with the handle `at` a setting. `run` is a key of the lesson's runs."""
    at = lesson.start if at is None else at
    run = run or next(iter(lesson.runs))
    drawing = _diagram(lesson)
    steps = lesson.runs[run]
    curves = {name: [step.value for step in each.values()] for name, each in lesson.runs.items()}

    def moving(step: Step) -> list[Spec]:
        label = f"<b>{step.value:{lesson.value_format}}</b>"
        words: Spec = {"mode": "markers+text", "text": [label], "textposition": "top center"}
        return [
            *_network(lesson, drawing, step),
            *_choices(lesson, step),
            markers([step.setting], [step.value], "Now", INK, size=14, **words, **BELOW),
        ]

    ends = [lesson.settings[0], lesson.settings[-1]]
    if len(curves) > 1:  # they end orders of magnitude apart
        still = _named_curves(lesson, run)
        heights = np.log10(list(curves.values()))
        up: Spec = {"type": "log", "dtick": 1}
    else:
        still = [
            line(lesson.settings, curves[run], lesson.quantity, WHAT_IF, **BELOW),
            line(ends, [steps[lesson.start].value] * 2, "At the start", FAINT, "dot", **BELOW),
        ]
        heights = np.array(curves[run])
        up = {}
    moved = [len(still) + index for index in range(len(moving(steps[at])))]

    layout = drawing.axes()
    room = (0.4 if lesson.pair else 0.22) * np.ptp(heights)
    layout["yaxis"]["domain"] = [0.52 if lesson.pair else 0.44, 1]
    if lesson.pair:
        layout["xaxis3"] = {"visible": False, "fixedrange": True, "anchor": "y3", "range": [0, _longest_bar(lesson)]}
        names = ["–".join(stops) for stops in _paths(lesson)]
        layout["yaxis3"] = {**category_axis(names), "domain": [0.3, 0.5], "anchor": "x3"}
    across = {
        **(theta_axis() if lesson.logarithmic else axis("")),
        "title": {"text": ""},
        "anchor": "y2",
        "fixedrange": True,
    }
    low, high = np.log10(ends) if lesson.logarithmic else ends
    drawn = figure(
        [*still, *moving(steps[at])],
        560 if lesson.pair else 520,
        [{"name": f"{setting:g}", "data": moving(step), "traces": moved} for setting, step in steps.items()],
        xaxis2={**across, "range": [low - (high - low) / 16, high + (high - low) / 30]},
        yaxis2=axis(
            lesson.quantity,
            domain=[0, 0.26 if lesson.pair else 0.38],
            anchor="x2",
            range=[heights.min() - room / 2, heights.max() + room],
            fixedrange=True,
            **up,
        ),
        sliders=[_slider(lesson, at)],
        showlegend=False,
        margin={"l": 8, "r": 28, "t": 24, "b": 8},
        **layout,
    )
    key = _key(lesson) + " Blue bars are quickest." * bool(lesson.pair)
    return Chart(drawn, key, lambda: pd.DataFrame({lesson.control: lesson.settings, **curves}))


def braess_by_demand() -> Chart:
    """What the short cut does to a trip at each demand, shaded where it hurts."""
    table = braess.harm_by_demand()
    (low, high) = braess.harmful_demand()
    shade = {"fillcolor": "rgba(213,94,0,0.14)", "line": {"width": 0}, "layer": "below"}
    drawn = figure(
        [line(table.trips, table.minutes_added, "With X", WHAT_IF, hovertemplate="%{x:,} trips: %{y:+.1f}")],
        280,
        xaxis=axis("Demand, trips an hour"),
        yaxis=axis("Minutes that X adds to a trip", zeroline=True, zerolinecolor=FAINT),
        shapes=[{"type": "rect", "yref": "paper", "x0": low, "x1": high, "y0": 0, "y1": 1, **shade}],
        showlegend=False,
    )
    worst = table.loc[table.minutes_added.idxmax()]
    sentence = (
        f"X hurts in the shaded range of demand, and most near {worst.trips:,.0f} trips an hour, where it adds "
        f"{worst.minutes_added:.1f} minutes."
    )
    return Chart(drawn, sentence, lambda: table)
