"""The chart of one measure against one line's frequency, shaded where there is a paradox."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.style import (
    DASHES,
    FAINT,
    INK,
    LEGEND,
    LOSS,
    Chart,
    Spec,
    axis,
    colour,
    figure,
    line,
    markers,
)
from explorer.common.words import KIND_LABELS, MEASURE_LABELS, line_label, measure_title
from solver_core import Kind, Paradox, ParadoxStudy, Scenario


class Look(NamedTuple):
    """How one kind of paradox is shaded, and told in the chart's sentence."""

    height: float  # as a share of the chart's
    fill: str
    ink: str
    words: str


LOOKS: dict[Kind, Look] = {
    "added": Look(1, "rgba(213,94,0,0.14)", "#9A4300", "is worse than without the line"),
    "improved": Look(0.08, "rgba(51,34,136,0.2)", "#332288", "worsens with more vehicles"),
}


def frequency_title(scenario: Scenario, line_id: str) -> str:
    """The title of an axis of this line's frequency."""
    return f"Vehicles an hour on {line_label(scenario, line_id)}"


def curves(studies: Mapping[float, ParadoxStudy], name: str, scenario: Scenario, now: float) -> Chart:
    """A curve of the measure `name` for each θ. The scenario's own is shaded, and marked at its value `now`."""
    own = studies[scenario.parameters.theta]
    lowest, highest = own.points.frequency.iloc[[0, -1]]
    traces: list[Spec] = []
    for index, (theta, study) in enumerate(studies.items()):
        traces += _curve(study, name, f"θ = {numbers.brief(theta)}", index)

    levels_without = dict.fromkeys(round(study.without[name], 2) for study in studies.values())
    for index, level in enumerate(levels_without):
        first = index == 0
        shade = FAINT if first else colour(index)
        traces.append(line([lowest, highest], [level, level], "Without it", shade, "dot", showlegend=first))

    frequency = scenario.frequencies[own.line]
    if frequency <= highest:
        traces.append(markers([frequency], [now], "Now", INK, size=14))

    def data() -> pd.DataFrame:
        table = pd.concat([study.curves[name].assign(theta=theta) for theta, study in studies.items()])
        return table.rename(columns={"value": name})

    drawn = figure(
        traces,
        320,
        xaxis=axis(frequency_title(scenario, own.line), range=[lowest, highest]),
        yaxis=axis(measure_title(name, scenario), range=_value_range(studies, name), hoverformat=",.2f"),
        legend={**LEGEND, "font": {"size": 12}, "itemwidth": 30},
        **_shading(own, name),
    )
    return Chart(drawn, _finding(own, name), data)


def _value_range(studies: Mapping[float, ParadoxStudy], name: str) -> list[float]:
    """The upright axis: all finite values, with room above and below for the names of the shaded regions."""
    values = pd.concat([study.curves[name].value for study in studies.values()])
    finite = values[np.isfinite(values)]
    low = finite.min() if len(finite) else 0
    high = finite.max() if len(finite) else 1
    span = max(high - low, 1e-4 * high, 1e-9)
    return [low - 0.18 * span, high + 0.16 * span]


def _curve(study: ParadoxStudy, name: str, label: str, index: int) -> list[Spec]:
    """One θ's curve. It is broken at each jump, and left out where a solve did not converge."""
    curve = study.curves[name]
    shade = colour(index)
    values = curve.set_index("frequency").value.where(curve.converged.to_numpy())
    if not study.comparable:  # other trips are served with the line closed
        values = values.drop(0.0, errors="ignore")

    # Plotly breaks a line at a missing value, so one goes in the middle of each jump.
    jumps = [jump for jump in study.jumps if jump.measure == name]
    breaks = [(jump.low + jump.high) / 2 for jump in jumps]
    broken = values.reindex(sorted([*values.index, *breaks]))
    traces = [line(broken.index, broken, label, shade, DASHES[index % len(DASHES)])]

    if jumps:
        across = [end for jump in jumps for end in (jump.low, jump.high, np.nan)]
        thin = {"color": shade, "width": 1}
        traces.append(line(across, values.reindex(across), "", shade, line=thin, showlegend=False, hoverinfo="skip"))
        heights = [(values[jump.low] + values[jump.high]) / 2 for jump in jumps]
        traces.append(markers(breaks, heights, "Jump: choices change", shade, "diamond-open", 5, showlegend=index == 0))

    failed = curve[~curve.converged]
    if len(failed):
        traces.append(markers(failed.frequency, failed.value, "Not converged", LOSS, "x"))
    return traces


def _regions(study: ParadoxStudy, name: str, kind: Kind) -> list[Paradox]:
    return [paradox for paradox in study.paradoxes if paradox.measure == name and paradox.kind == kind]


def _shading(study: ParadoxStudy, name: str) -> Spec:
    """The layout's boxes over each paradox, with the name of its kind on the widest."""
    shapes = []
    notes = []
    for kind, look in LOOKS.items():
        regions = _regions(study, name, kind)
        if not regions:
            continue
        box = {"type": "rect", "yref": "paper", "y0": 0, "y1": look.height}
        fill = {"fillcolor": look.fill, "line": {"width": 0}, "layer": "below"}
        shapes += [{**box, **fill, "x0": region.low, "x1": region.high} for region in regions]

        # The name starts at the region's outer edge, and so runs towards the middle of the chart.
        widest = max(regions, key=lambda region: region.high - region.low)
        on_the_left = (widest.low + widest.high) / 2 < study.points.frequency.mean()
        across = {"x": widest.low, "xanchor": "left"} if on_the_left else {"x": widest.high, "xanchor": "right"}
        upright = {"y": look.height, "yref": "paper", "yanchor": "top"}
        font = {"size": 13, "color": look.ink}
        notes.append({**across, **upright, "showarrow": False, "text": KIND_LABELS[kind], "font": font})
    return {"shapes": shapes, "annotations": notes}


def _finding(study: ParadoxStudy, name: str) -> str:
    parts = []
    for kind, look in LOOKS.items():
        spans = [f"from {numbers.rate(each.low)} to {numbers.rate(each.high)}" for each in _regions(study, name, kind)]
        if spans:
            parts.append(f"{look.words} {' and '.join(spans)}")
    verdict = ", and ".join(parts) or "shows no paradox in this range"
    return f"{MEASURE_LABELS[name]} {verdict}."
