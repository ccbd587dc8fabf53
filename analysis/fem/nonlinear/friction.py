"""Friction at large displacement. It acts along the faces as they were first paired, which holds while they slide little."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy import ndarray

from ..solvers.sliders import Sliders
from ..solvers.springs import Springs
from ..terms.friction import Friction

_SETTLED = 2e-3  # of the normal force


@dataclass(frozen=True, eq=False)
class Rubbing:
    """The normal forces in `pressing` stay fixed during a search, so that friction has an energy to go downhill in.

    A factor on all loads would raise the pressure with the push, and hide that a part is about to slide. So with a
    `working_force`, friction stays as strong as it is under that normal force (EN 1990's EQU).
    """

    friction: Friction
    pressing: ndarray
    working_force: float | None = None

    @property
    def sliders(self) -> Sliders:
        return self.friction.sliders(self.pressing)

    def following(self, contact: Springs, tensions: ndarray, factor: float, share: float) -> Self:
        """With this share of the pressure's change, or itself if there is hardly any.

        The `contact` may have been paired again, so it goes by the nodes.
        """
        nodes = self.friction.springs.nodes[::2]
        count = 1 + max(nodes.max(initial=0), contact.nodes.max(initial=0))
        pressing = np.bincount(contact.nodes, np.maximum(-tensions, 0), count)[nodes] / np.bincount(nodes)[nodes]
        if self.working_force is not None and pressing.any():
            pressing *= min(self.working_force / pressing.sum(), max(1.0, 1 / max(factor, 1e-3)))
        change = share * (pressing - self.pressing)
        is_settled = abs(change).sum() <= _SETTLED * pressing.sum()
        return self if is_settled else replace(self, pressing=self.pressing + change)
