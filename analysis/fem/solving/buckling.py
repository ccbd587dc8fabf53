"""Elastic critical load factors: the multiples of the loads at which the tangent loses its stiffness."""

import math
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..solvers.davidson import MOST_STEPS
from .eigenproblems import Modes, not_converged
from .restraint import Restraint

LEAST_FACTOR = 1e-3  # stands for zero: a top-heavy part tips over under any load
_PATIENCE = 20  # steps, which cost about as much as another factor


def buckling_factors(
    restraint: Restraint, count: int, ample: float = math.inf, reach: float = 1.0, ceiling: float | None = None
) -> Modes:
    """Up to `count` factors below the `ceiling`, or else the restraint's. Those that are `ample` or more are found only
    roughly, and those up to `reach` times the ceiling only if they show readily.
    """
    solution, problems, ceiling = restraint.solution, restraint.problems, ceiling or restraint.ceiling
    mesh, no_errors = solution.mesh, np.zeros(len(solution.mesh.tets))
    if not solution.field.stress.gauss.any():
        return Modes(no_errors)
    if (tipping := restraint.pendulum.tipping) is not None:
        return Modes(no_errors, [LEAST_FACTOR], [tipping], [0.0], tips_over=True)
    geometric, rows = restraint.geometric, restraint.rows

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
