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
from .....design.linkages.scissor_layout import Layout
from .....design.machines.scissor_lift import ScissorLift
from .....design.units import GRAVITY
from ...codes.welds import check_ring, throat_of
from ...sheet import Sheet
from ...statics.frames import Bar, Beam, Frame, equivalent_stress, record_stress
from .platform import check_brackets, check_rails, check_tipping, check_track
from .statics import Posed
from .weights import carried, welded_in

_Y, _X, _SOURCE = (0, 1, 0), (1, 0, 0), "space frame; lowered, half way and raised"
_WEIGHT = np.array([0, 0, -GRAVITY, 0, 0, 0])


@dataclass(frozen=True, eq=False)
class Loaded:
    """One arm of one side, in one pose. `forces` are at both ends of each stretch between its holes."""

    arm: int
    where: str
    direction: complex
    forces: ndarray  # (stretches, 2, 6), in the arm's own axes


@dataclass(frozen=True, eq=False)
class LoadedTube:
    """What its two arms exert on a cross tube at their sleeves: at negative y, then at positive y, in the lift's axes."""

    where: str
    actions: ndarray  # (2, 6)


def _pin_section(diameter: float) -> RoundSection:
    return RoundSection("", diameter, diameter / 2)


class SpaceFrame:
    def __init__(self, lift: ScissorLift, angle: float) -> None:
        self.lift, self.angle, self.pose = lift, angle, Posed(lift, angle, 0.0)
        self.nodes: dict[tuple[float, float, float], int] = {}
        self.beams: list[Beam] = []
        arms, pins, layout = lift.arms, lift.pins, Layout(lift)
        pin = Bar(_pin_section(pins.diameter), arms.material)
        self.stretches, self.tops, self.feet, self.pins = {}, {}, {}, []
        self.supports: dict[str, list[int]] = {"base": [], "platform": [], "track": []}
        for side, arm in product((1, -1), lift.arm_numbers):
            at = [self.node(arm, along, side * lift.layer(arm)) for along in lift.holes(arm)]
            self.stretches[side, arm] = [self._add(*pair, arms, _Y) for pair in pairwise(at)]
        for side, axis in product((1, -1), layout.axes):
            other = lift.layer(axis.mate) if axis.mate else sum(layout.beside(axis.arm)) / 2
            start, end = (self.node(axis.arm, axis.along, side * y) for y in (lift.layer(axis.arm), other))
            self.pins.append(self._add(start, end, pin, _X, bool(axis.mate)))
            if not axis.mate:
                (self.tops if axis.level else self.feet)[side, int(axis.has_wheel)] = end
                if axis.level or not axis.has_wheel:
                    name = "track" if axis.has_wheel else "platform" if axis.level else "base"
                    self.supports[name].append(self.pins[-1])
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

    def loads(self, load_at: ndarray, sideways: ndarray) -> dict[int, ndarray]:
        """For each case, which has an entry in both arrays."""
        lift, statics = self.lift, Posed(self.lift, self.angle, load_at).solve(as_built=True)
        loads, places, weight = {}, np.array(list(self.nodes)), lift.load.rated * GRAVITY
        on_roller = load_at / (lift.arms.length * math.cos(self.angle))
        for (side, corner), node in self.tops.items():
            share = on_roller if corner else 1 - on_roller
            down = np.imag(statics.force("platform_roller" if corner else "platform_pin", "platform"))
            down += side * share * weight * lift.load.off_centre / (2 * abs(places[node, 1]))
            loads[node] = np.outer(sideways * share / 2, np.eye(6)[1]) - np.outer(down, np.eye(6)[2])
        way = places[self.eyes[1][1]] - places[self.eyes[0][1]]
        push = np.outer(statics.sizes["cylinder"], np.append(way / np.linalg.norm(way), (0, 0, 0)))
        loads |= {eyes[k]: sign * push for sign, eyes in zip((-1, 1), self.eyes, strict=True) for k in (0, 2)}
        return loads | self._weights()

    def _weights(self) -> dict[int, ndarray]:
        """Of all but the arms' plain tubes."""
        lift, hung = self.lift, carried(self.pose)
        return {
            self.node(arm, along, side * lift.layer(arm)): (mass + hung.get((arm, along), 0.0)) * _WEIGHT
            for side, arm in product((1, -1), lift.arm_numbers)
            for along, mass in welded_in(lift, arm).items()
        }

    def end_forces(self, motion: ndarray, beam: int) -> ndarray:
        return self.frame.section_forces(motion, beam, [0, self.frame.lengths[beam]])

    def where_pin_leaves(self, motion: ndarray, beam: int) -> ndarray:
        """Its forces at the arm's side. Within the arm, the sleeve bends with it."""
        return self.frame.section_forces(motion, beam, [self.lift.arms.section.width / 2])

    def at_necks(self, motion: ndarray) -> ndarray:
        """The cross tubes' forces at both ends of each neck: lower before upper, and negative y before positive."""
        along = self.lift.arms.section.width / 2 + np.array([0, self.lift.neck_length])
        ends = [beam for k in (0, 4) for beam in self.tubes[k : k + 4 : 3]]
        places = [self.frame.lengths[beam] - along if k % 2 else along for k, beam in enumerate(ends)]
        return np.concatenate([self.frame.section_forces(motion, *at) for at in zip(ends, places, strict=True)], axis=1)


