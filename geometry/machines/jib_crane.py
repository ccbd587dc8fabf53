"""The jib crane's solids. The origin is on the slewing axis at the column's base; x points to the load and z up.

Boom and extension have their own origin on the line of the pins: at the pivot, and under the rear pad.
"""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace

import cadquery as cq

from ...design.catalogues.sections import HollowSection
from ...design.duty import BUTT
from ...design.linkages.crane_layout import (
    EyePlate,
    boom_lugs,
    cheek,
    column_lugs,
    flange_radius,
    hook_eye,
    inner_bolts,
    luffing_cylinder,
    pad_width,
    tail,
    telescoping_cylinder,
    tip,
)
from ...design.linkages.jib_crane import Pose
from ...design.machines.jib_crane import BoltCircle, JibCrane
from ...design.shared_tables import PLAY
from ..fittings import (
    bar,
    barrel_and_rod,
    between_pins,
    drill,
    hollow,
    imprinted,
    lug,
    on_hole,
    pair,
    posed,
    prism,
    tube,
)
from ..model import DARK, ORANGE, RED, STEEL, YELLOW, Model, Part, Placement, Point, Seam, make_part, place
from ..pins import RetainedPin, retained_pin
from ..shapes import Span, X, Y, Z, box, centred, joined, on_plane, rod, within

TAP_DRILL = 0.85  # of the bolt's diameter


def build(crane: JibCrane) -> Model:
    boom, warnings = crane.boom, []
    parts = [_column(crane), _boom(crane), _extension(crane), _pad(crane), *_slewing_ring(crane)]
    parts += barrel_and_rod("cylinder", luffing_cylinder(crane))
    parts += barrel_and_rod("extension_cylinder", telescoping_cylinder(crane))
    for name, (diameter, grip) in _pins(crane).items():
        pin = retained_pin(name, diameter, grip)
        parts += [pin.pin, pin.ring]
    if not boom.min_angle - 1e-9 <= crane.pose.angle <= boom.max_angle + 1e-9:
        warnings.append("pose.angle is outside the boom's travel, which is all that the checks cover.")
    return Model(placements(crane, {part.name: part for part in parts}), warnings)


def placements(crane: JibCrane, parts: Mapping[str, Part]) -> list[Placement]:
    """In the design's pose. The rear pads come before the front ones, and the lower before the upper."""
    boom, pose = crane.boom, Pose(crane, crane.pose.angle, crane.pose.extension)
    axis, head, lift = (
        1j * boom.pin_offset,
        pose.on_boom(boom.cylinder_at),
        crane.extension.section.depth + _pad_height(crane),
    )
    placed = [
        place(parts["column"]),
        posed(parts["boom"], pose.pivot, pose.direction),
        posed(parts["extension"], pose.on_boom(pose.rear_pad), pose.direction),
        *(
            posed(parts["pad"], pose.on_boom(x + axis + side * 0.5j * lift), pose.direction)
            for x in (pose.rear_pad, boom.length)
            for side in (-1, 1)
        ),
    ]
    for (name, sizes), at in zip(_pins(crane).items(), (pose.pivot, pose.foot, head), strict=True):
        placed += RetainedPin(parts[name], parts[f"{name}_ring"], *sizes).at(at)
    plates = pose.on_boom(axis - tail(crane)), pose.on_boom(axis + pose.rear_pad + tip(crane))
    for name, ends in (("cylinder", (pose.foot, head)), ("extension_cylinder", plates)):
        placed += between_pins((parts[f"{name}_barrel"], parts[f"{name}_rod"]), *ends)
    return placed + [place(parts[name]) for name in ring_sizes(crane)]


def _pins(crane: JibCrane) -> dict[str, tuple[float, float]]:
    """Each one's diameter, and its length over the lugs."""
    small, on_boom = crane.cylinder_pin.diameter, boom_lugs(crane)
    return {
        "pivot_pin": (crane.pivot_pin.diameter, 2 * on_boom["pivot"].y[1]),
        "cylinder_foot_pin": (small, 2 * column_lugs(crane)["cylinder"].y[1]),
        "cylinder_pin": (small, 2 * on_boom["cylinder"].y[1]),
    }


