"""The hook block's hook, in the block's own axes. It opens towards +y."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import cadquery as cq

from ...design.machines.hook_block import Hook, HookBlock
from ..model import RED, FaceTest, Part, make_part
from ..shapes import X, Y, Z, both, on_cylinder, turned
from ..threads import threaded_shank

# Degrees round the throat, from the back's level section downwards. The inner faces that slings bear on stand apart.
_SEATS = {"back_leg": (32, 58), "seat": (77, 103), "tip_leg": (122, 148)}
_START, _END, _TIP = -30, 150, 205


def throat_level(block: HookBlock) -> float:
    """The z of the throat's centre."""
    return block.neck_level - 2.1 * (block.hook.throat / 2 + block.hook.depth / 2)


def _outline(hook: Hook) -> list[complex]:
    """Eight pieces, each by its start and its middle, about the section's middle."""
    points = []
    for (centre, start, end), (following, *_) in zip(hook.corners, [*hook.corners[1:], hook.corners[0]], strict=True):
        points += [centre + cmath.rect(hook.corner_radius, angle) for angle in (start, (start + end) / 2, end)]
        points.append(points[-1] + (following - centre) / 2)
    return [point - (hook.throat + hook.depth) / 2 for point in points]


def _section(points: Sequence[complex], at: complex, outward: complex) -> cq.Wire:
    """`at` and `outward` are y + iz."""
    ends = [
        cq.Vector(point.imag, (spot := at + point.real * outward).real, spot.imag) for point in [*points, points[0]]
    ]
    pieces = [ends[k : k + 3] for k in range(0, len(points), 2)]
    return cq.Wire.assembleEdges(
        cq.Edge.makeLine(a, c) if ((a + c) / 2 - b).Length < 1e-6 else cq.Edge.makeThreePointArc(a, b, c)
        for a, b, c in pieces
    )


def hook_part(block: HookBlock) -> Part:
    nut_base, top = block.nut_span
    hook, level, neck = block.hook, throat_level(block), block.neck_level
    outline, radius = _outline(hook), (hook.throat + hook.depth) / 2

    def on_bend(degrees: float, scale: float = 1.0) -> cq.Wire:
        outward = -cmath.rect(1, math.radians(degrees))
        middle = hook.throat / 2 + scale * hook.depth / 2
        return _section([scale * point for point in outline], 1j * level + middle * outward, outward)

    stops = [_START, *(angle for span in _SEATS.values() for angle in span), _END]
    through = (0, 0, level), (1, 0, level)
    bend = [cq.Solid.revolve(on_bend(start), [], end - start, *through) for start, end in pairwise(stops)]
    tip = cq.Solid.makeLoft([on_bend(_END + (_TIP - _END) * k / 3, 1 - 0.72 * (k / 3) ** 1.5) for k in range(4)])
    # From the bend to the round neck along a cubic, turning from trapezoid to circle once it is near the load's line.
    ahead = cmath.rect(1, math.radians(_START))
    start, end = 1j * level - radius * ahead, 1j * neck
    controls = start, start + 0.42j * abs(end - start) * ahead, end - 0.3j * abs(end - start), end
    ends = [cmath.phase(point) for point in outline[::2]]
    angles = [angle for a, b in pairwise([*ends, ends[0]]) for angle in (a, a + (b - a) % math.tau / 2)]
    circle, sections = [cmath.rect(hook.shank_diameter / 2, angle) for angle in angles], []
    for t in (0, 0.06, 0.2, 0.4, 0.6, 0.8, 0.94, 1):
        at = sum(math.comb(3, k) * t**k * (1 - t) ** (3 - k) * control for k, control in enumerate(controls))
        way = sum(math.comb(2, k) * t**k * (1 - t) ** (2 - k) * (b - a) for k, (a, b) in enumerate(pairwise(controls)))
        share = t**3 * (4 - 3 * t)
        sections.append(
            _section(
                [a + share * (b - a) for a, b in zip(outline, circle, strict=True)], complex(at), 1j * way / abs(way)
            )
        )
    shape = cq.Solid.makeLoft(sections).fuse(*bend, tip, _shank(block, neck, nut_base, top), glue=True, tol=1e-4)

    def seat(span: tuple[int, int]) -> FaceTest:
        return lambda face: (
            span[0] < math.degrees(cmath.phase(-complex(face.Center().y, face.Center().z - level))) < span[1]
        )

    faces = {name: both(on_cylinder(hook.throat, X, (0, 0, level)), seat(span)) for name, span in _SEATS.items()}
    faces["thread"] = on_cylinder(block.hook_nut.thread.diameter, Z, spans=[(nut_base, top)])
    faces["undercut"] = lambda face: face.geomType() == "TORUS" and face.Center().z > neck
    plain, thread = make_part("hook", shape, RED, hook.material, faces), block.hook_nut.thread
    threaded = threaded_shank(plain.solid.copy(), thread, block.thread_span, nut_base)
    return replace(make_part("hook", threaded, RED, hook.material), simplified=plain)


def _shank(block: HookBlock, neck: float, nut_base: float, top: float) -> cq.Shape:
    """The undercut lies just below the nut. Each side rises from it in a quarter circle."""
    shank, thread, core = (
        diameter / 2
        for diameter in (block.hook.shank_diameter, block.hook_nut.thread.diameter, block.hook.undercut_diameter)
    )
    below, above = shank - core, thread - core
    end = nut_base - 2 * above
    start = max(end - block.hook_nut.thread.pitch, neck + 2 * below)
    outline = (
        cq.Workplane("XY")
        .moveTo(neck, 0)
        .lineTo(neck, shank)
        .lineTo(start - below, shank)
        .radiusArc((start, core), -below)
    )
    outline = outline.lineTo(end, core).radiusArc((end + above, thread), -above)
    outline = outline.polyline([(nut_base, thread), (top, thread), (top, 0)], includeCurrent=True)
    return turned(outline).rotate((0, 0, 0), Y, -90)
