"""A face on a Winkler foundation: springs spread evenly over it, which resist its tilting too."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..elasticity.tractions import Patch
from ..problem import Support
from ..solvers.springs import Springs
from .domain import Domain
from .term import SpringTerm


@dataclass(frozen=True, eq=False)
class ElasticSupport(SpringTerm):
    support: Support

    @classmethod
    def of(cls, domain: Domain, support: Support) -> Self:
        """A spring for each direction at each quadrature point."""
        facets = domain.mesh.facets_of(support.face)
        if not len(facets):  # it is the mirror image of another support
            return cls(domain, Springs.joined([], domain.mesh.unknowns), support)
        patch = Patch(domain.mesh, facets)
        shares = patch.weights.ravel() / domain.loader.patch(support.face).area
        rows = sp.csr_matrix(sp.kron(patch.interpolation(), np.eye(3), "csr"))
        rows.eliminate_zeros()
        stiffness = np.outer(shares, support.stiffness).ravel()
        nodes = np.repeat(domain.mesh.facets[facets, 0], 3 * patch.weights.shape[1])
        springs = Springs(rows, stiffness, np.zeros(len(nodes), bool), nodes, np.zeros(len(nodes)))
        return cls(domain, springs[stiffness > 0], support)

    def held(self) -> ndarray:
        """On the whole mesh, projectors onto the directions that have springs."""
        held = np.zeros((len(self.domain.whole.points), 3, 3))
        held[self.domain.whole.nodes_of(self.support.face)] = np.diag(np.array(self.support.stiffness) > 0)
        return held

    def reaction(self, displacement: ndarray) -> ndarray:
        """Nodal forces on the whole mesh, from its displacement."""
        patch = self.domain.loader.patch(self.support.face)
        at_points = (patch.interpolation() @ displacement).reshape(patch.points.shape)
        return patch.nodal(-at_points * self.support.stiffness / patch.area)
