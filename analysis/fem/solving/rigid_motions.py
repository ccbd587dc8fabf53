"""Rigid-body motion: which motions the supports leave, how they are stopped, and inertia relief."""

from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.linalg import qr

from ....design.axes import AXES
from ..element import unit
from ..meshing.mesh import Mesh
from ..results import FreeMotions
from ..solvers.constraints import products
from ..solvers.springs import Springs


def rigid_modes(arms: ndarray) -> ndarray:
    """(6, points, 3): translations along x, y and z, then turns about them."""
    axes = np.eye(3)[:, None, :]
    return np.concatenate([np.broadcast_to(axes, (3, *arms.shape)), np.cross(axes, arms)])


class RigidBody:
    """A mesh that moves as one body, in six modes about its centroid."""

    def __init__(self, mesh: Mesh) -> None:
        self.size = mesh.diagonal
        volumes, moments = mesh.node_moments[:, 0], mesh.node_moments[:, 1:]
        self.centre = moments.sum(axis=0) / volumes.sum()
        self.arms = mesh.points - self.centre
        self._volumes, self._moments = volumes, moments - np.outer(volumes, self.centre)

    @cached_property
    def modes(self) -> ndarray:
        return rigid_modes(self.arms).reshape(6, -1)

    def resultant(self, forces: ndarray) -> ndarray:
        """Force, and moment about the centroid."""
        return self.modes @ forces.ravel()

    def imbalance(self, loads: list[ndarray]) -> tuple[float, ndarray]:
        """What the loads leave over, as a share of their resultants, with that force and moment."""
        resultants = np.array([self.resultant(load) for load in loads])
        # Loads that balance among themselves, such as a pressure in a pipe, still need a scale.
        floor = 0.02 * sum(np.linalg.norm(load, axis=1).sum() for load in loads) + 1e-300
        left = resultants.sum(axis=0)
        shares = [
            np.linalg.norm(left[part]) / (np.linalg.norm(resultants[:, part], axis=1).sum() / 2 + floor * lever)
            for part, lever in ((slice(3), 1.0), (slice(3, 6), self.size / 4))
        ]
        return float(max(shares)), left

    def mixtures(self, motions: ndarray) -> ndarray:
        """Rigid nodal `motions` in terms of the six modes."""
        return np.linalg.solve(self.modes @ self.modes.T, self.modes @ motions.reshape(-1, self.modes.shape[1]).T).T

    def inertia(self, motions: ndarray) -> ndarray:
        """The nodal forces that accelerate a unit density in each of these motions."""
        forces = rigid_modes(self._moments)
        forces[:3] *= self._volumes[:, None]
        return np.tensordot(self.mixtures(motions), forces, 1)


class RigidMotions:
    """Those of a mesh's solids that neither the `held` directions nor the springs resist, with every contact closed."""

    def __init__(self, mesh: Mesh, held: ndarray, springs: Springs) -> None:
        self._mesh, self._held, self._springs = mesh, held, springs
        by_solid = [unheld_motions(solid.points, held[mesh.nodes_in(k)]) for k, solid in enumerate(mesh.solids)]
        flat = [
            motions.reshape(len(motions), solid.unknowns) for motions, solid in zip(by_solid, mesh.solids, strict=True)
        ]
        self._of_each_solid = sp.csr_matrix(sp.block_diag(flat)) if len(flat) > 1 else flat[0]
        self.motions = self._left_by(springs)

    @cached_property
    def with_contacts_open(self) -> ndarray:
        return self._left_by(self._springs[~self._springs.presses])

    def _left_by(self, springs: Springs) -> ndarray:
        levers = sp.csr_matrix(springs.rows @ self._of_each_solid.T)
        strengths, mixtures = np.linalg.eigh((levers.T @ levers).toarray())
        free = mixtures.T[strengths < 1e-9 * max(len(springs), 1)]
        return np.reshape(free @ self._of_each_solid, (-1, *self._mesh.points.shape))

    @cached_property
    def stopped(self) -> ndarray:
        """The held directions, with one more for each motion. Those stop a balanced body drifting, and take no load."""
        return _stopping(self._mesh, self._held, self.motions)

    @cached_property
    def tethered(self) -> ndarray:
        """The same, and with one more for each motion that only contact resists."""
        if not self._springs.presses.any():
            return self.stopped
        return RigidMotions(self._mesh, self.stopped, self._springs[~self._springs.presses]).stopped


