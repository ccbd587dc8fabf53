"""Supports that hold a face's mean movement: rollers, bearings and slings."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ....design.errors import refusal
from ..element import unit, vector
from ..problem import Bearing, Force, Support, SupportKind
from .load_stiffness import pressed_by_a_pin
from .term import Constraint, GeometricStiffness, Iterate, Prestress, Tangent, Term


@dataclass(frozen=True, eq=False)
class MeanSupport(Term):
    """On a round face the reaction presses on one side, as a pin does, so the constraints depend on its direction."""

    support: Support

    @property
    def presses(self) -> bool:
        return self.support.is_hole or self.support.kind == SupportKind.BEARING

    @cached_property
    def directions(self) -> ndarray:
        if self.support.kind == SupportKind.BEARING:
            axis_first = np.linalg.svd(self.domain.loader.axis(self.support.face)[None])[2]
            return axis_first if self.support.directions else axis_first[1:]
        return np.array(self.support.directions, float)

    def tangent(self, iterate: Iterate) -> Tangent:
        """The first constraint follows the reaction, if that is known."""
        directions, reaction = self.directions, iterate.reactions.get(self.support)
        if reaction is not None:
            directions = np.linalg.svd((directions @ reaction)[None])[2] @ directions
            directions[0] *= np.sign(directions[0] @ reaction)
        return Tangent(
            constraints=[
                Constraint(self.support, direction, self._row(direction, one_sided=k == 0 and reaction is not None))
                for k, direction in enumerate(directions)
            ]
        )

    def _row(self, direction: ndarray, one_sided: bool) -> ndarray:
        loader, face = self.domain.loader, self.support.face
        if not self.presses:
            return loader.forces(Force(face, vector(direction)))
        return loader.patch(face).nodal(loader.pressing(Bearing(face, vector(direction)), all_round=not one_sided))

    def as_load(self, reaction: ndarray) -> Bearing | Force:
        return (Bearing if self.presses else Force)(self.support.face, vector(reaction))

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        if not self.presses:
            return GeometricStiffness()
        return pressed_by_a_pin(self.domain, self.support.face, prestress.reactions[self.support])


class Sling(MeanSupport):
    """A rope that does not stretch. Pulled sideways, it pulls back by its tension over its length."""

    @cached_property
    def _rope(self) -> ndarray:
        patch = self.domain.loader.patch(self.support.face)
        rope = self.support.to - patch.centre
        if rope @ rope < patch.area / 100:
            raise refusal(f"faces.{self.support.face}", "the sling ends in its own hole", "Give `to` the hook's place")
        return rope

    @cached_property
    def directions(self) -> ndarray:
        return unit(self._rope)[None]

    def _row(self, direction: ndarray, one_sided: bool) -> ndarray:
        """Exactly through the rope's end. Legs that missed their hook by a mesh's error would seem to resist a swing."""
        row, patch = super()._row(direction, one_sided), self.domain.loader.patch(self.support.face)
        return row + patch.nodal(patch.couple(np.cross(patch.centre - self.domain.whole.points, row).sum(axis=0)))

    def tension(self, reaction: ndarray) -> float:
        return float(self.directions[0] @ reaction)

    @property
    def length(self) -> float:
        return float(np.linalg.norm(self._rope))

    @cached_property
    def sideways_rows(self) -> sp.csr_matrix:
        """They weigh the flattened displacements into the face's mean movement across the rope."""
        across = np.linalg.svd(self.directions)[2][1:]
        rows = [self.domain.loader.forces(Force(self.support.face, vector(way))).ravel() for way in across]
        return sp.csr_matrix(np.array(rows))

    def sideways_stiffness(self, reaction: ndarray) -> GeometricStiffness:
        stiffness = self.tension(reaction) / self.length
        return GeometricStiffness(rows=[self.sideways_rows], couplings=[stiffness * np.eye(2)])

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        reaction = prestress.reactions[self.support].sum(axis=0)
        return super().geometric_stiffness(prestress) + self.sideways_stiffness(reaction)
