"""Natural frequencies of the unstressed part, with the case's point masses."""

import math
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..elasticity.stiffness import mass_matrix
from ..elasticity.tractions import Loader
from ..element import vector
from ..problem import Force, Mass
from ..solvers.constraints import left_free
from .eigenproblems import Eigenproblems, Modes, constraint_rows, not_converged
from .solution import Solution


def natural_frequencies(solution: Solution, problems: Eigenproblems) -> Modes:
    """A free body's rigid motions are left out."""
    distributed = mass_matrix(solution.mesh, solution.model.domain.problem.materials)
    points = [(mass.mass, _motion_of(mass, solution.field.loader)) for mass in solution.case.masses]

    def inertia(x: ndarray) -> ndarray:
        return distributed @ x + sum(mass * np.tensordot(np.tensordot(rows, x, 2), rows, 1) for mass, rows in points)

    rows = constraint_rows(solution)
    rows = np.reshape([*rows, *map(inertia, left_free(problems.motions, rows))], (-1, *solution.mesh.points.shape))
    if not (found := problems.lowest(problems.solver, inertia, rows, solution.case.modes)):
        raise not_converged("natural frequencies")
    return replace(
        found,
        values=[math.sqrt(value) / math.tau for value in found.values],
        element_errors=found.element_errors / 2,
        errors=[error / 2 for error in found.errors],
    )


def _motion_of(mass: Mass, loader: Loader) -> ndarray:
    """Rows that give its movement along x, y and z. By reciprocity they are the nodal forces of a unit force on it."""
    return np.array(
        [
            sum(loader.forces(Force(face, vector(share * axis), mass.at)) for face, share in mass.shares.items())
            for axis in np.eye(3)
        ]
    )
