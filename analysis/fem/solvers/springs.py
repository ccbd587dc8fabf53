"""Springs between weighted means of nodes: ties, contacts and elastic supports."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from .block_matrix import BlockMatrix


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
