"""Collapse and stability of a part's cases. They start on a mesh coarser than any for stress, and go finer only for as
long as the verdict is open, or a converged factor is asked for.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ..elasticity.recovery import nodal_mean, von_mises
from ..meshing.locating import among_elements
from ..meshing.mesh import Mesh
from ..meshing.meshers import Meshers
from ..problem import Accuracy, Case, Problem
from ..results import Limit, Limits
from ..singularities.nominal import Nominal
from ..solving.buckling import buckling_factors
from ..solving.eigenproblems import Eigenproblems, Modes, with_eigenproblems
from ..solving.solution import Solution
from ..solving.statics import ContactMemory, solve_cases
from ..stress.assembly import Assessment
from ..stress.next_sizes import evened_out, sizes_of, sources_at
from ..stress.regions import element_strengths
from .bounds import MOST_FACTOR, WALLS_OVERRATED, Bounds, Range
from .flow_problem import flow_problem
from .imperfection import STOCKY, reduced, shell_ratio
from .plastic_flow import Flow

HIGH_FACTOR = 100  # buckling factors above this may go unfound
_MOST_MESHES = 8
_MOST_FACTORISED, _LIMIT_SHARE = 250_000, 1 / 6  # degrees of freedom of the symmetry model; a raised limit allows more
_LEAST_TOLERANCE = 0.025  # a hinge's error falls only in step with the element size
_ROOM = 2.5  # times the gap; on coarse meshes of necks, stubs and plates the true error is up to 1.7 times it
_REFINED_GAP = 0.7  # the share of the gap that lies in the elements which are halved
_WALL_MODES = 4
_SPECK = 0.3  # of the shear modulus
_AMPLE = 10.0  # times the required factor; the first mesh finds a buckling factor beyond this only roughly
_ZONE = 0.95  # the share of the plastic work that is done in the plastic zone


@dataclass(frozen=True, eq=False)
class ElasticResult:
    """What the converged elastic solution knows. Each stress is scaled to what it would be in the weakest solid."""

    highest_stress: float
    necks: Sequence[Nominal]
    buckling: Modes | None

    @classmethod
    def of(cls, solution: Solution, assessment: Assessment, buckling: Modes | None) -> "ElasticResult":
        problem = solution.model.domain.problem
        weakest = problem.strength.yield_strength
        shares = von_mises(solution.field.stress.gauss).max(axis=1) / element_strengths(solution.mesh, problem)
        peaks = [
            (judged.peak.von_mises + 2 * judged.peak.absolute_error) / region.yield_strength
            for region, judged in assessment.region_peaks
        ]
        necks = []
        for solid in assessment.solids.values():
            for section in solid.sections:
                strength = min(region.yield_strength for region in solid.regions if region.has_node[section.node])
                necks.append(replace(section.nominal, stress=section.nominal.stress * weakest / strength))
        return cls(weakest * max(float(shares.max()), *peaks), necks, buckling)


@dataclass(frozen=True, eq=False)
class Mechanism:
    mesh: Mesh
    velocity: ndarray
    zone: ndarray  # at the nodes, 1 where the material flows

    def on(self, points: ndarray) -> tuple[ndarray, ndarray]:
        found = among_elements(self.mesh, points)
        velocity = found.read(self.velocity)
        return velocity / np.linalg.norm(velocity, axis=1).max(), np.clip(found.read(self.zone), 0, 1)


def ceiling_of(solution: Solution) -> float:
    """Buckling factors above this cannot matter: by then the part has collapsed many times over."""
    strength = solution.model.domain.problem.strength
    first_yield = strength.yield_strength / max(von_mises(solution.field.stress.gauss).max(), 1e-300)
    return float(min(max(HIGH_FACTOR, 2 * STOCKY * strength.safety, 4 * STOCKY * first_yield), 100 * MOST_FACTOR))


class LimitSearch:
    """Follows one case from mesh to mesh. The elastic stress is in balance, so the part stands until that first yields."""

    def __init__(self, problem: Problem, case: Case, accuracy: Accuracy, elastic: ElasticResult) -> None:
        self._problem, self._elastic, self._converge = problem, elastic, case.collapse or accuracy.collapse
        strength = problem.strength
        self._first_yield = min(strength.yield_strength / max(elastic.highest_stress, 1e-300), MOST_FACTOR)
        tolerance = max(accuracy.tolerance, _LEAST_TOLERANCE)
        self.bounds = Bounds(strength.safety, tolerance, Range(self._first_yield))
        self._before: tuple[float, float] | None = None  # the last mesh's factor and gap
        self.mechanism: Mechanism | None = None
        self.wanted: list[ndarray] = []

    @property
    def is_open(self) -> bool:
        bounds = self.bounds
        if self._converge and self._first_yield < MOST_FACTOR:
            return not (bounds.is_plastic_converged and bounds.is_linear_final)
        return not bounds.linear.low or bool(bounds.undecided())

    def advance(self, solution: Solution, problems: Eigenproblems, is_last: bool) -> None:
        self.wanted, bounds = [], self.bounds
        errors = None if bounds.is_linear_final else self._buckle(solution, problems)
        is_in_vain = is_last and not self._converge and not bounds.can_flow_decide()
        if self.is_open and not bounds.is_plastic_converged and not is_in_vain:
            self._flow(solution)
        if errors is not None and not bounds.is_linear_final and (self._converge or self._waits_for_buckling()):
            self.wanted.append(evened_out(solution.mesh, errors, bounds.tolerance / 2))

    def _waits_for_buckling(self) -> bool:
        exact = replace(self.bounds, linear=replace(self.bounds.linear, low=self.bounds.linear.best))
        gain = exact.limits().stability.factor / self.bounds.limits().stability.factor
        return Limit.STABILITY in self.bounds.undecided() and (gain > 1.02 or self.bounds.is_plastic_converged)

    def _buckle(self, solution: Solution, problems: Eigenproblems) -> ndarray | None:
        """Narrows the critical factor's range, and gives the elements' shares in its error."""
        bounds, ceiling, asked = self.bounds, ceiling_of(solution), self._elastic.buckling
        ample = math.inf if self._converge or bounds.linear.low else _AMPLE * bounds.required
        found = buckling_factors(solution, problems, 1, ceiling, ample)
        bounds.tips_over = found.tips_over
        if found.values and bounds.linear.low and _is_speck(solution, found):
            bounds.keep_linear()
            return None
        if found.values and not found.tips_over:
            bounds.shell = shell_ratio(solution.mesh, found.shapes[0])
        known = found
        if (
            asked
            and asked.values
            and not found.tips_over
            and asked.element_errors.sum() < found.element_errors.sum() + 1e-3
        ):
            known = asked
        whole_error = max(known.errors, default=0.0)
        bounds.set_linear(min(known.values, default=None), float(known.element_errors.sum()), whole_error, ceiling)
        least = reduced(bounds.plastic.low, bounds.linear.best / WALLS_OVERRATED)
        if least < bounds.required <= bounds.linear.high and found.values and _has_flat_elements(solution.mesh):
            more = buckling_factors(solution, problems, _WALL_MODES, WALLS_OVERRATED * found.values[0])
            bounds.allow_for_walls(more.values, more.errors, len(more.values) < _WALL_MODES)
            return more.element_errors
        return found.element_errors

    def _flow(self, solution: Solution) -> None:
        """Narrows the plastic factor's range."""
        bounds, mesh = self.bounds, solution.model.domain.mesh
        if not (plastic := flow_problem(solution)):
            bounds.plastic, self._converge = Range(MOST_FACTOR), False
            return
        flow, coarse = None, [neck for neck in self._elastic.necks if not _resolves(solution.mesh, neck)]
        for flow in plastic.flows():
            bounds.plastic, spread = self._range(flow, coarse), flow.upper / flow.lower - 1
            if spread < max(bounds.tolerance, flow.gaps.sum()) / 4 or not (self._converge or self.is_open):
                break
        assert flow
        self._before = flow.upper, float(flow.gaps.sum())
        if self._converge:
            self.mechanism = _mechanism(solution, flow)
        if not bounds.is_plastic_converged:
            tets = _largest_shares(flow.gaps, _REFINED_GAP, flow.gaps)
            self.wanted.append(sources_at(mesh.centres[tets], sizes_of(mesh, tets) / 2))
            self.wanted += [sources_at(neck.spots, neck.size) for neck in self._weak(coarse, flow.upper)]

    def _weak(self, necks: Sequence[Nominal], factor: float) -> list[Nominal]:
        return [neck for neck in necks if neck.stress * factor > self._problem.strength.yield_strength]

    def _range(self, flow: Flow, coarse: Sequence[Nominal]) -> Range:
        """A mesh that is too coarse for a neck cannot flow there, and does not show that it cannot."""
        gap, spread = max(float(flow.gaps.sum()), 0.0), flow.upper / flow.lower - 1
        weak = self._weak(coarse, flow.upper)
        low = min(
            [flow.lower / (1 + _ROOM * gap), *(self._problem.strength.yield_strength / neck.stress for neck in weak)]
        )
        # Volume is kept only on average, and work is summed at four points, so a mechanism may be slightly too weak.
        high = flow.upper * (1 + gap / 2)
        low = max(low, min(self._first_yield, flow.upper))
        if not self._before or weak:
            return Range(float(low), float(high))
        fall, narrowing = self._before[0] / flow.upper - 1, self._before[1] - gap
        error = max(1.5 * fall, -fall, gap / 4, spread)  # a factor that is still rising errs on the safe side
        still_to_fall = np.clip(fall * gap / narrowing, gap / 4, error) if narrowing > 0.2 * gap else gap / 4
        return Range(*map(float, (low, high, max((flow.lower + flow.upper) / 2 / (1 + still_to_fall), low), error)))


