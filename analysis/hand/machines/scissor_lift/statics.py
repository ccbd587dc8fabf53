"""One side frame of the scissor lift as rigid bodies. The origin is the base's fixed pin; x points to the rollers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .....design.figures import figure
from .....design.linkages.scissor_layout import Layout
from .....design.linkages.scissor_lift import Pose
from .....design.machines.scissor_lift import ScissorLift
from ...statics.planar import DOWN, GROUND, Equilibrium, Mechanism, Member
from .weights import carried, welded_in


@dataclass(frozen=True)
class Posed(Pose):
    """With the load at `load_at` from the fixed pin."""

    load_at: Any

    def member(self, arm: int) -> Member:
        return Member(f"arm_{arm}", self.on_arm(arm, 0), self.direction(arm))

    def describe(self, index: tuple[int, ...] = ()) -> str:
        angle, load_at = (values[index] for values in np.broadcast_arrays(self.angle, self.load_at))
        return f"angle {figure(math.degrees(angle))}°, load at the {'far' if load_at > 0 else 'near'} end"

    def pick(self, index: tuple[int, ...]) -> "Posed":
        return Posed(self.lift, *(float(values[index]) for values in np.broadcast_arrays(self.angle, self.load_at)))

    def solve(self, solids: Mapping[int, tuple[float, float]] | None = None, as_built: bool = False) -> Equilibrium:
        """Each arm's weight is spread along it, unless `solids` gives its mass and how far along that is centred.

        The published statics weighs only the arms' tubes. `as_built` adds sleeves, pins, wheels, cross tubes and cylinder.
        """
        lift, frame, solids = self.lift, Mechanism("cylinder.upper_at", self.describe), solids or {}
        length, stages = lift.arms.length, lift.arms.stages
        masses = carried(self) if as_built else {}
        meeting: dict[tuple[int, int], list[str]] = {}
        for arm in lift.arm_numbers:
            body = f"arm_{arm}"
            for end in lift.corners(arm):
                meeting.setdefault(end, []).append(body)
            if arm in solids:
                frame.load(body, self.on_arm(arm, solids[arm][1]), solids[arm][0] * DOWN)
            else:
                frame.load(
                    body, self.on_arm(arm, 0), lift.arms.mass_per_length * length * DOWN, self.on_arm(arm, length)
                )
                for along, mass in welded_in(lift, arm).items() if as_built else ():
                    masses[arm, along] = masses.get((arm, along), 0.0) + mass
            if arm % 2:
                frame.pin(f"centre_{arm // 2 + 1}", body, f"arm_{arm + 1}", self.on_arm(arm, length / 2))
        for (side, level), bodies in meeting.items():
            at = self.corner(side, level)
            if 0 < level < stages:
                frame.pin(f"knee_{level}_{side}", bodies[0], bodies[1], at)
                continue
            name, upper, lower = ("platform", "platform", bodies[0]) if level else ("base", bodies[0], GROUND)
            if side:
                frame.roller(f"{name}_roller", upper, lower, at, 1j)
            else:
                frame.pin(f"{name}_pin", upper, lower, at)
        (foot, foot_at), (head, head_at) = lift.cylinder_pins.items()
        frame.link("cylinder", f"arm_{head}", self.on_arm(head, head_at), f"arm_{foot}", self.on_arm(foot, foot_at))
        deck, platform = self.corner(0, stages), lift.platform
        whole = [(platform.length / 2 - platform.overhang, platform.mass)]
        for x, mass in Layout(lift).platform_masses if as_built else whole:
            frame.load("platform", deck + x, mass / 2 * DOWN)
        for (arm, along), mass in masses.items():
            frame.load(f"arm_{arm}", self.on_arm(arm, along), mass * DOWN)
        frame.load("platform", deck + self.load_at, lift.load.rated / 2 * DOWN)
        return frame.solve()


def travel(lift: ScissorLift) -> Posed:
    """Every pose: the load at the near and the far end, by angles half a degree apart at most, raised last."""
    low, high, platform = lift.arms.lowered_angle, lift.arms.raised_angle, lift.platform
    angles = np.linspace(low, high, max(math.ceil(2 * math.degrees(high - low) - 1e-9), 10) + 1)
    return Posed(lift, *np.meshgrid(angles, [-platform.overhang, platform.length - platform.overhang]))
