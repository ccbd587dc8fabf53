"""Nodal forces from loads. Each force and moment is scaled so that its discrete resultant is exact."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from skfem import FacetBasis
from skfem.mapping import MappingIsoparametric

from ....design.errors import refusal
from ..element import TET, dot, unit
from ..meshing.mesh import Mesh
from ..problem import Bearing, BodyLoad, Brace, FaceLoad, FaceMark, Force, Grip, Load, Moment, Pressure

_FADE = 0.5  # a snug pin's pressure is even up to 60° from the force, as a contact analysis shows, and then fades out
# A plate presses hardest at its square edges, at most as a rigid punch does, by 1 / √(1 − ξ²).
# The parabola 1 + 5 ξ² has the same second moment across the plate, and stays finite.
_EDGE_RISE = 5.0


class _FacetMapping(MappingIsoparametric):
    """Knows where a facet's points lie in its element. scikit-fem's Newton search can fail on a strongly curved one."""

    def G(self, X: ndarray, find: Any = None) -> ndarray:
        self._on_facet, self._facets = np.vstack([1 - X.sum(axis=0), X]), find
        return super().G(X, find)

    def invF(self, x: ndarray, tind: Any = None, newton_max_iters: int = 0, newton_tol: float = 0) -> ndarray:
        mesh: Any = self.mesh
        corners = (mesh.facets[:, None, self._facets] == mesh.t[:, tind]).argmax(axis=1)
        return np.einsum("kq,kfd->dfq", self._on_facet, TET.doflocs[corners])


class Patch:
    """Some facets' quadrature points, from scikit-fem's `FacetBasis` on just the elements under them."""

    def __init__(self, mesh: Mesh, facets: ndarray) -> None:
        tets, owner = np.unique(mesh.facet_tet[facets], return_inverse=True)
        under: Any = mesh.as_skfem(tets)
        is_opposite = (mesh.tets[tets[owner], :4, None] != mesh.facets[facets, None, :3]).all(axis=2)
        sides = 3 - is_opposite.argmax(axis=1)  # scikit-fem's facet k lies opposite vertex 3 − k
        mapping = _FacetMapping(under, TET, under.bndelem)
        basis: Any = FacetBasis(
            under, TET, mapping=mapping, intorder=4, facets=under.t2f[sides, owner], disable_doflocs=True
        )
        self.points = np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1)
        self.normals = np.moveaxis(np.asarray(basis.normals), 0, -1)
        self.weights = np.asarray(basis.dx)
        self.area = float(self.weights.sum())
        self.faces = mesh.facet_face[facets]
        self._shape = np.stack([np.asarray(function[0]) for function in basis.basis], axis=1)
        self._nodes, self._mesh = mesh.tets[tets[basis.tind]], mesh

    @property
    def centre(self) -> ndarray:
        return self.integral(self.points) / self.area

    def integral(self, values: ndarray) -> ndarray:
        return np.tensordot(self.weights, values, 2)

    def nodal(self, traction: ndarray) -> ndarray:
        forces = np.zeros_like(self._mesh.points)
        np.add.at(forces, self._nodes, self._shape @ (traction * self.weights[..., None]))
        return forces

    def couple(self, moment: ndarray) -> ndarray:
        """The traction that has this moment, and grows linearly from the centroid."""
        arms = self.points - self.centre
        second = self.integral(arms[..., :, None] * arms[..., None, :])
        return np.cross(np.linalg.solve(np.trace(second) * np.eye(3) - second, moment), arms)

    @property
    def is_flat(self) -> bool:
        return bool(np.ptp(self.normals.reshape(-1, 3), axis=0).max() < 1e-4)

    def rotation(self, axes: ndarray) -> sp.csr_matrix:
        """Rows that weigh the flattened displacements into the patch's mean rotation about each axis."""
        return sp.csr_matrix(np.array([self.nodal(self.couple(axis)).ravel() for axis in axes]))

    def interpolation(self) -> sp.csr_matrix:
        """From a nodal field to its values at the quadrature points."""
        weights = self._shape.swapaxes(1, 2)
        columns = np.broadcast_to(self._nodes[:, None], weights.shape)
        starts = np.arange(0, weights.size + 1, weights.shape[-1])
        kept = np.where(abs(weights) > 1e-12, weights, 0)
        return sp.csr_matrix((kept.ravel(), columns.ravel(), starts), shape=(self.weights.size, len(self._mesh.points)))


def radial_offsets(points: ndarray, mark: FaceMark) -> ndarray:
    """From a cylindrical face's axis to these points."""
    axis, offsets = np.array(mark.axis), points - mark.axis_point
    return offsets - (offsets @ axis)[..., None] * axis


