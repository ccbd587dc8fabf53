"""Loads. They keep their direction."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..problem import Bearing, Force, Load
from .load_stiffness import on_a_lever, pressed_by_a_pin
from .term import GeometricStiffness, Iterate, Preload, Term


@dataclass(frozen=True, eq=False)
class AppliedLoad(Term):
    load: Load
    forces: ndarray  # on the whole mesh

    @cached_property
    def _folded(self) -> ndarray:
        return self.domain.fold(self.forces)

    def residual(self, iterate: Iterate) -> ndarray:
        return -self._folded

    def geometric_stiffness(self, preload: Preload) -> GeometricStiffness:
        match self.load:
            case Force(face=face, at=at) | Bearing(face=face, at=at) if at:
                return on_a_lever(self.domain, face, self.forces, np.array(at))
            case Bearing(face=face):
                return pressed_by_a_pin(self.domain, face, self.forces)
        return GeometricStiffness()
