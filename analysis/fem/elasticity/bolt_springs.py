"""A bolt without a mesh: springs between the mean movements of its two seats, and of the walls of its holes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..element import tangents_of, unit
from ..meshing.mesh import Mesh
from ..problem import Bolt
from ..solvers.sliders import Sliders
from ..solvers.springs import Springs

_HEAD_FRICTION = 0.12  # under a head or a nut, on lightly oiled steel
_ALONG_A_WALL = 0.05  # the weight of movement along a hole's wall, against that of movement into it


class SpreadFace:
    """Nodes that share a force and a moment, and whose movement counts by the same weights. They stay free to deform.

    An even pressure loads only the mid-side nodes, so the others are left out, which keeps the matrix sparse.
    """

    def __init__(self, mesh: Mesh, faces: Sequence[int], bolt: Bolt, is_bearing: bool = False) -> None:
        facets = np.flatnonzero(np.isin(mesh.facet_face, faces))
        self.nodes, position = np.unique(mesh.facets[facets, 3:], return_inverse=True)
        self._weights = np.bincount(position.ravel(), np.repeat(mesh.facet_areas(facets), 3))
        self._arms, self._axis, self._unknowns = mesh.points[self.nodes] - bolt.head, np.array(bolt.axis), mesh.unknowns
        self._outward = unit(self._arms - np.outer(self._arms @ self._axis, self._axis))
        counted = np.broadcast_to(np.eye(3), (len(self.nodes), 3, 3))
        if is_bearing:
            counted = _ALONG_A_WALL * counted + self._outward[:, :, None] * self._outward[:, None, :]
        turns = np.cross(np.eye(3)[:, None], self._arms)
        self._rigid = np.concatenate([np.broadcast_to(np.eye(3)[:, None], turns.shape), turns])
        weighted = np.einsum("n,nij,anj->ani", self._weights, counted, self._rigid).reshape(6, -1)
        # By least squares, so that a rigid motion is found exactly on any mesh.
        self._fit = np.linalg.solve(weighted @ self._rigid.reshape(6, -1).T, weighted)

    def movement(self, directions: ndarray, depth: float) -> sp.csr_matrix:
        """Of the point on the bolt's axis at this depth below its head."""
        return self._rows(np.hstack([directions, np.cross(depth * self._axis, directions)]) @ self._fit)

    def rotation(self, axes: ndarray) -> sp.csr_matrix:
        return self._rows(axes @ self._fit[3:])

    def spreading(self, force: ndarray) -> ndarray:
        """Nodal forces without a resultant. They turn a pressure that also pulls on a hole's far side into one that does not."""
        along = self._outward @ force
        pushes = (self._weights * abs(along) / (self._weights.sum() / 2))[:, None] * self._outward
        return pushes - (np.tensordot(self._rigid, pushes, 2) @ self._fit).reshape(-1, 3)

    def row_of(self, forces: ndarray) -> sp.csr_matrix:
        return self._rows(forces.reshape(1, -1))

    def _rows(self, weights: ndarray) -> sp.csr_matrix:
        columns = np.tile((3 * self.nodes[:, None] + np.arange(3)).ravel(), len(weights))
        starts = np.arange(0, weights.size + 1, weights.shape[1])
        return sp.csr_matrix((weights.ravel(), columns, starts), shape=(len(weights), self._unknowns))


@dataclass(frozen=True, eq=False)
class BoltSprings:
    """The `axial` spring presses when the bolt is pulled, since a bolt only pulls. `bending` resists the seats' tilt.

    The first of the `sliders` is the shank, bent between a head and a nut that friction holds. Each of the others is a shear
    plane. Their springs lie in the two directions `across`. `sway` is the nut's movement in those, against the head's.
    """

    axial: Springs
    bending: Springs
    sliders: Sliders
    walls: Sequence[SpreadFace]
    across: ndarray
    sway: sp.csr_matrix


def springs_of(bolt: Bolt, mesh: Mesh) -> BoltSprings:
    fastener, axis, grip = bolt.fastener, np.array([bolt.axis]), bolt.grip
    across, free_length = tangents_of(axis)[0], fastener.free_length(grip, bolt.is_tapped)
    head, nut = (SpreadFace(mesh, faces, bolt) for faces in bolt.seats)
    walls = [SpreadFace(mesh, ply.faces, bolt, is_bearing=True) for ply in bolt.plies]

    def springs(rows: sp.csr_matrix, stiffness: ndarray | float, presses: bool) -> Springs:
        count = len(rows.indptr) - 1
        nodes = np.full(count, head.nodes[0])
        return Springs(rows, np.full(count, stiffness), np.full(count, presses), nodes, np.zeros(count))

    rows = [nut.movement(across, grip / 2) - head.movement(across, grip / 2)]
    lengths, play = [free_length], [0.0]
    for (above, upper), (below, lower) in pairwise(zip(bolt.plies, walls, strict=True)):
        plane = (above.end + below.start) / 2
        rows.append(lower.movement(across, plane) - upper.movement(across, plane))
        # The pressure is highest at the plane, and acts a third of the way into each ply.
        lengths.append(
            below.start - above.end + sum(min(ply.thickness, fastener.diameter) for ply in (above, below)) / 3
        )
        play.append(sum(max(ply.diameter - fastener.diameter, 0) for ply in (above, below)) / 2)
    stiffness = np.repeat([fastener.shear_stiffness(length) for length in lengths], 2)
    limits = np.array([_HEAD_FRICTION * bolt.preload, *[np.inf] * (len(walls) - 1)])
    sliders = Sliders(springs(sp.csr_matrix(sp.vstack(rows)), stiffness, True), limits, np.array(play))
    return BoltSprings(
        axial=springs(head.movement(axis, 0) - nut.movement(axis, grip), fastener.axial_stiffness(free_length), True),
        bending=springs(nut.rotation(across) - head.rotation(across), fastener.bending_stiffness(free_length), False),
        sliders=sliders if bolt.preload else snug(sliders, fastener.shear_strength),
        walls=walls,
        across=across,
        sway=nut.movement(across, grip) - head.movement(across, 0),
    )


def snug(sliders: Sliders, strength: float) -> Sliders:
    """A bolt without preload may lie anywhere in its holes: one bears at once, and another only after all its play.

    On average its force grows over that play. So such bolts share a load evenly, and do not resist the plates' small slips.
    """
    stiffness = 1 / (1 / sliders.springs.stiffness + np.repeat(sliders.play, 2) / strength)
    limits = np.where(np.isinf(sliders.limits), np.inf, 0.0)
    return Sliders(replace(sliders.springs, stiffness=stiffness), limits, 0 * sliders.play)
