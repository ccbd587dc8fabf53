"""Collapse and stability of a part's cases. They start on a mesh coarser than any for stress, and go finer only for as
long as the verdict is open, or a converged factor is asked for.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ....design.errors import AnalysisError
from ....design.figures import figure
from ..meshing.mesh import Mesh
from ..meshing.meshers import Meshers
from ..nonlinear.equilibrium import Outcome, length
from ..nonlinear.failure_modes import failure_of
from ..nonlinear.imperfections import Imperfection, imperfections_of
from ..nonlinear.load_path import LoadPath
from ..nonlinear.record import steps_of
from ..problem import Accuracy, Case, Problem
from ..results import Failure, Limit, Limits
from ..setbacks import no_finer_mesh
from ..solving.buckling import LEAST_FACTOR, buckling_factors
from ..solving.eigenproblems import Eigenproblems, Modes, with_eigenproblems
from ..solving.restraint import MOST_FACTOR, Restraint
from ..solving.solution import Solution
from ..solving.statics import ContactMemory, Statics
from ..stress.next_sizes import evened_out, sizes_of, sources_at
from .bounds import WALLS_OVERRATED, WIDE, Bounds, Range, Reached
from .collapse import CollapseSearch, ElasticResult, Mechanism, first_bolt_failure, largest_shares
from .shells import shell_ratio
from .stability import Aim, weakest_path

_MOST_MESHES = 8
_MOST_FACTORISED, _LIMIT_SHARE = 250_000, 1 / 6  # degrees of freedom of the symmetry model; a raised limit allows more
_MOST_NONLINEAR = 150_000  # degrees of freedom, up to which a stability factor is converged for its own sake
_COSTLY, _ENOUGH = 40_000, 1.25  # on more degrees of freedom, a bound of this many times the required factor will do
_LEAST_TOLERANCE = 0.025  # a hinge's error falls only in step with the element size
MODES, _NEAR_BUCKLING = 4, 5.0  # times the required factor, below which a higher mode may be the worse one
_SPECK = 0.3  # of the shear modulus
_AMPLE = 10.0  # times the required factor; the first mesh finds a buckling factor beyond this only roughly
_COARSE, _FINE = 0.05, 0.01  # how closely a failure is located
_SHORT_OF_BUCKLING = 0.9  # of the critical factor: the rest of the way is slow, and seldom decides anything
_CLOSE = 0.7  # of the critical factor, above which it does
_SLIDES = 0.99  # the most that is granted to a part which slides under its loads
_REFINED_STRAIN = 0.7  # the share of the plastic strain that lies in the elements which are refined

Prepared = Iterable[tuple[Solution, Eigenproblems]]


def prepare(mesh: Mesh, problem: Problem, threads: int, memory: ContactMemory, cases: Sequence[Case] = ()) -> Prepared:
    """All cases are solved before the first is given, so that their factor is gone when the next one is made."""
    solved = Statics(mesh, problem, threads, memory).solve_at_the_limit(cases or problem.cases)
    yield from with_eigenproblems([solution.without_factor() for solution in solved])


class LimitSearch:
    """Follows one case from mesh to mesh."""

    def __init__(self, problem: Problem, case: Case, accuracy: Accuracy, elastic: ElasticResult) -> None:
        self._case, self._elastic = case, elastic
        is_loaded = elastic.first_yield < MOST_FACTOR
        self._converge = (case.collapse or accuracy.collapse) and is_loaded
        tolerance = max(accuracy.tolerance, _LEAST_TOLERANCE)
        self.bounds = Bounds(problem.strength.safety, tolerance, Range(elastic.first_yield))
        self.collapse = CollapseSearch(
            problem, elastic, self.bounds, self._converge or (case.reads_collapse and is_loaded)
        )
        self.wanted: list[ndarray] = []
        self._modes, self._critical = Modes(np.empty(0)), math.inf
        self._on_beam_curve = self._bolt_breaks = self._slides = math.inf
        self._path_results: dict = {}
        self._stalls, self._is_too_fine, self._leans, self._wide = 0, False, False, WIDE

    def limits(self) -> Limits:
        return replace(self.bounds.limits(), leans_on_slack_legs=self._leans, **self._path_results)

    @property
    def is_open(self) -> bool:
        is_linear_open = self._converge and not self.bounds.is_linear_final
        return self.collapse.is_open or is_linear_open or self._is_stability_open

    @property
    def _is_stability_open(self) -> bool:
        """A solver that has stalled on two meshes will not do better on a third."""
        bounds = self.bounds
        if not bounds.reached or self._stalls > 1 or not bounds.reached.factor:
            return not bounds.reached
        is_wanted = self._converge and not (bounds.is_stable_converged or self._is_too_fine or bounds.shell)
        return is_wanted or Limit.STABILITY in bounds.undecided()

    def advance(self, solution: Solution, problems: Eigenproblems) -> None:
        bounds, restraint, is_first = self.bounds, Restraint.of(solution, problems), not self.bounds.reached
        self._bolt_breaks, self._slides = first_bolt_failure(solution), _SLIDES if solution.slides else math.inf
        self._wide = WIDE if solution.mesh.unknowns < _COSTLY else _ENOUGH
        self._is_too_fine = not is_first and solution.mesh.unknowns > _MOST_NONLINEAR
        if has_buckled := is_first or not bounds.is_linear_final or self._is_stability_open:
            self._buckle(restraint)
            self._leans = bool(solution.field.stress.gauss.any()) and restraint.pendulum.leans_on_slack_legs
        self.collapse.wanted = []
        if self.collapse.is_open or self._is_stability_open and bounds.plastic.low < self._flow_goal(is_first):
            self.collapse.flow(solution, self._flow_goal(is_first))
        bounds.narrow_stable()
        if self._is_stability_open and not has_buckled:  # the imperfections must be this mesh's
            self._buckle(restraint)
        yielding = self._load_to_failure(restraint) if self._is_stability_open else []
        self.wanted = [*self.collapse.wanted, *yielding]
        if not bounds.is_linear_final and (self._converge or self._critical < _AMPLE * bounds.required):
            self.wanted.append(evened_out(restraint.solution.mesh, self._modes.element_errors, bounds.tolerance / 2))

    def _flow_goal(self, is_first: bool) -> float:
        """A collapse factor that needs no closer look. If stability is still open after one mesh, there is none."""
        return self._wide * self.bounds.required if is_first else math.inf

    def _buckle(self, restraint: Restraint) -> None:
        self._find_modes(restraint)
        restraint.problems.free_factor()  # collapse and the nonlinear analysis make their own

    def _find_modes(self, restraint: Restraint) -> None:
        """Finds this mesh's modes, and narrows the critical factor's range."""
        bounds, asked, solution = self.bounds, self._elastic.buckling, restraint.solution
        found = buckling_factors(
            restraint, 1, math.inf if self._converge or bounds.linear.low else _AMPLE * bounds.required
        )
        if found.values and bounds.linear.low and _is_speck(solution, found):
            bounds.keep_linear()
            self._modes = Modes(0 * found.element_errors)
            return
        self._modes, self._critical, known = found, min(found.values, default=math.inf), found
        if found.tips_over:
            bounds.set_linear(LEAST_FACTOR, 0.0, 0.0, restraint.ceiling)
            return
        if found.values:
            bounds.shell = shell_ratio(solution.mesh, solution.model.domain.problem.materials, found.shapes[0])
        if asked and asked.values and asked.element_errors.sum() < found.element_errors.sum() + 1e-3:
            known = asked
        error, whole_error = float(known.element_errors.sum()), max(known.errors, default=0.0)
        bounds.set_linear(min(known.values, default=None), error, whole_error, restraint.ceiling)
        if bounds.required <= bounds.linear.high < _NEAR_BUCKLING * bounds.required and found.values:
            self._modes = buckling_factors(restraint, MODES, ceiling=WALLS_OVERRATED * found.values[0])
            could_matter = 1 / bounds.plastic.low + WALLS_OVERRATED / bounds.linear.best > 1 / bounds.required
            if could_matter and has_flat_elements(solution.mesh):
                bounds.allow_for_walls(self._modes.values, self._modes.errors, len(self._modes.values) < MODES)

    def _load_to_failure(self, restraint: Restraint) -> list[ndarray]:
        """Narrows the stability factor's range, and gives size sources for where the part yields."""
        bounds, solution = self.bounds, restraint.solution
        if self._modes.tips_over or solution.overturns:
            bounds.reached, bounds.stable = Reached(0.0, LEAST_FACTOR, Failure.TIPPING), Range(0.0, LEAST_FACTOR)
            self._path_results = {"tips_over": self._modes.tips_over, "path": [(0.0, 0.0)]}
            return []
        if not solution.field.stress.gauss.any() or self._elastic.first_yield >= MOST_FACTOR:
            bounds.reached, bounds.stable = Reached(MOST_FACTOR), Range(min(MOST_FACTOR, bounds.linear.low))
            return []

        def is_enough(path: LoadPath) -> bool:
            """Not if it has failed just around the required factor."""
            found = bounds.range_of(self._reached(path))
            return not found.low < bounds.required <= found.high

        imperfections = imperfections_of(solution, self._modes)
        self._on_beam_curve = min(
            (each.estimate for each in imperfections if each.is_lateral_torsional), default=math.inf
        )
        path = weakest_path(restraint, self._modes, imperfections, self._aim(imperfections), is_enough)
        reached = self._reached(path)
        if reached.has_yielded and math.isinf(bounds.plastic_on_mesh) and reached.factor > bounds.plastic.low:
            self.collapse.flow(solution, reached.factor)
            reached = self._reached(path)
        bounds.set_stable(reached)
        self._stalls += reached.has_stalled
        at_factored = [point for point in path.points if point.factor <= bounds.required][-1]
        self._path_results = {
            "path": [(point.factor, length(point.displacement)) for point in path.points],
            "plastic_strain": at_factored.plastic_strain,
            "steps": steps_of(path, bounds.required),
        }
        return [_where_it_yields(path)]

    def _cap(self) -> tuple[float, Failure]:
        """No strength is counted on beyond the elastic critical load, nor beyond a brittle part's first crack or a bolt's.

        A beam that is stiff in torsion carries more than its buckling curve, but only by twisting far. Codes allow none of it.
        """
        cracking = self._elastic.first_crack.best if self._elastic.first_crack else math.inf
        return min(
            (min(self.bounds.linear.best, self._on_beam_curve), Failure.BUCKLING),
            (min(cracking, self._bolt_breaks), Failure.STRAIN),
            (self._slides, Failure.SLIPPING),
        )

    def _aim(self, imperfections: Sequence[Imperfection]) -> Aim:
        bounds, required, on_mesh = self.bounds, self.bounds.required, self.bounds.plastic_on_mesh
        target = 1.1 * WIDE * required
        if self._converge:
            target = 5 * min(on_mesh, 10 * bounds.plastic.low)
        elif math.isfinite(on_mesh):  # short of the mesh's own collapse, where steps are cheap, if that is enough
            target = min(target, max(0.9 * on_mesh, 1.15 * required * on_mesh / bounds.plastic.low))
        if imperfections and not self._converge:  # and short of where it is expected to buckle
            target = min(target, max(0.85 * imperfections[0].estimate, 1.5 * required))
        if bounds.shell and bounds.as_a_shell().high < required:  # it cannot pass, and this shows whether it fails
            target = min(target, required)
        stops = [required] if self._elastic.first_yield < target or self._critical < _AMPLE * required else []
        stops += [1.0] * self._case.nonlinear
        failed_before = bounds.reached.factor if bounds.reached and bounds.reached.failure else math.inf
        first = min(0.85 * on_mesh, 0.95 * failed_before)
        cap, failure = self._cap()
        if failure == Failure.BUCKLING and not self._converge and not _CLOSE * cap < required <= cap:
            cap = min(cap, _SHORT_OF_BUCKLING * bounds.linear.best)
        further = min(target, cap)
        target = further if self._converge else min(further, 1.1 * self._wide * required)
        return Aim(target, _FINE if self._converge else _COARSE, stops, first or math.inf, further)

    def _reached(self, path: LoadPath) -> Reached:
        has_yielded, (cap, failure) = bool(path.points[-1].plastic_strain), self._cap()
        on_mesh = self._critical, self.bounds.plastic_on_mesh
        if path.factor >= cap:
            return Reached(cap, cap, failure, has_yielded, False, *on_mesh)
        failure = failure_of(path, self._critical)
        failed_at = path.failed_at if failure else math.inf
        return Reached(path.factor, failed_at, failure, has_yielded, path.end == Outcome.UNCONVERGED, *on_mesh)


