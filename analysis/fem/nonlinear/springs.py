"""Supports and joints at large displacement, as stiff springs."""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.mortar import interface_of
from ..problem import Joint
from ..solvers.sliders import Sliders
from ..solvers.springs import OPEN, Springs
from ..terms.bolts import Bolts
from ..terms.joints import Contact
from .friction import Rubbing
from .stiffness import Stiffness

_SLID = 0.003  # of a contact's size, after which its faces are paired again
LARGEST_SINE = 0.98


def cosine_of(sine: ndarray) -> ndarray:
    return np.sqrt(1 - np.minimum(sine**2, LARGEST_SINE**2))


@dataclass(eq=False)
class StraightSprings:
    """Their gaps grow by `growth` for each unit of the load factor. Dense ones weigh a whole face's nodes."""

    springs: Springs
    growth: ndarray | float = 0.0
    is_dense: bool = False
    rubbing: Rubbing | None = field(default=None, kw_only=True)

    def stretches(self, displacement: ndarray, factor: float) -> ndarray:
        return self.springs.stretches(displacement) + factor * self.growth

    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        forces = self.pull(displacement, self.springs.tensions(self.stretches(displacement, factor)))
        if sliders := self.sliders:
            forces += sliders.springs.on_nodes(sliders.tensions(sliders.springs.stretches(displacement)))
        return forces

    @property
    def sliders(self) -> Sliders | None:
        return self.rubbing.sliders if self.rubbing else None

    def follow_friction(self, displacement: ndarray, factor: float, share: float) -> bool:
        """Gives friction the present pressure, and says whether that has changed."""
        if not (before := self.rubbing):
            return False
        self.rubbing = before.following(
            self.springs, self.springs.tensions(self.stretches(displacement, factor)), factor, share
        )
        return self.rubbing is not before

    def pull(self, displacement: ndarray, tensions: ndarray) -> ndarray:
        return self.springs.on_nodes(tensions)

    def _acting(self, displacement: ndarray, factor: float) -> ndarray:
        """Each spring's stiffness."""
        return self.springs.stiffness * np.where(self.springs.closed(self.stretches(displacement, factor)), 1, OPEN)

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness:
        rows, acting = self.springs.rows, self._acting(displacement, factor)
        if self.is_dense:
            return Stiffness(rows=[rows], couplings=[np.diag(acting)])
        matrices = [_matrix(rows, acting)]
        if sliders := self.sliders:
            turned = sliders.acting(sliders.springs.stretches(displacement)).of(sliders.springs)
            matrices.append(_matrix(turned.rows, np.maximum(turned.stiffness, OPEN * sliders.springs.stiffness)))
        return Stiffness(matrices)


def _matrix(rows: sp.csr_matrix, stiffness: ndarray) -> sp.csr_matrix:
    return sp.csr_matrix(rows.T @ (sp.diags(stiffness) @ rows))


@dataclass(eq=False, kw_only=True)
class BoltShanks(StraightSprings):
    """The bolts in bending and shear, as in the linear analysis. Neither is strained when a whole joint turns."""

    bolts: Bolts

    def forces(self, displacement: ndarray, factor: float) -> ndarray:
        return self.bolts.sideways_residual(displacement)

    @property
    def sliders(self) -> Sliders:
        return self.bolts.shear


@dataclass(eq=False, kw_only=True)
class TurningSprings(StraightSprings):
    """On a pin or a rope. A turn through an angle θ about it stretches nothing, though the nodes fall back by r (1 − cos θ).

    `sines` weigh the displacements into the sine of each turn, and `radii` has r for each spring and turn. `at_rest` are
    the sines of the imperfect part before any load.
    """

    sines: sp.csr_matrix
    radii: ndarray
    at_rest: ndarray | float = 0.0

    def _turn(self, displacement: ndarray) -> ndarray:
        return self.sines @ displacement.ravel() + self.at_rest

    def stretches(self, displacement: ndarray, factor: float) -> ndarray:
        falls = cosine_of(np.asarray(self.at_rest)) - cosine_of(self._turn(displacement))
        return super().stretches(displacement, factor) + self.radii @ falls

    def pull(self, displacement: ndarray, tensions: ndarray) -> ndarray:
        sines = self._turn(displacement)
        torques = tensions @ self.radii * sines / cosine_of(sines)
        return self.springs.on_nodes(tensions) + (self.sines.T @ torques).reshape(-1, 3)

    def stiffness(self, displacement: ndarray, factor: float) -> Stiffness:
        tensions, sines = self.springs.tensions(self.stretches(displacement, factor)), self._turn(displacement)
        slopes = np.diag(sines / cosine_of(sines))
        weighted = self._acting(displacement, factor)[:, None] * self.radii
        turning = slopes @ self.radii.T @ weighted @ slopes + np.diag(tensions @ self.radii / cosine_of(sines) ** 3)
        rows = sp.csr_matrix(sp.vstack([self.sines, sp.csr_matrix(weighted.T) @ self.springs.rows]))
        coupling = np.block([[turning, slopes], [slopes, 0 * slopes]])
        return super().stiffness(displacement, factor) + Stiffness(rows=[rows], couplings=[coupling])


@dataclass(eq=False, kw_only=True)
class SlidingContact(StraightSprings):
    """Faces that are paired again as they slide and turn, until they have slid off each other."""

    contact: Contact
    paired_at: ndarray

    def paired_again(self, displacement: ndarray) -> "SlidingContact":
        """Itself, if it has hardly moved."""
        mesh, joint, interface = self.contact.domain.whole, self.contact.joint, self.contact.interface
        moved = displacement - self.paired_at
        sides = [moved[mesh.facets[np.isin(mesh.facet_face, faces)]].reshape(-1, 3) for faces in joint.faces]
        if np.ptp(np.concatenate(sides), axis=0).max() < _SLID * interface.areas.sum() ** 0.5:
            return self
        found = interface_of(mesh, self.contact.domain.problem, joint, displacement, interface.slave_side)
        springs = found.springs if found else Springs.joined([], mesh.unknowns)
        springs = replace(springs, gaps=springs.gaps - springs.rows @ displacement.ravel())
        return replace(self, springs=softened(springs, joint), paired_at=displacement)


def softened(springs: Springs, joint: Joint | None = None) -> Springs:
    """Contact that is a few times as stiff as its elements opens and closes in few iterations.

    A bolted joint's is so already, and friction needs the pressure that the linear solution has to start from.
    """
    if joint and (joint.is_bolted or joint.friction):
        return springs
    return replace(springs, stiffness=springs.stiffness * np.where(springs.presses, 0.1, 1))
