"""A case's results, read off its last mesh."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy import ndarray

from ..states import State
from .elasticity.recovery import von_mises
from .element import dot, vector
from .markers import markers_of
from .nonlinear.record import bolt_model, mates_of
from .problem import Accuracy, Elastic, Problem, SupportKind, point_of_action
from .results import Field, FreeMotions, HotSpots, RegionPeak, SingularPlace, Solved
from .singularities.edges import BOND_EDGE, SHARP_CORNER
from .solvers.holds import held_directions
from .solvers.springs import Springs
from .solving.eigenproblems import Modes
from .solving.hanging import Suspension, suspension_of
from .solving.rigid_motions import RigidMotions
from .solving.solution import Solution
from .stress.assembly import Assessment
from .stress.contact_status import contact_status
from .stress.regions import body_numbers
from .stress.sections import integrate
from .terms.bolts import Bolts

_NOTABLE = 0.02


@dataclass(frozen=True, eq=False)
class CaseModes:
    frequencies: Modes | None = None
    buckling: Modes | None = None
    missing: Mapping[str, str] = field(default_factory=dict)  # as `Setbacks.modes`

    @property
    def by_name(self) -> dict[str, Modes]:
        """Those that the case asks for, by the name that their shapes have in a field."""
        return {name: modes for name, modes in (("mode", self.frequencies), ("buckling", self.buckling)) if modes}


def read_out(solution: Solution, assessment: Assessment, modes: CaseModes, accuracy: Accuracy) -> Solved:
    """Without its limits, welds and fatigue."""
    mesh, governing = solution.mesh, assessment.governing
    peaks = [
        (name, region, RegionPeak(judged.peak, judged.section, region.limit))
        for name, solid in assessment.solids.items()
        for region, judged in zip(solid.regions, solid.peaks, strict=True)
    ]
    sections = filter(None, (governing.section, *(peak.critical_section for _, _, peak in peaks)))
    mode_error = max((error for found in modes.by_name.values() for error in found.errors), default=0.0)
    return Solved(
        unknowns=mesh.unknowns,
        imbalance=solution.imbalance,
        max_displacement=solution.max_displacement,
        deformation=deformation(mesh.points, solution.displacement, solution.bonded_groups),
        peak=governing.peak,
        watches=assessment.watches,
        singular_places=assessment.singular_places,
        critical_section=next(sections, None),
        bodies={region.body: peak for _, region, peak in peaks if region.body},
        heat_affected={name: peak for name, region, peak in peaks if not region.body},
        contacts=assessment.contacts,
        limits=None,
        probes={name: assessment.probes[name] for name in solution.case.probes},
        sections={
            name: integrate(solution.field, assessment.queries, name, cut)
            for name, cut in solution.case.sections.items()
        },
        reactions=solution.reaction_forces,
        reaction_moments=solution.reaction_moments,
        sling_forces=solution.sling_tensions,
        free_motions=taken_as_held(solution),
        frequencies=modes.frequencies.values if modes.frequencies else [],
        buckling_factors=modes.buckling.values if modes.buckling else [],
        mode_error=mode_error,
        mode_state=State.CONVERGED if mode_error <= accuracy.tolerance and not accuracy.draft else State.UNCONVERGED,
        markers=markers_of(solution.field),
        field=_field(solution, assessment, modes),
        welds={},
        fatigue={},
        pulling_faces=list(_pulling_faces(solution)),
        cracking_corners=list(_cracking_corners(solution, assessment)),
        size=mesh.diagonal,
        slides=solution.slides,
        hot_spots=_hot_spots(assessment),
    )


def _hot_spots(assessment: Assessment) -> HotSpots:
    columns = [
        (spots.points, spots.values, spots.errors, spots.values / solid.limits[spots.node], spots.walls)
        for solid in assessment.solids.values()
        for spots in [solid.spots]
    ]
    return HotSpots(*map(np.concatenate, zip(*columns, strict=True)))


def taken_as_held(solution: Solution) -> FreeMotions:
    """The motions that the supports leave free, unless the part is a free body or hangs."""
    if not solution.case.supports or not solution.free_motions:
        return FreeMotions()
    suspension = suspension_of(solution)
    if suspension == Suspension.HANGS:
        return FreeMotions()
    return replace(solution.free_motions, may_tip=suspension == Suspension.MAY_HANG)


def deformation(points: ndarray, displacement: ndarray, groups: ndarray) -> float:
    """The largest movement within one group of nodes, over the part's size. Sliding as a whole deforms nothing."""
    within = max(_spread(displacement[groups == group]) for group in np.unique(groups))
    return min(within, float(np.linalg.norm(displacement, axis=1).max())) / _spread(points)


