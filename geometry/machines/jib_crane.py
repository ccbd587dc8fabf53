"""The jib crane's solids. The origin is on the slewing axis at the column's base; x points to the load and z up.

Boom and extension have their own origin on the line of the pins: at the pivot, and under the rear pad.
"""

import cmath
import math

import cadquery as cq

from ...design.catalogues.sections import HollowSection
from ...design.errors import DesignError, Problem
from ...design.linkages.jib_crane import Pose
from ...design.machines.jib_crane import BoltCircle, JibCrane, Lug
from ...design.schema import exceeds
from ...design.shared_tables import PLAY
from ..fittings import (
    bar,
    between_pins,
    clashes,
    cylinder_parts,
    drill,
    hollow,
    imprinted,
    lug,
    on_hole,
    pair,
    pin,
    posed,
    prism,
)
from ..model import DARK, ORANGE, RED, STEEL, YELLOW, Model, Part, Point, make_part, place
from ..shapes import Span, X, Y, Z, box, centred, joined, on_plane, rod, within

_EYE = 1.1  # the head's radius, in pin diameters


def build(crane: JibCrane) -> Model:
    _require_room(crane)
    boom, extension, column, cylinder = crane.boom, crane.extension, crane.column, crane.cylinder
    pose = Pose(crane, crane.pose.angle, crane.pose.extension)
    direction, pivot, foot, head, rear = (
        pose.direction,
        pose.pivot,
        pose.foot,
        pose.on_boom(boom.cylinder_at),
        pose.rear_pad,
    )
    small, large = crane.cylinder_pin.diameter, crane.pivot_pin.diameter
    gap = 2 * min(cheek(tube.section, tube.cylinder_lug)[0] for tube in (boom, column)) - 2 * PLAY
    luffing = cylinder_parts("cylinder", cylinder.bore, cylinder.rod, cylinder.closed_length, small, gap)
    cylinder_pin = pin(
        "cylinder_pin",
        small,
        2 * max(cheek(tube.section, tube.cylinder_lug)[1] for tube in (boom, column)) + small / 2,
    )
    start, end = -tail(crane), boom.length - extension.length + _tip(crane)
    bore = 0.55 * (min(extension.section.width, extension.section.depth) - 2 * extension.section.wall)
    telescoping = cylinder_parts("extension_cylinder", bore, 0.6 * bore, end - start)
    axis = 1j * boom.pin_offset
    pad_height = (boom.section.depth - extension.section.depth) / 2 - boom.section.wall
    pad = box(centred(extension.pad_length), centred(_pad_width(crane, extension.section)), centred(pad_height))
    pad, lift = (
        make_part("pad", pad, DARK, density=1.15e-9, label="polyamide"),
        0.5j * (extension.section.depth + pad_height),
    )
    column_part, warnings = _column(crane)
    placements = [
        place(column_part),
        posed(_boom(crane), pivot, direction),
        posed(_extension(crane), pivot + rear * direction, direction),
        *(
            posed(pad, pivot + (x + axis + side * lift) * direction, direction)
            for x in (rear, boom.length)
            for side in (-1, 1)
        ),
        posed(pin("pivot_pin", large, 2 * cheek(boom.section, boom.pivot_lug)[1] + large / 2), pivot),
        posed(cylinder_pin, foot),
        posed(cylinder_pin, head),
        *between_pins(luffing, foot, head),
        *between_pins(
            telescoping, pivot + (start + axis) * direction, pivot + (end + crane.pose.extension + axis) * direction
        ),
        *map(place, _slewing_ring(crane)),
    ]
    if not boom.min_angle - 1e-9 <= crane.pose.angle <= boom.max_angle + 1e-9:
        warnings.append("pose.angle is outside the boom's travel, which is all that the checks cover.")
    pairs = [
        ("boom", "column"),
        ("cylinder_barrel", "column"),
        ("cylinder_barrel", "boom"),
        ("cylinder_rod", "cylinder_barrel"),
    ]
    return Model(placements, warnings + clashes(placements, *pairs))


def weld_sections(crane: JibCrane) -> dict[str, tuple[Point, Point]]:
    """For each weld that FE reads: a point on the section just beside it, and that section's normal."""
    sections = {}
    for name, (plate, tube, _) in crane.lugs.items():
        y, clear = sum(cheek(tube.section, plate)) / 2, tube.pin_offset - tube.section.depth / 2 - PLAY / 2
        if tube is crane.boom:
            sections[f"{name}_weld"] = (tube.cylinder_at * ("cylinder" in name), y, clear), Z
        else:
            sections[f"{name}_weld"] = (-clear, y, crane.column.height - tube.cylinder_at), X
    section = crane.column.section
    return sections | {
        "column.flange_weld": ((-crane.column.pin_offset, (section.width - section.wall) / 2, PLAY / 2), Z)
    }


