"""A load path as plain data: its steps for the viewer, and its model for another solver."""

from dataclasses import replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..element import vector
from ..meshing.mesh import Mesh
from ..problem import SupportKind, point_of_action
from ..results import BoltModel, LoadSteps, Mates, NonlinearModel, Rope
from ..solvers.holds import held_directions
from ..solvers.springs import Springs
from ..solving.solution import JointForces, Solution
from ..terms.bolts import Bolts
from ..terms.mean_supports import Sling
from .equilibrium import Outcome
from .fields import nodal_plastic_strain, responses
from .load_path import LoadPath
from .loads import DeadLoad, FollowerLoad
from .solids import element_materials
from .structure import Structure

_MOST_FRAMES = 12


def steps_of(path: LoadPath, factored: float) -> LoadSteps:
    """The frames end with the failed shape, if there is one. They include the first at or beyond the `factored` load."""
    structure, points, mesh = path.structure, path.points, path.structure.domain.whole
    at_factored = next((k for k, point in enumerate(points) if point.factor >= factored), len(points) - 1)
    shown = sorted({at_factored, *np.linspace(0, len(points) - 1, _MOST_FRAMES).round().astype(int).tolist()})
    strains = [np.zeros(len(mesh.points))] * len(points)
    if points[-1].plastic_strain:
        strains = [nodal_plastic_strain(mesh, response) for response in responses(structure, points)]
    has_failed = path.end in (Outcome.RAN_AWAY, Outcome.OVERSTRAINED)
    return LoadSteps(
        mesh=Mesh(mesh.points, mesh.tets, mesh.facets, mesh.facet_tet, mesh.facet_face, {}),
        model=model_of(structure, path.factor),
        factors=[points[k].factor for k in shown],
        displacements=[structure.domain.unfold(points[k].displacement) for k in shown],
        plastic_strains=[strains[k] for k in shown],
        factored=shown.index(at_factored),
        failed=structure.domain.unfold(path.failed) if has_failed else None,
    )


def model_of(structure: Structure, factor: float) -> NonlinearModel:
    solution, mesh = structure.solution, structure.domain.whole
    model = solution.whole_model
    held = model.nodal_supports.held()
    nodes = np.flatnonzero(held.any(axis=(1, 2)))
    directions, is_held = held_directions(held[nodes])
    slings = {sling.support: sling for sling in model.terms_of(Sling)}
    sprung = [term for support, term in structure.supports.items() if support not in slings and not support.is_nodal]
    dense = [term for term in (*sprung, *structure.holding) if term.is_dense]
    springs = [replace(term.springs, gaps=term.springs.gaps + factor * term.growth) for term in dense]
    dead = [load for load in structure.loads if isinstance(load, DeadLoad)]
    return NonlinearModel(
        points=mesh.points + structure.imperfection,
        tets=mesh.tets,
        facets=mesh.facets,
        facet_tet=mesh.facet_tet,
        materials=element_materials(mesh, solution, True),
        factor=factor,
        forces=-sum((load.forces(structure.imperfection, factor) for load in dead), np.zeros_like(mesh.points)),
        pressures=[_pressure(structure, load, factor) for load in structure.loads if isinstance(load, FollowerLoad)],
        held_nodes=nodes[np.nonzero(is_held)[0]],
        held=directions[is_held],
        prescribed=factor * model.nodal_supports.prescribed_displacement(),
        means=sp.csr_matrix(sp.vstack([sp.csr_matrix((0, mesh.unknowns)), *(each.rows for each in springs)])),
        mean_values=-np.concatenate([np.empty(0), *(each.gaps for each in springs)]),
        ropes=list(map(_rope, slings.values())),
        mates=[mates_of(forces) for forces in solution.joints],
        left_out=_left_out(structure),
        bolts=bolt_model(solution),
    )


def _pressure(structure: Structure, load: FollowerLoad, factor: float) -> tuple[ndarray, float]:
    def keys(facets: ndarray) -> ndarray:
        """Two of its mid-side nodes name a facet."""
        return np.sort(facets[:, 3:])[:, :2] @ (1, 2**32)

    is_pressed = np.isin(keys(structure.domain.whole.facets), keys(load.pressure.facets))
    return np.flatnonzero(is_pressed), factor * load.pressure.pressure


def _rope(sling: Sling) -> Rope:
    patch = sling.domain.loader.patch(sling.support.face)
    weights = patch.nodal(np.ones_like(patch.points) / patch.area)[:, 0]
    return Rope(weights, vector(patch.centre), sling.support.to)


def _left_out(structure: Structure) -> list[str]:
    kinds = {support.kind for support in structure.supports}
    has_levers = any(point_of_action(load) for load in structure.solution.case.loads)
    return [
        *(f"{kind} supports" for kind in (SupportKind.ELASTIC, SupportKind.RESTING) if kind in kinds),
        *["the turning of levers"] * has_levers,
        *["the strength of the bolts, their turning, and any change in how they bear"] * bool(structure.bolts),
    ]


def bolt_model(solution: Solution) -> BoltModel | None:
    """As linear springs that have this solution's forces. One that is slack, or free in its hole, is left out."""
    for term in solution.model.terms_of(Bolts):
        displacement, shear = solution.displacement, term.shear
        stretches = shear.springs.stretches(displacement)
        tensions = shear.tensions(stretches)
        bearing = replace(shear.springs, gaps=shear.springs.gaps - stretches + tensions / shear.springs.stiffness)
        is_bearing = np.repeat((shear.limits > 0) & (shear.play == 0) | tensions.reshape(-1, 2).any(axis=1), 2)
        pulled = term.axial[term.axial.stretches(displacement) <= 0]
        springs = Springs.joined([pulled, term.bending, bearing[is_bearing]], solution.mesh.unknowns)
        return BoltModel(springs.rows, springs.stiffness, springs.gaps, term.spreading(tensions))
    return None


def mates_of(forces: JointForces) -> Mates:
    domain, interface, joint = forces.term.domain, forces.term.interface, forces.joint
    sides = [np.flatnonzero(np.isin(domain.whole.facet_face, faces)) for faces in joint.faces]
    slave, master = sides[interface.slave_side], sides[1 - interface.slave_side]
    stiffness = float(np.median(interface.springs.stiffness / interface.areas))
    friction = forces.term.friction
    sticking = float(np.median(friction.springs.stiffness[::2] / interface.areas)) if friction else 0.0
    return Mates(slave, master, joint.is_bonded, joint.reach, stiffness, joint.friction * bool(friction), sticking)
