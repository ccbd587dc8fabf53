"""Where solids touch: found within a gap, and drawn on both as faces of their own."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

import cadquery as cq
import numpy as np

from ..design.errors import refusal
from ..design.figures import figure
from .dividing import Divided
from .fillets import Fillet, WeldStrips
from .kernel import cylinder_of, is_hollow, nearest_pair, nearest_point, points_along, section_edges
from .model import Joint, JointKind
from .rays import Rays, corners_of

TOUCHING = 1e-3  # mm; STEP files round their numbers
_SHALLOW = 0.05  # of the thinner wall: the deepest overlap that is a fit
_OPPOSED = -0.9

Pair = tuple[int, int]
FacePair = tuple[cq.Face, cq.Face]


@dataclass(frozen=True)
class _Reach:
    """Faces meet if they are at most `gap` apart, or `depth` into each other. A loose pin finds its hole anyway."""

    gap: float
    overlap: float
    seats_pins: bool

    @property
    def depth(self) -> float:
        return 2 * self.overlap + TOUCHING


def overlap_of(first: cq.Solid, second: cq.Solid) -> tuple[float, bool]:
    """About how deep they run into each other, and whether that is no more than a fit."""
    if first.BoundingBox().wrapped.IsOut(second.BoundingBox().wrapped):
        return 0.0, True
    common = first.copy().intersect(second.copy()).Solids()
    depth = max((2 * piece.Volume() / piece.Area() for piece in common), default=0.0)
    return depth, depth < _SHALLOW * min(4 * solid.Volume() / solid.Area() for solid in (first, second))


def neighbours(solids: Sequence[cq.Solid], gap: float = 0.0) -> list[Pair]:
    """The pairs that may touch, by their bounding boxes."""
    low, high = np.array([corners_of(solid) for solid in solids]).swapaxes(0, 1)
    is_near = (low[:, None] < high + gap + 2 * TOUCHING).all(axis=2)
    return [(a, b) for a, b in np.argwhere(np.triu(is_near & is_near.T, 1)).tolist()]


def find_joints(
    parts: Divided, names: Sequence[str], gap: float, kind_of: Callable[[Pair], JointKind],
    fillets: Mapping[Pair, Fillet] | None = None,
) -> list[Joint]:  # fmt: skip
    """Divides the faces of `parts` at the joints' edges. A fillet joins a strip, and the faces beyond it are in contact."""
    reaches = {pair: _reach(parts, names, pair, gap, kind_of(pair)) for pair in neighbours(parts.solids, gap)}
    search = _FaceSearch()

    @cache
    def facing_between(first: cq.Solid, second: cq.Solid, pair: Pair) -> list[FacePair]:
        reach = reaches[pair]
        if kind_of(pair) == JointKind.CONTACT or reach.overlap:
            return list(search.facing(first, second, reach))
        shared = [] if gap > TOUCHING else list(search.coincident(first, second, reach))
        return shared or _without_neighbours(list(search.facing(first, second, reach)))

    def facing(pair: Pair) -> list[FacePair]:
        """As the solids are divided now."""
        return facing_between(parts.solids[pair[0]], parts.solids[pair[1]], pair)

    touching = {pair: faces for pair in reaches if (faces := facing(pair))}
    _imprint(parts, touching, kind_of)
    welds, rays = {pair: fillet for pair, fillet in (fillets or {}).items() if pair in touching}, Rays(parts.solids)
    strips = {pair: WeldStrips(pair, _sides(facing(pair)), fillet, rays) for pair, fillet in welds.items()}
    for pair, weld in strips.items():
        for number, faces in zip(pair, _sides(facing(pair)), strict=True):
            weld.divide(parts, number, faces)
    joints = []
    for pair in touching:
        if faces := facing(pair):
            joint = _joint(pair, names, faces, kind_of(pair), reaches[pair])
            joints += strips[pair].split(joint) if pair in strips else [joint]
    return joints


