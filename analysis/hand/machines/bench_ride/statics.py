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
    """What one end of a shaft carries: its mass, and the first and second moments of that about the shaft.

    `offset_mass` and `offset_moment` are the first two again, with each mass times its distance behind the arm's plane.
    """

    mass: float
    first_moment: float
    inertia: float
    offset_mass: float = 0.0
    offset_moment: float = 0.0

    def plus(self, mass: float, radius: float, offset: float = 0.0) -> "Side":
        added = mass, mass * radius, mass * radius**2, mass * offset, mass * radius * offset
        return Side(*(own + more for own, more in zip(vars(self).values(), added, strict=True)))


@dataclass(frozen=True)
class Turning(Pose):
    """The ride at full speed, at one angle or many."""

    sides: tuple[Side, Side]
    acceleration: float
    occupancy: str = "full"
    shaft_mass: float = 0.0
    corner_mass: float = 0.0

    def _inertia(self, arm: str, mass: float, first_moment: float) -> Any:
        """With the weight."""
        swirl = self.ride.motion.speed**2 - 1j * self.acceleration
        return first_moment * swirl * self.direction(arm) - 1j * GRAVITY * mass

    def couple(self, arm: str) -> Any:
        """The arm's forces on the shaft, each times its distance behind the arm's plane."""
        side = self.sides[ARMS.index(arm)]
        return self._inertia(arm, side.offset_mass, side.offset_moment)

    @property
    def bench_force(self) -> Any:
        """On one pin."""
        load = self.ride.load
        mass = (load.bench_mass + load.riders * load.rider_mass * (self.occupancy == "full")) / 2
        return self._inertia(ARMS[0], mass, mass * self.ride.bench_arm.length)

    def _loads(self) -> tuple[dict[str, Any], Any, Any]:
        """The arms' forces. Then all that is on the shaft: its sum, and that of each force times its y."""
        at, weight = self.ride.stations, -1j * GRAVITY * self.shaft_mass
        forces = {
            arm: self._inertia(arm, side.mass, side.first_moment) for arm, side in zip(ARMS, self.sides, strict=True)
        }
        lever = sum(forces[arm] * at[arm] + self.couple(arm) + weight * at[arm] / 2 for arm in ARMS)
        return forces, sum(forces.values()) + weight, lever

    def forces(self) -> dict[str, Any]:
        """On the shaft, at each of its stations."""
        at, (forces, total, lever) = self.ride.stations, self._loads()
        for bearing, other in (("bearing_a", "bearing_b"), ("bearing_b", "bearing_a")):
            forces[bearing] = (lever - total * at[other]) / (at[other] - at[bearing])
        return forces

    def torque(self, arm: str) -> Any:
        """That the shaft puts into the arm, in the sense of turning."""
        side = self.sides[ARMS.index(arm)]
        return GRAVITY * side.first_moment * np.real(self.direction(arm)) + self.acceleration * side.inertia

    def root_forces(self, arm: str) -> ndarray:
        """In the arm at the shaft: N, two shears, the torque and two moments, as a frame's member has them."""
        force, couple = (each / self.direction(arm) for each in (self.forces()[arm], self.couple(arm)))
        return np.stack([force.real, 0 * force.real, force.imag, couple.imag, self.torque(arm), couple.real], axis=-1)

    def shaft_moment(self, y: float) -> Any:
        """From the nearer end. The shaft's own weight is taken at its two hubs."""
        at, forces, weight = self.ride.stations, self.forces(), -0.5j * GRAVITY * self.shaft_mass
        arm, bearing = (ARMS[0], "bearing_a") if y < 0 else (ARMS[1], "bearing_b")
        moment = (forces[arm] + weight) * (at[arm] - y) + self.couple(arm)
        return abs(moment + forces[bearing] * (at[bearing] - y) * (abs(y) < abs(at[bearing])))

    @property
    def drive_torque(self) -> Any:
        """On one shaft. Its drive sits on that corner of the frame, which takes it the other way round."""
        return sum(self.torque(arm) for arm in ARMS)

    def corner_load(self, is_driven: bool = False) -> ndarray:
        """The bearings' forces on one corner of the frame, with their moments: (angles, 6)."""
        _, total, lever = self._loads()
        force, lever = np.atleast_1d(total - 1j * GRAVITY * self.corner_mass, lever)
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
