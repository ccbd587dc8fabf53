"""A joint between two meshes that do not match, as stiff springs between weighted means of their surfaces.

The finer side is the slave. Its pressure is linear between its vertices: quadratic weights would be negative there.
Gaps and normals are the exact ones of cylinders, and otherwise those of the curved facets.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from skfem.quadrature import get_quadrature_tri

from ..element import TRIANGLE, dot, shape, slopes, tangents_of, unit
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..problem import FaceMark, Joint, Problem
from ..solvers.springs import Springs
from .tractions import radial_offsets

_PENALTY = 50.0  # times the stiffness of the elements beside it
_BOLTED_PENALTY = 10.0  # its wide faces open and close in fewer steps, and their pressure is not judged
_FAR = 0.15  # of the joint's size; surfaces further apart will not meet
_LOCAL, _WEIGHTS = get_quadrature_tri(8)
_SHAPE, _SLOPES = shape(_LOCAL.T, TRIANGLE), slopes(_LOCAL.T, TRIANGLE)
_LINEAR = np.column_stack([1 - _LOCAL.sum(axis=0), *_LOCAL])


@dataclass(frozen=True, eq=False)
class Interface:
    """Contact has a spring at each of the slave's vertices, and a tie three."""

    joint: Joint
    slave_side: int  # of the joint's two
    slave: ndarray  # facets
    master: ndarray
    springs: Springs
    areas: ndarray  # that each spring stands for
    sizes: ndarray  # of the facets there
    sliding_rows: sp.csr_matrix | None = None  # two for each spring, along the faces, if they have friction


@dataclass(frozen=True, eq=False)
class _Pairs:
    """The slave's quadrature points, each with its nearest point on the master."""

    areas: ndarray
    sizes: ndarray
    gaps: ndarray
    normals: ndarray  # the master's
    is_met: ndarray
    slip: sp.csr_matrix  # from nodal displacements to the slave's motion relative to the master
    sliding: sp.csr_matrix  # the same, for friction


def penalty_of(joint: Joint) -> float:
    return _BOLTED_PENALTY if joint.is_bolted else _PENALTY


def interface_of(
    mesh: Mesh, problem: Problem, joint: Joint, displacement: ndarray | None = None, slave_side: int | None = None
) -> Interface | None:
    """None if this mesh, which may be a sector, has no piece of the joint, or if the `displacement` has parted it."""
    sides = [np.flatnonzero(np.isin(mesh.facet_face, faces)) for faces in joint.faces]
    if not all(map(len, sides)):
        return None
    if slave_side is None:
        slave_side = int(_fineness(mesh, sides[1]) < _fineness(mesh, sides[0]))
    slave, master = sides[slave_side], sides[1 - slave_side]
    pairs = _paired(mesh, problem.marks, joint, slave, master, displacement)
    owners, corners = _spring_places(mesh, slave, joint.is_bonded)
    hats = np.tile(_LINEAR, (len(slave), 1)) * pairs.areas[:, None]
    weights = _sparse(mesh, np.repeat(corners, len(_WEIGHTS), axis=0), hats).T.tocsr()
    everywhere = np.ones(len(pairs.areas))
    vertices = np.flatnonzero(weights @ pairs.is_met > 0.1 * (weights @ everywhere))
    if not len(vertices):
        return None
    weights = weights[vertices] @ sp.diags(1.0 * pairs.is_met)
    areas = weights @ everywhere
    means = sp.diags(1 / areas) @ weights
    if joint.is_bonded:
        rows = sp.kron(means @ pairs.slip, np.eye(3), "csr")
        vertex, gaps = np.repeat(np.arange(len(vertices)), 3), np.zeros(len(vertices))
    else:
        along_axes = [means @ sp.diags(pairs.normals[:, k]) @ pairs.slip for k in range(3)]
        rows = sum(sp.kron(along_axes[k], np.eye(3)[k : k + 1], "csr") for k in range(3))
        vertex, gaps = np.arange(len(vertices)), means @ pairs.gaps
    rows, sizes = sp.csr_matrix(rows), means @ pairs.sizes
    rows.eliminate_zeros()
    stiffness = penalty_of(joint) * min(problem.solids[k].material.modulus for k in joint.solids) * areas / sizes
    presses = np.full(len(vertex), not joint.is_bonded)
    springs = Springs(rows, stiffness[vertex], presses, owners[vertices[vertex]], gaps[vertex])
    sliding = _sliding_rows(sp.coo_matrix(means), pairs) if joint.friction and displacement is None else None
    return Interface(joint, slave_side, slave, master, springs, areas[vertex], sizes[vertex], sliding)


