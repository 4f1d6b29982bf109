"""Names on the map. Those that fit the first view show, and map.js shows more as a zoom makes room."""

from typing import NamedTuple

import numpy as np

from explorer.common.charts.style import INK, Spec, text
from solver_core import Floats, Integers, Network

MOST_SHOWN = 24
MOST_SENT = 70
MOST_TRIED = 600
FIRST_VIEW = np.array([520, 340])  # pixels that the stops spread over, roughly
LETTER_PIXELS = 6.2
ROW_PIXELS = 24
RISE_PIXELS = 14  # how far a name stands above or below its stop, to be clear of the open route
CLEAR_PIXELS = 9  # half the height of a name, and of the route's line
DOT_PIXELS = 12  # the end of a label that stands on its stop, and so on the route
MARKS = {0: "•", RISE_PIXELS: "▾", -RISE_PIXELS: "▴"}
GLOW = ", ".join(["0 0 3px white"] * 5)  # keeps a name legible, where a box would hide the routes under it


class Box(NamedTuple):
    """The room that a label takes in the first view, in pixels."""

    left: float
    right: float
    middle: float  # from the bottom

    def meets(self, other: "Box") -> bool:
        return self.left < other.right and other.left < self.right and abs(self.middle - other.middle) < ROW_PIXELS

    def covers(self, pixels: Floats) -> int:
        """How many of these points lie under the label's words."""
        x, y = pixels.T
        is_between = (self.left + DOT_PIXELS < x) & (x < self.right - DOT_PIXELS)
        return int((is_between & (np.abs(y - self.middle) < CLEAR_PIXELS)).sum())


class Place(NamedTuple):
    """Where a label stands against its stop."""

    leftwards: bool
    rise: int  # pixels above it

    def box(self, stop: Floats, width: float) -> Box:
        """The room taken by a label so many pixels wide, for a stop at this pixel."""
        x, y = stop
        left = x - width if self.leftwards else x
        return Box(left, left + width, y + self.rise)


def annotations(network: Network, points: Floats, stops: Integers, course: Floats) -> list[Spec]:
    """Labels for `stops`, which come most important first. Each name is used once.

    They are placed greedily: a label shows unless it would meet one that is more important. Each keeps off `course`,
    the points along the open route, as far as it can.
    """
    low = points[stops].min(axis=0)
    span = np.ptp(points[stops], axis=0)
    pixel_size = (span / FIRST_VIEW).max() or 1
    pixels = (points - low) / pixel_size
    course_pixels = np.unique(((course - low) / pixel_size).round(), axis=0)
    middle = pixels[stops, 0].max() / 2
    edges = (middle - FIRST_VIEW[0] / 2, middle + FIRST_VIEW[0] / 2)

    stop_of_name: dict[str, int] = {}
    for stop in stops[:MOST_TRIED].tolist():
        stop_of_name.setdefault(network.stop_names[stop], stop)

    taken: list[Box] = []
    shown: list[Spec] = []
    spare = []
    for name, stop in stop_of_name.items():
        width = LETTER_PIXELS * len(name) + 14
        place = _clearest_place(pixels[stop], width, edges, course_pixels)
        box = place.box(pixels[stop], width)
        if len(shown) < MOST_SHOWN and not any(box.meets(other) for other in taken):
            taken.append(box)
            shown.append(_label(name, points[stop], place, opacity=1))
        else:
            spare.append(_label(name, points[stop], place, opacity=0))
    return [*shown, *spare][:MOST_SENT]


def _clearest_place(stop: Floats, width: float, edges: tuple[float, float], course: Floats) -> Place:
    """The place within the map's edges that covers least of the route: for choice, level and to the right."""
    fits_right = stop[0] + width <= edges[1]
    fits_left = stop[0] - width >= edges[0]
    sides = [False, True] if fits_right and fits_left else [not fits_right]
    if not len(course):
        return Place(sides[0], 0)
    places = [Place(leftwards, rise) for rise in MARKS for leftwards in sides]
    return min(places, key=lambda place: place.box(stop, width).covers(course))


def _label(name: str, point: Floats, place: Place, opacity: int) -> Spec:
    """A name beside a dot, which stands on the point. Above or below the point, an arrowhead points to it."""
    mark = MARKS[place.rise]
    return {
        "x": float(point[0]),
        "y": float(point[1]),
        "text": f"{text(name)} {mark}" if place.leftwards else f"{mark} {text(name)}",
        "xanchor": "right" if place.leftwards else "left",
        "xshift": 3 if place.leftwards else -3,
        "yshift": place.rise,
        "showarrow": False,
        "font": {"size": 12, "color": INK, "shadow": GLOW},
        "borderpad": 0,
        "opacity": opacity,
    }
