"""The lifting beam's solid. The origin is the middle of its axis; x runs along it, and z up."""

import cadquery as cq

from ...design.catalogues.rolled import ISection
from ...design.machines.lifting_beam import LiftingBeam
from ..fittings import bar, hollow, in_space, on_hole
from ..model import YELLOW, Model, make_part, place
from ..padeye import padeye
from ..shapes import Span, Y, box, centred, joined, solid_of


def build(design: LiftingBeam) -> Model:
    """A lug stands on an I section's flange, and passes right through a hollow one."""
    beam, section, span = design.beam, design.beam.section, centred(design.length)
    stiffened = [centred(beam.stiffener_thickness, x) for x in {hole.real for hole in design.holes.values()}]
    if isinstance(section, ISection):
        across = centred(section.width), centred(section.depth)
        pieces, sunk = [_rolled(section, span), *(box(x_span, *across) for x_span in stiffened)], section.flange / 2
    else:
        tube = bar(section, span).cut(hollow(section, span))
        pieces, sunk = [tube, *(bar(section, x_span) for x_span in stiffened)], section.depth - section.wall / 2
    for name, at in design.holes.items():
        pieces.append(
            padeye(design.lug_at(name), sunk).rotate((0, 0, 0), Y, 180 * (at.imag < 0)).translate(in_space(at))
        )
    faces = {name: on_hole(design.lug_at(name).hole, at) for name, at in design.holes.items()}
    return Model([place(make_part("beam", joined(*pieces), YELLOW, beam.material, faces))])


def _rolled(section: ISection, span: Span) -> cq.Shape:
    clear, wide = centred(section.depth - 2 * section.flange), section.web / 2 + section.width
    gaps = [
        solid_of(
            cq.Workplane(obj=box(span, (side * section.web / 2, side * wide), clear)).edges("|X").fillet(section.radius)
        )
        for side in (-1, 1)
    ]
    return box(span, centred(section.width), centred(section.depth)).cut(*gaps)
