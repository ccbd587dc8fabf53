"""Recognises the stock that a solid is cut from, and turns the solid square to the axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...design.catalogues.rolled import rolled_sections
from ..kernel import Cylinder, cylinder_of, is_hollow
from .plates import THICKEST, flat_side, laid_flat

_SAME = 0.02  # mm
_ALONG = 1e-4  # the sine between parallel directions
_MOST_FACES = 400  # a solid with more is no piece of stock
_X = cq.Vector(1, 0, 0)


@dataclass(frozen=True)
class Blank:
    """`solid` is the piece, square to the axes. A bar has its `ends`, and a plate that is cut to an outline has its `side`.

    One that `is_plain` can be cut from its line in the list, without a drawing.
    """

    solid: cq.Shape
    stock: str
    length: float
    width: float = 0.0
    ends: str = ""
    side: cq.Face | None = None
    is_plain: bool = False

    @property
    def is_section(self) -> bool:
        return bool(self.ends) and not self.stock.startswith("round")

    @property
    def size(self) -> str:
        return " × ".join([self.stock, *(rounded(each) for each in (self.width, self.length) if each)])


@dataclass(frozen=True)
class _Surface:
    face: cq.Face
    normal: cq.Vector | None  # of a plane
    cylinder: Cylinder | None

    def runs_along(self, axis: cq.Vector) -> bool:
        if self.normal is not None:
            return abs(self.normal.dot(axis)) < _ALONG
        return bool(self.cylinder and self.cylinder.axis.cross(axis).Length < _ALONG)


def rounded(length: float) -> str:
    """To a tenth, which is finer than the general tolerance. A groove's width needs its hundredths."""
    return f"{round(length + 1e-7, 2 if abs(length) < 10 else 1) + 0.0:.10g}"


@lru_cache(maxsize=256)  # the tight box of a free-form face takes long
def corners_of(shape: cq.Shape) -> ndarray:
    """The lowest and the highest of its box. A copy has no triangles to widen it."""
    box = shape.copy().BoundingBox()
    return np.array([[box.xmin, box.ymin, box.zmin], [box.xmax, box.ymax, box.zmax]])


def blank_of(solid: cq.Shape) -> Blank:
    if len(solid.Faces()) > _MOST_FACES:
        return _block(solid)
    along = _along_x(solid)
    if (bar := _bar(along)) and not _is_thin(along):  # the commonest case, without the costly search for a plate
        return bar
    if (plate := _plate(flat := laid_flat(solid) or solid)) and _is_thin(flat) and not _is_sleeve(plate):
        return plate
    return bar or plate or _plate(along) or _milled(square := min(solid, along, key=_box_volume)) or _block(square)


def _box_volume(solid: cq.Shape) -> float:
    return float(f"{np.ptp(corners_of(solid), axis=0).prod():.3g}")


def _is_thin(solid: cq.Shape) -> bool:
    thickness, width, _ = sorted(np.ptp(corners_of(solid), axis=0))
    return thickness <= THICKEST * width


def _is_sleeve(plate: Blank) -> bool:
    """A ring that is longer than its wall is thick is turned, and not cut from plate."""
    edges = plate.side.Edges() if plate.side else []
    radii = {round(edge.radius(), 3) for edge in edges if edge.geomType() == "CIRCLE"}
    is_ring = len(edges) == len(radii) == 2
    return is_ring and max(radii) - min(radii) < np.ptp(corners_of(plate.solid), axis=0).min()


def _block(solid: cq.Shape) -> Blank:
    thickness, width, length = sorted(np.ptp(corners_of(solid), axis=0))
    return Blank(solid, f"within {rounded(thickness)}", length, width)


def _plate(solid: cq.Shape) -> Blank | None:
    extent = np.ptp(corners_of(solid), axis=0)
    if not (side := flat_side(solid, cq.Vector(*np.eye(3)[extent.argmin()]))):
        return None
    thickness, width, length = sorted(extent)
    is_rectangle = abs(side.Area() / (width * length) - 1) < 1e-6
    return Blank(solid, f"plate {rounded(thickness)}", length, width, side=side, is_plain=is_rectangle)


def _milled(solid: cq.Shape) -> Blank | None:
    """A plate that is cut to the outline of one side, and then rebated or chamfered on the other."""
    extent = np.ptp(corners_of(solid), axis=0)
    (thickness, width, length), way = sorted(extent), cq.Vector(*np.eye(3)[extent.argmin()])
    flats = [
        face for face in solid.Faces() if face.geomType() == "PLANE" and face.normalAt().cross(way).Length < _ALONG
    ]
    if not flats or not _is_thin(solid):
        return None
    side, volume = max(flats, key=cq.Face.Area), solid.Volume()
    if not 0.5 < volume / (side.Area() * thickness) < 1:
        return None
    if solid.copy().cut(cq.Solid.extrudeLinear(side.copy(), side.normalAt() * -thickness)).Solids():
        return None
    return Blank(solid, f"milled plate {rounded(thickness)}", length, width, side=side)


def _surfaces(solid: cq.Shape) -> list[_Surface]:
    return [
        _Surface(face, face.normalAt(), None) if face.geomType() == "PLANE" else _Surface(face, None, cylinder_of(face))
        for face in solid.Faces()
    ]


