"""Modelled against counted, one kind of count at a time, and the fit against a parameter."""

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts.citymap import QUIET, Map
from explorer.common.charts.style import (
    BASELINE,
    FAINT,
    GAIN,
    INK,
    LOSS,
    WHAT_IF,
    Chart,
    Spec,
    axis,
    figure,
    line,
    markers,
    paired_bars,
    text,
)
from explorer.common.words import COUNT_LABELS, PARAMETER_LABELS, route_label, shortened
from solver_core import Calibration, Validation, geh

CLOSE = 5  # the GEH under which a count is usually taken to be met
SMALL_COUNT = 25  # which passes that test though the model has double, or a fifth
MOST_ROUTES = 12
MANY_COUNTS = 60  # beyond which the marks are smaller
NAMED_STOPS = 8
HEIGHT = 310


def at_stops(checked: Validation, kind: str) -> pd.DataFrame:
    """The counts of one kind that have a place."""
    return checked.table[(checked.table.kind == kind) & (checked.table.stop_id != "")]


def scatter(checked: Validation, kind: str) -> Chart:
    """Modelled against counted, with a mark for each count.

    Totals of whole routes would squash the stops into a corner, so they are drawn only if there is nothing else.
    """
    rows = at_stops(checked, kind)
    if rows.empty:
        rows = checked.table[checked.table.kind == kind]
    size = 7 if len(rows) > MANY_COUNTS else 10
    top = 1.05 * max(rows.counted.max(), rows.modelled.max(), 1)
    traces = [line([0, top], [0, top], "", FAINT, "dot", showlegend=False, hoverinfo="skip")]
    for part, name, shade, symbol in _classes(rows):
        style = {"color": shade, "size": size, "symbol": symbol, "opacity": 0.75}
        traces.append(markers(part.counted, part.modelled, name, shade, marker=style, **_hover(part)))
    drawn = figure(
        traces,
        HEIGHT,
        xaxis=axis(f"{COUNT_LABELS[kind]} an hour, counted", range=[0, top]),
        yaxis=axis("Modelled", range=[0, top]),
    )
    close = int((rows.geh.abs() < CLOSE).sum())
    sentence = f"{close:,} of {len(rows):,} counts have a GEH under {CLOSE}, the usual test."
    if rows.counted.median() < SMALL_COUNT:
        sentence += " Counts this small pass it easily, so judge by route too."
    return Chart(drawn, sentence, lambda: rows)


def route_totals(checked: Validation, kind: str) -> pd.DataFrame:
    """Each route's own total if it was counted, and else the sum over its counted stops."""
    rows = checked.table[(checked.table.kind == kind) & (checked.table.route != "")]
    is_total = rows.stop_id == ""
    route_has_total = rows.route.isin(rows.route[is_total])
    rows = rows[is_total | ~route_has_total]
    return rows.groupby("route")[["counted", "modelled"]].sum().reset_index()


def by_route(checked: Validation, kind: str) -> Chart:
    """Counted and modelled as pairs of bars, for the routes that are furthest off by GEH."""
    scenario = checked.result.scenario
    totals = route_totals(checked, kind)
    misses = pd.Series(np.abs(geh(totals.modelled.to_numpy(), totals.counted.to_numpy())))
    shown = totals.loc[misses.nlargest(MOST_ROUTES).index].sort_values("counted", ascending=False)
    drawn = paired_bars(
        [shortened(route_label(scenario, route), 26) for route in shown.route],
        shown.counted,
        shown.modelled,
        ("Counted", "Modelled"),
        f"{COUNT_LABELS[kind]} an hour, summed",
    )
    drawn["layout"]["xaxis"]["range"][1] *= 1.15  # room for long figures on a phone
    worst = totals.loc[misses.idxmax()]
    name = route_label(scenario, worst.route)
    sentence = f"Route {name} is furthest off, with {_against(worst.modelled, worst.counted)}."
    if len(shown) < len(totals):
        sentence += f" These are the {len(shown)} furthest off, of {len(totals):,} routes."
    return Chart(drawn, sentence, lambda: totals)


def along(checked: Validation, kind: str, line_id: str) -> pd.DataFrame:
    """The counts that a line passes, each with its `position`: its route's, or failing that the stops' own."""
    network = checked.result.scenario.network
    rows = at_stops(checked, kind)
    number = network.line_number(line_id)
    stops = network.stop_ids[network.course(number).stops]
    of_its_route = rows.route == network.routes[number]
    rows = rows[of_its_route] if of_its_route.any() else rows[rows.route == ""]
    rows = rows[rows.line_id.isin(["", line_id])]
    rows = rows[rows.direction.isin(["", network.directions[number]])]

    calls = pd.DataFrame({"position": range(len(stops)), "stop_id": stops, "next_stop": [*stops[1:], ""]})
    found = calls.merge(rows, on="stop_id")
    found = found[(found.to_stop == "") | (found.to_stop == found.next_stop)]
    # Where a stop was counted in several ways, the count that says most about this line is the one to draw.
    found = found.sort_values(["position", "to_stop", "line_id", "direction"])
    return found.drop_duplicates("position", keep="last").drop(columns="next_stop")


