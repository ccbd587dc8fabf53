"""The metal in front of a bolt, in the analyses of collapse.

A real bolt beds in, and that metal hardens under it. EN 1993-1-8's bearing check stands for this. Plain plasticity would let
the hole's edge give way at half that load, so there the metal is made strong enough. The net section beside the hole is not.
"""

import numpy as np
from numpy import ndarray

from ..meshing.mesh import Mesh
from ..solving.solution import Solution

_REACH = 1.1  # hole diameters from its axis
_AHEAD = 0.3  # the cosine to the bolt's force
_GAIN, _MOST_GAIN = 3.0, 4.0  # times the mean bearing stress at the required factor, and times the yield strength


def bearing_gains(mesh: Mesh, solution: Solution) -> ndarray:
    """The factor on each element's strength. The `mesh` may be the symmetry model."""
    problem, gains = solution.model.domain.problem, np.ones(len(mesh.tets))
    for bolt, forces in zip(problem.bolts, solution.bolt_forces, strict=True):
        for ply, force in zip(bolt.plies, forces.bearings, strict=True):
            strength, size = problem.solids[ply.solid].strength, np.linalg.norm(force)
            gain = _GAIN * strength.safety * size / (bolt.fastener.diameter * ply.thickness * strength.yield_strength)
            if gain > 1:
                arms = mesh.centres[tets := mesh.tets_of(ply.solid)] - bolt.head
                depths = arms @ bolt.axis
                radii = np.linalg.norm(arms - np.outer(depths, bolt.axis), axis=1)
                is_ahead = (radii < _REACH * ply.diameter) & (arms @ force > _AHEAD * radii * size)
                gains[tets][is_ahead & (depths > ply.start) & (depths < ply.end)] = min(gain, _MOST_GAIN)
    return gains
