"""A mesher that approximates the solid where gmsh can make no mesh of it at all."""

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ...worker import Worker, WorkerError, WorkerTimeout
from ..element import FLAT_TRIANGLES
from ..problem import Piece, Problem
from ..setbacks import Setbacks
from .element_sizes import GROWTH, Sizing
from .mesh import NOWHERE, BadMesh, Mesh
from .mesher import TIME_LIMIT, Mesher
from .shape_error import ShapeError
from .tessellation import Tessellation

_OF_DIAGONAL, _OF_WALL = 1e-3, 0.05  # the envelope's thickness, at the most
_RETRIES = (1.0, 0.6, 1.6)  # on the envelope
_WALLS_PER_ELEMENT = 1.5  # fTetWild makes no flat elements
_SMALLEST = 3.0  # envelopes; a smaller element would only follow the envelope's roughness
_SAME_AREA = 0.03
_SAMPLES = 20_000
_SLOWER = 3.0  # than gmsh


class FallbackMesher(Mesher):
    """Once gmsh has made a mesh, a failure to refine it is no reason to give up the exact shape.

    `shape_error` is that of the last mesh, if it is approximate.
    """

    def __init__(self, problem: Problem, piece: Piece, worker: Worker, setbacks: Setbacks | None = None) -> None:
        super().__init__(problem, piece, worker, setbacks)
        self.shape_error: ShapeError | None = None
        self._may_fall_back, self._gmsh_failure = not piece.slender_members and not piece.inner, ""

    def mesh(self, sizing: Sizing, dof_limit: int, is_rough: bool = False) -> Mesh | None:
        if not self._gmsh_failure:
            try:
                mesh = super().mesh(sizing, dof_limit, is_rough)
            except AnalysisError as error:
                if not self._may_fall_back:
                    raise
                self._gmsh_failure = str(error)
            else:
                # Without a mesh, it may be the refinement round its failures that has used up the DOF limit.
                if mesh or not (self._may_fall_back and len(self._corrections)):
                    self._may_fall_back &= not mesh
                    return mesh
                self._gmsh_failure = str(self._failure("gave no mesh within the budget", self._corrections))
        mesh = self._approximate(sizing, is_rough)
        return mesh if mesh.unknowns <= dof_limit else None

    def _approximate(self, sizing: Sizing, is_rough: bool) -> Mesh:
        envelope, failure = min(_OF_DIAGONAL * self._solid["diagonal"], _OF_WALL * self._wall), None
        size, mirror_faces = min(sizing.size, _WALLS_PER_ELEMENT * self._wall), np.flatnonzero(self._numbers < 0)
        rims = NOWHERE
        for factor in _RETRIES:
            sources = _without_specks(np.concatenate([sizing.small, rims]), _SMALLEST * envelope)
            try:
                arguments = size, sources, GROWTH, factor * envelope, mirror_faces
                raw, surface = self._call("approximate", arguments, _SLOWER * TIME_LIMIT)
                mesh = self._completed(raw, [], sizing.size, is_rough)
                if len(missed := self._missed_faces(raw)):
                    rims = np.concatenate([rims, _along_rims(surface, missed, self._solid["areas"], len(rims) > 0)])
                    raise BadMesh("cannot follow a face that is loaded, held or joined")
            except WorkerTimeout as error:
                failure = error
                break
            except (WorkerError, BadMesh) as error:
                failure = error
            else:
                self.shape_error = self._shape_error(mesh, surface)
                return mesh
        raise AnalysisError(f"{self._gmsh_failure}. The fallback mesher failed too: {failure}")

    def _missed_faces(self, raw: tuple[ndarray, ndarray, list[ndarray]]) -> ndarray:
        """Those that are named or joined, and whose triangles have another area. A pressure there would be wrong."""
        points, _, faces = raw
        areas = np.array([_area(points[triangles[:, FLAT_TRIANGLES].reshape(-1, 3)]) for triangles in faces])
        joined = (faces for joint in self._problem.joints for faces in joint.faces)
        groups = (np.isin(self._numbers, group) for group in (*self._problem.named.values(), *joined))
        exact = self._solid["areas"]
        missed = [group for group in groups if abs((areas - exact)[group].sum()) > _SAME_AREA * exact[group].sum()]
        return np.flatnonzero(np.any(missed, axis=0))

    def _shape_error(self, mesh: Mesh, surface: Tessellation) -> ShapeError:
        is_outer = self._numbers[surface.faces] >= 0
        outer = Tessellation(surface.points, surface.triangles[is_outer], surface.faces[is_outer])
        return _measured(mesh.sector.mesh if mesh.sector else mesh, outer, self._solid["volume"])


def _measured(mesh: Mesh, solid: Tessellation, volume: float) -> ShapeError:
    """Measured both ways: a slit that the mesh has closed shows only from the solid's side."""
    is_outer = mesh.facet_face >= 0
    triangles = mesh.facets[is_outer][:, FLAT_TRIANGLES].reshape(-1, 3)
    meshed = Tessellation(mesh.points, triangles, np.repeat(mesh.facet_face[is_outer], len(FLAT_TRIANGLES)))
    on_solid, on_mesh = solid.samples(_SAMPLES), mesh.points[np.unique(triangles)]
    distances = np.concatenate([meshed.nearest(on_solid)[1], solid.nearest(on_mesh)[1]])
    x, y, z = np.concatenate([on_solid, on_mesh])[distances.argmax()].tolist()
    return ShapeError(float(mesh.node_moments[:, 0].sum() / volume - 1), float(distances.max()), (x, y, z))


def _area(corners: ndarray) -> float:
    return float(
        np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1).sum() / 2
    )


def _without_specks(sources: ndarray, smallest: float) -> ndarray:
    return np.column_stack([sources[:, :3], np.maximum(sources[:, 3], smallest)])


def _along_rims(surface: Tessellation, faces: ndarray, areas: ndarray, is_finer: bool) -> ndarray:
    """Size sources round these faces. fTetWild does not keep the edge between two faces that meet smoothly."""
    found = [NOWHERE]
    for face in faces:
        sides = np.sort(surface.triangles[surface.faces == face][:, [[0, 1], [1, 2], [2, 0]]], axis=2).reshape(-1, 2)
        sides, counts = np.unique(sides, axis=0, return_counts=True)
        size = areas[face] ** 0.5 / (24 if is_finer else 12)
        for start, end in surface.points[sides[counts == 1]]:
            points = np.linspace(start, end, min(int(np.linalg.norm(end - start) / size), 200) + 2)
            found.append(np.column_stack([points, np.full(len(points), size)]))
    return np.concatenate(found)
