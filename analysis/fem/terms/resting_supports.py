"""A face on a rigid floor that only pushes."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..element import tangents_of, unit
from ..problem import Support
from ..solvers.springs import Springs
from .domain import Domain
from .friction import Friction
from .term import Iterate, SpringTerm, Tangent

_PENALTY = 50.0  # times the stiffness of the elements on it
_SHARES = np.repeat([0.01, 1 / 3], 3)  # of a facet's area: an even pressure loads only its mid-side nodes


@dataclass(frozen=True, eq=False)
class RestingSupport(SpringTerm):
    """A spring at each node, so that the part tips over the very edge of its face."""

    support: Support

    @classmethod
    def of(cls, domain: Domain, support: Support) -> Self:
        mesh, facets = domain.mesh, domain.mesh.facets_of(support.face)
        nodes, position = np.unique(mesh.facets[facets], return_inverse=True)
        normals = np.zeros((len(nodes), 3))
        np.add.at(normals, position.ravel(), mesh.facet_normals[facets].reshape(-1, 3))
        nodal_areas = np.bincount(position.ravel(), np.outer(mesh.facet_areas(facets), _SHARES).ravel(), len(nodes))
        size = np.median(mesh.edge_lengths[mesh.facets[facets, 3:]])
        modulus = min(material.modulus for material in domain.problem.materials)
        stiffness = _PENALTY * modulus / size * nodal_areas
        rows = _rows_along(-unit(normals), nodes, mesh.unknowns)
        springs = Springs(rows, stiffness, np.ones(len(nodes), bool), nodes, np.zeros(len(nodes)))
        if not support.friction:
            return cls(domain, springs, support)
        sliding = _rows_along(tangents_of(normals), np.repeat(nodes, 2), mesh.unknowns)
        return cls(domain, springs, support, friction=Friction.beside(springs, _PENALTY, sliding, support.friction))

    def held(self) -> ndarray:
        """On the whole mesh, projectors onto the floor's normal, or with friction onto every direction."""
        mesh, facets = self.domain.whole, self.domain.whole.facets_of(self.support.face)
        held, normals = np.zeros((len(mesh.points), 3, 3)), mesh.facet_normals[facets]
        held[mesh.facets[facets]] = np.eye(3) if self.friction else normals[..., :, None] * normals[..., None, :]
        return held

    def of_unit_modulus(self) -> list[Springs]:
        """For plastic collapse, about as stiff as their elements would be with that."""
        modulus = min(material.modulus for material in self.domain.problem.materials)
        springs = replace(self.springs, stiffness=8 * self.springs.stiffness / (_PENALTY * modulus))
        stuck = self.needed_friction(np.ones(len(springs), bool))
        return [springs, *(replace(each, stiffness=np.repeat(springs.stiffness, 2)) for each in stuck)]

    def first_closed(self) -> ndarray:
        return self.springs.presses[self.springs.presses]

    def pulling(self) -> Self:
        """As a floor that holds the face down too."""
        friction = self.friction and replace(self.friction, coefficient=np.inf)
        return replace(self, springs=self.springs.two_sided(), friction=friction)

    def perturbation_tangent(self, iterate: Iterate) -> Tangent:
        is_closed = self.springs.closed(self.springs.stretches(iterate.displacement))
        return Tangent(springs=[self.springs[is_closed], *self.needed_friction(is_closed)])

    def reaction(self, iterate: Iterate) -> ndarray:
        """Nodal forces on the whole mesh."""
        return self.domain.unfold_forces(-self.residual(iterate))


def _rows_along(directions: ndarray, nodes: ndarray, unknowns: int) -> sp.csr_matrix:
    """One for each node's movement in its direction."""
    columns, starts = (3 * nodes[:, None] + np.arange(3)).ravel(), np.arange(0, 3 * len(nodes) + 1, 3)
    return sp.csr_matrix((directions.ravel(), columns, starts), shape=(len(nodes), unknowns))
