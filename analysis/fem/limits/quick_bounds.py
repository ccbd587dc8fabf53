"""Lower bounds on a case's collapse and stability factors, without a plastic or a nonlinear analysis of its own."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...hand.strength import IMPERFECTION_FACTORS
from ...states import State
from ..elasticity.recovery import von_mises
from ..meshing.mesh import Mesh
from ..nonlinear.imperfections import PLATEAU
from ..problem import Case, Problem, scaled
from ..results import Collapse, Limits, Stability
from ..solving.buckling import buckling_factors
from ..solving.eigenproblems import with_eigenproblems
from ..solving.restraint import Restraint
from ..solving.solution import Solution
from ..solving.statics import Statics
from ..stress.regions import element_strengths
from .analysis import MODES, has_flat_elements
from .bounds import WALLS_OVERRATED, Bounds, Range
from .shells import shell_factor, shell_ratio

_AMPLE = 10.0  # times the required factor, beyond which a critical factor is found only roughly


def least_collapse(solution: Solution, first_yield: float, others: Iterable[tuple[Solution, float]]) -> float:
    """`others` are cases on the same mesh and supports, each with a factor that it is known to stand.

    The stress is a share of another's, plus a rest. Each is in balance, and so by the lower-bound theorem is their sum.
    """
    stress, strengths = solution.field.stress.gauss, element_strengths(solution.mesh, solution.model.domain.problem)
    bounds = [first_yield]
    for other, factor in others:
        known = other.field.stress.gauss
        share = max(float(np.vdot(stress, known) / (np.vdot(known, known) or 1.0)), 0.0)
        rest = float((von_mises(stress - share * known).max(axis=1) / strengths).max())
        bounds.append(1 / max(share / factor + rest, 1e-300))
    return max(bounds) if stress.any() else first_yield


@dataclass(frozen=True)
class Critical:
    """The least that the elastic critical factor can be. `shell` is radius over wall, where a curved one buckles."""

    least: float
    shell: float = 0.0

    @property
    def amplification(self) -> float:
        """The most by which second-order effects raise a stress."""
        return self.least / (self.least - 1) if self.least > 1 else math.inf


def least_criticals(cases: Sequence[Case], rough: Mesh, problem: Problem, threads: int) -> dict[str, Critical]:
    """The inverse of a combination's factor is at most the sum of those of its shares (Dunkerley)."""
    statics = Statics(rough, problem, threads)
    divided = {case.name: _parts_of(case) for case in cases if case.shares and _is_linear(case, statics)}
    parts = {repr(part): part for shares in divided.values() for _, part in shares}
    if len(parts) >= len(divided):
        divided, parts = {}, {}
    whole = [case for case in cases if case.name not in divided]
    asked = [*whole, *(replace(part, name=key) for key, part in parts.items())]
    solutions = (solution.without_factor() for solution in statics.solve(asked, is_known_balanced=True))
    found = {
        each.case.name: _critical(Restraint.of(each, problems)) for each, problems in with_eigenproblems(solutions)
    }
    for name, shares in divided.items():
        pairs = [(size, found[repr(part)]) for size, part in shares]
        found[name] = Critical(1 / sum(size / each.least for size, each in pairs), max(each.shell for _, each in pairs))
    return found


def _is_linear(case: Case, statics: Statics) -> bool:
    """What holds a free motion, and the side on which a pin presses, depend on the loads."""
    if any(any(support.displacement) or (support.is_mean and support.is_hole) for support in case.supports):
        return False
    return not statics.free_motions(case)


def _parts_of(case: Case) -> list[tuple[float, Case]]:
    return [
        (
            abs(factor),
            Case("", [scaled(load, math.copysign(1, factor)) for load in loads], case.supports, braces=case.braces),
        )
        for factor, loads in case.shares
    ]


def _critical(restraint: Restraint) -> Critical:
    """Flat elements may hide a wall's mode. Where that could matter, the next modes show how low it can be."""
    mesh, problem = restraint.solution.mesh, restraint.solution.model.domain.problem
    bounds, ample = Bounds(problem.strength.safety, 0.0, Range(0.0)), _AMPLE * problem.strength.safety
    modes = buckling_factors(restraint, 1, ample)
    first = min(modes.values, default=math.inf)
    bounds.set_linear(first if modes.values else None, float(modes.element_errors.sum()), 0.0, restraint.ceiling)
    if modes.tips_over:
        return Critical(bounds.linear.low)
    shell = shell_ratio(mesh, problem.materials, modes.shapes[0]) if modes.values else 0.0
    if not has_flat_elements(mesh):
        return Critical(bounds.linear.low, shell)
    if first >= ample:
        return Critical(bounds.linear.low / WALLS_OVERRATED, shell)
    modes = buckling_factors(restraint, MODES, ceiling=WALLS_OVERRATED * first)
    bounds.allow_for_walls(modes.values, modes.errors, len(modes.values) < MODES)
    return Critical(bounds.linear.low, shell)


def quick_limits(collapse: float, critical: Critical) -> Limits:
    """By EN 1993-1-1's lowest buckling curve, or a shell's."""
    linear = critical.least
    slenderness = math.sqrt(collapse / linear)
    phi = (1 + IMPERFECTION_FACTORS["d"] * max(slenderness - PLATEAU, 0) + slenderness**2) / 2
    stable = collapse * min(1 / (phi + math.sqrt(phi**2 - slenderness**2)), 1.0)
    stable = min(stable, shell_factor(collapse, linear, critical.shell)) if critical.shell else stable
    stability = Stability(None, stable, State.AT_LEAST, 0.0, 0.0, least_linear_factor=linear)
    return Limits(Collapse(collapse, State.AT_LEAST, 0.0), stability, [], critical.shell)
