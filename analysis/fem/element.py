"""scikit-fem's quadratic tetrahedron and triangle, tabulated for batched use. Their node order is also VTK's."""

from functools import cache

import numpy as np
from numpy import ndarray
from skfem import ElementTetP2, ElementTriP2
from skfem.quadrature import get_quadrature_tet

from .problem import Vector

TET, TRIANGLE = ElementTetP2(), ElementTriP2()
EDGES = np.array(TET.refdom.edges)  # the ends of mid-side nodes 4 to 9
# The six nodes of each facet, anticlockwise seen from outside.
FACETS = np.array([[0, 2, 1, 6, 5, 4], [0, 1, 3, 4, 8, 7], [0, 3, 2, 7, 9, 6], [1, 2, 3, 5, 9, 8]])
FLAT_TRIANGLES = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])


def _powers(local: ndarray) -> ndarray:
    """The terms of a quadratic polynomial. The linear ones come first."""
    linear = np.column_stack([np.ones(len(local)), local])
    first, second = np.triu_indices(linear.shape[1])
    return linear[:, first] * linear[:, second]


@cache
def _coefficients(element: ElementTetP2 | ElementTriP2) -> tuple[ndarray, ndarray]:
    """Of the shape functions and their slopes, which one product then gives at any number of points."""
    nodes, count = element.doflocs, element.doflocs.shape[1] + 1
    values, derivatives = zip(*(element.lbasis(nodes.T, node) for node in range(len(nodes))), strict=True)
    at_corners = np.transpose(derivatives, (2, 0, 1))[:count].reshape(count, -1)
    powers = _powers(nodes)
    return np.linalg.solve(powers, np.transpose(values)), np.linalg.solve(powers[:count, :count], at_corners)


def shape(local: ndarray, element: ElementTetP2 | ElementTriP2 = TET) -> ndarray:
    """Shape functions at local points: (points, nodes)."""
    return _powers(local) @ _coefficients(element)[0]


def slopes(local: ndarray, element: ElementTetP2 | ElementTriP2 = TET) -> ndarray:
    """Local derivatives of the shape functions: (points, nodes, directions)."""
    coefficients = _coefficients(element)[1]
    return (coefficients[0] + local @ coefficients[1:]).reshape(len(local), *element.doflocs.shape)


class Rule:
    def __init__(self, order: int) -> None:
        local, self.weights = get_quadrature_tet(order)
        self.local, self.shape, self.slopes = local.T, shape(local.T), slopes(local.T)


# Four points are exact for a straight element. A curved one needs degree three to pass the patch test, and this is
# scikit-fem's smallest such rule with positive weights.
CURVED_ORDER = 5
STRAIGHT, CURVED = Rule(2), Rule(CURVED_ORDER)


def from_gauss_points(local: ndarray) -> ndarray:
    """The weights that carry a linear field from the four Gauss points to local points."""
    return np.column_stack([np.ones(len(local)), local]) @ np.linalg.inv(np.column_stack([np.ones(4), STRAIGHT.local]))


def vector(values: ndarray) -> Vector:
    return float(values[0]), float(values[1]), float(values[2])


def unit(vectors: ndarray) -> ndarray:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)


def dot(first: ndarray, second: ndarray) -> ndarray:
    return np.einsum("...i,...i->...", first, second)


def tangents_of(normals: np.ndarray) -> np.ndarray:
    """(normals, 2, 3): two directions square to each, and to each other."""
    first = unit(np.cross(normals, np.eye(3)[abs(normals).argmin(axis=1)]))
    return np.stack([first, np.cross(unit(normals), first)], axis=1)
