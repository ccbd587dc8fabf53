"""Tubes, lugs, pins and cylinders, for any machine that moves in the x–z plane with its pins along y."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import product

import cadquery as cq
import numpy as np
from scipy.spatial import ConvexHull

from ..design.catalogues.sections import HollowSection
from ..design.cylinder_shape import CylinderShape
from .model import BLUE, STEEL, FaceTest, Part, Placement, Point, make_part, place
from .shapes import Span, X, Y, box, centred, joined, on_cylinder, rod, solid_of


def in_space(point: complex, y: float = 0.0) -> Point:
    """A point of the plane x + iz."""
    return point.real, y, point.imag


def posed(part: Part, at: complex, direction: complex = 1, y: float = 0.0) -> Placement:
    """The part with its origin at `at` and its x along `direction`."""
    return place(part, in_space(at, y), Y, -math.degrees(cmath.phase(direction)))


def bar(section: HollowSection, span: Span, z: float = 0.0, grown: float = 0.0) -> cq.Shape:
    """The section's outline as a full bar along x. Shrunk by its wall, it is the hollow."""
    full = box(span, centred(section.width + 2 * grown), centred(section.depth + 2 * grown, z))
    radius = section.corner + grown if section.corner else 0.0
    return solid_of(cq.Workplane(obj=full).edges("|X").fillet(radius)) if radius > 0 else full


def hollow(section: HollowSection, span: Span, z: float = 0.0) -> cq.Shape:
    return bar(section, span, z, -section.wall)


def prism(outline: Sequence[complex], y: Span) -> cq.Shape:
    corners = [cq.Vector(in_space(point, min(y))) for point in outline]
    face = cq.Face.makeFromWires(cq.Wire.makePolygon(corners, close=True))
    return cq.Solid.extrudeLinear(face, (0, abs(y[1] - y[0]), 0))


def lug(eye: complex, radius: float, foot: Sequence[complex], y: Span) -> cq.Shape:
    """A plate that runs straight from the points of its foot to a round end, as yet without its hole."""
    touching = [
        eye + radius * cmath.exp(1j * (cmath.phase(point - eye) + side * math.acos(radius / abs(point - eye))))
        for point, side in product(foot, (-1, 1))
    ]
    toward = (sum(foot) / len(foot) - eye).conjugate()
    touching.sort(key=lambda point: cmath.phase((point - eye) * toward))
    first, last = touching[0], touching[-1]
    points = [first, last, *foot]
    ring = [points[k] for k in ConvexHull(np.array([(point.real, point.imag) for point in points])).vertices]
    ring = ring[ring.index(first) :] + ring[: ring.index(first)]
    gap = cmath.phase((first - eye) / (last - eye)) % math.tau
    crown = eye + (last - eye) * cmath.exp(0.5j * gap)
    outline = cq.Workplane("XZ", origin=(0, max(y), 0)).polyline([(point.real, point.imag) for point in ring])
    return solid_of(
        outline.threePointArc((crown.real, crown.imag), (first.real, first.imag)).close().extrude(abs(y[1] - y[0]))
    )


def pair(y: Span) -> tuple[Span, Span]:
    """A span, and its mirror image."""
    return y, (-y[1], -y[0])


def drill(diameter: float, at: complex, length: float) -> cq.Shape:
    return rod(diameter, Y, centred(length), in_space(at))


def on_hole(diameter: float, at: complex) -> FaceTest:
    """The faces that `drill` leaves."""
    return on_cylinder(diameter, Y, in_space(at))


def pin(name: str, diameter: float, length: float, bore: float = 0.0) -> Part:
    return make_part(name, rod(diameter, Y, centred(length), bore=bore), STEEL)


def imprinted(shape: cq.Shape, patches: Iterable[cq.Face]) -> cq.Shape:
    """With each patch, which lies in the surface, as a face of its own."""
    return shape.split(*patches)


def tube(section: HollowSection, span: Span, z: float = 0.0) -> cq.Shape:
    return bar(section, span, z).cut(hollow(section, span, z))


def barrel_and_rod(name: str, shape: CylinderShape) -> tuple[Part, Part]:
    """Each along x from its own end. The piston is not drawn."""
    (start, end), wall = shape.barrel_span, shape.wall
    barrel = rod(shape.outside, X, (start, end)).cut(
        rod(shape.bore, X, (start + wall, end - 2 * wall)), rod(shape.rod, X, (shape.closed / 2, shape.closed))
    )
    ram = rod(shape.rod, X, (start, shape.rod_length))
    if shape.hole:
        barrel, ram = (
            _with_eye(body, shape, width) for body, width in zip((barrel, ram), shape.eye_widths, strict=True)
        )
    return make_part(f"{name}_barrel", barrel, BLUE), make_part(f"{name}_rod", ram, STEEL)


def _with_eye(body: cq.Shape, shape: CylinderShape, width: float) -> cq.Shape:
    across, deep = centred(0.6 * min(width, shape.rod)), centred(shape.stem_depth)
    stem = box((0, shape.neck + shape.wall / 2), across, deep)
    return joined(body, stem, drill(shape.eye, 0, width)).cut(drill(shape.hole, 0, 2 * max(width, shape.outside)))


def between_pins(parts: tuple[Part, Part], foot: complex, head: complex, y: float = 0.0) -> list[Placement]:
    return [posed(parts[0], foot, head - foot, y), posed(parts[1], head, foot - head, y)]
