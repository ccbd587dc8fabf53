"""Elastic critical load factors: the multiples of the loads at which the tangent loses its stiffness."""

import math
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..problem import BodyLoad
from ..solvers.constraints import Constrained, left_free
from ..solvers.davidson import MOST_STEPS
from ..terms.joints import Contact
from .eigenproblems import Eigenproblems, Modes, constraint_rows, not_converged
from .hanging import Suspension, on_a_rocking_pin, suspension_of
from .pendulum import pendulum_of
from .solution import Solution

TIPPING_FACTOR = 1e-3  # stands for zero: a top-heavy part tips over under any load
_PATIENCE = 20  # steps, which cost about as much as another factor


def buckling_factors(
    solution: Solution, problems: Eigenproblems, count: int, ceiling: float, ample: float = math.inf, reach: float = 1.0
) -> Modes:
    """Up to `count` factors below the `ceiling`. Those that are `ample` or more are found only roughly, and those
    up to `reach` times the ceiling only if they show readily.

    A hanging part is kept upright by its loads alone. Any other that can move freely is taken to be held by what acts
    on it, most of all at its ends. So a strut between two pins buckles as pinned, and a beam as if on forks.
    """
    mesh, no_errors = solution.mesh, np.zeros(len(solution.mesh.tets))
    if not solution.field.stress.gauss.any():
        return Modes(no_errors)
    if (rocking := on_a_rocking_pin(solution)) is not solution:
        solution, problems = rocking, Eigenproblems(rocking)
    geometric = solution.whole_model.geometric_stiffness(solution.preload)
    rows = np.concatenate([constraint_rows(solution), *map(solution.field.loader.bracing, solution.case.braces)])
    if len(free := left_free(problems.motions, rows)) and suspension_of(solution) == Suspension.HANGS:
        solve = Constrained(
            problems.solver.solve_roughly, problems.motions, _with_the_rest_held(solution, problems, rows)
        )
        pendulum = pendulum_of(solution, geometric, free, solve, ceiling)
        if pendulum.tipping is not None:
            return Modes(no_errors, [TIPPING_FACTOR], [pendulum.tipping], [0.0], tips_over=True)
        rows = np.reshape([*rows, *pendulum.righting_forces], (-1, *mesh.points.shape))
    rows = _with_the_rest_held(solution, problems, rows)

    def destabilising(x: ndarray) -> ndarray:
        return -(geometric @ x)

    can_factorise = problems.can_factorise
    patience = _PATIENCE if can_factorise and reach == 1 else MOST_STEPS
    found = problems.lowest(problems.solver, destabilising, rows, count, reach * ceiling, ample, patience)
    if not found and (can_factorise or reach > 1):
        # Slender members in tension have many modes that a reversed load would buckle, and the search wades through
        # them all. Their tension stiffens the equations under load, which takes those modes out of its way.
        solver = problems.solver_under_load(geometric.scalars[0], ceiling) if can_factorise else problems.solver
        found = problems.lowest(solver, destabilising, rows, count, ceiling, ample)
    if not found:
        raise not_converged("buckling factors")
    # Refined under a contact, a speck of metal would buckle under a stress that it cannot have.
    is_pressed = (solution.field.total_pressure > 0)[mesh.tets].any(axis=1)
    return replace(found, element_errors=found.element_errors * ~is_pressed)


def _with_the_rest_held(solution: Solution, problems: Eigenproblems, rows: ndarray) -> ndarray:
    """With a row for each motion that is still free, which holds it where the part is loaded."""
    motions = left_free(problems.motions, rows)
    return np.concatenate([rows, motions * _grip(solution)[:, None]]) if len(motions) else rows


def _grip(solution: Solution) -> ndarray:
    """At each node, how firmly whatever acts there holds a free motion."""
    field, points = solution.field, solution.mesh.points
    loads = [load for load in field.loads if not isinstance(load, BodyLoad)] or field.loads
    sizes = [np.linalg.norm(field.loader.forces(load), axis=1) for load in loads]
    everywhere = 1e-2 if solution.model.terms_of(Contact) else 1e-9  # a loose solid may have no load
    weights = sum((size / size.sum() for size in sizes if size.any()), np.full(len(points), everywhere / len(points)))
    return weights * np.sum((points - weights @ points / weights.sum()) ** 2, axis=1)
