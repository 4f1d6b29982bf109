"""A small network as a diagram: a colour for each line, and a band as wide as its riders."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.common import numbers
from explorer.common.charts import service
from explorer.common.charts.schematic import Labeller, Link, band, schematic
from explorer.common.charts.style import FAINT, GAIN, GRID, INK, LOSS, Chart, Spec, colour, figure, text
from explorer.common.words import shortened
from solver_core import Equilibrium, Flags, Floats, Network

HEIGHT = 350  # pixels: what a 1280×720 projector has left under Explore's headline
PHONE_WIDTH = 340  # pixels: the narrowest that a diagram gets
MARGIN = {"l": 8, "r": 8, "t": 6, "b": 6}
MOST_LABELLED_SEGMENTS = 12
NOTE_LETTERS = 11  # the width of a row of notes, in the larger letters of the label above it
BADGE_LETTERS = 3  # longer names of lines go in the legend
OVERLOAD = 1 + 1e-9  # riders over places
LEAST_CHANGE = 0.05  # riders an hour: a smaller change in load shows as none
COMPASS = np.array([(0, 1), (1, 0), (0, -1), (-1, 0), (0.7, 0.7), (0.7, -0.7), (-0.7, 0.7), (-0.7, -0.7)])

Outline = list[complex]  # its points, each as x + iy


def fits(network: Network) -> bool:
    """Whether a band for every line stays legible."""
    return len(network.stop_ids) <= 40 and len(network.line_ids) <= 16 and len(network.call_stop) <= 150


def labelled(network: Network) -> bool:
    """Whether there is room for a label beside every segment."""
    return len(network.segment_calls) <= MOST_LABELLED_SEGMENTS


def network(result: Equilibrium, baseline: Equilibrium, change: bool = False) -> Chart:
    """The diagram of the riders on each segment, or with `change` of how they differ from the baseline's."""
    before = baseline_loads(result, baseline)
    with_notes = labelled(result.scenario.network)
    notes = service.notes(result.scenario, result.call_loads) if with_notes else {}
    if change:
        loads = result.call_loads - before
        drawing = Diagram(result.scenario.network, [np.abs(loads)], change=True, notes=[notes])
    else:
        loads = result.call_loads
        drawing = Diagram(result.scenario.network, [loads, before], notes=[notes])
    traces = drawing.traces(result.call_loads, result.call_capacities, loads, notes=notes)
    not_empty = [trace for trace in traces if len(trace["x"])]
    drawn = figure(not_empty, HEIGHT, margin=MARGIN, **drawing.axes())
    return Chart(drawn, describe(result, loads, change), lambda: segment_data(result, before))


def baseline_loads(result: Equilibrium, baseline: Equilibrium) -> Floats:
    """The baseline's load at each of the result's calls; 0 where it had no such segment."""
    if result.scenario.network is baseline.scenario.network:
        return baseline.call_loads
    segments = _loads_by_segment(result).index
    before = _loads_by_segment(baseline).reindex(segments, fill_value=0)
    loads = np.zeros(len(result.call_loads))
    loads[result.scenario.network.segment_calls] = before
    return loads


def _loads_by_segment(result: Equilibrium) -> pd.Series:
    """Loads under a key that outlasts edits. A line may run between two stops twice, so the key counts its laps."""
    key = ["line_id", "from_stop", "to_stop"]
    laps = result.segments.groupby(key).cumcount()
    return result.segments.assign(lap=laps).set_index([*key, "lap"]).load


def segment_data(result: Equilibrium, before: Floats) -> pd.DataFrame:
    """The result's segments, with the `baseline_loads` beside their own."""
    return result.segments.assign(baseline_load=before[result.scenario.network.segment_calls])


def segment_name(network: Network, call: int) -> str:
    """The segment that leaves a call, as "L1 from A to B"."""
    here, there = network.stop_names[network.call_stop[call : call + 2]]
    name = network.line_names[network.call_line[call]]
    route = network.routes[network.call_line[call]]
    if name.startswith(f"{route} to "):  # "5 to Downtown from A to B" would be hard to read
        name = network.route_label(route)
    return f"{name} from {here} to {there}"


