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

# The figure has up to three panels, each with its own axes. The network is on the first.
ON_THE_CURVE: Spec = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}
ON_THE_BARS: Spec = {"xaxis": "x3", "yaxis": "y3", "hoverinfo": "skip"}
FULL = 1 - 1e-6  # riders over places
TIE = 0.05  # minutes: paths this close count as equally quick


def opening(lesson: Lesson) -> Chart:
    """The network as the question finds it."""
    drawing = _diagram(lesson)
    step = lesson.steps[lesson.start]
    drawn = figure(_network(lesson, drawing, step), 340, showlegend=False, **drawing.axes())

    def data() -> pd.DataFrame:
        segments = step.result.segments[["line_id", "sequence", "from_stop", "to_stop"]]
        return segments.assign(load=step.loads[step.result.scenario.network.segment_calls])

    return Chart(drawn, _key(lesson), data)


def scrubber(lesson: Lesson, at: float | None = None, run: str | None = None) -> Chart:
    """The network over the curve, with the handle `at` a setting. `run` is a key of the lesson's runs.

    The curve stays still. All else is drawn again in a frame for each setting.
    """
    at = lesson.start if at is None else at
    run = run or next(iter(lesson.runs))
    steps = lesson.runs[run]
    drawing = _diagram(lesson)

    def moving(step: Step) -> list[Spec]:
        return [*_network(lesson, drawing, step), *_path_bars(lesson, step), _dot(lesson, step)]

    still = _named_curves(lesson, run) if len(lesson.runs) > 1 else _one_curve(lesson)
    traces = [*still, *moving(steps[at])]
    moved = list(range(len(still), len(traces)))
    frames = [{"name": f"{setting:g}", "data": moving(step), "traces": moved} for setting, step in steps.items()]

    layout = drawing.axes() | _curve_axes(lesson)
    layout["yaxis"]["domain"] = [0.52 if lesson.pair else 0.44, 1]
    key = _key(lesson)
    if lesson.pair:
        layout |= _bar_axes(lesson)
        key += " Blue bars are quickest."
    drawn = figure(
        traces,
        560 if lesson.pair else 520,
        frames,
        sliders=[_slider(lesson, at)],
        showlegend=False,
        margin={"l": 8, "r": 28, "t": 24, "b": 8},
        **layout,
    )
    return Chart(drawn, key, lambda: pd.DataFrame({lesson.control: lesson.settings, **_values(lesson)}))


# The network


def _diagram(lesson: Lesson) -> Diagram:
    """A diagram whose one scale suits every step."""
    steps = [step for run in lesson.runs.values() for step in run.values()]
    return Diagram(steps[0].result.scenario.network, [step.loads for step in steps])


def _network(lesson: Lesson, drawing: Diagram, step: Step) -> list[Spec]:
    limit = FULL if lesson.at_capacity else OVERLOAD
    return drawing.traces(step.loads, step.result.call_capacities, step.loads, limit)


def _key(lesson: Lesson) -> str:
    marked = "full" if lesson.at_capacity else "over capacity"
    return f"Numbers are riders an hour, and ▲ marks a segment that is {marked}."


# The bars, for a lesson that follows one pair's paths


def _paths(lesson: Lesson) -> list[tuple[str, ...]]:
    """The stops of each path that is open at the lesson's end, those with the fewest first."""
    assert lesson.pair
    paths = lesson.steps[lesson.end].result.paths(*lesson.pair)
    return sorted(paths.stops, key=len)


def _longest_bar(lesson: Lesson) -> float:
    """In minutes. A path that nobody would take may run off the end."""
    return 1.2 * lesson.steps[lesson.end].result.minutes_per_trip


def _path_bars(lesson: Lesson, step: Step) -> list[Spec]:
    """Each path's minutes as a bar, with its riders written on it."""
    if not lesson.pair:
        return []
    paths = step.result.paths(*lesson.pair)
    paths = paths.assign(minutes=paths.cost / step.result.scenario.parameters.value_of_time)
    open_paths = {path.stops: path for path in paths.itertuples()}
    quickest = paths.minutes.min()

    lengths = []
    shades = []
    words = []
    for stops in _paths(lesson):
        path = open_paths.get(stops)
        if path is None:
            lengths.append(0.0)
            shades.append(FAINT)
            words.append("closed")
        else:
            lengths.append(min(path.minutes, _longest_bar(lesson)))
            shades.append(WHAT_IF if path.minutes < quickest + TIE else FAINT)
            words.append(f"<b>{path.minutes:.1f} minutes</b>, {path.flow:,.0f} riders")
    return [bars(lengths, "Paths", shades, text=words, constraintext="none", insidetextanchor="start", **ON_THE_BARS)]


