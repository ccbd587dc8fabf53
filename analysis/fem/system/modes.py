"""Natural frequencies and linear buckling factors. Modes need not be symmetric, so these take the whole mesh."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ....design.errors import AnalysisError
from ..element import CURVED, unit
from ..kernels import compiled
from ..meshing.mesh import Mesh
from ..model import BodyLoad, Force, Materials
from ..solvers.block_matrix import BlockMatrix
from ..solvers.bordered import Bordered, left_free
from ..solvers.conjugate_gradients import is_thin
from ..solvers.davidson import MOST_STEPS, ROUGH, Operator, largest
from .leaks import leaks
from .recovery import recover
from .statics import Holding, Solution, System, total_pressure
from .stiffness import Springs, assemble
from .supports import free_motions, stopping

_MOST_FACTORISED = 700_000  # unknowns; beyond this a chunky part's factor outgrows the memory
HIGH_FACTOR = 100  # buckling factors above this may go unfound
TIPS_OVER = 1e-3
_PATIENCE = 20  # steps, which cost about as much as another factor
_SHIFT_STEP = 8
_ASKED_REACH = 1e3


@dataclass(frozen=True, eq=False)
class Modes:
    """`errors` has each element's share in the relative error of the worst value: the energy in the disagreement
    between the elements' stresses, over the mode's whole energy. It leaves out those under a contact, which
    `each_error` counts.
    """

    values: list[float]
    shapes: list[ndarray]
    errors: ndarray
    each_error: Sequence[float] = ()


@compiled
def _softening_blocks(gradients: ndarray, volumes: ndarray, stress: ndarray, out: ndarray) -> None:
    for tet in range(len(out)):
        for point in range(4):
            s, g, volume = stress[tet, point], gradients[tet, point], volumes[tet, point]
            for a in range(10):
                x = volume * (s[0] * g[0, a] + s[3] * g[1, a] + s[5] * g[2, a])
                y = volume * (s[3] * g[0, a] + s[1] * g[1, a] + s[4] * g[2, a])
                z = volume * (s[5] * g[0, a] + s[4] * g[1, a] + s[2] * g[2, a])
                for b in range(10):
                    out[tet, a, b] -= x * g[0, b] + y * g[1, b] + z * g[2, b]


def _scalar_matrix(mesh: Mesh, blocks: ndarray) -> sp.csr_matrix:
    """The sum of the elements' blocks, as a product, which spares sorting their entries."""
    rows = np.arange(0, blocks.size + 1, 10)
    by_element = sp.csr_matrix((blocks.ravel(), np.tile(mesh.tets, 10).ravel(), rows))
    gather = sp.csc_matrix((np.ones(mesh.tets.size), mesh.tets.ravel(), np.arange(mesh.tets.size + 1)))
    return gather.tocsr() @ by_element


def mass_matrix(solution: Solution, material: Materials) -> sp.csr_matrix:
    """The same for each direction."""
    mesh, products = solution.mesh, np.einsum("q,qa,qb->qab", CURVED.weights, CURVED.shape, CURVED.shape)
    blocks = (
        mesh.densities(material)[mesh.tets[:, :1]]
        * mesh.determinants(CURVED.slopes)
        @ products.reshape(len(products), -1)
    )
    return _scalar_matrix(mesh, blocks)


def softening_matrix(solution: Solution) -> sp.csr_matrix:
    """The stiffness that the case's stress takes away, the same for each direction."""
    blocks = np.zeros((len(solution.mesh.tets), 10, 10))
    _softening_blocks(*solution.mesh.gauss_gradients(), solution.stress.gauss, blocks)
    return _scalar_matrix(solution.mesh, blocks)


