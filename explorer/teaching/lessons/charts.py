"""A lesson's network and curve in one figure, with the curve drawn only as far as the student has gone."""

from functools import cache

import numpy as np
import pandas as pd

from explorer.common.charts import service
from explorer.common.charts.diagram import MARGIN, OVERLOAD, Diagram
from explorer.common.charts.style import (
    BASELINE,
    DASHES,
    FAINT,
    INK,
    LEGEND,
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
from explorer.teaching.lessons.attempt import Attempt
from explorer.teaching.lessons.form import Lesson, Step

# The figure has up to three panels, each with its own axes. The network is on the first.
ON_THE_CURVE: Spec = {"xaxis": "x2", "yaxis": "y2", "hoverinfo": "skip"}
ON_THE_BARS: Spec = {"xaxis": "x3", "yaxis": "y3", "hoverinfo": "skip"}
CURVE_SPAN = (0.2, 0.94)  # of the figure's width
HEIGHT = 510  # pixels: with the handle under it, it fits a projector and a phone
UNDER_THE_CURVE = 60  # pixels, for its numbers and legend
TIE = 0.05  # minutes: paths this close count as equally good

Curves = dict[str, list[Step]]  # by run, the steps that have been uncovered


def opening(lesson: Lesson) -> Chart:
    """The network as the question finds it."""
    step = lesson.steps[lesson.start]
    drawn = figure(_network(lesson, step), 380, margin=MARGIN, showlegend=False, **_diagram(lesson).axes())

    def data() -> pd.DataFrame:
        segments = step.result.segments[["line_id", "sequence", "from_stop", "to_stop"]]
        return segments.assign(load=step.loads[step.result.scenario.network.segment_calls])

    return Chart(drawn, _key(lesson), data)


def experiment(lesson: Lesson, attempt: Attempt, run: str) -> Chart:
    """The network at the handle's setting in one of the lesson's runs, over every run's curve so far."""
    settings = attempt.uncovered(lesson)
    curves = {name: [lesson.step_at(setting, name) for setting in settings] for name in lesson.run_names}
    step = curves[run][settings.index(attempt.at)]
    traces = [*_network(lesson, step), *_path_bars(lesson, step), *_curves(lesson, curves, run), _dot(lesson, step)]

    foot = 0.46 if lesson.pair else 0.36  # of the network, as a share of the height
    layout = _diagram(lesson).axes((1 - foot) * (HEIGHT - UNDER_THE_CURVE)) | _curve_axes(lesson, curves, step)
    layout["yaxis"]["domain"] = [foot, 1]
    if lesson.pair:
        layout |= _bar_axes(lesson)
    legend = {**LEGEND, "x": 0.5, "xanchor": "center", "font": {"size": 12}}
    drawn = figure(traces, HEIGHT, margin=MARGIN, showlegend=len(curves) > 1, legend=legend, **layout)

    key = _key(lesson) + (" Blue bars are best." if lesson.pair else "")
    values = {name: [each.value for each in steps] for name, steps in curves.items()}
    return Chart(drawn, key, lambda: pd.DataFrame({lesson.control: settings, **values}))


# The network


@cache
def _diagram(lesson: Lesson) -> Diagram:
    """A diagram whose one scale suits every step."""
    steps = [step for run in lesson.runs.values() for step in run.values()]
    notes = [_notes(lesson, step) for step in steps]
    return Diagram(steps[0].result.scenario.network, [step.loads for step in steps], notes=notes)


def _notes(lesson: Lesson, step: Step) -> service.Notes:
    """Empty places are part of the reasoning only where the network is filled."""
    return service.notes(step.result.scenario, step.loads, empty_places=lesson.at_capacity)


def _network(lesson: Lesson, step: Step) -> list[Spec]:
    limit = service.FULL if lesson.at_capacity else OVERLOAD
    notes = _notes(lesson, step)
    return _diagram(lesson).traces(step.loads, step.result.call_capacities, step.loads, limit, notes)


def _key(lesson: Lesson) -> str:
    marked = "full" if lesson.at_capacity else "over capacity"
    return f"Large numbers are riders an hour. ▲ is {marked}."


# The bars, for a lesson that follows one pair's paths


def _paths(lesson: Lesson) -> list[tuple[str, ...]]:
    """The stops of each path that is open at the lesson's end, those with the fewest first."""
    assert lesson.pair
    paths = lesson.steps[lesson.end].result.paths(*lesson.pair)
    return sorted(paths.stops, key=len)


def _longest_bar(lesson: Lesson) -> float:
    """In minutes. A path that nobody would take may run off the end."""
    return 1.25 * lesson.steps[lesson.end].result.minutes_per_trip


def _path_bars(lesson: Lesson, step: Step) -> list[Spec]:
    """Each path's minutes as a bar, with its riders written on it."""
    if not lesson.pair:
        return []
    paths = step.result.paths(*lesson.pair)
    value_of_time = step.result.scenario.parameters.value_of_time
    paths = paths.assign(minutes=paths.cost / value_of_time, weighed=(paths.cost + paths.paid) / value_of_time)
    open_paths = {path.stops: path for path in paths.itertuples()}
    best = paths.weighed.min()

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
            lengths.append(min(path.weighed, _longest_bar(lesson)))
            shades.append(WHAT_IF if path.weighed < best + TIE else FAINT)
            fare = f" + fare {path.paid:g}" if path.paid else ""
            words.append(f"<b>{path.minutes:.1f} minutes{fare}</b>, {path.flow:,.0f} riders")
    written: Spec = {"text": words, "textfont": {"size": 12}, "constraintext": "none", "insidetextanchor": "start"}
    return [bars(lengths, "Paths", shades, **written, **ON_THE_BARS)]


def _bar_axes(lesson: Lesson) -> Spec:
    names = ["–".join(stops) for stops in _paths(lesson)]
    across = {"visible": False, "fixedrange": True, "range": [0, _longest_bar(lesson)]}
    return {
        "xaxis3": {**across, "domain": CURVE_SPAN, "anchor": "y3"},
        "yaxis3": {**category_axis(names), "domain": [0.31, 0.45], "anchor": "x3"},
    }


# The curve


def _curves(lesson: Lesson, curves: Curves, run: str) -> list[Spec]:
    """The dotted level, and each run's curve. That of the run which the network shows is in colour."""
    traces = []
    if lesson.level:
        name, level = lesson.level
        ends = [lesson.settings[0], lesson.settings[-1]]
        words: Spec = {"text": ["", name], "textposition": "bottom left", "textfont": {"color": FAINT, "size": 12}}
        words |= {"mode": "lines+markers+text", "marker": {"size": 10, "opacity": 0}}  # it holds the words off the line
        more: Spec = {"showlegend": False, "cliponaxis": False, **words, **ON_THE_CURVE}
        traces.append(line(ends, [level, level], name, FAINT, "dot", **more))
    for (name, steps), dash in zip(curves.items(), DASHES, strict=False):
        settings = [step.setting for step in steps]
        values = [step.value for step in steps]
        traces.append(line(settings, values, name, WHAT_IF if name == run else BASELINE, dash, **ON_THE_CURVE))
    return traces


def _dot(lesson: Lesson, step: Step) -> Spec:
    """Where a step is on the curve, with its value."""
    label = f"<b>{step.value:{lesson.value_format}}</b>"
    words: Spec = {"mode": "markers+text", "text": [label], "textposition": "top center", "showlegend": False}
    return markers([step.setting], [step.value], "Now", INK, size=14, **words, **ON_THE_CURVE)


def _curve_axes(lesson: Lesson, curves: Curves, now: Step) -> Spec:
    """The curve's axes. Plotly wants the range of a logarithmic axis in powers of ten."""
    across = theta_axis() if lesson.logarithmic else axis("")
    ends = [lesson.settings[0], lesson.settings[-1]]
    across["range"] = np.log10(ends).tolist() if lesson.logarithmic else ends
    across["title"] = {"text": ""}  # the handle names it

    upright = axis(lesson.quantity, domain=[0, 0.26 if lesson.pair else 0.32], tickfont={"size": 12})
    upright["title"]["font"] = {"size": 12}
    heights = [step.value for steps in curves.values() for step in steps]
    if lesson.level:
        _, level = lesson.level
        upright["range"] = _range(lesson, [*heights, level], now.value)
    else:  # the runs end orders of magnitude apart
        upright |= {"type": "log", "dtick": 1, "range": [np.log10(min(heights)) - 0.5, np.log10(max(heights)) + 1]}
    return {
        "xaxis2": {**across, "domain": CURVE_SPAN, "anchor": "y2", "fixedrange": True},
        "yaxis2": {**upright, "anchor": "x2", "fixedrange": True},
    }


def _range(lesson: Lesson, heights: list[float], now: float) -> list[float]:
    """A range for the heights drawn so far, with room for labels. One for the whole curve would tell where it goes."""
    low = min(heights)
    high = max(heights)
    if lesson.zooms and lesson.level:
        high = max(now, lesson.level[1])
    least_room = 0.001 * abs(high) or 1
    room = max(0.3 * (high - low), least_room)
    return [low - 0.7 * room, high + 1.3 * room]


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
