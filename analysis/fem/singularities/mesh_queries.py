"""What the cases on one mesh share when they read its stress."""

import hashlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.ndimage import maximum_filter
from scipy.spatial import KDTree

from ....design.errors import refusal
from ..element import unit
from ..meshing.element_search import ElementSearch, InElements
from ..meshing.locating import Located, Surface, in_volume
from ..meshing.mesh import Mesh
from ..meshing.seams import Seams, find_seams, notch_radii
from ..meshing.slicing import Slice, sliced
from ..problem import Cut, Joint, Vector
from .edges import Stations
from .nominal import Plane, PlaneSection
from .walls import Walls


class MeshQueries:
    """What every case on one mesh needs to know of its surface, worked out once."""

    def __init__(self, mesh: Mesh, joints: Sequence[Joint] = (), walls: Walls | None = None) -> None:
        self.mesh = mesh
        self.walls = walls or Walls(mesh, joints)
        self._distances: dict[tuple[float, bytes], ndarray] = {}
        self._located: dict[bytes, Located] = {}
        self._in_elements: dict[bytes, InElements] = {}
        self._sections: dict[object, PlaneSection] = {}
        self._cuts: dict[bytes, ndarray] = {}
        self._slices: dict[Cut, Slice] = {}
        self._inside: dict[Vector, Located] = {}

    @cached_property
    def _of_parts(self) -> list["MeshQueries"]:
        return [MeshQueries(part, walls=self.walls) for part in self.mesh.parts]

    @property
    def solids(self) -> list["MeshQueries"]:
        return self._of_parts or [self]

    @cached_property
    def surface(self) -> Surface:
        return Surface(self.mesh)

    @cached_property
    def _elements(self) -> ElementSearch:
        return ElementSearch(self.mesh)

    @cached_property
    def seams(self) -> Seams:
        return find_seams(self.mesh)

    @cached_property
    def notches(self) -> ndarray:
        return notch_radii(self.mesh)

    @cached_property
    def _offsets(self) -> tuple[ndarray, ndarray]:
        """The mesh's lowest corner, and a row for each axis with the nodes' distances from it."""
        low = self.mesh.points.min(axis=0)
        return low, np.ascontiguousarray((self.mesh.points - low).T)

    def located(self, points: ndarray) -> Located:
        if (key := points.tobytes()) not in self._located:
            self._located[key] = self.surface.nearest(points)
        return self._located[key]

    def in_elements(self, points: ndarray) -> InElements:
        """Of an array of any shape, flattened. There are too many points to keep as their own key."""
        if (key := hashlib.sha1(points.tobytes(), usedforsecurity=False).digest()) not in self._in_elements:
            self._in_elements[key] = self._elements.find(points.reshape(-1, 3))
        return self._in_elements[key]

    def distances(self, line: ndarray, reach: float) -> ndarray:
        """From each node to the line's nearest point, and infinite beyond `reach`."""
        if (key := (reach, line.tobytes())) not in self._distances:
            points = self.mesh.points
            # Most nodes are far from the line, which a coarse grid shows faster than a search.
            cell = max(reach, self.mesh.diagonal / 200)
            low, offsets = self._offsets
            on_line, of_nodes = ((offset / cell + 1).astype(int) for offset in ((line - low).T, offsets))
            is_near: Any = np.zeros(of_nodes.max(axis=1) + 2, bool)
            is_near[tuple(on_line)] = True
            is_near = maximum_filter(is_near, 3)
            near = is_near[tuple(of_nodes)]
            self._distances[key] = np.full(len(points), np.inf)
            self._distances[key][near] = KDTree(line).query(points[near], distance_upper_bound=reach)[0]
        return self._distances[key]

    def inside(self, point: Vector) -> Located:
        if point not in self._inside:
            self._inside[point] = in_volume(self.mesh, np.array(point, float))
        return self._inside[point]

    def crossed(self, name: str, cut: Cut) -> Slice:
        """A user's section."""
        if cut not in self._slices:
            self._slices[cut] = _crossed(self.mesh, name, cut)
        return self._slices[cut]

    def section(self, plane: Plane) -> PlaneSection:
        if plane.key not in self._sections:
            self._sections[plane.key] = PlaneSection(self.mesh, plane)
        return self._sections[plane.key]

    def least_cuts(self, stations: Stations) -> ndarray:
        """From each station, the shortest way through the material square to the edge. Infinite where there is none."""
        if (key := stations.points.tobytes()) not in self._cuts:
            columns = (stations.points, stations.tangents, stations.normals, stations.faces, stations.is_inner)
            self._cuts[key] = np.array([self.surface.least_cut(*station) for station in zip(*columns, strict=True)])
        return self._cuts[key]


def _crossed(mesh: Mesh, name: str, cut: Cut) -> Slice:
    height = (mesh.points - cut.at) @ unit(np.array(cut.normal, float))
    # A plane that lies in a face is nudged towards the material.
    whole = sliced(mesh, height + 1e-7 * mesh.diagonal * (1 if height.min() < -height.max() else -1))
    near = np.linalg.norm(whole.flat_corners().mean(axis=1) - cut.at, axis=1) <= cut.reach
    if not near.any():
        raise refusal(f"sections.{name}", "the plane does not cut the part", "Move `at` into the material")
    return whole[near]
