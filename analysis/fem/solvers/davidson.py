"""A few eigenvalues of a large symmetric pencil."""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from ...computer import require_memory

_RESIDUAL = 3e-3  # of an eigenvalue, whose own error is of the order of this squared
ROUGH = 0.04
_LEAST_STEPS, MOST_STEPS = 8, 150
_LEAST_ROOM, _ROOM_PER_VALUE = 160, 6  # vectors in the basis, each of 16 bytes a degree of freedom
_CHUNK = 4096  # degrees of freedom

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
    room = max(_LEAST_ROOM, _ROOM_PER_VALUE * count)
    basis, pushed, projected = np.empty((room, 3 * nodes)), np.empty((room, 3 * nodes)), np.zeros((room, room))
    random, size, touched = np.random.default_rng(1), 0, 0
    require_memory(3 * count * basis[0].nbytes, "the search for modes")
    new = [solve(matrix(solve(random.standard_normal((nodes, 3))))) for _ in range(count)]
    for step in range(MOST_STEPS):
        if size + len(new) > room:
            size = _restart(basis[:size], pushed[:size], projected[:size, :size], 2 * count, room // 2)
        elif size + len(new) > touched:  # the system gives memory only as it is written to
            require_memory(2 * (size + len(new) - touched) * basis[0].nbytes, "the search for modes")
            touched = size + len(new)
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


def _restart(basis: ndarray, pushed: ndarray, projected: ndarray, highest: int, size: int) -> int:
    """Shrinks the basis, in place, to this many Ritz vectors: the `highest`, and then those farthest from zero.

    The most negative ones stay too, or the search would have to find them all again.
    """
    values, mixtures = np.linalg.eigh(projected)
    weights = np.where(np.arange(len(values)) >= len(values) - highest, np.inf, abs(values))
    kept = np.argsort(-weights)[:size]
    for vectors in (basis, pushed):
        for start in range(0, vectors.shape[1], _CHUNK):
            vectors[:size, start : start + _CHUNK] = mixtures[:, kept].T @ vectors[:, start : start + _CHUNK]
    projected[:] = 0
    projected[:size, :size] = np.diag(values[kept])
    return size
