"""The zone round each singular edge, with the IIW's hot-spot reading points at 0.4 and 1.0 wall thicknesses from it.

The reading points are fixed on the first mesh, so the hot-spot stress converges under refinement like any other number.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.spatial import KDTree

from ..elasticity.recovery import von_mises
from ..element import dot, unit
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..meshing.seams import Seams
from ..problem import Mirror
from ..solving.solution import StressField
from .edges import EdgeKind, SingularEdge, singular_edges, stations_on
from .mesh_queries import MeshQueries
from .sampling import SampledEdge, sampling_points

NEAR, FAR = 0.4, 1.0  # wall thicknesses
FLANK = FAR / NEAR
_LAYER = 40.0  # wall thicknesses; an element this long lies where the section does not change


@dataclass(frozen=True, eq=False)
class Zone:
    """The surroundings of one singular edge. Hot spots are the `toes` that have room for both reading points."""

    edge: SingularEdge  # of the mesh on which it was found
    line: ndarray
    thickness: float
    is_cramped: bool  # the reading points had to move closer, or have no room
    toes: ndarray
    near: ndarray
    far: ndarray
    tangents: ndarray
    sampled: SampledEdge | None = None

    @property
    def place(self) -> str:
        return self.edge.place

    @property
    def is_bounded(self) -> bool:
        return self.edge.is_bounded

    def within(self, mirrors: Sequence[Mirror]) -> "Zone":
        """Without the hot spots that are mirror images, but for those that a mean reaches."""
        is_kept = np.all([self.toes[:, mirror.axis] > mirror.level - self.thickness for mirror in mirrors], axis=0)
        columns = {name: getattr(self, name)[is_kept] for name in ("toes", "near", "far", "tangents") if mirrors}
        return replace(self, **columns)

    @cached_property
    def averaging(self) -> sp.csr_matrix:
        """Means over one wall thickness of the edge: the highest of a long edge's raw readings is mostly noise.

        A reading near the edge's end, where a mean would be one-sided, stands alone.
        """
        count, reach = len(self.toes), unit(self.near - self.toes)
        pairs = KDTree(self.toes).query_pairs(self.thickness / 2, output_type="ndarray")
        first, second = pairs[dot(reach[pairs[:, 0]], reach[pairs[:, 1]]) > 0.8].T
        itself = np.arange(count)
        rows, columns = np.r_[first, second, itself], np.r_[second, first, itself]
        weights = 1 / np.bincount(rows)[rows]
        centres = sp.csr_matrix((weights, (rows, columns))) @ self.toes
        is_even = np.linalg.norm(centres - self.toes, axis=1) < 0.1 * self.thickness
        return sp.csr_matrix((np.where(is_even[rows], weights, rows == columns), (rows, columns)))


@dataclass(frozen=True, eq=False)
class Singularities:
    zones: list[Zone]

    @cached_property
    def _lines(self) -> list[tuple[float, bool, ndarray]]:
        groups: dict[tuple[float, bool], list[ndarray]] = {}
        for zone in self.zones:
            groups.setdefault((NEAR * zone.thickness, zone.is_bounded), []).append(zone.line)
        return [(*key, np.concatenate(lines)) for key, lines in groups.items()]

    def clearance(self, points: ndarray) -> ndarray:
        """Their distances from the singular edges, in zone radii."""
        distances = [np.asarray(KDTree(line).query(points)[0]) / radius for radius, _, line in self._lines]
        return np.min([np.full(len(points), np.inf), *distances], axis=0)

    def unsampled_nodes(self, queries: MeshQueries, sizes: ndarray) -> ndarray:
        """The nodes that feel a long edge between its sampling points, where the mesh stays too coarse for it."""
        mesh, found = queries.mesh, np.zeros(len(sizes), bool)
        for zone in self.zones:
            if zone.sampled:
                on_edge = np.isfinite(queries.distances(zone.line, NEAR * zone.thickness))
                found[zone.sampled.unsampled_nodes(mesh, np.flatnonzero(on_edge), sizes)] = True
        return found

    def node_clearance(self, queries: MeshQueries, is_bedded: ndarray | bool = False) -> ndarray:
        """Zones shrink on holes and fillets, to hide no real peak, but not in a contact's Hertz zone."""
        clearance = np.full(len(queries.mesh.points), np.inf)
        for radius, is_bounded, line in self._lines:
            shrunk = np.minimum(radius, queries.notches * (0.1 if is_bounded else 0.5))
            shrunk = np.where(is_bounded & is_bedded, radius, shrunk)
            clearance = np.minimum(clearance, queries.distances(line, FLANK * radius) / shrunk)
        return clearance


def find_singularities(field: StressField, queries: MeshQueries, mirrors: Sequence[Mirror]) -> Singularities:
    return Singularities(_zones(field, queries, mirrors, list(singular_edges(field, queries.seams))))


def with_new_contact_edges(
    known: Singularities, field: StressField, queries: MeshQueries, mirrors: Sequence[Mirror]
) -> Singularities:
    """A finer mesh may close a contact at an edge that the first one left open. The known zones keep their numbers."""
    if all(contact.joint.is_bonded for contact in field.pressures):
        return known
    edges = []
    for edge in singular_edges(field, queries.seams):
        if edge.kind == EdgeKind.CONTACT:
            is_new = known.clearance(field.mesh.points[queries.seams.nodes[edge.seams, 1]]) > 1
            edges += [replace(edge, seams=edge.seams[is_new], free_sides=edge.free_sides[is_new])] * bool(is_new.any())
    return Singularities([*known.zones, *_zones(field, queries, mirrors, edges)]) if edges else known


