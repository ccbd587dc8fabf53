"""Meshes and remeshes one part through the gmsh worker, and returns only meshes that pass the quality checks."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy import ndarray
from scipy.spatial.distance import cdist

from ....design.errors import AnalysisError
from ....design.figures import figure
from ...system_packages import missing_library
from ...worker import Worker, WorkerBreakdown, WorkerError, WorkerTimeout
from ..problem import Piece, Problem
from ..setbacks import Setbacks
from .element_sizes import GROWTH, Seed, Sizing
from .layers import FEWEST, Gap, filled, layer_levels
from .mesh import NOWHERE, BadMesh, Mesh, from_gmsh, repaired
from .sectors import unfolded
from .slender_members import SlenderMembers

TIME_LIMIT = 90.0  # seconds for one call of gmsh, and as much again for every 500 faces
_WALLS_PER_ELEMENT, _WALLS_IN_BUCKLING = 12.0, 9.0
_ROUGHER = 2.0  # than the first mesh, at details
_MOST_DETAILS = 1200  # sources in a first mesh
_EDGE_WALLS = 2.0  # a flat face that is narrower is the edge of a wall
_MOST_TRIES = 12
_MANY_FACES = 400
_BLOCK = 1000  # faces
# HXT is the fastest, but spends seconds in vain on the flat elements of a thin wall. The others cope with some
# surfaces that it refuses.
_ATTEMPTS: tuple[dict[str, float], ...] = (
    {"Mesh.Algorithm": 6, "Mesh.Algorithm3D": 10},
    {"Mesh.Algorithm": 6, "Mesh.Algorithm3D": 1},
    {"Mesh.Algorithm": 1, "Mesh.Algorithm3D": 1, "Mesh.MinimumCircleNodes": 16},
)


class MeshingError(AnalysisError):
    pass


class Mesher:
    def __init__(self, problem: Problem, piece: Piece, worker: Worker, setbacks: Setbacks | None = None) -> None:
        self._problem, self._piece, self._worker = problem, piece, worker
        self._setbacks = Setbacks() if setbacks is None else setbacks
        try:
            self._solid = self._gmsh("measure")
        except WorkerError as error:
            raise self._failure(error) from None
        order, self._copies = self._face_order(), 2 ** len(problem.mirrors)
        self._numbers, self._slender_members = np.array(piece.parents)[order], SlenderMembers(piece, order)
        self._is_inner = np.isin(order, piece.inner)
        area = self._solid["areas"][(self._numbers >= 0) & ~self._is_inner].sum() + self._slender_members.frame_area
        self._area, self._corrections = self._copies * area, NOWHERE
        self._wall = 2 * (self._solid["volume"] + self._slender_members.frame_volume) / area
        self._uniform = list(piece.uniform)

    def _gmsh(self, function: str, *arguments: Any) -> Any:
        return self._call(function, arguments, TIME_LIMIT * (1 + len(self._piece.marks) / 500))

    def _call(self, function: str, arguments: Sequence[Any], seconds: float, tries: int = 2) -> Any:
        """A worker that was killed from outside gives the same mesh at the second try."""
        try:
            return self._worker.call(function, self._piece.brep, *arguments, seconds=seconds)
        except WorkerBreakdown as error:
            if tries > 1 and not isinstance(error, WorkerTimeout):
                return self._call(function, arguments, seconds, tries - 1)
            self._setbacks.has_worked_around = True
            raise

    def _failure(self, error: object, places: ndarray = NOWHERE) -> AnalysisError:
        where = ""
        if len(places):
            face = int(np.linalg.norm(self._solid["centres"] - places[0, :3], axis=1).argmin())
            at, centre = (
                ", ".join(figure(coordinate, 5) for coordinate in point)
                for point in (places[0, :3], self._solid["centres"][face])
            )
            where = (
                f" at ({at}) mm, near the face of {figure(self._solid['areas'][face])} mm² whose centre is ({centre})"
            )
        remedy = "Run it again. If that does not help, look" if isinstance(error, WorkerBreakdown) else "Look"
        cause = (
            missing_library(str(error)) or f"gmsh: {error}{where}. {remedy} for slivers, or faces that only just touch"
        )
        return MeshingError(f"meshing failed: {cause}")

    def _face_order(self) -> ndarray:
        """The piece's own number for each of gmsh's faces, found by centre and area and never by gmsh's tags."""
        piece, numbers = self._piece, []
        centres, areas = np.array([mark.centre for mark in piece.marks]), np.array([mark.area for mark in piece.marks])
        # In blocks, because each NumPy call waits its turn behind the thread that draws.
        for start in range(0, len(self._solid["areas"]), _BLOCK):
            gmsh_centres, gmsh_areas = (self._solid[key][start : start + _BLOCK] for key in ("centres", "areas"))
            mismatch = cdist(gmsh_centres, centres, "sqeuclidean") + abs(areas - gmsh_areas[:, None])
            numbers += mismatch.argmin(axis=1).tolist()
        if sorted(numbers) != list(range(len(areas))):
            raise MeshingError("the mesher did not find the solid's faces as the CAD gave them")
        return np.array(numbers)

    def _coarse(self, walls: float, looseness: float, affordable: float) -> Sizing:
        """The sizing of a first mesh. Sizes at small features grow until at most `affordable` size sources remain."""
        area, wall, details = self._area, self._wall, self.details
        size = min(looseness**0.5 * min(self._solid["diagonal"] / 8, (area / 300) ** 0.5), walls * wall)
        layer_lengths = [(uniform.end - uniform.start) / FEWEST for uniform in self._uniform]
        plain = Sizing(size, longest=max([self._slender_members.longest, *layer_lengths]))
        while len((sizing := plain.finer(details[:, :3], looseness * details[:, 3])).small) > affordable:
            looseness *= 1.5
        return sizing

    def first(self, dof_limit: int, seed: Seed | None = None) -> tuple[Sizing, Mesh | None]:
        sizing = self._coarse(_WALLS_PER_ELEMENT, 1.0, min(_MOST_DETAILS, dof_limit / self._copies / 300))
        if seed and len(sources := seed.moved_to(self._solid["corners"])):
            with suppress(AnalysisError):
                if mesh := self.mesh(warm := sizing.finer(sources[:, :3], sources[:, 3]), dof_limit // 2):
                    return warm, mesh
        return sizing, self.mesh(sizing, dof_limit)

    def seed(self, sizing: Sizing) -> Seed:
        return Seed(self._solid["corners"], sizing.sources)

    @property
    def details(self) -> ndarray:
        """Where the solid's own shape asks for small elements, as sources. Layers follow any section."""
        details = self._solid["details"]
        for uniform in self._uniform:
            levels = details[:, :3] @ uniform.axis
            details = details[(levels < uniform.start + uniform.width / 4) | (levels > uniform.end - uniform.width / 4)]
        return details

    def rough(self, dof_limit: int) -> tuple[Sizing, Mesh]:
        """A coarse mesh for the part's overall response and the buckling of its walls. It does not resolve notches."""
        sizing = self._coarse(_WALLS_IN_BUCKLING, _ROUGHER, _MOST_DETAILS / _ROUGHER)
        with suppress(AnalysisError):
            if mesh := self.mesh(sizing, dof_limit, is_rough=True):
                return sizing, mesh
        sizing, mesh = self.first(dof_limit)
        assert mesh
        return sizing, mesh

    def mesh(self, sizing: Sizing, dof_limit: int, is_rough: bool = False) -> Mesh | None:
        """The mesh, or None if it would exceed the DOF limit.

        Wherever meshing fails the elements are made smaller, in this mesh and in all later ones.
        """
        failure, place, attempts = "", NOWHERE, _ATTEMPTS[int(sizing.size > 1.5 * self._wall) :]
        for _ in range(_MOST_TRIES):
            may_cross = len(self._corrections) > 0 or len(self._numbers) > _MANY_FACES
            sizing = sizing.finer(self._corrections[:, :3], self._corrections[:, 3])
            gaps = [levels for uniform in self._uniform for levels in layer_levels(uniform, sizing, is_rough)]
            try:
                axis = np.array(self._uniform[0].axis if gaps else ())
                small = (
                    sizing.finer(*self._wall_edges(axis, gaps))
                    .finer(*self._slender_members.section_sizes(sizing))
                    .small
                )
                raw = self._gmsh(
                    "tetrahedra", sizing.size, small, GROWTH, attempts[0], dof_limit / self._copies, axis, gaps,
                    self._slender_members.ends, self._slender_members.shifts, may_cross and not gaps,
                )  # fmt: skip
                if raw is None:
                    return None
                if isinstance(raw[0], str):
                    complaint, place = raw
                    if complaint:
                        raise WorkerError(complaint)
                    raise BadMesh("gave triangles that run into each other", place)
                layered = [*(Gap(axis, levels) for levels in gaps), *self._slender_members.gaps(sizing, is_rough)]
                whole = self._completed(raw, layered, sizing.size, is_rough)
                return whole if whole.unknowns <= dof_limit else None
            except WorkerTimeout as error:
                raise self._failure(error) from None
            except BadMesh as error:
                failure, place = str(error), error.places
                self._corrections = np.concatenate([self._corrections, place * (1, 1, 1, 0.4)])
                if not len(place):
                    self._uniform = [] if gaps else self._uniform
                    sizing = replace(sizing, size=0.7 * sizing.size, sources=sizing.sources * (1, 1, 1, 0.8))
            except WorkerError as error:
                failure = error
                if gaps:
                    self._uniform = []
                elif not (attempts := attempts[1:]):
                    break
        raise self._failure(failure, place)

    def _completed(self, raw: Any, gaps: Sequence[Gap], size: float, is_rough: bool) -> Mesh:
        """gmsh's mesh with its layers and mirror images."""
        points, tets, faces = raw
        numbers, is_inner = (
            np.delete(each, self._slender_members.ends.ravel()) for each in (self._numbers, self._is_inner)
        )
        mesh = from_gmsh(*filled(points, tets, faces, gaps), numbers, self._problem.named, is_inner)
        longest = max([3.5 * size, *(2 * np.diff(gap.levels).max() for gap in gaps)])
        return unfolded(self._sound(mesh, longest, is_rough), self._problem.mirrors)

    def _wall_edges(self, axis: ndarray, gaps: Sequence[ndarray]) -> tuple[ndarray, ndarray]:
        """Points and sizes at the gaps' ends, on each wall's free edge: a wide triangle there is too stiff in torsion."""
        lengths, found = self._solid["flat_lengths"], [NOWHERE]
        widths = self._solid["areas"] / np.maximum(lengths, 1e-12)
        for start, *_, end in gaps:
            is_edge = (self._numbers >= 0) & (widths < _EDGE_WALLS * self._wall) & (lengths > end - start)
            centres = self._solid["centres"][is_edge]
            for level in (start, end):
                found.append(np.column_stack([centres + np.outer(level - centres @ axis, axis), widths[is_edge]]))
        sources = np.concatenate(found)
        return sources[:, :3], np.maximum(sources[:, 3], self._wall)

    def _sound(self, mesh: Mesh, longest: float, is_rough: bool) -> Mesh:
        sound = repaired(mesh)
        volume_error = abs(sound.node_moments[:, 0].sum() / (self._solid["volume"] + self._slender_members.volume) - 1)
        if volume_error > (0.015 if is_rough else 0.005) or sound.edge_lengths.max() > longest:
            raise BadMesh("gave a mesh that does not follow the solid", mesh.places_of(mesh.distorted()))
        return sound
