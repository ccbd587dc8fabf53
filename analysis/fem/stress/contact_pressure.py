"""A contact's peak pressure, with its error and the mesh that it needs."""

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.spatial import KDTree

from ...states import State
from ..element import vector
from ..meshing.mesh import Mesh
from ..problem import Accuracy
from ..results import Contact
from ..solving.solution import JointForces
from .next_sizes import sources_at

_ACROSS = 4.0  # elements from a contact's middle to its rim
_ACROSS_SLIP = 20.0  # the same, at the border of its stick zone
_IDLE = 0.2  # of the limit; a lower pressure has its error measured against this
_LEAST_ERROR = 0.0025  # springs on facets stand for the contact, which need not show as scatter or as change
_AT_EDGE = 5.0  # tolerances, for a pressure that still rises towards the edge, and so depends on where it is read


def judge_pressure(
    forces: JointForces, singular_zone: ndarray, accuracy: Accuracy, before: Contact | None, is_read: bool
) -> tuple[Contact, ndarray, bool]:
    """With its size sources, and whether it is safely below the limit on stress.

    The edge of a contact is singular, so the peak is the highest pressure clear of it. If it `is_read`, the border
    of its stick zone is resolved too.
    """
    domain, interface, joint = forces.term.domain, forces.term.interface, forces.joint
    force = vector(forces.forces[domain.whole.nodes_in(joint.solids[1])].sum(axis=0))
    raw, points = -forces.tensions / interface.areas, domain.mesh.points[interface.springs.nodes]
    if not (is_closed := raw > 0).any():
        state = State.UNCONVERGED if accuracy.draft else State.CONVERGED
        return Contact(force, 0.0, 0.0, 0.0, state), np.empty((0, 4)), False
    around = _neighbours(domain.mesh, interface.slave, interface.springs.nodes) @ sp.diags(interface.areas)
    smooth = around @ raw / (around @ np.ones(len(raw)))
    is_clear = is_closed & ~_in_singular_zone(forces, points, singular_zone)
    is_counted = is_clear if is_clear.any() else _middle(forces, points, is_closed)
    top = int(np.argmax(smooth * is_counted))
    peak, is_high = float(smooth[top]), is_counted & (smooth > 0.9 * smooth[top])
    if joint.is_bolted:  # most of its force acts in the zones round the bolts, which are left out
        peak = max(peak, float(np.average(raw[is_closed], weights=interface.areas[is_closed])))

    limit = min(domain.problem.solids[k].strength.limit for k in joint.solids)
    scale = max(peak, _IDLE * limit)
    half_width = np.inf if is_closed.all() else KDTree(points[~is_closed]).query(points[is_closed])[0].max()
    scatter = float(np.sqrt(np.mean((raw - smooth)[is_high] ** 2)))
    change = abs(peak - before.peak_pressure) if before else 0.0
    coarseness = min(float(interface.sizes[top] / half_width) ** 2 / 4, 0.5)
    error = max(scatter / 2, change / 2, peak * coarseness) / scale
    still_rises = bool((around @ (is_closed & ~is_clear))[top]) and smooth[is_closed].max() > 1.02 * peak
    is_at_edge = not is_clear.any() or still_rises
    tolerance = accuracy.tolerance * (_AT_EDGE if is_at_edge else 1)
    state = State.SINGULAR if is_at_edge else State.CONVERGED

    sizes = np.where(around @ is_closed > 0, np.maximum(half_width / _ACROSS, 0.35 * interface.sizes), np.inf)
    if error > 0.7 * tolerance:
        sizes[is_high] = np.minimum(sizes, 0.65 * interface.sizes)[is_high]
    is_finer = (sizes < 0.9 * interface.sizes) & (peak > 0.1 * scale)
    # A vertex on the rim stands for an area that is closed only in part.
    shares = np.where(around @ ~is_closed > 0, np.minimum(raw / np.maximum(smooth, 1e-300), 1), 1) * is_closed
    area = float(interface.areas @ shares) * domain.copies
    state = state if before and error <= tolerance else State.UNCONVERGED
    sticks = forces.sticks
    stuck_area = None if sticks is None else float(interface.areas @ (shares * sticks)) * domain.copies
    if sticks is not None and is_read:
        is_coarse = (around @ sticks > 0) & (around @ ~sticks > 0) & (interface.sizes > 1.5 * half_width / _ACROSS_SLIP)
        sizes[is_coarse], is_finer = (
            np.maximum(half_width / _ACROSS_SLIP, 0.35 * interface.sizes)[is_coarse],
            is_finer | is_coarse,
        )
        state = State.UNCONVERGED if is_coarse.any() else state
    contact = Contact(force, area, peak, max(error, _LEAST_ERROR), state, stuck_area)
    # Until a few elements lie across the contact, its pressure may be any times higher.
    is_bound = bool(before) and coarseness < 0.25 and peak + 2 * error * scale < limit
    return contact, sources_at(points, sizes)[is_finer], is_bound


def _in_singular_zone(forces: JointForces, points: ndarray, singular_zone: ndarray) -> ndarray:
    """For each spring. Either solid may have the edge."""
    domain, interface = forces.term.domain, forces.term.interface
    is_singular, master = domain.restrict(singular_zone), np.unique(domain.mesh.facets[interface.master])
    opposite = master[KDTree(domain.mesh.points[master]).query(points)[1]]
    return is_singular[interface.springs.nodes] | is_singular[opposite]


def _middle(forces: JointForces, points: ndarray, is_closed: ndarray) -> ndarray:
    """Of a contact so narrow that its edges' zones cover it."""
    mesh = forces.term.domain.whole
    rims = [
        np.bincount(mesh.facets[np.isin(mesh.facet_face, side), 3:].ravel(), minlength=len(mesh.points)) == 1
        for side in forces.joint.faces
    ]
    room = is_closed * KDTree(mesh.points[np.any(rims, axis=0)]).query(points)[0]
    return room > 0.6 * room.max() if room.any() else is_closed


def _neighbours(mesh: Mesh, facets: ndarray, vertices: ndarray) -> sp.csr_matrix:
    """Among these vertices. Each counts for itself about as much as for all its neighbours."""
    corners = mesh.facets[facets, :3]
    by_facet = sp.csr_matrix(
        (np.ones(corners.size), corners.ravel(), np.arange(0, corners.size + 1, 3)),
        shape=(len(facets), len(mesh.points)),
    )
    shared = (by_facet.T @ by_facet).tocsr()[vertices][:, vertices]
    return sp.csr_matrix(shared + sp.diags(shared.diagonal()))
