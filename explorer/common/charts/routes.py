"""The paths of one pair of stops, in words and in charts: who takes them, and what they cost.

A path has its `stops`, and one entry of `lines` for each leg between them. That is "walk", or the ids of the lines of
which a rider takes the first to come, joined by " + ". `label` names a path by its stops, and `told` by its routes.
"""

from collections.abc import Sequence
from itertools import zip_longest

import pandas as pd

from explorer.common import numbers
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
    "Paying": "#117733",
}
MINUTES = ["ride_minutes", "wait_minutes", "walk_minutes"]  # those that a clock would show
LEAST_CHANGE = 0.05  # riders an hour: a smaller move between paths is not told
LEAST_SHARE = 0.01  # of a pair's riders: a way that fewer take is not listed
LONGEST_ROW = 28  # letters


def walks(lines: Sequence[str]) -> list[bool]:
    """Which legs of a path are on foot."""
    return [way == "walk" for way in lines]


def label(result: Equilibrium, stops: Sequence[str], on_foot: Sequence[bool]) -> str:
    """A path by its stops, as in "A → X → B"; a walk has a dotted arrow."""
    network = result.scenario.network

    def name(stop: str) -> str:
        if stop not in network.stop_numbers:  # a path of the baseline may pass a stop that is gone
            return shortened(stop, 18)
        return shortened(network.stop_names[network.stop_numbers[stop]], 18)

    words = [name(stops[0])]
    for walk, stop in zip(on_foot, stops[1:], strict=True):
        words += ["⇢" if walk else "→", name(stop)]
    return " ".join(words)


def told(result: Equilibrium, stops: Sequence[str], lines: Sequence[str], runs_on_as: Sequence[str] = ()) -> str:
    """A path as a rider would tell it: "ECR to Daly City BART, then 131", or "1 (staying on as 14) all the way".

    `runs_on_as` has, for each leg, the lines that its vehicles go on as with the rider aboard, if any.
    """
    network = result.scenario.network
    route = dict(zip(network.line_ids, network.routes, strict=True))

    def routes_of(joined_lines: str) -> str:
        routes = [route.get(line, line) for line in joined_lines.split(" + ")]  # "walk" stays as it is
        return " or ".join(dict.fromkeys(routes))

    legs: list[tuple[str, str]] = []  # how each is made, and where it ends
    for way, stop, onward in zip_longest(lines, stops[1:], runs_on_as):
        means = routes_of(way)
        if onward:
            means += f" (staying on as {routes_of(onward)})"
        if way == "walk" and legs and legs[-1][0] == "walk":
            legs.pop()  # two walks in a row are told as one
        legs.append((means, network.stop_names[network.stop_numbers[stop]]))

    last_means = legs[-1][0]
    if len(legs) == 1:
        words = f"{last_means} all the way"
    else:
        earlier = [f"{means} to {name}" for means, name in legs[:-1]]
        words = ", then ".join([*earlier, last_means])
    if lines[0] != "walk":  # a route's name keeps its own case
        return words
    return words[0].upper() + words[1:]


def ways(result: Equilibrium, origin: str, destination: str, most: int = 5) -> pd.DataFrame:
    """The likeliest ways between two stops: each `path` in words, its `share`, and its mean minutes, by the clock and
    as riders feel them. The felt ones count what is `paid`.

    Paths that are told alike are one way. After the first, ways that under 1% of riders take are left out.
    """
    none = pd.DataFrame(columns=["path", "share", *MINUTES, "paid", "felt_minutes", "clock_minutes"])
    stops = result.scenario.network.stop_numbers
    if origin not in stops or destination not in stops:
        return none
    paths = result.paths(origin, destination, 10 * most)  # more than are wanted, since several may make one way
    if paths.empty:
        return none

    tellings = [told(result, path.stops, path.lines, path.runs_on_as) for path in paths.itertuples()]
    way = pd.Series(tellings, name="path")
    share = paths.share.groupby(way).sum()
    felt = (paths.cost + paths.paid) / result.scenario.parameters.value_of_time
    weighted_minutes = paths[[*MINUTES, "paid"]].assign(felt_minutes=felt).mul(paths.share, axis=0)
    means = weighted_minutes.groupby(way).sum().div(share, axis=0)
    table = means.assign(share=share, clock_minutes=means[MINUTES].sum(axis=1))
    likeliest = table.nlargest(most, "share")
    least_share = min(LEAST_SHARE, share.max())  # so that the first is always kept
    return likeliest[likeliest.share >= least_share].reset_index()


