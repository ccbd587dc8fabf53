"""The hook block's solids. The origin is the traverse's centre; x runs along the trunnions and z points up."""

import math

import cadquery as cq

from ...design.errors import DesignError, refusal
from ...design.figures import figure
from ...design.machines.hook_block import HookBlock
from ...design.schema import exceeds
from ..model import BLUE, DARK, ORANGE, STEEL, YELLOW, Model, Part, make_part, place
from ..shapes import CLOSE, X, Y, Z, both, box, centred, on_cylinder, on_plane, rod, solid_of, stations, turned
from .hook import hook_part

_GROOVE_DEPTH = 1.5  # rope diameters


def build(block: HookBlock) -> Model:
    seat = block.traverse.height / 2 - block.traverse.seat_depth
    thrust = block.thrust_bearing
    nut_base = seat + max(0.7 * (thrust.outside_diameter - thrust.bore), 1.5 * block.traverse.seat_depth)
    nut_top = nut_base + block.hook_nut.height
    _require_room(block, nut_top)
    axle_height = block.side_plate.hole_spacing
    plate = _side_plate(block)
    sheave = _sheave("sheave", block.sheaves.diameter, block)
    race = make_part("thrust_bearing", rod(thrust.outside_diameter, Z, (seat, nut_base), bore=thrust.bore), STEEL)
    bearing = make_part(
        "sheave_bearing", rod(_bearing_diameter(block), X, centred(_seat_width(block)), bore=block.axle.diameter), DARK
    )
    placements = [
        place(_traverse(block)),
        *(place(plate, (side * block.span / 2, 0, 0)) for side in (-1, 1)),
        place(_axle(block), (0, 0, axle_height)),
        place(race),
        place(_nut(block, nut_base)),
        place(hook_part(block, nut_base, nut_top)),
    ]
    for x in block.sheave_positions:
        is_equaliser = block.has_equaliser and abs(x) < CLOSE
        wheel = _sheave("equaliser", block.sheaves.equaliser_diameter, block) if is_equaliser else sheave
        placements += [place(wheel, (x, 0, axle_height)), place(bearing, (x, 0, axle_height))]
    return Model(placements)


def _require_room(block: HookBlock, nut_top: float) -> None:
    if block.sheave_width < 1.3 * block.rope.diameter:
        raise refusal(
            "traverse.length",
            f"{len(block.sheave_positions)} sheaves could be only {figure(block.sheave_width, 3)} mm wide, "
            "too narrow for the rope",
            "Raise traverse.length or axle.overhang, or use fewer falls",
        )
    rim = _GROOVE_DEPTH * block.rope.diameter
    needed = [nut_top + block.axle.diameter / 2]
    for x in block.sheave_positions:
        is_equaliser = block.has_equaliser and abs(x) < CLOSE
        radius = rim + (block.sheaves.equaliser_diameter if is_equaliser else block.sheaves.diameter) / 2
        over_nut = abs(x) - block.sheave_width / 2 < block.thrust_bearing.outside_diameter / 2
        needed.append(radius + (nut_top if over_nut else block.traverse.height / 2))
    spacing = block.side_plate.hole_spacing
    if problems := list(exceeds("side_plate.hole_spacing", spacing, max(needed), "the sheaves above the hook's nut")):
        raise DesignError(*problems)


def _traverse(block: HookBlock) -> Part:
    traverse, thrust = block.traverse, block.thrust_bearing
    end, top, radius = traverse.length / 2, traverse.height / 2, traverse.trunnion_diameter / 2
    groove, seat = traverse.trunnion_fillet, top - traverse.seat_depth
    bearing_span = (end, end + block.side_plate.thickness)
    ledge = (min(traverse.width, traverse.length - 2 * groove) - thrust.outside_diameter) / 2
    corner = min(0.8 * traverse.seat_depth, ledge / 3)
    recess = thrust.outside_diameter / 2 + 1.5 * corner

    floor = stations([traverse.bore / 2, thrust.bore / 2, thrust.outside_diameter / 2, recess - corner])
    bore_outline = (
        cq.Workplane("XY")
        .polyline([(-top, 0), (-top, traverse.bore / 2), *((seat, r) for r in floor)])
        .tangentArcPoint((corner, corner))
        .polyline([(top, recess), (top, 0)], includeCurrent=True)
    )
    bore = turned(bore_outline).rotate((0, 0, 0), Y, -90)
    shank = stations([*bearing_span, end + traverse.trunnion_length])
    trunnion = turned(cq.Workplane("XY").polyline([(end, 0), *((x, radius) for x in shank), (shank[-1], 0)]))
    relief = turned(
        cq.Workplane("XY")
        .moveTo(end, radius)
        .threePointArc((end - groove, radius + groove), (end, radius + 2 * groove))
    )
    body = box((-end, end), centred(traverse.width), (-top, top)).cut(bore, relief, relief.mirror("YZ"))
    ring_area = math.pi / 4 * (thrust.outside_diameter**2 - thrust.bore**2)
    faces = {
        "seat": both(on_plane(Z, seat), lambda face: _spans(face, thrust.outside_diameter, ring_area)),
        "bore": on_cylinder(traverse.bore, Z),
        "groove": lambda face: face.geomType() == "TORUS" and abs(face.Center().x) > end - groove,
        "right_trunnion": on_cylinder(2 * radius, X, spans=[bearing_span]),
        "left_trunnion": on_cylinder(2 * radius, (-1, 0, 0), spans=[bearing_span]),
    }
    return make_part("traverse", body.fuse(trunnion, trunnion.mirror("YZ")), ORANGE, traverse.material, faces)


