"""The edges that make a case's stress singular."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..elasticity.recovery import von_mises
from ..element import dot, unit
from ..meshing.mesh import Mesh
from ..meshing.seams import Seams
from ..problem import Bearing, BodyLoad, FaceLoad, Pressure, Support, SupportKind, Vector
from ..solving.solution import JointPressure, StressField
from .bolt_zones import in_bolt_zones

_KINK = 12.0  # degrees; a milder inner corner raises the stress by a few per cent on any practical mesh
_NEGLIGIBLE_LOAD = 0.03  # of the largest stress
SHARP_CORNER, BOND_EDGE = "sharp inner corner", "edge of the bond of"
_HELD_WIDTHS = 3.0  # of a held face: the most that counts as its wall, or a plate would have its length
_ON_TOE = 1.0  # mm, which is as far apart as the points on a toe are
_SMOOTH = SupportKind.SLIDING, SupportKind.RESTING


class EdgeKind(Enum):
    SUPPORT = auto()
    HELD_LINE = auto()
    BOND = auto()
    CONTACT = auto()
    REENTRANT_CORNER = auto()
    MACHINED_CORNER = auto()  # a re-entrant one that fatigue knows to be no weld's toe
    LOAD = auto()

    @property
    def is_weld_toe(self) -> bool:
        """As fatigue takes it. Where a load or a contact ends there is no weld."""
        return self not in (EdgeKind.CONTACT, EdgeKind.LOAD, EdgeKind.MACHINED_CORNER)


@dataclass(frozen=True, eq=False)
class _Cause:
    kind: EdgeKind
    place: str
    is_on: ndarray  # by seam
    is_bounded: bool = False
    width: float = np.inf


@dataclass(frozen=True, eq=False)
class SingularEdge:
    kind: EdgeKind
    place: str
    seams: ndarray
    free_sides: ndarray  # (seams, 2): the faces on which the stress beside the edge is read
    acted_on: Sequence[int]  # the CAD faces that are held or loaded
    is_bounded: bool  # a step in pressure: the stress stays finite, but its value at the edge depends on the mesh
    width: float  # of the load patch or the held face, which limits the wall thickness


@dataclass(frozen=True, eq=False)
class Stations:
    """Points along a singular edge, each standing for the length `spacing`. Later axes run over its two sides."""

    points: ndarray
    tangents: ndarray
    spacing: ndarray
    is_inner: ndarray
    faces: ndarray
    normals: ndarray
    inward: ndarray
    is_free: ndarray
    is_flat: ndarray
    is_acted_on: ndarray

    def __getitem__(self, which: ndarray) -> "Stations":
        return Stations(*(column[which] for column in vars(self).values()))


def stations_on(mesh: Mesh, seams: Seams, edge: SingularEdge, spacing: float | ndarray) -> Stations:
    lengths = mesh.edge_lengths[seams.nodes[edge.seams, 1]]
    counts = np.clip(np.ceil(lengths / spacing), 1, 400).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    s = (np.arange(len(piece)) - (np.cumsum(counts) - counts)[piece] + 0.5) / counts[piece]
    weights, seam = np.column_stack([(1 - s) * (1 - 2 * s), 4 * s * (1 - s), s * (2 * s - 1)]), edge.seams[piece]
    nodes, faces = mesh.points[seams.nodes[seam]], seams.faces[seam]
    along = np.einsum("pk,pkx->px", np.column_stack([4 * s - 3, 4 - 8 * s, 4 * s - 1]), nodes)
    normals, inward = (
        unit(np.einsum("pk,pskx->psx", weights, vectors[seam])) for vectors in (seams.normals, seams.inward)
    )
    # One sense all along the edge, whichever way each piece of it happens to run.
    tangents = unit(along) * np.where(faces[:, 0] < faces[:, 1], 1, -1)[:, None]
    return Stations(
        np.einsum("pk,pkx->px", weights, nodes), tangents, np.linalg.norm(along, axis=1) / counts[piece],
        seams.bend[seam] > _KINK, faces, normals, inward, edge.free_sides[piece], mesh.is_flat[faces],
        np.isin(faces, edge.acted_on),
    )  # fmt: skip


def singular_edges(field: StressField, seams: Seams, toes: Sequence[Vector] = ()) -> Iterator[SingularEdge]:
    """One for each pair of faces whose common edge is singular, named by its first cause.

    Fatigue tells welds from other corners by the points on their `toes`.
    """
    search = _Search(field, seams, toes)
    actions = (*field.case.supports, *field.case.face_loads)
    acted_on = [face for action in actions for face in field.mesh.named[action.face]]
    acted_on += [face for contact in field.pressures for face in contact.joint.all_faces]
    pairs = np.unique(np.sort(seams.faces, axis=1), axis=0, return_inverse=True)[1].ravel()
    is_taken = np.zeros(len(pairs), bool)
    for cause in search.causes():
        found = np.flatnonzero(cause.is_on & ~is_taken)
        found = found[np.argsort(pairs[found], kind="stable")]
        for chosen in np.split(found, np.flatnonzero(np.diff(pairs[found])) + 1) if len(found) else ():
            yield SingularEdge(
                cause.kind, cause.place, chosen, search.is_free[chosen], acted_on, cause.is_bounded, cause.width
            )
        is_taken |= cause.is_on


class _Search:
    """`is_free` says, for each side of each seam, that neither a support nor a bond grips that face."""

    def __init__(self, field: StressField, seams: Seams, toes: Sequence[Vector]) -> None:
        self._field, self._seams, self._mesh, self._toes = field, seams, field.mesh, toes
        self._largest_stress = von_mises(field.stress.nodal).max()
        self._supports = [support for support in field.case.supports if not support.is_mean]
        gripping = [support for support in self._supports if support.kind not in _SMOOTH and not support.meeting]
        self.is_free = ~np.isin(seams.faces, [*self._faces_of(gripping), *field.tied_faces])

    def causes(self) -> Iterator[_Cause]:
        for support in self._supports:
            yield from self._of_support(support)
        yield from map(self._of_joint, self._field.pressures)
        is_corner = (self._seams.bend > _KINK) & self.is_free.any(axis=1)
        if service := self._field.case.service:
            is_toe = self._is_on_a_toe() & self.is_free.all(axis=1)
            yield _Cause(EdgeKind.BOND, "edge of a flush joint", is_toe & (abs(self._seams.bend) <= _KINK))
            if service.has_machined_corners:
                yield _Cause(EdgeKind.MACHINED_CORNER, f"{SHARP_CORNER} that is no weld", is_corner & ~is_toe)
        yield _Cause(EdgeKind.REENTRANT_CORNER, SHARP_CORNER, is_corner)
        for load in self._field.loads:
            if not isinstance(load, BodyLoad) and not (isinstance(load, Bearing) and load.crowned):
                yield from self._of_load(load)

    def _is_on_a_toe(self) -> ndarray:
        middles = self._mesh.points[self._seams.nodes[:, 1]]
        return np.asarray(KDTree(np.reshape(self._toes, (-1, 3))).query(middles)[0]) < _ON_TOE

    def _width(self, faces: Sequence[int]) -> float:
        """Twice their area over their perimeter."""
        is_rim = np.isin(self._seams.faces, faces).sum(axis=1) == 1
        perimeter = self._mesh.edge_lengths[self._seams.nodes[is_rim, 1]].sum()
        return 2 * self._mesh.facet_areas(np.isin(self._mesh.facet_face, faces)).sum() / max(perimeter, 1e-9)

    def _faces_of(self, supports: Sequence[Support]) -> list[int]:
        return [face for support in supports for face in self._mesh.named[support.face]]

    def _touches(self, name: str) -> ndarray:
        return np.isin(self._seams.faces, self._mesh.named[name])

    def _rim(self, faces: Sequence[int]) -> ndarray:
        return (np.isin(self._seams.faces, faces).sum(axis=1) == 1) & self.is_free.any(axis=1)

    def _of_support(self, support: Support) -> Iterator[_Cause]:
        name, touches, rim = support.face, self._touches(support.face), self._rim(self._mesh.named[support.face])
        if support.meeting:
            is_line = (touches & self._touches(support.meeting)[:, ::-1]).sum(axis=1) > 0
            yield _Cause(EdgeKind.HELD_LINE, f'held line on "{name}"', is_line)
        elif support.kind in _SMOOTH:
            # A sliding face is a mirror: its edge is singular where the mirror image would form a re-entrant corner.
            yield _Cause(EdgeKind.SUPPORT, f'edge of the support "{name}"', rim & (self._seams.bend > _KINK / 2 - 90))
        elif support.kind == SupportKind.ELASTIC:
            yield _Cause(EdgeKind.SUPPORT, f'edge of the support "{name}"', rim)
        else:
            yield _Cause(
                EdgeKind.SUPPORT,
                f'edge of the clamp "{name}"',
                rim,
                width=_HELD_WIDTHS * self._width(self._mesh.named[name]),
            )
        if support.kind in (SupportKind.FIXED, SupportKind.ALONG) and not support.meeting:
            # Its edge on a face that is held less is singular too.
            as_firm = self._faces_of([other for other in self._supports if _holds_as_much(other, support)])
            is_step = (touches & ~np.isin(self._seams.faces, as_firm)[:, ::-1]).any(axis=1) & ~self.is_free.any(axis=1)
            yield _Cause(EdgeKind.HELD_LINE, f'held line round "{name}"', np.asarray(is_step))

    def _of_joint(self, contact: JointPressure) -> _Cause:
        sliding = self._faces_of([support for support in self._supports if support.kind in _SMOOTH])
        # Contact also ends where it turns a corner, as from a bolt's shank to its head.
        is_corner = np.isin(self._seams.faces, contact.joint.all_faces).all(axis=1) & (self._seams.bend < -_KINK)
        rim = self._rim(contact.joint.all_faces) | (is_corner & (not contact.joint.is_bonded))
        rim &= ~np.isin(self._seams.faces, sliding).any(axis=1)
        bodies = '"{}" and "{}"'.format(*contact.joint.bodies)
        if contact.joint.is_bonded:
            return _Cause(EdgeKind.BOND, f"{BOND_EDGE} {bodies}", rim)
        is_pressed = contact.pressure[self._seams.nodes].max(axis=1) > _NEGLIGIBLE_LOAD * self._largest_stress
        is_pressed &= ~in_bolt_zones(self._mesh.points[self._seams.nodes[:, 1]], self._field.bolts)
        width = self._width(contact.joint.all_faces) / 2  # so that the zones leave the contact's middle clear
        return _Cause(EdgeKind.CONTACT, f"edge of the contact of {bodies}", rim & is_pressed, True, width)

    def _of_load(self, load: FaceLoad) -> Iterator[_Cause]:
        mesh, seams, touches = self._mesh, self._seams, self._touches(load.face)
        patch, traction = self._field.loader.patch(load.face), self._field.loader.traction(load)
        size = np.linalg.norm(traction, axis=-1).max()
        if size <= _NEGLIGIBLE_LOAD * self._largest_stress:
            return
        shear = np.linalg.norm(np.cross(traction, patch.normals), axis=-1).max()
        is_normal = isinstance(load, Pressure | Bearing) or bool(shear < 0.05 * size)
        rim = self._rim(mesh.named[load.face])
        is_on = rim & (seams.bend > (-30 if is_normal else -80))
        if not is_normal:
            # Shear that runs across a square edge has no partner on the free face beyond it.
            nearest = KDTree(patch.points.reshape(-1, 3)).query(mesh.points[seams.nodes[:, 1]])[1]
            across = dot(seams.inward[:, :, 1], traction.reshape(-1, 3)[nearest, None]) * touches
            is_on |= rim & (abs(across).max(axis=1) > 0.1 * self._largest_stress)
        yield _Cause(
            EdgeKind.LOAD, f'edge of the load on "{load.face}"', is_on, is_normal, self._width(mesh.named[load.face])
        )


def _holds_as_much(one: Support, other: Support) -> bool:
    if one.meeting or one.displacement != other.displacement:
        return False
    held, wanted = (
        np.eye(3) if support.kind == SupportKind.FIXED else np.reshape(support.directions, (-1, 3))
        for support in (one, other)
    )
    return one == other or bool(np.allclose(wanted @ held.T @ held, wanted))
