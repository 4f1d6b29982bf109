"""Newton's method on the flows, raising θ in stages: the safeguard of `auto`.

It seeks v = load(minutes(v)), the paper's eq. 18. Flows stay within the demand however steep the crowding, so they are
better scaled than minutes. A step solves (I − D·C) δ = load(minutes(v)) − v, where D is the loading's derivative and C
the crowding's, with any charge for it.

A large θ makes the loading nearly a step function, and then only a start close to the answer helps. The equilibrium
mostly moves smoothly with θ, so each stage starts from the one before. Where others on board weigh more than a
section's own riders it can jump instead, and `_drift` follows the riders across.
"""

from typing import NamedTuple

import numpy as np

from solver_core.arrays import Floats, norm
from solver_core.assignment.methods.linear import solve_linear
from solver_core.assignment.methods.run import Point, Run

STAGE_FACTOR = 4.0
STAGE_STEPS = 12
STAGE_ACCURACY = 1e-3  # a stage is done when its flows are off by less than this share
SHORTEST_STEP = 1 / 64
DRIFT_STEPS = 300
UNLIKELY = 14.0  # θ × the minutes that a choice must lose to be left out of a large network's derivative


class _Trial(NamedTuple):
    flow: Floats
    point: Point  # the loading at that flow's minutes

    @property
    def excess(self) -> Floats:
        return self.point.flow - self.flow


def continue_in_theta(run: Run) -> None:
    """Iterate until the run finishes, or return when nothing more can be gained."""
    target = run.parameters.theta
    flow = run.outcome.flow
    theta = target
    while (trial := _stage(run, flow, theta)) is None:
        run.finish_if_exact()
        if theta * run.outcome.minutes.max() < 1e-6:
            return
        theta /= STAGE_FACTOR**2

    factor = STAGE_FACTOR
    while factor > 1.05:
        higher = min(target, theta * factor)
        if (better := _stage(run, trial.flow, higher)) is None:
            run.finish_if_exact()
            factor = (higher / theta) ** 0.5
        else:
            trial = better
            theta = higher
            factor = min(factor**1.5, STAGE_FACTOR)
    _drift(run, trial.flow)


def _try(run: Run, flow: Floats, size: float, theta: float) -> _Trial:
    return _Trial(flow, run.evaluate(run.prices.compared(flow), size, theta))


def _stage(run: Run, flow: Floats, theta: float) -> _Trial | None:
    """The equilibrium at `theta`, roughly, or None if Newton's method does not get there from `flow`."""
    trial = _try(run, flow, np.nan, theta)
    for _ in range(STAGE_STEPS):
        if theta < run.parameters.theta and norm(trial.excess) <= STAGE_ACCURACY * norm(trial.flow):
            return trial
        direction = _direction(run, trial, theta)
        size = 1.0
        while True:
            if size < SHORTEST_STEP or not np.isfinite(direction).all():
                return None
            following = _try(run, _moved(run, trial, size * direction), size, theta)
            if norm(following.excess) < (1 - 1e-4 * size) * norm(trial.excess):
                break
            size /= 2
        trial = following
    return None


def _drift(run: Run, flow: Floats) -> None:
    """Let flows drift towards their loading, in implicit steps that grow into Newton's (pseudo-transient continuation).

    Unlike a line search, this lets the excess rise on the way. A step is taken if it did about what was predicted.
    """
    theta = run.parameters.theta
    drag = 1.0
    trial = _try(run, flow, np.nan, theta)
    for _ in range(DRIFT_STEPS // 10 if run.large else DRIFT_STEPS):
        step = _direction(run, trial, theta, drag)
        if not np.isfinite(step).all():
            return
        following = _try(run, _moved(run, trial, step), 1 / (1 + drag), theta)
        if norm(following.excess - drag * step) < 0.5 * norm(trial.excess):
            trial = following
            drag = drag / 3
        else:
            drag = max(4 * drag, 0.1)


def _moved(run: Run, trial: _Trial, step: Floats) -> Floats:
    """The flows after a step, kept within the demand either way so that their minutes stay finite."""
    most = run.trips.sum()
    return np.clip(trial.flow + step, -most, most)


def _direction(run: Run, trial: _Trial, theta: float, drag: float = 0.0) -> Floats:
    guess = trial.point.guess
    loading = run.loading.pruned(guess, UNLIKELY / theta) if run.large else run.loading
    respond = loading.response(guess, theta, run.trips)
    change_in_minutes = run.prices.response(trial.flow)

    def multiply(change: Floats) -> Floats:
        run.report()
        return (1 + drag) * change - respond(change_in_minutes(change))

    return solve_linear(multiply, trial.excess, 1e-3)[0]
