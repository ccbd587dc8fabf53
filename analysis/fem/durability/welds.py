"""A part's welds in each case, from mesh to mesh."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ...states import State
from ..element import vector
from ..problem import Problem, Weld
from ..results import WeldResult
from ..singularities.mesh_queries import MeshQueries
from ..solving.solution import Solution
from ..stress.next_sizes import AIM, node_sizes, sources_at
from ..stress.rise import Demands
from .weld_faces import SharedFacets
from .weld_forces import Carried, OnBand, OnCut, OnFacets, OnSharedFacets
from .weld_lines import WeldLine

_Source = OnBand | OnCut | OnFacets | OnSharedFacets

_LOW = 0.7  # of a weld's capacity; below that, its error is measured against this
# The error on elements as long as the stretch that is averaged. The toe is singular, so it falls only as their size does.
_ERROR_PER_SIZE = 0.05


@dataclass(frozen=True, eq=False)
class LoadedWeld:
    """A weld on one mesh, with the element size at each station and what it carries in each case."""

    weld: Weld
    line: WeldLine
    sizes: ndarray
    carried: Mapping[str, Carried]


@dataclass(frozen=True, eq=False)
class WorstStation:
    """`error` is a fraction of the `utilisation`. `wanted` are size sources for the next mesh, if it `is_open`."""

    station: int
    utilisation: float
    error: float
    state: State
    wanted: ndarray
    is_open: bool


def worst_station(
    loaded: LoadedWeld,
    utilisations: ndarray,
    tolerance: float,
    before: WorstStation | None,
    is_thorough: bool,
    is_refined: bool = False,
) -> WorstStation:
    """Elements longer than the stretch that is averaged cannot show what it carries, which adds more to the error.

    A mesh that `is_refined` has converged for another case.
    """
    line, sizes, top = loaded.line, loaded.sizes, int(utilisations.argmax())
    value = float(utilisations[top])
    coarseness = sizes / line.window
    from_size = _ERROR_PER_SIZE * np.minimum(coarseness, 1) + 0.1 * np.log2(np.maximum(coarseness, 1))
    possible = utilisations * (1 + from_size)
    assumed_change = 0.0 if is_refined else 0.1 * value  # without an earlier mesh to compare with
    change = abs(value - before.utilisation) / 2 if before else assumed_change
    error = max(float(possible.max()) - value, change)
    allowed = tolerance * max(value, _LOW)
    # The size at which the error that comes from size alone would meet the aim.
    target_size = line.window * min(AIM * allowed / (_ERROR_PER_SIZE * max(value, 1e-9)), 0.7)
    finer = np.clip(target_size, 0.3 * sizes, 0.7 * sizes)
    is_rival = (possible > 0.85 * value) & (sizes > min(target_size, 0.15 * line.window)) & (error > AIM * allowed)
    is_safe = value + 2 * error < 1
    if not is_thorough:
        is_rival &= (not is_safe) & (2 * possible - utilisations > 0.85 * min(value + 2 * error, 1))
    state = State.UNCONVERGED
    if (before or is_refined) and (error <= allowed or is_safe):
        state = State.CONVERGED if error <= allowed else State.AT_MOST
    is_open = state == State.UNCONVERGED or (is_thorough and state == State.AT_MOST)
    return WorstStation(top, value, error / max(value, 1e-9), state, sources_at(line.points, finer)[is_rival], is_open)


class WeldAssessor:
    """`results` and `demands` are by case and weld."""

    def __init__(self, problem: Problem, tolerance: float, is_refined: bool = False) -> None:
        self._problem, self._tolerance, self._is_refined = problem, tolerance, is_refined
        self._on_mesh: tuple[MeshQueries, list[tuple[_Source, ndarray]]] | None = None
        self._worst: dict[tuple[str, str], WorstStation] = {}
        self.results: dict[str, dict[str, WeldResult]] = {case.name: {} for case in problem.cases}
        self.demands: dict[tuple[str, str], Demands] = {}

    @property
    def is_converged(self) -> bool:
        return not any(worst.is_open for worst in self._worst.values())

    @property
    def wanted(self) -> list[ndarray]:
        return [worst.wanted for worst in self._worst.values()]

    def open_sizes(self, case: str) -> list[ndarray]:
        """Size sources for each weld that is still open in this case."""
        return [worst.wanted for (name, _), worst in self._worst.items() if name == case and worst.is_open]

    def assess(self, solutions: Mapping[str, Solution], queries: MeshQueries, is_thorough: bool) -> list[LoadedWeld]:
        if not self._problem.welds:
            return []
        sources = self._sources(next(iter(solutions.values())), queries)
        welds = [
            LoadedWeld(weld, source.line, sizes, {name: source.carried(case) for name, case in solutions.items()})
            for weld, (source, sizes) in zip(self._problem.welds, sources, strict=True)
        ]
        for loaded in welds:
            for case in (solution.case for solution in solutions.values() if solution.case.name in self.results):
                result = self._result(loaded, case.name, is_thorough or case.reads_joints)
                self.results[case.name][loaded.weld.name] = result
        return welds

    def _sources(self, solution: Solution, queries: MeshQueries) -> list[tuple[_Source, ndarray]]:
        """With the element sizes along each. They are kept for further cases on the same mesh."""
        if not self._on_mesh or self._on_mesh[0] is not queries:
            mesh, shared = queries.mesh, SharedFacets(queries.mesh, self._problem)
            sizes, nodes = node_sizes(mesh), KDTree(mesh.points, balanced_tree=False)
            sources = [self._source(weld, solution, queries, shared) for weld in self._problem.welds]
            self._on_mesh = queries, [(source, sizes[nodes.query(source.line.points)[1]]) for source in sources]
        return self._on_mesh[1]

    def _source(self, weld: Weld, solution: Solution, queries: MeshQueries, shared: SharedFacets) -> _Source:
        if weld.band:
            return OnBand(weld, queries)
        if weld.cut:
            return OnCut(weld, queries)
        is_tied = any(set(joint.bodies) == set(weld.bodies or ()) for joint in self._problem.joints)
        return OnFacets(weld, solution) if is_tied or weld.face else OnSharedFacets(weld, queries.mesh, shared)

    def _result(self, loaded: LoadedWeld, case: str, is_thorough: bool) -> WeldResult:
        """The higher of the FE's and the weld group's utilisation counts."""
        weld, line, carried, key = loaded.weld, loaded.line, loaded.carried[case], (case, loaded.weld.name)
        flow = line.redistributed(carried.flow, weld.throat.size)
        by_fe, as_group = (
            weld.throat.utilisation(line.on_the_full_throat(each), line.wall) for each in (flow, carried.group)
        )
        before = self._worst.get(key)
        worst = self._worst[key] = worst_station(loaded, by_fe, self._tolerance, before, is_thorough, self._is_refined)
        self.demands[key] = Demands(line.points, np.maximum(by_fe, as_group))
        utilisation = float(max(worst.utilisation, as_group.max()))
        is_exact = worst.state == State.AT_MOST and utilisation > worst.utilisation * (1 + 2 * worst.error)
        return WeldResult(
            length=float(line.lengths.sum()),
            force=vector(carried.force),
            max_force_per_length=float(np.linalg.norm(carried.flow[:, :3], axis=1).max()),
            hand_force_per_length=float(np.linalg.norm(carried.group[:, :3], axis=1).max()),
            averaged_over=line.window,
            utilisation=utilisation,
            at=vector(line.points[worst.station if worst.utilisation > as_group.max() else as_group.argmax()]),
            error=max(worst.utilisation * (1 + worst.error) / max(utilisation, 1e-9) - 1, 0.0),
            state=State.CONVERGED if is_exact else worst.state,
        )
