"""A real part gives way below both its elastic critical load factor and its plastic limit load factor.

The two are joined by the general method of EN 1993-1-1 (6.3.4) on its curve c.
"""

import math

import numpy as np
from numpy import ndarray

from ..element import dot
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh

_IMPERFECTION, _PLATEAU = 0.49, 0.2
_THIN_SHELL = 20  # radius over wall
STOCKY = _PLATEAU**-2  # a critical factor this many times the plastic one takes nothing off it


def reduced(plastic: float, linear: float) -> float:
    """It grows with both, so lower bounds on them give a lower bound."""
    slenderness = math.sqrt(plastic / linear)
    phi = (1 + _IMPERFECTION * (slenderness - _PLATEAU) + slenderness**2) / 2
    return plastic * min(1 / (phi + math.sqrt(phi**2 - slenderness**2)), 1.0)


def reduced_as_a_shell(plastic: float, linear: float, ratio: float) -> float:
    """The same for a thin curved wall, which dents weaken far more than a strut. `ratio` is radius over wall.

    This is EN 1993-1-6's curve for a cylinder under axial compression, of its lowest fabrication class (model-recalled).
    It covers the most sensitive of the common shells, so it can vouch for a part but not fail one.
    """
    as_a_strut = reduced(plastic, linear)
    if ratio <= _THIN_SHELL:
        return as_a_strut
    knock_down = 0.62 / (1 + 1.91 * (math.sqrt(ratio) / 16) ** 1.44)
    slenderness, elastic_from = math.sqrt(plastic / linear), math.sqrt(knock_down / 0.4)
    if slenderness >= elastic_from:
        return min(knock_down * linear, as_a_strut)
    return min(plastic * (1 - 0.6 * (slenderness - _PLATEAU) / (elastic_from - _PLATEAU)), as_a_strut)


def shell_ratio(mesh: Mesh, shape: ndarray) -> float:
    """Radius over wall where the mode bulges most, if the wall there is curved and dents. Otherwise zero."""
    motion = shape[mesh.facets[:, 3:]].mean(axis=1)
    facet = int(abs(dot(motion, mesh.facet_normals[:, 3])).argmax())
    on_face = mesh.facet_face == mesh.facet_face[facet]
    points, normals = mesh.points[mesh.facets[facet, :3]], mesh.facet_normals[facet, :3]
    sides = np.roll(points, 1, axis=0) - points
    curvature = abs(dot(np.roll(normals, 1, axis=0) - normals, sides) / dot(sides, sides)).max()
    # A tube that buckles as a column moves sideways as a whole.
    is_column = np.linalg.norm(motion[on_face].mean(axis=0)) > 0.5 * np.linalg.norm(motion[on_face], axis=1).mean()
    is_closed = np.linalg.norm(mesh.facet_normals[on_face, 3].mean(axis=0)) < 0.3
    if curvature < 0.1 / mesh.diagonal or (is_column and is_closed):
        return 0.0
    wall = Surface(mesh).depth(mesh.points[mesh.facets[facet, 3:]].mean(axis=0), -mesh.facet_normals[facet, 3])
    return float(1 / (curvature * wall))
