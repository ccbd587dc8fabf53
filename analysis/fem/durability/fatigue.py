"""A part's fatigue cycles, from mesh to mesh."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...hand.codes.bolts import bolt_category, stress_range
from ...hand.codes.fatigue import CUT_OFF, ROOT_CATEGORY, Service
from ...states import State
from ..elasticity.recovery import stress_of
from ..element import vector
from ..problem import ZERO, Accuracy, Case, Cycle, Problem, Vector
from ..results import Fatigue, SolvedBolt
from ..singularities.edges import EdgeKind
from ..singularities.mesh_queries import MeshQueries
from ..solving.solution import Solution, StressField
from ..stress.assembly import CaseAssessor
from ..stress.peak import JudgedPeak
from ..stress.ranges import category_at, weight
from ..stress.rise import Demands
from .welds import LoadedWeld, WorstStation, worst_station


def unloaded_cases(problem: Problem) -> dict[str, Case]:
    """For each case that cycles down to no load, that state, if it has the stress of a press fit or a preload."""
    if not problem.is_prestressed:
        return {}
    names = {first for first, second in (cycle.between for cycle in problem.cycles) if second is None}
    return {
        case.name: Case(
            f"{case.name}\0unloaded", [], tuple(replace(support, displacement=ZERO) for support in case.supports)
        )
        for case in problem.cases
        if case.name in names
    }


class FatigueAssessor:
    def __init__(self, problem: Problem, accuracy: Accuracy) -> None:
        self._cycles, self._tolerance = problem.cycles, accuracy.tolerance
        self._assessors = {cycle.name: CaseAssessor(problem, accuracy) for cycle in problem.cycles}
        self._roots: dict[tuple[str, str], WorstStation] = {}
        self._results: dict[str, Fatigue] = {}
        self._lives: dict[str, ndarray] = {}
        self.demands: dict[str, list[Demands]] = {}  # by cycle
        self.unloaded = unloaded_cases(problem)
        self.wanted: list[ndarray] = []
        self._is_open = False

    @property
    def is_converged(self) -> bool:
        return not self._is_open

    def results_from(self, case: str) -> tuple[dict[str, Fatigue], ndarray | None]:
        """The cycles that start from this case, and the shortest life in them at each node."""
        names = [cycle.name for cycle in self._cycles if cycle.between[0] == case]
        life = np.min([self._lives[name] for name in names], axis=0) if names else None
        return {name: self._results[name] for name in names}, life

    def assess(
        self, solutions: Mapping[str, Solution], welds: Sequence[LoadedWeld], bolts: Mapping[str, Mapping[str, SolvedBolt]],
        queries: MeshQueries, is_thorough: bool,
    ) -> None:  # fmt: skip
        self.wanted, self._is_open = [], False
        for cycle in self._cycles:
            first, second = cycle.between
            if second is None and first in self.unloaded:
                second = self.unloaded[first].name
            field = range_field(cycle, solutions[first].field, solutions[second].field if second else None)
            assessment, service = self._assessors[cycle.name].assess(field, queries, (), is_thorough), cycle.service
            ranges = np.concatenate([solid.judged for solid in assessment.solids.values()])
            self.demands[cycle.name] = [Demands(field.mesh.points, ranges / service.allowed(service.toe_category))]
            self.wanted += assessment.wanted
            self._is_open |= not assessment.is_converged
            found = [
                self._root(cycle, loaded, first, second, is_thorough) for loaded in welds if loaded.weld.throat.size
            ]
            found += [in_the_metal(service, judged) for _, judged in assessment.region_peaks]
            in_bolts = list(_in_bolts(service, solutions[first], solutions[second] if second else None, bolts[first]))
            found += in_bolts
            worst = max(found, key=lambda fatigue: fatigue.range / fatigue.category)
            worst = replace(worst, bolt_range=max((fatigue.range for fatigue in in_bolts), default=None))
            if worst.damage < 1 and any(fatigue.state == State.UNCONVERGED for fatigue in found):
                worst = replace(worst, state=State.UNCONVERGED)
            damage = np.maximum(service.damage(ranges, service.toe_category), 1e-30)
            self._results[cycle.name], self._lives[cycle.name] = worst, np.minimum(service.cycles / damage, CUT_OFF)

    def _root(self, cycle: Cycle, loaded: LoadedWeld, first: str, second: str | None, is_thorough: bool) -> Fatigue:
        """A fillet also cracks from its root, under the range of its throat's stress."""
        throat, key = loaded.weld.throat.size, (cycle.name, loaded.weld.name)
        flows = np.array([loaded.carried[first].flow, loaded.carried[first].group])
        if second:
            flows -= [loaded.carried[second].flow, loaded.carried[second].group]
        flows = loaded.line.on_the_full_throat(flows)
        ranges = (np.linalg.norm(flows[..., :3], axis=-1) / throat + 6 * abs(flows[..., 3]) / throat**2).max(axis=0)
        utilisations = ranges / cycle.service.allowed(ROOT_CATEGORY)
        self.demands[cycle.name].append(Demands(loaded.line.points, utilisations))
        worst = self._roots[key] = worst_station(
            loaded, utilisations, self._tolerance, self._roots.get(key), is_thorough
        )
        self._is_open |= worst.is_open
        self.wanted.append(worst.wanted)
        at, place = vector(loaded.line.points[worst.station]), f'root of the weld "{loaded.weld.name}"'
        return _fatigue(cycle.service, float(ranges[worst.station]), ROOT_CATEGORY, at, place, worst.error, worst.state)


