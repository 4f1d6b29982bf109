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
GLOW = ", ".join(["0 0 3px white"] * 5)  # keeps a name legible, where a box would hide the routes under it


class Box(NamedTuple):
    """The room that a label takes in the first view, in pixels."""

    left: float
    right: float
    middle: float  # from the bottom

    def meets(self, other: "Box") -> bool:
        return self.left < other.right and other.left < self.right and abs(self.middle - other.middle) < ROW_PIXELS


def annotations(network: Network, points: Floats, stops: Integers) -> list[Spec]:
    """Labels for `stops`, which come most important first. Each name is used once.

    They are placed greedily: a label shows unless it would meet one that is more important.
    """
    low = points[stops].min(axis=0)
    span = np.ptp(points[stops], axis=0)
    pixels = (points - low) / ((span / FIRST_VIEW).max() or 1)
    right_edge = pixels[stops, 0].max() / 2 + FIRST_VIEW[0] / 2

    stop_of_name: dict[str, int] = {}
    for stop in stops[:MOST_TRIED].tolist():
        stop_of_name.setdefault(network.stop_names[stop], stop)

    taken: list[Box] = []
    shown: list[Spec] = []
    spare = []
    for name, stop in stop_of_name.items():
        x, y = pixels[stop]
        width = LETTER_PIXELS * len(name) + 14
        leftwards = bool(x + width > right_edge)
        box = Box(x - width, x, y) if leftwards else Box(x, x + width, y)
        if len(shown) < MOST_SHOWN and not any(box.meets(other) for other in taken):
            taken.append(box)
            shown.append(_label(name, points[stop], leftwards, opacity=1))
        else:
            spare.append(_label(name, points[stop], leftwards, opacity=0))
    return [*shown, *spare][:MOST_SENT]


def _label(name: str, point: Floats, leftwards: bool, opacity: int) -> Spec:
    """A name beside a dot, which stands on the point."""
    return {
        "x": float(point[0]),
        "y": float(point[1]),
        "text": f"{text(name)} •" if leftwards else f"• {text(name)}",
        "xanchor": "right" if leftwards else "left",
        "xshift": 3 if leftwards else -3,
        "showarrow": False,
        "font": {"size": 12, "color": INK, "shadow": GLOW},
        "borderpad": 0,
        "opacity": opacity,
    }
