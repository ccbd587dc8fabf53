"""Which solid or face of a revised file is which of the old one.

The old shape is first laid onto the new one. Things are then matched group by group, and only where a group has as many
members before as after. So two never become one. Where two readings of the revision disagree, the user picks again.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, TypeVar

import cadquery as cq
import numpy as np
from scipy.optimize import linear_sum_assignment

from ....geometry.kernel import cylinder_of, is_hollow
from .own_solids import Pick, Solids
from .registration import Motion, Outline, likeliest_motions

Name = TypeVar("Name")
Likeness = Callable[[Any], Hashable]  # equal for things of one group, and None for one that has no group
Faces = Mapping[Pick, Outline]


@dataclass(frozen=True)
class Successors:
    """`turned` has the old solids that lie another way round now."""

    solids: dict[int, int]
    faces: dict[Pick, Pick]
    turned: set[int]


@dataclass(frozen=True)
class _Solid:
    name: str
    size: str
    centre: np.ndarray


def successors_of(old: Solids, new: Solids) -> Successors:
    before, after = ({pick: _outline(solids, pick) for pick in solids.groups} for solids in (old, new))
    motions = likeliest_motions(before.values(), after.values())
    readings = [_reading(old, new, _moved(before, motion), after, motion) for motion in motions]
    return Successors(
        _agreed([reading.solids for reading in readings]),
        _agreed([reading.faces for reading in readings]),
        {solid for reading in readings for solid in reading.turned},
    )


def _reading(old: Solids, new: Solids, before: Faces, after: Faces, of_all: Motion) -> Successors:
    """A solid may have moved by itself too."""
    solids, faces, turned = _matched_solids(old, new, of_all), dict[Pick, Pick](), set[int]()
    for solid, successor in solids.items():
        old_faces = {pick: face for pick, face in before.items() if pick[0] == solid}
        new_faces = {pick: face for pick, face in after.items() if pick[0] == successor}
        motions = likeliest_motions(old_faces.values(), new_faces.values())
        faces |= _agreed([_matched_faces(_moved(old_faces, motion), new_faces) for motion in motions])
        if of_all.degrees or motions[0].degrees:
            turned.add(solid)
    return Successors(solids, faces, turned)


def _moved(faces: Faces, motion: Motion) -> Faces:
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


@lru_cache(2)  # each reading needs them, and a free-form solid takes seconds
def _described(solids: Solids) -> dict[int, _Solid]:
    return {
        k: _Solid(solids.names[k], f"{solid.Volume():.5g} {solid.Area():.5g}", np.array(solid.Center().toTuple()))
        for k, solid in enumerate(solids.bodies.solids)
    }


def _matched_solids(old: Solids, new: Solids, motion: Motion) -> dict[int, int]:
    """By name, then by size, and then by place. What is left goes together, unless names tell the solids apart."""
    has_names = bool(set(old.names) & set(new.names) - {""})
    likenesses: list[Likeness] = [
        lambda solid: solid.name or None,
        lambda solid: solid.size,
        lambda solid: _rounded(solid.centre),
        lambda solid: solid.name if has_names else "",
    ]
    moved = {k: replace(solid, centre=motion.of_point(solid.centre)) for k, solid in _described(old).items()}
    return _matched(moved, _described(new), likenesses)


def _outline(solids: Solids, pick: Pick) -> Outline:
    group, kind = solids.groups[pick], solids.kind(pick)
    face: cq.Face = group.Faces()[0]
    centre = on_surface = group.Center()
    direction = face.normalAt() if kind == "plane" else cq.Vector()
    if cylinder := cylinder_of(face):
        kind, direction, on_surface = "hole" if is_hollow(face) else kind, cylinder.axis, cylinder.point
    return Outline(kind, group.Area(), *(np.array(each.toTuple()) for each in (centre, direction, on_surface)))


def _sort(face: Outline) -> Hashable:
    """Its kind, with the way that it looks. An axis has no sense."""
    return face.kind, _rounded(face.direction if face.kind == "plane" else abs(face.direction))


def sort_of(solids: Solids, pick: Pick) -> Hashable:
    return _sort(_outline(solids, pick))


def _size(face: Outline) -> Hashable:
    return _sort(face), f"{face.area:.5g}"


def _place(face: Outline) -> Hashable:
    return _size(face), _rounded(face.centre)


def _surface(face: Outline) -> Hashable:
    along = face.direction * (face.on_surface @ face.direction)
    return _sort(face), _rounded(along if face.kind == "plane" else face.on_surface - along)


def _matched_faces(old: Faces, new: Faces) -> dict[Pick, Pick]:
    """A row of holes that has moved by its pitch is also a row that has lost its first hole and gained a last."""
    as_patterns = _matched(old, new, [_size, _place, _surface, _sort])
    one_by_one = _matched(old, new, [_place, _surface, _size, _sort])
    return _agreed([as_patterns, one_by_one])
