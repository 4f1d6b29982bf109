"""The map that a planner works on. A point's `customdata` is ("route", its name) or ("stop", its id)."""

import numpy as np
import pandas as pd

from explorer.common.charts import citymap
from explorer.common.charts.citymap import QUIET, RIDERS, Map
from explorer.common.charts.diagram import OVERLOAD, baseline_loads, describe, segment_data
from explorer.common.charts.style import GAIN, INK, LOSS, Chart, Spec
from explorer.planning.map.charts import names
from explorer.planning.map.charts.colours import route_colours
from solver_core import Equilibrium, Floats, Integers

LAYERS = ROUTES, LOADS, FULL, BOARDINGS, CHANGE = ("Routes", "Loads", "How full", "Boardings", "Change")
FULLNESS = (
    (0, "Under 50% full", "#B8C4CE", 1.2),
    (0.5, "50 to 80%", "#56B4E9", 2.5),
    (0.8, "80 to 100%", "#E69F00", 4),
    (OVERLOAD, "Over capacity", "#A8321A", 6),
)
HEIGHT = 505
UNDER_THE_CARD = 0.6  # of the network's size: room on the right, where the page floats its figures
TARGETS_ACROSS = 120  # points to click along a link as long as the whole map


def desk_map(
    result: Equilibrium,
    baseline: Equilibrium,
    layer: str = ROUTES,
    route: str | None = None,
    *,
    every_stop: bool = False,
    stops_only: bool = False,
    streets: bool = False,
    card: bool = False,
) -> Chart:
    """One of LAYERS. `route` stands out, and its stops can be clicked; with `every_stop`, all can.

    With `stops_only` routes take no clicks, so that a near miss of a stop does not open another route.
    With `card` the network keeps clear of the right edge.
    """
    network = result.scenario.network
    before = baseline_loads(result, baseline)
    drawing = Map(network, streets)
    segments = drawing.links(load=result.call_loads, ratio=result.call_ratios, change=result.call_loads - before)
    segments["route"] = network.routes[segments.line]
    segments["frequency"] = result.scenario.frequency[segments.line]
    links = segments.groupby(["a", "b"], as_index=False).agg({"load": "sum", "ratio": "max", "change": "sum"})
    leaving = network.call_stop[network.segment_calls]
    boardings = np.bincount(leaving, result.segments.boardings, len(drawing.points)).astype(float)
    own = segments[segments.route == route]

    if layer != ROUTES:
        drawing.lines(own, "", "#F5E27A", 11)
    if layer == ROUTES:
        sentence = _routes(drawing, segments, route)
    elif layer == LOADS:
        citymap.loads(drawing, links, RIDERS)
        sentence = describe(result, result.call_loads, False)
    elif layer == FULL:
        sentence = _fullness(drawing, links)
    elif layer == BOARDINGS:
        sentence = _boardings(drawing, links, boardings)
    else:
        sentence = _change(drawing, links, result, baseline)

    stops = np.flatnonzero(~network.zone) if every_stop else np.union1d(own.a, own.b)
    if not stops_only:
        _route_targets(drawing, segments)
    to_pick = stops_only and layer == ROUTES  # otherwise large dots would only hide the colours
    size = 2 if not to_pick else 6 if len(stops) < 400 else 4
    _stops(drawing, stops, boardings, size=size, color=INK)
    drawn = drawing.figure(HEIGHT)
    drawn["layout"] |= {"dragmode": "pan", "margin": {"l": 0, "r": 0, "t": 0, "b": 0}, "hoverdistance": 12}
    drawn["layout"]["legend"] = {"x": 0, "y": 0, "bgcolor": "rgba(255,255,255,0.8)", "font": {"size": 12}}
    if not drawing.streets:
        _frame(drawn["layout"], drawing, _worth_naming(drawing, boardings, route), card)
    return Chart(drawn, sentence, lambda: segment_data(result, before), zooms=True)


def _routes(drawing: Map, segments: pd.DataFrame, route: str | None) -> str:
    colours = route_colours(drawing.network)
    running = segments[segments.frequency > 0]
    drawing.lines(segments[segments.frequency == 0], "Closed", QUIET, 1)
    first = len(drawing.traces)
    width = 1.6 if len(colours) > 100 else 2.4
    by_colour = running.assign(colour=running.route.map(colours)).groupby("colour")
    for shade in by_colour.load.sum().sort_values().index:  # the busiest on top
        drawing.lines(by_colour.get_group(shade), "", shade, width)
    if route:
        for trace in drawing.traces[first:]:
            trace["opacity"] = 0.4
        own = segments[segments.route == route]
        drawing.lines(own, "", "white", 9)
        drawing.lines(own, f"Route {route}", colours[route], 5)
    return f"{running.route.nunique():,} of {len(colours):,} routes run. Click one to open it, and scroll to zoom."


