"""The geometry of a small network's diagram: links, the lanes on them, and room for labels.

Everything is measured in the drawing's own units, so bands stay side by side at any size on screen.
"""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, pairwise, product

import numpy as np

from explorer.common.charts.layout import positions
from solver_core import Floats, Network

BOW = 0.45  # how far a link bends round a stop that it passes, in typical gaps between stops
BOWS_TRIED = [BOW * steps for steps in (0, 1, -1, 1.5, -1.5, 2, -2, 3, -3)]  # to the right if positive
DOTS = 25  # on a track
PIXELS = (560, 360)  # the drawing area that label sizes are reckoned for
FITTING_ROUNDS = 5
LETTER_WIDTH = 7.5  # pixels
LINE_HEIGHT = 17  # pixels
# Plotly's words for the side of its anchor that a label is on.
UPRIGHT = {-1: "bottom", 0: "middle", 1: "top"}
ACROSS = {-1: "left", 0: "center", 1: "right"}


@dataclass(frozen=True)
class Link:
    """The track between two stops, which every segment that joins them shares."""

    stops: tuple[int, int]
    points: Floats  # (n, 2), from the first stop to the second
    calls: tuple[int, ...]  # the lanes from left to right; those that run forwards keep right

    def dots(self) -> Floats:
        """Points all along the track. A straight one keeps only its ends, so these are filled in."""
        if len(self.points) > 2:
            return self.points
        return np.linspace(self.points[0], self.points[1], DOTS)

    def at(self, share: float) -> tuple[Floats, Floats]:
        """The point that far along, and the unit vector to its right."""
        place = share * (len(self.points) - 1)
        index = min(int(place), len(self.points) - 2)
        along = self.points[index + 1] - self.points[index]
        return self.points[index] + (place - index) * along, _right(along)


@dataclass(frozen=True)
class Schematic:
    """Where a network's stops and links are drawn."""

    points: Floats  # (stops, 2)
    links: tuple[Link, ...]
    radius: float  # of a stop
    pixel: float  # roughly one pixel


def _right(along: Floats) -> Floats:
    """The unit vector a quarter turn clockwise from `along`."""
    x, y = along
    length = max(np.hypot(x, y), 1e-12)
    return np.array([y / length, -x / length])


def _distances(points: Floats, others: Floats) -> Floats:
    """A row for each of `points`, and a column for each of `others`."""
    return np.asarray(np.linalg.norm(points[:, None] - others, axis=2))


@lru_cache(maxsize=32)
def schematic(network: Network) -> Schematic:
    """Lay a network out. Short links go first, so that it is the long ones that bend round them."""
    points = positions(network)
    apart = _distances(points, points)
    nearest = np.where(apart > 0, apart, np.inf).min(axis=1)
    gap = float(np.median(nearest))
    extent = np.ptp(points, axis=0) + 0.5 * gap
    pixel = float((extent / PIXELS).max())
    radius = float(np.clip(0.24 * gap, 6 * pixel, 21 * pixel))

    lanes: dict[tuple[int, int], list[int]] = {}
    for call in network.segment_calls.tolist():
        here, there = network.call_stop[call : call + 2].tolist()
        if apart[here, there] > 0:
            lanes.setdefault((min(here, there), max(here, there)), []).append(call)

    links: list[Link] = []
    for stops in sorted(lanes, key=lambda stops: apart[stops]):
        forwards = [call for call in lanes[stops] if network.call_stop[call] == stops[0]]
        backwards = [call for call in lanes[stops] if call not in forwards]
        track = _track(points, stops, radius, min(gap, 6 * radius), links)
        links.append(Link(stops, track, (*backwards, *forwards)))
    return Schematic(points, tuple(links), radius, pixel)


def _track(points: Floats, stops: tuple[int, int], radius: float, gap: float, drawn: list[Link]) -> Floats:
    """Straight if that passes no other stop; else the gentlest parabola that keeps clear of stops and links."""
    start, end = points[list(stops)]
    other_stops = np.delete(points, stops, axis=0)
    other_tracks = np.vstack([link.dots() for link in drawn] or [start])
    share = np.linspace(0, 1, DOTS)[:, None]
    straight = start + share * (end - start)
    parabola = 4 * share * (1 - share)  # 0 at both ends, and 1 in the middle

    def bowed(bow: float) -> Floats:
        return np.asarray(straight + parabola * bow * gap * _right(end - start))

    def trouble(bow: float) -> float:
        track = bowed(bow)
        stops_hit = (_distances(track, other_stops).min(axis=0) < 1.7 * radius).sum()
        if bow == 0:
            return float(100 * stops_hit)
        middle = track[4:-4]  # tracks that share a stop must meet near it
        dots_on_tracks = (_distances(middle, other_tracks).min(axis=1) < radius).sum()
        return float(100 * stops_hit + dots_on_tracks + 3 * abs(bow))

    best = min(BOWS_TRIED, key=trouble)
    return bowed(best) if best else np.array([start, end])


