"""What holds a part against the motions that its supports leave free, for buckling and in the nonlinear analysis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import von_mises
from ..problem import BodyLoad
from ..solvers.constraints import Constrained, left_free
from ..terms.joints import Contact
from ..terms.term import GeometricStiffness
from .eigenproblems import Eigenproblems, constraint_rows
from .hanging import Suspension, has_slack_legs, on_a_rocking_pin, suspension_of
from .pendulum import Pendulum, pendulum_of
from .solution import Solution

MOST_FACTOR = 1e6  # stands for a case that stresses nothing
HIGH_FACTOR = 100  # buckling factors above this may go unfound
STOCKY = 25.0  # a critical factor this many times the plastic one takes nothing off it


@dataclass(frozen=True, eq=False)
class Restraint:
    """A hanging part is kept upright by its loads alone. Any other that can move freely is taken to be held by what acts
    on it, most of all at its ends. So a strut between two pins buckles as pinned, and a beam as if on forks.
    """

    solution: Solution
    problems: Eigenproblems

    @classmethod
    def of(cls, solution: Solution, problems: Eigenproblems) -> "Restraint":
        rocking = on_a_rocking_pin(solution)
        return cls(rocking, problems if rocking is solution else Eigenproblems(rocking))

    @cached_property
    def ceiling(self) -> float:
        """Buckling factors above this cannot matter: by then the part has collapsed many times over."""
        strength = self.solution.model.domain.problem.strength
        first_yield = strength.yield_strength / max(von_mises(self.solution.field.stress.gauss).max(), 1e-300)
        return float(min(max(HIGH_FACTOR, 2 * STOCKY * strength.safety, 4 * STOCKY * first_yield), 100 * MOST_FACTOR))

    @cached_property
    def geometric(self) -> GeometricStiffness:
        return self.solution.whole_model.geometric_stiffness(self.solution.prestress)

    @property
    def loose_motions(self) -> ndarray:
        return self.problems.loose_motions

    @cached_property
    def _braces(self) -> ndarray:
        braces = map(self.solution.field.loader.bracing, self.solution.case.braces)
        return np.concatenate([np.empty((0, *self.solution.mesh.points.shape)), *braces])

    @cached_property
    def _supported(self) -> ndarray:
        return np.concatenate([constraint_rows(self.solution), self._braces])

    @cached_property
    def pendulum(self) -> Pendulum:
        problems, rows = self.problems, self._supported
        if not len(free := left_free(problems.motions, rows)) or suspension_of(self.solution) != Suspension.HANGS:
            return Pendulum()
        rows = np.concatenate([rows, self._holding(rows)])
        solve = Constrained(problems.solver.solve_roughly, problems.motions, rows)
        pendulum = pendulum_of(self.solution, self.geometric, free, solve, self.ceiling)
        is_steadied = pendulum.tipping is not None and has_slack_legs(self.solution)
        return Pendulum(leans_on_slack_legs=True) if is_steadied else pendulum

    @cached_property
    def _with_swings(self) -> ndarray:
        return np.reshape([*self._supported, *self.pendulum.righting_forces], (-1, *self.solution.mesh.points.shape))

    @cached_property
    def held(self) -> ndarray:
        """The rows of the braces, and of the free motions in which the part does not swing."""
        return np.concatenate([self._braces, self._holding(self._with_swings)])

    @property
    def rows(self) -> ndarray:
        """All that no buckling mode may work against."""
        return np.concatenate([self._with_swings, self.held[len(self._braces) :]])

    def _holding(self, rows: ndarray) -> ndarray:
        """A row for each motion that is still free, which holds it where the part is loaded."""
        motions = left_free(self.problems.motions, rows)
        return motions * _holding_weights(self.solution)[:, None] if len(motions) else motions


def _holding_weights(solution: Solution) -> ndarray:
    """At each node, how firmly whatever acts there holds a free motion."""
    field, points = solution.field, solution.mesh.points
    loads = [load for load in field.loads if not isinstance(load, BodyLoad)] or field.loads
    sizes = [np.linalg.norm(field.loader.forces(load), axis=1) for load in loads]
    everywhere = 1e-2 if solution.model.terms_of(Contact) else 1e-9  # a loose solid may have no load
    weights = sum((size / size.sum() for size in sizes if size.any()), np.full(len(points), everywhere / len(points)))
    return weights * np.sum((points - weights @ points / weights.sum()) ** 2, axis=1)
