"""What every term gives to the equations: the residuals add up to zero, but for the supports' reactions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..problem import Support
from ..solvers.block_matrix import BlockMatrix
from ..solvers.springs import Springs
from .domain import Domain


@dataclass(frozen=True, eq=False)
class Iterate:
    """Where the solution stands. `reactions` has each mean support's force, as far as it is known."""

    displacement: ndarray
    reactions: Mapping[Support, ndarray] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Prestress:
    """A solved case on the whole mesh, about which the equations are linearised. `reactions` are nodal forces."""

    iterate: Iterate
    gauss_stress: ndarray
    reactions: Mapping[Support, ndarray]


@dataclass(frozen=True, eq=False)
class Constraint:
    """A support holds the mean movement that `row` weighs on the whole mesh. Its reaction acts along `direction`."""

    support: Support
    direction: ndarray
    row: ndarray


@dataclass(frozen=True, eq=False)
class Tangent:
    """The residual's derivative. Rigid terms give what they hold: projectors at the nodes, or constraints."""

    matrices: Sequence[BlockMatrix] = ()
    springs: Sequence[Springs] = ()
    held: Sequence[ndarray] = ()
    constraints: Sequence[Constraint] = ()

    def __add__(self, other: "Tangent") -> "Tangent":
        return Tangent(*([*getattr(self, name), *getattr(other, name)] for name in vars(self)))


@dataclass(frozen=True, eq=False)
class GeometricStiffness:
    """The part of the tangent that grows with the load: scalar matrices that act in each direction, others, and Rᵀ C R."""

    scalars: Sequence[sp.csr_matrix] = ()
    rows: Sequence[sp.csr_matrix] = ()
    couplings: Sequence[ndarray] = ()
    matrices: Sequence[sp.csr_matrix] = ()

    def __add__(self, other: "GeometricStiffness") -> "GeometricStiffness":
        return GeometricStiffness(*([*getattr(self, name), *getattr(other, name)] for name in vars(self)))

    def __matmul__(self, x: ndarray) -> ndarray:
        forces = sum((matrix @ x for matrix in self.scalars), np.zeros_like(x))
        for matrix in self.matrices:
            forces += (matrix @ x.ravel()).reshape(-1, 3)
        for rows, coupling in zip(self.rows, self.couplings, strict=True):
            forces += (rows.T @ (coupling @ (rows @ x.ravel()))).reshape(-1, 3)
        return forces


@dataclass(frozen=True, eq=False)
class Term:
    """A term overrides what it contributes to."""

    domain: Domain

    def residual(self, iterate: Iterate) -> ndarray | float:
        """Internal less external nodal forces."""
        return 0.0

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent()

    def perturbation_tangent(self, iterate: Iterate) -> Tangent:
        """For small motions about a solution, in which no contact opens or closes."""
        return self.tangent(iterate)

    def geometric_stiffness(self, prestress: Prestress) -> GeometricStiffness:
        return GeometricStiffness()

    def on(self, whole: Domain) -> Self:
        """The same term without symmetry."""
        return replace(self, domain=whole)


@dataclass(frozen=True, eq=False)
class SpringTerm(Term):
    springs: Springs

    def residual(self, iterate: Iterate) -> ndarray:
        return self.springs.on_nodes(self.tensions(iterate))

    def tensions(self, iterate: Iterate) -> ndarray:
        return self.springs.tensions(self.springs.stretches(iterate.displacement))

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(springs=[self.springs])

    def on(self, whole: Domain) -> Self:
        return replace(self, domain=whole, springs=self.domain.unfold_springs(self.springs))
