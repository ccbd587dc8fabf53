"""The plastic limit load factor of one case, from mesh to mesh."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ..elasticity.recovery import nodal_mean, von_mises
from ..meshing.locating import among_elements
from ..meshing.mesh import Mesh
from ..problem import Problem
from ..results import Limit
from ..singularities.nominal import Nominal
from ..solving.eigenproblems import Modes
from ..solving.restraint import MOST_FACTOR
from ..solving.solution import Solution
from ..stress.assembly import Assessment
from ..stress.next_sizes import sizes_of, sources_at
from ..stress.regions import element_strengths
from .bounds import Bounds, Range
from .flow_problem import flow_problem
from .plastic_flow import Flow

_ROOM = 2.5  # times the gap; on coarse meshes of necks, stubs and plates the true error is up to 1.7 times it
_REFINED_GAP = 0.7  # the share of the gap that lies in the elements which are halved
_ZONE = 0.95  # the share of the plastic work that is done in the plastic zone
_CLOSE = 0.08  # between one mesh's bounds, where they are only to be read and decide nothing


@dataclass(frozen=True, eq=False)
class ElasticResult:
    """What the converged elastic solution knows. Each stress is scaled to what it would be in the weakest solid.

    It is in balance, so the part stands until it first yields. A brittle solid stands only until `first_crack`.
    """

    first_yield: float
    first_crack: Range | None
    necks: Sequence[Nominal]
    buckling: Modes | None
    wanted_margin: float = 0.0  # times the required collapse factor, if the verdict also hangs on reaching that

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
                strength = min(region.yield_strength for region in section.regions)
                necks.append(replace(section.nominal, stress=section.nominal.stress * weakest / strength))
        first_yield = 1 / max(float(shares.max()), *peaks, *_bolt_shares(solution), 1 / MOST_FACTOR)
        return cls(first_yield, _first_crack(problem, assessment), necks, buckling)


def _bolt_shares(solution: Solution) -> list[float]:
    """Each bolt's force over its strength, by EN 1993-1-8 without γM2."""
    shares = []
    for bolt, forces in zip(solution.model.domain.problem.bolts, solution.bolt_forces, strict=True):
        pulled, sheared = forces.tension / bolt.fastener.tension_strength, forces.shear / bolt.fastener.shear_strength
        shares.append(max(pulled, sheared + pulled / 1.4))
    return shares


def first_bolt_failure(solution: Solution) -> float:
    """As a factor on the loads. It is known only without preload, and else the bolts' own checks have to do."""
    highest = max(_bolt_shares(solution), default=0.0) * solution.case.is_snug
    return 1 / highest if highest else math.inf


def _first_crack(problem: Problem, assessment: Assessment) -> Range | None:
    found = []
    for solid in (solid for solid in problem.solids if solid.strength.metal.is_brittle):
        for region, judged in zip(
            assessment.solids[solid.name].regions, assessment.solids[solid.name].peaks, strict=True
        ):
            stress, error = max(judged.peak.von_mises, region.yield_strength / MOST_FACTOR), judged.peak.absolute_error
            low, best, high = (
                region.yield_strength / each for each in (stress + error, stress, max(stress - error, stress / 2))
            )
            found.append(Range(low, high, best, error / stress))
    return min(found, key=lambda crack: crack.low, default=None)


@dataclass(frozen=True, eq=False)
class Mechanism:
    mesh: Mesh
    velocity: ndarray
    zone: ndarray  # at the nodes, 1 where the material flows

    def on(self, points: ndarray) -> tuple[ndarray, ndarray]:
        found = among_elements(self.mesh, points)
        velocity = found.read(self.velocity)
        return velocity / np.linalg.norm(velocity, axis=1).max(), np.clip(found.read(self.zone), 0, 1)


