"""Mesh, solve, assess, refine, and again, until every case of a part has converged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy import ndarray

from ...design.errors import AnalysisError
from ...design.figures import with_error
from ..states import State
from ..worker import Worker
from .durability.bolts import BoltAssessor
from .durability.fatigue import FatigueAssessor
from .durability.welds import WeldAssessor
from .following import Following, Lead, Leader, leaders_and_followers
from .limits.analysis import Prepared, find_limits, prepare
from .limits.collapse import ElasticResult, Mechanism
from .meshing.element_sizes import Seed
from .meshing.locating import among_elements
from .meshing.mesh import Mesh
from .meshing.meshers import Meshers, too_coarse
from .nonlinear.service import ProofTest, proof_test
from .problem import Accuracy, Case, Problem
from .readout import CaseModes, read_out
from .results import Fatigue, Limits, Solved, SolvedBolt, WeldResult
from .second_order import SecondOrder
from .secondary_stress import WIDE_MARGIN, may_be_secondary, with_secondary_stress
from .setbacks import Setbacks, cause_of, no_finer_mesh
from .singularities.mesh_queries import MeshQueries
from .solving.buckling import buckling_factors
from .solving.eigenproblems import Eigenproblems, Modes, with_eigenproblems
from .solving.frequencies import natural_frequencies
from .solving.restraint import Restraint
from .solving.solution import Solution
from .solving.statics import ContactMemory, Statics
from .stress.assembly import Assessment, CaseAssessor, details_that_matter
from .stress.next_sizes import evened_out
from .stress.rise import Demands
from .yield_zone import YieldZone

MOST_ROUNDS = 12
_OVERALL = 0.96  # on every size, so that no two meshes share their errors
# Degrees of freedom, up to which every body, weld and contact is converged. In a larger mesh only what governs is.
_CHEAP, _CHEAP_AT_FIRST = 120_000, 50_000
_ENOUGH_IF_FAILED = 200_000  # degrees of freedom, for the linear stress of a part that cannot stand
_ASKED_REACH = 1e3  # times the ceiling, for buckling factors that the user asks for


def solve_study(
    problem: Problem,
    accuracy: Accuracy,
    gmsh: Worker,
    threads: Callable[[], int],
    progress: Callable[[str], None],
    seeds: list[Seed] | None = None,
) -> dict[str, Solved]:
    """The first mesh follows the `seeds`, which are then replaced by those of the last."""
    try:
        solved, in_doubt = _study(problem, accuracy, gmsh, threads, progress, [] if seeds is None else seeds)
        if in_doubt:
            progress(
                f"{problem.part}: bounds do not decide {len(in_doubt)} of the cases, so those are analysed in full"
            )
            cases = [replace(case, may_follow=False) for case in in_doubt]
            solved |= _study(replace(problem, cases=cases, cycles=()), accuracy, gmsh, threads, progress, [])[0]
        return {case.name: solved[case.name] for case in problem.cases}
    except AnalysisError as error:
        raise type(error)(f"{problem.part}: {error}") from None


def _study(
    problem: Problem, accuracy: Accuracy, gmsh: Worker, threads: Callable[[], int], progress: Callable[[str], None],
    seeds: list[Seed],
) -> tuple[dict[str, Solved], list[Case]]:  # fmt: skip
    """The cases that lead in full, and then those that follow them. It also gives those that bounds leave in doubt."""
    meshers, memory = Meshers(problem, gmsh), ContactMemory()
    # Forces in bolts need no notch resolved.
    mesh = _is_for_bolts(problem) and meshers.rough(accuracy.budget)
    mesh = mesh or _first_mesh(meshers, accuracy, seeds, threads())
    leaders, followers, details = leaders_and_followers(problem, accuracy, mesh, meshers.details, threads())
    leading = replace(problem, cases=leaders)
    refinement = _Refinement(leading, accuracy, meshers, memory, threads, progress)
    solved, elastic = refinement.run(mesh, bool(followers), details)
    seeds[:] = meshers.seeds() if all(case.peak.state != State.UNCONVERGED for case in solved.values()) else []
    if not accuracy.draft and not _is_for_bolts(problem):
        if all(_may_pass(case, problem) for case in solved.values()):  # else no collapse factor can save the part
            for name, case in solved.items():
                if may_be_secondary(case, problem):
                    elastic[name] = replace(elastic[name], wanted_margin=WIDE_MARGIN)
        limits = find_limits(leading, accuracy, *refinement.take_rough(), elastic, memory, threads, progress)
        solved = {
            name: with_secondary_stress(_with_limits(case, *limits[name]), problem) for name, case in solved.items()
        }
    in_doubt = []
    if followers:
        progress(f"{problem.part}: further cases on the same mesh: {len(followers)}")
        following = Following(replace(problem, cases=followers), accuracy, refinement.lead(solved), threads())
        solved |= following.solve(meshers)
        in_doubt = following.in_doubt
    return _with_mesh_notes(solved, meshers), in_doubt


def _is_for_bolts(problem: Problem) -> bool:
    return all(case.is_for_bolts for case in problem.cases)


def _first_mesh(meshers: Meshers, accuracy: Accuracy, seeds: Sequence[Seed], threads: int) -> Mesh:
    if not (mesh := meshers.first(accuracy.budget, seeds)):
        raise too_coarse(accuracy.budget)
    # gmsh is idle while a mesh is solved and assessed, so with a core to spare it makes the limits' mesh then.
    meshers.prepare_rough(accuracy.budget, at_once=threads > 1 and not accuracy.draft)
    return mesh


def _with_mesh_notes(solved: Mapping[str, Solved], meshers: Meshers) -> dict[str, Solved]:
    return {
        name: replace(
            case, setbacks=replace(meshers.setbacks, modes=case.setbacks.modes), shape_errors=meshers.shape_errors()
        )
        for name, case in solved.items()
    }


def _may_pass(solved: Solved, problem: Problem) -> bool:
    return solved.peak.von_mises <= solved.governing.limit or may_be_secondary(solved, problem)


@dataclass(frozen=True, eq=False)
class _Round:
    """One mesh's cases, by name."""

    solutions: Mapping[str, Solution]
    assessments: Mapping[str, Assessment]


