"""The jib crane's fits, and its clearances over the whole travel."""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from ...catalogues.sections import HollowSection
from ...figures import figure
from ...linkages import crane_layout as layout
from ...linkages.jib_crane import Pose
from ...machines.jib_crane import JibCrane
from ...shared_tables import PLAY
from ..clearance import Outline, Span, clearance, rectangle
from ..fit import Fit, room_for, room_in
from ..outlines import cylinder_outlines, nearest

_POSES = 19


def fits(crane: JibCrane) -> list[Fit]:
    return [*_lugs(crane), *_telescope(crane), *_bolts(crane), *_clearances(crane)]


def _lugs(crane: JibCrane) -> Iterator[Fit]:
    boom, column, small = crane.boom, crane.column, crane.cylinder_pin.diameter
    below = max(0.85 * small, 0.7 * crane.pivot_pin.diameter, boom.collar_thickness + 0.4 * small) + PLAY / 2
    ahead = 0.85 * small + PLAY / 2
    on_boom, on_column = boom.cylinder_lug.length / 2, column.cylinder_lug.length / 2
    for key, least, name, title in (
        ("boom.pin_offset", boom.section.depth / 2 + below, "boom_eyes", "The pins and their eyes below the boom"),
        ("column.pin_offset", column.section.depth / 2 + ahead, "column_eye", "The cylinder's eye before the column"),
        ("boom.cylinder_at", layout.tail(crane) + on_boom, "boom_lugs", "The cylinder's lugs beside the pivot's"),
        ("boom.length", boom.cylinder_at + on_boom + crane.extension.pad_length / 2, "collar", "The lugs behind the collar"),
        ("column.cylinder_at", crane.head_height + on_column + 3 * column.section.wall, "head", "The lugs below the head"),
        ("column.height", column.cylinder_at + on_column, "flange", "The lugs above the flange"),
    ):  # fmt: skip
        table, _, field = key.partition(".")
        yield room_in(key, getattr(getattr(crane, table), field), least, name, title)


def _telescope(crane: JibCrane) -> Iterator[Fit]:
    boom, extension, outer, inner = crane.boom, crane.extension, crane.boom.section, crane.extension.section
    yield room_in(
        "boom.length", boom.length, extension.length + extension.pad_length / 2, "extension", "The extension, run in"
    )
    # How far the centre of the extension's rounded corner lies beyond that of the boom's inner one.
    beyond = [
        (small - large) / 2 - inner.corner + outer.wall + outer.inner_corner
        for small, large in ((inner.width, outer.width), (inner.depth, outer.depth))
    ]
    reach = math.hypot(*beyond) + inner.corner if min(beyond) > 0 else 0.0
    remedy, title = "Choose a smaller one, or a larger boom.section", "The extension's corners in the boom's"
    yield Fit("corners", title, reach, outer.inner_corner or outer.wall, "extension.section", remedy)
    flat = outer.width - 2 * max(outer.corner, outer.wall)
    remedy, title = f"Make it less than {figure(flat, 5)} mm", "The pads on the boom's flat"
    yield Fit("pads", title, layout.pad_width(crane, inner), flat + 1e-6, "extension.pad_width", remedy)


def _bolts(crane: JibCrane) -> Iterator[Fit]:
    inner, outer, race = crane.bolts.inner, crane.bolts.outer, crane.slewing.race_diameter
    room, least = race - PLAY - 1.2 * inner.size.diameter, race + PLAY + 1.2 * outer.size.diameter
    yield room_for("bolts.inner.circle", inner.circle, room, "inner_bolts", "The inner bolts within the race", False)
    yield room_in("bolts.outer.circle", outer.circle, least, "outer_bolts", "The outer bolts round the race", False)


def _plate(plate: layout.EyePlate) -> Outline:
    return Outline([(plate.eye, plate.radius), *((corner, 0.0) for corner in plate.foot)], plate.y)


def _tube(section: HollowSection, x: Span, axis: float, grown: float = 0.0) -> Outline:
    depth, width = section.depth / 2 + grown, section.width / 2 + grown
    return rectangle(x, (axis - depth, axis + depth), (-width, width))


def _clearances(crane: JibCrane) -> Iterator[Fit]:
    boom, extension, column, axis = crane.boom, crane.extension, crane.column, crane.boom.pin_offset
    pose, half = Pose(crane, np.linspace(boom.min_angle, boom.max_angle, _POSES), 0.0), extension.pad_length / 2

    def describe(index: int) -> str:
        return f"angle {figure(math.degrees(pose.angle[index]))}°"

    rim, hook = layout.flange_radius(crane), layout.hook_eye(crane)
    standing = [
        _tube(column.section, (0, column.height - crane.head_height), column.pin_offset).posed(0j, 1j),
        rectangle((-rim, rim), (-column.flange_thickness, 0)),
        *map(_plate, layout.column_lugs(crane).values()),
    ]
    # The hook's eye and its stem, drawn out over the extension's whole travel.
    ends = pose.rear_pad, pose.rear_pad + extension.travel
    swept = [
        (start + at, radius)
        for start in ends
        for at, radius in [(hook.eye, hook.radius), *((at, 0.0) for at in hook.foot)]
    ]
    hook_path = Outline(swept, hook.y)
    own = [
        _tube(boom.section, (-layout.tail(crane) - boom.end_plate_thickness, boom.length + half), axis),
        _tube(boom.section, (boom.length - half, boom.length + half), axis, boom.collar_thickness),
        *map(_plate, layout.boom_lugs(crane).values()),
        hook_path,
    ]
    luffing = [outline.posed(pose.pivot, pose.direction) for outline in own]
    title, remedy = "Gap from the boom to the column", "Make it larger, or narrow the boom's angles"
    yield clearance("boom", title, nearest([*product(luffing, standing)]), "column.pin_offset", remedy, describe)
    shape, head = layout.luffing_cylinder(crane), pose.on_boom(boom.cylinder_at)
    cylinder, foot = cylinder_outlines(shape, pose.foot, head), Outline([(pose.foot, shape.eye / 2)])
    pin = Outline([(pose.pivot, crane.pivot_pin.diameter / 2)])
    for name, others in (
        ("column", [*product(cylinder, standing), (foot, standing[1]), (cylinder[1], pin)]),
        ("boom", [*product(cylinder, luffing)]),
    ):
        title, remedy = f"Gap from the cylinder to the {name}", "Make it larger, or the cylinder thinner"
        yield clearance(f"cylinder_at_{name}", title, nearest(others), f"{name}.pin_offset", remedy, describe)
    least = boom.cylinder_at + shape.eye / 2 + hook.radius + PLAY / 2
    yield room_in("boom.length", boom.length, least, "hook", "The hook's eye beyond the cylinder's", False)
