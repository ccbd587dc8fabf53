"""A few eigenvalues of a large symmetric pencil."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

_RESIDUAL = 3e-3  # of an eigenvalue, whose own error is of the order of this squared
ROUGH = 0.04
_LEAST_STEPS, MOST_STEPS = 8, 150

Operator = Callable[[ndarray], ndarray]


def largest(
    matrix: Operator, stiffness: Operator, solve: Operator, nodes: int, count: int, floor: float, minor: float,
    patience: int = MOST_STEPS,
) -> list[tuple[float, ndarray]] | None:  # fmt: skip
    """The largest μ above `floor` in `matrix` x = μ K x, each with an x of unit x·K x, by Davidson's method.
    One below `minor` is found only roughly. None if they do not converge, or if after `patience` steps it is still
    open whether there are any.

    ARPACK can be told neither that only the motions which `solve` gives are allowed, nor that nothing below the floor
    matters: without compression the values crowd at zero, where it never converges.
    """
    room = (MOST_STEPS + 1) * count
    basis, pushed, projected = np.empty((room, 3 * nodes)), np.empty((room, 3 * nodes)), np.zeros((room, room))
    random, size = np.random.default_rng(1), 0
    new = [solve(matrix(solve(random.standard_normal((nodes, 3))))) for _ in range(count)]
    for step in range(MOST_STEPS):
        for x in map(np.ravel, new):
            x = x - (pushed[:size] @ x) @ basis[:size]
            x -= (left := pushed[:size] @ x) @ basis[:size]
            force = stiffness(x.reshape(-1, 3)).ravel()
            # In a very slender part a correction may be all round-off. Taken in, it would breed false values.
            if x @ force <= left @ left:
                continue
            basis[size], pushed[size] = (vector / np.sqrt(x @ force) for vector in (x, force))
            projected[size, : size + 1] = basis[: size + 1] @ matrix(basis[size].reshape(-1, 3)).ravel()
            size += 1
        values, mixtures = np.linalg.eigh(projected[:size, :size])
        new, found = [], []
        for value, mixture in zip(values[::-1][:count], mixtures.T[::-1], strict=False):
            x = (mixture @ basis[:size]).reshape(-1, 3)
            residual = matrix(x) - value * (mixture @ pushed[:size]).reshape(-1, 3)
            correction = solve(residual)
            error = abs(np.vdot(correction, residual)) ** 0.5
            if value > floor:
                found.append((float(value), x))
            is_converged = (
                error < (_RESIDUAL if value > minor else ROUGH) * value if value > floor else value + 3 * error < floor
            )
            # Early on, a lower value may have converged while a higher one has yet to show.
            if not is_converged or (step < _LEAST_STEPS and error > 1e-6 * abs(value)):
                new.append(correction)
        if not new:
            return found
        if step >= patience and not found:
            break
    return None
