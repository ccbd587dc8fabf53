"""What frequencies and buckling share: the tangent of the whole mesh about a solution, and its lowest modes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ....design.errors import AnalysisError
from ..elasticity.recovery import recover
from ..elasticity.traction_residual import traction_residual
from ..solvers.block_matrix import BlockMatrix
from ..solvers.conjugate_gradients import is_thin
from ..solvers.constraints import Constrained
from ..solvers.davidson import MOST_STEPS, ROUGH, Operator, largest
from ..solvers.linear import FixedSolver
from ..terms.joints import Contact
from ..terms.resting_supports import RestingSupport
from ..terms.term import Tangent, Term
from .model import Equations
from .rigid_motions import RigidMotions
from .solution import Solution

MOST_FACTORISED = 700_000  # degrees of freedom; beyond this a chunky part's factor outgrows the memory
_SHIFT_STEP, _LEAST_SHIFT = 8, 1e-3


@dataclass(frozen=True, eq=False)
class Modes:
    """`errors` has each value's relative error: the energy in the disagreement between the elements' stresses, over the
    mode's whole energy. `element_errors` has each element's share in the worst, where refining would reduce it.
    """

    element_errors: ndarray
    values: Sequence[float] = ()
    shapes: Sequence[ndarray] = ()
    errors: Sequence[float] = ()
    tips_over: bool = field(default=False, kw_only=True)


class Eigenproblems:
    """Cases that have the same tangent share one of these, and so its factor."""

    def __init__(self, solution: Solution) -> None:
        self._model, self._iterate = solution.whole_model, solution.prestress.iterate
        self._domain, self._mesh = self._model.domain, solution.mesh

    @cached_property
    def _equations(self) -> Equations:
        return self._model.perturbation_tangent(self._iterate)

    @cached_property
    def _rigid(self) -> RigidMotions:
        return RigidMotions(self._mesh, self._equations.held, self._equations.springs)

    @property
    def motions(self) -> ndarray:
        """The rigid motions that only constraints can resist."""
        return self._rigid.motions

    @property
    def loose_motions(self) -> ndarray:
        """Those that only constraints and contact can resist."""
        return self._rigid.with_contacts_open

    def with_yielding_contacts(self, lift: float) -> "Eigenproblems":
        """In which flat contacts and floors resist only as much as their pressure would over a `lift` of this height."""
        softer, tangent = copy(self), Tangent()
        for name in ("_equations", "_rigid", "solver"):
            vars(softer).pop(name, None)
        for term in self._model.terms:
            own = term.perturbation_tangent(self._iterate)
            if can_lift_off(term):
                springs, *stuck = own.springs
                secant = -springs.tensions(springs.stretches(self._iterate.displacement)) / lift
                stiffness = np.clip(secant, 1e-9 * springs.stiffness, springs.stiffness)
                own = Tangent(springs=[replace(springs, stiffness=stiffness), *stuck])
            tangent += own
        softer._equations = Equations(self._domain, tangent)
        return softer

    @cached_property
    def solver(self) -> FixedSolver:
        is_cheap = self._mesh.unknowns < MOST_FACTORISED or self._domain.problem.is_frame
        return self._solver_of(self._equations.matrix, is_cheap)

    def free_factor(self) -> None:
        """Before another is made. The `solver` comes back when it is next needed."""
        vars(self).pop("solver", None)

    @property
    def can_factorise(self) -> bool:
        return self.solver.is_factorised or is_thin(self._mesh)

    def _solver_of(self, matrix: BlockMatrix, factorise: bool) -> FixedSolver:
        springs, held = self._equations.springs, self._rigid.stopped
        return FixedSolver(self._mesh, matrix, springs, held, self._domain.threads, factorise)

    def solver_under_load(self, geometric: sp.csr_matrix, factor: float) -> FixedSolver:
        """For this many times the loads, or for the first lower multiple at which the part stands."""
        self.free_factor()
        elastic = self._equations.matrix
        while factor > _LEAST_SHIFT:
            loaded = replace(elastic, blocks=elastic.blocks.copy())
            loaded.subtract(-factor * geometric)
            with suppress(AnalysisError):
                return self._solver_of(loaded, True)
            factor /= _SHIFT_STEP
        return self.solver

    def _stiffness_times(self, x: ndarray) -> ndarray:
        springs = self._equations.springs
        return self._equations.matrix @ x + springs.on_nodes(springs.stiffness * (springs.rows @ x.ravel()))

    def lowest(
        self, solver: FixedSolver, matrix: Operator, rows: ndarray, count: int, ceiling: float = math.inf,
        ample: float = math.inf, patience: int = MOST_STEPS,
    ) -> Modes | None:  # fmt: skip
        """The least positive λ below the `ceiling` for which K x = λ `matrix` x, with the `rows` held.

        Those that are `ample` or more are found only roughly. The `solver` only guides the search. None if that stays open.
        """
        solve = Constrained(solver.solve_roughly, self.motions, rows)
        nodes = len(self._mesh.points)
        found = largest(matrix, self._stiffness_times, solve, nodes, count, 1 / ceiling, 1 / ample, patience)
        if found is None:
            return None
        values, elements = [1 / inverse for inverse, _ in found], len(self._mesh.tets)
        shares = [
            self._element_errors(shape) + ROUGH / elements * (value > ample)
            for value, (_, shape) in zip(values, found, strict=True)
        ]
        return Modes(
            max(shares, key=np.sum, default=np.zeros(elements)),
            values,
            [shape / np.linalg.norm(shape, axis=1).max() for _, shape in found],
            [float(share.sum()) for share in shares],
        )

    def _element_errors(self, shape: ndarray) -> ndarray:
        mesh, problem = self._mesh, self._domain.problem
        stress = recover(mesh, problem.materials, shape)
        energy = mesh.straight_volumes * stress.disagreement**2 / 3
        is_free = ~np.isin(mesh.facet_face, list(problem.marks))
        return np.maximum(energy, traction_residual(mesh, is_free, stress, stress)) / stress.moduli[:, 1]


def can_lift_off(term: Term) -> bool:
    """A pin stays in its hole, and welds or bolts hold the faces between them."""
    if isinstance(term, Contact):
        return not (term.joint.is_weld_root or term.joint.is_bolted or term.pin_faces())
    return isinstance(term, RestingSupport)


def with_eigenproblems(solutions: Iterable[Solution]) -> Iterator[tuple[Solution, Eigenproblems]]:
    """Consecutive cases on the same nodal supports have the same matrix, unless contacts close differently in each."""
    shared, supports = None, None
    for solution in solutions:
        in_matrix = [support for support in solution.case.supports if not support.is_mean]
        if not shared or in_matrix != supports or solution.model.has_one_sided_terms:
            shared, supports = Eigenproblems(solution), in_matrix
        yield solution, shared


def constraint_rows(solution: Solution) -> ndarray:
    """Of the case's mean supports, as they press in its solution."""
    return solution.model.tangent(solution.iterate).whole_rows


def not_converged(name: str) -> AnalysisError:
    return AnalysisError(f"the {name} did not converge. Ask for fewer, or check the supports")
