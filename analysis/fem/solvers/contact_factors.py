"""The inverse of an assembly's stiffness, as its contact springs open and close."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.linalg import lu_factor, lu_solve

from .cholesky import Factor
from .springs import Springs

FEW_CHANGES = 16  # springs, for which iterating on the last factor is cheaper than a new one
_DENSE = 8.0  # springs for the root of the degrees of freedom, up to which their dense matrix costs less than a factor

Inverse = Callable[[ndarray], ndarray]


class ContactFactors:
    """One factor serves, with every contact open; Woodbury's identity then puts the closed springs in.

    Where the springs are too many for that, the matrix is factorised again whenever many have changed.
    """

    def __init__(self, springs: Springs, held: ndarray, factorise: Callable[[Springs], Factor]) -> None:
        self._springs, self._factorise = springs, factorise
        nodes = np.arange(len(held) + 1)
        release = sp.bsr_matrix((np.eye(3) - held, nodes[:-1], nodes))
        self._rows = sp.csr_matrix(springs.rows[springs.presses] @ release)
        self._is_dense = 0 < springs.presses.sum() < _DENSE * springs.rows.shape[1] ** 0.5  # type: ignore
        self._apart: tuple[Factor, ndarray] | None = None
        self._last: tuple[ndarray, Inverse] | None = None

    def __call__(self, is_closed: ndarray) -> Inverse:
        if not self._last or np.sum(self._last[0] != is_closed) > (0 if self._is_dense else FEW_CHANGES):
            self._last = None  # frees a factor before the next is made
            self._last = (
                is_closed,
                self._updated(is_closed) if self._is_dense else self._factorise(self._springs[is_closed]),
            )
        return self._last[1]

    def _updated(self, is_closed: ndarray) -> Inverse:
        springs, pressing = self._springs, is_closed[self._springs.presses]
        if not self._apart:
            factor = self._factorise(springs[~springs.presses])
            self._apart = factor, factor.flexibility(self._rows)
        (factor, flexibility), rows = self._apart, self._rows[pressing]
        if not pressing.any():
            return factor
        coupled = lu_factor(
            flexibility[np.ix_(pressing, pressing)] + np.diag(1 / springs.stiffness[springs.presses & is_closed])
        )

        def inverse(load: ndarray) -> ndarray:
            moved = factor(load)
            return moved - factor((rows.T @ lu_solve(coupled, rows @ moved.ravel())).reshape(-1, 3))

        return inverse