def _in_bolts(
    service: Service, first: Solution, second: Solution | None, solved: Mapping[str, SolvedBolt]
) -> Iterator[Fatigue]:
    """From the change in each bolt's own forces, which preload keeps small."""
    for number, bolt in enumerate(first.model.domain.problem.bolts):
        ends = [each.bolt_forces[number] for each in (first, second) if each]
        tension, moments, shears = (
            np.subtract(*values) if second else np.array(values[0])
            for values in zip(*((end.tension, end.moments, end.shears) for end in ends), strict=True)
        )
        bending, shear = (float(np.linalg.norm(each, axis=1).max()) for each in (moments, shears))
        size, known = stress_range(bolt.fastener, abs(float(tension)), bending, shear), solved[bolt.name]
        place = f'the bolt "{bolt.name}"'
        yield _fatigue(service, size, bolt_category(bolt.fastener), bolt.head, place, known.error, known.state)


def in_the_metal(service: Service, judged: JudgedPeak) -> Fatigue:
    """A stress that stands for a weld's toe has the toes' detail category, and any other the parent metal's."""
    peak, category = judged.peak, category_at(service, judged.edge)
    size, error = peak.von_mises / weight(service, judged.edge), peak.absolute_error / max(peak.von_mises, 1e-9)
    found = _fatigue(service, size, category, peak.at, f"{peak.place}, {peak.judged_by}", error, peak.state)
    could_hold = size <= service.allowed(service.parent_category)
    return replace(found, needs_radius=judged.edge == EdgeKind.MACHINED_CORNER and found.damage > 1 and could_hold)


def _fatigue(
    service: Service, size: float, category: float, at: Vector, place: str, error: float, state: State
) -> Fatigue:
    damage = float(service.damage(size, category))
    life = service.cycles / damage if damage else None
    return Fatigue(size, at, life, damage, category, service.allowed(category), place, error, state)


def range_field(cycle: Cycle, first: StressField, second: StressField | None) -> StressField:
    """The difference of the components, so that a reversal counts in full. What is singular in either case is so in this."""
    both = [first, second] if second else [first]
    supports = tuple(dict.fromkeys(support for field in both for support in field.case.supports))
    case = Case(cycle.name, [load for field in both for load in field.case.loads], supports, service=cycle.service)
    whole = replace(first, case=case, loads=[load for field in both for load in field.loads])
    if not second:
        return whole
    return replace(
        whole,
        stress=stress_of(first.mesh, first.stress.moduli, first.stress.displacement - second.stress.displacement),
        pressures=[replace(contact, is_from_rest=False) for contact in (*first.pressures, *second.pressures)],
    )
