"""The faces that a script names, found again on the finished part.

Bonding, filling and cutting all make new faces. So a name is kept as a piece of surface, and means whatever of the
part's skin lies on that piece and faces the same way.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass

import cadquery as cq

from ...design.errors import DesignError, refusal, suggest
from ..dividing import Divided
from ..joints import TOUCHING
from ..kernel import nearest_point

Surfaces = Mapping[str, Sequence[cq.Face]]  # by the script's names
_SAME_AREA = 1e-3


@dataclass(frozen=True)
class Contents:
    """What a script has built, and the names that it gives to solids and faces."""

    shapes: Sequence[object]
    labels: Sequence[tuple[str, cq.Shape]]
    surfaces: Surfaces


class Labelled(ABC):
    """What a script may return in place of a CadQuery shape."""

    @abstractmethod
    def contents(self) -> Contents: ...


def surfaces_named(known: Surfaces | None, names: Iterable[str], key: str) -> Surfaces:
    """`known` is None for a STEP file."""
    if known is None:
        raise refusal(key, "a STEP file has no named faces", "Use near or select; `liftwright faces` lists them")
    if not known:
        raise refusal(key, "the script names no faces", "Return a Weldment from build, or use near or select")
    for name in names:
        if name not in known:
            raise refusal(key, f'the script names no face "{name}"', suggest(name, known))
    return {name: known[name] for name in names}


def faces_on(faces: Iterable[cq.Face], surfaces: Surfaces, key: str) -> list[cq.Face]:
    """Those that lie mostly on these surfaces. A name that has none is refused."""
    candidates, found = list(faces), list[cq.Face]()
    for name, surface in surfaces.items():
        if not (own := [face for face in candidates if _area(_pieces_on(face, surface)) > face.Area() / 2]):
            raise _buried(name, key)
        found += own
    return list(dict.fromkeys(found))


def add_named(parts: Divided, name: str, surfaces: Surfaces, among: Collection[int], key: str) -> None:
    """Gives this `name` to what is left of the surfaces, on the solids at the positions `among`."""
    areas = {word: sum(_divide(parts, k, surface) for k in among) for word, surface in surfaces.items()}
    faces, found = [face for k in among for face in parts.solids[k].Faces()], list[cq.Face]()
    for word, area in areas.items():
        if not area:
            raise _buried(word, key)
        own = faces_on(faces, {word: surfaces[word]}, key)
        if abs(_area(own) / area - 1) > _SAME_AREA:
            raise refusal(key, f'the face "{word}" could not be divided from its neighbour', "Use near, with within")
        found += own
    parts.named = {**parts.named, name: list(dict.fromkeys(found))}


def _divide(parts: Divided, number: int, surface: Sequence[cq.Face]) -> float:
    """Divides each face of that solid which runs past the surface's edge. Returns the area on the surface."""
    pieces = {face: found for face in parts.solids[number].Faces() if (found := _pieces_on(face, surface))}
    partial = [piece for face, found in pieces.items() if _area(found) < (1 - 1e-6) * face.Area() for piece in found]
    if partial:
        parts.split(number, [edge for piece in partial for edge in piece.Edges()])
    return sum(map(_area, pieces.values()))


def _pieces_on(face: cq.Face, surface: Sequence[cq.Face]) -> list[cq.Face]:
    if face in surface:
        return [face]
    return [
        piece
        for other in surface
        if _may_coincide(face, other)
        for piece in face.copy().intersect(other.copy(), tol=TOUCHING).Faces()
        if _face_alike(face, other, piece)
    ]


def _may_coincide(face: cq.Face, other: cq.Face) -> bool:
    """A quick test, which spares most of the booleans."""
    if face.geomType() != other.geomType():
        return False
    if face.geomType() == "PLANE" and face.normalAt().dot(other.normalAt()) < 0.999999:
        return False
    return not face.BoundingBox().enlarge(TOUCHING).wrapped.IsOut(other.BoundingBox().wrapped)


def _face_alike(face: cq.Face, other: cq.Face, common: cq.Face) -> bool:
    """A pin lies on its hole, but faces the other way."""
    place = cq.Vector(nearest_point(common, common.Center()))
    return face.normalAt(place).dot(other.normalAt(place)) > 0


def _area(faces: Iterable[cq.Face]) -> float:
    return sum(face.Area() for face in faces)


def _buried(name: str, key: str) -> DesignError:
    return refusal(
        key,
        f'nothing of the face "{name}" is on the surface: it is covered by another solid, cut away or left out',
        "Name a face that is free",
    )
