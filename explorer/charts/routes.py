"""The routes of one pair: who takes them, and what they cost."""

from collections.abc import Sequence

import pandas as pd

from explorer.charts.style import BASELINE, WHAT_IF, Chart, axis, bars, category_axis, figure
from explorer.words import shortened
from solver_core import Equilibrium

PARTS = {"ride": "Riding", "wait": "Waiting", "walk": "Walking", "crowding": "Crowding"}
PART_COLOURS = {
    "Riding": "#332288",
    "Waiting": "#88CCEE",
    "Walking": "#44AA99",
    "Crowding": "#CC6677",
    "Boarding": "#DDCC77",
}


def label(result: Equilibrium, stops: Sequence[str], lines: Sequence[str]) -> str:
    """A route by its stops, as in "A → X → B"; a walk has a dotted arrow."""
    network = result.scenario.network
    names = [shortened(network.stop_names[network.stop_numbers[stop]], 18) for stop in stops]
    return names[0] + "".join(
        f" {'⇢' if way == 'walk' else '→'} {name}" for way, name in zip(lines, names[1:], strict=True)
    )


def labels(result: Equilibrium, paths: pd.DataFrame) -> list[str]:
    return [label(result, stops, lines) for stops, lines in zip(paths.stops, paths.lines, strict=True)]


def _rows(names: Sequence[str]) -> list[str]:
    """Long names are numbered and cut, so that the bars keep their room."""
    return (
        [f"{row + 1}. {shortened(name, 26)}" for row, name in enumerate(names)]
        if max(map(len, names)) > 28
        else list(names)
    )


def riders(result: Equilibrium, baseline: Equilibrium, pair: tuple[str, str], paths: pd.DataFrame) -> Chart:
    names, before = labels(result, paths), dict[str, float]()
    if set(pair) <= baseline.scenario.network.stop_numbers.keys():
        earlier = baseline.paths(*pair, most=200)
        before = dict(zip(labels(baseline, earlier), earlier.flow, strict=True))
    data = pd.DataFrame({"route": names, "baseline": [before.get(name, 0.0) for name in names], "what_if": paths.flow})
    values = {"texttemplate": "%{x:,.1f}", "textposition": "outside"}
    traces = [bars(data.baseline, "Baseline", BASELINE, **values), bars(data.what_if, "What-if", WHAT_IF, **values)]
    top = 1.2 * max(data.baseline.max(), data.what_if.max(), 1e-9)
    drawn = figure(
        traces, 140 + 44 * len(names), xaxis=axis("Riders an hour", range=[0, top]), yaxis=category_axis(_rows(names))
    )
    return Chart(drawn, f"{names[0]} is the likeliest route, with {paths.share[0]:.0%} of riders.", lambda: data)


def breakdown(result: Equilibrium, paths: pd.DataFrame) -> Chart:
    parameters, names = result.scenario.parameters, labels(result, paths)
    parts = {
        "Riding": paths.ride_minutes,
        "Waiting": parameters.wait_weight * paths.wait_minutes,
        "Walking": parameters.walk_weight * paths.walk_minutes,
        "Boarding": parameters.boarding_penalty * paths.boardings,
        "Crowding": parameters.wait_weight * paths.crowding_minutes,
    }
    values = {"texttemplate": "%{x:,.0f}", "textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    traces = [bars(minutes, part, PART_COLOURS[part], **values) for part, minutes in parts.items() if minutes.any()]
    drawn = figure(
        traces,
        140 + 44 * len(names),
        barmode="stack",
        uniformtext={"minsize": 11, "mode": "hide"},
        xaxis=axis("Generalised minutes a trip"),
        yaxis=category_axis(_rows(names)),
    )
    minutes = paths.cost / parameters.value_of_time
    span = f"{minutes.min():,.1f}" + (f" to {minutes.max():,.1f}" if len(paths) > 1 else "")
    lines = [", then ".join(ways) for ways in paths.lines]
    data = pd.DataFrame({"route": names, "lines": lines, "riders": paths.flow, **parts, "cost": paths.cost})
    return Chart(drawn, f"A trip takes {span} generalised minutes.", lambda: data)
