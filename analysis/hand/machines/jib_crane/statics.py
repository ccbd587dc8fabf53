"""The jib crane as rigid bodies. The origin is on the slewing axis at the base; x points to the load and y up."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .....design.figures import figure
from .....design.linkages.jib_crane import Pose
from .....design.machines.jib_crane import JibCrane
from ...statics.planar import DOWN, GROUND, Equilibrium, Mechanism, Member


@dataclass(frozen=True)
class Posed(Pose):
    """The crane in one pose or many, with its masses and forces."""

    @property
    def rated(self) -> Any:
        """The load chart keeps the payload's moment at the cylinder's pin."""
        overhang = self.crane.boom.length - self.crane.boom.cylinder_at
        return self.crane.load.rated * overhang / (overhang + self.extension)

    def member(self, body: str) -> Member:
        if body == "column":
            return Member(body, -self.crane.column.pin_offset, 1j)
        start = self.rear_pad if body == "extension" else 0
        return Member(body, self.on_boom(start + 1j * self.crane.boom.pin_offset), self.direction)

    def mass(self, body: str) -> float:
        """Tube and fittings."""
        tube = getattr(self.crane, body)
        return tube.mass_per_length * (tube.height if body == "column" else tube.length) + tube.fittings_mass

    def describe(self, index: tuple[int, ...] = ()) -> str:
        angle, extension = (values[index] for values in np.broadcast_arrays(self.angle, self.extension))
        return f"angle {figure(math.degrees(angle))}°, extension {extension:.0f} mm"

    def pick(self, index: tuple[int, ...]) -> "Posed":
        """With the extension in or out: under the load chart, every force is largest at one of the two."""
        angle, extension = (float(values[index]) for values in np.broadcast_arrays(self.angle, self.extension))
        travel = self.crane.extension.travel
        return Posed(self.crane, angle, travel * round(extension / travel))

    def _frame(self, holder: str) -> Mechanism:
        frame = Mechanism("boom.cylinder_at", self.describe)
        frame.clamp("base", "column", GROUND, 0j)
        frame.pin("pivot", "boom", "column", self.pivot)
        frame.link("cylinder", "boom", self.on_boom(self.crane.boom.cylinder_at), "column", self.foot)
        frame.load(holder, self.on_boom(self.reach), self.rated * DOWN)
        return frame

    def one_beam(self, self_weight: bool = True) -> Equilibrium:
        """Boom and extension as one beam, with their weight spread from the pivot to the hook."""
        frame = self._frame("boom")
        if self_weight:
            frame.load(
                "boom", self.pivot, (self.mass("boom") + self.mass("extension")) * DOWN, self.on_boom(self.reach)
            )
            frame.load("column", self.foot, self.crane.cylinder.mass * DOWN)
            axis = -self.crane.column.pin_offset
            frame.load("column", axis + 0j, self.mass("column") * DOWN, axis + self.pivot)
        return frame.solve()

    def telescope(self, solids: Mapping[str, tuple[float, complex]] | None = None) -> Equilibrium:
        """The extension as a body of its own, on two pads and its cylinder.

        Each weight is spread along its tube, unless `solids` gives the body's mass and its centre in the boom's frame.
        """
        frame, axis, solids = self._frame("extension"), 1j * self.crane.boom.pin_offset, solids or {}
        for name, at in (("rear_pad", self.rear_pad), ("front_pad", self.crane.boom.length)):
            frame.roller(name, "extension", "boom", self.on_boom(at + axis), 1j * self.direction)
        frame.roller("thrust", "extension", "boom", self.on_boom(self.rear_pad + axis), self.direction)
        for body, start, end in (("boom", 0, self.crane.boom.length), ("extension", self.rear_pad, self.reach)):
            if body in solids:
                frame.load(body, self.on_boom(solids[body][1]), solids[body][0] * DOWN)
            else:
                frame.load(body, self.on_boom(start + axis), self.mass(body) * DOWN, self.on_boom(end + axis))
        return frame.solve()


def travel(crane: JibCrane) -> Posed:
    """Every pose: four extensions, from in to out, by angles a degree apart at most."""
    low, high = crane.boom.min_angle, crane.boom.max_angle
    angles = np.linspace(low, high, 2 * max(math.ceil(math.degrees(high - low) / 2 - 1e-9), 5) + 1)
    return Posed(crane, *np.meshgrid(angles, np.linspace(0, crane.extension.travel, 4)))
