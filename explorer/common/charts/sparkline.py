"""A solve's convergence as a small picture. It is plain SVG, since a second Plotly chart would slow every redraw."""

import numpy as np

from explorer.common.charts.style import FAINT, WHAT_IF
from solver_core import Floats

WIDTH = 224  # pixels
HEIGHT = 56
LEFT = 40  # of the curve: the axis's labels come before it
EDGE = 6
MOST_POINTS = 200


def sparkline(residuals: Floats, tolerance: float) -> str:
    """The residual at each iteration on a logarithmic axis, with the tolerance dotted."""
    powers = np.log10(np.clip(np.nan_to_num(residuals, nan=tolerance), tolerance / 10, None))
    target = np.log10(tolerance)
    top = max(powers.max(), target + 1)
    bottom = target - 1

    def height(power: float) -> float:
        return float(EDGE + (HEIGHT - 2 * EDGE) * (top - power) / (top - bottom))

    last = len(powers) - 1
    shown = np.unique(np.linspace(0, last, MOST_POINTS).astype(int))
    across = LEFT + (WIDTH - LEFT - EDGE) * shown / max(last, 1)
    points = " ".join(f"{x:.1f},{height(power):.1f}" for x, power in zip(across, powers[shown], strict=True))
    level = height(target)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{HEIGHT}">'
        f'<g font-family="sans-serif" font-size="10" text-anchor="end" fill="{FAINT}">'
        f'<text x="{LEFT - 4}" y="{EDGE + 4}">{float(f"{10**top:.2g}"):g}</text>'
        f'<text x="{LEFT - 4}" y="{level + 3:.1f}">{tolerance:g}</text></g>'
        f'<path d="M{LEFT},{level:.1f}H{WIDTH}" stroke="{FAINT}" stroke-dasharray="2 3"/>'
        f'<polyline points="{points}" fill="none" stroke="{WHAT_IF}" stroke-width="2"/>'
        f'<circle cx="{across[-1]:.1f}" cy="{height(powers[-1]):.1f}" r="3" fill="{WHAT_IF}"/></svg>'
    )