def check_space_frame(sheet: Sheet, lift: ScissorLift) -> None:
    arms, platform, tube = lift.arms, lift.platform, lift.cylinder.cross_tube
    sheet.given("1", s=lift.load.side_share)
    side = sheet.step("load.side_force", "Side load when raised", "F_s = s * F", "N", "load.side_share")
    loaded, tubes, necks, pins, supports = [], [], [], [], {}
    for angle in (arms.lowered_angle, (arms.lowered_angle + arms.raised_angle) / 2, arms.raised_angle):
        model = SpaceFrame(lift, angle)
        cases = list(
            product(
                (-platform.overhang, platform.length - platform.overhang),
                (side, -side) if angle == arms.raised_angle else (0,),
            )
        )
        motion = model.frame.solve(model.loads(*np.array(cases).T))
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
        necks.append((model.at_necks(motion), wheres))
        for name, beams in model.supports.items():
            shears = np.array([model.where_pin_leaves(motion, beam)[..., 1:3] for beam in beams])
            supports[name] = max(supports.get(name, 0.0), np.linalg.norm(shears, axis=-1).max())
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
    # Its butt weld to the sleeve is a ring. The spigot within it is not counted.
    neck = RoundSection("", lift.sleeve, (lift.sleeve - lift.pins.diameter) / 2)
    for value_id, found, section, allowed in (
        ("cross_tube.stress", tubes, tube, sheet["arms.allowable_stress"]),
        (
            "cross_tube.neck_stress",
            [(_about_one_axis(at), wheres) for at, wheres in necks],
            neck,
            sheet["arms.allowable_stress"],
        ),
        ("pins.space_stress", pins, _pin_section(lift.pins.diameter), lift.pins.allowable_stress),
    ):
        forces = np.concatenate([pose_forces for pose_forces, _ in found])
        wheres = [where for _, pose_wheres in found for where in pose_wheres]
        case, place = np.unravel_index(equivalent_stress(forces, section).argmax(), forces.shape[:2])
        record_stress(sheet, value_id, forces[case, place], section, _SOURCE, wheres[case])
        sheet.at_most(value_id, allowed)
    _welds(sheet, lift, *(np.concatenate([at.reshape(-1, 6) for at, _ in found]) for found in (pins, necks, tubes)))
    _pick_tubes(sheet, necks, neck)
    check_rails(sheet, lift)
    check_track(sheet, lift, supports.pop("track"))
    check_brackets(sheet, lift, supports)
    check_tipping(sheet, lift)


def _pick_tubes(sheet: Sheet, necks: list[tuple[ndarray, list[str]]], neck: RoundSection) -> None:
    """The case in which each cross tube's necks are stressed most."""
    forces, wheres = np.concatenate([at for at, _ in necks]), [where for _, found in necks for where in found]
    for name, own in zip(("lower", "upper"), np.split(forces, 2, axis=1), strict=True):
        case = equivalent_stress(_about_one_axis(own), neck).max(axis=1).argmax()
        in_lift_axes = own[case, ::2][:, [1, 0, 2, 4, 3, 5]] * (1, 1, -1, 1, 1, -1)
        sheet.poses[f"{name}_cross_tube"] = LoadedTube(wheres[case], in_lift_axes * [[-1], [1]])


def _about_one_axis(forces: ndarray) -> ndarray:
    """A round section has no corner at which its two moments add up."""
    moment = np.hypot(forces[..., 4:5], forces[..., 5:])
    return np.concatenate([forces[..., :4], moment, 0 * moment], axis=-1)


def _welds(sheet: Sheet, lift: ScissorLift, pins: ndarray, necks: ndarray, tubes: ndarray) -> None:
    """From the section forces of every pin, neck and cross tube. The largest of each kind are taken together."""
    arms, width = lift.arms, lift.arms.section.width - lift.arms.section.wall
    sleeve, cross = (
        throat_of("arms", size, arms.material, arms.section.wall, arms.required_safety)
        for size in (lift.welds.sleeves, lift.welds.cross_tubes)
    )
    held = np.concatenate([pins, necks])
    shear, moment = (np.hypot(held[:, k], held[:, k + 1]) for k in (1, 4))
    axial, torque = abs(held[:, ::3]).max(axis=0) / 2
    check_ring(sheet, "arms.sleeve_weld", sleeve, lift.sleeve, (shear + moment / width).max(), axial, 0, torque)
    shear, moment = (np.hypot(tubes[:, k], tubes[:, k + 1]).max() for k in (1, 4))
    axial, torque = abs(tubes[:, ::3]).max(axis=0)
    check_ring(sheet, "cross_tube.weld", cross, lift.cylinder.cross_tube.diameter, shear, axial, moment, torque)