def _require_room(crane: JibCrane) -> None:
    boom, column, extension = crane.boom, crane.column, crane.extension
    small, large = crane.cylinder_pin.diameter, crane.pivot_pin.diameter
    below = max(0.85 * small, 0.7 * large, boom.collar_thickness + 0.4 * small) + PLAY / 2
    ahead = 0.85 * small + PLAY / 2
    feet = boom.cylinder_lug.length / 2, column.cylinder_lug.length / 2
    problems: list[Problem] = [
        *exceeds(
            "boom.pin_offset", boom.pin_offset, boom.section.depth / 2 + below, "the pins and their eyes below the tube"
        ),
        *exceeds(
            "column.pin_offset",
            column.pin_offset,
            column.section.depth / 2 + ahead,
            "the cylinder's eye in front of the tube",
        ),
        *exceeds("boom.cylinder_at", boom.cylinder_at, tail(crane) + feet[0], "the lugs beside the pivot's cheeks"),
        *exceeds(
            "boom.length",
            boom.length,
            boom.cylinder_at + feet[0] + extension.pad_length / 2,
            "the lugs behind the collar",
        ),
        *exceeds("boom.length", boom.length, extension.length + extension.pad_length / 2, "the extension, run in"),
        *exceeds(
            "column.cylinder_at",
            column.cylinder_at,
            crane.head_height + feet[1] + 3 * column.section.wall,
            "the lugs below the head",
        ),
        *exceeds("column.height", column.height, column.cylinder_at + feet[1], "the lugs above the flange"),
    ]
    if problems:
        raise DesignError(*problems)


def cheek(section: HollowSection, plate: Lug) -> Span:
    """A lug plate's span in y. It is let into the tube's corner, so that the two do not meet in a sliver."""
    inner = section.width / 2 - max(section.corner / 2, section.wall)
    return inner, inner + plate.thickness


def tail(crane: JibCrane) -> float:
    """From the boom's rear plate to the pivot."""
    return crane.boom.pivot_lug.length / 2 + 2 * crane.boom.section.wall


def _tip(crane: JibCrane) -> float:
    """From the rear pad to the extension's end plate, which stays clear of the boom."""
    return crane.extension.length + crane.extension.pad_length / 2 + 5 * PLAY


def _lugs(section: HollowSection, offset: float, plate: Lug, eye: complex, towards: complex) -> list[cq.Shape]:
    """Two plates from the middle of the tube's side walls to an eye. The tube's axis lies `offset` from the eye."""
    half = plate.length / 2
    foot = [
        eye + (depth + 1j * side * half) * towards
        for depth in (offset - section.depth / 4, offset + section.depth / 8)
        for side in (-1, 1)
    ]
    return [lug(eye, plate.radius, foot, y) for y in pair(cheek(section, plate))]


def _pad_width(crane: JibCrane, section: HollowSection) -> float:
    return min(crane.extension.pad_width, section.width - 2 * max(section.corner, section.wall))


def _pads(crane: JibCrane, places: dict[str, float], section: HollowSection, height: float) -> dict[str, cq.Face]:
    """Where pads may press, above and below the axis."""
    length, width, axis = crane.extension.pad_length, _pad_width(crane, section), crane.boom.pin_offset
    return {
        f"{name}_{side}": cq.Face.makePlane(width, length, (x, 0, axis + sign * height / 2), Z)
        for name, x in places.items()
        for side, sign in (("upper", 1), ("lower", -1))
    }


def _boom(crane: JibCrane) -> Part:
    boom, section, axis = crane.boom, crane.boom.section, crane.boom.pin_offset
    plate, behind, mouth = boom.end_plate_thickness, tail(crane), centred(crane.extension.pad_length, boom.length)
    holes = {"pivot": (crane.pivot_pin.diameter, 0j), "cylinder": (crane.cylinder_pin.diameter, boom.cylinder_at + 0j)}
    lugs = [
        lug_plate
        for name, (_, at) in holes.items()
        for lug_plate in _lugs(section, axis, getattr(boom, f"{name}_lug"), at, 1j)
    ]
    shape = joined(
        bar(section, (-behind - plate, mouth[1]), axis), bar(section, mouth, axis, boom.collar_thickness), *lugs
    )
    shape = shape.cut(
        hollow(section, (-behind, mouth[1]), axis), *(drill(*hole, 4 * section.width) for hole in holes.values())
    )
    rear = boom.length - crane.extension.length
    places = {"front_pad": boom.length, "rear_pad_in": rear, "rear_pad_out": rear + crane.extension.travel}
    pads = _pads(crane, places, section, section.depth - 2 * section.wall)
    faces = {name: within(patch) for name, patch in pads.items()} | {
        name: on_hole(*hole) for name, hole in holes.items()
    }
    faces["thrust"] = on_plane(X, -behind)
    return make_part("boom", imprinted(shape, pads.values()), YELLOW, boom.material, faces)