class Eigenproblems:
    """Those of one mesh under one set of supports, which share a factor."""

    def __init__(self, mesh: Mesh, material: Materials, holding: Holding, threads: int) -> None:
        self._mesh, self._material, self._held, self._threads = mesh, material, holding.held, threads
        self._joints = holding.joints

    @cached_property
    def _springs(self) -> Springs | None:
        return self._joints() if self._joints else None

    @cached_property
    def system(self) -> System:
        return self._system(self._mesh.unknowns < _MOST_FACTORISED or bool(self._springs))

    def _system(self, factorise: bool, softening: sp.csr_matrix | None = None) -> System:
        held = stopping(self._mesh, self._held, self._motions)
        return System(self._mesh, self._material, held, self._threads, factorise, self._springs, softening)

    def _loaded_system(self, softening: sp.csr_matrix, factor: float) -> System:
        """The equations under this many times the loads, or under the first lower multiple at which the part stands.

        Slender members in tension have many modes that a reversed load would buckle, and the search wades through
        them all. Their tension stiffens these equations, which takes those modes out of its way.
        """
        del self.system  # frees its factor
        while factor > TIPS_OVER:
            with suppress(AnalysisError):
                return self._system(True, factor * softening)
            factor /= _SHIFT_STEP
        return self.system

    @cached_property
    def _stiffness(self) -> BlockMatrix:
        matrix = assemble(self._mesh, self._material, self._threads)
        return self._springs.added_to(matrix) if self._springs else matrix

    @cached_property
    def _motions(self) -> ndarray:
        return free_motions(self._mesh, self._held, self._springs)

    def frequencies(self, solution: Solution) -> Modes:
        """A free body's rigid motions are left out."""
        mass, rows = mass_matrix(solution, self._material), solution.holding.rows
        added = [
            (
                each.mass,
                sum(solution.loader.forces(Force(face, (share, 0, 0)))[:, 0] for face, share in each.shares.items()),
            )
            for each in solution.case.masses
        ]

        def inertia(x: ndarray) -> ndarray:
            return mass @ x + sum(size * np.outer(weights, weights @ x) for size, weights in added)

        rows = np.array([*rows, *(inertia(motion) for motion in left_free(self._motions, rows))])
        if not (found := self._lowest(self.system, inertia, rows, solution.case.modes, math.inf)):
            raise _unsettled("natural frequencies")
        values = [math.sqrt(value) / math.tau for value in found.values]
        return Modes(values, found.shapes, found.errors / 2, [each / 2 for each in found.each_error])

    def buckling(
        self, solution: Solution, count: int, ceiling: float, ample: float = math.inf, reach: float = 1.0
    ) -> Modes:
        """Up to `count` factors below the `ceiling`. Those that are `ample` or more are found only roughly, and those
        up to `reach` times the ceiling only if they show readily.

        A hanging part is kept upright by its loads alone, and has a factor of next to nothing if they would tip it.
        Any other that can move freely is taken to be held by what acts on it, most of all at its ends. So a strut
        between two pins buckles as pinned, and a beam under three forces as if on forks.
        """
        matrix, holding = softening_matrix(solution), solution.holding
        if not matrix.data.any():
            return Modes([], [], np.zeros(len(self._mesh.tets)))

        def softening(x: ndarray) -> ndarray:
            pulls = (
                each.stiffness * np.tensordot(np.tensordot(each.across, x, 2), each.across, 1) for each in holding.ropes
            )
            return matrix @ x - sum(pulls)

        rows = np.concatenate([holding.rows, *map(solution.loader.bracing, solution.case.braces)])
        if solution.case.is_hanging and not self._springs:
            swings, tipping = _pendulum(solution, softening, left_free(self._motions, rows))
            if tipping is not None:
                return Modes([TIPS_OVER], [tipping], np.zeros(len(self._mesh.tets)))
            rows = np.array([*rows, *swings])
        if len(motions := left_free(self._motions, rows)):
            rows = np.concatenate([rows, motions * _grip(solution)[:, None]])
        can_factorise = self.system.solver.method == "factor" or is_thin(self._mesh)
        patience = _PATIENCE if can_factorise and reach == 1 else MOST_STEPS
        found = self._lowest(self.system, softening, rows, count, reach * ceiling, ample, patience)
        if not found and (can_factorise or reach > 1):
            system = self._loaded_system(matrix, ceiling) if can_factorise else self.system
            found = self._lowest(system, softening, rows, count, ceiling, ample)
        if not found:
            raise _unsettled("buckling factors")
        # Refined under a contact, a speck of metal would buckle under a stress that it cannot have.
        is_pressed = total_pressure(solution.touches, self._mesh) > 0
        return replace(found, errors=found.errors * ~is_pressed[self._mesh.tets].any(axis=1))

    def _lowest(
        self, system: System, matrix: Operator, rows: ndarray, count: int, ceiling: float, ample: float = math.inf,
        patience: int = MOST_STEPS,
    ) -> Modes | None:  # fmt: skip
        """The least positive λ for which K x = λ `matrix` x, with the `rows` held. The `system` only guides the search."""
        values, shapes, each_error, errors = [], [], [], np.zeros(len(self._mesh.tets))
        solve: Operator = system.solve_roughly
        if len(rows):
            solve = Bordered(solve, self._motions, rows)
        found = largest(
            matrix,
            lambda x: self._stiffness @ x,
            solve,
            len(self._mesh.points),
            count,
            1 / ceiling,
            1 / ample,
            patience,
        )
        if found is None:
            return None
        for inverse, shape in found:
            own = self._errors_in(shape)
            own += ROUGH / len(own) * (1 / inverse > ample)
            errors = max(errors, own, key=np.sum)
            each_error.append(float(own.sum()))
            values.append(1 / inverse)
            shapes.append(shape / np.linalg.norm(shape, axis=1).max())
        return Modes(values, shapes, errors, each_error)

    def _errors_in(self, shape: ndarray) -> ndarray:
        mesh, stress = self._mesh, recover(self._mesh, self._material, shape)
        energy = mesh.straight_volumes * stress.disagreement**2 / 3
        if not mesh.parts:  # a joint's faces are not free
            is_free = ~np.isin(mesh.facet_face, [face for own in mesh.named.values() for face in own])
            energy = np.maximum(energy, leaks(mesh, is_free, stress, stress))
        return energy / mesh.moduli(self._material)[:, 1]


