"""The jib crane's fittings, for its solids and its clearances. Points are x + iz, and spans in y on the positive side."""

import cmath
import math
from dataclasses import dataclass

from ..catalogues.sections import HollowSection
from ..cylinder_shape import EYE, CylinderShape
from ..machines.jib_crane import Boom, Column, JibCrane, Lug
from ..shared_tables import PLAY

Span = tuple[float, float]
_HEAD_EYE = 1.1  # its radius, in pin diameters


@dataclass(frozen=True)
class EyePlate:
    """It runs straight from the points of its `foot` to a round end."""

    eye: complex
    radius: float
    foot: list[complex]
    y: Span


def cheek(section: HollowSection, plate: Lug) -> Span:
    """A lug plate's span in y. It is let into the tube's corner, so that the two do not meet in a sliver."""
    inner = section.width / 2 - max(section.corner / 2, section.wall)
    return inner, inner + plate.thickness


def tail(crane: JibCrane) -> float:
    """From the boom's rear plate to the pivot."""
    return crane.boom.pivot_lug.length / 2 + 2 * crane.boom.section.wall


def tip(crane: JibCrane) -> float:
    """From the rear pad to the extension's end plate, which stays clear of the boom."""
    return crane.extension.length + crane.extension.pad_length / 2 + 5 * PLAY


def _lug(tube: Boom | Column, plate: Lug, eye: complex, towards: complex) -> EyePlate:
    """From the middle of the tube's side wall."""
    depths = tube.pin_offset - tube.section.depth / 4, tube.pin_offset + tube.section.depth / 8
    foot = [eye + (depth + 0.5j * side * plate.length) * towards for depth in depths for side in (-1, 1)]
    return EyePlate(eye, plate.radius, foot, cheek(tube.section, plate))


def boom_lugs(crane: JibCrane) -> dict[str, EyePlate]:
    boom = crane.boom
    return {
        "pivot": _lug(boom, boom.pivot_lug, 0j, 1j),
        "cylinder": _lug(boom, boom.cylinder_lug, boom.cylinder_at + 0j, 1j),
    }


def column_lugs(crane: JibCrane) -> dict[str, EyePlate]:
    """Those of the pivot stand on the tube's head, between the boom's."""
    column, section, boom = crane.column, crane.column.section, crane.boom
    radius = min(_HEAD_EYE * crane.pivot_pin.diameter, boom.pin_offset - boom.section.depth / 2 - PLAY)
    outer = min(cheek(boom.section, boom.pivot_lug)[0] - PLAY, section.width / 2 - section.corner / 2)
    width, middle = min(crane.pivot_pin.bush_length, outer - section.wall / 2), column.height - crane.head_height
    seat = [complex(side * (section.depth / 2 - section.corner) - column.pin_offset, middle) for side in (-1, 1)]
    return {
        "pivot": EyePlate(1j * column.height, radius, seat, (outer - width, outer)),
        "cylinder": _lug(column, column.cylinder_lug, 1j * (column.height - column.cylinder_at), -1),
    }


def hook_eye(crane: JibCrane) -> EyePlate:
    """From the extension's origin. It reaches back under the boom's mouth, since it lies there when the extension is in."""
    boom, extension, pin = crane.boom, crane.extension, crane.cylinder_pin.diameter
    radius = min(boom.pin_offset - boom.section.depth / 2 - boom.collar_thickness - PLAY, 1.1 * pin)
    nose = tip(crane) + extension.end_plate_thickness + 1.4 * radius
    half = min(pin, 0.6 * (extension.section.width - 2 * extension.section.corner)) / 2
    return EyePlate(extension.length + 0j, radius, [nose + 1j * radius, nose - 1j * radius], (-half, half))


def flange_radius(crane: JibCrane) -> float:
    column, bolts = crane.column, crane.bolts.inner
    corner = abs(complex(column.pin_offset + column.section.depth / 2, column.section.width / 2))
    return max(corner + 2 * column.section.wall, bolts.circle / 2 + 1.5 * bolts.size.diameter)


def luffing_cylinder(crane: JibCrane) -> CylinderShape:
    """Each eye fills the gap between its lugs."""
    cylinder, pin = crane.cylinder, crane.cylinder_pin.diameter
    foot, head = (2 * (cheek(tube.section, tube.cylinder_lug)[0] - PLAY) for tube in (crane.column, crane.boom))
    return CylinderShape(cylinder.bore, cylinder.rod, cylinder.closed_length, pin, EYE * pin, (foot, head))


def telescoping_cylinder(crane: JibCrane) -> CylinderShape:
    """From the boom's rear plate to the extension's end plate."""
    section = crane.extension.section
    bore = 0.55 * (min(section.width, section.depth) - 2 * section.wall)
    return CylinderShape(bore, 0.6 * bore, tail(crane) + crane.boom.length - crane.extension.length + tip(crane))


def pad_width(crane: JibCrane, section: HollowSection) -> float:
    """On the flat of this tube."""
    return min(crane.extension.pad_width, section.width - 2 * max(section.corner, section.wall))


def inner_bolts(crane: JibCrane) -> tuple[list[complex], list[complex]]:
    """As x + iy: those that can be fitted, and those under the column's wall. The circle is turned to lose the fewest."""
    column, section, bolts = crane.column, crane.column.section, crane.bolts.inner

    def misses_wall(at: complex) -> bool:
        outside = max(abs(at.real + column.pin_offset) - section.depth / 2, abs(at.imag) - section.width / 2)
        return not -section.wall - bolts.size.diameter < outside < bolts.size.diameter

    patterns = [
        [cmath.rect(bolts.circle / 2, math.tau * (k + turn) / bolts.count) for k in range(bolts.count)]
        for turn in (0, 0.5)
    ]
    pattern = max(patterns, key=lambda places: sum(map(misses_wall, places)))
    return list(filter(misses_wall, pattern)), [at for at in pattern if not misses_wall(at)]