def _extension(crane: JibCrane) -> Part:
    """The hook's eye reaches back under the boom's mouth, since it lies there when the extension is in."""
    extension, section, axis = crane.extension, crane.extension.section, crane.boom.pin_offset
    plate, rear, tip = extension.end_plate_thickness, -extension.pad_length / 2, _tip(crane)
    under_collar = axis - crane.boom.section.depth / 2 - crane.boom.collar_thickness - PLAY
    radius = min(under_collar, 1.1 * crane.cylinder_pin.diameter)
    hook, diameter, end = extension.length + 0j, 0.9 * radius, tip + plate
    nose, y = end + 1.4 * radius, centred(min(crane.cylinder_pin.diameter, 0.6 * (section.width - 2 * section.corner)))
    top = axis + section.depth / 2 - section.wall
    eye = lug(hook, radius, [nose + 1j * radius, nose - 1j * radius], y)
    stem = prism([tip + 0j, nose + 0j, complex(nose, axis), complex(end, top), complex(tip, top)], y)
    shape = joined(bar(section, (rear, end), axis), eye, stem)
    passage = 0.75 * (min(section.width, section.depth) - 2 * section.wall)
    shape = shape.cut(
        hollow(section, (rear + plate, tip), axis),
        rod(passage, X, (rear, rear + plate), (0, 0, axis)),
        drill(diameter, hook, section.width),
    )
    places = {"rear_pad": 0.0, "front_pad_in": extension.length, "front_pad_out": extension.overlap}
    pads = _pads(crane, places, section, section.depth)
    faces = {name: within(patch) for name, patch in pads.items()} | {"hook": on_hole(diameter, hook)}
    faces["thrust"] = lambda face: on_plane((-1, 0, 0), -tip)(face) and abs(face.Center().z - axis) < section.wall / 4
    return make_part("extension", imprinted(shape, pads.values()), ORANGE, extension.material, faces)


def bolt_holes(bolts: BoltCircle, z: Span, turn: float = 0.0, share: float = 1.1) -> dict[complex, cq.Shape]:
    """Each is this `share` of its bolt's diameter."""
    centres = [bolts.circle / 2 * cmath.exp(1j * math.tau * (k + turn) / bolts.count) for k in range(bolts.count)]
    return {at: rod(share * bolts.size.diameter, Z, z, (at.real, at.imag, 0)) for at in centres}


def _column(crane: JibCrane) -> tuple[Part, list[str]]:
    column, section, bolts = crane.column, crane.column.section, crane.bolts.inner
    back, front = centred(section.depth, -column.pin_offset)
    top, thickness, pivot = column.height - crane.head_height, crane.column.flange_thickness, 1j * column.height
    foot, small, large = pivot - 1j * column.cylinder_at, crane.cylinder_pin.diameter, crane.pivot_pin.diameter

    def upright(shape: cq.Shape) -> cq.Shape:
        return shape.rotate((0, 0, 0), Y, -90)

    def misses_wall(at: complex) -> bool:
        outside = max(abs(at.real + column.pin_offset) - section.depth / 2, abs(at.imag) - section.width / 2)
        return not -section.wall - bolts.size.diameter < outside < bolts.size.diameter

    patterns = [bolt_holes(bolts, (-thickness, 0), turn) for turn in (0, 0.5)]
    holes = max(([hole for at, hole in pattern.items() if misses_wall(at)] for pattern in patterns), key=len)
    radius = max(math.hypot(back, section.width / 2) + 2 * section.wall, bolts.circle / 2 + 1.5 * bolts.size.diameter)
    eye = min(_EYE * large, crane.boom.pin_offset - crane.boom.section.depth / 2 - PLAY)
    outer = min(cheek(crane.boom.section, crane.boom.pivot_lug)[0] - PLAY, section.width / 2 - section.corner / 2)
    width = min(crane.pivot_pin.bush_length, outer - section.wall / 2)
    seat = [complex(back + section.corner, top), complex(front - section.corner, top)]
    shape = joined(
        upright(bar(section, (0, top), column.pin_offset)),
        rod(2 * radius, Z, (-thickness, 0)),
        *(lug(pivot, eye, seat, y) for y in pair((outer - width, outer))),
        *_lugs(section, column.pin_offset, column.cylinder_lug, foot, -1),
    ).cut(
        upright(hollow(section, (0, top - column.head_thickness), column.pin_offset)),
        drill(large, pivot, 4 * section.width),
        drill(small, foot, 4 * section.width),
        rod(
            0.5 * (min(section.width, section.depth) - 2 * section.wall),
            Z,
            (-thickness, 0),
            (front - section.depth / 2, 0, 0),
        ),
        *holes,
    )
    faces = {
        "pivot": on_hole(large, pivot),
        "cylinder": on_hole(small, foot),
        "flange": on_plane((0, 0, -1), thickness),
    }
    lost = bolts.count - len(holes)
    warning = (
        f"{lost} of the inner bolts fall under the column's wall. They are not drawn, but the bolt check counts them."
    )
    return make_part("column", shape, RED, column.material, faces), [warning] * (lost > 0)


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
        parts.append(make_part(name, ring.cut(*bolt_holes(circle, z).values()) if fits else ring, colour))
    return parts
