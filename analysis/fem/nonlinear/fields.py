"""The last equilibrium of a load path, as a solution on the whole mesh."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import Stress, averaged, nodal_mean
from ..meshing.mesh import Mesh
from ..problem import Support
from ..solving.solution import Solution
from ..terms.mean_supports import Sling
from .load_path import LoadPath, Point
from .solids import ElasticPlasticSolids, Response, element_materials
from .structure import Structure


def responses(structure: Structure, points: Sequence[Point]) -> list[Response]:
    """Of the whole mesh, at each of a path's points."""
    domain, mesh = structure.domain, structure.domain.whole
    materials = element_materials(mesh, structure.solution, structure.options.can_yield)
    solids = ElasticPlasticSolids(replace(mesh, points=mesh.points + structure.imperfection), materials, domain.threads)
    found, history = [], solids.virgin
    for point in points:
        found.append(solids.respond(domain.unfold(point.displacement), history))
        history = found[-1].history
    return found


def nodal_plastic_strain(mesh: Mesh, response: Response) -> ndarray:
    return nodal_mean(mesh, response.plastic_strain.mean(axis=1))


def solution_at(path: LoadPath) -> Solution:
    """Its contact pressures stay those of the linear solution. So does its factor, if it may have yielded."""
    structure, last = path.structure, path.points[-1]
    linear, mesh = structure.solution, structure.domain.whole
    points = path.points if path.response.plastic_strain.any() else [last]
    response, displacement = responses(structure, points)[-1], structure.domain.unfold(last.displacement)
    nodal, disagreement = averaged(mesh, gauss := response.stress)
    stress = Stress(
        gauss, nodal, nodal_mean(mesh, disagreement), disagreement, displacement, linear.field.stress.moduli, False
    )
    reactions = _reactions(structure, displacement, last.factor, response)
    tensions = dict.fromkeys(linear.sling_tensions, 0.0)
    for sling in linear.model.terms_of(Sling):
        tensions[sling.support.face] += float(np.linalg.norm(reactions[sling.support].sum(axis=0)))
    solve = linear.field.solve if structure.options.can_yield else _by_the_tangent(path)
    return replace(
        linear,
        field=replace(linear.field, stress=stress, solve=solve),
        reactions=reactions,
        sling_tensions=tensions,
        plastic_strain=nodal_plastic_strain(mesh, response),
    )


def _by_the_tangent(path: LoadPath) -> Callable[[ndarray, float], ndarray]:
    """The last step has factorised it, so the linear solution's factor need not be kept beside it."""
    tangent, domain, holds = path.tangent, path.structure.domain, path.structure.holds
    assert tangent
    return lambda forces, _target: domain.unfold(tangent.solve(holds.released(domain.fold(forces))))


def _reactions(
    structure: Structure, displacement: ndarray, factor: float, response: Response
) -> dict[Support, ndarray]:
    at_holds = sum((term.forces(displacement, factor) for term in structure.terms), response.forces)
    sprung = {support: -term.forces(displacement, factor) for support, term in structure.supports.items()}
    return structure.solution.whole_model.nodal_supports.share(at_holds) | sprung
