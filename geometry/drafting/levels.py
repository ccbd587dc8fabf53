"""The levels along each axis that a maker must mark out. Each is given by the points that lie at it."""

from collections.abc import Iterable, Iterator, Sequence

import cadquery as cq
import numpy as np
from numpy import ndarray

from .pieces import Piece
from .rounds import Barrel, barrels_of, turning_axis
from .stock import corners_of

_SAME = 0.02  # mm
MOST_LEVELS, _MOST_WITH_CORNERS = 36, 14


def solid_levels(solid: cq.Shape, barrels: Sequence[Barrel], axis: int, stock_axis: int | None) -> list[ndarray]:
    """The origin first: a flat end, or else a hole. As far as there is room, its holes, faces, corners and arcs follow.

    A bar or a turned part has a `stock_axis`. Across that, only what is cut into it needs marking out.
    """
    corners, holes = corners_of(solid), _centres(barrels, axis, True)
    faces = list(_flat_faces(solid, axis))
    ends = [points for end in corners[:, axis] for points in faces if abs(points[0, axis] - end) < _SAME]
    if stock_axis not in (None, axis):
        faces = [points for points in faces if np.ptp(points[:, stock_axis]) < 0.5 * np.ptp(corners[:, stock_axis])]
    vertices = np.array([vertex.toTuple() for vertex in solid.Vertices()])
    levels = _distinct([*ends[:1], *holes, *faces], axis) or [vertices[[vertices[:, axis].argmin()]]]
    for more in (_slanting_ends(solid), _free_arcs(barrels, faces, axis)) if stock_axis is None else ():
        if len(longer := _distinct([*levels, *more], axis)) <= _MOST_WITH_CORNERS:
            levels = longer
    return levels[:MOST_LEVELS]


def piece_levels(pieces: Sequence[Piece], barrels: Sequence[Barrel], axis: int) -> list[ndarray]:
    """The origin is on the heaviest piece. Each piece is placed by a face, its axis or its ends, and each hole by its axis."""
    heaviest_first = sorted(pieces, key=lambda piece: -piece.mass)
    copies = [
        copy
        for piece in heaviest_first
        for copy in sorted(piece.copies, key=lambda each: each.Center().toTuple()[axis])
    ]
    levels = [points for copy in copies for points in _placing(copy, axis)]
    return _distinct([*levels, *_centres(barrels, axis, True)], axis)[:MOST_LEVELS]


def _placing(solid: cq.Shape, axis: int) -> list[ndarray]:
    corners, barrels = corners_of(solid), barrels_of(solid)
    if (outside := turning_axis(barrels, *corners)) and outside.axis != axis:
        return _centres([outside], axis, True)
    faces = list(_flat_faces(solid, axis))
    ends = [points for end in corners[:, axis] for points in faces if abs(points[0, axis] - end) < _SAME]
    if found := ends[:1] or _centres(barrels, axis, True):
        return found
    vertices = np.array([vertex.toTuple() for vertex in solid.Vertices()])
    return [vertices[[vertices[:, axis].argmin()]], vertices[[vertices[:, axis].argmax()]]]


def _flat_faces(solid: cq.Shape, axis: int) -> Iterator[ndarray]:
    for face in solid.Faces():
        if face.geomType() == "PLANE" and abs(face.normalAt().toTuple()[axis]) > 1 - 1e-9:
            yield np.array([vertex.toTuple() for vertex in face.Vertices()])


def _centres(barrels: Iterable[Barrel], axis: int, is_closed: bool) -> list[ndarray]:
    across = (barrel for barrel in barrels if barrel.is_closed == is_closed and barrel.axis != axis)
    return [np.array([barrel.at(level) for level in barrel.span]) for barrel in across]


def _free_arcs(barrels: Sequence[Barrel], faces: Sequence[ndarray], axis: int) -> list[ndarray]:
    """The centres of those that do not just round off a flat face."""
    levels = np.array([np.inf, *(points[0, axis] for points in faces)])
    free = [each for each in barrels if abs(abs(levels - each.centre[axis]) - each.radius).min() > _SAME]
    return _centres(free, axis, False)


def _slanting_ends(solid: cq.Shape) -> list[ndarray]:
    """The corners of mitres and tapers, where only straight edges meet."""
    curved = {vertex for edge in solid.Edges() if edge.geomType() != "LINE" for vertex in edge.Vertices()}
    slanting = [
        edge
        for edge in solid.Edges()
        if edge.geomType() == "LINE" and max(map(abs, edge.tangentAt(0).toTuple())) < 1 - 1e-9
    ]
    return [np.array([vertex.toTuple()]) for edge in slanting for vertex in edge.Vertices() if vertex not in curved]


def _distinct(levels: Iterable[ndarray], axis: int) -> list[ndarray]:
    found: list[ndarray] = []
    for points in levels:
        same = [k for k, known in enumerate(found) if abs(known[0, axis] - points[0, axis]) < _SAME]
        if same:
            found[same[0]] = np.concatenate([found[same[0]], points])
        else:
            found.append(points)
    return found
