"""A hanging part as a pendulum: only the height of its pivot above its loads keeps it upright."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..elasticity.tractions import radial_offsets
from ..element import dot, unit
from ..problem import BodyLoad, FaceMark, Force, Load, Moment, Support, SupportKind
from ..solvers.constraints import Solve, products
from ..terms.joints import Contact
from ..terms.loads import AppliedLoad
from ..terms.term import GeometricStiffness
from .rigid_motions import RigidBody
from .solution import Solution

_NEUTRAL = (
    5e-4  # of the part's size: a pivot that is nearer than this to the loads' level is at it, for all a mesh can tell
)
_GUIDING = 0.02  # of the largest reaction
_ROUND = 0.05  # the sine by which the normals of a surface of revolution may miss its axis


def is_hanging(solution: Solution) -> bool:
    """From slings alone, from one pin, or from pins that are in the model. A wheel or a driven shaft does not hang."""
    supports = _carrying(solution)
    if supports and all(support.kind == SupportKind.SLING for support in supports):
        return True
    pivots = _pivots(solution, supports)
    if not pivots or any(_rolls_about(solution, pivot) or _is_driven_about(solution, pivot) for pivot in pivots):
        return False
    on_journals = bool(solution.free_motions) and not any(support.is_hole for support in supports)
    return not on_journals or _carries_only_weights(solution)


def _carrying(solution: Solution) -> list[Support]:
    """The supports that take the loads. One that only guides the part does not keep it from hanging."""
    resultants = {support: np.linalg.norm(forces.sum(axis=0)) for support, forces in solution.reactions.items()}
    largest = max(resultants.values(), default=0.0)
    return [support for support, size in resultants.items() if size >= _GUIDING * largest]


def _pivots(solution: Solution, supports: Sequence[Support]) -> list[FaceMark]:
    """The one axis that these supports lie on. If instead the part is fully held, the axes of its pin joints."""
    model = solution.model
    if not solution.free_motions:
        pins = filter(None, (contact.pin_faces() for contact in model.terms_of(Contact)))
        return [model.domain.problem.marks[faces[0]] for faces, _ in pins]
    if not supports or not all(map(_is_pin, supports)):
        return []
    marks = [mark for support in supports for mark in solution.field.loader.marks(support.face)]
    return marks[:1] if all(_is_coaxial(marks[0], mark) for mark in marks) else []


def _is_pin(support: Support) -> bool:
    return support.kind in (SupportKind.BEARING, SupportKind.PINNED) or (support.is_mean and support.is_hole)


def _is_coaxial(one: FaceMark, other: FaceMark) -> bool:
    is_parallel = np.linalg.norm(np.cross(np.array(one.axis), np.array(other.axis))) < 0.02
    return bool(
        is_parallel and np.linalg.norm(radial_offsets(np.array(other.centre), one)) < max(one.radius, other.radius)
    )


def _rolls_about(solution: Solution, pivot: FaceMark) -> bool:
    """Whether the largest load is on a tread, which turns under it: the load stays where it is, and the axle guides."""
    terms = solution.model.terms_of(AppliedLoad)
    load = max(terms, key=lambda term: np.linalg.norm(term.forces.sum(axis=0))).load if terms else BodyLoad()
    if isinstance(load, BodyLoad) or (isinstance(load, Force) and load.at):
        return False
    patch = solution.field.loader.patch(load.face)
    outward = unit(radial_offsets(patch.points, pivot))
    around = np.cross(np.array(pivot.axis), outward)
    is_round = patch.integral(abs(dot(patch.normals, around))) < _ROUND * patch.area
    is_side = patch.integral(abs(dot(patch.normals, outward))) < _ROUND * patch.area
    return bool(is_round and not is_side and not _is_flat(patch.normals))


def _is_flat(normals: ndarray) -> bool:
    return bool(np.ptp(normals.reshape(-1, 3), axis=0).max() < 1e-4)


def _is_driven_about(solution: Solution, pivot: FaceMark) -> bool:
    """What applies a torque about the pivot also holds the part against turning."""
    torques = (unit(np.array(load.moment)) for load in solution.case.loads if isinstance(load, Moment))
    return any(abs(torque @ np.array(pivot.axis)) > 0.99 for torque in torques)


def _carries_only_weights(solution: Solution) -> bool:
    """As a ladle on its trunnions does, and a gear shaft does not: parallel loads, each with its point of action."""
    carriers = {face for mass in solution.case.masses for face in mass.shares}

    def is_placed(load: Load) -> bool:
        return isinstance(load, BodyLoad) or load.face in carriers or (isinstance(load, Force) and bool(load.at))

    directions = unit(np.array([forces.sum(axis=0) for forces in solution.model.load_forces]))
    return all(map(is_placed, solution.case.loads)) and bool((directions @ directions[0]).min() > 0.999)


@dataclass(frozen=True, eq=False)
class Pendulum:
    """The forces that right each swing, which no buckling mode may work against; or the motion in which it tips over."""

    righting_forces: Sequence[ndarray] = ()
    tipping: ndarray | None = None


def pendulum_of(
    solution: Solution, geometric: GeometricStiffness, free: ndarray, solve: Solve, ceiling: float
) -> Pendulum:
    """The energy of a swing θ under λ times the loads is ½ θ² (λ k + λ² (c − c′)).

    k is the righting stiffness. c is the work of the loads as they are, since the sag lowers them. c′ is their work once
    they have turned, and bend the part another way. Only if c′ > c can the swing buckle the part: a flat beam rolls
    over sideways, but a level equaliser stays as it is. A motion that is neither righted nor unsafe is left to be held.
    """
    mesh = solution.mesh
    bodies = [RigidBody(solid) for solid in mesh.solids]
    total_load = sum(np.linalg.norm(forces.sum(axis=0)) for forces in solution.model.load_forces)
    total_load += sum(abs(joint.tensions).sum() for joint in solution.joints if joint.joint.is_press_fit)
    work = float(np.vdot(solution.displacement, solution.whole_model.domain.stiffness @ solution.displacement))
    righting = np.array([geometric @ motion for motion in free])
    stiffnesses, mixtures = np.linalg.eigh(products(free, righting))
    swings = []
    for stiffness, mixture in zip(stiffnesses, mixtures.T, strict=True):
        motion, forces = np.tensordot(mixture, free, 1), np.tensordot(mixture, righting, 1)
        turns = (np.linalg.norm(body.mixtures(motion[mesh.nodes_in(k)])[0, 3:]) for k, body in enumerate(bodies))
        angle = max(*turns, 1 / mesh.diagonal)
        neutral = _NEUTRAL * mesh.diagonal * total_load * angle**2
        turned_work = float(np.vdot(forces, solve(forces)))
        can_buckle = turned_work > 1.5 * work * angle**2
        if stiffness < -neutral or (can_buckle and stiffness <= 0):
            return Pendulum(tipping=motion / np.linalg.norm(motion, axis=1).max())
        is_righted = stiffness > neutral and (turned_work > work * angle**2 or stiffness > ceiling * turned_work)
        if can_buckle or is_righted:
            swings.append(forces)
    return Pendulum(swings)
