"""Long cylinders divided lengthwise, so that long elements can follow them."""

import math
from contextlib import suppress

import cadquery as cq

from .kernel import cylinder_of, split_faces

_STRIPS = [math.pi / 4 / 2**k for k in range(4)]
_SAG = 0.15  # of the wall
_LONG = 8.0  # radii
_FINEST = 5e-4  # of the part's size
_BEAM = 4000.0  # mm; a longer part has no finer elements


def in_strips(solid: cq.Solid) -> tuple[cq.Solid, list[int]]:
    """The solid, and for each of its faces the number of the one that it is a piece of."""
    faces, lines, size = solid.Faces(), [], solid.BoundingBox().DiagonalLength
    wall = 0.0
    for face in faces:
        if face.geomType() == "CYLINDER" and (cylinder := cylinder_of(face)):
            start, end, low, high = face.uvBounds()
            if high - low > max(_LONG * cylinder.radius, 0.1 * size) and cylinder.radius > _FINEST * min(size, _BEAM):
                wall = wall or 2 * solid.Volume() / solid.Area()
                count = math.ceil((end - start) / _strip(cylinder.radius, wall) - 0.01)
                angles = (start + (end - start) * k / count for k in range(1, count))
                lines += [
                    cq.Edge.makeLine(face.positionAt(angle, low), face.positionAt(angle, high)) for angle in angles
                ]
    with suppress(Exception):  # the kernel's exceptions have no common base
        if lines and (split := split_faces(solid, lines))[0].isValid():
            parents = {child: k for k, face in enumerate(faces) for child in split[1][face]}
            return split[0], [parents[face] for face in split[0].Faces()]
    return solid, list(range(len(faces)))


def _strip(radius: float, wall: float) -> float:
    """An element that sags by much of the wall turns inside out. Halving keeps a tube's two sides in step."""
    return next((angle for angle in _STRIPS if radius * angle**2 / 8 < _SAG * wall), _STRIPS[-1])
