"""Structural stress at singular edges, by the IIW's surface extrapolation from 0.4 and 1.0 wall thicknesses away.

The reading points are fixed on the first mesh, so the hot-spot stress settles under refinement like any other number.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.spatial import KDTree

from ..element import dot, unit
from ..meshing.locating import Surface
from ..meshing.mesh import Mesh
from ..meshing.seams import Seams
from ..model import Mirror
from ..system.recovery import von_mises
from ..system.statics import Solution
from .landscape import Landscape
from .singular_edges import SingularEdge, singular_edges, stations_on
from .witnesses import Witnessed, witnesses

NEAR, FAR = 0.4, 1.0  # wall thicknesses
FLANK = FAR / NEAR
_LAYER = 40.0  # wall thicknesses; an element this long lies where the section does not change


@dataclass(frozen=True, eq=False)
class Zone:
    """The surroundings of one singular edge. Hot spots are the `toes` that have room for both reading points."""

    edge: SingularEdge  # of the first mesh
    line: ndarray
    thickness: float
    is_cramped: bool  # the reading points had to move closer, or have no room
    toes: ndarray
    near: ndarray
    far: ndarray
    tangents: ndarray
    witnessed: Witnessed | None = None

    @property
    def place(self) -> str:
        return self.edge.place

    @property
    def is_bounded(self) -> bool:
        return self.edge.is_bounded

    def within(self, mirrors: Sequence[Mirror]) -> "Zone":
        """Without the hot spots that are mirror images, but for those that a mean reaches."""
        own = np.all([self.toes[:, each.axis] > each.level - self.thickness for each in mirrors], axis=0)
        columns = {name: getattr(self, name)[own] for name in ("toes", "near", "far", "tangents") if mirrors}
        return replace(self, **columns)

    @cached_property
    def averaging(self) -> sp.csr_matrix:
        """Means over one wall thickness of the edge: the highest of a long edge's raw readings is mostly noise.

        A reading near the edge's end, where a mean would be one-sided, stands alone.
        """
        count, reach = len(self.toes), unit(self.near - self.toes)
        pairs = KDTree(self.toes).query_pairs(self.thickness / 2, output_type="ndarray")
        first, second = pairs[dot(reach[pairs[:, 0]], reach[pairs[:, 1]]) > 0.8].T
        own = np.arange(count)
        rows, columns = np.r_[first, second, own], np.r_[second, first, own]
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

    def clearance(self, point: ndarray) -> float:
        """Distance from the singular edges, in zone radii."""
        return min(
            (np.linalg.norm(line - point, axis=1).min() / radius for radius, _, line in self._lines), default=np.inf
        )

    def spoken_for(self, landscape: Landscape, sizes: ndarray) -> ndarray:
        """The nodes that feel a long edge between its witnesses, where the mesh stays too coarse for it."""
        mesh, found = landscape.mesh, np.zeros(len(sizes), bool)
        for zone in self.zones:
            if zone.witnessed:
                on_edge = np.isfinite(landscape.distances(zone.line, NEAR * zone.thickness))
                found[zone.witnessed.spoken_for(mesh, np.flatnonzero(on_edge), sizes)] = True
        return found

    def node_clearance(self, landscape: Landscape, is_bedded: ndarray | bool = False) -> ndarray:
        """Zones shrink on holes and fillets, to hide no real peak, but not where a contact has crushed the metal."""
        clearance = np.full(len(landscape.mesh.points), np.inf)
        for radius, is_bounded, line in self._lines:
            shrunk = np.minimum(radius, landscape.notches * (0.1 if is_bounded else 0.5))
            shrunk = np.where(is_bounded & is_bedded, radius, shrunk)
            clearance = np.minimum(clearance, landscape.distances(line, FLANK * radius) / shrunk)
        return clearance


def find_singularities(solution: Solution, landscape: Landscape, mirrors: Sequence[Mirror]) -> Singularities:
    mesh, seams = solution.mesh, landscape.seams
    edges = list(singular_edges(solution, seams))
    if not edges:
        return Singularities([])
    surface, notches = landscape.surface, landscape.notches
    thicknesses = [_thickness(mesh, surface, seams, edge) for edge in edges]
    lines = [stations_on(mesh, seams, edge, each / 10).points for edge, each in zip(edges, thicknesses, strict=True)]
    every_line, highest = KDTree(np.concatenate(lines)), float(von_mises(solution.stress.nodal).max())

    def zone(edge: SingularEdge, thickness: float, is_cramped: bool) -> tuple[Zone, float]:
        """With the share of the edge's length that has a hot spot."""
        stations, line = (
            stations_on(mesh, seams, edge, _spacing(solution, seams, edge, thickness, highest)),
            stations_on(mesh, seams, edge, thickness / 10).points,
        )
        every, stations = stations, witnesses(mesh, seams, stations, thickness)
        toes, normals, inward, free = stations.points, stations.normals, stations.inward, stations.is_free
        if not free.any():
            return Zone(edge, line, thickness, False, toes[:0], toes[:0], toes[:0], toes[:0]), 1.0
        position = np.nonzero(free)[0]
        starts, normals, inward = toes[position], normals[free], inward[free]
        valid, readings = np.ones(len(starts), bool), np.zeros((2, len(starts), 3))
        for share, read in zip((NEAR, FAR), readings, strict=True):
            reach, left = share * thickness, np.flatnonzero(valid)
            found = landscape.located(starts[left] + reach * inward[left])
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
        near, far, tangents = (each[valid] for each in (*readings, stations.tangents[position]))
        witnessed = Witnessed.of(stations, line, thickness) if is_thinned else None
        made = Zone(edge, line, thickness, bool(is_cramped), starts[valid], near, far, tangents, witnessed)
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
    return Singularities(zones)


