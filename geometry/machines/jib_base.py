"""The jib crane's two bolted joints as assemblies for FE, in the crane's own coordinates."""

import cadquery as cq

from ...design.bolts import Bolts
from ...design.machines.jib_crane import JibCrane
from ..bolted_parts import in_contact
from ..kernel import cylinder_of
from ..model import Body, FaceTest, Model, Part
from ..shapes import Z, box, centred, on_cylinder, on_plane, rod
from .jib_crane import TAP_DRILL, bolt_holes, ring_sizes

_FRICTION = 0.15  # of machined steel. It counts only with preload
_STUB = 1.5  # depths of the column's tube, over which its load spreads out


def entry_of(crane: JibCrane, name: str) -> Bolts:
    """One circle, as an own part's design file would give it. Its holes are the face of its name."""
    thread = crane.bolts.circles[name].size
    return Bolts.model_validate(
        {
            "name": name, "holes": name, "size": f"M{thread.diameter:g}x{thread.pitch:g}", "class": crane.bolts.grade.name,
            "preload": "full" if crane.bolts.preloaded else "none", "slip": "allowed", "washers": False,
            "required_safety": crane.bolts.required_safety,
        }
    )  # fmt: skip


def _is_bolt_hole(crane: JibCrane, name: str) -> FaceTest:
    circle = crane.bolts.circles[name]

    def test(face: cq.Face) -> bool:
        if not (found := cylinder_of(face)) or abs(2 * found.radius - 1.1 * circle.size.diameter) > 1e-3:
            return False
        return abs(2 * abs(complex(found.point.x, found.point.y)) - circle.circle) < 1e-3

    return test


def _bodies(crane: JibCrane, **shapes: cq.Shape) -> list[Body]:
    """The rings and the carrier are bought, and are taken to be of the column's steel."""
    return [Body(name, shape.Solids()[0], crane.column.material) for name, shape in shapes.items()]


def column_on_its_ring(crane: JibCrane, model: Model) -> Part:
    """The foot of the column, cut off at its face "cut", on the inner ring, whose face "race" the balls hold."""
    column, (outer, inner, span) = crane.column, ring_sizes(crane)["inner_ring"]
    height = min(
        _STUB * column.section.depth, (column.height - column.cylinder_at - column.cylinder_lug.length / 2) / 1.1
    )
    foot = model.parts["column"].solid.copy().intersect(box(centred(1e5), centred(1e5), (-1e3, height)))
    holes = filter(None, (cylinder_of(face) for face in foot.Faces() if _is_bolt_hole(crane, "inner")(face)))
    drills = [rod(2 * hole.radius, Z, span, (hole.point.x, hole.point.y, 0)) for hole in holes]
    bodies = _bodies(crane, column=foot, inner_ring=rod(outer, Z, span, bore=inner).cut(*drills))
    faces = {"cut": on_plane(Z, height), "race": on_cylinder(outer, Z), "inner": _is_bolt_hole(crane, "inner")}
    return in_contact("inner_ring", bodies, faces, [entry_of(crane, "inner")], _FRICTION * crane.bolts.preloaded)


def ring_on_its_base(crane: JibCrane) -> Part:
    """The outer ring, loaded at its "race", screwed to the base plate. That is screwed to a carrier, held "below"."""
    sizes, bolts = ring_sizes(crane), crane.bolts
    (outer, race, in_ring), (rim, bore, in_plate) = sizes["outer_ring"], sizes["base_plate"]
    in_carrier = in_plate[0] - 1.5 * bolts.anchor.size.diameter, in_plate[0]
    tapped = bolt_holes(bolts.outer, in_plate, share=TAP_DRILL).values()
    bodies = _bodies(
        crane,
        outer_ring=rod(outer, Z, in_ring, bore=race).cut(*bolt_holes(bolts.outer, in_ring).values()),
        base_plate=rod(rim, Z, in_plate, bore=bore).cut(*tapped, *bolt_holes(bolts.anchor, in_plate).values()),
        carrier=rod(rim, Z, in_carrier, bore=bore).cut(*bolt_holes(bolts.anchor, in_carrier, share=TAP_DRILL).values()),
    )
    faces = {"race": on_cylinder(race, Z), "below": on_plane((0, 0, -1), -in_carrier[0])}
    faces |= {name: _is_bolt_hole(crane, name) for name in ("outer", "anchor")}
    return in_contact(
        "base_plate",
        bodies,
        faces,
        [entry_of(crane, name) for name in ("outer", "anchor")],
        _FRICTION * crane.bolts.preloaded,
    )
