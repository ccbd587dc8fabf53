"""The stress field integrated over a plane section, into forces, moments and linearised stress."""

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import tensor, von_mises
from ..element import from_gauss_points, unit, vector
from ..problem import Cut
from ..results import Section
from ..singularities.mesh_queries import MeshQueries
from ..singularities.nominal import Plane
from ..solving.solution import StressField

_SLIGHT_LOAD = 0.02  # of the section's force


def integrate(field: StressField, queries: MeshQueries, name: str, cut: Cut) -> Section:
    mesh, normal = field.mesh, unit(np.array(cut.normal, float))
    section = queries.crossed(name, cut)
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
    integrated = areas @ traction, areas @ np.cross(arms, traction)
    force, moment = _in_balance(field, queries, cut, centroid, float(area)) or integrated
    return Section(
        area=float(area),
        centroid=vector(centroid),
        force=vector(force),
        moment=vector(moment),
        membrane=float(tensor(membrane) @ normal @ normal),
        bending=float(abs(tensor(bending) @ normal @ normal).max()),
        von_mises=float(von_mises(membrane + bending).max()),
        displacement=vector(areas @ motion / area),
        rotation=vector(rotation),
    )


def _in_balance(
    field: StressField, queries: MeshQueries, cut: Cut, centroid: ndarray, area: float
) -> tuple[ndarray, ndarray] | None:
    """Force and moment from the elements' nodal forces, which are exact on any mesh. None if much acts on those elements."""
    if not field.stress.is_linear:
        return None
    mesh, at = field.mesh, np.array(cut.at, float)
    pieces = queries.section(Plane(at, unit(np.array(cut.normal, float)))).pieces_within(at, cut.reach)
    if abs(sum(piece.area for piece in pieces) / area - 1) > 1e-3:
        return None
    force, moment = np.zeros(3), np.zeros(3)
    for piece in pieces:
        on_piece, about_piece = piece.resultants(field.stress)
        force, moment = force - on_piece, moment - about_piece - np.cross(piece.centroid - centroid, on_piece)
    nodes = np.unique(mesh.tets[np.concatenate([piece.severed for piece in pieces])])
    held = [face for support in field.case.supports for face in mesh.named[support.face]]
    held += [face for contact in field.pressures for face in contact.joint.all_faces]
    loads = sum(np.linalg.norm(field.loader.forces(load)[nodes], axis=1).sum() for load in field.loads)
    is_held = np.isin(mesh.facets[np.isin(mesh.facet_face, held)], nodes).any()
    return None if is_held or loads > _SLIGHT_LOAD * np.linalg.norm(force) else (force, moment)
