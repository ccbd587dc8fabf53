"""The log grapple's frame, in the assembly's own coordinates."""

from dataclasses import replace

import cadquery as cq

from ...design.linkages.grapple_layout import SIDES, Layout
from ..fittings import drill, on_hole, prism
from ..model import RED, Part, Seam, make_part
from ..shapes import Z, box, centred, joined, rod

_ROTATOR_PIN = 0.3  # of the stub's diameter


def frame(layout: Layout) -> Part:
    """Cheeks from pivot to pivot hang from a head plate. Its stub has a hole for the rotator's pin: the face "stub"."""
    grapple, margin, size = layout.grapple, layout.head_margin, layout.grapple.frame.stub_diameter
    under, top = (grapple.jaw.pivot.imag + z for z in layout.head_z)
    cheek, hole = _cheek(layout), (_ROTATOR_PIN * size, 1j * (top + size / 2))
    head = box(centred(2 * (grapple.upright_half + margin)), centred(2 * (layout.cheeks_end + margin)), (under, top))
    cheeks = [cheek.translate((0, side * y, 0)) for y in grapple.cheeks for side in (-1, 1)]
    stub = rod(size, Z, (top, top + size)).cut(drill(*hole, 2 * size))
    faces = {
        f"{name}_pivot": on_hole(grapple.pivot_pin.diameter, at) for name, at in zip(SIDES, layout.pivots, strict=True)
    }
    part = make_part("frame", joined(head, stub, *cheeks), RED, grapple.link.material, faces | {"stub": on_hole(*hole)})
    seams = [
        Seam(("cheek", "head"), grapple.welds.cheeks, (0.0, -layout.cheeks_end, under), len(cheeks)),
        Seam(("stub", "head"), grapple.welds.stub, (size / 2, 0.0, top)),
    ]
    return replace(part, pieces={"head": [head], "stub": [stub], "cheek": cheeks}, seams=seams)


def _cheek(layout: Layout) -> cq.Shape:
    """Where its bar is set down, the lower edge slopes up to the eyes."""
    grapple, (low, high), pivot = layout.grapple, layout.bar_z, layout.pivots[0]
    radius, y, half = grapple.frame.cheek_radius, centred(grapple.pivot_pin.cheek_thickness), grapple.upright_half
    ends = [1j * high, 1j * low]
    if low < -radius:
        leaves = 0.99 * radius * complex(0.5, -(0.75**0.5))
        ends = [1j * high, 0j, leaves, leaves + (low - leaves.imag) * complex(3**0.5, 1)][high == 0 :]
    right = [pivot + corner for corner in ends]
    bar = prism([*right, *(-corner.conjugate() for corner in reversed(right))], y)
    upright = box((-half, half), y, (pivot.imag + (low + high) / 2, pivot.imag + layout.head_z[0]))
    shape = joined(bar, upright, *(drill(2 * radius, at, y[1] - y[0]) for at in layout.pivots))
    return shape.cut(*(drill(grapple.pivot_pin.diameter, at, 4 * y[1]) for at in layout.pivots))
