"""Finding a solid's faces by a selector or a point, and a selector for each face."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import cadquery as cq
import numpy as np

from ...design.errors import refusal
from ...design.figures import figure
from ..joints import TOUCHING
from ..kernel import cylinder_of, nearest_point, tessellated, traced_fusion
from ..model import Point
from .features import round_holes

_EXTREMES = ("<X", ">X", "<Y", ">Y", "<Z", ">Z")
_TIE = 1e-3  # mm
_CANDIDATES = 4


@dataclass(frozen=True)
class FaceEntry:
    """`selector` is the face's entry in a design file's [faces] table."""

    number: int
    kind: str
    area: float
    centre: Point
    radius: float | None
    selector: dict[str, str | list[str]]

    @property
    def typed(self) -> str:
        ((key, value),) = self.selector.items()
        return f"{{ {key} = {value!r} }}".replace("'", '"')


class Faces:
    """A shape's faces as its designer sees them: each of `groups` is one, though CAD may have split it."""

    def __init__(self, shape: cq.Shape) -> None:
        self._faces = shape.Faces()
        boxes = [face.BoundingBox() for face in self._faces]
        self._low, self._high = np.array(
            [[(b.xmin, b.ymin, b.zmin), (b.xmax, b.ymax, b.zmax)] for b in boxes]
        ).swapaxes(0, 1)
        self._owner = list(range(len(self._faces)))
        first_seen: dict[cq.Shape, int] = {}
        for k, face in enumerate(self._faces):
            for edge in face.Edges() if face.geomType() != "PLANE" else ():
                other = first_seen.setdefault(edge, k)
                if other != k and _continues(face, self._faces[other], edge):
                    old, new = self._owner[k], self._owner[other]
                    self._owner = [new if group_number == old else group_number for group_number in self._owner]
        numbers = {owner: k for k, owner in enumerate(dict.fromkeys(self._owner))}
        self._owner = [numbers[group_number] for group_number in self._owner]
        self.groups: list[list[cq.Face]] = [[] for _ in numbers]
        for owner, face in zip(self._owner, self._faces, strict=True):
            self.groups[owner].append(face)

    def _ranked(self, point: Sequence[float], count: int) -> list[tuple[float, int]]:
        """The nearest groups, with their distances."""
        bounds = np.linalg.norm(np.maximum(np.maximum(self._low - point, point - self._high), 0), axis=1)
        found: dict[int, float] = {}
        for k in np.argsort(bounds):
            if len(found) >= count and bounds[k] > sorted(found.values())[count - 1]:
                break
            distance = math.dist(point, nearest_point(self._faces[k], point))
            found[self._owner[k]] = min(distance, found.get(self._owner[k], math.inf))
        return sorted((distance, group) for group, distance in found.items())[:count]

    def near(self, point: Point, key: str) -> list[cq.Face]:
        ranked, low, high = self._ranked(point, _CANDIDATES), self._low.min(axis=0), self._high.max(axis=0)
        if np.linalg.norm(np.clip(point, low, high) - point) > np.linalg.norm(high - low) / 4:
            cause = f"matches nothing: the point is {figure(ranked[0][0])} mm from the part"
        elif len(ranked) > 1 and ranked[1][0] - ranked[0][0] < _TIE:
            cause = f"is ambiguous: several faces are {figure(ranked[0][0])} mm from the point"
        else:
            return self.groups[ranked[0][1]]
        raise refusal(key, cause, f"The nearest are: {self.listed([group for _, group in ranked])}")

    def _matches(self, selector: str) -> list[int]:
        found = set(cq.selectors.StringSyntaxSelector(selector).filter(self._faces))
        return sorted({owner for owner, face in zip(self._owner, self._faces, strict=True) if face in found})

    def holes_of(self, diameter: float, key: str) -> list[cq.Face]:
        """All round holes of this diameter. A fillet of its radius is none."""
        holes = {face: 2 * found.cylinder.radius for face, found in round_holes(self._faces).items()}
        if found := [face for face, size in holes.items() if abs(size - diameter) < 0.05]:
            return found
        sizes = ", ".join(figure(size, 5) for size in sorted({round(size, 2) for size in holes.values()}))
        remedy = f"Choose from: {sizes} mm" if holes else "There is no round hole at all"
        raise refusal(f"{key}.diameter", f"no hole has a diameter of {figure(diameter, 5)} mm", remedy)

    def select(self, selector: str, key: str) -> list[int]:
        """The groups that a CadQuery selector finds."""
        try:
            groups, cause = self._matches(selector), "matches nothing"
        except (IndexError, ValueError):
            groups, cause = [], "matches nothing"
        except Exception:  # the parser's own
            groups, cause = [], "is not a CadQuery selector"
        if not groups:
            largest = sorted(range(len(self.groups)), key=lambda k: -sum(face.Area() for face in self.groups[k]))
            candidates = list(dict.fromkeys([*self._extremes, *largest]))[: 2 * _CANDIDATES]
            raise refusal(key, f'"{selector}" {cause}', f"Some candidates: {self.listed(candidates)}")
        return groups

    def is_one_plane(self, groups: Sequence[int]) -> bool:
        faces = [face for group in groups for face in self.groups[group]]
        normal, centre = faces[0].normalAt(), faces[0].Center()
        return all(
            face.geomType() == "PLANE"
            and face.normalAt().dot(normal) > 0.99999
            and abs((face.Center() - centre).dot(normal)) < _TIE
            for face in faces
        )

    @cached_property
    def _extremes(self) -> dict[int, str]:
        return {
            found[0]: selector
            for selector in _EXTREMES
            if len(found := self._matches(selector)) == 1 and self.is_one_plane(found)
        }

    def entry(self, group: int) -> FaceEntry:
        faces = self.groups[group]
        areas, cylinder = [face.Area() for face in faces], cylinder_of(faces[0])
        x, y, z = (
            round(float(coordinate), 6) + 0.0
            for coordinate in np.average([face.Center().toTuple() for face in faces], 0, areas)
        )
        selector = {"select": self._extremes[group]} if group in self._extremes else {"near": self.point_on(group)}
        kind = "cylinder" if cylinder else faces[0].geomType().lower()
        return FaceEntry(group + 1, kind, sum(areas), (x, y, z), cylinder and round(cylinder.radius, 6), dict(selector))

    def point_on(self, group: int) -> list[str]:
        """In the fewest decimals that still find this face and no other."""
        point = rounded = _inner_point(self.groups[group])
        for decimals in (1, 2, 4):
            rounded = [round(coordinate, decimals) + 0.0 for coordinate in point]
            first, *others = self._ranked(rounded, 2)
            if first[1] == group and all(distance > 2 * first[0] + 2 * _TIE for distance, _ in others):
                break
        return [f"{coordinate:.10g} mm" for coordinate in rounded]

    def solids_of(self, solids: Sequence[cq.Solid]) -> list[list[int]]:
        """For each group, which of the solids that this shape unites it lies on. The one at its `near` point is first."""
        if len(solids) == 1:
            return [[0] for _ in self.groups]
        found, pieces = [set[int]() for _ in self.groups], traced_fusion(solids, TOUCHING)[1]
        for k, solid in enumerate(solids):
            for piece in (piece for face in solid.Faces() for piece in pieces[face]):
                found[self._ranked(_inner_point([piece]), 1)[0][1]].add(k)
        return [
            list(among) if len(among) == 1 else _by_distance(solids, among, _inner_point(group))
            for group, among in zip(self.groups, found, strict=True)
        ]

    def listed(self, groups: Sequence[int]) -> str:
        entries = [self.entry(group) for group in groups[: 2 * _CANDIDATES]]
        texts = [f"{entry.kind} of {figure(entry.area)} mm² {entry.typed}" for entry in entries]
        return "; ".join(texts + ["…"] * (len(groups) > len(entries)))


