"""A surface of flat triangles, and the distance to it."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....geometry.sampling import random_points


@dataclass(frozen=True, eq=False)
class Tessellation:
    points: ndarray
    triangles: ndarray
    faces: ndarray  # the CAD face of each triangle

    def nearest(self, points: ndarray) -> tuple[ndarray, ndarray]:
        """For each point, the nearest triangle and its distance."""
        import pyvista  # VTK is slow to import

        surface = pyvista.PolyData.from_regular_faces(self.points, self.triangles)
        triangles, closest = surface.find_closest_cell(points, return_closest_point=True)  # type: ignore
        return np.asarray(triangles), np.linalg.norm(closest - points, axis=1)

    def samples(self, count: int) -> ndarray:
        """Each triangle's centre, and as many random points as `count`, spread evenly and the same every time."""
        corners = self.points[self.triangles]
        spread, _ = random_points(corners, count)
        return np.concatenate([corners.mean(axis=1), spread])
