"""The linear solver's interface, and the choice of a method behind it."""

from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy import ndarray

from ..meshing.mesh import Mesh
from .block_matrix import BlockMatrix
from .cholesky import Factor
from .conjugate_gradients import Solver
from .contact_factors import FEW_CHANGES, AgeingFactor, ContactFactors, are_few
from .holds import NodalHolds, constrain
from .ordering import fronts_on
from .springs import Acting, Springs

_TETHER = 1e-7  # of a node's stiffness


class LinearSolver(Protocol):
    def solve(self, forces: ndarray, target: float, acting: Acting) -> ndarray:
        """Displacements with the springs `acting` so, to a residual of `target` times the forces."""
        ...


def linear_solver(
    mesh: Mesh,
    matrix: BlockMatrix,
    springs: Springs,
    held: ndarray,
    tethered: ndarray,
    threads: int,
    factorise: bool = False,
    has_sliders: bool = False,
) -> LinearSolver:
    """`held` has a projector for each node, and leaves no rigid motion. `tethered` leaves none with all contacts open."""
    if springs.presses.any():
        return ContactSolver(mesh, matrix, springs, held, tethered, threads, has_sliders)
    return FixedSolver(mesh, matrix, springs, held, threads, factorise)


class FixedSolver:
    """For a matrix that never changes: every spring is closed. `factorise` pays where there are many loads."""

    def __init__(
        self, mesh: Mesh, matrix: BlockMatrix, springs: Springs, held: ndarray, threads: int, factorise: bool = False
    ) -> None:
        self._holds, matrix = NodalHolds(held), springs.added_to(matrix)
        constrain(matrix, self._holds.nodes, self._holds.projectors)
        # The two-level method's coarse matrix couples only nodes of one element, so it has no place for joints.
        self._solver = Solver(matrix, mesh, threads, factorise or len(mesh.solids) > 1)

    @property
    def is_factorised(self) -> bool:
        return self._solver.method == "factor"

    def solve(self, forces: ndarray, target: float, acting: Acting | None = None) -> ndarray:
        return self._holds.released(self._solver.solve(self._holds.released(forces), target))

    def solve_roughly(self, forces: ndarray) -> ndarray:
        """Unchecked, for a caller that iterates on its residual."""
        return self._holds.released(self._solver.solve_roughly(self._holds.released(forces)))


class ContactSolver:
    """Weak tethers hold a solid while its contacts are open. They act on a step alone, so they leave no force."""

    def __init__(
        self,
        mesh: Mesh,
        matrix: BlockMatrix,
        springs: Springs,
        held: ndarray,
        tethered: ndarray,
        threads: int,
        has_sliders: bool,
    ) -> None:
        self._matrix, self._springs, self._holds = matrix, springs, NodalHolds(held)
        tethers = _TETHER * np.einsum("nii->ni", tethered - held) * np.einsum("nii->ni", matrix.diagonal)
        self._tethers, holds = tethers, self._holds

        def factorise(
            closed: Springs, precision: Any = np.float64
        ) -> Factor:  # without self, which would keep it alive
            total = closed.added_to(matrix)
            total.blocks[total.starts[:-1]] += tethers[:, :, None] * np.eye(3)
            constrain(total, holds.nodes, holds.projectors)
            return Factor(total, fronts_on(mesh, total), threads, precision)

        is_ageing = has_sliders and not are_few(springs)
        self._factors = AgeingFactor(springs, factorise) if is_ageing else ContactFactors(springs, held, factorise)

    def solve(self, forces: ndarray, target: float, acting: Acting) -> ndarray:
        springs = acting.of(self._springs)

        def product(x: ndarray) -> ndarray:
            in_springs = springs.on_nodes(springs.stiffness * (springs.rows @ x.ravel()))
            return self._holds.released(self._matrix @ x + in_springs + self._tethers * x)

        return _conjugate_gradients(product, self._factors(acting), self._holds.released(forces), target)


def _conjugate_gradients(
    product: Callable[[ndarray], ndarray], precondition: Callable[[ndarray], ndarray], load: ndarray, target: float
) -> ndarray:
    """A few steps, on a factor that is exact but for the springs that have changed since."""
    x, direction, last_work, residual = np.zeros_like(load), np.zeros_like(load), 1.0, load.copy()
    for _ in range(2 * FEW_CHANGES):
        if np.linalg.norm(residual) <= target * np.linalg.norm(load):
            break
        smoothed = precondition(residual)
        work = np.vdot(residual, smoothed)
        direction, last_work = smoothed + work / last_work * direction, work
        force = product(direction)
        length = work / np.vdot(direction, force)
        x, residual = x + length * direction, residual - length * force
    return x
