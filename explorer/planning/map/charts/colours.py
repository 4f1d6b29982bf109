"""A colour for each route."""

import numpy as np

from explorer.common.charts.style import colour
from solver_core import Network

LUMA = np.array([0.299, 0.587, 0.114])
PALEST = 175  # of 255: paler lines are lost on white


def route_colours(network: Network) -> dict[str, str]:
    """The feed's, darkened if pale. The palette serves routes with none, and feeds that give all the same one."""
    given = {route: max(network.line_colors[lines]) for route, lines in network.route_lines.items()}
    alike = len(given) > 1 and len(set(given.values())) == 1
    return {
        route: _visible(own) if own and not alike else colour(place) for place, (route, own) in enumerate(given.items())
    }


def _visible(shade: str) -> str:
    channels = np.array(list(bytes.fromhex(shade[1:])))
    darker = channels * PALEST / max(channels @ LUMA, PALEST)
    return "#" + bytes(darker.round().astype(np.uint8)).hex().upper()
