"""The bench ride's forces over a turn. x runs along the frame, y along the shafts to the back, and z up.

Forces square to a shaft are complex numbers, x + iz. The angle is the bench arm's, from straight down towards +x.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy import ndarray

from .....design.linkages.bench_ride import ARMS, Pose
from .....design.machines.bench_ride import BenchRide
from .....design.units import GRAVITY
from ...statics.frames import Beam, Frame

TURN = np.radians(np.arange(0, 360, 2.0))
CORNERS, TRANSVERSE = (1, 2), 1  # the frame's loaded nodes, and the beam between them


@dataclass(frozen=True)
class Side:
    """What one end of a shaft carries: its mass, and the first and second moments of that about the shaft."""

    mass: float
    first_moment: float
    inertia: float


@dataclass(frozen=True)
class Turning(Pose):
    """The ride at full speed, at one angle or many."""

    sides: tuple[Side, Side]
    acceleration: float
    occupancy: str = "full"

    def forces(self) -> dict[str, Any]:
        """On the shaft, at each of its stations."""
        at, swirl = self.ride.stations, self.ride.motion.speed**2 - 1j * self.acceleration
        forces = {
            arm: side.first_moment * swirl * self.direction(arm) - 1j * GRAVITY * side.mass
            for arm, side in zip(ARMS, self.sides, strict=True)
        }
        for bearing, other in (("bearing_a", "bearing_b"), ("bearing_b", "bearing_a")):
            forces[bearing] = sum(forces[arm] * (at[arm] - at[other]) for arm in ARMS) / (at[other] - at[bearing])
        return forces

    def torque(self, arm: str) -> Any:
        """That the shaft puts into the arm, in the sense of turning."""
        side = self.sides[ARMS.index(arm)]
        return GRAVITY * side.first_moment * np.real(self.direction(arm)) + self.acceleration * side.inertia

    def shaft_moment(self, y: float) -> Any:
        at = self.ride.stations
        return abs(sum(force * max(y - at[name], 0) for name, force in self.forces().items()))

    @property
    def drive_torque(self) -> Any:
        """On one shaft. Its drive sits on that corner of the frame, which takes it the other way round."""
        return sum(self.torque(arm) for arm in ARMS)

    def corner_load(self, is_driven: bool = False) -> ndarray:
        """The bearings' forces on one corner of the frame, with their moments: (angles, 6)."""
        forces, at = self.forces(), self.ride.stations
        force, lever = (np.atleast_1d(sum(forces[arm] * at[arm] ** power for arm in ARMS)) for power in (0, 1))
        zero = np.zeros(len(force))
        return np.column_stack(
            [
                np.real(force),
                zero,
                np.imag(force),
                np.imag(lever),
                zero + is_driven * self.drive_torque,
                -np.real(lever),
            ]
        )

    def describe(self, index: int | None = None) -> str:
        angle = self.angle if index is None else self.angle[index]
        return (
            f"angle {np.degrees(angle):.0f}°, {self.occupancy}, "
            f"{'steady' if not self.acceleration else 'running up' if self.acceleration > 0 else 'braking'}"
        )


def portal(ride: BenchRide) -> Frame:
    half, height, across = ride.frame.span / 2, ride.frame.height, (0, 1, 0)
    nodes = [(-half, 0, 0), (-half, 0, height), (half, 0, height), (half, 0, 0)]
    return Frame(
        nodes,
        [Beam(k, k + 1, ride.beam if k == TRANSVERSE else ride.frame, across) for k in range(3)],
        (0, 3),
        (0, 0, -GRAVITY),
    )
