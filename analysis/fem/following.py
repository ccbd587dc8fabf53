"""Many cases that are alike, such as combinations or a load's positions.

The one that could be the most stressed leads, and is analysed in full. The others follow: they are read on its mesh,
which is refined further only for one that could govern or fail, and they get bounds on collapse and stability. One that
those leave in doubt is then analysed in full after all.
"""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ...design.errors import AnalysisError
from ..states import State
from .durability.welds import WeldAssessor
from .limits.collapse import ElasticResult
from .limits.quick_bounds import Critical, least_collapse, least_criticals, quick_limits
from .meshing.mesh import Mesh
from .meshing.meshers import Meshers
from .problem import Accuracy, Case, Problem
from .readout import CaseModes, read_out
from .results import Peak, Solved
from .second_order import LARGE_DISPLACEMENT
from .setbacks import no_finer_mesh
from .singularities.mesh_queries import MeshQueries
from .solving.solution import Solution
from .solving.statics import Statics
from .stress.assembly import CaseAssessor, details_that_matter
from .stress.assessment import Screened

_MOST_MESHES = 6
_TWIN, _APART = 0.9, 0.05  # of the highest stress, and of the part's size
_OVERALL = 0.98  # on every size, so that no two meshes share their errors


def faces_of(case: Case) -> Hashable:
    """Cases that are held and loaded on the same faces have the same singular edges."""
    return _held(case), frozenset((type(load), load.face) for load in case.face_loads)


def _held(case: Case) -> Hashable:
    return frozenset((support.face, support.kind, support.directions, support.stiffness) for support in case.supports)


def leaders_and_followers(
    problem: Problem, accuracy: Accuracy, mesh: Mesh, details: ndarray, threads: int
) -> tuple[list[Case], list[Case], list[ndarray]]:
    """From the first mesh. That skims over small `details`, and its error estimate does not show it. So the leaders' mesh
    must resolve those that matter to any follower, for which this also gives size sources.
    """
    rivals, wanted = [case for case in problem.cases if case.may_follow and case.is_judged], []
    if len(rivals) > 1 and not accuracy.collapse:  # which asks for every case's converged factors
        queries, screens, tops = MeshQueries(mesh, problem.joints), dict[Hashable, CaseAssessor](), {}
        for solution in Statics(mesh, problem, threads).solve(rivals):
            screen = screens.setdefault(faces_of(solution.case), CaseAssessor(problem, accuracy))
            top = tops[solution.case.name] = max(screen.screen(solution.field, queries), key=lambda each: each.most)
            peak = max(top.utilisation, problem.strength.idle) * problem.strength.limit
            wanted.append(details_that_matter(details, solution.field, peak))
        rivals = _leading(rivals, tops, mesh.diagonal)
    leaders = [case for case in problem.cases if not case.may_follow or case in rivals]
    sources = [np.unique(np.concatenate(wanted), axis=0)] if wanted else []
    return leaders, [case for case in problem.cases if case not in leaders], sources


def _leading(rivals: Sequence[Case], tops: Mapping[str, Screened], size: float) -> list[Case]:
    """The highest, and its twin if it has one: about as high, at another place. One series of meshes then serves both."""
    first, *others = sorted(rivals, key=lambda case: -tops[case.name].most)
    top = tops[first.name]

    def is_twin(other: Screened) -> bool:
        return other.most > _TWIN * top.most and bool(np.linalg.norm(other.at - top.at) > _APART * size)

    return [first, *[case for case in others if is_twin(tops[case.name])][:1]]


@dataclass(frozen=True, eq=False)
class Leader:
    solution: Solution
    assessor: CaseAssessor
    solved: Solved


@dataclass(frozen=True, eq=False)
class Lead:
    """The leaders on their last mesh. `rough` is the first mesh of their limits, which a draft does not have."""

    leaders: Sequence[Leader]
    queries: MeshQueries
    rough: Mesh | None