def _unsettled(name: str) -> AnalysisError:
    return AnalysisError(f"the {name} did not converge. Ask for fewer, or check the supports")


def _grip(solution: Solution) -> ndarray:
    """At each node, how firmly whatever acts there holds a free motion."""
    points = solution.mesh.points
    loads = [each for each in solution.loads if not isinstance(each, BodyLoad)] or solution.loads
    sizes = [np.linalg.norm(solution.loader.forces(each), axis=1) for each in loads]
    weights = sum(
        (each / each.sum() for each in sizes if each.any()),
        np.full(len(points), (1e-2 if solution.mesh.parts else 1e-9) / len(points)),
    )
    return weights * np.sum((points - weights @ points / weights.sum()) ** 2, axis=1)


def _pendulum(solution: Solution, softening: Operator, motions: ndarray) -> tuple[list[ndarray], ndarray | None]:
    """The forces that right each swing, which no buckling mode may work against; or the motion in which it tips over."""
    righting = np.reshape([-softening(each) for each in motions], motions.shape)
    stiffnesses, mixtures = np.linalg.eigh(np.tensordot(motions, righting, ((1, 2), (1, 2))))
    load = sum(each.sum(axis=0) for each in solution.reactions.values())
    least, swings = 2e-5 * abs(solution.forces).sum() / solution.mesh.diagonal, []
    for stiffness, mixture in zip(stiffnesses, mixtures.T, strict=True):
        motion = np.tensordot(mixture, motions, 1)
        # Turning about the plumb line lifts nothing.
        if np.ptp(motion @ unit(np.asarray(load))) > 0.02 * np.ptp(motion, axis=0).max() > 1e-9:
            if stiffness < least:
                return [], motion / np.linalg.norm(motion, axis=1).max()
            swings.append(np.tensordot(mixture, righting, 1))
    return swings, None


def solve_modes(solution: Solution, problems: Eigenproblems, ceiling: float) -> dict[str, Modes]:
    """What the case asks for, by the name that its shapes have in a field."""
    case = solution.case
    modes = {"mode": problems.frequencies(solution)} if case.modes else {}
    if case.buckling:
        modes["buckling"] = problems.buckling(solution, case.buckling, ceiling, reach=_ASKED_REACH)
    return modes