def weld_sections(crane: JibCrane) -> dict[str, tuple[Point, Point]]:
    """For each weld that FE reads: a point on the section just beside it, and that section's normal."""
    sections = {}
    for name, (plate, member, _) in crane.lugs.items():
        y, clear = sum(cheek(member.section, plate)) / 2, member.pin_offset - member.section.depth / 2 - PLAY / 2
        if member is crane.boom:
            sections[f"{name}_weld"] = (member.cylinder_at * ("cylinder" in name), y, clear), Z
        else:
            sections[f"{name}_weld"] = (-clear, y, crane.column.height - member.cylinder_at), X
    section = crane.column.section
    return sections | {
        "column.flange_weld": ((-crane.column.pin_offset, (section.width - section.wall) / 2, PLAY / 2), Z)
    }


def _lugs(plate: EyePlate) -> list[cq.Shape]:
    return [lug(plate.eye, plate.radius, plate.foot, y) for y in pair(plate.y)]


def _pad_height(crane: JibCrane) -> float:
    return (crane.boom.section.depth - crane.extension.section.depth) / 2 - crane.boom.section.wall


def _pad(crane: JibCrane) -> Part:
    extension = crane.extension
    sizes = extension.pad_length, pad_width(crane, extension.section), _pad_height(crane)
    pad = make_part("pad", box(*map(centred, sizes)), DARK, density=1.15e-9, label="polyamide")
    outline = " × ".join(f"{size:g}" for size in sizes)
    return replace(pad, rating=f"wear pad {outline}, for {extension.pad_allowable_pressure:g} MPa")


def _pads(crane: JibCrane, places: dict[str, float], section: HollowSection, height: float) -> dict[str, cq.Face]:
    """Where pads may press, above and below the axis."""
    length, width, axis = crane.extension.pad_length, pad_width(crane, section), crane.boom.pin_offset
    return {
        f"{name}_{side}": cq.Face.makePlane(width, length, (x, 0, axis + sign * height / 2), Z)
        for name, x in places.items()
        for side, sign in (("upper", 1), ("lower", -1))
    }


def _boom(crane: JibCrane) -> Part:
    boom, section, axis = crane.boom, crane.boom.section, crane.boom.pin_offset
    plate, behind, mouth = boom.end_plate_thickness, tail(crane), centred(crane.extension.pad_length, boom.length)
    holes = {"pivot": (crane.pivot_pin.diameter, 0j), "cylinder": (crane.cylinder_pin.diameter, boom.cylinder_at + 0j)}
    lugs = {name: _lugs(lug_plate) for name, lug_plate in boom_lugs(crane).items()}
    full, collar = bar(section, (-behind - plate, mouth[1]), axis), bar(section, mouth, axis, boom.collar_thickness)
    drills = [drill(*hole, 4 * section.width) for hole in holes.values()]
    shape = joined(full, collar, *lugs["pivot"], *lugs["cylinder"]).cut(
        hollow(section, (-behind, mouth[1]), axis), *drills
    )
    rear = boom.length - crane.extension.length
    places = {"front_pad": boom.length, "rear_pad_in": rear, "rear_pad_out": rear + crane.extension.travel}
    pads = _pads(crane, places, section, section.depth - 2 * section.wall)
    faces = {name: within(patch) for name, patch in pads.items()} | {
        name: on_hole(*hole) for name, hole in holes.items()
    }
    faces["thrust"] = on_plane(X, -behind)
    pieces = {
        "tube": [tube(section, (-behind, mouth[1]), axis)],
        "end_plate": [bar(section, (-behind - plate, -behind), axis)],
        "collar": [collar.cut(full)],
        **{f"{name}_lug": [blank.cut(full, *drills) for blank in blanks] for name, blanks in lugs.items()},
    }
    part = make_part("boom", imprinted(shape, pads.values()), YELLOW, boom.material, faces)
    return replace(part, pieces=pieces, seams=_boom_seams(crane))


