"""Coulomb friction on a contact or a floor."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import scipy.sparse as sp
from numpy import ndarray

from ..solvers.sliders import Sliders
from ..solvers.springs import Springs

_STICKING = 2.0  # times the stiffness of the elements beside it


@dataclass(frozen=True, eq=False)
class Friction:
    """Two `springs` along the face for each of the contact's own. An infinite `coefficient` holds even where that is open.

    It `is_relied_on` if the loads would drive something away without it.
    """

    springs: Springs
    coefficient: float
    is_relied_on: bool = False

    @classmethod
    def beside(cls, contact: Springs, penalty: float, rows: sp.csr_matrix, coefficient: float) -> Self:
        """The `contact` is `penalty` times as stiff as its elements."""
        count, stiffness = 2 * len(contact), np.repeat(_STICKING / penalty * contact.stiffness, 2)
        return cls(
            Springs(rows, stiffness, np.ones(count, bool), np.repeat(contact.nodes, 2), np.zeros(count)), coefficient
        )

    def sliders(self, pressing: ndarray) -> Sliders:
        """Under these normal forces."""
        limits = self.coefficient * pressing if np.isfinite(self.coefficient) else np.full(len(pressing), np.inf)
        return Sliders(self.springs, limits, np.zeros(len(pressing)))

    def settled(self, pressing: ndarray, displacement: ndarray) -> Self:
        return replace(self, springs=self.sliders(pressing).settled(displacement).springs)

    def stuck(self, is_closed: ndarray) -> Springs:
        """As plain springs, where the contact is closed."""
        return self.springs[np.repeat(is_closed, 2)].two_sided()
