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
from ..contact.assembly import Memory, solve_problem
from ..meshing.locating import among_elements
from ..meshing.mesh import Mesh
from ..meshing.meshers import Meshers
from ..model import Accuracy, Case, Problem
from ..results import Limits
from ..stress.next_sizes import evened_out, sizes_of
from ..stress.nominal import Nominal
from ..system.modes import HIGH_FACTOR, Eigenproblems, Modes
from ..system.recovery import nodal_mean, von_mises
from ..system.statics import Solution, solved_piece
from .bounds import MOST_FACTOR, WALLS_OVERRATED, Bounds, Range
from .imperfection import STOCKY, reduced, shell_ratio
from .plastic_flow import Flow, Plastic

_MOST_MESHES = 8
_MOST_FACTORISED, _BUDGET_SHARE = 250_000, 1 / 6  # unknowns of the sector; a raised budget allows more
_LEAST_TOLERANCE = 0.025  # a hinge's error falls only in step with the element size
_ROOM = 2.5  # times the gap; on coarse meshes of necks, stubs and plates the true error is up to 1.7 times it
_REFINED_GAP = 0.7  # the share of the gap that lies in the elements which are halved
_WALL_MODES = 4
_SPECK = 0.3  # of the shear modulus
_AMPLE = 10.0  # times the required factor; the first mesh finds a buckling factor beyond this only roughly
_ZONE = 0.95  # the share of the plastic work that is done in the plastic zone


@dataclass(frozen=True, eq=False)
class Elasticity:
    """What the settled elastic solution knows. Its stress is in balance, so the part stands until that first yields."""

    highest_stress: float
    necks: Sequence[Nominal]
    buckling: Modes | None


@dataclass(frozen=True, eq=False)
class Mechanism:
    mesh: Mesh
    velocity: ndarray
    zone: ndarray  # at the nodes, 1 where the material flows

    def on(self, points: ndarray) -> tuple[ndarray, ndarray]:
        found = among_elements(self.mesh, points)
        velocity = found.read(self.velocity)
        return velocity / np.linalg.norm(velocity, axis=1).max(), np.clip(found.read(self.zone), 0, 1)


def ceiling_of(solution: Solution, study: Problem) -> float:
    """Buckling factors above this cannot matter: by then the part has collapsed many times over."""
    first_yield = study.strength.yield_strength / max(von_mises(solution.stress.gauss).max(), 1e-300)
    return float(min(max(HIGH_FACTOR, 2 * STOCKY * study.strength.safety, 4 * STOCKY * first_yield), 100 * MOST_FACTOR))


