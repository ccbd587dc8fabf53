"""Finds the grooves, undercuts, fillets and recesses of a solid, and cuts a small section through each."""

# pyright: reportAttributeAccessIssue=false

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import cadquery as cq
import numpy as np
from numpy import ndarray
from OCP.BRepAdaptor import BRepAdaptor_Surface

from .projection import Direction, outline_of, points_of
from .rounds import Barrel, depth_of

_MOST = 4
_FEW_EDGES = 4
_SAME = 5e-3  # mm


@dataclass(frozen=True, eq=False)
class Spot:
    """A feature that runs round an axis. `low` and `high` are its corners, as level along that + i·radius."""

    axis: int
    centre: ndarray
    low: complex
    high: complex

    @property
    def size(self) -> float:
        return max((self.high - self.low).real, (self.high - self.low).imag)

    def is_coaxial(self, other: "Spot") -> bool:
        return self.axis == other.axis and abs(self.centre - other.centre).max() < 0.01

    def touches(self, other: "Spot") -> bool:
        gaps = np.array([self.low - other.high, other.low - self.high])
        return self.is_coaxial(other) and max(np.real(gaps).max(), np.imag(gaps).max()) < 0.1

    def joined(self, other: "Spot") -> "Spot":
        low = complex(min(self.low.real, other.low.real), min(self.low.imag, other.low.imag))
        return replace(
            self, low=low, high=complex(max(self.high.real, other.high.real), max(self.high.imag, other.high.imag))
        )

    @property
    def shape(self) -> tuple[float, ...]:
        """Equal at both ends of a shaft."""
        return tuple(round(each, 2) for each in (self.axis, (self.high - self.low).real, self.low.imag, self.high.imag))


@dataclass(frozen=True, eq=False)
class Detail:
    """A window on a section. Its points are level along the axis + i·radius, which points `across`.

    `at` is its feature's middle on the solid, and `ends` has the two ends of each like feature, its shoulder's first.

    `arcs` have a point and their radius, `diameters` a point on each, and `steps` a point at each level to dimension.
    """

    axis: int
    across: int
    at: ndarray
    ends: list[ndarray]
    window: tuple[complex, complex]
    loops: list[ndarray]
    edges: list[ndarray]
    arcs: list[tuple[complex, float]]
    diameters: list[complex]
    steps: list[complex]


def details_of(solid: cq.Shape, barrels: Sequence[Barrel], across: Sequence[int]) -> list[Detail]:
    """Each is cut towards that of the axes `across` where least else shows."""
    alike: dict[tuple[float, ...], list[Spot]] = {}
    for spot in _merged([*_radii(solid, barrels), *_grooves(barrels), *_recesses(barrels)]):
        alike.setdefault(spot.shape, []).append(spot)
    details = []
    for spots in sorted(alike.values(), key=lambda each: each[0].size)[:_MOST]:
        cuts: list[Detail] = []
        for axis in (each for each in across if each != spots[0].axis):
            cuts += filter(None, [_cut(solid, barrels, spots, axis)])
            if cuts and len(cuts[-1].edges) <= _FEW_EDGES:
                break
        details += sorted(cuts, key=lambda cut: len(cut.edges))[:1]
    return details


def _radii(solid: cq.Shape, barrels: Sequence[Barrel]) -> Iterator[Spot]:
    """Only those that are turned together with a diameter: the bend of a hook is a torus too."""
    for face in solid.Faces():
        torus = BRepAdaptor_Surface(face.wrapped).Torus() if face.geomType() == "TORUS" else None
        if not torus or (way := abs(np.array(torus.Axis().Direction().Coord()))).max() < 1 - 1e-7:
            continue
        axis, (start, end, low, high) = int(way.argmax()), face.uvBounds()
        centre = np.array(torus.Location().Coord()) * (way < 0.5)
        points = np.array([face.positionAt(start, v).toTuple() for v in np.linspace(low, high, 9)]) - centre
        levels, radii = points[:, axis], np.linalg.norm(np.delete(points, axis, axis=1), axis=1)
        is_turned = any(
            each.is_closed and each.axis == axis and abs(each.centre - centre).max() < 0.01 for each in barrels
        )
        if end - start > 3 and is_turned:
            yield Spot(axis, centre, complex(levels.min(), radii.min()), complex(levels.max(), radii.max()))


def _grooves(barrels: Sequence[Barrel]) -> Iterator[Spot]:
    """Short lengths that lie below the metal on both their sides."""
    for floor in (barrel for barrel in barrels if barrel.is_closed):
        higher = [
            each
            for each in barrels
            if each.is_coaxial(floor) and each.is_hole == floor.is_hole and (each.radius > floor.radius) != each.is_hole
            and each is not floor
        ]  # fmt: skip
        for start, end in floor.spans:
            reach = 0.15 * floor.diameter
            before = [each.radius for each in higher if abs(each.spans[:, 1] - start).min() < reach]
            after = [each.radius for each in higher if abs(each.spans[:, 0] - end).min() < reach]
            if before and after and end - start < 0.6 * floor.diameter:
                radii = floor.radius, min(before + after, key=lambda radius: abs(radius - floor.radius))
                yield Spot(floor.axis, floor.centre, complex(start, min(radii)), complex(end, max(radii)))


