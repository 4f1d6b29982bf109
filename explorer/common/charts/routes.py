"""The paths of one pair: who takes them, and what they cost."""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd

from explorer.common.charts.style import Chart, axis, bars, category_axis, figure, paired_bars
from explorer.common.words import shortened
from solver_core import Comparison, Equilibrium

PARTS = {"ride": "Riding", "wait": "Waiting", "walk": "Walking", "crowding": "Crowding"}
PART_COLOURS = {
    "Riding": "#332288",
    "Waiting": "#88CCEE",
    "Walking": "#44AA99",
    "Crowding": "#CC6677",
    "Boarding": "#DDCC77",
}


def walks(lines: Sequence[str]) -> list[bool]:
    return [way == "walk" for way in lines]


def label(result: Equilibrium, stops: Sequence[str], on_foot: Sequence[bool]) -> str:
    """A path by its stops, as in "A → X → B"; a walk has a dotted arrow."""
    network = result.scenario.network
    names = [
        shortened(network.stop_names[network.stop_numbers[s]] if s in network.stop_numbers else s, 18) for s in stops
    ]
    return names[0] + "".join(f" {'⇢' if walk else '→'} {name}" for walk, name in zip(on_foot, names[1:], strict=True))


def told(result: Equilibrium, stops: Sequence[str], lines: Sequence[str], runs_on_as: Sequence[str] = ()) -> str:
    """A path as a rider would tell it: "ECR to Daly City BART, then 131", or "1 (staying on as 14) all the way"."""
    network = result.scenario.network
    route = dict(zip(network.line_ids, network.routes, strict=True))

    def routes_of(joined_lines: str) -> str:
        return " or ".join(dict.fromkeys(route.get(line, line) for line in joined_lines.split(" + ")))

    legs: list[tuple[str, str]] = []
    for way, stop, onward in zip_longest(lines, stops[1:], runs_on_as):
        means = routes_of(way)
        if onward:
            means += f" (staying on as {routes_of(onward)})"
        if way == "walk" and legs and legs[-1][0] == "walk":
            legs.pop()
        legs.append((means, network.stop_names[network.stop_numbers[stop]]))
    words = ", then ".join([*(f"{means} to {name}" for means, name in legs[:-1]), legs[-1][0]])
    words += " all the way" * (len(legs) == 1)
    return words.replace("walk", "Walk", 1) if lines[0] == "walk" else words


def ways(result: Equilibrium, origin: str, destination: str, most: int = 5) -> pd.DataFrame:
    """The likeliest ways between two stops: each `path` in words, its `share` and its mean clock minutes.

    Paths that are told alike are one way. After the first, ways that under 1% of riders take are left out.
    """
    minutes = ["ride_minutes", "wait_minutes", "walk_minutes"]
    known = {origin, destination} <= result.scenario.network.stop_numbers.keys()
    if not known or (paths := result.paths(origin, destination, 10 * most)).empty:
        return pd.DataFrame(columns=["path", "share", *minutes, "clock_minutes"])
    words = pd.Series(
        [told(result, path.stops, path.lines, path.runs_on_as) for path in paths.itertuples()], name="path"
    )
    share = paths.share.groupby(words).sum()
    table = paths[minutes].mul(paths.share, axis=0).groupby(words).sum().div(share, axis=0)
    table = table.assign(share=share, clock_minutes=table.sum(axis=1)).nlargest(most, "share")
    return table[table.share >= min(0.01, share.max())].reset_index()


def labels(result: Equilibrium, paths: pd.DataFrame) -> list[str]:
    return [label(result, stops, walks(lines)) for stops, lines in zip(paths.stops, paths.lines, strict=True)]


def _rows(names: Sequence[str]) -> list[str]:
    """Long names are numbered and cut, so that the bars keep their room."""
    return (
        [f"{row + 1}. {shortened(name, 26)}" for row, name in enumerate(names)]
        if max(map(len, names)) > 28
        else list(names)
    )


def riders(comparison: Comparison, pair: tuple[str, str], sides: tuple[str, str] = ("Baseline", "What-if")) -> Chart:
    paths = comparison.paths(*pair)
    names = [label(comparison.after, path.stops, path.walks) for path in paths.itertuples()]
    gained = paths.change.argmax()
    lost = paths.change.argmin()
    moves = [
        f"{names[row]} {'gains' if paths.change[row] > 0 else 'loses'} {abs(paths.change[row]):,.1f}"
        for row in dict.fromkeys((gained, lost))
        if abs(paths.change[row]) >= 0.05
    ]
    sentence = (
        f"{' and '.join(moves)} riders an hour."
        if moves
        else f"{names[0]} is the likeliest path, with {paths.after[0]:,.1f} riders an hour."
    )
    data = paths.drop(columns=["stops", "walks"]).assign(route=names)[["route", "before", "after", "change"]]
    return Chart(paired_bars(_rows(names), paths.before, paths.after, sides, "Riders an hour"), sentence, lambda: data)


def breakdown(result: Equilibrium, paths: pd.DataFrame) -> Chart:
    parameters = result.scenario.parameters
    names = labels(result, paths)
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
        xaxis=axis("Weighted minutes a trip"),
        yaxis=category_axis(_rows(names)),
    )
    minutes = paths.cost / parameters.value_of_time
    span = f"{minutes.min():,.1f}" + (f" to {minutes.max():,.1f}" if len(paths) > 1 else "")
    lines = [", then ".join(ways) for ways in paths.lines]
    data = pd.DataFrame({"route": names, "lines": lines, "riders": paths.flow, **parts, "cost": paths.cost})
    return Chart(drawn, f"A trip takes {span} weighted minutes.", lambda: data)