def _mechanism(solution: Solution, flow: Flow) -> Mechanism:
    domain = solution.model.domain
    zone = np.zeros(len(domain.mesh.tets))
    zone[_largest_shares(flow.work, _ZONE, flow.work / domain.mesh.straight_volumes)] = 1
    return Mechanism(domain.whole, domain.unfold(flow.velocity), domain.extend(nodal_mean(domain.mesh, zone)))


def _is_speck(solution: Solution, modes: Modes) -> bool:
    """On a fine mesh the metal at a singular edge buckles by itself, once its stress nears the shear modulus."""
    mesh = solution.mesh
    tets = mesh.tets_around[[np.linalg.norm(modes.shapes[0], axis=1).argmax()]].indices
    stress = modes.values[0] * abs(solution.field.stress.gauss[tets]).max()
    return bool(stress > _SPECK * solution.field.stress.moduli[tets, 1].min())


def _has_flat_elements(mesh: Mesh) -> bool:
    return bool(mesh.straight_volumes[mesh.quality < 0.3].sum() > 0.2 * mesh.straight_volumes.sum())


def _largest_shares(shares: ndarray, share: float, rank: ndarray) -> ndarray:
    """The highest-ranking elements that together hold this share of the sum."""
    order = np.argsort(-rank)
    sums = np.cumsum(np.maximum(shares[order], 0))
    return order[: np.searchsorted(sums, share * sums[-1]) + 1]


