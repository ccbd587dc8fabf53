"""A C-hook, cut from one plate. z points up, and the coil rests on z = 0. The back's inner edge is at x = 0."""

import cadquery as cq
from liftwright.geometry.blocks import Weldment


def build(
    thickness: float, depth: float, radius: float, opening: float, arm: float, centre: float, hole: float
) -> Weldment:
    top = opening + depth
    eye = (centre, top + 0.75 * hole)
    outer = cq.Workplane("XZ").polyline([(arm, -depth), (-depth, -depth), (-depth, top), (arm, top)]).close()
    outer = outer.extrude(thickness / 2, both=True).edges("|Y").edges("<X").fillet(radius + depth)
    throat = cq.Workplane("XY").box(arm, 2 * thickness, opening, centered=(False, True, False))
    plate = outer.cut(throat.edges("|Y").edges("<X").fillet(radius))
    beyond_eye = cq.Workplane("XY").box(arm, 2 * thickness, 2 * depth, centered=(False, True, False))
    plate = plate.cut(beyond_eye.translate((centre + 1.5 * hole, 0, opening - depth / 2)))
    ear = cq.Workplane("XZ").center(centre, top).slot2D(4.5 * hole, 3 * hole, 90).extrude(thickness / 2, both=True)
    ear = ear.intersect(cq.Workplane("XY").workplane(offset=top).rect(4 * arm, 2 * thickness).extrude(3 * hole))
    root = cq.selectors.NearestToPointSelector((centre - 1.5 * hole, 0, top))
    plate = plate.union(ear).edges("|Y").edges(root).fillet(hole / 2)
    plate = plate.cut(cq.Workplane("XZ").center(*eye).circle(hole / 2).extrude(thickness, both=True))

    hook = Weldment()
    hook.add("plate", plate)
    hook.name_face("eye", "plate", near=(eye[0], 0, eye[1] + hole / 2))
    hook.name_face("seat", "plate", near=(centre, 0, 0))
    return hook
