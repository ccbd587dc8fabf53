"""The solids, which are linear elastic."""

from numpy import ndarray

from ..elasticity.stiffness import geometric_matrix
from .term import GeometricStiffness, Iterate, Preload, Tangent, Term


class Solids(Term):
    def residual(self, iterate: Iterate) -> ndarray:
        return self.domain.stiffness @ iterate.displacement

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(matrices=[self.domain.stiffness])

    def geometric_stiffness(self, preload: Preload) -> GeometricStiffness:
        return GeometricStiffness(scalars=[geometric_matrix(self.domain.whole, preload.gauss_stress)])
