"""A small network as a diagram: a colour for each line, and a band as wide as its riders."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.common.charts.schematic import Labeller, Schematic, band, schematic
from explorer.common.charts.style import FAINT, GAIN, GRID, INK, LOSS, Chart, Spec, colour, figure, text
from explorer.common.words import shortened
from solver_core import Equilibrium, Flags, Floats, Network

MOST_LABELLED_SEGMENTS = 12
BADGE_LETTERS = 3  # longer names of lines go in the legend
OVERLOAD = 1 + 1e-9
COMPASS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (0.7, 0.7), (0.7, -0.7), (-0.7, 0.7), (-0.7, -0.7)])


def fits(network: Network) -> bool:
    """Whether a band for every line stays legible."""
    return len(network.stop_ids) <= 40 and len(network.line_ids) <= 16 and len(network.call_stop) <= 150


def network(result: Equilibrium, baseline: Equilibrium, change: bool = False) -> Chart:
    before = baseline_loads(result, baseline)
    loads = result.call_loads - before if change else result.call_loads
    drawing = Diagram(result.scenario.network, [np.abs(loads)] if change else [loads, before], change)
    traces = drawing.traces(result.call_loads, result.call_capacities, loads)
    drawn = figure([trace for trace in traces if len(trace["x"])], 340 if drawing.labelled else 380, **drawing.axes())
    return Chart(drawn, describe(result, loads, change), lambda: segment_data(result, before))


def baseline_loads(result: Equilibrium, baseline: Equilibrium) -> Floats:
    """The baseline's load at each of the result's calls; 0 where it had no such segment."""
    if result.scenario.network is baseline.scenario.network:
        return baseline.call_loads

    def keyed(segments: pd.DataFrame) -> pd.Series:
        key = ["line_id", "from_stop", "to_stop"]
        return segments.assign(lap=segments.groupby(key).cumcount()).set_index([*key, "lap"]).load

    loads = np.zeros(len(result.call_loads))
    loads[result.scenario.network.segment_calls] = keyed(baseline.segments).reindex(
        keyed(result.segments).index, fill_value=0
    )
    return loads


def segment_data(result: Equilibrium, before: Floats) -> pd.DataFrame:
    return result.segments.assign(baseline_load=before[result.scenario.network.segment_calls])


def segment_name(network: Network, call: int) -> str:
    here, there = network.stop_names[network.call_stop[call : call + 2]]
    name = network.line_names[network.call_line[call]]
    route = network.routes[network.call_line[call]]
    return f"{route if name.startswith(f'{route} to ') else name} from {here} to {there}"


def describe(result: Equilibrium, loads: Floats, change: bool) -> str:
    network = result.scenario.network
    if change:
        if np.abs(loads).max() < 0.05:
            return "No load differs from the baseline yet. Change a frequency or θ."
        call = int(np.abs(loads).argmax())
        return f"The largest change is on line {segment_name(network, call)}: {loads[call]:+,.1f} riders an hour."
    over = int((result.call_ratios > OVERLOAD).sum())
    call = int(result.call_ratios.argmax())
    if not loads.any():
        return "Nobody rides."
    count = f"{over:,} segment{' is' if over == 1 else 's are'}" if over else "No segment is"
    mark = " (▲)" if over and fits(network) else ""
    return f"Widths are riders an hour. {count} over capacity{mark}. Fullest: line {segment_name(network, call)}."


class Diagram:
    """One network drawn at one scale, with the same traces in the same order for any loads."""

    def __init__(self, network: Network, loads: Sequence[Floats], change: bool = False) -> None:
        self.network = network
        self.change = change
        self.plan: Schematic = schematic(network)
        plan = self.plan
        busiest = max((each[list(link.calls)].sum() for each in loads for link in plan.links), default=0.0)
        self.scale = 1.35 * plan.radius / max(busiest, 1.0)
        self.labelled = len(network.segment_calls) <= MOST_LABELLED_SEGMENTS
        self.thinnest, self.wing = 1.6 * plan.pixel, (3 if self.labelled else 1.8) * plan.pixel
        self.labeller = Labeller(plan)
        self.stops = self._stops()
        self.captions = [self._caption(index, loads) for index in range(len(plan.links))] if self.labelled else []

    def axes(self) -> Spec:
        corners = np.vstack([*self.labeller.corners, *(link.points for link in self.plan.links)])
        low = corners.min(axis=0) - 4 * self.plan.pixel
        high = corners.max(axis=0) + 4 * self.plan.pixel
        hidden = {"visible": False, "fixedrange": True}
        return {
            "xaxis": {**hidden, "range": [low[0], high[0]]},
            "yaxis": {**hidden, "range": [low[1], high[1]], "scaleanchor": "x"},
        }

    def traces(self, riders: Floats, places: Floats, loads: Floats, limit: float = OVERLOAD) -> list[Spec]:
        """`loads` sets the widths: the riders, or their change. Segments fuller than `limit` are marked."""
        network = self.network
        plan = self.plan
        running = places > 0
        ratios = np.divide(riders, places, where=running, out=np.zeros(len(places)))
        groups = [("More riders", GAIN), ("Fewer riders", LOSS), ("No change", GRID)] if self.change else [
            (shortened(name, 20), colour(line)) for line, name in enumerate(network.line_names)
        ] + [("Closed", GRID)]  # fmt: skip
        outlines: list[list[list[complex]]] = [[] for _ in groups]
        middles = {}
        for link in plan.links:
            widths = self._widths(loads, link.calls)
            offsets = (widths.cumsum() - widths / 2 - widths.sum() / 2).tolist()
            for lane, (call, width, offset) in enumerate(
                zip(link.calls, (widths - self.wing).tolist(), offsets, strict=True)
            ):
                if self.change:
                    group = 2 if abs(loads[call]) < 0.05 else int(loads[call] < 0)
                else:
                    group = network.call_line[call] if running[call] else -1
                forwards = network.call_stop[call] == link.stops[0]
                outlines[group].append(band(link, forwards, offset, width, 1.05 * plan.radius, self.wing))
                point, right = link.at(0.28 + 0.4 * (lane + 0.5) / len(widths))
                middles[call] = point + right * offset
        bands = [
            _shapes(
                shapes,
                shade,
                name=text(name),
                showlegend=bool(shapes) and (self.change or not (self.labelled or len(name) <= BADGE_LETTERS)),
            )
            for (name, shade), shapes in zip(groups, outlines, strict=True)
        ]
        over = [call for call in middles if ratios[call] > limit and not self.change]
        warning = {"symbol": "triangle-up", "size": 13, "color": INK, "line": {"color": "white", "width": 1.5}}
        return [
            self._walks(),
            *bands,
            *self.stops,
            self._labels(running, loads) if self.labelled else self._badges(middles, over),
            _points([middles[call] for call in over], marker=warning, name="Over capacity"),
            _points(
                list(middles.values()),
                mode="none",
                hoverlabel={"bgcolor": INK},
                hoverinfo="text",
                hovertext=[self._hover(call, riders[call], ratios[call], loads[call]) for call in middles],
            ),
        ]

    def _widths(self, loads: Floats, calls: Sequence[int]) -> Floats:
        """Each lane's width with the gap beside it."""
        return np.maximum(self.scale * np.abs(loads[list(calls)]), self.thinnest) + self.wing

    def _stops(self) -> list[Spec]:
        plan = self.plan
        names = [shortened(name, 16) for name in self.network.stop_names]
        rims = np.exp(1j * np.linspace(0, 2 * np.pi, 25))
        centres = plan.points[:, :1] + 1j * plan.points[:, 1:]
        anchors = list(plan.points)
        sides = ["middle center"] * len(names)
        for stop, name in enumerate(names):
            if len(name) * 7 * plan.pixel > 2 * plan.radius:
                places = [(plan.points[stop] + 1.1 * plan.radius * way, way) for way in COMPASS]
                anchors[stop], sides[stop] = self.labeller.place(places, len(name), 1)
        font = {"size": 16 if self.labelled else 12, "color": INK, "weight": 600}
        return [
            _shapes((centres + rims * plan.radius).tolist(), INK),
            _shapes((centres + rims * (plan.radius - 1.3 * plan.pixel)).tolist(), "white"),
            _points(anchors, mode="text", text=[text(name) for name in names], textposition=sides, textfont=font),
        ]

    def _walks(self) -> Spec:
        network = self.network
        points = self.plan.points
        tails = np.repeat(np.arange(len(points)), np.diff(network.walk_start))
        pairs = {(min(ends), max(ends)) for ends in zip(tails, network.walk_to, strict=True)}
        style = {"color": FAINT, "width": 1.5, "dash": "dot"}
        track = [point for pair in pairs for point in (*points[list(pair)], (np.nan, np.nan))]
        return _points(track, mode="lines", line=style, name="Walk", showlegend=bool(pairs))

    def _caption(self, index: int, loads: Sequence[Floats]) -> tuple[Floats, str]:
        link = self.plan.links[index]
        names = self.network.line_names
        reach = max(self._widths(each, link.calls).sum() for each in loads) / 2 + 4 * self.plan.pixel
        spots = [link.at(share) for share in (0.5, 0.4, 0.6, 0.3, 0.7)]
        places = [(point + side * reach * right, side * right) for point, right in spots for side in (1, -1)]
        letters = max(len(shortened(names[self.network.call_line[call]], 10)) for call in link.calls) + 6
        return self.labeller.place(places, letters, len(link.calls))

    def _labels(self, running: Flags, loads: Floats) -> Spec:
        def row(call: int) -> str:
            line = self.network.call_line[call]
            riders = f"{round(loads[call]):{'+' if self.change else ''},}"
            value = riders if running[call] or self.change else "closed"
            name = text(shortened(self.network.line_names[line], 10))
            return f'<b><span style="color:{INK if self.change else colour(line)}">{name}</span></b> {value}'

        anchors, sides = zip(*self.captions, strict=True) if self.captions else ((), ())
        rows = ["<br>".join(map(row, link.calls)) for link in self.plan.links]
        return _points(anchors, mode="text", text=rows, textposition=list(sides), textfont={"size": 15})

    def _badges(self, middles: dict[int, Floats], over: list[int]) -> Spec:
        """Each line's name on its clearest band, so that colour is not the only cue."""
        network = self.network
        crowd = {call: link for link in self.plan.links for call in link.calls}
        chosen: dict[int, int] = {}

        def clutter(call: int) -> tuple[bool, int, float]:
            return call in over, len(crowd[call].calls), -float(np.ptp(crowd[call].points, axis=0).max())

        for call in sorted(middles, key=clutter):
            chosen.setdefault(int(network.call_line[call]), call)
        short = {line: call for line, call in chosen.items() if len(network.line_names[line]) <= BADGE_LETTERS}
        shades = [FAINT if self.change else colour(line) for line in short]
        return _points(
            [middles[call] for call in short.values()],
            mode="markers+text",
            marker={"symbol": "square", "size": 18, "color": shades, "line": {"color": "white", "width": 1}},
            text=[text(network.line_names[line]) for line in short],
            textfont={"color": "white", "size": 12, "weight": 700},
        )

    def _hover(self, call: int, riders: float, ratio: float, load: float) -> str:
        change = f"<br>{load:+,.1f} against the baseline" if self.change else ""
        return (
            f"Line {text(segment_name(self.network, call))}<br>{riders:,.1f} riders an hour, {ratio:.0%} of "
            f"capacity{change}"
        )


def _points(points: Any, **more: Any) -> Spec:
    x, y = np.array(np.reshape(points, (-1, 2)).T, np.float32, order="C")
    return {
        "type": "scatter",
        "mode": "markers",
        "x": x,
        "y": y,
        "hoverinfo": "skip",
        "showlegend": False,
        "cliponaxis": False,
        **more,
    }


def _shapes(outlines: Sequence[list[complex]], shade: str, **more: Any) -> Spec:
    """Filled outlines, joined by bridges of no width: a browser draws one path much sooner than many."""
    points = [point for outline in outlines for point in (*outline, outline[0], outlines[0][0])]
    style = {"mode": "lines", "fill": "toself", "fillcolor": shade, "line": {"width": 0, "simplify": False}}
    return _points(np.array(points, np.complex128).view(np.float64), **style, **more)
