"""The traction residual: the error that shows only as traction on a free face.

In torsion the shear turns round at a wall's edge. Elements that all miss that are too stiff, and agree with each other.
"""

import numpy as np
from numpy import ndarray

from ..meshing.mesh import Mesh
from .recovery import Stress, tensor

_EDGE_LOSS = 0.315  # Saint-Venant: each edge takes this many thicknesses off the width of a twisted strip


def traction_residual(mesh: Mesh, is_free: ndarray, first: Stress, second: Stress) -> ndarray:
    """By element, the work that the two fields' tractions on walls' edges do on each other, times the shear modulus."""
    chosen = is_free & mesh.is_flat[mesh.facet_face] & _spans_its_face(mesh)
    facets, tets = mesh.facets[chosen], mesh.facet_tet[chosen]
    areas = mesh.facet_areas(chosen)
    widths, heights = 2 * areas / mesh.edge_lengths[facets[:, 3:]].max(axis=1), 3 * mesh.straight_volumes[tets] / areas
    normals = mesh.facet_normals[chosen, 3:, :, None]
    tractions = [tensor(stress.nodal[facets[:, 3:]]) @ normals for stress in (first, second)]
    products = (tractions[0] * tractions[1]).sum(axis=(1, 2, 3)) / 3
    depths = np.minimum(widths, heights)
    return np.bincount(tets, _EDGE_LOSS * depths * areas * products, len(mesh.tets))


def _spans_its_face(mesh: Mesh) -> ndarray:
    """The facets whose corners all lie on their face's rim."""
    corners, one_face = mesh.facets[:, :3], np.zeros(len(mesh.points), int)
    one_face[corners] = mesh.facet_face[:, None]
    is_on_rim = np.zeros(len(mesh.points), bool)
    is_on_rim[corners[one_face[corners] != mesh.facet_face[:, None]]] = True
    return np.asarray(is_on_rim[corners].all(axis=1))
