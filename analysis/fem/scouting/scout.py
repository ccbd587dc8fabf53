"""Many trial cases on one coarse mesh and one factor, to rank them and to find how a part hangs.

No verdict rests on its stresses.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...states import State
from ..durability.bolts import strength_shares
from ..durability.welds import WeldAssessor
from ..elasticity.recovery import von_mises
from ..element import vector
from ..following import faces_of
from ..meshing.mesh import Mesh
from ..problem import Accuracy, BodyLoad, Case, Problem, Vector
from ..results import Probe, Section
from ..singularities.mesh_queries import MeshQueries
from ..solving.buckling import buckling_factors
from ..solving.eigenproblems import Eigenproblems
from ..solving.frequencies import natural_frequencies
from ..solving.restraint import Restraint
from ..solving.solution import Solution
from ..solving.statics import Statics
from ..stress.assembly import CaseAssessor
from ..stress.sections import integrate
from .box_patch import BoxPatch
from .hanging_case import Rigger

_NAME = "trial"
_TARGET = 1e-4  # of the linear solver: enough to rank by


@dataclass(frozen=True, eq=False)
class Readings:
    """What a `Solved` has under the same names."""

    max_displacement: float
    reactions: Mapping[str, Vector]
    reaction_moments: Mapping[str, Vector]
    sling_forces: Mapping[str, float]
    sections: Mapping[str, Section]
    probes: Mapping[str, Probe]


class Scout:
    def __init__(self, mesh: Mesh, problem: Problem, threads: int) -> None:
        self._named = dict(mesh.named)
        self._mesh, self._problem = (
            replace(mesh, sector=None, named=self._named),
            replace(problem, mirrors=(), named=self._named),
        )
        self._statics = Statics(self._mesh, self._problem, threads, target=_TARGET)
        self._loader = self._statics.domain.loader
        self.rigger = Rigger(self._mesh, self._problem, self._loader, threads)
        self._screens: dict[Hashable, CaseAssessor] = {}
        self._boxed: set[str] = set()
        self._eigenproblems: dict[Hashable, Eigenproblems] = {}

    @cached_property
    def _queries(self) -> MeshQueries:
        return MeshQueries(self._mesh, self._problem.joints)

    @cached_property
    def _welds(self) -> WeldAssessor:
        return WeldAssessor(replace(self._problem, cases=[Case(_NAME, [])]), Accuracy.tolerance)

    def add_patch(self, name: str, face: str, centre: Vector, size: Vector) -> bool:
        """Loads can then act by this name on the piece of the face in the box. False if there is none."""
        if not (patch := BoxPatch(self._mesh, face, centre, size)).area:
            return False
        self._named[name] = self._named[face]
        self._boxed.add(name)
        self._loader.add_patch(name, patch)
        return True

    def solve(self, case: Case, is_known_balanced: bool = False) -> Solution:
        return self._statics.solution(case, is_known_balanced)

    def readings(self, solution: Solution) -> Readings:
        field, case = solution.field, solution.case
        return Readings(
            solution.max_displacement,
            solution.reaction_forces,
            solution.reaction_moments,
            solution.sling_tensions,
            {name: integrate(field, self._queries, name, cut) for name, cut in case.sections.items()},
            {name: self._probe(solution, point) for name, point in case.probes.items()},
        )

    def _probe(self, solution: Solution, point: Vector) -> Probe:
        found = self._queries.inside(point)
        stress, moved = (found.read(values)[0] for values in (solution.field.stress.nodal, solution.displacement))
        return Probe(point, vector(moved), stress.tolist(), float(von_mises(stress)), 1.0, State.UNCONVERGED)

    def utilisations(self, solution: Solution) -> list[float]:
        """Each region's, without and with its error. A box's patch has no edges in this mesh, so none is singular."""
        field = solution.field
        loads = [load for load in field.loads if isinstance(load, BodyLoad) or load.face not in self._boxed]
        case = replace(field.case, loads=loads, probes={}, sections={})
        screen = self._screens.setdefault(faces_of(case), CaseAssessor(self._problem, Accuracy()))
        screened = screen.screen(replace(field, case=case, loads=loads), self._queries)
        return [value for each in screened for value in (each.utilisation, each.most)]

    def weld_utilisations(self, solution: Solution) -> dict[str, float]:
        renamed = replace(solution, model=replace(solution.model, case=replace(solution.case, name=_NAME)))
        self._welds.assess({_NAME: renamed}, self._queries, is_thorough=False)
        return {name: weld.utilisation for name, weld in self._welds.results[_NAME].items()}

    def bolt_utilisations(self, solution: Solution) -> list[float]:
        """The highest in tension and in shear, of each entry's bolts. Preload would hide what the load adds."""
        if not self._problem.bolts:
            return []
        shares = strength_shares(self._problem.bolts, self._statics.at_the_limit(solution.case).bolt_forces)
        entries = np.array([bolt.name.rpartition("/")[0] for bolt in self._problem.bolts])
        factors = np.array([[bolt.factor] for bolt in self._problem.bolts])
        return [float(top) for entry in np.unique(entries) for top in (factors * shares)[entries == entry].max(axis=0)]

    def _problems_of(self, solution: Solution) -> Eigenproblems:
        if solution.model.has_one_sided_terms:
            return Eigenproblems(solution)
        in_matrix = tuple(support for support in solution.case.supports if not support.is_mean)
        return self._eigenproblems.setdefault(in_matrix, Eigenproblems(solution))

    def critical_factor(self, solution: Solution, ample: float) -> float:
        """Infinite if there is none, and only rough beyond `ample`. Zero if the part overturns."""
        if solution.overturns:
            return 0.0
        restraint = Restraint.of(solution, self._problems_of(solution))
        return min(buckling_factors(restraint, 1, ample).values, default=np.inf)

    def frequencies(self, solution: Solution) -> list[float]:
        return list(natural_frequencies(solution, self._problems_of(solution)).values)
