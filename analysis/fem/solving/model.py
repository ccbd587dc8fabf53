"""One load case on one mesh, as a list of terms."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, TypeVar

import numpy as np
from numpy import ndarray

from ..problem import Case, Support, SupportKind
from ..solvers.block_matrix import BlockMatrix
from ..solvers.sliders import Sliders
from ..solvers.springs import Springs
from ..terms.bolts import Bolts
from ..terms.domain import Domain
from ..terms.elastic_supports import ElasticSupport
from ..terms.friction import Friction
from ..terms.joints import Contact, JointTerm
from ..terms.loads import AppliedLoad
from ..terms.mean_supports import MeanSupport, Sling
from ..terms.nodal_supports import NodalSupports
from ..terms.pins import loaded_pins
from ..terms.resting_supports import RestingSupport
from ..terms.solids import Solids
from ..terms.term import GeometricStiffness, Iterate, Prestress, SpringTerm, Tangent, Term

Kind = TypeVar("Kind", bound=Term)


def support_terms(domain: Domain, case: Case) -> list[Term]:
    terms: list[Term] = [NodalSupports.of(domain, case)]
    for support in case.supports:
        if support.kind == SupportKind.ELASTIC:
            terms.append(ElasticSupport.of(domain, support))
        elif support.kind == SupportKind.RESTING:
            terms.append(RestingSupport.of(domain, support))
        elif support.is_mean:
            terms.append((Sling if support.kind == SupportKind.SLING else MeanSupport)(domain, support))
    return terms


@dataclass(frozen=True, eq=False)
class Equations:
    """A model's summed tangent, on its domain's mesh."""

    domain: Domain
    tangent: Tangent

    @property
    def matrix(self) -> BlockMatrix:
        (matrix,) = self.tangent.matrices
        return matrix

    @cached_property
    def springs(self) -> Springs:
        return Springs.joined(self.tangent.springs, self.domain.mesh.unknowns)

    @cached_property
    def held(self) -> ndarray:
        return sum(self.tangent.held, self.domain.on_mirrors)

    @cached_property
    def whole_rows(self) -> ndarray:
        return np.reshape(
            [constraint.row for constraint in self.tangent.constraints], (-1, *self.domain.whole.points.shape)
        )

    @property
    def given_sling_forces(self) -> list[ndarray]:
        """The nodal forces of each sling whose tension is given. Its row may point either way along the rope."""
        return [
            each.row
            * each.support.tension
            * np.sign(each.direction @ (each.support.to - self._centre_of(each.support)))
            for each in self.tangent.constraints
            if each.support.tension is not None
        ]

    def _centre_of(self, support: Support) -> ndarray:
        return self.domain.loader.patch(support.face).centre

    def reactions(self, sizes: ndarray) -> dict[Support, ndarray]:
        """Each mean support's force, from the size of each constraint's reaction."""
        return self._by_support([constraint.direction for constraint in self.tangent.constraints], sizes)

    def nodal_reactions(self, sizes: ndarray) -> dict[Support, ndarray]:
        return self._by_support(list(self.whole_rows), sizes)

    def _by_support(self, values: Sequence[ndarray], sizes: ndarray) -> dict[Support, ndarray]:
        sums: dict[Support, ndarray] = {}
        for constraint, value, size in zip(self.tangent.constraints, values, sizes, strict=True):
            sums[constraint.support] = sums.get(constraint.support, 0.0) + size * value
        return sums


@dataclass(frozen=True, eq=False)
class Model:
    domain: Domain
    case: Case
    terms: Sequence[Term]

    @classmethod
    def of(cls, domain: Domain, case: Case, joints: Sequence[Term], supports: Sequence[Term]) -> Self:
        """The terms of the joints, with any bolts, and of the supports are given, since cases share them."""
        loads = [AppliedLoad(domain, load, domain.loader.forces(load)) for load in case.loads]
        pins = loaded_pins(domain, case, [term for term in joints if isinstance(term, JointTerm)])
        return cls(domain, case, [Solids(domain), *joints, *supports, *loads, *pins])

    def terms_of(self, kind: type[Kind]) -> list[Kind]:
        return [term for term in self.terms if isinstance(term, kind)]

    @property
    def nodal_supports(self) -> NodalSupports:
        return self.terms_of(NodalSupports)[0]

    @property
    def joints(self) -> list[JointTerm]:
        return self.terms_of(JointTerm)

    @property
    def has_one_sided_terms(self) -> bool:
        return any(isinstance(term, Contact | RestingSupport | Bolts) for term in self.terms)

    @property
    def frictions(self) -> list[Friction]:
        return [term.friction for term in self.terms_of(SpringTerm) if term.friction]

    def with_friction(self, change: Callable[[Friction], Friction]) -> Self:
        terms = [
            replace(term, friction=change(term.friction)) if isinstance(term, SpringTerm) and term.friction else term
            for term in self.terms
        ]
        return replace(self, terms=terms)

    def sliders(self, iterate: Iterate) -> Sliders:
        found = [sliders for term in self.terms for sliders in term.sliders(iterate)]
        return Sliders.joined(found, self.domain.mesh.unknowns)

    @property
    def load_forces(self) -> list[ndarray]:
        """Each load's nodal forces on the whole mesh. A case without loads has one that is zero."""
        return [term.forces for term in self.terms_of(AppliedLoad)] or [np.zeros_like(self.domain.whole.points)]

    def residual(self, iterate: Iterate) -> ndarray:
        total = np.zeros_like(iterate.displacement)
        for term in self.terms:
            total += term.residual(iterate)
        return total

    def tangent(self, iterate: Iterate) -> Equations:
        return Equations(self.domain, sum((term.tangent(iterate) for term in self.terms), Tangent()))

    def perturbation_tangent(self, iterate: Iterate) -> Equations:
        return Equations(self.domain, sum((term.perturbation_tangent(iterate) for term in self.terms), Tangent()))

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        return sum((term.geometric_stiffness(prestress) for term in self.terms), GeometricStiffness())

    def without_symmetry(self) -> "Model":
        whole = self.domain.without_symmetry
        return self if whole is self.domain else Model(whole, self.case, [term.on(whole) for term in self.terms])
