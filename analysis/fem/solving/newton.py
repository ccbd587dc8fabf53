"""Newton's method on a model's residual. Without contact the first step is the answer.

With contact the energy is convex, so an exact search along each step makes it converge.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray
from scipy.optimize import brentq

from ....design.errors import AnalysisError
from ..solvers.constraints import Constrained, independent, products
from ..solvers.holds import NodalHolds
from ..solvers.linear import LinearSolver
from ..terms.term import Iterate
from .model import Equations, Model
from .rigid_motions import RigidMotions

_MOST_STEPS = 60
_FIRST_STEP, _LATER_STEPS = 1e-4, 1e-2  # the linear solver's target while the contacts still change
_CONVERGED = 1e-6  # of the forces, for the residual
_NEARLY, _IDLE_WORK = 1e-4, 1e-9  # the same, where a step would do no more than this share of the work


@dataclass(frozen=True, eq=False)
class Linearised:
    """The equations with some springs closed, ready to solve."""

    equations: Equations
    rigid: RigidMotions
    solver: LinearSolver
    is_closed: ndarray
    target: float

    @cached_property
    def _independent(self) -> tuple[ndarray, ndarray]:
        folded = self.equations.domain.fold_rows(self.equations.whole_rows)
        mixtures = independent(folded)
        return mixtures, np.tensordot(mixtures, folded, 1)

    @property
    def rows(self) -> ndarray:
        """The independent constraints on the mesh that is solved."""
        return self._independent[1]

    def constraint_sizes(self, reactions: ndarray) -> ndarray:
        """From the reactions of the `rows`, those of the supports' constraints."""
        return reactions @ self._independent[0]

    @cached_property
    def _constrained(self) -> Constrained:
        solver, target, is_closed = (
            self.solver,
            self.target,
            self.is_closed,
        )  # a reference to self would keep its factor
        return Constrained(lambda forces: solver.solve(forces, target, is_closed), self.rigid.motions, self.rows)

    @property
    def given_reactions(self) -> ndarray | None:
        """Those of the `rows`, if the slings' tensions are given."""
        if not (forces := self.equations.given_sling_forces):
            return None
        return np.tensordot(self.rows, self.equations.domain.fold(np.sum(forces, axis=0)), 2)

    def solve(
        self, forces: ndarray, start: ndarray | float = 0.0, target: float = 0.0, wanted: ndarray | None = None
    ) -> tuple[ndarray, ndarray]:
        """The displacement after a step from `start`, and the reactions of the `rows`."""
        return self._constrained.with_reactions(
            forces, lambda load: start + self.solver.solve(load, target or self.target, self.is_closed), wanted
        )


def equilibrium(
    model: Model, system: Linearised, start: Iterate, relief: ndarray
) -> tuple[ndarray, ndarray, Linearised]:
    """The displacement, the constraints' reactions and the last linear system. `relief` adds to the loads.

    The first step takes the springs that are closed in `system` as a guess.
    """
    springs = system.equations.springs
    has_contact = springs.presses.any()
    system = replace(system, target=_FIRST_STEP) if has_contact else system
    stretches = springs.stretches(start.displacement)
    guessed = springs.on_nodes(system.is_closed * springs.stiffness * stretches - springs.tensions(stretches))
    forces = relief - model.residual(start) - guessed
    displacement, reactions = system.solve(forces, start.displacement, wanted=system.given_reactions)
    if has_contact:
        displacement, reactions = _with_contact(model, system, replace(start, displacement=displacement), relief)
        system = replace(system, is_closed=springs.closed(springs.stretches(displacement)))
    return displacement, system.constraint_sizes(reactions), system


def _with_contact(model: Model, system: Linearised, iterate: Iterate, relief: ndarray) -> tuple[ndarray, ndarray]:
    equations, springs = system.equations, system.equations.springs
    released = NodalHolds(equations.held).released
    rows = np.reshape([released(row) for row in system.rows], system.rows.shape)
    to_reactions = np.linalg.pinv(products(rows, rows))
    load_size = np.linalg.norm(model.domain.fold(np.sum(model.load_forces, axis=0)))
    for _ in range(_MOST_STEPS):
        displacement = iterate.displacement
        stretches, left = springs.stretches(displacement), relief - model.residual(iterate)
        reactions = -to_reactions @ np.tensordot(rows, left, 2)
        left += np.tensordot(reactions, system.rows, 1)
        scale = max(load_size, np.linalg.norm(springs.on_nodes(springs.tensions(stretches))), 1e-3)
        unbalanced = np.linalg.norm(released(left)) / scale
        if unbalanced <= _CONVERGED:
            return displacement, reactions
        step = replace(system, is_closed=springs.closed(stretches), target=_LATER_STEPS).solve(left)[0]
        work = float(np.vdot(left, step))
        # Round-off makes a solid creep for ever where it has play, with no effect on any stress.
        if unbalanced < _NEARLY and work < _IDLE_WORK * np.vdot(displacement, equations.matrix @ displacement):
            return displacement, reactions
        iterate = replace(iterate, displacement=displacement + _best_length(equations, step, stretches, work) * step)
    raise AnalysisError("the contact did not converge. Check that the loads press every solid into its seat")


def _best_length(equations: Equations, step: ndarray, stretches: ndarray, work: float) -> float:
    """Where the energy is least along the step. `work` is that of the residual forces in it."""
    springs = equations.springs
    change, before = springs.rows @ step.ravel(), springs.tensions(stretches)
    elastic = np.vdot(step, equations.matrix @ step)

    def slope(length: float) -> float:
        return float(length * elastic - work + (springs.tensions(stretches + length * change) - before) @ change)

    far = next((length for length in (1.0, 10.0, 1e3, 1e6) if slope(length) > 0), None)
    return float(brentq(slope, 0, far, xtol=1e-14)) if far and work > 0 else 1.0  # type: ignore
