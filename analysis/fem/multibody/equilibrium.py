"""One pose of a machine, from its reduced parts: its joints' forces, its displacement and its elastic critical load."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy import ndarray
from scipy.linalg import LinAlgError, block_diag, cho_factor, cho_solve, eigh

from ....design.errors import AnalysisError
from ..elasticity.recovery import Stress, recover, von_mises
from ..elasticity.stiffness import geometric_matrix
from ..element import vector
from ..problem import BodyLoad
from .constraints import Constraint, constraints_of, cross_matrix, turning_work
from .model import Anchor, Circuit, Pose
from .reduction import ReducedPart

_REDUNDANT = 1e-9  # of the strongest mixture of constraints
_NO_STIFFNESS = 1e-13


@dataclass(frozen=True, eq=False)
class _Equation:
    """Constraints that share one multiplier, which may be `given`."""

    constraints: list[Constraint]
    given: float | None = None


def _equations(pose: Pose) -> list[_Equation]:
    equations = []
    for joint in pose.joints:
        if isinstance(joint, Circuit):
            equations.append(_Equation([constraints_of(member)[0] for member in joint.members], joint.force))
        else:
            equations += [_Equation([constraint]) for constraint in constraints_of(joint)]
    return equations


class Machine:
    """Solved as it is made. Its coordinates are those of all its bodies, one after another."""

    def __init__(self, pose: Pose, parts: Mapping[str, ReducedPart]) -> None:
        self.pose, self.parts = pose, {name: parts[body.part] for name, body in pose.bodies.items()}
        starts = list(accumulate((len(part.shapes) for part in self.parts.values()), initial=0))
        self._spans = {name: slice(*starts[k : k + 2]) for k, name in enumerate(self.parts)}
        self._is_elastic = np.concatenate([np.arange(len(part.shapes)) >= 6 for part in self.parts.values()])
        self._motions = {anchor: self._motion_of(anchor) for anchor in pose.anchors}
        self._equations = _equations(pose)
        self.coordinates, self._multipliers = self._solved()

    def _lever(self, anchor: Anchor) -> ndarray:
        centre = self.parts[anchor.body].ports[anchor.port].centre
        return anchor.at - self.pose.bodies[anchor.body].placed(centre)

    def _motion_of(self, anchor: Anchor) -> ndarray:
        """(6, coordinates): its movement and its rotation."""
        motion = np.zeros((6, len(self._is_elastic)))
        if anchor.body:
            turn, of_port = self.pose.bodies[anchor.body].turn, self.parts[anchor.body].ports[anchor.port].motion
            motion[:, self._spans[anchor.body]] = block_diag(turn, turn) @ of_port
            motion[:3] -= cross_matrix(self._lever(anchor)) @ motion[3:]
        return motion

    def _ends(self, constraint: Constraint) -> ndarray:
        return np.vstack([self._motions[constraint.joint.first], self._motions[constraint.joint.second]])

    def _loads(self) -> ndarray:
        loads = np.zeros(len(self._is_elastic))
        for name, body in self.pose.bodies.items():
            motion, part = self.pose.motion_of(name), self.parts[name]
            origin = motion.origin - body.placement[:, 3]
            local = BodyLoad(
                *(vector(each @ body.turn) for each in (motion.gravity, motion.spin, motion.spin_up, origin))
            )
            loads[self._spans[name]] = part.work_of(local) * (body.mass or part.mass) / part.mass
        return loads + sum(load.force @ self._motions[load.anchor][:3] for load in self.pose.loads)

    def _solved(self) -> tuple[ndarray, ndarray]:
        rows = np.array([sum(each.slope @ self._ends(each) for each in row.constraints) for row in self._equations])
        multipliers = np.array([equation.given or 0.0 for equation in self._equations])
        is_held = np.array([equation.given is None for equation in self._equations])
        loads = self._loads() + multipliers @ rows
        of_rows, strengths, ways = np.linalg.svd(rows[is_held])
        rank = int((strengths > _REDUNDANT * strengths[0]).sum())
        self._allowed = ways[rank:].T
        self._stiffness = self._allowed[self._is_elastic].T @ self._allowed[self._is_elastic]
        try:
            factor = cho_factor(self._stiffness - _NO_STIFFNESS * np.eye(len(self._stiffness)))
        except LinAlgError:
            raise AnalysisError("the machine is a mechanism in this pose. Keep its travel from a dead centre") from None
        coordinates = self._allowed @ cho_solve(factor, loads @ self._allowed)
        unbalanced = coordinates * self._is_elastic - loads
        multipliers[is_held] = of_rows[:, :rank] @ (ways[:rank] @ unbalanced / strengths[:rank])
        self.imbalance = float(
            np.linalg.norm(unbalanced - multipliers[is_held] @ rows[is_held]) / np.linalg.norm(loads)
        )
        return coordinates, multipliers

    @property
    def _constraints(self) -> list[tuple[Constraint, float]]:
        pairs = zip(self._equations, self._multipliers, strict=True)
        return [(constraint, multiplier) for equation, multiplier in pairs for constraint in equation.constraints]

    @cached_property
    def forces(self) -> dict[str, ndarray]:
        """Each joint's force and moment on its first anchor."""
        forces = {joint.name: np.zeros(6) for joint in self.pose.connections}
        for constraint, multiplier in self._constraints:
            forces[constraint.joint.name] += multiplier * constraint.slope[:6]
        return forces

    def movement(self, anchor: Anchor) -> ndarray:
        return self._motions[anchor][:3] @ self.coordinates

    def displacement(self, body: str, coordinates: ndarray) -> ndarray:
        """In the machine's axes."""
        return self.parts[body].displacement(coordinates[self._spans[body]]) @ self.pose.bodies[body].turn.T

    @cached_property
    def stresses(self) -> dict[str, Stress]:
        """Each in its part's own axes."""
        elastic = self.coordinates * self._is_elastic
        return {
            name: recover(part.mesh, [part.material], part.displacement(elastic[self._spans[name]]))
            for name, part in self.parts.items()
        }

    @property
    def stiffness_error(self) -> float:
        """The share by which the meshes are too stiff: the energy of the stress's error (Zienkiewicz and Zhu) over its own."""
        error, energy = 0.0, 1e-300
        for name, stress in self.stresses.items():
            volumes = self.parts[name].mesh.straight_volumes
            error += volumes @ stress.disagreement**2
            energy += volumes @ (von_mises(stress.gauss) ** 2).mean(axis=1)
        return float(error / energy)

    def buckling(self) -> tuple[float, ndarray]:
        """The lowest elastic critical load factor, which is infinite if nothing buckles, and its mode's coordinates."""
        softening = -self._allowed.T @ (self._of_stress() + self._of_joints()) @ self._allowed
        last = len(softening) - 1
        (inverse,), mode = eigh((softening + softening.T) / 2, self._stiffness, subset_by_index=(last, last))
        return (1 / inverse if inverse > 0 else math.inf), self._allowed @ mode[:, 0]

    def _of_stress(self) -> ndarray:
        blocks = []
        for name, part in self.parts.items():
            matrix = geometric_matrix(part.mesh, self.stresses[name].gauss)
            blocks.append(sum(along.T @ (matrix @ along) for along in np.ascontiguousarray(part.shapes.T)))
        return np.asarray(block_diag(*blocks))

    def _of_joints(self) -> ndarray:
        """The geometric stiffness of the joints, and of each lever between an anchor and its port."""
        matrix, actions = np.zeros((len(self._is_elastic),) * 2), {anchor: np.zeros(6) for anchor in self._motions}
        for constraint, multiplier in self._constraints:
            ends = self._ends(constraint)
            matrix -= multiplier * ends.T @ (constraint.curvature @ ends)
            actions[constraint.joint.first] += multiplier * constraint.slope[:6]
            actions[constraint.joint.second] += multiplier * constraint.slope[6:]
        for load in self.pose.loads:
            actions[load.anchor][:3] += load.force
        for anchor in (anchor for anchor in actions if anchor.body):
            rotation = self._motions[anchor][3:]
            matrix -= rotation.T @ (self._lever_work(anchor, actions[anchor]) @ rotation)
        return matrix

    def _lever_work(self, anchor: Anchor, action: ndarray) -> ndarray:
        """The force turns with its lever. The stress has counted the port's tractions, which only stand for its moment."""
        lever, turn = self._lever(anchor), self.pose.bodies[anchor.body].turn
        second = turn @ self.parts[anchor.body].ports[anchor.port].second @ turn.T
        spin = np.linalg.solve(np.trace(second) * np.eye(3) - second, action[3:] + np.cross(lever, action[:3]))
        return turning_work(np.outer(action[:3], lever) - cross_matrix(spin) @ second)