def _resolves(mesh: Mesh, neck: Nominal) -> bool:
    spots = neck.spots[:: max(len(neck.spots) // 30, 1)]
    return bool(np.median(sizes_of(mesh, np.asarray(mesh.centre_tree.query(spots)[1]))) < 1.6 * neck.size)


def find_limits(
    problem: Problem, accuracy: Accuracy, meshers: Meshers, elastic: Mapping[str, ElasticResult], memory: ContactMemory,
    threads: Callable[[], int], progress: Callable[[str], None],
) -> dict[str, tuple[Limits, Mechanism | None]]:  # fmt: skip
    searches = {case.name: LimitSearch(problem, case, accuracy, elastic[case.name]) for case in problem.cases}
    meshers, mesh = meshers.take_rough()
    factorised = max(_MOST_FACTORISED, round(_LIMIT_SHARE * accuracy.budget))
    most = min(accuracy.budget, factorised * 2 ** len(problem.mirrors))
    for number in range(1, _MOST_MESHES + 1):
        if not mesh:
            break
        is_last = number == _MOST_MESHES or mesh.unknowns >= most
        cases = [case for case in problem.cases if searches[case.name].is_open]
        solutions = solve_cases(mesh, problem, threads(), memory, cases, is_known_balanced=True)
        for solution, problems in with_eigenproblems(solutions):
            searches[solution.case.name].advance(solution, problems, is_last)
        least = min(search.bounds.limits().stability.factor for search in searches.values())
        progress(f"{problem.part}: collapse and stability {number}, {mesh.unknowns:,} DOF, factor {least:.3g}")
        wanted, mesh = [sources for search in searches.values() if search.is_open for sources in search.wanted], None
        if wanted and not is_last:
            with suppress(AnalysisError):  # the bounds so far still stand
                mesh = meshers.finer(wanted, 0.9, most)
    return {name: (search.bounds.limits(), search.mechanism) for name, search in searches.items()}