def _recesses(barrels: Sequence[Barrel]) -> Iterator[Spot]:
    for hole in (barrel for barrel in barrels if barrel.is_closed and 0 < depth_of(barrel, barrels) < barrel.radius):
        for start, end in hole.spans:
            yield Spot(hole.axis, hole.centre, complex(start, hole.radius), complex(end, hole.radius))


def _merged(spots: Sequence[Spot]) -> list[Spot]:
    merged: list[Spot] = []
    for spot in spots:
        for other in [each for each in merged if each.touches(spot)]:
            merged.remove(other)
            spot = spot.joined(other)
        merged.append(spot)
    return merged


def _cut(solid: cq.Shape, barrels: Sequence[Barrel], spots: Sequence[Spot], across: int) -> Detail | None:
    spot = max(spots, key=lambda each: each.low.real)
    direction = Direction(np.eye(3)[spot.axis], np.eye(3)[across])
    margin = max(0.35 * spot.size, min(0.3 * spot.high.imag, 4 * spot.size)) * (1.03 + 0.6j)
    low, high, origin = spot.low - margin, spot.high + margin, direction.flat(spot.centre)

    def placed(point: complex) -> ndarray:
        return spot.centre + point.real * direction.right + point.imag * direction.up

    corners = [low, complex(high.real, low.imag), high, complex(low.real, high.imag)]
    window = cq.Face.makeFromWires(cq.Wire.makePolygon([tuple(placed(corner)) for corner in corners], close=True))
    faces = solid.copy().intersect(window).clean().Faces()
    edges = {edge: direction.flat(points_of(edge, spot.size / 1e3)) - origin for face in faces for edge in face.Edges()}
    if not (edges := {edge: line for edge, line in edges.items() if _is_inside(line[:2].mean(), low, high)}):
        return None
    lines = [line for edge, line in edges.items() if edge.geomType() == "LINE"]
    arcs = {
        round(edge.radius(), 2): direction.flat(edge.positionAt(0.5).toTuple()) - origin
        for edge, line in edges.items()
        if edge.geomType() == "CIRCLE" and _is_inside(line.mean(), spot.low, spot.high)
    }
    steps = _steps(list(edges.values()), lines, spot)
    return Detail(
        spot.axis,
        across,
        placed((spot.low + spot.high) / 2),
        [np.array([placed(complex(level, each.high.imag)) for level in _levels(each, barrels)]) for each in spots],
        (low, high),
        [outline_of(wire, direction) - origin for face in faces for wire in face.Wires()],
        list(edges.values()),
        [(at, radius) for radius, at in arcs.items()],
        _diameters(lines, list(arcs.values()), barrels, spot),
        steps,
    )


def _levels(spot: Spot, barrels: Sequence[Barrel]) -> list[float]:
    """Its two ends. That at which the larger diameter ends comes first."""
    larger = [each for each in barrels if each.axis == spot.axis and abs(each.radius - spot.high.imag) < _SAME]
    is_low = any(abs(each.spans - spot.low.real).min() < _SAME for each in larger)
    return [spot.low.real, spot.high.real][:: 1 if is_low else -1]


def _diameters(
    lines: Sequence[ndarray], arcs: Sequence[complex], barrels: Sequence[Barrel], spot: Spot
) -> list[complex]:
    """Those that are turned, and the bottom of a round groove."""
    radii = np.array([each.radius for each in barrels if each.axis == spot.axis] + [np.inf])
    level = [line.mean() for line in lines if abs(line[0].imag - line[-1].imag) < _SAME]
    points = [at for at in level if abs(radii - at.imag).min() < _SAME]
    points += [at for at in arcs if abs(at.imag - spot.low.imag) < _SAME]
    return list({round(at.imag, 3): at for at in points}.values())


def _is_inside(point: complex, low: complex, high: complex) -> bool:
    return min((point - low).real, (point - low).imag, (high - point).real, (high - point).imag) > _SAME


def _steps(edges: Sequence[ndarray], lines: Sequence[ndarray], spot: Spot) -> list[complex]:
    """The feature's two ends, and every flat face in the window."""
    flats = [line[0].real for line in lines if abs(line[0].real - line[-1].real) < _SAME]
    points, steps = np.concatenate(edges), []
    for level in sorted({round(level, 3) for level in (spot.low.real, spot.high.real, *flats)}):
        misses = abs(np.real(points) - level)
        steps.append(complex(level, np.imag(points[misses < misses.min() + _SAME]).max()))
    return steps
