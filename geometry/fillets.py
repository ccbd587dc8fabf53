"""A fillet weld joins two solids only along its line. It has no bead here, so it joins a strip inside the joint's outline.

The strip is one leg wide, as the weld's fusion face is.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..design.errors import refusal
from ..design.figures import figure
from .dividing import Divided
from .kernel import nearest_point, points_on
from .model import Joint, JointKind, Point, WeldPath
from .rays import Rays
from .weld_paths import Outline, points_every, weld_path

_SLANT = 4.0  # the most by which cutting at a slant widens an end
_SLIVER = 0.25  # legs; less than this beside a strip is too little to mesh, or to matter


@dataclass(frozen=True)
class Fillet:
    """`key` is its place in the design file. With `sides`, it runs only along the edges that face those ways.

    One that `is_for_all` joints is left out where it cannot be laid. Any other is refused there.
    """

    key: str
    throat: float
    longest_leg: float
    sides: Sequence[Point] = ()
    is_for_all: bool = False


def _end_root(solid: cq.Solid, joint_area: float) -> float:
    """How wide the end of its wall may be, if the joint is about its cross-section. A mitre or a cope widens that."""
    volume, box = solid.Volume(), solid.BoundingBox()
    wall, section = 2 * volume / solid.Area(), volume / box.DiagonalLength
    is_thin_walled_end = joint_area < _SLANT * section and section > 10 * wall**2
    return _SLANT * wall * is_thin_walled_end


class WeldStrips:
    def __init__(
        self, pair: tuple[int, int], sides: tuple[Sequence[cq.Face], Sequence[cq.Face]], fillet: Fillet, rays: Rays
    ) -> None:
        self._fillet, self._rays = fillet, rays
        smaller = min((0, 1), key=lambda side: sum(face.Area() for face in sides[side]))
        outline = Outline.of(sides[smaller])
        is_asked = outline.asked_for(fillet.sides)
        self._path = weld_path(outline, is_asked, fillet.throat, fillet.longest_leg, rays, pair)
        self._leg = math.sqrt(2) * self._path.throat
        self._lines = list(outline.lines(np.reshape(self._path.room, is_asked.shape) > 0))
        self._is_left_out = fillet.is_for_all and self._path.is_too_short
        self._needs_strips = False
        if self._is_left_out:
            return
        if not is_asked.any():
            raise refusal(f"{fillet.key}.sides", "no edge of the joint faces those ways", "Check the directions")
        if not self._lines:
            raise refusal(fillet.key, "no torch can reach this joint", 'Open it up in CAD, or give kind = "butt"')
        self._tree = KDTree(np.concatenate([points_every(line, self._leg / 8) for line in self._lines]))
        self._area = sum(face.Area() for face in sides[smaller])
        self._needs_strips = any(self._can_open(face, pair[smaller], pair[1 - smaller]) for face in sides[smaller])

    def _can_open(self, face: cq.Face, own: int, other: int) -> bool:
        """An unwelded root that is narrower than the metal on both its sides is thick changes only the notch."""
        points = points_on(face, 400)
        distances = np.asarray(self._tree.query(points)[0])
        unwelded = distances.max() - self._leg
        if unwelded < _SLIVER * self._leg:
            return False
        place = nearest_point(face, points[distances.argmax()])
        start, normal = np.array(place), np.array(face.normalAt(place).toTuple())
        if unwelded < min(self._rays.length_in(own, start, -normal), self._rays.length_in(other, start, normal)):
            return False
        return all(unwelded > _end_root(self._rays.solids[number], self._area) for number in (own, other))

    def _distances(self, face: cq.Face) -> ndarray:
        """From points all over the face to the weld."""
        return np.asarray(self._tree.query(points_on(face, 400))[0])

    def divide(self, parts: Divided, number: int, faces: Sequence[cq.Face]) -> None:
        """Draws the strips on one solid's side of the joint. `split` notices if the kernel could not."""
        if self._needs_strips:
            with suppress(Exception):  # the kernel's exceptions have no common base
                pipes = list(self._pipes())
                parts.split(number, [edge for face in faces for edge in face.copy().cut(*pipes).Edges()])

    def _pipes(self) -> Iterator[cq.Shape]:
        """A corner that is rounded more tightly than the leg needs none: the strips beside it meet."""
        for line in self._lines:
            if line.geomType() != "CIRCLE" or line.radius() > 1.01 * self._leg:
                section = cq.Wire.makeCircle(self._leg, line.positionAt(0), line.tangentAt(0))
                # Turned, so that the pipe's seam does not lie in the joint.
                section = section.rotate(line.positionAt(0), line.positionAt(0) + line.tangentAt(0), 37)
                yield cq.Solid.sweep(section, [], line)

    def _across(self, gap: float) -> WeldPath:
        """A root gap takes its width from the leg."""
        if (throat := self._fillet.throat - gap / math.sqrt(2)) <= 0:
            cause = f"the root gap of {figure(gap, 3)} mm is as wide as the fillet's leg"
            raise refusal(self._fillet.key, cause, "Add the gap to the leg, or close it in CAD")
        return replace(self._path, throat=min(throat, self._path.throat))

    def split(self, joint: Joint) -> list[Joint]:
        """The welded strips, and the unwelded faces between them."""
        if self._is_left_out:
            return [replace(joint, kind=JointKind.CONTACT, is_weld_root=True, path=self._path)]
        path = self._across(max(joint.gap, 0.0))
        if not self._needs_strips:
            return [replace(joint, path=path)]
        shares = {face: np.mean(self._distances(face) < self._leg + joint.gap) for side in joint.faces for face in side}
        welded = [[face for face in side if shares[face] > 0.8] for side in joint.faces]
        root = [[face for face in side if shares[face] <= 0.8] for side in joint.faces]
        if not all(welded):
            cause = "the joint's faces could not be divided into the welded strip and the rest"
            remedy = 'Sink the face between the welds a little in CAD, or give kind = "butt" if it is welded through'
            raise refusal(self._fillet.key, cause, remedy)
        strips = replace(joint, faces=(welded[0], welded[1]), path=path)
        between = replace(joint, faces=(root[0], root[1]), kind=JointKind.CONTACT, is_weld_root=True)
        return [strips, between] if all(root) else [strips]
