"""The log grapple's fittings, for its solids, its clearances and its hand checks. Points are x + iz."""

import cmath
import math
from functools import cached_property
from typing import Any

import numpy as np

from ..catalogues.retaining_rings import ring_for
from ..cylinder_shape import CylinderShape, barrel_diameter
from ..machines.log_grapple import LogGrapple
from ..shared_tables import PLAY
from .log_grapple import Linkage

Span = tuple[float, float]
SIDES = ("right", "left")


def mirrored(point: Any, side: int) -> Any:
    """A point of the right-hand jaw, on the jaw of this number."""
    return -point.conjugate() if side else point


class Layout:
    """Pairs are for the right and the left jaw. Spans in y are on the positive side."""

    def __init__(self, grapple: LogGrapple) -> None:
        self.grapple, self.linkage = grapple, Linkage(grapple)
        self.pivots = grapple.jaw.pivot, mirrored(grapple.jaw.pivot, 1)
        self.arms = grapple.horn - grapple.jaw.pivot, mirrored(grapple.horn - grapple.jaw.pivot, 1)
        self.travel = np.linspace(0, grapple.swing, 25)

    def horns(self, turn: Any) -> list[Any]:
        """The cylinder's pins."""
        turns = self.linkage.turns(turn)
        return [pivot + arm * way for pivot, arm, way in zip(self.pivots, self.arms, turns, strict=True)]

    @property
    def horn_radius(self) -> float:
        grapple = self.grapple
        return max(1.3 * grapple.cylinder_pin.diameter, grapple.jaw.pivot_depth / 2 - 0.8 * abs(self.arms[0]))

    def tie(self, name: str) -> tuple[complex, float]:
        """The centre, from the right pivot, and the diameter of the "tip_bar" or the "cross_tube"."""
        jaw = self.grapple.jaw
        angle = {"tip_bar": 0.04, "cross_tube": 0.5}[name] * jaw.pivot_angle
        depth = jaw.depth(angle)
        return jaw.at(angle, depth / 2) - jaw.pivot, min(0.6 * depth, 1.5 * angle * jaw.inner_radius)

    @cached_property
    def bar_z(self) -> Span:
        """Of a cheek between its eyes, from the pivots. It is set down to clear the open jaws' bushes."""
        grapple, arm, (right, left) = self.grapple, self.arms[0], self.linkage.turns(self.grapple.swing)
        turn = max(cmath.phase(right) % math.tau, -cmath.phase(left) % math.tau)
        room = abs(arm) * math.sin(max(cmath.phase(arm) + turn, math.pi / 2)) - grapple.cylinder_pin.bush_diameter / 2
        radius = grapple.frame.cheek_radius
        top = min(radius, max(room - PLAY, 0.0))
        return top - 2 * radius, top

    @property
    def head_z(self) -> Span:
        """From the pivots. The barrel and the horns pass below it."""
        grapple = self.grapple
        over = max(barrel_diameter(grapple.cylinder.bore), self.horn_radius + 5 * PLAY)
        under = abs(self.arms[0]) + max(over, grapple.cylinder_pin.bush_diameter / 2 + 5 * PLAY)
        return under, under + grapple.frame.head_thickness

    @property
    def head_margin(self) -> float:
        """Round the cheeks, for their welds."""
        return max(1.5 * self.grapple.welds.cheeks, PLAY)

    @property
    def cheeks_end(self) -> float:
        return self.grapple.cheeks[-1] + self.grapple.pivot_pin.cheek_thickness / 2

    @property
    def crank_y(self) -> Span:
        """Clear of the head, and with room behind it for the link pin's ring."""
        start = self.cheeks_end + self.head_margin + ring_for(self.grapple.link_pin.diameter).overhang + PLAY
        return start, start + self.grapple.crank.thickness

    @property
    def link_eye_width(self) -> float:
        """Enough for the link's bar to pass over the ends of the other pins."""
        grapple = self.grapple
        ends = ring_for(max(grapple.pivot_pin.diameter, grapple.cylinder_pin.diameter)).overhang
        return max(2 * grapple.link_pin.boss_width, grapple.link.thickness + 2 * ends)

    @property
    def link_y(self) -> Span:
        """Of its eyes."""
        start = self.crank_y[1] + PLAY
        return start, start + self.link_eye_width

    @cached_property
    def cylinder(self) -> CylinderShape:
        """Its barrel is on the left jaw, which may open a little further than the right one."""
        grapple, (right, left) = self.grapple, self.horns(self.travel)
        cylinder, pin = grapple.cylinder, grapple.cylinder_pin
        closed = min(0.97 * cylinder.closed_length, float(abs(right - left).min()))
        bushes = grapple.bush_length(1), grapple.bush_length(0)
        return CylinderShape(cylinder.bore, cylinder.rod, closed, pin.diameter, pin.bush_diameter, bushes)
