"""Buckling of a strut that is pinned at both ends."""

import math
from typing import Any

import numpy as np

EULER = "F_E = pi**2 * E * A / lamda**2"
JOHNSON = "F_J = A * R_e * (1 - R_e * lamda**2 / (4 * pi**2 * E))"


def limit_slenderness(modulus: float, yield_strength: float) -> float:
    """Euler's formula holds above this, where its stress is below half the yield strength; below it Johnson's does."""
    return math.pi * np.sqrt(2 * modulus / yield_strength).item()


def critical_stress(slenderness: Any, modulus: float, yield_strength: float) -> Any:
    euler = math.pi**2 * modulus / slenderness**2
    return np.where(euler <= yield_strength / 2, euler, yield_strength * (1 - yield_strength / (4 * euler)))