def _zones(
    field: StressField, queries: MeshQueries, mirrors: Sequence[Mirror], edges: Sequence[SingularEdge]
) -> list[Zone]:
    mesh, seams = field.mesh, queries.seams
    if not edges:
        return []
    surface, notches = queries.surface, queries.notches
    thicknesses = [_thickness(mesh, surface, seams, edge) for edge in edges]
    lines = [stations_on(mesh, seams, edge, wall / 10).points for edge, wall in zip(edges, thicknesses, strict=True)]
    every_line, highest = KDTree(np.concatenate(lines)), float(von_mises(field.stress.nodal).max())

    def zone(edge: SingularEdge, thickness: float, is_cramped: bool) -> tuple[Zone, float]:
        """With the share of the edge's length that has a hot spot."""
        every = stations_on(mesh, seams, edge, _spacing(field, seams, edge, thickness, highest))
        line = stations_on(mesh, seams, edge, thickness / 10).points
        stations = sampling_points(mesh, seams, every, thickness)
        toes, normals, inward, free = stations.points, stations.normals, stations.inward, stations.is_free
        if not free.any():
            return Zone(edge, line, thickness, False, toes[:0], toes[:0], toes[:0], toes[:0]), 1.0
        position = np.nonzero(free)[0]
        starts, normals, inward = toes[position], normals[free], inward[free]
        valid, readings = np.ones(len(starts), bool), np.zeros((2, len(starts), 3))
        for share, read in zip((NEAR, FAR), readings, strict=True):
            reach, left = share * thickness, np.flatnonzero(valid)
            found = queries.located(starts[left] + reach * inward[left])
            read[left] = found.read(mesh.points)
            is_good = (found.distance < 0.25 * reach) & (dot(mesh.facet_normals[found.cell, 3], normals[left]) > 0.6)
            is_good &= np.linalg.norm(read[left] - starts[left], axis=1) > 0.9 * reach
            is_good &= np.isinf(every_line.query(read[left], distance_upper_bound=0.85 * NEAR * thickness)[0])
            if edge.is_bounded:  # a hole or fillet beside a pressure step is read directly
                is_good &= np.isinf(notches[found.nodes]).any(axis=1)
            valid[left] = is_good
            if not valid.any():
                break
        # A side with no room may be the narrow bottom of a groove.
        is_cramped |= valid.mean() < 0.6
        is_thinned = len(stations.points) < len(every.points) and valid.any()
        near, far, tangents = (column[valid] for column in (*readings, stations.tangents[position]))
        sampled = SampledEdge.of(stations, line, thickness) if is_thinned else None
        made = Zone(edge, line, thickness, bool(is_cramped), starts[valid], near, far, tangents, sampled)
        return made, len(np.unique(position[valid])) / len(toes)

    zones = []
    for edge, thickness in zip(edges, thicknesses, strict=True):
        # Where the faces are narrower than the wall is thick, the reading points move closer.
        tried = []
        for halvings in range(5):
            made, covered = zone(edge, thickness / 2**halvings, halvings > 0)
            if covered > 0.25:
                break
            tried.append(made)
        else:
            made = tried[2]  # a quarter of the wall
        zones.append(made.within(mirrors))
    return zones


def _spacing(field: StressField, seams: Seams, edge: SingularEdge, thickness: float, highest: float) -> ndarray:
    """Of the hot spots on each piece of the edge. They are few where the stress is low, or merely runs along it."""
    mesh, nodes = field.mesh, seams.nodes[edge.seams]
    along = unit(mesh.points[nodes[:, 2]] - mesh.points[nodes[:, 0]])[:, None]
    is_idle = across(field.stress.nodal[nodes], along).max(axis=1) < 0.1 * highest
    lengths = mesh.edge_lengths[nodes[:, 1]]
    return np.maximum(thickness / 6, (is_idle | (lengths > _LAYER * thickness)) * lengths / 2)


def across(stress: ndarray, along: ndarray) -> ndarray:
    """Von Mises without the normal stress in this direction, which an edge along it does not raise."""
    squares = along[..., [0, 1, 2, 0, 1, 0]] * along[..., [0, 1, 2, 1, 2, 2]]
    return von_mises(stress - (stress * squares @ (1, 1, 1, 2, 2, 2))[..., None] * squares)


def _thickness(mesh: Mesh, surface: Surface, seams: Seams, edge: SingularEdge) -> float:
    """The thinner of the walls that meet here, as the median along the edge, to two figures."""
    depths = []
    for sample in np.unique(np.linspace(0, len(edge.seams) - 1, 5).astype(int)):
        seam = int(edge.seams[sample])
        middle = seams.nodes[seam, 1]
        step = 0.02 * mesh.edge_lengths[middle]
        # At an acute edge the normal would leave at once through the bond, which is no wall's surface.
        is_acute = edge.kind == EdgeKind.BOND and seams.bend[seam] < -95
        ways = seams.inward[seam, ::-1, 1] if is_acute else -seams.normals[seam, :, 1]
        walls = [
            surface.depth(mesh.points[middle] + step * seams.inward[seam, side, 1], ways[side])
            for side in np.flatnonzero(edge.free_sides[sample])
        ]
        depths.append(min(walls) if walls else _opposite(mesh, surface, seams, seam))
    return float(f"{min(np.median(depths), edge.width):.2g}")


def _opposite(mesh: Mesh, surface: Surface, seams: Seams, seam: int) -> float:
    """For a held line inside a fixed face, which has no free side: half that face's height serves as the wall."""
    start = (
        mesh.points[seams.nodes[seam, 1]] - 1e-2 * mesh.edge_lengths[seams.nodes[seam, 1]] * seams.normals[seam, 0, 1]
    )
    return surface.depth(start, seams.inward[seam, 0, 1])
