"""The nonlinear analyses of the part as it is drawn, without imperfection."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import von_mises
from ..solvers.conjugate_gradients import is_thin
from ..solving.eigenproblems import MOST_FACTORISED, Eigenproblems
from ..solving.restraint import Restraint
from ..solving.solution import Solution
from ..stress.regions import element_strengths
from .equilibrium import length
from .fields import nodal_plastic_strain, responses, solution_at
from .load_path import LoadPath
from .structure import Options, Structure

_RESOLUTION = 0.1  # of a failure, which the stability analysis locates better
_UNLOADED = 0.02  # of the load: enough to keep a loose or hanging solid in its place


def _path(solution: Solution, problems: Eigenproblems, can_yield: bool) -> LoadPath | None:
    """None if the part cannot stand at all, or its mesh is too large to factorise."""
    mesh, restraint = solution.model.domain.mesh, Restraint(solution, problems)
    if (mesh.unknowns > MOST_FACTORISED and not is_thin(mesh)) or solution.overturns or solution.slides:
        return None
    if restraint.pendulum.tipping is not None:
        return None
    problems.free_factor()
    options = Options(
        can_yield,
        use_symmetry=True,
        flat_faces_follow=solution.case.nonlinear,
        is_floor_soft=False,
        is_friction_unfactored=False,
    )
    return LoadPath(Structure(restraint, options))


def at_its_load(
    solution: Solution, problems: Eigenproblems, can_yield: bool
) -> tuple[Solution, Structure | None] | None:
    """None if no stable equilibrium is found."""
    if not solution.field.stress.gauss.any():
        return solution, None
    path = _path(solution, problems, can_yield)
    return (solution_at(path), path.structure) if path and path.follow(1.0, _RESOLUTION) else None


def stress_rise(linear: Solution, second_order: Solution) -> float:
    """The most by which a stress has risen, as a share of the highest. Under a contact the two differ for other reasons."""
    mesh, strengths = linear.mesh, element_strengths(linear.mesh, linear.model.domain.problem)
    before, after = (
        von_mises(each.field.stress.nodal)[mesh.tets].max(axis=1) / strengths for each in (linear, second_order)
    )
    is_free = ~(linear.field.total_pressure > 0)[mesh.tets].any(axis=1)
    return float(np.max(after - before, where=is_free, initial=0.0) / max(before.max(), 1e-300))


@dataclass(frozen=True, eq=False)
class ProofTest:
    """A value is None where no equilibrium was found. `field` is the plastic strain at the nodes."""

    permanent_set: float | None = None
    plastic_strain: float | None = None
    field: ndarray | None = None


def proof_test(solution: Solution, proof_factor: float, safety: float | None) -> ProofTest:
    """Loads the part to the `proof_factor` and unloads it. With a `safety`, also gives the strain at that factor."""
    if not (path := _path(solution, Eigenproblems(solution), True)):
        return ProofTest()
    permanent_set = strain = field = None
    for factor in sorted({proof_factor, safety or proof_factor}):
        if not path.follow(factor, _RESOLUTION):
            break
        if factor == proof_factor:
            permanent_set = _permanent_set(path)
        if factor == safety:
            strain = path.points[-1].plastic_strain
            field = nodal_plastic_strain(solution.mesh, responses(path.structure, path.points)[-1])
    return ProofTest(permanent_set, strain, field)


def _permanent_set(path: LoadPath) -> float | None:
    if not path.response.plastic_strain.any():
        return 0.0
    structure = path.structure
    virgin, after = LoadPath(Structure(structure.restraint, structure.options)), path.unload(_UNLOADED)
    if after is None or not virgin.follow(_UNLOADED, _RESOLUTION):
        return None
    return length(after - virgin.points[-1].displacement)
