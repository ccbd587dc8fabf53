"""The lifting beam's solid. The origin is the middle of its axis; x runs along it, and z up."""

import math
from dataclasses import replace

import cadquery as cq

from ...design.catalogues.rolled import ISection
from ...design.errors import DesignError
from ...design.machines.lifting_beam import LiftingBeam
from .. import beams
from ..fittings import in_space, on_hole
from ..model import YELLOW, Model, Seam, make_part, place
from ..padeye import padeye, stiffener_seam
from ..shapes import Y, centred, joined


def build(design: LiftingBeam) -> Model:
    """A lug stands on an I section's flange, and passes right through a hollow one."""
    beam, section = design.beam, design.beam.section
    for table, lug in (("top_lug", design.top_lug), ("load_lug", design.load_lug)):
        if lug.shackle and (misfits := list(lug.shackle.misfits(table, lug.hole, lug.thickness))):
            raise DesignError(*misfits)
    member = beams.beam(section, centred(beam.length))
    stiffeners = [beams.stiffener(section, centred(beam.stiffener_thickness, x)) for x in design.stiffeners]
    lugs = _lugs(design, section.flange / 2 if isinstance(section, ISection) else section.depth - section.wall / 2)
    faces = {name: on_hole(design.lug_at(name).hole, at) for name, at in design.holes.items()}
    part = make_part("beam", joined(member, *stiffeners, *lugs.values()), YELLOW, beam.material, faces)
    pieces = _pieces(design, member, stiffeners)
    return Model([place(replace(part, pieces=pieces, seams=_seams(design, pieces)))])


def _lugs(design: LiftingBeam, sunk: float) -> dict[str, cq.Shape]:
    return {
        name: padeye(design.lug_at(name), sunk).rotate((0, 0, 0), Y, 180 * (at.imag < 0)).translate(in_space(at))
        for name, at in design.holes.items()
    }


def _piece_at(design: LiftingBeam, hole: str) -> str:
    """Where a top lug and a load lug meet inside a tube, they are one plate."""
    is_met = sum(at.real == design.holes[hole].real for at in design.holes.values()) > 1
    if is_met and not isinstance(design.beam.section, ISection):
        return "end_lug"
    return "top_lug" if hole.startswith("top") else "load_lug"


def _pieces(design: LiftingBeam, member: cq.Shape, stiffeners: list[cq.Shape]) -> dict[str, list[cq.Shape]]:
    section, plates = design.beam.section, dict[str, list[cq.Shape]]()
    is_open = isinstance(section, ISection)
    lugs = _lugs(design, 0.0 if is_open else section.depth)
    for hole, lug in lugs.items():
        plates.setdefault(_piece_at(design, hole), []).append(lug)
    if "end_lug" in plates:
        plates["end_lug"] = list(joined(*plates["end_lug"]).Solids())
    inside = [half for each in stiffeners for half in each.cut(member, *([] if is_open else lugs.values())).Solids()]
    return {"beam": [member if is_open else member.cut(*lugs.values())], **plates, "stiffener": list(inside)}


def _seams(design: LiftingBeam, pieces: dict[str, list[cq.Shape]]) -> list[Seam]:
    section, seams = design.beam.section, []
    for hole, at in design.holes.items():
        lug, face, pair = (
            design.lug_at(hole),
            math.copysign(section.depth / 2, at.imag),
            (_piece_at(design, hole), "beam"),
        )
        seams.append(Seam(pair, lug.throat, (at.real + lug.root_width / 2, 0, face)))
        if not isinstance(section, ISection) and pair[0] != "end_lug":  # where the plate ends, in the far wall
            seams.append(Seam(pair, 0.0, (at.real + lug.root_width / 2, 0, -face)))
    return [
        *seams,
        stiffener_seam(section, design.beam.stiffener_thickness, design.stiffeners[-1], len(pieces["stiffener"])),
    ]
