"""Every body in a user's file: its solids, and the surfaces that are part of none."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import cadquery as cq

from ...design.figures import figure
from ..kernel import nearest_point, points_along, sewn
from .analytic import with_analytic_faces
from .named_faces import Surfaces

_SEAM = 0.01  # mm


@dataclass(frozen=True)
class Bodies:
    """The last `stitched` of the solids were closed surfaces in the file. `open` describes each body that is no solid."""

    solids: list[cq.Solid]
    stitched: int
    open: list[str]
    labels: Sequence[tuple[str, cq.Shape]] = ()  # the names that the file gives
    as_written: Mapping[cq.Solid, cq.Solid] = field(default_factory=dict)  # the labels go by these
    warnings: Sequence[str] = ()
    surfaces: Surfaces | None = None  # the faces that a script names; a STEP file cannot

    def analytic(self) -> "Bodies":
        """With planes and cylinders wherever the file has them as splines."""
        solids = with_analytic_faces(self.solids)
        as_written = dict(zip(solids, self.solids, strict=True))
        return replace(self, solids=solids, as_written=as_written, surfaces=_carried_over(self.surfaces, as_written))

    @cached_property
    def _labelled(self) -> list[tuple[str, cq.Vector, float]]:
        return [(name, solid.Center(), solid.Volume()) for name, shape in self.labels for solid in shape.Solids()]

    def name_of(self, solid: cq.Solid) -> str:
        if not self.labels:
            return ""
        solid = self.as_written.get(solid, solid)
        if own := next((name for name, shape in self.labels if shape.isSame(solid)), ""):
            return own  # two braces that cross have the same centre and volume
        centre, volume = solid.Center(), solid.Volume()
        same = (
            name for name, at, size in self._labelled if (at - centre).Length < _SEAM and abs(size / volume - 1) < 1e-4
        )
        return next(same, "")


def _carried_over(surfaces: Surfaces | None, as_written: Mapping[cq.Solid, cq.Solid]) -> Surfaces | None:
    """To the rebuilt solids, which have their faces in the same order."""
    if not surfaces:
        return surfaces
    rebuilt = {
        old: new
        for solid, written in as_written.items()
        for old, new in zip(written.Faces(), solid.Faces(), strict=True)
    }
    return {name: [rebuilt.get(face, face) for face in faces] for name, faces in surfaces.items()}


def bodies_in(shapes: Sequence[cq.Shape]) -> Bodies:
    solids = [solid for shape in shapes for solid in shape.Solids()]
    owned = {face for solid in solids for face in solid.Faces()}
    strays = [face for shape in shapes for face in shape.Faces() if face not in owned]
    if not strays:
        return Bodies(solids, 0, [])
    pieces: list[cq.Shape] = list(strays)
    with suppress(Exception):  # the kernel's exceptions have no common base
        joined = sewn(strays, _SEAM)
        in_shells = {face for shell in joined.Shells() for face in shell.Faces()}
        pieces = [*joined.Shells(), *(face for face in joined.Faces() if face not in in_shells)]
    # CAD systems export copies of a solid's faces, for their colours or annotations.
    pieces = [
        piece for piece in pieces if not all(any(_lies_on(face, whole) for whole in solids) for face in piece.Faces())
    ]
    closed = {piece: solid for piece in pieces if (solid := _filled(piece))}
    every = [*solids, *closed.values()]
    # A closed surface inside another may be a cavity, and filling it would add material.
    closed = {
        piece: filled
        for piece, filled in closed.items()
        if not any(_holds(other, filled) for other in every if other is not filled)
    }
    still_open = [_described(piece) for piece in pieces if piece not in closed]
    return Bodies([*solids, *closed.values()], len(closed), still_open)


def _lies_on(face: cq.Face, solid: cq.Solid) -> bool:
    with suppress(Exception):
        if solid.BoundingBox().enlarge(_SEAM).isInside(face.BoundingBox()):
            points = [
                *points_along(face.outerWire(), 5),
                cq.Vector(nearest_point(face, face.Center())),
            ]
            skin = cq.Compound.makeCompound(solid.Shells())
            return all((cq.Vector(nearest_point(skin, point)) - point).Length < _SEAM for point in points)
    return False


def _filled(piece: cq.Shape) -> cq.Solid | None:
    with suppress(Exception):
        if isinstance(piece, cq.Shell) and (solid := cq.Solid.makeSolid(piece)).isValid() and solid.Volume() > 0:
            return solid
    return None


def _holds(outer: cq.Solid, inner: cq.Solid) -> bool:
    return (
        outer.BoundingBox().isInside(inner.BoundingBox()) and outer.intersect(inner).Volume() > 0.999 * inner.Volume()
    )


def coordinates(point: cq.Vector) -> str:
    return ", ".join(f"{round(coordinate, 1) + 0:g}" for coordinate in point.toTuple())


def _described(piece: cq.Shape) -> str:
    count, at = len(piece.Faces()), coordinates(piece.BoundingBox().center)
    return f"{count} surface{'s' * (count > 1)} of {figure(piece.Area(), 5)} mm² at {at}"