def _along_x(solid: cq.Shape) -> cq.Shape:
    """With x in the direction that most of its surface runs along, and y square to its largest flat side."""
    surfaces = sorted(_surfaces(solid), key=lambda surface: -surface.face.Area())[:24]
    normals = [surface.normal for surface in surfaces if surface.normal is not None]
    axes = [surface.cylinder.axis for surface in surfaces[:6] if surface.cylinder]
    axes += [across.normalized() for normal in normals[1:8] if (across := normal.cross(normals[0])).Length > 0.1]
    if not axes:
        return solid
    areas = [surface.face.Area() for surface in surfaces]
    axis = max(axes, key=lambda way: sum(a for a, each in zip(areas, surfaces, strict=True) if each.runs_along(way)))
    sides = [normal for normal in normals if abs(normal.dot(axis)) < _ALONG]
    sides += [across for each in surfaces if each.cylinder and (across := each.cylinder.axis.cross(axis)).Length > 0.1]
    sides += [across for normal in normals if (across := normal.cross(axis)).Length > 0.01]
    sides += [max((cq.Vector(*way).cross(axis) for way in np.eye(3)), key=lambda across: across.Length)]
    return solid.moved(cq.Plane((0, 0, 0), axis, axis.cross(sides[0])).location.inverse)


def _bar(solid: cq.Shape) -> Blank | None:
    corners, surfaces = corners_of(solid), _surfaces(solid)
    sides = [surface for surface in surfaces if surface.runs_along(_X)]
    length, area = float(np.ptp(corners[:, 0])), solid.Volume() / np.ptp(corners[:, 0])
    if not (stock := _round(sides, corners) or _hollow(sides, corners) or _rolled(sides, corners, area)):
        return None
    cuts = [surface for surface in surfaces if surface not in sides]
    least = 0.0 if stock.startswith("round") else 0.7 * area  # a round bar is sawn square, and then turned
    ends = [_end_cut(cuts, level, least) for level in corners[:, 0]]
    bores = [side.cylinder for side in sides if stock.startswith("round") and is_hollow(side.face)]
    is_plain = len(cuts) == 2 and ends == ["square"] * 2 and len(bores) == ("bore" in stock)
    return Blank(solid, stock, length, ends=" / ".join(ends), is_plain=is_plain)


def _round(sides: Sequence[_Surface], corners: ndarray) -> str:
    (length, *across), middle = np.ptp(corners, axis=0), corners.mean(axis=0)
    areas: dict[float, float] = {}  # by diameter, which is negative for a bore
    for side in sides:
        if (cylinder := side.cylinder) and math.dist(cylinder.point.toTuple()[1:], middle[1:]) < _SAME:
            diameter = round(2 * cylinder.radius, 3) * (-1 if is_hollow(side.face) else 1)
            areas[diameter] = areas.get(diameter, 0.0) + side.face.Area()
    if not areas or abs(np.array(across) - (outside := max(areas))).max() > _SAME:
        return ""
    bore = max((-diameter for diameter in areas if diameter < 0), key=lambda size: areas[-size], default=0.0)
    wall = (outside - bore) / 2
    is_through = areas.get(-bore, 0.0) > 0.5 * math.pi * bore * length
    if is_through and (wall < 0.13 * outside or (wall < 0.25 * outside and length > 3 * outside)):
        return f"CHS {rounded(outside)}x{rounded(wall)}"
    return f"round Ø{rounded(outside)}" + f" bore Ø{rounded(bore)}" * bool(is_through and len(sides) == 2)


def _inner_faces(sides: Sequence[_Surface], corners: ndarray, axis: int) -> Iterator[tuple[float, int, float]]:
    """Each large flat side that faces along the axis: how far it lies below the box's face behind it, its way and its area."""
    for side in sides:
        if side.normal is not None and abs(way := side.normal.toTuple()[axis]) > 1 - _ALONG:
            depth = abs(side.face.Center().toTuple()[axis] - corners[int(way < 0), axis])
            if depth < np.ptp(corners[:, axis]) / 2:
                yield depth, round(way), side.face.Area()


def _hollow(sides: Sequence[_Surface], corners: ndarray) -> str:
    walls, (length, *across) = [], np.ptp(corners, axis=0)
    for axis, way in ((1, 1), (1, -1), (2, 1), (2, -1)):
        found = [(area, depth) for depth, facing, area in _inner_faces(sides, corners, axis) if facing == way]
        if sum(area for area, _ in found) < 0.1 * length * across[2 - axis]:
            return ""
        walls.append(max(found)[1])
    if np.ptp(walls) > _SAME:
        return ""
    is_rounded = any(side.cylinder for side in sides)
    return f"{'RHS' if is_rounded else 'BOX'} {'x'.join(map(rounded, [max(across), min(across), walls[0]]))}"


def _rolled(sides: Sequence[_Surface], corners: ndarray, area: float) -> str:
    """The catalogue's section of this outline that is nearest in area. Mitres and holes take some of that away."""
    across, misfits = sorted(np.ptp(corners, axis=0)[1:]), {}
    for name, section in rolled_sections().items():
        if len(sides) >= 8 and math.dist(across, sorted([section.width, section.depth])) < 0.1:
            plates = 2 * section.width * section.flange + (section.depth - 2 * section.flange) * section.web
            if 0.6 < area / plates < 1.15:
                misfits[name] = abs(area / plates - 1.03)
    return min(misfits, key=misfits.__getitem__, default="")


def _end_cut(cuts: Sequence[_Surface], level: float, least: float) -> str:
    """A mitre's angle is from a square cut, which leaves a flat end of at `least` this area."""
    reaching = [cut for cut in cuts if abs(corners_of(cut.face)[:, 0] - level).min() < _SAME]
    normals = [cut.normal for cut in reaching if cut.normal is not None]
    if flat := sum(cut.face.Area() for cut in reaching if cut.normal is not None and abs(cut.normal.x) > 1 - 1e-8):
        return "square" if flat > least else "shaped"
    if normals and len(normals) == len(reaching) and all((each - normals[0]).Length < _ALONG for each in normals):
        return f"{round(math.degrees(math.acos(abs(normals[0].x))), 1):g}°"
    return "shaped"
