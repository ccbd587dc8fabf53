"""The log grapple on its rotator: stalled on a log, and holding its load."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ....analysis.fem.multibody.model import Anchor, Circuit, Joint, PointLoad, Strut, clamp, hinge
from ....analysis.hand.machines.log_grapple.travel import Stalled, stalled
from ....analysis.hand.sheet import Sheet
from ....design.linkages.grapple_layout import SIDES, Layout, mirrored
from ....design.machines.log_grapple import LogGrapple
from ....geometry.fittings import in_space
from ....geometry.machines.log_grapple import placements
from ....geometry.model import Model
from ....geometry.shapes import X, Z
from ..plan import Assembling, HandForce, MachineMeasure, Stance, WholePlan, force_in, in_pose, joint_force

_MESHED = ("jaw", "frame", "link", "right_crank", "left_crank")
_FRAMES = 10
_LAG = "The hand statics open both jaws alike. The link lets one lag, which tilts the cylinder and changes its levers."
_ONE_JAW = "The publication lets one jaw hold all the wood, which is on the safe side. Here each holds half."
_LINK = "The hand check gives a link the cylinder's whole force, as if only one jaw met the log. Here both do."


def plan(grapple: LogGrapple, sheet: Sheet, model: Model) -> WholePlan:
    push, layout = sheet["cylinder.force_max"], Layout(grapple)
    poses = {"closed": stalled(grapple, push, 0, 0), "part-open": sheet.poses["tip"], "belly": sheet.poses["belly"]}
    governing = [
        replace(_stalled(name, layout, pose, push, model), forces=list(_hand_forces(name, layout, pose, push)))
        for name, pose in poses.items()
    ]
    opening = [stalled(grapple, push, turn, 0) for turn in np.linspace(0, grapple.swing, _FRAMES).tolist()]
    materials = dict.fromkeys(_MESHED, grapple.link.material) | {"jaw": grapple.jaw.material}
    travel = [_stalled("", layout, pose, push, model) for pose in opening]
    return WholePlan(materials, [*governing, _holding(layout, sheet, model)], travel, grapple.link.required_safety)


class _Linked:
    """All but the log and the cylinder. `plates` are each jaw's, from the front."""

    def __init__(self, layout: Layout, turn: float, model: Model) -> None:
        grapple, self.layout = layout.grapple, layout
        machine = Assembling(placements(in_pose(grapple, opening=turn / grapple.swing), model.parts), _MESHED)
        self.machine, self.horns, every = machine, layout.horns(turn), machine.copies("jaw")
        halves = every[: len(every) // 2], every[len(every) // 2 :]
        self.plates = [sorted(half, key=lambda plate: machine.centre(plate, "pivot")[1]) for half in halves]
        self.joints: list[Joint | Circuit] = [clamp("rotator", machine.on("frame", "stub"))]
        for side in (0, 1):
            self.joints += [*self._jaw(side), *self._cranks(side)]

    def _on_pivot(self, name: str, body: str, side: int) -> Joint:
        """In the cheeks on either side of it."""
        own, cheeks = self.machine.on(body, "pivot"), self.layout.grapple.cheeks
        y = float(np.clip(own.at[1], -cheeks[-1], cheeks[-1]))
        reach = math.inf, 0.9 * (cheeks[1] - cheeks[0]), math.inf
        seat = self.machine.on("frame", f"{SIDES[side]}_pivot", (own.at[0], y, own.at[2]), reach)
        return hinge(name, own, replace(seat, at=own.at))

    def _jaw(self, side: int) -> Iterator[Joint]:
        """The cylinder's pin makes the plates turn together, and the tip bar and the cross tube join the innermost two."""
        machine, plates, name = self.machine, self.plates[side], SIDES[side]
        yield from (self._on_pivot(f"{name}_pivot_{k}", plate, side) for k, plate in enumerate(plates, 1))
        pin, arm = in_space(complex(self.horns[side])), complex(self.horns[side]) - self.layout.pivots[side]
        for k, pair in enumerate(pairwise(plates), 1):
            front, back = (machine.on(plate, "cylinder", pin) for plate in pair)
            yield Joint(f"{name}_cylinder_pin_{k}", front, back, [in_space(1j * arm / abs(arm))], [X, Z])
        for tie, face in (("tip_bar", "tip"), ("cross_tube", "belly")):
            front, back = (machine.on(plate, face) for plate in plates[len(plates) // 2 - 1 :][:2])
            yield clamp(f"{name}_{tie}", front, replace(back, at=front.at))

    def _cranks(self, side: int) -> Iterator[Joint]:
        machine, name = self.machine, SIDES[side]
        arm = complex(self.horns[side]) - self.layout.pivots[side]
        for crank in machine.copies(f"{name}_crank"):
            horn, is_back = machine.on(crank, "cylinder"), machine.centre(crank, "link")[1] > 0
            plate, end = self.plates[side][-1 if is_back else 0], "back" if is_back else "front"
            eye = machine.nearest("link", f"{name}_eye", machine.centre(crank, "link"))
            eye = machine.on(eye.body, f"{name}_eye")
            yield self._on_pivot(f"{name}_{end}_crank", crank, side)
            yield Joint(
                f"{name}_{end}_horn", horn, machine.on(plate, "cylinder", horn.at), [in_space(1j * arm / abs(arm))]
            )
            yield hinge(f"{name}_{end}_link", eye, machine.on(crank, "link", eye.at))

    def cylinder(self, force: float | None = None) -> Circuit:
        """One strut to each plate of a jaw."""
        right, left = (
            [self.machine.on(plate, "cylinder", in_space(complex(horn))) for plate in plates]
            for plates, horn in zip(self.plates, self.horns, strict=True)
        )
        return Circuit(
            [Strut(f"cylinder_{k}", *ends) for k, ends in enumerate(zip(right, left, strict=True), 1)], force
        )


def _stalled(name: str, layout: Layout, pose: Stalled, push: float, model: Model) -> Stance:
    """The logs give way until they push each plate alike, square to the surface that they touch."""
    linked, turns, log = _Linked(layout, pose.turn, model), layout.linkage.turns(pose.turn), []
    for side, plates in enumerate(linked.plates):
        way = in_space(complex(turns[side]) * mirrored(pose.log / abs(pose.log), side))
        for k, plate in enumerate(plates, 1):
            touch = linked.machine.on(plate, "belly" if pose.log_at else "tip")
            log.append(Joint(f"{SIDES[side]}_log_{k}", touch, Anchor(touch.at), [way]))
    joints = [*linked.joints, Circuit(log), linked.cylinder(push / layout.grapple.jaw.plates)]
    description = f"Stalled at the highest pressure, {pose.describe()}."
    return Stance(name, description, linked.machine.placements, linked.machine.pose(joints, []))


def _holding(layout: Layout, sheet: Sheet, model: Model) -> Stance:
    linked = _Linked(layout, 0.0, model)
    machine, plates = linked.machine, [plate for jaw in linked.plates for plate in jaw]
    loads = [PointLoad(machine.on(plate, "tip"), (0, 0, -sheet["load.wood_weight"] / len(plates))) for plate in plates]
    pose = machine.pose([*linked.joints, linked.cylinder()], loads)
    one = force_in("cylinder_1")
    needed = HandForce("cylinder.force_needed", lambda solved: len(plates) / 2 * one(solved), None, 1, _ONE_JAW, False)
    return Stance("holding", "Closed, with the largest weight of wood on its tips.", machine.placements, pose, [needed])


def _on_any_plate(joint: str, layout: Layout) -> MachineMeasure:
    count = 2 * len(layout.grapple.layers(0))
    return force_in(*(f"{side}_{joint}_{k}" for side in SIDES for k in range(1, count + 1)))


def _hand_forces(name: str, layout: Layout, pose: Stalled, push: float) -> Iterator[HandForce]:
    (right, left), turns = layout.horns(pose.turn), layout.linkage.turns(pose.turn)
    tilt = cmath.phase(right - left)
    lagging = [
        stalled(layout.grapple, push, sign * (cmath.phase(turn) - tilt), pose.log_at)
        for sign, turn in zip((1, -1), turns, strict=True)
    ]
    listed = {"closed": {"log": "jaw.tip_force", "pivot": "pivot_pin.force"}, "belly": {"log": "jaw.belly_force"}}
    for joint, title in (("log", "The log's force on one plate"), ("pivot", "One plate's pivot force")):
        size, measure = abs(getattr(pose, joint)), _on_any_plate(joint, layout)
        force = joint_force(name, joint, title, size, measure, pose.describe())
        if value_id := listed.get(name, {}).get(joint):
            force = HandForce(value_id, measure)
        yield replace(
            force, factor=max(abs(getattr(jaw, joint)) for jaw in lagging) / size, reason=_LAG * bool(pose.turn)
        )
    links = force_in(*(f"right_{end}_link" for end in ("front", "back")))
    yield replace(
        joint_force(name, "link", "Force in a link", push, links, pose.describe()), reason=_LINK, is_binding=False
    )
