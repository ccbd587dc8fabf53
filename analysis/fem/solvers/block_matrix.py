"""A symmetric matrix, as the upper triangle of its 3×3 blocks."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from .. import kernels
from . import gauss_seidel


@dataclass(frozen=True, eq=False)
class BlockMatrix:
    starts: ndarray
    columns: ndarray
    blocks: ndarray

    @property
    def arrays(self) -> tuple[ndarray, ndarray, ndarray]:
        return self.starts, self.columns, self.blocks

    @property
    def diagonal(self) -> ndarray:
        return self.blocks[self.starts[:-1]]

    def __matmul__(self, x: ndarray) -> ndarray:
        product = np.zeros_like(x)
        gauss_seidel.add_product(*self.arrays, x, product)
        return product

    def plus(self, symmetric: Any) -> "BlockMatrix":
        """A new matrix, with a sparse one added."""
        added: Any = sp.bsr_matrix(symmetric, blocksize=(3, 3))
        added.data[np.repeat(np.arange(len(added.indptr) - 1), np.diff(added.indptr)) > added.indices] = 0
        added.sort_indices()
        total: Any = added + sp.bsr_matrix((self.blocks, self.columns.view(np.int32), self.starts.view(np.int32)))
        return BlockMatrix(
            total.indptr.astype(np.uint32), total.indices.astype(np.uint32), np.ascontiguousarray(total.data)
        )

    def subtract(self, scalars: sp.csr_matrix) -> None:
        """In place, from each direction alike. `scalars` has a row for each node, and no entry where this has no block."""
        rows = np.repeat(np.arange(len(self.starts) - 1), np.diff(self.starts))
        scalars.sort_indices()
        values = np.asarray(scalars[rows, self.columns.view(np.int32)]).ravel()
        for axis in range(3):
            self.blocks[:, axis, axis] -= values


def empty_matrix(cells: ndarray, node_count: int) -> BlockMatrix:
    """Zeros wherever two nodes share a cell."""
    rows = np.arange(0, cells.size + 1, cells.shape[1])
    around = sp.csr_matrix((np.ones(cells.size, bool), cells.ravel(), rows), shape=(len(cells), node_count)).tocsc()
    starts = np.zeros(node_count + 1, np.int32)
    kernels.visit_pattern(cells, around.indptr, around.indices, starts[1:], np.empty(0, np.int32))
    np.cumsum(starts, out=starts)
    columns = np.empty(starts[-1], np.int32)
    kernels.visit_pattern(cells, around.indptr, around.indices, starts[:-1].copy(), columns)
    # Unsigned indices spare the compiled loops a test for negative ones.
    return BlockMatrix(starts.view(np.uint32), columns.view(np.uint32), np.zeros((len(columns), 3, 3)))
