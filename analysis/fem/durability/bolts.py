"""A part's bolt forces, from mesh to mesh."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy import ndarray
from scipy.spatial import KDTree

from ...states import State
from ..element import vector
from ..problem import Accuracy, Bolt, Case, Problem, scaled
from ..results import BoltedJoint, BoltForces, SolvedBolt
from ..solving.solution import Solution
from ..solving.statics import Statics
from ..stress.next_sizes import sources_at
from ..stress.rise import Demands

_IDLE = 0.3  # of a bolt's strength: a lower force has its error measured against this
_RIVAL = 0.9  # of the most loaded bolt
_MOST_REFINED = 4  # bolts; the others of a ring are much like them
_PRYING_REACH = 4.0  # bolt diameters
_FINER, _FINEST = 0.6, 0.25  # of the contact's elements, and of the bolt's diameter
_FIRST_ERROR = 0.1


def _factored(case: Case, factor: float) -> Case:
    supports = [replace(each, displacement=vector(factor * np.array(each.displacement))) for each in case.supports]
    supports = [replace(each, tension=each.tension and factor * each.tension) for each in supports]
    return replace(case, loads=[scaled(load, factor) for load in case.loads], supports=tuple(supports), shares=())


def strength_shares(bolts: Sequence[Bolt], forces: Sequence[BoltForces]) -> ndarray:
    """Each bolt's tension and shear, over its strength in them."""
    strengths = [(bolt.fastener.tension_strength, bolt.fastener.shear_strength) for bolt in bolts]
    return np.array([(each.tension, each.shear) for each in forces]) / strengths


class BoltAssessor:
    """Prying hangs on where the plates touch, so the contact round the most loaded bolts is refined until their forces stay."""

    def __init__(self, problem: Problem, case: Case, accuracy: Accuracy) -> None:
        self._bolts, self._case, self._accuracy = problem.bolts, case, accuracy
        self._last: ndarray | None = None
        self.results: dict[str, SolvedBolt] = {}
        self.joints: list[BoltedJoint] = []
        self.wanted: list[ndarray] = []
        self.is_converged = not problem.bolts

    def assess(self, working: Solution, statics: Statics) -> None:
        """Once the factored forces have converged, a mesh that is refined for something else does not find them again."""
        if not self._bolts:
            return
        if self.is_converged:
            pairs = zip(self.results.items(), working.bolt_forces, strict=True)
            self.results = {name: replace(known, working=forces) for (name, known), forces in pairs}
            return
        factors = {bolt.factor for bolt in self._bolts}
        solved = {each: statics.at_the_limit(_factored(self._case, each)).without_factor() for each in factors}
        factored = [solved[bolt.factor].bolt_forces[k] for k, bolt in enumerate(self._bolts)]
        shares = np.hstack([strength_shares(self._bolts, forces) for forces in (factored, working.bolt_forces)])
        error = _FIRST_ERROR
        if self._last is not None:  # half of the last change is taken as still to come
            error = float(abs(shares - self._last).max() / max(shares[:, :2].max(), _IDLE)) / 2
        self._last, self.is_converged = shares, error <= self._accuracy.tolerance and self._last is not None
        state = State.CONVERGED if self.is_converged else State.UNCONVERGED
        self.results = {
            bolt.name: SolvedBolt(at_work, at_limit, bolt.factor, solved[bolt.factor].case.is_snug, error, state)
            for bolt, at_work, at_limit in zip(self._bolts, working.bolt_forces, factored, strict=True)
        }
        self.joints = list(bolted_joints(self._bolts, working, solved))
        self.wanted = [] if self.is_converged else self._sizes(solved[max(factors)], shares[:, :2].max(axis=1))

    def demands(self) -> Demands:
        assert self._last is not None
        return Demands(np.array([_first_plane(bolt) for bolt in self._bolts]), self._last[:, :2].max(axis=1))

    def _sizes(self, solution: Solution, shares: ndarray) -> list[ndarray]:
        highest = [k for k in np.argsort(-shares)[:_MOST_REFINED] if shares[k] >= _RIVAL * shares.max()]
        centres = KDTree([_first_plane(self._bolts[k]) for k in highest])
        diameter, wanted = self._bolts[highest[0]].fastener.diameter, []
        for forces in (each for each in solution.joints if each.joint.is_bolted):
            domain, interface = forces.term.domain, forces.term.interface
            sizes = np.zeros(len(domain.mesh.points))
            sizes[interface.springs.nodes] = interface.sizes * (forces.tensions < 0)
            sizes, points = domain.extend(sizes), domain.whole.points
            is_near = (sizes > 0) & (centres.query(points)[0] < _PRYING_REACH * diameter)
            wanted.append(sources_at(points[is_near], np.maximum(_FINER * sizes[is_near], _FINEST * diameter)))
        return wanted