def along_line(checked: Validation, kind: str, line_id: str) -> Chart:
    """A bar for each count along a line, and a mark for what the model has there."""
    rows = along(checked, kind, line_id)
    network = checked.result.scenario.network
    course = network.course(network.line_number(line_id))
    names = network.stop_names[course.stops]
    counted = {
        "type": "bar",
        "x": list(rows.position),
        "y": list(rows.counted),
        "name": "Counted",
        "marker": {"color": BASELINE},
        "width": 0.8,
        **_hover(rows),
    }
    modelled = markers(rows.position, rows.modelled, "Modelled", WHAT_IF, size=10, **_hover(rows))
    traces = [counted, modelled]

    ticks = np.unique(np.linspace(0, len(names) - 1, NAMED_STOPS).round().astype(int))
    stops = axis(
        "Stops",
        tickvals=ticks.tolist(),
        ticktext=[text(shortened(name, 14)) for name in names[ticks]],
        range=[-0.6, len(names) - 0.4],
        showgrid=False,
    )
    drawn = figure(traces, HEIGHT, xaxis=stops, yaxis=axis(f"{COUNT_LABELS[kind]} an hour", rangemode="tozero"))
    sentence = f"The worst miss on this line is {_worst(rows)}."
    if (rows[["line_id", "direction", "to_stop"]] == "").all(axis=None):
        sentence += " These counts cover all directions together."
    return Chart(drawn, sentence, lambda: rows)


def on_map(checked: Validation, kind: str, streets: bool = False) -> Chart:
    """A mark for each count: at its stop, or for a load a third of the way to the next."""
    network = checked.result.scenario.network
    rows = at_stops(checked, kind)
    drawing = Map(network, streets)
    top = max(rows.geh.abs().max(), 4 * CLOSE)
    drawing.lines(drawing.links(), "", QUIET, 1.2)
    for part, name, shade, symbol in _classes(rows):
        next_stops = part.to_stop.where(part.to_stop != "", part.stop_id)
        here = drawing.points[part.stop_id.map(network.stop_number).to_numpy(int)]
        onward = drawing.points[next_stops.map(network.stop_number).to_numpy(int)]
        shape = {} if drawing.streets else {"symbol": symbol, "line": {"width": 0}}
        sizes = (3 + 18 * part.geh.abs() / top).tolist()
        drawing.dots((2 * here + onward) / 3, name, _described(part), color=shade, size=sizes, opacity=0.8, **shape)
    drawn = drawing.figure(HEIGHT)
    drawn["layout"]["legend"] = {**drawn["layout"]["legend"], "itemsizing": "constant"}
    return Chart(drawn, f"The worst miss is {_worst(rows)}.", lambda: rows, zooms=True)


def profile(found: Calibration, name: str) -> Chart:
    """The fit against one parameter, over a band of the values that do about as well as the best."""
    rows = found.profiles[found.profiles.parameter == name].sort_values("value")
    best = found.parameters[name]
    low, high = found.as_good(name)
    top = 1.1 * max(found.profiles.geh.max(), 0.1)  # one scale for all, so that a flat curve looks flat
    hover: Spec = {"hovertemplate": "%{x:.3g}: GEH %{y:.2f}<extra></extra>"}
    traces = [
        line(rows.value, rows.geh, "", INK, mode="lines+markers", showlegend=False, **hover),
        markers([best], [rows.geh[rows.value == best].min()], "Fitted", WHAT_IF, "diamond", 14, **hover),
    ]
    sentence = f"The best is {numbers.brief(best, 3)}"
    if high > low:
        band: Spec = {"fill": "toself", "fillcolor": "rgba(0,114,178,0.15)", "line": {"width": 0}, "hoverinfo": "skip"}
        traces.insert(0, line([low, high, high, low], [0, 0, top, top], "About as good", WHAT_IF, **band))
        link = "but the counts cannot tell it from" if name in found.undetermined else "and about as good is"
        sentence += f", {link} anything from {numbers.brief(low, 3)} to {numbers.brief(high, 3)}"
    ticks = rows.value.iloc[::2].tolist()
    across = axis(
        PARAMETER_LABELS[name],
        type="log" if rows.value.min() > 0 else "linear",
        tickvals=ticks,
        ticktext=[numbers.brief(value, 3) for value in ticks],
    )
    across["title"]["font"] = {"size": 13}
    drawn = figure(traces, 270, xaxis=across, yaxis=axis("Typical miss, GEH", range=[0, top]), showlegend=True)
    return Chart(drawn, f"{sentence}.", lambda: rows)


def _classes(rows: pd.DataFrame) -> list[tuple[pd.DataFrame, str, str, str]]:
    """The rows that the model is close to, above and below, each with a name, a colour and a symbol."""
    classes = [
        (rows[rows.geh.abs() < CLOSE], f"GEH under {CLOSE}", BASELINE, "circle"),
        (rows[rows.geh >= CLOSE], "Too high", LOSS, "triangle-up"),
        (rows[rows.geh <= -CLOSE], "Too low", GAIN, "triangle-down"),
    ]
    return [each for each in classes if len(each[0])]


def _against(modelled: float, counted: float) -> str:
    form = numbers.tenths if max(modelled, counted) < 10 else numbers.whole
    return f"{form(modelled)} modelled against {form(counted)} counted"


def _described(rows: pd.DataFrame) -> list[str]:
    return [f"{row.label}: {_against(row.modelled, row.counted)}" for row in rows.itertuples()]


def _hover(rows: pd.DataFrame) -> Spec:
    return {"hovertext": [text(words) for words in _described(rows)], "hoverinfo": "text"}


def _worst(rows: pd.DataFrame) -> str:
    """The count with the largest GEH, in words."""
    return _described(rows.loc[[rows.geh.abs().idxmax()]])[0]
