"""The inverse of an assembly's stiffness, as its contact springs open and close."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.linalg import LinAlgError, cho_factor, cho_solve, lu_factor, lu_solve

from .cholesky import Factor, NotDefinite
from .springs import OPEN, Acting, Springs

FEW_CHANGES = 16  # springs, for which iterating on the last factor is cheaper than a new one
_DENSE = 16.0  # springs for the root of the degrees of freedom, up to which their dense matrix costs less than a factor
_WORTH_A_FACTOR = 35  # substitutions

Inverse = Callable[[ndarray], ndarray]


def are_few(springs: Springs) -> bool:
    return bool(0 < springs.presses.sum() < _DENSE * springs.rows.get_shape()[1] ** 0.5)


class ContactFactors:
    """One factor serves, with every contact open; Woodbury's identity then puts the closed springs in.

    Where the springs are too many for that, the matrix is factorised again whenever many have changed.
    """

    def __init__(self, springs: Springs, held: ndarray, factorise: Callable[[Springs], Factor]) -> None:
        self._springs, self._factorise = springs, factorise
        nodes = np.arange(len(held) + 1)
        release = sp.bsr_matrix((np.eye(3) - held, nodes[:-1], nodes))
        self._rows = sp.csr_matrix(springs.rows[springs.presses] @ release)
        self._is_dense = are_few(springs)
        self._apart: tuple[Factor, ndarray] | None = None
        self._last: tuple[Acting, Inverse] | None = None

    def __call__(self, acting: Acting) -> Inverse:
        if not self._last or acting.changes_since(self._last[0]) > (0 if self._is_dense else FEW_CHANGES):
            self._last = None  # frees a factor before the next is made
            self._last = acting, self._updated(acting) if self._is_dense else self._anew(acting)
        return self._last[1]

    def _anew(self, acting: Acting) -> Inverse:
        return self._factorise(acting.of(self._springs)[acting.shares > 0])

    def _updated(self, acting: Acting) -> Inverse:
        springs, is_acting = self._springs, self._springs.presses & (acting.shares > 0)
        if not self._apart:
            factor = self._factorise(springs[~springs.presses])
            self._apart = factor, factor.flexibility(self._rows)
        factor, flexibility = self._apart
        if not is_acting.any():
            return factor
        turns = sp.csr_matrix(sp.identity(len(springs))) if acting.turns is None else acting.turns
        chosen, stiffness = turns[is_acting][:, springs.presses], (springs.stiffness * acting.shares)[is_acting]
        rows, coupled = chosen @ self._rows, _inverse_of(chosen @ (chosen @ flexibility).T, 1 / stiffness)

        def inverse(load: ndarray) -> ndarray:
            moved = factor(load)
            return moved - factor((rows.T @ coupled(rows @ moved.ravel())).reshape(-1, 3))

        return inverse


def _inverse_of(flexibility: ndarray, added: ndarray) -> Inverse:
    """Where a solid hangs on weak tethers, round-off may leave the matrix short of positive definite."""
    flexibility[np.diag_indices(len(added))] += added
    try:
        return partial(cho_solve, cho_factor(flexibility.T, check_finite=False), check_finite=False)
    except LinAlgError:
        return partial(lu_solve, lu_factor(flexibility))


class AgeingFactor:
    """For friction and bolts, whose many springs change a little at every step.

    A factor serves until the iterations on it have cost as much as a new one would.
    """

    def __init__(self, springs: Springs, factorise: Callable[[Springs, Any], Factor]) -> None:
        self._springs, self._factorise = springs, factorise
        self._factor: Factor | None = None
        self._uses = 0

    def __call__(self, acting: Acting) -> Inverse:
        if not self._factor or self._uses > _WORTH_A_FACTOR:
            self._factor, self._uses = None, 0  # frees it before the next is made
            springs = replace(acting, shares=np.maximum(acting.shares, OPEN)).of(self._springs)
            try:
                self._factor = self._factorise(springs, np.float32)  # it only guides, and takes half the time
            except NotDefinite:
                self._factor = self._factorise(springs, np.float64)
        return self._inverse

    def _inverse(self, load: ndarray) -> ndarray:
        assert self._factor
        self._uses += 1
        return self._factor(load)
