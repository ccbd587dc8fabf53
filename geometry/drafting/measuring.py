"""Measures a drawing's dimensions on the solid."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import cadquery as cq
import numpy as np
from numpy import ndarray

from ...design.axes import AXES
from ..kernel import cylinder_of
from .notes import Between, Round, Size
from .stock import corners_of

_MOST_ROUNDS = 4
_SAME = 1e-3  # mm


@dataclass(frozen=True, eq=False)
class Measured:
    """`ends` has, for each end, the solid's points that lie there. `key` is empty for an overall size."""

    key: str
    axis: int
    ends: tuple[ndarray, ndarray]
    prefix: str = ""

    @property
    def levels(self) -> tuple[float, float]:
        low, high = sorted(float(end[0, self.axis]) for end in self.ends)
        return low, high

    @property
    def value(self) -> float:
        return self.levels[1] - self.levels[0]


@dataclass(frozen=True, eq=False)
class Bore:
    """A cylindrical face, inside or out, from one end of its axis to the other."""

    ends: ndarray
    radius: float
    is_whole: bool

    @property
    def axis(self) -> int:
        return int(abs(self.ends[1] - self.ends[0]).argmax())


class Gauge:
    def __init__(self, solid: cq.Shape) -> None:
        self._solid = solid
        self.low, self.high = corners_of(solid)

    @cached_property
    def bores(self) -> list[Bore]:
        found = []
        for face in self._solid.Faces():
            if face.geomType() == "CYLINDER" and (cylinder := cylinder_of(face)):
                levels = [(vertex.Center() - cylinder.point).dot(cylinder.axis) for vertex in face.Vertices()]
                ends = np.array(
                    [(cylinder.point + cylinder.axis * level).toTuple() for level in (min(levels), max(levels))]
                )
                start, end, *_ = face.uvBounds()
                found.append(Bore(ends, cylinder.radius, end - start > 3))
        return found

    @cached_property
    def _features(self) -> ndarray:
        """Corners, the middles of flat faces, and each cylinder's axis and extremes."""
        points = [vertex.toTuple() for vertex in self._solid.Vertices()]
        points += [face.Center().toTuple() for face in self._solid.Faces() if face.geomType() == "PLANE"]
        for bore in self.bores:
            reach = bore.radius * np.delete(np.eye(3), bore.axis, axis=0)
            points += [*bore.ends, bore.ends.mean(axis=0), *(bore.ends[0] + reach), *(bore.ends[0] - reach)]
        return np.array(points)

    def _at(self, axis: int, level: float) -> ndarray:
        levels = self._features[:, axis]
        return self._features[abs(levels - levels[abs(levels - level).argmin()]) < _SAME]

    def measure(self, size: Size, across: Sequence[int]) -> Measured:
        """A diameter is taken along the first of the axes `across` that is square to it."""
        if isinstance(size, Between):
            axis = AXES.index(size.axis)
            return Measured(size.key, axis, (self._at(axis, size.span[0]), self._at(axis, size.span[1])))
        bore = min(self.bores, key=lambda candidate: _misfit(candidate, size))
        axis = next(direction for direction in across if direction != bore.axis)
        middle = bore.ends.mean(axis=0, keepdims=True)
        reach = bore.radius * np.eye(3)[axis]
        return Measured(
            size.key, axis, (middle - reach * (not size.is_radius), middle + reach), "R" if size.is_radius else "Ø"
        )

    def other_rounds(self, given: Sequence[Size]) -> list[Round]:
        """The largest holes and bars that the `given` sizes lack."""
        known = {round(size.diameter, 2) for size in given if isinstance(size, Round)}
        square = [
            bore
            for bore in self.bores
            if bore.is_whole and np.ptp(bore.ends, axis=0).sum() < 1.001 * np.ptp(bore.ends, axis=0).max()
        ]
        return [
            Round("", diameter)
            for diameter in sorted({round(2 * bore.radius, 2) for bore in square} - known)[-_MOST_ROUNDS:]
        ]

    def overall(self, given: Sequence[Measured]) -> Iterator[Measured]:
        """The overall dimensions that are not among the `given` ones."""
        for axis in range(3):
            if not any(size.axis == axis and abs(size.value - (self.high - self.low)[axis]) < 0.01 for size in given):
                low, high = (self._at(axis, corner[axis]).clip(self.low, self.high) for corner in (self.low, self.high))
                low[:, axis], high[:, axis] = self.low[axis], self.high[axis]
                yield Measured("", axis, (low, high))


def _misfit(bore: Bore, size: Round) -> tuple[float, float]:
    return round(abs(2 * bore.radius - size.diameter), 3), float(np.linalg.norm(bore.ends.mean(axis=0) - size.near))
