"""f-SRAM and f-MSA: the methods that the paper compares its own with, which average the section flows."""

import numpy as np

from solver_core.arrays import norm
from solver_core.assignment.methods.run import Run, Start
from solver_core.assignment.methods.steps import StepSizes


def average_flows(run: Run, start: Start) -> None:
    """Move the flows, from zero, towards the loading at their own minutes until the run finishes."""
    sizes = StepSizes(*run.rules.steps)
    point = run.evaluate(start.guess)
    flow = np.zeros(len(start.guess))
    while True:
        direction = point.flow - flow
        size = sizes.next(norm(direction))
        flow = flow + size * direction
        point = run.evaluate(run.prices.compared(flow), size)
