"""The whole scissor lift as a space frame. x points to the rollers, y across and z up.

Crossing arms lie side by side, and their pins are beams that carry no torque. Each cross tube is welded between its two
arms. The cylinders push equally, and the platform shares its load by the lever rule, without stiffening anything.
"""

import math
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy import ndarray

from .....design.catalogues.sections import RoundSection, Tube
from .....design.errors import refusal
from .....design.machines.scissor_lift import SLEEVE, ScissorLift
from .....design.shared_tables import PLAY
from .....design.units import GRAVITY
from ...codes.welds import check_ring, throat_of
from ...sheet import Sheet
from ...statics.frames import Bar, Beam, Frame, equivalent_stress, record_stress
from .statics import Posed

_Y, _X, _SOURCE = (0, 1, 0), (1, 0, 0), "space frame; lowered, half way and raised"


@dataclass(frozen=True, eq=False)
class Loaded:
    """One arm of one side, in one pose. `forces` are at both ends of each stretch between its holes."""

    arm: int
    where: str
    direction: complex
    forces: ndarray  # (stretches, 2, 6), in the arm's own axes


def _pin_section(diameter: float) -> RoundSection:
    return RoundSection("", diameter, diameter / 2)


class SpaceFrame:
    def __init__(self, lift: ScissorLift, angle: float) -> None:
        self.lift, self.angle, self.pose = lift, angle, Posed(lift, angle, 0.0)
        self.nodes: dict[tuple[float, float, float], int] = {}
        self.beams: list[Beam] = []
        arms, pins, length = lift.arms, lift.pins, lift.arms.length
        pin = Bar(_pin_section(pins.diameter), arms.material)
        self.stretches, self.tops, self.feet, self.pins = {}, {}, {}, []
        for side, arm in product((1, -1), lift.arm_numbers):
            at = [self.node(arm, along, side * lift.layer(arm)) for along in lift.holes(arm)]
            self.stretches[side, arm] = [self._add(*pair, arms, _Y) for pair in pairwise(at)]
            outward = math.copysign((arms.section.width + lift.wheel_width) / 2 + PLAY, lift.corners(arm)[0][0] - 0.5)
            joints = [length / 2] * (arm % 2) + [length] * (lift.corners(arm)[1][1] < arms.stages)
            for along in joints:
                inner, outer = (self.node(arm, along, side * lift.layer(layer)) for layer in (1, 2))
                self.pins.append(self._add(inner, outer, pin, _X, True))
            for along, (corner, level) in zip((0, length), lift.corners(arm), strict=True):
                if level in (0, arms.stages):
                    end = self.node(arm, along, side * (lift.layer(arm) + outward))
                    self.pins.append(self._add(self.node(arm, along, side * lift.layer(arm)), end, pin, _X))
                    (self.tops if level else self.feet)[side, corner] = end
        tube, self.tubes, self.eyes = Bar(lift.cylinder.cross_tube, arms.material), [], []
        for arm, along in lift.cylinder_pins.items():
            across = [
                self.node(arm, along, y)
                for y in (-lift.layer(arm), -lift.cylinder_offset, 0, lift.cylinder_offset, lift.layer(arm))
            ]
            self.tubes += [self._add(*pair, tube, _X) for pair in pairwise(across)]
            self.eyes.append(across[1:4])
        # With the cylinders' forces given, this thin tie only keeps the lift from folding, and carries next to nothing.
        self._add(
            self.eyes[0][1],
            self.eyes[1][1],
            Bar(_pin_section(pins.diameter / 10), arms.material),
            _Y,
        )
        held = [(node, freedom) for (_, corner), node in self.feet.items() for freedom in range(corner, 3)]
        self.frame = Frame(list(self.nodes), self.beams, (), (0, 0, -GRAVITY), held)

    def node(self, arm: int, along: float, y: float) -> int:
        at = complex(self.pose.on_arm(arm, along))
        return self.nodes.setdefault((round(at.real, 6), round(y, 6), round(at.imag, 6)), len(self.nodes))

    def _add(self, start: int, end: int, bar: Tube | Bar, across: tuple[int, int, int], is_hinge: bool = False) -> int:
        self.beams.append(Beam(start, end, bar, across, is_hinge))
        return len(self.beams) - 1

    def loads(self, load_at: float, sideways: float) -> dict[int, ndarray]:
        lift, statics = self.lift, Posed(self.lift, self.angle, load_at).solve()
        loads, places, weight = {}, np.array(list(self.nodes)), lift.load.rated * GRAVITY
        on_roller = load_at / (lift.arms.length * math.cos(self.angle))
        for (side, corner), node in self.tops.items():
            share = on_roller if corner else 1 - on_roller
            down = complex(statics.force("platform_roller" if corner else "platform_pin", "platform")).imag
            down += side * share * weight * lift.load.off_centre / (2 * abs(places[node, 1]))
            loads[node] = np.array([0, sideways * share / 2, -down, 0, 0, 0])
        way = places[self.eyes[1][1]] - places[self.eyes[0][1]]
        push = np.append(way / np.linalg.norm(way) * statics.sizes["cylinder"], (0, 0, 0))
        return loads | {eyes[k]: sign * push for sign, eyes in zip((-1, 1), self.eyes, strict=True) for k in (0, 2)}

    def end_forces(self, motion: ndarray, beam: int) -> ndarray:
        return self.frame.section_forces(motion, beam, [0, self.frame.lengths[beam]])

    def where_pin_leaves(self, motion: ndarray, beam: int) -> ndarray:
        """Its forces at the arm's side. Within the arm, the sleeve bends with it."""
        return self.frame.section_forces(motion, beam, [self.lift.arms.section.width / 2])