_Assessor = WeldAssessor | BoltAssessor | FatigueAssessor | Assessment | SecondOrder | YieldZone


class _DoesNotFit(MemoryError):
    """Raised before any assessor has seen the mesh, so that the last one's answer still stands."""


class _Refinement:
    """Each assessor says whether it has converged, and where it needs smaller elements."""

    def __init__(
        self, problem: Problem, accuracy: Accuracy, meshers: Meshers, memory: ContactMemory, threads: Callable[[], int],
        progress: Callable[[str], None],
    ) -> None:  # fmt: skip
        self._problem, self._accuracy, self._meshers, self._memory = problem, accuracy, meshers, memory
        self._threads, self._progress = threads, progress
        self._stress = {case.name: CaseAssessor(problem, accuracy) for case in problem.cases}
        self._second = {case.name: SecondOrder(problem, case, accuracy) for case in problem.cases}
        self._yielding = {case.name: YieldZone(problem, case) for case in problem.cases}
        self._bolts = {case.name: BoltAssessor(problem, case, accuracy) for case in problem.cases}
        self._rough: tuple[Meshers, Prepared] | None = None
        self._rough_mesh: Mesh | None = None
        self._followers_details: list[ndarray] = []
        self._last: _Round | None = None
        self._is_thorough = True
        self._welds, self._fatigue = WeldAssessor(problem, accuracy.tolerance), FatigueAssessor(problem, accuracy)

    def run(
        self, mesh: Mesh, has_followers: bool, details: list[ndarray]
    ) -> tuple[dict[str, Solved], dict[str, ElasticResult]]:
        """`details` are size sources for the small holes and fillets that matter to the followers."""
        self._followers_details = details
        last, modes = self._refined(mesh)
        self._last = last if has_followers else None  # or it would take up memory while the limits are found
        solved, elastic = {}, {}
        for case in self._problem.cases:
            solution, assessment = last.solutions[case.name], last.assessments[case.name]
            result = read_out(solution, assessment, modes[case.name], self._accuracy)
            result = self._second[case.name].merged(result, modes[case.name])
            result = replace(result, is_yield_resolved=self._yielding[case.name].is_converged or self._accuracy.draft)
            fatigue, life = self._fatigue.results_from(case.name)
            field = replace(result.field, life=life)
            welds, fatigue = self._amplified_welds(case.name), self._amplified_fatigue(fatigue)
            setbacks = Setbacks(modes=modes[case.name].missing)
            solved[case.name] = replace(result, welds=welds, fatigue=fatigue, field=field, setbacks=setbacks)
            bolts, joints = self._amplified_bolts(case.name), self._bolts[case.name].joints
            solved[case.name] = replace(solved[case.name], bolts=bolts, bolted_joints=joints)
            elastic[case.name] = ElasticResult.of(solution, assessment, modes[case.name].buckling)
            if not self._accuracy.draft:
                solved[case.name] = _with_proof_test(solved[case.name], solution, elastic[case.name].first_yield)
        return solved, elastic

    def _amplified_welds(self, case: str) -> dict[str, WeldResult]:
        return {
            name: replace(weld, amplification=self._second[case].amplification(self._welds.demands[case, name]))
            for name, weld in self._welds.results[case].items()
        }

    def _amplified_bolts(self, case: str) -> dict[str, SolvedBolt]:
        assessor = self._bolts[case]
        factor = self._second[case].amplification(assessor.demands()) if assessor.results else 1.0
        return {name: replace(bolt, amplification=factor) for name, bolt in assessor.results.items()}

    def _amplified_fatigue(self, results: Mapping[str, Fatigue]) -> dict[str, Fatigue]:
        """Each by the one of its two cases that second-order effects raise more."""
        amplified = {}
        for cycle in (cycle for cycle in self._problem.cycles if cycle.name in results):
            demands = Demands.joined(self._fatigue.demands[cycle.name])
            factor = max(self._second[case].amplification(demands) for case in cycle.between if case)
            amplified[cycle.name] = replace(results[cycle.name], amplification=factor)
        return amplified

    def lead(self, solved: Mapping[str, Solved]) -> Lead:
        last = self._last
        assert last
        leaders = [Leader(last.solutions[name], self._stress[name], case) for name, case in solved.items()]
        return Lead(leaders, next(iter(last.assessments.values())).queries, self._rough_mesh)

    def take_rough(self) -> tuple[Meshers, Prepared]:
        """The coarse mesh's series, and its cases."""
        assert self._rough
        rough, self._rough = self._rough, None
        return rough

    def _screen(self) -> None:
        """Finds the cases whose stress needs second-order theory."""
        meshers, mesh = self._meshers.take_rough()
        assert mesh
        prepared = list(prepare(mesh, self._problem, self._threads(), self._memory))
        for solution, problems in prepared:
            self._second[solution.case.name].screen(solution, problems)
        self._rough, self._rough_mesh = (meshers, prepared), mesh

    def _refined(self, mesh: Mesh) -> tuple[_Round, dict[str, CaseModes]]:
        """Modes are found only once the stress has converged, since they cost far more."""
        number, tolerance, last = 0, self._accuracy.tolerance, None
        while True:
            number, modes = number + 1, None
            try:
                last = self._assessed(mesh, number)
            except _DoesNotFit as error:
                if not last:
                    raise
                self._meshers.setbacks.stress = no_finer_mesh(error)
                return last, _modes(last)
            is_in_vain = mesh.unknowns > _ENOUGH_IF_FAILED and all(
                case.has_no_equilibrium for case in self._second.values()
            )
            is_last = self._accuracy.draft or number == MOST_ROUNDS or (is_in_vain and number > 2)
            if is_last or self._is_converged(last):
                modes = _modes(last)
                errors = [found.element_errors for case in modes.values() for found in case.by_name.values()]
                wanted = [evened_out(mesh, shares, tolerance) for shares in errors if shares.sum() > tolerance]
            else:
                wanted = self._wanted(last, number)
            if is_last or not wanted or not (finer := self._finer(wanted)):
                return last, modes or _modes(last)
            mesh = finer

    def _solutions(self, mesh: Mesh, is_known_balanced: bool) -> dict[str, Solution]:
        problem, cases = self._problem, [*self._problem.cases, *self._fatigue.unloaded.values()]
        try:
            statics = Statics(mesh, problem, self._threads(), self._memory)
            solutions = {solution.case.name: solution for solution in statics.solve(cases, is_known_balanced)}
            for name, assessor in self._bolts.items():
                assessor.assess(solutions[name], statics)
            return solutions
        except MemoryError as error:
            raise _DoesNotFit(error) from None

    def _assessed(self, mesh: Mesh, number: int) -> _Round:
        problem, solutions = self._problem, self._solutions(mesh, is_known_balanced=number > 1)
        self._is_thorough &= mesh.unknowns < (_CHEAP if number > 1 else _CHEAP_AT_FIRST)
        queries, is_thorough = MeshQueries(mesh, problem.joints), self._is_thorough
        assessments = {
            name: assessor.assess(solutions[name].field, queries, solutions[name].joints, is_thorough)
            for name, assessor in self._stress.items()
        }
        bolts = {name: assessor.results for name, assessor in self._bolts.items()}
        self._fatigue.assess(
            solutions, self._welds.assess(solutions, queries, is_thorough), bolts, queries, is_thorough
        )
        peak = max((assessment.governing.peak for assessment in assessments.values()), key=lambda peak: peak.von_mises)
        shown = with_error(peak.von_mises, peak.error, "MPa", error_of=peak.error_of)
        self._progress(f"{problem.part}: mesh {number}, {mesh.unknowns:,} DOF, peak {shown}")
        # The analyses that follow make factors of their own. Only one that may yield still needs this one.
        solutions = {name: each if each.case.nonlinear else each.without_factor() for name, each in solutions.items()}
        if number == 1 and not self._accuracy.draft and not _is_for_bolts(problem):
            self._screen()
        for name, assessment in assessments.items():
            self._second[name].assess(solutions[name], assessment, queries, is_thorough)
            if not self._second[name].has_no_equilibrium:
                self._yielding[name].assess(self._second[name].elastic_or(solutions[name]))
        return _Round({name: solutions[name].without_factor() for name in assessments}, assessments)

    def _assessors(self, last: _Round) -> Sequence[_Assessor]:
        if _is_for_bolts(self._problem):
            return list(self._bolts.values())
        by_case = *last.assessments.values(), *self._second.values(), *self._yielding.values(), *self._bolts.values()
        return [self._welds, self._fatigue, *by_case]

    def _is_converged(self, last: _Round) -> bool:
        return all(assessor.is_converged for assessor in self._assessors(last))

    def _wanted(self, last: _Round, number: int) -> list[ndarray]:
        wanted = [sources for assessor in self._assessors(last) for sources in assessor.wanted]
        for name, assessment in last.assessments.items() if number == 1 and not _is_for_bolts(self._problem) else ():
            peak, field = assessment.governing.peak, last.solutions[name].field
            wanted.append(details_that_matter(self._meshers.details, field, peak.error_of or peak.von_mises))
        wanted += self._followers_details if number == 1 else []
        return wanted

    def _finer(self, wanted: Sequence[ndarray]) -> Mesh | None:
        try:
            return self._meshers.finer(wanted, _OVERALL, self._accuracy.budget)
        except (AnalysisError, MemoryError) as error:  # the last mesh's answer stands, as unconverged
            self._meshers.setbacks.stress = no_finer_mesh(error)
            return None


