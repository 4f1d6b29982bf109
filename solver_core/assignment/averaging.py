"""The paper's four methods: successive averages (MSA) and their self-regulated form (SRAM).

Each moves 1/β of the way along a direction. β is 1 at first, and then grows by η when the direction
did not get shorter, else by γ. MSA has η = γ = 1.
"""

import math

import numpy as np

from solver_core.arrays import Floats, norm
from solver_core.assignment.run import Run


class _StepSizes:
    def __init__(self, eta: float, gamma: float) -> None:
        self.eta, self.gamma, self.beta, self.length = eta, gamma, 0.0, math.inf

    def next(self, length: float) -> float:
        growth = self.eta if length >= self.length else self.gamma
        self.beta, self.length = self.beta + growth if self.beta else 1.0, length
        return 1 / self.beta


def average_costs(run: Run, guess: Floats) -> None:
    """c-SRAM and c-MSA: average the section minutes."""
    sizes, point = _StepSizes(*run.options.steps), run.evaluate(guess)
    while True:
        size = sizes.next(point.residual)
        point = run.evaluate(point.guess + size * point.gap, size)


def average_flows(run: Run, guess: Floats) -> None:
    """f-SRAM and f-MSA: average the section flows, from zero."""
    sizes, point = _StepSizes(*run.options.steps), run.evaluate(guess)
    flow = np.zeros(len(guess))
    while True:
        direction = point.flow - flow
        size = sizes.next(norm(direction))
        flow = flow + size * direction
        point = run.evaluate(run.crowding.minutes(flow), size)