def _first_plane(bolt: Bolt) -> ndarray:
    """Where its axis meets its first shear plane."""
    return bolt.head + np.array(bolt.axis) * (bolt.plies[0].end + bolt.plies[1].start) / 2


def bolted_joints(
    bolts: Sequence[Bolt], working: Solution, factored: Mapping[float, Solution]
) -> Iterator[BoltedJoint]:
    """Parallel bolts that join the same solids act as one group."""
    groups: dict[object, list[int]] = {}
    for number, bolt in enumerate(bolts):
        solids = [ply.solid for ply in bolt.plies]
        direction = tuple(np.outer(bolt.axis, bolt.axis).round(3).ravel())
        groups.setdefault((tuple(min(solids, solids[::-1])), direction), []).append(number)
    for numbers in groups.values():
        first = bolts[numbers[0]]
        centre = np.average(
            [_first_plane(bolts[k]) for k in numbers], 0, [bolts[k].fastener.stress_area for k in numbers]
        )
        force, moment = _carried(bolts, numbers, solution := factored[first.factor], centre)
        tension = sum(solution.bolt_forces[k].tension for k in numbers)
        pulls = [tension + float(_pressure_on(solution, first, plane).sum()) for plane in range(len(first.gaps))]
        yield BoltedJoint(numbers, vector(centre), vector(force), vector(moment), pulls, _slip(first, working))


def _carried(
    bolts: Sequence[Bolt], numbers: Sequence[int], solution: Solution, centre: ndarray
) -> tuple[ndarray, ndarray]:
    """What the bolts and the faces between their first two plies do to the first."""
    first, points, forces, couples = bolts[numbers[0]], [], [], np.zeros(3)
    axis = np.array(first.axis)
    for number in numbers:
        bolt, found = bolts[number], solution.bolt_forces[number]
        is_alike = axis @ bolt.axis > 0  # or else its head is on the other side
        points.append(_first_plane(bolt))
        forces.append(found.tension * axis + (found.shears[0] if is_alike else -np.array(found.shears[-1])))
        couples += np.array(found.moments[0]) * (1 if is_alike else -1)
    points = np.concatenate([points, solution.mesh.points])
    forces = np.concatenate([forces, np.outer(_pressure_on(solution, first, 0), axis)])
    return forces.sum(axis=0), couples + np.cross(points - centre, forces).sum(axis=0)


def _pressure_on(solution: Solution, bolt: Bolt, plane: int) -> ndarray:
    """Along the bolt, each node's force from the contact in this shear plane, on the side towards the head."""
    above, below = bolt.plies[plane : plane + 2]
    mesh, forces = solution.mesh, np.zeros(len(solution.mesh.points))
    for joint in solution.joints:
        if joint.joint.is_bolted and set(joint.joint.solids) == {above.solid, below.solid}:
            forces += joint.forces @ bolt.axis
    # A fork presses on its strap in two planes.
    depths = (mesh.points - bolt.head) @ bolt.axis
    is_in_plane = abs(depths - above.end) < min(above.thickness, below.thickness) / 2
    return forces * (is_in_plane & (mesh.node_solid == above.solid))


def _slip(bolt: Bolt, solution: Solution) -> float:
    """The largest of the joints that it passes through."""
    solids, slips = {ply.solid for ply in bolt.plies}, [0.0]
    for joint in (each for each in solution.joints if each.joint.is_bolted and set(each.joint.solids) <= solids):
        for sliders in joint.term.sliders(solution.iterate):
            slipped = sliders.slips(sliders.springs.stretches(solution.iterate.displacement))
            slips.append(float(slipped @ joint.tensions / (joint.tensions.sum() or 1.0)))
    return max(slips)
