"""A lifting lug on a base plate. The origin is the middle of the plate's underside, and z points up."""

import cadquery as cq


def build(
    width: float = 100, thickness: float = 20, hole: float = 40, height: float = 105, fillet: float = 8
) -> cq.Workplane:
    if hole >= width:
        raise ValueError("the hole must be smaller than the width")
    base = cq.Workplane("XY").rect(width + 4 * thickness, 5 * thickness).extrude(thickness)
    outline = cq.Workplane("XZ").moveTo(-width / 2, 0).lineTo(width / 2, 0).lineTo(width / 2, height)
    outline = outline.threePointArc((0, height + width / 2), (-width / 2, height)).close()
    lug = outline.moveTo(0, height).circle(hole / 2).extrude(thickness / 2, both=True)
    weld = cq.selectors.BoxSelector(
        (-width / 2 - 1, -thickness, thickness - 1), (width / 2 + 1, thickness, thickness + 1)
    )
    return base.union(lug).edges(weld).fillet(fillet)
