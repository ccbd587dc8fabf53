"""The scissor lift's platform, deck and base. Each has its origin midway between its fixed pins."""

from dataclasses import replace

import cadquery as cq

from ...design.linkages.scissor_layout import Layout
from ..fittings import bar, drill, lug, on_hole, pair, tube
from ..model import DARK, ORANGE, STEEL, Part, Seam, make_part
from ..shapes import Span, Z, box, centred, joined, on_plane


def _brackets(layout: Layout, is_top: bool) -> list[cq.Shape]:
    diameter, y = layout.lift.pins.diameter, layout.beside(layout.support(is_top, False).arm)
    hole = drill(diameter, 0j, 4 * y[1])
    return [lug(0j, diameter, layout.bracket_foot(is_top), span).cut(hole) for span in pair(y)]


def base(layout: Layout) -> Part:
    """A plate on the floor, with a window between the side frames."""
    lift, radius, length = layout.lift, layout.lift.wheel_radius, layout.lift.arms.length
    plate = box(
        (-2 * radius, length + 2 * radius), centred(lift.platform.width), (-radius - lift.base.thickness, -radius)
    )
    plate = plate.cut(
        box((radius, length + radius), centred(2 * layout.layer(1)[0]), centred(4 * (radius + lift.base.thickness)))
    )
    brackets, faces = _brackets(layout, False), {"pins": on_hole(lift.pins.diameter, 0j)}
    seam = Seam(("bracket", "plate"), lift.platform.section.wall, (0.0, -layout.beside(1)[1], -radius), 2)
    part = make_part("base", joined(plate, *brackets), DARK, lift.arms.material, faces)
    return replace(part, pieces={"plate": [plate], "bracket": brackets}, seams=[seam])


def deck(layout: Layout) -> Part:
    """It stands for all of `platform.mass` that the frame leaves."""
    lift = layout.lift
    top = lift.wheel_radius + lift.platform.section.depth
    return make_part(
        "deck", box(layout.deck_x, centred(lift.platform.width), (top, top + layout.deck_thickness)), STEEL
    )


def platform(layout: Layout) -> Part:
    """A ladder frame. Its cross beams are notched to the rails, and its brackets to the beam over the fixed pins."""
    lift, section, y = layout.lift, layout.lift.platform.section, layout.rail_y
    level = lift.wheel_radius + section.depth / 2

    def rails(shape: cq.Shape) -> list[cq.Shape]:
        return [shape.translate((0, side * y, 0)) for side in (1, -1)]

    def across(shape: cq.Shape, x: float) -> cq.Shape:
        return shape.rotate((0, 0, 0), Z, 90).translate((x, 0, 0))

    full_rails = rails(bar(section, layout.rail_x, level))
    beam = tube(section, (-y, y), level)
    spans: tuple[Span, ...] = pair((y, layout.bracket_y[1])) if layout.has_outriggers else ()
    reach = max(y, layout.bracket_y[1])
    seat = across(bar(section, (-reach, reach), level), 0)
    pieces = {
        "rail": rails(tube(section, layout.rail_x, level)),
        "cross_beam": [across(beam, x).cut(*full_rails) for x in layout.beams_x],
        "outrigger": [across(tube(section, span, level), 0).cut(*full_rails) for span in spans],
        "bracket": [bracket.cut(seat).cut(*full_rails) for bracket in _brackets(layout, True)],
    }
    first, *others = (shape for copies in pieces.values() for shape in copies)
    shape = joined(first, *others)
    lower = on_plane((0, 0, -1), -lift.wheel_radius)
    faces = {"pins": on_hole(lift.pins.diameter, 0j), "tracks": lower}
    part = make_part("platform", shape, ORANGE, lift.arms.material, faces)
    return replace(part, pieces={name: copies for name, copies in pieces.items() if copies}, seams=_seams(layout))


def _seams(layout: Layout) -> list[Seam]:
    section, y, radius = layout.lift.platform.section, layout.rail_y, layout.lift.wheel_radius
    half, level = section.width / 2, radius + section.depth / 2
    carrier = "outrigger" if layout.has_outriggers else "cross_beam"
    return [
        Seam(("cross_beam", "rail"), section.wall, (half, half - y, level), 2 * len(layout.beams_x)),
        *[Seam(("outrigger", "rail"), section.wall, (half, -half - y, level), 2)] * layout.has_outriggers,
        Seam(("bracket", carrier), section.wall, (0.0, -layout.bracket_y[0], radius), 2),
    ]
