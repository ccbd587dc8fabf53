"""Plain solids that the machines are built from, and tests that find a face by its geometry."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import cadquery as cq

from .kernel import cylinder_of
from .model import FaceTest, Point

Span = tuple[float, float]
X: Point = (1, 0, 0)
Y: Point = (0, 1, 0)
Z: Point = (0, 0, 1)
CLOSE = 1e-4  # mm


def solid_of(workplane: cq.Workplane) -> cq.Shape:
    return workplane.findSolid()


def centred(size: float, at: float = 0.0) -> Span:
    return at - size / 2, at + size / 2


def box(x: Span, y: Span, z: Span) -> cq.Solid:
    low, high = zip(sorted(x), sorted(y), sorted(z), strict=True)
    return cq.Solid.makeBox(high[0] - low[0], high[1] - low[1], high[2] - low[2], low)


def rod(diameter: float, axis: Point, span: Span, through: Point = (0, 0, 0), bore: float = 0.0) -> cq.Shape:
    """A cylinder, or with a bore a tube, whose `span` is measured along `axis` from the point `through`."""
    start, length = cq.Vector(through) + cq.Vector(axis) * min(span), abs(span[1] - span[0])
    outer = cq.Solid.makeCylinder(diameter / 2, length, start, axis)
    return outer.cut(cq.Solid.makeCylinder(bore / 2, length, start, axis)) if bore else outer


def stations(positions: Iterable[float]) -> list[float]:
    """Sorted, with coincident ones merged."""
    ordered = sorted(positions)
    return ordered[:1] + [after for before, after in pairwise(ordered) if after - before > CLOSE]


def turned(outline: cq.Workplane) -> cq.Shape:
    """An open outline of (x, radius) revolved about x. Each segment stays a face of its own, to be named."""
    return solid_of(outline.close().revolve(360, (0, 0, 0), X, clean=False))


def joined(first: cq.Shape, *others: cq.Shape) -> cq.Shape:
    return first.fuse(*others).clean()


def on_cylinder(diameter: float, axis: Point, through: Point = (0, 0, 0), spans: Sequence[Span] = ()) -> FaceTest:
    """Faces on this cylinder; if `spans` are given, only those whose centre lies in one."""
    direction, origin = cq.Vector(axis).normalized(), cq.Vector(through)

    def test(face: cq.Face) -> bool:
        if not (cylinder := cylinder_of(face)):
            return False
        along = (face.Center() - origin).dot(direction)
        return (
            abs(2 * cylinder.radius - diameter) < CLOSE
            and cylinder.axis.cross(direction).Length < CLOSE
            and (cylinder.point - origin).cross(direction).Length < CLOSE
            and (not spans or any(min(span) < along < max(span) for span in spans))
        )

    return test


def on_plane(normal: Point, level: float) -> FaceTest:
    """Flat faces with this outward normal, `level` along it from the origin."""
    direction = cq.Vector(normal).normalized()
    return lambda face: (
        face.geomType() == "PLANE"
        and (face.normalAt() - direction).Length < CLOSE
        and abs(face.Center().dot(direction) - level) < CLOSE
    )


def within(region: cq.Shape) -> FaceTest:
    """Faces that lie wholly in the bounding box of `region`."""
    bounds = region.BoundingBox().enlarge(100 * CLOSE)
    return lambda face: bounds.isInside(face.BoundingBox())


def both(first: FaceTest, second: FaceTest) -> FaceTest:
    return lambda face: first(face) and second(face)
