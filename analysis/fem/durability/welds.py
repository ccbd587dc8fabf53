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
from .weld_forces import Carried, OnCut, OnFacets
from .weld_lines import WeldLine

_LOW = 0.7  # of a weld's capacity; below that, its error is measured against this


@dataclass(frozen=True, eq=False)
class LoadedWeld:
    """A weld on one mesh, with the element size at each station and what it carries in each case."""

    weld: Weld
    line: WeldLine
    sizes: ndarray
    carried: Mapping[str, Carried]


@dataclass(frozen=True, eq=False)
class WorstStation:
    """`error` is a fraction of the `utilisation`. `wanted` are size sources for the next mesh."""

    station: int
    utilisation: float
    error: float
    state: State
    wanted: ndarray


def worst_station(
    loaded: LoadedWeld, utilisations: ndarray, tolerance: float, before: WorstStation | None
) -> WorstStation:
    """Elements longer than the stretch that is averaged cannot show what it carries, which adds to the error."""
    line, sizes, top = loaded.line, loaded.sizes, int(utilisations.argmax())
    value = float(utilisations[top])
    possible = utilisations * (1 + 0.1 * np.log2(np.maximum(sizes / line.window, 1)))
    error = max(float(possible.max()) - value, abs(value - before.utilisation) / 2 if before else 0.1 * value)
    allowed = tolerance * max(value, _LOW)
    finer = np.maximum(np.minimum(0.7 * sizes, 0.7 * line.window), 0.3 * sizes)
    is_rival = (possible > 0.85 * value) & (sizes > 0.15 * line.window) & (error > AIM * allowed)
    state = State.CONVERGED if before and error <= allowed else State.UNCONVERGED
    return WorstStation(top, value, error / max(value, 1e-9), state, sources_at(line.points, finer)[is_rival])


class WeldAssessor:
    """`results` are by case and weld."""

    def __init__(self, problem: Problem, tolerance: float) -> None:
        self._problem, self._tolerance = problem, tolerance
        self._worst: dict[tuple[str, str], WorstStation] = {}
        self._flush: dict[str, float] = {}
        self.results: dict[str, dict[str, WeldResult]] = {case.name: {} for case in problem.cases}

    @property
    def is_converged(self) -> bool:
        return all(worst.state == State.CONVERGED for worst in self._worst.values())

    @property
    def wanted(self) -> list[ndarray]:
        return [worst.wanted for worst in self._worst.values()]

    def assess(self, solutions: Mapping[str, Solution], queries: MeshQueries) -> list[LoadedWeld]:
        welds = [self._loaded(weld, solutions, queries) for weld in self._problem.welds]
        for loaded in welds:
            for case in self.results:
                self.results[case][loaded.weld.name] = self._result(loaded, case)
        return welds

    def _loaded(self, weld: Weld, solutions: Mapping[str, Solution], queries: MeshQueries) -> LoadedWeld:
        mesh = queries.mesh
        source = OnCut(weld, queries) if weld.cut else OnFacets(weld, next(iter(solutions.values())))
        if weld.name not in self._flush:
            self._flush[weld.name] = source.flush_length()
        sizes = node_sizes(mesh)[KDTree(mesh.points, balanced_tree=False).query(source.line.points)[1]]
        return LoadedWeld(weld, source.line, sizes, {name: source.carried(case) for name, case in solutions.items()})

    def _result(self, loaded: LoadedWeld, case: str) -> WeldResult:
        """The higher of the FE's and the weld group's utilisation counts."""
        weld, line, carried, key = loaded.weld, loaded.line, loaded.carried[case], (case, loaded.weld.name)
        by_fe, as_group = (weld.throat.utilisation(flow, line.wall) for flow in (carried.flow, carried.group))
        worst = self._worst[key] = worst_station(loaded, by_fe, self._tolerance, self._worst.get(key))
        return WeldResult(
            length=float(line.lengths.sum()),
            force=vector(carried.force),
            max_force_per_length=float(np.linalg.norm(carried.flow[:, :3], axis=1).max()),
            hand_force_per_length=float(np.linalg.norm(carried.group[:, :3], axis=1).max()),
            averaged_over=line.window,
            utilisation=float(max(worst.utilisation, as_group.max())),
            at=vector(line.points[worst.station if worst.utilisation > as_group.max() else as_group.argmax()]),
            error=worst.error,
            state=worst.state,
            flush_length=self._flush[weld.name],
        )
