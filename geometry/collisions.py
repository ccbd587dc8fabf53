"""Which placed solids run into each other. It is the slow, exact way, against which the fits are tested."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np
from numpy import ndarray

from .kernel import cylinder_of
from .model import Model, Part, Placement
from .shapes import CLOSE, Y, on_cylinder, on_plane

_LEAST_VOLUME = 1e-3  # mm³


@dataclass(frozen=True, eq=False)
class _Bounds:
    corners: ndarray  # of its box, as columns with a fourth entry of one
    is_turned: bool  # about its own y, so that its angle does not matter

    @classmethod
    def of(cls, part: Part) -> "_Bounds":
        box = part.solid.BoundingBox()
        corners = np.array([*product((box.xmin, box.xmax), (box.ymin, box.ymax), (box.zmin, box.zmax), (1,))]).T
        return cls(corners, _is_turned(part))

    def misses(self, other: "_Bounds", relative: ndarray) -> bool:
        own, moved = self.corners[:3], (relative @ other.corners)[:3]
        return bool(np.maximum(own.min(axis=1) - moved.max(axis=1), moved.min(axis=1) - own.max(axis=1)).max() > -CLOSE)


def _is_turned(part: Part) -> bool:
    for face in part.solid.Faces():
        cylinder, y = cylinder_of(face), face.Center().y
        tests = [on_cylinder(2 * cylinder.radius, Y)] if cylinder else [on_plane(Y, y), on_plane((0, -1, 0), -y)]
        if not any(test(face) for test in tests):
            return False
    return True


class Collisions:
    """For one design in any number of poses. Two parts that lie as they did before are not intersected again."""

    def __init__(self) -> None:
        self._bounds: dict[str, _Bounds] = {}
        self._volumes: dict[tuple[str | float, ...], float] = {}

    def among(self, placements: Sequence[Placement]) -> dict[tuple[str, str], float]:
        """The volume that each pair of instances shares, if any."""
        model = Model(placements)
        self._bounds |= {name: _Bounds.of(part) for name, part in model.parts.items() if name not in self._bounds}
        placed = [
            (name, placement, np.vstack([placement.matrix, (0, 0, 0, 1)]))
            for name, placement in model.instances().items()
        ]
        placed.sort(key=lambda entry: self._bounds[entry[1].part.name].is_turned)
        volumes = {
            (name, other_name): self._shared(first, second, np.linalg.solve(matrix, other_matrix))
            for (name, first, matrix), (other_name, second, other_matrix) in combinations(placed, 2)
        }
        return {names: volume for names, volume in volumes.items() if volume > _LEAST_VOLUME}

    def _shared(self, first: Placement, second: Placement, relative: ndarray) -> float:
        one, other = self._bounds[first.part.name], self._bounds[second.part.name]
        if one.misses(other, relative) or other.misses(one, np.linalg.inv(relative)):
            return 0.0
        place = relative[:3, 1::2] if other.is_turned else relative[:3]
        if one.is_turned and abs(relative[1, 1]) > 1 - 1e-12:
            place = np.array([relative[1, 1], relative[1, 3], np.hypot(*relative[:3:2, 3])])
        key = (first.part.name, second.part.name, *place.round(7).ravel().tolist())
        if key not in self._volumes:
            solid, other_solid = (placed.part.solid.moved(placed.location) for placed in (first, second))
            self._volumes[key] = solid.intersect(other_solid).Volume()
        return self._volumes[key]