class InertiaRelief:
    """Balances what little the loads do in the `free` motions, as the solids' inertia would."""

    def __init__(self, mesh: Mesh, densities: ndarray, free: ndarray) -> None:
        self._free, self._inertia = free, np.zeros_like(free)
        for k, solid in enumerate(mesh.solids if len(free) else ()):
            self._inertia[:, mesh.nodes_in(k)] = RigidBody(solid).inertia(free[:, mesh.nodes_in(k)])
        self._inertia *= densities[:, None]
        self._masses = products(free, self._inertia)

    def inertia_forces(self, forces: ndarray) -> ndarray:
        acceleration = np.linalg.solve(self._masses, np.tensordot(self._free, forces, 2))
        return -np.tensordot(acceleration, self._inertia, 1)

    def without_drift(self, displacement: ndarray) -> ndarray:
        """With the mass, on the whole, neither shifted nor turned in the free motions."""
        drift = np.linalg.solve(self._masses, np.tensordot(self._inertia, displacement, 2))
        return displacement - np.tensordot(drift, self._free, 1)


def unheld_motions(points: ndarray, held: ndarray) -> ndarray:
    """Those of one rigid body that `held` leaves free: (motions, nodes, 3), each with a mean square of one."""
    is_held = held.any(axis=(1, 2))
    # Judged on the held nodes' scale, however small a part of the whole they are.
    anchors = points[is_held] if is_held.any() else points
    centre, size = anchors.mean(axis=0), np.ptp(anchors, axis=0).max() or 1.0
    at_holds = rigid_modes((points[is_held] - centre) / size)
    strength, mixtures = np.linalg.eigh(np.einsum("ani,nij,bnj->ab", at_holds, held[is_held], at_holds, optimize=True))
    is_free = strength <= 1e-9 * strength.max()
    if not is_free.any():
        return np.empty((0, *points.shape))
    free = np.tensordot(mixtures[:, is_free].T, rigid_modes((points - centre) / size), 1)
    sizes, mixtures = np.linalg.eigh(products(free, free) / len(points))
    return np.tensordot((mixtures / np.sqrt(sizes)).T, free, 1)


def _stopping(mesh: Mesh, held: ndarray, free: ndarray) -> ndarray:
    """The added directions are on vertices that lie far apart."""
    if not len(free):
        return held
    vertices, held = np.flatnonzero(mesh.edge_lengths == 0), held.copy()
    pivots = qr(free[:, vertices].reshape(len(free), -1), mode="r", pivoting=True)[-1]
    vertex, axis = np.divmod(pivots[: len(free)], 3)
    held[vertices[vertex], axis, axis] += 1
    return held


def direction_name(direction: ndarray) -> str:
    direction = unit(direction)
    main = int(abs(direction).argmax())
    if abs(direction[main]) > 0.999:
        return AXES[main]
    return "({:.2f}, {:.2f}, {:.2f})".format(*(direction * np.sign(direction[main]) + 0.0))


def motion_names(mixtures: ndarray) -> FreeMotions:
    """Of the motions that these mixtures of the six modes span."""
    combinations, strengths, axes = np.linalg.svd(mixtures[:, 3:])
    count = int((strengths > 1e-8 * abs(mixtures).max(initial=0)).sum())
    slides = np.linalg.svd(combinations[:, count:].T @ mixtures[:, :3])[2][: len(mixtures) - count]
    return FreeMotions(_span_names(slides), _span_names(axes[:count]))


def _span_names(basis: ndarray) -> list[str]:
    """By the coordinate axes where those span the same directions."""
    axes = [name for name, share in zip(AXES, (basis**2).sum(axis=0), strict=True) if share > 0.998]
    return axes if len(axes) == len(basis) else [direction_name(direction) for direction in basis]