def _sliding_rows(means: sp.coo_matrix, pairs: _Pairs) -> sp.csr_matrix:
    """Each vertex's two directions follow a curved face, so that friction acts at its true radius."""
    normals = pairs.normals[means.col, None]
    directions = tangents_of(means @ pairs.normals)[means.row]
    directions = unit(directions - dot(directions, normals)[..., None] * normals)
    places = (2 * means.row[:, None] + np.arange(2)).ravel(), np.repeat(means.col, 2)
    shape = 2 * means.get_shape()[0], len(pairs.areas)
    along_axes = [
        sp.csr_matrix(((means.data[:, None] * directions[..., k]).ravel(), places), shape) @ pairs.sliding
        for k in range(3)
    ]
    rows = sp.csr_matrix(sum(sp.kron(along_axes[k], np.eye(3)[k : k + 1], "csr") for k in range(3)))
    rows.eliminate_zeros()
    return rows


def _spring_places(mesh: Mesh, facets: ndarray, is_bonded: bool) -> tuple[ndarray, ndarray]:
    """The vertex of each place, and the place of each facet's corners.

    On a sharp edge, as between a bolt's shank and head, the faces press in different directions and each has its place.
    """
    vertices, normals = mesh.facets[facets, :3].ravel(), mesh.facet_normals[facets, :3].reshape(-1, 3)
    first = np.zeros_like(mesh.points)
    first[vertices] = normals
    is_turned = (dot(normals, first[vertices]) < 0.8) & (not is_bonded)
    places, corners = np.unique(2 * vertices + is_turned, return_inverse=True)
    return places // 2, corners.reshape(-1, 3)


def _paired(
    mesh: Mesh,
    marks: Mapping[int, FaceMark],
    joint: Joint,
    slave: ndarray,
    master: ndarray,
    displacement: ndarray | None,
) -> _Pairs:
    unmoved, facets = mesh, np.repeat(slave, len(_WEIGHTS))
    mesh = mesh if displacement is None else replace(mesh, points=mesh.points + displacement)
    points, outward, areas = _quadrature(mesh, slave)
    surface = replace(mesh, facets=mesh.facets[master])
    found = Surface(surface).nearest(points)
    facing, met = master[found.cell], found.read(mesh.points)
    normals = unit(np.einsum("pn,pnx->px", found.weights, surface.facet_normals[found.cell]))
    apart, sizes = points - met, unmoved.edge_lengths[mesh.facets[facets, 3:]].mean(axis=1)
    reach = 1.5 * joint.reach + 1e-3 * areas.sum() ** 0.5
    if displacement is None:
        gaps, normals = _exact(marks, points, mesh.facet_face[facets], met, mesh.facet_face[facing], normals)
        is_met, overhang = gaps > -reach, 0.05 * sizes
    else:
        gaps = dot(apart, normals) - _bulges(unmoved, marks, _quadrature(unmoved, slave)[0], facets)
        gaps -= _bulges(unmoved, marks, found.read(unmoved.points), facing)
        is_met, overhang = (
            gaps > -reach - sizes / 4,
            np.where(unmoved.is_flat[mesh.facet_face[facing]], 1e-3, 0.05) * sizes,
        )
    aside = apart - dot(apart, normals)[:, None] * normals
    is_met &= (dot(outward, normals) < -0.5) & (np.linalg.norm(aside, axis=1) < overhang + 0.2 * abs(gaps))
    is_met &= gaps < reach + (0 if joint.is_bonded else _FAR * areas.sum() ** 0.5)
    # The master's motion is carried on to the slave's point, so that turning together stretches nothing.
    corners = mesh.tets[mesh.facet_tet[facing], :4]
    edges = (mesh.points[corners[:, 1:]] - mesh.points[corners[:, :1]]).swapaxes(1, 2)
    between = _sparse(mesh, mesh.facets[facets], np.tile(_SHAPE, (len(slave), 1)))
    between -= _sparse(mesh, found.nodes, found.weights)

    def carried_on(offsets: ndarray) -> sp.csr_matrix:
        beyond = np.linalg.solve(edges, offsets[..., None])[..., 0]
        return between - _sparse(mesh, corners, np.column_stack([-beyond.sum(axis=1), beyond]))

    slip = carried_on(apart if joint.is_bonded else aside)
    # A shaft and its hub must turn together freely too. Elsewhere a deep overlap would only bring in the master's strain.
    is_shaft = all(marks[face].radius for side in joint.faces for face in side)
    return _Pairs(areas, sizes, gaps, normals, is_met, slip, carried_on(apart) if joint.friction and is_shaft else slip)


