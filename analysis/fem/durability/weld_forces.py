"""What a weld carries in each case of one mesh."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.sparse.linalg import splu
from skfem.quadrature import get_quadrature_tri

from ....design.errors import AnalysisError
from ..elasticity.recovery import tensor
from ..element import FLAT_TRIANGLES, TRIANGLE, from_gauss_points, shape, slopes, unit
from ..meshing.locating import in_volume
from ..problem import Weld
from ..singularities.mesh_queries import MeshQueries
from ..singularities.nominal import Plane
from ..solving.solution import JointForces, Solution
from .weld_lines import WeldLine, weld_line

_LOCAL, _WEIGHTS = get_quadrature_tri(8)
_SHAPE, _SLOPES = shape(_LOCAL.T, TRIANGLE), slopes(_LOCAL.T, TRIANGLE)


@dataclass(frozen=True, eq=False)
class Carried:
    """`flow` is the FE's force per length, and `group` that of the elastic method for the same resultants."""

    force: ndarray
    flow: ndarray
    group: ndarray


Resultants = tuple[ndarray, ndarray]  # force, and moment about the weld's centre


def _carried(line: WeldLine, forces: ndarray, in_weld: Resultants, in_joint: Resultants) -> Carried:
    """The group of lines takes all that the joint carries, as if its faces did not bear on each other."""
    return Carried(in_joint[0], line.flow(forces, *in_weld), line.flow(0 * forces, *in_joint, False))


class OnFacets:
    """A joint or a held face. Its nodal forces, which stay true at a singular edge, are turned back into a traction."""

    def __init__(self, weld: Weld, solution: Solution) -> None:
        """Any `solution` on the mesh will do."""
        mesh, marks = solution.mesh, solution.model.domain.problem.marks
        self._weld, self._mesh, self._sign, self._solid = weld, mesh, 1, slice(None)
        outlined = welded = mesh.named.get(weld.face, ())
        if joints := self._joints(solution):
            sides = [[face for forces in joints for face in forces.joint.faces[side]] for side in (0, 1)]
            outlined = min(sides, key=lambda faces: sum(marks[face].area for face in faces))
            # The slave side has all its forces on its faces. Across a gap the master has some inside its elements.
            tie = next(forces.term for forces in joints if forces.joint.is_bonded)
            welded, self._solid = tie.joint.faces[tie.slave_side], mesh.nodes_in(tie.joint.solids[tie.slave_side])
            self._sign = 1 if weld.bodies and tie.joint.bodies[tie.slave_side] == weld.bodies[1] else -1
        triangles = mesh.facets[np.isin(mesh.facet_face, outlined)][:, FLAT_TRIANGLES].reshape(-1, 3)
        self.line = weld_line(weld, mesh.points[triangles], triangles)
        facets = mesh.facets[np.isin(mesh.facet_face, welded)]
        self._nodes, local = np.unique(facets, return_inverse=True)
        tangents = np.einsum("qnd,fnx->dfqx", _SLOPES, mesh.points[facets])
        self._areas = (np.linalg.norm(np.cross(*tangents), axis=-1) * _WEIGHTS).ravel()
        columns = np.repeat(local.reshape(-1, 6), len(_WEIGHTS), axis=0).ravel()
        self._read = sp.csr_matrix((np.tile(_SHAPE.ravel(), len(facets)), columns, np.arange(0, len(columns) + 1, 6)))
        self._mass = splu(sp.csc_matrix(self._read.T @ sp.diags(self._areas) @ self._read))

    def _joints(self, solution: Solution) -> list[JointForces]:
        return [forces for forces in solution.joints if set(forces.joint.bodies) == set(self._weld.bodies or ())]

    def carried(self, solution: Solution) -> Carried:
        if joints := self._joints(solution):
            in_weld = self._sign * next(forces.forces for forces in joints if forces.joint.is_bonded)
            in_joint = self._sign * np.sum([forces.forces for forces in joints], axis=0)
        else:
            in_weld = in_joint = solution.reactions_by_face[self._weld.face]
        traction = self._read @ self._mass.solve(in_weld[self._nodes])
        points = self._read @ self._mesh.points[self._nodes]
        forces = self.line.carried(points, self._areas, traction * self._areas[:, None])
        return _carried(self.line, forces, self._resultants(in_weld), self._resultants(in_joint))

    def _resultants(self, nodal: ndarray) -> Resultants:
        forces, arms = nodal[self._solid], self._mesh.points[self._solid] - self.line.centre
        return forces.sum(axis=0), np.cross(arms, forces).sum(axis=0)

    def flush_length(self) -> float:
        """Where neither solid reaches beyond the other. A sample of the stations is tried."""
        line, step = self.line, self._weld.throat.size / 2
        if not self._weld.bodies or not step:
            return 0.0

        def is_in_air(point: ndarray) -> bool:
            return all(in_volume(solid, point).distance[0] > step / 4 for solid in self._mesh.solids)

        def is_flush(station: int) -> bool:
            normal, outward, _ = line.frames[station]
            return all(is_in_air(line.points[station] + step * (outward + side * normal / 2)) for side in (-1, 1))

        tried = np.searchsorted(np.cumsum(line.lengths), (np.arange(24) + 0.5) / 24 * line.lengths.sum())
        return float(np.mean([is_flush(station) for station in tried]) * line.lengths.sum())


class OnCut:
    """A section beside the joint, in a part that is one solid. Stress gives the spread, and nodal forces the resultants."""

    def __init__(self, weld: Weld, queries: MeshQueries) -> None:
        assert weld.cut
        at, self._normal = np.array(weld.cut.at, float), unit(np.array(weld.cut.normal, float))
        if not (piece := queries.section(Plane(at, self._normal)).piece_at(at, True)):
            raise AnalysisError(f'these dimensions leave no metal at the weld "{weld.name}". Check the proportions')
        self._piece, self.line = piece, weld_line(weld, piece.cut.flat_corners(), piece.names)
        local, self._areas = piece.cut.quadrature(self._normal)
        self._points = piece.cut.read(local, queries.mesh.points)
        self._from_gauss = from_gauss_points(local.reshape(-1, 3)).reshape(*local.shape[:2], 4)

    def carried(self, solution: Solution) -> Carried:
        stress = (self._from_gauss @ solution.field.stress.gauss[self._piece.cut.tets]).reshape(-1, 6)
        forces = self.line.carried(self._points, self._areas, -tensor(stress) @ self._normal * self._areas[:, None])
        force, moment = self._piece.resultants(solution.field.stress)
        centroid = self._areas @ self._points / self._areas.sum()
        resultants = force, moment + np.cross(centroid - self.line.centre, force)
        return _carried(self.line, forces, resultants, resultants)

    def flush_length(self) -> float:
        return 0.0
