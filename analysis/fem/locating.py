"""Finding points in a mesh: inside an element, on the surface, and through a wall."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from .element import FLAT_TRIANGLES, TRIANGLE, dot, shape, slopes, unit
from .kernels import compiled
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Located:
    """For each point: the nodes and shape functions that give a field's value there, and how far off it lies."""

    nodes: ndarray
    weights: ndarray
    distance: ndarray
    cell: ndarray

    def read(self, field: ndarray) -> ndarray:
        return np.einsum("pn,pn...->p...", self.weights, field[self.nodes])


def in_volume(mesh: Mesh, point: ndarray) -> Located:
    """The element that holds the point, or the nearest place in one."""
    corners = mesh.points[mesh.tets[:, :4]]
    reach = mesh.edge_lengths[mesh.tets[:, 4:]].max(axis=1)
    near = np.argsort(np.linalg.norm(corners.mean(axis=1) - point, axis=1) / reach)[:60]
    nodes, local = mesh.points[mesh.tets[near]], np.full((len(near), 3), 0.25)
    for _ in range(12):
        miss = point - np.einsum("en,enx->ex", shape(local), nodes)
        step = np.linalg.pinv(np.einsum("end,enx->exd", slopes(local), nodes)) @ miss[..., None]
        local = np.clip(local + step[..., 0], -0.3, 1.3)
    local = np.maximum(local, 0)
    weights = shape(local / np.maximum(local.sum(axis=1, keepdims=True), 1))
    distance = np.linalg.norm(np.einsum("en,enx->ex", weights, nodes) - point, axis=1)
    best = distance.argmin(keepdims=True)
    return Located(mesh.tets[near[best]], weights[best], distance[best], near[best])


class Surface:
    """The boundary as flat triangles, four to a facet."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        self._corners = mesh.points[mesh.facets[:, FLAT_TRIANGLES]].reshape(-1, 3, 3)
        centres = self._corners.mean(axis=1)
        radius = np.linalg.norm(self._corners - centres[:, None], axis=2).max(axis=1)
        # One tree for each class of size, so that a crowd of small triangles cannot hide a large one.
        size_class = np.floor(np.log(radius) / np.log(3))
        groups = [np.flatnonzero(size_class == each) for each in np.unique(size_class)]
        # A point on the surface lies within a triangle's radius of its centre. The largest class answers for all others.
        reaches = [*(3 * radius[group].max() for group in groups[:-1]), np.inf]
        self._trees = [
            (np.append(group, group[0]), KDTree(centres[group], balanced_tree=False), reach)
            for group, reach in zip(groups, reaches, strict=True)
        ]
        self._centres, self._radius = centres, radius

    def nearest(self, points: ndarray) -> Located:
        near = np.hstack(
            [group[tree.query(points, 6, distance_upper_bound=reach)[1]] for group, tree, reach in self._trees]
        )
        gap = np.linalg.norm(self._centres[near] - points[:, None], axis=2) - self._radius[near]
        near = np.take_along_axis(near, np.argsort(gap, axis=1)[:, :6], axis=1)
        shares = _closest(self._corners[near], points[:, None])
        distance = np.linalg.norm(np.einsum("pck,pckx->pcx", shares, self._corners[near]) - points[:, None], axis=2)
        rows, best = np.arange(len(points)), distance.argmin(axis=1)
        facet, quarter = np.divmod(near[rows, best], 4)
        local = np.einsum("pk,pkd->pd", shares[rows, best], TRIANGLE.doflocs[FLAT_TRIANGLES[quarter]])
        return Located(self._mesh.facets[facet], shape(local, TRIANGLE), distance[rows, best], facet)

    def depth(self, start: ndarray, inward: ndarray) -> float:
        """How far the material reaches from a surface point in this direction."""
        near = self._corners[_beside_line(self._centres, self._radius, start, inward)]
        first, second, offset = near[:, 1] - near[:, 0], near[:, 2] - near[:, 0], start - near[:, 0]
        normals = np.cross(first, second)
        leaving = unit(normals) @ inward > 0.05
        first, second, offset, normals = first[leaving], second[leaving], offset[leaving], normals[leaving]
        across, scale = np.cross(offset, inward), normals @ inward
        u, v, distance = -dot(second, across) / scale, dot(first, across) / scale, -dot(offset, normals) / scale
        hits = distance[(u > -1e-6) & (v > -1e-6) & (u + v < 1 + 1e-6) & (distance > 1e-6 * self._mesh.diagonal)]
        return float(hits.min(initial=self._mesh.diagonal))


@compiled
def _beside_line(centres: ndarray, radius: ndarray, start: ndarray, direction: ndarray) -> ndarray:
    """Which of the spheres the line passes through."""
    is_hit = np.empty(len(centres), np.bool_)
    for k in range(len(centres)):
        x, y, z = centres[k, 0] - start[0], centres[k, 1] - start[1], centres[k, 2] - start[2]
        along = x * direction[0] + y * direction[1] + z * direction[2]
        is_hit[k] = x * x + y * y + z * z - along * along < 1.01 * radius[k] ** 2
    return is_hit


def _closest(corners: ndarray, points: ndarray) -> ndarray:
    """Barycentric coordinates of each triangle's closest point."""
    sides = np.roll(corners, -1, axis=-2) - corners
    offsets = points[..., None, :] - corners
    normals = np.cross(sides[..., 0, :], sides[..., 1, :])[..., None, :]
    inside = np.roll(dot(np.cross(sides, offsets), normals), -1, axis=-1) / dot(normals, normals)
    along = np.clip(dot(offsets, sides) / dot(sides, sides), 0, 1)
    side = np.linalg.norm(offsets - along[..., None] * sides, axis=-1).argmin(axis=-1)
    share = np.take_along_axis(along, side[..., None], axis=-1)
    on_side = (1 - share) * np.eye(3)[side] + share * np.eye(3)[(side + 1) % 3]
    return np.where((inside >= 0).all(axis=-1, keepdims=True), inside, on_side)