def _where_it_yields(path: LoadPath) -> ndarray:
    mesh, strains = path.structure.domain.mesh, path.response.plastic_strain.mean(axis=1)
    if not strains.any():
        return np.empty((0, 4))
    tets = largest_shares(strains * mesh.straight_volumes, _REFINED_STRAIN, strains)
    return sources_at(mesh.centres[tets], 0.7 * sizes_of(mesh, tets))


def _is_speck(solution: Solution, modes: Modes) -> bool:
    """On a fine mesh the metal at a singular edge buckles by itself, once its stress nears the shear modulus."""
    mesh = solution.mesh
    tets = mesh.tets_around[[np.linalg.norm(modes.shapes[0], axis=1).argmax()]].indices
    stress = modes.values[0] * abs(solution.field.stress.gauss[tets]).max()
    return bool(stress > _SPECK * solution.field.stress.moduli[tets, 1].min())


def has_flat_elements(mesh: Mesh) -> bool:
    return bool(mesh.straight_volumes[mesh.quality < 0.3].sum() > 0.2 * mesh.straight_volumes.sum())


def find_limits(
    problem: Problem, accuracy: Accuracy, meshers: Meshers, prepared: Prepared, elastic: Mapping[str, ElasticResult],
    memory: ContactMemory, threads: Callable[[], int], progress: Callable[[str], None],
) -> dict[str, tuple[Limits, Mechanism | None]]:  # fmt: skip
    """`prepared` are the cases on the first mesh of the `meshers`."""
    searches = {case.name: LimitSearch(problem, case, accuracy, elastic[case.name]) for case in problem.cases}
    factorised = max(_MOST_FACTORISED, round(_LIMIT_SHARE * accuracy.budget))
    most = min(accuracy.budget, factorised * 2 ** len(problem.mirrors))
    for number in range(1, _MOST_MESHES + 1):
        unknowns = 0
        try:
            for solution, problems in prepared:
                searches[solution.case.name].advance(solution, problems)
                unknowns = solution.mesh.unknowns
        except MemoryError as error:
            if number == 1:
                raise
            meshers.setbacks.limits = no_finer_mesh(error)
            break  # the bounds so far still stand
        least = min(search.bounds.limits().stability.factor for search in searches.values())
        progress(f"{problem.part}: collapse and stability {number}, {unknowns:,} DOF, factor {figure(least, 3)}")
        cases, mesh = [case for case in problem.cases if searches[case.name].is_open], None
        wanted = [np.empty((0, 4)), *(sources for case in cases for sources in searches[case.name].wanted)]
        if cases and number < _MOST_MESHES and unknowns < most:
            try:
                mesh = meshers.finer(wanted, 0.9, most)
            except (AnalysisError, MemoryError) as error:  # the bounds so far still stand
                meshers.setbacks.limits = no_finer_mesh(error)
        if not mesh:
            break
        prepared = prepare(mesh, problem, threads(), memory, cases)
    return {name: (search.limits(), search.collapse.mechanism) for name, search in searches.items()}
