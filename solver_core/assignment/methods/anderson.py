"""Anderson mixing of minutes or of loads: the first choice of `auto`.

Where own and competing flow weigh the same, the segment loads decide every section's minutes. A city has about a tenth
as many segments as sections, so mixing its loads costs little even with a long memory.
A small network converges sooner on its minutes.
"""

import math

import numpy as np

from solver_core.arrays import Floats
from solver_core.assignment.methods.mixer import Mixer
from solver_core.assignment.methods.run import Run

LONG_MEMORY = 40
HISTORY_FLOATS = 50_000_000  # bounds the longest memory
MINUTES_DAMPING = 0.5
LOADS_DAMPING = 0.7


class _Patience:
    """Allows so many loadings without halving the residual."""

    def __init__(self, loadings: int) -> None:
        self.loadings = loadings
        self.mark = math.inf
        self.waited = 0

    def lasts(self, residual: float) -> bool:
        self.mark, self.waited = (residual, 0) if residual < self.mark / 2 else (self.mark, self.waited + 1)
        return self.waited < self.loadings


def can_mix_loads(run: Run) -> bool:
    """Whether the loads alone decide what riders compare. A crowding charge also depends on who boards where."""
    return run.large and not run.crowding.terms.own.any() and not run.prices.charge


def mix_loads(run: Run, loads: Floats) -> None:
    """Iterate from these segment loads until the run finishes, or return when progress stalls."""
    crowding = run.crowding
    patience = _Patience(30)
    mixer = Mixer(np.zeros(len(loads)), crowding.importance(), LOADS_DAMPING, _longest(loads))
    point = run.evaluate(run.prices.with_fares(crowding.minutes_at(loads)))
    while patience.lasts(point.residual):
        loads = mixer.following(loads, point.loads - loads)
        point = run.evaluate(run.prices.with_fares(crowding.minutes_at(loads)), LOADS_DAMPING)


def mix_minutes(run: Run, guess: Floats) -> None:
    """Iterate until the run finishes, or return when progress stalls.

    On a city a short memory stays in the cache and usually does as well as a long one. Where it does not, a long one
    still costs far less than Newton's method. On a small network Newton's method is cheap.
    """
    for memory, loadings in [(7, 3), (_longest(guess), 30)] if run.large else [(15, 12)]:
        mixer = Mixer(run.loading.sections.free_minutes, np.ones(len(guess)), MINUTES_DAMPING, memory)
        point = run.evaluate(guess)
        patience = _Patience(loadings)
        while patience.lasts(point.residual):
            point = run.evaluate(mixer.following(point.guess, point.gap), MINUTES_DAMPING)
        guess = run.outcome.guess


def _longest(value: Floats) -> int:
    return max(7, min(LONG_MEMORY, HISTORY_FLOATS // len(value)))
