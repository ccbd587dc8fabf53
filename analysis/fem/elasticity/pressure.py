"""A pressure that stays square to its face as that turns and stretches."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from skfem.quadrature import get_quadrature_tri

from ..element import TRIANGLE, shape, slopes

_LOCAL, _WEIGHTS = get_quadrature_tri(4)
_SHAPE, _SLOPES = shape(_LOCAL.T, TRIANGLE) * _WEIGHTS[:, None], slopes(_LOCAL.T, TRIANGLE)


@dataclass(frozen=True, eq=False)
class FollowingPressure:
    points: ndarray
    facets: ndarray
    pressure: float

    def _tangents(self, displacement: ndarray) -> ndarray:
        nodes = self.points[self.facets] + displacement[self.facets]
        return np.moveaxis(_SLOPES, 2, 0)[:, None] @ nodes

    def forces(self, displacement: ndarray) -> ndarray:
        on_facets = -self.pressure * _SHAPE.T @ np.cross(*self._tangents(displacement))
        columns = on_facets.reshape(-1, 3).T
        return np.column_stack([np.bincount(self.facets.ravel(), column, len(self.points)) for column in columns])

    def stiffness(self, displacement: ndarray) -> sp.csr_matrix:
        """Its symmetric part, which is all of it where the face is closed or its rim is held."""
        first, second = self._tangents(displacement)
        axial = sum(
            sign * np.einsum("qa,qb,fqx->fabx", _SHAPE, _SLOPES[..., direction], tangent, optimize=True)
            for sign, direction, tangent in ((1, 1, first), (-1, 0, second))
        )
        blocks = self.pressure * np.cross(np.eye(3), np.asarray(axial)[..., None, :])
        dofs = 3 * self.facets[..., None] + np.arange(3)
        rows, columns = np.broadcast_arrays(dofs[:, :, None, :, None], dofs[:, None, :, None, :])
        matrix = sp.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(self.points.size,) * 2)
        return sp.csr_matrix(matrix + matrix.T) / 2