def _spread(vectors: ndarray) -> float:
    """About the largest distance between two of them."""
    outermost = vectors[np.linalg.norm(vectors - vectors.mean(axis=0), axis=1).argmax()]
    return float(np.linalg.norm(vectors - outermost, axis=1).max())


def _field(solution: Solution, assessment: Assessment, modes: CaseModes) -> Field:
    case, mesh, stress, problem = solution.case, solution.mesh, solution.field.stress, solution.model.domain.problem
    supported = solution.model.nodal_supports.held()
    held = _held_in_a_deck(solution, supported)
    held_nodes = np.flatnonzero(held.any(axis=(1, 2)))
    directions, is_held = held_directions(held[held_nodes])
    is_simply_fixed = (
        not solution.joints
        and np.array_equal(held, supported)
        and all(support.is_nodal and not any(support.displacement) for support in case.supports)
    )
    has_lever = any(map(point_of_action, case.loads))
    sections = [section.nominal for solid in assessment.solids.values() for section in solid.sections]
    drawn = assessment.governing.section
    outline = next((cut.outline for cut in sections if not drawn or vector(cut.at) == drawn.at), np.empty((0, 2, 3)))
    return Field(
        points=mesh.points,
        tets=mesh.tets,
        facets=mesh.facets,
        facet_tet=mesh.facet_tet,
        displacement=solution.displacement,
        stress=stress.nodal,
        von_mises=von_mises(stress.nodal),
        singular_zone=assessment.singular_zone,
        plastic_zone=None,
        critical_section=outline,
        shapes={
            f"{name}_{k}": shape for name, found in modes.by_name.items() for k, shape in enumerate(found.shapes, 1)
        },
        forces=solution.forces,
        held_nodes=held_nodes[np.nonzero(is_held)[0]],
        held=directions[is_held],
        materials=_materials(problem),
        solid=body_numbers(mesh, problem),
        contact_pressure=solution.field.total_pressure if assessment.contacts else None,
        mates=[mates_of(forces) for forces in solution.joints],
        modes=case.modes * (is_simply_fixed and not case.masses),
        buckling=case.buckling * (is_simply_fixed and not case.braces and not has_lever),
        plastic_strain=solution.plastic_strain,
        contact_status=contact_status(solution),
        bolts=bolt_model(solution),
        utilisation=np.concatenate([solid.judged / solid.limits for solid in assessment.solids.values()]),
    )


def _held_in_a_deck(solution: Solution, supported: ndarray) -> ndarray:
    """There the other supports are forces, so every motion that they resist must be stopped as well."""
    whole, iterate = solution.model.domain.without_symmetry, solution.prestress.iterate
    joints = [
        springs
        for term in (*solution.model.joints, *solution.model.terms_of(Bolts))
        for springs in term.on(whole).perturbation_tangent(iterate).springs
    ]
    return RigidMotions(solution.mesh, supported, Springs.joined(joints, solution.mesh.unknowns)).stopped


def _materials(problem: Problem) -> list[Elastic]:
    by_number = {body.number: solid.material for solid in problem.solids for body in solid.bodies}
    return [by_number[number] for number in sorted(by_number)]


def _pulling_faces(solution: Solution) -> Iterator[str]:
    """A plane of symmetry may pull. One that is pressed as a whole is more likely a floor, which cannot."""
    mesh = solution.mesh
    for support in (support for support in solution.case.supports if support.kind == SupportKind.SLIDING):
        facets = mesh.facets_of(support.face)
        # An even pressure puts its nodal forces on the mid-side nodes alone.
        nodes, first = np.unique(mesh.facets[facets, 3:], return_index=True)
        pushes = -dot(solution.reactions[support][nodes], mesh.facet_normals[facets, 3:].reshape(-1, 3)[first])
        net, pull = pushes.sum(), -pushes[pushes < 0].sum()
        if net > _NOTABLE * pull and pull > _NOTABLE * net:
            yield support.face


def _cracking_corners(solution: Solution, assessment: Assessment) -> Iterator[SingularPlace]:
    """A brittle material cannot yield at a sharp corner, so any notable tension there may crack it."""
    for solid in solution.model.domain.problem.solids:
        for place in assessment.solids[solid.name].singular_places if solid.strength.metal.is_brittle else ():
            is_pulled = place.hot_spot is None or place.hot_spot > solid.strength.idle * solid.strength.limit
            if place.place.startswith((SHARP_CORNER, BOND_EDGE)) and is_pulled:
                yield place