def _boom_seams(crane: JibCrane) -> list[Seam]:
    boom, welds, axis, side = crane.boom, crane.welds, crane.boom.pin_offset, -crane.boom.section.width / 2
    level = axis + boom.section.depth / 8
    return [
        Seam(("end_plate", "tube"), welds.end_plates, (-tail(crane), side, axis), is_flush=True),
        Seam(
            ("collar", "tube"),
            welds.collar,
            (boom.length - crane.extension.pad_length / 2, side, axis),
            is_on_both_sides=True,
        ),
        *(
            Seam((f"{name}_lug", "tube"), welds.boom_lugs, (plate.eye.real, side, level), 2)
            for name, plate in boom_lugs(crane).items()
        ),
    ]


def _extension(crane: JibCrane) -> Part:
    extension, section, axis, eye = crane.extension, crane.extension.section, crane.boom.pin_offset, hook_eye(crane)
    plate, rear, front = extension.end_plate_thickness, -extension.pad_length / 2, tip(crane)
    hook, diameter, end, nose = eye.eye, 0.9 * eye.radius, front + plate, eye.foot[0].real
    top, full = axis + section.depth / 2 - section.wall, bar(section, (rear, end), axis)
    stem = prism([front + 0j, nose + 0j, complex(nose, axis), complex(end, top), complex(front, top)], eye.y)
    hanger, hole = joined(lug(hook, eye.radius, eye.foot, eye.y), stem), drill(diameter, hook, section.width)
    passage = rod(0.75 * (min(section.width, section.depth) - 2 * section.wall), X, (rear, rear + plate), (0, 0, axis))
    shape = joined(full, hanger).cut(hollow(section, (rear + plate, front), axis), passage, hole)
    places = {"rear_pad": 0.0, "front_pad_in": extension.length, "front_pad_out": extension.overlap}
    pads = _pads(crane, places, section, section.depth)
    faces = {name: within(patch) for name, patch in pads.items()} | {"hook": on_hole(diameter, hook)}
    faces["thrust"] = lambda face: on_plane((-1, 0, 0), -front)(face) and abs(face.Center().z - axis) < section.wall / 4
    pieces = {
        "tube": [tube(section, (rear + plate, front), axis)],
        "rear_plate": [bar(section, (rear, rear + plate), axis).cut(passage)],
        "end_plate": [bar(section, (front, end), axis)],
        "hook_plate": [hanger.cut(full, hole)],
    }
    throat, side = crane.welds.end_plates, -section.width / 2
    seams = [
        Seam(("rear_plate", "tube"), throat, (rear + plate, side, axis), is_flush=True),
        Seam(("end_plate", "tube"), throat, (front, side, axis), is_flush=True),
        Seam(("hook_plate", "end_plate"), throat, (end, eye.y[0], axis)),
    ]
    part = make_part("extension", imprinted(shape, pads.values()), ORANGE, extension.material, faces)
    return replace(part, pieces=pieces, seams=seams)


def bolt_holes(bolts: BoltCircle, z: Span, turn: float = 0.0, share: float = 1.1) -> dict[complex, cq.Shape]:
    """Each is this `share` of its bolt's diameter."""
    centres = [bolts.circle / 2 * cmath.exp(1j * math.tau * (k + turn) / bolts.count) for k in range(bolts.count)]
    return {at: rod(share * bolts.size.diameter, Z, z, (at.real, at.imag, 0)) for at in centres}


