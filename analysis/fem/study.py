"""Mesh, solve, refine, and again, until every case of a part has settled."""

from collections.abc import Callable

import numpy as np

from ...design.errors import AnalysisError
from ..worker import Worker
from .element import vector
from .loads import spread_out
from .mesher import Mesher
from .model import ZERO, Accuracy, Study
from .recovery import von_mises
from .refinement import Assessment, Tracker
from .results import Field, Marker, Solved
from .sections import integrate
from .statics import Solution, solve_cases
from .supports import held_directions, steadied
from .symmetry import folded

MOST_ROUNDS = 9
_OVERALL = 0.96  # so that no two meshes share their errors


def solve_study(
    study: Study, accuracy: Accuracy, gmsh: Worker, threads: Callable[[], int], progress: Callable[[str], None]
) -> dict[str, Solved]:
    mesher = Mesher(study, gmsh)
    sizing = mesher.first_sizing(accuracy.budget)
    mesh = sizing and mesher.mesh(sizing, accuracy.budget)
    if not sizing or not mesh:
        raise AnalysisError(
            f"{study.part}: even the coarsest mesh needs more than the budget of {accuracy.budget:,} unknowns. "
            "Leave out small details, analyse a piece of the part, or raise --budget"
        )
    trackers = {case.name: Tracker(study, accuracy) for case in study.cases}
    for round_number in range(1, MOST_ROUNDS + 1):
        judged = []  # frees the previous mesh's factor
        try:
            judged = [(each, trackers[each.case.name].assess(each)) for each in solve_cases(mesh, study, threads())]
        except AnalysisError as error:
            raise AnalysisError(f"{study.part}: {error}") from None
        peak = max((assessment.peak for _, assessment in judged), key=lambda peak: peak.von_mises)
        progress(
            f"{study.part}: mesh {round_number}, {mesh.unknowns:,} unknowns, "
            f"peak {peak.von_mises:.4g} MPa ± {100 * peak.error:.1f} %"
        )
        if accuracy.draft or round_number == MOST_ROUNDS or all(assessment.is_settled for _, assessment in judged):
            break
        wanted = np.concatenate([each for _, assessment in judged for each in assessment.wanted])
        sizing = sizing.finer(folded(wanted[:, :3], study.mirrors), wanted[:, 3], _OVERALL)
        if not (mesh := mesher.mesh(sizing, accuracy.budget)):
            break
    solved = {solution.case.name: _finish(study, solution, assessment) for solution, assessment in judged}  # type: ignore
    return {case.name: solved[case.name] for case in study.cases}


def _finish(study: Study, solution: Solution, assessment: Assessment) -> Solved:
    case, mesh = solution.case, solution.mesh
    held = solution.held if case.supports else steadied(mesh, solution.held)
    held_nodes = np.flatnonzero(held.any(axis=(1, 2)))
    directions, is_held = held_directions(held[held_nodes])
    markers = [solution.loader.marker(load) for load in case.loads]
    for support in case.supports:
        points = mesh.points[mesh.nodes_of(support.face)]
        chosen = [vector(each) for each in points[spread_out(points)]]
        markers.append(Marker("support", f"{support.face}: {support.kind}", chosen, [ZERO] * len(chosen)))
    field = Field(
        points=mesh.points,
        tets=mesh.tets,
        facets=mesh.facets,
        displacement=solution.displacement,
        stress=solution.stress.nodal,
        von_mises=von_mises(solution.stress.nodal),
        singular_zone=assessment.singular_zone,
        shapes={},
        forces=solution.forces,
        held_nodes=held_nodes[np.nonzero(is_held)[0]],
        held=directions[is_held],
        material=study.material,
    )
    return Solved(
        unknowns=mesh.unknowns,
        imbalance=solution.imbalance,
        max_displacement=float(np.linalg.norm(solution.displacement, axis=1).max()),
        peak=assessment.peak,
        watches=assessment.watches,
        singular_places=assessment.singular_places,
        probes=assessment.probes,
        sections={name: integrate(solution, name, cut) for name, cut in case.sections.items()},
        reactions=solution.reactions,
        frequencies=[],
        buckling_factors=[],
        markers=markers,
        warnings=[],
        field=field,
    )