def _bulges(mesh: Mesh, marks: Mapping[int, FaceMark], points: ndarray, facets: ndarray) -> ndarray:
    """How far the exact cylinders stand out of their facets at these points."""
    bulges, faces = np.zeros(len(points)), mesh.facet_face[facets]
    for face in np.unique(faces).tolist():
        if (mark := marks[face]).axis:
            inside = mark.radius - np.linalg.norm(radial_offsets(points[faces == face], mark), axis=1)
            bulges[faces == face] = -inside if mark.is_hollow else inside
    return bulges


def _sparse(mesh: Mesh, nodes: ndarray, weights: ndarray) -> sp.csr_matrix:
    """A row for each row of `nodes`, with these weights in their columns."""
    starts = np.arange(0, nodes.size + 1, nodes.shape[1])
    return sp.csr_matrix((weights.ravel(), nodes.ravel(), starts), shape=(len(nodes), len(mesh.points)))


def _quadrature(mesh: Mesh, facets: ndarray) -> tuple[ndarray, ndarray, ndarray]:
    nodes = mesh.points[mesh.facets[facets]]
    normals = np.cross(*np.einsum("qnd,fnx->dfqx", _SLOPES, nodes, optimize=True))
    return (
        (_SHAPE @ nodes).reshape(-1, 3),
        unit(normals).reshape(-1, 3),
        (np.linalg.norm(normals, axis=2) * _WEIGHTS).ravel(),
    )


def _fineness(mesh: Mesh, facets: ndarray) -> tuple[float, ...]:
    """Ties are broken by place, never by the solids' order."""
    size = float(np.quantile(mesh.edge_lengths[mesh.facets[facets, 3:]], 0.25))
    return round(size, 6), *mesh.points[mesh.tets[mesh.facet_tet[facets]]].mean(axis=(0, 1))


def _exact(
    marks: Mapping[int, FaceMark], points: ndarray, faces: ndarray, met: ndarray, met_faces: ndarray, normals: ndarray
) -> tuple[ndarray, ndarray]:
    """Each slave point's height above the master, and the master's normal there."""
    points, normals = points.copy(), normals.copy()
    for face in np.unique(faces).tolist():
        if marks[face].axis:
            arms = radial_offsets(points[faces == face], marks[face])
            points[faces == face] += unit(arms) * marks[face].radius - arms
    gaps = dot(points - met, normals)
    for face in np.unique(met_faces).tolist():
        if marks[face].axis:
            on_face = met_faces == face
            arms = radial_offsets(points[on_face], marks[face])
            sign = np.sign(dot(arms, normals[on_face]))
            gaps[on_face] = sign * (np.linalg.norm(arms, axis=1) - marks[face].radius)
            normals[on_face] = sign[:, None] * unit(arms)
    return gaps, normals
