"""Solutions of a linear model, added up for loads that are a sum of loads already solved."""

import numpy as np
from numpy import ndarray

_EXACT = 1e-9  # of the forces: what may be left over
_MOST_KEPT = 24


class Superposition:
    """It compares the nodal forces themselves. So a pin's pressure, which turns with its force, is never added up wrongly."""

    def __init__(self) -> None:
        self._basis: list[tuple[ndarray, ndarray, ndarray]] = []  # orthonormal forces, displacement, reactions

    def under(self, forces: ndarray) -> tuple[ndarray, ndarray] | None:
        """The displacement and the reactions, if they are known."""
        left, displacement, reactions = self._split(forces)
        is_known = self._basis and np.linalg.norm(left) <= _EXACT * np.linalg.norm(forces)
        return (np.asarray(displacement), np.asarray(reactions)) if is_known else None

    def add(self, forces: ndarray, displacement: ndarray, reactions: ndarray) -> None:
        """Not if little of it is new, since the solver's error in that little would be large."""
        left, known_displacement, known_reactions = self._split(forces)
        if len(self._basis) < _MOST_KEPT and (size := np.linalg.norm(left)) > 1e-3 * np.linalg.norm(forces):
            self._basis.append(
                (left / size, (displacement - known_displacement) / size, (reactions - known_reactions) / size)
            )

    def _split(self, forces: ndarray) -> tuple[ndarray, ndarray | float, ndarray | float]:
        """What is new in the forces, and the response to the rest."""
        displacement = reactions = 0.0
        for unit_forces, unit_displacement, unit_reactions in self._basis:
            share = float(np.vdot(unit_forces, forces))
            forces = forces - share * unit_forces
            displacement, reactions = displacement + share * unit_displacement, reactions + share * unit_reactions
        return forces, displacement, reactions
