"""A colour for each route."""

import numpy as np

from explorer.common.charts.style import colour
from solver_core import Network

LUMA = np.array([0.299, 0.587, 0.114])  # how much red, green and blue each add to the brightness that is seen
PALEST = 175  # of 255: paler lines are lost on white


def route_colours(network: Network) -> dict[str, str]:
    """The feed's colours, darkened if pale. The palette serves routes with none, and feeds that give all the same."""
    given = {route: max(network.line_colors[lines]) for route, lines in network.route_lines.items()}
    all_alike = len(given) > 1 and len(set(given.values())) == 1
    colours = {}
    for place, (route, own) in enumerate(given.items()):
        colours[route] = _dark_enough(own) if own and not all_alike else colour(place)
    return colours


def _dark_enough(shade: str) -> str:
    """A colour, as "#RRGGBB", scaled towards black until it is no brighter than PALEST."""
    channels = np.array(list(bytes.fromhex(shade.removeprefix("#"))))
    brightness = channels @ LUMA
    darker = channels * PALEST / max(brightness, PALEST)
    return "#" + bytes(darker.round().astype(np.uint8)).hex().upper()