def labels(result: Equilibrium, paths: pd.DataFrame) -> list[str]:
    """The `label` of each row of a table of paths."""
    return [label(result, path.stops, walks(path.lines)) for path in paths.itertuples()]


def _rows(names: Sequence[str]) -> list[str]:
    """The names to put beside the bars. If any is long, all are numbered and cut, so that the bars keep their room."""
    if max(map(len, names)) <= LONGEST_ROW:
        return list(names)
    return [f"{number}. {shortened(name, LONGEST_ROW - 2)}" for number, name in enumerate(names, start=1)]


def riders(comparison: Comparison, pair: tuple[str, str], sides: tuple[str, str] = ("Baseline", "What-if")) -> Chart:
    """The riders on each path of a pair, before and after. `sides` names the two."""
    paths = comparison.paths(*pair)
    names = [label(comparison.after, path.stops, path.walks) for path in paths.itertuples()]
    drawn = paired_bars(_rows(names), paths.before, paths.after, sides, "Riders an hour")
    data = paths.assign(route=names)[["route", "before", "after", "change"]]
    return Chart(drawn, _moves(paths, names), lambda: data)


def _moves(paths: pd.DataFrame, names: Sequence[str]) -> str:
    """A sentence on the paths that gain and lose most riders, or if nobody moves on the likeliest."""
    moves = []
    gains_most = paths.change.argmax()
    loses_most = paths.change.argmin()
    for row in dict.fromkeys([gains_most, loses_most]):  # once, if they are the same path
        change = paths.change[row]
        if abs(change) >= LEAST_CHANGE:
            verb = "gains" if change > 0 else "loses"
            moves.append(f"{names[row]} {verb} {numbers.tenths(abs(change))}")
    if moves:
        return f"{' and '.join(moves)} riders an hour."
    return f"{names[0]} is the likeliest path, with {numbers.tenths(paths.after[0])} riders an hour."


def breakdown(result: Equilibrium, paths: pd.DataFrame) -> Chart:
    """Each path's cost as a stacked bar of weighted minutes: riding, waiting, walking, boarding and crowding."""
    parameters = result.scenario.parameters
    names = labels(result, paths)
    parts = {
        "Riding": paths.ride_minutes,
        "Waiting": parameters.wait_weight * paths.wait_minutes,
        "Walking": parameters.walk_weight * paths.walk_minutes,
        "Boarding": parameters.boarding_penalty * paths.boardings,
        "Crowding": parameters.wait_weight * paths.crowding_minutes,
    }
    pays = paths.paid.any()
    if pays:
        parts["Paying"] = paths.paid / parameters.value_of_time
    values = {"texttemplate": "%{x:,.0f}", "textposition": "inside", "insidetextanchor": "middle", "textangle": 0}
    traces = [bars(minutes, part, PART_COLOURS[part], **values) for part, minutes in parts.items() if minutes.any()]
    drawn = figure(
        traces,
        140 + 44 * len(names),
        barmode="stack",
        uniformtext={"minsize": 11, "mode": "hide"},
        xaxis=axis("Felt minutes a trip" if pays else "Weighted minutes a trip"),
        yaxis=category_axis(_rows(names)),
    )

    minutes = (paths.cost + paths.paid) / parameters.value_of_time
    span = numbers.tenths(minutes.min())
    if len(paths) > 1:
        span += f" to {numbers.tenths(minutes.max())}"
    lines = [", then ".join(legs) for legs in paths.lines]
    data = pd.DataFrame({"route": names, "lines": lines, "riders": paths.flow, **parts, "cost": paths.cost})
    sentence = f"A trip takes {span} weighted minutes."
    if pays:
        sentence = f"A trip feels like {span} minutes, counting what riders pay."
    return Chart(drawn, sentence, lambda: data)
