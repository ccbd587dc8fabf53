"""The collapse load of a rigid-plastic von Mises body on one mesh, by the alternating direction method (ADMM).

Each step projects a stress field onto the yield surface and then, by one elastic solve, back into balance with the
loads. That solve's displacement is the mechanism. Pressure is continuous and linear: with a pressure of its own at each
Gauss point, flow that keeps its volume would lock the mesh, and with one for each element thin walls would be too weak.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from numpy import ndarray
from scipy.sparse.linalg import cg

from ..elasticity.recovery import averaged, nodal_mean
from ..elasticity.stiffness import summed
from ..element import STRAIGHT
from ..kernels import compiled
from ..meshing.mesh import Mesh
from ..solvers.cholesky import Factor
from ..solvers.constraints import Constrained
from ..solvers.holds import NodalHolds, constrain
from ..solvers.ordering import fronts_on
from ..solvers.springs import Springs

_RELAXATION = 1.7
_BULK = 3.0  # times the shear modulus, in the elastic solve
_SPEEDS = 0.03, 300.0  # the range of flow, against the typical, that the elastic solve's modulus follows
_SCHEDULE = ((12, True), (14, True), (10, False), (18, True), (30, False), (60, False), (100, False))
_LINEAR = np.column_stack([1 - STRAIGHT.local.sum(axis=1), STRAIGHT.local])
_SHEAR_TWICE = np.array([1.0, 1.0, 1.0, 2.0, 2.0, 2.0])


@dataclass(frozen=True, eq=False)
class Flow:
    """On this mesh the collapse factor lies between `lower`, from a balanced stress, and `upper`, from the mechanism.

    `work` and `gaps` are each element's share in the plastic work, and in the relative error of the mesh itself.
    """

    lower: float
    upper: float
    velocity: ndarray
    work: ndarray
    gaps: ndarray


class _Joints:
    """Their forces take the same steps as the stress, with no pulling in the place of no yielding."""

    def __init__(self, springs: Springs, capacities: ndarray) -> None:
        self._unit = self._springs = springs
        self._capacities = capacities
        self._trial = np.zeros(len(springs))

    def _allowed(self) -> ndarray:
        return np.clip(self._trial, -self._capacities, np.where(self._springs.presses, 0, self._capacities))

    def stiffened(self, shear: ndarray) -> Springs:
        stiffness, allowed = self._unit.stiffness * shear[self._unit.nodes], self._allowed()
        self._trial = allowed + (self._trial - allowed) * stiffness / self._springs.stiffness
        self._springs = replace(self._unit, stiffness=stiffness)
        return self._springs

    def mirrored(self) -> ndarray:
        return (self._springs.rows.T @ (2 * self._allowed() - self._trial)).reshape(-1, 3)

    def advance(self, velocity: ndarray, load: float) -> float:
        """Returns the share of the load that is not carried as it may be.

        That is the share of the contact forces which pulls, and by how much a bolt is over its capacity.
        """
        allowed, springs = self._allowed(), self._springs
        balanced = 2 * allowed - self._trial + springs.stiffness * (springs.rows @ velocity.ravel())
        self._trial = self._trial + _RELAXATION * (balanced - allowed)
        in_contact = balanced[springs.presses]
        pulling = min(2 * float(np.maximum(in_contact, 0).sum() / max(abs(in_contact).sum(), load, 1e-300)), 0.99)
        return 1 - (1 - pulling) / max(float((abs(balanced) / self._capacities).max()), 1.0)

    def work(self, velocity: ndarray) -> float:
        return float(self._allowed() @ (self._springs.rows @ velocity.ravel()))


class Plastic:
    """Stress is a deviator and a pressure at each Gauss point, (elements, 4, 7), in units of the yield strength."""

    def __init__(
        self, mesh: Mesh, held: ndarray, forces: ndarray, redundant: ndarray, threads: int, joints: Springs,
        capacities: ndarray, strengths: ndarray,
    ) -> None:  # fmt: skip
        """`forces` are divided by a yield strength, and `strengths` are the elements' in terms of that.

        `held` leaves no rigid motion, and `redundant` forces are free. `joints` are rigid, but those that press may open, and
        none takes more than its capacity, which is divided as the `forces` are.
        """
        self._mesh, self._threads, self._holds = mesh, threads, NodalHolds(held)
        self._forces = self._holds.released(forces)
        self._load = float(np.linalg.norm(self._forces, axis=1).sum())
        self._redundant = np.reshape([self._holds.released(pattern) for pattern in redundant], redundant.shape)
        self._strengths = strengths
        self._gradients, volumes = mesh.gauss_gradients()
        self._volumes, self._joints = (
            volumes * self._strengths[:, None],
            _Joints(joints, capacities) if joints else None,
        )
        self._vertices = np.unique(mesh.tets[:, :4], return_inverse=True)[1].reshape(-1, 4).astype(np.int32)
        self._pressure = np.zeros(self._vertices.max() + 1)
        self._trial, self._yielded, self._rate = (np.zeros((len(mesh.tets), 4, 7)) for _ in range(3))
        self._factorise(np.ones(len(mesh.tets)))
        self._velocity, self._lower = self._unit, 0.0
        _strain_rates(mesh.tets, self._gradients, self._unit, self._rate)
        # Scaled so that the first step is the elastic field at twice its first yield.
        self._power = self._compliance / _equivalent(self._rate).max()

    def _factorise(self, shear: ndarray) -> None:
        mesh, self._shear = self._mesh, shear
        moduli = np.outer(shear * self._strengths, (_BULK - 2 / 3, 1.0))
        matrix = summed(mesh, mesh.tets, moduli, [(slice(None), STRAIGHT)], self._threads)
        if self._joints:
            matrix = self._joints.stiffened(nodal_mean(mesh, shear)).added_to(matrix)
        constrain(matrix, self._holds.nodes, self._holds.projectors)
        self._factor = None  # frees the last one first
        self._factor = Factor(matrix, fronts_on(mesh, matrix), self._threads)
        if len(self._redundant):
            self._factor = Constrained(self._factor, self._redundant[:0], self._redundant)
        self._unit = self._factor(self._forces)
        self._compliance = float(np.vdot(self._forces, self._unit))
        blocks = np.einsum("eq,qa,qb->eab", self._volumes / shear[:, None], _LINEAR, _LINEAR, optimize=True)
        rows, columns = np.repeat(self._vertices, 4, axis=1), np.tile(self._vertices, 4)
        self._mass = sp.csr_matrix((blocks.ravel(), (rows.ravel(), columns.ravel())))
        self._jacobi = sp.diags(1 / self._mass.diagonal())

    def flows(self) -> Iterator[Flow]:
        """Ever closer bounds."""
        self._advance(6)
        for steps, is_reweighed in _SCHEDULE:
            if is_reweighed:
                self._reweigh()
            self._advance(steps)
            yield self._flow()

    def _reweigh(self) -> None:
        """Softens the elastic solve where the flow is fast, which lets a narrow mechanism form in few steps."""
        speed = np.sqrt((_equivalent(self._rate) ** 2).mean(axis=1)) / 1.5
        order = np.argsort(speed)
        work = np.cumsum((speed * self._volumes.sum(axis=1))[order])
        typical = speed[order[np.searchsorted(work, work[-1] / 2)]]
        shear = 1 / (3 * np.clip(speed, *(typical * share for share in _SPEEDS)))
        self._trial[:] = self._yielded + (self._trial - self._yielded) * (shear / self._shear)[:, None, None]
        self._factorise(shear)

    def _advance(self, steps: int) -> None:
        tets, trial, yielded = self._mesh.tets, self._trial, self._yielded
        assert self._factor
        for _ in range(steps):
            weighted = (trial[..., 6] * self._volumes / self._shear[:, None]) @ _LINEAR
            pressure = np.bincount(self._vertices.ravel(), weighted.ravel())
            self._pressure = cg(self._mass, pressure, self._pressure, rtol=1e-5, M=self._jacobi)[0]
            internal = np.zeros_like(self._forces)
            _yield(
                tets,
                self._gradients,
                self._volumes,
                trial,
                self._pressure[self._vertices] @ _LINEAR.T,
                yielded,
                internal,
            )
            if self._joints:
                internal += self._joints.mirrored()
            moved = self._factor(self._holds.released(internal))
            factor = (self._power + np.vdot(self._forces, moved)) / self._compliance
            self._velocity = factor * self._unit - moved
            _strain_rates(tets, self._gradients, self._velocity, self._rate)
            pulling = self._joints.advance(self._velocity, factor * self._load) if self._joints else 0.0
            self._lower = max(self._lower, (1 - pulling) * factor / _balance(self._rate, self._shear, yielded, trial))

    def _flow(self) -> Flow:
        speed = _equivalent(self._rate) / 1.5
        work = (speed * self._volumes).sum(axis=1)
        # What the flow has not yet kept of its volume is paid for at the pressure that it has reached.
        swelling = np.sum(self._yielded[..., 6] * self._rate[..., 6] * self._volumes)
        swelling += self._joints.work(self._velocity) if self._joints else 0.0
        smooth = self._smoothed(self._yielded[..., :6])
        gaps = ((speed - (smooth * self._rate[..., :6]) @ _SHEAR_TWICE) * self._volumes).sum(axis=1)
        upper = float((work.sum() + swelling) / self._power)
        return Flow(min(self._lower, upper), upper, self._velocity, work / work.sum(), gaps / work.sum())

    def _smoothed(self, deviator: ndarray) -> ndarray:
        """Made continuous, as the true stress is. It does less work on the mechanism the coarser the mesh is."""
        smooth = STRAIGHT.shape @ averaged(self._mesh, np.ascontiguousarray(deviator))[0][self._mesh.tets]
        return smooth / np.maximum(_equivalent(smooth), 1)[..., None]


def _equivalent(tensors: ndarray) -> ndarray:
    """Von Mises' measure of a deviator."""
    return np.sqrt(1.5 * tensors[..., :6] ** 2 @ _SHEAR_TWICE)