def _spans(face: cq.Face, diameter: float, area: float) -> bool:
    return math.isclose(face.BoundingBox().xlen, diameter, rel_tol=1e-4) and math.isclose(
        face.Area(), area, rel_tol=1e-4
    )


def _side_plate(block: HookBlock) -> Part:
    """Its origin is the centre of the trunnion's hole."""
    plate = block.side_plate
    low, high, half = -plate.end_distance, plate.hole_spacing + plate.end_distance, plate.width / 2
    # The rounding never passes a hole's centre, so the net section has the full width.
    rounding = min(half, plate.end_distance)
    outline = cq.Workplane("YZ").workplane(offset=-plate.thickness / 2).center(0, (low + high) / 2)
    if rounding > half - CLOSE:
        blank = outline.slot2D(high - low, plate.width, 90).extrude(plate.thickness)
    else:
        blank = outline.rect(plate.width, high - low).extrude(plate.thickness).edges("|X").fillet(rounding)
    holes = {
        "trunnion_hole": (block.traverse.trunnion_diameter, (0.0, 0.0, 0.0)),
        "axle_hole": (block.axle.diameter, (0.0, 0.0, plate.hole_spacing)),
    }
    shape = solid_of(blank).cut(
        *(rod(diameter, X, centred(2 * plate.thickness), at) for diameter, at in holes.values())
    )
    faces = {role: on_cylinder(diameter, X, at) for role, (diameter, at) in holes.items()}
    return make_part("side_plate", shape, YELLOW, plate.material, faces)


def _seat_width(block: HookBlock) -> float:
    return 0.9 * block.sheave_width


def _bearing_diameter(block: HookBlock) -> float:
    axle, smallest = block.axle.diameter, min(block.sheaves.diameter, block.sheaves.equaliser_diameter)
    return min(1.55 * axle, axle + 0.3 * (smallest - axle))


def _axle(block: HookBlock) -> Part:
    """Its origin is its centre. The seats are numbered from the left, sheaves and plates alike."""
    radius, thickness = block.axle.diameter / 2, block.side_plate.thickness
    seats = sorted(
        [centred(_seat_width(block), x) for x in block.sheave_positions]
        + [centred(thickness, side * block.span / 2) for side in (-1, 1)]
    )
    end, chamfer = seats[-1][1] + radius / 3, radius / 15
    along = stations([chamfer - end, *(x for seat in seats for x in seat), end - chamfer])
    outline = [(-end, 0), (-end, radius - chamfer), *((x, radius) for x in along), (end, radius - chamfer), (end, 0)]
    faces = {f"seat_{k}": on_cylinder(2 * radius, X, spans=[seat]) for k, seat in enumerate(seats, 1)}
    return make_part("axle", turned(cq.Workplane("XY").polyline(outline)), STEEL, block.axle.material, faces)


def _sheave(name: str, diameter: float, block: HookBlock) -> Part:
    rope, half = block.rope.diameter, block.sheave_width / 2
    bore, bottom = _bearing_diameter(block) / 2, diameter / 2
    hub, rim, top = bore + 0.2 * (bottom - bore), bottom - 0.12 * (bottom - bore), bottom + _GROOVE_DEPTH * rope
    web, groove, lip = 0.25 * half, 0.53 * rope, max(0.8 * half, 0.56 * rope)
    flank = [(half, bore), (half, hub), (web, hub), (web, rim), (half, bottom + groove / 2), (half, top), (lip, top)]
    outline = (
        cq.Workplane("XY")
        .polyline([*flank, (groove, bottom + groove)])
        .threePointArc((0, bottom), (-groove, bottom + groove))
        .polyline([(-x, r) for x, r in reversed(flank)], includeCurrent=True)
    )
    return make_part(name, turned(outline), BLUE)


def _nut(block: HookBlock, base: float) -> Part:
    """A round nut with four spanner slots. Its thread is drawn as a plain bore."""
    thread, outside = block.hook_nut.thread.diameter, block.thrust_bearing.outside_diameter
    top, slot = base + block.hook_nut.height, (outside - thread) / 8
    notch = box((outside / 2 - slot, outside), centred(2 * slot), (top - block.hook_nut.height / 2, top))
    slots = (notch.rotate((0, 0, 0), Z, angle) for angle in (45, 135, 225, 315))
    return make_part("hook_nut", rod(outside, Z, (base, top), bore=thread).cut(*slots), DARK, block.hook_nut.material)