def check_space_frame(sheet: Sheet, lift: ScissorLift) -> None:
    arms, platform, tube = lift.arms, lift.platform, lift.cylinder.cross_tube
    sheet.given("1", s=lift.load.side_share)
    side = sheet.step("load.side_force", "Side load when raised", "F_s = s * F", "N", "load.side_share")
    loaded, tubes, pins = [], [], []
    for angle in (arms.lowered_angle, (arms.lowered_angle + arms.raised_angle) / 2, arms.raised_angle):
        model = SpaceFrame(lift, angle)
        cases = list(
            product(
                (-platform.overhang, platform.length - platform.overhang),
                (side, -side) if angle == arms.raised_angle else (0,),
            )
        )
        loads = [model.loads(*load_case) for load_case in cases]
        motion = model.frame.solve({node: np.array([case_loads[node] for case_loads in loads]) for node in loads[0]})
        wheres = [
            f"{Posed(lift, angle, at).describe()} and off centre{', side load' * bool(pull)}" for at, pull in cases
        ]
        for (_, arm), beams in model.stretches.items():
            forces = np.stack([model.end_forces(motion, beam) for beam in beams], axis=1)
            loaded += [
                Loaded(arm, *where_and_direction, forces[k])
                for k, where_and_direction in enumerate(product(wheres, [complex(model.pose.direction(arm))]))
            ]
        tubes.append((np.concatenate([model.end_forces(motion, beam) for beam in model.tubes], axis=1), wheres))
        pins.append((np.concatenate([model.where_pin_leaves(motion, pin) for pin in model.pins], axis=1), wheres))
    for arm in lift.arm_numbers:
        worst = max(
            (candidate for candidate in loaded if candidate.arm == arm),
            key=lambda candidate: equivalent_stress(candidate.forces, arms.section).max(),
        )
        ends = worst.forces.reshape(-1, 6)
        record_stress(
            sheet,
            f"arm_{arm}.space_stress",
            ends[equivalent_stress(ends, arms.section).argmax()],
            arms.section,
            _SOURCE,
            worst.where,
        )
        sheet.at_most(f"arm_{arm}.space_stress", sheet["arms.allowable_stress"])
        sheet.poses[f"arm_{arm}.space"] = worst
        torque = abs(worst.forces[-1, 0, 3])
        sheet.found(f"arm_{arm}.torque", "Twist above the centre pin", "T", torque, "N*m", _SOURCE, worst.where)
    for value_id, found, section, allowed in (
        ("cross_tube.stress", tubes, tube, sheet["arms.allowable_stress"]),
        ("pins.space_stress", pins, _pin_section(lift.pins.diameter), lift.pins.allowable_stress),
    ):
        forces = np.concatenate([pose_forces for pose_forces, _ in found])
        wheres = [where for _, pose_wheres in found for where in pose_wheres]
        case, place = np.unravel_index(equivalent_stress(forces, section).argmax(), forces.shape[:2])
        record_stress(sheet, value_id, forces[case, place], section, _SOURCE, wheres[case])
        sheet.at_most(value_id, allowed)
    pin_forces = np.concatenate([pose_forces.reshape(-1, 6) for pose_forces, _ in pins])
    tube_forces = np.concatenate([pose_forces.reshape(-1, 6) for pose_forces, _ in tubes])
    _welds(sheet, lift, pin_forces, tube_forces)
    _platform(sheet, lift)
    _tipping(sheet, lift)


