"""A joint between two meshes that do not match, as stiff springs between weighted means of their surfaces.

The finer side is the slave. Its pressure is linear between its vertices: quadratic weights would be negative there.
Gaps and normals are the exact ones of cylinders, and otherwise those of the curved facets.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from skfem.quadrature import get_quadrature_tri

from ..element import TRIANGLE, dot, shape, slopes, unit
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..model import Assembly, FaceMark, Joint
from ..system.stiffness import Springs

_PENALTY = 50.0  # times the stiffness of the elements beside it
_FAR = 0.15  # of the joint's size; surfaces further apart will not meet
_LOCAL, _WEIGHTS = get_quadrature_tri(8)
_SHAPE, _SLOPES = shape(_LOCAL.T, TRIANGLE), slopes(_LOCAL.T, TRIANGLE)
_LINEAR = np.column_stack([1 - _LOCAL.sum(axis=0), *_LOCAL])


@dataclass(frozen=True, eq=False)
class Interface:
    """Contact has a spring at each of the slave's vertices, and a bond three. A spring's stretch adds to its `gap`."""

    joint: Joint
    slave: ndarray  # facets
    master: ndarray
    springs: Springs
    gaps: ndarray
    areas: ndarray
    sizes: ndarray  # of the facets there


def interfaces(mesh: Mesh, assembly: Assembly) -> list[Interface]:
    """Of the joints that this mesh, which may be a sector, has a piece of."""
    return [made for joint in assembly.joints if (made := _interface(mesh, assembly, joint))]


def _quadrature(mesh: Mesh, facets: ndarray) -> tuple[ndarray, ndarray, ndarray]:
    nodes = mesh.points[mesh.facets[facets]]
    normals = np.cross(*np.einsum("qnd,fnx->dfqx", _SLOPES, nodes, optimize=True))
    return (
        (_SHAPE @ nodes).reshape(-1, 3),
        unit(normals).reshape(-1, 3),
        (np.linalg.norm(normals, axis=2) * _WEIGHTS).ravel(),
    )


def _interface(mesh: Mesh, assembly: Assembly, joint: Joint) -> Interface | None:
    sides = [np.flatnonzero(np.isin(mesh.facet_face, faces)) for faces in joint.faces]
    if not all(map(len, sides)):
        return None
    slave, master = sorted(sides, key=lambda own: _fineness(mesh, own))
    points, outward, areas = _quadrature(mesh, slave)
    found = Surface(replace(mesh, facets=mesh.facets[master])).nearest(points)
    facing, met = master[found.cell], found.read(mesh.points)
    normals = unit(np.einsum("pn,pnx->px", found.weights, mesh.facet_normals[facing]))
    gaps, normals = _exact(
        assembly.face_marks,
        points,
        np.repeat(mesh.facet_face[slave], len(_WEIGHTS)),
        met,
        mesh.facet_face[facing],
        normals,
    )
    apart, sizes = points - met, np.repeat(mesh.edge_lengths[mesh.facets[slave, 3:]].mean(axis=1), len(_WEIGHTS))
    aside = apart - dot(apart, normals)[:, None] * normals
    reach = 1.5 * joint.reach + 1e-3 * areas.sum() ** 0.5
    is_met = (dot(outward, normals) < -0.5) & (np.linalg.norm(aside, axis=1) < 0.05 * sizes + 0.2 * abs(gaps))
    is_met &= (gaps > -reach) & (gaps < reach + (0 if joint.is_bonded else _FAR * areas.sum() ** 0.5))

    def spread(nodes: ndarray, weights: ndarray) -> sp.csr_matrix:
        starts = np.arange(0, nodes.size + 1, nodes.shape[1])
        return sp.csr_matrix((weights.ravel(), nodes.ravel(), starts), shape=(len(points), len(mesh.points)))

    own = np.repeat(mesh.facets[slave], len(_WEIGHTS), axis=0)
    weights = spread(own[:, :3], np.tile(_LINEAR, (len(slave), 1)) * areas[:, None]).T.tocsr()
    vertices = np.flatnonzero(weights @ is_met > 0.1 * (weights @ np.ones(len(points))))
    if not len(vertices):
        return None
    weights = weights[vertices] @ sp.diags(1.0 * is_met)
    shares = weights @ np.ones(len(points))
    means = sp.diags(1 / shares) @ weights
    # The master's motion is carried on to the slave's own point, so that turning together stretches nothing.
    corners = mesh.tets[mesh.facet_tet[facing], :4]
    edges = (mesh.points[corners[:, 1:]] - mesh.points[corners[:, :1]]).swapaxes(1, 2)
    beyond = np.linalg.solve(edges, (apart if joint.is_bonded else aside)[..., None])[..., 0]
    slip = spread(own, np.tile(_SHAPE, (len(slave), 1))) - spread(found.nodes, found.weights)
    slip -= spread(corners, np.column_stack([-beyond.sum(axis=1), beyond]))
    if joint.is_bonded:
        rows, vertex, gaps = sp.kron(means @ slip, np.eye(3), "csr"), np.repeat(np.arange(len(vertices)), 3), 0 * gaps
    else:
        rows = sum(sp.kron(means @ sp.diags(normals[:, k]) @ slip, np.eye(3)[k : k + 1], "csr") for k in range(3))
        vertex = np.arange(len(vertices))
    rows, sizes = sp.csr_matrix(rows), means @ sizes
    rows.eliminate_zeros()
    stiffness = _PENALTY * min(assembly.solids[k].material.modulus for k in joint.solids) * shares / sizes
    springs = Springs(rows, stiffness[vertex], np.full(len(vertex), not joint.is_bonded), vertices[vertex])
    return Interface(joint, slave, master, springs, (means @ gaps)[vertex], shares[vertex], sizes[vertex])


def _fineness(mesh: Mesh, facets: ndarray) -> tuple[float, ...]:
    """Ties are broken by place, never by the solids' order."""
    size = float(np.quantile(mesh.edge_lengths[mesh.facets[facets, 3:]], 0.25))
    return round(size, 6), *mesh.points[mesh.tets[mesh.facet_tet[facets]]].mean(axis=(0, 1))


