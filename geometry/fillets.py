"""A fillet weld joins two solids only along its line. It has no bead here, so it joins a strip inside the joint's outline.

The strip is one leg wide, as the weld's fusion face is.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import cadquery as cq
import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ..design.errors import refusal
from .dividing import Divided
from .fillet_sides import takes_a_weld
from .kernel import is_seam, nearest_point, points_on
from .model import Joint, JointKind, Point

_PIECES = 48  # of each edge
_SLIVER = 1.25  # legs; strips that reach this near to everywhere leave too little between them to mesh, or to matter


@dataclass(frozen=True)
class Fillet:
    """`key` is its place in the design file. With `sides`, it runs only along the edges that face those ways."""

    key: str
    throat: float
    sides: Sequence[Point] = ()


class WeldStrips:
    def __init__(self, sides: tuple[Sequence[cq.Face], Sequence[cq.Face]], fillet: Fillet) -> None:
        self._fillet, self._leg = fillet, math.sqrt(2) * fillet.throat
        faces = min(sides, key=lambda side: sum(face.Area() for face in side))
        self._lines = _weld_lines(faces, fillet.sides)
        if not self._lines:
            raise refusal(f"{fillet.key}.sides", "no edge of the joint faces those ways", "Check the directions")
        self._tree = KDTree(np.concatenate([points_every(line, self._leg / 8) for line in self._lines]))
        self._covers_all = max(self._distances(face).max() for face in faces) < _SLIVER * self._leg

    def _distances(self, face: cq.Face) -> ndarray:
        """From points all over the face to the weld."""
        return np.asarray(self._tree.query(points_on(face, 400))[0])

    def divide(self, parts: Divided, number: int, faces: Sequence[cq.Face]) -> None:
        """Draws the strips on one solid's side of the joint. `split` notices if the kernel could not."""
        if not self._covers_all:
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

    def split(self, joint: Joint) -> list[Joint]:
        """The welded strips, and the unwelded faces between them."""
        if self._covers_all:
            return [joint]
        shares = {face: np.mean(self._distances(face) < self._leg + joint.gap) for side in joint.faces for face in side}
        welded = [[face for face in side if shares[face] > 0.8] for side in joint.faces]
        root = [[face for face in side if shares[face] <= 0.8] for side in joint.faces]
        if not all(welded):
            cause = "the joint's faces could not be divided into the welded strip and the rest"
            remedy = 'Sink the face between the welds a little in CAD, or give kind = "butt" if it is welded through'
            raise refusal(self._fillet.key, cause, remedy)
        strips = replace(joint, faces=(welded[0], welded[1]))
        between = replace(joint, faces=(root[0], root[1]), kind=JointKind.CONTACT, is_weld_root=True)
        return [strips, between] if all(root) else [strips]


def points_every(edge: Any, spacing: float) -> ndarray:
    shares = np.linspace(0, 1, min(math.ceil(edge.Length() / spacing), 5000) + 1)
    return np.array([point.toTuple() for point in edge.positions(shares.tolist())])


def outline_of(faces: Sequence[cq.Face]) -> list[tuple[cq.Edge, cq.Face]]:
    """The edges that only one of these faces has, each with that face."""
    every: list[tuple[Any, cq.Face]] = [(edge, face) for face in faces for edge in face.Edges()]
    edges = [(edge, face) for edge, face in every if edge.Length() > 1e-6 and not is_seam(edge, face)]
    counts = Counter(edge for edge, _ in edges)
    return [(edge, face) for edge, face in edges if counts[edge] == 1]


def _weld_lines(faces: Sequence[cq.Face], sides: Sequence[Point]) -> list[Any]:
    """The outline's edges, trimmed to where they are welded."""
    outline = outline_of(faces)
    edges: list[Any] = [edge for edge, _ in outline]
    middles, chords, outward = np.concatenate([_pieces(edge, face) for edge, face in outline], axis=1)
    is_welded = takes_a_weld(middles, chords, outward, np.repeat(_loops(edges), _PIECES), True, sides)
    lines = []
    for edge, pieces in zip(edges, is_welded.reshape(-1, _PIECES), strict=True):
        for has_weld, run in groupby(range(_PIECES), pieces.__getitem__):
            numbers = list(run)
            ends = sorted(edge.paramAt(k / _PIECES) for k in (numbers[0], numbers[-1] + 1))
            lines += [edge if pieces.all() else edge.trim(*ends)] if has_weld else []
    return lines


def _pieces(edge: Any, face: cq.Face) -> ndarray:
    """The middle of each piece of the edge, its chord, and the direction there that leads off the face."""
    shares = [(k + 0.5) / _PIECES for k in range(_PIECES)]
    middles = edge.positions(shares)
    tangents = [edge.tangentAt(share) for share in shares]
    across = [tangent.cross(face.normalAt(point)) for tangent, point in zip(tangents, middles, strict=True)]
    tried = (middles[_PIECES // 2] + across[_PIECES // 2] * step for step in (0.02, -0.02))
    ahead, behind = (math.dist(point.toTuple(), nearest_point(face, point)) for point in tried)
    sign = 1 if ahead > behind else -1
    columns = np.array([[vector.toTuple() for vector in column] for column in (middles, tangents, across)])
    return columns * np.array([1, edge.Length() / _PIECES, sign])[:, None, None]


def _loops(edges: Sequence[cq.Edge]) -> ndarray:
    """A number for each edge, which those that are joined end to end share."""
    loops, first_at = np.arange(len(edges)), {}
    for number, edge in enumerate(edges):
        for vertex in edge.Vertices():
            loops[loops == loops[number]] = loops[first_at.setdefault(vertex, number)]
    return loops
