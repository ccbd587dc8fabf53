"""The solids, which are linear elastic."""

from numpy import ndarray

from ..elasticity.stiffness import geometric_matrix
from .term import GeometricStiffness, Iterate, Prestress, Tangent, Term


class Solids(Term):
    def residual(self, iterate: Iterate) -> ndarray:
        return self.domain.stiffness @ iterate.displacement

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(matrices=[self.domain.stiffness])

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        return GeometricStiffness(scalars=[geometric_matrix(self.domain.whole, prestress.gauss_stress)])
