"""A measure against one line's frequency, and the map of its paradoxes."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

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
    theta_axis,
)
from explorer.common.words import KIND_LABELS, MEASURE_LABELS, amount, line_label, measure_title, rate
from solver_core import ParadoxStudy, Scenario

STRIP = 0.08  # the height of the band that marks an "improved" region
CELLS = (("#F4F6F8", ""), ("#F3B98B", "circle"), ("#9CCBEA", "triangle-up"), ("#B48EC4", "diamond"), ("#C9CED4", "x"))


def frequency_title(scenario: Scenario, line_id: str) -> str:
    return f"Vehicles an hour on {line_label(scenario, line_id)}"


def curves(studies: Mapping[float, ParadoxStudy], name: str, scenario: Scenario, now: float) -> Chart:
    """One curve for each θ. The scenario's own is shaded, and marked where it is `now`."""
    own = studies[scenario.parameters.theta]
    traces = list[Spec]()
    for index, (theta, study) in enumerate(studies.items()):
        traces += _curve(study, name, f"θ = {amount(theta)}", index)
    for index, level in enumerate(dict.fromkeys(round(study.without[name], 2) for study in studies.values())):
        ends = own.points.frequency.iloc[[0, -1]]
        traces.append(
            line(ends, [level] * 2, "Without it", FAINT if index == 0 else colour(index), "dot", showlegend=index == 0)
        )
    if (frequency := scenario.frequencies[own.line]) <= own.points.frequency.iloc[-1]:
        traces.append(markers([frequency], [now], "Now", INK, size=14))
    values = pd.concat([study.curves[name].value for study in studies.values()]).replace(np.inf, np.nan).dropna()
    low, high = (values.min(), values.max()) if len(values) else (0, 1)
    span = max(high - low, 1e-4 * high, 1e-9)
    drawn = figure(
        traces,
        320,
        xaxis=axis(frequency_title(scenario, own.line), range=list(own.points.frequency.iloc[[0, -1]])),
        yaxis=axis(measure_title(name, scenario), range=[low - 0.18 * span, high + 0.16 * span], hoverformat=",.2f"),
        legend={**LEGEND, "font": {"size": 12}, "itemwidth": 30},
        **_shading(own, name),
    )
    tables = [
        study.curves[name].rename(columns={"value": name}).assign(theta=theta) for theta, study in studies.items()
    ]
    return Chart(drawn, _finding(own, name), lambda: pd.concat(tables))


def _curve(study: ParadoxStudy, name: str, label: str, index: int) -> list[Spec]:
    """The line is broken at each jump, and left out where a solve did not converge."""
    curve = study.curves[name]
    shade = colour(index)
    jumps = [jump for jump in study.jumps if jump.measure == name]
    values = curve.set_index("frequency").value.where(curve.converged.to_numpy())
    breaks = [(jump.low + jump.high) / 2 for jump in jumps]
    if not study.comparable:
        values = values.drop(0.0, errors="ignore")
    broken = values.reindex(sorted([*values.index, *breaks]))
    traces = [line(broken.index, broken, label, shade, DASHES[index % len(DASHES)])]
    if jumps:
        across = [end for jump in jumps for end in (jump.low, jump.high, np.nan)]
        thin = {"color": shade, "width": 1}
        traces.append(line(across, values.reindex(across), "", shade, line=thin, showlegend=False, hoverinfo="skip"))
        heights = [(values[jump.low] + values[jump.high]) / 2 for jump in jumps]
        traces.append(markers(breaks, heights, "Jump: choices change", shade, "diamond-open", 5, showlegend=index == 0))
    if len(failed := curve[~curve.converged]):
        traces.append(markers(failed.frequency, failed.value, "Not converged", LOSS, "x"))
    return traces


