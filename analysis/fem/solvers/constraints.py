"""A few constraints on mean movements, added to a solver that already has its matrix.

Each constraint is a row of shape (nodes, 3), which weighs the displacements into one mean. A row is also the nodal
forces of its unit reaction. `motions` are the rigid motions that only the rows can resist.
"""

from collections.abc import Callable

import numpy as np
from numpy import ndarray

_NO_LEVER = 1e-5

Solve = Callable[[ndarray], ndarray]


def products(first: ndarray, second: ndarray) -> ndarray:
    """The dot product of each nodal field in one stack with each in the other."""
    return np.tensordot(first, second, ((1, 2), (1, 2)))


def independent(rows: ndarray) -> ndarray:
    """The mixtures that make an orthonormal set of the rows. On a symmetry model, mirror images are the same row."""
    strengths, mixtures = np.linalg.eigh(products(rows, rows))
    is_kept = strengths > 1e-10 * strengths.max(initial=0)
    return (mixtures[:, is_kept] / np.sqrt(strengths[is_kept])).T


def _levers(rows: ndarray, motions: ndarray) -> tuple[ndarray, ndarray, ndarray]:
    """The inverse of the rows' work in the motions, and the mixtures of rows and of motions that do none."""
    sizes = abs(rows).sum(axis=(1, 2))
    of_rows, strengths, of_motions = np.linalg.svd(products(rows, motions) / sizes[:, None])
    rank = int((strengths > _NO_LEVER).sum())
    inverse = of_motions[:rank].T @ (of_rows[:, :rank] / strengths[:rank]).T / sizes
    return inverse, of_rows[:, rank:].T / sizes, of_motions[rank:]


def left_free(motions: ndarray, rows: ndarray) -> ndarray:
    """The mixtures of `motions` that no row resists."""
    return np.tensordot(_levers(rows, motions)[2], motions, 1)


def redundant(motions: ndarray, rows: ndarray) -> ndarray:
    """The mixtures of `rows` whose forces balance by themselves."""
    return np.tensordot(_levers(rows, motions)[1], rows, 1)


def balancing(motions: ndarray, rows: ndarray, forces: ndarray) -> ndarray:
    """The least reactions that balance the forces, as far as the rows can."""
    return -np.tensordot(motions, forces, 2) @ _levers(rows, motions)[0]


class Constrained:
    """The force method: statics gives the determinate reactions, and a flexibility matrix the redundant ones.

    `solve` need only take forces that do no work in the `motions`.
    """

    def __init__(self, solve: Solve, motions: ndarray, rows: ndarray) -> None:
        self._solve, self._rows, self._motions = solve, rows, motions
        self._inverse, self._mixtures, _ = _levers(rows, motions)
        self._patterns = np.tensordot(self._mixtures, rows, 1)
        self._responses = np.reshape([solve(pattern) for pattern in self._patterns], self._patterns.shape)
        self._stiffness = np.linalg.pinv(products(self._patterns, self._responses), 1e-13)

    def __call__(self, forces: ndarray) -> ndarray:
        return self.with_reactions(forces, self._solve)[0]

    def with_reactions(self, forces: ndarray, solve: Solve, wanted: ndarray | None = None) -> tuple[ndarray, ndarray]:
        """Displacements and reactions. This `solve` may be less exact, or add a displacement to start from.

        Where reactions are `wanted`, the redundant ones come as near to those as they can, and the rows give way to suit.
        """
        if not len(self._rows):
            return solve(forces), np.empty(0)
        reactions = -np.tensordot(self._motions, forces, 2) @ self._inverse
        moved = solve(forces + np.tensordot(reactions, self._rows, 1))
        extra = -self._stiffness @ np.tensordot(self._patterns, moved, 2)
        if wanted is not None and len(extra):
            extra = np.linalg.lstsq(self._mixtures.T, wanted - reactions)[0]
        moved = moved + np.tensordot(extra, self._responses, 1)
        moved -= np.tensordot(self._inverse @ np.tensordot(self._rows, moved, 2), self._motions, 1)
        return moved, reactions + extra @ self._mixtures
