"""Conjugate gradients, preconditioned by two levels for chunky parts and by a direct factor for thin walls."""

from collections.abc import Callable

import numpy as np
import rslab
import scipy.sparse as sp
from numpy import ndarray

from ...design.errors import AnalysisError
from . import kernels, sweeps
from .mesh import Mesh
from .stiffness import BlockMatrix, empty_matrix

Preconditioner = Callable[[ndarray], ndarray]

TARGET = 1e-7  # of the load's norm, for the residual
_ACCEPTABLE = 1e-5  # round-off in K u keeps a slender part's true residual above the target
_TWO_LEVEL_ITERATIONS = 80
_THIN = 0.8  # share of vertices on the surface above which linear elements lock, and a factor is cheap


def direct(matrix: BlockMatrix, threads: int) -> Preconditioner:
    try:
        factor = rslab.ldlt(matrix.lower(), threads=threads)
    except RuntimeError as error:
        raise AnalysisError(
            f"the stiffness matrix is singular ({error}). Is a piece joined only along a line?"
        ) from None
    return lambda load: factor.solve(load.ravel()).reshape(-1, 3)


def two_level(matrix: BlockMatrix, mesh: Mesh, threads: int) -> Preconditioner:
    """Symmetric Gauss–Seidel on the quadratic elements, around an exact solve on the linear ones."""
    number = (np.cumsum(mesh.parents[:, 0] == mesh.parents[:, 1]) - 1).astype(np.int32)
    parents = number[mesh.parents]
    coarse = empty_matrix(np.ascontiguousarray(number[mesh.tets[:, :4]]), number[-1] + 1)
    kernels.add_coarse(*matrix.arrays, parents, *coarse.arrays)
    solve_coarse = direct(coarse, threads)
    spread = sp.csr_matrix((np.full(parents.size, 0.5), parents.ravel(), np.arange(0, parents.size + 1, 2)))
    collect, inverse = spread.T, np.linalg.inv(matrix.diagonal)

    def apply(load: ndarray) -> ndarray:
        x, residual = np.empty_like(load), np.zeros_like(load)
        sweeps.sweep_up(*matrix.arrays, inverse, load, x, residual)
        x += spread @ solve_coarse(collect @ residual)
        sweeps.sweep_down(*matrix.arrays, inverse, load.copy(), x)
        return x

    return apply


def is_thin(mesh: Mesh) -> bool:
    return len(np.unique(mesh.facets[:, :3])) > _THIN * int((mesh.edge_lengths == 0).sum())


class Solver:
    """Keeps its preconditioner for every load on the same supports, and checks each answer's residual."""

    def __init__(self, matrix: BlockMatrix, mesh: Mesh, threads: int, factorise: bool = False) -> None:
        self.matrix, self._threads = matrix, threads
        self._is_direct = factorise or is_thin(mesh)
        self._precondition = direct(matrix, threads) if self._is_direct else two_level(matrix, mesh, threads)
        self.iterations = 0

    def factorised(self) -> Preconditioner:
        if not self._is_direct:
            self._precondition, self._is_direct = direct(self.matrix, self._threads), True
        return self._precondition

    def solve(self, load: ndarray, target: float = TARGET) -> ndarray:
        scale = np.linalg.norm(load)
        if scale == 0:
            return np.zeros_like(load)
        while True:
            x, finished = self._iterate(load, target * scale)
            residual = np.linalg.norm(load - self.matrix @ x) / scale
            if finished and residual < max(_ACCEPTABLE, 2 * target):
                return x
            if self._is_direct:
                raise AnalysisError(
                    f"the equations could not be solved (residual {residual:.1e}). Is a piece joined only along a line?"
                )
            self.factorised()

    def _iterate(self, load: ndarray, target: np.floating) -> tuple[ndarray, bool]:
        x, residual, direction, previous = np.zeros_like(load), load.copy(), np.zeros_like(load), 1.0
        for self.iterations in range(1, _TWO_LEVEL_ITERATIONS + 1):  # noqa: B020
            smoothed = self._precondition(residual)
            energy = np.vdot(residual, smoothed)
            direction *= energy / previous
            direction += smoothed
            pushed = self.matrix @ direction
            step, previous = energy / np.vdot(direction, pushed), energy
            x += step * direction
            residual -= step * pushed
            if np.linalg.norm(residual) < target:
                return x, True
        return x, False
