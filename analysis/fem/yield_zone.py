"""Refines where a case yields, if its yielding is reported.

One element through a wall gives the elastic bending stress exactly. But its Gauss points lie too deep to see the surface yield.
"""

import numpy as np
from numpy import ndarray

from .elasticity.recovery import von_mises
from .problem import Case, Problem
from .solving.solution import Solution
from .stress.next_sizes import sizes_of, sources_at
from .stress.regions import element_strengths

_YIELDS = 1.1  # times the yield strength; up to this a bent bar keeps under 2 % of its curvature
_SPREAD = 0.3  # of the yield strength, between an element's mean stress and its corners'
_COARSE_SHARE = 0.2  # of the volume that yields
_FINEST = 0.3  # of the mean wall, since at a sharp corner the spread never falls


class YieldZone:
    def __init__(self, problem: Problem, case: Case) -> None:
        proofs = [body.strength.metal.proof_factor or 0.0 for solid in problem.solids for body in solid.bodies]
        self._problem, self._factor = problem, max(float(case.nonlinear), *proofs)
        self.wanted: list[ndarray] = []

    @property
    def is_converged(self) -> bool:
        return not self.wanted

    def assess(self, elastic: Solution) -> None:
        if not self._factor:
            return
        mesh = elastic.mesh
        scale = self._factor / element_strengths(mesh, self._problem)[:, None, None]
        corners, sizes = scale * elastic.field.stress.nodal[mesh.tets[:, :4]], sizes_of(mesh)
        spread = von_mises(corners - corners.mean(axis=1, keepdims=True)).max(axis=1)
        needed = np.maximum(sizes * _SPREAD / (spread + 1e-300), _FINEST * mesh.mean_wall)
        yields = von_mises(corners).max(axis=1) > _YIELDS
        is_coarse = yields & (sizes > 1.5 * needed)
        is_resolved = mesh.straight_volumes[is_coarse].sum() <= _COARSE_SHARE * mesh.straight_volumes[yields].sum()
        self.wanted = [] if is_resolved else [sources_at(mesh.centres[is_coarse], needed[is_coarse])]