def near_misses(
    solids: Sequence[cq.Solid], joints: Sequence[Joint], fillets: Mapping[Pair, Fillet]
) -> dict[Pair, float]:
    """The gap of each pair that is to be welded and has no joint, though a fillet could bridge two of its flat faces."""
    joined, search, found = {joint.bodies for joint in joints}, _FaceSearch(), {}
    for pair in neighbours(solids, max((fillet.throat for fillet in fillets.values()), default=0.0)):
        if pair in fillets and pair not in joined:
            faces = search.coincident(solids[pair[0]], solids[pair[1]], _Reach(fillets[pair].throat, 0.0, False))
            if gaps := [_distance(*facing) for facing in faces if not _has_metal_between(*facing, solids)]:
                found[pair] = min(gaps)
    return found


def _has_metal_between(one: cq.Face, other: cq.Face, solids: Sequence[cq.Solid]) -> bool:
    """As a web lies between the stiffeners on its two sides. Metal that only stands beside the gap does not count."""
    halfway = _shadow(one, other).translate(one.normalAt() * _distance(one, other) / 2)
    box = halfway.BoundingBox().enlarge(TOUCHING).wrapped
    near = [solid.copy() for solid in solids if not solid.BoundingBox().wrapped.IsOut(box)]
    return sum(halfway.intersect(solid).Area() for solid in near) > halfway.Area() / 2


def _reach(parts: Divided, names: Sequence[str], pair: Pair, gap: float, kind: JointKind) -> _Reach:
    a, b = pair
    overlap, is_fit = overlap_of(parts.solids[a], parts.solids[b])
    if not is_fit:
        cause = f'solids "{names[a]}" and "{names[b]}" run about {figure(overlap, 3)} mm into each other, too deep for a fit'
        raise refusal("part.touching", cause, "Cut one from the other in CAD, or bond them in [[joints]]")
    return _Reach(max(gap, TOUCHING) + TOUCHING / 2, overlap, kind == JointKind.CONTACT)


def _imprint(parts: Divided, touching: Mapping[Pair, Sequence[FacePair]], kind_of: Callable[[Pair], JointKind]) -> None:
    edges: list[list[cq.Edge]] = [[] for _ in parts.solids]
    for (a, b), faces in touching.items():
        for one, other in faces:
            is_bond = kind_of((a, b)) != JointKind.CONTACT
            edges[a] += (is_bond and _common_outline(one, other)) or _outline_on(one, other)
            edges[b] += (is_bond and _common_outline(other, one)) or _outline_on(other, one)
    for number, outlines in enumerate(edges):
        if outlines:
            parts.split(number, outlines)


def _sides(faces: Sequence[FacePair]) -> tuple[list[cq.Face], list[cq.Face]]:
    return list(dict.fromkeys(one for one, _ in faces)), list(dict.fromkeys(other for _, other in faces))


def _joint(pair: Pair, names: Sequence[str], faces: Sequence[FacePair], kind: JointKind, reach: _Reach) -> Joint:
    distances = [_distance(one, other) for one, other in faces]
    widest = max(_clearance(*facing) or distance for facing, distance in zip(faces, distances, strict=True))
    joint = Joint(
        bodies=pair,
        names=(names[pair[0]], names[pair[1]]),
        faces=_sides(faces),
        kind=kind,
        reach=max(reach.gap, reach.depth, *distances),
        gap=widest if widest > TOUCHING else 0.0,
        least_gap=min(distances) if min(distances) > TOUCHING else 0.0,
    )
    return replace(joint, gap=joint.gap or -reach.overlap, least_gap=-reach.overlap) if reach.overlap else joint


def _distance(one: cq.Face, other: cq.Face) -> float:
    """Zero where flat faces run into each other."""
    if _are_opposed_planes(one, other):
        return max((other.Center() - one.Center()).dot(one.normalAt()), 0.0)
    if (clearance := _clearance(one, other)) is not None and clearance <= TOUCHING / 10:
        return 0.0
    first, second = nearest_pair(one, other)
    return (first - second).Length


