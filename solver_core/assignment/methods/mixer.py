"""Anderson mixing, for any fixed point.

It keeps the last few changes in the value and in its gap, finds the mix of them that leaves the smallest gap if the
map were linear, and takes a damped step from there.
"""

import numpy as np

from solver_core.arrays import Floats, vector_kernel
from solver_core.assignment.methods.linear import eliminate

RIDGE = 1e-12  # keeps the least-squares problem solvable when changes repeat each other


class Mixer:
    """Gaps are measured by Σ importance × gap², and values stay at or above `floor`."""

    def __init__(self, floor: Floats, importance: Floats, damping: float, memory: int) -> None:
        self.floor = floor
        self.importance = importance
        self.damping = damping
        self.memory = memory
        self._in_gap = np.empty((memory, len(floor)))
        self._in_step = np.empty((memory, len(floor)))  # the change in value + damping × gap
        self._products = np.zeros((memory, memory))
        self._stored = 0
        self._last: tuple[Floats, Floats] | None = None

    def following(self, value: Floats, gap: Floats) -> Floats:
        """The value to try after one that left this gap."""
        step = value + self.damping * gap
        if self._last:
            self._store(gap - self._last[0], step - self._last[1])
        self._last = gap, step
        used = min(self._stored, self.memory)
        weights = eliminate(self._products[:used, :used].copy(), _products(self._in_gap[:used], gap, self.importance))
        return _mixed(step, self._in_step, weights, self.floor) if np.isfinite(weights).all() else step

    def _store(self, in_gap: Floats, in_step: Floats) -> None:
        row = self._stored % self.memory
        self._stored = self._stored + 1
        self._in_gap[row] = in_gap
        self._in_step[row] = in_step
        products = _products(self._in_gap[: self._stored], in_gap, self.importance)
        products[row] += RIDGE * products[row] + 1e-300
        self._products[row, : len(products)] = self._products[: len(products), row] = products


@vector_kernel
def _products(rows: Floats, vector: Floats, importance: Floats) -> Floats:
    products = np.empty(len(rows))
    weighted = vector * importance
    for row in range(len(rows)):
        values = rows[row]
        total = 0.0
        for index in range(len(weighted)):
            total += values[index] * weighted[index]
        products[row] = total
    return products


@vector_kernel
def _mixed(step: Floats, in_step: Floats, weights: Floats, floor: Floats) -> Floats:
    mixed = step.copy()
    for row in range(len(weights)):
        change = in_step[row]
        weight = weights[row]
        for index in range(len(mixed)):
            mixed[index] -= weight * change[index]
    for index in range(len(mixed)):
        mixed[index] = max(mixed[index], floor[index])
    return mixed
