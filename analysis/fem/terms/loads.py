"""Loads. They keep their direction, but for a pressure on a face that is not flat."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy import ndarray

from ..elasticity.pressure import FollowingPressure
from ..problem import Bearing, Force, Load, Pressure
from .load_stiffness import on_a_lever, pressed_by_a_pin
from .term import GeometricStiffness, Iterate, Prestress, Term


@dataclass(frozen=True, eq=False)
class AppliedLoad(Term):
    load: Load
    forces: ndarray  # on the whole mesh

    @cached_property
    def _folded(self) -> ndarray:
        return self.domain.fold(self.forces)

    def residual(self, iterate: Iterate) -> ndarray:
        return -self._folded

    @property
    def is_on_a_flat_face(self) -> bool:
        """A pressure there stands for a platen. If it followed the face, a post under it could never buckle."""
        assert isinstance(self.load, Pressure)
        return self.domain.loader.patch(self.load.face).is_flat

    def following(self) -> FollowingPressure:
        assert isinstance(self.load, Pressure)
        mesh = self.domain.whole
        return FollowingPressure(mesh.points, mesh.facets[mesh.facets_of(self.load.face)], self.load.pressure)

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        match self.load:
            case Force(face=face, at=at) | Bearing(face=face, at=at) if at:
                return on_a_lever(self.domain, face, self.forces, np.array(at))
            case Bearing(face=face):
                return pressed_by_a_pin(self.domain, face, self.forces)
            case Pressure() if not self.is_on_a_flat_face:
                return GeometricStiffness(matrices=[self.following().stiffness(np.zeros_like(self.forces))])
        return GeometricStiffness()
