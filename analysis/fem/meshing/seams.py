"""The lines along which a mesh's CAD faces meet, and its hollow faces."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..element import dot, unit
from .mesh import Mesh


@dataclass(frozen=True, eq=False)
class Seams:
    """Mesh edges between two CAD faces. Arrays run over the edges, and then over their two sides."""

    nodes: ndarray  # start, middle, end
    faces: ndarray
    normals: ndarray  # at the three nodes
    inward: ndarray  # along each face, away from the edge, at the three nodes
    bend: ndarray  # degrees: 0 smooth, 90 a square inner corner, -90 a square outer one


def find_seams(mesh: Mesh) -> Seams:
    order = np.argsort(mesh.facets[:, 3:].ravel(), kind="stable")
    facets, sides = np.divmod(order.reshape(-1, 2), 3)
    between = mesh.facet_face[facets[:, 0]] != mesh.facet_face[facets[:, 1]]
    facets, sides = facets[between], sides[between]
    local = np.stack([sides, sides + 3, (sides + 1) % 3], axis=-1)
    local[:, 1] = local[:, 1, ::-1]  # the neighbour runs along the edge the other way
    nodes = mesh.facets[facets[:, :1], local[:, 0]]
    start, middle, end = np.moveaxis(mesh.points[nodes], 1, 0)
    tangents = np.stack([4 * middle - 3 * start - end, end - start, 3 * end + start - 4 * middle], axis=1)
    normals = mesh.facet_normals[facets[..., None], local]
    inward = unit(np.cross(normals, tangents[:, None])) * np.array([1, -1])[:, None, None]
    bend = np.arctan2(dot(inward[:, 0, 1], normals[:, 1, 1]), dot(normals[:, 0, 1], normals[:, 1, 1]))
    return Seams(nodes, mesh.facet_face[facets], normals, inward, np.degrees(bend))


def notch_radii(mesh: Mesh) -> ndarray:
    """For each node on a hollow face (a hole or a fillet), that face's radius; elsewhere infinity."""
    corners, normals = mesh.points[mesh.facets[:, :3]], mesh.facet_normals[:, :3]
    sides = np.roll(corners, -1, axis=1) - corners
    hollow = (-dot(np.roll(normals, -1, axis=1) - normals, sides) / dot(sides, sides)).max(axis=1)
    radii = np.full(len(mesh.points), np.inf)
    for face in np.unique(mesh.facet_face[hollow > 1 / mesh.diagonal]):
        is_on_face = mesh.facet_face == face
        if (curvature := np.quantile(hollow[is_on_face], 0.8)) > 1 / mesh.diagonal:
            radii[mesh.facets[is_on_face]] = np.minimum(radii[mesh.facets[is_on_face]], 1 / curvature)
    return radii
