"""c-SRAM and c-MSA: the paper's own method (§3), which averages the section minutes."""

from solver_core.assignment.methods.run import Run, Start
from solver_core.assignment.methods.steps import StepSizes


def average_costs(run: Run, start: Start) -> None:
    """Move the minutes along h, the gap of eq. 29, until the run finishes."""
    sizes = StepSizes(*run.rules.steps)
    point = run.evaluate(start.guess)
    while True:
        size = sizes.next(point.residual)
        point = run.evaluate(point.guess + size * point.gap, size)
