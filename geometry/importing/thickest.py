"""The largest ball that fits inside a solid."""

import math
from collections.abc import Callable
from typing import Any

import cadquery as cq
import numpy as np
from numpy import ndarray
from scipy.optimize import minimize
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import reference, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkCellLocator, vtkGenericCell, vtkPolyData

from ..kernel import tessellated

_SEEDS, _FACE_SEEDS = 300, 4
_CLIMBERS, _MOST_MOVES = 4, 8
_TOUCHING = 1e-4  # mm; a ball could slip through a wall that is thinner

Nearest = Callable[[ndarray], ndarray]


def thickest(solid: cq.Shape, least: float, most: float) -> float:
    """The diameter of the largest ball inside the solid, sought between `least` and `most`."""
    if most <= least:
        return most
    meshes = (tessellated(face, 0.5) for face in solid.copy().Faces())
    faces = [points[cells] for points, cells in meshes if len(cells)]
    nearest, random = _nearest_on(whole := np.concatenate(faces)), np.random.default_rng(0)
    # Each face has seeds of its own, or a small boss on a wide sheet might get none.
    seeds = [
        *_seeds(whole, _SEEDS, random),
        *(seed for face_triangles in faces for seed in _seeds(face_triangles, _FACE_SEEDS, random)),
    ]
    balls = sorted((_shrunk(nearest, *seed, most / 2, least / 4) for seed in seeds), key=lambda ball: -ball[0])
    return min(most, max([least, *(2 * _grown(nearest, *ball) for ball in balls[:_CLIMBERS] if ball[0])]))


def _seeds(corners: ndarray, count: int, random: np.random.Generator) -> list[tuple[ndarray, ndarray]]:
    """Points spread by area, with their inward normals."""
    outward = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    if not (areas := np.linalg.norm(outward, axis=1)).any():
        return []
    chosen = random.choice(len(areas), count, p=areas / areas.sum())
    points = np.einsum("nk,nkd->nd", random.dirichlet((2, 2, 2), count), corners[chosen])
    return list(zip(points, -outward[chosen] / areas[chosen, None], strict=True))


def _shrunk(nearest: Nearest, point: ndarray, inward: ndarray, radius: float, least: float) -> tuple[float, ndarray]:
    """The radius and centre of the largest ball that touches at this point. Its radius is 0 if under `least`."""
    while radius > least:
        centre = point + radius * inward
        other = nearest(centre)
        if (clear := math.dist(other, centre)) > radius - _TOUCHING:
            return clear, centre
        radius = float((other - point) @ (other - point) / (2 * (other - point) @ inward))
    return 0.0, point


def _grown(nearest: Nearest, radius: float, centre: ndarray) -> float:
    """The centre moves only within the last ball, so it never leaves the metal."""

    def loss(step: ndarray) -> float:
        moved = centre + radius * step
        return -math.dist(nearest(moved), moved) / radius if step @ step < 1 else 0.0

    options = {"initial_simplex": np.vstack([np.zeros(3), 0.4 * np.eye(3)]), "xatol": 1e-3}
    for _ in range(_MOST_MOVES):
        found = minimize(loss, np.zeros(3), method="Nelder-Mead", options=options)
        centre, radius = centre + radius * found.x, -radius * float(found.fun)
        if found.fun > -1.001:
            break
    return radius


def _nearest_on(corners: ndarray) -> Nearest:
    surface, places, cells, locator = vtkPolyData(), vtkPoints(), vtkCellArray(), vtkCellLocator()
    places.SetData(numpy_to_vtk(corners.reshape(-1, 3), deep=True))
    cells.SetData(3, numpy_to_vtkIdTypeArray(np.arange(3 * len(corners), dtype=np.int64), deep=True))
    surface.SetPoints(places)
    surface.SetPolys(cells)
    locator.SetDataSet(surface)
    locator.BuildLocator()
    unused: tuple[Any, ...] = vtkGenericCell(), reference(0), reference(0), reference(0.0)

    def nearest(point: ndarray) -> ndarray:
        locator.FindClosestPoint(point.tolist(), found := [0.0] * 3, *unused)
        return np.array(found)

    return nearest
