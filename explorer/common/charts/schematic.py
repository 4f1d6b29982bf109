"""The geometry of a small network's diagram: links, the lanes on them, and room for labels.

Everything is measured in the drawing's own units, so bands stay side by side at any size on screen.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise, product

import numpy as np

from explorer.common.charts.layout import positions
from solver_core import Floats, Network

BOW = 0.45  # how far a link bends round a stop that it passes, in typical gaps between stops
PIXELS = (560, 360)  # the drawing area that label sizes are reckoned for
LETTER, LINE = 7.5, 17  # pixels


@dataclass(frozen=True)
class Link:
    """The track between two stops, which every segment that joins them shares."""

    stops: tuple[int, int]
    points: Floats  # (n, 2), from the first stop to the second
    calls: tuple[int, ...]  # the lanes from left to right; those that run forwards keep right

    def dots(self) -> Floats:
        """Points all along the track."""
        return self.points if len(self.points) > 2 else np.linspace(self.points[0], self.points[1], 25)

    def at(self, share: float) -> tuple[Floats, Floats]:
        """The point that far along, and the unit vector to its right."""
        place = share * (len(self.points) - 1)
        index = min(int(place), len(self.points) - 2)
        along = self.points[index + 1] - self.points[index]
        return self.points[index] + (place - index) * along, _right(along)


@dataclass(frozen=True)
class Schematic:
    points: Floats  # (stops, 2)
    links: tuple[Link, ...]
    radius: float  # of a stop
    pixel: float  # roughly one pixel


def _right(along: Floats) -> Floats:
    return np.asarray(along[..., ::-1] * [1, -1] / np.maximum(np.hypot(*along.T), 1e-12)[..., None])


@lru_cache(maxsize=32)
def schematic(network: Network) -> Schematic:
    points = positions(network)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    gap = float(np.median(np.where(apart > 0, apart, np.inf).min(axis=1)))
    pixel = float(((np.ptp(points, axis=0) + 0.5 * gap) / PIXELS).max())
    radius = float(np.clip(0.24 * gap, 6 * pixel, 21 * pixel))
    lanes: dict[tuple[int, int], list[int]] = {}
    for call in network.segment_calls.tolist():
        here, there = network.call_stop[call : call + 2].tolist()
        if apart[here, there] > 0:
            lanes.setdefault((min(here, there), max(here, there)), []).append(call)
    links: list[Link] = []
    for stops, calls in sorted(lanes.items(), key=lambda item: apart[item[0]]):
        calls.sort(key=lambda call: (network.call_stop[call] == stops[0], call))
        links.append(Link(stops, _track(points, stops, radius, min(gap, 6 * radius), links), tuple(calls)))
    return Schematic(points, tuple(links), radius, pixel)


def _track(points: Floats, stops: tuple[int, int], radius: float, gap: float, drawn: list[Link]) -> Floats:
    """Straight if that passes no other stop; else the gentlest bow that keeps clear of stops and links."""
    start, end = points[list(stops)]
    others = np.delete(points, stops, axis=0)
    share = np.linspace(0, 1, 25)[:, None]
    taken = np.vstack([link.dots() for link in drawn] or [start])

    def bowed(bow: float) -> Floats:
        return np.asarray(start + share * (end - start) + 4 * share * (1 - share) * bow * gap * _right(end - start))

    def trouble(bow: float) -> float:
        track = bowed(bow)
        hits = (np.linalg.norm(track[:, None] - others, axis=2).min(axis=0) < 1.7 * radius).sum()
        crossed = (np.linalg.norm(track[4:-4, None] - taken, axis=2).min(axis=1) < radius).sum() if bow else 0
        return float(100 * hits + crossed + 3 * abs(bow))

    best = min((BOW * steps for steps in (0, 1, -1, 1.5, -1.5, 2, -2, 3, -3)), key=trouble)
    return bowed(best) if best else np.array([start, end])


def band(link: Link, forwards: bool, offset: float, width: float, clear: float, wing: float) -> list[complex]:
    """The outline of an arrow along a link, `offset` to its right, that stops `clear` short of its end.

    Points are x + iy: most tracks have two, and arrays so short would cost ten times as much.
    """
    track = [complex(*point) for point in link.points.tolist()[:: 1 if forwards else -1]]
    run = [0.0, *accumulate(abs(end - start) for start, end in pairwise(track))]

    def at(mark: float) -> complex:
        leg = bisect_left(run, mark) - 1
        return track[leg] + (track[leg + 1] - track[leg]) * (mark - run[leg]) / (run[leg + 1] - run[leg])

    tip = max(run[-1] - clear, 0.6 * run[-1])
    neck = max(tip - 0.6 * width - 3 * wing, 0.5 * tip)
    centre = [*track[: bisect_left(run, neck)], at(neck), at(tip)]
    sides = [-1j * (end - start) / max(abs(end - start), 1e-12) for start, end in pairwise(centre)]
    shift = offset if forwards else -offset
    right, left = (
        [point + side * (shift + edge) for point, side in zip(centre, sides, strict=False)]
        for edge in (width / 2, -width / 2)
    )
    return [
        *right,
        right[-1] + wing * sides[-1],
        centre[-1] + shift * sides[-1],
        left[-1] - wing * sides[-1],
        *left[::-1],
    ]


class Labeller:
    """Puts each label in the emptiest of its possible places. A label grows away from what it names."""

    def __init__(self, plan: Schematic) -> None:
        self.pixel = plan.pixel
        self.middle = plan.points.mean(axis=0)
        tracks = [link.dots() for link in plan.links]
        rims = [plan.points + plan.radius * np.array(way) for way in product((-0.8, 0, 0.8), repeat=2)]
        self.taken = np.vstack([*tracks, *rims])
        self.corners = [plan.points.min(axis=0) - 1.3 * plan.radius, plan.points.max(axis=0) + 1.3 * plan.radius]

    def place(self, places: list[tuple[Floats, Floats]], letters: int, rows: int) -> tuple[Floats, str]:
        """From (anchor, direction) pairs, the best anchor and Plotly's text position for it."""
        half = np.array([letters * LETTER, rows * LINE]) * self.pixel / 2
        anchors, directions = np.array(places).transpose(1, 0, 2)
        ways = np.where(np.abs(directions) > 0.25, np.sign(directions), 0)
        centres = anchors + ways * half
        covered = (np.abs(self.taken - centres[:, None]) < half + 3 * self.pixel).all(axis=2).sum(axis=1)
        inwards = ((self.middle - anchors) * directions).sum(axis=1) > 0
        best = int(np.argmin(covered + 0.4 * inwards + 0.05 * np.arange(len(places))))
        box = centres[best] + half * np.array(list(product(np.linspace(-1, 1, 7), (-1, 0, 1))))
        self.taken = np.vstack([self.taken, box, box])
        self.corners += [box[0], box[-1]]
        across, up = ways[best].astype(int)
        return anchors[best], f"{('middle', 'top', 'bottom')[up]} {('center', 'right', 'left')[across]}"