def _spacing(solution: Solution, seams: Seams, edge: SingularEdge, thickness: float, highest: float) -> ndarray:
    """Of the hot spots on each piece of the edge. They are few where the stress is low, or merely runs along it."""
    mesh, nodes = solution.mesh, seams.nodes[edge.seams]
    along = unit(mesh.points[nodes[:, 2]] - mesh.points[nodes[:, 0]])[:, None]
    is_idle = across(solution.stress.nodal[nodes], along).max(axis=1) < 0.1 * highest
    lengths = mesh.edge_lengths[nodes[:, 1]]
    return np.maximum(thickness / 6, (is_idle | (lengths > _LAYER * thickness)) * lengths / 2)


def across(stress: ndarray, along: ndarray) -> ndarray:
    """Von Mises without the normal stress in this direction, which an edge along it does not raise."""
    squares = along[..., [0, 1, 2, 0, 1, 0]] * along[..., [0, 1, 2, 1, 2, 2]]
    return von_mises(stress - (stress * squares @ (1, 1, 1, 2, 2, 2))[..., None] * squares)


def _thickness(mesh: Mesh, surface: Surface, seams: Seams, edge: SingularEdge) -> float:
    """The thinner of the walls that meet here, as the median along the edge, to two figures."""
    depths = []
    for own in np.unique(np.linspace(0, len(edge.seams) - 1, 5).astype(int)):
        seam = int(edge.seams[own])
        middle = seams.nodes[seam, 1]
        step = 0.02 * mesh.edge_lengths[middle]
        walls = [
            surface.depth(mesh.points[middle] + step * seams.inward[seam, side, 1], -seams.normals[seam, side, 1])
            for side in np.flatnonzero(edge.free_sides[own])
        ]
        depths.append(min(walls) if walls else _opposite(mesh, surface, seams, seam))
    return float(f"{min(np.median(depths), edge.width):.2g}")


def _opposite(mesh: Mesh, surface: Surface, seams: Seams, seam: int) -> float:
    """For a held line inside a clamp, which has no free side: half the clamp's height serves as the wall."""
    start = (
        mesh.points[seams.nodes[seam, 1]] - 1e-2 * mesh.edge_lengths[seams.nodes[seam, 1]] * seams.normals[seam, 0, 1]
    )
    return surface.depth(start, seams.inward[seam, 0, 1])
