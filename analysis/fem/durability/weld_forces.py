"""What a weld carries in each case of one mesh."""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ..elasticity.recovery import tensor
from ..element import FLAT_TRIANGLES, from_gauss_points, unit
from ..meshing.mesh import Mesh
from ..problem import Weld
from ..singularities.mesh_queries import MeshQueries
from ..singularities.nominal import Plane
from ..solving.solution import JointForces, Solution
from .weld_faces import Facets, SharedFacets
from .weld_lines import WeldLine, weld_line

_ACROSS_A_BAND = 12  # points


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


def _line_round(weld: Weld, mesh: Mesh, facets: ndarray) -> WeldLine:
    triangles = facets[:, FLAT_TRIANGLES].reshape(-1, 3)
    return weld_line(weld, mesh.points[triangles], triangles)


class OnSharedFacets:
    """A joint between two bodies of one mesh."""

    def __init__(self, weld: Weld, mesh: Mesh, shared: SharedFacets) -> None:
        assert weld.bodies
        self._shared, self._body = shared, weld.bodies[1]
        facets, self._is_own = shared.between(*weld.bodies)
        self.line = _line_round(weld, mesh, facets)

    def carried(self, solution: Solution) -> Carried:
        facets, is_own = self._shared.of(self._body), self._is_own
        points = facets.points[is_own].reshape(-1, 3)
        forces = self._shared.forces_on(self._body, solution)[is_own].reshape(-1, 3)
        resultants = forces.sum(axis=0), np.cross(points - self.line.centre, forces).sum(axis=0)
        at_stations = self.line.carried(points, facets.areas[is_own].ravel(), forces)
        return _carried(self.line, at_stations, resultants, resultants)


class OnFacets:
    """A tie or a held face."""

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
        self.line = _line_round(weld, mesh, mesh.facets[np.isin(mesh.facet_face, outlined)])
        self._facets = Facets(mesh, mesh.facets[np.isin(mesh.facet_face, welded)])

    def _joints(self, solution: Solution) -> list[JointForces]:
        return [forces for forces in solution.joints if set(forces.joint.bodies) == set(self._weld.bodies or ())]

    def carried(self, solution: Solution) -> Carried:
        if joints := self._joints(solution):
            in_weld = self._sign * next(forces.forces for forces in joints if forces.joint.is_bonded)
            in_joint = self._sign * np.sum([forces.forces for forces in joints], axis=0)
        else:
            in_weld = in_joint = solution.reactions_by_face[self._weld.face]
        facets = self._facets
        on_points = facets.forces(in_weld[facets.nodes]).reshape(-1, 3)
        forces = self.line.carried(facets.points.reshape(-1, 3), facets.areas.ravel(), on_points)
        return _carried(self.line, forces, self._resultants(in_weld), self._resultants(in_joint))

    def _resultants(self, nodal: ndarray) -> Resultants:
        forces, arms = nodal[self._solid], self._mesh.points[self._solid] - self.line.centre
        return forces.sum(axis=0), np.cross(arms, forces).sum(axis=0)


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


class OnBand:
    """A curved joint in a part that is one solid, from the stress on it."""

    def __init__(self, weld: Weld, queries: MeshQueries) -> None:
        assert weld.band
        outline, shift = np.array(weld.band.outline), np.array(weld.band.shift)
        start, count = np.arange(len(outline)), len(outline)
        end = np.roll(start, -1)
        names = np.concatenate(
            [np.column_stack(each) for each in ((start, end, end + count), (start, end + count, start + count))]
        )
        self.line = weld_line(weld, np.concatenate([outline, outline + shift])[names], names)
        levels, weights = np.polynomial.legendre.leggauss(_ACROSS_A_BAND)
        self._points = (((outline + outline[end]) / 2)[:, None] + np.outer(levels + 1, shift / 2)).reshape(-1, 3)
        self._areas = (np.cross(outline[end] - outline, shift)[:, None] * weights[:, None] / 2).reshape(-1, 3)
        self._located = queries.in_elements(self._points)

    def carried(self, solution: Solution) -> Carried:
        traction = np.einsum("pij,pj->pi", tensor(self._located.read(solution.field.stress.gauss)), self._areas)
        forces = self.line.carried(self._points, np.linalg.norm(self._areas, axis=1), traction)
        resultants = traction.sum(axis=0), np.cross(self._points - self.line.centre, traction).sum(axis=0)
        return _carried(self.line, forces, resultants, resultants)
