"""The hook block's fits."""

from collections.abc import Iterator

from ...catalogues.retaining_rings import ring_for
from ...machines.hook_block import GROOVE_DEPTH, HookBlock
from ..fit import Fit, room_for, room_in


def fits(block: HookBlock) -> Iterator[Fit]:
    traverse, plate, hook = block.traverse, block.side_plate, block.hook
    yield Fit(
        "sheave_width", "A sheave's width for its rope", 1.3 * block.rope.diameter, block.sheave_width, "traverse.length",
        "Raise traverse.length or axle.overhang, or use fewer falls", shapes_a_solid=True,
    )  # fmt: skip
    yield room_in(
        "side_plate.hole_spacing",
        plate.hole_spacing,
        _headroom(block, block.nut_span[1]),
        "sheaves",
        "The sheaves above the hook's nut",
    )
    corner = abs(complex(block.nut_span[1], block.thrust_bearing.outside_diameter / 2))
    title = "The nut under the sheaves, as the traverse swivels"
    yield room_in("side_plate.hole_spacing", plate.hole_spacing, _headroom(block, corner), "swivel", title, False)
    needed = plate.thickness + ring_for(traverse.trunnion_diameter).overhang
    title = "A side plate and its retaining ring on the trunnion"
    yield room_in("traverse.trunnion_length", traverse.trunnion_length, needed, "trunnion", title, False)
    smallest = min(block.sheaves.diameter, block.sheaves.equaliser_diameter)
    yield Fit(
        "axle_spacers", "The axle's spacers and rings in a sheave's bore", ring_for(block.axle.diameter).outside,
        block.bearing_diameter, "axle.diameter", f"Choose a thinner axle, or sheaves of more than {smallest:g} mm",
    )  # fmt: skip
    if plate.end_distance > -block.neck_level:
        widest = max(hook.inner_width, hook.outer_width)
        yield room_for("hook.inner_width", widest, traverse.length, "hook", "The hook between the side plates", False)


def _headroom(block: HookBlock, nut: float) -> float:
    """From the trunnions' axis to the axle's, if the nut reaches so far."""
    beside = max(block.traverse.height, ring_for(block.traverse.trunnion_diameter).outside) / 2
    needed = [nut + ring_for(block.axle.diameter).outside / 2]
    for x in block.sheave_positions:
        is_over_nut = abs(x) - block.sheave_width / 2 < block.thrust_bearing.outside_diameter / 2
        radius = block.sheave_diameter(x) / 2 + GROOVE_DEPTH * block.rope.diameter
        needed.append(radius + (nut if is_over_nut else beside))
    return max(needed)