def _inner_point(faces: Sequence[cq.Face]) -> Point:
    """On the largest, and well clear of its edges."""
    face = max(faces, key=lambda candidate: candidate.Area())
    points, cells = tessellated(face.copy(), 0.3)
    corners = points[cells] if len(cells) else np.tile(face.Center().toTuple(), (1, 3, 1))
    areas = np.linalg.norm(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]), axis=1)
    return nearest_point(face, corners[areas.argmax()].mean(axis=0))


def _by_distance(solids: Sequence[cq.Solid], among: Collection[int], point: Point) -> list[int]:
    """With none to choose among, the nearest of all."""
    ranked = sorted(among or range(len(solids)), key=lambda k: math.dist(point, nearest_point(solids[k], point)))
    return ranked if among else ranked[:1]


def _continues(face: cq.Face, other: cq.Face, edge: cq.Edge) -> bool:
    """Whether two curved faces that share an edge are pieces of one."""
    middle = edge.positionAt(0.5)  # type: ignore
    try:
        normal = face.normalAt(middle)
        if normal.dot(other.normalAt(middle)) < 0.999:
            return False
    except Exception:  # a degenerate edge has no normal
        return False
    first, second = cylinder_of(face), cylinder_of(other)
    if first and second:
        is_same = abs(first.radius - second.radius) + (first.point - second.point).cross(first.axis).Length < 10 * _TIE
        is_hole = (first.point - middle).dot(normal) > 0
        # Bands round a shaft are drawn on purpose, to carry a load.
        return (
            is_same
            and first.axis.cross(second.axis).Length < _TIE
            and (is_hole or abs(edge.tangentAt().dot(first.axis)) > 0.99)
        )
    is_twin = face.geomType() == other.geomType() and math.isclose(face.Area(), other.Area(), rel_tol=1e-3)
    return is_twin and len(set(face.Edges()) & set(other.Edges())) > 1
