"""Pairs of springs in one plane, whose force depends on how far they have moved: friction, and a bolt in its hole."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from .springs import Acting, Springs

# Of its secant: a slider that slips has no stiffness in that direction, and a step along it would have no end.
_SLIPPING = 0.02


@dataclass(frozen=True, eq=False)
class Sliders:
    """Each has two of the `springs`. It moves freely within its `play`, then elastically, and slips at its limit."""

    springs: Springs
    limits: ndarray
    play: ndarray

    @classmethod
    def joined(cls, groups: Sequence["Sliders"], unknowns: int) -> "Sliders":
        return cls(
            Springs.joined([group.springs for group in groups], unknowns),
            np.concatenate([np.empty(0), *(group.limits for group in groups)]),
            np.concatenate([np.empty(0), *(group.play for group in groups)]),
        )

    def __len__(self) -> int:
        return len(self.limits)

    def _elastic(self, stretches: ndarray) -> tuple[ndarray, ndarray]:
        """How far each has moved, and the force that this would take without slip."""
        lengths = np.maximum(np.hypot(stretches[::2], stretches[1::2]), 1e-100)
        return lengths, self.springs.stiffness[::2] * np.maximum(lengths - self.play, 0)

    def tensions(self, stretches: ndarray) -> ndarray:
        lengths, elastic = self._elastic(stretches)
        return stretches * np.repeat(np.minimum(elastic, self.limits) / lengths, 2)

    def slips(self, stretches: ndarray) -> ndarray:
        """How far each has slipped."""
        return np.maximum(self._elastic(stretches)[1] - self.limits, 0) / self.springs.stiffness[::2]

    def acting(self, stretches: ndarray) -> Acting:
        """Each pair is turned to lie along its movement and across it."""
        lengths, elastic = self._elastic(stretches)
        secant = np.minimum(elastic, self.limits) / lengths / self.springs.stiffness[::2]
        along = np.where(elastic < self.limits, elastic > 0, _SLIPPING * secant)
        angles = np.arctan2(stretches[1::2], stretches[::2])
        blocks = np.column_stack([np.cos(angles), np.sin(angles), -np.sin(angles), np.cos(angles)]).reshape(-1, 2, 2)
        turns = sp.bsr_matrix((blocks, np.arange(len(self)), np.arange(len(self) + 1)), shape=(2 * len(self),) * 2)
        return Acting(np.column_stack([along, secant]).ravel(), sp.csr_matrix(turns))

    def settled(self, displacement: ndarray) -> Self:
        """With its slip so far made permanent, for the next load step to start from."""
        stretches = self.springs.stretches(displacement)
        slipped = stretches * np.repeat(self.slips(stretches) / self._elastic(stretches)[0], 2)
        return replace(self, springs=replace(self.springs, gaps=self.springs.gaps - slipped))