def _welds(sheet: Sheet, lift: ScissorLift, pins: ndarray, tubes: ndarray) -> None:
    """From the section forces of every pin and cross tube. The largest of each kind are taken together."""
    arms, width = lift.arms, lift.arms.section.width - lift.arms.section.wall
    sleeve, cross = (
        throat_of("arms", size, arms.material, arms.section.wall, arms.required_safety)
        for size in (lift.welds.sleeves, lift.welds.cross_tubes)
    )
    shear, moment = (np.hypot(pins[:, k], pins[:, k + 1]) for k in (1, 4))
    near_wall, diameter = (shear + moment / width).max(), SLEEVE * lift.pins.diameter
    check_ring(sheet, "arms.sleeve_weld", sleeve, diameter, near_wall, abs(pins[:, 0]).max() / 2)
    shear, moment = (np.hypot(tubes[:, k], tubes[:, k + 1]).max() for k in (1, 4))
    axial, torque = abs(tubes[:, ::3]).max(axis=0)
    check_ring(sheet, "cross_tube.weld", cross, lift.cylinder.cross_tube.diameter, shear, axial, moment, torque)


def _platform(sheet: Sheet, lift: ScissorLift) -> None:
    platform, arms = lift.platform, lift.arms
    beyond = platform.length - platform.overhang - arms.length * math.cos(arms.raised_angle)
    sheet.given("mm", a=max(beyond, platform.overhang, arms.length / 4), e=lift.load.off_centre, b=platform.width)
    sheet.given("cm^3", W=platform.section.modulus)
    source = "the longest of its overhangs and a quarter span, with all the weight at that lever"
    sheet.step(
        "platform.rail_stress",
        "Bending of a platform's rail",
        "sigma = (F * (1 / 2 + e / b) + G / 2) * a / W",
        "MPa",
        source,
    )
    sheet.at_most("platform.rail_stress", sheet["arms.allowable_stress"])


def _tipping(sheet: Sheet, lift: ScissorLift) -> None:
    """Raised, about the base's side or end. The base's own weight is left out."""
    arms, platform, wheel = lift.arms, lift.platform, 0.75 * lift.arms.section.depth
    sheet.given(
        "mm",
        H=sheet["lift.height"] + 2 * wheel,
        x_p=platform.length / 2 - platform.overhang,
        x_a=arms.length * math.cos(arms.raised_angle) / 2,
    )
    sheet.given("N", G_a=4 * arms.stages * arms.mass_per_length * arms.length * GRAVITY)
    sheet.given(
        "mm",
        x_n=-2 * wheel,
        x_f=arms.length + 2 * wheel,
        l_n=-platform.overhang,
        l_f=platform.length - platform.overhang,
    )
    if not lift.load.side_share:
        sheet.given("N", F_s=1e-3 * sheet["load.force"])
    for name, title, formula in (
        ("across", "sideways", "k = ((G + G_a) * b / 2 + F * (b / 2 - e)) / (F_s * H)"),
        (
            "near",
            "over the fixed pins",
            "k = (G * (x_p - x_n) + G_a * (x_a - x_n) + F * max(l_n - x_n, 0)) / (F_s * H + F * max(x_n - l_n, 0))",
        ),
        (
            "far",
            "over the rollers' end",
            "k = (G * (x_f - x_p) + G_a * (x_f - x_a) + F * max(x_f - l_f, 0)) / (F_s * H + F * max(l_f - x_f, 0))",
        ),
    ):
        if (
            sheet.step(
                f"lift.stability_{name}",
                f"Safety against tipping {title}",
                formula,
                "1",
                "moments about the base's edge",
                "raised",
            )
            <= 0
        ):
            raise refusal(
                "platform.length", "the lift would tip over under its own platform", "Shorten it, or its overhang"
            )
        sheet.at_least(f"lift.stability_{name}", lift.load.required_stability)