def _modes(last: _Round) -> dict[str, CaseModes]:
    asking = [solution for solution in last.solutions.values() if solution.case.modes or solution.case.buckling]
    found = {solution.case.name: _asked_modes(solution, problems) for solution, problems in with_eigenproblems(asking)}
    return {name: found.get(name, CaseModes()) for name in last.solutions}


def _asked_modes(solution: Solution, problems: Eigenproblems) -> CaseModes:
    """The static result must not be lost with them."""
    case, missing = solution.case, dict[str, str]()

    def found(kind: str, search: Callable[[], Modes]) -> Modes | None:
        try:
            return search()
        except (AnalysisError, MemoryError) as error:
            missing[kind] = cause_of(error)
            return None

    def buckling() -> Modes:
        return buckling_factors(Restraint.of(solution, problems), case.buckling, reach=_ASKED_REACH)

    frequencies = found("frequencies", lambda: natural_frequencies(solution, problems)) if case.modes else None
    return CaseModes(frequencies, found("buckling_factors", buckling) if case.buckling else None, missing)


def _with_proof_test(solved: Solved, solution: Solution, first_yield: float) -> Solved:
    """It needs the notches, so it is on the mesh for stress. It is left out where the part has failed without it."""
    strengths = [body.strength for solid in solution.model.domain.problem.solids for body in solid.bodies]
    factor = max(strength.metal.proof_factor or strength.yield_strength / strength.limit for strength in strengths)
    may_yield = any(strength.metal.proof_factor for strength in strengths)
    safety = max(strength.safety for strength in strengths) if may_yield else None
    if first_yield / solved.amplification >= max(factor, safety or 0.0):
        test = ProofTest(0.0, 0.0 if may_yield else None)
    else:
        test = proof_test(solution, factor, safety) if may_yield or solution.case.nonlinear else ProofTest()
    field = (
        solved.field
        if test.field is None or solution.case.nonlinear
        else replace(solved.field, plastic_strain=test.field)
    )
    return replace(solved, permanent_set=test.permanent_set, plastic_strain=test.plastic_strain, field=field)


def _with_limits(solved: Solved, limits: Limits, mechanism: Mechanism | None) -> Solved:
    field = solved.field
    if mechanism:
        velocity, zone = mechanism.on(field.points)
        field = replace(field, shapes={**field.shapes, "collapse_mode": velocity}, plastic_zone=zone)
    if field.plastic_strain is None:
        field = replace(field, plastic_strain=_plastic_strain_at(field.points, limits))
    return replace(solved, limits=limits, field=field)


def _plastic_strain_at(points: ndarray, limits: Limits) -> ndarray:
    """At the factored load, from the stability analysis."""
    if not (steps := limits.steps) or not (strain := steps.plastic_strains[steps.factored]).any():
        return np.zeros(len(points))
    return np.maximum(among_elements(steps.mesh, points).read(strain), 0)