class CollapseSearch:
    """It narrows `bounds.plastic`."""

    def __init__(self, problem: Problem, elastic: ElasticResult, bounds: Bounds, converge: bool) -> None:
        self._problem, self._elastic, self._bounds, self._converge = problem, elastic, bounds, converge
        self._before: tuple[float, float] | None = None  # the last mesh's factor and gap
        self.mechanism: Mechanism | None = None
        self.wanted: list[ndarray] = []
        self._is_final = all(solid.strength.metal.is_brittle for solid in problem.solids)
        if self._is_final and elastic.first_crack:
            bounds.plastic = elastic.first_crack
        elif elastic.first_crack:
            bounds.plastic = Range(min(bounds.plastic.low, elastic.first_crack.low))

    @property
    def is_open(self) -> bool:
        if self._is_final or self._bounds.is_plastic_converged:
            return False
        plastic, wanted = self._bounds.plastic, self._elastic.wanted_margin * self._bounds.required
        return self._converge or Limit.COLLAPSE in self._bounds.undecided() or plastic.low < wanted <= plastic.high

    def flow(self, solution: Solution, goal: float) -> None:
        """Goes on until the verdict is decided, and the factor is known to be above the `goal` or is about known."""
        bounds, mesh = self._bounds, solution.model.domain.mesh
        if self._is_final or bounds.is_plastic_converged:
            return
        if not (plastic := flow_problem(solution)):
            bounds.plastic, self._is_final = Range(MOST_FACTOR), True
            return
        flow, coarse = None, [neck for neck in self._elastic.necks if not _resolves(solution.mesh, neck)]
        for flow in plastic.flows():
            bounds.plastic, spread = self._uncracked(self._range(flow, coarse)), flow.upper / flow.lower - 1
            is_enough = bounds.plastic.low >= goal or (spread < _CLOSE and math.isfinite(goal))
            if spread < max(bounds.tolerance, flow.gaps.sum()) / 4 or (
                is_enough and not self.is_open and not self._converge
            ):
                break
        assert flow
        self._before, bounds.plastic_on_mesh = (flow.upper, float(flow.gaps.sum())), flow.upper
        if self._converge:
            self.mechanism = _mechanism(solution, flow)
        if not bounds.is_plastic_converged:
            tets = largest_shares(flow.gaps, _REFINED_GAP, flow.gaps)
            self.wanted.append(sources_at(mesh.centres[tets], sizes_of(mesh, tets) / 2))
            self.wanted += [sources_at(neck.spots, neck.size) for neck in self._weak(coarse, flow.upper)]

    def _uncracked(self, found: Range) -> Range:
        crack = self._elastic.first_crack
        if not crack or crack.low >= found.high:
            return found
        return crack if crack.high <= found.low else Range(min(found.low, crack.low), min(found.high, crack.high))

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
        low = max(low, min(self._elastic.first_yield, flow.upper))
        if not self._before or weak:
            return Range(float(low), float(high))
        fall, narrowing = self._before[0] / flow.upper - 1, self._before[1] - gap
        error = max(1.5 * fall, -fall, gap / 4, spread)  # a factor that is still rising errs on the safe side
        still_to_fall = np.clip(fall * gap / narrowing, gap / 4, error) if narrowing > 0.2 * gap else gap / 4
        return Range(*map(float, (low, high, max((flow.lower + flow.upper) / 2 / (1 + still_to_fall), low), error)))


def _mechanism(solution: Solution, flow: Flow) -> Mechanism:
    domain = solution.model.domain
    zone = np.zeros(len(domain.mesh.tets))
    zone[largest_shares(flow.work, _ZONE, flow.work / domain.mesh.straight_volumes)] = 1
    return Mechanism(domain.whole, domain.unfold(flow.velocity), domain.extend(nodal_mean(domain.mesh, zone)))


def largest_shares(shares: ndarray, share: float, rank: ndarray) -> ndarray:
    """The highest-ranking elements that together hold this share of the sum."""
    order = np.argsort(-rank)
    sums = np.cumsum(np.maximum(shares[order], 0))
    return order[: np.searchsorted(sums, share * sums[-1]) + 1]


def _resolves(mesh: Mesh, neck: Nominal) -> bool:
    spots = neck.spots[:: max(len(neck.spots) // 30, 1)]
    return bool(np.median(sizes_of(mesh, np.asarray(mesh.centre_tree.query(spots)[1]))) < 1.6 * neck.size)
