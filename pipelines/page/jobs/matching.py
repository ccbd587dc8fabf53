"""Which solid or face of a revised file is which of the old one.

The old shape is first laid onto the new one. Things are then matched group by group, and only where a group has as many
members before as after. So two never become one. Where two readings of the revision disagree, the user picks again.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import cadquery as cq
import numpy as np
from scipy.optimize import linear_sum_assignment

from ....geometry.kernel import cylinder_of, is_hollow
from .own_solids import Pick, Solids
from .registration import FaceSignature, Motion, likeliest_motions

Name = TypeVar("Name")
Likeness = Callable[[Any], Hashable]  # equal for things of one group, and None for one that has no group
Signatures = Mapping[Pick, FaceSignature]


@dataclass(frozen=True)
class Successors:
    """`turned` has the old solids that lie another way round now."""

    solids: dict[int, int]
    faces: dict[Pick, Pick]
    turned: set[int]


@dataclass(frozen=True)
class _SolidSignature:
    name: str
    size: str
    centre: np.ndarray
    faces: Signatures


def successors_of(old: Solids, new: Solids) -> Successors:
    before, after = _solid_signatures(old), _solid_signatures(new)
    motions = likeliest_motions(_all_faces(before), _all_faces(after))
    readings = [_reading(before, after, motion) for motion in motions]
    return Successors(
        _agreed([reading.solids for reading in readings]),
        _agreed([reading.faces for reading in readings]),
        {solid for reading in readings for solid in reading.turned},
    )


def _all_faces(solids: Sequence[_SolidSignature]) -> list[FaceSignature]:
    return [face for solid in solids for face in solid.faces.values()]


def _reading(old: Sequence[_SolidSignature], new: Sequence[_SolidSignature], of_assembly: Motion) -> Successors:
    """The matches if the whole assembly has made this motion. Each solid may have made one of its own as well."""
    moved = [
        replace(solid, centre=of_assembly.of_point(solid.centre), faces=_moved(solid.faces, of_assembly))
        for solid in old
    ]
    solids, faces, turned = _matched_solids(moved, new), dict[Pick, Pick](), set[int]()
    for solid, successor in solids.items():
        old_faces, new_faces = moved[solid].faces, new[successor].faces
        motions = likeliest_motions(old_faces.values(), new_faces.values())
        faces |= _agreed([_matched_faces(_moved(old_faces, motion), new_faces) for motion in motions])
        if of_assembly.degrees or motions[0].degrees:
            turned.add(solid)
    return Successors(solids, faces, turned)


def _moved(faces: Signatures, motion: Motion) -> Signatures:
    return {pick: motion.of_face(face) for pick, face in faces.items()}


def _agreed(readings: Sequence[dict[Name, Name]]) -> dict[Name, Name]:
    return {old: new for old, new in readings[0].items() if all(other.get(old) == new for other in readings)}


def _rounded(values: Iterable[float]) -> tuple[float, ...]:
    return tuple(round(value, 2) + 0.0 for value in values)


def _matched(old: Mapping[Name, Any], new: Mapping[Name, Any], likenesses: Iterable[Likeness]) -> dict[Name, Name]:
    """Within a group by the least sum of squared distances, which a shift of the whole group does not change."""
    found: dict[Name, Name] = {}
    for likeness in likenesses:
        groups: dict[Hashable, tuple[list[Name], list[Name]]] = defaultdict(lambda: ([], []))
        for side, (things, taken) in enumerate(((old, set(found)), (new, set(found.values())))):
            for name in (each for each in things if each not in taken):
                groups[likeness(things[name])][side].append(name)
        for group, (before, after) in groups.items():
            if group is not None and len(before) == len(after):
                starts, ends = np.array([old[k].centre for k in before]), np.array([new[k].centre for k in after])
                rows, columns = linear_sum_assignment(((starts[:, None] - ends[None]) ** 2).sum(axis=2))
                found |= {before[row]: after[column] for row, column in zip(rows, columns, strict=True)}
    return found


def _solid_signatures(solids: Solids) -> list[_SolidSignature]:
    signatures = []
    for k, solid in enumerate(solids.bodies.solids):
        size = f"{solid.Volume():.5g} {solid.Area():.5g}"
        faces = {pick: _signature(solids, pick) for pick in solids.groups if pick[0] == k}
        signatures.append(_SolidSignature(solids.names[k], size, np.array(solid.Center().toTuple()), faces))
    return signatures


def _matched_solids(old: Sequence[_SolidSignature], new: Sequence[_SolidSignature]) -> dict[int, int]:
    """By name, then by size, and then by place. What is left goes together, unless names tell the solids apart."""
    has_names = bool({solid.name for solid in old} & {solid.name for solid in new} - {""})
    likenesses: list[Likeness] = [
        lambda solid: solid.name or None,
        lambda solid: solid.size,
        lambda solid: _rounded(solid.centre),
        lambda solid: solid.name if has_names else "",
    ]
    return _matched(dict(enumerate(old)), dict(enumerate(new)), likenesses)


def _signature(solids: Solids, pick: Pick) -> FaceSignature:
    group, kind = solids.groups[pick], solids.kind(pick)
    face: cq.Face = group.Faces()[0]
    centre = origin = group.Center()
    direction = face.normalAt() if kind == "plane" else cq.Vector()
    if cylinder := cylinder_of(face):
        kind = "hole" if is_hollow(face) else kind
        direction, origin = cylinder.axis, cylinder.point
    return FaceSignature(kind, group.Area(), *(np.array(each.toTuple()) for each in (centre, direction, origin)))


def _sort(face: FaceSignature) -> Hashable:
    """Its kind, with its normal or its axis. Either direction along an axis is the same."""
    return face.kind, _rounded(face.direction if face.kind == "plane" else abs(face.direction))


def sort_of(solids: Solids, pick: Pick) -> Hashable:
    return _sort(_signature(solids, pick))


def _size(face: FaceSignature) -> Hashable:
    return _sort(face), f"{face.area:.5g}"


def _place(face: FaceSignature) -> Hashable:
    return _size(face), _rounded(face.centre)


def _surface(face: FaceSignature) -> Hashable:
    along = face.direction * (face.origin @ face.direction)
    return _sort(face), _rounded(along if face.kind == "plane" else face.origin - along)


def _matched_faces(old: Signatures, new: Signatures) -> dict[Pick, Pick]:
    """Only the matches that hold both if like faces have moved together, and if as many as possible have stayed.

    A row of holes that has moved by its pitch is also a row that has lost its first hole and gained a last.
    """
    as_patterns = _matched(old, new, [_size, _place, _surface, _sort])
    one_by_one = _matched(old, new, [_place, _surface, _size, _sort])
    return _agreed([as_patterns, one_by_one])
