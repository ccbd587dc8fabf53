"""The jib crane's sizes and bought-in items."""

from ....design.machines.jib_crane import JibCrane
from ...machines.jib_crane import cheek, tail
from ...shapes import centred
from ..notes import Between, Notes, Round, Size, cylinder_rating, load_limit, pin_steel, running_fits, section_sizes


def notes(crane: JibCrane) -> Notes:
    boom, extension, column, axis = crane.boom, crane.extension, crane.column, crane.boom.pin_offset
    pins = [Round(f"{name}.diameter", getattr(crane, name).diameter) for name in ("pivot_pin", "cylinder_pin")]
    top, head = axis + boom.section.depth / 2, column.height - crane.head_height
    sizes: dict[str, list[Size]] = {
        "boom": [
            Between("boom.length", "x", (0, boom.length)),
            Between("boom.cylinder_at", "x", (0, boom.cylinder_at)),
            Between("boom.pin_offset", "z", (0, axis)),
            Between("boom.collar_thickness", "z", (top, top + boom.collar_thickness)),
            Between("boom.end_plate_thickness", "x", (-tail(crane) - boom.end_plate_thickness, -tail(crane))),
            *section_sizes("boom", boom.section, axis),
            *pins,
        ],
        "extension": [
            Between("extension.overlap", "x", (0, extension.overlap)),
            Between("extension.travel", "x", (extension.overlap, extension.length)),
            Between("extension.pad_length", "x", centred(extension.pad_length)),
            *section_sizes("extension", extension.section, axis),
        ],
        "column": [
            Between("column.height", "z", (0, column.height)),
            Between("column.cylinder_at", "z", (column.height - column.cylinder_at, column.height)),
            Between("column.pin_offset", "x", (-column.pin_offset, 0)),
            Between("column.flange_thickness", "z", (-column.flange_thickness, 0)),
            Between("column.head_thickness", "z", (head - column.head_thickness, head)),
            *section_sizes("column", column.section, -column.pin_offset, "x"),
            *pins,
        ],
        "pivot_pin": [pins[0]],
        "cylinder_pin": [pins[1]],
    }
    for name, (lug, tube, _) in crane.lugs.items():
        sizes[name.partition(".")[0]].append(Between(f"{name}.thickness", "y", cheek(tube.section, lug)))
    slewing = crane.slewing
    teeth = f"{slewing.ring_teeth} teeth of module {slewing.module:g}"
    bought = cylinder_rating(crane.cylinder) | {
        "extension_cylinder_barrel": f"stroke {extension.travel:g} mm",
        "extension_cylinder_rod": "comes with the barrel",
        "outer_ring": f"counterbored slewing ring, race Ø{slewing.race_diameter:g}, {teeth}",
        "inner_ring": "comes with the outer ring",
    }
    bought |= {
        f"{name}_bolts": f"{circle.count} × M{circle.size.diameter:g}, yield {crane.bolts.grade.yield_strength:g} MPa"
        for name, circle in crane.bolts.circles.items()
    }
    overhang = boom.length - boom.cylinder_at
    fully_out = crane.load.rated * overhang / (overhang + extension.travel)
    pinned = running_fits(crane.pivot_pin.diameter, crane.cylinder_pin.diameter)
    return Notes(
        sizes,
        bought=bought,
        fits=dict.fromkeys(("boom", "column", "pivot_pin", "cylinder_pin", "cylinder_foot_pin"), pinned),
        remarks=_remarks(crane),
        marking=f"{load_limit(crane.load.rated)} with the extension in, {load_limit(fully_out)} fully out",
        marked="boom",
    )


def _remarks(crane: JibCrane) -> dict[str, list[str]]:
    seat, outer = "Machine the slewing ring's seat flat, to its maker's limit.", crane.bolts.outer
    return {
        "assembly": ["The pads' fixings, the telescoping cylinder's mounts and the slewing drive are not drawn."],
        "column": [
            f"{seat} Do so after welding.",
            "Bolt the outer ring down before the column goes on.",
        ],
        "pivot_pin": pin_steel(crane.pivot_pin),
        **dict.fromkeys(("cylinder_pin", "cylinder_foot_pin"), pin_steel(crane.cylinder_pin)),
        "base_plate": [seat, f"Tap the {outer.count} holes on Ø{outer.circle:g} for M{outer.size.diameter:g}."],
    }
