"""Thin curved shells. Dents weaken them far more than one buckling mode shows, so a code's knock-down factor applies too."""

import math
from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import recover, von_mises
from ..element import dot
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..nonlinear.imperfections import PLATEAU
from ..problem import Elastic

_THIN_SHELL = 20  # radius over wall
_STRETCHING = 0.1  # of a mode's energy in its wall, below which it only bends, as a ring's does


def shell_factor(plastic: float, linear: float, ratio: float) -> float:
    """From the plastic limit and elastic critical load factors, and radius over wall.

    This is EN 1993-1-6's curve for a cylinder under axial compression, of its lowest fabrication class (model-recalled).
    It covers the most sensitive of the common shells, so it can vouch for a part but not fail one.
    """
    knock_down = 0.62 / (1 + 1.91 * (math.sqrt(ratio) / 16) ** 1.44)
    elastic_from = math.sqrt(knock_down / 0.4)
    if plastic >= elastic_from**2 * linear:
        return knock_down * linear
    return plastic * (1 - 0.6 * max(math.sqrt(plastic / linear) - PLATEAU, 0) / (elastic_from - PLATEAU))


def shell_ratio(mesh: Mesh, materials: Sequence[Elastic], shape: ndarray) -> float:
    """Radius over wall where the mode bulges most, if the wall there is thin and curved, and dents. Otherwise zero."""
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
    surface, middle, inward = (
        Surface(mesh),
        mesh.points[mesh.facets[facet, 3:]].mean(axis=0),
        -mesh.facet_normals[facet, 3],
    )
    wall = surface.depth(middle, inward)
    if (ratio := float(1 / (curvature * wall))) <= _THIN_SHELL:
        return 0.0
    return ratio if _stretching_share(mesh, materials, shape, surface, on_face, wall) > _STRETCHING else 0.0


def _stretching_share(
    mesh: Mesh, materials: Sequence[Elastic], shape: ndarray, surface: Surface, on_face: ndarray, wall: float
) -> float:
    """A shell is sensitive to dents because they let it buckle without stretching its wall (Croll's reduced stiffness)."""
    stress, nodes = recover(mesh, materials, shape).nodal, mesh.facets[on_face, 3]
    near, far = stress[nodes], surface.nearest(mesh.points[nodes] - wall * mesh.facet_normals[on_face, 3]).read(stress)
    stretching, bending = (np.sum(von_mises(near + sign * far) ** 2) for sign in (1, -1))
    return float(stretching / (stretching + bending / 3))