def _bar_axes(lesson: Lesson) -> Spec:
    names = ["–".join(stops) for stops in _paths(lesson)]
    return {
        "xaxis3": {"visible": False, "fixedrange": True, "anchor": "y3", "range": [0, _longest_bar(lesson)]},
        "yaxis3": {**category_axis(names), "domain": [0.3, 0.5], "anchor": "x3"},
    }


# The curve and its handle


def _values(lesson: Lesson) -> dict[str, list[float]]:
    """By run, the quantity at each setting."""
    return {name: [step.value for step in steps.values()] for name, steps in lesson.runs.items()}


def _one_curve(lesson: Lesson) -> list[Spec]:
    """The curve, and a dotted level where it starts."""
    ends = [lesson.settings[0], lesson.settings[-1]]
    level = lesson.steps[lesson.start].value
    return [
        line(lesson.settings, _values(lesson)[lesson.quantity], lesson.quantity, WHAT_IF, **ON_THE_CURVE),
        line(ends, [level, level], "At the start", FAINT, "dot", **ON_THE_CURVE),
    ]


def _named_curves(lesson: Lesson, run: str) -> list[Spec]:
    """Every run's curve, with its name written on it, and the one that the network shows in colour."""
    traces = []
    for name, values in _values(lesson).items():
        words = [""] * len(values)
        words[len(values) * 3 // 5] = name
        trace = line(
            lesson.settings,
            values,
            name,
            WHAT_IF if name == run else BASELINE,
            mode="lines+text",
            text=words,
            textposition="bottom left" if name == lesson.answer else "top right",
            textfont={"color": WHAT_IF if name == run else FAINT},
            **ON_THE_CURVE,
        )
        traces.append(trace)
    return traces


def _dot(lesson: Lesson, step: Step) -> Spec:
    """Where a step is on the curve, with its value."""
    label = f"<b>{step.value:{lesson.value_format}}</b>"
    words: Spec = {"mode": "markers+text", "text": [label], "textposition": "top center"}
    return markers([step.setting], [step.value], "Now", INK, size=14, **words, **ON_THE_CURVE)


def _curve_axes(lesson: Lesson) -> Spec:
    """Axes with room for the dot's label. Plotly wants the range of a logarithmic axis in powers of ten."""
    across = theta_axis() if lesson.logarithmic else axis("")
    ends = [lesson.settings[0], lesson.settings[-1]]
    left, right = np.log10(ends) if lesson.logarithmic else ends
    across["range"] = [left - (right - left) / 16, right + (right - left) / 30]
    across["title"] = {"text": ""}  # the handle names it

    upright = axis(lesson.quantity, domain=[0, 0.26 if lesson.pair else 0.38])
    heights = np.array(list(_values(lesson).values()))
    if len(lesson.runs) > 1:  # they end orders of magnitude apart
        upright |= {"type": "log", "dtick": 1}
        heights = np.log10(heights)
    room = (0.4 if lesson.pair else 0.22) * np.ptp(heights)
    upright["range"] = [heights.min() - room / 2, heights.max() + room]
    return {
        "xaxis2": {**across, "anchor": "y2", "fixedrange": True},
        "yaxis2": {**upright, "anchor": "x2", "fixedrange": True},
    }


def _slider(lesson: Lesson, at: float) -> Spec:
    """Plotly's own slider, which shows the frame named after each setting."""
    at_once = {"mode": "immediate", "frame": {"duration": 0, "redraw": True}, "transition": {"duration": 0}}
    names = [f"{setting:g}" for setting in lesson.settings]
    return {
        "active": lesson.settings.index(at),
        "steps": [{"label": name, "method": "animate", "args": [[name], at_once]} for name in names],
        "currentvalue": {"prefix": f"Drag: {lesson.control} = ", "font": {"size": 15, "color": INK}},
        "font": {"color": "rgba(0,0,0,0)", "size": 1},  # the curve's axis has the numbers
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": WHAT_IF,
        "activebgcolor": INK,
        "pad": {"t": 26},
    }


# After the lesson on Braess's paradox


def braess_by_demand() -> Chart:
    """What the short cut does to a trip at each demand, shaded where it hurts."""
    table = braess.harm_by_demand()
    low, high = braess.harmful_demand()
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
