"""Names the way in which a load path ended. The name changes no factor."""

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import von_mises
from ..results import Failure
from ..solving.rigid_motions import RigidBody
from ..terms.resting_supports import RestingSupport
from .equilibrium import Outcome
from .load_path import LoadPath
from .springs import SlidingContact, StraightSprings

_ALIKE = 0.8  # the cosine between two displacements
_RIGID = 0.2  # the share of a motion that is not rigid
_SLID = 0.05  # of the largest motion
_STOCKY = 10.0  # critical factors this many times higher had no part in the failure


def failure_of(path: LoadPath, critical_factor: float) -> Failure | None:
    if path.end in (Outcome.STABLE, Outcome.UNCONVERGED):
        return None
    structure, last = path.structure, path.points[-1]
    motion = structure.domain.unfold(path.failed - last.displacement)
    if _has_slid(path, motion):
        return Failure.SLIPPING
    if let_go := _let_go(path, motion):
        return let_go
    static = structure.solution.displacement
    goes_on = np.vdot(motion, static) > _ALIKE * np.linalg.norm(motion) * np.linalg.norm(static)
    if path.end == Outcome.OVERSTRAINED or _is_near_yield(path):
        if critical_factor > _STOCKY * path.failed_at and (goes_on or path.end == Outcome.OVERSTRAINED):
            return Failure.STRAIN
        return Failure.BUCKLING
    return Failure.SNAP_THROUGH if goes_on else Failure.BUCKLING


def _is_near_yield(path: LoadPath) -> bool:
    """At its last equilibrium. The surface has more stress than the Gauss points, and the failed step added more."""
    return bool((von_mises(path.response.stress) > 0.7 * path.structure.solids.materials[:, 2:3]).any())


def _has_slid(path: LoadPath, motion: ndarray) -> bool:
    """Whether faces that only friction held have taken part in the motion, where they were pressed."""
    for term in (*path.structure.joints, *path.structure.supports.values()):
        if (sliders := term.sliders) and term.rubbing and term.rubbing.friction.is_relied_on:
            slid = np.linalg.norm((sliders.springs.rows @ motion.ravel()).reshape(-1, 2), axis=1)
            weights = sliders.limits if sliders.limits.any() else None
            if np.average(slid, weights=weights) > _SLID * np.linalg.norm(motion, axis=1).max():
                return True
    return False


def _let_go(path: LoadPath, motion: ndarray) -> Failure | None:
    """A solid has moved as a rigid body, on or off a floor or a flat contact."""
    structure, mesh = path.structure, path.structure.domain.whole
    floors = structure.solution.model.terms_of(RestingSupport)
    contacts = [term for term in structure.joints if isinstance(term, SlidingContact)]
    seated = {solid for term in contacts for solid in term.contact.joint.solids}
    seated |= {solid for floor in floors for solid in mesh.node_solid[mesh.nodes_of(floor.support.face)].tolist()}
    solid = int(mesh.node_solid[np.linalg.norm(motion, axis=1).argmax()])
    body, moved = RigidBody(mesh.solids[solid]), motion[mesh.nodes_in(solid)]
    mixture = body.mixtures(moved[None])[0]
    if np.linalg.norm(moved.ravel() - mixture @ body.modes) > _RIGID * np.linalg.norm(moved):
        return Failure.SLIPPING if any(map(_has_parted, contacts)) else None
    if not seated:
        return None
    turns = np.linalg.norm(mixture[3:]) * body.size > 0.5 * np.linalg.norm(mixture[:3])
    return Failure.TIPPING if turns or not contacts else Failure.SLIPPING


def _has_parted(term: StraightSprings) -> bool:
    return not len(term.springs)
