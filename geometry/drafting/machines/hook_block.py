"""The hook block's sizes and bought-in items."""

from ....design.machines.hook_block import HookBlock
from ...machines.hook import throat_level
from ...shapes import centred
from ...threads import crest_clearance
from ..notes import Between, Fit, Notes, Round, Threaded, load_limit


def notes(block: HookBlock) -> Notes:
    traverse, plate, hook = block.traverse, block.side_plate, block.hook
    end, top, thrust, sheave = traverse.length / 2, traverse.height / 2, block.thrust_bearing, block.sheave_bearing
    trunnion = Round("traverse.trunnion_diameter", traverse.trunnion_diameter)
    axle = Round("axle.diameter", block.axle.diameter, (0, 0, plate.hole_spacing))
    sizes = {
        "traverse": [
            Between("traverse.length", "x", (-end, end)),
            Between("traverse.width", "y", centred(traverse.width)),
            Between("traverse.height", "z", (-top, top)),
            Between("traverse.seat_depth", "z", (top - traverse.seat_depth, top)),
            Between("traverse.trunnion_length", "x", (end, end + traverse.trunnion_length)),
            Round("traverse.bore", traverse.bore),
            trunnion,
        ],
        "side_plate": [
            Between("side_plate.thickness", "x", centred(plate.thickness)),
            Between("side_plate.width", "y", centred(plate.width)),
            Between("side_plate.hole_spacing", "z", (0, plate.hole_spacing)),
            Between("side_plate.end_distance", "z", (-plate.end_distance, 0)),
            trunnion,
            axle,
        ],
        "axle": [axle, Between("axle.overhang", "x", (block.span / 2, block.sheave_positions[-1]))][
            : 1 + (block.reeving.falls > 2)
        ],
        "hook": [
            Round("hook.throat", hook.throat, (0, 0, throat_level(block))),
            Between("hook.depth", "y", (-hook.throat / 2 - hook.depth, -hook.throat / 2)),
            Round("hook.shank_diameter", hook.shank_diameter),
            Round("hook.undercut_diameter", hook.undercut_diameter),
        ],
        "hook_nut": [Round("thrust_bearing.outside_diameter", thrust.outside_diameter)],
    }
    ratings = f"C {sheave.dynamic_rating / 1e3:g} kN, C0 {sheave.static_rating / 1e3:g} kN"
    bought = {
        "sheave": f"Ø{block.sheaves.diameter:g} for a Ø{block.rope.diameter:g} rope",
        **({"equaliser": f"Ø{block.sheaves.equaliser_diameter:g}"} if block.has_equaliser else {}),
        "sheave_bearing": f"a set of {sheave.per_sheave}: {ratings}",
        "thrust_bearing": f"{thrust.bore:g} × {thrust.outside_diameter:g}, C0 {thrust.static_rating / 1e3:g} kN",
        "rope": f"Ø{block.rope.diameter:g}, breaking force {block.rope.breaking_force / 1e3:g} kN",
    }
    return Notes(
        sizes,
        {"hook": "forging"},
        bought,
        _fits(block),
        _threads(block),
        _remarks(block),
        load_limit(block.load.rated),
        "side_plate",
    )


def _fits(block: HookBlock) -> dict[str, list[Fit]]:
    """The sheaves turn and the axle stands, so their bearings' inner rings may slide on."""
    trunnion, axle = block.traverse.trunnion_diameter, block.axle.diameter
    return {
        "traverse": [Fit(trunnion, "f8")],
        "side_plate": [Fit(trunnion, "H9"), Fit(axle, "H9")],
        "axle": [Fit(axle, "g6")],
        **{f"spacer_{letter}": [Fit(axle, "D10")] for letter in "abcdefgh"},
    }


def _threads(block: HookBlock) -> dict[str, list[Threaded]]:
    thread = block.hook_nut.thread
    name, core, clear = (
        f"Tr {thread.diameter:g}×{thread.pitch:g}",
        thread.diameter - thread.pitch,
        2 * crest_clearance(thread),
    )
    return {
        "hook": [Threaded(f"{name}-7e", thread.diameter, core - clear, block.thread_span)],
        "hook_nut": [Threaded(f"{name}-7H", core, thread.diameter + clear)],
    }


def _remarks(block: HookBlock) -> dict[str, list[str]]:
    slot = (block.thrust_bearing.outside_diameter - block.hook_nut.thread.diameter) / 8
    return {
        "hook": ["Forge to the STEP file, and turn the shank. The undercut must be free of tool marks."],
        "hook_nut": [
            f"4 spanner slots, {2 * slot:.0f} wide and {slot:.0f} deep. Lock the nut to the shank on assembly."
        ],
        "traverse": ["The relief grooves at the trunnions must be free of tool marks."],
        "side_plate": ["Bore both plates together."],
    }
