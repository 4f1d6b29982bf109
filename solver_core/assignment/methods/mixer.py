"""Anderson mixing, for any fixed point.

To solve x = F(x), call F(x) − x the *gap* of a value x, and x + damping × gap its plain *step*. The mixer keeps the
last few changes in the gap and in the step, from one try to the next. By least squares it finds the weights with which
the changes in the gap best cancel the present gap. It then takes the same mix of the changes in the step off the
present step. Were the map linear, that would be the step from the value with the smallest gap within their reach.
"""

import numpy as np

from solver_core.arrays import Floats, vector_kernel
from solver_core.assignment.methods.linear import eliminate

RIDGE = 1e-12  # keeps the least-squares problem solvable when changes repeat each other
TINY = 1e-300  # and when a change is nothing at all


class Mixer:
    """Proposes each value to try, from the gaps that the earlier ones left.

    Args:
        floor: The least that each element of a mixed value may be.
        importance: The weight of each element in the size of a gap, which is Σ importance × gap².
        damping: The share of the gap that a plain step covers.
        memory: How many changes are kept. Each new one then takes the row of the oldest.
    """

    def __init__(self, floor: Floats, importance: Floats, damping: float, memory: int) -> None:
        self.floor = floor
        self.importance = importance
        self.damping = damping
        self.memory = memory
        self._gap_changes = np.empty((memory, len(floor)))
        self._step_changes = np.empty((memory, len(floor)))
        self._gram = np.zeros((memory, memory))  # the weighted product of each two changes in the gap
        self._changes_seen = 0
        self._last: tuple[Floats, Floats] | None = None  # the gap and the step of the try before

    def following(self, value: Floats, gap: Floats) -> Floats:
        """The value to try after one that left this gap. If no mix can be found it is the plain step, with no floor."""
        step = value + self.damping * gap
        if self._last:
            last_gap, last_step = self._last
            self._store(gap - last_gap, step - last_step)
        self._last = gap, step

        weights = self._weights(gap)
        if not np.isfinite(weights).all():
            return step
        return _mixed(step, self._step_changes, weights, self.floor)

    @property
    def _rows_used(self) -> int:
        return min(self._changes_seen, self.memory)

    def _weights(self, gap: Floats) -> Floats:
        """The mix of the stored changes that comes nearest to `gap`, by the normal equations of least squares."""
        used = self._rows_used
        matrix = self._gram[:used, :used].copy()  # since elimination overwrites it
        right_side = _products(self._gap_changes[:used], gap, self.importance)
        return eliminate(matrix, right_side)

    def _store(self, gap_change: Floats, step_change: Floats) -> None:
        """Keep one more change, and bring its row and its column of the Gram matrix up to date."""
        row = self._changes_seen % self.memory
        self._changes_seen += 1
        self._gap_changes[row] = gap_change
        self._step_changes[row] = step_change

        used = self._rows_used
        products = _products(self._gap_changes[:used], gap_change, self.importance)
        products[row] += RIDGE * products[row] + TINY
        self._gram[row, :used] = products
        self._gram[:used, row] = products


@vector_kernel
def _products(rows: Floats, vector: Floats, importance: Floats) -> Floats:
    """For each row, Σ importance × row × vector."""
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
def _mixed(step: Floats, step_changes: Floats, weights: Floats, floor: Floats) -> Floats:
    """The step less the weighted sum of the changes in it, raised to the floor wherever it falls below."""
    mixed = step.copy()
    for row in range(len(weights)):
        change = step_changes[row]
        weight = weights[row]
        for index in range(len(mixed)):
            mixed[index] -= weight * change[index]
    for index in range(len(mixed)):
        mixed[index] = max(mixed[index], floor[index])
    return mixed