def _shading(study: ParadoxStudy, name: str) -> Spec:
    shapes = []
    notes = []
    middle = study.points.frequency.mean()
    for (kind, label), top, shade in zip(
        KIND_LABELS.items(), (1, STRIP), ("rgba(213,94,0,0.14)", "rgba(51,34,136,0.2)"), strict=True
    ):
        regions = [each for each in study.paradoxes if (each.measure, each.kind) == (name, kind)]
        box = {
            "type": "rect",
            "yref": "paper",
            "y0": 0,
            "y1": top,
            "fillcolor": shade,
            "line": {"width": 0},
            "layer": "below",
        }
        shapes += [{**box, "x0": each.low, "x1": each.high} for each in regions]
        if regions:
            widest = max(regions, key=lambda each: each.high - each.low)
            x, side = (widest.low, "left") if widest.low + widest.high < 2 * middle else (widest.high, "right")
            place = {"x": x, "xanchor": side, "y": top, "yref": "paper", "yanchor": "top", "showarrow": False}
            notes.append({**place, "text": label, "font": {"size": 13, "color": "#9A4300" if top == 1 else "#332288"}})
    return {"shapes": shapes, "annotations": notes}


def _finding(study: ParadoxStudy, name: str) -> str:
    parts = []
    for kind, words in (("added", "is worse than without the line"), ("improved", "worsens with more vehicles")):
        spans = [
            f"from {rate(each.low)} to {rate(each.high)}"
            for each in study.paradoxes
            if (each.measure, each.kind) == (name, kind)
        ]
        parts += [f"{words} {' and '.join(spans)}"] if spans else []
    return f"{MEASURE_LABELS[name]} {', and '.join(parts) or 'shows no paradox in this range'}."


def region_map(table: pd.DataFrame, capacity: str, scenario: Scenario, line_id: str) -> Chart:
    """Each cell is a point that can be clicked. Marks tell the classes apart as well as colours."""
    names = ("Neither", "Cost paradox", "Capacity paradox", "Both", "Not comparable or not converged")
    classes = np.where(
        table.comparable & table.converged, table.total_cost_paradox + 2 * table[f"{capacity}_paradox"], 4
    )
    grid = table.assign(found=classes).pivot(index="theta", columns="frequency", values="found")
    scale = [[(index + side) / len(CELLS), shade] for index, (shade, _) in enumerate(CELLS) for side in (0, 1)]
    cells = {"x": list(grid.columns), "y": list(grid.index), "z": grid.to_numpy().tolist(), "zmin": -0.5, "zmax": 4.5}
    traces: list[Spec] = [
        {"type": "heatmap", **cells, "colorscale": scale, "showscale": False, "hoverinfo": "skip", "xgap": 1, "ygap": 1}
    ]
    for index, (name, (_, symbol)) in enumerate(zip(names, CELLS, strict=True)):
        chosen = table[classes == index]
        mark = {
            "symbol": symbol or "circle",
            "size": 6 if symbol else 2,
            "color": ("#B8BFC7", "#9A4300", "#00507D", "#4B2160", FAINT)[index],
        }
        hover = f"{name}<br>%{{x}} an hour, θ = %{{y}}<extra></extra>"
        traces.append(
            markers(
                chosen.frequency,
                chosen.theta,
                name,
                INK,
                marker=mark,
                hovertemplate=hover,
                unselected={"marker": {"opacity": 1}},
            )
        )
    here = [scenario.frequencies[line_id]], [scenario.parameters.theta]
    traces.append(
        markers(*here, "Now", INK, "circle-open", 16, hoverinfo="skip", unselected={"marker": {"opacity": 1}})
    )
    drawn = figure(
        traces,
        370,
        xaxis=axis(
            frequency_title(scenario, line_id),
            showgrid=False,
            fixedrange=True,
            range=[0, 1.5 * grid.columns[-1] - 0.5 * grid.columns[-2]],
        ),
        yaxis={**theta_axis(), "title": {"text": "θ, per minute"}, "showgrid": False, "fixedrange": True},
    )
    shares = [
        f"{names[index].lower()} in {(classes == index).mean():.0%}"
        for index in (1, 2, 3, 4)
        if (classes == index).any()
    ]
    sentence = f"Of these settings: {', '.join(shares)}." if shares else "None of these settings is a paradox."
    return Chart(drawn, f"{sentence} Click one to load it.", lambda: table)
