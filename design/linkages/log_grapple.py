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

    When one jaw alone meets the load, the links hold back the other. `share` is then their largest force over the
    cylinder's, and the pins are placed to keep it within one. `lever` gives a crank's largest moment from the cylinder's force.
    """

    def __init__(self, grapple: LogGrapple) -> None:
        arm, eye = abs(grapple.horn - grapple.jaw.pivot), grapple.link_eye / 2
        self._apart, self._length = 2 * grapple.jaw.pivot_offset, grapple.link.length
        self._right = arm + ring_for(grapple.cylinder_pin.diameter).outside / 2 + eye + PLAY
        least = max(arm, ring_for(grapple.pivot_pin.diameter).outside / 2 + eye + PLAY)
        sizes = self._apart, self._length, self._right, least, grapple.horn - grapple.jaw.pivot, grapple.swing
        self.start, self._left, self.lag, self.share, self.lever = _best(*sizes)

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
def _best(apart: float, length: float, right: float, least: float, arm: complex, swing: float) -> tuple[float, ...]:
    """The right pin's angle when closed and the left one's radius, with the lag, share and lever that they give."""
    starts, turns = np.radians(np.arange(-90, 180, 1.0)), np.linspace(0, swing, 13)
    radii, pins = np.maximum(right * np.linspace(0.8, 1.2, 9), least), right * np.exp(1j * (starts[:, None] + turns))
    left = _left_angle(apart + pins, length, radii[:, None, None])
    lag = np.nan_to_num(abs(left[..., :1] - left - turns), nan=math.pi).max(axis=-1)
    rows, columns = np.nonzero((lag < JAMMED) | (lag == lag.min()))
    ends = pins[columns], radii[rows, None] * np.exp(1j * np.nan_to_num(left[rows, columns]))
    levers = np.maximum(abs(np.imag(np.conj(ends) * (apart + ends[0] - ends[1]))) / length, 1e-3)
    shares = abs(np.imag(arm * np.exp(1j * turns))) / levers.min(axis=0)
    k = np.lexsort((lag[rows, columns], np.maximum(shares.max(axis=-1), 1)))[0]
    found = starts[columns[k]], radii[rows[k]], lag[rows[k], columns[k]], shares[k].max(), (shares * levers)[:, k].max()
    return tuple(map(float, found))
