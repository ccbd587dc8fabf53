"""The stress field integrated over a plane section, into forces, moments and linearised stress."""

from itertools import combinations

import numpy as np
from numpy import ndarray
from skfem.quadrature import get_quadrature_tri

from ...design.errors import refusal
from .element import TET, from_gauss_points, shape, slopes, unit, vector
from .mesh import Mesh
from .model import Cut
from .recovery import tensor, von_mises
from .results import Section
from .statics import Solution

# Eight straight pieces of the reference tetrahedron, which follow a curved element closely enough to find the plane.
_PIECES = np.array(
    [[0, 4, 6, 7], [1, 4, 5, 8], [2, 5, 6, 9], [3, 7, 8, 9], [4, 9, 5, 6], [4, 9, 6, 7], [4, 9, 7, 8], [4, 9, 8, 5]]
)
_LOCAL, _WEIGHTS = get_quadrature_tri(4)
_INSIDE = np.column_stack([1 - _LOCAL.sum(axis=0), *_LOCAL])
_OUTLINE = np.array(
    [np.eye(3)[a] * s + np.eye(3)[b] * (1 - s) for a, b in combinations(range(3), 2) for s in np.linspace(0, 1, 5)]
)


def integrate(solution: Solution, name: str, cut: Cut) -> Section:
    mesh, normal = solution.mesh, unit(np.array(cut.normal, float))
    tets, corners = crossed(mesh, name, cut)
    nodes = mesh.points[mesh.tets[tets]]

    def tabulated(shares: ndarray) -> tuple[ndarray, ndarray]:
        local = (shares @ corners).reshape(-1, 3)
        return local, shape(local).reshape(len(tets), -1, 10)

    local, functions = tabulated(_INSIDE)
    jacobians = np.einsum("tqnd,tnx->tqxd", slopes(local).reshape(len(tets), -1, 10, 3), nodes)
    first, second = (np.einsum("tqxd,td->tqx", jacobians, corners[:, k] - corners[:, 0]) for k in (1, 2))
    areas = (abs(np.cross(first, second) @ normal) * _WEIGHTS).ravel()
    points = (functions @ nodes).reshape(-1, 3)
    stress = (from_gauss_points(local).reshape(len(tets), -1, 4) @ solution.stress.gauss[tets]).reshape(-1, 6)
    motion = (functions @ solution.displacement[mesh.tets[tets]]).reshape(-1, 3)

    area = areas.sum()
    centroid, in_plane = areas @ points / area, np.eye(3) - np.outer(normal, normal)
    arms, traction = (points - centroid) @ in_plane, tensor(stress) @ normal
    second_moments = arms.T @ (arms * areas[:, None])
    gradient = np.linalg.pinv(second_moments, rcond=1e-12) @ (arms * areas[:, None]).T @ stress
    membrane = areas @ stress / area
    bending = (tabulated(_OUTLINE)[1] @ nodes - centroid).reshape(-1, 3) @ gradient
    rotation = np.linalg.solve(np.trace(second_moments) * np.eye(3) - second_moments, areas @ np.cross(arms, motion))
    return Section(
        area=float(area),
        centroid=vector(centroid),
        force=vector(areas @ traction),
        moment=vector(areas @ np.cross(arms, traction)),
        membrane=float(tensor(membrane) @ normal @ normal),
        bending=float(abs(tensor(bending) @ normal @ normal).max()),
        von_mises=float(von_mises(membrane + bending).max()),
        displacement=vector(areas @ motion / area),
        rotation=vector(rotation),
    )


def crossed(mesh: Mesh, name: str, cut: Cut) -> tuple[ndarray, ndarray]:
    """The section as triangles: each one's element, and its corners in that element's local coordinates."""
    height = (mesh.points - cut.at) @ unit(np.array(cut.normal, float))
    # A plane that lies in a face is nudged towards the material.
    height += 1e-7 * mesh.diagonal * (1 if height.min() < -height.max() else -1)
    above = height[mesh.tets] > 0
    through = np.flatnonzero(above.any(axis=1) & ~above.all(axis=1))
    tets, local = np.repeat(through, len(_PIECES)), np.tile(_PIECES, (len(through), 1))
    local = np.take_along_axis(local, np.argsort(height[mesh.tets[tets[:, None], local]], axis=1), axis=1)
    heights = height[mesh.tets[tets[:, None], local]]
    below = (heights <= 0).sum(axis=1)
    owners, corners = [], []
    for count, edges in (
        (1, [(0, 1), (0, 2), (0, 3)]),
        (2, [(0, 2), (0, 3), (1, 3)]),
        (2, [(0, 2), (1, 3), (1, 2)]),
        (3, [(0, 3), (1, 3), (2, 3)]),
    ):
        low, high = np.transpose(edges)
        own, ends = heights[below == count], TET.doflocs[local[below == count]]
        share = (own[:, low] / (own[:, low] - own[:, high]))[..., None]
        corners.append(ends[:, low] * (1 - share) + ends[:, high] * share)
        owners.append(tets[below == count])
    owner, corner = np.concatenate(owners), np.concatenate(corners)
    centres = np.einsum("tn,tnx->tx", shape(corner.mean(axis=1)), mesh.points[mesh.tets[owner]])
    near = np.linalg.norm(centres - cut.at, axis=1) <= cut.reach
    if not near.any():
        raise refusal(f"sections.{name}", "the plane does not cut the part", "Move `at` into the material")
    return owner[near], corner[near]
