"""The hook block on its rope."""

from ....analysis.fem.multibody.model import AXES, Anchor, Circuit, Joint, PointLoad, clamp
from ....analysis.hand.machines.hook_block.checks import axle_forces
from ....analysis.hand.sheet import Sheet
from ....design.machines.hook_block import HookBlock
from ....design.units import GRAVITY
from ....geometry.machines.hook import throat_level
from ....geometry.model import Model
from ....geometry.shapes import X, Y, Z
from ..plan import Assembling, HandForce, Stance, WholePlan, force_in

_MESHED = ("hook", "traverse", "side_plate", "axle")
_BLOCK = (
    "The hand value has all of load.block_mass hanging from the hook. FE has each part's own weight, where it acts."
)


def plan(block: HookBlock, sheet: Sheet, model: Model) -> WholePlan:
    machine, factor = Assembling(model.placements, _MESHED), sheet["load.dynamic_factor"]
    seats = [(f"seat_{k}", force > 0) for k, (_, force) in enumerate(axle_forces(block, sheet), 1)]
    sheaves = [machine.on("axle", seat) for seat, is_sheave in seats if is_sheave]
    falls = [Joint(f"sheave_{k}", seat, Anchor(seat.at), [Z]) for k, seat in enumerate(sheaves, 1)]
    plates = [machine.on("axle", seat) for seat, is_sheave in seats if not is_sheave]
    # What swings freely hangs plumb, so the joints that keep it from swinging carry nothing.
    joints: list[Joint | Circuit] = [Circuit(falls), Joint("plumb", sheaves[0], Anchor(sheaves[0].at), [X, Y], AXES)]
    for side, seat in zip(("left", "right"), plates, strict=True):
        trunnion = machine.on("traverse", f"{side}_trunnion")
        joints += [
            clamp(f"{side}_axle", machine.nearest("side_plate", "axle_hole", seat.at), seat),
            Joint(f"{side}_trunnion", trunnion, machine.nearest("side_plate", "trunnion_hole", trunnion.at), AXES, [X]),
        ]
    thread = machine.on("hook", "thread")
    joints.append(clamp("thrust_bearing", thread, machine.on("traverse", "seat", thread.at)))
    saddle = machine.on("hook", "seat", (0, 0, throat_level(block) - block.hook.throat / 2))
    payload = PointLoad(saddle, (0, 0, -block.load.rated * block.load.overload_factor * GRAVITY * factor))
    pose = machine.pose(joints, [payload], gravity=(0, 0, -GRAVITY * factor))
    measures = {
        "load.design_force": (force_in("thrust_bearing", across=[2]), ["hook"]),
        "side_plate.force": (
            force_in("left_trunnion", "right_trunnion", across=[1, 2]),
            ["hook", "hook_nut", "traverse"],
        ),
        "axle.sheave_force": (force_in(*(fall.name for fall in falls), across=[2]), list(model.parts)),
    }
    forces = [
        HandForce(name, measure, factor=_share(block, model, hung), reason=_BLOCK)
        for name, (measure, hung) in measures.items()
    ]
    description = "Hanging plumb, with the load and the weights times the dynamic factor."
    stance = Stance("hanging", description, model.placements, pose, forces)
    materials = {name: getattr(block, name).material for name in _MESHED}
    return WholePlan(materials, [stance], [stance], max(sheet.safeties.values()))


def _share(block: HookBlock, model: Model, hung: list[str]) -> float:
    """Of the hand force, that is left with only these parts' mass. A block that is heavier than its file says is a slip."""
    load = block.load.rated * block.load.overload_factor
    mass = sum(placement.part.mass for placement in model.placements if placement.part.name in hung)
    return min((load + mass) / (load + block.load.block_mass), 1.0)
