"""Structural stress at singular edges, by the IIW's surface extrapolation from 0.4 and 1.0 wall thicknesses away.

The reading points are fixed on the first mesh, so the hot-spot stress settles under refinement like any other number.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from .edges import Seams, SingularEdge, find_seams, notch_radii, singular_edges
from .element import dot, unit
from .locating import Located, Surface
from .mesh import Mesh
from .statics import Solution

NEAR, FAR = 0.4, 1.0  # wall thicknesses
FLANK = FAR / NEAR


class Landscape:
    """What every case on one mesh needs to know of its surface, worked out once."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self._distances: dict[tuple[float, bytes], ndarray] = {}
        self._located: dict[bytes, Located] = {}

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.mesh)

    @cached_property
    def seams(self) -> Seams:
        return find_seams(self.mesh)

    @cached_property
    def notches(self) -> ndarray:
        return notch_radii(self.mesh)

    def located(self, points: ndarray) -> Located:
        if (key := points.tobytes()) not in self._located:
            self._located[key] = self.surface.nearest(points)
        return self._located[key]

    def distances(self, line: ndarray, reach: float) -> ndarray:
        """From each node to the line's nearest point, and infinite beyond `reach`."""
        if (key := (reach, line.tobytes())) not in self._distances:
            points = self.mesh.points
            # Most nodes are far from the line, which a coarse grid shows faster than a search.
            cell = max(reach, self.mesh.diagonal / 200)
            on_line, of_nodes = (((each - points.min(axis=0)) / cell + 1).astype(int).T for each in (line, points))
            is_near: Any = np.zeros(of_nodes.max(axis=1) + 2, bool)
            is_near[tuple(on_line)] = True
            is_near = maximum_filter(is_near, 3)
            near = is_near[tuple(of_nodes)]
            self._distances[key] = np.full(len(points), np.inf)
            self._distances[key][near] = KDTree(line).query(points[near], distance_upper_bound=reach)[0]
        return self._distances[key]


@dataclass(frozen=True, eq=False)
class Zone:
    """The surroundings of one singular edge. Hot spots are the `toes` that have room for both reading points."""

    place: str
    line: ndarray
    thickness: float
    is_bounded: bool
    toes: ndarray
    near: ndarray
    far: ndarray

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

    def node_clearance(self, landscape: Landscape) -> ndarray:
        """Zones shrink on holes and fillets, to hide no real peak."""
        clearance = np.full(len(landscape.mesh.points), np.inf)
        for radius, is_bounded, line in self._lines:
            shrunk = np.minimum(radius, landscape.notches * (0.1 if is_bounded else 0.5))
            clearance = np.minimum(clearance, landscape.distances(line, FLANK * radius) / shrunk)
        return clearance


def find_singularities(solution: Solution, landscape: Landscape) -> Singularities:
    mesh, seams = solution.mesh, landscape.seams
    edges = list(singular_edges(solution, seams))
    if not edges:
        return Singularities([])
    surface, notches = landscape.surface, landscape.notches
    thicknesses = [_thickness(mesh, surface, seams, edge) for edge in edges]
    lines = [_samples(mesh, seams, edge, each / 10)[0] for edge, each in zip(edges, thicknesses, strict=True)]
    every_line = KDTree(np.concatenate(lines))

    def zone(edge: SingularEdge, thickness: float) -> tuple[Zone, float]:
        """With the share of the edge's length that has a hot spot."""
        toes, normals, inward, free = _samples(mesh, seams, edge, thickness / 6)
        if not free.any():
            line = _samples(mesh, seams, edge, thickness / 10)[0]
            return Zone(edge.place, line, thickness, edge.is_bounded, toes[:0], toes[:0], toes[:0]), 1.0
        position = np.nonzero(free)[0]
        starts, normals, inward = toes[position], normals[free], inward[free]
        valid, readings = np.ones(len(starts), bool), []
        for share in (NEAR, FAR):
            reach = share * thickness
            found = landscape.located(starts + reach * inward)
            readings.append(found.read(mesh.points))
            valid &= (found.distance < 0.25 * reach) & (dot(mesh.facet_normals[found.cell, 3], normals) > 0.6)
            valid &= np.linalg.norm(readings[-1] - starts, axis=1) > 0.9 * reach
            valid &= every_line.query(readings[-1])[0] > 0.85 * NEAR * thickness
            if edge.is_bounded:  # a hole or fillet beside a pressure step is read directly
                valid &= np.isinf(notches[found.nodes]).any(axis=1)
        line = _samples(mesh, seams, edge, thickness / 10)[0]
        made = Zone(edge.place, line, thickness, edge.is_bounded, starts[valid], *(each[valid] for each in readings))
        return made, len(np.unique(position[valid])) / len(toes)

    zones = []
    for edge, thickness in zip(edges, thicknesses, strict=True):
        # Where the faces are narrower than the wall is thick, the reading points move closer.
        for halvings in range(5):
            made, covered = zone(edge, thickness / 2**halvings)
            if covered > 0.25:
                break
        else:
            made = zone(edge, thickness / 4)[0]
        zones.append(made)
    return Singularities(zones)


def _samples(mesh: Mesh, seams: Seams, edge: SingularEdge, spacing: float) -> tuple[ndarray, ndarray, ndarray, ndarray]:
    """Points along the edge, with each side's normal and inward direction, and whether that side is read."""
    counts = np.clip(np.ceil(mesh.edge_lengths[seams.nodes[edge.seams, 1]] / spacing), 1, 400).astype(int)
    own = np.repeat(np.arange(len(counts)), counts)
    s = (np.arange(len(own)) - (np.cumsum(counts) - counts)[own] + 0.5) / counts[own]
    weights, seam = np.column_stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]), edge.seams[own]
    points = np.einsum("pk,pkx->px", weights, mesh.points[seams.nodes[seam]])
    normals, inward = (unit(np.einsum("pk,pskx->psx", weights, each[seam])) for each in (seams.normals, seams.inward))
    return points, normals, inward, edge.free_sides[own]


def _thickness(mesh: Mesh, surface: Surface, seams: Seams, edge: SingularEdge) -> float:
    """The thinner of the walls that meet here, as the median along the edge, to two figures."""
    depths = []
    for own in np.unique(np.linspace(0, len(edge.seams) - 1, 5).astype(int)):
        seam = int(edge.seams[own])
        middle = seams.nodes[seam, 1]
        step = 0.02 * mesh.edge_lengths[middle]
        depths.append(
            min(
                (
                    surface.depth(
                        mesh.points[middle] + step * seams.inward[seam, side, 1], -seams.normals[seam, side, 1]
                    )
                    for side in np.flatnonzero(edge.free_sides[own])
                ),
                default=_opposite(mesh, surface, seams, seam),
            )
        )
    return float(f"{min(np.median(depths), edge.width):.2g}")


def _opposite(mesh: Mesh, surface: Surface, seams: Seams, seam: int) -> float:
    """For a held line inside a clamp, which has no free side: half the clamp's height serves as the wall."""
    start = (
        mesh.points[seams.nodes[seam, 1]] - 1e-2 * mesh.edge_lengths[seams.nodes[seam, 1]] * seams.normals[seam, 0, 1]
    )
    return surface.depth(start, seams.inward[seam, 0, 1])