def band(link: Link, forwards: bool, offset: float, width: float, clear: float, wing: float) -> list[complex]:
    """The outline of an arrow along a link, `offset` to its right, that stops `clear` short of its end.

    Its head stands out by `wing` on each side. Points are complex numbers, x + iy: most tracks have two, and arrays
    so short would cost ten times as much.
    """
    track = [complex(x, y) for x, y in link.points.tolist()]
    if not forwards:
        track.reverse()
        offset = -offset
    legs = [abs(end - start) for start, end in pairwise(track)]
    travelled = [0.0, *accumulate(legs)]

    def at(distance: float) -> complex:
        leg = bisect_left(travelled, distance) - 1
        share = (distance - travelled[leg]) / legs[leg]
        return track[leg] + share * (track[leg + 1] - track[leg])

    # The shaft runs as far as the neck, and the head from there to the tip.
    length = travelled[-1]
    tip = max(length - clear, 0.6 * length)
    neck = max(tip - 0.6 * width - 3 * wing, 0.5 * tip)
    centre = [*track[: bisect_left(travelled, neck)], at(neck), at(tip)]

    right_edge = []
    left_edge = []
    for start, end in pairwise(centre):
        to_the_right = -1j * (end - start) / max(abs(end - start), 1e-12)  # times −i is a quarter turn clockwise
        right_edge.append(start + to_the_right * (offset + width / 2))
        left_edge.append(start + to_the_right * (offset - width / 2))
    head = [
        right_edge[-1] + wing * to_the_right,
        centre[-1] + offset * to_the_right,
        left_edge[-1] - wing * to_the_right,
    ]
    return [*right_edge, *head, *reversed(left_edge)]


class Labeller:
    """Puts each label in the emptiest of its possible places. A label grows away from what it names.

    All that is drawn so far is kept as a cloud of dots, `taken`. A place is as full as the dots that it covers.
    """

    def __init__(self, plan: Schematic) -> None:
        self.pixel = plan.pixel
        self.middle = plan.points.mean(axis=0)
        tracks = [link.dots() for link in plan.links]
        rims = [plan.points + plan.radius * np.array(way) for way in product((-0.8, 0, 0.8), repeat=2)]
        self.taken = np.vstack([*tracks, *rims])
        margin = 1.3 * plan.radius
        self.corners = [plan.points.min(axis=0) - margin, plan.points.max(axis=0) + margin]  # the axes must hold them
        self.labels: list[tuple[Floats, Floats]] = []  # each corner of each label: its anchor, and pixels from there

    def place(self, places: list[tuple[Floats, Floats]], letters: int, rows: int) -> tuple[Floats, str]:
        """From (anchor, direction) pairs, the best anchor and Plotly's text position for it.

        Between places that are equally empty, it prefers one that faces outwards, and then the earlier.
        """
        half_size = np.array([letters * LETTER_WIDTH, rows * LINE_HEIGHT]) * self.pixel / 2
        anchors = np.array([anchor for anchor, _ in places])
        directions = np.array([direction for _, direction in places])
        sides = np.where(np.abs(directions) > 0.25, np.sign(directions), 0)
        centres = anchors + sides * half_size

        within_reach = np.abs(self.taken - centres[:, None]) < half_size + 3 * self.pixel
        covered = within_reach.all(axis=2).sum(axis=1)
        inwards = ((self.middle - anchors) * directions).sum(axis=1) > 0
        best = int(np.argmin(covered + 0.4 * inwards + 0.05 * np.arange(len(places))))

        grid = np.array(list(product(np.linspace(-1, 1, 7), (-1, 0, 1))))
        box = centres[best] + half_size * grid
        self.taken = np.vstack([self.taken, box, box])  # twice: covering a label is worse than covering a track
        self.labels += [(anchors[best], (corner - anchors[best]) / self.pixel) for corner in (box[0], box[-1])]
        across, upright = sides[best].astype(int)
        return anchors[best], f"{UPRIGHT[upright]} {ACROSS[across]}"

    def bounds(self, tracks: Sequence[Floats], area: tuple[float, float]) -> tuple[Floats, Floats]:
        """The lowest and highest corner of a box that holds the tracks, stops and labels in an `area` of pixels.

        Labels keep their size on screen, so a larger box makes them take more of it. A few rounds settle that.
        """
        drawn = np.vstack([*self.corners, *tracks])
        anchors = np.reshape([anchor for anchor, _ in self.labels], (-1, 2))
        reaches = np.reshape([reach for _, reach in self.labels], (-1, 2))
        points = drawn
        for _ in range(FITTING_ROUNDS):
            pixel = np.ptp(points, axis=0) / area
            points = np.vstack([drawn, anchors + reaches * pixel])
        return points.min(axis=0), points.max(axis=0)
