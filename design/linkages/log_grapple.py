"""The links that make the grapple's jaws move together. Points are x + iz."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from ..catalogues.retaining_rings import ring_for
from ..machines.log_grapple import LogGrapple
from ..shared_tables import PLAY

JAMMED = math.radians(30)  # a lag at which the jaws no longer move together


class Linkage:
    """Places a link's pins where they match the jaws best. The right one lies just beyond the cylinder's pin.

    Neither is nearer to its pivot than that pin is, so the link never takes more than the cylinder's force on its lever.
    """

    def __init__(self, grapple: LogGrapple) -> None:
        arm, eye = abs(grapple.horn - grapple.jaw.pivot), grapple.link_eye / 2
        self._apart, self._length = 2 * grapple.jaw.pivot_offset, grapple.link.length
        self._right = arm + ring_for(grapple.cylinder_pin.diameter).outside / 2 + eye + PLAY
        least = max(arm, ring_for(grapple.pivot_pin.diameter).outside / 2 + eye + PLAY)
        self.start, self._left, self.lag = _best(self._apart, self._length, self._right, least, grapple.swing)

    def pins(self, turn: Any) -> tuple[Any, Any]:
        """From the right and the left pivot, with the right jaw opened by `turn`."""
        right = self._right * np.exp(1j * (self.start + turn))
        if self.lag >= JAMMED:  # only so that the other fits can be judged
            return right, -1j * self._left * np.exp(-1j * turn)
        return right, self._left * np.exp(1j * _left_angle(self._apart + right, self._length, self._left))

    def turns(self, turn: Any) -> tuple[Any, Any]:
        """Of the right and the left jaw, each as a direction."""
        (right, left), closed = self.pins(turn), self.pins(0.0)
        return right / closed[0], left / closed[1]


def _left_angle(to_pin: Any, length: float, radius: Any) -> Any:
    cosine = (abs(to_pin) ** 2 + radius**2 - length**2) / (2 * abs(to_pin) * radius)
    return np.angle(to_pin) - np.arccos(np.where(abs(cosine) <= 1, cosine, np.nan))


@lru_cache
def _best(apart: float, length: float, right: float, least: float, swing: float) -> tuple[float, float, float]:
    """The right pin's angle when closed, the left one's radius, and the lag that they leave."""
    starts, turns = np.radians(np.arange(-90, 180, 1.0)), np.linspace(0, swing, 13)
    radii = np.maximum(right * np.linspace(0.8, 1.2, 9), least)
    left = _left_angle(apart + right * np.exp(1j * (starts[:, None] + turns)), length, radii[:, None, None])
    lag = np.nan_to_num(abs(left[..., :1] - left - turns), nan=math.pi).max(axis=-1)
    radius, start = np.unravel_index(lag.argmin(), lag.shape)
    return float(starts[start]), float(radii[radius]), float(lag.min())
