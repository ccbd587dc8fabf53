"""The lifting lug's solids. The origin is the hole's centre; z runs along the lug's axis, and y along the pin."""

import cmath
from dataclasses import replace

import cadquery as cq

from ...design.errors import DesignError
from ...design.machines.lifting_lug import Base, LiftingLug
from .. import beams
from ..fittings import drill, on_hole, posed
from ..model import BLUE, STEEL, YELLOW, Model, Part, Seam, make_part, place
from ..padeye import gusset_pairs, padeye, single_gussets, stiffener_seam
from ..shapes import X, Y, Z, box, centred, joined, on_cylinder, on_plane, rod, stations, turned

_ALMOST = 0.999  # of the clearance; the CAD kernel does not like an exact tangent


def build(lug: LiftingLug) -> Model:
    plate, added = lug.plate, gusset_pairs(lug.plate, lug.gussets) if lug.gussets else []
    if lug.shackle and (misfits := list(lug.shackle.misfits("plate", plate.hole, lug.bearing_length))):
        raise DesignError(*misfits)
    if lug.cheeks:
        discs = drill(lug.cheeks.diameter, 0j, lug.bearing_length)
        added.append(discs.cut(drill(plate.hole, 0j, 2 * lug.bearing_length)))
    shape = joined(padeye(plate), *added) if added else padeye(plate)
    faces = {"hole": on_hole(plate.hole, 0j)} | ({} if lug.base else {"root": on_plane((0, 0, -1), plate.height)})
    seat = 1j * cmath.exp(-1j * lug.load.angle) * _ALMOST * (plate.hole - lug.pin_diameter) / 2
    part = replace(make_part("lug", shape, YELLOW, plate.material, faces), pieces=_pieces(lug), seams=_seams(lug))
    placements = [place(part), posed(_pin(lug), seat)]
    if lug.base:
        depth = lug.base.section.depth if lug.base.section else lug.base.thickness
        placements.append(place(_base(lug, lug.base), (0, 0, -plate.height - depth / 2)))
    return Model(placements)


def _pieces(lug: LiftingLug) -> dict[str, list[cq.Shape]]:
    plate, face, outside = lug.plate, lug.plate.thickness / 2, lug.bearing_length / 2
    pieces = {"plate": [padeye(plate)]}
    if cheeks := lug.cheeks:
        pieces["cheek"] = [
            rod(cheeks.diameter, Y, span, bore=plate.hole) for span in ((-outside, -face), (face, outside))
        ]
    return pieces | ({"gusset": single_gussets(plate, lug.gussets)} if lug.gussets else {})


def _seams(lug: LiftingLug) -> list[Seam]:
    plate, face, root = lug.plate, lug.plate.thickness / 2, -lug.plate.height
    seams = [Seam(("plate", "base"), lug.weld.throat, (plate.root_width / 2, -face, root))]
    if cheeks := lug.cheeks:
        rim = cheeks.diameter / 8**0.5
        seams.append(Seam(("cheek", "plate"), cheeks.throat, (-rim, -face, rim), 2))
    if gussets := lug.gussets:
        x, count = gussets.places[0] - gussets.thickness / 2, 2 * len(gussets.places)
        upright = (x, -face, root + gussets.height / 2)
        seams.append(Seam(("gusset", "plate"), gussets.throat, upright, count, False, is_on_both_sides=True))
        seams.append(Seam(("gusset", "base"), lug.weld.throat, (x, -face - gussets.width, root), count))
    return seams


def _pin(lug: LiftingLug) -> Part:
    inner, radius = lug.bearing_length / 2 + lug.ear_gap, lug.pin_diameter / 2
    jaws = {"left": (-inner - lug.ear_thickness, -inner), "right": (inner, inner + lug.ear_thickness)}
    along = stations([*jaws["left"], *jaws["right"]])
    outline = cq.Workplane("XY").polyline([(along[0], 0), *((x, radius) for x in along), (along[-1], 0)])
    faces = {name: on_cylinder(2 * radius, Y, spans=[span]) for name, span in jaws.items()}
    return make_part("pin", turned(outline).rotate((0, 0, 0), Z, 90), STEEL, lug.pin and lug.pin.material, faces)


def _base(lug: LiftingLug, base: Base) -> Part:
    """About its own centre."""
    if section := base.section:
        beam = beams.beam(section, centred(base.span))
        faces = {"left": on_plane((-1, 0, 0), base.span / 2), "right": on_plane(X, base.span / 2)}
        if not (thickness := base.stiffener_thickness):
            return make_part("base", beam, BLUE, lug.base_material, faces)
        stiffener = beams.stiffener(section, centred(thickness))
        part = make_part("base", joined(beam, stiffener), BLUE, lug.base_material, faces)
        seam = stiffener_seam(section, thickness, 0.0, 2)
        return replace(part, pieces={"beam": [beam], "stiffener": stiffener.cut(beam).Solids()}, seams=[seam])
    shape = box(centred(base.length), centred(base.width), centred(base.thickness))
    return make_part("base", shape, BLUE, lug.base_material, {"edges": lambda face: abs(face.normalAt().z) < 0.5})
