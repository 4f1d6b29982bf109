"""Linear systems, for Newton's method and for marginal costs.

LAPACK and SciPy's GMRES would wake the threads of BLAS. Those compete with the loading's, which doubles the time on a
city, and on a busy machine waiting for them can take a hundred times the work of a small system.
"""

from collections.abc import Callable

import numpy as np

from solver_core.arrays import Floats, kernel, norm, vector_kernel

LARGEST_DIRECT = 150  # up to this size, forming the matrix costs less than the bookkeeping of GMRES
RESTARTS = 3
KRYLOV_FLOATS = 40_000_000  # bounds the memory of GMRES


def solve_linear(multiply: Callable[[Floats], Floats], right: Floats, tolerance: float) -> tuple[Floats, bool]:
    """x with multiply(x) ≈ right to a relative `tolerance`, and whether that was reached."""
    size = len(right)
    if size <= LARGEST_DIRECT:
        exact = eliminate(np.array([multiply(unit) for unit in np.eye(size)]).T.copy(), right.copy())
        return exact, bool(np.isfinite(exact).all())
    solution = np.zeros(size)
    left = right
    goal = tolerance * norm(right)
    for _ in range(RESTARTS):
        step, reached = _gmres(multiply, left, goal, max(20, min(300, KRYLOV_FLOATS // size)))
        solution += step
        if reached or not np.isfinite(step).all():
            break
        left = right - multiply(solution)
    return solution, reached


def _gmres(multiply: Callable[[Floats], Floats], right: Floats, goal: float, most: int) -> tuple[Floats, bool]:
    """Saad and Schultz's method: the x with the least residual in a Krylov space of at `most` so many dimensions."""
    basis = np.empty((most + 1, len(right)))
    triangle = np.zeros((most + 1, most))
    rotations: list[tuple[float, float]] = []
    rotated = np.zeros(most + 1)  # the right side in the rotated basis; its next entry is the residual
    rotated[0] = length = norm(right)
    vector = right
    while len(rotations) < most and abs(rotated[used := len(rotations)]) > goal:
        basis[used] = vector / length
        vector = np.array(multiply(basis[used]))
        column = triangle[:, used]
        column[: used + 1] = _orthogonalise(vector, basis[: used + 1])
        column[used + 1] = length = norm(vector)
        for row, (cosine, sine) in enumerate(rotations):
            upper, lower = column[row : row + 2]
            column[row : row + 2] = cosine * upper + sine * lower, cosine * lower - sine * upper
        diagonal = np.hypot(column[used], length)
        cosine = column[used] / diagonal
        sine = length / diagonal
        rotations.append((cosine, sine))
        column[used : used + 2] = diagonal, 0.0
        rotated[used : used + 2] = cosine * rotated[used], -sine * rotated[used]

    used = len(rotations)
    weights = eliminate(triangle[:used, :used].copy(), rotated[:used].copy())
    return np.einsum("i,ij->j", weights, basis[:used]), bool(abs(rotated[used]) <= goal)


@vector_kernel
def _orthogonalise(vector: Floats, basis: Floats) -> Floats:
    """Take each row of the basis out of `vector`, in place, and return how much of each it held."""
    parts = np.zeros(len(basis))
    for row in range(len(basis)):
        unit = basis[row]
        part = 0.0
        for index in range(len(vector)):
            part += unit[index] * vector[index]
        for index in range(len(vector)):
            vector[index] -= part * unit[index]
        parts[row] = part
    return parts


@kernel
def eliminate(matrix: Floats, right: Floats) -> Floats:
    """Solve by Gaussian elimination with row pivoting, using up both arrays. Not finite if the matrix is singular."""
    size = len(right)
    for step in range(size):
        pivot = step + np.argmax(np.abs(matrix[step:, step]))
        right[step], right[pivot] = right[pivot], right[step]
        for column in range(step, size):
            matrix[step, column], matrix[pivot, column] = matrix[pivot, column], matrix[step, column]
        for row in range(step + 1, size):
            factor = matrix[row, step] / matrix[step, step]
            right[row] -= factor * right[step]
            for column in range(step + 1, size):
                matrix[row, column] -= factor * matrix[step, column]
    for step in range(size - 1, -1, -1):
        for column in range(step + 1, size):
            right[step] -= matrix[step, column] * right[column]
        right[step] /= matrix[step, step]
    return right
