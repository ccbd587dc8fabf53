"""Finding points in a mesh: inside an element, on the surface, and through a wall."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..element import FLAT_TRIANGLES, TRIANGLE, dot, shape, slopes, unit
from ..kernels import compiled
from .box_tree import BoxTree
from .mesh import Mesh

_LONG = 0.1  # the quality below which an element's centre does not tell what lies in it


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
    near = np.argsort(np.linalg.norm(mesh.centres - point, axis=1) / mesh.longest_edges)[:5000]
    # A long element's centre may be far away.
    near = np.r_[near[:60], near[_innermost(mesh.points[mesh.tets[near, :4]], point[None])]]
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


def among_elements(mesh: Mesh, points: ndarray) -> Located:
    """Many points at once, and roughly: the elements are taken as straight."""
    corners = mesh.points[mesh.tets[:, :4]]
    inverses = np.linalg.inv(corners[:, 1:] - corners[:, :1])
    cell, best = np.zeros(len(points), int), np.full((len(points), 4), -np.inf)
    for tets in np.reshape(mesh.centre_tree.query(points, min(16, len(corners)))[1], (len(points), -1)).T:
        local = np.einsum("px,pxd->pd", points - corners[tets, 0], inverses[tets])
        shares = np.column_stack([1 - local.sum(axis=1), local])
        is_better = shares.min(axis=1) > best.min(axis=1)
        cell[is_better], best[is_better] = tets[is_better], shares[is_better]
    if len(lost := np.flatnonzero(best.min(axis=1) < -0.02)) and len(long := np.flatnonzero(mesh.quality < _LONG)):
        tets = long[_innermost(corners[long], points[lost])]
        local = np.einsum("px,pxd->pd", points[lost] - corners[tets, 0], inverses[tets])
        shares = np.column_stack([1 - local.sum(axis=1), local])
        is_better = shares.min(axis=1) > best[lost].min(axis=1)
        cell[lost[is_better]], best[lost[is_better]] = tets[is_better], shares[is_better]
    best = np.maximum(best, 0)
    weights = shape(best[:, 1:] / best.sum(axis=1, keepdims=True))
    distance = np.linalg.norm(np.einsum("pn,pnx->px", weights, mesh.points[mesh.tets[cell]]) - points, axis=1)
    return Located(mesh.tets[cell], weights, distance, cell)


def _innermost(corners: ndarray, points: ndarray) -> ndarray:
    """For each point, the straight tetrahedron in which it lies deepest."""
    return _deepest(np.ascontiguousarray(corners[:, 0]), np.linalg.inv(corners[:, 1:] - corners[:, :1]), points)


@compiled
def _deepest(origins: ndarray, inverses: ndarray, points: ndarray) -> ndarray:
    found = np.zeros(len(points), np.int64)
    for p in range(len(points)):
        best = -np.inf
        for k in range(len(origins)):
            x, y, z = points[p, 0] - origins[k, 0], points[p, 1] - origins[k, 1], points[p, 2] - origins[k, 2]
            least, rest = np.inf, 1.0
            for d in range(3):
                share = x * inverses[k, 0, d] + y * inverses[k, 1, d] + z * inverses[k, 2, d]
                least, rest = min(least, share), rest - share
            if min(least, rest) > best:
                best, found[p] = min(least, rest), k
    return found


class Surface:
    """The boundary as flat triangles, four to a facet."""

    def __init__(self, mesh: Mesh) -> None:
        self._mesh = mesh
        # Nodes are numbered along a space-filling curve, so in their order the triangles make small boxes.
        self._facets = np.argsort(mesh.facets[:, 3], kind="stable")
        self._corners = mesh.points[mesh.facets[self._facets][:, FLAT_TRIANGLES]].reshape(-1, 3, 3)
        self._centres, self._tree = self._corners.mean(axis=1), BoxTree(self._corners)
        self._radius = np.linalg.norm(self._corners - self._centres[:, None], axis=2).max(axis=1)

    def nearest(self, points: ndarray) -> Located:
        triangles, shares, distance = self._tree.nearest(points)
        facets = self._facets[triangles // 4]
        local = np.einsum("pk,pkd->pd", shares, TRIANGLE.doflocs[FLAT_TRIANGLES[triangles % 4]])
        return Located(self._mesh.facets[facets], shape(local, TRIANGLE), distance, facets)

    def depth(self, start: ndarray, inward: ndarray) -> float:
        """How far the material reaches from a surface point in this direction."""
        near = self._corners[self._tree.beside(start, inward)]
        first, second, offset = near[:, 1] - near[:, 0], near[:, 2] - near[:, 0], start - near[:, 0]
        normals = np.cross(first, second)
        leaving = unit(normals) @ inward > 0.05
        first, second, offset, normals = first[leaving], second[leaving], offset[leaving], normals[leaving]
        across, scale = np.cross(offset, inward), normals @ inward
        u, v, distance = -dot(second, across) / scale, dot(first, across) / scale, -dot(offset, normals) / scale
        hits = distance[(u > -1e-6) & (v > -1e-6) & (u + v < 1 + 1e-6) & (distance > 1e-6 * self._mesh.diagonal)]
        return float(hits.min(initial=self._mesh.diagonal))

    def least_cut(self, start: ndarray, tangent: ndarray, normals: ndarray, faces: ndarray, is_inner: bool) -> ndarray:
        """From a point on the edge between two faces to the nearest corner or surface that faces it through the material."""
        mesh = self._mesh
        found = _profile(self._corners, self._centres, self._radius, start, tangent)
        facets, ways = self._facets[found[:, 0].astype(int) // 4], found[:, 1:4]
        lengths, outward = np.linalg.norm(ways, axis=1), mesh.facet_normals[facets, 3]
        is_start_face = ((mesh.facet_face[facets, None] == faces) & (outward @ normals.T > 0.7)).any(axis=1)
        is_behind = unit(ways) @ normals.T < 0.02
        is_way = (is_behind.any(axis=1) if is_inner else is_behind.all(axis=1)) & (dot(unit(ways), outward) > 0.1)
        candidates = np.flatnonzero(is_way & ~is_start_face & (lengths > 1e-6 * mesh.diagonal))
        for k in sorted(candidates, key=lengths.__getitem__):
            # A segment's end is a nearest place only if the next segment leads away too.
            if not found[k, 4] or (abs(ways - ways[k]).max(axis=1) < 1e-4 * lengths[k]).sum() > 1:
                return ways[k]
        return np.full(3, np.inf)


@compiled
def _profile(corners: ndarray, centres: ndarray, radius: ndarray, start: ndarray, normal: ndarray) -> ndarray:
    """The plane through `start` cuts triangles into segments. For each: its triangle, its nearest point as seen from
    `start`, and whether that is one of its ends.
    """
    found, ends, height, count = np.empty((len(corners), 5)), np.empty((2, 3)), np.empty(3), 0
    level = start[0] * normal[0] + start[1] * normal[1] + start[2] * normal[2]
    for k in range(len(corners)):
        if abs(centres[k, 0] * normal[0] + centres[k, 1] * normal[1] + centres[k, 2] * normal[2] - level) > radius[k]:
            continue
        for a in range(3):
            height[a] = (
                corners[k, a, 0] * normal[0] + corners[k, a, 1] * normal[1] + corners[k, a, 2] * normal[2] - level
            )
        crossings = 0
        for a in range(3):
            b = (a + 1) % 3
            if (height[a] > 0) != (height[b] > 0):
                share = height[a] / (height[a] - height[b])
                for i in range(3):
                    ends[crossings, i] = corners[k, a, i] + share * (corners[k, b, i] - corners[k, a, i]) - start[i]
                crossings += 1
        along = length = 0.0
        for i in range(3 * (crossings == 2)):
            along -= ends[0, i] * (ends[1, i] - ends[0, i])
            length += (ends[1, i] - ends[0, i]) ** 2
        if length > 1e-10 * radius[k] ** 2:
            share = min(max(along / length, 0.0), 1.0)
            found[count, 0], found[count, 4] = k, not 1e-5 < share < 1 - 1e-5
            for i in range(3):
                found[count, 1 + i] = ends[0, i] + share * (ends[1, i] - ends[0, i])
            count += 1
    return found[:count]