class Proof:
    """Follows one case from mesh to mesh."""

    def __init__(self, study: Problem, case: Case, accuracy: Accuracy, elasticity: Elasticity) -> None:
        self._study, self._elasticity, self._converge = study, elasticity, case.collapse or accuracy.collapse
        strength = study.strength
        self._first_yield = min(strength.yield_strength / max(elasticity.highest_stress, 1e-300), MOST_FACTOR)
        tolerance = max(accuracy.tolerance, _LEAST_TOLERANCE)
        self.bounds = Bounds(strength.safety, tolerance, Range(self._first_yield))
        self._before: tuple[float, float] | None = None  # the last mesh's factor and gap
        self.mechanism: Mechanism | None = None
        self.wanted: list[ndarray] = []

    @property
    def is_open(self) -> bool:
        bounds = self.bounds
        if self._converge and self._first_yield < MOST_FACTOR:
            return not (bounds.is_plastic_converged and bounds.is_linear_settled)
        return not bounds.linear.low or bool(bounds.undecided())

    def advance(self, solution: Solution, problems: Eigenproblems, threads: int, is_last: bool) -> None:
        self.wanted, bounds = [], self.bounds
        errors = None if bounds.is_linear_settled else self._buckle(solution, problems)
        is_in_vain = is_last and not self._converge and not bounds.can_flow_decide()
        if self.is_open and not bounds.is_plastic_converged and not is_in_vain:
            self._flow(solution, threads)
        if errors is not None and not bounds.is_linear_settled and (self._converge or self._waits_for_buckling()):
            self.wanted.append(evened_out(solution.mesh, errors, bounds.tolerance / 2))

    def _waits_for_buckling(self) -> bool:
        exact = replace(self.bounds, linear=replace(self.bounds.linear, low=self.bounds.linear.best))
        gain = exact.limits().stability.factor / self.bounds.limits().stability.factor
        return "stability" in self.bounds.undecided() and (gain > 1.02 or self.bounds.is_plastic_converged)

    def _buckle(self, solution: Solution, problems: Eigenproblems) -> ndarray | None:
        ceiling, asked = ceiling_of(solution, self._study), self._elasticity.buckling
        ample = math.inf if self._converge or self.bounds.linear.low else _AMPLE * self.bounds.required
        found = problems.buckling(solution, 1, ceiling, ample)
        if found.values and self.bounds.linear.low and _is_speck(solution, self._study, found):
            self.bounds.keep_linear()
            return None
        if found.values:
            self.bounds.shell = shell_ratio(solution.mesh, found.shapes[0])
        known = asked if asked and asked.values and asked.errors.sum() < found.errors.sum() + 1e-3 else found
        whole_error = max(known.each_error, default=0.0)
        self.bounds.set_linear(min(known.values, default=None), float(known.errors.sum()), whole_error, ceiling)
        bounds = self.bounds
        is_close = (
            reduced(bounds.plastic.low, bounds.linear.best / WALLS_OVERRATED) < bounds.required <= bounds.linear.high
        )
        if is_close and found.values and _has_flat_elements(solution.mesh):
            more = problems.buckling(solution, _WALL_MODES, WALLS_OVERRATED * found.values[0])
            bounds.allow_for_walls(more.values, more.each_error, len(more.values) < _WALL_MODES)
            return more.errors
        return found.errors

    def _flow(self, solution: Solution, threads: int) -> None:
        mesh, sector, bounds = solution.mesh, solution.mesh.sector, self.bounds
        if not solution.yielding.forces.any():  # a press fit alone
            bounds.plastic, self._converge = Range(MOST_FACTOR), False
            return
        joints, strengths = (
            solution.yielding.joints,
            np.array([each.strength.yield_strength for each in self._study.solids]),
        )
        piece, held = solved_piece(mesh, solution.yielding.held, joints)
        every = np.array([solution.yielding.forces / self._study.strength.yield_strength, *solution.yielding.redundant])
        own = np.array([sector.fold(each) * ~sector.on_plane for each in every]) if sector else every
        forces, redundant = own[0], own[1:][abs(own[1:]).sum(axis=(1, 2)) > 1e-6 * abs(every[1:]).sum(axis=(1, 2))]
        flow, coarse = None, [each for each in self._elasticity.necks if not _resolves(mesh, each)]
        for flow in Plastic(
            piece, held, forces, redundant, threads, joints, (strengths / strengths.min())[piece.solid]
        ).flows():
            bounds.plastic, spread = self._range(flow, coarse), flow.upper / flow.lower - 1
            if spread < max(bounds.tolerance, flow.gaps.sum()) / 4 or not (self._converge or self.is_open):
                break
        assert flow
        self._before = flow.upper, float(flow.gaps.sum())
        if self._converge:
            zone = np.zeros(len(piece.tets))
            zone[_holding(flow.work, _ZONE, flow.work / piece.straight_volumes)] = 1
            velocity, zone = flow.velocity, nodal_mean(piece, zone)
            self.mechanism = Mechanism(
                mesh, *((sector.unfold(velocity), zone[sector.source]) if sector else (velocity, zone))
            )
        if not bounds.is_plastic_converged:
            tets = _holding(flow.gaps, _REFINED_GAP, flow.gaps)
            self.wanted.append(
                np.column_stack([piece.points[piece.tets[tets, :4]].mean(axis=1), sizes_of(piece, tets) / 2])
            )
            for neck in self._weak(coarse, flow.upper):
                self.wanted.append(np.column_stack([neck.spots, np.full(len(neck.spots), neck.size)]))

    def _weak(self, necks: Sequence[Nominal], factor: float) -> list[Nominal]:
        return [each for each in necks if each.stress * factor > self._study.strength.yield_strength]

    def _range(self, flow: Flow, coarse: Sequence[Nominal]) -> Range:
        """A mesh that is too coarse for a neck cannot flow there, and does not show that it cannot."""
        gap, spread = max(float(flow.gaps.sum()), 0.0), flow.upper / flow.lower - 1
        weak = self._weak(coarse, flow.upper)
        low = min(
            [flow.lower / (1 + _ROOM * gap), *(self._study.strength.yield_strength / each.stress for each in weak)]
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


def _is_speck(solution: Solution, study: Problem, modes: Modes) -> bool:
    """On a fine mesh the metal at a singular edge buckles by itself, once its stress nears the shear modulus."""
    mesh = solution.mesh
    tets = mesh.tets_around[[np.linalg.norm(modes.shapes[0], axis=1).argmax()]].indices
    stress = modes.values[0] * abs(solution.stress.gauss[tets]).max()
    return bool(stress > _SPECK * mesh.moduli(study.material)[tets, 1].min())


def _has_flat_elements(mesh: Mesh) -> bool:
    return bool(mesh.straight_volumes[mesh.quality < 0.3].sum() > 0.2 * mesh.straight_volumes.sum())


def _holding(shares: ndarray, share: float, rank: ndarray) -> ndarray:
    """The highest-ranking elements that together hold this share of the sum."""
    order = np.argsort(-rank)
    sums = np.cumsum(np.maximum(shares[order], 0))
    return order[: np.searchsorted(sums, share * sums[-1]) + 1]


def _resolves(mesh: Mesh, neck: Nominal) -> bool:
    spots = neck.spots[:: max(len(neck.spots) // 30, 1)]
    return bool(np.median(sizes_of(mesh, np.asarray(mesh.centre_tree.query(spots)[1]))) < 1.6 * neck.size)


def prove(
    problem: Problem, accuracy: Accuracy, meshers: Meshers, known: Mapping[str, Elasticity], memory: Memory,
    threads: Callable[[], int], progress: Callable[[str], None],
) -> dict[str, tuple[Limits, Mechanism | None]]:  # fmt: skip
    proofs = {case.name: Proof(problem, case, accuracy, known[case.name]) for case in problem.cases}
    meshers, mesh = meshers.take_rough()
    factorised = max(_MOST_FACTORISED, round(_BUDGET_SHARE * accuracy.budget))
    most = min(accuracy.budget, factorised * 2 ** len(problem.mirrors))
    for number in range(1, _MOST_MESHES + 1):
        if not mesh:
            break
        is_last = number == _MOST_MESHES or mesh.unknowns >= most
        cases, last, problems = [case for case in problem.cases if proofs[case.name].is_open], None, None
        for solution in solve_problem(mesh, replace(problem, cases=cases), threads(), memory):
            if not problems or solution.case.supports != last or solution.holding.joints:
                problems, last = (
                    Eigenproblems(mesh, problem.material, solution.holding, threads()),
                    solution.case.supports,
                )
            proofs[solution.case.name].advance(solution, problems, threads(), is_last)
        least = min(each.bounds.limits().stability.factor for each in proofs.values())
        progress(f"{problem.part}: collapse and stability {number}, {mesh.unknowns:,} unknowns, factor {least:.3g}")
        wanted, mesh = [each for proof in proofs.values() if proof.is_open for each in proof.wanted], None
        if wanted and not is_last:
            with suppress(AnalysisError):  # what is proved so far still stands
                mesh = meshers.finer(wanted, 0.9, most)
    return {name: (proof.bounds.limits(), proof.mechanism) for name, proof in proofs.items()}
