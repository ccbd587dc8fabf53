"""Whether friction can hold the loads. Where it cannot there is no solution, and Newton's method would search for ever."""

import numpy as np
from numpy import ndarray

from ..solvers.constraints import left_free
from ..solvers.sliders import Sliders
from ..solvers.springs import Springs
from .model import Equations, Model
from .rigid_motions import RigidMotions

_SLID_AWAY = 0.05  # of the part's size
_STEPS = 6  # for which friction must stay too weak, since the first ones may have the pressure wrong
_BARELY = 1.03  # a safety at which a search that has not converged is taken to slide


class Slides(Exception):
    """Friction cannot hold the loads."""


class SlidingWatch:
    """It follows the safety against sliding as rigid bodies, from step to step."""

    def __init__(self, model: Model, equations: Equations, sliders: Sliders, rows: ndarray, forces: ndarray) -> None:
        """`rows` are the constraints, and `forces` the loads."""
        self._model, self._safeties, mesh = model, list[float](), model.domain.mesh
        self._is_needed = any(each.is_relied_on and np.isfinite(each.coefficient) for each in model.frictions)
        if self._is_needed:
            self._slips = np.isfinite(sliders.limits)
            holding = Springs.joined([equations.springs, sliders.springs[np.repeat(~self._slips, 2)]], mesh.unknowns)
            motions = left_free(RigidMotions(mesh, equations.held, holding).motions, rows)
            self._drive = np.tensordot(motions, forces, 2)
            levers = sliders.springs.rows @ motions.reshape(len(motions), mesh.unknowns).T
            self._levers = levers.reshape(len(sliders), 2, len(motions))[self._slips]

    def require_holding(self, sliders: Sliders, displacement: ndarray) -> None:
        if not self._is_needed:
            return
        self._safeties.append(self._safety(sliders.limits[self._slips]))
        last = self._safeties[-_STEPS:]
        stays_too_weak = len(last) == _STEPS and max(last) < 1 and last[-1] < 1.02 * last[0]
        moved = abs(sliders.springs.stretches(displacement)).max(initial=0)
        if stays_too_weak or moved > _SLID_AWAY * self._model.domain.whole.diagonal + 2 * sliders.play.max():
            raise Slides

    @property
    def barely_holds(self) -> bool:
        return bool(self._safeties) and float(np.median(self._safeties)) < _BARELY

    def _safety(self, limits: ndarray) -> float:
        """The work of friction over that of the loads, in the motion for which that is least. By reweighted least squares."""
        if not self._drive.any():
            return np.inf
        motion = self._drive / (self._drive @ self._drive)
        for _ in range(20):
            slips = np.linalg.norm(self._levers @ motion, axis=1)
            weights = limits / np.maximum(slips, 1e-4 * slips.max() + 1e-300)
            resisting = np.einsum("n,nia,nib->ab", weights, self._levers, self._levers)
            if not resisting.any():
                return 0.0
            motion = np.linalg.solve(resisting + 1e-9 * np.trace(resisting) * np.eye(len(motion)), self._drive)
            motion /= self._drive @ motion
        return float(limits @ np.linalg.norm(self._levers @ motion, axis=1))
