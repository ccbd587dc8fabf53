"""Directions in which nodes are held, as a projector for each node."""

import numpy as np
from numpy import ndarray

from .block_matrix import BlockMatrix


def held_directions(sums: ndarray) -> tuple[ndarray, ndarray]:
    """From each node's sum of projectors: three perpendicular directions (as rows), and which of them are held."""
    strength, vectors = np.linalg.eigh(sums)
    # Faces that meet at less than about 15° hold their common nodes in one direction only.
    return vectors.swapaxes(1, 2), strength > 0.03


def projector_onto(sums: ndarray) -> ndarray:
    vectors, held = held_directions(sums)
    return np.einsum("nk,nki,nkj->nij", held, vectors, vectors)


class NodalHolds:
    """The nodes that are held, from a sum of projectors for every node."""

    def __init__(self, held: ndarray) -> None:
        self.nodes = np.flatnonzero(held.any(axis=(1, 2)))
        self.projectors = projector_onto(held[self.nodes])

    def released(self, values: ndarray) -> ndarray:
        """Without the components in held directions."""
        values = values.copy()
        values[self.nodes] -= (self.projectors @ values[self.nodes, :, None])[..., 0]
        return values


def constrain(matrix: BlockMatrix, nodes: ndarray, held: ndarray) -> None:
    """Decouples the held directions in place. `held` has each node's projector onto them."""
    free = np.eye(3) - held
    position = np.full(len(matrix.starts) - 1, -1)
    position[nodes] = np.arange(len(nodes))
    stiffness = np.trace(matrix.diagonal[nodes], axis1=1, axis2=2) / 3
    by_row = np.repeat(position, np.diff(matrix.starts))
    by_column = position[matrix.columns]
    slots = np.flatnonzero(by_row >= 0)
    matrix.blocks[slots] = free[by_row[slots]] @ matrix.blocks[slots]
    slots = np.flatnonzero(by_column >= 0)
    matrix.blocks[slots] = matrix.blocks[slots] @ free[by_column[slots]]
    matrix.blocks[matrix.starts[nodes]] += stiffness[:, None, None] * held
