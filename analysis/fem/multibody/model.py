"""A machine in one pose, as plain data in the machine's own axes."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from ..element import vector
from ..problem import ZERO, BodyLoad, Vector

AXES: tuple[Vector, ...] = ((1, 0, 0), (0, 1, 0), (0, 0, 1))
EVERYWHERE: Vector = (math.inf, math.inf, math.inf)


@dataclass(frozen=True)
class Port:
    """Where a part meets others: a named face, or as much of it as lies within `reach` of a point, along the part's axes."""

    face: str
    near: Vector = ZERO
    reach: Vector = EVERYWHERE


@dataclass(frozen=True, eq=False)
class Body:
    """One copy of a part. `placement` is a 3×4 matrix. Its weight is scaled to `mass`, if it has one."""

    part: str
    placement: ndarray
    mass: float | None = None

    @property
    def turn(self) -> ndarray:
        return self.placement[:, :3]

    def placed(self, points: ndarray) -> ndarray:
        return points @ self.turn.T + self.placement[:, 3]

    def port(self, face: str, at: Vector, reach: Vector) -> Port:
        if reach == EVERYWHERE:
            return Port(face)
        return Port(face, vector(np.round((at - self.placement[:, 3]) @ self.turn, 2)), reach)


@dataclass(frozen=True)
class Anchor:
    """A point that a rigid lever joins to a body's port. Without a body it is a point of the ground."""

    at: Vector
    body: str = ""
    port: Port = Port("")  # noqa: RUF009


@dataclass(frozen=True)
class Joint:
    """The `first` anchor cannot move against the `second` along `holds`, nor turn about `locks`.

    Both turn with the second anchor. So does `axis`, about which a hinge is free.
    """

    name: str
    first: Anchor
    second: Anchor
    holds: Sequence[Vector] = AXES
    locks: Sequence[Vector] = ()
    axis: Vector = (0, 1, 0)


@dataclass(frozen=True)
class Strut:
    """A member that is pinned at both ends, such as a cylinder. It keeps its length."""

    name: str
    first: Anchor
    second: Anchor


@dataclass(frozen=True)
class Circuit:
    """Struts, or joints that hold one direction, with equal forces: cylinders on one line, or sheaves on one rope.

    With a `force`, each pushes with that and is free to move.
    """

    members: Sequence[Joint | Strut]
    force: float | None = None


@dataclass(frozen=True)
class PointLoad:
    anchor: Anchor
    force: Vector


@dataclass(frozen=True, eq=False)
class Pose:
    """Every body has the weight of `gravity`, but those in `motions`, which have their own."""

    bodies: Mapping[str, Body]
    joints: Sequence[Joint | Circuit]
    loads: Sequence[PointLoad]
    gravity: Vector
    motions: Mapping[str, BodyLoad] = field(default_factory=dict)

    @property
    def connections(self) -> Iterator[Joint | Strut]:
        for joint in self.joints:
            yield from joint.members if isinstance(joint, Circuit) else [joint]

    @property
    def anchors(self) -> list[Anchor]:
        ends = [anchor for joint in self.connections for anchor in (joint.first, joint.second)]
        return list(dict.fromkeys([*ends, *(load.anchor for load in self.loads)]))

    def motion_of(self, body: str) -> BodyLoad:
        return self.motions.get(body, BodyLoad(self.gravity))


def hinge(name: str, first: Anchor, second: Anchor) -> Joint:
    """A pin along y."""
    return Joint(name, first, second, AXES, AXES[::2])


def clamp(name: str, first: Anchor, second: Anchor | None = None) -> Joint:
    """To the ground, without a second anchor."""
    return Joint(name, first, second or Anchor(first.at), AXES, AXES)
