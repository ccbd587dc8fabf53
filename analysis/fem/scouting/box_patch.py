"""The piece of a face inside a box, on a mesh that does not follow the box's sides."""

import numpy as np
from numpy import ndarray

from ..elasticity.tractions import Patch
from ..element import unit
from ..meshing.mesh import Mesh
from ..problem import Vector

_ACROSS = 6  # points across the box's narrowest side
_MOST_POINTS = 60_000


class BoxPatch(Patch):
    """The facets near the box are divided into many small triangles, and those whose middles lie inside it count."""

    def __init__(self, mesh: Mesh, face: str, centre: Vector, size: Vector) -> None:
        facets, half = mesh.facets_of(face), np.divide(size, 2)
        nodes = mesh.points[mesh.facets[facets]] - centre
        facets = facets[((nodes.min(axis=1) <= half) & (nodes.max(axis=1) >= -half)).all(axis=1)]
        longest = mesh.edge_lengths[mesh.facets[facets, 3:]].max(initial=0)
        finest = (_MOST_POINTS / max(len(facets), 1)) ** 0.5
        shape = _shape_functions(_middles(int(np.clip(_ACROSS * longest / min(size), 2, max(finest, 2)))))
        self._nodes, self._mesh, self.faces = mesh.facets[facets], mesh, mesh.facet_face[facets]
        self._shape = np.broadcast_to(shape.T, (len(facets), *shape.T.shape))
        self.points, self.normals = shape @ mesh.points[self._nodes], unit(shape @ mesh.facet_normals[facets])
        is_inside = (abs(self.points - centre) <= half).all(axis=-1)
        self.weights = is_inside * mesh.facet_areas(facets)[:, None] / len(shape)
        self.area = float(self.weights.sum())


def _middles(count: int) -> ndarray:
    """The barycentric coordinates of the count² equal triangles that one divides into."""
    i, j = (index.ravel() for index in np.indices((count, count)))
    upright, inverted = np.column_stack([i, j])[i + j < count], np.column_stack([i, j])[i + j < count - 1]
    local = np.concatenate([upright + 1 / 3, inverted + 2 / 3]) / count
    return np.column_stack([1 - local.sum(axis=1), local])


def _shape_functions(coordinates: ndarray) -> ndarray:
    """Of the six-node triangle: its corners, and then the middle of the side that starts at each."""
    return np.hstack([coordinates * (2 * coordinates - 1), 4 * coordinates * np.roll(coordinates, -1, axis=1)])