class Loader:
    def __init__(self, mesh: Mesh, marks: Mapping[int, FaceMark], density: ndarray | float) -> None:
        self._mesh, self._marks, self._density = mesh, marks, density
        self._patches: dict[str, Patch] = {}

    def marks(self, name: str) -> list[FaceMark]:
        return [self._marks[face] for face in self._mesh.named[name]]

    def axis(self, name: str) -> ndarray:
        if not (axis := self.marks(name)[0].axis):
            raise refusal(
                f"faces.{name}", "a bearing needs a round hole or seat", 'Choose a cylindrical face, or kind = "held"'
            )
        return np.array(axis)

    def patch(self, name: str) -> Patch:
        if name not in self._patches:
            self._patches[name] = Patch(self._mesh, self._mesh.facets_of(name))
        return self._patches[name]

    def add_patch(self, name: str, patch: Patch) -> None:
        """One that the mesh has no face for."""
        self._patches[name] = patch

    def forces(self, load: Load) -> ndarray:
        if not isinstance(load, BodyLoad):
            return self.patch(load.face).nodal(self.traction(load))
        volumes = self._mesh.node_moments[:, :1]
        arms = self._mesh.node_moments[:, 1:] - volumes * load.origin
        inertia = np.cross(load.spin, np.cross(load.spin, arms)) + np.cross(load.spin_up, arms)
        return np.reshape(self._density, (-1, 1)) * (volumes * load.gravity - inertia)

    def traction(self, load: FaceLoad) -> ndarray:
        patch = self.patch(load.face)
        match load:
            case Pressure():
                return -load.pressure * patch.normals
            case Force():
                return _acting_at(load, patch, np.broadcast_to(np.array(load.force) / patch.area, patch.points.shape))
            case Moment():
                return patch.couple(np.array(load.moment))
            case Bearing():
                return _acting_at(load, patch, self.pressing(load))

    def pressing(self, load: Bearing, all_round: bool = False) -> ndarray:
        """A cosine pressure. `all_round`, it also pulls on the far side, which makes it linear in the force."""
        patch, marks, whole = self.patch(load.face), self.marks(load.face), np.array(load.force, float)
        key = f"faces.{load.face}"
        if not all(mark.axis for mark in marks):
            raise refusal(
                key, "a bearing load needs a round hole or pin", 'Choose a cylindrical face, or kind = "force"'
            )
        axis, normals = np.array(marks[0].axis), np.empty_like(patch.points)
        force = whole - axis * (axis @ whole)
        if np.linalg.norm(force) <= 1e-9 * np.linalg.norm(whole):
            return np.broadcast_to(whole / patch.area, patch.points.shape)
        for face, mark in zip(self._mesh.named[load.face], marks, strict=True):
            if abs(np.array(mark.axis) @ unit(force)) > 0.02:
                raise refusal(key, "its cylinders have different axes", "Name each hole by itself")
            # The CAD's exact normals, so that the resultant passes exactly through the axis.
            on_face = patch.faces == face
            normals[on_face] = unit(radial_offsets(patch.points[on_face], mark))
        normals *= np.sign(dot(normals, patch.normals))[..., None]
        profile = ((normals @ force < 0) | all_round).astype(float)
        if load.snug:
            profile /= np.maximum(abs(normals @ unit(force)), _FADE)
        if load.crowned or load.snug:
            ends = self._mesh.points[self._mesh.nodes_of(load.face)] @ axis
            along = (2 * patch.points @ axis - ends.max() - ends.min()) / np.ptp(ends)
            profile *= 1 + (_EDGE_RISE if load.snug else -1) * along**2
        response = profile[..., None, None] * normals[..., :, None] * normals[..., None, :]
        amplitude = np.linalg.lstsq(patch.integral(response), force, rcond=1e-6)[0]
        if not all_round and not unit(amplitude) @ unit(force) > 0.95:
            raise refusal(
                key, "the face does not wrap round the side that the force presses on", "Select the whole hole"
            )
        traction = response @ amplitude
        return traction + (whole - patch.integral(traction)) / patch.area

    def bracing(self, brace: Brace | Grip) -> ndarray:
        """The nodal weights of each mean movement that it holds."""
        if isinstance(brace, Grip):
            return np.mean([self._gripped(end, brace) for end in brace.ends], axis=0) - self._gripped(brace.hole, brace)
        patch, normal = self.patch(brace.face), np.array(brace.normal)
        tractions = [patch.couple(axis) * patch.area**0.5 for axis in np.linalg.svd(normal[None])[2][1:]]
        tractions += [np.broadcast_to(normal / patch.area, patch.points.shape)] * (not brace.sways)
        return np.array([patch.nodal(traction) for traction in tractions])

    def _gripped(self, face: str, grip: Grip) -> ndarray:
        patch, axis, size = self.patch(face), np.array(grip.axis), self.patch(grip.hole).area ** 0.5
        tractions = [patch.couple(about) * size for about in np.eye(3)]
        tractions.append(np.broadcast_to(axis / patch.area, patch.points.shape))
        return np.array([patch.nodal(traction) for traction in tractions])


def _acting_at(load: Bearing | Force, patch: Patch, traction: ndarray) -> ndarray:
    """With the couple that moves its resultant to the load's point, if it has one."""
    return traction + patch.couple(patch.integral(np.cross(load.at - patch.points, traction))) if load.at else traction