class Following:
    """`problem` has the cases that follow."""

    def __init__(self, problem: Problem, accuracy: Accuracy, lead: Lead, threads: int) -> None:
        self._problem, self._accuracy, self._lead, self._threads = problem, accuracy, lead, threads
        self._judged = [leader.solved for leader in lead.leaders if leader.solution.case.is_judged]
        self._governing = max(map(_utilisation, self._judged))
        self._precedents = {faces_of(leader.solution.case): leader.assessor for leader in lead.leaders}
        self._assessors: dict[str, CaseAssessor] = {}
        self._welds = WeldAssessor(problem, accuracy.tolerance, is_refined=not accuracy.draft)
        self._solved: dict[str, Solved] = {}
        self._collapse: dict[str, float] = {}
        self.in_doubt: list[Case] = []

    def solve(self, meshers: Meshers) -> dict[str, Solved]:
        cases, queries = self._problem.cases, self._lead.queries
        for number in range(1, _MOST_MESHES + 1):
            solutions = Statics(queries.mesh, self._problem, self._threads).solve(cases, is_known_balanced=number > 1)
            wanted = {solution.case.name: self._assess(solution, queries) for solution in solutions}
            cases = [case for case in cases if wanted[case.name]]
            if not cases or self._accuracy.draft or number == _MOST_MESHES:
                break
            if not (mesh := self._finer(meshers, [sources for each in wanted.values() for sources in each])):
                break
            queries = MeshQueries(mesh, self._problem.joints)
        if self._lead.rough:
            self._bound_limits(self._lead.rough)
        return self._solved

    def _finer(self, meshers: Meshers, wanted: Sequence[ndarray]) -> Mesh | None:
        try:
            return meshers.finer(wanted, _OVERALL, self._accuracy.budget)
        except (AnalysisError, MemoryError) as error:  # the last mesh's answer stands, as unconverged
            meshers.setbacks.stress = no_finer_mesh(error)
            return None

    def _assess(self, solution: Solution, queries: MeshQueries) -> list[ndarray]:
        """Gives the size sources for a finer mesh, if the case needs one."""
        case, faces = solution.case, faces_of(solution.case)
        # One that a bound has left open converges as any case does.
        elsewhere = 0.0 if case.name in self._assessors else self._governing
        if case.name not in self._assessors:
            precedent = self._precedents.get(faces) or self._lead.leaders[0].assessor
            self._assessors[case.name] = precedent.follower(
                faces in self._precedents, [each.assessor for each in self._lead.leaders]
            )
            self._precedents.setdefault(faces, self._assessors[case.name])
        assessment = self._assessors[case.name].assess(solution.field, queries, solution.joints, False, elsewhere)
        self._welds.assess({case.name: solution}, queries, is_thorough=False)
        solved = read_out(solution, assessment, CaseModes(), self._accuracy)
        self._solved[case.name] = replace(solved, welds=dict(self._welds.results[case.name]), has_followed=True)
        if not case.is_judged:
            return []
        if case.name not in self._collapse:
            first_yield = ElasticResult.of(solution, assessment, None).first_yield
            self._collapse[case.name] = least_collapse(solution, first_yield, self._known_to_stand(case))
        return [*([] if assessment.is_converged else assessment.wanted), *self._welds.open_sizes(case.name)]

    def _known_to_stand(self, case: Case) -> list[tuple[Solution, float]]:
        known = []
        for leader in self._lead.leaders:
            if (limits := leader.solved.limits) and _held(leader.solution.case) == _held(case):
                error = limits.collapse.error if limits.collapse.kind == State.CONVERGED else 0.0
                known.append((leader.solution, limits.collapse.factor / (1 + error)))
        return known

    def _bound_limits(self, rough: Mesh) -> None:
        """Once the part has failed, a case in doubt is left without these checks."""
        cases, safety = [case for case in self._problem.cases if case.is_judged], self._problem.strength.safety
        criticals = least_criticals(cases, rough, self._problem, self._threads) if cases else {}
        has_failed = any(_has_failed(solved, safety) for solved in self._judged)
        for case in cases:
            linear, critical = self._solved[case.name], criticals[case.name]
            limits = quick_limits(self._collapse[case.name], critical)
            bounded = replace(_amplified(linear, critical, self._accuracy), limits=limits)
            # What governs must be known, and not only bounded.
            is_vague = (
                bounded.peak != linear.peak
                and _utilisation(linear) > (1 + 2 * self._accuracy.tolerance) * self._governing
            )
            if limits.stability.factor >= safety and _is_within_limits(bounded) and (has_failed or not is_vague):
                self._solved[case.name] = bounded
            elif not has_failed:
                self.in_doubt.append(case)


def _utilisation(solved: Solved) -> float:
    return solved.peak.von_mises / solved.governing.limit


def _has_failed(solved: Solved, safety: float) -> bool:
    """For certain."""
    peak, limits = solved.peak, solved.limits
    gives_way = limits and not limits.undecided and not limits.is_shell_open and limits.stability.factor < safety
    is_overstressed = peak.state != State.UNCONVERGED and peak.von_mises > solved.governing.limit
    breaks_a_weld = any(weld.utilisation > 1 and weld.state == State.CONVERGED for weld in solved.welds.values())
    return bool(gives_way or is_overstressed or breaks_a_weld)


def _is_within_limits(solved: Solved) -> bool:
    def highest(peak: Peak) -> float:
        return peak.upper_bound if peak.state in (State.AT_MOST, State.UNCONVERGED) else peak.von_mises

    regions = [*solved.bodies.values(), *solved.heat_affected.values()]
    welds = [weld.utilisation * weld.amplification * (1 + 2 * weld.error) for weld in solved.welds.values()]
    is_small = solved.deformation <= LARGE_DISPLACEMENT
    return is_small and all(highest(each.peak) <= each.limit for each in regions) and max(welds, default=0.0) <= 1


def _amplified(solved: Solved, critical: Critical, accuracy: Accuracy) -> Solved:
    """Where second-order effects could matter, each peak becomes a bound that takes them in."""
    factor = min(critical.amplification, 1e6)
    if factor <= 1 + accuracy.tolerance:
        return solved

    def bound(peak: Peak) -> Peak:
        error = (factor * peak.upper_bound - peak.von_mises) / 2 / (peak.error_of or peak.von_mises or 1.0)
        return replace(peak, state=State.AT_MOST, error=error)

    bodies, zones = (
        {name: replace(region, peak=bound(region.peak)) for name, region in regions.items()}
        for regions in (solved.bodies, solved.heat_affected)
    )
    welds = {name: replace(weld, amplification=factor) for name, weld in solved.welds.items()}
    return replace(solved, peak=bound(solved.peak), bodies=bodies, heat_affected=zones, welds=welds)
