"""Mesh, solve, refine, and again, until every case of a part has settled."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ...design.errors import AnalysisError
from ..worker import Worker
from .contact.assembly import Memory, solve_problem
from .contact.tracking import tracker_of
from .durability.tracking import Durability
from .limits.proofs import Elasticity, Mechanism, ceiling_of, prove
from .meshing.element_sizes import Seed
from .meshing.meshers import Meshers
from .model import Accuracy, Problem
from .reading_off import finish
from .results import Limits, Solved
from .stress.landscape import Landscape
from .stress.next_sizes import evened_out
from .stress.refinement import Assessment, details_that_matter
from .system.modes import Eigenproblems, Modes, solve_modes
from .system.recovery import von_mises
from .system.statics import Solution

MOST_ROUNDS = 12
_OVERALL = 0.96  # so that no two meshes share their errors


@contextmanager
def _naming(study: Problem) -> Iterator[None]:
    try:
        yield
    except AnalysisError as error:
        raise AnalysisError(f"{study.part}: {error}") from None


def solve_study(
    study: Problem,
    accuracy: Accuracy,
    gmsh: Worker,
    threads: Callable[[], int],
    progress: Callable[[str], None],
    seeds: list[Seed] | None = None,
) -> dict[str, Solved]:
    """The first mesh follows the `seeds`, which are then replaced by those of the last."""
    solved, known = {}, {}
    with _naming(study):
        meshers, memory, durability = Meshers(study, gmsh), Memory(), Durability(study, accuracy)
        for solution, assessment, modes in _refined(
            study, accuracy, meshers, memory, durability, seeds or (), threads, progress
        ):
            solved[solution.case.name] = finish(study, accuracy, solution, assessment, modes)
            known[solution.case.name] = _elasticity(study, solution, assessment, modes)
        solution = None  # frees the factor
        if seeds is not None:
            seeds[:] = meshers.seeds() if all(each.peak.state != "unconverged" for each in solved.values()) else []
        if not accuracy.draft:
            proved = prove(study, accuracy, meshers, known, memory, threads, progress)
            solved = {name: _with_limits(each, *proved[name]) for name, each in solved.items()}
    return {case.name: durability.added_to(case.name, solved[case.name]) for case in study.cases}


def _refined(
    study: Problem, accuracy: Accuracy, meshers: Meshers, memory: Memory, durability: Durability, seeds: Sequence[Seed],
    threads: Callable[[], int], progress: Callable[[str], None],
) -> list[tuple[Solution, Assessment, dict[str, Modes]]]:  # fmt: skip
    if not (mesh := meshers.first(accuracy.budget, seeds)):
        raise AnalysisError(
            f"even the coarsest mesh needs more than the budget of {accuracy.budget:,} unknowns. "
            "Leave out small details, analyse a piece of the part, or raise --budget"
        )
    # gmsh is idle while a mesh is solved and judged, so with a core to spare it makes the proofs' mesh then.
    meshers.prepare_rough(accuracy.budget, at_once=threads() > 1 and not accuracy.draft)
    trackers = {case.name: tracker_of(study, accuracy) for case in study.cases}
    judged, modes = [], None
    for round_number in range(1, MOST_ROUNDS + 1):
        judged, landscape = [], Landscape(mesh)  # frees the previous mesh's factor
        judged = [
            (each, trackers[each.case.name].assess(each, landscape))
            for each in solve_problem(mesh, study, threads(), memory)
        ]
        peak = max((assessment.peak for _, assessment in judged), key=lambda peak: peak.von_mises)
        progress(
            f"{study.part}: mesh {round_number}, {mesh.unknowns:,} unknowns, "
            f"peak {peak.von_mises:.4g} MPa ± {100 * peak.error:.1f} %"
        )
        durability.assess([each for each, _ in judged], landscape)
        wanted = [*durability.wanted, *(each for _, assessment in judged for each in assessment.wanted)]
        wanted += [details_that_matter(meshers.details, each, own) for each, own in judged if round_number == 1]
        is_last, modes = accuracy.draft or round_number == MOST_ROUNDS, None
        if is_last or (durability.is_settled and all(assessment.is_settled for _, assessment in judged)):
            modes = _modes(study, [each for each, _ in judged], threads())
            rough = [each.errors for own in modes for each in own.values() if each.errors.sum() > accuracy.tolerance]
            if is_last or not rough:
                break
            wanted = [evened_out(mesh, errors, accuracy.tolerance) for errors in rough]
        try:
            mesh = meshers.finer(wanted, _OVERALL, accuracy.budget)
        except AnalysisError as error:  # the last mesh's answer stands, as unconverged
            progress(f"{study.part}: {error}")
            break
        if not mesh:
            break
    modes = modes or _modes(study, [each for each, _ in judged], threads())
    return [(*pair, own) for pair, own in zip(judged, modes, strict=True)]


def _modes(study: Problem, solutions: Sequence[Solution], threads: int) -> list[dict[str, Modes]]:
    shared: dict[object, Eigenproblems] = {}
    problems = [
        shared.setdefault(
            (each.case.supports, each.holding.joints), Eigenproblems(each.mesh, study.material, each.holding, threads)
        )
        for each in solutions
    ]
    return [solve_modes(each, own, ceiling_of(each, study)) for each, own in zip(solutions, problems, strict=True)]


def _elasticity(study: Problem, solution: Solution, assessment: Assessment, modes: dict[str, Modes]) -> Elasticity:
    """Each solid's stress counts as it would in the weakest."""
    raw, highest = von_mises(solution.stress.gauss), 0.0
    for k, (solid, own) in enumerate(zip(study.solids, assessment.solids or [assessment], strict=True)):
        stress = max(own.peak.von_mises + 2 * own.peak.doubt, float(raw[solution.mesh.solid == k].max()))
        highest = max(highest, stress * study.strength.yield_strength / solid.strength.yield_strength)
    return Elasticity(highest, assessment.sections, modes.get("buckling"))


def _with_limits(solved: Solved, limits: Limits, mechanism: Mechanism | None) -> Solved:
    field = solved.field
    if mechanism:
        velocity, zone = mechanism.on(field.points)
        field = replace(field, shapes={**field.shapes, "collapse_mode": velocity}, plastic_zone=zone)
    return replace(solved, limits=limits, field=field)
