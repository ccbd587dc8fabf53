"""What every term gives to the equations: the residuals add up to zero, but for the supports' reactions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..problem import Support
from ..solvers.block_matrix import BlockMatrix
from ..solvers.sliders import Sliders
from ..solvers.springs import Springs
from .domain import Domain
from .friction import Friction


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
    at_rest: ndarray | None = None  # the displacement from preload, whose stress is left out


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

    def sliders(self, iterate: Iterate) -> Sequence[Sliders]:
        """The rest of its tangent, with the limits that they have for now."""
        return ()

    def tightening(self) -> Self:
        """The same term while the bolts are tightened, before any load."""
        return self

    def settled(self, iterate: Iterate) -> Self:
        """The same term for the next load step, with what this one has left behind."""
        return self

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
    friction: Friction | None = field(default=None, kw_only=True)

    def residual(self, iterate: Iterate) -> ndarray:
        residual = self.springs.on_nodes(self.tensions(iterate))
        for sliders in self.sliders(iterate):
            residual += sliders.springs.on_nodes(sliders.tensions(sliders.springs.stretches(iterate.displacement)))
        return residual

    def sliders(self, iterate: Iterate) -> Sequence[Sliders]:
        return [self.friction.sliders(np.maximum(-self.tensions(iterate), 0))] if self.friction else ()

    def settled(self, iterate: Iterate) -> Self:
        pressing = np.maximum(-self.tensions(iterate), 0)
        return replace(self, friction=self.friction and self.friction.settled(pressing, iterate.displacement))

    def sticks(self, iterate: Iterate) -> ndarray | None:
        """For each spring, whether it is closed and does not slip. None without friction."""
        for sliders in self.sliders(iterate):
            return (sliders.slips(sliders.springs.stretches(iterate.displacement)) == 0) & (self.tensions(iterate) < 0)
        return None

    def needed_friction(self, is_closed: ndarray) -> list[Springs]:
        """For small motions and for collapse. Friction may be less than is given, so it counts only where it must."""
        return [self.friction.stuck(is_closed)] if self.friction and self.friction.is_relied_on else []

    def tensions(self, iterate: Iterate) -> ndarray:
        return self.springs.tensions(self.springs.stretches(iterate.displacement))

    def tangent(self, iterate: Iterate) -> Tangent:
        return Tangent(springs=[self.springs])

    def on(self, whole: Domain) -> Self:
        unfold = self.domain.unfold_springs
        friction = self.friction and replace(self.friction, springs=unfold(self.friction.springs))
        return replace(self, domain=whole, springs=unfold(self.springs), friction=friction)