def _clearance(one: cq.Face, other: cq.Face) -> float | None:
    """The radial one, if these are a pin and a hole that it lies in and nearly fills."""
    first, second = cylinder_of(one), cylinder_of(other)
    if not first or not second or first.axis.cross(second.axis).Length > 1e-4 or is_hollow(one) == is_hollow(other):
        return None
    hole, pin = (first, second) if is_hollow(one) else (second, first)
    off_centre, clearance = (pin.point - hole.point).cross(hole.axis).Length, hole.radius - pin.radius
    return clearance if abs(clearance) < pin.radius and off_centre < abs(clearance) + 10 * TOUCHING else None


class _FaceSearch:
    """Most faces stay as they are while others are divided, so what it has found of them is kept."""

    def __init__(self) -> None:
        self._corners, self._touch, self._common = cache(corners_of), cache(_touch), cache(_common)

    def _near(self, first: cq.Solid, second: cq.Solid, reach: _Reach) -> list[FacePair]:
        margin, ones, others = max(reach.gap, reach.depth), first.Faces(), second.Faces()
        these, those = (np.array([self._corners(face) for face in faces]) for faces in (ones, others))
        is_near = (these[:, None, 0] <= those[:, 1] + margin) & (those[:, 0] <= these[:, None, 1] + margin)
        return [(ones[a], others[b]) for a, b in np.argwhere(is_near.all(axis=2))]

    def facing(self, first: cq.Solid, second: cq.Solid, reach: _Reach) -> Iterator[FacePair]:
        for one, other in self._near(first, second, reach):
            play = 2 * (_clearance(one, other) or 0.0) if reach.seats_pins else 0.0
            if self._touch(one, other, max(reach.gap, play), reach.depth):
                yield one, other

    def coincident(self, first: cq.Solid, second: cq.Solid, reach: _Reach) -> Iterator[FacePair]:
        """Those that lie on each other, which is far quicker to find than where curved faces come nearest."""
        for one, other in self._near(first, second, reach):
            if one.geomType() == other.geomType() == "PLANE":
                if _are_opposed_planes(one, other) and self._touch(one, other, reach.gap, reach.depth):
                    yield one, other
            elif _may_coincide(one, other) and self._common(one, other):
                yield one, other


def _are_opposed_planes(one: cq.Face, other: cq.Face) -> bool:
    return one.geomType() == other.geomType() == "PLANE" and one.normalAt().dot(other.normalAt()) < -0.999999


def _touch(one: cq.Face, other: cq.Face, gap: float, depth: float) -> bool:
    """Face to face, over an area or along a line. Faces that only share an edge do not."""
    if _are_opposed_planes(one, other):
        height = (other.Center() - one.Center()).dot(one.normalAt())
        return -depth <= height <= gap and _shadow(one, other).Area() > 1e-4 * min(one.Area(), other.Area())
    if one.geomType() == other.geomType() == "PLANE" and one.normalAt().dot(other.normalAt()) > _OPPOSED:
        return False
    if _cannot_face(one, other) or _cannot_face(other, one):
        return False
    if ends := _side_by_side(one, other):
        (start, end), (other_start, other_end) = ends
        if min(end, other_end) - max(start, other_start) < 10 * TOUCHING:
            return False
    nearest, opposite = nearest_pair(one, other)
    if (nearest - opposite).Length > max(gap, depth):
        return False
    for face, facing, point in ((one, other, nearest), *_samples(one, other), *_samples(other, one)):
        with suppress(Exception):  # a pole has no normal
            normal, met = face.normalAt(point), cq.Vector(nearest_point(facing, point))
            height = (met - point).dot(normal)
            is_square = (met - point - normal * height).Length < 0.3 * abs(height) + TOUCHING
            if is_square and -depth <= height <= gap and normal.dot(facing.normalAt(met)) < _OPPOSED:
                return True
    return False