def _column(crane: JibCrane) -> Part:
    column, section, bolts = crane.column, crane.column.section, crane.bolts.inner
    top, thickness, pivot = column.height - crane.head_height, crane.column.flange_thickness, 1j * column.height
    foot, small, large = pivot - 1j * column.cylinder_at, crane.cylinder_pin.diameter, crane.pivot_pin.diameter

    def upright(shape: cq.Shape) -> cq.Shape:
        return shape.rotate((0, 0, 0), Y, -90)

    places = inner_bolts(crane)[0]
    holes = [rod(1.1 * bolts.size.diameter, Z, (-thickness, 0), (at.real, at.imag, 0)) for at in places]
    lugs = {name: _lugs(plate) for name, plate in column_lugs(crane).items()}
    full, flange = upright(bar(section, (0, top), column.pin_offset)), rod(2 * flange_radius(crane), Z, (-thickness, 0))
    drills, below_head = (
        [drill(large, pivot, 4 * section.width), drill(small, foot, 4 * section.width)],
        top - column.head_thickness,
    )
    # The hoses' passage keeps clear of the bolts inside the tube.
    passage = 0.5 * (min(section.width, section.depth) - 2 * section.wall)
    passage = min([passage, *(2 * abs(at + column.pin_offset) - 2.2 * bolts.size.diameter for at in places)])
    holes += [rod(passage, Z, (-thickness, 0), (-column.pin_offset, 0, 0))] if passage > bolts.size.diameter else []
    shape = joined(full, flange, *lugs["pivot"], *lugs["cylinder"])
    shape = shape.cut(upright(hollow(section, (0, below_head), column.pin_offset)), *drills, *holes)
    pieces = {
        "tube": [upright(tube(section, (0, below_head), column.pin_offset))],
        "flange": [flange.cut(*holes) if holes else flange],
        "head_plate": [upright(bar(section, (below_head, top), column.pin_offset))],
        **{f"{name}_lug": [blank.cut(full, *drills) for blank in blanks] for name, blanks in lugs.items()},
    }
    faces = {
        "pivot": on_hole(large, pivot),
        "cylinder": on_hole(small, foot),
        "flange": on_plane((0, 0, -1), thickness),
    }
    part = make_part("column", shape, RED, column.material, faces)
    return replace(part, pieces=pieces, seams=_column_seams(crane))


def _column_seams(crane: JibCrane) -> list[Seam]:
    column, welds, lugs = crane.column, crane.welds, column_lugs(crane)
    x, side, top = -column.pin_offset, -column.section.width / 2, column.height - crane.head_height
    has_room = (
        lugs["pivot"].y[0] > 2 * welds.column_lugs
    )  # for a torch between the two; or else each is welded from outside
    return [
        Seam(("tube", "flange"), welds.flange, (x, side, 0.0)),
        Seam(("head_plate", "tube"), welds.column_lugs, (x, side, top - column.head_thickness), is_flush=True),
        Seam(("pivot_lug", "head_plate"), welds.column_lugs if has_room else BUTT, (x, -lugs["pivot"].y[1], top), 2),
        Seam(
            ("cylinder_lug", "tube"),
            welds.column_lugs,
            (x - column.section.depth / 8, side, lugs["cylinder"].eye.imag),
            2,
        ),
    ]


def ring_sizes(crane: JibCrane) -> dict[str, tuple[float, float, Span]]:
    """Each one's outer and inner diameter, and its span in z."""
    bolts, race, top = crane.bolts, crane.slewing.race_diameter, -crane.column.flange_thickness
    low, base = top - race / 10, top - race / 10 - crane.column.flange_thickness
    inside = min(bolts.inner.circle - 3 * bolts.inner.size.diameter, 0.9 * race)
    outside = max(bolts.outer.circle + 2 * bolts.outer.size.diameter, 1.1 * race)
    plate = max(bolts.anchor.circle + 3 * bolts.anchor.size.diameter, outside)
    return {
        "inner_ring": (race - PLAY, inside, (low + PLAY, top)),
        "outer_ring": (outside, race + PLAY, (low, top - PLAY)),
        "base_plate": (plate, inside, (base, low)),
    }


def _slewing_ring(crane: JibCrane) -> list[Part]:
    """Plain rings: balls and teeth are not drawn."""
    parts = []
    for (name, (outer, inner, z)), circle, colour in zip(
        ring_sizes(crane).items(), crane.bolts.circles.values(), (STEEL, STEEL, DARK), strict=True
    ):
        fits = inner + 1.2 * circle.size.diameter < circle.circle < outer - 1.2 * circle.size.diameter
        ring = rod(outer, Z, z, bore=inner)
        material = None
        if name == "base_plate":
            material = crane.column.material
            ring = ring.cut(*bolt_holes(crane.bolts.outer, z, share=TAP_DRILL).values())
        parts.append(make_part(name, ring.cut(*bolt_holes(circle, z).values()) if fits else ring, colour, material))
    return parts
