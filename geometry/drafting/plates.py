"""Finds a flat plate of even thickness, however it lies, and turns it square to the axes."""

# pyright: reportAttributeAccessIssue=false

import cadquery as cq
import numpy as np
from numpy import ndarray
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps

from .projection import Direction, points_of

THICKEST = 0.4  # of its width; a thicker one is a block
_PARALLEL = 0.999999  # the cosine between two normals
_SQUARE = 1 - 1e-12  # the cosine between a direction and the axis that it lies along
_SAME_SIZE, _EXACT = 2e-4, 1e-7
_MOST_TRIED = 8  # faces; the rim of a narrow frame can be larger than its side
_SAG = 0.01  # mm


def flat_side(solid: cq.Shape, normal: cq.Vector) -> cq.Face | None:
    """The side that faces along `normal`, as one face, if the solid is that face extruded."""
    facing = {face: _normal_of(face).dot(normal) for face in solid.Faces()}
    pieces, backs = ([face for face in facing if sign * facing[face] > _PARALLEL] for sign in (1, -1))
    if not pieces or not backs or not _is_extruded(solid, pieces, backs, normal):
        return None
    # A load's patch or the CAD system may have cut the side into pieces.
    whole = cq.Shell.makeShell(piece.copy() for piece in pieces).clean().Faces() if pieces[1:] else pieces
    return whole[0] if len(whole) == 1 else None


def laid_flat(solid: cq.Shape) -> cq.Shape | None:
    """A plate that lies askew, turned to face along z with its length along x. None for any other solid."""
    for face in sorted(solid.Faces(), key=cq.Face.Area, reverse=True)[:_MOST_TRIED]:
        normal = _normal_of(face)
        if not normal.Length or not (side := flat_side(solid, normal)):
            continue
        straight = _straight_edges(side)
        if _is_along_an_axis(normal) and (not straight or any(map(_is_along_an_axis, straight))):
            return None
        plane = cq.Plane(side.Center(), _length_direction(side, normal, straight), normal)
        turned = solid.moved(plane.location.inverse)
        box = turned.copy().BoundingBox()
        return turned if box.zlen <= THICKEST * min(box.xlen, box.ylen) else None
    return None


def _normal_of(face: cq.Face) -> cq.Vector:
    """Zero where the face's middle has none, as at a cone's tip."""
    try:
        return face.normalAt()
    except Exception:  # the kernel's exceptions have no common base
        return cq.Vector()


def _is_extruded(solid: cq.Shape, fronts: list[cq.Face], backs: list[cq.Face], normal: cq.Vector) -> bool:
    """Its back lies straight behind its front, and all between them is metal."""
    levels = [vertex.Center().dot(normal) for vertex in solid.Vertices()]
    (area, front), (_, back) = _area_and_centre(fronts), _area_and_centre(backs)
    if (front - back).cross(normal).Length > _SAME_SIZE * area**0.5:
        return False
    return abs(area * (max(levels) - min(levels)) / solid.Volume(tol=_EXACT) - 1) < _SAME_SIZE


def _area_and_centre(faces: list[cq.Face]) -> tuple[float, cq.Vector]:
    """By adaptive integration: the kernel's fixed rule is a percent out within a spline."""
    BRepGProp.SurfaceProperties_s(cq.Compound.makeCompound(faces).wrapped, properties := GProp_GProps(), _EXACT)
    return properties.Mass(), cq.Vector(properties.CentreOfMass())


def _is_along_an_axis(direction: cq.Vector) -> bool:
    return max(map(abs, direction.normalized().toTuple())) > _SQUARE


def _straight_edges(side: cq.Face) -> list[cq.Vector]:
    """Of its outline, the longest first."""
    lines = [edge.endPoint() - edge.startPoint() for edge in side.outerWire().Edges() if edge.geomType() == "LINE"]
    return sorted(lines, key=lambda line: -line.Length)


def _length_direction(side: cq.Face, normal: cq.Vector, straight: list[cq.Vector]) -> cq.Vector:
    """Along the longer side of the smallest rectangle round it that lies against one of its edges."""
    plane = cq.Plane(side.Center(), normal=normal)
    view = Direction(np.array(plane.xDir.toTuple()), np.array(plane.yDir.toTuple()))
    curves = [view.flat(points_of(edge, _SAG)) for edge in side.outerWire().Edges()]
    outline = np.concatenate(curves)
    chords = view.flat([line.toTuple() for line in straight]) if straight else np.concatenate([*map(np.diff, curves)])

    def rectangle(chord: complex) -> ndarray:
        turned = outline * abs(chord) / chord
        return np.array([np.ptp(turned.real), np.ptp(turned.imag)])

    areas = np.array([rectangle(chord).prod() for chord in chords])
    best = chords[np.argmax(areas < 1.001 * areas.min())]  # of equal ones, the longest edge
    along = best * (1j if rectangle(best).argmax() else 1)
    return (plane.xDir * along.real + plane.yDir * along.imag).normalized()
