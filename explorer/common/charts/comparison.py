"""Charts of what changed between two equilibria."""

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.citymap import QUIET, Map
from explorer.common.charts.style import GAIN, INK, LOSS, Chart, Spec, paired_bars, signed_bars, text
from explorer.common.words import cost_unit, felt_and_clock, route_label_in, shortened
from solver_core import Comparison, Floats, Integers

MOST_BARS = 8
MOST_NAMES = 5  # of stops, on the map of winners and losers
NAME_CANDIDATES = 40  # the most affected stops, among which those few are looked for
FEW_STOPS = 30  # a network with no more has every stop drawn and named
CENTS_BELOW = 10_000  # larger changes in cost are shown whole
MARKERS = (("Worse off", LOSS, "triangle-up"), ("Better off", GAIN, "triangle-down"), ("Stranded", INK, "x"))


def cost_split(comparison: Comparison) -> Chart:
    """The change in riding, waiting, crowding, walking and boarding.

    On a small network it is in the paper's terms, as total cost. On a city it is riders' time, in weighted hours.
    """
    scenario = comparison.after.scenario
    parts = comparison.cost_parts.query("before > 0 or after > 0")
    changes = parts.change
    if scenario.large:
        changes = changes / scenario.parameters.value_of_time / 60
        measure = "Riders' time"
        unit = "weighted hours"
        digits = 1 if changes.abs().max() < 100 else 0
    else:
        measure = "Total cost"
        unit = cost_unit(scenario)
        digits = 2 if changes.abs().max() < CENTS_BELOW else 0
    total = float(changes.sum())

    if not comparison.comparable:
        sentence = " ".join(comparison.caveats)
    elif round(total, digits) == 0:
        sentence = f"{measure} does not change."
    else:
        way = "rises" if total > 0 else "falls"
        main_part = parts.part[(changes * total).idxmax()]  # the one that moves furthest in the total's direction
        sentence = f"{measure} {way} by {numbers.fixed(abs(total), digits)} {unit} an hour, led by {main_part}."
    rows = [*parts.part.str.capitalize(), "Total"]
    drawn = signed_bars(rows, [*changes, total], f"Change, {unit}/h", digits=digits)
    return Chart(drawn, sentence, lambda: comparison.cost_parts)


def route_riders(comparison: Comparison, sides: tuple[str, str]) -> Chart:
    """Boardings on the routes where they change most. `sides` names the two equilibria."""
    routes = comparison.routes
    top = routes.loc[routes.change.abs().nlargest(MOST_BARS).index]
    labels = [route_label_in(comparison, route) for route in top.route]
    largest = numbers.signed(top.change.iloc[0], numbers.rounded)
    sentence = "No route's boardings change."
    if largest:
        sentence = f"Route {labels[0]} changes most: {largest} boardings an hour."

    rows = [shortened(label, 26) for label in labels]
    short_sides = (shortened(sides[0], 24), shortened(sides[1], 24))
    return Chart(paired_bars(rows, top.before, top.after, short_sides, "Boardings an hour"), sentence, lambda: routes)


def places(comparison: Comparison) -> pd.DataFrame:
    """By `kind` (Stranded, Worse off, Better off) and stop: `stop_id`, `name`, `trips`, and their mean `change` in
    felt minutes and `clock_change`."""
    kinds = {
        "Stranded": comparison.stranded,
        "Worse off": comparison.losers.places,
        "Better off": comparison.winners.places,
    }
    table = pd.concat([rows.assign(kind=kind) for kind, rows in kinds.items()], ignore_index=True)
    amounts = ["trips", "change", "clock_change"]
    return table[["kind", "stop_id", "name", *amounts]].astype(dict.fromkeys(amounts, float))


def winners(comparison: Comparison, streets: bool = False) -> Chart:
    """A map of where riders start who gain or lose a felt minute or more, and of where they are stranded.

    A marker's area stands for its riders.
    """
    network = comparison.before.scenario.network
    table = places(comparison)
    stops = np.array([network.trip_end_number(stop) for stop in table.stop_id], dtype=int)
    shown = _larger_groups(table)
    smallest, growth = (5, 20) if len(table) < 100 else (1, 15)  # pixels

    drawing = Map(network, streets)
    drawing.lines(drawing.links(), "", QUIET, 1)
    for kind, shade, symbol in MARKERS:
        rows = shown[shown.kind == kind]
        hover = [_hover(row.name, kind, row.trips, row.change, row.clock_change) for row in rows.itertuples()]
        size = (smallest + growth * np.sqrt(rows.trips / table.trips.max())).tolist()
        shape = {} if drawing.streets else {"symbol": symbol, "line": {"width": 0}}
        drawing.dots(drawing.points[stops[rows.index]], kind, hover, size=size, color=shade, opacity=0.75, **shape)
    few_stops = len(network.stop_ids) <= FEW_STOPS
    if few_stops:
        drawing.stops()

    drawn = drawing.figure()
    drawn["layout"]["legend"] = {**drawn["layout"]["legend"], "itemsizing": "constant"}
    if not few_stops and not drawing.streets:
        worst = shown.index[:NAME_CANDIDATES]
        drawn["layout"]["annotations"] = _names(drawing.points, stops[worst], list(table.name[worst]))
    return Chart(drawn, _winners_sentence(table), lambda: table, zooms=True)


def _larger_groups(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of `places` to draw, the most riders first.

    A stop with both winners and losers shows only the larger group, which the other would hide. The stranded always
    show.
    """
    ranked = table.sort_values("trips", ascending=False)
    ranked = ranked.assign(stranded=ranked.kind == "Stranded")
    return ranked.drop_duplicates(["stop_id", "stranded"])


def _hover(stop: str, kind: str, riders: float, felt: float, clock: float) -> str:
    fate = "stranded" if kind == "Stranded" else f"{kind.lower()} by {felt_and_clock(felt, clock)}"
    return f"{stop}: {numbers.rounded(riders, decimals=1)} riders an hour {fate}"


def _winners_sentence(table: pd.DataFrame) -> str:
    riders = table.groupby("kind").trips.sum()
    better = numbers.rounded(riders.get("Better off", 0))
    worse = numbers.rounded(riders.get("Worse off", 0))
    sentence = f"{better} riders an hour are better off by a felt minute or more, and {worse} are worse off."
    if "Stranded" in riders:
        sentence += f" Another {numbers.rounded(riders['Stranded'])} are stranded."
    return sentence


def _names(points: Floats, stops: Integers, names: list[str]) -> list[Spec]:
    """Labels for the first few stops that stand far enough above or below each other to be read."""
    extent = np.nanmax(points, axis=0) - np.nanmin(points, axis=0)
    gap = 0.09 * max(extent)
    labels: list[Spec] = []
    for (x, y), name in zip(points[stops].tolist(), names, strict=True):
        if len(labels) == MOST_NAMES:
            break
        if not all(abs(y - label["y"]) > gap for label in labels):
            continue
        level_with_it = points[np.abs(points[:, 1] - y) < gap / 2, 0]
        to_the_right = (level_with_it > x).sum() <= (level_with_it < x).sum()  # where it covers fewer stops
        labels.append(
            {
                "x": x,
                "y": y,
                "text": text(shortened(name, 30)),
                "ax": 28 if to_the_right else -28,
                "ay": -10,
                "xanchor": "left" if to_the_right else "right",
                "arrowwidth": 1,
                "font": {"size": 11},
                "bgcolor": "rgba(255,255,255,0.85)",
            }
        )
    return labels
