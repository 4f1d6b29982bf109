"""Anderson mixing: the first choice of `auto`.

It keeps the last few changes in the guess and in its gap, finds the mix of them that leaves the smallest
gap if the map were linear, and takes a damped step from there.
"""

import numpy as np

from solver_core.arrays import Floats, vector_kernel
from solver_core.assignment.run import Run

MANY_SECTIONS = 5_000
HISTORY_FLOATS = 50_000_000  # bounds the longest memory
DAMPING = 0.5
RIDGE = 1e-12  # keeps the least-squares problem solvable when changes repeat each other


def mix(run: Run, guess: Floats) -> None:
    """Iterate until the run finishes, or return when progress stalls.

    On a city a short memory stays in the cache and usually does as well as a long one. Where it does not, a long one
    still costs far less than Newton's method. On a small network Newton's method is cheap.
    """
    if len(guess) < MANY_SECTIONS:
        _mix(run, guess, memory=15, patience=12)
    else:
        _mix(run, guess, memory=7, patience=3)
        _mix(run, run.outcome.guess, memory=max(7, min(40, HISTORY_FLOATS // len(guess))), patience=30)


def _mix(run: Run, guess: Floats, memory: int, patience: int) -> None:
    """`patience` is the number of loadings allowed without halving the residual."""
    free = run.loading.sections.free_minutes
    gap_changes, moves = np.empty((memory, len(guess))), np.empty((memory, len(guess)))
    products = np.zeros((memory, memory))
    point = run.evaluate(guess)
    following = point.guess + DAMPING * point.gap
    stored, mark, waited = 0, point.residual, 0
    while waited < patience:
        previous, point = point, run.evaluate(following, DAMPING)
        mark, waited = (point.residual, 0) if point.residual < mark / 2 else (mark, waited + 1)
        slot, stored = stored % memory, stored + 1
        used = min(stored, memory)
        aim = _remember(gap_changes, moves, products, slot, used, previous.guess, previous.gap, point.guess, point.gap)
        following = _extrapolate(moves, _least_squares(products, aim), point.guess, point.gap, free)


@vector_kernel
def _remember(
    gap_changes: Floats,
    moves: Floats,
    products: Floats,
    slot: int,
    used: int,
    old_guess: Floats,
    old_gap: Floats,
    guess: Floats,
    gap: Floats,
) -> Floats:
    """Store the newest change and its inner products; return each change's product with `gap`."""
    newest, move, aim = gap_changes[slot], moves[slot], np.empty(used)
    for index in range(len(gap)):
        newest[index] = gap[index] - old_gap[index]
        move[index] = guess[index] - old_guess[index] + DAMPING * newest[index]
    for row in range(used):
        change, with_newest, with_gap = gap_changes[row], 0.0, 0.0
        for index in range(len(gap)):
            with_newest += change[index] * newest[index]
            with_gap += change[index] * gap[index]
        products[row, slot] = products[slot, row] = with_newest
        aim[row] = with_gap
    return aim


def _least_squares(products: Floats, aim: Floats) -> Floats:
    matrix = products[: len(aim), : len(aim)].copy()
    matrix.flat[:: len(aim) + 1] += RIDGE * matrix.diagonal() + 1e-300
    return np.asarray(np.linalg.solve(matrix, aim), dtype=np.float64)


@vector_kernel
def _extrapolate(moves: Floats, weights: Floats, guess: Floats, gap: Floats, free: Floats) -> Floats:
    following = np.empty(len(guess))
    for index in range(len(guess)):
        following[index] = guess[index] + DAMPING * gap[index]
    for row in range(len(weights)):
        move, weight = moves[row], weights[row]
        for index in range(len(guess)):
            following[index] -= weight * move[index]
    for index in range(len(guess)):
        following[index] = max(following[index], free[index])
    return following
