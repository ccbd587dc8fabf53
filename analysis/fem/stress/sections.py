"""The stress field integrated over a plane section, into forces, moments and linearised stress."""

import numpy as np

from ....design.errors import refusal
from ..elasticity.recovery import tensor, von_mises
from ..element import from_gauss_points, unit, vector
from ..meshing.mesh import Mesh
from ..meshing.slicing import Slice, sliced
from ..problem import Cut
from ..results import Section
from ..solving.solution import StressField


def integrate(field: StressField, name: str, cut: Cut) -> Section:
    mesh, normal = field.mesh, unit(np.array(cut.normal, float))
    section = crossed(mesh, name, cut)
    local, areas = section.quadrature(normal)
    points, motion = section.read(local, mesh.points), section.read(local, field.stress.displacement)
    from_gauss = from_gauss_points(local.reshape(-1, 3)).reshape(*local.shape[:2], 4)
    stress = (from_gauss @ field.stress.gauss[section.tets]).reshape(-1, 6)

    area = areas.sum()
    centroid, in_plane = areas @ points / area, np.eye(3) - np.outer(normal, normal)
    arms, traction = (points - centroid) @ in_plane, tensor(stress) @ normal
    second_moments = arms.T @ (arms * areas[:, None])
    gradient = np.linalg.pinv(second_moments, rcond=1e-12) @ (arms * areas[:, None]).T @ stress
    membrane = areas @ stress / area
    bending = (section.outline() - centroid) @ gradient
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


def crossed(mesh: Mesh, name: str, cut: Cut) -> Slice:
    height = (mesh.points - cut.at) @ unit(np.array(cut.normal, float))
    # A plane that lies in a face is nudged towards the material.
    whole = sliced(mesh, height + 1e-7 * mesh.diagonal * (1 if height.min() < -height.max() else -1))
    near = np.linalg.norm(whole.flat_corners().mean(axis=1) - cut.at, axis=1) <= cut.reach
    if not near.any():
        raise refusal(f"sections.{name}", "the plane does not cut the part", "Move `at` into the material")
    return whole[near]