def describe(result: Equilibrium, loads: Floats, change: bool) -> str:
    """The sentence above a picture of `loads`, which with `change` are differences from the baseline."""
    network = result.scenario.network
    if change:
        call = int(np.abs(loads).argmax())
        if abs(loads[call]) < LEAST_CHANGE:
            return "No load differs from the baseline yet. Change a frequency or θ."
        riders = numbers.signed(loads[call], numbers.tenths)
        return f"The largest change is on line {segment_name(network, call)}: {riders} riders an hour."
    if not loads.any():
        return "Nobody rides."

    over = int((result.call_ratios > OVERLOAD).sum())
    count = {0: "No segment is", 1: "1 segment is"}.get(over, f"{over:,} segments are")
    mark = " (▲)" if over and fits(network) else ""
    fullest = segment_name(network, int(result.call_ratios.argmax()))
    return f"Widths are riders an hour. {count} over capacity{mark}. Fullest: line {fullest}."


class Diagram:
    """One network drawn at one scale, with the same traces in the same order for any loads.

    Args:
        network: What to draw.
        loads: All the sets of loads, by call, that the scale and the labels must leave room for.
        change: Whether loads are changes. Bands are then coloured by their sign, and not by their line.
        notes: All the sets of `service.notes` that the labels must leave room for.
    """

    def __init__(
        self, network: Network, loads: Sequence[Floats], change: bool = False, notes: Sequence[service.Notes] = ()
    ) -> None:
        self.network = network
        self.change = change
        self.plan = schematic(network)
        self.labelled = labelled(network)

        link_loads = [each[list(link.calls)].sum() for each in loads for link in self.plan.links]
        self.scale = 1.35 * self.plan.radius / max([1.0, *link_loads])  # width for each rider
        self.thinnest = 1.6 * self.plan.pixel
        self.wing = (3 if self.labelled else 1.8) * self.plan.pixel  # of an arrow's head, and so the gap between lanes

        self.labeller = Labeller(self.plan)
        self.stops = self._stops()
        self.label_places = [self._label_place(link, loads, notes) for link in self.plan.links if self.labelled]

    def axes(self, height: float = HEIGHT) -> Spec:
        """Hidden axes, at the same scale both ways, that hold the drawing and its labels in `height` pixels."""
        low, high = self.labeller.bounds([link.points for link in self.plan.links], (PHONE_WIDTH, height))
        low -= 4 * self.plan.pixel
        high += 4 * self.plan.pixel
        hidden = {"visible": False, "fixedrange": True}
        return {
            "xaxis": {**hidden, "range": [low[0], high[0]]},
            "yaxis": {**hidden, "range": [low[1], high[1]], "scaleanchor": "x"},
        }

    def traces(
        self, riders: Floats, places: Floats, loads: Floats, limit: float = OVERLOAD, notes: service.Notes | None = None
    ) -> list[Spec]:
        """The drawing, from the bottom layer up. Each array is by call.

        `loads` sets the widths: the riders, or their change. Segments fuller than `limit` are marked.
        """
        running = places > 0
        ratios = np.divide(riders, places, where=running, out=np.zeros(len(places)))
        outlines, middles = self._lanes(loads)
        over = [] if self.change else [call for call in middles if ratios[call] > limit]
        names = self._labels(running, loads, notes or {}) if self.labelled else self._badges(middles, over)

        triangle = {"symbol": "triangle-up", "size": 13, "color": INK, "line": {"color": "white", "width": 1.5}}
        marks = _points([middles[call] for call in over], marker=triangle, name="Over capacity")
        hover_points = _points(
            list(middles.values()),
            mode="none",
            hoverlabel={"bgcolor": INK},
            hoverinfo="text",
            hovertext=[self._hover(call, riders[call], ratios[call], loads[call]) for call in middles],
        )
        return [self._walks(), *self._bands(outlines, running, loads), *self.stops, names, marks, hover_points]

    def _widths(self, loads: Floats, calls: Sequence[int]) -> Floats:
        """Each lane's width with the gap beside it."""
        return np.maximum(self.scale * np.abs(loads[list(calls)]), self.thinnest) + self.wing

    def _lanes(self, loads: Floats) -> tuple[dict[int, Outline], dict[int, Floats]]:
        """By call: its band's outline, and a point near the band's middle for marks and hover text."""
        outlines = {}
        middles = {}
        clear = 1.05 * self.plan.radius
        for link in self.plan.links:
            widths = self._widths(loads, link.calls)
            offsets = widths.cumsum() - widths / 2 - widths.sum() / 2  # of each lane's centre from the track's
            for lane, call in enumerate(link.calls):
                offset = float(offsets[lane])
                width = float(widths[lane]) - self.wing
                forwards = self.network.call_stop[call] == link.stops[0]
                outlines[call] = band(link, forwards, offset, width, clear, self.wing)
                staggered = 0.28 + 0.4 * (lane + 0.5) / len(link.calls)  # so that neighbours' marks do not touch
                point, right = link.at(staggered)
                middles[call] = point + right * offset
        return outlines, middles

    def _bands(self, outlines: dict[int, Outline], running: Flags, loads: Floats) -> list[Spec]:
        """A trace for each colour: for each line and for closed ones, or else for each sign of change."""
        if self.change:
            groups = [("More riders", GAIN), ("Fewer riders", LOSS), ("No change", GRID)]
            group_of = np.select([loads >= LEAST_CHANGE, loads <= -LEAST_CHANGE], [0, 1], default=2)
        else:
            groups = [(shortened(name, 20), colour(line)) for line, name in enumerate(self.network.line_names)]
            groups.append(("Closed", GRID))
            group_of = np.where(running, self.network.call_line, len(groups) - 1)

        members: list[list[Outline]] = [[] for _ in groups]
        for call, outline in outlines.items():
            members[group_of[call]].append(outline)

        traces = []
        for (name, shade), shapes in zip(groups, members, strict=True):
            named_on_the_band = not self.change and (self.labelled or len(name) <= BADGE_LETTERS)
            traces.append(_shapes(shapes, shade, name=text(name), showlegend=bool(shapes) and not named_on_the_band))
        return traces

    def _stops(self) -> list[Spec]:
        """A ring for each stop, with its name inside if it fits, and otherwise beside it."""
        plan = self.plan
        names = [shortened(name, 16) for name in self.network.stop_names]
        anchors = list(plan.points)
        sides = ["middle center"] * len(names)
        for stop, name in enumerate(names):
            if len(name) * 7 * plan.pixel > 2 * plan.radius:
                places = [(plan.points[stop] + 1.1 * plan.radius * way, way) for way in COMPASS]
                anchors[stop], sides[stop] = self.labeller.place(places, len(name), 1)

        circle = np.exp(1j * np.linspace(0, 2 * np.pi, 25))
        centres = plan.points[:, :1] + 1j * plan.points[:, 1:]
        outer = centres + circle * plan.radius
        inner = centres + circle * (plan.radius - 1.3 * plan.pixel)
        font = {"size": 16 if self.labelled else 12, "color": INK, "weight": 600}
        return [
            _shapes(outer.tolist(), INK),
            _shapes(inner.tolist(), "white"),
            _points(anchors, mode="text", text=[text(name) for name in names], textposition=sides, textfont=font),
        ]

    def _walks(self) -> Spec:
        """One dotted line for each pair of stops that a walk joins, either way."""
        network = self.network
        points = self.plan.points
        walk_from = np.repeat(np.arange(len(points)), np.diff(network.walk_start))
        pairs = {(min(ends), max(ends)) for ends in zip(walk_from, network.walk_to, strict=True)}
        track = []
        for here, there in pairs:
            track += [points[here], points[there], (np.nan, np.nan)]  # the missing point lifts the pen
        style = {"color": FAINT, "width": 1.5, "dash": "dot"}
        return _points(track, mode="lines", line=style, name="Walk", showlegend=bool(pairs))

    def _short_name(self, call: int) -> str:
        return shortened(self.network.line_names[self.network.call_line[call]], 10)

    def _label_place(self, link: Link, loads: Sequence[Floats], notes: Sequence[service.Notes]) -> tuple[Floats, str]:
        """Where a link's label goes: beside it, clear of its bands at their widest."""
        widest = max(self._widths(each, link.calls).sum() for each in loads)
        reach = widest / 2 + 4 * self.plan.pixel
        places = []
        for share in (0.5, 0.4, 0.6, 0.3, 0.7):
            point, right = link.at(share)
            places.append((point + reach * right, right))
            places.append((point - reach * right, -right))
        letters = max(len(self._short_name(call)) for call in link.calls) + len(" 1,000")
        note_rows = max((sum(len(each[call]) for call in link.calls) for each in notes), default=0)
        if note_rows:
            letters = max(letters, NOTE_LETTERS)
        return self.labeller.place(places, letters, len(link.calls) + note_rows)

    def _labels(self, running: Flags, loads: Floats, notes: service.Notes) -> Spec:
        """Beside each link, a row for each of its lines with that line's load, and its notes in smaller letters."""

        def row(call: int) -> str:
            if self.change:
                shade = INK
                value = numbers.signed(loads[call], zero="0")
            else:
                shade = colour(self.network.call_line[call])
                value = numbers.whole(loads[call]) if running[call] else "closed"
            name = f'<b><span style="color:{shade}">{text(self._short_name(call))}</span></b>'
            return "<br>".join([f'<span style="font-size:15px">{name} {value}</span>', *notes.get(call, [])])

        anchors = [anchor for anchor, _ in self.label_places]
        sides = [side for _, side in self.label_places]
        labels = ["<br>".join(map(row, link.calls)) for link in self.plan.links]
        return _points(anchors, mode="text", text=labels, textposition=sides, textfont={"size": 12.5})

    def _badges(self, middles: dict[int, Floats], over: list[int]) -> Spec:
        """Each line's name on its clearest band, so that colour is not the only cue."""
        network = self.network
        link_of = {call: link for link in self.plan.links for call in link.calls}

        def clutter(call: int) -> tuple[bool, int, float]:
            """Least for a band with no mark of overload, then with few neighbours, and then a long one."""
            link = link_of[call]
            length = float(np.ptp(link.points, axis=0).max())
            return call in over, len(link.calls), -length

        clearest: dict[int, int] = {}  # by line, a call
        for call in sorted(middles, key=clutter):
            clearest.setdefault(int(network.call_line[call]), call)
        lines = [line for line in clearest if len(network.line_names[line]) <= BADGE_LETTERS]
        shades = [FAINT if self.change else colour(line) for line in lines]
        return _points(
            [middles[clearest[line]] for line in lines],
            mode="markers+text",
            marker={"symbol": "square", "size": 18, "color": shades, "line": {"color": "white", "width": 1}},
            text=[text(network.line_names[line]) for line in lines],
            textfont={"color": "white", "size": 12, "weight": 700},
        )

    def _hover(self, call: int, riders: float, ratio: float, load: float) -> str:
        rows = [
            f"Line {text(segment_name(self.network, call))}",
            f"{numbers.brief(self.network.call_minutes[call + 1], 3)} minutes",
            f"{numbers.tenths(riders)} riders an hour, {numbers.percent(ratio)} of capacity",
        ]
        if self.change:
            rows.append(f"{numbers.signed(load, numbers.tenths, 'No change')} against the baseline")
        return "<br>".join(rows)


def _points(points: Any, **more: Any) -> Spec:
    """A trace of (x, y) points, in single precision, which halves what the browser is sent."""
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


def _shapes(outlines: Sequence[Outline], shade: str, **more: Any) -> Spec:
    """Filled outlines, joined by bridges of no width: a browser draws one path much sooner than many."""
    points = []
    for outline in outlines:
        points += [*outline, outline[0], outlines[0][0]]  # close it, and bridge back to the start of them all
    style = {"mode": "lines", "fill": "toself", "fillcolor": shade, "line": {"width": 0, "simplify": False}}
    return _points(np.array(points, np.complex128).view(np.float64), **style, **more)
