"""A case's results, read off its last mesh."""

import numpy as np

from .contact.assembly import Assembled
from .element import vector
from .model import ZERO, Accuracy, Problem
from .results import Field, Marker, Mates, Solved
from .stress.cuts import integrate
from .stress.refinement import Assessment
from .system.loads import spread_out
from .system.modes import Modes
from .system.recovery import von_mises
from .system.statics import Solution, total_pressure
from .system.supports import held_directions, steadied


def _mates(solution: Solution) -> list[Mates]:
    mesh, mates = solution.mesh, []
    for each in solution.joints if isinstance(solution, Assembled) else ():
        interface, joint = each.interface, each.interface.joint
        slave, master = sorted(joint.faces, key=lambda faces: each.piece.facet_face[interface.slave[0]] not in faces)
        facets = (np.flatnonzero(np.isin(mesh.facet_face, faces)) for faces in (slave, master))
        stiffness = float(np.median(interface.springs.stiffness / interface.areas))
        mates.append(Mates(next(facets), next(facets), joint.is_bonded, joint.reach, stiffness))
    return mates


def finish(
    study: Problem, accuracy: Accuracy, solution: Solution, assessment: Assessment, modes: dict[str, Modes]
) -> Solved:
    case, mesh = solution.case, solution.mesh
    held = steadied(mesh, solution.holding.held, solution.holding.joints and solution.holding.joints())
    held_nodes = np.flatnonzero(held.any(axis=(1, 2)))
    directions, is_held = held_directions(held[held_nodes])
    markers = [solution.loader.marker(load) for load in case.loads]
    for support in case.supports:
        points = mesh.points[mesh.nodes_of(support.face)]
        chosen = [vector(each) for each in points[spread_out(points)]]
        markers.append(Marker("support", f"{support.face}: {support.kind}", chosen, [ZERO] * len(chosen)))
    is_clamped = (
        not mesh.parts
        and np.array_equal(held, solution.holding.held)
        and not any(each.is_mean or any(each.displacement) for each in case.supports)
    )
    field = Field(
        points=mesh.points,
        tets=mesh.tets,
        facets=mesh.facets,
        facet_tet=mesh.facet_tet,
        displacement=solution.displacement,
        stress=solution.stress.nodal,
        von_mises=von_mises(solution.stress.nodal),
        singular_zone=assessment.singular_zone,
        plastic_zone=None,
        narrowest=assessment.sections[0].outline if assessment.sections else np.empty((0, 2, 3)),
        shapes={f"{name}_{k}": shape for name, own in modes.items() for k, shape in enumerate(own.shapes, 1)},
        forces=solution.forces,
        held_nodes=held_nodes[np.nonzero(is_held)[0]],
        held=directions[is_held],
        material=study.material,
        solid=mesh.solid,
        contact_pressure=total_pressure(solution.touches, mesh) if assessment.contacts else None,
        mates=_mates(solution),
        modes=case.modes * (is_clamped and not case.masses),
        buckling=case.buckling * (is_clamped and not case.braces),
    )
    mode_error = max((error for own in modes.values() for error in own.each_error), default=0.0)
    return Solved(
        unknowns=mesh.unknowns,
        imbalance=solution.imbalance,
        max_displacement=float(np.linalg.norm(solution.displacement, axis=1).max()),
        peak=assessment.peak,
        watches=assessment.watches,
        singular_places=assessment.singular_places,
        narrowest=assessment.narrowest,
        limits=None,
        solids=[(each.peak, each.narrowest) for each in assessment.solids],
        contacts=assessment.contacts,
        probes=assessment.probes,
        sections={name: integrate(solution, name, cut) for name, cut in case.sections.items()},
        reactions={face: vector(each.sum(axis=0)) for face, each in solution.reactions.items()},
        reaction_moments={
            face: vector(np.cross(mesh.points - solution.loader.patch(face).centre, each).sum(axis=0))
            for face, each in solution.reactions.items()
        },
        sling_forces=solution.tensions,
        free_motions=solution.free_motions,
        frequencies=modes["mode"].values if "mode" in modes else [],
        buckling_factors=modes["buckling"].values if "buckling" in modes else [],
        mode_error=mode_error,
        mode_state="converged" if mode_error <= accuracy.tolerance and not accuracy.draft else "unconverged",
        markers=markers,
        field=field,
        welds={},
        fatigue={},
    )
