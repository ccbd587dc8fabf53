"""All of a part's bolts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.bolt_springs import BoltSprings, snug, springs_of
from ..element import unit, vector
from ..results import BoltForces
from ..solvers.sliders import Sliders
from ..solvers.springs import Springs
from .domain import Domain
from .term import Iterate, Tangent, Term

_AT_COLLAPSE = 4.0  # times its diameter: about as stiff as the metal round a bolt would be with a unit modulus


@dataclass(frozen=True, eq=False)
class Bolts(Term):
    """The springs are on the whole mesh, since a mirror plane may cut a bolt in two.

    While a bolt is tightened its axial spring is slack, and a force of its own, in `pulls`, draws its seats together.
    """

    each: Sequence[BoltSprings]
    axial: Springs
    bending: Springs
    shear: Sliders
    pulls: ndarray

    @classmethod
    def of(cls, domain: Domain) -> Self:
        each, unknowns = [springs_of(bolt, domain.whole) for bolt in domain.problem.bolts], domain.whole.unknowns
        return cls(
            domain,
            each,
            Springs.joined([bolt.axial for bolt in each], unknowns),
            Springs.joined([bolt.bending for bolt in each], unknowns),
            Sliders.joined([bolt.sliders for bolt in each], unknowns),
            np.zeros(len(each)),
        )

    def snug(self) -> Self:
        """Without preload, and bearing on their holes."""
        pairs = zip(self.each, self.domain.problem.bolts, strict=True)
        sliders = [snug(own.sliders, bolt.fastener.shear_strength) for own, bolt in pairs]
        return replace(self, shear=Sliders.joined(sliders, self.domain.whole.unknowns))

    def tightening(self) -> Self:
        preloads = np.array([bolt.preload for bolt in self.domain.problem.bolts])
        slack = replace(self.axial, gaps=(preloads > 0) * self.domain.whole.diagonal)
        return replace(self, axial=slack, pulls=preloads)

    def settled(self, iterate: Iterate) -> Self:
        """Each tightened bolt is given the length at which it has its preload."""
        displacement, axial = self.domain.unfold(iterate.displacement), self.axial
        gaps = np.where(self.pulls > 0, -self.pulls / axial.stiffness - axial.rows @ displacement.ravel(), axial.gaps)
        return replace(
            self, axial=replace(axial, gaps=gaps), shear=self.shear.settled(displacement), pulls=0 * self.pulls
        )

    def first_closed(self) -> ndarray:
        return self.pulls == 0

    @cached_property
    def _folded(self) -> tuple[Springs, Springs, Sliders]:
        fold, shear = self.domain.fold_springs, self.shear
        sliders = replace(shear, springs=fold(shear.springs), limits=shear.limits / self.domain.copies)
        return fold(self.axial), fold(self.bending), sliders

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(springs=self._folded[:2])

    def sliders(self, iterate: Iterate) -> list[Sliders]:
        return [self._folded[2]]

    def perturbation_tangent(self, iterate: Iterate) -> Tangent:
        axial, bending, sliders = self._folded
        return Tangent(springs=[axial.two_sided(), bending, sliders.springs[self._is_shear_plane].two_sided()])

    @property
    def _is_shear_plane(self) -> ndarray:
        """For each of the sliders' springs."""
        return np.repeat(np.isinf(self.shear.limits), 2)

    def residual(self, iterate: Iterate) -> ndarray:
        displacement = self.domain.unfold(iterate.displacement)
        along = self.axial.on_nodes(self.axial.tensions(self.axial.stretches(displacement)) - self.pulls)
        return self.domain.fold(along + self.sideways_residual(displacement))

    def sideways_residual(self, displacement: ndarray) -> ndarray:
        """Of bending and shear, on the whole mesh."""
        tensions = self.shear.tensions(self.shear.springs.stretches(displacement))
        residual = self.shear.springs.on_nodes(tensions)
        residual += self.bending.on_nodes(self.bending.tensions(self.bending.stretches(displacement)))
        return residual - self.spreading(tensions)

    def spreading(self, tensions: ndarray) -> ndarray:
        """The nodal forces which, beside the sliders' `tensions`, make each bolt press on one side of its holes."""
        forces = np.zeros_like(self.domain.whole.points)
        for bolt, shears in self._by_bolt(tensions):
            for wall, force in zip(bolt.walls, _on_plies(shears[1:]), strict=True):
                forces[wall.nodes] += wall.spreading(force)
        return forces

    def _by_bolt(self, tensions: ndarray) -> Iterator[tuple[BoltSprings, ndarray]]:
        """Each bolt with its sliders' forces, as they act on the side towards its head."""
        ends = np.cumsum([len(bolt.sliders) for bolt in self.each])
        for bolt, pairs in zip(self.each, np.split(tensions.reshape(-1, 2), ends[:-1]), strict=True):
            yield bolt, pairs @ bolt.across

    def forces(self, iterate: Iterate) -> list[BoltForces]:
        displacement, found = self.domain.unfold(iterate.displacement), []
        pulls = -self.axial.tensions(self.axial.stretches(displacement))
        tilting = self.bending.tensions(self.bending.stretches(displacement)).reshape(-1, 2)
        by_bolt = self._by_bolt(self.shear.tensions(self.shear.springs.stretches(displacement)))
        for bolt, (springs, shears), pull, tilt in zip(self.domain.problem.bolts, by_bolt, pulls, tilting, strict=True):
            swaying = np.cross(bolt.axis, shears[0]) * bolt.grip / 2
            moments = [tilt @ springs.across + sign * swaying for sign in (1, -1)]
            moments += [np.cross(bolt.axis, shear) * gap / 2 for shear, gap in zip(shears[1:], bolt.gaps, strict=True)]
            found.append(
                BoltForces(
                    tension=float(pull) + 0.0,
                    shears=[vector(shear + shears[0]) for shear in shears[1:]],
                    bearings=list(map(vector, _on_plies(shears[1:]))),
                    moments=list(map(vector, moments)),
                )
            )
        return found

    def links(self, iterate: Iterate) -> tuple[Springs, ndarray]:
        """For plastic collapse: the axial springs and the shear planes, each with the force at which it gives way.

        The holes are pressed on the side on which they are now, or a net section would be relieved of half its load.
        """
        displacement, springs, strengths = self.domain.unfold(iterate.displacement), [], []
        by_bolt = self._by_bolt(self.shear.tensions(self.shear.springs.stretches(displacement)))
        for bolt, (own, shears) in zip(self.domain.problem.bolts, by_bolt, strict=True):
            planes = [_one_sided(own, number, shear) for number, shear in enumerate(shears[1:])]
            stiffness = _AT_COLLAPSE * bolt.fastener.diameter
            springs += [replace(each, stiffness=np.full(len(each), stiffness)) for each in (own.axial, *planes)]
            strengths += [bolt.fastener.tension_strength, *[bolt.fastener.shear_strength] * (2 * len(planes))]
        links = self.domain.fold_springs(Springs.joined(springs, self.domain.whole.unknowns))
        return links, np.array(strengths) / self.domain.copies


def _on_plies(shears: ndarray) -> ndarray:
    """The bolt's force on each hole, from those in the shear planes."""
    return np.diff(shears, axis=0, prepend=0, append=0)


def _one_sided(bolt: BoltSprings, plane: int, shear: ndarray) -> Springs:
    """A shear plane's two springs, with the first along its force."""
    springs = bolt.sliders.springs[np.arange(2) + 2 * (plane + 1)].two_sided()
    if not shear.any():
        return springs
    x, y = bolt.across @ unit(shear)
    rows = sp.csr_matrix([[x, y], [-y, x]]) @ springs.rows
    spreading = sum(wall.row_of(wall.spreading(unit(shear))) for wall in bolt.walls[plane : plane + 2])
    return replace(springs, rows=sp.csr_matrix(rows - sp.csr_matrix([[1.0], [0.0]]) @ spreading))