@compiled
def _von_mises(s: ndarray) -> float:
    return (1.5 * (s[0] ** 2 + s[1] ** 2 + s[2] ** 2) + 3 * (s[3] ** 2 + s[4] ** 2 + s[5] ** 2)) ** 0.5


@compiled
def _strain_rates(tets: ndarray, gradients: ndarray, velocity: ndarray, out: ndarray) -> None:
    """The deviator, and last the change of volume."""
    for tet in range(len(tets)):
        for point in range(4):
            xx = yy = zz = xy = yz = xz = 0.0
            for k in range(10):
                u, v, w = velocity[tets[tet, k], 0], velocity[tets[tet, k], 1], velocity[tets[tet, k], 2]
                x, y, z = gradients[tet, point, 0, k], gradients[tet, point, 1, k], gradients[tet, point, 2, k]
                xx, yy, zz = xx + u * x, yy + v * y, zz + w * z
                xy, yz, xz = xy + u * y + v * x, yz + v * z + w * y, xz + u * z + w * x
            swell = xx + yy + zz
            out[tet, point, 0], out[tet, point, 3] = xx - swell / 3, xy / 2
            out[tet, point, 1], out[tet, point, 4] = yy - swell / 3, yz / 2
            out[tet, point, 2], out[tet, point, 5] = zz - swell / 3, xz / 2
            out[tet, point, 6] = swell


