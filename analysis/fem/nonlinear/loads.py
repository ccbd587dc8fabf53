"""Loads at large displacement. Each gives the negative of its nodal forces, as a term of the residual."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.pressure import FollowingPressure
from .springs import cosine_of
from .stiffness import Stiffness


@dataclass(frozen=True, eq=False)
class DeadLoad:
    """It keeps its direction, and grows with the load factor up to `most`."""

    nodal: ndarray
    most: float = np.inf

    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        return -min(factor, self.most) * self.nodal

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness:
        return Stiffness()


@dataclass(frozen=True, eq=False)
class FollowerLoad:
    pressure: FollowingPressure

    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        return -factor * self.pressure.forces(displacement)

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness:
        return Stiffness([factor * self.pressure.stiffness(displacement)])


@dataclass(eq=False)
class Lever:
    """What a load on a lever or a pin, or a couple, does beyond its nodal forces once its face has turned.

    `sines` weigh the displacements into the turn. It is exact for a turn about one axis. `at_rest` are the sines of the
    imperfect part before any load.
    """

    sines: sp.csr_matrix
    coupling: ndarray
    couple: ndarray
    most: float = np.inf
    at_rest: ndarray | float = 0.0

    def _turn(self, displacement: ndarray) -> tuple[ndarray, ndarray]:
        sines = self.sines @ displacement.ravel() + self.at_rest
        return sines, cosine_of(np.array(np.linalg.norm(sines)))

    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        sines, cosine = self._turn(displacement)
        torques = self.coupling @ sines / cosine - self.couple * (1 / cosine - 1)
        return min(factor, self.most) * (self.sines.T @ torques).reshape(-1, 3)

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness:
        sines, cosine = self._turn(displacement)
        growth = np.outer(self.coupling @ sines - self.couple, sines) / cosine**3
        coupling = self.coupling / cosine + (growth + growth.T) / 2
        return Stiffness(rows=[self.sines], couplings=[min(factor, self.most) * coupling])
