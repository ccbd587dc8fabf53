"""Where a solid touches itself along a line. Such a line has no area, so what hangs on it alone is a loose piece."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import cadquery as cq
import numpy as np

from ...design.errors import refusal
from ...design.figures import figure
from ..kernel import nearest_point, separated, split_solid
from .bodies import coordinates

_SAME = 1e-4  # mm
_CRUMB = 0.005  # of the volume


@dataclass(frozen=True)
class Healed:
    """`crumbs` describes each piece that was left out."""

    solid: cq.Solid
    named: Mapping[str, Sequence[cq.Face]]
    crumbs: Sequence[str] = ()


def without_crumbs(solid: cq.Solid, named: Mapping[str, Sequence[cq.Face]], key: str) -> Healed:
    """Loose pieces are left out if they are small and have no named face, and refused if not."""
    pieces, children = [solid], {}
    with suppress(Exception):  # the kernel's exceptions have no common base
        sides = Counter(edge for face in solid.Faces() for edge in face.Edges())
        if doubled := {*_doubled(list(sides)), *(edge for edge, count in sides.items() if count > 2)}:
            split, children = split_solid(solid, [], [face for face in solid.Faces() if doubled & set(face.Edges())])
            pieces = [piece for split_piece in split for piece in separated(split_piece)]
    if len(pieces) < 2:
        return Healed(solid, named)
    (volume, main), *others = sorted(
        ((piece.Volume(), piece) for piece in pieces), key=lambda volume_and_piece: -volume_and_piece[0]
    )
    crumbs = [f"{figure(size, 5)} mm³ at {coordinates(piece.Center())}" for size, piece in others]
    kept = {face: face for face in main.Faces()}
    lost = [
        name for name, faces in named.items() if any(child not in kept for face in faces for child in children[face])
    ]
    if lost or sum(size for size, _ in others) > _CRUMB * volume:
        cause = f"these pieces touch the rest only along a line, which carries nothing: {'; '.join(crumbs[:12])}"
        raise refusal(f"faces.{lost[0]}" if lost else key, cause, "Let them overlap in CAD, or remove them")
    kept_named = {name: [kept[child] for face in faces for child in children[face]] for name, faces in named.items()}
    return Healed(main, kept_named, crumbs)


def _doubled(edges: Sequence[cq.Edge]) -> Iterator[cq.Edge]:
    """The edges whose midpoint lies on another edge, and those other edges."""
    edges = [candidate for candidate in edges if candidate.Length() > 10 * _SAME]
    middles = np.array([candidate.positionAt(0.5).toTuple() for candidate in edges])
    for k, edge in enumerate(edges):
        for other in np.flatnonzero(_misses(edge, middles, middles[k]) < _SAME):
            if other != k and np.linalg.norm(nearest_point(edge, middles[other]) - middles[other]) < _SAME:
                yield from (edge, edges[other])


def _misses(edge: cq.Edge, points: np.ndarray, middle: np.ndarray) -> np.ndarray:
    """How far the points are from a line, from a whole circle, or from any other curve's middle."""
    if edge.geomType() == "LINE":
        along = np.array(edge.endPoint().toTuple()) - middle
        shares = np.clip((points - middle) @ along / (along @ along), -1, 1)
        return np.linalg.norm(points - middle - np.outer(shares, along), axis=1)
    if edge.geomType() == "CIRCLE":
        offsets = points - edge.arcCenter().toTuple()
        return np.hypot(offsets @ edge.normal().toTuple(), np.linalg.norm(offsets, axis=1) - edge.radius())
    return np.linalg.norm(points - middle, axis=1)
