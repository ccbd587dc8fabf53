"""Follows a part's welds and fatigue cycles from mesh to mesh."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ...hand.codes.fatigue import CUT_OFF, ROOT_CATEGORY
from ..contact.assembly import Assembled
from ..contact.tracking import AssemblyTracker, tracker_of
from ..element import vector
from ..model import Accuracy, Case, Cycle, Problem, Vector, Weld
from ..results import Fatigue, Solved, State, WeldResult
from ..stress.landscape import Landscape
from ..stress.next_sizes import node_sizes
from ..stress.ranges import is_toe, weight
from ..stress.refinement import Tracker
from ..system.recovery import stress_of
from ..system.statics import Solution
from .weld_forces import Carried, OnCut, OnFacets
from .weld_lines import WeldLine

_LOW = 0.7  # of a weld's capacity; below that, its error is measured against this


class Durability:
    def __init__(self, problem: Problem, accuracy: Accuracy) -> None:
        self._problem, self._tolerance = problem, accuracy.tolerance
        self._trackers: dict[str, Tracker | AssemblyTracker] = {
            each.name: tracker_of(problem, accuracy) for each in problem.cycles
        }
        self._before: dict[tuple[str, ...], float] = {}
        self._flush: dict[str, float] = {}
        self._welds: dict[tuple[str, str], WeldResult] = {}
        self._fatigue: dict[str, tuple[Fatigue, ndarray]] = {}
        self.wanted: list[ndarray] = []

    @property
    def is_settled(self) -> bool:
        goals = *self._welds.values(), *(each for each, _ in self._fatigue.values())
        return all(each.state != "unconverged" for each in goals)

    def assess(self, solutions: Sequence[Solution], landscape: Landscape) -> None:
        by_name, mesh, self.wanted = {each.case.name: each for each in solutions}, landscape.mesh, []
        seams = []
        for weld in self._problem.welds:
            source = OnCut(weld, landscape) if weld.cut else OnFacets(weld, mesh, self._problem)
            self._flush[weld.name] = self._flush[weld.name] if weld.name in self._flush else source.flush_length()
            sizes = node_sizes(mesh)[KDTree(mesh.points, balanced_tree=False).query(source.line.points)[1]]
            carried = {name: source.carried(each) for name, each in by_name.items()}
            self._welds |= {
                (name, weld.name): self._weld(name, weld, source.line, sizes, each) for name, each in carried.items()
            }
            seams.append((weld, source.line, sizes, carried))
        for cycle in self._problem.cycles:
            first, second = by_name[cycle.between[0]], by_name.get(cycle.between[1] or "")
            assessment = self._trackers[cycle.name].assess(_difference(cycle, first, second), landscape)
            self.wanted += assessment.wanted
            solids, service = assessment.solids or [assessment], cycle.service
            found = [root for each in seams for root in self._root(cycle, *each)]
            for peak in (each.peak for each in solids):
                at_toe = peak.judged_by.startswith(("hot-spot", "nominal")) and is_toe(peak.place)
                category, share = (service.toe_category, 1) if at_toe else (service.parent_category, weight(service))
                place, error = f"{peak.place}, {peak.judged_by}", peak.doubt / max(peak.von_mises, 1e-9)
                found.append(_fatigue(cycle, peak.von_mises / share, category, peak.at, place, error, peak.state))
            worst = max(found, key=lambda each: each.range / each.category)
            if any(each.state == "unconverged" for each in found):
                worst = replace(worst, state="unconverged")
            ranges = np.concatenate([each.ranges for each in solids if each.ranges is not None])
            damage = service.damage(ranges, service.toe_category)
            self._fatigue[cycle.name] = worst, np.minimum(service.cycles / np.maximum(damage, 1e-30), CUT_OFF)

    def _settle(
        self, key: tuple[str, ...], shares: ndarray, line: WeldLine, sizes: ndarray
    ) -> tuple[int, float, State]:
        """From the stations' utilisations: the worst, its relative error and its state."""
        top, before = int(shares.argmax()), self._before.get(key)
        value, scale = float(shares[top]), max(float(shares[top]), _LOW)
        # Elements longer than the stretch that is averaged cannot show what it carries.
        doubts = 0.1 * shares * np.log2(np.maximum(sizes / line.window, 1))
        error = max(
            float((shares + doubts).max()) - value, abs(value - before) / 2 if before is not None else 0.1 * value
        )
        self._before[key] = value
        if error > 0.6 * self._tolerance * scale:
            finer = np.maximum(np.minimum(0.7 * sizes, 0.7 * line.window), 0.3 * sizes)
            is_rival = (shares + doubts > 0.85 * value) & (sizes > 0.15 * line.window)
            self.wanted.append(np.column_stack([line.points, finer])[is_rival])
        is_settled = before is not None and error <= self._tolerance * scale
        return top, error / max(value, 1e-9), "converged" if is_settled else "unconverged"

    def _weld(self, case: str, weld: Weld, line: WeldLine, sizes: ndarray, carried: Carried) -> WeldResult:
        shares, group = (weld.throat.utilisation(each, line.wall) for each in (carried.flow, carried.group))
        top, error, state = self._settle(("case", case, weld.name), shares, line, sizes)
        highest = (float(np.linalg.norm(each[:, :3], axis=1).max()) for each in (carried.flow, carried.group))
        return WeldResult(
            float(line.lengths.sum()), vector(carried.force), next(highest), next(highest), line.window,
            float(max(shares[top], group.max())), vector(line.points[top if shares[top] > group.max() else group.argmax()]),
            error, state, self._flush[weld.name],
        )  # fmt: skip

    def _root(
        self, cycle: Cycle, weld: Weld, line: WeldLine, sizes: ndarray, carried: Mapping[str, Carried]
    ) -> Iterator[Fatigue]:
        if throat := weld.throat.size:
            first, second = carried[cycle.between[0]], carried.get(cycle.between[1] or "")
            flows = first.flow - (second.flow if second else 0), first.group - (second.group if second else 0)
            ranges = np.max(
                [np.linalg.norm(each[:, :3], axis=1) / throat + 6 * abs(each[:, 3]) / throat**2 for each in flows],
                axis=0,
            )
            shares = ranges / cycle.service.allowed(ROOT_CATEGORY)
            top, error, state = self._settle(("cycle", cycle.name, weld.name), shares, line, sizes)
            place = f'root of the weld "{weld.name}"'
            yield _fatigue(cycle, float(ranges[top]), ROOT_CATEGORY, vector(line.points[top]), place, error, state)

    def added_to(self, case: str, solved: Solved) -> Solved:
        own = {each.name: self._fatigue[each.name] for each in self._problem.cycles if each.between[0] == case}
        return replace(
            solved,
            welds={weld: each for (name, weld), each in self._welds.items() if name == case},
            fatigue={name: each for name, (each, _) in own.items()},
            field=replace(solved.field, life=np.min([life for _, life in own.values()], axis=0) if own else None),
        )


def _fatigue(cycle: Cycle, size: float, category: float, at: Vector, place: str, error: float, state: State) -> Fatigue:
    service = cycle.service
    damage = float(service.damage(size, category))
    life = service.cycles / damage if damage else None
    return Fatigue(size, at, life, damage, category, service.allowed(category), place, error, state)


def _difference(cycle: Cycle, first: Solution, second: Solution | None) -> Solution:
    """Component by component, so that a reversal counts in full. Whatever is singular in either case is so in this."""
    both = [first, second] if second else [first]
    supports = tuple(dict.fromkeys(support for each in both for support in each.case.supports))
    case = Case(cycle.name, [load for each in both for load in each.case.loads], supports, service=cycle.service)
    whole = replace(first, case=case, loads=[load for each in both for load in each.loads])
    whole = replace(whole, joints=()) if isinstance(whole, Assembled) else whole
    if not second:
        return whole
    displacement = first.displacement - second.displacement
    return replace(
        whole,
        displacement=displacement,
        stress=stress_of(first.mesh, first.stress.moduli, displacement),
        touches=[replace(each, is_from_rest=False) for each in (*first.touches, *second.touches)],
    )
