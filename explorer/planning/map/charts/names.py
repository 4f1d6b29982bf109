"""Names on the map. Those that fit the first view show; the browser shows more as a zoom makes room."""

import numpy as np

from explorer.common.charts.style import INK, Spec, text
from solver_core import Floats, Integers, Network

MOST_SHOWN = 24
MOST_NAMES = 70
MOST_TRIED = 600
FIRST_VIEW = np.array([590, 470])  # pixels
LETTER, ROW = 6.2, 24  # pixels


def annotations(network: Network, points: Floats, stops: Integers) -> list[Spec]:
    """Labels for `stops`, which come most important first. Each name is used once, and points into the map."""
    low = points[stops].min(axis=0)
    span = np.ptp(points[stops], axis=0)
    pixels = (points - low) / ((span / FIRST_VIEW).max() or 1)
    middle = pixels[stops, 0].max() / 2
    firsts = {network.stop_names[stop]: stop for stop in stops[:MOST_TRIED][::-1]}
    boxes: list[tuple[float, float, float]] = []
    shown = list[Spec]()
    spare = list[Spec]()
    for stop in dict.fromkeys(stops[:MOST_TRIED].tolist()):
        name = network.stop_names[stop]
        (x, y) = pixels[stop]
        if firsts[name] != stop:
            continue
        width = LETTER * len(name) + 14
        leftwards = x - middle + width > FIRST_VIEW[0] / 2
        left = x - width * leftwards
        free = not any(left < end and start < left + width and abs(y - row) < ROW for start, end, row in boxes)
        free &= len(shown) < MOST_SHOWN
        boxes += [(left, left + width, y)] * free
        (shown if free else spare).append(_label(name, points[stop], bool(leftwards), free))
    return [*shown, *spare][:MOST_NAMES]


def _label(name: str, point: Floats, leftwards: bool, shown: bool) -> Spec:
    return {
        "x": float(point[0]),
        "y": float(point[1]),
        "text": f"{text(name)} •" if leftwards else f"• {text(name)}",
        "xanchor": "right" if leftwards else "left",
        "xshift": 3 if leftwards else -3,
        "showarrow": False,
        "font": {"size": 12, "color": INK},
        "bgcolor": "rgba(255,255,255,0.7)",
        "borderpad": 0,
        "opacity": int(shown),
    }
