"""The thin rods and tubes of a bundle or a cage, cut out of their solid so that they can be meshed in layers."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import cadquery as cq
import numpy as np

from .kernel import nearest_point, section_edges, split_solid
from .uniform_lengths import is_straight

_FEWEST = 8
_LEAST_TOTAL = 1500.0  # widths; less is meshed with the rest, which keeps the part's mirror planes
_SLENDER = 16.0  # widths
_STUB = 0.6  # widths, left standing at each end
_STOCKY = 15.0  # walls in a width; a thinner wall could buckle by itself, which long layers would miss
_MOST_EDGES = 12
_ALIGNED = 1e-7
_UP = cq.Vector(0, 0, 1)


@dataclass(frozen=True)
class Strand:
    """What lay between the faces `ends`. The second is the first, moved by `shift`."""

    ends: tuple[cq.Face, cq.Face]
    shift: cq.Vector
    width: float


@dataclass(frozen=True)
class Stranded:
    """The solids that are left, and the number of the face that each of their faces is a piece of."""

    rest: list[cq.Solid]
    parents: dict[cq.Face, int]
    strands: list[Strand]


@dataclass(frozen=True, eq=False)
class _Sleeve:
    """A closed ring of walls: its filled outline at one end, and the way to the other."""

    outline: cq.Face
    shift: cq.Vector
    width: float


def cut_strands(solid: cq.Solid) -> Stranded | None:
    """None unless there are many."""
    with suppress(Exception):  # the kernel's exceptions have no common base
        rings = list(_rings(solid))
        sleeves = _innermost([own for each in rings if (own := _sleeve(*each))]) if len(rings) >= _FEWEST else []
        while len(sleeves) >= _FEWEST and sum(each.shift.Length / each.width for each in sleeves) > _LEAST_TOTAL:
            tools = [face for each in sleeves for face in (each.outline, each.outline.translate(each.shift))]
            solids, children = split_solid(solid, tools)
            parents = {child: k for k, face in enumerate(solid.Faces()) for child in children[face]}
            found = {each: strand for each in solids if (strand := _strand(each, parents))}
            if 2 * len(found) == len({face for each in solids for face in each.Faces() if face not in parents}):
                return Stranded([each for each in solids if each not in found], parents, list(found.values()))
            starts = np.array([face.Center().toTuple() for each in found.values() for face in each.ends])
            sound = [each for each in sleeves if _nearest(starts, each.outline.Center()) < each.width / 2]
            sleeves = sound if len(sound) < len(sleeves) else []
    return None


def _nearest(points: np.ndarray, to: cq.Vector) -> float:
    return float(np.linalg.norm(points - to.toTuple(), axis=1).min())


def _rings(solid: cq.Solid) -> Iterator[tuple[cq.Vector, list[cq.Face]]]:
    """Long flat or round faces that close a ring along their straight edges, and its direction."""
    beside: dict[cq.Edge, list[cq.Face]] = {}
    sides: dict[cq.Face, list[cq.Edge]] = {}
    for face in solid.Faces():
        if face.geomType() in ("PLANE", "CYLINDER") and len(edges := face.Edges()) <= _MOST_EDGES:
            lines = [each for each in edges if is_straight(each)]
            length = max((each.Length() for each in lines), default=0.0)
            if length > _SLENDER / np.pi * max((each.Length() for each in edges if each not in lines), default=0.0):
                sides[face] = [each for each in lines if each.Length() > length / 2]
                for edge in sides[face]:
                    beside.setdefault(edge, []).append(face)
    left = dict.fromkeys(face for face, own in sides.items() if own)
    while left:
        ring = [left.popitem()[0]]
        for face in ring:
            ring += [other for edge in sides[face] for other in beside[edge] if left.pop(other, False) is None]
        directions = [edge.tangentAt() for face in ring for edge in sides[face]]
        if all(each.cross(directions[0]).Length < _ALIGNED for each in directions):
            yield directions[0], ring


def _sleeve(axis: cq.Vector, ring: Sequence[cq.Face]) -> _Sleeve | None:
    """None for a bore, and for a ring that is short or open."""
    plane = cq.Plane((0, 0, 0), normal=axis)
    walls = cq.Compound.makeCompound(ring).transformShape(plane.fG)
    box = walls.BoundingBox()
    width = max(box.xlen, box.ylen)
    if box.zlen < _SLENDER * width:
        return None
    blocked = [each.BoundingBox() for each in walls.Edges() if not _is_along(each, _UP)]
    spans = sorted((each.zmin, each.zmax) for each in blocked)
    reached = np.maximum.accumulate([high for _, high in spans])
    start, end = max(zip(reached, (low for low, _ in spans[1:]), strict=False), key=lambda each: each[1] - each[0])
    if end - start < _SLENDER * width:
        return None
    start, end = start + _STUB * width, end - _STUB * width
    knife = cq.Face.makePlane(4 * width, 4 * width, (box.center.x, box.center.y, start))
    wires = cq.Wire.combine(section_edges(walls, knife))
    if len(wires) != 1 or not wires[0].IsClosed():  # pyright: ignore[reportAttributeAccessIssue]
        return None
    outline, wall = cq.Face.makeFromWires(wires[0]), walls.Faces()[0]
    point = cq.Vector(nearest_point(wall, (*wall.Center().toTuple()[:2], start)))
    inside = point - wall.normalAt(point) * (1e-3 * width)
    if (cq.Vector(nearest_point(outline, inside)) - inside).Length > 1e-4 * width:
        return None
    return _Sleeve(outline.transformShape(plane.rG).Faces()[0], axis * (end - start), width)


def _innermost(sleeves: Sequence[_Sleeve]) -> list[_Sleeve]:
    """Without a shell round others, whose outline would cut those too."""
    middles = np.array([(each.outline.Center() + each.shift / 2).toTuple() for each in sleeves])
    widths, kept = np.array([each.width for each in sleeves]), []
    for middle, each in zip(middles, sleeves, strict=True):
        across = np.linalg.norm(np.cross(middles - middle, each.shift.normalized().toTuple()), axis=1)
        if not ((across < each.width / 2) & (widths < 0.9 * each.width)).any():
            kept.append(each)
    return kept


def _strand(solid: cq.Solid, old: Container[cq.Face]) -> Strand | None:
    """If the solid is a stocky prism between two new faces, with nothing inside it."""
    faces = solid.Faces()
    ends = [each for each in faces if each not in old]
    if len(ends) != 2 or len(solid.Shells()) > 1:
        return None
    shift, rims = ends[1].Center() - ends[0].Center(), {edge for each in ends for edge in each.Edges()}
    if not all(each in rims or _is_along(each, shift.normalized()) for each in solid.Edges()):
        return None
    box = ends[0].transformShape(cq.Plane((0, 0, 0), normal=shift).fG).BoundingBox()
    width, outline = max(box.xlen, box.ylen), sum(each.Length() for each in ends[0].Edges())
    if width > _STOCKY * 2 * ends[0].Area() / outline:
        return None
    return Strand((ends[0], ends[1]), shift, width)


def _is_along(edge: cq.Edge, axis: cq.Vector) -> bool:
    return is_straight(edge) and edge.tangentAt().cross(axis).Length < _ALIGNED
