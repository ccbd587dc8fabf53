"""Springs between weighted means of nodes: ties, contacts and elastic supports."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from .block_matrix import BlockMatrix

OPEN = 1e-15  # of its stiffness: an open spring keeps its place in the matrix, which keeps the factor's plan


@dataclass(frozen=True, eq=False)
class Springs:
    """Each of the sparse `rows` weighs the flattened displacements into one spring's stretch, which adds to its gap.

    One that `presses` only resists being shortened. `nodes` are where they are.
    """

    rows: sp.csr_matrix
    stiffness: ndarray
    presses: ndarray
    nodes: ndarray
    gaps: ndarray

    @classmethod
    def joined(cls, groups: Sequence["Springs"], unknowns: int) -> "Springs":
        rows = sp.vstack([sp.csr_matrix((0, unknowns)), *(springs.rows for springs in groups)], "csr")
        columns = [
            np.concatenate([np.empty(0, kind), *(getattr(springs, name) for springs in groups)])
            for name, kind in (("stiffness", float), ("presses", bool), ("nodes", int), ("gaps", float))
        ]
        return cls(sp.csr_matrix(rows), *columns)

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, which: ndarray) -> "Springs":
        return Springs(*(column[which] for column in vars(self).values()))

    def two_sided(self) -> "Springs":
        return replace(self, presses=np.zeros(len(self), bool))

    def stretches(self, displacement: ndarray) -> ndarray:
        return self.gaps + self.rows @ displacement.ravel()

    def closed(self, stretches: ndarray) -> ndarray:
        return ~self.presses | (stretches < 0)

    def tensions(self, stretches: ndarray) -> ndarray:
        """Negative where a spring presses."""
        return self.stiffness * stretches * self.closed(stretches)

    def on_nodes(self, tensions: ndarray) -> ndarray:
        """The nodal forces that it takes to stretch the springs so."""
        return (self.rows.T @ tensions).reshape(-1, 3)

    def added_to(self, matrix: BlockMatrix) -> BlockMatrix:
        """A new matrix, with all of these closed."""
        if not len(self):
            return BlockMatrix(matrix.starts, matrix.columns, matrix.blocks.copy())
        return matrix.plus(self.rows.T @ (sp.diags(self.stiffness) @ self.rows))


@dataclass(frozen=True, eq=False)
class Acting:
    """The share of its stiffness that each spring has for now, once the rows have been mixed by any `turns`."""

    shares: ndarray
    turns: sp.csr_matrix | None = None

    def after(self, shares: ndarray) -> "Acting":
        """With further springs before its own, which are not turned."""
        turns = None if self.turns is None else sp.csr_matrix(sp.block_diag([sp.identity(len(shares)), self.turns]))
        return Acting(np.concatenate([shares, self.shares]), turns)

    def of(self, springs: Springs) -> Springs:
        rows = springs.rows if self.turns is None else sp.csr_matrix(self.turns @ springs.rows)
        return replace(springs, rows=rows, stiffness=springs.stiffness * self.shares)

    def changes_since(self, other: "Acting") -> int:
        """How many springs have opened or closed, or become much stiffer or softer."""
        return int(np.sum((self.shares > 4 * other.shares) | (other.shares > 4 * self.shares)))