def _fullness(drawing: Map, links: pd.DataFrame) -> str:
    grade = np.digitize(links.ratio, [least for least, *_ in FULLNESS[1:]])
    for place, (_, name, shade, width) in enumerate(FULLNESS):
        drawing.lines(links[grade == place], name, shade, width)
    return f"{(grade >= 2).sum():,} of {len(links):,} links have a line that is at least 80% full."


def _boardings(drawing: Map, links: pd.DataFrame, boardings: Floats) -> str:
    drawing.lines(links, "", QUIET, 1)
    if not (top := boardings.max()):
        return "Nobody rides."
    used = np.flatnonzero(boardings)
    _stops(drawing, used, boardings, size=(2 + 26 * np.sqrt(boardings[used] / top)).round(1).tolist(), color=GAIN)
    return f"Areas are boardings an hour. Most are at {drawing.network.stop_names[boardings.argmax()]}: {top:,.0f}."


def _change(drawing: Map, links: pd.DataFrame, result: Equilibrium, baseline: Equilibrium) -> str:
    citymap.changes(drawing, links.assign(load=links.change))
    network = drawing.network
    old = baseline.segments
    ends = pd.DataFrame({"a": old.from_stop.map(network.stop_numbers), "b": old.to_stop.map(network.stop_numbers)})
    were = set(map(tuple, np.sort(ends.dropna().to_numpy(int), axis=1).tolist()))
    gone = sorted(were - set(zip(links.a, links.b, strict=True)))
    drawing.lines(pd.DataFrame(gone, columns=["a", "b"], dtype=int), "No longer run", LOSS, 1)
    return describe(result, result.call_loads - baseline_loads(result, baseline), True)


def _route_targets(drawing: Map, segments: pd.DataFrame) -> None:
    """Unseen points along each link, since Plotly reports clicks only on points. Routes that share it take turns."""
    ways = segments.groupby(["a", "b", "route"], as_index=False).agg({"load": "sum", "ratio": "max", "change": "sum"})
    tail = drawing.points[ways.a]
    head = drawing.points[ways.b]
    length = np.nan_to_num(np.linalg.norm(head - tail, axis=1))
    across = np.nanmax(np.nanmax(drawing.points, axis=0) - np.nanmin(drawing.points, axis=0)) or 1
    counts = np.ceil(TARGETS_ACROSS * length / across).clip(1).astype(int)
    sharing = ways.groupby(["a", "b"]).route
    turn = ((sharing.cumcount() + 1) / (sharing.transform("size") + 1)).to_numpy()
    row = np.repeat(np.arange(len(ways)), counts)
    along = (np.arange(len(row)) - (counts.cumsum() - counts)[row] + turn[row]) / counts[row]
    hover = np.array(
        [
            f"{name}: {load:,.0f} riders/h{f' ({change:+,.0f})' * (abs(change) >= 0.5)}, {ratio:.0%} full"
            for _, _, name, load, ratio, change in ways.itertuples(index=False)
        ]
    )
    drawing.dots(tail[row] + along[:, None] * (head - tail)[row], "", hover[row].tolist(), size=4, opacity=0, color=INK)
    _clickable(drawing.traces[-1], "route", ways.route.to_numpy()[row].tolist(), 0)


def _stops(drawing: Map, stops: Integers, boardings: Floats, **marker: object) -> None:
    if len(stops):
        network = drawing.network
        hover = [f"{network.stop_names[stop]}: {boardings[stop]:,.0f} boardings/h" for stop in stops]
        drawing.dots(drawing.points[stops], "", hover, opacity=0.7, **marker)
        _clickable(drawing.traces[-1], "stop", network.stop_ids[stops].tolist(), 0.7)


def _clickable(trace: Spec, kind: str, ids: list[str], opacity: float) -> None:
    trace |= {"customdata": [[kind, each] for each in ids], "unselected": {"marker": {"opacity": opacity}}}


def _worth_naming(drawing: Map, boardings: Floats, route: str | None) -> Integers:
    """The open route's ends, then stops by their boardings, among which a terminus counts for more."""
    network = drawing.network
    ends = network.call_stop[np.c_[network.line_start[:-1], network.line_start[1:] - 1]]
    weight = boardings + 1.0
    weight[ends.ravel()] = 3 * weight[ends.ravel()] + np.quantile(boardings, 0.9)
    if route:
        weight[ends[network.route_lines[route]].ravel()] += weight.max()
    order = np.argsort(-weight, kind="stable")
    return order[np.isin(order, network.call_stop)]


def _frame(layout: Spec, drawing: Map, named: Integers, card: bool) -> None:
    served = drawing.points[drawing.network.call_stop]
    low = served.min(axis=0)
    high = served.max(axis=0)
    room = 0.03 * (high - low).max() or 1
    high[0] += card * UNDER_THE_CARD * (high - low).max()
    for place, name in enumerate(("xaxis", "yaxis")):
        layout[name] = {**layout[name], "range": [float(low[place] - room), float(high[place] + room)]}
    layout["annotations"] = names.annotations(drawing.network, drawing.points, named)
    layout["plot_bgcolor"] = "#F8F9FB"
