"""Natural frequencies and linear buckling factors. Modes need not be symmetric, so these take the whole mesh."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

from ...design.errors import AnalysisError
from .element import CURVED, STRAIGHT
from .mesh import Mesh
from .model import Elastic
from .recovery import recover, tensor
from .rigid import RigidBody
from .statics import Solution, System

_MOST_FACTORISED = 500_000  # unknowns; beyond this a chunky part's factor outgrows the memory
_RESTARTS = 8
HIGH_FACTOR = 100  # buckling factors above this may go unfound


@dataclass(frozen=True, eq=False)
class Modes:
    """`errors` has each element's share in the relative error of the worst value: the energy in the disagreement
    between the elements' stresses, over the mode's whole energy.
    """

    values: list[float]
    shapes: list[ndarray]
    errors: ndarray


def _scalar_matrix(mesh: Mesh, blocks: ndarray) -> sp.csr_matrix:
    rows, columns = np.repeat(mesh.tets, 10, axis=1), np.tile(mesh.tets, 10)
    return sp.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(len(mesh.points),) * 2)


def mass_matrix(solution: Solution, density: float) -> sp.csr_matrix:
    """The same for each direction. Added masses are spread evenly over their faces' nodes."""
    mesh, products = solution.mesh, np.einsum("q,qa,qb->qab", CURVED.weights, CURVED.shape, CURVED.shape)
    added = np.zeros(len(mesh.points))
    for face, mass in solution.case.masses.items():
        added[mesh.nodes_of(face)] += mass / len(mesh.nodes_of(face))
    blocks = density * mesh.determinants(CURVED.slopes) @ products.reshape(len(products), -1)
    return sp.csr_matrix(_scalar_matrix(mesh, blocks) + sp.diags(added))


def softening_matrix(solution: Solution) -> sp.csr_matrix:
    """The stiffness that the case's stress takes away, the same for each direction."""
    mesh = solution.mesh
    blocks = np.zeros((len(mesh.tets), 10, 10))
    for point, (slopes, weight) in enumerate(zip(STRAIGHT.slopes, STRAIGHT.weights, strict=True)):
        jacobians = mesh.points[mesh.tets].swapaxes(1, 2) @ slopes
        gradients = slopes @ np.linalg.inv(jacobians)
        stress = tensor(solution.stress.gauss[:, point]) * (weight * np.linalg.det(jacobians))[:, None, None]
        blocks -= gradients @ stress @ gradients.swapaxes(1, 2)
    return _scalar_matrix(mesh, blocks)


class Eigenproblems:
    """Those of one solved case. A free body's six rigid motions are left out."""

    def __init__(self, solution: Solution, material: Elastic, threads: int) -> None:
        self._solution, self._material, mesh = solution, material, solution.mesh
        self._system = System(mesh, material, solution.steady, threads, factorise=mesh.unknowns < _MOST_FACTORISED)

    def frequencies(self) -> Modes:
        found = self._lowest(mass_matrix(self._solution, self._material.density), self._solution.case.modes, False)
        return Modes([math.sqrt(value) / math.tau for value in found.values], found.shapes, found.errors / 2)

    def buckling(self) -> Modes:
        return self._lowest(softening_matrix(self._solution), self._solution.case.buckling, True)

    def _lowest(self, matrix: sp.csr_matrix, count: int, is_buckling: bool) -> Modes:
        """The least positive λ for which K x = λ `matrix` x."""
        system, mesh, body = self._system, self._solution.mesh, RigidBody(self._solution.mesh)
        rigid = body.modes[: 0 if self._solution.case.supports else 6]
        rigid = rigid / np.linalg.norm(rigid, axis=1, keepdims=True)
        pushed = np.array([(matrix @ mode.reshape(-1, 3)).ravel() for mode in rigid]).reshape(len(rigid), mesh.unknowns)
        # The loads hardly resist or drive some rigid turns, such as a strut's about its own axis. Those stay held.
        negligible = 0.05 if is_buckling else 1e-12
        relief = np.linalg.pinv(pushed @ rigid.T, rcond=negligible, hermitian=True) @ pushed if len(rigid) else pushed

        def elastic(x: ndarray) -> ndarray:
            x = system.released(x.reshape(-1, 3)).ravel()
            return (x - (relief @ x) @ rigid).reshape(-1, 3)

        def operator(function: object) -> LinearOperator:
            return LinearOperator((mesh.unknowns,) * 2, function, dtype=float)  # type: ignore

        errors = np.zeros(len(mesh.tets))
        if not abs(matrix).max() > 0:
            return Modes([], [], errors)

        def solve(shift: float, tolerance: Any, restarts: int) -> tuple[ndarray, ndarray]:
            shifted, vectors = eigsh(
                operator(
                    lambda x: system.released(matrix @ elastic(x)) + shift * (system.solver.matrix @ x.reshape(-1, 3))
                ),
                count,
                M=operator(lambda x: system.solver.matrix @ x.reshape(-1, 3)),
                Minv=operator(lambda x: system.solver.solve(x.reshape(-1, 3))),
                which="LA",
                v0=system.released(np.random.default_rng(1).standard_normal(mesh.points.shape)).ravel(),
                ncv=2 * count + (40 if shift else 18),
                tol=tolerance,
                maxiter=restarts,
            )
            return shifted - shift, vectors

        try:
            least = 0.0
            try:
                inverses, vectors = solve(0.0, 1e-5, _RESTARTS)
            except ArpackNoConvergence:
                if not is_buckling:
                    raise
                # Without compression the values crowd at zero. A shift still tells whether any factor is low.
                least, (inverses, vectors) = 1 / HIGH_FACTOR, solve(1.0, 1e-2 / HIGH_FACTOR, 3 * _RESTARTS)
        except ArpackNoConvergence:
            key, name = ("buckling", "buckling factors") if is_buckling else ("modes", "natural frequencies")
            raise AnalysisError(
                f"the {name} did not converge. Give another number for `{key}`, or leave it out"
            ) from None
        values, shapes = [], []
        for inverse, vector in sorted(zip(inverses, vectors.T, strict=True), key=lambda pair: -pair[0]):
            if inverse > least:
                shape = elastic(vector) if self._solution.case.supports else body.without_motion(elastic(vector))
                # eigsh scales each vector to a strain energy of one half.
                disagreement = recover(mesh, self._material, shape).disagreement
                own = mesh.straight_volumes * disagreement**2 / (3 * self._material.lame[1])
                errors = max(errors, own, key=np.sum)
                values.append(float(1 / inverse))
                shapes.append(shape / np.linalg.norm(shape, axis=1).max())
        return Modes(values, shapes, errors)


def solve_modes(solution: Solution, material: Elastic, threads: int) -> dict[str, Modes]:
    """What the case asks for, by the name that its shapes have in a field."""
    case = solution.case
    if not case.modes and not case.buckling:
        return {}
    problems = Eigenproblems(solution, material, threads)
    wanted = (("mode", case.modes, problems.frequencies), ("buckling", case.buckling, problems.buckling))
    return {name: solve() for name, count, solve in wanted if count}