def _exact(
    marks: Sequence[FaceMark], points: ndarray, faces: ndarray, met: ndarray, met_faces: ndarray, normals: ndarray
) -> tuple[ndarray, ndarray]:
    """Each slave point's height above the master, and the master's normal there."""
    points, normals = points.copy(), normals.copy()

    def radial(mark: FaceMark, own: ndarray) -> ndarray:
        offsets = points[own] - mark.axis_point
        return offsets - np.outer(offsets @ np.array(mark.axis), np.array(mark.axis))

    for face in (each for each in np.unique(faces) if marks[each].axis):
        arms = radial(marks[face], own := faces == face)
        points[own] += unit(arms) * marks[face].radius - arms
    gaps = dot(points - met, normals)
    for face in (each for each in np.unique(met_faces) if marks[each].axis):
        arms = radial(marks[face], own := met_faces == face)
        sign = np.sign(dot(arms, normals[own]))
        gaps[own], normals[own] = sign * (np.linalg.norm(arms, axis=1) - marks[face].radius), sign[:, None] * unit(arms)
    return gaps, normals


def all_springs(found: Sequence[Interface], unknowns: int) -> Springs:
    rows = sp.vstack([sp.csr_matrix((0, unknowns)), *(each.springs.rows for each in found)], "csr")
    columns = [
        np.concatenate([np.empty(0, kind), *(getattr(each.springs, name) for each in found)])
        for name, kind in (("stiffness", float), ("presses", bool), ("nodes", int))
    ]
    return Springs(sp.csr_matrix(rows), *columns)
