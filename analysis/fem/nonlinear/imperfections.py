"""Equivalent geometric imperfections, from buckling modes.

A mode is scaled by the stress that bending into it would take, as in EN 1993-1-1, 5.3.2 (11). A pinned strut then has the
bow α (λ − 0.2) M_pl / N_pl and gives its buckling curve back, and a plate has about a 200th of its width.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import recover, tensor, von_mises
from ..solving.eigenproblems import Modes
from ..solving.solution import Solution
from ..stress.regions import element_strengths

PLATEAU = 0.2  # the slenderness below which nothing buckles
_BEAM_PLATEAU = 0.4  # the same for lateral-torsional buckling (EN 1993-1-1, 6.3.2.2, model-recalled)
_SWAY = 1 / 1000  # radians, for a mode that turns a member without bending it
_BOWED = 0.15  # the scatter of the turn along a member, over its mean, from which it counts as bowed
_CREST = 0.85  # that mean of a sine, over its crest
_EQUAL = 0.02  # between the factors of modes that mix freely, as those of a round strut do


@dataclass(frozen=True, eq=False)
class Imperfection:
    """`estimate` is the load factor at which the Ayrton–Perry formula has the part fail with it."""

    shape: ndarray
    critical: float
    estimate: float
    is_lateral_torsional: bool = False


def imperfections_of(solution: Solution, modes: Modes) -> list[Imperfection]:
    """The most harmful first. Each has the sign in which the loads bend the part."""
    found = [_scaled(solution, factor, shape) for factor, shape in _distinct(solution, modes)]
    return sorted(filter(None, found), key=lambda imperfection: imperfection.estimate)


def _distinct(solution: Solution, modes: Modes) -> list[tuple[float, ndarray]]:
    groups: list[tuple[float, list[ndarray]]] = []
    for factor, shape in zip(modes.values, modes.shapes, strict=True):
        if not groups or factor > (1 + _EQUAL) * groups[-1][0]:
            groups.append((factor, []))
        groups[-1][1].append(shape)
    return [(factor, _as_loaded(solution, shapes)) for factor, shapes in groups]


def _as_loaded(solution: Solution, shapes: Sequence[ndarray]) -> ndarray:
    """The mixture of equal modes that the loads excite, or the first if they excite none."""
    stiffness, static = solution.whole_model.domain.stiffness, solution.displacement
    shapes = [shape / (abs(np.vdot(shape, stiffness @ shape)) + 1e-300) ** 0.5 for shape in shapes]
    forces = stiffness @ static
    shares = np.tensordot(shapes, forces, 2) / np.vdot(static, forces) ** 0.5
    return np.tensordot(shares, shapes, 1) if np.linalg.norm(shares) > 0.01 else shapes[0]


def _scaled(solution: Solution, factor: float, shape: ndarray) -> Imperfection | None:
    """Stresses are means that the mode's strain energy weighs, so no singular corner decides. For the usual sections the
    mode's own mean is within 5 % of M / W_pl at its crest.
    """
    mesh, problem = solution.mesh, solution.model.domain.problem
    strengths, volumes = element_strengths(mesh, problem)[:, None], mesh.gauss_gradients()[1]
    loaded, bent = solution.field.stress.gauss, recover(mesh, problem.materials, shape).gauss
    bending, used = von_mises(bent) / strengths, von_mises(loaded) / strengths
    energy = volumes * bending**2 + 1e-300
    loading = np.average(used, weights=energy * used + 1e-300)  # over a section this is N / N_pl, or M / M_pl
    if (slenderness := (factor * loading + 1e-300) ** -0.5) <= PLATEAU:
        return None
    curve = max(body.strength.metal.imperfection_factor for solid in problem.solids for body in solid.bodies)
    bow = curve * (slenderness - PLATEAU)
    size = bow / slenderness**2 / (np.average(bending**2, weights=energy) ** 0.5 + 1e-300)
    size = min(size, _largest_size(solution, shape, curve))
    phi = (1 + bow + slenderness**2) / 2
    estimate = float(1 / (loading * (phi + np.sqrt(phi**2 - slenderness**2))))
    return Imperfection(
        size * shape, factor, estimate, slenderness > _BEAM_PLATEAU and _twists_a_beam(loaded, bent, volumes)
    )


def _twists_a_beam(loaded: ndarray, bent: ndarray, volumes: ndarray) -> bool:
    """Whether much of the mode's stress is shear, in metal that the loads stretch as much as they compress."""
    energy = volumes * von_mises(bent) ** 2
    twisting = np.maximum(energy - volumes * bent[..., :3].sum(axis=-1) ** 2, 0)
    along = loaded[..., :3].sum(axis=-1)
    net, gross, whole = (np.vdot(twisting, stress) for stress in (along, abs(along), von_mises(loaded)))
    return bool(twisting.sum() > energy.sum() / 4 and abs(net) < gross / 2 and gross > whole / 2)


def _largest_size(solution: Solution, shape: ndarray, curve: float) -> float:
    """A mode that hardly bends anything would be scaled without limit. No strut's bow is steeper than α √(f_y / E).

    The slope is that of the fibres along which the stress acts, so a beam's twist does not count.
    """
    mesh, problem, stress = solution.mesh, solution.model.domain.problem, solution.field.stress.gauss.mean(axis=1)
    gradients = mesh.gauss_gradients()[0].mean(axis=1) @ shape[mesh.tets]
    sizes = np.linalg.norm(tensor(stress), axis=(1, 2))
    work = abs(np.einsum("eij,eik,ejk->e", tensor(stress), gradients, gradients))
    slopes, weights = np.sqrt(work / (sizes + 1e-300)), mesh.straight_volumes * work + 1e-300
    mean = np.average(slopes, weights=weights)
    bowed = min(np.average((slopes / mean - 1) ** 2, weights=weights) / _BOWED**2, 1.0)
    steepest = curve * (problem.strength.yield_strength / min(each.modulus for each in problem.materials)) ** 0.5
    return float((_SWAY + (_CREST * steepest - _SWAY) * bowed) / mean)
