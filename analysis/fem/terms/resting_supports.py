"""A face on a rigid floor that only pushes, without friction."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..element import unit
from ..problem import Support
from ..solvers.springs import Springs
from .domain import Domain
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
        columns, starts = (3 * nodes[:, None] + np.arange(3)).ravel(), np.arange(0, 3 * len(nodes) + 1, 3)
        rows = sp.csr_matrix((-unit(normals).ravel(), columns, starts), shape=(len(nodes), mesh.unknowns))
        return cls(domain, Springs(rows, stiffness, np.ones(len(nodes), bool), nodes, np.zeros(len(nodes))), support)

    def held(self) -> ndarray:
        """On the whole mesh, projectors onto the floor's normal."""
        mesh, facets = self.domain.whole, self.domain.whole.facets_of(self.support.face)
        held, normals = np.zeros((len(mesh.points), 3, 3)), mesh.facet_normals[facets]
        held[mesh.facets[facets]] = normals[..., :, None] * normals[..., None, :]
        return held

    def of_unit_modulus(self) -> Springs:
        """About as stiff as their elements would be with that."""
        modulus = min(material.modulus for material in self.domain.problem.materials)
        return replace(self.springs, stiffness=8 * self.springs.stiffness / (_PENALTY * modulus))

    def first_closed(self) -> ndarray:
        return self.springs.presses[self.springs.presses]

    def pulling(self) -> Self:
        """As a floor that holds the face down too."""
        return replace(self, springs=replace(self.springs, presses=np.zeros(len(self.springs), bool)))

    def perturbation_tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(springs=[self.springs[self.springs.closed(self.springs.stretches(iterate.displacement))]])

    def reaction(self, iterate: Iterate) -> ndarray:
        """Nodal forces on the whole mesh."""
        return self.domain.unfold_forces(-self.residual(iterate))
