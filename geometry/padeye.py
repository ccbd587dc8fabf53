"""A padeye's plate, in the x–z plane, its gussets, and the weld of the stiffeners under it."""

import math

import cadquery as cq

from ..design.catalogues.rolled import ISection
from ..design.catalogues.sections import HollowSection, RoundSection
from ..design.padeye import Gussets, Padeye
from .fittings import drill
from .model import Seam
from .shapes import solid_of


def padeye(plate: Padeye, sunk: float = 0.0) -> cq.Shape:
    """The hole's centre is the origin, and the root lies below it, with `sunk` more to enter what it is welded to."""
    half, shoulder = plate.root_width / 2, plate.shoulder
    levels = dict.fromkeys([-plate.height - sunk, -plate.height])
    right = [*((half, level) for level in levels), (shoulder.real, shoulder.imag)]
    left = [(-x, z) for x, z in right]
    outline = cq.Workplane("XZ", origin=(0, plate.thickness / 2, 0)).polyline([*left[::-1], *right])
    if plate.end == "round":
        outline = outline.threePointArc((0, plate.end_distance), left[-1])
    return solid_of(outline.close().extrude(plate.thickness)).cut(drill(plate.hole, 0j, 2 * plate.thickness))


def gusset_pairs(plate: Padeye, gussets: Gussets) -> list[cq.Shape]:
    """Each pair is one piece, right through the plate."""
    face, root = plate.thickness / 2, -plate.height
    tip = face + gussets.width
    right = [(tip, root), (tip, root + gussets.nose), (face + gussets.nose, root + gussets.height)]
    corners = [*right, *((-y, z) for y, z in right[::-1])]
    planes = (cq.Workplane("YZ", origin=(x - gussets.thickness / 2, 0, 0)) for x in gussets.places)
    return [solid_of(plane.polyline(corners).close().extrude(gussets.thickness)) for plane in planes]


def single_gussets(plate: Padeye, gussets: Gussets) -> list[cq.Shape]:
    """As they are cut: one on each face of the plate."""
    return [half for pair in gusset_pairs(plate, gussets) for half in pair.cut(padeye(plate)).Solids()]


def stiffener_seam(section: ISection | HollowSection | RoundSection, thickness: float, x: float, count: int) -> Seam:
    """No check sizes it, so two fillets are made about as strong as the thinner plate. A tube is open on one side only."""
    is_open = isinstance(section, ISection)
    wall = section.web if is_open else section.wall
    throat = max(3, math.ceil(min(thickness, wall) * (0.5 if is_open else 0.7)))
    at = (x + thickness / 2, -wall / 2 if is_open else wall - section.width / 2, 0.0)
    return Seam(("stiffener", "beam"), throat, at, count, is_on_both_sides=is_open)
