"""The lengths of a solid over which its cross-section does not change."""

from dataclasses import dataclass

import cadquery as cq
import numpy as np

from .kernel import cylinder_of

_LONG = 3.0  # widths
_ALIGNED = 1e-7


@dataclass(frozen=True)
class UniformLength:
    """Between two levels along the `axis`. `width` is the diagonal of its cross-section."""

    axis: tuple[float, float, float]
    start: float
    end: float
    width: float


def uniform_lengths(solid: cq.Solid) -> list[UniformLength]:
    """The long stretches of constant cross-section, in the direction of the solid's longest straight edge."""
    lines = [edge for edge in solid.Edges() if is_straight(edge)]
    if not lines:
        return []
    axis = max(lines, key=lambda edge: edge.Length()).tangentAt().normalized()
    upright = solid.transformShape(cq.Plane((0, 0, 0), normal=axis).fG)
    walls = [face.BoundingBox() for face in upright.Faces() if _is_wall(face)]
    features = [face for face in upright.Faces() if not _is_wall(face)]
    features += [edge for edge in upright.Edges() if not is_straight(edge) or not _is_upright(edge.tangentAt())]
    blocked = sorted([*((box.zmin, box.zmax) for box in (feature.BoundingBox() for feature in features)),
                      *((vertex.Z, vertex.Z) for vertex in upright.Vertices())])  # fmt: skip
    found, start = [], blocked[0][1]
    for end, beyond in blocked:
        if end > start and (crossed := [box for box in walls if box.zmin < (start + end) / 2 < box.zmax]):
            corners = [corner for box in crossed for corner in ((box.xmin, box.ymin), (box.xmax, box.ymax))]
            if end - start > _LONG * (width := float(np.linalg.norm(np.ptp(corners, axis=0)))):
                found.append(UniformLength(axis.toTuple(), start, end, width))
        start = max(start, beyond)
    return found


def is_straight(edge: cq.Edge) -> bool:
    """Whether the edge is straight. Its type does not tell, since some CAD systems write a line as a spline."""
    if edge.geomType() != "BSPLINE":
        return edge.geomType() == "LINE"
    return edge.Length() < (1 + 1e-12) * (edge.endPoint() - edge.startPoint()).Length


def _is_upright(direction: cq.Vector) -> bool:
    return abs(direction.x) + abs(direction.y) < _ALIGNED


def _is_wall(face: cq.Face) -> bool:
    if face.geomType() == "PLANE":
        return abs(face.normalAt().z) < _ALIGNED
    return face.geomType() == "CYLINDER" and bool((cylinder := cylinder_of(face)) and _is_upright(cylinder.axis))