def _cannot_face(face: cq.Face, other: cq.Face) -> bool:
    """A cylinder and a plane that is square to it, or two holes. A flange has hundreds of such pairs."""
    if face.geomType() != "CYLINDER" or not (cylinder := cylinder_of(face)):
        return False
    if other.geomType() == "PLANE":
        return abs(other.normalAt().dot(cylinder.axis)) > 0.9
    return other.geomType() == "CYLINDER" and is_hollow(face) and is_hollow(other)


def _may_coincide(one: cq.Face, other: cq.Face) -> bool:
    kinds = {one.geomType(), other.geomType()}
    if kinds == {"CYLINDER"}:
        return (clearance := _clearance(one, other)) is not None and abs(clearance) < 10 * TOUCHING
    return kinds != {"PLANE", "CYLINDER"}


def _samples(face: cq.Face, facing: cq.Face) -> Iterator[tuple[cq.Face, cq.Face, cq.Vector]]:
    return ((face, facing, point) for point in points_along(face.outerWire(), 12))


def _shadow(plane: cq.Face, other: cq.Face) -> cq.Shape:
    normal = plane.normalAt()
    return plane.copy().intersect(other.translate(normal * (plane.Center() - other.Center()).dot(normal)))


def _side_by_side(one: cq.Face, other: cq.Face) -> list[tuple[float, float]] | None:
    """Of two cylinders with parallel axes, where each starts and ends along the first."""
    first, second = cylinder_of(one), cylinder_of(other)
    if not first or not second or first.axis.cross(second.axis).Length > 1e-4:
        return None
    rims = (points_along(face.outerWire(), 60) for face in (one, other))
    levels = [[(point - first.point).dot(first.axis) for point in rim] for rim in rims]
    return [(min(along), max(along)) for along in levels]


def _common(face: cq.Face, other: cq.Face) -> cq.Shape | None:
    """Where they lie on each other."""
    with suppress(Exception):  # the kernel's exceptions have no common base
        common = face.copy().intersect(other.copy(), tol=TOUCHING)
        return common if common.Faces() else None
    return None


def _without_neighbours(faces: Sequence[FacePair]) -> list[FacePair]:
    """A curved face beside a bond meets it only along its edge, but is too nearly tangent there for `_touch` to tell."""
    shares_area = [_are_opposed_planes(*pair) or _common(*pair) is not None for pair in faces]
    if not any(shares_area):
        return list(faces)
    return [
        pair for pair, is_shared in zip(faces, shares_area, strict=True) if is_shared or _distance(*pair) > TOUCHING
    ]


def _common_outline(face: cq.Face, other: cq.Face) -> list[cq.Edge]:
    """Of a curved face that lies on this one, as a saddle does on its pipe. A bond's toe must be an edge on both."""
    common = _common(face, other) if face.geomType() != "PLANE" else None
    return common.Edges() if common and common.Area() < 0.99 * face.Area() else []


def _outline_on(face: cq.Face, other: cq.Face) -> list[cq.Edge]:
    """The other's edges, carried over to this face."""
    if _are_opposed_planes(face, other):
        shadow = _shadow(face, other)
        return shadow.Edges() if shadow.Area() < 0.99 * face.Area() else []
    if (ends := _side_by_side(face, other)) and (cylinder := cylinder_of(face)):
        (low, high), margin = ends[0], 0.01 * min(high - low for low, high in ends)
        levels = [level for level in ends[1] if low + margin < level < high - margin]
        planes = [
            cq.Face.makePlane(1e5, 1e5, cylinder.point + cylinder.axis * level, cylinder.axis) for level in levels
        ]
        return [edge for plane in planes for edge in section_edges(face, plane)]
    return []
