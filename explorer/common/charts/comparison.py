"""What changed between two equilibria."""

import numpy as np
import pandas as pd

from explorer.common.charts.citymap import QUIET, Map
from explorer.common.charts.style import GAIN, INK, LOSS, Chart, Spec, paired_bars, signed_bars, text
from explorer.common.words import cost_unit, shortened
from solver_core import Comparison, Floats, Integers

MOST_BARS = 8
MOST_NAMES = 5
MARKERS = (("Slower", LOSS, "triangle-up"), ("Quicker", GAIN, "triangle-down"), ("Stranded", INK, "x"))
NOT_COMPARABLE = "They serve different trips, so the totals are not comparable."


def rounded(value: float, figures: int = 3, decimals: int = 0) -> str:
    """At most so many significant figures, and at most so many decimals."""
    digits = min(decimals, figures - len(f"{abs(value):.0f}"))
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def cost_split(comparison: Comparison) -> Chart:
    parts = comparison.cost_parts.query("before > 0 or after > 0")
    unit = cost_unit(comparison.after.scenario)
    total = comparison.after.total_cost - comparison.before.total_cost
    digits = 2 if max([0, *parts.change.abs()]) < 10_000 and not comparison.after.scenario.large else 0
    sentence = "Total cost does not change."
    if round(total, digits):
        main = parts.loc[(parts.change * total).idxmax()]
        sentence = (
            f"Total cost {'rises' if total > 0 else 'falls'} by {abs(total):,.{digits}f} {unit} an hour, led by "
            f"{main.part}."
        )
    drawn = signed_bars(
        [*parts.part.str.capitalize(), "Total"], [*parts.change, total], f"Change, {unit}/h", digits=digits
    )
    return Chart(
        drawn, sentence if comparison.comparable else f"{sentence} {NOT_COMPARABLE}", lambda: comparison.cost_parts
    )


def route_riders(comparison: Comparison, sides: tuple[str, str]) -> Chart:
    routes = comparison.routes
    top = routes.loc[routes.change.abs().nlargest(MOST_BARS).index]
    most = top.iloc[0]
    sentence = (
        f"Route {most.route} changes most: {most.change:+,.0f} boardings an hour."
        if abs(most.change) >= 0.5
        else "No route's boardings change."
    )
    rows = [shortened(route, 22) for route in top.route]
    short = (shortened(sides[0], 24), shortened(sides[1], 24))
    return Chart(paired_bars(rows, top.before, top.after, short, "Boardings an hour"), sentence, lambda: routes)


def places(comparison: Comparison) -> pd.DataFrame:
    """By `kind` (Stranded, Slower, Quicker) and stop: `stop_id`, `name`, `trips` and their mean `change` in minutes."""
    kinds = {"Stranded": comparison.stranded, "Slower": comparison.losers.places, "Quicker": comparison.winners.places}
    table = pd.concat([rows.assign(kind=kind) for kind, rows in kinds.items()], ignore_index=True)
    return table[["kind", "stop_id", "name", "trips", "change"]].astype({"trips": float, "change": float})


def winners(comparison: Comparison, streets: bool = False) -> Chart:
    """Where trips start that change by a clock minute or more, and where they are stranded. Area stands for trips."""
    network = comparison.before.scenario.network
    table = places(comparison)
    drawing = Map(network, streets)
    stops = np.array([network.trip_end_number(stop) for stop in table.stop_id], dtype=int)
    drawing.lines(drawing.links(), "", QUIET, 1)
    # A stop with both winners and losers shows the larger group, which the other would hide.
    ranked = table.sort_values("trips", ascending=False)
    shown = ranked[~ranked.assign(kind=ranked.kind == "Stranded").duplicated(["stop_id", "kind"])]
    least, span = (5, 20) if len(table) < 100 else (1, 15)
    for kind, shade, symbol in MARKERS:
        rows = shown[shown.kind == kind]
        hover = [
            f"{row.name}: {rounded(row.trips, decimals=1)} trips an hour "
            + ("stranded" if kind == "Stranded" else f"{abs(row.change):.1f} minutes {kind.lower()}")
            for row in rows.itertuples()
        ]
        size = (least + span * np.sqrt(rows.trips / table.trips.max())).tolist()
        shape = {} if drawing.streets else {"symbol": symbol, "line": {"width": 0}}
        drawing.dots(drawing.points[stops[rows.index]], kind, hover, size=size, color=shade, opacity=0.75, **shape)
    if len(network.stop_ids) <= 30:
        drawing.stops()
    drawn = drawing.figure()
    drawn["layout"]["legend"] = {**drawn["layout"]["legend"], "itemsizing": "constant"}
    if len(network.stop_ids) > 30 and not drawing.streets:
        worst = shown.index[:40]
        drawn["layout"]["annotations"] = _names(drawing.points, stops[worst], list(table.name[worst]))
    trips = table.groupby("kind").trips.sum()
    lost = f" Another {rounded(trips['Stranded'])} are stranded." if "Stranded" in trips else ""
    sentence = (
        f"{rounded(trips.get('Quicker', 0))} trips an hour get quicker by a minute or more, and "
        f"{rounded(trips.get('Slower', 0))} get slower.{lost}"
    )
    return Chart(drawn, sentence, lambda: table, zooms=True)


def _names(points: Floats, stops: Integers, names: list[str]) -> list[Spec]:
    """Labels for the first few stops that stand far enough above or below each other to be read."""
    low = np.nanmin(points, axis=0)
    high = np.nanmax(points, axis=0)
    gap = 0.09 * max(high - low)
    labels = list[Spec]()
    for (x, y), name in zip(points[stops].tolist(), names, strict=True):
        if len(labels) < MOST_NAMES and all(abs(y - label["y"]) > gap for label in labels):
            beside = points[np.abs(points[:, 1] - y) < gap / 2, 0] - x
            side = 1 if (beside > 0).sum() <= (beside < 0).sum() else -1  # where it covers fewer stops
            arrow = {"ax": 28 * side, "ay": -10, "arrowwidth": 1, "xanchor": "left" if side > 0 else "right"}
            look = {"font": {"size": 11}, "bgcolor": "rgba(255,255,255,0.85)"}
            labels.append({"x": x, "y": y, "text": text(shortened(name, 30)), **arrow, **look})
    return labels
