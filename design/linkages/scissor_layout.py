"""The scissor lift's fittings, for its solids, its clearances and its weights. Spans in y are on the positive side."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..catalogues.grades import STEEL_DENSITY
from ..cylinder_shape import CylinderShape
from ..machines.scissor_lift import ScissorLift
from ..shared_tables import PLAY
from .scissor_lift import Pose

Span = tuple[float, float]
THINNEST_DECK = 3.0  # mm


@dataclass(frozen=True)
class Axis:
    """A pin, by the innermost arm on it. It also holds a `mate`, or at `level` a wheel or a bracket.

    If it `is_spigot`, it is the end of that arm's cross tube.
    """

    arm: int
    along: float
    y: Span
    mate: int | None
    level: int | None
    has_wheel: bool
    is_spigot: bool


@dataclass(frozen=True)
class Layout:
    lift: ScissorLift

    def layer(self, arm: int) -> Span:
        middle, half = self.lift.layer(arm), self.lift.arms.section.width / 2
        return middle - half, middle + half

    def beside(self, arm: int) -> Span:
        """On the arm's outward side, where its wheel or bracket goes."""
        start = self.layer(arm)[1] + PLAY
        return start, start + self.lift.wheel_width

    @cached_property
    def axes(self) -> list[Axis]:
        lift, axes = self.lift, []
        for arm in lift.arm_numbers:
            ends = dict(zip((0, lift.arms.length), lift.corners(arm), strict=True))
            for along in (0, lift.arms.length / 2, lift.arms.length):
                mate, is_spigot = lift.mate(arm, along), lift.cylinder_pins.get(arm) == along
                if not mate:
                    (side, level), y = ends[along], (self.layer(arm)[0], self.beside(arm)[1])
                    axes.append(Axis(arm, along, y, None, level, bool(side), is_spigot))
                elif lift.layer(arm) < lift.layer(mate):
                    y = self.layer(arm)[0], self.layer(mate)[1]
                    axes.append(Axis(arm, along, y, mate, None, False, is_spigot))
        return axes

    def support(self, is_top: bool, has_wheel: bool) -> Axis:
        level = self.lift.arms.stages * is_top
        return next(axis for axis in self.axes if (axis.level, axis.has_wheel) == (level, has_wheel))

    def spigot(self, arm: int) -> Axis | None:
        """The joint whose pin this arm's cross tube is."""
        return next((axis for axis in self.axes if axis.is_spigot and axis.arm == arm), None)

    def tube_end(self, arm: int) -> float:
        """The y at which a cross tube's plug steps down to its neck."""
        return self.layer(arm)[0] - self.lift.neck_length

    def plug_depth(self, arm: int) -> float:
        """Of its part in the tube's bore. Its flange is as thick as a collar is wide."""
        tube = self.lift.cylinder.cross_tube
        return min(tube.diameter / 2 - tube.wall, (self.tube_end(arm) - self.lift.eye_wall) / 2)

    @cached_property
    def cylinder(self) -> CylinderShape:
        lift, cylinder, hole = self.lift, self.lift.cylinder, self.lift.cylinder.cross_tube.diameter
        angles = np.linspace(lift.arms.lowered_angle, lift.arms.raised_angle, 41)
        closed = float(Pose(lift, angles).cylinder_length.min())
        return CylinderShape(
            cylinder.bore, cylinder.rod, closed, hole, hole + 2 * lift.eye_wall, (cylinder.rod, cylinder.rod)
        )

    @property
    def rail_y(self) -> float:
        return sum(self.beside(self.support(True, True).arm)) / 2

    @property
    def bracket_y(self) -> Span:
        """Of the platform's."""
        return self.beside(self.support(True, False).arm)

    @property
    def has_outriggers(self) -> bool:
        """Whether the beam over the fixed pins goes on beyond the rails, to reach its brackets."""
        return self.bracket_y[1] > self.rail_y + self.lift.platform.section.width / 2

    @property
    def _end_margin(self) -> float:
        """From a rail's end to the middle of a cross beam, with room for the weld."""
        return self.lift.platform.section.width / 2 + 2 * self.lift.platform.section.wall

    @property
    def deck_x(self) -> Span:
        return -self.lift.platform.overhang, self.lift.platform.length - self.lift.platform.overhang

    @property
    def rail_x(self) -> Span:
        return min(self.deck_x[0], -self._end_margin), max(self.deck_x[1], self._end_margin)

    @property
    def beams_x(self) -> list[float]:
        """The cross beams' middles. That over the fixed pins also serves an end which is close to it."""
        ends = self.rail_x[0] + self._end_margin, self.rail_x[1] - self._end_margin
        return [0.0, *(x for x in ends if abs(x) > 2 * self._end_margin)]

    def bracket_foot(self, is_top: bool) -> list[complex]:
        """From its pin. The platform's reaches half way up the cross beam's sides, which carry it."""
        radius, section = self.lift.wheel_radius, self.lift.platform.section
        if not is_top:
            return [complex(side * 0.9 * radius, -radius) for side in (-1, 1)]
        half = section.width / 2 + 1.5 * section.wall
        return [complex(side * half, z) for side in (-1, 1) for z in (radius, radius + section.depth / 2)]

    @property
    def platform_masses(self) -> list[tuple[float, float]]:
        """The x and the mass of the rails, each cross beam and the brackets, and last of the deck."""
        lift, platform, density = self.lift, self.lift.platform, self.lift.arms.material.density
        section, pin, beyond = platform.section, lift.pins.diameter, self.bracket_y[1] - self.rail_y
        line, half = section.area * density, self.bracket_foot(True)[-1].real
        bracket = (pin + half) * lift.wheel_radius + math.pi * pin**2 / 4 + 1.5 * section.wall * section.depth
        masses = [
            (sum(self.rail_x) / 2, 2 * line * (self.rail_x[1] - self.rail_x[0])),
            *((x, line * max(2 * self.rail_y - section.width, 0)) for x in self.beams_x),
            (0.0, 2 * bracket * lift.wheel_width * density + self.has_outriggers * line * (2 * beyond - section.width)),
        ]
        lightest = THINNEST_DECK * platform.length * platform.width * STEEL_DENSITY
        return [*masses, (sum(self.deck_x) / 2, max(platform.mass - sum(mass for _, mass in masses), lightest))]

    @property
    def deck_thickness(self) -> float:
        return self.platform_masses[-1][1] / (STEEL_DENSITY * self.lift.platform.length * self.lift.platform.width)