@compiled
def _yield(
    tets: ndarray, gradients: ndarray, volumes: ndarray, trial: ndarray, pressure: ndarray, yielded: ndarray,
    forces: ndarray,
) -> None:  # fmt: skip
    """Projects the trial stress onto the yield surface, and adds the nodal forces of its mirror image in that."""
    s = np.empty(7)
    for tet in range(len(tets)):
        for point in range(4):
            share = 1 / max(_von_mises(trial[tet, point]), 1.0)
            for i in range(7):
                yielded[tet, point, i] = share * trial[tet, point, i] if i < 6 else pressure[tet, point]
                s[i] = (2 * yielded[tet, point, i] - trial[tet, point, i]) * volumes[tet, point]
            for k in range(10):
                x, y, z = gradients[tet, point, 0, k], gradients[tet, point, 1, k], gradients[tet, point, 2, k]
                forces[tets[tet, k], 0] += (s[0] + s[6]) * x + s[3] * y + s[5] * z
                forces[tets[tet, k], 1] += s[3] * x + (s[1] + s[6]) * y + s[4] * z
                forces[tets[tet, k], 2] += s[5] * x + s[4] * y + (s[2] + s[6]) * z


@compiled
def _balance(rate: ndarray, shear: ndarray, yielded: ndarray, trial: ndarray) -> float:
    """Moves the trial stress on by the balanced one's distance from yield, and returns that one's largest von Mises."""
    balanced, largest = np.empty(7), 0.0
    for tet in range(len(rate)):
        for point in range(4):
            for i in range(7):
                elastic = shear[tet] * (2.0 if i < 6 else _BULK) * rate[tet, point, i]
                balanced[i] = 2 * yielded[tet, point, i] - trial[tet, point, i] + elastic
                trial[tet, point, i] += _RELAXATION * (balanced[i] - yielded[tet, point, i])
            largest = max(largest, _von_mises(balanced))
    return largest
