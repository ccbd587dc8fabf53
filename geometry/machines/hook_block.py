"""The hook block's solids. The origin is the traverse's centre; x runs along the trunnions and z points up."""

import math
from dataclasses import replace
from itertools import pairwise

import cadquery as cq

from ...design.catalogues.retaining_rings import ring_for
from ...design.machines.hook_block import GROOVE_DEPTH, HookBlock
from ..model import BLUE, DARK, ORANGE, STEEL, YELLOW, Model, Part, Placement, make_part, place
from ..pins import ring_groove, ring_levels, ring_part
from ..shapes import CLOSE, Span, X, Y, Z, both, box, centred, on_cylinder, on_plane, rod, solid_of, stations, turned
from ..threads import tapped
from .hook import hook_part

_THINNEST_SPACER = 0.5  # mm


def build(block: HookBlock) -> Model:
    traverse, thrust, height = block.traverse, block.thrust_bearing, block.side_plate.hole_spacing
    seat, plate, held = traverse.height / 2 - traverse.seat_depth, _side_plate(block), _seats(block)
    race = make_part(
        "thrust_bearing", rod(thrust.outside_diameter, Z, (seat, block.nut_span[0]), bore=thrust.bore), STEEL
    )
    bearing = rod(block.bearing_diameter, X, centred(_seat_width(block)), bore=block.axle.diameter)
    bearing, wheels = make_part("sheave_bearing", bearing, DARK), dict[str, Part]()
    plates = centred(traverse.length + 2 * block.side_plate.thickness)
    has_room = traverse.trunnion_length > block.side_plate.thickness + ring_for(traverse.trunnion_diameter).overhang
    placements = [
        *(
            _with_rings(_traverse(block), traverse.trunnion_diameter, plates, 0.0)
            if has_room
            else [place(_traverse(block))]
        ),
        *(place(plate, (side * block.span / 2, 0, 0)) for side in (-1, 1)),
        *_with_rings(_axle(block), block.axle.diameter, (held[0][0], held[-1][1]), height),
        *_spacers(block),
        place(race),
        place(_nut(block)),
        place(hook_part(block)),
    ]
    for x in block.sheave_positions:
        name = "equaliser" if block.has_equaliser and abs(x) < CLOSE else "sheave"
        wheels[name] = wheels.get(name) or _sheave(name, block.sheave_diameter(x), block)
        placements += [place(wheels[name], (x, 0, height)), place(bearing, (x, 0, height))]
    return Model(placements)


def _with_rings(plain: Part, diameter: float, held: Span, height: float) -> list[Placement]:
    """The part with a retaining ring on either side of what it holds along x."""
    levels, ring = ring_levels(diameter, held), ring_part(f"{plain.name}_ring", diameter, X)
    grooved = plain.solid.copy().cut(*(ring_groove(diameter, x, X) for x in levels)).Solids()[0]
    part = replace(plain, solid=grooved, faces={}, simplified=plain)
    return [place(part, (0, 0, height)), *(place(ring, (x, 0, height)) for x in levels)]


def _spacers(block: HookBlock) -> list[Placement]:
    """They keep the sheaves and the plates in their places along the axle."""
    gaps = [(before[1], after[0]) for before, after in pairwise(_seats(block))]
    diameter, parts, placements = block.axle.diameter, dict[float, Part](), []
    for start, end in (gap for gap in gaps if gap[1] - gap[0] > _THINNEST_SPACER):
        if (length := round(end - start, 6)) not in parts:
            sleeve = rod(ring_for(diameter).outside, X, centred(length), bore=diameter)
            parts[length] = make_part(f"spacer_{'abcdefgh'[len(parts)]}", sleeve, DARK)
        placements.append(place(parts[length], ((start + end) / 2, 0, block.side_plate.hole_spacing)))
    return placements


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


def _seats(block: HookBlock) -> list[Span]:
    """On the axle, from the left: the sheaves' and the plates' alike."""
    sheaves = [centred(_seat_width(block), x) for x in block.sheave_positions]
    return sorted(sheaves + [centred(block.side_plate.thickness, side * block.span / 2) for side in (-1, 1)])


def _axle(block: HookBlock) -> Part:
    """Its origin is its centre."""
    radius, seats = block.axle.diameter / 2, _seats(block)
    chamfer = radius / 15
    end = seats[-1][1] + ring_for(block.axle.diameter).overhang + chamfer
    along = stations([chamfer - end, *(x for seat in seats for x in seat), end - chamfer])
    outline = [(-end, 0), (-end, radius - chamfer), *((x, radius) for x in along), (end, radius - chamfer), (end, 0)]
    faces = {f"seat_{k}": on_cylinder(2 * radius, X, spans=[seat]) for k, seat in enumerate(seats, 1)}
    return make_part("axle", turned(cq.Workplane("XY").polyline(outline)), STEEL, block.axle.material, faces)


def _sheave(name: str, diameter: float, block: HookBlock) -> Part:
    rope, half = block.rope.diameter, block.sheave_width / 2
    bore, bottom = block.bearing_diameter / 2, diameter / 2
    hub, rim, top = bore + 0.2 * (bottom - bore), bottom - 0.12 * (bottom - bore), bottom + GROOVE_DEPTH * rope
    web, groove, lip = 0.25 * half, 0.53 * rope, max(0.8 * half, 0.56 * rope)
    flank = [(half, bore), (half, hub), (web, hub), (web, rim), (half, bottom + groove / 2), (half, top), (lip, top)]
    outline = (
        cq.Workplane("XY")
        .polyline([*flank, (groove, bottom + groove)])
        .threePointArc((0, bottom), (-groove, bottom + groove))
        .polyline([(-x, r) for x, r in reversed(flank)], includeCurrent=True)
    )
    return make_part(name, turned(outline), BLUE)


def _nut(block: HookBlock) -> Part:
    """A round nut with four spanner slots."""
    nut, outside, span = block.hook_nut, block.thrust_bearing.outside_diameter, block.nut_span
    slot = (outside - nut.thread.diameter) / 8
    notch = box((outside / 2 - slot, outside), centred(2 * slot), (sum(span) / 2, span[1]))
    blank = rod(outside, Z, span).cut(*(notch.rotate((0, 0, 0), Z, angle) for angle in (45, 135, 225, 315)))
    plain = make_part("hook_nut", blank.cut(rod(nut.thread.diameter - nut.thread.pitch, Z, span)), DARK, nut.material)
    return replace(make_part("hook_nut", tapped(blank, nut.thread, span), DARK, nut.material), simplified=plain)
